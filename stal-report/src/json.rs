//! One JSON object for each diagnostic. Users' scripts depend on every field.

use serde_json::{Value, json};
use stal_syntax::Code;

use crate::{Message, Remark};

impl Message<'_> {
    pub fn json(&self) -> String {
        let (source, span, _) = self.remarks[0];
        let mut object = place((source, span, self.text));
        object["severity"] = self.severity().into();
        object["code"] = self.code.map(Code::as_str).into();
        object["related"] = self.remarks[1..].iter().copied().map(place).collect();
        object["notes"] = self.notes.into();
        object["help"] = self.help.into();
        object["origin"] =
            self.origin.map(|it| json!({ "file": it.path, "line": it.line, "column": it.column })).into();
        format!("{object}\n")
    }
}

fn place((source, span, message): Remark) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    json!({
        "file": source.name(), "line": start.line, "column": start.column,
        "end_line": end.line, "end_column": end.column, "message": message,
    })
}
