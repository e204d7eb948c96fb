//! The stepper as a conversation, for pipes and plain terminals.

use std::io::{self, BufRead, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::commands::Answer;
use super::stepper::Stepper;
use super::timeline::Timeline;
use crate::failure::Outcome;
use crate::files;

#[derive(Default)]
struct Transcript {
    /// Whether the program's output has stopped in the middle of a line.
    is_mid_line: bool,
}

impl Transcript {
    fn show_output(&mut self, timeline: &mut Timeline) -> Outcome {
        let output = std::mem::take(&mut timeline.tape.unseen);
        self.is_mid_line = output.last().map_or(self.is_mid_line, |&last| last != b'\n');
        files::print(&output)
    }

    /// The stepper's own words always start on a line of their own.
    fn say(&mut self, text: &str) -> Outcome {
        if !text.is_empty() && std::mem::take(&mut self.is_mid_line) {
            files::print(b"\n")?;
        }
        files::print(text.as_bytes())
    }
}

pub fn converse(stepper: &mut Stepper) -> Outcome {
    let (is_interactive, mut transcript) = (io::stdin().is_terminal(), Transcript::default());
    let interrupted = Arc::<AtomicBool>::default();
    if is_interactive {
        // Without the handler, Ctrl-C just ends the stepper.
        _ = signal_hook::flag::register(signal_hook::consts::SIGINT, interrupted.clone());
        transcript.say("Type `help` for the commands. An empty line repeats the last.\n")?;
    }
    transcript.say(&stepper.current_line())?;
    let mut previous = String::new();
    loop {
        transcript.say(if is_interactive { "(stal) " } else { "" })?;
        let mut line = Vec::new();
        if io::stdin().lock().read_until(b'\n', &mut line).unwrap_or(0) == 0 {
            return transcript.say(if is_interactive { "\n" } else { "" });
        }
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}');
        if !line.is_empty() || !is_interactive {
            line.clone_into(&mut previous);
        }
        interrupted.store(false, Ordering::Relaxed);
        let answer = stepper.obey(&previous, &mut |timeline| {
            transcript.show_output(timeline).map(|()| interrupted.load(Ordering::Relaxed))
        })?;
        transcript.show_output(&mut stepper.timeline)?;
        transcript.say(&match answer {
            Answer::Moved(remarks) => remarks + &stepper.current_line(),
            Answer::Told(reply) => reply.unwrap_or_else(|why| format!("error: {why}\n")),
            Answer::Quit => return Ok(()),
        })?;
    }
}
