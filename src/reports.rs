//! Gathering diagnostics, and printing them in the format that was asked for.

use std::io::IsTerminal;

use stal_report::{Message, Sarif};
use stal_syntax::{Diagnostic, Label, Source};

use crate::failure::{ERROR, Failure, Outcome, REJECTED, complain};
use crate::files;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With the source, on standard error
    #[default]
    Human,
    /// One line each, on standard error
    Short,
    /// One JSON object a line, on standard output
    Json,
    /// One SARIF 2.1.0 log, on standard output
    Sarif,
    /// Annotations for GitHub Actions, on standard output
    Github,
}

/// Whether the user has not turned colour off.
pub fn wants_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_terminal_dumb()
}

pub fn is_terminal_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term == "dumb")
}

/// Rendered diagnostics that wait to be printed.
#[derive(Default)]
pub struct Reports {
    format: Format,
    colour: bool,
    text: String,
    /// It is one document, so it waits for the end of the command.
    sarif: Sarif,
    /// Since they were last printed.
    pub errors: usize,
}

impl Reports {
    pub fn new(format: Format) -> Self {
        Self { format, colour: std::io::stderr().is_terminal() && wants_colour(), ..Self::default() }
    }

    /// An empty one in the same style, for another thread.
    pub fn fresh(&self) -> Self {
        Self { format: self.format, colour: self.colour, ..Self::default() }
    }

    pub fn append(&mut self, other: Self) {
        self.text += &other.text;
        self.sarif.append(other.sarif);
        self.errors += other.errors;
    }

    pub fn add(&mut self, source: &Source, diagnostic: &Diagnostic, elsewhere: Option<(&Source, &Label)>) {
        self.add_message(&Message::of(source, diagnostic, elsewhere));
    }

    pub fn add_message(&mut self, message: &Message) {
        self.errors += usize::from(!message.is_warning());
        self.text += &match self.format {
            Format::Human => message.human(self.colour),
            Format::Short => message.short(),
            Format::Json => message.json(),
            Format::Github => message.github(),
            Format::Sarif => return self.sarif.add(message),
        };
    }

    /// Prints what has been added. If there was an error, the input is rejected.
    pub fn finish(&mut self) -> Outcome {
        let text = std::mem::take(&mut self.text);
        match self.format {
            _ if text.is_empty() => {}
            Format::Human | Format::Short => complain(text),
            Format::Json | Format::Sarif | Format::Github => files::print(text.as_bytes())?,
        }
        if std::mem::take(&mut self.errors) > 0 { Err(Failure::Status(REJECTED)) } else { Ok(()) }
    }

    /// Prints what has been added, and ends with another status than that of a rejection.
    pub fn finish_with(&mut self, status: u8) -> Failure {
        match self.finish() {
            Err(failure @ Failure::Error(_)) => failure,
            _ => Failure::Status(status),
        }
    }

    /// Ends the report of a command that has come to this status.
    pub fn close(self, status: u8) -> Outcome {
        match self.format {
            Format::Sarif => files::print(self.sarif.finish(status != ERROR).as_bytes()),
            _ => Ok(()),
        }
    }
}
