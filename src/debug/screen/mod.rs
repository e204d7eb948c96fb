//! The stepper on a whole terminal. This file takes the keys; `picture` says what there is to see, and `draw` lays it out.

mod draw;
mod picture;

use std::io::{self, Stdout};
use std::time::{Duration, Instant};

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};

use self::picture::Picture;
use super::breakpoints::Text;
use super::commands::Answer;
use super::stepper::Stepper;
use crate::failure::{Failure, Outcome, reason};

const KEYS: &str = "\
s  →       step one instruction        u  ←   undo one
n          step over a call            r      go back to the last breakpoint
l          next line of #loc source    c      continue; any key stops it
b          set or clear a breakpoint on the line of the cursor
↑ ↓  j k   move the cursor, or scroll; so do PgUp, PgDn, Home and End
Tab        go to the next pane         .      put the cursor back
:          type a command, such as `step 1000`, `break loop` or `help`
q          quit
A * marks what the last move changed.
";
const PAGE: isize = 10;
const REFRESH: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pane {
    Origin,
    Code,
    Registers,
    Stack,
    Heap,
    Output,
}

impl Pane {
    const ALL: [Self; 6] = [Self::Origin, Self::Code, Self::Registers, Self::Stack, Self::Heap, Self::Output];
}

struct Screen<'s, 'p> {
    stepper: &'s mut Stepper<'p>,
    picture: Picture,
    focus: Pane,
    /// For each pane: the line of the cursor in a text, or else how far it is scrolled.
    cursors: [usize; Pane::ALL.len()],
    /// The file in the pane for the user's own source, if the program has any.
    origin: Option<usize>,
    message: String,
    /// A command that is being typed.
    prompt: Option<String>,
}

fn failed(error: io::Error) -> Failure {
    Failure::Error(format!("cannot use the terminal: {}", reason(&error)))
}

pub fn show(stepper: &mut Stepper) -> Outcome {
    let (picture, origin) = (Picture::of(stepper), (!stepper.origins.files.is_empty()).then_some(0));
    let focus = if origin.is_some() { Pane::Origin } else { Pane::Code };
    let mut screen = Screen {
        stepper,
        picture,
        focus,
        cursors: Default::default(),
        origin,
        message: String::new(),
        prompt: None,
    };
    screen.follow();
    let outcome = ratatui::try_init().map_err(failed).and_then(|mut terminal| screen.run(&mut terminal));
    _ = ratatui::try_restore();
    outcome
}

impl Screen<'_, '_> {
    fn run(&mut self, terminal: &mut Terminal<CrosstermBackend<Stdout>>) -> Outcome {
        loop {
            terminal.draw(|frame| draw::screen(frame, self)).map_err(failed)?;
            let Some(key) = event::read().map_err(failed)?.as_key_press_event() else { continue };
            let Some(command) = self.command_for(key) else { continue };
            let (mut drawn, still) = (
                Instant::now(),
                terminal.draw(|frame| draw::screen(frame, self)).map_err(failed)?.buffer.clone(),
            );
            let answer = self.stepper.obey(&command, &mut |timeline| {
                timeline.tape.unseen.clear();
                if drawn.elapsed() < REFRESH {
                    return Ok(false);
                }
                drawn = Instant::now();
                terminal
                    .draw(|frame| draw::running(frame, &still, timeline.machine.steps()))
                    .map_err(failed)?;
                Ok(event::poll(Duration::ZERO).map_err(failed)?
                    && matches!(event::read().map_err(failed)?, Event::Key(_)))
            })?;
            self.stepper.timeline.tape.unseen.clear();
            self.message = match answer {
                Answer::Moved(remarks) => {
                    self.picture = Picture::of(self.stepper).marked_against(&self.picture);
                    self.follow();
                    remarks
                }
                Answer::Told(reply) => reply.unwrap_or_else(|why| format!("error: {why}")),
                Answer::Quit => return Ok(()),
            };
        }
    }

