//! The operations that the prelude declares with `external`.

pub use stal_syntax::ast::Relation;
use stal_syntax::builtins::Builtin;

macro_rules! mnemonics {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            fn named(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn mnemonic(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

mnemonics! {
    /// An operation on numbers that is one STAL instruction.
    Arithmetic {
        Add = "add", Sub = "sub", Mul = "mul", Div = "div", Rem = "rem",
        And = "and", Or = "or", Xor = "xor", Shl = "shl", Shr = "shr", Sar = "sar",
        FloatAdd = "fadd", FloatSub = "fsub", FloatMul = "fmul", FloatDiv = "fdiv", FloatSqrt = "fsqrt",
        IntToFloat = "itof", FloatToInt = "ftoi",
    }
}

impl Arithmetic {
    pub fn commutes(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Mul | Self::And | Self::Or | Self::Xor | Self::FloatAdd | Self::FloatMul
        )
    }

    pub fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Rem)
    }
}

/// Where a function of `Printf` sends its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printer {
    Output,
    Errors,
    String,
    Channel,
    Buffer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Arithmetic(Arithmetic),
    Builtin(Builtin),
    Relation(Relation),
    Compare,
    Same,
    NotSame,
    Hash,
    Not,
    AndAlso,
    OrElse,
    Raise,
    ExceptionText,
    Identity,
    Ignore,
    Apply,
    ApplyReversed,
    Field(usize),
    SetField(usize),
    MakeRef,
    /// This and the next three work on arrays, strings and `bytes` alike.
    MakeArray,
    Length,
    Get,
    Set,
    Printf(Printer),
}

impl Primitive {
    pub fn named(name: &str) -> Option<Self> {
        let Some(name) = name.strip_prefix('%') else {
            return Builtin::ALL.iter().copied().find(|builtin| builtin.name() == name).map(Self::Builtin);
        };
        Some(match name {
            "equal" => Self::Relation(Relation::Equal),
            "not_equal" => Self::Relation(Relation::NotEqual),
            "less" => Self::Relation(Relation::Less),
            "less_equal" => Self::Relation(Relation::LessOrEqual),
            "greater" => Self::Relation(Relation::Greater),
            "greater_equal" => Self::Relation(Relation::GreaterOrEqual),
            "compare" => Self::Compare,
            "same" => Self::Same,
            "not_same" => Self::NotSame,
            "hash" => Self::Hash,
            "not" => Self::Not,
            "and_also" => Self::AndAlso,
            "or_else" => Self::OrElse,
            "raise" => Self::Raise,
            "exception_text" => Self::ExceptionText,
            "identity" => Self::Identity,
            "ignore" => Self::Ignore,
            "apply" => Self::Apply,
            "apply_reversed" => Self::ApplyReversed,
            "field0" => Self::Field(0),
            "field1" => Self::Field(1),
            "set_field0" => Self::SetField(0),
            "make_ref" => Self::MakeRef,
            "array_make" | "bytes_make" => Self::MakeArray,
            "array_length" | "bytes_length" => Self::Length,
            "array_get" | "bytes_get" => Self::Get,
            "array_set" | "bytes_set" => Self::Set,
            "printf" => Self::Printf(Printer::Output),
            "eprintf" => Self::Printf(Printer::Errors),
            "sprintf" => Self::Printf(Printer::String),
            "fprintf" => Self::Printf(Printer::Channel),
            "bprintf" => Self::Printf(Printer::Buffer),
            _ => Self::Arithmetic(Arithmetic::named(name)?),
        })
    }

    /// Whether it is a choice of where to go, and not an operation.
    pub fn is_control(self) -> bool {
        matches!(
            self,
            Self::Relation(_)
                | Self::Same
                | Self::NotSame
                | Self::Not
                | Self::AndAlso
                | Self::OrElse
                | Self::Raise
        )
    }

    /// Whether its code depends on the type of its first operand.
    pub fn inspects_type(self) -> bool {
        matches!(self, Self::Relation(_) | Self::Compare | Self::Same | Self::NotSame | Self::Hash)
    }
}
