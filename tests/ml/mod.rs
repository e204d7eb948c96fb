//! The ML programs under `samples/ml/` and `tests/ml/`, and those in the manual. `docs/architecture.md` says what
//! each folder is for.

mod random;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use stal_syntax::{Code, Source};

use crate::common::{self, Ran, is_installed};
use crate::{files, read, same, same_diagnostics, stal_on, try_all, write_examples};

fn beside(path: &Path, extension: &str) -> String {
    Some(path.with_extension(extension))
        .filter(|other| other.exists())
        .map(|other| read(&other))
        .unwrap_or_default()
}

/// What follows `name:` in each comment that is a line by itself.
fn directives<'t>(text: &'t str, name: &'t str) -> impl Iterator<Item = &'t str> {
    text.lines().filter_map(move |line| {
        line.strip_prefix("(* ")?.strip_prefix(name)?.strip_prefix(": ")?.strip_suffix(" *)")
    })
}

/// Runs it with both kinds of allocation, on both machines.
fn prints(path: &Path, expected: &str) -> Result<(), String> {
    let (text, input) = (read(path), beside(path, "in"));
    let stack: Vec<&str> = directives(&text, "stack").flat_map(|size| ["--stack", size]).collect();
    for allocation in ["stack", "heap"] {
        for machine in [&[][..], &["--emu"]] {
            let words = [&["run", "--alloc", allocation], machine, &stack].concat();
            let ran = stal_on(path, &words, &input);
            same(
                &format!("{}\n{}", words.join(" "), ran.err),
                (ran.status, ran.out.as_str()),
                (0, expected),
            )?;
        }
    }
    directives(&text, "heap bytes").try_for_each(|bytes| {
        let stats = stal_on(path, &["run", "--stats"], &input).err;
        same(
            "heap bytes",
            stats.lines().find_map(|line| line.strip_prefix("heap bytes:")).map(str::trim),
            Some(bytes),
        )
    })
}

fn runs(path: &Path) -> Result<(), String> {
    same_diagnostics(path, stal_on(path, &["check"], "").err)?;
    prints(path, &beside(path, "out"))
}

fn plain_ocaml() -> Vec<PathBuf> {
    ["samples/ml", "tests/ml/prelude", "tests/ml/plain", "tests/ml/warnings"]
        .map(|folder| files(folder, "ml"))
        .concat()
}

#[test]
fn programs_print_what_is_expected() {
    try_all(&[plain_ocaml(), files("tests/ml/modes", "ml")].concat(), runs);
}

#[test]
fn ocaml_prints_what_is_expected() {
    if !is_installed("ocamlopt") {
        return;
    }
    try_all(&plain_ocaml(), |path| {
        let folder = tempfile::tempdir().unwrap();
        // The name of the file would hide any module of the library that has the same one.
        fs::copy(path, folder.path().join("program.ml")).unwrap();
        let script = "ocamlopt -w -a program.ml -o program && ./program";
        let ran =
            common::run(Command::new("sh").current_dir(&folder).args(["-c", script]), &beside(path, "in"));
        same(&ran.err, (ran.status, ran.out), (0, beside(path, "out")))
    });
}

fn is_rejected(path: &Path) -> Result<(), String> {
    let [stack, heap] =
        ["stack", "heap"].map(|allocation| stal_on(path, &["compile", "-o", "-", "--alloc", allocation], ""));
    same("status and output", (stack.status, stack.out.as_str()), (1, ""))?;
    same("with --alloc heap", &heap, &stack)?;
    same_diagnostics(path, stack.err)
}

#[test]
fn faulty_programs_are_rejected() {
    try_all(&files("tests/ml/rejected", "ml"), is_rejected);
}

/// The codes that the verifier gives for a program that is compiled without the check of modes.
fn verified_on_trust(path: &Path) -> Result<Vec<Code>, String> {
    let mut options = stal_ml::Options::default();
    options.trusts_modes = true;
    let compilation = stal_ml::compile(&Source::decode("trusted.ml", fs::read(path).unwrap()), &options);
    let text = compilation.text.ok_or(format!("{:?}", compilation.diagnostics))?;
    let module = stal_syntax::parse(Source::decode("trusted.stal", text.into_bytes()));
    Ok(stal_check::check(&module).err().unwrap_or_default().iter().map(|fault| fault.code).collect())
}

