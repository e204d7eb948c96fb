//! Choosing the function for each instruction, by its operation and by where its operands are.

use stal_syntax::ast::{Comparing, FloatOp, IntOp, Relation};
use stal_syntax::register::Register;

use super::rules::{self, Constant, First, InRegister, Latest, Literal, Operand};
use super::{LONGEST_RUN, Next, Quick, Rule, Run, end_chain, go_to, jump};
use crate::program::{Cell, Op, register_in};
use crate::value::{Pc, Value};

/// A copy of the [`chained`] rules for each of these variants, in which `$constant` is that variant.
macro_rules! for_each_of {
    ($value:expr => $constant:ident: $type:ident = $($variant:ident)|*, $rules:tt) => {
        match $value {
            $($type::$variant => {
                const $constant: $type = $type::$variant;
                chained! $rules
            })*
        }
    };
}

const DECLINED: Quick = Quick { run: end_chain, operand: 0, number: 0, rd: 0, rs: 0, cost: 0, jump_cost: 0 };

/// Where an operand is.
#[derive(Clone, Copy)]
enum Form {
    InRegister,
    Literal,
    Constant,
}

struct Decoder<'a> {
    cells: &'a [Value],
    /// The register that the instruction before has computed, if that was integer arithmetic.
    latest: Option<Cell>,
}

/// One for each of `ops`, and one more for the last to stand before. `cells` are the program's.
pub fn decode(ops: &[Op], cells: &[Value]) -> Vec<Quick> {
    let (mut decoder, mut run) = (Decoder { cells, latest: None }, 0);
    let mut decoded: Vec<Quick> = Vec::with_capacity(ops.len() + 1);
    for (pc, op) in ops.iter().enumerate() {
        let quick = if run < LONGEST_RUN { decoder.quick(op, pc as Pc) } else { None };
        if quick.is_some()
            && run > 0
            && let Some(both) = decoder.pair(&ops[pc - 1], op)
        {
            decoded[pc - 1].run = both;
        }
        (run, decoder.latest) = match *op {
            _ if quick.is_none() || always_jumps(op) => (0, None),
            Op::Int { rd, .. } | Op::Divide { rd, .. } => (run + 1, Some(rd)),
            _ => (run + 1, None),
        };
        decoded.push(quick.unwrap_or(DECLINED));
    }
    decoded.push(DECLINED);
    add_up_costs(&mut decoded, ops);
    decoded
}

fn always_jumps(op: &Op) -> bool {
    matches!(op, Op::Jump(_) | Op::Call(_) | Op::Ret)
}

/// So far, each has only its own cost.
fn add_up_costs(decoded: &mut [Quick], ops: &[Op]) {
    for (pc, op) in ops.iter().enumerate().rev() {
        if decoded[pc].cost > 0 && !always_jumps(op) {
            decoded[pc].cost += decoded[pc + 1].cost;
        }
    }
    for (pc, op) in ops.iter().enumerate() {
        if decoded[pc].cost > 0 && matches!(op, Op::Jump(_) | Op::Call(_) | Op::Branch { .. }) {
            decoded[pc].jump_cost =
                decoded[decoded[pc].number as usize].cost as i8 - (decoded[pc].cost - 1) as i8;
        }
    }
}

impl Decoder<'_> {
    fn form(&self, cell: Cell) -> Option<Form> {
        match self.cells[cell as usize] {
            _ if register_in(cell).is_some() => u8::try_from(cell).is_ok().then_some(Form::InRegister),
            Value::Int(_) => Some(Form::Literal),
            _ => Some(Form::Constant),
        }
    }

    fn quick(&self, op: &Op, pc: Pc) -> Option<Quick> {
        let register = |cell: Cell| u8::try_from(cell).ok();
        // A register that takes only floats is left to the machine, unless the result is sure to be one.
        let general =
            |cell: Cell| register(cell).filter(|_| !register_in(cell).is_some_and(Register::is_float));
        let label =
            |cell: Cell| if let Value::Code(pc) = self.cells[cell as usize] { Some(pc) } else { None };
        let (rd, rs, number, last) = match *op {
            Op::Int { rd, left, right, .. } | Op::Divide { rd, left, right, .. } => {
                (general(rd)?, register(left)?, 0, Some(right))
            }
            Op::Float { rd, left, right, .. } => (register(rd)?, register(left)?, 0, Some(right)),
            Op::Branch { left, right, target, .. } => (0, register(left)?, label(target)?, Some(right)),
            Op::Mov { rd, value } => (general(rd)?, 0, 0, Some(value)),
            Op::Salloc(count) | Op::Sfree(count) => (0, 0, count, None),
            Op::SlotLoad { rd, base: None, slot } => (general(rd)?, 0, slot, None),
            Op::SlotStore { base: None, slot, value } => (0, 0, slot, Some(value)),
            Op::Push(value) => (0, 0, 0, Some(value)),
            Op::Pop(rd) => (general(rd)?, 0, 0, None),
            Op::Load { rd, rs, field } => (general(rd)?, register(rs)?, field, None),
            Op::ArrayLoad { rd, rs, index, .. } => (general(rd)?, register(rs)?, 0, Some(index)),
            Op::ArrayStore { rs, index, value, .. } => (register(index)?, register(rs)?, 0, Some(value)),
            Op::Jump(target) | Op::Call(target) => (0, 0, label(target)?, None),
            Op::Ret => (0, 0, 0, None),
            _ => return None,
        };
        let Some(last) = last else {
            return Some(Quick {
                run: without_operand(op)?,
                operand: (pc + 1).into(),
                number,
                rd,
                rs,
                cost: 1,
                jump_cost: 0,
            });
        };
        let is_rs_latest = self.latest == Some(rs.into());
        let run = match self.form(last)? {
            _ if self.latest == Some(last) => with_operand::<Latest>(op, is_rs_latest),
            Form::InRegister => with_operand::<InRegister>(op, is_rs_latest),
            Form::Literal => with_operand::<Literal>(op, is_rs_latest),
            Form::Constant => on_any_value::<Constant>(op),
        };
        let operand = match self.cells[last as usize] {
            Value::Int(int) => int,
            _ => last.into(),
        };
        Some(Quick { run: run?, operand, number, rd, rs, cost: 1, jump_cost: 0 })
    }

    /// Most loops end with a step of a register and a branch on it. One function runs both.
    fn pair(&self, first: &Op, second: &Op) -> Option<Run> {
        let &Op::Int { op, rd, left: stepped, right: step } = first else { return None };
        let &Op::Branch { comparing: Comparing::Signed, relation, left, right: bound, .. } = second else {
            return None;
        };
        match (self.form(step)?, self.form(bound)?) {
            _ if stepped != rd || left != rd => None,
            (Form::Literal, Form::Literal) => step_and_branch::<Literal, Literal>(op, relation),
            (Form::Literal, Form::InRegister) => step_and_branch::<Literal, InRegister>(op, relation),
            (Form::InRegister, Form::Literal) => step_and_branch::<InRegister, Literal>(op, relation),
            (Form::InRegister, Form::InRegister) => step_and_branch::<InRegister, InRegister>(op, relation),
            _ => None,
        }
    }
}

