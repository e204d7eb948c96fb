//! `stal check`

use stal_syntax::Module;
use stal_syntax::work::in_parallel;

use crate::cli::Check;
use crate::failure::{Failure, Outcome, with_status};
use crate::files;
use crate::program::{self, Contents, Input};
use crate::reports::Reports;

pub fn check(arguments: &Check) -> Outcome {
    let paths = files::expand_folders(&arguments.files)?;
    let mut reports = Reports::new(arguments.reporting.format);
    let extra = |module: &Module| {
        if arguments.no_extern { program::trusted_declarations(module) } else { Vec::new() }
    };
    if arguments.link {
        let extra = |module: &Module| [extra(module), program::reserved_c_names(module)].concat();
        return program::verify_program(
            &program::read_all(&paths, arguments.compiling, &mut reports)?,
            extra,
            &mut reports,
        )
        .map(drop);
    }
    // Each file is dropped once it is checked, and one that cannot be read does not hide the others' faults.
    let results = in_parallel(paths.len(), |index| {
        let mut own = reports.fresh();
        let Some(input) = Input::read(&paths[index], arguments.compiling, &mut own)? else { return Ok(own) };
        if matches!(input.contents, Contents::C) {
            return Err(Failure::Error(format!("{} is C, which cannot be verified", input.path.display())));
        }
        input.verify(extra, &mut own);
        Ok(own)
    });
    let statuses = results
        .into_iter()
        .map(|result| result.and_then(|mut own| own.finish()).err().map_or(0, Failure::report));
    with_status(statuses.max().unwrap_or(0))
}
