//! Running `stal` as a user does, and finding what to run it on.

#![allow(dead_code, reason = "each test program uses a part of this")]

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const STAL: &str = env!("CARGO_BIN_EXE_stal");

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run(command: &mut Command, input: &str) -> Ran {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    let output = command.stdin(file).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

/// Whether a tool beyond Rust and `cc` is here. Under CI it must be.
pub fn is_installed(tool: &str) -> bool {
    let found = run(Command::new("sh").arg("-c").arg(format!("command -v {tool}")), "").status == 0;
    assert!(found || std::env::var_os("STAL_NO_SKIP").is_none(), "{tool} is missing");
    if !found {
        // The test runner would hide `eprintln!`.
        std::io::stderr().write_all(format!("skipped: a part that needs {tool}\n").as_bytes()).unwrap();
    }
    found
}

/// The files under a folder of the repository that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries =
        walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    let found: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect();
    assert!(!found.is_empty(), "no .{extension} file in {folder}");
    found
}

/// Runs a shell command in a folder. `stal` and `$STAL` are the one under test.
pub fn shell(folder: &Path, script: &str) -> Ran {
    let path = format!("{}:{}", Path::new(STAL).parent().unwrap().display(), std::env::var("PATH").unwrap());
    run(Command::new("sh").current_dir(folder).env("STAL", STAL).env("PATH", path).args(["-c", script]), "")
}

/// The pages of the manual, and the README.
pub fn pages() -> Vec<PathBuf> {
    files("docs", "md").into_iter().chain([Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md")]).collect()
}

/// The fenced blocks of a page, each with its language.
pub fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}
