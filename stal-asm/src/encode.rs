//! Encoding one x86 instruction.

use iced_x86::{Code, Encoder, Instruction, MemoryOperand, Register};
use stal_syntax::recent::Recent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    Gpr(Register),
    Xmm(Register),
    /// `[base + scale*index + offset]`
    Memory {
        base: Register,
        index: Register,
        scale: u8,
        offset: i32,
    },
    Immediate(i32),
}

impl Operand {
    /// An address relative to the next instruction, to be filled in later.
    pub const RELATIVE: Self = Self::at(Register::RIP, 0);

    pub const fn at(base: Register, offset: i32) -> Self {
        Self::Memory { base, index: Register::None, scale: 1, offset }
    }

    pub const fn indexed(base: Register, index: Register, scale: u8, offset: i32) -> Self {
        Self::Memory { base, index, scale, offset }
    }

    /// A number of 56 bits that no other operand has.
    #[inline(always)]
    fn number(self) -> u64 {
        match self {
            Self::None => 0,
            Self::Gpr(register) | Self::Xmm(register) => 1 | (register as u64) << 8,
            Self::Immediate(value) => 2 | u64::from(value as u32) << 24,
            Self::Memory { base, index, scale, offset } => {
                3 | u64::from(scale) << 2
                    | (base as u64) << 8
                    | (index as u64) << 16
                    | u64::from(offset as u32) << 24
            }
        }
    }

    fn memory(self) -> MemoryOperand {
        let Self::Memory { base, index, scale, offset } = self else {
            unreachable!("not a memory operand: {self:?}")
        };
        let size = u32::from(offset != 0 || base == Register::RIP);
        MemoryOperand::with_base_index_scale_displ_size(base, index, scale.into(), offset.into(), size)
    }
}

pub struct Encoding {
    encoder: Encoder,
    /// Compilers write the same few instructions again and again. These are their bytes, and how many of those count.
    recent: Recent<(u64, u64), ([u8; 15], u8)>,
}

impl Encoding {
    /// For about this many instructions.
    pub fn new(instructions: usize) -> Self {
        Self { encoder: Encoder::new(64), recent: Recent::new((instructions / 2).min(1024)) }
    }

    #[inline]
    pub fn append(&mut self, out: &mut Vec<u8>, code: Code, first: Operand, second: Operand) {
        let [low, high] = (code as u16).to_le_bytes().map(u64::from);
        let (key, start) = ((first.number() | low << 56, second.number() | high << 56), out.len());
        if let Some((bytes, length)) = self.recent.get(&key) {
            out.extend_from_slice(bytes);
            return out.truncate(start + usize::from(*length));
        }
        self.append_anew(out, code, first, second);
        let (mut bytes, length) = ([0; 15], out.len() - start);
        bytes[..length].copy_from_slice(&out[start..]);
        self.recent.insert(key, (bytes, length as u8));
    }

    #[inline(never)]
    fn append_anew(&mut self, out: &mut Vec<u8>, code: Code, first: Operand, second: Operand) {
        use Operand::{Gpr, Immediate, Memory, Xmm};
        let instruction = match (first, second) {
            (Operand::None, _) => Ok(Instruction::with(code)),
            (Gpr(register), Operand::None) => Instruction::with1(code, register),
            (Immediate(value), Operand::None) => Instruction::with1(code, value),
            (Gpr(a) | Xmm(a), Gpr(b) | Xmm(b)) => Instruction::with2(code, a, b),
            (Gpr(register), Immediate(value)) => Instruction::with2(code, register, value),
            (Gpr(register) | Xmm(register), Memory { .. }) => {
                Instruction::with2(code, register, second.memory())
            }
            (_, Operand::None) => Instruction::with1(code, first.memory()),
            (_, Gpr(register) | Xmm(register)) => Instruction::with2(code, first.memory(), register),
            (_, Immediate(value)) => Instruction::with2(code, first.memory(), value),
            (_, Memory { .. }) => unreachable!("x86 has no such operands: {first:?}, {second:?}"),
        };
        self.append_instruction(out, instruction);
    }

    /// `imul to, from, factor`
    pub fn append_multiply(&mut self, out: &mut Vec<u8>, to: Register, from: Operand, factor: i32) {
        let code =
            if i8::try_from(factor).is_ok() { Code::Imul_r64_rm64_imm8 } else { Code::Imul_r64_rm64_imm32 };
        let instruction = match from {
            Operand::Gpr(from) => Instruction::with3(code, to, from, factor),
            _ => Instruction::with3(code, to, from.memory(), factor),
        };
        self.append_instruction(out, instruction);
    }

    /// `mov to, value`, with all 64 bits.
    pub fn append_wide_move(&mut self, out: &mut Vec<u8>, to: Register, value: i64) {
        self.append_instruction(out, Instruction::with2(Code::Mov_r64_imm64, to, value));
    }

    fn append_instruction(
        &mut self,
        out: &mut Vec<u8>,
        instruction: Result<Instruction, iced_x86::IcedError>,
    ) {
        self.encoder.set_buffer(std::mem::take(out));
        let encoded = instruction.and_then(|instruction| self.encoder.encode(&instruction, 0));
        encoded.expect("lowering asks only for instructions that exist");
        *out = self.encoder.take_buffer();
    }
}
