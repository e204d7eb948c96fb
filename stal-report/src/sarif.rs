//! A log in SARIF 2.1.0, which code-scanning services read.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use stal_syntax::{Code, Origin};

use crate::{Message, Remark};

const NOT_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The results so far.
#[derive(Default)]
pub struct Sarif {
    results: Vec<Value>,
}

impl Sarif {
    pub fn add(&mut self, message: &Message) {
        let related =
            message.remarks[1..].iter().map(|&remark| place(remark)).chain(message.origin.map(origin));
        let related = related.enumerate().map(|(id, mut place)| {
            place["id"] = id.into();
            place
        });
        let lines: Vec<String> = [message.text.to_owned()].into_iter().chain(message.afterwords()).collect();
        let mut result = json!({
            "level": message.severity(),
            "message": words(&lines.join("\n")),
            "locations": [place(message.remarks[0])],
            "relatedLocations": related.collect::<Value>(),
        });
        if let Some(code) = message.code {
            result["ruleId"] = code.as_str().into();
        }
        self.results.push(result);
    }

    pub fn append(&mut self, other: Self) {
        self.results.extend(other.results);
    }

    /// The whole log. `is_complete` says that every input could be read.
    pub fn finish(self, is_complete: bool) -> String {
        let used = Code::ALL
            .iter()
            .filter(|code| self.results.iter().any(|result| result["ruleId"] == code.as_str()));
        let rules = used.map(|code| {
            json!({
                "id": code.as_str(),
                "shortDescription": { "text": code.summary() },
                "help": { "text": format!("`stal explain {code}` shows an example and its mend.") },
            })
        });
        let driver = json!({ "name": "stal", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>() });
        let log = json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": driver },
                "invocations": [{ "executionSuccessful": is_complete }],
                "columnKind": "unicodeCodePoints",
                "newlineSequences": ["\r\n", "\n", "\r"],
                "results": self.results,
            }],
        });
        format!("{log:#}\n")
    }
}

/// In a message, `{0}` would be a placeholder and `[a](b)` a link.
fn words(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text } })
}

fn location(path: &str, region: Value) -> Value {
    let path = utf8_percent_encode(path.trim_start_matches("./"), NOT_IN_PATH).to_string();
    let uri = if path.starts_with('/') { format!("file://{path}") } else { path };
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri }, "region": region } })
}

fn place((source, span, remark): Remark) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    let region = json!({ "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column });
    let mut place = location(source.name(), region);
    if !remark.is_empty() {
        place["message"] = words(remark);
    }
    place
}

fn origin(origin: &Origin) -> Value {
    let mut region = json!({ "startLine": origin.line });
    origin.column.into_iter().for_each(|column| region["startColumn"] = column.into());
    let mut place = location(&origin.path, region);
    place["message"] = words("it was compiled from here");
    place
}
