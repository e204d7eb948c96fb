//! A program decoded for the machine: no types and no names.

use stal_syntax::ast::{Comparing, Decl, FloatOp, Instr, IntOp, Relation, UnaryOp};
use stal_syntax::builtins::Builtin;
use stal_syntax::register::Register;
use stal_syntax::table::Id;
use stal_syntax::{Module, Span};

use crate::quick::Quick;
use crate::value::{CaseId, Object, Pc, Value};

/// The number of a register, or after those, of a constant of the program.
pub type Cell = u32;

/// The registers with names and those for floats come first, so that the usual ones all have a number in one byte.
const NUMBERED: usize = 256;

pub fn cell(register: Register) -> Cell {
    ((register.index() + Register::COUNT - NUMBERED) % Register::COUNT) as Cell
}

/// `None` for a constant.
pub fn register_in(cell: Cell) -> Option<Register> {
    let cell = cell as usize;
    (cell < Register::COUNT).then(|| Register::from_index((cell + NUMBERED) % Register::COUNT))
}

pub enum Op {
    Int {
        op: IntOp,
        rd: Cell,
        left: Cell,
        right: Cell,
    },
    Divide {
        remainder: bool,
        rd: Cell,
        left: Cell,
        right: Cell,
        failure: Option<Cell>,
    },
    Float {
        op: FloatOp,
        rd: Cell,
        left: Cell,
        right: Cell,
    },
    Unary {
        op: UnaryOp,
        rd: Cell,
        rs: Cell,
    },
    Branch {
        comparing: Comparing,
        relation: Relation,
        left: Cell,
        right: Cell,
        target: Cell,
    },
    Mov {
        rd: Cell,
        value: Cell,
    },
    SaveSp {
        rd: Cell,
    },
    RestoreSp {
        rs: Cell,
    },
    Load {
        rd: Cell,
        rs: Cell,
        field: u32,
    },
    Store {
        rd: Cell,
        field: u32,
        value: Cell,
    },
    Salloc(u32),
    Sfree(u32),
    /// No base means `sp`.
    SlotLoad {
        rd: Cell,
        base: Option<Cell>,
        slot: u32,
    },
    SlotStore {
        base: Option<Cell>,
        slot: u32,
        value: Cell,
    },
    Push(Cell),
    Pop(Cell),
    New {
        rd: Cell,
        on_stack: bool,
        recipe: Box<Recipe>,
    },
    ArrayLoad {
        rd: Cell,
        rs: Cell,
        index: Cell,
        failure: Option<Cell>,
    },
    ArrayStore {
        rs: Cell,
        index: Cell,
        value: Cell,
        failure: Option<Cell>,
    },
    ArrayLength {
        rd: Cell,
        rs: Cell,
    },
    BranchIfHeap {
        rd: Cell,
        rs: Cell,
        target: Cell,
    },
    Builtin {
        builtin: Builtin,
        rd: Option<Cell>,
        arguments: [Cell; 2],
    },
    Extern(Box<str>),
    Jump(Cell),
    Call(Cell),
    Ret,
    Switch {
        rd: Cell,
        rs: Cell,
        arms: Box<Arms>,
    },
    /// The last target is the default.
    JumpTable {
        rs: Cell,
        targets: Box<[Cell]>,
    },
    Halt {
        prints: bool,
    },
    Trap(Box<[u8]>),
    /// An instruction that makes no sense, and why. Only an unchecked program has one.
    Invalid(Box<str>),
}

pub struct Arms {
    /// In the order of the cases.
    pub named: Vec<(CaseId, Cell)>,
    pub default: Option<Cell>,
}

/// How to make an object.
pub struct Recipe {
    pub sort: Sort,
    pub contents: Contents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Tuple,
    Case { case: CaseId, is_tagged: bool },
    Array,
    Bytes,
}

pub enum Contents {
    Each(Vec<Cell>),
    Repeat { length: Cell, value: Cell },
    String(Box<[u8]>),
}

/// An instruction of a program, as its source has it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The index of its module among those that were loaded.
    pub file: usize,
    /// Its text.
    pub span: Span,
    #[doc(hidden)]
    pub block: Id<Decl>,
    #[doc(hidden)]
    pub instr: Id<Instr>,
}

/// Modules, linked and ready to run.
pub struct Program<'m> {
    pub(crate) modules: Vec<&'m Module>,
    pub(crate) ops: Vec<Op>,
    /// The same again, for speed.
    pub(crate) quick: Vec<Quick>,
    /// One for each instruction.
    pub(crate) places: Vec<Place>,
    /// The first instruction and the name of each label of code, in order.
    pub(crate) labels: Vec<(Pc, &'m str)>,
    /// The registers are `ns` here.
    pub(crate) cells: Vec<Value>,
    /// The static data. These are the first objects of a machine.
    pub(crate) data: Vec<Object>,
    pub(crate) data_names: Vec<&'m str>,
    pub(crate) case_names: Vec<&'m str>,
    pub(crate) start: Pc,
}

#[doc(hidden)]
impl<'m> Program<'m> {
    pub fn modules(&self) -> &[&'m Module] {
        &self.modules
    }

    /// Indexed by [`Machine::pc`](crate::Machine::pc).
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub fn labels(&self) -> &[(u32, &'m str)] {
        &self.labels
    }

    /// The value of the static data with this name.
    pub fn data_named(&self, name: &str) -> Option<Value> {
        let index = self.data_names.iter().position(|&known| known == name)?;
        Some(crate::objects::pointer_to(index as u32, &self.data[index].body))
    }
}
