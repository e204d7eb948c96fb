//! Writes calls, `try`, and the ways out of a function.

use super::frames::{Item, stack_text};
use super::function::Writer;
use super::liveness::Live;
use super::names::{SQUARE, applied};
use super::registers::{Register, argument_registers, spare_register};
use crate::Compiled;
use crate::ir::{Atom, Callee, OpKind, Step, Tail, TailKind, Var};

/// The most variables and steps for which the return address is worth holding in a register.
const MOST_UNFRAMED: usize = 64;

impl Writer<'_, '_> {
    fn moves_for(&self, callee: &Callee, operands: &[Atom]) -> Vec<(Register, Atom)> {
        argument_registers(self.module.program, callee, operands.len())
            .into_iter()
            .zip(operands.iter().copied())
            .collect()
    }

    /// The code to go to once the operands are in place. `kept` is for `m`, if the callee has one.
    fn destination(&mut self, callee: &Callee, operands: &[Atom], kept: Option<String>) -> String {
        let (code, mut arguments) = match callee {
            Callee::Known(function, types) => {
                (self.module.label_of(*function), self.module.types.texts(types))
            }
            Callee::Closure => {
                let (code, hidden) = (Register::Word(operands.len() as u8), self.local_types.local("e", ""));
                self.line(format_args!("unpack [{hidden}, ra], ra"));
                self.line(format_args!("ld {code}, ra(0)"));
                self.line(format_args!("ld ra, ra(1)"));
                (code.to_string(), Vec::new())
            }
        };
        arguments.extend(kept);
        applied(&code, SQUARE, &arguments)
    }

    /// Saves what must outlast the call, and puts the operands in place. Gives whether the result is local.
    fn prepare_call(&mut self, callee: &Callee, operands: &[Atom], is_needed: impl Fn(Var) -> bool) -> bool {
        let keeps = self.module.convention_of_call(self.function, callee, operands).returns_local;
        if keeps {
            self.prepare_for_objects();
        }
        self.save_all(&is_needed);
        self.move_all(&self.moves_for(callee, operands));
        self.state.registers.clear();
        self.state.forget(|var| !is_needed(var));
        keeps
    }

    /// Gives the space of what the callee leaves, if it `keeps` any.
    fn make_call(&mut self, result: Var, callee: &Callee, operands: &[Atom], keeps: bool) -> Option<Item> {
        let code = self.destination(callee, operands, keeps.then(|| "nil".into()));
        let space = keeps.then(|| self.local_types.local(&self.function.variables[result].name, "result"));
        let names = space.as_ref().map(|space| format!("[{space}], ")).unwrap_or_default();
        self.line_for(Some(result), format_args!("call {names}{code}"));
        self.state.registers.push((result, Register::RESULT));
        space.map(Item::Space)
    }

    pub fn call(&mut self, result: Var, callee: &Callee, operands: &[Atom], dying: &[Var]) -> Compiled<()> {
        let keeps = self.prepare_call(callee, operands, |var| !dying.contains(&var));
        if let Some(space) = self.make_call(result, callee, operands, keeps) {
            self.note_pushed([space]);
        }
        self.state.forget(|var| dying.contains(&var));
        Ok(())
    }

    /// The body is a call, under which lie the handler and the old `re` and `fp`.
    pub fn try_call(
        &mut self,
        callee: &Callee,
        operands: &[Atom],
        [on_result, handler]: [&Live; 2],
    ) -> Compiled<()> {
        let is_needed = |var| [on_result, handler].iter().any(|arm| arm.entry.binary_search(&var).is_ok());
        let keeps = self.prepare_call(callee, operands, is_needed);
        let (label, arguments) = (self.block_label("handler"), self.arguments_for_state(true));
        let mut at_handler = self.merged(self.state.clone());
        self.line(format_args!("push fp"));
        self.line(format_args!("push re"));
        self.line(format_args!("push {}", applied(&label, SQUARE, &arguments)));
        self.line(format_args!("mov re, sp"));
        if let Some(space) = self.make_call(on_result.block.parameters[0], callee, operands, keeps) {
            self.line(format_args!("sld fp, re(2)"));
            self.line(format_args!("sld re, re(1)"));
            self.note_pushed([Item::Slot, Item::Slot, Item::Slot, space]);
        } else {
            self.line(format_args!("sfree 1"));
            self.line(format_args!("pop re"));
            self.line(format_args!("pop fp"));
        }
        self.block(on_result)?;

        at_handler.registers.push((handler.block.parameters[0], Register::RESULT));
        self.start_typed_block(&label, at_handler, true);
        self.line(format_args!("pop re"));
        self.line(format_args!("pop fp"));
        self.block(handler)
    }

