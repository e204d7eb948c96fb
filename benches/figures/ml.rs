//! The ML compiler beside `ocamlopt`, and its two kinds of allocation beside each other.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Timing, compare, median, once, side_by_side};
use crate::{heading, heap_bytes, scratch, stal, times};

const LINES: usize = 10_000;

/// What goes before and after a program to give it 4 MiB of other data that stays alive, as in a larger program.
const LONG_LIVED: [&str; 2] = [
    "type ballast = Tip | Fork of ballast * ballast\n\
     let rec ballast depth = if depth = 0 then Tip else Fork (ballast (depth - 1), ballast (depth - 1))\n\
     let long_lived = ballast 18\n",
    "let () = assert (long_lived <> Tip)\n",
];

fn programs_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "ml"));
    paths.sort();
    paths
}

/// The samples, each as a module, as many times over as it takes to make this many lines.
pub fn large_program(lines: usize) -> String {
    let (mut text, mut written) = (String::new(), 0);
    for (number, sample) in programs_in("samples/ml").iter().cycle().enumerate() {
        let module =
            format!("module M{number} = struct\n{}\nend\n", fs::read_to_string(sample).unwrap().trim_end());
        (written, text) = (written + module.lines().count(), text + &module);
        if written >= lines {
            break;
        }
    }
    text
}

/// Functions without a branch, which become one block each. Each step makes a value from earlier ones.
/// If `are_all_kept`, the values are all needed at the end, and so the frame has a slot for each.
pub fn straight_program(functions: usize, steps: usize, are_all_kept: bool) -> String {
    let mut text = String::from("let rec mix a b = if a > 0 then mix (a / 2) (b + a) else b\n");
    for function in 0..functions {
        text += &format!("let run{function} v0 =\n");
        text.extend((1..=steps).map(|step| {
            let before = step - 1;
            match step % 3 {
                0 => format!("  let v{step} = v{before} * {step} + v0 in\n"),
                _ => format!("  let v{step} = mix v{before} {step} in\n"),
            }
        }));
        let first_kept = if are_all_kept { 0 } else { steps };
        text.extend((first_kept..=steps).map(|step| format!("  print_int v{step};\n")));
        text += &format!("  v0\nlet _ = run{function} (run{function} 1)\n");
    }
    text
}

pub fn compiling() {
    let (text, source) = (large_program(LINES), scratch("large.ml"));
    fs::write(&source, &text).unwrap();
    let (mut ours, mut peer) = (stal(&["asm", "--format", "json", "-o"]), Command::new("ocamlopt"));
    let [ours, peer] =
        compare([ours.arg(scratch("ours.o")).arg(&source), peer.args(["-w", "-a", "-c"]).arg(&source)]);
    heading(&[
        &format!("{} lines to an object", text.lines().count()),
        "CPU",
        "wall",
        "peak memory",
        "wall ÷ `ocamlopt`",
    ]);
    println!("| `stal asm` | {} | {:.2} |", times(&ours), ours.wall_seconds / peer.wall_seconds);
    println!("| `ocamlopt -c` | {} | |", times(&peer));
}

/// Times the program as `ocamlopt` compiles it, and with each kind of allocation.
fn race(name: &str, text: &str) -> Vec<[Timing; 3]> {
    let [source, peer, heap, stack] =
        ["ml", "ocamlopt", "heap", "stack"].map(|kind| scratch(&format!("{name}.{kind}")));
    fs::write(&source, text).unwrap();
    once(Command::new("ocamlopt").arg(&source).arg("-o").arg(&peer));
    for (allocation, executable) in [("heap", &heap), ("stack", &stack)] {
        once(stal(&["build", "--alloc", allocation, "-o"]).arg(executable).arg(&source));
    }
    let rounds = side_by_side([&mut Command::new(peer), &mut Command::new(heap), &mut Command::new(stack)]);
    assert!(
        rounds.iter().flatten().all(|run| run.output == rounds[0][0].output),
        "{name} prints something else"
    );
    rounds
}

pub fn running() {
    heading(&[
        "program",
        "stack",
        "÷ `ocamlopt`",
        "÷ heap",
        "with long-lived data: ÷ `ocamlopt`",
        "÷ heap",
        "heap MB: heap",
        "stack",
    ]);
    let mut logarithms = Vec::new();
    for source in programs_in("benches/ml") {
        let (name, text) =
            (source.file_stem().unwrap().to_string_lossy(), fs::read_to_string(&source).unwrap());
        let (alone, embedded) = (race(&name, &text), race(&name, &LONG_LIVED.join(&text)));
        let ratio = |rounds: &[[Timing; 3]], other: usize| {
            median(rounds.iter().map(|round| round[2].cpu_seconds / round[other].cpu_seconds))
        };
        let milliseconds = median(alone.iter().map(|[.., stack]| stack.cpu_seconds * 1e3));
        let ratios = [ratio(&alone, 0), ratio(&alone, 1), ratio(&embedded, 0), ratio(&embedded, 1)];
        let shown = ratios.map(|ratio| format!("{ratio:.2}")).join(" | ");
        let [heap, stack] =
            ["heap", "stack"].map(|allocation| heap_bytes(&source, &["--alloc", allocation]) as f64 / 1e6);
        println!("| {name} | {milliseconds:.0} ms | {shown} | {heap:.0} | {stack:.0} |");
        logarithms.push([ratios[0].ln(), ratios[2].ln()]);
    }
    let [alone, embedded] = [0, 1].map(|column| {
        (logarithms.iter().map(|row| row[column]).sum::<f64>() / logarithms.len() as f64).exp()
    });
    println!("| geometric mean | | {alone:.2} | | {embedded:.2} | | | |");
}
