//! The `stal` command. `cli` declares its arguments, and `commands/` has a file for each thing that it does.

#![deny(unsafe_code)]

mod cli;
mod commands;
mod debug;
mod failure;
mod files;
mod interrupts;
mod lsp;
mod memory;
mod program;
mod progress;
mod reports;

use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Command};
use crate::failure::{Failure, Outcome};
use crate::reports::Reports;

fn main() -> ExitCode {
    memory::keep_what_is_freed();
    let command = Cli::parse().command;
    let mut reports = Reports::new(command.format());
    let status = obey(&command, &mut reports).err().map_or(0, Failure::report);
    ExitCode::from(reports.close(status).err().map_or(status, Failure::report))
}

fn obey(command: &Command, reports: &mut Reports) -> Outcome {
    match command {
        Command::Check(arguments) => commands::check(arguments, reports),
        Command::Asm(arguments) => commands::asm(arguments, reports),
        Command::Build(arguments) => commands::build(arguments, reports),
        Command::Run(arguments) => commands::run(arguments, reports),
        Command::Debug(arguments) => debug::debug(arguments, reports),
        Command::Compile(arguments) => commands::compile(arguments, reports),
        Command::Fmt(arguments) => commands::fmt(arguments, reports),
        Command::Explain { code } => commands::explain(code.as_deref()),
        Command::Lsp { .. } => lsp::serve(),
        Command::Runtime { output } => commands::runtime(output),
        Command::Completions { shell } => commands::completions(*shell),
        Command::Man { output } => commands::man(output.as_deref()),
    }
}
