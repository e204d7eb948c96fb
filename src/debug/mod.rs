//! `stal debug`. `stepper` moves the machine and `commands` names the moves. `screen` and `lines` are the two faces.

mod breakpoints;
mod commands;
mod frames;
mod lines;
mod origins;
mod screen;
mod stepper;
mod timeline;
mod views;

use std::io::{self, IsTerminal};

use stal_emu::Machine;

use self::stepper::Stepper;
use self::timeline::Timeline;
use crate::cli::Debug;
use crate::commands::emulate;
use crate::failure::{Failure, Outcome};
use crate::reports::{Reports, is_terminal_dumb};
use crate::{files, program};

/// What a command prints, or why it cannot be done.
type Reply = Result<String, String>;

pub fn debug(arguments: &Debug, reports: &mut Reports) -> Outcome {
    if arguments.files.iter().chain(&arguments.input).any(|path| files::is_standard_stream(path)) {
        return Err(Failure::Error(
            "the stepper reads its commands from standard input, so nothing else can come from there".into(),
        ));
    }
    let inputs = program::read_all(&arguments.files, arguments.compiling, reports)?;
    let (program, verified) = emulate::load(&inputs, arguments.unchecked, reports)?;
    let input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
    let timeline = Timeline::new(Machine::new(&program, &arguments.memory.for_emulator()?), input);
    let mut stepper = Stepper::new(&inputs, &program, &verified, timeline);
    let has_screen = io::stdin().is_terminal() && io::stdout().is_terminal() && !is_terminal_dumb();
    if has_screen && !arguments.lines { screen::show(&mut stepper) } else { lines::converse(&mut stepper) }
}
