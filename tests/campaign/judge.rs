//! What the checker and the two machines make of one program.

use std::process::Command;

use stal_check::Verified;
use stal_emu::{Machine, Program, Settings, Stop, Streams};
use stal_syntax::{Source, parse};

use crate::common::{self, STAL};

/// Separates the modules of a program.
pub const NEXT_FILE: &str = "% another file\n";
const FUEL: u64 = 200_000;
const INPUT: &str = "3 4\nsome words\n";

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Rejected(String),
    /// It is accepted, and halts, exits or traps.
    Ends,
    /// It is accepted, and does not get to an end here: it runs out of fuel or memory, calls C, or is a library.
    Unfinished,
    /// It is accepted, and the emulator finds it misusing a word.
    Stuck(String),
}

pub fn verdict(text: &str) -> Verdict {
    let modules: Vec<_> =
        text.split(NEXT_FILE).map(|text| parse(Source::decode("program.stal", text.into()))).collect();
    let verified: Vec<_> = match modules.iter().map(stal_check::check).collect() {
        Ok(verified) => verified,
        Err(faults) => return Verdict::Rejected(faults[0].message.clone()),
    };
    let interfaces: Vec<_> = verified.iter().map(Verified::interface).collect();
    if modules[0].main().is_none() || stal_check::link(&interfaces).is_err() {
        return Verdict::Unfinished;
    }
    let program = match Program::load(&Vec::from_iter(&modules)) {
        Ok(program) => program,
        Err((_, fault)) => return Verdict::Stuck(fault.message),
    };
    let mut settings = Settings::default();
    (settings.stack_bytes, settings.heap_bytes) = (1 << 20, 1 << 22);
    match Machine::new(&program, &settings)
        .run(&mut Streams { input: INPUT.as_bytes(), output: std::io::sink() }, FUEL)
    {
        Some(Stop::Stuck(stuck)) => Verdict::Stuck(stuck.reason),
        Some(Stop::Trapped(why)) if why == b"out of memory" || why == b"stack overflow" => {
            Verdict::Unfinished
        }
        Some(Stop::Exited(_) | Stop::Trapped(_)) => Verdict::Ends,
        _ => Verdict::Unfinished,
    }
}

/// Runs a program that ends on both machines, and gives what they disagree on, if anything.
pub fn disagreement(text: &str, collects_always: bool) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program.stal"), text).unwrap();
    let mut command = Command::new(STAL);
    command
        .current_dir(&folder)
        .args(["run", "--cross-check", "program.stal"])
        .args(collects_always.then_some("--gc-stress"));
    // A program can exit with any status, so it is the words that tell.
    let ran = common::run(&mut command, INPUT);
    let is_ours =
        |line: &str| ["error: ", "Error: ", "[E", "thread '"].iter().any(|start| line.starts_with(start));
    (ran.status < 0 || ran.err.lines().any(is_ours)).then_some(ran.err)
}
