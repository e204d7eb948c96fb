//! Slots and stack pointers.

use super::Rule;
use super::generator::{Generator, emit};
use super::types::{Item, Register, Type};

impl Generator {
    pub fn push_typed(&mut self, value: &str, ty: Type) {
        self.state.stack.0.push(Item::Slot(ty));
        emit!(self, Rule::Push, "push {value}");
    }

    pub fn push_register(&mut self, register: Register) {
        self.push_typed(register.0, self.state.registers[&register].clone());
    }

    pub fn pop_into(&mut self, register: Register) {
        let Some(Item::Slot(ty)) = self.state.stack.0.pop() else {
            panic!("the top of the stack is no slot")
        };
        self.set(register, ty);
        emit!(self, Rule::Pop, "pop {register}");
    }

    pub fn free_down_to(&mut self, height: usize) {
        if self.height() > height {
            emit!(self, Rule::Sfree, "sfree {}", self.height() - height);
            self.state.stack.0.truncate(height);
        }
    }

    pub fn point_at_top(&mut self) -> Register {
        let pointer = self.destination(Type::Pointer(self.state.stack.clone()));
        emit!(self, Rule::MovFromSp, "mov {pointer}, sp");
        pointer
    }

    pub fn cut_to(&mut self, pointer: Register) {
        let Type::Pointer(stack) = &self.state.registers[&pointer] else { panic!("{pointer} is no pointer") };
        self.state.stack = stack.clone();
        emit!(self, Rule::MovToSp, "mov sp, {pointer}");
    }

    pub fn grow_stack(&mut self) -> Option<()> {
        if self.one_in(5) {
            let count = self.random.usize(1..4);
            self.state.stack.0.extend(vec![Item::Slot(Type::Ns); count]);
            emit!(self, Rule::Salloc, "salloc {count}");
            self.access_slot(None);
        } else {
            let (value, ty) = self.any_value();
            self.push_typed(&value, ty);
        }
        if self.one_in(3) {
            self.point_at_top();
        }
        Some(())
    }

    pub fn shrink_stack(&mut self) -> Option<()> {
        let slots = self.state.stack.visible_slots();
        let count = self.random.choice(0..slots.len().min(self.height() - self.duties.floor))? + 1;
        if self.one_in(4) {
            self.free_down_to(self.height() - count);
            return Some(());
        }
        let register = self.spare_register(slots[0] == Type::Float);
        self.pop_into(register);
        self.use_register(register)
    }

    pub fn use_pointer(&mut self, pointer: Register, items: &[Item]) -> Option<()> {
        self.state.stack.0.starts_with(items).then_some(())?;
        if (self.duties.floor..self.height()).contains(&items.len()) && self.one_in(3) {
            self.cut_to(pointer);
            return Some(());
        }
        self.access_slot(Some(pointer))
    }

    /// Loads or stores through a valid pointer, or else through `sp`.
    pub fn access_slot(&mut self, pointer: Option<Register>) -> Option<()> {
        let (base, mut stack, load, store) = match pointer.map(|it| (it, &self.state.registers[&it])) {
            Some((it, Type::Pointer(stack))) => (it.0, stack.clone(), Rule::SldPointer, Rule::SstPointer),
            _ => ("sp", self.state.stack.clone(), Rule::Sld, Rule::Sst),
        };
        let slots = stack.visible_slots().into_iter().enumerate();
        let slots: Vec<_> = slots.filter(|(_, ty)| !matches!(ty, Type::Return(..) | Type::Code(_))).collect();
        let (offset, mut ty) = self.random.choice(slots)?;
        let index = stack.0.len() - 1 - offset;
        let is_pinned = pointer.is_some_and(|pointer| self.duties.pinned.contains(&pointer));
        if index >= self.duties.floor && !is_pinned && (ty == Type::Ns || self.one_in(2)) {
            let (value, stored) = self.any_value();
            emit!(self, store, "sst {base}({offset}), {value}");
            if stored != ty {
                self.note(Rule::SstChangesType);
            }
            ty = stored;
            stack.0[index] = Item::Slot(ty.clone());
            self.state.stack.0[index] = Item::Slot(ty.clone());
            if let Some(pointer) = pointer {
                self.set(pointer, Type::Pointer(stack));
            }
            if self.one_in(2) {
                return Some(());
            }
        } else if matches!(ty, Type::Int | Type::Float) && self.one_in(3) {
            // The slot may hold the counter of a loop, which must not grow.
            emit!(self, store, "sst {base}({offset}), {}", if ty == Type::Int { "1" } else { "0.25" });
        }
        let result = self.destination(ty);
        emit!(self, load, "sld {result}, {base}({offset})");
        self.use_register(result)
    }

    /// Lends a pinned register to other code, as a callee does with one that it must preserve.
    pub fn save_and_restore(&mut self) -> Option<()> {
        self.can_nest()?;
        let register = self.random.choice(self.duties.pinned.clone())?;
        (!matches!(self.state.registers[&register], Type::Return(..))).then_some(())?;
        self.note(Rule::SaveAndRestore);
        self.push_register(register);
        let outer = self.nest();
        self.duties.pinned.remove(&register);
        (self.duties.floor, self.duties.slots_only) = (self.height(), true);
        let ty = if register.is_float() { Type::Float } else { Type::Int };
        emit!(self, Rule::Mov, "mov {register}, {}", self.number_value(&ty));
        self.set(register, ty);
        self.steps(1..3);
        self.free_down_to(self.duties.floor);
        self.pop_into(register);
        self.duties = outer;
        Some(())
    }
}
