//! Linking through `cc`, and running the result.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

use stal_asm::Options;
use stal_syntax::text::printable;
use tempfile::TempDir;

use super::IS_NATIVE_HOST;
use super::assemble::assemble;
use crate::cli::{Linking, Memory, Run};
use crate::failure::{ERROR, Failure, Outcome, complain, reason, with_status};
use crate::interrupts::HeldBack;
use crate::program::{self, Contents, Input};
use crate::reports::Reports;

pub fn runtime_archive() -> Outcome<&'static [u8]> {
    if IS_NATIVE_HOST {
        Ok(stal_rt::ARCHIVE)
    } else {
        Err(Failure::Error("native programs can only be made on x86-64 Linux".into()))
    }
}

/// A program in a temporary folder.
pub struct Executable {
    folder: TempDir,
    name: OsString,
    /// It is last, to be dropped after the folder.
    _signals: HeldBack,
}

impl Executable {
    /// Verifies, assembles and links.
    pub fn link(
        inputs: &[Input],
        linking: &Linking,
        options: &Options,
        reports: &mut Reports,
    ) -> Outcome<Self> {
        let verified = program::verify_program(inputs, program::reserved_c_names, reports)?;
        program::require_main(inputs, reports)?;
        let signals = HeldBack::new();
        let folder = tempfile::tempdir()
            .map_err(|error| Failure::io("make a folder in", &std::env::temp_dir(), &error))?;
        // `ps` shows this name.
        let name = inputs[0]
            .path
            .file_stem()
            .filter(|stem| !stem.as_encoded_bytes().contains(&b'.'))
            .unwrap_or("program".as_ref());
        let executable = Self { folder, name: name.into(), _signals: signals };
        let save = |name: String, bytes: &[u8]| {
            let path = executable.folder.path().join(name);
            std::fs::write(&path, bytes).map_err(|error| Failure::io("write", &path, &error)).map(|()| path)
        };

        let mut cc = c_compiler();
        // Whatever it leaves behind goes with the folder.
        cc.env("TMPDIR", executable.folder.path());
        // The group lets archives come in any order.
        cc.args(["-O2", "-o"]).arg(executable.path()).arg("-Wl,--start-group");
        cc.args(options.debug.iter().map(|_| "-g"));
        let (sources, others): (Vec<_>, Vec<_>) =
            inputs.iter().partition(|input| matches!(input.contents, Contents::Source(_)));
        for (index, (input, module)) in sources.into_iter().zip(&verified).enumerate() {
            cc.arg(save(format!("module{index}.o"), &assemble(input, module, options, reports)?.object())?);
        }
        // With a folder before it, no name looks like an option or a file of options.
        cc.args(others.into_iter().map(|input| Path::new(".").join(&input.path)));
        cc.arg(save("libstal_rt.a".into(), runtime_archive()?)?).arg("-Wl,--end-group");
        cc.args(linking.library_folders.iter().flat_map(|folder| ["-L".as_ref(), folder.as_os_str()]));
        cc.args(linking.libraries.iter().flat_map(|library| ["-l".as_ref(), library.as_os_str()]));
        run_linker(&mut cc)?;
        Ok(executable)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join(&self.name)
    }

    /// Removes the program's file and turns this process into the program, so that a signal meant for one
    /// cannot leave the other running. It returns only if the system does not allow that.
    #[cfg(target_os = "linux")]
    fn replace_this_process(self, memory: Memory) -> Outcome<Self> {
        use std::os::fd::AsRawFd;
        use std::os::unix::process::CommandExt;

        let path = self.path();
        let file = std::fs::File::open(&path).map_err(|error| Failure::io("read", &path, &error))?;
        let open_file = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        if !open_file.exists() {
            return Ok(self);
        }
        drop(self);
        Err(Failure::io("run", &path, &Command::new(open_file).arg0(&path).envs(memory.variables()).exec()))
    }

    /// Starts the program, and removes its file, so that nothing is left however the two processes end.
    pub fn start(self, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Outcome<Child> {
        prepare(&mut Command::new(self.path()))
            .spawn()
            .map_err(|error| Failure::io("run", &self.path(), &error))
    }
}

/// `$CC`, which may have options after the program's name, or else `cc`.
fn c_compiler() -> Command {
    let chosen = std::env::var("CC").unwrap_or_default();
    let mut words = chosen.split_whitespace();
    if Path::new(&chosen).is_file() {
        return Command::new(chosen);
    }
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words);
    command
}

fn run_linker(cc: &mut Command) -> Outcome {
    let name = cc.get_program().to_string_lossy().into_owned();
    let output = cc.stdin(Stdio::null()).output().map_err(|error| {
        Failure::Error(format!(
            "cannot run `{name}` to link: {}; install a C compiler, name one in CC, or use `stal run --emu`",
            reason(&error)
        ))
    })?;
    String::from_utf8_lossy(&output.stderr)
        .lines()
        .for_each(|line| complain(format!("{}\n", printable(line))));
    if output.status.success() {
        Ok(())
    } else {
        Err(Failure::Error(format!("`{name}` could not link the program")))
    }
}

pub fn run(inputs: &[Input], arguments: &Run, reports: &mut Reports) -> Outcome {
    let mut options = Options::default();
    options.stats = arguments.stats;
    if arguments.stats && !inputs.iter().any(|input| matches!(input.contents, Contents::Source(_))) {
        return Err(Failure::Error("--stats needs STAL source, since it counts by adding code".into()));
    }
    let executable = Executable::link(inputs, &arguments.linking, &options, reports)?;
    for input in inputs.iter().filter(|input| {
        arguments.stats && matches!(input.contents, Contents::Binary { .. }) && !input.modules().is_empty()
    }) {
        complain(format!(
            "note: --stats does not count the code in {}, which is assembled already\n",
            printable(&input.path.to_string_lossy())
        ));
    }
    #[cfg(target_os = "linux")]
    let executable = executable.replace_this_process(arguments.memory)?;
    let mut child = executable.start(|command| command.envs(arguments.memory.variables()))?;
    let status = child
        .wait()
        .map_err(|error| Failure::Error(format!("cannot wait for the program: {}", reason(&error))))?;
    with_status(exit_status(status))
}

/// The status as a shell would give it.
pub fn exit_status(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        complain(format!("error: the program ended with {status}\n"));
        return 128 + signal as u8;
    }
    status.code().map_or(ERROR, |code| code as u8)
}
