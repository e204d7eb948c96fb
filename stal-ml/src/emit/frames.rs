//! What a function has on the stack.
//!
//! A frame is a run of slots, which is made when it is first needed. Before the first object goes above it, `fp` is
//! pushed and then pointed at itself, so that the slots can still be reached and the objects popped. A loop that
//! makes objects above older ones has a frame of its own, to pop back to after each round.

use super::function::Writer;
use super::registers::Register;
use crate::ir::{Atom, Var};
use crate::modes::Region;

/// Something on the stack that is of no more use than to be kept or popped.
#[derive(Clone)]
pub enum Item {
    /// The name of a stack variable.
    Space(String),
    Slot,
}

#[derive(Clone, Default)]
pub struct Frame {
    /// From the top. Any further slots hold nothing.
    pub slots: Vec<Option<Var>>,
    /// Whether the old `fp` lies on its slots, and `fp` points there. Only the top frame can lack that.
    pub has_pointer: bool,
    /// From the bottom.
    pub above: Vec<Item>,
    /// That of the objects above it, if it has any.
    pub region: Region,
    /// The variables that are older than those objects, and so cannot point to them, whatever their region.
    pub elders: Vec<Var>,
}

#[derive(Clone, Copy)]
pub struct Slot {
    frame: usize,
    index: usize,
}

/// Where everything is at one place in the code. It has only the variables that are still needed.
#[derive(Clone, Default)]
pub struct State {
    pub registers: Vec<(Var, Register)>,
    /// From the bottom.
    pub frames: Vec<Frame>,
    /// Set once the return address has been popped into this register, with the objects that were made since.
    pub unframed: Option<(Register, Vec<Item>)>,
    pub region: Region,
    pub is_in_exclave: bool,
}

/// The sizes that the code of a function assumes for its frames. It is written again until they are enough.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Layout {
    sizes: Vec<usize>,
}

impl Layout {
    pub fn size(&self, frame: usize) -> usize {
        self.sizes.get(frame).copied().unwrap_or(0)
    }
}

impl State {
    pub fn register_of(&self, var: Var) -> Option<Register> {
        self.registers.iter().find(|&&(other, _)| other == var).map(|&(_, register)| register)
    }

    pub fn slot_of(&self, var: Var) -> Option<Slot> {
        let within = |(frame, it): (usize, &Frame)| {
            Some(Slot { frame, index: it.slots.iter().position(|&held| held == Some(var))? })
        };
        self.frames.iter().enumerate().rev().find_map(within)
    }

    pub fn forget(&mut self, is_dead: impl Fn(Var) -> bool) {
        self.registers.retain(|&(var, _)| !is_dead(var));
        self.frames
            .iter_mut()
            .flat_map(|frame| &mut frame.slots)
            .for_each(|slot| _ = slot.take_if(|var| is_dead(*var)));
    }

    /// `needed` is in order.
    pub fn keep_only(&mut self, needed: &[Var]) {
        self.forget(|var| needed.binary_search(&var).is_err());
    }

    /// Whether a value from `region` may point to an object that this function has put on the stack.
    pub fn holds_objects_of(&self, region: Region) -> bool {
        self.unframed.is_some()
            || self.frames.iter().any(|frame| !frame.above.is_empty() && frame.region <= region)
    }
}

/// The stack type of `items`, which are from the bottom, on top of `rest`.
pub fn stack_text(items: &[Item], rest: &str) -> String {
    let each = items
        .iter()
        .rev()
        .map(|item| if let Item::Space(name) = item { format!("{name} ++ ") } else { "ns :: ".into() });
    let text = each.collect::<String>() + rest;
    text.strip_suffix(" ++ nil").unwrap_or(&text).into()
}

impl Writer<'_, '_> {
    pub fn open_frame(&mut self) {
        let size = self.layout.size(self.state.frames.len());
        self.state.frames.push(Frame::default());
        if size > 0 {
            self.line(format_args!("salloc {size}"));
        }
    }

    pub fn ensure_frame(&mut self) {
        if self.state.frames.is_empty() {
            self.open_frame();
        }
    }

    /// Readies the stack for an object, or for a call that leaves some.
    pub fn prepare_for_objects(&mut self) {
        if self.state.unframed.is_none() {
            self.ensure_frame();
        }
        // Outside an `exclave`, the regions alone tell the old from the new.
        if let State { is_in_exclave: true, registers, frames, .. } = &mut self.state
            && let [outer @ .., top] = &mut frames[..]
            && top.above.is_empty()
        {
            let saved = outer.iter().chain([&*top]).flat_map(|frame| frame.slots.iter().flatten().copied());
            top.elders = registers.iter().map(|&(var, _)| var).chain(saved).collect();
        }
        if self.state.frames.last_mut().is_some_and(|top| !std::mem::replace(&mut top.has_pointer, true)) {
            self.line(format_args!("push fp"));
            self.line(format_args!("mov fp, sp"));
        }
    }

