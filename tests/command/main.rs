//! Tests of the `stal` command that a drop-in case cannot express.

mod ci;
#[path = "../common/mod.rs"]
mod common;
mod debug_info;
mod editor;
mod emulator;
mod formatter;
mod input;
mod large_files;
mod linking;
mod locations;
mod machine_code;
mod memory;
mod ml;
mod operands;
mod output;
mod screen;

use common::Ran;

const FACTORIAL: &str = include_str!("../../samples/factorial.stal");

/// A temporary folder to work in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn sh(&self, script: &str) -> Ran {
        common::shell(self.0.path(), script)
    }

    /// The output of a command that must succeed without a word on standard error.
    #[track_caller]
    fn ok(&self, script: &str) -> String {
        let ran = self.sh(script);
        assert_eq!((ran.status, ran.err.as_str()), (0, ""), "{script}\n{}", ran.out);
        ran.out
    }

    /// A command that must end with `status`, and say each of `words` on standard error.
    #[track_caller]
    fn fails(&self, script: &str, status: i32, words: &[&str]) -> Ran {
        let ran = self.sh(script);
        assert!(ran.status == status && words.iter().all(|word| ran.err.contains(word)), "{script}\n{ran:?}");
        ran
    }
}
