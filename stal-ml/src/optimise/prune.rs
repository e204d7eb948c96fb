//! Removes the operations, and the parameters of joins and loops, whose values are not needed.

use crate::ir::{Block, Function, Step, TailKind, Var, vars};

/// The parameters of each label.
fn parameters_of_labels(function: &Function) -> Vec<Vec<Var>> {
    let mut all = vec![Vec::new(); function.labels];
    function.body.visit(&mut |block| {
        for step in &block.steps {
            if let Step::Join { label, parameters, .. } = step {
                all[label.0].clone_from(parameters);
            }
        }
        if let TailKind::Loop(label) = block.tail.kind {
            all[label.0].clone_from(&block.tail.arms[0].parameters);
        }
    });
    all
}

/// Gives whether anything went.
pub fn prune(function: &mut Function) -> bool {
    let parameters = parameters_of_labels(function);
    let count = function.variables.all().len();
    let (mut inputs, mut waiting): (Vec<Vec<Var>>, Vec<Var>) = (vec![Vec::new(); count], Vec::new());
    function.body.visit(&mut |block| {
        for (var, op) in block.operations() {
            if op.is_pure() { &mut inputs[var.index()] } else { &mut waiting }.extend(vars(&op.operands));
        }
        if let TailKind::Jump(label) | TailKind::Loop(label) = block.tail.kind {
            let pairs = parameters[label.0].iter().zip(&block.tail.operands);
            pairs.for_each(|(parameter, operand)| inputs[parameter.index()].extend(operand.var()));
        } else {
            waiting.extend(vars(&block.tail.operands));
        }
    });
    let mut needed = vec![false; count];
    while let Some(var) = waiting.pop() {
        needed[var.index()] = true;
        waiting.append(&mut inputs[var.index()]);
    }

    let (is_needed, mut has_changed) = (|var: &Var| needed[var.index()], false);
    function.body.rewrite(&mut |Block { steps, tail, .. }| {
        let before = steps.len() + tail.operands.len();
        steps.retain_mut(|step| match step {
            Step::Let(var, op) => is_needed(var) || !op.is_pure(),
            Step::Join { parameters, .. } => {
                parameters.retain(is_needed);
                true
            }
        });
        if let TailKind::Jump(label) | TailKind::Loop(label) = tail.kind {
            let mut receivers = parameters[label.0].iter();
            tail.operands.retain(|_| receivers.next().is_some_and(is_needed));
            tail.arms.iter_mut().for_each(|body| body.parameters.retain(is_needed));
        }
        has_changed |= steps.len() + tail.operands.len() < before;
    });
    has_changed
}
