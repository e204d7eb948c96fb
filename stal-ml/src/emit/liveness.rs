//! Which variables are still needed at each place in a function.

use std::collections::BTreeSet;

use crate::ir::{Block, Function, Step, TailKind, Var, vars};

/// A block, with what is needed in it.
pub struct Live<'f> {
    pub block: &'f Block,
    /// The variables that are needed at its start, its parameters among them, in order.
    pub entry: Vec<Var>,
    /// One for each of the block's steps.
    pub steps: Vec<LiveStep<'f>>,
    pub arms: Vec<Live<'f>>,
}

pub enum LiveStep<'f> {
    /// The operands that are not needed after it, and its own variable if that is never needed.
    Let {
        dying: Vec<Var>,
    },
    Join(Live<'f>),
}

pub struct Liveness<'f> {
    pub body: Live<'f>,
    /// The variables that are needed at each label, its parameters among them, in order.
    pub labels: Vec<Vec<Var>>,
}

struct Analysis<'f> {
    labels: Vec<Vec<Var>>,
    parameters: Vec<&'f [Var]>,
    /// Whether the head of a loop needs more than the jumps to it were told.
    is_stale: bool,
}

pub fn liveness(function: &Function) -> Liveness<'_> {
    let mut analysis = Analysis {
        labels: vec![Vec::new(); function.labels],
        parameters: vec![&[]; function.labels],
        is_stale: false,
    };
    loop {
        let (body, _) = analysis.block(&function.body);
        if !std::mem::take(&mut analysis.is_stale) {
            return Liveness { body, labels: analysis.labels };
        }
    }
}

impl<'f> Analysis<'f> {
    /// Also gives what is needed from outside the block.
    fn block(&mut self, block: &'f Block) -> (Live<'f>, BTreeSet<Var>) {
        let (tail, mut needed, mut arms) = (&block.tail, BTreeSet::new(), Vec::new());

        match tail.kind {
            TailKind::Jump(label) => needed
                .extend(self.labels[label.0].iter().filter(|var| !self.parameters[label.0].contains(var))),
            TailKind::Loop(label) => self.parameters[label.0] = &tail.arms[0].parameters,
            _ => {}
        }
        for arm in &tail.arms {
            let (live, mut outside) = self.block(arm);
            needed.append(&mut outside);
            arms.push(live);
        }
        if let TailKind::Loop(label) = tail.kind {
            self.is_stale |= self.labels[label.0] != arms[0].entry;
            self.labels[label.0].clone_from(&arms[0].entry);
        }
        needed.extend(vars(&tail.operands));
        let step = |step: &'f Step| match step {
            Step::Let(var, op) => {
                let unused = (!needed.remove(var)).then_some(*var);
                LiveStep::Let {
                    dying: vars(&op.operands)
                        .filter(|&operand| needed.insert(operand))
                        .chain(unused)
                        .collect(),
                }
            }
            Step::Join { label, parameters, body } => {
                (self.labels[label.0], self.parameters[label.0]) =
                    (needed.iter().copied().collect(), parameters);
                let live;
                (live, needed) = self.block(body);
                LiveStep::Join(live)
            }
        };
        let mut steps: Vec<_> = block.steps.iter().rev().map(step).collect();
        steps.reverse();
        let entry = needed.iter().copied().collect();
        block.parameters.iter().for_each(|parameter| _ = needed.remove(parameter));
        (Live { block, entry, steps, arms }, needed)
    }
}