    /// Whether the way out must leave the function's objects on the stack, given whether it `has_objects` of a region.
    fn must_keep(&self, tail: &Tail, has_objects: impl Fn(crate::modes::Region) -> bool) -> bool {
        let may_keep = match tail.kind {
            TailKind::Return => self.state.is_in_exclave || self.placement.may_keep,
            TailKind::Call(_) => self.state.is_in_exclave,
            _ => false,
        };
        let regions = tail.operands.iter().map(|&operand| self.placement.region(operand));
        may_keep
            && self.convention.returns_local
            && regions.filter(|region| region.is_local()).any(has_objects)
    }

    /// If all that is left to do is to make objects and leave with them, the frame can go first, and the return
    /// address wait in a register. The objects are then all that stays on the stack.
    pub fn prepare_to_leave(&mut self, steps: &[Step], tail: &Tail) -> Compiled<()> {
        let is_plain = |step: &Step| matches!(step, Step::Let(_, op) if !matches!(op.kind, OpKind::Call(_)) && op.operands.len() <= MOST_UNFRAMED);
        let held = self.state.registers.len()
            + self.state.frames.iter().map(|frame| frame.slots.len()).sum::<usize>();
        if steps.len() + held <= MOST_UNFRAMED
            && steps.iter().all(is_plain)
            && !self.state.holds_objects_of(self.state.region)
            && self.must_keep(tail, |region| region >= self.state.region)
        {
            self.load_all()?;
            self.close_frames();
            let register = self.free_register(false)?;
            self.busy.clear();
            self.line(format_args!("pop {register}"));
            self.state.unframed = Some((register, Vec::new()));
        }
        Ok(())
    }

    fn close_frames(&mut self) {
        while !self.state.frames.is_empty() {
            self.close_frame();
        }
    }

    /// Makes the moves, and brings the return address to the top. Gives all that is left under it, down to `s`.
    /// If it `returns_global`, what runs next is told of that in the type of the address.
    fn leave(&mut self, tail: &Tail, moves: &[(Register, Atom)], returns_global: bool) -> String {
        let push = |writer: &mut Self, register: Register, items: &[Item]| {
            let kept = stack_text(items, "m");
            let arguments = if returns_global { std::slice::from_ref(&kept) } else { &[] };
            writer.line(format_args!("push {}", applied(&register.to_string(), SQUARE, arguments)));
            kept
        };
        if let Some((register, items)) = self.state.unframed.take() {
            let kept = push(self, register, &items);
            self.move_all(moves);
            return kept;
        }
        self.move_all(moves);
        let spare = spare_register(moves, false, |_| false);
        if !self.must_keep(tail, |region| self.state.holds_objects_of(region)) {
            self.close_frames();
            if returns_global && self.convention.returns_local {
                self.line(format_args!("pop {spare}"));
                push(self, spare, &[]);
            }
            return if self.convention.returns_local { "m" } else { "nil" }.into();
        }
        self.hide_frames_after(1);
        self.line(format_args!("sld {spare}, fp({})", self.layout.size(0) + 1));
        let items = [vec![Item::Slot], self.abandon_frame()].concat();
        push(self, spare, &items)
    }

    pub fn return_value(&mut self, tail: &Tail) {
        self.leave(tail, &[(Register::RESULT, tail.operands[0])], false);
        self.line(format_args!("ret"));
    }

    pub fn tail_call(&mut self, callee: &Callee, tail: &Tail) {
        let keeps = self.module.convention_of_call(self.function, callee, &tail.operands).returns_local;
        let kept = self.leave(tail, &self.moves_for(callee, &tail.operands), !keeps);
        let code = self.destination(callee, &tail.operands, keeps.then_some(kept));
        self.line(format_args!("jmp {code}"));
    }
}