    pub fn note_pushed(&mut self, items: impl IntoIterator<Item = Item>) {
        let State { unframed, frames, region, .. } = &mut self.state;
        match (unframed, frames.last_mut()) {
            (Some((_, above)), _) => above.extend(items),
            (None, Some(frame)) => {
                frame.region = if frame.above.is_empty() { *region } else { frame.region };
                frame.above.extend(items);
            }
            (None, None) => unreachable!("the stack has been readied"),
        }
    }

    pub fn pop_objects(&mut self) {
        if self.state.frames.last_mut().is_some_and(|frame| !std::mem::take(&mut frame.above).is_empty()) {
            self.line(format_args!("mov sp, fp"));
        }
    }

    /// Pops all that is above the slots of the top frame.
    pub fn pop_pointer(&mut self) {
        self.pop_objects();
        if self.state.frames.last_mut().is_some_and(|top| std::mem::take(&mut top.has_pointer)) {
            self.line(format_args!("pop fp"));
        }
    }

    /// Pops the top frame, with its objects.
    pub fn close_frame(&mut self) {
        self.pop_pointer();
        self.state.frames.pop();
        let size = self.layout.size(self.state.frames.len());
        if size > 0 {
            self.line(format_args!("sfree {size}"));
        }
    }

    /// Leaves the top frame on the stack, and points `fp` at what it pointed at before. Gives what is left there.
    pub fn abandon_frame(&mut self) -> Vec<Item> {
        let above = self.state.frames.pop().unwrap_or_default().above;
        let size = self.layout.size(self.state.frames.len());
        self.line(format_args!("sld fp, fp(0)"));
        std::iter::repeat_n(Item::Slot, size + 1).chain(above).collect()
    }

    /// Goes back to having `count` frames, and pops no object.
    pub fn hide_frames_after(&mut self, count: usize) {
        while self.state.frames.len() > count {
            if self.state.frames[self.state.frames.len() - 1].above.is_empty() {
                self.close_frame();
            } else {
                let items = self.abandon_frame();
                self.note_pushed(items);
            }
        }
    }

    /// Gives the variable a slot, unless it has one.
    pub fn save(&mut self, var: Var) {
        let Some(register) = self.state.register_of(var).filter(|_| self.state.slot_of(var).is_none()) else {
            return;
        };
        self.ensure_frame();
        let frame = self.state.frames.len() - 1;
        let slots = &mut self.state.frames[frame].slots;
        let index = slots.iter().position(Option::is_none).unwrap_or(slots.len());
        slots.resize(slots.len().max(index + 1), None);
        slots[index] = Some(var);
        self.needed.sizes.resize(self.needed.sizes.len().max(frame + 1), 0);
        self.needed.sizes[frame] = self.needed.sizes[frame].max(index + 1);
        let address = self.address(Slot { frame, index }, Register::SCRATCH);
        self.line_for(Some(var), format_args!("sst {address}, {register}"));
    }

    pub fn save_all(&mut self, is_wanted: impl Fn(Var) -> bool) {
        let held: Vec<Var> =
            self.state.registers.iter().map(|&(var, _)| var).filter(|&var| is_wanted(var)).collect();
        held.into_iter().for_each(|var| self.save(var));
    }

    /// Brings each variable that has only a slot to a register.
    pub fn load_all(&mut self) -> crate::Compiled<()> {
        let saved = self.state.frames.iter().flat_map(|frame| frame.slots.iter().flatten());
        self.operands(&saved.copied().map(Atom::Var).collect::<Vec<_>>())?;
        self.busy.clear();
        Ok(())
    }

    /// The operand for a slot. One in an outer frame is found through the saved pointers, which go to `spare`.
    pub fn address(&mut self, slot: Slot, spare: Register) -> String {
        if !self.state.frames[slot.frame].has_pointer {
            return format!("sp({})", slot.index);
        }
        let mut base = String::from("fp");
        for _ in 0..self.state.frames[slot.frame + 1..].iter().filter(|inner| inner.has_pointer).count() {
            self.line(format_args!("sld {spare}, {base}(0)"));
            base = spare.to_string();
        }
        format!("{base}({})", slot.index + 1)
    }
}
