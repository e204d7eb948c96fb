//! Where a debugger finds the caller, read off the types. Nothing here decides whether a program passes.
//!
//! STAL has no fixed calling convention. So a block's *return address* is taken to be the code, among the values that
//! it starts with, which expects the stack as it was just under the block's own frame.

use std::cmp::Reverse;

use smallvec::SmallVec;
use stal_syntax::ast::{Instr, Kind};
use stal_syntax::register::{Register, RegisterSet};
use stal_syntax::table::Id;

use crate::state::State;
use crate::types::{CodeType, Node, Ty, Types};

/// A pointer into the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// It may be `sp`.
    Register(Register),
    /// It is in this slot of `sp`.
    Slot(u32),
}

/// The address that is `slots` under the one in `base`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub base: Base,
    pub slots: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Register),
    Slot(Address),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The caller's `sp`.
    pub caller: Address,
    pub return_address: Location,
    /// The registers that the caller gets back, and that hold something else now.
    pub saved: Vec<(Register, Location)>,
}

/// The frames of one part of a module.
#[derive(Default)]
pub struct Frames {
    pub table: Vec<Frame>,
    /// For each instruction, an index into `table`.
    before: Vec<Option<u32>>,
    /// The registers that a frame may mention.
    visible: RegisterSet,
    /// That of the current block.
    return_address: Option<Return>,
}

#[derive(Clone, Copy)]
struct Return {
    ty: Ty,
    code: CodeType,
    /// The stack that it expects, less any objects that are left on top: these slots, on a stack that starts with none.
    slots: u32,
    base: Ty,
    leaves_objects: bool,
}

/// Only this many slots at each end of a frame are searched, so that a huge one costs little.
const REACH: u32 = 32;

/// Each pointer into the stack, with what it points to.
type Pointers = SmallVec<[(Base, Ty); 4]>;

impl Frames {
    pub(crate) fn new(instrs: usize, visible: RegisterSet) -> Self {
        Self { before: vec![None; instrs], visible, ..Self::default() }
    }

    /// The frame just before an instruction, as an index into `table`, if it is known.
    pub fn before(&self, instr: Id<Instr>) -> Option<u32> {
        self.before[instr.index()]
    }

    pub(crate) fn note(&mut self, instr: Id<Instr>, starts_block: bool, state: &State, types: &mut Types) {
        let registers: SmallVec<[_; 16]> =
            state.iter().filter(|&(register, _)| self.visible.contains(register)).collect();
        let pointers =
            state.get(Register::SP).map(|stack| pointers(types, stack, &registers)).unwrap_or_default();
        let in_slots = pointers.iter().flat_map(|&(base, stack)| {
            slots(types, stack)
                .map(move |(slot, ty)| (Location::Slot(Address { base, slots: slot as i32 }), ty))
        });
        let in_registers = registers.iter().rev().map(|&(register, ty)| (Location::Register(register), ty));
        let values: Vec<(Location, Ty)> = in_slots.chain(in_registers).collect();
        if starts_block {
            // Code in `re` is an exception handler, by custom.
            let returns = values
                .iter()
                .filter(|value| value.0 != Location::Register(Register::RE))
                .filter_map(|&(_, ty)| as_return(types, ty, state.get(Register::SP)?));
            let returns: Vec<Return> = returns.collect();
            self.return_address =
                returns.into_iter().min_by_key(|it| (Reverse(types.len(it.base)), it.slots));
        }
        let Some(frame) = self.frame(types, state, &pointers, &values) else { return };
        if self.table.last() != Some(&frame) {
            self.table.push(frame);
        }
        self.before[instr.index()] = Some(self.table.len() as u32 - 1);
    }

    fn frame(
        &self,
        types: &mut Types,
        state: &State,
        pointers: &Pointers,
        values: &[(Location, Ty)],
    ) -> Option<Frame> {
        let find = |wanted| values.iter().find(|&&(_, ty)| ty == wanted).map(|&(location, _)| location);
        let Return { ty, code, slots, base, leaves_objects } = self.return_address?;
        let return_address = find(ty)?;
        let exact = pointers.iter().find_map(|&(pointer, stack)| {
            let above = types.visible(stack);
            (types.skip(stack, above) == base)
                .then_some(Address { base: pointer, slots: above as i32 - slots as i32 })
        });
        // Objects of unknown size may lie between. The caller then finds its own frame through a pointer.
        let caller = match return_address {
            Location::Slot(slot) => exact.unwrap_or(Address { slots: slot.slots + 1, ..slot }),
            Location::Register(_) => {
                exact.or(leaves_objects.then_some(Address { base: Base::Register(Register::SP), slots: 0 }))?
            }
        };
        let is_moved = |&(register, ty): &(Register, Ty)| {
            let is_kept = matches!(types.node(ty), Node::Free(Kind::Word, _) | Node::Ptr(_) | Node::Code(_));
            is_kept && self.visible.contains(register) && state.get(register) != Some(ty)
        };
        let saved = types
            .precondition(code)
            .filter(is_moved)
            .filter_map(|(register, ty)| Some((register, find(ty)?)));
        Some(Frame { caller, return_address, saved: saved.collect() })
    }
}

/// The visible slots at both ends of a stack, deepest first.
fn slots(types: &Types, stack: Ty) -> impl Iterator<Item = (u32, Ty)> {
    let (visible, top) = (types.visible(stack), types.visible(stack).min(REACH));
    (0..top)
        .chain(visible.saturating_sub(REACH).max(top)..visible)
        .rev()
        .map(move |slot| (slot, types.item(stack, slot)))
}

/// `sp`, and then the valid pointers. One in a slot comes before one in a register, which a callee may change.
fn pointers(types: &mut Types, stack: Ty, registers: &[(Register, Ty)]) -> Pointers {
    let mut pointers = Pointers::from_iter([(Base::Register(Register::SP), stack)]);
    let in_slots = slots(types, stack).map(|(slot, ty)| (Base::Slot(slot), ty));
    let in_registers = registers.iter().map(|&(register, ty)| (Base::Register(register), ty));
    for (base, ty) in in_slots.chain(in_registers).collect::<Vec<_>>() {
        if let Node::Ptr(tail) = types.node(ty)
            && types.is_tail(tail, stack)
        {
            pointers.push((base, tail));
        }
    }
    pointers
}

/// `ty` as a return address, if it is code that expects a tail of `stack`. A function takes any stack, and is none.
fn as_return(types: &mut Types, ty: Ty, stack: Ty) -> Option<Return> {
    let Node::Code(code) = types.node(ty) else { return None };
    let needed = types.needed_in(code, Register::SP)?;
    let is_left = |item| matches!(types.node(item), Node::Bound(Kind::Stack, _));
    let left = (1..=REACH)
        .zip(types.items(needed))
        .filter(|&(_, item)| is_left(item))
        .last()
        .map(|(count, _)| count);
    let expected = types.skip(needed, left.unwrap_or(0));
    let slots = types.visible(expected);
    let base = types.skip(expected, slots);
    let is_function = left.is_some() && expected == Ty::NIL;
    (!is_function && types.is_tail(base, stack)).then_some(Return {
        ty,
        code,
        slots,
        base,
        leaves_objects: left.is_some(),
    })
}
