//! `stal explain`, `stal completions` and `stal man`

use std::path::Path;

use clap::CommandFactory;
use stal_syntax::Code;
use stal_syntax::text::quoted;

use crate::cli::Cli;
use crate::failure::{Failure, Outcome};
use crate::files::{self, Output};

const MANUAL: &str = include_str!("../../docs/errors.md");

/// Takes `E0302`, `e302` or `302`. Without a code, it lists them all.
pub fn explain(word: Option<&str>) -> Outcome {
    let Some(word) = word else {
        let lines = Code::ALL.iter().map(|code| format!("{code}  {}\n", code.summary()));
        return files::print(lines.collect::<String>().as_bytes());
    };
    let digits = word.trim_start_matches(char::is_alphabetic);
    let letter = Some(&word[..word.len() - digits.len()]).filter(|letter| !letter.is_empty()).unwrap_or("E");
    let wanted = format!("{}{digits:0>4}", letter.to_uppercase());
    let code = Code::ALL.iter().find(|code| code.as_str() == wanted);
    let code = code.ok_or_else(|| {
        Failure::Error(format!("there is no code {}; `stal explain` lists them", quoted(word)))
    })?;

    let section =
        MANUAL.split("\n## ").find_map(|section| section.strip_prefix(code.as_str())).unwrap_or_default();
    let (mut text, mut is_example) = (code.to_string(), false);
    for line in section.lines() {
        match line {
            _ if line.starts_with("```") => is_example = !is_example,
            _ if is_example && !line.is_empty() => text.extend(["    ", line, "\n"]),
            _ => text.extend([line, "\n"]),
        }
    }
    files::print(text.as_bytes())
}

pub fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "stal", &mut script);
    files::print(&script)
}

/// Prints the main page, or writes it and one for each command into `folder`.
pub fn man(folder: Option<&Path>) -> Outcome {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    for page in
        [&command].into_iter().chain(command.get_subcommands()).map(|it| clap_mangen::Man::new(it.clone()))
    {
        let mut roff = Vec::new();
        page.render(&mut roff).expect("writing to memory cannot fail");
        let Some(folder) = folder else { return files::print(&roff) };
        std::fs::create_dir_all(folder).map_err(|error| Failure::io("make", folder, &error))?;
        Output::choose(Some(&folder.join(page.get_filename())), &[], "")?.write(&roff, false)?;
    }
    Ok(())
}
