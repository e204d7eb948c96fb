//! Functions whose types are made to fit the state at their one call, and exception handlers.

use super::Rule;
use super::generator::{Generator, emit};
use super::polymorphism::Bindings;
use super::text::{binder, bracketed, code_type, commas};
use super::types::{Item, Register, State, Type, Variables};

/// How a function gets back to its return address.
#[derive(Clone, Copy)]
enum Link {
    OnTop,
    UnderFrame(Register),
    In(Register),
}

impl Generator {
    pub fn call(&mut self) -> Option<()> {
        self.can_nest()?;
        let mut bindings = Bindings { are_supertypes: self.one_in(3), ..Bindings::default() };
        self.state = if bindings.are_supertypes { self.wider_state() } else { self.state.clone() };
        self.hide_words(&mut bindings);
        let split = self.random.usize(self.duties.floor..=self.height());
        if split + 1 < self.height() && self.one_in(2) {
            self.note(Rule::CompoundStack);
            let start = self.random.usize(split + 1..self.height());
            self.hide_stack(start..self.height(), &mut bindings);
        }
        self.hide_stack(0..split, &mut bindings);

        let (mut entry, caller, number) = (self.state.clone(), self.block, self.number());
        let binders = entry.free_variables();
        let arguments = self.type_arguments(&binders, &entry, &bindings);
        entry.stack.0.push(Item::Slot(Type::Return(number, binders.clone())));
        self.open_block(&format!("function{number}"), entry);
        let (left_behind, exit) = self.function_body(number, &binders);
        let parameters = commas(binders.iter().map(binder));
        self.declarations
            .push(format!("type back{number}({parameters}) = {}\n", code_type(&left_behind, &exit)));

        self.block = caller;
        if left_behind.is_empty() {
            emit!(self, Rule::Call, "call function{number}{arguments}");
        } else {
            emit!(self, Rule::CallNaming, "call {}, function{number}{arguments}", bracketed(left_behind));
        }
        self.assume(bindings.apply_to_state(&exit));
        self.observe(2);
        Some(())
    }

    /// Gives the binders and the precondition of the return address.
    fn function_body(&mut self, number: u32, binders: &Variables) -> (Variables, State) {
        let outer = self.nest();
        let entry_height = self.height();
        let address = Type::Return(number, binders.clone());
        let mut link = match self.random.u32(..3) {
            0 => Link::UnderFrame(self.pin_frame()),
            1 => {
                let register = self.spare_register(false);
                self.pop_into(register);
                self.duties.pinned.insert(register);
                self.duties.floor = 1;
                Link::In(register)
            }
            _ => {
                (self.duties.floor, self.duties.slots_only) = (entry_height, true);
                Link::OnTop
            }
        };
        self.observe(2);
        self.steps(1..6);

        let is_own = |item: &Item| match item {
            Item::Stretch(variable) => !binders.contains(variable),
            Item::Slot(ty) => *ty == address,
        };
        match link {
            Link::UnderFrame(frame) if !outer.slots_only && self.one_in(2) => {
                let register = self.destination(address.clone());
                emit!(self, Rule::SldPointer, "sld {register}, {frame}(0)");
                self.duties.pinned.insert(register);
                link = Link::In(register);
            }
            Link::UnderFrame(frame) => self.cut_to(frame),
            Link::OnTop => self.free_down_to(entry_height),
            Link::In(_) => {}
        }
        let mut bindings = Bindings::default();
        if !matches!(link, Link::In(_)) {
            if self.one_in(3) {
                self.note(Rule::TailCall);
                self.jump_ahead();
                self.observe(2);
            }
            self.state.stack.0.pop();
        } else if let Some(start) = self.state.stack.0.iter().position(is_own) {
            self.note(Rule::ReturnWithoutPopping);
            self.hide_stack(start..self.height(), &mut bindings);
        }
        self.duties = outer;

        let mut exit = self.state.clone();
        exit.registers.retain(|_, ty| !ty.parts().contains(&address));
        let left_behind = &exit.free_variables() - binders;
        let arguments = self.type_arguments(&left_behind, &exit, &bindings);
        if let Link::In(register) = link {
            if self.one_in(2) {
                emit!(self, Rule::JmpRegister, "jmp {register}{arguments}");
                return (left_behind, exit);
            }
            emit!(self, Rule::Push, "push {register}");
        }
        let rule = if arguments.is_empty() { Rule::Ret } else { Rule::RetInstantiating };
        emit!(self, rule, "{}", format!("ret {arguments}").trim_end());
        (left_behind, exit)
    }

    /// Installs a handler, and later calls a function that raises to it past frames it cannot see.
    pub fn handle(&mut self) -> Option<()> {
        self.can_nest()?;
        let outer = self.nest();
        // The slots under the handler stay as they are, since no jump widens them.
        self.duties.floor = self.height();
        let (handler, caught) = (self.label("handler"), self.wider_state());
        self.commit_to(&caught);
        self.note(Rule::Handler);
        self.push_typed(
            &format!("{handler}{}", bracketed(caught.free_variables())),
            Type::Code(caught.clone()),
        );
        let (frame, installed) = (self.pin_frame(), self.height());
        self.steps(0..3);
        while self.height() == installed {
            self.grow_stack();
        }

        let mut bindings = Bindings::default();
        self.hide_stack(installed..self.height(), &mut bindings);
        self.hide_stack(0..installed - 1, &mut bindings);
        let (raiser, mut entry) = (self.label("raise"), self.state.clone());
        let arguments = self.type_arguments(&entry.free_variables(), &entry, &bindings);
        emit!(self, Rule::Call, "call {raiser}{arguments}");
        emit!(self, Rule::Trap, "trap \"returned\"");
        entry.stack.0.push(Item::Slot(Type::Code(State { stack: entry.stack.clone(), ..State::default() })));
        self.open_block(&raiser, entry);
        self.duties.floor = 2;
        self.observe(1);
        self.steps(0..3);
        self.cut_to(frame);
        emit!(self, Rule::Ret, "ret");
        self.duties = outer;
        self.open_block(&handler, caught);
        Some(())
    }
}
