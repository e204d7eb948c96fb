//! The intermediate form: polymorphic first-order functions, in which each variable is set once.
//!
//! Control is structured. A [`Step::Join`] runs a block, which can jump to the steps after it, and a
//! [`TailKind::Loop`] runs one that can jump back to its own start. Jumps pass values, as calls do.

pub mod types;
mod walk;

use std::rc::Rc;

use hashbrown::HashMap;
use stal_syntax::Span;
use stal_syntax::builtins::Builtin;
use stal_syntax::table::{Id, Table};

use self::types::{FLOAT, INT, Ty, Types};
use crate::primitives::{Arithmetic, Relation};
use crate::syntax::ast::Modes;

pub type FunctionId = Id<Function>;
pub type Var = Id<Variable>;
pub type StaticId = Id<Static>;
pub type GlobalId = Id<Global>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

#[derive(Default)]
pub struct Program {
    pub types: Types,
    pub functions: Table<Function>,
    pub statics: Table<Static>,
    constants: HashMap<Static, StaticId>,
    pub globals: Table<Global>,
    /// What annotations say of the parameter and the result of each arrow.
    pub arrows: Vec<[Modes; 2]>,
    /// The top-level definitions, in order. The initialisers among them are what the program runs.
    pub definitions: Vec<FunctionId>,
    /// Takes an exception that nothing catches.
    pub last_handler: Option<FunctionId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Static {
    pub ty: Ty,
    pub contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Contents {
    String(Vec<u8>),
    /// The number of the case, and the fields or elements.
    Fields(usize, Vec<Atom>),
    /// A mutable record that a top-level definition makes, and its name.
    Cell(Rc<str>, Vec<Atom>),
    Closure(FunctionId, Vec<Ty>),
}

#[derive(Debug)]
pub struct Global {
    pub name: Rc<str>,
    pub ty: Ty,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    TopLevel,
    /// Lifted out of another function. Its first parameters are the variables that it used there.
    Lifted,
    /// Lifted too, but for the modes it is still a part of the function that calls it.
    Outlined,
    Initialiser,
    /// The code of closures of this type. Its first parameters are what they hold.
    Closure {
        ty: Ty,
        captures: usize,
    },
}

#[derive(Debug, Default)]
pub struct Function {
    pub name: Rc<str>,
    pub kind: Kind,
    pub is_library: bool,
    /// Functions with the same origin do the same, and may differ only in modes and in how they call closures.
    pub origin: usize,
    pub type_parameters: usize,
    pub result: Option<Ty>,
    pub result_promise: Modes,
    pub variables: Table<Variable>,
    pub labels: usize,
    /// Its parameters are those of the function.
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for a value that the source gives no name.
    pub name: Rc<str>,
    pub ty: Ty,
    pub span: Span,
    pub promise: Modes,
    /// Whether a promise that it is local is about the caller's region, as a parameter's is.
    pub is_borrowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Int(i64),
    /// Its bits. It is finite.
    Float(u64),
    Static(StaticId),
    /// A case with no fields.
    Bare(Ty, usize),
}

pub const UNIT: Atom = Atom::Int(0);

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Vec<Var>,
    pub steps: Vec<Step>,
    pub tail: Tail,
}

#[derive(Clone, Debug)]
pub enum Step {
    Let(Var, Op),
    Join { label: Label, parameters: Vec<Var>, body: Block },
}

#[derive(Clone, Debug)]
pub struct Op {
    pub kind: OpKind,
    pub operands: Vec<Atom>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    Known(FunctionId, Vec<Ty>),
    /// The first operand.
    Closure,
}

/// An operation that can fail has the exception to raise as its last operand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OpKind {
    Copy,
    Arithmetic(Arithmetic),
    Builtin(Builtin),
    /// A tuple, a record, an array, or this case of a variant.
    Make(usize),
    /// An array or `bytes`, from a length that is not negative and an element.
    Repeat,
    Closure(FunctionId, Vec<Ty>),
    Field(usize),
    SetField(usize),
    Length,
    Get,
    Set,
    GetGlobal(GlobalId),
    SetGlobal(GlobalId),
    Call(Callee),
}

