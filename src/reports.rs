//! Gathering diagnostics, and printing them in the format that was asked for.

use std::io::IsTerminal;

use stal_report::Message;
use stal_syntax::{Diagnostic, Label, Source};

use crate::failure::{Failure, Outcome, REJECTED, complain};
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
}

/// Rendered diagnostics that wait to be printed.
pub struct Reports {
    format: Format,
    colour: bool,
    text: String,
    has_error: bool,
}

impl Reports {
    pub fn new(format: Format) -> Self {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            format,
            colour: std::io::stderr().is_terminal() && !declined && !is_dumb,
            text: String::new(),
            has_error: false,
        }
    }

    /// An empty one in the same style, for another thread.
    pub fn fresh(&self) -> Self {
        Self { text: String::new(), has_error: false, ..*self }
    }

    pub fn append(&mut self, other: Self) {
        self.text += &other.text;
        self.has_error |= other.has_error;
    }

    pub fn add(&mut self, source: &Source, diagnostic: &Diagnostic, elsewhere: Option<(&Source, &Label)>) {
        self.add_message(&Message::of(source, diagnostic, elsewhere));
    }

    pub fn add_message(&mut self, message: &Message) {
        self.has_error |= !message.is_warning();
        self.text += &match self.format {
            Format::Human => message.human(self.colour),
            Format::Short => message.short(),
            Format::Json => message.json(),
        };
    }

    /// Prints what has been added. If there was an error, the input is rejected.
    pub fn finish(&mut self) -> Outcome {
        let text = std::mem::take(&mut self.text);
        match self.format {
            _ if text.is_empty() => return Ok(()),
            Format::Json => files::print(text.as_bytes())?,
            Format::Human | Format::Short => complain(text),
        }
        if std::mem::take(&mut self.has_error) { Err(Failure::Status(REJECTED)) } else { Ok(()) }
    }

    /// Prints what has been added, and ends with another status than that of a rejection.
    pub fn finish_with(&mut self, status: u8) -> Failure {
        match self.finish() {
            Err(failure @ Failure::Error(_)) => failure,
            _ => Failure::Status(status),
        }
    }
}
