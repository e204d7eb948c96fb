//! The abstract machine. [`Program::load`] links parsed modules, and a [`Machine`] runs the result.
//!
//! Its values know what they are, so a program that would corrupt memory on a processor stops here as
//! [`Stop::Stuck`]. It uses neither the checker nor the assembler, and so is a judge of both.
//!
//! ```
//! use stal_emu::{Machine, Program, Settings, Stop, Streams};
//! use stal_syntax::{Source, parse};
//!
//! let module = parse(Source::decode("demo.stal", b"main: code{} mov r1, 7 halt [int]".to_vec()));
//! let program = Program::load(&[&module]).unwrap();
//! let mut console = Streams { input: &b""[..], output: Vec::new() };
//! let stop = Machine::new(&program, &Settings::default()).run(&mut console, u64::MAX);
//! assert!(matches!(stop, Some(Stop::Exited(0))));
//! assert_eq!(console.output, b"7\n");
//! ```

#![forbid(unsafe_code)]

mod builtins;
mod heads;
mod heap;
mod load;
mod machine;
mod objects;
mod program;
mod quick;
mod show;
mod stack;
#[doc(hidden)]
mod value;

use std::io::{self, BufRead, Write};

pub use machine::Machine;
pub use program::{Place, Program};
#[doc(hidden)]
pub use value::Value;

/// The sizes of the machine, counted in the bytes that native code would use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Past this, the program traps with `stack overflow`.
    pub stack_bytes: u64,
    /// Past this much live data, the program traps with `out of memory`.
    pub heap_bytes: u64,
    /// Whether every allocation collects.
    pub gc_stress: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { stack_bytes: stal_rt::settings::DEFAULT_STACK, heap_bytes: 1 << 30, gc_stress: false }
    }
}

/// Why the machine cannot go on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stop {
    /// The program halted, or called `exit`, with this status.
    Exited(u8),
    /// It trapped, with this text.
    Trapped(Vec<u8>),
    /// No rule applies. A verified program never stops so.
    Stuck(Stuck),
    /// It calls this `extern`, which only the processor can run.
    Extern(String),
    /// Its output could not be written.
    Output(io::Error),
}

/// Why the current instruction cannot run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stuck {
    /// What is wrong.
    pub reason: String,
    /// Earlier instructions that led to it, each with its part in the story.
    pub history: Vec<(Place, &'static str)>,
}

/// A program's standard input and output.
pub trait Console {
    /// The byte of input that has `index` bytes before it, or `None` at the end. A machine asks for each in turn.
    fn read(&mut self, index: u64) -> Option<u8>;

    /// Takes output.
    ///
    /// # Errors
    ///
    /// An error stops the machine.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Takes what the program writes to standard error. By default it joins the output, as on a terminal.
    ///
    /// # Errors
    ///
    /// An error stops the machine.
    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes)
    }
}

/// A console on a reader and a writer.
#[derive(Debug)]
pub struct Streams<R, W> {
    /// Standard input.
    pub input: R,
    /// Standard output.
    pub output: W,
}

impl<R: BufRead, W: Write> Console for Streams<R, W> {
    fn read(&mut self, _: u64) -> Option<u8> {
        let mut byte = [0];
        self.input.read_exact(&mut byte).ok().map(|()| byte[0])
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)
    }
}

/// The result of one step, or part of one.
type Stepped<T> = Result<T, Box<Stop>>;

#[cold]
fn stuck(reason: String) -> Box<Stop> {
    Box::new(Stop::Stuck(Stuck { reason, history: Vec::new() }))
}

#[cold]
fn trap(why: &str) -> Box<Stop> {
    Box::new(Stop::Trapped(why.into()))
}
