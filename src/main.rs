//! The `stal` command. `cli` declares its arguments, and `commands/` has a file for each thing that it does.

#![forbid(unsafe_code)]

mod cli;
mod commands;
mod debug;
mod failure;
mod files;
mod interrupts;
mod program;
mod reports;

use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Command};

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(arguments) => commands::check(&arguments),
        Command::Asm(arguments) => commands::asm(&arguments),
        Command::Build(arguments) => commands::build(&arguments),
        Command::Run(arguments) => commands::run(&arguments),
        Command::Debug(arguments) => debug::debug(&arguments),
        Command::Compile(arguments) => commands::compile(&arguments),
        Command::Runtime { output } => commands::runtime(&output),
    };
    outcome.map_or_else(|failure| ExitCode::from(failure.report()), |()| ExitCode::SUCCESS)
}
