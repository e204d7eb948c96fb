//! Running `stal` as a user does.

use std::io::{Seek, Write};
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
