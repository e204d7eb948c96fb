//! `stal run --cross-check`: the emulator and the processor, on the same input.

use std::io::{self, Read, Seek, Write};
use std::process::Stdio;

use stal_asm::Options;
use stal_emu::{Console, Machine, Stop};
use stal_rt::report::{OUT_OF_MEMORY, STACK_OVERFLOW, TRAP_STATUS};

use super::emulate;
use super::native::{Executable, exit_status};
use crate::cli::{Memory, Run};
use crate::failure::{DISAGREEMENT, Failure, Outcome, complain, reason, with_status};
use crate::files;
use crate::program::Input;
use crate::reports::Reports;

/// Reads only as much of standard input as the program asks for, and keeps it for the second run.
#[derive(Default)]
struct Recorder {
    input: Vec<u8>,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl Console for Recorder {
    fn read(&mut self, _: u64) -> Option<u8> {
        let byte = io::stdin().lock().bytes().next()?.ok()?;
        self.input.push(byte);
        Some(byte)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.try_reserve(bytes.len())?;
        self.output.write_all(bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.errors.try_reserve(bytes.len())?;
        self.errors.write_all(bytes)
    }
}

#[derive(PartialEq, Eq)]
struct Ending {
    status: u8,
    output: Vec<u8>,
    /// Standard error, which ends with any trap.
    errors: Vec<u8>,
}

impl Ending {
    /// The two machines need not run out of stack or memory at the same moment.
    fn ran_out(&self) -> Option<&str> {
        let is_why = |why: &&str| self.errors.ends_with(format!("trap: {why}\n").as_bytes());
        [STACK_OVERFLOW, OUT_OF_MEMORY].into_iter().find(is_why).filter(|_| self.status == TRAP_STATUS)
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let one_got_further =
            self.output.starts_with(&other.output) || other.output.starts_with(&self.output);
        self == other || self.ran_out().is_some() && self.ran_out() == other.ran_out() && one_got_further
    }

    fn describe(&self, machine: &str, common: usize) -> String {
        let clip = |bytes: &[u8]| bytes[..bytes.len().min(60)].escape_ascii().to_string();
        let (rest, errors) = (clip(&self.output[common..]), clip(&self.errors));
        format!(
            "  {machine}: status {}, output from byte {common} \"{rest}\", standard error \"{errors}\"\n",
            self.status
        )
    }
}

pub fn run(inputs: &[Input], arguments: &Run, reports: &mut Reports) -> Outcome {
    let ((program, _), settings) = (emulate::load(inputs, false, reports)?, arguments.memory.for_emulator()?);
    let (mut machine, mut recorder) = (Machine::new(&program, &settings), Recorder::default());
    let (status, trap) = match machine.run(&mut recorder, arguments.fuel.unwrap_or(u64::MAX)) {
        Some(Stop::Exited(status)) => (status, Vec::new()),
        Some(Stop::Trapped(why)) => (TRAP_STATUS, [b"trap: ", &why[..], b"\n"].concat()),
        unfinished => {
            files::print(&recorder.output)?;
            complain(&recorder.errors);
            return emulate::conclude(&program, &machine, unfinished, reports);
        }
    };
    let emulated = Ending { status, output: recorder.output, errors: [recorder.errors, trap].concat() };

    let executable = Executable::link(inputs, &arguments.linking, &Options::default(), reports)?;
    let native = run_natively(
        executable,
        Memory { heap: Some(settings.heap_bytes), ..arguments.memory },
        &recorder.input,
    )?;
    if native.agrees_with(&emulated) {
        files::print(&native.output)?;
        complain(&native.errors);
        return with_status(native.status);
    }
    let common = native.output.iter().zip(&emulated.output).take_while(|(a, b)| a == b).count();
    complain(format!(
        "error: the two machines disagree\n{}{}",
        native.describe("processor", common),
        emulated.describe("emulator ", common)
    ));
    if native.ran_out().or(emulated.ran_out()).is_some() {
        complain(
            "  they count the stack and the heap a little differently: try a larger --stack or --heap\n",
        );
    }
    with_status(DISAGREEMENT)
}

fn run_natively(executable: Executable, memory: Memory, input: &[u8]) -> Outcome<Ending> {
    let failed =
        |error: io::Error| Failure::Error(format!("cannot run the program natively: {}", reason(&error)));
    let mut file = tempfile::tempfile().map_err(failed)?;
    file.write_all(input).and_then(|()| file.rewind()).map_err(failed)?;
    let child = executable.start(|command| {
        command.envs(memory.variables()).stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped())
    })?;
    let ended = child.wait_with_output().map_err(failed)?;
    Ok(Ending { status: exit_status(ended.status), output: ended.stdout, errors: ended.stderr })
}
