//! Jumps, forks that join again, and loops.

use super::Rule;
use super::generator::{Generator, MOST_PINNED, emit};
use super::types::{Item, Register, Stack, State, Type};

/// A way out of a branching instruction, with the type that its `rd` gets there.
#[derive(Clone)]
pub enum Arm {
    Next(Option<Type>),
    Target(Option<Type>),
}

enum Entry {
    FallsThrough,
    Untyped(String),
    Typed(String),
    AtTheJoin,
}

impl Generator {
    /// A random supertype of the state that keeps what the duties need.
    pub fn wider_state(&mut self) -> State {
        let mut wider = self.state.clone();
        for index in self.duties.floor..self.height() {
            if let Item::Slot(ty) = wider.stack.0[index].clone()
                && self.one_in(4)
            {
                wider.stack.0[index] = Item::Slot(self.supertype(&ty));
            }
        }
        if wider.stack != self.state.stack {
            self.note(Rule::SubtypeStack);
        }
        let room = MOST_PINNED.saturating_sub(self.duties.pinned.len());
        let mut registers = self.unpinned_registers();
        registers.sort_by_key(|register| !self.unread.contains(register));
        for (rank, register) in registers.into_iter().enumerate() {
            let ty = wider.registers.remove(&register).expect("it is in the state");
            let is_spent =
                !self.unread.contains(&register) && !matches!(ty, Type::Object(..) | Type::Pointer(_));
            if rank >= room || is_spent && self.one_in(2) {
                self.note(Rule::SubtypeRegisters);
                continue;
            }
            let ty = match ty {
                Type::Pointer(old) if self.state.stack.0.starts_with(&old.0) => {
                    let new = Stack(wider.stack.0[..old.0.len()].to_vec());
                    self.used.extend((new != old).then_some(Rule::SubtypePointer));
                    Type::Pointer(new)
                }
                _ if !register.is_float() && self.one_in(4) => self.supertype(&ty),
                _ => ty,
            };
            wider.registers.insert(register, ty);
        }
        wider
    }

    pub fn jump(&mut self, label: &str, precondition: &State) {
        emit!(self, Rule::Jmp, "jmp {}", self.target(label, precondition));
    }

    pub fn jump_ahead(&mut self) -> Option<()> {
        let (label, state) = (self.label("next"), self.wider_state());
        self.jump(&label, &state);
        self.open_block(&label, state);
        Some(())
    }

    /// Obliges the code that follows to be able to get back to this state.
    pub fn commit_to(&mut self, state: &State) {
        self.duties.pinned.extend(state.registers.keys());
        (self.duties.floor, self.duties.slots_only) = (state.stack.0.len(), true);
    }

    /// `instruction` is given `rd`, and an operand for each `Arm::Target`.
    pub fn fork(
        &mut self,
        rule: Rule,
        arms: &[Arm],
        instruction: impl FnOnce(Register, &[String]) -> String,
    ) -> Option<()> {
        self.can_nest()?;
        let (join, joined) = (self.label("join"), self.wider_state());
        let outer = self.nest();
        self.commit_to(&joined);
        let (result, origin) = (self.spare_register(false), self.block);
        let (mut targets, mut entries) = (Vec::new(), Vec::new());
        for arm in arms {
            let (Arm::Next(gain) | Arm::Target(gain)) = arm;
            let mut state = self.state.clone();
            state.registers.extend(gain.clone().map(|ty| (result, ty)));
            let label = self.label("arm");
            let (entry, target) = match arm {
                Arm::Next(_) => (Entry::FallsThrough, None),
                Arm::Target(None) if !self.one_in(3) => (Entry::AtTheJoin, Some(self.target(&join, &joined))),
                _ if self.one_in(4) => (Entry::Typed(label.clone()), Some(self.target(&label, &state))),
                _ => (Entry::Untyped(label.clone()), Some(label)),
            };
            targets.extend(target);
            entries.push((entry, state, gain.is_some()));
        }
        emit!(self, rule, "{}", instruction(result, &targets));
        for (entry, state, has_gain) in entries {
            self.block = origin;
            self.state = state.clone();
            match entry {
                Entry::AtTheJoin => continue,
                Entry::FallsThrough => {}
                Entry::Untyped(label) => {
                    self.note(Rule::UntypedLabel);
                    self.declarations[origin] += &format!("{label}:\n");
                }
                Entry::Typed(label) => {
                    self.note(Rule::TypedArm);
                    self.open_block(&label, state);
                }
            }
            if has_gain {
                self.use_register(result);
            } else if self.one_in(2) {
                self.steps(1..2);
            } else {
                emit!(self, Rule::PrintChar, "ccall print_char({})", self.random.u8(b'a'..=b'z'));
            }
            self.free_down_to(self.duties.floor);
            self.jump(&join, &joined);
        }
        self.note(Rule::Join);
        self.duties = outer;
        self.open_block(&join, joined);
        Some(())
    }

    pub fn repeat(&mut self) -> Option<()> {
        self.can_nest()?;
        let outer = self.nest();
        let counter = self.destination(Type::Int);
        emit!(self, Rule::Mov, "mov {counter}, {}", self.random.u32(2..5));
        self.duties.pinned.insert(counter);
        let frame = self.one_in(2).then(|| self.pin_frame());
        let (label, head) = (self.label("loop"), self.wider_state());
        self.jump(&label, &head);
        self.open_block(&label, head.clone());
        self.commit_to(&head);
        self.duties.slots_only = frame.is_none();
        self.steps(2..6);
        match frame {
            Some(frame) => self.cut_to(frame),
            None => self.free_down_to(self.duties.floor),
        }
        emit!(self, Rule::Sub, "sub {counter}, {counter}, 1");
        emit!(self, Rule::Loop, "bgt {counter}, {}", self.target(&label, &head));
        self.duties = outer;
        Some(())
    }

    /// Makes a pointer that stays valid, so that the code that follows is free to leave objects above it.
    pub fn pin_frame(&mut self) -> Register {
        let frame = self.point_at_top();
        self.duties.pinned.insert(frame);
        (self.duties.floor, self.duties.slots_only) = (self.height(), false);
        frame
    }
}
