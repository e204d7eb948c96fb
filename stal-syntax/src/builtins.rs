//! The C functions that need no declaration.

use crate::ast::CType::{self, Bytes, Float, Int};

macro_rules! builtins {
    ($($variant:ident = $name:ident($($parameter:ident),*) $(-> $result:ident)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }

            pub fn signature(self) -> (&'static [CType], Option<CType>) {
                match self {
                    $(Self::$variant => (&[$($parameter),*], [$($result)?].first().copied()),)*
                }
            }
        }
    };
}

builtins! {
    PrintInt = print_int(Int),
    PrintChar = print_char(Int),
    PrintBytes = print_bytes(Bytes),
    PrintFloat = print_float(Float, Int),
    ReadChar = read_char() -> Int,
    Exit = exit(Int),
    Sin = sin(Float) -> Float,
    Cos = cos(Float) -> Float,
    Tan = tan(Float) -> Float,
    Atan = atan(Float) -> Float,
    Exp = exp(Float) -> Float,
    Log = log(Float) -> Float,
    Floor = floor(Float) -> Float,
    Atan2 = atan2(Float, Float) -> Float,
    Pow = pow(Float, Float) -> Float,
    Asin = asin(Float) -> Float,
    Acos = acos(Float) -> Float,
    Sinh = sinh(Float) -> Float,
    Cosh = cosh(Float) -> Float,
    Tanh = tanh(Float) -> Float,
    Log10 = log10(Float) -> Float,
    Log1p = log1p(Float) -> Float,
    Expm1 = expm1(Float) -> Float,
    Hypot = hypot(Float, Float) -> Float,
    Fmod = fmod(Float, Float) -> Float,
    EprintBytes = eprint_bytes(Bytes),
}

/// The target of a `ccall`.
#[derive(Clone, Copy, Debug)]
pub struct CFunction<'m> {
    /// `None` for an `extern`.
    pub builtin: Option<Builtin>,
    pub parameters: &'m [CType],
    pub result: Option<CType>,
}
