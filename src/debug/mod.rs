//! `stal debug`: the stepper. This file reads its commands and moves the machine; `views` shows the state.

mod timeline;
mod views;

use std::collections::BTreeSet;
use std::io::{self, BufRead, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use stal_check::Verified;
use stal_emu::{Machine, Program, Stop};
use stal_report::location;
use stal_syntax::text::{printable, quoted};

use self::timeline::Timeline;
use crate::cli::Debug;
use crate::commands::emulate::{self, source_of};
use crate::failure::{Failure, Outcome};
use crate::reports::{Format, Reports};
use crate::{files, program};

const HELP: &str = "\
step [n]             run n instructions, or one (s)
back [n]             undo n instructions, or one
continue             run to a breakpoint or the end; Ctrl-C stops it (c)
break LABEL|LINE     stop before that instruction; FILE:LINE works too; alone, list the breakpoints (b)
delete [LABEL|LINE]  remove that breakpoint, or all
regs                 the registers that hold something (r)
stack [n]            the top n slots and objects, or 32
heap [n]             static data and the reachable objects on the heap, at most n, or 32
print WHAT           a register, static data or #object; (i) after it selects a field or slot: r1(0), sp(2) (p)
type [REGISTER]      the checker's types before this instruction (t)
help                 this list (h)
quit                 leave (q)
";

/// What a command prints, or why it cannot be done.
type Reply = Result<String, String>;

struct Stepper<'p> {
    program: &'p Program<'p>,
    /// Empty if the program is unchecked.
    verified: &'p [Verified<'p>],
    timeline: Timeline<'p>,
    breakpoints: BTreeSet<u32>,
    /// What to say of the end, once the current instruction has been tried and has ended the program.
    ending: Option<String>,
    interrupted: Arc<AtomicBool>,
    /// Whether the program's output has stopped in the middle of a line.
    is_mid_line: bool,
}

pub fn debug(arguments: &Debug) -> Outcome {
    if arguments.files.iter().chain(&arguments.input).any(|path| files::is_standard_stream(path)) {
        return Err(Failure::Error(
            "the stepper reads its commands from standard input, so nothing else can come from there".into(),
        ));
    }
    let reports = &mut Reports::new(Format::Human);
    let inputs = program::read_all(&arguments.files, arguments.compiling, reports)?;
    let (program, verified) = emulate::load(&inputs, arguments.unchecked, reports)?;
    let input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
    let timeline = Timeline::new(Machine::new(&program, &arguments.memory.for_emulator()?), input);
    let (breakpoints, interrupted) = (BTreeSet::new(), Arc::default());
    Stepper {
        program: &program,
        verified: &verified,
        timeline,
        breakpoints,
        ending: None,
        interrupted,
        is_mid_line: false,
    }
    .converse()
}

fn count(argument: &str, default: u64) -> Result<u64, String> {
    if argument.is_empty() {
        Ok(default)
    } else {
        argument.parse().map_err(|_| format!("{} is not a count", quoted(argument)))
    }
}

