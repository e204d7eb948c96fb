//! Walking a block. Each label without a type has one way in, so the paths through a block form a tree.
//! They are walked depth first, which lets the scope and the trail be plain stacks.

use smallvec::SmallVec;
use stal_syntax::Diagnostic;
use stal_syntax::ast::{self, Body, Instr, LocalLabel, Namespace, TypeKind};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use crate::checker::Checker;
use crate::explain::written;
use crate::frames::Frames;
use crate::premise::Premise;
use crate::scope::Origin;
use crate::types::{CodeType, Node, Seq, Ty};
use crate::{Checked, Stop, within_limits};

/// An instruction on the path to the current one.
#[derive(Clone, Copy)]
pub struct Step {
    pub instr: Id<Instr>,
    pub stack_before: Option<Ty>,
}

/// A label that has been jumped to, with what to go back to in order to check it.
struct Branch {
    first: Id<Instr>,
    saved: usize,
    scope: usize,
    trail: usize,
}

#[derive(Default)]
pub struct Walk {
    /// The path from the block's start, the current instruction included. Errors look back along it.
    pub trail: Vec<Step>,
    /// An instruction at which to stop, leaving the state as it is there. It is taken when it is reached.
    pub stop_at: Option<Id<Instr>>,
    /// Where to note the frame at each instruction, if that is wanted.
    pub frames: Option<Frames>,
    branches: Vec<Branch>,
    /// The states of the branches, one after another.
    saved: Vec<(Register, Ty)>,
    first_label: usize,
    /// For each label, the first instruction that goes to it.
    ways_in: Vec<Option<Id<Instr>>>,
    /// The fault that is first in the text. Later ones may only follow from it.
    fault: Option<Diagnostic>,
    faults: usize,
    /// Whether a path ended at something whose fault is reported elsewhere.
    cut_short: bool,
}

/// After this many faults in one block, no earlier one is sought.
const ENOUGH_FAULTS: usize = 100;

impl Walk {
    fn record(&mut self, stop: Stop) {
        let Stop::Fault(fault) = stop else {
            self.cut_short = true;
            return;
        };
        self.faults += 1;
        if self.is_before_fault(fault.span.start) {
            self.fault = Some(*fault);
        }
    }

    fn is_before_fault(&self, offset: u32) -> bool {
        self.fault.as_ref().is_none_or(|fault| offset < fault.span.start)
    }
}

