//! From types as written to types in normal form: names, kinds and abbreviations.

use smallvec::SmallVec;
use stal_syntax::ast::{
    self, Binder, ChainItem, Decl, DeclKind, Field, Kind, Name, Namespace, Part, RegisterType, TypeKind,
};
use stal_syntax::register::Register;
use stal_syntax::table::{Id, List};
use stal_syntax::text::quoted;
use stal_syntax::work::descend;
use stal_syntax::{Diagnostic, Module, Span};

use crate::definitions::{Definitions, Meaning};
use crate::explain::written;
use crate::scope::{Origin, Scope, Variable};
use crate::types::{BinderNames, CodeType, Lifetime, Node, Seq, Set, Tuple, Ty, Types, WrittenBinders};
use crate::{Checked, Stop};

pub struct Elaborator<'a, 'm> {
    module: &'m Module,
    part: &'m Part,
    part_index: u32,
    definitions: &'a Definitions,
    types: &'a mut Types<'m>,
    scope: &'a mut Scope,
    /// The variables below this level are the block's. The others are bound by the type being read.
    free: usize,
    nesting: u32,
    /// The abbreviations that were needed before they were expanded. If there are any, the result is void.
    pub waiting_for: Vec<Id<Decl>>,
}

impl<'a, 'm> Elaborator<'a, 'm> {
    #[inline]
    pub fn new(
        module: &'m Module,
        part_index: u32,
        definitions: &'a Definitions,
        types: &'a mut Types<'m>,
        scope: &'a mut Scope,
    ) -> Self {
        let (part, free) = (module.part(part_index as usize), scope.len());
        Self {
            module,
            part,
            part_index,
            definitions,
            types,
            scope,
            free,
            nesting: 0,
            waiting_for: Vec::new(),
        }
    }

    /// A type that must have this kind.
    #[inline(always)]
    pub fn of_kind(&mut self, kind: Kind, ty: &ast::Type) -> Checked<Ty> {
        // Most types are `int` or a variable.
        match ty.kind {
            TypeKind::Int if kind == Kind::Word => Ok(Ty::INT),
            TypeKind::Named { name, arguments }
                if arguments.is_empty()
                    && let Some(level) = self.scope.find(self.part[name].symbol)
                    && self.scope.variables()[level].kind == kind =>
            {
                Ok(self.variable(level))
            }
            _ => self.any_of_kind(kind, ty),
        }
    }

    fn any_of_kind(&mut self, kind: Kind, ty: &ast::Type) -> Checked<Ty> {
        let result = self.any(ty)?;
        if !self.waiting_for.is_empty() {
            return Ok(if kind == Kind::Word { Ty::NS } else { Ty::NIL });
        }
        if self.types.kind(result) != kind {
            return Err(written::wrong_kind(self.module, ty.span, kind).into());
        }
        Ok(result)
    }

    #[inline(always)]
    fn variable(&mut self, level: usize) -> Ty {
        let kind = self.scope.variables()[level].kind;
        self.types.variable(match level < self.free {
            true => Node::Free(kind, level as u32),
            false => Node::Bound(kind, (self.scope.len() - 1 - level) as u32),
        })
    }

    /// A type of either kind.
    pub fn any(&mut self, ty: &ast::Type) -> Checked<Ty> {
        self.nesting += 1;
        let result = descend(self.nesting, || self.node(ty));
        self.nesting -= 1;
        result
    }

    /// Runs `inside` with these binders in scope.
    pub fn under<T>(
        &mut self,
        binders: List<Binder>,
        inside: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let outer = self.scope.len();
        let bound = self.part[binders].iter().try_for_each(|binder| {
            let name = &self.part[binder.name];
            if let Some(level) = self.scope.find(name.symbol).filter(|&level| level >= outer) {
                let what = format!("the type variable {}", quoted(self.module.text(name.symbol)));
                return Err(
                    Diagnostic::duplicate(&what, name.span, self.scope.variables()[level].span).into()
                );
            }
            self.bind(name, binder.kind);
            Ok(())
        });
        let result = bound.and_then(|()| inside(self));
        self.scope.truncate(outer);
        result
    }