fn without_operand(op: &Op) -> Option<Run> {
    Some(match op {
        Op::Salloc(_) => chained!(rules::salloc),
        Op::Sfree(_) => chained!(rules::sfree),
        Op::SlotLoad { .. } => chained!(rules::load_slot),
        Op::Pop(_) => chained!(rules::pop),
        Op::Load { .. } => chained!(rules::load_field),
        Op::Jump(_) => chained!(|_, op, _| Some(Next::Target(op.number))),
        Op::Call(_) => chained!(rules::call),
        Op::Ret => chained!(rules::ret),
        _ => return None,
    })
}

fn with_operand<O: Operand>(op: &Op, is_rs_latest: bool) -> Option<Run> {
    let on_integers = if is_rs_latest { on_integers::<Latest, O> } else { on_integers::<First, O> };
    on_integers(op).or_else(|| on_any_value::<O>(op))
}

fn on_integers<Left: Operand, Right: Operand>(op: &Op) -> Option<Run> {
    let operation = match *op {
        Op::Int { op, rd, left, .. } if rd == left => {
            return Some(for_each_of!(
                op => OP: IntOp = Add | Sub | Mul | Div | Rem | And | Or | Xor | Shl | Shr | Sar,
                (|machine, op, latest| rules::update::<Right>(machine, op, latest, OP))
            ));
        }
        Op::Int { op, .. } => op,
        Op::Divide { remainder, .. } => {
            if remainder {
                IntOp::Rem
            } else {
                IntOp::Div
            }
        }
        Op::Branch { comparing: Comparing::Signed, relation, .. } => {
            return Some(for_each_of!(
                relation => RELATION: Relation = Equal | NotEqual | Greater | Less | GreaterOrEqual | LessOrEqual,
                (|machine, op, latest| rules::branch::<Left, Right>(machine, op, latest, RELATION))
            ));
        }
        _ => return None,
    };
    Some(for_each_of!(
        operation => OP: IntOp = Add | Sub | Mul | Div | Rem | And | Or | Xor | Shl | Shr | Sar,
        (|machine, op, latest| rules::compute::<Left, Right>(machine, op, latest, OP))
    ))
}

/// Those whose operand need not be an integer.
fn on_any_value<O: Operand>(op: &Op) -> Option<Run> {
    Some(match *op {
        Op::Float { op, .. } => for_each_of!(
            op => OP: FloatOp = Add | Sub | Mul | Div,
            (|machine, op, latest| rules::compute_float::<O>(machine, op, latest, OP))
        ),
        Op::Mov { .. } => chained!(rules::mov::<O>),
        Op::SlotStore { .. } => chained!(rules::store_slot::<O>),
        Op::Push(_) => chained!(rules::push::<O>),
        Op::ArrayLoad { .. } => chained!(rules::load_element::<O>),
        Op::ArrayStore { .. } => chained!(rules::store_element::<O>),
        _ => return None,
    })
}

fn step_and_branch<Step: Operand, Bound: Operand>(op: IntOp, relation: Relation) -> Option<Run> {
    macro_rules! after {
        ($op:expr) => {
            Some(for_each_of!(
                relation => RELATION: Relation = Equal | NotEqual | Greater | Less | GreaterOrEqual | LessOrEqual,
                (
                    |machine, op, latest| rules::update::<Step>(machine, op, latest, $op),
                    |machine, op, latest| rules::branch::<Latest, Bound>(machine, op, latest, RELATION)
                )
            ))
        };
    }
    match op {
        IntOp::Add => after!(IntOp::Add),
        IntOp::Sub => after!(IntOp::Sub),
        _ => None,
    }
}
