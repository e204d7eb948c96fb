//! Lowers the primitives that are operations.

use stal_syntax::builtins::Builtin;

use super::comparison::Order;
use super::{Key, Lowering};
use crate::Compiled;
use crate::ir::types::{BYTES, INT, Ty};
use crate::ir::{Atom, Callee, OpKind, Test, UNIT};
use crate::primitives::{Primitive, Relation};
use crate::typing::tree::Expr;

impl Lowering<'_> {
    pub fn primitive(&mut self, primitive: Primitive, operands: &[Expr], ty: Ty) -> Compiled<Atom> {
        let mut operands = self.values(operands)?;
        let kind = match primitive {
            Primitive::Identity => return Ok(operands[0]),
            Primitive::Ignore => return Ok(UNIT),
            Primitive::Hash => return self.hash(operands[0]),
            Primitive::Compare => return Ok(self.compare(Order::Total, [operands[0], operands[1]])),
            Primitive::ExceptionText => {
                OpKind::Call(Callee::Known(self.function(Key::ExceptionText), Vec::new()))
            }
            Primitive::Apply | Primitive::ApplyReversed => {
                if primitive == Primitive::ApplyReversed {
                    operands.reverse();
                }
                OpKind::Call(Callee::Closure)
            }
            Primitive::Arithmetic(operation) => {
                operands.extend(operation.divides().then(|| self.exception("Division_by_zero", Vec::new())));
                OpKind::Arithmetic(operation)
            }
            Primitive::Builtin(builtin) => {
                // `read_char` takes `()`.
                operands.truncate(Builtin::signature(builtin).0.len());
                OpKind::Builtin(builtin)
            }
            Primitive::Field(index) => OpKind::Field(index),
            Primitive::SetField(index) => OpKind::SetField(index),
            Primitive::MakeRef => OpKind::Make(0),
            Primitive::Length => OpKind::Length,
            Primitive::MakeArray => {
                let failure = self.invalid_argument(if ty == BYTES { "Bytes.create" } else { "Array.make" });
                self.leave_if(Test::Int(Relation::Less), [operands[0], Atom::Int(0)], self.raise(failure))?;
                OpKind::Repeat
            }
            Primitive::Get | Primitive::Set => {
                operands.push(self.bad_index());
                if primitive == Primitive::Get { OpKind::Get } else { OpKind::Set }
            }
            _ => unreachable!("inference expands formats, and the rest are control"),
        };
        let is_unit = matches!(kind, OpKind::SetField(_) | OpKind::Set)
            || matches!(kind, OpKind::Builtin(builtin) if builtin.signature().1.is_none());
        let result = self.op(if is_unit { INT } else { ty }, kind, operands);
        Ok(if is_unit { UNIT } else { result })
    }
}
