//! Writes joins and loops, which are the blocks of a function that need a type.

use std::cmp::Reverse;
use std::fmt::Write;

use super::frames::{Item, State, stack_text};
use super::function::{Writer, code_type};
use super::liveness::Live;
use super::names::{ROUND, SQUARE, applied, plain};
use super::registers::Register;
use super::types::parameters;
use crate::Compiled;
use crate::ir::{Atom, Label, Var};
use crate::limits::Limit;

/// The machine registers that the variables at the head of a loop leave free for its own work.
const WORKING_REGISTERS: usize = 2;

/// What a jump to a label must bring about.
pub struct Target {
    label: String,
    /// Each frame has at most one space above it, which hides whatever a jump has there.
    state: State,
    variables: Vec<Var>,
    /// The register of each of those variables that is needed. The first jump chooses them.
    pub parameters: Vec<Option<Register>>,
    is_reached: bool,
}

impl Writer<'_, '_> {
    pub fn block_label(&mut self, kind: &str) -> String {
        self.block_labels.next(|| self.module.labels.unique(&format!("{}.{kind}", plain(self.label))))
    }

    /// The state with one name for all the objects above each frame.
    pub fn merged(&mut self, mut state: State) -> State {
        for frame in state.frames.iter_mut().filter(|frame| !matches!(frame.above[..], [] | [Item::Space(_)]))
        {
            frame.above = vec![Item::Space(self.local_types.local("objects", ""))];
        }
        state
    }

    /// The type arguments that take the current state to a merged one. The checker can infer those of the convention.
    pub fn arguments_for_state(&self, with_convention: bool) -> Vec<String> {
        let with_objects = self.state.frames.iter().rev().filter(|frame| !frame.above.is_empty());
        let own = self.convention.variables().iter().filter(|_| with_convention).map(|&name| name.into());
        parameters(self.function.type_parameters)
            .into_iter()
            .chain(with_objects.map(|frame| stack_text(&frame.above, "nil")))
            .chain(own)
            .collect()
    }

    /// The type of a variable in a merged state.
    fn type_at_block(&mut self, var: Var) -> String {
        let (ty, region) =
            (self.module.types.text(self.function.variables[var].ty), self.placement.region(Atom::Var(var)));
        if !region.is_local() {
            return ty.to_string();
        }
        let frames = self.state.frames.iter().rev().filter(|frame| {
            frame.region <= region && !frame.above.is_empty() && !frame.elders.contains(&var)
        });
        format!(
            "{ty}@({}{})",
            frames.map(|frame| stack_text(&frame.above, "nil") + ", ").collect::<String>(),
            self.convention.lifetime()
        )
    }

    /// Starts a block that has the merged `state`. A handler finds `re` and `fp` on top of the stack.
    pub fn start_typed_block(&mut self, label: &str, state: State, is_handler: bool) {
        let (frame_types, ty) = self.assume(state, is_handler);
        self.start_block(format!("{frame_types}{}{label}: {ty}\n", self.legend()));
    }

    /// Gives the declarations of the types of the frames, and the type of a block that has this state.
    fn assume(&mut self, state: State, is_handler: bool) -> (String, String) {
        self.state = state;
        self.state.registers.sort_by_key(|&(_, register)| register);
        let (count, names) = (self.function.type_parameters, self.arguments_for_state(false));
        let binders = names
            .iter()
            .enumerate()
            .map(|(index, name)| format!("{name}{}, ", if index < count { "" } else { ": stack" }));
        let binders = binders.collect::<String>() + self.convention.binders();
        let (mut declarations, mut pointer) = (String::new(), String::from("f"));
        let mut stack = self.convention.stack(&self.module.types.text(self.function.result()));
        for (index, frame) in self.state.frames.clone().into_iter().enumerate() {
            let size = self.layout.size(index);
            let slot = |index: usize| {
                frame.slots.get(index).copied().flatten().map_or("ns".into(), |var| self.type_at_block(var))
                    + " :: "
            };
            stack = (0..size).map(slot).collect::<String>() + &stack;
            if frame.has_pointer {
                let name = self.frame_names.next(|| self.module.types.names.unique("frame"));
                _ = writeln!(declarations, "type {name}({binders}) =\n    {pointer} :: {stack}");
                let frame_type = applied(&name, ROUND, &self.arguments_for_state(true));
                (pointer, stack) = (format!("ptr({frame_type})"), stack_text(&frame.above, &frame_type));
            }
        }
        let registers = self
            .state
            .registers
            .clone()
            .into_iter()
            .map(|(var, register)| (register, self.type_at_block(var)))
            .collect();
        let rest = match is_handler {
            true => format!("sp: ptr(handler(h)) :: {pointer} :: {stack}"),
            false => format!("fp: {pointer}, re: ptr(handler(h)), sp: {stack}"),
        };
        (declarations, code_type(&binders, registers, &rest))
    }

