//! Diagnostics as data. Rendering them is the job of the `stal` package.

use crate::{Code, Origin, Span};

/// A remark about one stretch of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The text that the remark is about.
    pub span: Span,
    /// The remark.
    pub message: String,
}

/// One fault in one source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of fault.
    pub code: Code,
    /// One line that makes sense without the source beside it.
    pub message: String,
    /// Where the fault is.
    pub span: Span,
    /// What to say under `span`. It may be empty.
    pub detail: String,
    /// Other places that explain the fault.
    pub related: Vec<Label>,
    /// Background, such as the whole types of which the message shows a part.
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
    /// Where the faulty text came from, if a `#loc` says so.
    pub origin: Option<Origin>,
}

/// The code and the message. `stal_report::render` shows the source too.
impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}

impl std::error::Error for Diagnostic {}

#[doc(hidden)]
impl Diagnostic {
    #[cold]
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let (related, notes) = (Vec::new(), Vec::new());
        Self {
            code,
            message: message.into(),
            span,
            detail: String::new(),
            related,
            notes,
            help: None,
            origin: None,
        }
    }

    pub fn detail(mut self, detail: impl Into<String>) -> Self {
        self.detail = detail.into();
        self
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// `what`, at `again`, was already declared at `first`.
    pub fn duplicate(what: &str, again: Span, first: Span) -> Self {
        Self::new(Code::Duplicate, again, format!("{what} is declared twice"))
            .detail("declared again here")
            .related(first, "first declared here")
    }

    /// Moves the fault to the line on which `instruction` starts, if it is not there already.
    pub fn on_line_of(mut self, instruction: Span, text: &str) -> Self {
        let between = text.get(instruction.start as usize..self.span.start as usize);
        if between.is_none_or(|between| between.contains(['\n', '\r'])) {
            let detail = std::mem::take(&mut self.detail);
            let message = if detail.is_empty() { "the fault is here".into() } else { detail };
            self.related.insert(0, Label { span: self.span, message });
            self.span = instruction;
        }
        self
    }
}
