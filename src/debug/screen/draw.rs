//! Laying out the panes.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Paragraph, Wrap};
use stal_syntax::text::printable;

use super::picture::Row;
use super::{Pane, Screen};
use crate::debug::breakpoints::Text;
use crate::reports::wants_colour;

const HINTS: &str = "s step  n over  u back  c continue  b breakpoint  : command  ? help  q quit";
/// The most columns by which the remarks of a pane are lined up.
const VALUE_WIDTH: usize = 16;

fn coloured(colour: Color) -> Style {
    if wants_colour() { Style::new().fg(colour) } else { Style::new() }
}

pub fn screen(frame: &mut Frame, screen: &Screen) {
    let [top, middle, bottom] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(frame.area());
    let [left, right] = Layout::horizontal([Fill(1), Fill(1)]).areas(middle);
    let [origin, code, output] =
        Layout::vertical([Fill(if screen.origin.is_some() { 3 } else { 0 }), Fill(4), Fill(1)]).areas(left);
    let output_height = output.height.max(4).min(left.height);
    let (code, output) = (
        Rect { height: (code.height + output.height).saturating_sub(output_height), ..code },
        Rect { y: left.bottom() - output_height, height: output_height, ..output },
    );

    let stepper = &screen.stepper;
    let status =
        format!(" step {} at {}", stepper.machine().steps(), stepper.whereabouts(stepper.machine().pc()));
    frame.render_widget(Line::from(status).reversed(), top);
    for (pane, area) in [(Pane::Origin, origin), (Pane::Code, code)] {
        screen.text(pane).into_iter().for_each(|text| source(frame, area, screen, pane, text));
    }

    let registers = table(screen, Pane::Registers).wrap(Wrap { trim: false });
    let wrapped =
        screen.picture.rows(Pane::Registers).iter().map(|row| {
            (row.remark.chars().count() + VALUE_WIDTH + 7).div_ceil(right.width.max(3) as usize - 2)
        });
    let height = (wrapped.sum::<usize>().max(4) + 2).min(right.height as usize * 2 / 5) as u16;
    let [register_area, stack, heap] = Layout::vertical([Length(height), Fill(2), Fill(1)]).areas(right);
    frame.render_widget(registers.block(border(screen, Pane::Registers, "Registers")), register_area);
    frame.render_widget(table(screen, Pane::Stack).block(border(screen, Pane::Stack, "Stack")), stack);
    frame.render_widget(table(screen, Pane::Heap).block(border(screen, Pane::Heap, "Heap")), heap);

    let lines = screen.picture.rows(Pane::Output);
    let lines = &lines[..lines.len() - screen.cursors[Pane::Output as usize]];
    let last = lines[lines.len().saturating_sub(output.height.saturating_sub(2).into())..].iter();
    let last: Vec<Line> =
        last.map(|row| Line::from(vec![marker(row), Span::styled(&row.value, emphasis(row))])).collect();
    frame.render_widget(Paragraph::new(last).block(border(screen, Pane::Output, "Output")), output);
    footer(frame, middle, bottom, screen);
}

/// The screen as it was, with a count that shows a long run going on.
pub fn running(frame: &mut Frame, still: &Buffer, steps: u64) {
    if still.area == frame.area() {
        frame.buffer_mut().clone_from(still);
    }
    let [_, bottom] = Layout::vertical([Fill(1), Length(1)]).areas(frame.area());
    frame.render_widget(Clear, bottom);
    frame.render_widget(Line::from(format!("running: step {steps}; any key stops it")).bold(), bottom);
}

/// A message of several lines covers the foot of the panes until the next key.
fn footer(frame: &mut Frame, panes: Rect, bottom: Rect, screen: &Screen) {
    let message = screen.message.trim_end();
    let is_long = message.contains('\n') || message.chars().count() > bottom.width.into();
    let line = match &screen.prompt {
        Some(typed) => Line::from(format!(":{}▏", printable(typed))),
        None if message.is_empty() || is_long => Line::from(HINTS).dim(),
        None => Line::from(message).bold(),
    };
    frame.render_widget(line, bottom);
    if is_long {
        let rows: usize =
            message.lines().map(|line| line.chars().count().div_ceil(panes.width.max(3) as usize - 2)).sum();
        let [_, area] = Layout::vertical([Fill(1), Length(rows.min(1000) as u16 + 2)]).areas(panes);
        let foot = if rows + 2 > area.height.into() { " there is more than fits " } else { "" };
        frame.render_widget(Clear, area);
        frame.render_widget(
            Paragraph::new(message).wrap(Wrap { trim: false }).block(Block::bordered().title_bottom(foot)),
            area,
        );
    }
}

