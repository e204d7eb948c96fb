//! Looking back along the path to an error, for the instruction that caused it.

use stal_syntax::ast::{self, Instr, Op, TypeKind, Value};
use stal_syntax::register::Register;
use stal_syntax::text::quoted;
use stal_syntax::{Diagnostic, Span};

use crate::checker::Checker;
use crate::elaborate::declared_type;
use crate::scope::Origin;
use crate::types::{Budget, Ty, Types};

/// The register that an instruction writes, on at least one way out of it.
fn destination(op: &Op) -> Option<Register> {
    use Op::*;
    match *op {
        Int { rd, .. }
        | Float { rd, .. }
        | Unary { rd, .. }
        | Mov { rd, .. }
        | SaveSp { rd }
        | Malloc { rd, .. } => Some(rd),
        Load { rd, .. } | Unpack { rd, .. } | SlotLoad { rd, .. } | Pop(rd) | New { rd, .. } => Some(rd),
        ArrayLoad { rd, .. } | ArrayLength { rd, .. } | BranchIfHeap { rd, .. } | Switch { rd, .. } => {
            Some(rd)
        }
        CCall { rd, .. } => rd,
        _ => None,
    }
}

/// The entry for `register` in a code type as written, or else the whole type.
pub fn entry_span(part: &ast::Part, ty: &ast::Type, register: Register) -> Span {
    let TypeKind::Code { registers, .. } = ty.kind else { return ty.span };
    part[registers].iter().find(|entry| entry.register == register).map_or(ty.span, |entry| entry.span())
}

impl<'m> Checker<'m> {
    /// The instructions before the current one, latest first.
    pub fn earlier(&self) -> impl Iterator<Item = &'m Instr> {
        let part = self.part;
        self.walk.trail.iter().rev().skip(1).map(move |step| &part[step.instr])
    }

    /// The last instruction that set or forgot `register`.
    pub fn last_write(&self, register: Register) -> Option<&'m Instr> {
        let is_set = self.state.get(register).is_some();
        self.earlier().find(|instr| {
            matches!(instr.op, Op::Call { .. }) || is_set && destination(&instr.op) == Some(register)
        })
    }

    /// Where the block's own precondition speaks of `register`.
    pub fn header_span(&self, register: Register) -> Option<Span> {
        let header =
            declared_type(self.module, &self.module[self.decl]).filter(|_| !self.walk.trail.is_empty())?;
        Some(entry_span(self.part, header, register))
    }

    /// Points at where `register` got its type, or lost it.
    pub fn blame_register(&self, error: Diagnostic, register: Register) -> Diagnostic {
        let is_set = self.state.get(register).is_some();
        let (span, why) = match (self.last_write(register), is_set) {
            (Some(Instr { op: Op::Call { .. }, span }), true) => {
                (Some(*span), "gets its type from the return of this call")
            }
            (Some(instr), true) => (Some(instr.span), "is set here"),
            (Some(instr), false) => (Some(instr.span), "does not survive this call"),
            (None, true) => (self.header_span(register), "gets its type here"),
            (None, false) => (self.header_span(register), "is not in this block's precondition"),
        };
        match span {
            Some(span) if error.related.iter().all(|label| label.span != span) => {
                error.related(span, format!("`{register}` {why}"))
            }
            _ => error,
        }
    }

    pub fn blame_value(&mut self, error: Diagnostic, value: Value) -> Diagnostic {
        match self.part.erase(value) {
            ast::Word::Register(register) => self.note_slots(self.blame_register(error, register), register),
            _ => error,
        }
    }

    /// Help for a register that has no type.
    pub fn how_to_set(&self, register: Register) -> &'static str {
        match self.last_write(register) {
            Some(_) => {
                "save it on the stack around the call, or name it in the type of the callee's return address"
            }
            None => "set it first, or add it to this block's precondition",
        }
    }

    /// The latest instruction before which the stack passed `test`, and that stack. It is meant for a test
    /// that fails now, so this is the instruction that made it fail.
    pub fn last_time(&mut self, mut test: impl FnMut(&mut Types<'m>, Ty) -> bool) -> Option<(&'m Instr, Ty)> {
        let budget = self.types.swap_budget(Budget::of_steps(1 << 24));
        let mut tested = None;
        let found = self.walk.trail.iter().rev().skip(1).find_map(|step| {
            let stack = step.stack_before.filter(|&stack| tested.replace(stack) != Some(stack))?;
            test(&mut self.types, stack).then_some((&self.part[step.instr], stack))
        });
        self.types.swap_budget(budget);
        found
    }

    /// Points at the last instruction that changed the type of `slot`, or else the height of the stack.
    pub fn blame_stack(&mut self, error: Diagnostic, slot: Option<u32>) -> Diagnostic {
        let Some(now) = self.walk.trail.last().and_then(|step| step.stack_before) else { return error };
        // A call has pushed a slot since, and a return has popped one, so slots are counted from the bottom.
        let height = slot.zip(self.state.get(Register::SP)).map(|(slot, stack)| self.types.len(stack) - slot);
        let item_at =
            |types: &Types, stack, height| Some(types.item(stack, types.len(stack).checked_sub(height)?));
        let change = self.last_time(|types, before| match height {
            Some(height) => item_at(types, before, height) != item_at(types, now, height),
            None => types.len(before) != types.len(now),
        });
        match (change, slot) {
            (Some((instr, _)), Some(slot)) => {
                error.related(instr.span, format!("what is now slot {slot} gets its type here"))
            }
            (Some((instr, _)), None) => error.related(instr.span, "the stack last changes its height here"),
            (None, _) => error,
        }
    }

    /// Points at where the stack variable of this level came from, and where it left the stack.
    pub fn blame_lifetime(&mut self, error: Diagnostic, level: u32) -> Diagnostic {
        let Some(&variable) = self.scope.variables().get(level as usize) else { return error };
        let name = quoted(self.printer().variable_name(level));
        let made = match variable.origin {
            Origin::Snew => format!("the object is made here, in the space {name}"),
            Origin::Call => format!("the object may be in {name}, which this call leaves on the stack"),
            Origin::Binder | Origin::Unpack => {
                format!("the object may be in {name}, a part of the stack that this block starts with")
            }
        };
        let error = error.related(variable.span, made);
        let holds = |types: &mut Types, stack| {
            let live = types.lifetime_of(stack);
            types.sets.contains(live.free, level)
        };
        if self.state.get(Register::SP).is_some_and(|stack| holds(&mut self.types, stack)) {
            return error;
        }
        match self.last_time(holds) {
            Some((instr, _)) if matches!(instr.op, Op::Call { .. }) => {
                error.related(instr.span, format!("{name} is gone after this call"))
            }
            Some((instr, _)) => error.related(instr.span, format!("{name} is popped here")),
            None => error.note(format!("{name} is not an item of the stack in this block's precondition")),
        }
    }
}
