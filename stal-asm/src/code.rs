//! The machine code of one part, before its jumps have sizes and its labels addresses.

use std::ops::Range;

use stal_check::frames::Frames;
use stal_syntax::Span;
use stal_syntax::ast::Decl;
use stal_syntax::table::Id;

use crate::symbols::Symbol;

/// The low four bits of a conditional jump's opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub u8);

impl Condition {
    pub const OVERFLOW: Self = Self(0x0);
    pub const BELOW: Self = Self(0x2);
    pub const ABOVE_OR_EQUAL: Self = Self(0x3);
    pub const EQUAL: Self = Self(0x4);
    pub const NOT_EQUAL: Self = Self(0x5);
    pub const BELOW_OR_EQUAL: Self = Self(0x6);
    pub const ABOVE: Self = Self(0x7);
    pub const UNORDERED: Self = Self(0xA);
    pub const LESS: Self = Self(0xC);
    pub const GREATER_OR_EQUAL: Self = Self(0xD);
    pub const LESS_OR_EQUAL: Self = Self(0xE);
    pub const GREATER: Self = Self(0xF);

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The opcode of the jump with a 32-bit offset. No condition means always.
    pub fn long_opcode(condition: Option<Self>) -> impl Iterator<Item = u8> {
        condition.map(|_| 0x0F).into_iter().chain([condition.map_or(0xE9, |condition| 0x80 | condition.0)])
    }

    pub fn short_opcode(condition: Option<Self>) -> u8 {
        condition.map_or(0xEB, |condition| 0x70 | condition.0)
    }
}

/// Code that rarely runs goes after all the rest of the module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heat {
    #[default]
    Hot,
    Cold,
}

/// A place in a [`Stream`]: after this many bytes and jumps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub bytes: u32,
    pub jumps: u32,
    pub heat: Heat,
}

/// A place in this module's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Block(Id<Decl>),
    /// An index into [`PartCode::labels`]. The part's labels without a type come first.
    Local(u32),
}

/// What an instruction can refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Code(Label),
    /// An index into [`PartCode::constants`].
    Constant(u32),
    /// Static data, or something in another object.
    Linked(Symbol),
}

pub struct Jump {
    /// The bytes before it.
    pub bytes: u32,
    pub condition: Option<Condition>,
    pub target: Label,
    /// Whether a label stands right before it.
    pub is_entered: bool,
}

/// The four bytes before `end` are the distance from there to `target`.
pub struct Fixup {
    pub end: Mark,
    pub target: Address,
    pub is_branch: bool,
}

#[derive(Default)]
pub struct Stream {
    /// Every instruction but the jumps to labels.
    pub bytes: Vec<u8>,
    pub jumps: Vec<Jump>,
    pub fixups: Vec<Fixup>,
}

pub enum Constant {
    Bytes(Vec<u8>),
    /// For each label, its distance from the table as 32 bits.
    JumpTable(Vec<Label>),
}

impl Constant {
    pub fn padded_bytes(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::JumpTable(labels) => 4 * labels.len(),
        }
        .next_multiple_of(8)
    }
}

/// A stretch of code that gets a symbol.
pub struct Function {
    pub symbol: Symbol,
    pub start: Mark,
    pub end: Mark,
    /// Where its name is in [`PartCode::names`].
    pub name: Range<u32>,
    pub is_exported: bool,
}

/// How an unwinder finds the caller.
#[derive(Clone, Copy)]
pub enum Rule {
    Unknown,
    /// An index into the table of [`PartCode::frames`].
    Frame(u32),
    /// In a `cexport`, whose return address is at the top. It pushes C's registers first.
    FromC {
        has_saved: bool,
    },
}

/// Where `sp` was when the current STAL instruction began, or the current `cexport`.
#[derive(Clone, Copy)]
pub enum Top {
    /// This many bytes above a register.
    In(iced_x86::Register, i32),
    /// `above` the address that is kept `at` this offset from `rsp`.
    Kept {
        at: i32,
        above: i32,
    },
    Unknown,
}

/// From `mark` on, this is how to unwind.
pub struct Step {
    pub mark: Mark,
    /// Whether it is for a call that returns to `mark`, and not for the code there.
    pub is_for_return: bool,
    pub rule: Rule,
    pub top: Top,
}

#[derive(Default)]
pub struct PartCode {
    /// Indexed by [`Heat`].
    pub streams: [Stream; 2],
    pub labels: Vec<Mark>,
    pub constants: Vec<Constant>,
    pub functions: Vec<Function>,
    /// Those of the functions' symbols. They are spelled while the part's text is in the cache.
    pub names: String,
    /// Where the code of each instruction starts, if that was asked for.
    pub sources: Vec<(Mark, Span)>,
    /// For a debugger: where code starts, in line or out of it, for the instruction at each offset of the text.
    pub lines: Vec<(Mark, u32)>,
    pub steps: Vec<Step>,
    pub frames: Frames,
}

impl PartCode {
    /// Gives back its spare room, for the next part to use.
    pub fn shrink_to_fit(&mut self) {
        for Stream { bytes, jumps, fixups } in &mut self.streams {
            bytes.shrink_to_fit();
            jumps.shrink_to_fit();
            fixups.shrink_to_fit();
        }
        self.labels.shrink_to_fit();
        self.functions.shrink_to_fit();
        self.names.shrink_to_fit();
    }

    /// The size if every jump turns out long, and every block is padded.
    pub fn most_bytes(&self) -> usize {
        let code = self.streams.iter().map(|stream| stream.bytes.len() + 6 * stream.jumps.len());
        let padding = self.functions.len() * crate::layout::ENTRY_ALIGNMENT as usize;
        code.chain(self.constants.iter().map(Constant::padded_bytes)).sum::<usize>() + padding
    }
}
