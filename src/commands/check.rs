//! `stal check`

use std::path::PathBuf;

use stal_check::check_excerpts;
use stal_syntax::text::counted;
use stal_syntax::{Diagnostic, Module, Outline};

use crate::cli::Check;
use crate::failure::{ERROR, Failure, Outcome, REJECTED, complain, with_status};
use crate::program::{self, Contents, Opened};
use crate::reports::Reports;
use crate::{files, progress};

pub fn check(arguments: &Check, reports: &mut Reports) -> Outcome {
    let paths = files::expand_folders(&arguments.files)?;
    let (outcome, verdict) = if arguments.link {
        let outcome = check_together(&paths, arguments, reports);
        let verdict = if outcome.is_ok() { "all verified, and they link" } else { "they are rejected" };
        let is_judged = matches!(outcome, Ok(()) | Err(Failure::Status(REJECTED)));
        (outcome, is_judged.then(|| verdict.to_owned()))
    } else {
        let (status, verdict) = check_each(&paths, arguments, reports)?;
        (with_status(status), Some(verdict))
    };
    // Whoever names files knows which were checked.
    if let Some(verdict) = verdict.filter(|_| paths != arguments.files) {
        complain(format!("checked {}: {verdict}\n", counted(paths.len(), "file")));
    }
    outcome
}

fn untrusted(arguments: &Check, module: &Module) -> Vec<Diagnostic> {
    if arguments.no_extern { program::trusted_declarations(module) } else { Vec::new() }
}

fn check_together(paths: &[PathBuf], arguments: &Check, reports: &mut Reports) -> Outcome {
    let extra = |module: &Module| [untrusted(arguments, module), program::reserved_c_names(module)].concat();
    program::verify_program(&program::read_all(paths, arguments.compiling, reports)?, extra, reports)
        .map(drop)
}

/// Gives the status, and the same in words.
fn check_each(paths: &[PathBuf], arguments: &Check, reports: &mut Reports) -> Outcome<(u8, String)> {
    // Each file is dropped once it is checked, and one that cannot be read does not hide the others' faults.
    let results = progress::for_each_file(paths.len(), |index| {
        let mut own = reports.fresh();
        let Some(opened) = Opened::read(&paths[index], arguments.compiling, &mut own)? else {
            return Ok(own);
        };
        let is_allowed = |outline: &Outline| untrusted(arguments, outline.module()).is_empty();
        if opened
            .outline()
            .filter(is_allowed)
            .is_some_and(|outline| check_excerpts(&outline, |_| Some(())).is_some())
        {
            return Ok(own);
        }
        let input = opened.parse();
        if matches!(input.contents, Contents::C) {
            return Err(Failure::Error(format!("{} is C, which cannot be verified", input.path.display())));
        }
        input.verify(|module| untrusted(arguments, module), &mut own);
        Ok(own)
    });
    let (mut errors, mut rejected, mut unread) = (0, 0, 0);
    for result in results {
        match result {
            Ok(own) => {
                (errors, rejected) = (errors + own.errors, rejected + usize::from(own.errors > 0));
                reports.append(own);
                if let Err(failure @ Failure::Error(_)) = reports.finish() {
                    return Err(failure);
                }
            }
            Err(failure) => (unread, _) = (unread + 1, failure.report()),
        }
    }
    let faults = format!("{} in {}", counted(errors, "error"), counted(rejected, "file"));
    Ok(match (errors, unread) {
        (0, 0) => (0, "all verified".into()),
        (_, 0) => (REJECTED, faults),
        (0, _) => (ERROR, format!("{unread} could not be read")),
        _ => (ERROR, format!("{faults}, and {unread} could not be read")),
    })
}
