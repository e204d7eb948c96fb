//! `stal compile`

use crate::cli::Compile;
use crate::failure::Outcome;
use crate::files::{self, Output};
use crate::program::Input;
use crate::reports::Reports;

/// Writes the STAL only once it is verified.
pub fn compile(arguments: &Compile) -> Outcome {
    let path = &arguments.file;
    let requested = arguments.output.as_deref().or(files::is_standard_stream(path).then_some(path));
    let output = Output::choose(requested, std::slice::from_ref(path), "stal")?;
    let mut reports = Reports::new(arguments.reporting.format);
    let Some(input) = Input::compile(path, files::read(path)?, arguments.compiling, &mut reports) else {
        return reports.finish();
    };
    input.verify(|_| Vec::new(), &mut reports);
    reports.finish()?;
    output.write(input.source("`stal compile`")?.source().text().as_bytes(), false)
}
