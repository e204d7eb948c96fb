//! The ML compiler beside `ocamlopt`, and its two kinds of allocation beside each other.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{compare, fastest, once};
use crate::{heading, heap_bytes, scratch, stal, times};

const LINES: usize = 10_000;

fn programs_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "ml"));
    paths.sort();
    paths
}

/// The samples, each as a module, as many times over as it takes.
pub fn compiling() {
    let (mut text, source) = (String::new(), scratch("large.ml"));
    for (number, sample) in programs_in("samples/ml").iter().cycle().enumerate() {
        text +=
            &format!("module M{number} = struct\n{}\nend\n", fs::read_to_string(sample).unwrap().trim_end());
        if text.lines().count() >= LINES {
            break;
        }
    }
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

pub fn running() {
    heading(&[
        "program",
        "`ocamlopt`",
        "heap",
        "stack",
        "stack ÷ heap",
        "stack ÷ `ocamlopt`",
        "heap bytes saved",
    ]);
    let mut logarithms = Vec::new();
    for source in programs_in("benches/ml") {
        let name = source.file_stem().unwrap().to_string_lossy();
        let [copy, peer, heap, stack] =
            ["ml", "ocamlopt", "heap", "stack"].map(|kind| scratch(&format!("{name}.{kind}")));
        fs::copy(&source, &copy).unwrap();
        once(Command::new("ocamlopt").arg(&copy).arg("-o").arg(&peer));
        let [heap_mode_bytes, stack_mode_bytes] =
            [("heap", &heap), ("stack", &stack)].map(|(allocation, executable)| {
                once(stal(&["build", "--alloc", allocation, "-o"]).arg(executable).arg(&source));
                heap_bytes(&source, &["--alloc", allocation]) as f64
            });
        let [peer, heap, stack] =
            fastest([&mut Command::new(peer), &mut Command::new(heap), &mut Command::new(stack)]);
        assert_eq!((&heap.output, &stack.output), (&peer.output, &peer.output), "{name}");
        let [peer, heap, stack] = [peer, heap, stack].map(|timing| timing.cpu_seconds * 1e3);
        let saved = format!(
            "{:.0}% of {:.0} MB",
            100.0 * (1.0 - stack_mode_bytes / heap_mode_bytes.max(1.0)),
            heap_mode_bytes / 1e6
        );
        let saved = if heap_mode_bytes < 1e6 { "" } else { &saved };
        println!(
            "| {name} | {peer:.0} ms | {heap:.0} ms | {stack:.0} ms | {:.2} | {:.2} | {saved} |",
            stack / heap,
            stack / peer
        );
        logarithms.push((stack / peer).ln());
    }
    println!(
        "\nThe geometric mean of stack ÷ `ocamlopt` is {:.2}.",
        (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
    );
}
