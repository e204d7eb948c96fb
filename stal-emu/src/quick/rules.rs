//! What the common instructions do when nothing is amiss.

use stal_syntax::ast::{FloatOp, IntOp, Relation};

use super::{Next, Quick};
use crate::machine::{Machine, arithmetic, float_arithmetic};
use crate::value::{Body, Pc, Value};

/// A place that an instruction reads.
pub trait Operand {
    fn read(machine: &Machine, op: &Quick, latest: i64) -> Value;
}

/// The register [`Quick::rs`].
pub struct First;
/// The register that the instruction before has just computed.
pub struct Latest;
/// These three are what [`Quick::operand`] can stand for.
pub struct InRegister;
pub struct Literal;
pub struct Constant;

impl Operand for First {
    #[inline(always)]
    fn read(machine: &Machine, op: &Quick, _: i64) -> Value {
        register(machine, op.rs)
    }
}

impl Operand for Latest {
    #[inline(always)]
    fn read(_: &Machine, _: &Quick, latest: i64) -> Value {
        Value::Int(latest)
    }
}

impl Operand for InRegister {
    #[inline(always)]
    fn read(machine: &Machine, op: &Quick, _: i64) -> Value {
        register(machine, op.operand as u8)
    }
}

impl Operand for Literal {
    #[inline(always)]
    fn read(_: &Machine, op: &Quick, _: i64) -> Value {
        Value::Int(op.operand)
    }
}

impl Operand for Constant {
    #[inline(always)]
    fn read(machine: &Machine, op: &Quick, _: i64) -> Value {
        machine.program.cells[op.operand as usize]
    }
}

#[inline(always)]
pub fn register(machine: &Machine, cell: u8) -> Value {
    machine.registers[usize::from(cell)]
}

#[inline(always)]
pub fn int(value: Value) -> Option<i64> {
    let Value::Int(int) = value else {
        std::hint::cold_path();
        return None;
    };
    Some(int)
}

#[inline(always)]
fn write(machine: &mut Machine, op: &Quick, value: Value) -> Option<Next> {
    machine.registers[usize::from(op.rd)] = value;
    Some(Next::Following)
}

#[inline(always)]
pub fn compute<Left: Operand, Right: Operand>(
    machine: &mut Machine,
    op: &Quick,
    latest: i64,
    operation: IntOp,
) -> Option<Next> {
    let (left, right) = (int(Left::read(machine, op, latest))?, int(Right::read(machine, op, latest))?);
    let result = checked(operation, left, right)?;
    write(machine, op, Value::Int(result)).map(|_| Next::Computed(result))
}

/// The same where `rd` is `rs`.
#[inline(always)]
pub fn update<Right: Operand>(
    machine: &mut Machine,
    op: &Quick,
    latest: i64,
    operation: IntOp,
) -> Option<Next> {
    let right = int(Right::read(machine, op, latest))?;
    let Value::Int(left) = &mut machine.registers[usize::from(op.rd)] else { return None };
    *left = checked(operation, *left, right)?;
    Some(Next::Computed(*left))
}

#[inline(always)]
fn checked(operation: IntOp, left: i64, right: i64) -> Option<i64> {
    (right != 0 || !matches!(operation, IntOp::Div | IntOp::Rem)).then(|| arithmetic(operation, left, right))
}

#[inline(always)]
pub fn branch<Left: Operand, Right: Operand>(
    machine: &Machine,
    op: &Quick,
    latest: i64,
    relation: Relation,
) -> Option<Next> {
    let (left, right) = (int(Left::read(machine, op, latest))?, int(Right::read(machine, op, latest))?);
    Some(if relation.holds(left, right) { Next::Target(op.number) } else { Next::Following })
}

#[inline(always)]
pub fn compute_float<O: Operand>(
    machine: &mut Machine,
    op: &Quick,
    latest: i64,
    operation: FloatOp,
) -> Option<Next> {
    let (Value::Float(left), Value::Float(right)) = (register(machine, op.rs), O::read(machine, op, latest))
    else {
        return None;
    };
    write(machine, op, Value::Float(float_arithmetic(operation, left, right)))
}

