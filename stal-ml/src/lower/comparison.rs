//! Equality and order. Each type that is compared gets a function of its own.

use super::build::Destination;
use super::expressions::Condition;
use super::{Key, Lowering};
use crate::Compiled;
use crate::ir::types::{BYTES, FLOAT, INT, Ty, Type};
use crate::ir::{Atom, Block, Callee, Function, OpKind, Tail, TailKind, Test};
use crate::primitives::{Arithmetic, Relation};
use crate::syntax::unsupported;

/// What to make of a NaN.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Order {
    /// As `compare` does: it equals itself, and is below every other float.
    Total,
    /// As `=` and `<` do: the result is [`UNORDERED`].
    Partial,
}

/// It and -1 have a bit that 0 and 1 lack.
const UNORDERED: i64 = 2;

fn returning(int: i64) -> Tail {
    Tail::returning(Atom::Int(int))
}

impl Lowering<'_> {
    pub fn same(&mut self, operands: [Atom; 2], is_negated: bool) -> Compiled<Condition> {
        let test = match self.program.types[self.type_of(operands[0])] {
            Type::Int => Test::Int(Relation::Equal),
            Type::Float => Test::Float(Relation::Equal),
            Type::Function { .. } => {
                return Err(unsupported("comparisons of functions with `==`", self.span));
            }
            _ => Test::Same,
        };
        Ok((test, operands, is_negated))
    }

    pub fn related(&mut self, relation: Relation, operands: [Atom; 2]) -> Compiled<Condition> {
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let is_negated = relation == Relation::NotEqual;
        let against = |relation, value, bound| (Test::Int(relation), [value, Atom::Int(bound)], false);
        let ty = self.type_of(operands[0]);
        if ty == INT || ty == FLOAT {
            return Ok((
                if ty == INT { Test::Int(relation) } else { Test::Float(relation) },
                operands,
                false,
            ));
        }
        if is_equality && operands.iter().any(|operand| matches!(operand, Atom::Bare(..))) {
            return self.same(operands, is_negated);
        }
        if is_equality && ty == BYTES {
            return Ok(against(
                relation.negated(),
                self.call_library("Runtime.string_equal", operands.into())?,
                0,
            ));
        }
        let order = self.compare(Order::Partial, operands);
        Ok(match relation {
            Relation::Greater => against(Relation::Equal, order, 1),
            Relation::GreaterOrEqual => against(
                Relation::Equal,
                self.op(INT, OpKind::Arithmetic(Arithmetic::And), vec![order, Atom::Int(UNORDERED)]),
                0,
            ),
            _ => against(relation, order, 0),
        })
    }

    fn comparer(&mut self, ty: Ty, order: Order) -> Callee {
        let order = if ty == INT || ty == BYTES { Order::Total } else { order };
        Callee::Known(self.function(Key::Compare(ty, order)), Vec::new())
    }

    pub fn compare(&mut self, order: Order, operands: [Atom; 2]) -> Atom {
        let callee = self.comparer(self.type_of(operands[0]), order);
        self.op(INT, OpKind::Call(callee), operands.into())
    }

    /// The last word of the name of a function that is made for a type.
    pub fn noun_for(&self, ty: Ty) -> &str {
        match &self.program.types[ty] {
            Type::Data(data, _) => &self.program.types.data[*data].name,
            Type::Int => "int",
            Type::Float => "float",
            Type::Bytes => "string",
            Type::Array(_) => "array",
            Type::Function { .. } => "function",
            Type::Tuple(_) | Type::Case(..) | Type::Parameter(_) => "tuple",
        }
    }

    /// Gives -1, 0, 1 or [`UNORDERED`].
    pub fn comparing_function(&mut self, ty: Ty, order: Order) -> Compiled<Function> {
        let name = format!("compare_{}", self.noun_for(ty));
        self.derive(&name, ([ty, ty], INT), |lowering, both| match lowering.program.types[ty] {
            Type::Int => Ok(by_size(Test::Int, both, returning(0))),
            Type::Float => {
                let if_number = |atom, then, otherwise| {
                    Tail::branch(Test::Float(Relation::Equal), [atom, atom], then, otherwise)
                };
                let with_nan = match order {
                    Order::Partial => returning(UNORDERED),
                    Order::Total => {
                        if_number(both[0], returning(1), if_number(both[1], returning(-1), returning(0)))
                    }
                };
                Ok(by_size(
                    Test::Float,
                    both,
                    Tail::branch(Test::Float(Relation::Equal), both, returning(0), with_nan),
                ))
            }
            Type::Bytes => lowering.call_library("Runtime.string_compare", both.into()).map(Tail::returning),
            Type::Array(element) => lowering.compare_arrays(element, order, both),
            Type::Function { .. } => {
                let failure = lowering.invalid_argument("compare: functional value");
                Ok(lowering.raise(failure))
            }
            Type::Data(data, _) if !lowering.program.types.data[data].is_record => {
                lowering.compare_variants(ty, order, both)
            }
            _ => lowering.compare_fields(order, both),
        })
    }

    fn return_unless_equal(&mut self, order: Order, both: [Atom; 2]) -> Compiled<()> {
        let result = self.compare(order, both);
        self.leave_if(Test::Int(Relation::NotEqual), [result, Atom::Int(0)], Tail::returning(result))
    }

    /// The last field is compared in a tail call, so a long list needs no stack.
    fn compare_fields(&mut self, order: Order, both: [Atom; 2]) -> Compiled<Tail> {
        let fields = self.program.types.fields(self.type_of(both[0]), 0);
        let load = |lowering: &mut Self, index: usize| {
            both.map(|whole| lowering.op(fields[index].ty, OpKind::Field(index), vec![whole]))
        };
        let last = fields.len() - 1;
        for index in 0..last {
            let parts = load(self, index);
            self.return_unless_equal(order, parts)?;
        }
        Ok(Tail::new(
            TailKind::Call(self.comparer(fields[last].ty, order)),
            load(self, last).into(),
            Vec::new(),
        ))
    }

    fn compare_arrays(&mut self, element: Ty, order: Order, both: [Atom; 2]) -> Compiled<Tail> {
        let lengths = both.map(|array| self.op(INT, OpKind::Length, vec![array]));
        self.return_unless_equal(order, lengths)?;
        self.repeat([Atom::Int(0)], |lowering, again, [index]| {
            lowering.leave_if(Test::Int(Relation::Equal), [index, lengths[0]], returning(0))?;
            let failure = lowering.bad_index();
            let elements = both.map(|array| lowering.op(element, OpKind::Get, vec![array, index, failure]));
            lowering.return_unless_equal(order, elements)?;
            Ok(Tail::jump(again, vec![lowering.add(index, 1)]))
        })
    }

    /// The numbers of the cases of a variant that have no fields, and of those that have.
    pub fn cases_by_kind(&self, ty: Ty) -> (Vec<usize>, Vec<usize>) {
        let cases = self.program.types.declaration(ty).map_or(&[][..], |data| &data.cases);
        (0..cases.len()).partition(|&case| cases[case].fields.is_empty())
    }

    /// As in OCaml, constructors without arguments come first.
    fn compare_variants(&mut self, ty: Ty, order: Order, both: [Atom; 2]) -> Compiled<Tail> {
        let (bare, boxed) = self.cases_by_kind(ty);
        self.join(Vec::new(), |lowering, by_rank| {
            let other = || Block::from(Tail::jump(by_rank, Vec::new()));
            let mut arms = Vec::new();
            for &case in &boxed {
                let fields = both.map(|value| lowering.fields_variable(value, case).expect("it has fields"));
                let same = lowering.block(vec![fields[1]], |lowering| {
                    lowering.compare_fields(order, fields.map(Atom::Var))
                })?;
                let tail = Tail::new(TailKind::Switch(vec![case]), vec![both[1]], vec![same, other()]);
                arms.push(Block { parameters: vec![fields[0]], ..tail.into() });
            }
            arms.push(other());
            Ok(Tail::new(TailKind::Switch(boxed.clone()), vec![both[0]], arms))
        })?;
        let ranked = [bare, boxed].concat();
        let mut rank = |value| {
            self.joined(INT, |lowering, to: Destination| {
                let arm = |(rank, &case): (i64, &usize)| Block {
                    parameters: lowering.fields_variable(value, case).into_iter().collect(),
                    ..lowering.send(Atom::Int(rank), to).into()
                };
                Ok(Tail::new(
                    TailKind::Switch(ranked.clone()),
                    vec![value],
                    (0..).zip(&ranked).map(arm).collect(),
                ))
            })
        };
        Ok(by_size(Test::Int, [rank(both[0])?, rank(both[1])?], returning(0)))
    }
}

fn by_size(test: fn(Relation) -> Test, both: [Atom; 2], otherwise: Tail) -> Tail {
    let not_less = Tail::branch(test(Relation::Greater), both, returning(1), otherwise);
    Tail::branch(test(Relation::Less), both, returning(-1), not_less)
}