    /// Gives whether anything comes to the label.
    pub fn join(&mut self, label: Label, variables: &[Var], body: &Live) -> Compiled<bool> {
        let (ways, needed) = (&self.paths.labels[label.0], &self.needed_at[label.0]);
        let region = self.state.region;
        let keeps_objects =
            ways.may_allocate && variables.iter().any(|&var| self.placement.region(Atom::Var(var)) >= region);
        if keeps_objects {
            self.prepare_for_objects();
        }
        // If only some ways call, those pay for saving and loading. Many parameters need all the registers there are.
        let frees_registers =
            ways.always_call || self.state.registers.len() + variables.len() > crate::limits::OPERANDS;
        if frees_registers {
            self.save_all(|var| needed.binary_search(&var).is_ok());
        }
        let mut state = self.state.clone();
        state.keep_only(needed);
        state.registers.retain(|_| !frees_registers);
        if let Some(top) = state
            .frames
            .last_mut()
            .filter(|top| ways.may_allocate && (keeps_objects || !top.above.is_empty()))
        {
            top.region = if top.above.is_empty() { region } else { top.region };
            top.above = vec![Item::Space(self.local_types.local("objects", ""))];
        }
        let (name, state) = (self.block_label("join"), self.merged(state));
        self.targets[label.0] = Some(Target {
            label: name,
            state,
            variables: variables.to_vec(),
            parameters: Vec::new(),
            is_reached: false,
        });
        self.block(body)?;
        let Some(Target { label, state, .. }) =
            self.targets[label.0].take().filter(|target| target.is_reached)
        else {
            return Ok(false);
        };
        self.start_typed_block(&label, state, false);
        Ok(true)
    }

    pub fn repeat(&mut self, label: Label, first: &[Atom], body: &Live) -> Compiled<()> {
        let (ways, needed, variables) =
            (&self.paths.labels[label.0], &self.needed_at[label.0], &body.block.parameters);
        let is_needed = |var| needed.binary_search(&var).is_ok();
        if ways.allocates_within && self.state.frames.last().is_some_and(|top| !top.above.is_empty()) {
            self.open_frame();
        }
        if ways.may_allocate {
            self.prepare_for_objects();
        }
        let is_crowded = needed.len() > crate::limits::OPERANDS;
        if ways.may_call || is_crowded {
            self.ensure_frame();
            self.save_all(is_needed);
        }
        let mut state = self.merged(self.state.clone());
        state.keep_only(needed);
        let wanted = needed.iter().filter(|var| variables.contains(var) || !(ways.always_call || is_crowded));
        state.registers = self.registers_for_loop(label, wanted.copied().collect(), variables, first)?;
        let parameters = variables.iter().map(|&var| state.register_of(var)).collect();
        let is_entry = self.can_loop_to_entry(&state, variables, first);
        let name = if is_entry { self.label.into() } else { self.block_label("loop") };
        self.targets[label.0] = Some(Target {
            label: name.clone(),
            state: state.clone(),
            variables: variables.clone(),
            parameters,
            is_reached: true,
        });
        state.region = state.region.of_loop();
        if is_entry {
            self.state = state;
        } else {
            self.jump(label, first)?;
            self.start_typed_block(&name, state, false);
        }
        self.block(body)
    }

    /// Whether the function has done nothing yet, and its own type and registers are those that a loop needs.
    fn can_loop_to_entry(&mut self, head: &State, variables: &[Var], first: &[Atom]) -> bool {
        let now = self.state.clone();
        let is_in_place = |&(var, register): &(Var, Register)| {
            value_on_entry(var, variables, first).var().and_then(|held| now.register_of(held))
                == Some(register)
        };
        if !self.blocks[0].ends_with(&format!("{}\n", self.entry_type))
            || !head.frames.is_empty()
            || !head.registers.iter().all(is_in_place)
        {
            return false;
        }
        let (_, ty) = self.assume(head.clone(), false);
        self.state = now;
        ty == self.entry_type
    }