impl Checker<'_> {
    /// Checks a body against its precondition `ty`, which is written as `header`.
    pub fn block(&mut self, header: &ast::Type, ty: Ty, body: Body) -> Checked<()> {
        let (TypeKind::Code { binders, .. }, Node::Code(code)) = (header.kind, self.types.node(ty)) else {
            unreachable!("the parser gives each block a code type")
        };
        let (part, mut variables) = (self.part, SmallVec::<[Ty; 8]>::new());
        for binder in &part[binders] {
            variables.push(self.bind(Some(&part[binder.name]), binder.kind, Origin::Binder)?);
        }
        let variables = self.types.seqs.intern(variables.iter().copied());
        self.assume(code, variables);

        let walk = &mut self.walk;
        (walk.first_label, walk.faults, walk.cut_short) = (body.labels.first().index(), 0, false);
        walk.branches.clear();
        walk.saved.clear();
        walk.ways_in.clear();
        walk.ways_in.resize(body.labels.len(), None);
        let (mut next, stops) = (Some(body.instrs.first()), walk.stop_at.is_some());
        while let Some(first) = next {
            if let Err(stop) = self.path(first) {
                self.walk.record(stop);
            }
            if stops && self.walk.stop_at.is_none()
                || self.walk.faults >= ENOUGH_FAULTS
                || self.types.is_exhausted()
            {
                self.walk.cut_short = true;
                break;
            }
            next = self.next_branch();
        }
        self.check_labels(body);
        match self.walk.fault.take() {
            Some(fault) => Err(fault.into()),
            None if self.walk.cut_short => Err(Stop::Reported),
            None => Ok(()),
        }
    }

    /// Makes the state the precondition of `code`, with these types for its binders.
    pub fn assume(&mut self, code: CodeType, arguments: Seq<Ty>) {
        self.state.clear();
        for index in 0..self.types.seqs.len(code.types) {
            let ty = self.types.substitute(self.types.seqs.at(code.types, index), arguments);
            self.state.set(self.types.registers.at(code.registers, index), ty);
        }
    }

    /// Checks from `first` to the next instruction that ends the block.
    fn path(&mut self, first: Id<Instr>) -> Checked<()> {
        self.instr = first;
        loop {
            let instr = &self.part[self.instr];
            self.span = instr.span;
            if self.walk.stop_at.take_if(|stop| *stop == self.instr).is_some() {
                return Ok(());
            }
            if let Some(frames) = &mut self.walk.frames {
                frames.note(self.instr, self.walk.trail.is_empty(), &self.state, &mut self.types);
            }
            self.walk.trail.push(Step { instr: self.instr, stack_before: self.state.get(Register::SP) });
            let result = self.instruction(&instr.op);
            match within_limits(&mut self.types, instr.span, result) {
                Err(Stop::Fault(fault)) => {
                    return Err(fault.on_line_of(instr.span, self.module.source().text()).into());
                }
                Ok(()) if !instr.op.ends_block() => self.instr = self.instr.next(),
                end => return end,
            }
        }
    }

    fn next_branch(&mut self) -> Option<Id<Instr>> {
        loop {
            let branch = self.walk.branches.pop()?;
            self.state.clear();
            for (register, ty) in self.walk.saved.drain(branch.saved..) {
                self.state.set(register, ty);
            }
            self.scope.truncate(branch.scope);
            self.walk.trail.truncate(branch.trail);
            if self.walk.is_before_fault(self.part[branch.first].span.start) {
                return Some(branch.first);
            }
        }
    }

    /// The current instruction goes to a label without a type, which takes the current state.
    /// One `jtable` may name the label `again`.
    pub fn branch_to(&mut self, id: Id<LocalLabel>, again: bool) -> Checked<()> {
        let label = self.part[id];
        let name = &self.part[label.name];
        if label.first.index() <= self.instr.index() {
            return Err(written::backward_jump(self.module, name, self.span).into());
        }
        let way_in = &mut self.walk.ways_in[id.index() - self.walk.first_label];
        match *way_in {
            None => {
                *way_in = Some(self.instr);
                let Walk { branches, saved, trail, .. } = &mut self.walk;
                branches.push(Branch {
                    first: label.first,
                    saved: saved.len(),
                    scope: self.scope.len(),
                    trail: trail.len(),
                });
                saved.extend(self.state.iter());
            }
            Some(other) if Premise::LabelHasOneWayIn.holds(other == self.instr && again) => {}
            Some(other) => {
                // The walk may meet the two in either order, and the fault is with the later.
                let (first, second) = if other.index() < self.instr.index() {
                    (other, self.instr)
                } else {
                    (self.instr, other)
                };
                *way_in = Some(first);
                let fault =
                    written::second_way_in(self.module, name, self.part[first].span, self.part[second].span);
                self.walk.record(fault.into());
            }
        }
        Ok(())
    }

    /// Lets the path go on after a branch whose target has a fault of its own.
    pub fn despite_reported(&mut self, result: Checked<()>) -> Checked<()> {
        if let Err(Stop::Reported) = result {
            self.walk.cut_short = true;
            return Ok(());
        }
        result
    }

    fn check_labels(&mut self, body: Body) {
        for (index, label) in self.part[body.labels].iter().enumerate() {
            let name = &self.part[label.name];
            if let Some(typed) = self.module.lookup(Namespace::Label, name.symbol) {
                return self.walk.record(written::label_clash(self.module, name, &self.module[typed]).into());
            }
            if self.walk.ways_in[index].is_none() && !self.walk.cut_short {
                return self.walk.record(written::unreached_label(self.module, name).into());
            }
        }
    }
}
