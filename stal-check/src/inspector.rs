//! Running the checker again, to see the types on the way.

use stal_syntax::ast::{Decl, Instr};
use stal_syntax::register::{Register, RegisterSet};
use stal_syntax::table::Id;
use stal_syntax::{Diagnostic, Module};

use crate::checker::Checker;
use crate::definitions::Definitions;
use crate::frames::Frames;
use crate::types::{Budget, Types};

/// A module with its abbreviations and variants worked out. It need not be free of faults.
pub struct Inspector<'m> {
    pub(crate) module: &'m Module,
    types: Types<'m>,
    definitions: Definitions,
}

impl<'m> Inspector<'m> {
    /// Adds the faults in those definitions to `diagnostics`.
    pub fn new(module: &'m Module, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut types = Types::new(Budget::for_bytes(module.source().text().len()));
        let definitions = Definitions::new(module, &mut types, diagnostics);
        Self { module, types, definitions }
    }

    pub(crate) fn checker(&self, part: usize) -> Checker<'_> {
        self.checker_in(self.module, part)
    }

    /// `module` is its own, or an excerpt that lies over that.
    pub(crate) fn checker_in<'a>(&'a self, module: &'a Module, part: usize) -> Checker<'a> {
        Checker::new(module, &self.definitions, &self.types, part)
    }

    /// The type of each register, `sp` included, just before an instruction, unless a fault is on the way there.
    pub fn types_at(&self, block: Id<Decl>, instr: Id<Instr>) -> Option<Vec<(Register, String)>> {
        let mut checker = self.checker(self.module[block].part as usize);
        checker.walk.stop_at = Some(instr);
        _ = checker.declaration(block, &self.module[block]);
        let state: Vec<_> = checker.walk.stop_at.is_none().then(|| checker.state.iter().collect())?;
        let mut printer = checker.printer();
        Some(state.into_iter().map(|(register, ty)| (register, printer.show(ty))).collect())
    }

    /// The frame at each instruction of a part, as far as it can be found from `sp` and the `visible` registers.
    pub fn frames(&self, part: usize, visible: RegisterSet) -> Frames {
        let mut checker = self.checker(part);
        checker.walk.frames = Some(Frames::new(checker.part.instrs.all().len(), visible));
        checker.check_part();
        checker.walk.frames.unwrap_or_default()
    }
}
