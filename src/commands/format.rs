//! `stal fmt`

use std::path::Path;

use stal_syntax::text::printable;
use stal_syntax::work::in_parallel;
use stal_syntax::{Source, parse};

use crate::cli::Fmt;
use crate::failure::{Failure, Outcome, REJECTED, complain, with_status};
use crate::files::{self, Output};
use crate::reports::Reports;

pub fn fmt(arguments: &Fmt, reports: &mut Reports) -> Outcome {
    let paths = files::expand_folders(&arguments.files)?;
    let results = in_parallel(paths.len(), |index| {
        let mut own = reports.fresh();
        (formatted(&paths[index], &mut own), own)
    });
    let statuses = paths.iter().zip(results).map(|(path, (result, mut own))| {
        let outcome =
            own.finish().and(result).and_then(|Formatted { bytes, first_change }| match first_change {
                Some(line) if arguments.check => {
                    complain(format!(
                        "{}:{line}: this is not formatted\n",
                        printable(&files::display_name(path))
                    ));
                    with_status(REJECTED)
                }
                None if arguments.check || !files::is_standard_stream(path) => Ok(()),
                _ => Output::rewrite(path, &bytes),
            });
        outcome.err().map_or(0, Failure::report)
    });
    with_status(statuses.max().unwrap_or(0))
}

struct Formatted {
    bytes: Vec<u8>,
    /// The number of the first line that differs.
    first_change: Option<u32>,
}

fn formatted(path: &Path, reports: &mut Reports) -> Outcome<Formatted> {
    let (bytes, name) = (files::read(path)?, files::display_name(path));
    let is_other = path.extension().is_some_and(|it| ["ml", "c", "o", "a"].iter().any(|other| it == *other));
    if is_other || stal_asm::stored::is_binary(&bytes) {
        return Err(Failure::Error(format!("`stal fmt` takes only STAL source, and {name} is not that")));
    }
    let module = parse(Source::decode(&name, bytes));
    let source = module.source();
    let text = stal_syntax::format(&module).map_err(|faults| {
        faults.iter().for_each(|fault| reports.add(source, fault, None));
        Failure::Status(REJECTED)
    })?;
    let same = text.bytes().zip(source.text().bytes()).take_while(|(new, old)| new == old).count();
    let mixed =
        || Failure::Error(format!("{name} mixes encodings, so it cannot be written back; save it as UTF-8"));
    Ok(Formatted {
        bytes: source.encode(&text).ok_or_else(mixed)?,
        first_change: (text != source.text()).then(|| source.position(same as u32).line),
    })
}
