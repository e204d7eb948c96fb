//! Errors in how something is written, which need no types to explain.

use stal_syntax::ast::{Decl, DeclKind, Field, Kind, Name, Namespace, Object, RegisterType, Symbol};
use stal_syntax::builtins::Builtin;
use stal_syntax::table::Id;
use stal_syntax::text::{clipped, counted, excerpt, quoted, suggest};
use stal_syntax::{Code, Diagnostic, Module, Span};

use crate::definitions::Variant;
use crate::scope::Scope;

pub fn named(module: &Module, name: &Name) -> String {
    quoted(module.text(name.symbol))
}

/// The names in a name space that are declared around `span`. Not all are tried, since errors may be many.
pub fn declared_near(module: &Module, namespace: Namespace, span: Span) -> impl Iterator<Item = &str> {
    const REACH: usize = 100;
    let count = module.decls().len();
    let index = module.decls_before(span.start);
    let near = (index.saturating_sub(REACH)..count.min(index + REACH)).map(|index| &module[Id::new(index)]);
    near.filter(move |decl| decl.kind.namespace() == namespace).map(|decl| module.name_text(decl))
}

/// Looks through the whole module for the first few unknown names that nothing nearby is like.
pub fn suggest_from_afar(module: &Module, diagnostics: &mut [Diagnostic]) {
    let unknown = diagnostics.iter_mut().filter(|it| it.help.is_none()).filter_map(|diagnostic| {
        match diagnostic.code {
            Code::UnknownLabel => Some((diagnostic, Namespace::Label)),
            Code::UnknownType => Some((diagnostic, Namespace::Type)),
            _ => None,
        }
    });
    for (diagnostic, namespace) in unknown.take(10) {
        let decls = module.decls().filter(|(_, decl)| decl.kind.namespace() == namespace);
        let name = module.source().text()[diagnostic.span.range()].trim_matches('`');
        *diagnostic = suggest(diagnostic.clone(), name, decls.map(|(_, decl)| module.name_text(decl)));
        if namespace == Namespace::Label
            && let Some(help) = not_a_label(module, name)
        {
            diagnostic.help = Some(help);
        }
    }
}

/// What else has this name.
fn not_a_label(module: &Module, name: &str) -> Option<String> {
    if Builtin::ALL.iter().any(|builtin| builtin.name() == name)
        || module.lookup_text(Namespace::CFunction, name).is_some()
    {
        return Some(format!("it is a C function: write `ccall {}(…)`", clipped(name, 40)));
    }
    module.decls().find_map(|(_, decl)| {
        let (part, owner) = (module.part_of(decl), clipped(module.name_text(decl), 40));
        let is_it = |other: Id<Name>| module.text(part[other].symbol) == name;
        match decl.kind {
            DeclKind::Variant { cases, .. } if part[cases].iter().any(|case| is_it(case.name)) => {
                Some(format!("it is a case: write `{owner}.{}`", clipped(name, 40)))
            }
            DeclKind::Block { body: Some(body), .. }
                if part[body.labels].iter().any(|label| is_it(label.name)) =>
            {
                Some(format!(
                    "`{owner}` has one without a type, which only that block can see; {GIVE_A_TYPE}"
                ))
            }
            _ => None,
        }
    })
}

pub fn unknown_type(module: &Module, scope: &Scope, name: &Name) -> Diagnostic {
    let error =
        Diagnostic::new(Code::UnknownType, name.span, format!("there is no type {}", named(module, name)))
            .detail("not a variable in scope, an abbreviation or a variant");
    let variables = scope.variables().iter().rev().take(100).filter_map(|variable| variable.symbol);
    let candidates = variables.map(|symbol| module.text(symbol)).chain(["int", "float", "bytes", "nil"]);
    suggest(
        error,
        module.text(name.symbol),
        candidates.chain(declared_near(module, Namespace::Type, name.span)),
    )
}

