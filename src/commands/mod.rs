//! The commands, other than the stepper.

mod assemble;
mod check;
mod compile;
mod cross_check;
pub mod emulate;
mod format;
mod help;
mod native;

pub use assemble::{asm, build, runtime};
pub use check::check;
pub use compile::compile;
pub use format::fmt;
pub use help::{completions, explain, man};

use crate::cli::Run;
use crate::failure::{Failure, Outcome, complain};
use crate::program;
use crate::reports::{Format, Reports};

/// Whether this host can run, and so has a runtime for, what the assembler makes.
const IS_NATIVE_HOST: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));

pub fn run(arguments: &Run, reports: &mut Reports) -> Outcome {
    if arguments.linking.reporting.format == Format::Sarif {
        return Err(Failure::Error(
            "a SARIF log cannot share standard output with the program; use `stal check`".into(),
        ));
    }
    let inputs = program::read_all(&arguments.linking.files, arguments.linking.compiling, reports)?;
    if arguments.cross_check {
        return cross_check::run(&inputs, arguments, reports);
    }
    let emulate = arguments.emu || arguments.trace || arguments.unchecked || arguments.fuel.is_some();
    if !emulate && IS_NATIVE_HOST {
        return native::run(&inputs, arguments, reports);
    }
    if !emulate {
        complain("note: this host is not x86-64 Linux, so the program runs in the emulator\n");
    }
    emulate::run(&inputs, arguments, reports)
}
