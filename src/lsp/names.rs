//! What each name in a module stands for. It goes by the syntax where it can, so it works in a file with type errors.

use std::collections::HashMap;

use stal_syntax::ast::{
    Arm, Binder, Body, Contents, Decl, DeclKind, Instr, LocalLabel, Name, Namespace, Object, Op, Part,
    Symbol, Type, TypeKind, TypedForm, Value,
};
use stal_syntax::table::{Id, List};
use stal_syntax::work::descend;
use stal_syntax::{Module, Span};

use super::hover::types_at;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Declared(Namespace, Symbol),
    /// A type variable or a label without a type, by where it is bound.
    Local(Span),
    /// A case, of this variant if one has it.
    Case(Option<Id<Decl>>, Symbol),
}

pub struct Mention {
    pub span: Span,
    pub meaning: Meaning,
    pub is_definition: bool,
}

pub fn mentions(module: &Module) -> Vec<Mention> {
    let mut owners: HashMap<Symbol, Vec<Id<Decl>>> = HashMap::new();
    for (id, decl) in module.decls() {
        if let (DeclKind::Variant { cases, .. }, part) = (decl.kind, module.part_of(decl)) {
            part[cases].iter().for_each(|case| owners.entry(part[case.name].symbol).or_default().push(id));
        }
    }
    let mut found = Vec::new();
    for (id, decl) in module.decls() {
        let (part, found, owners) = (module.part_of(decl), &mut found, &owners);
        Walker {
            module,
            part,
            owners,
            found,
            variables: Vec::new(),
            scope: None,
            at_labels: HashMap::new(),
            nesting: 0,
        }
        .declaration(id, decl);
    }
    found
}

/// A scope is its innermost variable, as an index into [`Walker::variables`].
type Scope = Option<usize>;

struct Walker<'a> {
    module: &'a Module,
    part: &'a Part,
    /// The variants that have each case.
    owners: &'a HashMap<Symbol, Vec<Id<Decl>>>,
    found: &'a mut Vec<Mention>,
    /// Each with the scope around it.
    variables: Vec<(Name, Scope)>,
    scope: Scope,
    /// A label without a type has the scope of the jump to it.
    at_labels: HashMap<Symbol, Scope>,
    nesting: u32,
}