#[test]
fn the_compiler_and_the_verifier_each_refuse_every_escape() {
    try_all(&files("tests/ml/escapes", "ml"), |path| {
        is_rejected(path)?;
        same("it is refused for an escape", beside(path, "stderr").contains(Code::MlEscape.as_str()), true)?;
        let codes = verified_on_trust(path)?;
        // A closure whose type has other modes than are expected is a plain mismatch.
        let is_about_lifetimes =
            |code: &Code| matches!(code, Code::Escape | Code::DeadObject | Code::Mismatch);
        same(
            &format!("the verifier gives {codes:?}"),
            !codes.is_empty() && codes.iter().all(is_about_lifetimes),
            true,
        )
    });
}

/// Otherwise the verifier's refusals above would show nothing.
#[test]
fn the_verifier_accepts_promises_that_are_kept() {
    try_all(&[files("tests/ml/modes", "ml"), files("samples/ml", "ml")].concat(), |path| {
        same("codes", verified_on_trust(path)?, Vec::new())
    });
}

#[test]
fn examples_in_the_manual() {
    let folder = tempfile::tempdir().unwrap();
    let paths = write_examples(folder.path(), "ocaml", "ml");
    assert!(paths.len() >= 5);
    try_all(&paths, |path| {
        let text = read(path);
        let Some(code) = directives(&text, "error").next() else {
            return prints(
                path,
                &directives(&text, "prints").map(|line| format!("{line}\n")).collect::<String>(),
            );
        };
        let Ran { status, err, .. } = stal_on(path, &["check"], "");
        same(&err, (status, err.contains(code)), (1, true))
    });
}

/// The program with those of some random annotations that the compiler accepts, and how many those are.
fn annotated(mut text: String) -> (String, usize) {
    const TRIES: usize = 24;
    // After each of these comes an expression that goes as far as it can, as one after `exclave` does.
    const SITES: [(&str, &str); 4] =
        [(" =\n", "exclave "), (" =\n", "exclave "), (" -> ", "exclave "), ("(let ", "local_ ")];
    let (mut random, mut count) = (fastrand::Rng::with_seed(text.len() as u64), 0);
    for (before, word) in SITES.into_iter().cycle().take(TRIES) {
        let places: Vec<usize> = text.match_indices(before).map(|(at, _)| at + before.len()).collect();
        let Some(at) = random.choice(places) else { continue };
        let changed = [&text[..at], word, &text[at..]].concat();
        if stal_ml::compile(&Source::decode("try.ml", changed.clone().into_bytes()), &Default::default())
            .text
            .is_some()
        {
            (text, count) = (changed, count + 1);
        }
    }
    (text, count)
}

/// `STAL_SEEDS=FIRST..END` chooses other programs.
#[test]
fn random_programs_print_what_ocaml_prints() {
    if !is_installed("ocaml") {
        return;
    }
    // In these, an `exclave` pops objects while an older local is still needed, which few programs do.
    let rare = [227, 286];
    let seeds = std::env::var("STAL_SEEDS").unwrap_or("0..20".into());
    let (first, end) = seeds
        .split_once("..")
        .and_then(|(first, end)| first.parse().ok().zip(end.parse().ok()))
        .expect("a range");
    let (folder, annotations) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
    let path = |seed: u64| {
        let path = folder.path().join(format!("seed{seed}.ml"));
        fs::write(&path, random::program(seed)).unwrap();
        path
    };
    try_all(
        &(first..end)
            .chain(rare.into_iter().filter(|seed| !(first..end).contains(seed)))
            .map(path)
            .collect::<Vec<_>>(),
        |path| {
            let ocaml = common::run(Command::new("ocaml").args(["-w", "-a"]).arg(path), "");
            same(&format!("OCaml's status\n{}", ocaml.err), ocaml.status, 0)?;
            prints(path, &ocaml.out)?;
            let (text, count) = annotated(read(path));
            annotations.fetch_add(count, Ordering::Relaxed);
            fs::write(path, &text).unwrap();
            prints(path, &ocaml.out).map_err(|why| format!("{why}\nwith annotations:\n{text}"))
        },
    );
    assert!(annotations.into_inner() as u64 > end - first);
}
