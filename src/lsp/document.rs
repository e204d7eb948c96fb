//! One version of an open file, in the protocol's terms.

use std::cell::OnceCell;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Position,
    PublishDiagnosticsParams, Range, TextEdit, Uri,
};
use stal_report::Message;
use stal_syntax::{Module, Source, Span, parse, parse_leniently};

use super::names::{Mention, mentions};

/// An editor cannot show more to any purpose.
const MOST_DIAGNOSTICS: usize = 500;

pub struct Document {
    pub uri: Uri,
    /// As much of the text as makes sense.
    pub module: Module,
    /// The same with its syntax errors, if it has any.
    faulty: Option<Module>,
    version: i32,
    is_checked: bool,
    mentions: OnceCell<Vec<Mention>>,
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: String) -> Self {
        let (mut module, mut faulty) = (parse(Source::new(uri.as_str(), text)), None);
        if !module.diagnostics().is_empty() {
            let lenient = parse_leniently(Source::new(uri.as_str(), module.source().text()));
            faulty = Some(std::mem::replace(&mut module, lenient));
        }
        Self { uri, module, faulty, version, is_checked: false, mentions: OnceCell::new() }
    }

    pub fn text(&self) -> &str {
        self.module.source().text()
    }

    pub fn mentions(&self) -> &[Mention] {
        self.mentions.get_or_init(|| mentions(&self.module))
    }

    /// The name that the cursor is in, or just after.
    pub fn mention_at(&self, offset: u32) -> Option<&Mention> {
        self.mentions().iter().find(|mention| mention.span.start <= offset && offset <= mention.span.end)
    }

    /// The protocol counts lines from 0, and columns in units of UTF-16.
    fn position(&self, offset: u32) -> Position {
        let line = self.module.source().position(offset).line;
        let start = self.module.source().line(line).unwrap_or_default().start;
        let before = self.text().get(start as usize..offset as usize).unwrap_or_default();
        Position::new(line - 1, before.encode_utf16().count() as u32)
    }

    /// A position past the end of its line, or of the text, is taken for that end.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(line) = self.module.source().line(position.line.saturating_add(1)) else {
            return self.text().len() as u32;
        };
        let mut units = 0;
        let found = self.text()[line.range()].char_indices().find(|&(_, character)| {
            units += character.len_utf16() as u32;
            units > position.character
        });
        found.map_or(line.end, |(index, _)| line.start + index as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// Checks the text, unless that has been done.
    pub fn take_diagnostics(&mut self) -> Option<PublishDiagnosticsParams> {
        if std::mem::replace(&mut self.is_checked, true) {
            return None;
        }
        let faults =
            stal_check::check(self.faulty.as_ref().unwrap_or(&self.module)).err().unwrap_or_default();
        let diagnostics = faults.iter().take(MOST_DIAGNOSTICS).map(|fault| {
            let related = fault.related.iter().map(|label| DiagnosticRelatedInformation {
                location: self.location(label.span),
                message: label.message.clone(),
            });
            let message = Message::of(self.module.source(), fault, None);
            let lines: Vec<String> =
                [fault.message.clone()].into_iter().chain(message.afterwords()).collect();
            Diagnostic {
                range: self.range(fault.span),
                severity: Some(DiagnosticSeverity::ERROR),
                code: Some(NumberOrString::String(fault.code.to_string())),
                source: Some("stal".into()),
                message: lines.join("\n"),
                related_information: Some(related.collect()),
                ..Diagnostic::default()
            }
        });
        Some(PublishDiagnosticsParams::new(self.uri.clone(), diagnostics.collect(), Some(self.version)))
    }

    /// One edit, from the first line that changes to the last, so that the editor keeps its place elsewhere.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let (old, new) = (self.text(), stal_syntax::format(&self.module).ok()?);
        let common = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(common).sum();
        let (old_lines, new_lines) =
            (old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
        let kept: usize = old_lines.zip(new_lines).map_while(common).sum();
        let range = self.range(Span { start: start as u32, end: (old.len() - kept) as u32 });
        Some(
            (old != new)
                .then(|| TextEdit::new(range, new[start..new.len() - kept].into()))
                .into_iter()
                .collect(),
        )
    }
}
