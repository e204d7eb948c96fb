//! What all lowering is made of: labels, jumps, moves and two-operand arithmetic.
//!
//! Where x86 has several encodings, these pick the one that GNU `as` picks.

use iced_x86::Register::{RAX, RCX, RSP};
use iced_x86::{Code, Register as X86};
use stal_rt::abi::Entry;
use stal_syntax::ast::{DeclKind, Name, Namespace, Value, Word};
use stal_syntax::table::Id;

use super::Lowering;
use crate::code::{Address, Condition, Constant, Fixup, Heat, Jump, Label, Mark, Stream};
use crate::encode::Operand::{self, Gpr, Immediate, Memory, Xmm};
use crate::registers::{low_half, place};
use crate::symbols::Symbol;

/// A word that can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Place(Operand),
    /// Any constant, as its bits.
    Int(i64),
    Address(Address),
}

impl From<Operand> for Source {
    fn from(operand: Operand) -> Self {
        if let Immediate(value) = operand { Self::Int(value.into()) } else { Self::Place(operand) }
    }
}

impl From<Entry> for Address {
    fn from(entry: Entry) -> Self {
        Self::Linked(Symbol::Runtime(entry))
    }
}

/// The encodings of one of x86's classic two-operand instructions.
#[derive(Clone, Copy)]
pub struct Alu {
    from_register: Code,
    from_memory: Code,
    from_byte: Code,
    from_dword: Code,
    rax_from_dword: Code,
}

macro_rules! alu {
    ($($name:ident: $($code:ident),*;)*) => {$(
        pub const $name: Self = {
            let [from_register, from_memory, from_byte, from_dword, rax_from_dword] = [$(Code::$code),*];
            Self { from_register, from_memory, from_byte, from_dword, rax_from_dword }
        };
    )*};
}

impl Alu {
    alu! {
        ADD: Add_rm64_r64, Add_r64_rm64, Add_rm64_imm8, Add_rm64_imm32, Add_RAX_imm32;
        SUB: Sub_rm64_r64, Sub_r64_rm64, Sub_rm64_imm8, Sub_rm64_imm32, Sub_RAX_imm32;
        AND: And_rm64_r64, And_r64_rm64, And_rm64_imm8, And_rm64_imm32, And_RAX_imm32;
        OR: Or_rm64_r64, Or_r64_rm64, Or_rm64_imm8, Or_rm64_imm32, Or_RAX_imm32;
        XOR: Xor_rm64_r64, Xor_r64_rm64, Xor_rm64_imm8, Xor_rm64_imm32, Xor_RAX_imm32;
        CMP: Cmp_rm64_r64, Cmp_r64_rm64, Cmp_rm64_imm8, Cmp_rm64_imm32, Cmp_RAX_imm32;
    }
}

#[derive(Clone, Copy)]
pub enum Shift {
    Left,
    Right,
    RightSigned,
}

impl Shift {
    /// By one, by a constant, and by `cl`.
    pub fn codes(self) -> [Code; 3] {
        match self {
            Self::Left => [Code::Shl_rm64_1, Code::Shl_rm64_imm8, Code::Shl_rm64_CL],
            Self::Right => [Code::Shr_rm64_1, Code::Shr_rm64_imm8, Code::Shr_rm64_CL],
            Self::RightSigned => [Code::Sar_rm64_1, Code::Sar_rm64_imm8, Code::Sar_rm64_CL],
        }
    }
}