fn border(screen: &Screen, pane: Pane, title: &str) -> Block<'static> {
    let style = if screen.focus == pane { coloured(Color::Cyan).bold() } else { Style::new().dim() };
    Block::bordered()
        .border_style(style)
        .title(Span::styled(format!(" {} ", printable(title)), style.not_dim()))
}

fn source(frame: &mut Frame, area: Rect, screen: &Screen, pane: Pane, text: Text) {
    let stepper = &screen.stepper;
    let Some(source) = screen.source(text) else {
        let path = screen.origin.map_or("", |file| &stepper.origins.files[file].path);
        return frame.render_widget(
            Paragraph::new("This file cannot be read.").block(border(screen, pane, path)),
            area,
        );
    };
    let (cursor, current) =
        (screen.cursors[pane as usize] as u32, stepper.line_in(text, stepper.machine().pc()));
    let breakpoints: Vec<u32> =
        stepper.all_breakpoints().filter_map(|pc| stepper.line_in(text, pc)).collect();
    let (height, last) = (
        u32::from(area.height.saturating_sub(2)),
        source.position(source.text().trim_end().len() as u32).line,
    );
    let first = cursor.saturating_sub(height / 2).min((last + 1).saturating_sub(height)).max(1);
    let lines = (first..=last).take(height as usize).map(|number| {
        let is_current = current == Some(number);
        let whole = source.line(number).unwrap_or_default();
        let place = if is_current && pane == Pane::Code { stepper.machine().place().span } else { whole };
        let line = stal_report::Line::new(source, number, [place].into_iter());
        let (shown, comment) =
            (line.characters(place), line.text.chars().position(|it| it == '%' && pane == Pane::Code));
        let margin = [
            Span::styled(if breakpoints.contains(&number) { "●" } else { " " }, coloured(Color::Red)),
            Span::styled(if is_current { "▶" } else { " " }, coloured(Color::Green)),
            Span::styled(
                format!("{number:>width$}", width = last.to_string().len()),
                if number == cursor && screen.focus == pane {
                    Style::new().reversed()
                } else {
                    Style::new().dim()
                },
            ),
            " ".into(),
        ];
        let characters = line.text.chars().enumerate().map(|(index, character)| {
            let style = match comment {
                _ if is_current && shown.contains(&index) => coloured(Color::Green).bold(),
                Some(start) if index >= start => Style::new().dim(),
                _ => Style::new(),
            };
            Span::styled(if character == '\t' { "    ".into() } else { character.to_string() }, style)
        });
        margin.into_iter().chain(characters).collect::<Line>()
    });
    frame.render_widget(
        Paragraph::new(lines.collect::<Vec<_>>()).block(border(screen, pane, source.name())),
        area,
    );
}

fn emphasis(row: &Row) -> Style {
    if row.is_changed { coloured(Color::Yellow).bold() } else { Style::new() }
}

fn marker(row: &Row) -> Span<'static> {
    Span::styled(if row.is_changed { "*" } else { " " }, emphasis(row))
}

fn table<'a>(screen: &'a Screen, pane: Pane) -> Paragraph<'a> {
    let rows = screen.picture.rows(pane);
    let widest = |text: fn(&Row) -> &String| {
        rows.iter().filter(|row| !row.key.is_empty()).map(|row| text(row).chars().count()).max().unwrap_or(0)
    };
    let (keys, values) = (widest(|row| &row.key).min(VALUE_WIDTH), widest(|row| &row.value).min(VALUE_WIDTH));
    let lines = rows[screen.cursors[pane as usize]..].iter().map(|row| match row.key.as_str() {
        "" => Line::styled(format!("── {} ──", row.value), coloured(Color::Magenta)),
        key => Line::from(vec![
            marker(row),
            Span::styled(format!("{key:keys$} {:values$} ", row.value), emphasis(row)),
            Span::styled(&row.remark, coloured(Color::Cyan)),
        ]),
    });
    Paragraph::new(lines.collect::<Vec<_>>())
}
