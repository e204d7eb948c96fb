//! Diagnostics with their source, drawn by ariadne.
//!
//! ariadne is given only the lines that have remarks, already clipped and made safe. It would print a long
//! line whole, take more characters for line ends than STAL does, and index all of a huge file for each error.
//! So the numbers that it draws are those of the excerpts, and are replaced afterwards.

use ariadne::{Color, Config, Label, Report, ReportKind};
use stal_syntax::Source;
use stal_syntax::text::printable;

use super::excerpt::Line;
use super::{Message, Remark, location};

/// Stands where ariadne prints an excerpt's name, with the excerpt's index after it.
const PLACE_MARK: char = '\0';

/// The lines of one file that have remarks, with an empty one for each gap.
struct Excerpt {
    place: String,
    text: String,
    /// The number in the file of each line of `text`.
    numbers: Vec<u32>,
}

fn line_of(&(source, span, _): &Remark) -> u32 {
    source.position(span.start).line
}

pub fn render(message: &Message, colour: bool) -> String {
    let source = message.remarks[0].0;
    if source.text().is_empty() {
        let code = message.code.map(|code| format!("[{code}] ")).unwrap_or_default();
        let help = message.help.map(|help| format!("   Help: {}\n", printable(help))).unwrap_or_default();
        return format!("{code}Error: {}: {}\n{help}", printable(source.name()), printable(message.text));
    }
    let (excerpts, labels) = excerpts(message);
    let kind = if message.is_warning() { ReportKind::Warning } else { ReportKind::Error };
    let mut report = Report::build(kind, (format!("{PLACE_MARK}0"), 0..0))
        .with_config(Config::new().with_color(colour))
        .with_message(printable(message.text))
        .with_labels(labels);
    report.with_helps(message.help.map(printable));
    report.with_notes(message.all_notes().map(|note| printable(&note).into_owned()));
    let report = message.code.into_iter().fold(report, |report, code| report.with_code(code));
    let texts = excerpts
        .iter()
        .enumerate()
        .map(|(index, excerpt)| (format!("{PLACE_MARK}{index}"), excerpt.text.clone()));
    let mut drawn = Vec::new();
    report.finish().write(ariadne::sources(texts), &mut drawn).expect("writing to memory cannot fail");
    with_true_numbers(&String::from_utf8_lossy(&drawn), &excerpts)
}

type ExcerptLabel = Label<(String, std::ops::Range<usize>)>;

fn excerpts(message: &Message) -> (Vec<Excerpt>, Vec<ExcerptLabel>) {
    // By file, the fault's first, and then by place. Each keeps its index, which is 0 for the fault itself.
    let first_in = |file: &Source| message.remarks.iter().position(|(other, ..)| std::ptr::eq(*other, file));
    let mut remarks: Vec<(usize, Remark)> = message.remarks.iter().copied().enumerate().collect();
    remarks.sort_by_key(|&(_, (source, span, _))| (first_in(source), span.start));
    let colour = if message.is_warning() { Color::Yellow } else { Color::Red };
    let (mut excerpts, mut labels) = (Vec::new(), Vec::new());
    for in_file in remarks.chunk_by(|(_, a), (_, b)| std::ptr::eq(a.0, b.0)) {
        let (source, span, _) = message.remarks[first_in(in_file[0].1.0).unwrap_or(0)];
        let mut excerpt = Excerpt { place: location(source, span), text: String::new(), numbers: Vec::new() };
        for in_line in in_file.chunk_by(|(_, a), (_, b)| line_of(a) == line_of(b)) {
            let number = line_of(&in_line[0].1);
            if excerpt.numbers.last().is_some_and(|last| last + 1 < number) {
                excerpt.numbers.push(number - 1);
                excerpt.text.push('\n');
            }
            let line = Line::new(source, number, in_line.iter().map(|(_, remark)| remark.1));
            let before = excerpt.text.chars().count();
            for &(index, (_, span, remark)) in in_line {
                let range = line.characters(span);
                let range = before + range.start..before + range.end.max(range.start + 1);
                let label = Label::new((format!("{PLACE_MARK}{}", excerpts.len()), range));
                let label =
                    label.with_message(if remark.is_empty() { "here".into() } else { printable(remark) });
                labels.push(label.with_color(if index == 0 { colour } else { Color::Blue }));
            }
            // The space gives a remark at the end of the line something to point at.
            excerpt.text.extend([&line.text, " \n"]);
            excerpt.numbers.push(number);
        }
        excerpts.push(excerpt);
    }
    (excerpts, labels)
}

/// Redraws the margin, and the place at the head of each excerpt.
fn with_true_numbers(drawn: &str, excerpts: &[Excerpt]) -> String {
    let width =
        excerpts.iter().flat_map(|excerpt| &excerpt.numbers).max().map_or(1, |last| last.to_string().len())
            + 1;
    let mut lines = drawn.lines().map(str::trim_end);
    let (mut out, mut excerpt) = (format!("{}\n", lines.next().unwrap_or_default()), &excerpts[0]);
    for line in lines {
        let (margin, body) = line.split_at(line.find(['│', '┆', '╭', '├', '╯']).unwrap_or(0));
        // Each escape sequence for a colour ends in `m`.
        let (colour, text) = margin.split_at(margin.rfind('m').map_or(0, |end| end + 1));
        let colour = &colour[colour.rfind('\x1b').unwrap_or(0)..];
        let number = text.trim().parse::<usize>().ok().and_then(|index| excerpt.numbers.get(index - 1));
        let margin = match number {
            _ if body.starts_with('╯') => "─".repeat(width + 1),
            Some(number) => format!("{number:>width$} "),
            None => " ".repeat(width + 1),
        };
        out.extend([colour, &margin]);
        if let Some((before, marked)) = body.split_once(PLACE_MARK) {
            excerpt = marked
                .split(':')
                .next()
                .and_then(|index| excerpts.get(index.parse::<usize>().ok()?))
                .unwrap_or(excerpt);
            out.extend([
                before,
                &excerpt.place,
                marked.trim_start_matches(|it: char| it.is_ascii_digit() || it == ':'),
                "\n",
            ]);
        } else {
            out.extend([body, "\n"]);
        }
    }
    out
}
