//! What happens on the ways to each label, and where each variable is wanted. Both guide the use of registers.

use hashbrown::HashMap;

use super::Module;
use super::registers::{Register, argument_registers};
use crate::ir::{Atom, Block, Callee, Function, FunctionId, Label, OpKind, Step, TailKind, Var};

/// How much more a use counts in a loop that is within another.
const INNER_WEIGHT: u32 = 8;

/// What happens from the start of a join's body, or the head of a loop, to the jumps to its label.
#[derive(Clone, Default)]
pub struct Ways {
    pub always_call: bool,
    pub may_call: bool,
    /// Whether one can leave an object on the stack.
    pub may_allocate: bool,
    /// For a loop, whether anything in it can, on the way round or on the way out.
    pub allocates_within: bool,
    /// For a loop, how much each variable is used in it.
    pub weights: HashMap<Var, u32>,
}

#[derive(Clone, Copy)]
pub enum Hint {
    Register(Register),
    /// Wherever this parameter of a label is.
    Parameter(Label, usize),
}

pub struct Paths {
    pub labels: Vec<Ways>,
    pub hints: Vec<Option<Hint>>,
}

/// Counts along the ways from the start of the function.
#[derive(Clone, Copy, Default)]
struct Counts {
    fewest_calls: u32,
    most_calls: u32,
    most_objects: u32,
}

struct Survey<'s> {
    module: &'s Module<'s>,
    id: FunctionId,
    function: &'s Function,
    paths: Paths,
    /// For each label, the counts over the jumps to it so far.
    arrivals: Vec<Option<Counts>>,
    loops: Vec<Label>,
}

pub fn paths(module: &Module, id: FunctionId) -> Paths {
    let function = &module.program.functions[id];
    let paths = Paths {
        labels: vec![Ways::default(); function.labels],
        hints: vec![None; function.variables.all().len()],
    };
    let mut survey =
        Survey { module, id, function, paths, arrivals: vec![None; function.labels], loops: Vec::new() };
    survey.block(&function.body, Counts::default());
    // A recursion that also loops seldom goes round many times, so nothing is worth doing before the loop.
    if let TailKind::Loop(label) = function.body.tail.kind
        && function.calls(id)
    {
        let ways = &mut survey.paths.labels[label.0];
        (ways.always_call, ways.may_call, ways.may_allocate) = (false, false, false);
    }
    survey.paths
}

impl Survey<'_> {
    fn hint(&mut self, operands: &[Atom], hints: impl IntoIterator<Item = Hint>) {
        for (var, hint) in
            operands.iter().zip(hints).filter_map(|(operand, hint)| Some((operand.var()?, hint)))
        {
            self.paths.hints[var.index()].get_or_insert(hint);
        }
    }

    fn allocate(&mut self, counts: &mut Counts) {
        counts.most_objects += 1;
        self.loops.iter().for_each(|label| self.paths.labels[label.0].allocates_within = true);
    }

    fn call(&mut self, callee: &Callee, operands: &[Atom], is_tail: bool, counts: &mut Counts) {
        self.hint(
            operands,
            argument_registers(self.module.program, callee, operands.len()).into_iter().map(Hint::Register),
        );
        (counts.fewest_calls, counts.most_calls) = (counts.fewest_calls + 1, counts.most_calls + 1);
        if !is_tail && self.module.convention_of_call(self.function, callee, operands).returns_local {
            self.allocate(counts);
        }
    }

    fn settle(&mut self, label: Label, start: Counts) -> Counts {
        let (end, ways) = (self.arrivals[label.0].unwrap_or(start), &mut self.paths.labels[label.0]);
        (ways.always_call, ways.may_call) =
            (end.fewest_calls > start.fewest_calls, end.most_calls > start.most_calls);
        ways.may_allocate = end.most_objects > start.most_objects;
        end
    }

    fn block(&mut self, block: &Block, mut counts: Counts) {
        // Loops further out have little say in the registers of this one.
        for (label, weight) in self.loops.iter().rev().zip([1, INNER_WEIGHT, INNER_WEIGHT * INNER_WEIGHT]) {
            let weights = &mut self.paths.labels[label.0].weights;
            block.operands().filter_map(Atom::var).for_each(|var| *weights.entry(var).or_default() += weight);
        }
        for step in &block.steps {
            match step {
                Step::Let(_, op) if let OpKind::Call(callee) = &op.kind => {
                    self.call(callee, &op.operands, false, &mut counts)
                }
                Step::Let(var, op)
                    if op.kind.allocates()
                        && self.module.placement.of(self.id).region(Atom::Var(*var)).is_local() =>
                {
                    self.allocate(&mut counts);
                }
                Step::Let(..) => {}
                Step::Join { label, body, .. } => {
                    self.block(body, counts);
                    counts = self.settle(*label, counts);
                }
            }
        }
        let tail = &block.tail;
        match &tail.kind {
            TailKind::Return | TailKind::Raise => {
                self.hint(&tail.operands, [Hint::Register(Register::RESULT)])
            }
            TailKind::Call(callee) => self.call(callee, &tail.operands, true, &mut counts),
            TailKind::Try(callee) => self.call(callee, &tail.operands, false, &mut counts),
            &TailKind::Jump(label) => {
                self.hint(&tail.operands, (0..).map(|index| Hint::Parameter(label, index)));
                let so_far = self.arrivals[label.0].get_or_insert(counts);
                so_far.fewest_calls = so_far.fewest_calls.min(counts.fewest_calls);
                so_far.most_calls = so_far.most_calls.max(counts.most_calls);
                so_far.most_objects = so_far.most_objects.max(counts.most_objects);
            }
            &TailKind::Loop(label) => {
                self.loops.push(label);
                self.block(&tail.arms[0], counts);
                self.loops.pop();
                self.settle(label, counts);
                return;
            }
            _ => {}
        }
        tail.arms.iter().for_each(|arm| self.block(arm, counts));
    }
}