impl Lowering<'_> {
    #[inline]
    pub(super) fn source(&self, value: Value) -> Source {
        match self.part.erase(value) {
            Word::Register(register) => Source::Place(place(register)),
            Word::Int(int) => Source::Int(int),
            Word::Float(float) => Source::Int(float.to_bits() as i64),
            // Zero, so that what was there is not kept alive.
            Word::Ns => Source::Int(0),
            Word::Case(case) => Source::Int(self.facts.cases[&case].number.into()),
            Word::Label(name) => Source::Address(self.label_address(name)),
        }
    }

    pub(super) fn label_address(&self, name: Id<Name>) -> Address {
        let name = &self.part[name];
        if let Some(label) = name.local_label() {
            return Address::Code(Label::Local(label.index() as u32));
        }
        let decl = self.module.lookup(Namespace::Label, name.symbol).expect("it is verified");
        match self.module[decl].kind {
            DeclKind::Block { .. } => Address::Code(Label::Block(decl)),
            _ => Address::Linked(Symbol::Declared(decl)),
        }
    }

    #[inline]
    fn stream(&mut self) -> &mut Stream {
        &mut self.code.streams[self.heat as usize]
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        let stream = &self.code.streams[self.heat as usize];
        Mark { bytes: stream.bytes.len() as u32, jumps: stream.jumps.len() as u32, heat: self.heat }
    }

    #[inline]
    pub(super) fn emit(&mut self, code: Code, first: Operand, second: Operand) {
        self.encoding.append(&mut self.code.streams[self.heat as usize].bytes, code, first, second);
    }

    pub(super) fn multiply(&mut self, to: X86, from: Operand, factor: i32) {
        self.encoding.append_multiply(&mut self.code.streams[self.heat as usize].bytes, to, from, factor);
    }

    /// An instruction whose second operand is the memory at `target`.
    pub(super) fn emit_relative(&mut self, code: Code, first: Operand, target: Address) {
        self.emit(code, first, Operand::RELATIVE);
        let end = self.mark();
        self.stream().fixups.push(Fixup { end, target, is_branch: false });
    }

    /// A call or jump with a 32-bit offset.
    pub(super) fn emit_far(&mut self, opcode: impl IntoIterator<Item = u8>, target: Address) {
        self.stream().bytes.extend(opcode.into_iter().chain([0; 4]));
        let end = self.mark();
        self.stream().fixups.push(Fixup { end, target, is_branch: true });
    }

    pub(super) fn new_label(&mut self) -> u32 {
        self.code.labels.push(Mark::default());
        self.code.labels.len() as u32 - 1
    }

    pub(super) fn bind(&mut self, label: u32) {
        self.code.labels[label as usize] = self.mark();
        self.last_label[self.heat as usize] = Some(self.mark());
    }

    pub(super) fn jump(&mut self, condition: Option<Condition>, target: Address) {
        let Address::Code(target) = target else {
            return self.emit_far(Condition::long_opcode(condition), target);
        };
        let mark = self.mark();
        let is_entered = self.last_label[self.heat as usize] == Some(mark);
        self.stream().jumps.push(Jump { bytes: mark.bytes, condition, target, is_entered });
    }

    pub(super) fn jump_local(&mut self, condition: Option<Condition>, label: u32) {
        self.jump(condition, Address::Code(Label::Local(label)));
    }

    /// Puts code out of line, and gives its address. It must end in a jump, and start no other.
    pub(super) fn out_of_line(&mut self, body: impl FnOnce(&mut Self)) -> Address {
        let (label, heat) = (self.new_label(), std::mem::replace(&mut self.heat, Heat::Cold));
        debug_assert_eq!(heat, Heat::Hot);
        self.bind(label);
        self.note_instruction();
        body(self);
        self.heat = heat;
        Address::Code(Label::Local(label))
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Address {
        self.code.constants.push(constant);
        Address::Constant(self.code.constants.len() as u32 - 1)
    }

    pub(super) fn constant_bytes(&mut self, bytes: Vec<u8>) -> Address {
        self.constant(Constant::Bytes(bytes))
    }

    pub(super) fn float_constant(&mut self, bits: i64) -> Address {
        let constants = &mut self.code.constants;
        Address::Constant(*self.floats.entry(bits as u64).or_insert_with(|| {
            constants.push(Constant::Bytes(bits.to_le_bytes().into()));
            constants.len() as u32 - 1
        }))
    }

    /// Moves a word. It may change the flags, and `rcx` if `to` is in memory.
    #[inline]
    pub(super) fn copy(&mut self, to: Operand, from: impl Into<Source>) {
        self.copy_source(to, from.into());
    }

    fn copy_source(&mut self, to: Operand, from: Source) {
        match (to, from) {
            (_, Source::Place(from)) if from == to => {}
            (Gpr(_) | Memory { .. }, Source::Place(from @ Gpr(_))) => self.emit(Code::Mov_rm64_r64, to, from),
            (Gpr(_), Source::Place(from @ Xmm(_))) => self.emit(Code::Movq_rm64_xmm, to, from),
            (Gpr(_), Source::Place(from)) => self.emit(Code::Mov_r64_rm64, to, from),
            (Gpr(to), Source::Int(value)) => self.load_int(to, value),
            (Gpr(_), Source::Address(address)) => self.emit_relative(Code::Lea_r64_m, to, address),
            (Xmm(_), Source::Place(from @ Gpr(_))) => self.emit(Code::Movq_xmm_rm64, to, from),
            (Xmm(_), Source::Place(from @ Xmm(_))) => self.emit(Code::Movaps_xmm_xmmm128, to, from),
            (Xmm(_), Source::Place(from)) => self.emit(Code::Movsd_xmm_xmmm64, to, from),
            (Xmm(_), Source::Int(0)) => self.emit(Code::Xorps_xmm_xmmm128, to, to),
            (Xmm(_), Source::Int(bits)) => {
                let constant = self.float_constant(bits);
                self.emit_relative(Code::Movsd_xmm_xmmm64, to, constant);
            }
            (_, Source::Place(from @ Xmm(_))) => self.emit(Code::Movsd_xmmm64_xmm, to, from),
            (_, Source::Int(value)) if i32::try_from(value).is_ok() => {
                self.emit(Code::Mov_rm64_imm32, to, Immediate(value as i32))
            }
            _ => {
                self.copy(Gpr(RCX), from);
                self.copy(to, Gpr(RCX));
            }
        }
    }

    fn load_int(&mut self, to: X86, value: i64) {
        let half = Gpr(low_half(to));
        match (u32::try_from(value), i32::try_from(value)) {
            (Ok(0), _) => self.emit(Code::Xor_rm32_r32, half, half),
            (Ok(value), _) => self.emit(Code::Mov_r32_imm32, half, Immediate(value as i32)),
            (_, Ok(value)) => self.emit(Code::Mov_rm64_imm32, Gpr(to), Immediate(value)),
            _ => self.encoding.append_wide_move(&mut self.code.streams[self.heat as usize].bytes, to, value),
        }
    }

    /// The general register that holds `source`: its own, or else `scratch`.
    #[inline]
    pub(super) fn in_register(&mut self, source: impl Into<Source>, scratch: X86) -> X86 {
        match source.into() {
            Source::Place(Gpr(register)) => register,
            source => {
                self.copy(Gpr(scratch), source);
                scratch
            }
        }
    }

    /// `to = to op from`, or a comparison. It may change `rcx`.
    pub(super) fn alu(&mut self, alu: Alu, to: Operand, from: impl Into<Source>) {
        match (to, from.into()) {
            (_, Source::Int(value)) if i8::try_from(value).is_ok() => {
                self.emit(alu.from_byte, to, Immediate(value as i32))
            }
            (_, Source::Int(value)) if i32::try_from(value).is_ok() => {
                self.emit(
                    if to == Gpr(RAX) { alu.rax_from_dword } else { alu.from_dword },
                    to,
                    Immediate(value as i32),
                );
            }
            (Gpr(_), Source::Place(from @ Memory { .. })) => self.emit(alu.from_memory, to, from),
            (_, from) => {
                let from = self.in_register(from, RCX);
                self.emit(alu.from_register, to, Gpr(from));
            }
        }
    }

    pub(super) fn compare(&mut self, left: Operand, right: impl Into<Source>) {
        match (left, right.into()) {
            (Gpr(_), Source::Int(0)) => self.emit(Code::Test_rm64_r64, left, left),
            (_, right) => self.alu(Alu::CMP, left, right),
        }
    }

    pub(super) fn shift(&mut self, shift: Shift, operand: Operand, count: u32) {
        if count > 0 {
            self.emit(shift.codes()[usize::from(count > 1)], operand, Immediate(count as i32));
        }
    }

    /// `to = from + offset`, where `from` is a register. It may change `rcx`.
    pub(super) fn copy_offset(&mut self, to: Operand, from: X86, offset: i32) {
        match to {
            _ if offset == 0 => self.copy(to, Gpr(from)),
            Gpr(_) => self.emit(Code::Lea_r64_m, to, Operand::at(from, offset)),
            _ => {
                self.copy_offset(Gpr(RCX), from, offset);
                self.copy(to, Gpr(RCX));
            }
        }
    }

    /// It may change `rcx`.
    pub(super) fn push(&mut self, source: impl Into<Source>) {
        match source.into() {
            Source::Place(from @ Memory { .. }) => self.emit(Code::Push_rm64, from, Operand::None),
            Source::Int(value) if i32::try_from(value).is_ok() => {
                let code = if i8::try_from(value).is_ok() { Code::Pushq_imm8 } else { Code::Pushq_imm32 };
                self.emit(code, Immediate(value as i32), Operand::None);
            }
            Source::Place(from @ Xmm(_)) => {
                self.alu(Alu::SUB, Gpr(RSP), Immediate(8));
                self.note_growth(8);
                return self.copy(Operand::at(RSP, 0), from);
            }
            source => {
                let register = self.in_register(source, RCX);
                self.emit(Code::Push_r64, Gpr(register), Operand::None);
            }
        }
        self.note_growth(8);
    }

    pub(super) fn pop(&mut self, to: Operand) {
        match to {
            Gpr(_) => self.emit(Code::Pop_r64, to, Operand::None),
            Xmm(_) => {
                self.copy(to, Operand::at(RSP, 0));
                self.alu(Alu::ADD, Gpr(RSP), Immediate(8));
            }
            _ => self.emit(Code::Pop_rm64, to, Operand::None),
        }
        self.note_growth(-8);
    }
}
