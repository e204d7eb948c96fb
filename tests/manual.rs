//! The manual's examples do what it says. `tests/cases.rs` runs those that are whole programs.

mod common;

use std::fs;
use std::path::Path;

use common::{blocks, pages, shell};
use stal_syntax::Code;
use stal_syntax::work::in_parallel;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn each_code_is_explained_with_a_wrong_example_and_a_right_one() {
    let page = include_str!("../docs/errors.md");
    let sections: Vec<&str> = page.split("\n## ").skip(1).collect();
    assert!(sections.iter().map(|section| &section[..5]).eq(Code::ALL.iter().map(|code| code.as_str())));
    in_parallel(sections.len(), |index| {
        let (code, examples) = (Code::ALL[index], blocks(sections[index]).collect::<Vec<_>>());
        let errors = examples.iter().map(|&(language, example)| {
            let folder = tempfile::tempdir().unwrap();
            let explained = shell(folder.path(), &format!("stal explain {code}")).out;
            assert!(
                explained.starts_with(code.as_str()) && example.lines().all(|line| explained.contains(line)),
                "{code}"
            );
            let name = if language == "ocaml" { "a.ml" } else { "a.stal" };
            fs::write(folder.path().join(name), example).unwrap();
            let ran = shell(
                folder.path(),
                &if language == "sh" { example.into() } else { format!("stal check {name}") },
            );
            (ran.status == 0, ran.err)
        });
        let [(passes, wrong), right] = errors.collect::<Vec<_>>().try_into().unwrap();
        assert!(
            passes == code.is_warning()
                && wrong.starts_with(&format!("[{code}]"))
                && wrong.matches("\n[").count() == 0,
            "{code}: {wrong}"
        );
        assert_eq!(right, (true, String::new()), "{code}");
    });
}

#[test]
fn a_code_can_be_written_loosely() {
    let explain = |word: &str| shell(Path::new(ROOT), &format!("stal explain {word}"));
    assert!(["e0302", "E302", "302"].iter().all(|word| explain(word) == explain("E0302")));
    assert_eq!(explain("").out.lines().count(), Code::ALL.len());
    assert!(["E9999", "é", "''"].iter().all(|word| explain(word).status == 2));
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let mut commands = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        shell(folder.path(), &format!("mkdir out && ln -s '{ROOT}/samples'"));
        for (language, block) in blocks(&fs::read_to_string(&page).unwrap()) {
            let name = block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("% "))
                .filter(|name| name.ends_with(".stal"));
            match (language, name) {
                ("stal", Some(name)) => fs::write(folder.path().join(name), block).unwrap(),
                ("rust", _) => assert!(include_str!("../examples/calculator.rs").contains(block)),
                ("console", _) => {
                    let typed =
                        block.lines().filter_map(|line| line.strip_prefix("$ ")).inspect(|_| commands += 1);
                    let shown = typed.map(|command| {
                        format!("$ {command}\n{}", shell(folder.path(), &format!("exec 2>&1; {command}")).out)
                    });
                    assert_eq!(shown.collect::<String>(), block, "{}", page.display());
                }
                _ => {}
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn each_link_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .to_lowercase()
            .replace(|it: char| !it.is_alphanumeric() && !" -".contains(it), "")
            .trim()
            .replace(' ', "-")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains("://"))
        {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_part = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == part)
            };
            assert!(target.exists() && (part.is_empty() || has_part()), "{}: {link}", page.display());
        }
    }
}
