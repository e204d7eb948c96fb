//! The standard library, which is ML text that is read before every program.

use stal_syntax::Span;

use crate::Compiled;
use crate::limits::FILE_BYTES;
use crate::syntax::ast::{Item, Name};

macro_rules! files {
    ($($module:literal = $file:literal,)*) => {
        /// In order, each with the name of its module, or "" if its names are visible without one.
        const FILES: &[(&str, &str)] = &[$(($module, include_str!(concat!("../prelude/", $file, ".ml"))),)*];
    };
}

files! {
    "" = "core", "Runtime" = "runtime", "Formatting" = "formatting", "" = "stdlib", "Char" = "char",
    "List" = "list", "Array" = "array", "Bytes" = "bytes", "String" = "string", "Buffer" = "buffer",
    "Int" = "int", "Float" = "float", "Bool" = "bool", "Option" = "option", "Result" = "result", "Fun" = "fun",
    "Queue" = "queue", "Stack" = "stack", "Hashtbl" = "hashtbl", "Sys" = "sys", "Printexc" = "printexc",
    "Printf" = "printf",
}

/// A place in the prelude, for what the compiler makes up.
pub const NOWHERE: Span = Span { start: FILE_BYTES as u32 + 1, end: FILE_BYTES as u32 + 1 };

/// Whether a place is in the prelude, and so cannot be shown.
pub fn contains(span: Span) -> bool {
    span.start >= NOWHERE.start
}

pub fn has_module(name: &str) -> bool {
    name == "Stdlib" || FILES.iter().any(|&(module, _)| module == name)
}

/// Whether programs are kept from using this name of the prelude.
pub fn is_hidden(name: &str) -> bool {
    name.ends_with('_') || matches!(name, "Runtime" | "Formatting")
}

pub fn parse() -> Compiled<Vec<Item<'static>>> {
    let (mut items, mut base) = (Vec::new(), NOWHERE.start);
    for &(module, text) in FILES {
        let own = crate::syntax::parse(text, base, None)?;
        if module.is_empty() {
            items.extend(own);
        } else {
            items.push(Item::Module(Name { text: module, span: NOWHERE }, own));
        }
        base += text.len() as u32;
    }
    Ok(items)
}
