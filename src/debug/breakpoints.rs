//! Finding the instructions that a label or a line stands for, and stopping there.

use std::path::Path;

use stal_syntax::text::{counted, quoted};

use super::Reply;
use super::origins::SourceLine;
use super::stepper::Stepper;

/// A file that has lines to stop at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Text {
    Module(usize),
    /// One that a `#loc` names.
    Origin(usize),
}

impl Stepper<'_> {
    fn pcs(&self) -> std::ops::Range<u32> {
        0..self.breakpoints.len() as u32
    }

    pub fn all_breakpoints(&self) -> impl Iterator<Item = u32> {
        self.pcs().filter(|&pc| self.breakpoints[pc as usize])
    }

    pub fn line_in(&self, text: Text, pc: u32) -> Option<u32> {
        let place = self.program.places()[pc as usize];
        match text {
            Text::Module(file) => (place.file == file)
                .then(|| self.program.modules()[file].source().position(place.span.start).line),
            Text::Origin(file) => {
                self.origins.at(pc).filter(|origin| origin.file == file).map(|origin| origin.line)
            }
        }
    }

    /// Where the code for a line starts, or that for the next line that has any. A compiler may write a line's code
    /// in several blocks.
    pub fn instructions_on(&self, text: Text, line: u32) -> Result<Vec<u32>, String> {
        let found = self.pcs().filter_map(|pc| self.line_in(text, pc)).filter(|&other| other >= line).min();
        let found = found
            .filter(|_| line > 0)
            .ok_or_else(|| format!("there is no instruction on or after line {line}"))?;
        let mut pcs: Vec<u32> = self.pcs().filter(|&pc| self.line_in(text, pc) == Some(found)).collect();
        match text {
            Text::Module(_) => pcs.truncate(1),
            Text::Origin(_) => {
                pcs.dedup_by_key(|pc| self.program.labels().partition_point(|&(first, _)| first <= *pc))
            }
        }
        Ok(pcs)
    }

    /// The file that a line without one is in: the user's own source, where the STAL came from one.
    pub fn current_text(&self) -> Text {
        let file = self.machine().place().file;
        let first = || {
            self.pcs().find_map(|pc| {
                self.origins.at(pc).filter(|_| self.program.places()[pc as usize].file == file)
            })
        };
        let origin =
            self.origins.at(self.machine().pc()).or_else(|| (!self.inputs[file].is_saved).then(first)?);
        origin.map_or(Text::Module(file), |SourceLine { file, .. }| Text::Origin(file))
    }

    /// Blocks may share the name of a label without a type.
    fn instructions_at(&self, what: &str) -> Result<Vec<u32>, String> {
        if what.is_empty() {
            return Ok(self.all_breakpoints().collect());
        }
        let (file, line) = what.rsplit_once(':').map_or((None, what), |(file, line)| (Some(file), line));
        let Ok(line) = line.parse::<u32>() else {
            let name = what.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(what);
            let labelled: Vec<u32> = self
                .program
                .labels()
                .iter()
                .filter(|&&(_, label)| label == name)
                .map(|&(pc, _)| pc)
                .collect();
            return if labelled.is_empty() {
                Err(format!("there is no label of code called {}", quoted(name)))
            } else {
                Ok(labelled)
            };
        };
        let named = |file: &str| {
            let is_it = |path: &str| {
                Path::new(path).ends_with(file) || same_file::is_same_file(path, file).unwrap_or(false)
            };
            let module = self.program.modules().iter().position(|it| is_it(it.source().name()));
            let origin = || self.origins.files.iter().position(|it| is_it(&it.path));
            module
                .map(Text::Module)
                .or_else(|| origin().map(Text::Origin))
                .ok_or_else(|| format!("the program has no file {}", quoted(file)))
        };
        self.instructions_on(file.map_or(Ok(self.current_text()), named)?, line)
    }

    pub fn set_breakpoints(&mut self, pcs: &[u32]) -> String {
        pcs.iter().for_each(|&pc| self.breakpoints[pc as usize] = true);
        let lines: String =
            pcs.iter().map(|&pc| format!("breakpoint at {}\n", self.whereabouts(pc))).collect();
        if lines.is_empty() { "there are no breakpoints\n".into() } else { lines }
    }

    pub fn clear_breakpoints(&mut self, pcs: &[u32]) -> String {
        let deleted = pcs.iter().filter(|&&pc| std::mem::take(&mut self.breakpoints[pc as usize])).count();
        format!("deleted {}\n", counted(deleted, "breakpoint"))
    }

    pub fn add_breakpoints(&mut self, what: &str) -> Reply {
        self.instructions_at(what).map(|pcs| self.set_breakpoints(&pcs))
    }

    pub fn delete_breakpoints(&mut self, what: &str) -> Reply {
        self.instructions_at(what).map(|pcs| self.clear_breakpoints(&pcs))
    }
}
