//! `stal compile`

use crate::cli::Compile;
use crate::failure::Outcome;
use crate::files::{self, Output};
use crate::program::Opened;
use crate::reports::Reports;

/// Writes the STAL only once it is verified.
pub fn compile(arguments: &Compile, reports: &mut Reports) -> Outcome {
    let path = &arguments.file;
    let requested = arguments.output.as_deref().or(files::is_standard_stream(path).then_some(path));
    let output = Output::choose(requested, std::slice::from_ref(path), "stal")?;
    let Some(input) =
        Opened::compile(path, files::read(path)?, arguments.compiling, reports).map(Opened::parse)
    else {
        return reports.finish();
    };
    input.verify(|_| Vec::new(), reports);
    reports.finish()?;
    output.write(input.source("`stal compile`")?.source().text().as_bytes(), false)
}
