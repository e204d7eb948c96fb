//! Hindley–Milner inference, from the syntax tree to the typed tree.

mod bindings;
mod calls;
mod declarations;
mod expressions;
mod formats;
mod items;
mod matching;
mod members;
mod patterns;
mod scope;
pub mod tree;
pub mod types;
mod witness;

use hashbrown::{HashMap, HashSet};
use stal_syntax::text::quoted;
use stal_syntax::{Code, Diagnostic, Span};

use self::scope::{Meaning, Scope};
use self::tree::{FunctionId, Program, Variable, VariableId};
use self::types::{DataId, Mismatch, Node, Type};
use crate::Compiled;
use crate::limits::Limit;
use crate::syntax::ast::{Item, Modes, Name};

struct Typer<'a, 'w> {
    program: Program,
    scope: Scope<'a>,
    /// The values of the prelude, hidden ones too, under names such as `List.map`.
    library: HashMap<String, Meaning<'a>>,
    is_in_prelude: bool,
    /// The names of the mutable fields of all record types.
    mutable_fields: HashSet<&'a str>,
    /// The modules around this place, each with a dot after it.
    module_path: String,
    /// The functions around this place, outermost first.
    functions: Vec<FunctionId>,
    level: u32,
    /// The variables that the annotations of this top-level definition name, and their level.
    named_variables: HashMap<&'a str, Type>,
    level_of_named: u32,
    /// The types that a comparison looks into.
    inspected: Vec<Type>,
    /// For each generic variable, the types that uses put for it.
    instances: HashMap<Type, Vec<Type>>,
    /// The values that have been typed once, to find that they are not polymorphic.
    monomorphic: HashSet<Span>,
    /// The variables that would be polymorphic but for the value restriction.
    weak: HashSet<VariableId>,
    /// The `exclave`s that are not yet known to be in tail position.
    stray_exclaves: Vec<Span>,
    allowed_steps: u64,
    warnings: &'w mut Vec<Diagnostic>,
}

pub fn infer<'a>(
    prelude: &[Item<'a>],
    items: &[Item<'a>],
    allowed_steps: u64,
    warnings: &mut Vec<Diagnostic>,
) -> Compiled<Program> {
    let mut typer = Typer {
        program: Program::default(),
        scope: Scope::default(),
        library: HashMap::new(),
        is_in_prelude: true,
        mutable_fields: HashSet::new(),
        module_path: String::new(),
        functions: Vec::new(),
        level: 0,
        named_variables: HashMap::new(),
        level_of_named: 0,
        inspected: Vec::new(),
        instances: HashMap::new(),
        monomorphic: HashSet::new(),
        weak: HashSet::new(),
        stray_exclaves: Vec::new(),
        allowed_steps,
        warnings,
    };
    typer.prelude(prelude)?;
    typer.items(items)?;
    Ok(typer.finish())
}

fn malformed(span: Span, message: String) -> Box<Diagnostic> {
    Diagnostic::new(Code::MlMalformed, span, message).into()
}

/// Fails if two of the names are the same.
fn distinct<'a>(what: &str, names: impl IntoIterator<Item = Name<'a>>) -> Compiled<()> {
    let mut seen = HashMap::new();
    for name in names.into_iter().filter(|name| name.text != "_") {
        if let Some(first) = seen.insert(name.text, name.span) {
            let error = malformed(name.span, format!("the {what} {} appears twice", quoted(name.text)));
            return Err(error.detail("again here").related(first, "first here").into());
        }
    }
    Ok(())
}

impl Typer<'_, '_> {
    fn fresh(&mut self) -> Type {
        self.program.types.variable(self.level)
    }

    fn simple(&mut self, data: DataId) -> Type {
        self.program.types.simple(data)
    }

    fn named(&mut self, data: DataId, arguments: Vec<Type>) -> Type {
        self.program.types.make(Node::Named(data, arguments))
    }

    fn new_variable(&mut self, name: &str, span: Span, ty: Type) -> VariableId {
        let depth = self.functions.len();
        self.program.variables.push(Variable {
            name: name.into(),
            span,
            ty,
            promise: Modes::default(),
            depth,
        })
    }

    fn check_budget(&self, span: Span) -> Compiled<()> {
        if self.program.types.steps > self.allowed_steps { Err(Limit::Steps.at(span)) } else { Ok(()) }
    }

    /// Requires that the `what` at `span`, whose type is `found`, has the type `expected`.
    fn fit(&mut self, what: &str, span: Span, found: Type, expected: Type) -> Compiled<()> {
        let Err(mismatch) = self.program.types.unify(found, expected) else { return self.check_budget(span) };
        let is_function = |ty| matches!(self.program.types.node(ty), Node::Arrow(..));
        let [has, needs] = self.program.types.show([found, expected]);
        let help = match (&mismatch, has.as_str(), needs.as_str()) {
            (Mismatch::Cyclic, ..) => {
                Some("the type would have to contain itself; a recursive type must be a variant or a record")
            }
            _ if has == needs => Some("two different types have this name, and the later hides the earlier"),
            (_, "int", "float") | (_, "float", "int") => Some(
                "`float` and `truncate` convert; floats have their own operators and formats, such as `+.` and `%f`",
            ),
            _ if is_function(found) && !is_function(expected) => {
                Some("is an argument missing? A negative one needs brackets, as in `f (-1)`")
            }
            _ if has.strip_suffix(" ref") == Some(&needs) => Some("to read a `ref`, put `!` before it"),
            _ => None,
        };
        let message = format!("this {what} has the type `{has}`, where `{needs}` is expected");
        let error = Diagnostic::new(Code::MlType, span, message).detail(format!("`{has}`"));
        Err(help.into_iter().fold(error, Diagnostic::help).into())
    }

    fn finish(mut self) -> Program {
        self.program.types.settle_arrows();
        while let Some(ty) = self.inspected.pop() {
            for variable in self.program.types.generic_variables_in(ty) {
                self.program.inspected.insert(variable);
                self.inspected.extend(self.instances.remove(&variable).unwrap_or_default());
            }
        }
        let functions = self.library.into_iter().filter_map(|(name, meaning)| match meaning {
            Meaning::Function(function) => Some((name, function)),
            _ => None,
        });
        Program { library: functions.collect(), ..self.program }
    }
}
