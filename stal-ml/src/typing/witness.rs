//! Writes an example of a value that a match leaves out.

use stal_syntax::table::Table;
use stal_syntax::text::clipped;

use super::tree::{Head, Part, PartId, Step};
use super::types::{Node, Shape, Types, data};

/// What a test found, or `None` for an exception that no pattern names.
pub type Finding = Option<Head>;

/// The levels of the example that are written out.
const DEPTH: u32 = 12;

pub struct Witness<'w> {
    pub types: &'w Types,
    pub parts: &'w Table<Part>,
    pub findings: &'w [(PartId, Finding)],
}

impl Witness<'_> {
    pub fn show(&self, part: PartId) -> String {
        clipped(&self.part(part, DEPTH, false), 200).into_owned()
    }

    /// `is_argument` says whether it needs brackets if it has more than one word.
    fn part(&self, part: PartId, depth: u32, is_argument: bool) -> String {
        let inner = |step: Step, is_argument| match self
            .parts
            .ids()
            .find(|&id| self.parts[id].within == Some((part, step)))
        {
            Some(inner) if depth > 0 => self.part(inner, depth - 1, is_argument),
            _ => "_".into(),
        };
        let list = |count: usize, step: &dyn Fn(usize) -> Step, separator| {
            (0..count.min(50)).map(|index| inner(step(index), false)).collect::<Vec<_>>().join(separator)
        };
        let bracketed = |text: String| if is_argument { format!("({text})") } else { text };
        let finding =
            self.findings.iter().find(|(tested, _)| *tested == part).and_then(|(_, head)| head.as_ref());
        match (finding, self.types.node(self.parts[part].ty)) {
            (Some(&Head::Case(data, case)), _) => {
                let (declared, step) =
                    (&self.types.data[data].cases()[case], |index| Step::CaseField { case, index });
                match declared.fields.len() {
                    0 => declared.name.clone(),
                    _ if data == data::LIST => {
                        bracketed(format!("{} :: {}", inner(step(0), true), inner(step(1), false)))
                    }
                    1 => bracketed(format!("{} {}", declared.name, inner(step(0), true))),
                    count => bracketed(format!("{} ({})", declared.name, list(count, &step, ", "))),
                }
            }
            (Some(&Head::Range(low, _)), Node::Named(data::CHAR, _)) => {
                format!("'{}'", (low as u8).escape_ascii())
            }
            (Some(&Head::Range(low, _)), _) if low < 0 => bracketed(low.to_string()),
            (Some(Head::Range(low, _)), _) => low.to_string(),
            (Some(Head::Float(bits)), _) => format!("{:?}", f64::from_bits(*bits)),
            (Some(Head::String(bytes)), _) => format!("\"{}\"", bytes.escape_ascii()),
            (Some(Head::Length(length)), _) => format!("[|{}|]", list(*length, &Step::Element, "; ")),
            (None, Node::Tuple(parts)) => format!("({})", list(parts.len(), &Step::Field, ", ")),
            (None, Node::Named(data, _)) if let Shape::Record(case) = &self.types.data[*data].shape => {
                let fields = case
                    .fields
                    .iter()
                    .enumerate()
                    .map(|(index, field)| (field, inner(Step::Field(index), false)));
                let known = fields
                    .filter(|(_, text)| text != "_")
                    .map(|(field, text)| format!("{} = {text}; ", field.name));
                Some(known.collect::<String>())
                    .filter(|text| !text.is_empty())
                    .map_or("_".into(), |text| format!("{{{text}_}}"))
            }
            (None, _) => "_".into(),
        }
    }
}
