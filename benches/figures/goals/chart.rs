//! The chart in the README: a bar for each goal that is a ratio of times to another tool's.

use std::fmt::Write;

use super::{Goal, Measure, Row};

const WIDTH: f64 = 860.0;
const LEFT: f64 = 420.0;
const TOP: f64 = 56.0;
const PITCH: f64 = 24.0;

pub fn draw(rows: &[Row]) -> String {
    let is_drawn = |row: &&Row| row.measure != Measure::Memory && matches!(row.goal, Goal::RatioUpTo(..=2.0));
    let rows: Vec<&Row> = rows.iter().filter(is_drawn).collect();
    let unit = (WIDTH - LEFT - 60.0) / rows.iter().map(|row| row.ratio()).fold(1.0, f64::max);
    let (peer, bottom) = (LEFT + unit, TOP + PITCH * rows.len() as f64);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="24" font-size="16" font-weight="bold">Our time ÷ the peer's: shorter is faster</text>
<path d="M{peer:.0} {}V{bottom}" stroke="#999" stroke-dasharray="4"/>
<text x="{peer:.0}" y="{}" text-anchor="middle" fill="#555">the peer</text>
"##,
        bottom + 12.0,
        TOP - 4.0,
        TOP - 10.0,
    );
    for (index, row) in rows.iter().enumerate() {
        let work = row.work.split(':').next().unwrap_or_default();
        let label = format!("{work} ÷ {} ({})", row.peer, row.measure.name()).replace('`', "");
        let (top, length) = (TOP + PITCH * index as f64, unit * row.ratio());
        let (line, colour) = (top + 13.0, if row.ratio() <= 1.0 { "#2a7ab0" } else { "#c9772b" });
        _ = writeln!(svg, r#"<text x="{}" y="{line}" text-anchor="end">{label}</text>"#, LEFT - 8.0);
        _ = writeln!(svg, r#"<rect x="{LEFT}" y="{top}" width="{length:.0}" height="17" fill="{colour}"/>"#);
        // The white hides the peer's line behind a figure.
        let end = LEFT + length + 4.0;
        _ = writeln!(svg, r##"<rect x="{end:.0}" y="{top}" width="34" height="17" fill="#fff"/>"##);
        _ = writeln!(svg, r#"<text x="{:.0}" y="{line}">{:.2}</text>"#, end + 2.0, row.ratio());
    }
    svg + "</svg>\n"
}
