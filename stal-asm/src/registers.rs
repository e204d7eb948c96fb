//! The register map. `rax`, `rcx`, `rdx` and `xmm15` are scratch, and `r15` points into the runtime's context.

use iced_x86::Register as X86;
use iced_x86::Register::*;
use stal_rt::abi::context;
use stal_syntax::register::{Register, RegisterSet};

use crate::encode::Operand;

pub const CONTEXT: X86 = R15;
pub const FLOAT_SCRATCH: X86 = XMM15;
pub const XMM: [X86; 15] =
    [XMM0, XMM1, XMM2, XMM3, XMM4, XMM5, XMM6, XMM7, XMM8, XMM9, XMM10, XMM11, XMM12, XMM13, XMM14];
/// `r1` to `r8`.
const NUMBERED: [X86; 8] = [RBX, RSI, RDI, R8, R9, R10, R11, R12];

pub const C_ARGUMENTS: [X86; 6] = [RDI, RSI, RDX, RCX, R8, R9];
pub const C_FLOAT_ARGUMENTS: usize = 8;
pub const C_PRESERVED: [X86; 6] = [RBX, RBP, R12, R13, R14, R15];

/// Where a register lives.
#[inline]
pub fn place(register: Register) -> Operand {
    match register {
        Register::SP => Operand::Gpr(RSP),
        Register::RA => Operand::Gpr(R13),
        Register::RE => Operand::Gpr(R14),
        Register::FP => Operand::Gpr(RBP),
        _ => match (NUMBERED.get(register.index().wrapping_sub(1)), register.float_number()) {
            (Some(&machine), _) => Operand::Gpr(machine),
            (_, Some(number)) => Operand::Xmm(XMM[number]),
            _ => home(register),
        },
    }
}

/// Those that live in the processor's general registers, but for `sp`.
pub fn in_machine() -> RegisterSet {
    let mut set = RegisterSet::default();
    let all = (0..Register::COUNT).map(Register::from_index);
    all.filter(|&register| matches!(place(register), Operand::Gpr(_)))
        .for_each(|register| set.insert(register));
    set
}

/// The register's word in the context. One that lives in a machine register may use it for a moment.
pub fn home(register: Register) -> Operand {
    in_context(context::register(register.index()))
}

pub fn in_context(offset: i32) -> Operand {
    Operand::at(CONTEXT, offset)
}

/// The low half of a 64-bit register.
pub fn low_half(register: X86) -> X86 {
    const HALVES: [X86; 16] =
        [EAX, ECX, EDX, EBX, ESP, EBP, ESI, EDI, R8D, R9D, R10D, R11D, R12D, R13D, R14D, R15D];
    HALVES[register as usize - RAX as usize]
}