    /// Does what a key does to the screen, and gives the command that it stands for or completes, if any.
    fn command_for(&mut self, key: KeyEvent) -> Option<String> {
        self.message.clear();
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            return (matches!(key.code, KeyCode::Char('c' | 'd')) && self.prompt.take().is_none())
                .then(|| "quit".into());
        }
        if let Some(typed) = &mut self.prompt {
            match key.code {
                KeyCode::Enter => return self.prompt.take().map(|typed| typed.trim().into()),
                KeyCode::Esc => self.prompt = None,
                KeyCode::Backspace => _ = typed.pop(),
                KeyCode::Char(character) => typed.push(character),
                _ => {}
            }
            return None;
        }
        match key.code {
            KeyCode::Char(letter @ ('s' | 'n' | 'l' | 'c' | 'q')) => return Some(letter.into()),
            KeyCode::Right => return Some("step".into()),
            KeyCode::Char('u') | KeyCode::Left => return Some("back".into()),
            KeyCode::Char('r') => return Some("reverse".into()),
            KeyCode::Char('b') => {
                self.message = self.toggle_breakpoint().unwrap_or_else(|why| format!("error: {why}"))
            }
            KeyCode::Char(':') => self.prompt = Some(String::new()),
            KeyCode::Char('?' | 'h') => self.message = KEYS.into(),
            KeyCode::Char('.') => self.follow(),
            KeyCode::Char('k') | KeyCode::Up => self.scroll(-1),
            KeyCode::Char('j') | KeyCode::Down => self.scroll(1),
            KeyCode::PageUp => self.scroll(-PAGE),
            KeyCode::PageDown => self.scroll(PAGE),
            KeyCode::Home => self.scroll(-isize::MAX),
            KeyCode::End => self.scroll(isize::MAX),
            KeyCode::Tab | KeyCode::BackTab => {
                let panes = &Pane::ALL[usize::from(self.origin.is_none())..];
                let ahead = if key.code == KeyCode::Tab { 1 } else { panes.len() - 1 };
                self.focus =
                    panes[(panes.iter().position(|&pane| pane == self.focus)? + ahead) % panes.len()];
            }
            _ => {}
        }
        None
    }

    fn text(&self, pane: Pane) -> Option<Text> {
        match pane {
            Pane::Origin => self.origin.map(Text::Origin),
            Pane::Code => Some(Text::Module(self.stepper.machine().place().file)),
            _ => None,
        }
    }

    fn source(&self, text: Text) -> Option<&stal_syntax::Source> {
        match text {
            Text::Module(file) => Some(self.stepper.program.modules()[file].source()),
            Text::Origin(file) => self.stepper.origins.files[file].source(),
        }
    }

    /// Puts the cursors on the current instruction, and scrolls the other panes back.
    fn follow(&mut self) {
        let pc = self.stepper.machine().pc();
        self.origin = self.stepper.origins.at(pc).map(|origin| origin.file).or(self.origin);
        for pane in Pane::ALL {
            let old = self.cursors[pane as usize].max(1);
            self.cursors[pane as usize] = self
                .text(pane)
                .map_or(0, |text| self.stepper.line_in(text, pc).map_or(old, |line| line as usize));
        }
    }

    fn scroll(&mut self, lines: isize) {
        let (first, last) = match self.text(self.focus) {
            Some(text) => (
                1,
                self.source(text)
                    .map_or(1, |it| it.position(it.text().trim_end().len() as u32).line as usize),
            ),
            None => (0, self.picture.rows(self.focus).len().saturating_sub(1)),
        };
        // The output is scrolled from its end.
        let lines = if self.focus == Pane::Output { -lines } else { lines };
        let cursor = &mut self.cursors[self.focus as usize];
        *cursor = cursor.saturating_add_signed(lines).clamp(first, last);
    }

    fn toggle_breakpoint(&mut self) -> super::Reply {
        let pane = if self.focus == Pane::Origin { Pane::Origin } else { Pane::Code };
        let text = self.text(pane).expect("both panes have a text");
        let pcs = self.stepper.instructions_on(text, self.cursors[pane as usize] as u32)?;
        let line = self.stepper.line_in(text, pcs[0]);
        let set: Vec<u32> =
            self.stepper.all_breakpoints().filter(|&pc| self.stepper.line_in(text, pc) == line).collect();
        Ok(if set.is_empty() {
            self.stepper.set_breakpoints(&pcs)
        } else {
            self.stepper.clear_breakpoints(&set)
        })
    }
}
