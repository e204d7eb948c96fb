//! The changes to code that depend on where objects are.

use super::{Placement, Region};
use crate::ir::types::{BYTES, Ty, Types};
use crate::ir::{
    Atom, Block, Callee, Function, FunctionId, Op, OpKind, Program, Step, Tail, TailKind, Test, Var,
};
use crate::primitives::Relation;

/// The bytes in the largest array that goes on the stack unasked.
const MOST_BYTES: i64 = 512;

/// The length of the longest array or `bytes` of this type that goes on the stack unasked.
pub fn most_on_stack(ty: Ty) -> i64 {
    if ty == BYTES { MOST_BYTES } else { MOST_BYTES / 8 }
}

impl Placement {
    /// Whether a call has a local result, and so leaves something on the stack.
    pub fn call_keeps(&self, types: &Types, callee: &Callee, type_of_closure: impl FnOnce() -> Ty) -> bool {
        match callee {
            Callee::Known(callee, _) => self.of(*callee).returns_local,
            Callee::Closure => self.gives_local(types.closure(type_of_closure()).0),
        }
    }
}

pub fn adapt(program: &mut Program, id: FunctionId, placement: &mut Placement) {
    let mut function = std::mem::take(&mut program.functions[id]);
    let mut body = std::mem::take(&mut function.body);
    body.rewrite(&mut |block| {
        restore_tail_call(block, placement.of(id), |callee, operands| {
            placement.call_keeps(&program.types, callee, || program.type_of(&function, operands[0]))
        });
        for step in &mut block.steps {
            if let Step::Let(var, op @ Op { kind: OpKind::Repeat, .. }) = step
                && op.operands[0].var().is_some()
                && placement.of(id).region(Atom::Var(*var)) >= Region::FUNCTION
                && function.variables[*var].promise.is_empty()
            {
                *step = by_length(&mut function, &mut placement.functions[id.index()].regions, *var, op);
            }
        }
    });
    program.functions[id] = Function { body, ..function };
}

/// A call whose result is returned at once can be a tail call, if it needs nothing from the function's own region.
fn restore_tail_call(
    block: &mut Block,
    own: &super::FunctionPlacement,
    keeps: impl Fn(&Callee, &[Atom]) -> bool,
) {
    if let Some(Step::Let(result, Op { kind: OpKind::Call(callee), operands })) = block.steps.last()
        && block.tail.kind == TailKind::Return
        && block.tail.operands == [Atom::Var(*result)]
        && operands.iter().all(|&operand| own.region(operand) <= Region::CALLER)
        && (own.returns_local || !keeps(callee, operands))
    {
        block.tail = Tail::new(TailKind::Call(callee.clone()), operands.clone(), Vec::new());
        block.steps.pop();
    }
}

/// Makes the array `var` on the stack if it is short, and else on the heap.
fn by_length(function: &mut Function, regions: &mut Vec<Region>, var: Var, op: &Op) -> Step {
    let label = function.new_label();
    let [short, long] = [regions[var.index()], Region::GLOBAL].map(|region| {
        regions.push(region);
        let array = function.variable_like(var);
        Block {
            steps: vec![Step::Let(array, op.clone())],
            ..Tail::jump(label, vec![Atom::Var(array)]).into()
        }
    });
    let operands = [op.operands[0], Atom::Int(most_on_stack(function.variables[var].ty))];
    Step::Join {
        label,
        parameters: vec![var],
        body: Tail::branch(Test::Int(Relation::LessOrEqual), operands, short, long).into(),
    }
}
