//! The typed tree. Names are resolved, patterns are decision trees, and each function is an entry in a table.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use stal_syntax::Span;
use stal_syntax::table::{Id, Table};

use super::types::{DataId, Generics, Type, Types};
use crate::primitives::Primitive;
use crate::syntax::ast::{Constant, Modes};

pub type FunctionId = Id<Function>;
pub type VariableId = Id<Variable>;
pub type PartId = Id<Part>;

/// The part that is the whole value.
pub const WHOLE: PartId = PartId::new(0);

#[derive(Default)]
pub struct Program {
    pub types: Types,
    pub functions: Table<Function>,
    pub variables: Table<Variable>,
    /// The program's own top-level functions and initialisers, in order.
    pub definitions: Vec<FunctionId>,
    /// The functions of the prelude, under names such as `List.map`.
    pub library: HashMap<String, FunctionId>,
    /// How many of the first cases of `exn` the prelude declares.
    pub library_exceptions: usize,
    /// The type variables at which values are compared or hashed. Code needs to know what they stand for.
    pub inspected: HashSet<Type>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub promise: Modes,
    /// How many functions are around it. One that is in none is a global.
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Named,
    Anonymous,
    /// An expression that the compiler has made a function of: the body of a `try`, or a polymorphic value.
    Outlined,
    /// Runs one top-level definition.
    Initialiser,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub is_library: bool,
    pub parent: Option<FunctionId>,
    /// How many functions are around it.
    pub depth: usize,
    /// Those of its whole `let rec`. Its body may also mention those of the functions around it.
    pub generics: Generics,
    pub parameters: Vec<VariableId>,
    pub result: Type,
    pub result_promise: Modes,
    /// What is promised of its own closures.
    pub promise: Modes,
    pub body: Option<Expr>,
    /// The variables and the local functions from outside it that it mentions.
    pub outer_variables: BTreeSet<VariableId>,
    pub outer_functions: BTreeSet<FunctionId>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub enum Callee {
    /// The generics are empty for a recursive use.
    Function(FunctionId, Generics),
    Value(Box<Expr>),
}

#[derive(Debug)]
pub enum ExprKind {
    Constant(Constant),
    Variable(VariableId),
    /// A function that is only named has no arguments.
    Apply {
        callee: Callee,
        arguments: Vec<Expr>,
        nontail: bool,
    },
    Primitive(Primitive, Vec<Expr>),
    /// Each step is run, and bound if it has a pattern, before the last expression.
    Block(Vec<(Expr, Option<Matcher>)>, Box<Expr>),
    Match(Box<Expr>, Cases),
    /// The body is a call. The first cases, if any, are for its result, and the second for an exception.
    Try(Box<Expr>, Option<Cases>, Cases),
    If(Box<[Expr; 3]>),
    While(Box<[Expr; 2]>),
    For {
        variable: VariableId,
        upwards: bool,
        bounds_and_body: Box<[Expr; 3]>,
    },
    /// A tuple, a record, or a case of a variant, with its number.
    Construct(usize, Vec<Expr>),
    List(Vec<Expr>, Box<Expr>),
    Array(Vec<Expr>),
    /// Raises `Assert_failure`.
    FailAssertion,
    Promise(Box<Expr>, Modes),
    Exclave(Box<Expr>, Span),
}

#[derive(Debug)]
pub struct Cases {
    pub matcher: Box<Matcher>,
    /// The guard and the body of each.
    pub arms: Vec<(Option<Expr>, Expr)>,
}

/// How to find the first pattern that fits a value.
#[derive(Debug)]
pub struct Matcher {
    pub parts: Table<Part>,
    pub tree: Decision,
    pub arms: Vec<Arm>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Arm {
    pub variables: Vec<VariableId>,
    /// How many leaves of the tree lead to it.
    pub leaves: usize,
}

#[derive(Debug)]
pub struct Part {
    pub ty: Type,
    pub within: Option<(PartId, Step)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Of a tuple or a record.
    Field(usize),
    CaseField {
        case: usize,
        index: usize,
    },
    Element(usize),
}

#[derive(Debug)]
pub enum Decision {
    Fail,
    /// With what to do if the arm's guard is false.
    Leaf {
        arm: usize,
        parts: Vec<PartId>,
        otherwise: Option<Box<Decision>>,
    },
    Test {
        part: PartId,
        outcomes: Vec<(Head, Decision)>,
        otherwise: Option<Box<Decision>>,
    },
}

/// What a test can find. The heads of one test are in order, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Case(DataId, usize),
    /// Integers or characters, with both ends.
    Range(i64, i64),
    /// The bits of a float.
    Float(u64),
    String(Vec<u8>),
    Length(usize),
}
