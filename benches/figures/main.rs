//! `cargo bench` prints the tables of `docs/benchmarks.md`. Words after `--` choose among them.

mod fasm;
mod generate;
mod goals;
mod hard;
mod inputs;
mod measure;
mod ml;
mod wasm_text;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Timing, compare, once};

const TABLES: [(&str, fn()); 6] = [
    ("c-calls", c_calls),
    ("stack-objects", stack_objects),
    ("snew", many_snews),
    ("hard-input", hard_input),
    ("ml-compile", ml::compiling),
    ("ml-run", ml::running),
];

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let [first, order @ ..] = &words[..]
        && first == inputs::WRITE
    {
        return inputs::write(order);
    }
    let names: Vec<_> =
        goals::GROUPS.map(|(name, _)| name).into_iter().chain(TABLES.map(|(name, _)| name)).collect();
    if let Some(word) = words.iter().find(|word| *word != "goals" && !names.contains(&word.as_str())) {
        eprintln!("error: there is no benchmark `{word}`; there are goals, {}", names.join(", "));
        std::process::exit(2);
    }
    let is_chosen = |name: &str| words.is_empty() || words.iter().any(|word| word == name);
    goals::table(|group| is_chosen("goals") || is_chosen(group));
    for (name, table) in TABLES.into_iter().filter(|(name, _)| is_chosen(name)) {
        println!("\n{name}\n");
        table();
    }
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name)
}

fn stal(words: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stal"));
    command.args(words);
    command
}

/// A command that runs the executable made from these files.
fn built(files: &[&str]) -> Command {
    let executable = scratch(&files[0].replace('.', "-"));
    once(stal(&["build", "-o"]).arg(&executable).args(files.iter().map(|file| program(file))));
    Command::new(executable)
}

fn heap_bytes(program: &Path, flags: &[&str]) -> u64 {
    let stats =
        String::from_utf8(stal(&["run", "--stats"]).args(flags).arg(program).output().unwrap().stderr)
            .unwrap();
    stats.lines().find_map(|line| line.strip_prefix("heap bytes:")?.trim().parse().ok()).expect("a count")
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn times(timing: &Timing) -> String {
    format!(
        "{:.0} ms | {:.0} ms | {:.0} MiB",
        timing.cpu_seconds * 1e3,
        timing.wall_seconds * 1e3,
        timing.peak_mebibytes
    )
}

fn c_calls() {
    const CALLS: f64 = 1e8;
    let [mut ours, mut peer] = [built(&["increment.stal", "caller.c"]), built(&["increment.c", "caller.c"])];
    let [ours, peer] = compare([&mut ours, &mut peer]);
    assert_eq!(ours.output, peer.output);
    heading(&["C calls", "each call", "÷ C"]);
    println!(
        "| a `cexport` | {:.1} ns | {:.1} |",
        ours.wall_seconds * 1e9 / CALLS,
        ours.wall_seconds / peer.wall_seconds
    );
    println!("| a C function in another file | {:.1} ns | |", peer.wall_seconds * 1e9 / CALLS);
}

fn stack_objects() {
    heading(&[
        "program",
        "heap version",
        "its heap bytes",
        "stack version",
        "its heap bytes",
        "stack ÷ heap, time",
    ]);
    for name in ["vectors", "lists", "closures"] {
        let files = ["heap", "stack"].map(|version| format!("{name}-{version}.stal"));
        let [heap, stack] = compare([&mut built(&[&files[0]]), &mut built(&[&files[1]])]);
        assert_eq!(heap.output, stack.output);
        let [heap_bytes, stack_bytes] = files.map(|file| heap_bytes(&program(&file), &[]));
        let (heap, stack) = (heap.wall_seconds * 1e3, stack.wall_seconds * 1e3);
        println!(
            "| {name} | {heap:.0} ms | {heap_bytes} | {stack:.0} ms | {stack_bytes} | {:.2} |",
            stack / heap
        );
    }
}

/// One block, in which each object points to the one before, is read, and is passed to a function.
fn many_snews() {
    let [mut tiny, mut small, mut large] = [2_000, 20_000, 200_000].map(|count| {
        let mut text = String::from(
            "variant list { empty, cons: <int, deep list> }\n\
             peek: code[s: stack]{r1: list@s, sp: code{r1: list@s, sp: s} :: s} ret\n\
             main: code{sp: nil} mov r1, list.empty\n",
        );
        text.extend(
            (0..count).map(|n| format!("snew [a{n}, r2], <deep list> {{r1}} ld r1, r2(0) call peek\n")),
        );
        let source = scratch(&format!("snew{count}.stal"));
        fs::write(&source, text + "halt [ns]\n").unwrap();
        let mut check = stal(&["check"]);
        check.arg(source);
        check
    });
    let timings = compare([&mut tiny, &mut small, &mut large]);
    heading(&["`snew`s in one block", "CPU", "wall", "peak memory", "each"]);
    for (count, timing) in [2e3, 2e4, 2e5].into_iter().zip(&timings) {
        println!("| {count} | {} | {:.1} µs |", times(timing), timing.wall_seconds * 1e6 / count);
    }
}

fn hard_input() {
    heading(&["input", "answer", "wall", "peak memory", "output", "ten times the size: CPU", "memory"]);
    for (index, hard) in hard::inputs().into_iter().enumerate() {
        let [mut usual, mut other] = [hard.size, hard.other_size.unwrap_or(0)].map(|size| {
            let (source, mut shell) = (inputs::hard(index, size), Command::new("sh"));
            let command =
                if hard.answer.is_some() { "check \"$1\"; [ $? -le 1 ]" } else { "asm \"$1\" -o /dev/null" };
            shell
                .args([
                    "-c",
                    &format!("ulimit -v 4194304; exec 2>&1; \"$0\" {command}"),
                    env!("CARGO_BIN_EXE_stal"),
                ])
                .arg(source);
            shell
        });
        let [usual, other] = compare([&mut usual, &mut other]);
        assert!(usual.output.contains(hard.answer.unwrap_or_default()));
        let growth = hard.other_size.map_or("|".into(), |size| {
            let (large, small) = if size > hard.size { (&other, &usual) } else { (&usual, &other) };
            format!(
                "{:.1} | {:.1}",
                large.cpu_seconds / small.cpu_seconds,
                large.peak_mebibytes / small.peak_mebibytes
            )
        });
        println!(
            "| {} {} | {} | {:.0} ms | {:.0} MiB | {} B | {growth} |",
            hard.size,
            hard.name,
            if hard.answer.is_some() { "rejected" } else { "accepted" },
            usual.wall_seconds * 1e3,
            usual.peak_mebibytes,
            usual.output.len()
        );
    }
}
