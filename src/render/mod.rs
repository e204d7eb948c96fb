//! Printing diagnostics, in each format.

mod excerpt;
mod human;

use std::io::IsTerminal;

use serde_json::json;
use stal_syntax::text::printable;
use stal_syntax::{Code, Diagnostic, Label, Source, Span};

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

/// A remark about a place in some file.
pub type Remark<'a> = (&'a Source, Span, &'a str);

/// A diagnostic, or the report of a machine that is stuck, with its places in any files.
pub struct Message<'a> {
    pub code: Option<Code>,
    pub text: &'a str,
    /// The first is the place of the fault.
    pub remarks: Vec<Remark<'a>>,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

impl Message<'_> {
    fn is_warning(&self) -> bool {
        self.code.is_some_and(Code::is_warning)
    }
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
        let related = diagnostic.related.iter().map(|label| (source, label)).chain(elsewhere);
        let related = related.map(|(source, label)| (source, label.span, label.message.as_str()));
        self.add_message(&Message {
            code: Some(diagnostic.code),
            text: &diagnostic.message,
            remarks: [(source, diagnostic.span, diagnostic.detail.as_str())]
                .into_iter()
                .chain(related)
                .collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
        });
    }

    pub fn add_message(&mut self, message: &Message) {
        let (source, span, _) = message.remarks[0];
        let severity = if message.is_warning() { "warning" } else { "error" };
        self.has_error |= !message.is_warning();
        match self.format {
            Format::Human => self.text += &human::render(message, self.colour),
            Format::Short => {
                let code = message.code.map(|code| format!("[{code}]")).unwrap_or_default();
                self.text +=
                    &format!("{}: {severity}{code}: {}\n", location(source, span), printable(message.text));
            }
            Format::Json => {
                let mut object = json_place((source, span, message.text));
                object["severity"] = severity.into();
                object["code"] = message.code.map(Code::as_str).into();
                object["related"] = message.remarks[1..].iter().copied().map(json_place).collect();
                object["notes"] = message.notes.into();
                object["help"] = message.help.into();
                self.text += &format!("{object}\n");
            }
        }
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

/// `file:line:column`
pub fn location(source: &Source, span: Span) -> String {
    let position = source.position(span.start);
    format!("{}:{}:{}", printable(source.name()), position.line, position.column)
}

fn json_place((source, span, message): Remark) -> serde_json::Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    json!({
        "file": source.name(),
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "message": message,
    })
}

pub use excerpt::Line;