impl Walker<'_> {
    fn mention(&mut self, name: Id<Name>, meaning: Meaning, is_definition: bool) {
        self.found.push(Mention { span: self.part[name].span, meaning, is_definition });
    }

    fn global(&mut self, namespace: Namespace, name: Id<Name>) {
        self.mention(name, Meaning::Declared(namespace, self.part[name].symbol), false);
    }

    fn bind(&mut self, name: Id<Name>) {
        self.mention(name, Meaning::Local(self.part[name].span), true);
        self.variables.push((self.part[name], self.scope));
        self.scope = Some(self.variables.len() - 1);
    }

    fn bind_all(&mut self, binders: List<Binder>) {
        self.part[binders].iter().for_each(|binder| self.bind(binder.name));
    }

    fn declaration(&mut self, id: Id<Decl>, decl: &Decl) {
        let (part, namespace) = (self.part, decl.kind.namespace());
        if namespace == Namespace::Export {
            return self.global(Namespace::Label, decl.name);
        }
        self.mention(decl.name, Meaning::Declared(namespace, part[decl.name].symbol), true);
        match decl.kind {
            DeclKind::Block { ty, body } => {
                self.inside(&part[ty]);
                body.into_iter().for_each(|body| self.body(body));
            }
            DeclKind::Data(object) => self.object(&part[object]),
            DeclKind::Abbreviation { parameters, body } => {
                self.bind_all(parameters);
                self.ty(&part[body]);
            }
            DeclKind::Variant { parameters, cases } => {
                self.bind_all(parameters);
                for case in &part[cases] {
                    self.mention(case.name, Meaning::Case(Some(id), part[case.name].symbol), true);
                    self.types(&case.tuple);
                }
            }
            DeclKind::Import(ty) => self.ty(&part[ty]),
            DeclKind::CExport { label, .. } => self.global(Namespace::Label, label),
            DeclKind::Export | DeclKind::Extern(_) | DeclKind::Broken(_) => {}
        }
    }

    fn types<'t>(&mut self, types: impl IntoIterator<Item = &'t Type>) {
        types.into_iter().for_each(|ty| self.ty(ty));
    }

    fn ty(&mut self, ty: &Type) {
        let (scope, nesting) = (self.scope, self.nesting);
        self.nesting += 1;
        descend(nesting, || self.inside(ty));
        (self.scope, self.nesting) = (scope, nesting);
    }

    /// Leaves the type's own binders in scope.
    fn inside(&mut self, ty: &Type) {
        let part = self.part;
        match ty.kind {
            TypeKind::Named { name, arguments } => {
                let visible = std::iter::successors(self.scope, |&index| self.variables[index].1);
                match visible
                    .map(|index| self.variables[index].0)
                    .find(|variable| variable.symbol == part[name].symbol)
                {
                    Some(variable) => self.mention(name, Meaning::Local(variable.span), false),
                    None => self.global(Namespace::Type, name),
                }
                self.types(&part[arguments]);
            }
            TypeKind::Array(inner) | TypeKind::Ptr(inner) => self.ty(&part[inner]),
            TypeKind::Tuple(fields) => self.types(part[fields].iter().map(|field| &field.ty)),
            TypeKind::Code { binders, registers } => {
                self.bind_all(binders);
                self.types(part[registers].iter().map(|entry| &entry.ty));
            }
            TypeKind::Exists { name, body } => {
                self.bind(name);
                self.ty(&part[body]);
            }
            TypeKind::At { object, stacks } => self.types([&part[object]].into_iter().chain(&part[stacks])),
            TypeKind::Chain(items) => self.types(part[items].iter().map(|item| &item.ty)),
            TypeKind::Int
            | TypeKind::Float
            | TypeKind::Bytes
            | TypeKind::Ns
            | TypeKind::Nil
            | TypeKind::Hole => {}
        }
    }

    /// Cases of one variant: the one that `named` gives if that has them all, or else the first that does.
    fn cases(&mut self, names: &[Id<Name>], named: impl FnOnce(&Self) -> Option<Id<Decl>>) {
        let owners =
            |name: &Id<Name>| self.owners.get(&self.part[*name].symbol).map_or(&[][..], Vec::as_slice);
        let has_all = |variant: &&Id<Decl>| names.iter().all(|name| owners(name).contains(variant));
        let fitting: Vec<Id<Decl>> =
            names.first().map_or(&[][..], owners).iter().filter(has_all).copied().collect();
        let named =
            (fitting.len() > 1).then(|| named(self)).flatten().filter(|named| fitting.contains(named));
        let variant = named.or(fitting.first().copied());
        names
            .iter()
            .for_each(|&name| self.mention(name, Meaning::Case(variant, self.part[name].symbol), false));
    }

    fn declared(&self, ty: &Type) -> Option<Id<Decl>> {
        let TypeKind::Named { name, .. } = ty.kind else { return None };
        self.module.lookup(Namespace::Type, self.part[name].symbol)
    }

    fn object(&mut self, object: &Object) {
        self.ty(&object.ty);
        self.cases(object.case.as_slice(), |it| it.declared(&object.ty));
        match object.contents {
            Contents::Each(values) => self.values(self.part[values].iter().flatten().copied()),
            Contents::Repeat { length, value } => self.values([length, value]),
            Contents::String(_) => {}
        }
    }

    fn values(&mut self, values: impl IntoIterator<Item = Value>) {
        values.into_iter().for_each(|value| self.value(value));
    }

    fn value(&mut self, mut value: Value) {
        let part = self.part;
        while let Value::Typed(typed) = value {
            match part[typed].form {
                TypedForm::Instantiate(arguments) => self.types(&part[arguments]),
                TypedForm::Pack { hidden, package } => self.types([&part[hidden], &part[package]]),
                TypedForm::Widen(wider) => self.ty(&part[wider]),
            }
            value = part[typed].inner;
        }
        match value {
            Value::Label(name) if let Some(label) = part[name].local_label() => {
                self.at_labels.insert(part[name].symbol, self.scope);
                self.mention(name, Meaning::Local(part[part[label].name].span), false);
            }
            Value::Label(name) => self.global(Namespace::Label, name),
            Value::Case(case) => {
                self.ty(&part[case].variant);
                self.cases(&[part[case].case], |it| it.declared(&part[case].variant));
            }
            _ => {}
        }
    }

    fn body(&mut self, body: Body) {
        let part = self.part;
        let mut labels = part[body.labels].iter().peekable();
        for id in body.instrs.ids() {
            if let Some(&LocalLabel { name, .. }) = labels.next_if(|label| label.first == id) {
                self.mention(name, Meaning::Local(part[name].span), true);
                self.scope = self.at_labels.get(&part[name].symbol).copied().unwrap_or(self.scope);
            }
            self.instruction(part[id]);
        }
    }

    fn instruction(&mut self, Instr { op, span }: Instr) {
        use Op::*;
        let part = self.part;
        match op {
            Float { value, .. } | Mov { value, .. } | Store { value, .. } | SlotStore { value, .. } => {
                self.value(value)
            }
            Push(value) | Jump(value) | BranchIfHeap { target: value, .. } => self.value(value),
            Int { value, failure, .. } | ArrayLoad { index: value, failure, .. } => {
                self.values([value].into_iter().chain(failure))
            }
            ArrayStore { index, value, failure, .. } => {
                self.values([index, part[value]].into_iter().chain(failure))
            }
            Branch { value, target, .. } => self.values([value, target]),
            JumpTable { targets, default, .. } => self.values(part[targets].iter().copied().chain([default])),
            Malloc { fields: types, .. } | Ret(types) => self.types(&part[types]),
            Halt(ty) => self.ty(&part[ty]),
            Unpack { name, value, .. } => {
                self.value(value);
                self.bind(name);
            }
            Call { names, target } => {
                self.value(target);
                names.into_iter().flat_map(|names| &part[names]).for_each(|&name| self.bind(name));
            }
            New { space, object, .. } => {
                self.object(&part[object]);
                space.into_iter().for_each(|name| self.bind(name));
            }
            CCall { function, arguments, .. } => {
                self.global(Namespace::CFunction, function);
                self.values(part[arguments].iter().copied());
            }
            Switch { rs, arms, .. } => {
                self.cases(&part[arms].iter().filter_map(|arm| arm.case).collect::<Vec<_>>(), |it| {
                    let (_, ty) =
                        types_at(it.module, span.end)?.into_iter().find(|&(register, _)| register == rs)?;
                    it.module.lookup_text(Namespace::Type, ty.split(['(', '@']).next()?.trim_matches('`'))
                });
                self.values(part[arms].iter().map(|&Arm { target, .. }| target));
            }
            Unary { .. }
            | SaveSp { .. }
            | RestoreSp { .. }
            | Load { .. }
            | SlotLoad { .. }
            | ArrayLength { .. } => {}
            Salloc(_) | Sfree(_) | Pop(_) | Trap(_) => {}
        }
    }
}