    /// The variables that the loop uses most get the machine registers, and stay where they are if they can.
    fn registers_for_loop(
        &self,
        label: Label,
        mut wanted: Vec<Var>,
        variables: &[Var],
        first: &[Atom],
    ) -> Compiled<Vec<(Var, Register)>> {
        let weight = |var: &Var| {
            self.paths.labels[label.0]
                .weights
                .get(var)
                .map_or(0, |weight| weight * (1 + u32::from(variables.contains(var))))
        };
        let present = |var: Var| self.state.register_of(value_on_entry(var, variables, first).var()?);
        wanted.sort_by_key(|var| Reverse(weight(var)));
        let mut room = [false, true].map(|for_floats| Register::fast(for_floats).count() - WORKING_REGISTERS);
        let (mut placed, mut unplaced): (Vec<(Var, Register)>, _) = (Vec::new(), Vec::new());
        for var in wanted {
            let (for_floats, is_saved) = (self.is_float(Atom::Var(var)), self.state.slot_of(var).is_some());
            let room = &mut room[usize::from(for_floats)];
            // One that the loop does not use may only stay, and only while there is plenty of room.
            let is_fast = *room > 0
                && (weight(&var) > 0
                    || *room > WORKING_REGISTERS
                        && !is_saved
                        && present(var).is_some_and(|it| it.is_fast(for_floats)));
            *room -= usize::from(is_fast);
            let fits = |register: &Register| {
                if is_fast { register.is_fast(for_floats) } else { !register.is_fast(register.is_float()) }
            };
            match present(var)
                .filter(fits)
                .filter(|&register| placed.iter().all(|&(_, taken)| taken != register))
            {
                _ if !is_fast && is_saved => {}
                Some(register) => placed.push((var, register)),
                None => unplaced.push((var, is_fast, for_floats)),
            }
        }
        for (var, is_fast, for_floats) in unplaced {
            let mut candidates = Register::fast(for_floats).filter(|_| is_fast).chain(Register::slow());
            let register = candidates.find(|&register| placed.iter().all(|&(_, taken)| taken != register));
            placed
                .push((var, register.ok_or_else(|| Limit::Operands.at(self.function.variables[var].span))?));
        }

        Ok(placed)
    }

    /// Gives registers to the parameters of a join: where they are wanted, or else where these operands are.
    fn choose_parameters(&self, label: Label, target: &mut Target, operands: &[Atom]) -> Compiled<()> {
        for (&var, &operand) in target.variables.iter().zip(operands) {
            if self.needed_at[label.0].binary_search(&var).is_err() {
                target.parameters.push(None);
                continue;
            }
            let for_floats = self.is_float(Atom::Var(var));
            let preferred = operand
                .var()
                .and_then(|held| self.state.register_of(held))
                .into_iter()
                .chain(self.hinted(var));
            let mut candidates = preferred
                .filter(|it| it.is_fast(for_floats))
                .chain(Register::fast(for_floats))
                .chain(Register::slow());
            let register = candidates
                .find(|&register| target.state.registers.iter().all(|&(_, taken)| taken != register));
            let register = register.ok_or_else(|| Limit::Operands.at(self.function.variables[var].span))?;
            target.state.registers.push((var, register));
            target.parameters.push(Some(register));
        }
        Ok(())
    }

    pub fn jump(&mut self, label: Label, operands: &[Atom]) -> Compiled<()> {
        let mut target = self.targets[label.0].take().expect("a label is in scope where it is used");
        if !std::mem::replace(&mut target.is_reached, true) {
            self.choose_parameters(label, &mut target, operands)?;
        }
        let value = |var: Var| value_on_entry(var, &target.variables, operands);
        self.move_all(
            &target.state.registers.iter().map(|&(var, register)| (register, value(var))).collect::<Vec<_>>(),
        );
        let count = target.state.frames.len();
        let hides = target.state.frames.last().is_some_and(|top| !top.above.is_empty());
        if hides {
            self.hide_frames_after(count);
        } else {
            while self.state.frames.len() > count {
                self.close_frame();
            }
            if target.state.frames.last().is_some_and(|top| top.has_pointer) {
                self.pop_objects()
            } else {
                self.pop_pointer()
            }
        }
        let mut arguments = self.arguments_for_state(false);
        if hides && self.state.frames[count - 1].above.is_empty() {
            arguments.insert(self.function.type_parameters, "nil".into());
        }
        self.line(format_args!("jmp {}", applied(&target.label, SQUARE, &arguments)));
        self.targets[label.0] = Some(target);
        Ok(())
    }
}

/// What `var` is after a jump that passes `operands` for `variables`.
fn value_on_entry(var: Var, variables: &[Var], operands: &[Atom]) -> Atom {
    variables.iter().position(|&other| other == var).map_or(Atom::Var(var), |index| operands[index])
}