pub fn unknown_case(module: &Module, variant: &Variant, name: &Name) -> Diagnostic {
    let declared = module.name_of(&module[variant.decl]);
    let message = format!("{} has no case {}", named(module, declared), named(module, name));
    let error =
        Diagnostic::new(Code::UnknownCase, name.span, message).related(declared.span, "its cases are here");
    suggest(
        error,
        module.text(name.symbol),
        variant.cases.iter().take(200).map(|case| module.text(case.name)),
    )
}

pub fn wrong_kind(module: &Module, span: Span, expected: Kind) -> Diagnostic {
    let written = quoted(&excerpt(module.source(), span));
    let (message, help) = match expected {
        Kind::Word => (
            format!("expected a word type, but {written} is a stack type"),
            "`::` puts one slot on a stack and `++` joins two stacks; `ptr(…)` is a word that points to a stack",
        ),
        Kind::Stack => (
            format!("expected a stack type, but {written} is a word type"),
            "a stack ends in `nil` or in a variable that is bound as `s: stack`",
        ),
    };
    Diagnostic::new(Code::Kind, span, message).help(help)
}

pub fn argument_count(
    module: &Module,
    name: &Name,
    span: Span,
    needed: usize,
    given: usize,
    declared: Span,
) -> Diagnostic {
    let message = format!("{} takes {}, not {given}", named(module, name), counted(needed, "type argument"));
    Diagnostic::new(Code::ArgumentCount, span, message).related(declared, "declared here")
}

pub fn misplaced_hole(span: Span) -> Diagnostic {
    Diagnostic::new(Code::CannotInfer, span, "a type argument can be `_` only where control goes to the code")
        .help("write the type")
}

pub fn cyclic(module: &Module, name: &Name, decl: &Decl) -> Diagnostic {
    let message = format!("the abbreviation {} expands to itself", named(module, name));
    Diagnostic::new(Code::CyclicAbbreviation, name.span, message)
        .detail("used here, inside its own expansion")
        .related(module.name_of(decl).span, "declared here")
        .help("only a `variant` can be recursive")
}

pub fn unset_flag(field: &Field, what: &str) -> Diagnostic {
    Diagnostic::new(Code::UnsetFlag, field.ty.span, format!("{what} cannot be `^0`"))
        .note("it is set when its object is made")
}

pub fn register_twice(registers: &[RegisterType], again: &RegisterType) -> Diagnostic {
    let first = registers.iter().find(|entry| entry.register == again.register).unwrap_or(again);
    Diagnostic::duplicate(&format!("the register `{}`", again.register), again.span(), first.span())
}

pub fn float_register(entry: &RegisterType) -> Diagnostic {
    Diagnostic::new(
        Code::FloatRegister,
        entry.span(),
        format!("`{}` can only have the type `float`", entry.register),
    )
    .help("leave the register out to forget it")
}

pub fn rebound(module: &Module, name: &Name, first: Span) -> Diagnostic {
    let message = format!("the type variable {} is already in scope", named(module, name));
    Diagnostic::new(Code::ReboundVariable, name.span, message)
        .detail("this must be a new variable")
        .related(first, "bound here")
        .help("choose another name")
}

pub fn exported_import(module: &Module, name: &Name, import: &Decl) -> Diagnostic {
    let message = format!("{} cannot be exported, because this file does not define it", named(module, name));
    Diagnostic::new(Code::ExportedImport, name.span, message)
        .related(module.name_of(import).span, "imported here")
}

pub fn bad_c_name(module: &Module, name: &Name) -> Diagnostic {
    Diagnostic::new(Code::BadCName, name.span, format!("{} cannot name a C function", named(module, name)))
        .note("the name must be a C identifier, and those that start with `stal_rt_` belong to the runtime")
}

pub fn cexport_bytes(span: Span) -> Diagnostic {
    Diagnostic::new(Code::WrongOperand, span, "a `cexport` cannot take `bytes`")
        .note("C would not pass their length")
}

pub fn cexport_forgets_stack(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Mismatch, span, "this does not return as C expects: its return address has no `sp`")
}