    fn bind(&mut self, name: &Name, kind: Kind) {
        self.scope.push(Variable {
            symbol: Some(name.symbol),
            kind,
            span: name.span,
            origin: Origin::Binder,
        });
    }

    fn node(&mut self, ty: &ast::Type) -> Checked<Ty> {
        let part = self.part;
        let node = match ty.kind {
            TypeKind::Int => return Ok(Ty::INT),
            TypeKind::Float => return Ok(Ty::FLOAT),
            TypeKind::Bytes => return Ok(Ty::BYTES),
            TypeKind::Ns => return Ok(Ty::NS),
            TypeKind::Nil => return Ok(Ty::NIL),
            TypeKind::Hole => return Err(written::misplaced_hole(ty.span).into()),
            TypeKind::Named { name, arguments } => return self.named(&part[name], &part[arguments], ty.span),
            TypeKind::Array(element) => Node::Array(self.of_kind(Kind::Word, &part[element])?),
            TypeKind::Ptr(stack) => Node::Ptr(self.of_kind(Kind::Stack, &part[stack])?),
            TypeKind::Tuple(fields) => Node::Tuple(self.tuple(&part[fields])?),
            TypeKind::Code { binders, registers } => return self.code(binders, &part[registers]),
            TypeKind::Exists { name, body } => return self.exists(name, &part[body]),
            TypeKind::At { object, stacks } => return self.at(&part[object], &part[stacks]),
            TypeKind::Chain(items) => return self.chain(&part[items]),
        };
        Ok(self.types.make(node))
    }

    #[inline(never)]
    fn chain(&mut self, items: &[ChainItem]) -> Checked<Ty> {
        let mut pieces = SmallVec::<[Ty; 16]>::new();
        for item in items {
            pieces.push(self.of_kind(item.kind, &item.ty)?);
        }
        Ok(self.types.concat(&pieces))
    }

    #[inline(never)]
    fn named(&mut self, name: &Name, arguments: &[ast::Type], span: Span) -> Checked<Ty> {
        if let Some(level) = self.scope.find(name.symbol) {
            let variable = self.scope.variables()[level];
            if !arguments.is_empty() {
                return Err(written::argument_count(
                    self.module,
                    name,
                    span,
                    0,
                    arguments.len(),
                    variable.span,
                )
                .into());
            }
            return Ok(self.variable(level));
        }
        let Some(id) = self.module.lookup(Namespace::Type, name.symbol) else {
            return Err(written::unknown_type(self.module, self.scope, name).into());
        };
        let decl = &self.module[id];
        let (DeclKind::Abbreviation { parameters, .. } | DeclKind::Variant { parameters, .. }) = decl.kind
        else {
            return Err(Stop::Reported);
        };
        if parameters.len() != arguments.len() {
            let (needed, declared) = (parameters.len(), self.module.name_of(decl).span);
            return Err(
                written::argument_count(self.module, name, span, needed, arguments.len(), declared).into()
            );
        }
        let arguments = self.arguments(parameters, decl, arguments)?;
        match self.definitions.meaning(id) {
            Meaning::Abbreviation(body) => Ok(self.types.substitute(body, arguments)),
            Meaning::Variant(name) => Ok(self.types.make(Node::Variant(name, arguments))),
            Meaning::Unexpanded => {
                self.waiting_for.push(id);
                Ok(Ty::NS)
            }
            Meaning::Expanding => Err(written::cyclic(self.module, name, decl).into()),
            Meaning::Faulty => Err(Stop::Reported),
        }
    }

    #[inline]
    fn arguments(
        &mut self,
        parameters: List<Binder>,
        decl: &Decl,
        arguments: &[ast::Type],
    ) -> Checked<Seq<Ty>> {
        if arguments.is_empty() {
            return Ok(Seq::EMPTY);
        }
        let mut types = SmallVec::<[Ty; 8]>::new();
        for (parameter, argument) in self.module.part_of(decl)[parameters].iter().zip(arguments) {
            types.push(self.of_kind(parameter.kind, argument)?);
        }
        Ok(self.types.seqs.intern(types.iter().copied()))
    }

