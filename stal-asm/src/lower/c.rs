//! Calls to C and from C, under the System V convention.

use iced_x86::Code;
use iced_x86::Register::{R10, RAX, RSP, XMM0};
use smallvec::SmallVec;
use stal_rt::abi::{C_HEADROOM, Entry, context};
use stal_syntax::ast::{CSignature, CType, Decl, Name, Namespace, Value, Word};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use super::Lowering;
use super::emit::{Alu, Source};
use crate::code::{Address, Label, Rule, Top};
use crate::encode::Operand::{self, Gpr, Immediate, Xmm};
use crate::objects::FIRST_ELEMENT;
use crate::registers::{C_ARGUMENTS, C_FLOAT_ARGUMENTS, C_PRESERVED, FLOAT_SCRATCH, XMM, in_context, place};
use crate::symbols::Symbol;

/// The register of each argument, or `None` if it goes on the stack.
fn argument_registers(parameters: &[CType]) -> SmallVec<[Option<Operand>; 8]> {
    let (mut general, mut floats) =
        (C_ARGUMENTS.into_iter().map(Gpr), XMM.into_iter().take(C_FLOAT_ARGUMENTS).map(Xmm));
    parameters.iter().map(|&ty| if ty == CType::Float { floats.next() } else { general.next() }).collect()
}

impl Lowering<'_> {
    pub(super) fn c_call(&mut self, rd: Option<Register>, name: Id<Name>, arguments: &[Value]) {
        let symbol = self.part[name].symbol;
        let function = self.module.c_function(symbol).expect("it is verified");
        // An `extern` may call back into STAL code, which may change any register and collect.
        let is_at_risk = |&register: &Register| match place(register) {
            _ if register == Register::SP => false,
            _ if function.builtin.is_none() => true,
            Gpr(machine) => !C_PRESERVED.contains(&machine),
            other => matches!(other, Xmm(_)),
        };
        let saved: SmallVec<[Register; 16]> =
            self.facts.in_use[&self.instr].iter().filter(is_at_risk).collect();
        self.touch_stack(-C_HEADROOM);
        saved.iter().rev().for_each(|&register| self.push(place(register)));

        // The stack may have any alignment, so the old `rsp` is kept on it, above the arguments.
        let registers = argument_registers(function.parameters);
        let on_stack = registers.iter().filter(|register| register.is_none()).count() as i32;
        let above = 8 * saved.len() as i32;
        self.copy(Gpr(RAX), Gpr(RSP));
        self.note_top(Top::In(RAX, above));
        self.alu(Alu::AND, Gpr(RSP), Immediate(-16));
        (on_stack % 2..2).for_each(|_| self.push(Gpr(RAX)));
        for ((&value, &ty), &register) in arguments.iter().zip(function.parameters).zip(&registers).rev() {
            // Arguments are read from the saved copies, so that none overwrites another.
            let copy = if let Word::Register(holder) = self.part.erase(value) {
                saved.binary_search(&holder).ok()
            } else {
                None
            };
            let source = copy.map_or(self.source(value), |index| Operand::at(RAX, 8 * index as i32).into());
            match register {
                Some(register) => self.copy(register, source),
                // `push` would go through `rcx`, which may hold an argument by now.
                None => {
                    self.copy(Gpr(R10), source);
                    self.push(Gpr(R10));
                }
            }
            if ty == CType::Bytes {
                self.alu(Alu::ADD, register.unwrap_or(Operand::at(RSP, 0)), Immediate(FIRST_ELEMENT));
            }
        }
        self.note_top(Top::Kept { at: 8 * on_stack, above });
        let target = function.builtin.map_or_else(
            || {
                // A variadic function learns from `al` how many floats are in registers.
                let floats = registers.iter().filter(|register| matches!(register, Some(Xmm(_)))).count();
                self.copy(Gpr(RAX), Source::Int(floats as i64));
                Symbol::Declared(self.module.lookup(Namespace::CFunction, symbol).expect("it is an extern"))
            },
            Symbol::Builtin,
        );
        self.call(Source::Address(Address::Linked(target)));
        self.copy(Gpr(RSP), Operand::at(RSP, 8 * on_stack));
        self.note_top(Top::In(RSP, above));

        let is_float = function.result == Some(CType::Float);
        if is_float && rd.is_some() {
            self.copy(Xmm(FLOAT_SCRATCH), Xmm(XMM0));
        }
        saved.iter().for_each(|&register| self.pop(place(register)));
        if let Some(rd) = rd {
            self.copy(place(rd), if is_float { Xmm(FLOAT_SCRATCH) } else { Gpr(RAX) });
        }
    }

    /// The C function of a `cexport`. All that it needs to return is on the stack, so a callback that cuts the
    /// stack past it leaves nothing behind.
    pub(super) fn c_export(&mut self, label: Id<Name>, signature: CSignature) {
        let above = 8 * C_PRESERVED.len() as i32;
        self.note_rule(Rule::FromC { has_saved: false }, Top::In(RSP, 0));
        C_PRESERVED.into_iter().for_each(|register| self.push(Gpr(register)));
        self.note_rule(Rule::FromC { has_saved: true }, Top::In(RSP, above));
        self.call(Source::Address(Entry::Enter.into()));
        self.start_counting();
        self.copy(Gpr(R10), Gpr(RSP));
        self.note_top(Top::In(R10, above));
        self.copy(Gpr(RSP), Gpr(RAX));
        self.push(Gpr(R10));
        self.copy(Gpr(RAX), Gpr(R10));
        self.note_top(Top::In(RAX, above));

        // C's argument registers are some of STAL's, so the arguments go round by the stack.
        let registers = argument_registers(&self.part[signature.parameters]);
        let numbered = || {
            (1..).map(|number| place(Register::from_index(number))).zip(registers.clone()).collect::<Vec<_>>()
        };
        registers.iter().flatten().for_each(|&register| self.push(register));
        numbered().into_iter().rev().filter(|(_, from)| from.is_some()).for_each(|(to, _)| self.pop(to));
        let first_on_stack = above + 8;
        for (offset, (to, _)) in
            (first_on_stack..).step_by(8).zip(numbered().into_iter().filter(|(_, from)| from.is_none()))
        {
            self.copy(to, Operand::at(RAX, offset));
        }

        self.note_top(Top::Kept { at: 0, above });
        self.call(Source::Address(self.label_address(label)));
        if let Some(result) = signature.result {
            self.copy(if result == CType::Float { Xmm(XMM0) } else { Gpr(RAX) }, place(Register::R1));
        }
        self.pop(Gpr(RSP));
        self.note_top(Top::In(RSP, above));
        C_PRESERVED.into_iter().rev().for_each(|register| self.pop(Gpr(register)));
        self.emit(Code::Retnq, Operand::None, Operand::None);
    }

    pub(super) fn c_main(&mut self, main: Id<Decl>) {
        self.note_rule(Rule::Unknown, Top::Unknown);
        self.call(Source::Address(Entry::Start.into()));
        self.start_counting();
        self.jump(None, Address::Code(Label::Block(main)));
    }

    fn start_counting(&mut self) {
        if self.options.stats {
            self.copy(in_context(context::COUNTING), Source::Int(1));
        }
    }
}
