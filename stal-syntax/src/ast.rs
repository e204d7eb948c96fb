//! The syntax tree: flat tables with typed indices. A large file is parsed as several [`Part`]s, and an
//! index means something only in the part of the declaration that it came from.

use std::ops::Index;

use crate::Span;
use crate::register::Register;
use crate::table::{Id, List, Table};

/// The text of a name. Equal names in one module have equal symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(crate) u32);

/// One occurrence of a name.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
    /// The label without a type that has this name in the same block, as an index into the part's
    /// labels plus one, or zero.
    pub(crate) local: u32,
}

impl Name {
    /// What the name means as a label, if the block that it stands in has such a label without a type.
    pub fn local_label(&self) -> Option<Id<LocalLabel>> {
        self.local.checked_sub(1).map(|index| Id::new(index as usize))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Word,
    Stack,
}

#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub name: Id<Name>,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind {
    Int,
    Float,
    Bytes,
    Ns,
    Nil,
    /// `_`, which only a list of type arguments can hold.
    Hole,
    Named {
        name: Id<Name>,
        arguments: List<Type>,
    },
    Array(Id<Type>),
    Ptr(Id<Type>),
    Tuple(List<Field>),
    Code {
        binders: List<Binder>,
        registers: List<RegisterType>,
    },
    Exists {
        name: Id<Name>,
        body: Id<Type>,
    },
    At {
        object: Id<Type>,
        stacks: List<Type>,
    },
    /// A chain of `::` and `++`, top first. Its last item is a stack.
    Chain(List<ChainItem>),
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub ty: Type,
    pub deep: bool,
    pub initialised: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct RegisterType {
    pub register: Register,
    /// Where the register's name starts.
    pub start: u32,
    pub ty: Type,
}

impl RegisterType {
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.ty.span.end }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ChainItem {
    pub ty: Type,
    /// A word before `::`, else a stack.
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Value {
    Register(Register),
    SmallInt(i32),
    WideInt(Id<u64>),
    Float(Id<u64>),
    Ns,
    Label(Id<Name>),
    Case(Id<CaseValue>),
    Typed(Id<TypedValue>),
}

/// `T.case`
#[derive(Clone, Copy, Debug)]
pub struct CaseValue {
    pub variant: Type,
    pub case: Id<Name>,
}

/// A value inside something that only changes its type.
#[derive(Clone, Copy, Debug)]
pub struct TypedValue {
    pub inner: Value,
    pub form: TypedForm,
}

#[derive(Clone, Copy, Debug)]
pub enum TypedForm {
    Instantiate(List<Type>),
    Pack { hidden: Id<Type>, package: Id<Type> },
    Widen(Id<Type>),
}

/// What is left of a value when its types are erased.
#[derive(Clone, Copy, Debug)]
pub enum Word {
    Register(Register),
    Int(i64),
    Float(f64),
    Ns,
    Label(Id<Name>),
    /// The name of a bare case.
    Case(Id<Name>),
}

#[derive(Clone, Copy, Debug)]
pub struct Object {
    pub ty: Type,
    pub case: Option<Id<Name>>,
    pub contents: Contents,
}

#[derive(Clone, Copy, Debug)]
pub enum Contents {
    /// `None` is `?`.
    Each(List<Option<Value>>),
    Repeat {
        length: Value,
        value: Value,
    },
    String(List<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Sar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Sqrt,
    IntToFloat,
    FloatToInt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Greater,
    Less,
    GreaterOrEqual,
    LessOrEqual,
}

impl Relation {
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    /// The opposite, for values that are always ordered.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same, with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

/// How a branch reads its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparing {
    Signed,
    Unsigned,
    Floats,
    /// `bsame`
    Objects,
}

#[derive(Clone, Copy, Debug)]
pub struct Instr {
    pub op: Op,
    pub span: Span,
}

/// An instruction. Only the `base` of a slot can be `sp`.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Int {
        op: IntOp,
        rd: Register,
        rs: Register,
        value: Value,
        failure: Option<Value>,
    },
    Float {
        op: FloatOp,
        rd: Register,
        rs: Register,
        value: Value,
    },
    Unary {
        op: UnaryOp,
        rd: Register,
        rs: Register,
    },
    Branch {
        comparing: Comparing,
        relation: Relation,
        rs: Register,
        value: Value,
        target: Value,
    },
    Mov {
        rd: Register,
        value: Value,
    },
    SaveSp {
        rd: Register,
    },
    RestoreSp {
        rs: Register,
    },
    Malloc {
        rd: Register,
        fields: List<Type>,
    },
    Load {
        rd: Register,
        rs: Register,
        field: u32,
    },
    Store {
        rd: Register,
        field: u32,
        value: Value,
    },
    Unpack {
        name: Id<Name>,
        rd: Register,
        value: Value,
    },
    Salloc(u32),
    Sfree(u32),
    SlotLoad {
        rd: Register,
        base: Register,
        slot: u32,
    },
    SlotStore {
        base: Register,
        slot: u32,
        value: Value,
    },
    Push(Value),
    Pop(Register),
    Call {
        names: Option<List<Id<Name>>>,
        target: Value,
    },
    /// `space` is the name that `snew` binds, and is `None` for `new`.
    New {
        space: Option<Id<Name>>,
        rd: Register,
        object: Id<Object>,
    },
    ArrayLoad {
        rd: Register,
        rs: Register,
        index: Value,
        failure: Option<Value>,
    },
    /// The value is out of line, to keep instructions small.
    ArrayStore {
        rs: Register,
        index: Value,
        value: Id<Value>,
        failure: Option<Value>,
    },
    ArrayLength {
        rd: Register,
        rs: Register,
    },
    BranchIfHeap {
        rd: Register,
        rs: Register,
        target: Value,
    },
    CCall {
        rd: Option<Register>,
        function: Id<Name>,
        arguments: List<Value>,
    },
    Jump(Value),
    Ret(List<Type>),
    Switch {
        rd: Register,
        rs: Register,
        arms: List<Arm>,
    },
    JumpTable {
        rs: Register,
        targets: List<Value>,
        default: Value,
    },
    Halt(Id<Type>),
    Trap(List<u8>),
}

impl Op {
    /// Whether control never reaches the next instruction.
    pub fn ends_block(&self) -> bool {
        use Op::*;
        matches!(self, Jump(_) | Ret(_) | Switch { .. } | JumpTable { .. } | Halt(_) | Trap(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    /// `None` is `_`.
    pub case: Option<Id<Name>>,
    pub target: Value,
}

/// A label without a type.
#[derive(Clone, Copy, Debug)]
pub struct LocalLabel {
    pub name: Id<Name>,
    pub first: Id<Instr>,
}

/// A `#loc`. It holds until the next one, or until `end`.
#[derive(Clone, Copy, Debug)]
pub struct Loc {
    pub span: Span,
    /// The end of its declaration.
    pub end: u32,
    pub path: List<u8>,
    /// Either number may be 0, for none.
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Body {
    /// The last one ends the block, and so does the one before each label.
    pub instrs: List<Instr>,
    pub labels: List<LocalLabel>,
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub name: Id<Name>,
    pub tuple: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    Int,
    Float,
    Bytes,
}

#[derive(Clone, Copy, Debug)]
pub struct CSignature {
    pub parameters: List<CType>,
    pub result: Option<CType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Label,
    Type,
    CFunction,
    Export,
}

#[derive(Clone, Copy, Debug)]
pub struct Decl {
    pub name: Id<Name>,
    pub kind: DeclKind,
    pub span: Span,
    /// Every name in the declaration.
    pub names: List<Name>,
    pub part: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum DeclKind {
    /// The body is `None` if it has a syntax error.
    Block {
        ty: Id<Type>,
        body: Option<Body>,
    },
    Data(Id<Object>),
    Abbreviation {
        parameters: List<Binder>,
        body: Id<Type>,
    },
    Variant {
        parameters: List<Binder>,
        cases: List<Case>,
    },
    Import(Id<Type>),
    Export,
    Extern(CSignature),
    CExport {
        label: Id<Name>,
        signature: CSignature,
    },
    /// A declaration with a syntax error. Its name is known, so that its uses raise no further error.
    Broken(Namespace),
}

impl DeclKind {
    pub fn namespace(&self) -> Namespace {
        match *self {
            Self::Block { .. } | Self::Data(_) | Self::Import(_) => Namespace::Label,
            Self::Abbreviation { .. } | Self::Variant { .. } => Namespace::Type,
            Self::Extern(_) | Self::CExport { .. } => Namespace::CFunction,
            Self::Export => Namespace::Export,
            Self::Broken(namespace) => namespace,
        }
    }
}

/// A type that has a table in each [`Part`].
pub(crate) trait Stored: Copy {
    fn table(part: &mut Part) -> &mut Table<Self>;
}

macro_rules! part {
    ($($table:ident: $item:ty,)*) => {
        /// The tables of a run of declarations.
        #[derive(Debug, Default)]
        pub struct Part {
            $(pub $table: Table<$item>,)*
        }

        $(
            impl Stored for $item {
                fn table(part: &mut Part) -> &mut Table<Self> {
                    &mut part.$table
                }
            }

            impl Index<Id<$item>> for Part {
                type Output = $item;

                #[inline]
                fn index(&self, id: Id<$item>) -> &$item {
                    &self.$table[id]
                }
            }

            impl Index<List<$item>> for Part {
                type Output = [$item];

                #[inline]
                fn index(&self, list: List<$item>) -> &[$item] {
                    &self.$table[list]
                }
            }
        )*
    };
}

part! {
    instrs: Instr,
    labels: LocalLabel,
    locs: Loc,
    names: Name,
    name_lists: Id<Name>,
    types: Type,
    binders: Binder,
    fields: Field,
    register_types: RegisterType,
    chain_items: ChainItem,
    values: Value,
    initialisers: Option<Value>,
    typed_values: TypedValue,
    case_values: CaseValue,
    words: u64,
    objects: Object,
    bytes: u8,
    arms: Arm,
    cases: Case,
    c_types: CType,
}

impl Part {
    #[inline]
    pub fn erase(&self, mut value: Value) -> Word {
        loop {
            return match value {
                Value::Register(register) => Word::Register(register),
                Value::SmallInt(int) => Word::Int(int.into()),
                Value::WideInt(bits) => Word::Int(self[bits] as i64),
                Value::Float(bits) => Word::Float(f64::from_bits(self[bits])),
                Value::Ns => Word::Ns,
                Value::Label(name) => Word::Label(name),
                Value::Case(case) => Word::Case(self[case].case),
                Value::Typed(typed) => {
                    value = self[typed].inner;
                    continue;
                }
            };
        }
    }
}
