//! The time and the memory that `stal asm` and `stal check` take.

use std::path::Path;
use std::process::Command;

use super::Goal::{self, OursUpTo, RatioUpTo};
use super::Measure::{Cpu, Memory, Wall};
use super::{Row, wasm_peer};
use crate::inputs::{self, Text, is_installed};
use crate::measure::{compare, compare_often};
use crate::{scratch, stal};

/// Where STAL comes from, with a size that makes a million instructions, and the larger sizes of two other shapes.
struct Producer {
    name: &'static str,
    kind: &'static str,
    million: usize,
    long: usize,
    deep: usize,
}

const PRODUCERS: [Producer; 2] = [
    Producer { name: "generated", kind: "generated", million: 1_000_000, long: 1_000_000, deep: 1_000_000 },
    Producer { name: "from ML", kind: "ml", million: 82_000, long: 9000, deep: 6000 },
];

impl Producer {
    fn text(&self, shape: &str, size: usize) -> Text {
        Text::new(&format!("{}-{shape}", self.kind), size)
    }

    fn large(&self, command: &str) -> (Text, String) {
        let text = self.text("blocks", self.million);
        let megabytes = text.path.metadata().unwrap().len() as f64 / 1e6;
        let millions = text.instructions as f64 / 1e6;
        (text, format!("`stal {command}`, {}: {millions:.2} M instructions, {megabytes:.0} MB", self.name))
    }
}

fn into_object(mut command: Command, source: &Path) -> Command {
    command.arg(source).arg("-o").arg(scratch("timed.o"));
    command
}

fn check(path: &Path) -> Command {
    let mut command = stal(&["check"]);
    command.arg(path).stderr(std::process::Stdio::null());
    command
}

pub fn assembler() -> Vec<Row> {
    let mut rows = Vec::new();
    for producer in PRODUCERS {
        let (text, work) = producer.large("asm");
        let ([listing, flat_listing], mut asm) = (text.listings(), into_object(stal(&["asm"]), &text.path));
        let [ours, gnu] = compare([&mut asm, &mut into_object(Command::new("as"), &listing)]);
        let goals = [(Cpu, RatioUpTo(0.2)), (Wall, RatioUpTo(0.125)), (Memory, OursUpTo(180.0))];
        rows.extend(goals.map(|(measure, goal)| Row::new(&work, "GNU `as`", measure, [&ours, &gnu], goal)));

        let (mut fasm, mut llvm) = (Command::new("fasm"), into_object(Command::new("llvm-mc"), &listing));
        fasm.args(["-m", "1000000"]).args([flat_listing, scratch("timed.o")]);
        llvm.arg("-filetype=obj");
        for (name, mut peer) in [("`fasm`", fasm), ("`llvm-mc`", llvm)] {
            if is_installed(name.trim_matches('`')) {
                let timings = compare_often(3, [&mut asm, &mut peer]);
                rows.push(Row::new(&work, name, Cpu, timings.each_ref(), Goal::None));
            }
        }
    }
    rows
}

pub fn checker() -> Vec<Row> {
    let row = |producer: &Producer| {
        let (text, work) = producer.large("check");
        let timings =
            compare([&mut check(&text.path), wasm_peer("check").arg(inputs::wasm(text.instructions))]);
        Row::new(&work, "`wat`, `wasmparser`", Wall, timings.each_ref(), RatioUpTo(0.5))
    };
    PRODUCERS.iter().map(row).collect()
}

pub fn growth() -> Vec<Row> {
    let mut rows = Vec::new();
    for producer in PRODUCERS {
        let pair = |shape, size: usize| {
            [size, size / 10].map(|size| into_object(stal(&["asm"]), &producer.text(shape, size).path))
        };
        let file = producer.text("blocks", producer.million / 200);
        for (what, mut commands) in [
            ("the blocks", pair("blocks", producer.million)),
            ("as long a block", pair("long", producer.long)),
            ("as deep a stack", pair("deep", producer.deep)),
            ("the files", [200, 20].map(|count| check(&file.copies(count)))),
        ] {
            let (work, timings) =
                (format!("ten times {what}, {}", producer.name), compare_often(15, commands.each_mut()));
            let row = |measure| Row::new(&work, "a tenth", measure, timings.each_ref(), RatioUpTo(12.0));
            rows.extend([Wall, Memory].map(row));
        }
    }
    rows
}

pub fn start() -> Vec<Row> {
    let (sample, empty) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("samples/factorial.stal"), scratch("empty.s"));
    std::fs::write(&empty, "").unwrap();
    let timings = compare_often(501, [&mut check(&sample), &mut into_object(Command::new("as"), &empty)]);
    vec![Row::new(
        "`stal check` of `factorial.stal`",
        "GNU `as`, on no text",
        Wall,
        timings.each_ref(),
        RatioUpTo(2.0),
    )]
}