impl Stepper<'_> {
    fn converse(&mut self) -> Outcome {
        let is_interactive = io::stdin().is_terminal();
        if is_interactive {
            // Without the handler, Ctrl-C just ends the stepper.
            _ = signal_hook::flag::register(signal_hook::consts::SIGINT, self.interrupted.clone());
            self.say("Type `help` for the commands. An empty line repeats the last.\n")?;
        }
        self.say(&self.current_line())?;
        let mut previous = String::new();
        loop {
            self.say(if is_interactive { "(stal) " } else { "" })?;
            let mut line = Vec::new();
            if io::stdin().lock().read_until(b'\n', &mut line).unwrap_or(0) == 0 {
                return self.say(if is_interactive { "\n" } else { "" });
            }
            let line = String::from_utf8_lossy(&line);
            let line =
                line.trim_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}');
            if !line.is_empty() || !is_interactive {
                line.clone_into(&mut previous);
            }
            let (command, argument) = previous.split_once(char::is_whitespace).unwrap_or((&previous, ""));
            if matches!(command, "quit" | "q") && argument.is_empty() {
                return Ok(());
            }
            let reply = self.obey(command, argument.trim())?;
            self.say(&reply.unwrap_or_else(|why| format!("error: {why}\n")))?;
        }
    }

    /// The stepper's own words always start on a line of their own.
    fn say(&mut self, text: &str) -> Outcome {
        self.show_output()?;
        if !text.is_empty() && std::mem::take(&mut self.is_mid_line) {
            files::print(b"\n")?;
        }
        files::print(text.as_bytes())
    }

    fn show_output(&mut self) -> Outcome {
        let output = std::mem::take(&mut self.timeline.tape.output);
        self.is_mid_line = output.last().map_or(self.is_mid_line, |&last| last != b'\n');
        files::print(&output)
    }

    fn obey(&mut self, command: &str, argument: &str) -> Outcome<Reply> {
        Ok(match command {
            "continue" | "c" | "regs" | "r" | "quit" | "q" if !argument.is_empty() => {
                Err(format!("`{command}` takes no argument"))
            }
            "step" | "s" => match count(argument, 1) {
                Ok(steps) => Ok(self.advance(steps)?),
                Err(why) => Err(why),
            },
            "continue" | "c" => Ok(self.advance(u64::MAX)?),
            "back" => count(argument, 1).map(|steps| self.back(steps)),
            "break" | "b" => self.add_breakpoints(argument),
            "delete" => self.delete_breakpoints(argument),
            "regs" | "r" => Ok(self.registers()),
            "stack" => count(argument, 32).map(|most| self.stack(most as usize)),
            "heap" => count(argument, 32).map(|most| self.heap(most as usize)),
            "print" | "p" => self.print(argument),
            "type" | "t" => self.types(argument),
            "help" | "h" | "?" => Ok(HELP.into()),
            "" => Ok(String::new()),
            _ => Err(format!("there is no command {}; try `help`", quoted(command))),
        })
    }

    fn advance(&mut self, steps: u64) -> Outcome<String> {
        self.interrupted.store(false, Ordering::Relaxed);
        for _ in 0..steps {
            if self.ending.is_some() {
                break;
            }
            self.ending = self.timeline.step().map(|stop| self.describe(stop));
            if !self.timeline.tape.output.is_empty() {
                self.show_output()?;
            }
            if self.ending.is_none() && self.breakpoints.contains(&self.timeline.machine.pc()) {
                return Ok(format!("breakpoint\n{}", self.current_line()));
            }
            if self.interrupted.load(Ordering::Relaxed) {
                return Ok(format!("interrupted\n{}", self.current_line()));
            }
        }
        Ok(format!("{}{}", self.ending.as_deref().unwrap_or_default(), self.current_line()))
    }

    /// The instruction that ended the program counts as a step to undo.
    fn back(&mut self, steps: u64) -> String {
        let tried = self.timeline.machine.steps() + u64::from(self.ending.is_some());
        let mut remarks = String::new();
        if steps > 0 {
            remarks.extend(self.ending.take().map(|_| "the end of the program is undone\n"));
            self.timeline.rewind_to(tried.saturating_sub(steps));
        }
        remarks.extend((steps > tried).then_some("this is the start\n"));
        remarks + &self.current_line()
    }

    fn describe(&self, stop: Stop) -> String {
        match stop {
            Stop::Exited(status) => format!("the program has halted with status {status}\n"),
            Stop::Trapped(why) => format!("trap: {}\n", printable(&String::from_utf8_lossy(&why))),
            Stop::Stuck(stuck) => {
                let history = stuck.history.iter().map(|&(place, part)| {
                    format!("  {}: {part}\n", location(source_of(self.program, place), place.span))
                });
                format!("stuck: {}\n{}", stuck.reason, history.collect::<String>())
            }
            Stop::Extern(name) => {
                format!("the emulator cannot run the `extern` {}, which is C code\n", quoted(&name))
            }
            other => format!("stopped: {other:?}\n"),
        }
    }

    /// The instructions that a label or a line stands for. Blocks may share the name of a label without a type.
    fn instructions_at(&self, what: &str) -> Result<Vec<u32>, String> {
        let name = what.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(what);
        let (file, line) = what.rsplit_once(':').map_or((None, what), |(file, line)| (Some(file), line));
        let Ok(line) = line.parse::<u32>() else {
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
        let modules = self.program.modules();
        let named = |file: &str| {
            modules.iter().position(|module| std::path::Path::new(module.source().name()).ends_with(file))
        };
        let file = file.map_or(Ok(self.timeline.machine.place().file), |file| {
            named(file).ok_or_else(|| format!("the program has no file {}", quoted(file)))
        })?;
        let start = modules[file].source().line(line).map(|line| line.start);
        let first = start.and_then(|start| {
            self.program.places().iter().position(|place| place.file == file && place.span.start >= start)
        });
        first
            .map(|pc| vec![pc as u32])
            .ok_or_else(|| format!("there is no instruction on or after line {line}"))
    }

    fn add_breakpoints(&mut self, what: &str) -> Reply {
        let pcs = if what.is_empty() {
            self.breakpoints.iter().copied().collect()
        } else {
            self.instructions_at(what)?
        };
        self.breakpoints.extend(&pcs);
        let lines: String =
            pcs.into_iter().map(|pc| format!("breakpoint at {}\n", self.whereabouts(pc))).collect();
        Ok(if lines.is_empty() { "there are no breakpoints\n".into() } else { lines })
    }

    fn delete_breakpoints(&mut self, what: &str) -> Reply {
        let pcs = if what.is_empty() {
            self.breakpoints.iter().copied().collect()
        } else {
            self.instructions_at(what)?
        };
        let deleted = pcs.iter().filter(|pc| self.breakpoints.remove(pc)).count();
        Ok(format!("deleted {}\n", stal_syntax::text::counted(deleted, "breakpoint")))
    }
}
