//! What every format prints.

use stal_syntax::text::printable;
use stal_syntax::{Code, Diagnostic, Label, Origin, Source, Span};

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
    pub origin: Option<&'a Origin>,
}

impl<'a> Message<'a> {
    pub fn of(
        source: &'a Source,
        diagnostic: &'a Diagnostic,
        elsewhere: Option<(&'a Source, &'a Label)>,
    ) -> Self {
        let related = diagnostic.related.iter().map(|label| (source, label)).chain(elsewhere);
        let related = related.map(|(source, label)| (source, label.span, label.message.as_str()));
        Self {
            code: Some(diagnostic.code),
            text: &diagnostic.message,
            remarks: [(source, diagnostic.span, diagnostic.detail.as_str())]
                .into_iter()
                .chain(related)
                .collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
            origin: diagnostic.origin.as_ref(),
        }
    }

    pub fn is_warning(&self) -> bool {
        self.code.is_some_and(Code::is_warning)
    }

    pub fn severity(&self) -> &'static str {
        if self.is_warning() { "warning" } else { "error" }
    }

    /// The notes, after one for the origin.
    pub(crate) fn all_notes(&self) -> impl Iterator<Item = String> {
        self.origin
            .map(|origin| format!("this was compiled from {origin}"))
            .into_iter()
            .chain(self.notes.iter().cloned())
    }

    /// The notes and the help, a line each, for a format that has no other place for them.
    pub fn afterwords(&self) -> impl Iterator<Item = String> {
        self.all_notes()
            .map(|note| format!("note: {note}"))
            .chain(self.help.map(|help| format!("help: {help}")))
    }

    pub fn human(&self, colour: bool) -> String {
        crate::human::render(self, colour)
    }

    pub fn short(&self) -> String {
        let (source, span, _) = self.remarks[0];
        let code = self.code.map(|code| format!("[{code}]")).unwrap_or_default();
        let origin = self.origin.map(|origin| format!(" (from {origin})")).unwrap_or_default();
        format!("{}: {}{code}: {}{origin}\n", location(source, span), self.severity(), printable(self.text))
    }
}

/// `file:line:column`
pub fn location(source: &Source, span: Span) -> String {
    let position = source.position(span.start);
    format!("{}:{}:{}", printable(source.name()), position.line, position.column)
}
