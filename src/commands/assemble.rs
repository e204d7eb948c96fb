//! `stal asm`, `stal build` and `stal runtime`

use std::path::Path;

use stal_asm::{Assembly, Options};
use stal_check::Verified;

use super::native::{self, Executable};
use crate::cli::{Asm, Build};
use crate::failure::{Failure, Outcome, REJECTED};
use crate::files::Output;
use crate::program;
use crate::reports::Reports;

pub fn assemble<'a>(
    verified: &'a Verified<'a>,
    options: &Options,
    reports: &mut Reports,
) -> Outcome<Assembly<'a>> {
    stal_asm::assemble(verified, options).map_err(|fault| {
        reports.add(verified.module().source(), &fault, None);
        reports.finish_with(REJECTED)
    })
}

pub fn asm(arguments: &Asm) -> Outcome {
    let requested = arguments.output.as_deref().or(arguments.listing.then_some(Path::new("-")));
    let output = Output::choose(requested, std::slice::from_ref(&arguments.file), "o")?;
    let mut reports = Reports::new(arguments.reporting.format);
    let input = program::read_all(std::slice::from_ref(&arguments.file), arguments.compiling, &mut reports)?
        .remove(0);
    input.source("`stal asm`")?;
    let verified = input.verify(|_| Vec::new(), &mut reports).ok_or_else(|| reports.finish_with(REJECTED))?;
    let mut options = Options::default();
    options.annotate = arguments.listing;
    let assembly = assemble(&verified, &options, &mut reports)?;
    output.write(&if arguments.listing { assembly.listing().into_bytes() } else { assembly.object() }, false)
}

pub fn build(arguments: &Build) -> Outcome {
    let linking = &arguments.linking;
    let output = Output::choose(arguments.output.as_deref(), &linking.files, "")?;
    let mut reports = Reports::new(linking.reporting.format);
    let inputs = program::read_all(&linking.files, linking.compiling, &mut reports)?;
    let executable = Executable::link(&inputs, linking, &Options::default(), &mut reports)?;
    let bytes =
        std::fs::read(executable.path()).map_err(|error| Failure::io("read", &executable.path(), &error))?;
    drop(executable);
    output.write(&bytes, true)
}

pub fn runtime(output: &Path) -> Outcome {
    Output::choose(Some(output), &[], "a")?.write(native::runtime_archive()?, false)
}
