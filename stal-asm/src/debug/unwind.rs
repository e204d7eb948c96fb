//! The unwind table: for each address, where the caller's stack, return address and registers are.

use gimli::write::{
    CallFrameInstruction as Cfi, CommonInformationEntry, Expression, FrameDescriptionEntry, FrameTable,
};
use gimli::{Encoding, Format, X86_64, constants as dw};
use iced_x86::Register as X86;
use stal_check::frames::{Address, Base, Frame, Location};
use stal_syntax::register::Register;

use super::{in_code, rows_in};
use crate::code::{PartCode, Rule, Step, Top};
use crate::encode::Operand;
use crate::layout::Layout;
use crate::registers::{C_PRESERVED, place};

/// An address: a register, plus an offset before each load, plus a last offset.
#[derive(Clone, PartialEq)]
struct Sum {
    register: gimli::Register,
    loads: Vec<i32>,
    offset: i32,
}

impl Sum {
    fn of(register: X86, offset: i32) -> Self {
        Self { register: number(register), loads: Vec::new(), offset }
    }

    fn plus(self, bytes: i32) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }

    fn loaded(mut self) -> Self {
        self.loads.push(std::mem::take(&mut self.offset));
        self
    }

    fn expression(&self) -> Expression {
        let (mut expression, mut offsets) = (Expression::new(), self.loads.iter().chain([&self.offset]));
        expression.op_breg(self.register, offsets.next().map_or(0, |&first| first.into()));
        for &offset in offsets {
            expression.op_deref();
            expression.op_consts(offset.into());
            expression.op(dw::DW_OP_plus);
        }
        expression
    }

    fn as_caller(&self) -> Cfi {
        if self.loads.is_empty() {
            Cfi::Cfa(self.register, self.offset)
        } else {
            Cfi::CfaExpression(self.expression())
        }
    }

    fn as_home_of(&self, register: gimli::Register, caller: &Self) -> Cfi {
        if (self.register, &self.loads) == (caller.register, &caller.loads) {
            Cfi::Offset(register, self.offset - caller.offset)
        } else {
            Cfi::Expression(register, self.expression())
        }
    }
}

fn number(register: X86) -> gimli::Register {
    const FIRST_EIGHT: [u16; 8] = [0, 2, 1, 3, 7, 6, 4, 5];
    let index = register as usize - X86::RAX as usize;
    gimli::Register(FIRST_EIGHT.get(index).copied().unwrap_or(index as u16))
}

/// The rules at one address: that for the caller's stack, and one for each register that is not as it was.
struct Row {
    caller: Cfi,
    registers: Vec<(gimli::Register, Cfi)>,
}

impl Row {
    /// A debugger takes this for the outermost frame.
    fn unknown() -> Self {
        Self { caller: Cfi::Cfa(X86_64::RSP, 8), registers: vec![(X86_64::RA, Cfi::Undefined(X86_64::RA))] }
    }

    fn of(code: &PartCode, step: &Step) -> Option<Self> {
        let top = match step.top {
            Top::In(register, above) => Some(Sum::of(register, above)),
            Top::Kept { at, above } => Some(Sum::of(X86::RSP, at).loaded().plus(above)),
            Top::Unknown => None,
        };
        match step.rule {
            Rule::Unknown => None,
            Rule::Frame(index) => Self::in_block(
                &code.frames.table[index as usize],
                top,
                !matches!(step.top, Top::In(X86::RSP, _) | Top::Unknown),
            ),
            Rule::FromC { has_saved } => {
                let saved = C_PRESERVED.into_iter().filter(|_| has_saved).map(number);
                let homes = [X86_64::RA]
                    .into_iter()
                    .chain(saved)
                    .zip(1..)
                    .map(|(it, slot)| (it, Cfi::Offset(it, -8 * slot)));
                Some(Self { caller: top?.plus(8).as_caller(), registers: homes.collect() })
            }
        }
    }

    fn in_block(frame: &Frame, top: Option<Sum>, is_calling_c: bool) -> Option<Self> {
        let machine = |register| match place(register) {
            Operand::Gpr(machine) if !is_calling_c || C_PRESERVED.contains(&machine) => Some(machine),
            _ => None,
        };
        let sum = |Address { base, slots }| {
            let base = match base {
                Base::Register(Register::SP) => top.clone()?,
                Base::Register(register) => Sum::of(machine(register)?, 0),
                Base::Slot(slot) => top.clone()?.plus(8 * slot as i32).loaded(),
            };
            Some(base.plus(8 * slots))
        };
        let caller = sum(frame.caller)?;
        let home = |register, location| match location {
            Location::Register(holder) => Some((register, Cfi::Register(register, number(machine(holder)?)))),
            Location::Slot(address) => Some((register, sum(address)?.as_home_of(register, &caller))),
        };
        let saved =
            frame.saved.iter().filter_map(|&(register, location)| home(number(machine(register)?), location));
        let registers = [home(X86_64::RA, frame.return_address)?].into_iter().chain(saved).collect();
        Some(Self { caller: caller.as_caller(), registers })
    }

    /// What turns `before` into this row.
    fn changes_from<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = Cfi> {
        let is_gone = |old: &&(gimli::Register, Cfi)| self.registers.iter().all(|new| new.0 != old.0);
        let gone = before.registers.iter().filter(is_gone).map(|&(register, _)| Cfi::SameValue(register));
        let new =
            self.registers.iter().filter(|new| !before.registers.contains(new)).map(|(_, rule)| rule.clone());
        (self.caller != before.caller).then(|| self.caller.clone()).into_iter().chain(gone).chain(new)
    }
}

pub fn table(layout: &Layout) -> FrameTable {
    let mut common = CommonInformationEntry::new(
        Encoding { format: Format::Dwarf32, version: 1, address_size: 8 },
        1,
        -8,
        X86_64::RA,
    );
    common.fde_address_encoding = dw::DW_EH_PE_pcrel | dw::DW_EH_PE_sdata4;
    let first = Row::unknown();
    common.add_instruction(first.caller);
    first.registers.into_iter().for_each(|(_, rule)| common.add_instruction(rule));
    let mut table = FrameTable::default();
    let common = table.add_cie(common);

    // An unwinder looks up the byte before a return address, so that byte gets the rules for after the return. If an
    // instruction starts there, its own rules come later, and win.
    let steps = layout
        .parts
        .iter()
        .enumerate()
        .flat_map(|(part, code)| code.steps.iter().map(move |step| (part, code, step)));
    let mut rows: Vec<_> = steps
        .filter_map(|(part, code, step)| {
            Some((layout.address(part, step.mark).checked_sub(step.is_for_return.into())?, (code, step)))
        })
        .collect();
    rows.sort_by_key(|&(address, (_, step))| (address, !step.is_for_return));

    for (part, code) in layout.parts.iter().enumerate() {
        for range in code
            .functions
            .iter()
            .map(|function| layout.range(part, function))
            .filter(|range| !range.is_empty())
        {
            let (mut entry, mut before) =
                (FrameDescriptionEntry::new(in_code(range.start), range.len() as u32), Row::unknown());
            for &(address, (code, step)) in rows_in(&rows, range.clone()) {
                let row = Row::of(code, step).unwrap_or_else(Row::unknown);
                row.changes_from(&before)
                    .for_each(|change| entry.add_instruction(address - range.start, change));
                before = row;
            }
            table.add_fde(common, entry);
        }
    }
    table
}
