//! The command line. Users' scripts depend on every spelling here.

use std::ffi::{CStr, OsString};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use stal_asm::DebugInfo;
use stal_rt::settings::{self, HEAP_VARIABLE, SIZE_SYNTAX, STACK_VARIABLE, STRESS_VARIABLE};

use crate::failure::{Failure, Outcome};
use crate::reports::Format;

/// The text under a command's flags. Each example is a command and what it does.
macro_rules! examples {
    ($($command:literal $what:literal)* $(; $more:literal)?) => {
        concat!("Examples:", $("\n  # ", $what, "\n  ", $command, "\n",)* $("\n", $more)?)
    };
}

/// Verifies, assembles, runs and steps stack-based typed assembly language
#[derive(Parser)]
#[command(name = "stal", version, after_help = examples! {
    "stal check out/" "verify a compiler's output"
    "stal run a.stal" "verify, assemble, link and run"
    "stal explain E0302" "learn what an error means";
    "Exit status:
  0 fine; 1 the input is rejected; 2 wrong usage or an I/O error; 3 the cross-check disagrees;
  70 trap; 71 stuck; 72 out of fuel; else what the program passed to `exit`"
})]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Verify files
    #[command(after_help = examples! {
        "stal check out/" "every .stal file under a folder"
        "stal check --link main.stal lib.o" "as one program"
        "stal check --format sarif out/ > stal.sarif" "for a code-scanning service"
    })]
    Check(Check),
    /// Verify a file, and write an x86-64 ELF object
    #[command(after_help = examples! {
        "stal asm -g a.stal -o a.o" "an object, with lines for gdb"
        "stal asm --listing a.stal" "see the machine code"
    })]
    Asm(Asm),
    /// Verify, assemble and link an executable
    #[command(after_help = examples! { "stal build main.stal lib.o host.c -lm -o program" "STAL and C together" })]
    Build(Build),
    /// Verify and run a program, on the processor or in the emulator
    #[command(after_help = examples! {
        "stal run main.stal lib.stal" "natively"
        "stal run --trace --fuel 50 a.stal" "watch the first 50 instructions"
        "stal run --unchecked bad.stal" "see what goes wrong in a program that is rejected"
    })]
    Run(Run),
    /// Single-step a program in the emulator, forwards and backwards
    #[command(after_help = examples! {
        "stal debug a.stal" "on the whole screen; ? lists the keys"
        "printf 'break loop\\ncontinue\\nregs\\n' | stal debug a.stal" "from a script"
    })]
    Debug(Debug),
    /// Compile a program in a subset of OCaml to STAL text
    #[command(after_help = examples! { "stal compile a.ml -o -" "print the STAL" })]
    Compile(Compile),
    /// Lay out source files in the standard way
    #[command(after_help = examples! {
        "stal fmt src/" "rewrite every .stal file under a folder"
        "stal fmt --check src/" "in CI: fail if any would change"
        "my-compiler a.x | stal fmt -" "make generated code readable"
    })]
    Fmt(Fmt),
    /// Explain an error's code, with a wrong and a right example
    #[command(after_help = examples! { "stal explain E0302" "one code" "stal explain" "list them all" })]
    Explain {
        /// A code, such as E0302
        code: Option<String>,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = examples! { "stal lsp" "the command to give your editor for .stal files" })]
    Lsp {
        /// Some editors pass this. It changes nothing.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write the runtime library, to link with your own build system
    #[command(after_help = examples! { "stal runtime && cc a.o libstal_rt.a" "link an object yourself" })]
    Runtime {
        /// Where to write it
        #[arg(short, long, value_name = "OUT", default_value = "libstal_rt.a")]
        output: PathBuf,
    },
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = examples! {
        "source <(stal completions bash)" "for this session of bash"
        "stal completions fish > ~/.config/fish/completions/stal.fish" "for good, in fish"
    })]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    #[command(after_help = examples! { "stal man | man -l -" "read it" "stal man -o ~/.local/share/man/man1" "install them all" })]
    Man {
        /// The folder to write the pages to
        #[arg(short, long, value_name = "FOLDER")]
        output: Option<PathBuf>,
    },
}

impl Command {
    pub fn format(&self) -> Format {
        match self {
            Self::Check(Check { reporting, .. })
            | Self::Asm(Asm { reporting, .. })
            | Self::Compile(Compile { reporting, .. }) => reporting.format,
            Self::Build(Build { linking, .. }) => linking.reporting.format,
            Self::Run(Run { linking, .. }) if linking.reporting.format != Format::Sarif => {
                linking.reporting.format
            }
            _ => Format::Human,
        }
    }
}

#[derive(Args)]
pub struct Fmt {
    /// Source files, folders of .stal files, or - to filter standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and end with status 1 if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Debugging {
    /// Add line numbers and unwind tables, for debuggers and profilers
    #[arg(short = 'g')]
    is_wanted: bool,
}

impl Debugging {
    pub fn info(&self) -> Outcome<Option<DebugInfo>> {
        let folder = self.is_wanted.then(std::env::current_dir).transpose();
        Ok(folder.map_err(|error| Failure::io("find the folder", ".".as_ref(), &error))?.map(DebugInfo::new))
    }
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
    pub debugging: Debugging,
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
    #[command(flatten)]
    pub debugging: Debugging,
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
    /// Read commands line by line, even on a terminal
    #[arg(long)]
    pub lines: bool,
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