    #[inline(never)]
    fn tuple(&mut self, fields: &[Field]) -> Checked<Tuple> {
        let (mut types, mut deep, mut unset) = (SmallVec::<[Ty; 16]>::new(), Set::EMPTY, Set::EMPTY);
        for (index, field) in (0..).zip(fields) {
            types.push(self.of_kind(Kind::Word, &field.ty)?);
            match (field.deep, field.initialised) {
                (true, false) => return Err(written::unset_flag(field, "a `deep` field").into()),
                (true, true) => deep = self.types.sets.with(deep, index),
                (false, false) => unset = self.types.sets.with(unset, index),
                (false, true) => {}
            }
        }
        Ok(Tuple { fields: self.types.seqs.intern(types.iter().copied()), deep, unset })
    }

    #[inline(never)]
    fn code(&mut self, binders: List<Binder>, registers: &[RegisterType]) -> Checked<Ty> {
        let mut entries = SmallVec::<[(Register, Ty); 16]>::new();
        self.under(binders, |inside| {
            for entry in registers {
                // They are mostly written in order.
                let place = entries
                    .iter()
                    .rposition(|&(register, _)| register <= entry.register)
                    .map_or(0, |last| last + 1);
                if place > 0 && entries[place - 1].0 == entry.register {
                    return Err(written::register_twice(registers, entry).into());
                }
                let kind = if entry.register == Register::SP { Kind::Stack } else { Kind::Word };
                let ty = inside.of_kind(kind, &entry.ty)?;
                if entry.register.is_float() && ty != Ty::FLOAT && inside.waiting_for.is_empty() {
                    return Err(written::float_register(entry).into());
                }
                entries.push((entry.register, ty));
                if place + 1 < entries.len() {
                    entries[place..].rotate_right(1);
                }
            }
            Ok(())
        })?;
        let code = CodeType {
            binders: self.types.kinds.intern(self.part[binders].iter().map(|binder| binder.kind)),
            registers: self.types.registers.intern(entries.iter().map(|&(register, _)| register)),
            types: self.types.seqs.intern(entries.iter().map(|&(_, ty)| ty)),
        };
        let ty = self.types.make(Node::Code(code));
        if !binders.is_empty() {
            self.name_binders(ty, WrittenBinders::Code(binders));
        }
        Ok(ty)
    }

    fn exists(&mut self, name: Id<Name>, body: &ast::Type) -> Checked<Ty> {
        let outer = self.scope.len();
        self.bind(&self.part[name], Kind::Word);
        let body = self.of_kind(Kind::Word, body);
        self.scope.truncate(outer);
        let ty = self.types.make(Node::Exists(body?));
        self.name_binders(ty, WrittenBinders::Exists(name));
        Ok(ty)
    }

    fn name_binders(&mut self, ty: Ty, written: WrittenBinders) {
        self.types.name_binders(ty, BinderNames { module: self.module, part: self.part_index, written });
    }

    #[inline(never)]
    fn at(&mut self, object: &ast::Type, stacks: &[ast::Type]) -> Checked<Ty> {
        let object = self.of_kind(Kind::Word, object)?;
        let mut lifetime = Lifetime::EMPTY;
        for stack in stacks {
            let stack = self.of_kind(Kind::Stack, stack)?;
            let variables = self.types.lifetime_of(stack);
            lifetime = self.types.unite(lifetime, variables);
        }
        Ok(self.types.at(object, lifetime))
    }
}

/// The type that a block, static data or an import is declared with.
pub fn declared_type<'m>(module: &'m Module, decl: &Decl) -> Option<&'m ast::Type> {
    let part = module.part_of(decl);
    match decl.kind {
        DeclKind::Block { ty, .. } | DeclKind::Import(ty) => Some(&part[ty]),
        DeclKind::Data(object) => Some(&part[object].ty),
        _ => None,
    }
}

/// The type of a label. It is closed, so `scope` must be empty.
pub fn label_type<'m>(
    module: &'m Module,
    decl: &Decl,
    definitions: &Definitions,
    types: &mut Types<'m>,
    scope: &mut Scope,
) -> Checked<Ty> {
    let written = declared_type(module, decl).ok_or(Stop::Reported)?;
    let ty = Elaborator::new(module, decl.part, definitions, types, scope).of_kind(Kind::Word, written);
    crate::within_limits(types, module.name_of(decl).span, ty)
}
