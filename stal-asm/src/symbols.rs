//! The names of symbols.

use std::fmt::Write;

use stal_rt::abi::{self, Entry};
use stal_syntax::Module;
use stal_syntax::ast::{Decl, Namespace};
use stal_syntax::builtins::Builtin;
use stal_syntax::table::Id;

/// No C identifier has a dot, so no label can meet a C symbol.
pub const LABEL_PREFIX: &str = "stal.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A label, an `extern` or a `cexport`.
    Declared(Id<Decl>),
    Runtime(Entry),
    Builtin(Builtin),
    /// C's `main`, which starts the program.
    CMain,
    /// The rarely run code of one part.
    Cold(u32),
}

impl Symbol {
    /// Whether other objects can link to it, given that this one defines it.
    pub fn is_exported(self, module: &Module) -> bool {
        match self {
            Self::Declared(decl) if !self.is_c(module) => {
                module.lookup(Namespace::Export, module.name_of(&module[decl]).symbol).is_some()
            }
            Self::Cold(_) => false,
            _ => true,
        }
    }

    /// Whether it has a C name. All other symbols are hidden from shared libraries.
    pub fn is_c(self, module: &Module) -> bool {
        match self {
            Self::Declared(decl) => module[decl].kind.namespace() == Namespace::CFunction,
            _ => self == Self::CMain,
        }
    }

    pub fn push_name(self, module: &Module, out: &mut String) {
        match self {
            Self::Declared(decl) if self.is_c(module) => out.push_str(module.name_text(&module[decl])),
            Self::Declared(decl) => {
                out.push_str(LABEL_PREFIX);
                push_escaped(module.name_text(&module[decl]), out);
            }
            Self::Runtime(entry) => out.extend([abi::PREFIX, entry.name()]),
            Self::Builtin(builtin) => out.extend([abi::PREFIX, builtin.name()]),
            Self::CMain => out.push_str("main"),
            Self::Cold(part) => _ = write!(out, "{LABEL_PREFIX}$cold{part}"),
        }
    }

    pub fn name(self, module: &Module) -> String {
        let mut name = String::new();
        self.push_name(module, &mut name);
        name
    }
}

/// Writes each byte that an assembler or a linker might mind as `$` and two upper-case hex digits.
/// Which bytes those are must never change, so it cannot depend on a version of Unicode.
pub fn push_escaped(name: &str, out: &mut String) {
    let is_plain = |character| matches!(character, 'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.' | '\u{C0}'..='\u{1FFF}' | '\u{3001}'..='\u{D7FF}');
    let (plain, rest) =
        name.split_at(name.bytes().take_while(|&byte| byte.is_ascii() && is_plain(byte.into())).count());
    out.push_str(plain);
    for character in rest.chars() {
        if is_plain(character) {
            out.push(character);
        } else {
            let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
            character
                .encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| out.extend(['$', digit(byte >> 4), digit(byte & 15)]));
        }
    }
}
