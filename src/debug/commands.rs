//! The commands that can be typed.

use stal_syntax::text::quoted;

use super::Reply;
use super::stepper::{Pause, Stepper, Watcher};
use crate::failure::Outcome;

const HELP: &str = "\
step [n]             run n instructions, or one (s)
next [n]             the same, but a call counts as one (n)
line [n]             run to the next line of the source that #loc names (l)
continue             run to a breakpoint or the end; Ctrl-C stops it (c)
back [n]             undo n instructions, or one
reverse              go back to the last breakpoint, or the start
break LABEL|LINE     stop before that instruction; FILE:LINE works too; alone, list the breakpoints (b)
delete [LABEL|LINE]  remove that breakpoint, or all
regs                 the registers that hold something (r)
stack [n]            the top n slots and objects, or 32
frames               the calls that have yet to return (bt)
heap [n]             static data and the reachable objects on the heap, at most n, or 32
print WHAT           a register, static data or #object; (i) after it selects a field or slot: r1(0), sp(2) (p)
type [REGISTER]      the checker's types before this instruction (t)
help                 this list (h)
quit                 leave (q)
";

pub enum Answer {
    /// The machine has moved, and there may be something to say of that.
    Moved(String),
    Told(Reply),
    Quit,
}

fn count(argument: &str, default: u64) -> Result<u64, String> {
    if argument.is_empty() {
        Ok(default)
    } else {
        argument.parse().map_err(|_| format!("{} is not a count", quoted(argument)))
    }
}

impl Stepper<'_> {
    pub fn obey(&mut self, line: &str, watcher: Watcher) -> Outcome<Answer> {
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (argument, had_ended) = (argument.trim(), self.ending.is_some());
        let pause = match (command, count(argument, 1)) {
            ("continue" | "c" | "reverse" | "regs" | "r" | "frames" | "bt" | "quit" | "q", _)
                if !argument.is_empty() =>
            {
                return Ok(Answer::Told(Err(format!("`{command}` takes no argument"))));
            }
            ("step" | "s" | "next" | "n" | "line" | "l" | "back", Err(why)) => {
                return Ok(Answer::Told(Err(why)));
            }
            ("step" | "s", Ok(steps)) => self.step(steps, watcher)?,
            ("next" | "n", Ok(times)) => self.repeat(times, |it| it.step_over(watcher))?,
            ("line" | "l", Ok(times)) => self.repeat(times, |it| it.next_line(watcher))?,
            ("continue" | "c", _) => self.step(u64::MAX, watcher)?,
            ("back", Ok(steps)) => self.back(steps),
            ("reverse", _) => self.back_to_breakpoint(),
            ("quit" | "q", _) => return Ok(Answer::Quit),
            _ => return Ok(Answer::Told(self.tell(command, argument))),
        };
        let undone =
            if had_ended && self.ending.is_none() { "the end of the program is undone\n" } else { "" };
        let why = match pause {
            Pause::Arrived | Pause::Ended => self.ending.as_deref().unwrap_or_default(),
            Pause::Breakpoint => "breakpoint\n",
            Pause::Interrupted => "interrupted\n",
            Pause::Start => "this is the start\n",
        };
        Ok(Answer::Moved([undone, why].concat()))
    }

    fn repeat(&mut self, times: u64, mut once: impl FnMut(&mut Self) -> Outcome<Pause>) -> Outcome<Pause> {
        (0..times)
            .map(|_| once(self))
            .find(|pause| !matches!(pause, Ok(Pause::Arrived)))
            .unwrap_or(Ok(Pause::Arrived))
    }

    fn tell(&mut self, command: &str, argument: &str) -> Reply {
        match command {
            "break" | "b" => self.add_breakpoints(argument),
            "delete" => self.delete_breakpoints(argument),
            "regs" | "r" => Ok(self.registers()),
            "stack" => count(argument, 32).map(|most| self.stack(most as usize)),
            "frames" | "bt" => self.backtrace(),
            "heap" => count(argument, 32).map(|most| self.heap(most as usize)),
            "print" | "p" => self.print(argument),
            "type" | "t" => self.types(argument),
            "help" | "h" | "?" => Ok(HELP.into()),
            "" => Ok(String::new()),
            _ => Err(format!("there is no command {}; try `help`", quoted(command))),
        }
    }
}
