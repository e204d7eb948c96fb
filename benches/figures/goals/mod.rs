//! Each piece of work beside a peer that does the same, with the ratio that we aim for.

mod chart;
mod programs;
mod tools;

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::measure::{Timing, once};
use crate::{heading, scratch};

type Group = fn() -> Vec<Row>;

pub const GROUPS: [(&str, Group); 7] = [
    ("assembler", tools::assembler),
    ("checker", tools::checker),
    ("growth", tools::growth),
    ("start", tools::start),
    ("native", programs::native),
    ("collector", programs::collector),
    ("emulator", programs::emulator),
];

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Cpu,
    Wall,
    Memory,
}

impl Measure {
    /// In milliseconds or mebibytes.
    fn of(self, timing: &Timing) -> f64 {
        match self {
            Self::Cpu => timing.cpu_seconds * 1e3,
            Self::Wall => timing.wall_seconds * 1e3,
            Self::Memory => timing.peak_mebibytes,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Cpu => "CPU",
            Self::Wall => "wall",
            Self::Memory => "memory",
        }
    }

    fn show(self, figure: f64) -> String {
        format!(
            "{figure:.*} {}",
            if figure < 10.0 { 2 } else { 0 },
            if self == Self::Memory { "MiB" } else { "ms" }
        )
    }
}

#[derive(Clone, Copy)]
enum Goal {
    /// The row is there to compare.
    None,
    RatioUpTo(f64),
    OursUpTo(f64),
}

pub struct Row {
    work: String,
    peer: &'static str,
    measure: Measure,
    ours: f64,
    theirs: f64,
    goal: Goal,
}

impl Row {
    fn new(
        work: &str,
        peer: &'static str,
        measure: Measure,
        [ours, theirs]: [&Timing; 2],
        goal: Goal,
    ) -> Self {
        Self { work: work.into(), peer, measure, ours: measure.of(ours), theirs: measure.of(theirs), goal }
    }

    fn ratio(&self) -> f64 {
        self.ours / self.theirs
    }

    fn verdict(&self) -> String {
        let (most, is_met) = match self.goal {
            Goal::None => return String::new(),
            Goal::RatioUpTo(most) => (most.to_string(), self.ratio() <= most),
            Goal::OursUpTo(most) => (self.measure.show(most), self.ours <= most),
        };
        if is_met { most } else { format!("{most}: **missed**") }
    }
}

/// Prints the rows of the chosen groups as one table. If they are all chosen, draws the chart too.
pub fn table(is_chosen: impl Fn(&str) -> bool) {
    let mut rows: Vec<Row> = Vec::new();
    for row in GROUPS.into_iter().filter(|(name, _)| is_chosen(name)).flat_map(|(_, group)| group()) {
        if rows.is_empty() {
            heading(&["work", "peer", "measure", "ours", "the peer's", "ratio", "goal"]);
        }
        let work = if rows.last().is_some_and(|last| last.work == row.work) { "" } else { &row.work };
        let [ours, theirs] = [row.ours, row.theirs].map(|figure| row.measure.show(figure));
        let (measure, decimals) = (row.measure.name(), if row.ratio() < 0.2 { 3 } else { 2 });
        println!(
            "| {work} | {} | {measure} | {ours} | {theirs} | {:.decimals$} | {} |",
            row.peer,
            row.ratio(),
            row.verdict()
        );
        rows.push(row);
    }
    if GROUPS.iter().all(|(name, _)| is_chosen(name)) {
        std::fs::write(scratch("speed.svg"), chart::draw(&rows)).unwrap();
        println!("\nThe chart is in {}.", scratch("speed.svg").display());
    }
}

/// The program of `benches/wasm/`, built as `stal` is.
fn wasm_peer(command: &str) -> Command {
    static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
        once(
            cargo
                .args(["build", "--quiet", "--locked", "--release", "-p", "wasm-peers", "--target-dir"])
                .arg(scratch("wasm")),
        );
        scratch("wasm/release/wasm-peers")
    });
    let mut peer = Command::new(&*BUILT);
    peer.arg(command);
    peer
}
