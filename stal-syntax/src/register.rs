//! The registers of the abstract machine.

use std::fmt;

/// A register. The order is the one in which inference visits them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(u16);

const NAMED: [&str; 5] = ["ra", "ra'", "re", "re'", "fp"];
const FIRST_NAMED: u16 = 256;
const FIRST_FLOAT: u16 = FIRST_NAMED + NAMED.len() as u16;
const FLOATS: u16 = 15;

impl Register {
    /// The number of registers that hold a word: all but `sp`.
    pub const COUNT: usize = (FIRST_FLOAT + FLOATS) as usize;
    pub const R1: Self = Self(1);
    pub const RA: Self = Self(FIRST_NAMED);
    pub const RE: Self = Self(FIRST_NAMED + 2);
    pub const FP: Self = Self(FIRST_NAMED + 4);
    pub const SP: Self = Self(Self::COUNT as u16);

    /// `r0` to `r255` have their own numbers as indices.
    pub fn from_index(index: usize) -> Self {
        debug_assert!(index <= Self::COUNT);
        Self(index as u16)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// `n` for the register `fn`.
    pub fn float_number(self) -> Option<usize> {
        self.0.checked_sub(FIRST_FLOAT).filter(|&number| number < FLOATS).map(usize::from)
    }

    pub fn is_float(self) -> bool {
        self.float_number().is_some()
    }

    /// The register that `word` spells, in any letter case.
    #[inline(always)]
    pub fn parse(word: &[u8]) -> Option<Self> {
        let (&first, rest) = word.split_first()?;
        let number = |end: u16| {
            let digit = |byte: u8| u16::from(byte - b'0');
            let number = match *rest {
                [ones @ b'0'..=b'9'] => digit(ones),
                [tens @ b'1'..=b'9', ones @ b'0'..=b'9'] => digit(tens) * 10 + digit(ones),
                [hundreds @ b'1'..=b'2', tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => {
                    digit(hundreds) * 100 + digit(tens) * 10 + digit(ones)
                }
                _ => return None,
            };
            (number < end).then_some(number)
        };
        let index = match (first.to_ascii_lowercase(), rest) {
            (b'r', [b'a' | b'A']) => FIRST_NAMED,
            (b'r', [b'a' | b'A', b'\'']) => FIRST_NAMED + 1,
            (b'r', [b'e' | b'E']) => FIRST_NAMED + 2,
            (b'r', [b'e' | b'E', b'\'']) => FIRST_NAMED + 3,
            (b'f', [b'p' | b'P']) => Self::FP.0,
            (b's', [b'p' | b'P']) => Self::SP.0,
            (b'r', _) => number(FIRST_NAMED)?,
            (b'f', _) => FIRST_FLOAT + number(FLOATS)?,
            _ => return None,
        };
        Some(Self(index))
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            ..FIRST_NAMED => write!(f, "r{}", self.0),
            FIRST_NAMED..FIRST_FLOAT => f.write_str(NAMED[usize::from(self.0 - FIRST_NAMED)]),
            _ if *self == Self::SP => f.write_str("sp"),
            _ => write!(f, "f{}", self.0 - FIRST_FLOAT),
        }
    }
}

/// A set of registers, `sp` included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterSet([u64; 5]);

impl RegisterSet {
    pub fn contains(&self, register: Register) -> bool {
        self.0[register.index() / 64] >> (register.index() % 64) & 1 != 0
    }

    pub fn insert(&mut self, register: Register) {
        self.0[register.index() / 64] |= 1 << (register.index() % 64);
    }

    pub fn iter(self) -> impl Iterator<Item = Register> {
        let (mut words, mut word) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(word)? == 0 {
                word += 1;
            }
            let bit = words[word].trailing_zeros() as usize;
            words[word] &= words[word] - 1;
            Some(Register::from_index(word * 64 + bit))
        })
    }
}
