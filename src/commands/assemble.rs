//! `stal asm`, `stal build` and `stal runtime`

use std::path::Path;

use stal_asm::{Assembly, Options};
use stal_check::Verified;

use super::native::{self, Executable};
use crate::cli::{Asm, Build};
use crate::failure::{Failure, Outcome, REJECTED};
use crate::files::Output;
use crate::program::{self, Input, Opened};
use crate::reports::Reports;

pub fn assemble<'a>(
    input: &Input,
    verified: &'a Verified<'a>,
    options: &Options,
    reports: &mut Reports,
) -> Outcome<Assembly<'a>> {
    let mut options = options.clone();
    options.debug.iter_mut().for_each(|info| info.is_source_saved = input.is_saved);
    stal_asm::assemble(verified, &options).map_err(|fault| {
        reports.add(verified.module().source(), &fault, None);
        reports.finish_with(REJECTED)
    })
}

pub fn asm(arguments: &Asm, reports: &mut Reports) -> Outcome {
    let requested = arguments.output.as_deref().or(arguments.listing.then_some(Path::new("-")));
    let output = Output::choose(requested, std::slice::from_ref(&arguments.file), "o")?;
    let opened = Opened::read(&arguments.file, arguments.compiling, reports)?;
    reports.finish()?;
    let opened = opened.ok_or(Failure::Status(REJECTED))?;
    let mut options = Options::default();
    options.annotate = arguments.listing;
    options.debug = arguments.debugging.info()?;
    if !options.annotate
        && options.debug.is_none()
        && let Some(object) = opened.outline().as_ref().and_then(stal_asm::object_from_excerpts)
    {
        return output.write(&object, false);
    }
    let input = opened.parse();
    input.source("`stal asm`")?;
    let verified = input.verify(|_| Vec::new(), reports).ok_or_else(|| reports.finish_with(REJECTED))?;
    let assembly = assemble(&input, &verified, &options, reports)?;
    output.write(&if arguments.listing { assembly.listing().into_bytes() } else { assembly.object() }, false)
}

pub fn build(arguments: &Build, reports: &mut Reports) -> Outcome {
    let linking = &arguments.linking;
    let output = Output::choose(arguments.output.as_deref(), &linking.files, "")?;
    let inputs = program::read_all(&linking.files, linking.compiling, reports)?;
    let mut options = Options::default();
    options.debug = arguments.debugging.info()?;
    let executable = Executable::link(&inputs, linking, &options, reports)?;
    let bytes =
        std::fs::read(executable.path()).map_err(|error| Failure::io("read", &executable.path(), &error))?;
    drop(executable);
    output.write(&bytes, true)
}

pub fn runtime(output: &Path) -> Outcome {
    Output::choose(Some(output), &[], "a")?.write(native::runtime_archive()?, false)
}
