//! Every `.stal` file under `samples/` and `tests/cases/`, and every example in the manual, does what its
//! comments say. `docs/architecture.md` lists those comments. `STAL_BLESS=1` rewrites the `.stderr` files.

mod common;
mod ml;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Ran, STAL, files};

use stal_syntax::work::in_parallel;

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

fn directives<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let rests =
        text.lines().filter_map(move |line| line.strip_prefix("% ")?.strip_prefix(name)?.strip_prefix(':'));
    rests.map(|rest| rest.strip_prefix(' ').unwrap_or(rest))
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected {
        Ok(())
    } else {
        Err(format!("{what}:\n   found {found:?}\nexpected {expected:?}"))
    }
}

/// Compares with the `.stderr` file beside `path`, which is left out if it would be empty.
fn same_diagnostics(path: &Path, found: String) -> Result<(), String> {
    let expected = path.with_extension("stderr");
    if std::env::var_os("STAL_BLESS").is_some() && (expected.exists() || !found.is_empty()) {
        fs::write(&expected, &found).unwrap();
    }
    same("diagnostics", found, fs::read_to_string(expected).unwrap_or_default())
}

/// Runs `stal` on a file, from the folder that the file is in.
fn stal_on(path: &Path, words: &[&str], input: &str) -> Ran {
    common::run(
        Command::new(STAL).current_dir(path.parent().unwrap()).args(words).arg(path.file_name().unwrap()),
        input,
    )
}

fn try_case(path: &Path, has_stderr_file: bool) -> Result<(), String> {
    let text = read(path);
    let lines = |name| directives(&text, name).map(|line| format!("{line}\n")).collect::<String>();
    let stal = |words: &[&str]| stal_on(path, words, &lines("input"));
    let marked =
        (1..).zip(text.lines()).filter(|(_, line)| line.contains("% ERROR")).map(|(number, _)| number);
    let (marked, checked): (Vec<u64>, _) = (marked.collect(), stal(&["check", "--format", "json"]));
    let reported = checked
        .out
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["line"].as_u64().unwrap());
    same(&format!("lines with errors\n{}", checked.out), reported.collect(), marked.clone())?;
    same("status of check", checked.status, (!marked.is_empty()).into())?;
    if !marked.is_empty() && has_stderr_file {
        return same_diagnostics(path, stal(&["check"]).err);
    }
    if !marked.is_empty() || !text.lines().any(|line| line.starts_with("% expect")) {
        return Ok(());
    }

    let trap = directives(&text, "expect-trap").next();
    let status = directives(&text, "expect-status").next().map(|status| status.trim().parse().unwrap());
    let expected = Ran {
        status: status.unwrap_or(if trap.is_some() { 70 } else { 0 }),
        out: lines("expect"),
        err: trap.map(|why| format!("trap: {why}\n")).unwrap_or_default(),
    };
    let with: Vec<&str> = directives(&text, "with").flat_map(str::split_whitespace).collect();
    let is_native_only = text.lines().any(|line| line.starts_with("% native only"));
    for flags in [&["run"][..], &["run", "--gc-stress"], &["run", "--emu"], &["run", "--emu", "--gc-stress"]]
    {
        if !(is_native_only && flags.contains(&"--emu")) {
            let ran = stal(&[flags, &with].concat());
            // With a status of its own, a program may say why.
            let ran = Ran { err: if status.is_some() { expected.err.clone() } else { ran.err }, ..ran };
            same(&flags.join(" "), &ran, &expected)?;
        }
    }
    Ok(())
}

fn try_all(paths: &[PathBuf], try_one: impl Fn(&Path) -> Result<(), String> + Sync) {
    let outcome =
        |index: usize| try_one(&paths[index]).map_err(|why| format!("{}: {why}", paths[index].display()));
    let failures: Vec<String> =
        in_parallel(paths.len(), outcome).into_iter().filter_map(Result::err).collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases fail\n{}",
        failures.len(),
        paths.len(),
        failures.join("\n\n")
    );
}

#[test]
fn samples() {
    try_all(&files("samples", "stal"), |path| try_case(path, true));
}

#[test]
fn cases() {
    try_all(&files("tests/cases", "stal"), |path| try_case(path, true));
}

fn page(name: &str) -> String {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(name))
}

fn examples<'p>(page: &'p str, language: &str) -> impl Iterator<Item = &'p str> {
    common::blocks(page).filter(move |block| block.0 == language).map(|(_, example)| example)
}

/// Puts each example of the manual that is in `language` in a file of its own.
fn write_examples(folder: &Path, language: &str, extension: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    // The examples of errors have a test of their own.
    for page in common::pages().into_iter().filter(|page| !page.ends_with("errors.md")) {
        for (number, example) in (1..).zip(examples(&read(&page), language)) {
            paths.push(folder.join(format!("{}-{number}.{extension}", page.file_stem().unwrap().display())));
            fs::write(paths.last().unwrap(), example).unwrap();
        }
    }
    paths
}

#[test]
fn examples_in_the_manual() {
    let folder = tempfile::tempdir().unwrap();
    let paths = write_examples(folder.path(), "stal", "stal");
    assert!(paths.len() >= 10);
    try_all(&paths, |path| try_case(path, false));
}

#[test]
fn the_manual_has_a_rule_and_an_example_for_every_instruction() {
    let (parser, manual) = (page("stal-syntax/src/parser/instrs.rs"), page("docs/language.md"));
    let mnemonics: BTreeSet<&str> =
        parser.split(" b\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(mnemonics, stal_syntax::mnemonics::all().map(|mnemonic| mnemonic.name).collect());
    let words = |text: &str| -> BTreeSet<String> {
        text.split(|it: char| !it.is_alphanumeric()).map(str::to_owned).collect()
    };
    let in_tables = words(&manual.lines().filter(|line| line.starts_with('|')).collect::<String>());
    let in_examples = words(&examples(&manual, "stal").collect::<String>());
    let missing: Vec<_> =
        mnemonics.iter().filter(|&&it| !in_tables.contains(it) || !in_examples.contains(it)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn the_benchmarks_programs_are_verified() {
    let ran = common::run(
        Command::new(STAL)
            .arg("check")
            .args(files("benches/programs", "stal"))
            .args(files("benches/ml", "ml")),
        "",
    );
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
}