#[derive(Clone, Debug, Default)]
pub struct Tail {
    pub kind: TailKind,
    pub operands: Vec<Atom>,
    pub arms: Vec<Block>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Int(Relation),
    Float(Relation),
    Same,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum TailKind {
    #[default]
    Return,
    Call(Callee),
    Jump(Label),
    Raise,
    If(Test),
    /// An arm for each of these cases, whose parameter is the case's fields if it has any. A further arm takes the rest.
    Switch(Vec<usize>),
    /// The arm for each integer from 0 up. The last arm takes the rest.
    Table(Vec<usize>),
    /// The operands are the first values of the parameters of the one arm.
    Loop(Label),
    /// A call, with an arm for its result and one for an exception.
    Try(Callee),
    /// Ends the function's region, and runs the one arm in the caller's.
    Exclave,
}

impl Program {
    /// Static data that never changes, and so can be shared.
    pub fn constant(&mut self, ty: Ty, contents: Contents) -> Atom {
        let known = self.constants.entry(Static { ty, contents });
        Atom::Static(*known.or_insert_with_key(|data| self.statics.push(data.clone())))
    }

    pub fn type_of(&self, function: &Function, atom: Atom) -> Ty {
        match atom {
            Atom::Var(var) => function.variables[var].ty,
            Atom::Int(_) => INT,
            Atom::Float(_) => FLOAT,
            Atom::Static(id) => self.statics[id].ty,
            Atom::Bare(ty, _) => ty,
        }
    }
}

impl Function {
    pub fn result(&self) -> Ty {
        self.result.unwrap_or(INT)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn new_variable(&mut self, ty: Ty, span: Span) -> Var {
        self.variables.push(Variable {
            name: Rc::default(),
            ty,
            span,
            promise: Modes::default(),
            is_borrowed: false,
        })
    }

    /// A variable with the same name and type as another.
    pub fn variable_like(&mut self, other: Var) -> Var {
        self.variables.push(self.variables[other].clone())
    }

    /// How many of its parameters come from its closure.
    pub fn captures(&self) -> usize {
        if let Kind::Closure { captures, .. } = self.kind { captures } else { 0 }
    }
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}

pub fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().copied().map(Atom::Var).collect()
}

pub fn vars(atoms: &[Atom]) -> impl Iterator<Item = Var> {
    atoms.iter().filter_map(|atom| atom.var())
}

impl OpKind {
    pub fn allocates(&self) -> bool {
        matches!(self, Self::Make(_) | Self::Repeat | Self::Closure(..))
    }
}

impl Op {
    /// Whether it may be left out if its result is not used.
    pub fn is_pure(&self) -> bool {
        use OpKind::*;
        match self.kind {
            Arithmetic(operation) => !operation.divides() || self.operands.len() == 2,
            Copy | Make(_) | Repeat | Closure(..) | Field(_) | Length | GetGlobal(_) => true,
            Builtin(_) | SetField(_) | Get | Set | SetGlobal(_) | Call(_) => false,
        }
    }
}

impl Tail {
    pub fn new(kind: TailKind, operands: Vec<Atom>, arms: Vec<Block>) -> Self {
        Self { kind, operands, arms, span: crate::prelude::NOWHERE }
    }

    pub fn jump(label: Label, operands: Vec<Atom>) -> Self {
        Self::new(TailKind::Jump(label), operands, Vec::new())
    }

    pub fn returning(atom: Atom) -> Self {
        Self::new(TailKind::Return, vec![atom], Vec::new())
    }

    pub fn branch(
        test: Test,
        operands: [Atom; 2],
        then: impl Into<Block>,
        otherwise: impl Into<Block>,
    ) -> Self {
        Self::new(TailKind::If(test), operands.into(), vec![then.into(), otherwise.into()])
    }
}

impl From<Tail> for Block {
    fn from(tail: Tail) -> Self {
        Self { parameters: Vec::new(), steps: Vec::new(), tail }
    }
}
