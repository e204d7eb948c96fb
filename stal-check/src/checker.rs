//! Checking the declarations of one part of a module. Parts share nothing that changes.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use stal_syntax::ast::{self, CSignature, CType, Decl, DeclKind, Instr, Kind, Name, Namespace, Part};
use stal_syntax::register::Register;
use stal_syntax::table::Id;
use stal_syntax::{Diagnostic, Module, Span};

use crate::block::Walk;
use crate::definitions::Definitions;
use crate::elaborate::{Elaborator, declared_type, label_type};
use crate::explain::written;
use crate::facts::Facts;
use crate::rules::{Place, Transfer, c_type};
use crate::scope::{Origin, Scope, Variable};
use crate::state::State;
use crate::types::{Node, Ty, Types};
use crate::{Checked, Stop, within_limits};

pub struct PartReport {
    pub diagnostics: Vec<Diagnostic>,
    pub facts: Facts,
    /// The size of each piece of static data.
    pub data_bytes: Vec<(Span, u64)>,
    /// Whether every declaration passed.
    pub complete: bool,
}

pub struct Checker<'m> {
    pub module: &'m Module,
    pub part: &'m Part,
    part_index: u32,
    pub definitions: &'m Definitions,
    pub types: Types<'m>,
    /// The types of the labels met so far. `None` is a faulty one.
    labels: HashMap<Id<Decl>, Option<Ty>>,
    /// Those without a fault, by their text. They are closed, so the same text is the same type.
    written_labels: HashMap<&'m str, Ty>,
    /// Always empty between uses. Labels' types are closed, so they are read in this.
    no_scope: Scope,
    pub report: PartReport,
    pub decl: Id<Decl>,
    pub scope: Scope,
    pub state: State,
    pub walk: Walk,
    pub instr: Id<Instr>,
    /// The current instruction, or the name of a declaration that has none.
    pub span: Span,
}

impl<'m> Checker<'m> {
    pub fn new(module: &'m Module, definitions: &'m Definitions, shared: &'m Types<'m>, part: usize) -> Self {
        let bytes = module.decls_in(part).map(|(_, decl)| decl.span.range().len()).sum();
        let facts = Facts::default();
        Self {
            module,
            part: module.part(part),
            part_index: part as u32,
            definitions,
            types: shared.layer(bytes),
            labels: HashMap::with_capacity(2 * module.decls_in(part).count()),
            written_labels: HashMap::with_capacity(module.decls_in(part).count()),
            no_scope: Scope::default(),
            report: PartReport { diagnostics: Vec::new(), facts, data_bytes: Vec::new(), complete: true },
            decl: Id::new(0),
            scope: Scope::default(),
            state: State::new(),
            walk: Walk::default(),
            instr: Id::new(0),
            span: Span::default(),
        }
    }

    pub fn run(mut self) -> PartReport {
        self.check_part();
        self.report
    }

    pub fn check_part(&mut self) {
        let main = self.module.main();
        for (id, decl) in self.module.decls_in(self.part_index as usize) {
            let result = if main == Some(id) { self.main(id) } else { Ok(()) }
                .and_then(|()| self.declaration(id, decl));
            if let Err(stop) = within_limits(&mut self.types, self.span, result) {
                stop.report(&mut self.report.diagnostics);
                self.report.complete = false;
                if self.types.is_exhausted() {
                    break;
                }
            }
        }
    }

    fn begin(&mut self, id: Id<Decl>) {
        (self.decl, self.span) = (id, self.module.name_of(&self.module[id]).span);
        self.scope.truncate(0);
        self.state.clear();
        self.walk.trail.clear();
    }

    pub fn declaration(&mut self, id: Id<Decl>, decl: &Decl) -> Checked<()> {
        self.begin(id);
        let name = self.module.name_of(decl);
        match decl.kind {
            DeclKind::Block { ty, body } => {
                let precondition = self.type_of_label(id)?;
                self.block(&self.part[ty], precondition, body.ok_or(Stop::Reported)?)
            }
            DeclKind::Data(object) => {
                self.type_of_label(id)?;
                let bytes = self.static_object(object)?;
                self.report.data_bytes.push((name.span, bytes));
                Ok(())
            }
            DeclKind::Import(_) => self.type_of_label(id).map(drop),
            DeclKind::Export => {
                let label = &self.module[self.find_label(name)?];
                match label.kind {
                    DeclKind::Import(_) => Err(written::exported_import(self.module, name, label).into()),
                    _ => Ok(()),
                }
            }
            DeclKind::Extern(_) => self.c_name(name),
            DeclKind::CExport { label, signature } => {
                self.c_name(name)?;
                self.c_export(label, signature)
            }
            DeclKind::Abbreviation { .. } | DeclKind::Variant { .. } => Ok(()),
            DeclKind::Broken(_) => Err(Stop::Reported),
        }
    }

