//! Locality: how long each value must last, and so where its object can be.
//!
//! One analysis serves twice. On the program as it is written, it checks the promises of annotations by the rules
//! of the language. On the optimised program it places objects, and may then do more than was promised.

mod constraints;
mod escapes;
mod graph;
mod recursion;
mod rewrite;

use stal_syntax::Diagnostic;

use self::constraints::{Constraints, Purpose};
use crate::ir::types::ArrowId;
use crate::ir::{Atom, FunctionId, Program};

/// Where a value may be, as a function sees it. A later region is within an earlier one, and ends sooner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Region(u32);

impl Region {
    /// On the heap, or static.
    pub const GLOBAL: Self = Self(0);
    pub const CALLER: Self = Self(1);
    pub const FUNCTION: Self = Self(2);

    /// The region of a round of a loop that is in this one.
    pub fn of_loop(self) -> Self {
        Self(self.max(Self::FUNCTION).0 + 1)
    }

    pub fn is_local(self) -> bool {
        self != Self::GLOBAL
    }
}

#[derive(Clone, Default)]
pub struct FunctionPlacement {
    regions: Vec<Region>,
    pub returns_local: bool,
    /// Whether it may return an object of its own without an `exclave`, by not popping it.
    pub may_keep: bool,
}

impl FunctionPlacement {
    /// The innermost region that the value may point into. An object is made on the stack if its own is local.
    pub fn region(&self, atom: Atom) -> Region {
        atom.var().and_then(|var| self.regions.get(var.index())).copied().unwrap_or_default()
    }
}

/// The mode of every value, parameter and result.
pub struct Placement {
    functions: Vec<FunctionPlacement>,
    /// Whether the parameter and the result of each arrow are local.
    arrows: Vec<[bool; 2]>,
}

impl Placement {
    pub fn all_global(program: &Program) -> Self {
        let functions = vec![FunctionPlacement::default(); program.functions.all().len()];
        Self { functions, arrows: vec![[false; 2]; program.arrows.len()] }
    }

    pub fn of(&self, function: FunctionId) -> &FunctionPlacement {
        &self.functions[function.index()]
    }

    pub fn takes_local(&self, arrow: ArrowId) -> bool {
        self.arrows[arrow.index()][0]
    }

    /// Whether a closure whose type has these arrows returns a local.
    pub fn gives_local(&self, arrows: &[ArrowId]) -> bool {
        self.arrows[arrows[arrows.len() - 1].index()][1]
    }
}

/// The promises that the program breaks.
pub fn check(program: &Program) -> Vec<Diagnostic> {
    let all: Vec<_> = program.functions.ids().collect();
    escapes::report(program, &Constraints::solve(program, &all, Purpose::Check))
}

/// Puts on the stack whatever can go there.
pub fn place(program: &mut Program) -> Placement {
    let reachable = program.reachable();
    let mut placement = Constraints::solve(program, &reachable, Purpose::Place).placement();
    reachable.into_iter().for_each(|function| rewrite::adapt(program, function, &mut placement));
    placement
}

/// Puts on the stack whatever is promised to be local, even if it escapes.
pub fn place_as_promised(program: &Program) -> Placement {
    Constraints::solve(program, &program.reachable(), Purpose::Trust).placement()
}
