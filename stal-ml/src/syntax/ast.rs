//! A program as it is written. Names are slices of its text.

use stal_syntax::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A name, after the modules that lead to it.
#[derive(Clone, Debug)]
pub struct Path<'a> {
    pub modules: Vec<Name<'a>>,
    pub name: Name<'a>,
}

impl<'a> Path<'a> {
    pub fn plain(text: &'a str, span: Span) -> Self {
        Self { modules: Vec::new(), name: Name { text, span } }
    }

    pub fn span(&self) -> Span {
        self.modules.first().unwrap_or(&self.name).span.to(self.name.span)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Locality {
    Global,
    Local,
}

/// What an annotation says on each axis of modes. Locality is the only axis so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Modes {
    pub locality: Option<(Locality, Span)>,
}

impl Modes {
    pub fn local(span: Span) -> Self {
        Self { locality: Some((Locality::Local, span)) }
    }

    pub fn is_empty(self) -> bool {
        self.locality.is_none()
    }

    pub fn or(self, other: Self) -> Self {
        Self { locality: self.locality.or(other.locality) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i64),
    Float(f64),
    Char(u8),
    String(Vec<u8>),
}

#[derive(Debug)]
pub struct Type<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind<'a> {
    Any,
    Variable(&'a str),
    Named(Path<'a>, Vec<Type<'a>>),
    Tuple(Vec<Type<'a>>),
    Arrow(Box<[(Type<'a>, Modes); 2]>),
}

#[derive(Debug)]
pub struct Pattern<'a> {
    pub kind: PatternKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind<'a> {
    Any,
    Variable(Name<'a>),
    Constant(Constant),
    Range(u8, u8),
    Tuple(Vec<Pattern<'a>>),
    Construct(Path<'a>, Option<Box<Pattern<'a>>>),
    Record(Vec<(Path<'a>, Pattern<'a>)>),
    Array(Vec<Pattern<'a>>),
    Or(Vec<Pattern<'a>>),
    Alias(Box<Pattern<'a>>, Name<'a>),
    Typed(Box<Pattern<'a>>, Type<'a>),
    Moded(Box<Pattern<'a>>, Modes),
    Exception(Box<Pattern<'a>>),
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

type Child<'a> = Box<Expr<'a>>;

#[derive(Debug)]
pub enum ExprKind<'a> {
    Constant(Constant),
    Variable(Path<'a>),
    /// Syntax for a primitive, such as `a.(i)`, with its operands.
    Index {
        of_string: bool,
        operands: Vec<Expr<'a>>,
    },
    Apply {
        function: Child<'a>,
        arguments: Vec<Expr<'a>>,
        nontail: bool,
    },
    Fun(Vec<Pattern<'a>>, Child<'a>),
    Function(Vec<Case<'a>>),
    Let(Bindings<'a>, Child<'a>),
    Open(Path<'a>, Child<'a>),
    Match(Child<'a>, Vec<Case<'a>>),
    Try(Child<'a>, Vec<Case<'a>>),
    If(Child<'a>, Child<'a>, Option<Child<'a>>),
    Sequence(Vec<Expr<'a>>),
    While(Child<'a>, Child<'a>),
    For {
        variable: Name<'a>,
        first: Child<'a>,
        last: Child<'a>,
        upwards: bool,
        body: Child<'a>,
    },
    Tuple(Vec<Expr<'a>>),
    Construct(Path<'a>, Option<Child<'a>>),
    /// `[a; b]`, or with a tail, `a :: b :: tail`.
    List(Vec<Expr<'a>>, Option<Child<'a>>),
    Array(Vec<Expr<'a>>),
    Record(Option<Child<'a>>, Vec<(Path<'a>, Expr<'a>)>),
    Field(Child<'a>, Path<'a>),
    SetField(Child<'a>, Path<'a>, Child<'a>),
    Assert(Child<'a>),
    Typed(Child<'a>, Type<'a>),
    Moded(Child<'a>, Modes),
    /// `stack_`, with the span of the keyword.
    Stack(Child<'a>, Span),
    /// The modes of a function's result, around its body.
    Returning(Child<'a>, Modes),
    /// With the span of the keyword.
    Exclave(Child<'a>, Span),
}

#[derive(Debug)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Expr<'a>,
}

#[derive(Debug)]
pub struct Bindings<'a> {
    pub is_recursive: bool,
    pub each: Vec<(Pattern<'a>, Expr<'a>)>,
}

/// A field of a record, or an argument of a constructor.
#[derive(Debug)]
pub struct Field<'a> {
    pub name: Option<Name<'a>>,
    pub ty: Type<'a>,
    pub is_mutable: bool,
    pub is_global: bool,
}

#[derive(Debug)]
pub struct Constructor<'a> {
    pub name: Name<'a>,
    pub fields: Vec<Field<'a>>,
}

#[derive(Debug)]
pub enum Definition<'a> {
    Abstract,
    Alias(Type<'a>),
    Record(Vec<Field<'a>>),
    Variant(Vec<Constructor<'a>>),
}

#[derive(Debug)]
pub struct TypeDeclaration<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub definition: Definition<'a>,
}

#[derive(Debug)]
pub enum Item<'a> {
    Let(Bindings<'a>),
    Evaluate(Expr<'a>),
    Types { is_recursive: bool, each: Vec<TypeDeclaration<'a>> },
    Exception(Constructor<'a>),
    ExceptionAlias(Name<'a>, Path<'a>),
    External { name: Name<'a>, ty: Type<'a>, primitive: Vec<u8> },
    Module(Name<'a>, Vec<Item<'a>>),
    ModuleAlias(Name<'a>, Path<'a>),
    Open(Path<'a>),
    Include(Path<'a>),
}
