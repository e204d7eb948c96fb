//! Verifies and assembles stack-based typed assembly language, in your compiler's own process.
//!
//! ```
//! fn object(text: String) -> Result<Vec<u8>, Vec<stal::Diagnostic>> {
//!     let module = stal::parse(stal::Source::new("out.stal", text));
//!     let verified = stal::check(&module)?;
//!     let assembly = stal::assemble(&verified, &stal::Options::default()).map_err(|fault| vec![*fault])?;
//!     Ok(assembly.object())
//! }
//!
//! assert!(object("main: code{} mov r1, 42 halt [int]".into()).unwrap().starts_with(b"\x7fELF"));
//!
//! let faults = object("main: code{}\n#loc \"in.x\" 7\nhalt [int]".into()).unwrap_err();
//! assert_eq!(faults[0].code, stal::Code::UnsetRegister);
//! assert_eq!(faults[0].origin.as_ref().unwrap().line, 7);
//! ```
//!
//! A [`Diagnostic`] is data. [`Source::position`] turns its span into a line and a column, and [`render`] draws it as
//! the `stal` command does. To make an executable, pass the modules to [`link`], and then give their objects and
//! [`RUNTIME`] to `cc`. To run without a linker, use the [`emulator`]. `examples/calculator.rs` is a whole compiler.
//!
//! Set `default-features = false` to leave out what only the `stal` command needs.

#![forbid(unsafe_code)]

pub use stal_asm::{Assembly, DebugInfo, Options, assemble};
pub use stal_check::{Interface, LinkFault, Verified, check, link};
pub use stal_emu as emulator;
pub use stal_report::render;
pub use stal_syntax::{Code, Diagnostic, Label, Module, Origin, Position, Source, Span, format, parse};

/// The bytes of `libstal_rt.a`, which every native program links with. It is empty unless the target is x86-64 Linux.
pub const RUNTIME: &[u8] = stal_rt::ARCHIVE;
