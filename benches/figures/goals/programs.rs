//! The time that programs take to run. They are in `benches/programs/`, and all versions of one must print the same.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use super::Goal::{self, RatioUpTo};
use super::Measure::{Cpu, Memory};
use super::{Row, wasm_peer};
use crate::inputs::is_installed;
use crate::measure::{Timing, medians, once, side_by_side};
use crate::{built, program, scratch, stal};

fn race(mut commands: [Command; 2]) -> [Timing; 2] {
    let [ours, theirs] = medians(&side_by_side(commands.each_mut()));
    assert_eq!(ours.output, theirs.output, "{commands:?} differ");
    [ours, theirs]
}

/// A file whose `main` prints what `run` makes of `size`, and the file with that `run`.
fn in_stal(name: &str, size: u64) -> [PathBuf; 2] {
    let import = "import run: code[s: stack]{r1: int, sp: code{r1: int, sp: s} :: s}";
    let main = scratch("main.stal");
    fs::write(&main, format!("{import}\nmain: code{{sp: nil}} mov r1, {size} call run halt [int]\n"))
        .unwrap();
    [main, program(&format!("{name}.stal"))]
}

fn compiled(mut compiler: Command, name: &str) -> Command {
    once(compiler.arg("-o").arg(scratch(name)));
    Command::new(scratch(name))
}

/// STAL's square root sets no `errno`, so C's need not.
fn gcc(sources: &[PathBuf]) -> Command {
    let mut gcc = Command::new("gcc");
    gcc.args(["-O2", "-fno-math-errno"]).args(sources);
    compiled(gcc, "from-c")
}

pub fn native() -> Vec<Row> {
    let row = |(name, size): (&str, u64)| {
        let (main, mut build) = (scratch("main.c"), stal(&["build"]));
        let text = format!(
            "#include <stdio.h>\nlong run(long);\nint main(void) {{ printf(\"%ld\\n\", run({size})); }}\n"
        );
        fs::write(&main, text).unwrap();
        build.args(in_stal(name, size));
        let timings = race([compiled(build, "from-stal"), gcc(&[main, program(&format!("{name}.c"))])]);
        Row::new(&format!("native {name}"), "`gcc -O2`", Cpu, timings.each_ref(), RatioUpTo(1.1))
    };
    [("fib", 40), ("sieve", 100), ("matrix", 700), ("n-body", 5_000_000)].map(row).into()
}

pub fn collector() -> Vec<Row> {
    let (work, mut rows) = ("native binary-trees, depth 18", Vec::new());
    if is_installed("ocamlopt") {
        let (copy, mut ocamlopt) = (scratch("binary_trees.ml"), Command::new("ocamlopt"));
        fs::copy(program("binary-trees.ml"), &copy).unwrap();
        ocamlopt.arg(copy);
        let timings = race([built(&["binary-trees.stal"]), compiled(ocamlopt, "from-ocaml")]);
        let row =
            |(measure, most)| Row::new(work, "`ocamlopt`", measure, timings.each_ref(), RatioUpTo(most));
        rows.extend([(Cpu, 1.0), (Memory, 2.0)].map(row));
    }
    let timings = race([built(&["binary-trees.stal"]), gcc(&[program("binary-trees.c")])]);
    rows.push(Row::new(work, "C's `malloc` and `free`", Cpu, timings.each_ref(), Goal::None));
    rows
}

pub fn emulator() -> Vec<Row> {
    let row = |(name, size): (&str, u64)| {
        let (mut ours, mut peer) = (stal(&["run", "--emu"]), wasm_peer("run"));
        ours.args(in_stal(name, size));
        peer.arg(program(&format!("{name}.wat"))).arg(size.to_string());
        Row::new(&format!("emulated {name}"), "`wasmi`", Cpu, race([ours, peer]).each_ref(), RatioUpTo(1.5))
    };
    [("fib", 35), ("loop", 50_000_000), ("sieve", 20)].map(row).into()
}
