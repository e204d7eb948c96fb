//! The assembler. [`assemble`] takes a module that the checker has verified, and gives an [`Assembly`], which
//! can be written as an x86-64 ELF object or as a listing for GNU `as`.
//!
//! ```
//! use stal_syntax::{Source, parse};
//!
//! let module = parse(Source::decode("demo.stal", b"main: code{} halt [ns]".to_vec()));
//! let verified = stal_check::check(&module).unwrap();
//! let object = stal_asm::assemble(&verified, &stal_asm::Options::default()).unwrap().object();
//! assert!(object.starts_with(b"\x7fELF"));
//! ```
//!
//! `lower/` encodes each part of the module on its own, leaving out the jumps. `layout` gives those their
//! sizes and joins the parts.

#![forbid(unsafe_code)]

mod code;
mod data;
mod debug;
mod elf;
mod encode;
mod layout;
mod listing;
mod lower;
mod objects;
mod registers;
#[doc(hidden)]
pub mod stored;
mod symbols;

use std::path::PathBuf;

use stal_check::frames::Frames;
use stal_check::{Interface, Verified, VerifiedPart, check_excerpts};
use stal_syntax::limits::{IMAGE_BYTES, Limit};
use stal_syntax::work::in_parallel;
use stal_syntax::{Diagnostic, Module, Outline, Span};

use crate::code::PartCode;
use crate::data::Data;
use crate::layout::Layout;

/// How to assemble.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Adds code that counts allocations and watches the stack, and prints the figures when the program ends.
    pub stats: bool,
    /// Lets [`Assembly::listing`] show each STAL instruction above its machine code.
    pub annotate: bool,
    /// Adds line numbers and unwind tables. The code stays the same.
    pub debug: Option<DebugInfo>,
}

/// What a debugger is told of the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DebugInfo {
    /// The folder that relative paths start from.
    pub folder: PathBuf,
    /// Whether the STAL text is in the file that its source is named after. If not, only `#loc`s give lines.
    pub is_source_saved: bool,
}

impl DebugInfo {
    /// For STAL text that is in a file, with paths that start from `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), is_source_saved: true }
    }
}

/// The machine code and data of one module.
pub struct Assembly<'a> {
    interface: Interface<'a>,
    layout: Layout<'a>,
    data: Data,
    debug: Vec<debug::Section>,
}

/// Assembles a module, on all cores if it is large. The result is the same on any number of them.
///
/// # Errors
///
/// If the code and data are too large for x86's 32-bit offsets.
pub fn assemble<'a>(verified: &'a Verified<'a>, options: &Options) -> Result<Assembly<'a>, Box<Diagnostic>> {
    let parts = in_parallel(verified.module().parts().len(), |part| {
        let frames =
            options.debug.as_ref().map(|_| verified.inspector().frames(part, registers::in_machine()));
        assemble_part(verified.part(part), frames.unwrap_or_default(), options)
    });
    join(verified.module(), verified.interface(), parts, options)
}

/// The object of a large file, which is verified and assembled an excerpt at a time. It is the one that [`assemble`]
/// gives with the default options. `None` says nothing about the file, which must then be taken whole.
#[doc(hidden)]
pub fn object_from_excerpts(outline: &Outline) -> Option<Vec<u8>> {
    let options = &Options::default();
    let parts =
        check_excerpts(outline, |verified| Some(assemble_part(verified, Frames::default(), options)))?;
    let headings = outline.interface()?;
    let interface = Interface::stored(&headings, headings.main().is_some());
    Some(join(outline.module(), interface, parts, options).ok()?.object())
}

fn assemble_part(verified: VerifiedPart, frames: Frames, options: &Options) -> (PartCode, Data) {
    (lower::lower_part(verified, frames, options), Data::of_part(verified))
}

/// Unless `options` ask for more than an object, only the names of the module's declarations are read.
fn join<'a>(
    module: &'a Module,
    interface: Interface<'a>,
    parts: Vec<(PartCode, Data)>,
    options: &Options,
) -> Result<Assembly<'a>, Box<Diagnostic>> {
    if parts.iter().map(|(code, data)| code.most_bytes() + data.bytes()).sum::<usize>() > IMAGE_BYTES {
        return Err(Limit::ImageBytes.at(Span::default()).into());
    }
    let (code, data): (_, Vec<_>) = parts.into_iter().unzip();
    let (layout, data) =
        (Layout::new(module, code), data.into_iter().reduce(Data::append).unwrap_or_default());
    let debug = options.debug.as_ref().map(|info| debug::sections(&layout, info)).unwrap_or_default();
    Ok(Assembly { interface, layout, data, debug })
}

impl Assembly<'_> {
    /// A relocatable ELF object, with the module's typed interface in it.
    pub fn object(&self) -> Vec<u8> {
        elf::write(self)
    }

    /// Intel-syntax text from which GNU `as` makes the same code, data and interface.
    pub fn listing(&self) -> String {
        listing::write(self)
    }
}
