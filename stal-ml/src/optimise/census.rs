//! Counts how a function uses its variables and labels.

use hashbrown::HashMap;

use crate::ir::{Atom, Block, Function, Label, StaticId, Step, TailKind, Var};

#[derive(Clone, Default)]
pub struct Jumps {
    pub count: usize,
    /// Whether one of them leaves a loop.
    pub leave_loop: bool,
    pub pass_constant: bool,
    /// For a loop, whether each parameter is ever given another value.
    pub varying: Vec<bool>,
    parameters: Vec<Var>,
    loops_around: usize,
}

pub struct Census {
    uses: Vec<usize>,
    statics: HashMap<StaticId, usize>,
    labels: Vec<Jumps>,
}

/// Whether what follows a join is so little that each jump can do it instead.
pub fn is_trivial(steps: &[Step], tail: &TailKind) -> bool {
    steps.is_empty() && matches!(tail, TailKind::Return | TailKind::Jump(_) | TailKind::Raise)
}

impl Census {
    pub fn of(function: &Function) -> Self {
        let uses = vec![0; function.variables.all().len()];
        let mut census =
            Self { uses, statics: HashMap::new(), labels: vec![Jumps::default(); function.labels] };
        census.count(&function.body, 0);
        census
    }

    pub fn uses(&self, atom: Atom) -> usize {
        match atom {
            Atom::Var(var) => self.uses[var.index()],
            Atom::Static(id) => self.statics.get(&id).copied().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn jumps(&self, label: Label) -> &Jumps {
        &self.labels[label.0]
    }

    fn count(&mut self, block: &Block, loops: usize) {
        for atom in block.operands() {
            match atom {
                Atom::Var(var) => self.uses[var.index()] += 1,
                Atom::Static(id) => *self.statics.entry(id).or_default() += 1,
                _ => {}
            }
        }
        for step in &block.steps {
            if let Step::Join { label, body, .. } = step {
                self.labels[label.0].loops_around = loops;
                self.count(body, loops);
            }
        }
        let tail = &block.tail;
        match tail.kind {
            TailKind::Jump(label) => {
                // After a join, this jump is copied to each place that jumps there.
                let (count, leave_loop) = match block.steps.last() {
                    Some(Step::Join { label: before, .. }) => {
                        (self.jumps(*before).count, self.jumps(*before).leave_loop)
                    }
                    _ => (1, false),
                };
                let jumps = &mut self.labels[label.0];
                jumps.count = jumps.count.saturating_add(count);
                jumps.leave_loop |= leave_loop || loops > jumps.loops_around;
                jumps.pass_constant |= tail.operands.iter().any(|operand| operand.var().is_none());
                for ((varies, &parameter), operand) in
                    jumps.varying.iter_mut().zip(&jumps.parameters).zip(&tail.operands)
                {
                    *varies |= *operand != Atom::Var(parameter);
                }
            }
            TailKind::Loop(label) => {
                let (jumps, body) = (&mut self.labels[label.0], &tail.arms[0]);
                (jumps.parameters, jumps.varying) =
                    (body.parameters.clone(), vec![false; body.parameters.len()]);
                self.count(body, loops + 1);
            }
            _ => tail.arms.iter().for_each(|arm| self.count(arm, loops)),
        }
    }
}
