//! Tests that need only this crate, and so are quick enough to run once for each change that `cargo mutants` makes.
//! `UPDATE_EXPECT=1` rewrites what they expect.

mod cases;
mod excerpts;
mod facts;
mod frames;
mod limits;
mod linking;
mod sizes;
mod work;

use stal_syntax::{Module, Source, parse};

fn module(name: &str, text: &str) -> Module {
    parse(Source::decode(name, text.into()))
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// The messages of a module's diagnostics, a line each.
fn messages(text: &str) -> String {
    let faults = crate::check(&module("a.stal", text)).err().unwrap_or_default();
    faults.iter().map(|fault| format!("{}\n", fault.message)).collect()
}
