//! The tail calls that need not be calls, and those that need not be tail calls.

use crate::ir::types::{Ty, Type, is_scalar};
use crate::ir::{
    Atom, Block, Callee, FunctionId, Kind, Op, OpKind, Program, Step, Tail, TailKind, Var, atoms, vars,
};

/// Makes a loop of a function that calls itself last. One with an `exclave` stays as it is, since its calls keep
/// their objects, and a round of a loop cannot. Gives whether it did.
pub fn make_loop(program: &mut Program, id: FunctionId) -> bool {
    let function = &mut program.functions[id];
    let is_own = |(index, &ty): (usize, &Ty)| program.types[ty] == Type::Parameter(index);
    let repeats = |block: &Block| matches!(&block.tail.kind, TailKind::Call(Callee::Known(callee, types)) if *callee == id && types.iter().enumerate().all(is_own));
    if !function.body.any(&repeats) || function.body.any(&|block| block.tail.kind == TailKind::Exclave) {
        return false;
    }
    let (label, mut body) = (function.new_label(), std::mem::take(&mut function.body));
    body.rewrite(&mut |block| {
        if repeats(block) {
            block.tail.kind = TailKind::Jump(label);
        }
    });
    let parameters: Vec<_> = body.parameters.iter().map(|&var| function.variable_like(var)).collect();
    function.body = Block {
        tail: Tail::new(TailKind::Loop(label), atoms(&parameters), vec![body]),
        parameters,
        steps: Vec::new(),
    };
    true
}

/// Which calls to the prelude become ordinary calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calls {
    WithScalarResults,
    All,
}

/// A function of the prelude is like a primitive: unless it ends by calling a closure, no loop of tail calls can go
/// through it. So its caller can keep its region, and pass it objects from there.
pub fn return_from_prelude(program: &mut Program, which: Calls) {
    let mut leads_on: Vec<bool> =
        program.functions.all().iter().map(|function| !function.is_library).collect();
    let goes_far = |block: &Block, leads_on: &[bool]| match &block.tail.kind {
        TailKind::Call(Callee::Known(callee, _)) => Some(leads_on[callee.index()]),
        TailKind::Call(Callee::Closure) => Some(true),
        _ => None,
    };
    let ends_far = |id: FunctionId, leads_on: &[bool]| {
        program.functions[id].body.any(&|it| goes_far(it, leads_on) == Some(true))
    };
    loop {
        let found: Vec<_> =
            program.functions.ids().filter(|&id| !leads_on[id.index()] && ends_far(id, &leads_on)).collect();
        if found.is_empty() {
            break;
        }
        found.into_iter().for_each(|id| leads_on[id.index()] = true);
    }
    for function in program.functions.all_mut() {
        let ty = function.result();
        if function.is_library
            || matches!(function.kind, Kind::Closure { .. })
            || which != Calls::All && !is_scalar(ty)
        {
            continue;
        }
        let mut body = std::mem::take(&mut function.body);
        let parameters = body.parameters.clone();
        body.rewrite(&mut |block| {
            let may_be_own = |var: Var| !is_scalar(function.variables[var].ty) && !parameters.contains(&var);
            if goes_far(block, &leads_on) == Some(false)
                && vars(&block.tail.operands).any(may_be_own)
                && let Tail { kind: TailKind::Call(callee), operands, span, .. } =
                    std::mem::take(&mut block.tail)
            {
                let result = function.new_variable(ty, span);
                block.steps.push(Step::Let(result, Op { kind: OpKind::Call(callee), operands }));
                block.tail = Tail { span, ..Tail::returning(Atom::Var(result)) };
            }
        });
        function.body = body;
    }
}
