//! Fields, slots and elements, and growing the stack.
//!
//! The stack has a guard under it, far larger than [`GUARDED_BYTES`]. Code moves `rsp` by at most that much
//! before it touches the new space, so it cannot step over the guard. A larger step is compared with the limit.

use iced_x86::Code;
use iced_x86::Register::{AL, CL, ECX, RAX, RCX, RDX, RSP};
use stal_check::facts::InstrFact;
use stal_rt::abi::{Entry, GUARDED_BYTES, context};
use stal_syntax::ast::{Op, Value};
use stal_syntax::register::Register;

use super::Lowering;
use super::emit::{Alu, Source};
use crate::code::{Condition, Top};
use crate::encode::Operand::{self, Gpr, Immediate};
use crate::objects::FIRST_ELEMENT;
use crate::registers::{in_context, low_half, place};

impl Lowering<'_> {
    /// Word `index` of what `base` points to. It may use `rax`. The limits keep the offset within 32 bits.
    #[inline]
    pub(super) fn word_at(&mut self, base: Register, index: u32) -> Operand {
        Operand::at(self.in_register(place(base), RAX), 8 * index as i32)
    }

    pub(super) fn salloc(&mut self, slots: u32) {
        if slots > 0 {
            self.grow_stack(8 * slots as usize, self.is_touched_soon(slots));
        }
    }

    /// Whether the next instructions are sure to write into `slots` new slots, or below them.
    fn is_touched_soon(&self, slots: u32) -> bool {
        const LOOKAHEAD: usize = 6;
        let following = self.part.instrs.all()[self.instr.index() + 1..].iter().take(LOOKAHEAD);
        let mut decisive = following.filter_map(|instr| match instr.op {
            Op::SlotStore { base: Register::SP, slot, .. } if slot < slots => Some(true),
            Op::Push(_) | Op::Call { .. } => Some(true),
            Op::Mov { .. }
            | Op::SaveSp { .. }
            | Op::Load { .. }
            | Op::SlotLoad { .. }
            | Op::Unpack { .. } => None,
            _ => Some(false),
        });
        decisive.next() == Some(true)
    }

    pub(super) fn grow_stack(&mut self, bytes: usize, is_touched: bool) {
        if bytes as u64 > GUARDED_BYTES {
            self.copy(Gpr(RDX), Source::Int(bytes as i64));
            return self.grow_stack_by_rdx();
        }
        self.alu(Alu::SUB, Gpr(RSP), Immediate(bytes as i32));
        self.note_growth(bytes as i32);
        if !is_touched {
            self.touch_stack(0);
        }
        self.watch_stack();
    }

    pub(super) fn touch_stack(&mut self, offset: i32) {
        self.emit(Code::Test_rm8_r8, Operand::at(RSP, offset), Gpr(AL));
    }

    /// `rsp` changes only once it is known to stay on the stack, where a signal handler may need it.
    pub(super) fn grow_stack_by_rdx(&mut self) {
        self.copy(Gpr(RAX), Gpr(RSP));
        self.alu(Alu::SUB, Gpr(RAX), Gpr(RDX));
        self.jump(Some(Condition::BELOW), Entry::TrapStack.into());
        self.compare(Gpr(RAX), in_context(context::STACK_LIMIT));
        self.jump(Some(Condition::BELOW), Entry::TrapStack.into());
        self.copy(Gpr(RSP), Gpr(RAX));
        self.note_top(Top::Unknown);
        self.watch_stack();
    }

    /// Keeps the lowest `rsp` for `--stats`. It changes `rcx`.
    #[inline]
    pub(super) fn watch_stack(&mut self) {
        if self.options.stats {
            self.copy(Gpr(RCX), in_context(context::LOWEST_SP));
            self.compare(Gpr(RSP), Gpr(RCX));
            self.emit(Code::Cmovb_r64_rm64, Gpr(RCX), Gpr(RSP));
            self.copy(in_context(context::LOWEST_SP), Gpr(RCX));
        }
    }

    fn is_on_bytes(&self) -> bool {
        matches!(self.fact(), Some(InstrFact::OnBytes))
    }

    /// Checks the index, and gives the element. It may use `rax` and `rdx`.
    fn element(&mut self, array: Register, index: Value, failure: Option<Value>) -> Operand {
        let out_of_bounds =
            (!self.was_just_checked(array, index)).then(|| self.failure_target(failure, Entry::TrapIndex));
        let (array, scale) = (self.in_register(place(array), RAX), if self.is_on_bytes() { 1 } else { 8 });
        let length = Operand::at(array, 0);
        let (element, left, right, fails) = match self.source(index) {
            Source::Int(index @ 0..0x800_0000) => {
                let element = Operand::at(array, FIRST_ELEMENT + i32::from(scale) * index as i32);
                (element, length, Source::Int(index), Condition::BELOW_OR_EQUAL)
            }
            // A negative index is a huge one when it is taken as unsigned.
            index => {
                let index = self.in_register(index, RDX);
                (
                    Operand::indexed(array, index, scale, FIRST_ELEMENT),
                    Gpr(index),
                    length.into(),
                    Condition::ABOVE_OR_EQUAL,
                )
            }
        };
        if let Some(out_of_bounds) = out_of_bounds {
            self.compare(left, right);
            self.jump(Some(fails), out_of_bounds);
        }
        element
    }

    /// Whether control only gets here past a check of this very index in this very array. A length never changes.
    fn was_just_checked(&self, array: Register, index: Value) -> bool {
        const LOOKBEHIND: usize = 8;
        let Value::Register(index) = index else { return false };
        let is_same = |rs, other| rs == array && matches!(other, Value::Register(other) if other == index);
        // The instruction before a label ends a block, so the search stops there.
        let preceding = self.part.instrs.all()[..self.instr.index()].iter().rev().take(LOOKBEHIND);
        let mut decisive = preceding.filter_map(|instr| match instr.op {
            Op::Int { rd, .. }
            | Op::Float { rd, .. }
            | Op::Unary { rd, .. }
            | Op::Mov { rd, .. }
            | Op::Load { rd, .. }
            | Op::SlotLoad { rd, .. } => (rd == array || rd == index).then_some(false),
            Op::ArrayLoad { rd, .. } if rd == array || rd == index => Some(false),
            Op::ArrayLoad { rs, index, .. } | Op::ArrayStore { rs, index, .. } => {
                is_same(rs, index).then_some(true)
            }
            Op::Branch { .. } => None,
            _ => Some(false),
        });
        decisive.next() == Some(true)
    }

    pub(super) fn array_load(&mut self, rd: Operand, array: Register, index: Value, failure: Option<Value>) {
        let element = self.element(array, index, failure);
        match rd {
            _ if !self.is_on_bytes() => self.copy(rd, element),
            Gpr(rd) => self.emit(Code::Movzx_r32_rm8, Gpr(low_half(rd)), element),
            _ => {
                self.emit(Code::Movzx_r32_rm8, Gpr(ECX), element);
                self.copy(rd, Gpr(RCX));
            }
        }
    }

    pub(super) fn array_store(
        &mut self,
        array: Register,
        index: Value,
        value: Value,
        failure: Option<Value>,
    ) {
        let (element, value) = (self.element(array, index, failure), self.source(value));
        if self.is_on_bytes() { self.store_byte(element, value) } else { self.copy(element, value) }
    }

    pub(super) fn store_byte(&mut self, to: Operand, value: Source) {
        if let Source::Int(int) = value {
            return self.emit(Code::Mov_rm8_imm8, to, Immediate((int as u8).into()));
        }
        self.copy(Gpr(RCX), value);
        self.emit(Code::Mov_rm8_r8, to, Gpr(CL));
    }
}
