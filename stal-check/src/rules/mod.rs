//! The typing rules. Each states its premises and then its result. σ is the type of `sp`.

mod control;
mod objects;
mod stack;
mod values;

pub use control::{CodeTarget, Transfer};
use stal_syntax::ast::{CType, Comparing, Kind, Name, Op, UnaryOp, Value};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use crate::Checked;
use crate::checker::Checker;
use crate::facts::InstrFact;
use crate::premise::Premise;
use crate::types::Ty;

/// Where a value meets the type that it must have, for the error if it does not.
#[derive(Clone, Copy)]
pub enum Place {
    Operand(Value),
    /// It is stored in an object, or given to a new one.
    Stored(Value, Holder),
    Packed(Value),
    Widened(Value),
    StackForC,
    ResultForC,
}

impl Place {
    fn premise(self) -> Premise {
        match self {
            Self::Operand(_) | Self::ResultForC => Premise::OperandFits,
            Self::Stored(..) => Premise::StoredValueFits,
            Self::Packed(_) => Premise::PackedValueFits,
            Self::Widened(_) => Premise::WidenedValueFits,
            Self::StackForC => Premise::StackFits,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Holder {
    Field { index: u32, of: Ty },
    Element,
}

pub fn c_type(ty: CType) -> Ty {
    match ty {
        CType::Int => Ty::INT,
        CType::Float => Ty::FLOAT,
        CType::Bytes => Ty::BYTES,
    }
}

impl Checker<'_> {
    /// Checks one instruction in the current state, and leaves the state after it.
    pub fn instruction(&mut self, op: &Op) -> Checked<()> {
        let part = self.part;
        match *op {
            Op::Int { rd, rs, value, failure, .. } => {
                self.operands(rs, value, Ty::INT)?;
                self.may_fail_to(failure)?;
                self.write(rd, Ty::INT)
            }
            Op::Float { rd, rs, value, .. } => {
                self.operands(rs, value, Ty::FLOAT)?;
                self.write(rd, Ty::FLOAT)
            }
            Op::Unary { op, rd, rs } => {
                self.operand(
                    Value::Register(rs),
                    if op == UnaryOp::IntToFloat { Ty::INT } else { Ty::FLOAT },
                )?;
                self.write(rd, if op == UnaryOp::FloatToInt { Ty::INT } else { Ty::FLOAT })
            }
            Op::Branch { comparing, rs, value, target, .. } => {
                match comparing {
                    Comparing::Signed | Comparing::Unsigned => self.operands(rs, value, Ty::INT)?,
                    Comparing::Floats => self.operands(rs, value, Ty::FLOAT)?,
                    Comparing::Objects => self.comparable(rs, value)?,
                }
                self.goes_to(target)
            }
            Op::Mov { rd, value } => {
                let ty = self.value(value)?;
                self.write(rd, ty)
            }
            Op::Unpack { name, rd, value } => self.unpack(&part[name], rd, value),

            Op::Salloc(count) => self.salloc(count),
            Op::Sfree(count) => self.sfree(count),
            Op::SlotLoad { rd, base, slot } => self.slot_load(rd, base, slot),
            Op::SlotStore { base, slot, value } => self.slot_store(base, slot, value),
            Op::SaveSp { rd } => self.save_sp(rd),
            Op::RestoreSp { rs } => self.restore_sp(rs),
            Op::Push(value) => self.push(value),
            Op::Pop(rd) => self.slot_load(rd, Register::SP, 0).and_then(|()| self.sfree(1)),

            Op::Malloc { rd, fields } => self.malloc(rd, &part[fields]),
            Op::Load { rd, rs, field } => self.load(rd, rs, field),
            Op::Store { rd, field, value } => self.store(rd, field, value),
            Op::New { space: None, rd, object } => self.new_on_heap(rd, object),
            Op::New { space: Some(space), rd, object } => self.new_on_stack(&part[space], rd, object),
            Op::ArrayLoad { rd, rs, index, failure } => {
                let element = self.element(rs)?;
                self.operand(index, Ty::INT)?;
                self.may_fail_to(failure)?;
                self.write(rd, element)
            }
            Op::ArrayStore { rs, index, value, failure } => {
                let element = self.element(rs)?;
                self.operand(index, Ty::INT)?;
                let stored = self.value(part[value])?;
                self.expect(stored, element, Place::Stored(part[value], Holder::Element))?;
                self.may_fail_to(failure)
            }
            Op::ArrayLength { rd, rs } => self.element(rs).and_then(|_| self.write(rd, Ty::INT)),
            Op::BranchIfHeap { rd, rs, target } => self.branch_if_heap(rd, rs, target),

            Op::Jump(target) => self.goes_to(target),
            Op::Call { names, target } => {
                let target = self.code_target(target)?;
                self.call(names.map(|names| &part[names]), target, Transfer::Call)
            }
            Op::Ret(arguments) => self.ret(&part[arguments]),
            Op::Switch { rd, rs, arms } => self.switch(rd, rs, &part[arms]),
            Op::JumpTable { rs, targets, default } => {
                self.operand(Value::Register(rs), Ty::INT)?;
                part[targets].iter().chain([&default]).try_for_each(|&target| self.goes_to(target))
            }
            Op::CCall { rd, function, arguments } => self.c_call(rd, function, &part[arguments]),
            Op::Halt(ty) => {
                let ty = self.elaborate(Kind::Word, &part[ty])?;
                if ty == Ty::INT {
                    self.learn(InstrFact::Prints);
                }
                if ty == Ty::NS { Ok(()) } else { self.operand(Value::Register(Register::R1), ty) }
            }
            Op::Trap(_) => Ok(()),
        }
    }

    /// `ccall rd, f(v…)`: the arguments fit f's signature, and `bytes` are live. Only rd changes.
    fn c_call(&mut self, rd: Option<Register>, name: Id<Name>, arguments: &[Value]) -> Checked<()> {
        let name = &self.part[name];
        let function = self.module.c_function(name.symbol).ok_or_else(|| self.unknown_function(name))?;
        if !Premise::ArgumentsAreCounted.holds(function.parameters.len() == arguments.len()) {
            return Err(self.c_argument_count(name, function.parameters.len(), arguments.len()));
        }
        for (&parameter, &argument) in function.parameters.iter().zip(arguments) {
            let ty = self.value(argument)?;
            let (object, lifetime) = self.types.split_at(ty);
            self.expect(object, c_type(parameter), Place::Operand(argument))?;
            self.require_live(argument, lifetime)?;
        }
        self.report.facts.in_use.insert(self.instr, self.state.registers());
        match (rd, function.result) {
            (Some(rd), Some(result)) => self.write(rd, c_type(result)),
            (Some(_), None) => Err(self.no_result(name)),
            (None, _) => Ok(()),
        }
    }

    fn learn(&mut self, fact: InstrFact) {
        self.report.facts.instrs.insert(self.instr, fact);
    }
}
