//! The command line. Users' scripts depend on every spelling here.

use std::ffi::{CStr, OsString};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use stal_rt::settings::{self, HEAP_VARIABLE, SIZE_SYNTAX, STACK_VARIABLE, STRESS_VARIABLE};

use crate::failure::{Failure, Outcome};
use crate::reports::Format;

const STATUSES: &str = "\
Exit status:
  0 fine; 1 the input is rejected; 2 wrong usage or an I/O error; 3 the cross-check disagrees;
  70 trap; 71 stuck; 72 out of fuel; else what the program passed to `exit`";

/// Verifies, assembles, runs and steps stack-based typed assembly language
#[derive(Parser)]
#[command(name = "stal", version, after_help = STATUSES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Verify files
    Check(Check),
    /// Verify a file, and write an x86-64 ELF object
    Asm(Asm),
    /// Verify, assemble and link an executable
    Build(Build),
    /// Verify and run a program, on the processor or in the emulator
    Run(Run),
    /// Single-step a program in the emulator
    Debug(Debug),
    /// Compile a program in a subset of OCaml to STAL text
    Compile(Compile),
    /// Write the runtime library, to link with your own build system
    Runtime {
        /// Where to write it
        #[arg(short, long, value_name = "OUT", default_value = "libstal_rt.a")]
        output: PathBuf,
    },
}

#[derive(Args)]
pub struct Reporting {
    /// How to print diagnostics
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Allocation {
    /// On the stack, unless they escape
    #[default]
    Stack,
    /// On the heap
    Heap,
}

/// How to compile `.ml` files.
#[derive(Args, Clone, Copy, Default)]
pub struct Compiling {
    /// Where the objects of an ML program go
    #[arg(long, value_enum, default_value_t)]
    pub alloc: Allocation,
}

impl Compiling {
    pub fn options(self) -> stal_ml::Options {
        let mut options = stal_ml::Options::default();
        options.allocation = match self.alloc {
            Allocation::Stack => stal_ml::Allocation::Stack,
            Allocation::Heap => stal_ml::Allocation::Heap,
        };
        options
    }
}

#[derive(Args)]
pub struct Compile {
    /// An ML program, or - for standard input
    pub file: PathBuf,
    /// Where to write, or - for standard output [default: NAME.stal in the current folder]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub compiling: Compiling,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Check {
    /// Source files, objects, archives, folders of .stal files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Reject a file that has an `extern` or a `cexport`
    #[arg(long)]
    pub no_extern: bool,
    /// Also check the files against each other, as one program
    #[arg(long)]
    pub link: bool,
    #[command(flatten)]
    pub compiling: Compiling,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Asm {
    /// A source file, or - for standard input
    pub file: PathBuf,
    /// Where to write [default: NAME.o in the current folder; a listing goes to standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write Intel-syntax text that GNU `as` accepts, instead of an object
    #[arg(long)]
    pub listing: bool,
    #[command(flatten)]
    pub compiling: Compiling,
    #[command(flatten)]
    pub reporting: Reporting,
}

/// What makes up a native program.
#[derive(Args)]
pub struct Linking {
    /// .stal, .ml, .o, .a and .c files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Link with a C library, as in -lm
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<OsString>,
    /// Look for C libraries in this folder too
    #[arg(short = 'L', value_name = "FOLDER")]
    pub library_folders: Vec<PathBuf>,
    #[command(flatten)]
    pub compiling: Compiling,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub linking: Linking,
    /// Where to write [default: the first file's NAME in the current folder]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub linking: Linking,
    /// Run on the abstract machine
    #[arg(long)]
    pub emu: bool,
    /// Run on both machines, and compare output, trap and status
    #[arg(long, conflicts_with_all = ["emu", "unchecked", "trace", "stats"])]
    pub cross_check: bool,
    /// Print each instruction and its effect on standard error (implies --emu)
    #[arg(long)]
    pub trace: bool,
    /// Stop with status 72 after N instructions (implies --emu)
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Skip the verifier, to see how a program gets stuck (implies --emu)
    #[arg(long)]
    pub unchecked: bool,
    /// Print what was allocated, the collections and the peak stack on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub memory: Memory,
}

#[derive(Args)]
pub struct Debug {
    /// Source files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// What the program reads; standard input is for the stepper's commands
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Skip the verifier, to step up to where a program gets stuck
    #[arg(long)]
    pub unchecked: bool,
    #[command(flatten)]
    pub compiling: Compiling,
    #[command(flatten)]
    pub memory: Memory,
}

#[derive(Args, Clone, Copy)]
pub struct Memory {
    /// The size of the stack [default: $STAL_STACK, or 64M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub stack: Option<u64>,
    /// The limit on the heap [default: $STAL_HEAP, or half of the memory; 1G in the emulator]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub heap: Option<u64>,
    /// Collect at every allocation [default: $STAL_GC_STRESS]
    #[arg(long)]
    pub gc_stress: bool,
}

fn size(text: &str) -> Result<u64, String> {
    settings::parse_size(text.as_bytes()).ok_or_else(|| format!("it must be {SIZE_SYNTAX}"))
}

fn variable(name: &'static CStr) -> (&'static str, OsString) {
    let name = name.to_str().unwrap_or_default();
    (name, std::env::var_os(name).unwrap_or_default())
}

impl Memory {
    /// The emulator reads the same variables as a native program.
    pub fn for_emulator(self) -> Outcome<stal_emu::Settings> {
        let size = |flag: Option<u64>, name, default| match (flag, variable(name)) {
            (Some(size), _) => Ok(size),
            (None, (_, text)) if text.is_empty() => Ok(default),
            (None, (name, text)) => settings::parse_size(text.as_encoded_bytes())
                .ok_or_else(|| Failure::Error(format!("{name} must be {SIZE_SYNTAX}"))),
        };
        let mut settings = stal_emu::Settings::default();
        settings.stack_bytes = size(self.stack, STACK_VARIABLE, settings.stack_bytes)?;
        settings.heap_bytes = size(self.heap, HEAP_VARIABLE, settings.heap_bytes)?;
        settings.gc_stress =
            self.gc_stress || settings::is_switched_on(variable(STRESS_VARIABLE).1.as_encoded_bytes());
        Ok(settings)
    }

    /// The variables that pass the flags on to a native program.
    pub fn variables(self) -> impl Iterator<Item = (&'static str, String)> {
        let flags = [
            (STACK_VARIABLE, self.stack),
            (HEAP_VARIABLE, self.heap),
            (STRESS_VARIABLE, self.gc_stress.then_some(1)),
        ];
        flags.into_iter().filter_map(|(name, value)| Some((variable(name).0, value?.to_string())))
    }
}
