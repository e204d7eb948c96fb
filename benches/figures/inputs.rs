//! Large inputs, as files. A child's peak memory counts its parent's, so another process holds their text.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::once;
use crate::{fasm, generate, hard, ml, scratch, stal, wasm_text};

/// The first argument of that other process.
pub const WRITE: &str = "write";

/// What the other process does. For STAL, it prints the number of instructions.
pub fn write(order: &[String]) {
    let [kind, size, path] = order else { panic!("`{WRITE}` takes a kind, a size and a path") };
    let size = size.parse().expect("a size is a number");
    let from_ml = |text: String| {
        let source = stal::Source::new("large.ml", text);
        stal_ml::compile(&source, &stal_ml::Options::default()).text.expect("it compiles")
    };
    let text = match kind.as_str() {
        "generated-blocks" => generate::program(size),
        "generated-long" => generate::long_block(size),
        "generated-deep" => generate::deep_stack(size),
        "ml-blocks" => from_ml(ml::large_program(size)),
        "ml-long" => from_ml(ml::straight_program(30, size, false)),
        "ml-deep" => from_ml(ml::straight_program(10, size, true)),
        "wasm" => return fs::write(path, wasm_text::program(size)).unwrap(),
        index => {
            return fs::write(path, (hard::inputs()[index.parse::<usize>().unwrap()].program)(size)).unwrap();
        }
    };
    fs::write(path, &text).unwrap();
    let module = stal::parse(stal::Source::new(path, text));
    print!("{}", module.parts().iter().map(|part| part.instrs.all().len()).sum::<usize>());
}

fn written(kind: &str, size: usize, extension: &str) -> (PathBuf, String) {
    let path = scratch(&format!("{kind}-{size}.{extension}"));
    let mut writer = Command::new(std::env::current_exe().unwrap());
    let printed = once(writer.args([WRITE, kind, &size.to_string()]).arg(&path)).output;
    (path, printed)
}

pub fn hard(index: usize, size: usize) -> PathBuf {
    written(&index.to_string(), size, "stal").0
}

pub fn wasm(instructions: usize) -> PathBuf {
    written("wasm", instructions, "wat").0
}

/// A file of STAL.
pub struct Text {
    pub path: PathBuf,
    pub instructions: usize,
}

impl Text {
    pub fn new(kind: &str, size: usize) -> Self {
        let (path, count) = written(kind, size, "stal");
        Self { path, instructions: count.parse().unwrap() }
    }

    /// Its listing for GNU `as` and for `fasm`. Reading our comments is no part of their work.
    pub fn listings(&self) -> [PathBuf; 2] {
        let [annotated, gnu, flat] = ["annotated.s", "s", "asm"].map(|it| self.path.with_extension(it));
        once(stal(&["asm", "--listing", "-o"]).args([&annotated, &self.path]));
        let [mut to_gnu, mut to_flat] = [&gnu, &flat].map(|path| BufWriter::new(File::create(path).unwrap()));
        let mut translator = fasm::Translator::default();
        for line in BufReader::new(File::open(annotated).unwrap()).lines().map(Result::unwrap) {
            if !line.trim_start().starts_with('#') {
                writeln!(to_gnu, "{line}").unwrap();
                translator.line(&line).into_iter().for_each(|line| writeln!(to_flat, "{line}").unwrap());
            }
        }
        [to_gnu, to_flat].iter_mut().for_each(|file| file.flush().unwrap());
        [gnu, flat]
    }

    /// A folder with this many copies.
    pub fn copies(&self, count: usize) -> PathBuf {
        let folder = self.path.with_extension(format!("times-{count}"));
        fs::create_dir_all(&folder).unwrap();
        (0..count).for_each(|index| _ = fs::copy(&self.path, folder.join(format!("{index}.stal"))).unwrap());
        folder
    }
}

/// Whether a tool that only some rows need is there. If not, says that they are left out.
pub fn is_installed(tool: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let is_found = std::env::split_paths(&folders).any(|folder| Path::is_file(&folder.join(tool)));
    if !is_found {
        eprintln!("skipped the rows for `{tool}`, which is not installed");
    }
    is_found
}
