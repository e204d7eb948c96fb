//! Verifies and assembles STAL files with the installed `stal`, and links them into the crate.

use std::path::PathBuf;
use std::process::Command;

const SOURCES: &[&str] = &["src/triple.stal"];

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(status.success(), "{command:?} failed");
}

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets it"));
    let objects: Vec<PathBuf> = (0..SOURCES.len()).map(|index| out.join(format!("{index}.o"))).collect();
    for (source, object) in SOURCES.iter().zip(&objects) {
        println!("cargo::rerun-if-changed={source}");
        run(Command::new("stal").args(["asm", "-g", source, "-o"]).arg(object));
    }
    // A linker matches only names, so the types are checked across the objects first.
    run(Command::new("stal").args(["check", "--link"]).args(&objects));

    // The objects join the runtime in one library.
    let library = out.join("libstal_code.a");
    run(Command::new("stal").args(["runtime", "-o"]).arg(&library));
    run(Command::new("ar").arg("rs").arg(&library).args(&objects));
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-link-lib=static=stal_code");
}