#[inline(always)]
pub fn mov<O: Operand>(machine: &mut Machine, op: &Quick, latest: i64) -> Option<Next> {
    write(machine, op, O::read(machine, op, latest))
}

#[inline(always)]
pub fn salloc(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    machine.stack.try_salloc(op.number as usize).map(|()| Next::Following)
}

#[inline(always)]
pub fn sfree(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    machine.stack.try_sfree(op.number as usize).map(|()| Next::Following)
}

#[inline(always)]
pub fn load_slot(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    let value = *machine.stack.top_slot(op.number)?;
    write(machine, op, value)
}

#[inline(always)]
pub fn store_slot<O: Operand>(machine: &mut Machine, op: &Quick, latest: i64) -> Option<Next> {
    *machine.stack.top_slot(op.number)? = O::read(machine, op, latest);
    Some(Next::Following)
}

#[inline(always)]
pub fn push<O: Operand>(machine: &mut Machine, op: &Quick, latest: i64) -> Option<Next> {
    let value = O::read(machine, op, latest);
    machine.stack.try_push(value).map(|()| Next::Following)
}

#[inline(always)]
pub fn pop(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    let value = *machine.stack.top_slot(0)?;
    machine.stack.items.pop();
    write(machine, op, value)
}

/// The operand is where to come back to.
#[inline(always)]
pub fn call(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    machine.stack.try_push(Value::Code(op.operand as Pc)).map(|()| Next::Target(op.number))
}

#[inline(always)]
pub fn ret(machine: &mut Machine, _: &Quick, _: i64) -> Option<Next> {
    let Value::Code(pc) = *machine.stack.top_slot(0)? else { return None };
    machine.stack.items.pop();
    Some(Next::At(pc))
}

#[inline(always)]
fn body<'a>(machine: &'a mut Machine, op: &Quick) -> Option<&'a mut Body> {
    let Value::Object(id) = register(machine, op.rs) else { return None };
    Some(&mut machine.heap.objects.get_mut(id as usize)?.body)
}

#[inline(always)]
fn initialised(&value: &Value) -> Option<Value> {
    (!matches!(value, Value::Uninitialised)).then_some(value)
}

#[inline(always)]
pub fn load_field(machine: &mut Machine, op: &Quick, _: i64) -> Option<Next> {
    let (Body::Tuple(fields) | Body::Case(_, fields)) = body(machine, op)? else { return None };
    let value = initialised(fields.get(op.number as usize)?)?;
    write(machine, op, value)
}

#[inline(always)]
pub fn load_element<O: Operand>(machine: &mut Machine, op: &Quick, latest: i64) -> Option<Next> {
    let index = int(O::read(machine, op, latest))? as usize;
    match body(machine, op)? {
        Body::Array(elements) => {
            let value = initialised(elements.get(index)?)?;
            write(machine, op, value)
        }
        Body::Bytes(bytes) => {
            let value = Value::Int((*bytes.get(index)?).into());
            write(machine, op, value)
        }
        _ => None,
    }
}

/// The index is in `rd`. An integer, which is all that `bytes` take, is kept apart so that it stays in a register.
#[inline(always)]
pub fn store_element<O: Operand>(machine: &mut Machine, op: &Quick, latest: i64) -> Option<Next> {
    let index = int(register(machine, op.rd))? as usize;
    let Value::Int(int) = O::read(machine, op, latest) else {
        let value = O::read(machine, op, latest);
        let Body::Array(elements) = body(machine, op)? else { return None };
        *elements.get_mut(index)? = value;
        return Some(Next::Following);
    };
    match body(machine, op)? {
        Body::Bytes(bytes) => *bytes.get_mut(index)? = int as u8,
        Body::Array(elements) => *elements.get_mut(index)? = Value::Int(int),
        _ => return None,
    }
    Some(Next::Following)
}