    /// A program starts as if by `jmp main` from `{sp: nil}`.
    fn main(&mut self, main: Id<Decl>) -> Checked<()> {
        self.begin(main);
        self.state.set(Register::SP, Ty::NIL);
        let target = self.label_target(self.module[main].name, main)?;
        self.enter(target, Transfer::Start).map(drop)
    }

    /// The label must take a `call` with the arguments in `r1`, `r2`… on an unknown stack, and return on it.
    fn c_export(&mut self, label: Id<Name>, signature: CSignature) -> Checked<()> {
        let parameters = &self.part[signature.parameters];
        if parameters.contains(&CType::Bytes) {
            return Err(written::cexport_bytes(self.span).into());
        }
        let unknown = self.bind(None, Kind::Stack, Origin::Binder)?;
        self.state.set(Register::SP, unknown);
        for (number, &parameter) in (1..).zip(parameters) {
            self.state.set(Register::from_index(number), c_type(parameter));
        }
        let target = self.label_target(label, self.find_label(&self.part[label])?)?;
        self.call(None, target, Transfer::FromC)?;
        let stack = self.state.get(Register::SP).ok_or_else(|| written::cexport_forgets_stack(self.span))?;
        self.expect(stack, unknown, Place::StackForC)?;
        if let Some(result) = signature.result {
            self.expect(self.state.get(Register::R1).unwrap_or(Ty::NS), c_type(result), Place::ResultForC)?;
        }
        Ok(())
    }

    /// Labels and the runtime have symbols that no C name can be, so C cannot be made to stand in for them.
    fn c_name(&self, name: &Name) -> Checked<()> {
        let text = self.module.text(name.symbol);
        let is_identifier =
            text.chars().all(|character| character.is_alphanumeric() || matches!(character, '_' | '$'));
        if !is_identifier
            || text.starts_with(|first: char| first.is_numeric())
            || text.starts_with("stal_rt_")
        {
            return Err(written::bad_c_name(self.module, name).into());
        }
        Ok(())
    }

    #[inline]
    pub fn find_label(&self, name: &Name) -> Checked<Id<Decl>> {
        self.module.lookup(Namespace::Label, name.symbol).ok_or_else(|| self.unknown_label(name))
    }

    #[inline]
    pub fn type_of_label(&mut self, label: Id<Decl>) -> Checked<Ty> {
        if let Some(known) = self.labels.get(&label) {
            return known.ok_or(Stop::Reported);
        }
        within_limits(&mut self.types, self.span, Ok(()))?;
        let ty = self
            .read_label(&self.module[label])
            .map_err(|stop| stop.report(&mut self.report.diagnostics))
            .ok();
        self.labels.insert(label, ty);
        ty.ok_or(Stop::Reported)
    }

    fn read_label(&mut self, decl: &Decl) -> Checked<Ty> {
        let written = declared_type(self.module, decl).ok_or(Stop::Reported)?;
        Ok(match self.written_labels.entry(&self.module.source().text()[written.span.range()]) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(label_type(
                self.module,
                decl,
                self.definitions,
                &mut self.types,
                &mut self.no_scope,
            )?),
        })
    }

    #[inline]
    pub fn elaborate(&mut self, kind: Kind, ty: &ast::Type) -> Checked<Ty> {
        Elaborator::new(self.module, self.part_index, self.definitions, &mut self.types, &mut self.scope)
            .of_kind(kind, ty)
    }

    /// Brings a new variable into scope, and gives it as a type.
    pub fn bind(&mut self, name: Option<&Name>, kind: Kind, origin: Origin) -> Checked<Ty> {
        if let Some(name) = name
            && let Some(level) = self.scope.find(name.symbol)
        {
            return Err(written::rebound(self.module, name, self.scope.variables()[level].span).into());
        }
        let span = name.filter(|_| origin == Origin::Binder).map_or(self.span, |name| name.span);
        let level = self.scope.len() as u32;
        self.scope.push(Variable { symbol: name.map(|name| name.symbol), kind, span, origin });
        Ok(self.types.variable(Node::Free(kind, level)))
    }
}
