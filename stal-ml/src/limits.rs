//! Every limit of the compiler. `docs/ml.md` has the same table.

use stal_syntax::{Code, Diagnostic, Span};

/// Bytes of text in a program. The places in the prelude are numbered from here on.
pub const FILE_BYTES: usize = 1 << 30;
/// Levels of nesting in an expression, a pattern or a written type.
pub const NESTING: u32 = 20_000;
/// The compiler's own stack, which has room for that many levels of any pass.
pub const STACK_BYTES: usize = 512 << 20;
/// What to tell `descend` of a type, whose depth is not known until it has been walked.
pub const UNKNOWN_DEPTH: u32 = u32::MAX;
/// Levels in an inferred type. STAL allows a few more, for the types of blocks.
pub const TYPE_DEPTH: u32 = 10_000;
/// Steps of work that inference, or the copying of code, may take for a program of any size.
pub const STEPS: u64 = 1 << 22;
/// Further steps that each byte of text earns.
pub const STEPS_PER_BYTE: u64 = 32;
/// Values that one instruction can read from registers.
pub const OPERANDS: usize = 240;
/// Arguments that a closure takes at once. It takes any more in a further call, so this limits no program.
pub const ARITY: usize = 100;

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    FileBytes,
    Nesting,
    TypeDepth,
    Steps,
    Operands,
}

impl Limit {
    #[cold]
    pub fn at(self, span: Span) -> Box<Diagnostic> {
        let limit = match self {
            Self::FileBytes => format!("{} GiB of text in a program", FILE_BYTES >> 30),
            Self::Nesting => format!("{NESTING} levels of nesting"),
            Self::TypeDepth => format!("{TYPE_DEPTH} levels in a type"),
            Self::Steps => {
                format!("{STEPS} steps of work in one pass, and {STEPS_PER_BYTE} for each byte of text")
            }
            Self::Operands => format!("{OPERANDS} variables in one tuple, record or pattern"),
        };
        Box::new(Diagnostic::new(Code::Limit, span, format!("this goes past the limit of {limit}")))
    }
}