const GIVE_A_TYPE: &str = "give the label a type, as in `name: code{…}`";

pub fn untyped_label_as_value(module: &Module, name: &Name, label: &Name) -> Diagnostic {
    let message =
        format!("{} has no type, so it can only be the plain target of a jump", named(module, name));
    Diagnostic::new(Code::UntypedLabel, name.span, message)
        .related(label.span, "declared here")
        .help(GIVE_A_TYPE)
}

pub fn backward_jump(module: &Module, label: &Name, jump: Span) -> Diagnostic {
    let message = format!("{} has no type, so only a jump above it can go to it", named(module, label));
    Diagnostic::new(Code::UntypedLabel, jump, message).related(label.span, "declared here").help(GIVE_A_TYPE)
}

pub fn second_way_in(module: &Module, label: &Name, first: Span, second: Span) -> Diagnostic {
    let message = format!("{} has no type, so it can have only one way in", named(module, label));
    let error = Diagnostic::new(Code::UntypedLabel, second, message).detail("this is a second one");
    let error = if first == second { error } else { error.related(first, "this is the first") };
    error.related(label.span, "declared here").help(GIVE_A_TYPE)
}

pub fn unreached_label(module: &Module, label: &Name) -> Diagnostic {
    let message =
        format!("{} has no type, and no jump above it in its block goes to it", named(module, label));
    Diagnostic::new(Code::UntypedLabel, label.span, message)
        .note("control never falls into a label")
        .help(GIVE_A_TYPE)
}

pub fn label_clash(module: &Module, label: &Name, typed: &Decl) -> Diagnostic {
    Diagnostic::new(
        Code::Duplicate,
        label.span,
        format!("the label {} is declared twice", named(module, label)),
    )
    .detail("declared here without a type")
    .related(module.name_of(typed).span, "and here with one")
}

pub fn call_names(span: Span, needed: usize, given: usize) -> Diagnostic {
    let message = format!(
        "the return address binds {}, but the call gives {}",
        counted(needed, "variable"),
        counted(given, "name")
    );
    Diagnostic::new(Code::ArgumentCount, span, message)
}

pub fn case_needs_fields(module: &Module, case: &Name) -> Diagnostic {
    let message = format!("the case {} has a tuple, so it is not a value", named(module, case));
    Diagnostic::new(Code::BadObject, case.span, message)
        .help("make it with `new`, `snew` or `data`, and give its fields")
}

pub fn bare_case_object(module: &Module, case: &Name) -> Diagnostic {
    let message = format!("the case {} is bare, so there is no object to make", named(module, case));
    Diagnostic::new(Code::BadObject, case.span, message).help("it is a value: use `mov`")
}

pub fn object_with_lifetime(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadObject, span, "the type of a new object cannot have a lifetime")
        .note("`snew` gives the object its lifetime, and one on the heap has none")
}

pub fn bad_contents(object: &Object, why: &str) -> Diagnostic {
    Diagnostic::new(Code::BadObject, object.ty.span, why)
}

pub fn static_length(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadObject, span, "the length of static data must be a non-negative literal")
}

pub fn arm_twice(module: &Module, case: Option<&Name>, switch: Span) -> Diagnostic {
    let (name, span) = case.map_or(("`_`".into(), switch), |case| (named(module, case), case.span));
    Diagnostic::new(Code::Duplicate, span, format!("this `switch` has two arms for {name}"))
}

pub fn missing_cases(
    module: &Module,
    variant: &Variant,
    missing: impl Iterator<Item = Symbol>,
    switch: Span,
) -> Diagnostic {
    let mut names: Vec<String> = missing.take(5).map(|case| quoted(module.text(case))).collect();
    if let Some(fifth) = names.get_mut(4) {
        *fifth = "…".into();
    }
    Diagnostic::new(Code::MissingCase, switch, format!("this `switch` has no arm for {}", names.join(", ")))
        .related(module.name_of(&module[variant.decl]).span, "the cases are here")
        .help("add an arm for each, or `_: target` for the rest")
}
