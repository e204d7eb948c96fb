//! Works out operations and tests whose operands are known.

use super::simplify::Simplifier;
use crate::ir::types::{Ty, Type};
use crate::ir::{Atom, Contents, Op, OpKind, TailKind, Test};
use crate::primitives::Arithmetic;

impl Simplifier<'_> {
    /// The case and the fields of an object whose making is known.
    fn contents(&self, atom: Atom) -> Option<(usize, &[Atom])> {
        match atom {
            Atom::Bare(_, case) => Some((case, &[])),
            Atom::Var(var) => match self.made.get(&var)? {
                Op { kind: OpKind::Make(case), operands } => Some((*case, operands)),
                _ => None,
            },
            Atom::Static(id) => match &self.program.statics[id].contents {
                Contents::Fields(case, fields) => Some((*case, fields)),
                Contents::Cell(_, fields) => Some((0, fields)),
                Contents::String(_) | Contents::Closure(..) => None,
            },
            Atom::Int(_) | Atom::Float(_) => None,
        }
    }

    /// The result of `op`, which has the type `ty`, if that is known. Otherwise `op` may be made simpler.
    pub fn fold(&mut self, op: &mut Op, ty: Ty) -> Option<Atom> {
        let types = &self.program.types;
        let is_constant = types.is_closed(ty) && op.operands.iter().all(|operand| operand.var().is_none());
        match (&op.kind, &op.operands[..]) {
            (OpKind::Copy, &[atom]) => Some(atom),
            (OpKind::GetGlobal(global), _) => self.known.constants.get(global).copied(),
            (&OpKind::Field(index), &[whole]) => {
                let (case, fields) = self.contents(whole)?;
                (!types.field(self.program.type_of(&self.copy, whole), case, index).is_mutable)
                    .then(|| fields[index])
            }
            (OpKind::Length, &[Atom::Static(id)]) => match &self.program.statics[id].contents {
                Contents::String(bytes) => Some(Atom::Int(bytes.len() as i64)),
                _ => None,
            },
            (&OpKind::Make(case), fields) if is_constant => {
                let is_fixed = match types[ty] {
                    Type::Array(_) => fields.is_empty(),
                    _ => (0..fields.len()).all(|index| !types.field(ty, case, index).is_mutable),
                };
                is_fixed.then(|| self.program.constant(ty, Contents::Fields(case, fields.to_vec())))
            }
            (OpKind::Closure(code, arguments), [])
                if is_constant && arguments.iter().all(|&it| types.is_closed(it)) =>
            {
                Some(self.program.constant(ty, Contents::Closure(*code, arguments.clone())))
            }
            (&OpKind::Arithmetic(operation), _) => {
                if operation.divides() && matches!(op.operands[1], Atom::Int(divisor) if divisor != 0) {
                    op.operands.truncate(2);
                }
                arithmetic(operation, &op.operands)
            }
            _ => None,
        }
    }

    pub fn known_arm(&self, kind: &TailKind, operands: &[Atom]) -> Option<usize> {
        let holds = match (kind, operands) {
            (TailKind::If(Test::Int(relation)), [Atom::Int(left), Atom::Int(right)]) => {
                relation.holds(left, right)
            }
            (TailKind::If(Test::Float(relation)), &[Atom::Float(left), Atom::Float(right)]) => {
                relation.holds(f64::from_bits(left), f64::from_bits(right))
            }
            (TailKind::If(Test::Same), &[other, Atom::Bare(_, case)] | &[Atom::Bare(_, case), other]) => {
                self.contents(other)?.0 == case
            }
            (TailKind::Switch(cases), &[value]) => {
                let (case, _) = self.contents(value)?;
                return Some(cases.iter().position(|&other| other == case).unwrap_or(cases.len()));
            }
            (TailKind::Table(entries), &[Atom::Int(index)]) => {
                return entries.get(usize::try_from(index).ok()?).copied();
            }
            _ => return None,
        };
        Some(usize::from(!holds))
    }
}

fn arithmetic(operation: Arithmetic, operands: &[Atom]) -> Option<Atom> {
    use Arithmetic::*;
    let float = match (operation, operands) {
        (_, &[Atom::Int(left), Atom::Int(right)]) => {
            return Some(Atom::Int(match operation {
                Add => left.wrapping_add(right),
                Sub => left.wrapping_sub(right),
                Mul => left.wrapping_mul(right),
                Div if right != 0 => left.wrapping_div(right),
                Rem if right != 0 => left.wrapping_rem(right),
                And => left & right,
                Or => left | right,
                Xor => left ^ right,
                Shl => left.wrapping_shl(right as u32),
                Shr => (left as u64).wrapping_shr(right as u32) as i64,
                Sar => left.wrapping_shr(right as u32),
                _ => return None,
            }));
        }
        (Add | Sub | Or | Xor | Shl | Shr | Sar, &[same, Atom::Int(0)]) | (Add, &[Atom::Int(0), same]) => {
            return Some(same);
        }
        (Mul | Div, &[same, Atom::Int(1)]) | (Mul, &[Atom::Int(1), same]) => return Some(same),
        (FloatToInt, &[Atom::Float(bits)]) => return Some(Atom::Int(f64::from_bits(bits) as i64)),
        (IntToFloat, &[Atom::Int(int)]) => int as f64,
        (FloatSqrt, &[Atom::Float(bits)]) => f64::from_bits(bits).sqrt(),
        (_, &[Atom::Float(left), Atom::Float(right)]) => {
            match (operation, f64::from_bits(left), f64::from_bits(right)) {
                (FloatAdd, left, right) => left + right,
                (FloatSub, left, right) => left - right,
                (FloatMul, left, right) => left * right,
                (FloatDiv, left, right) => left / right,
                _ => return None,
            }
        }
        _ => return None,
    };
    float.is_finite().then_some(Atom::Float(float.to_bits()))
}
