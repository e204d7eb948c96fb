//! The calls that have yet to return, found as a native debugger finds them: by what the types say of each frame.

use std::cell::OnceCell;

use stal_check::frames::{Address, Base, Frame, Frames, Location};
use stal_emu::{Program, Value};
use stal_syntax::register::{Register, RegisterSet};

use super::stepper::Stepper;

/// For each part of each module, once it is needed.
pub struct FrameTables(Vec<Vec<OnceCell<Frames>>>);

impl FrameTables {
    pub fn new(program: &Program) -> Self {
        Self(
            program
                .modules()
                .iter()
                .map(|module| module.parts().iter().map(|_| OnceCell::new()).collect())
                .collect(),
        )
    }
}

/// A call, as it will be when control is back in it.
pub struct Activation {
    pub pc: u32,
    /// The items on the stack, its own included.
    pub height: usize,
    registers: Vec<Value>,
}

impl Stepper<'_> {
    /// The current one first. An unchecked program has no other.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        let machine = self.machine();
        let registers =
            (0..Register::COUNT).map(|index| machine.register(Register::from_index(index))).collect();
        let current = Activation { pc: machine.pc(), height: machine.stack().len(), registers };
        std::iter::successors(Some(current), |callee| {
            self.caller(callee).filter(|it| (it.height, it.pc) != (callee.height, callee.pc))
        })
    }

    fn frame(&self, pc: u32) -> Option<&Frame> {
        let place = self.program.places()[pc as usize];
        let verified = self.verified.get(place.file)?;
        let part = verified.module()[place.block].part as usize;
        let frames = self.frame_tables.0[place.file][part].get_or_init(|| {
            let mut all = RegisterSet::default();
            (0..Register::COUNT).for_each(|index| all.insert(Register::from_index(index)));
            verified.inspector().frames(part, all)
        });
        Some(&frames.table[frames.before(place.instr)? as usize])
    }

    fn caller(&self, callee: &Activation) -> Option<Activation> {
        let (frame, stack) = (self.frame(callee.pc)?, self.machine().stack());
        let height = |Address { base, slots }| {
            let pointer = match base {
                Base::Register(Register::SP) => Value::StackPointer(callee.height as u32),
                Base::Register(register) => callee.registers[register.index()],
                Base::Slot(slot) => *stack.get(callee.height.checked_sub(1 + slot as usize)?)?,
            };
            let Value::StackPointer(height) = pointer else { return None };
            (height as usize).checked_add_signed(-slots as isize)
        };
        let value = |location| match location {
            Location::Register(register) => Some(callee.registers[register.index()]),
            Location::Slot(address) => stack.get(height(address)?.checked_sub(1)?).copied(),
        };
        let Value::Code(pc) = value(frame.return_address)? else { return None };
        let mut registers = callee.registers.clone();
        for &(register, location) in &frame.saved {
            registers[register.index()] = value(location)?;
        }
        Some(Activation { pc, height: height(frame.caller)?, registers })
    }
}
