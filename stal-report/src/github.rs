//! Annotations, as GitHub Actions reads them from a step's output.

use stal_syntax::text::printable;

use crate::Message;

impl Message<'_> {
    pub fn github(&self) -> String {
        let (source, span, _) = self.remarks[0];
        let (start, end) = (source.position(span.start), source.position(span.end));
        let file = property(&printable(source.name().trim_start_matches("./")));
        let mut properties = format!("file={file},line={},endLine={}", start.line, end.line);
        // Columns are allowed only within one line, and there the end is the last character.
        if start.line == end.line {
            properties += &format!(",col={},endColumn={}", start.column, start.column.max(end.column - 1));
        }
        properties.extend(self.code.map(|code| format!(",title={code}")));
        let related = self.remarks[1..]
            .iter()
            .map(|&(source, span, remark)| format!("{}: {remark}", crate::location(source, span)));
        let lines = [self.text.to_owned()].into_iter().chain(related).chain(self.afterwords());
        let lines: Vec<String> = lines.map(|line| printable(&line).replace('%', "%25")).collect();
        format!("::{} {properties}::{}\n", self.severity(), lines.join("%0A"))
    }
}

fn property(text: &str) -> String {
    text.replace('%', "%25").replace(':', "%3A").replace(',', "%2C")
}
