//! `cargo bench` prints the tables of `docs/benchmarks.md`. Words after `--` choose among them.

mod generate;
mod hard;
mod measure;
mod ml;

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Timing, compare, once};

const TABLES: [(&str, fn()); 8] = [
    ("assembler", assembler),
    ("collector", collector),
    ("c-calls", c_calls),
    ("stack-objects", stack_objects),
    ("snew", many_snews),
    ("hard-input", hard_input),
    ("ml-compile", ml::compiling),
    ("ml-run", ml::running),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let [word, instructions] = &chosen[..]
        && word == "generate"
    {
        return print!("{}", generate::program(instructions.parse().expect("a number of instructions")));
    }
    if let [word, index, size] = &chosen[..]
        && word == "generate"
    {
        let program = hard::inputs()[index.parse::<usize>().unwrap()].program;
        return std::io::stdout().write_all(&program(size.parse().unwrap())).unwrap();
    }
    for (name, table) in
        TABLES.into_iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name))
    {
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

/// A child's peak memory counts its parent's, so the large texts are never in this process.
fn generate_into(path: &Path, numbers: &[usize]) {
    let mut generator = Command::new(std::env::current_exe().unwrap());
    generator.arg("generate").args(numbers.iter().map(usize::to_string));
    assert!(generator.stdout(File::create(path).unwrap()).status().unwrap().success());
}

fn write_inputs(instructions: usize) -> [PathBuf; 2] {
    let [source, annotated, listing] = ["stal", "annotated.s", "s"]
        .map(|extension| scratch(&format!("generated{instructions}.{extension}")));
    generate_into(&source, &[instructions]);
    once(stal(&["asm", "--listing", "-o"]).args([&annotated, &source]));
    // Reading our comments is no part of the peer's work.
    let mut bare = BufWriter::new(File::create(&listing).unwrap());
    for line in BufReader::new(File::open(annotated).unwrap()).lines().map(Result::unwrap) {
        if !line.trim_start().starts_with('#') {
            writeln!(bare, "{line}").unwrap();
        }
    }
    bare.flush().unwrap();
    [source, listing]
}

fn assembler() {
    let [[mut small, mut small_peer], [mut large, mut large_peer]] =
        [100_000, 1_000_000].map(|instructions| {
            let ([source, listing], mut ours, mut peer) =
                (write_inputs(instructions), stal(&["asm"]), Command::new("as"));
            ours.arg(source).arg("-o").arg(scratch("ours.o"));
            peer.arg(listing).arg("-o").arg(scratch("peer.o"));
            [ours, peer]
        });
    let [small, small_peer, large, large_peer] =
        compare([&mut small, &mut small_peer, &mut large, &mut large_peer]);
    heading(&["instructions", "tool", "CPU", "wall", "peak memory", "CPU ÷ `as`", "wall ÷ `as`"]);
    for (size, ours, peer) in [("100,000", &small, &small_peer), ("1,000,000", &large, &large_peer)] {
        let (cpu, wall) = (ours.cpu_seconds / peer.cpu_seconds, ours.wall_seconds / peer.wall_seconds);
        println!(
            "| {size} | `stal asm` | {} | {cpu:.2} | {wall:.2} |\n| | GNU `as` | {} | | |",
            times(ours),
            times(peer)
        );
    }
    let (cpu, wall) = (large.cpu_seconds / small.cpu_seconds, large.wall_seconds / small.wall_seconds);
    println!("\nTen times the input takes {cpu:.1} times the CPU time and {wall:.1} times the wall time.");
}

fn collector() {
    once(Command::new("cc").args(["-O2", "-o"]).arg(scratch("trees-c")).arg(program("binary-trees.c")));
    let [ours, peer] = compare([&mut built(&["binary-trees.stal"]), &mut Command::new(scratch("trees-c"))]);
    assert_eq!(ours.output, peer.output);
    heading(&["binary-trees, depth 18", "CPU", "wall", "peak memory", "wall ÷ C"]);
    println!("| STAL | {} | {:.2} |", times(&ours), ours.wall_seconds / peer.wall_seconds);
    println!("| C, `malloc` and `free`, `-O2` | {} | |", times(&peer));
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
            let (source, mut shell) = (scratch(&format!("hard{size}.stal")), Command::new("sh"));
            generate_into(&source, &[index, size]);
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
