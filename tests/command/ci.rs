//! Checking folders, the formats for services, and the recipes.

use serde_json::{Value, json};

use crate::common::is_installed;
use crate::{FACTORIAL, Folder};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FAULTY: &str = "main: code{}\n    #loc \"in put.x\" 7 3\n    jmp `100%,{0}:[a](b)`\n";

#[test]
fn a_folder_gets_its_faults_in_order_and_a_summary() {
    let folder = Folder::with(&[
        ("good.stal", FACTORIAL),
        ("b.stal", FAULTY),
        ("a.stal", "f: code{} ret g: code{} ret"),
    ]);
    let errors = folder.fails("stal check --format short .", 1, &[]).err;
    let starts: Vec<&str> = errors.lines().map(|line| line.split(": error").next().unwrap()).collect();
    assert_eq!(
        starts,
        ["./a.stal:1:11", "./a.stal:1:25", "./b.stal:3:9", "checked 3 files: 3 errors in 2 files"]
    );
    folder.fails(
        "ln -s absent gone.stal; stal check .",
        2,
        &["checked 4 files: 3 errors in 2 files, and 1 could not be read\n"],
    );
    folder.fails("rm a.stal b.stal; stal check .", 2, &["checked 2 files: 1 could not be read\n"]);
    folder.fails("mv gone.stal .#good.stal; stal check .", 0, &["checked 1 file: all verified\n"]);
    folder.fails("stal check --link .", 0, &["checked 1 file: all verified, and they link\n"]);
    folder.fails(
        "cp good.stal again.stal; stal check --link .",
        1,
        &["E0502", "checked 2 files: they are rejected\n"],
    );
}

#[test]
fn only_long_work_on_a_terminal_has_a_progress_bar() {
    let folder = Folder::with(&[("a.stal", FACTORIAL), ("b.stal", FACTORIAL)]);
    if is_installed("script") {
        // The pipe is written to once the bar has been seen.
        let feed = "(until grep -qs '1/2 files' seen; do sleep 0.1; done; cat a.stal > slow.stal) &";
        let screen = folder.ok(&format!("rm b.stal; mkfifo slow.stal; {feed} TERM=xterm timeout 60 script -qfc 'stty cols 80 rows 24; stal check .' seen"));
        assert!(
            screen.contains("checking [") && screen.ends_with("checked 2 files: all verified\r\n"),
            "{screen:?}"
        );
        assert_eq!(
            folder.sh("(sleep 1; cat a.stal > slow.stal) & stal check .").err,
            "checked 2 files: all verified\n"
        );
    }
}

#[test]
fn sarif_is_one_log_whatever_happens() {
    let folder =
        Folder::with(&[("good.stal", FACTORIAL), ("a #1.stal", FAULTY), ("w.ml", "let f (x :: _) = x")]);
    let run = |command: &str, status| {
        let log: Value =
            serde_json::from_str(&folder.fails(&format!("stal {command} --format sarif"), status, &[]).out)
                .unwrap();
        assert_eq!((&log["version"], log["runs"].as_array().unwrap().len()), (&json!("2.1.0"), 1));
        assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], status != 2);
        log["runs"][0].clone()
    };
    assert_eq!(run("check good.stal", 0)["results"], json!([]));
    assert_eq!(run("check absent.stal", 2)["results"], json!([]));
    assert_eq!(run("build w.ml", 0)["results"][0]["level"], "warning");
    let found = run("check . w.ml", 1);
    assert_eq!(
        found["tool"]["driver"]["rules"]
            .as_array()
            .unwrap()
            .iter()
            .map(|rule| &rule["id"])
            .collect::<Vec<_>>(),
        ["E0102", "W0601"]
    );
    let place = |uri, region| json!({ "artifactLocation": { "uri": uri }, "region": region });
    let expected = json!({
        "ruleId": "E0102",
        "level": "error",
        "message": { "text": "there is no label `100%,{{0}}:\\[a\\](b)`\nnote: this was compiled from in put.x:7:3" },
        "locations": [{ "physicalLocation": place("a%20%231.stal", json!({ "startLine": 3, "startColumn": 9, "endLine": 3, "endColumn": 26 })) }],
        "relatedLocations": [{
            "id": 0,
            "message": { "text": "it was compiled from here" },
            "physicalLocation": place("in%20put.x", json!({ "startLine": 7, "startColumn": 3 })),
        }],
    });
    assert_eq!(found["results"][0], expected);
    assert_eq!(folder.fails("stal run --format sarif good.stal", 2, &["use `stal check`"]).out, "");
}

#[test]
fn an_annotation_is_one_line_whatever_is_in_it() {
    let folder = Folder::with(&[("a,b:%\n::stop-commands::.stal", FAULTY)]);
    assert_eq!(
        folder.fails("stal check --format github .", 1, &[]).out,
        "::error file=a%2Cb%3A%25\\n%3A%3Astop-commands%3A%3A.stal,line=3,endLine=3,col=9,endColumn=25,title=E0102::\
         there is no label `100%25,{0}:[a](b)`%0Anote: this was compiled from in put.x:7:3\n"
    );
}

#[test]
fn the_workflow_s_commands_annotate_and_write_a_log() {
    let workflow = include_str!("../../examples/recipes/github-workflow.yml");
    let commands: Vec<&str> = workflow
        .lines()
        .filter_map(|line| line.trim().strip_prefix("run: "))
        .filter(|it| it.starts_with("stal "))
        .collect();
    let folder = Folder::with(&[("a.stal", FAULTY)]);
    assert!(
        folder
            .fails(&format!("mkdir out; mv a.stal out; {}", commands[0]), 1, &[])
            .out
            .starts_with("::error file=out/a.stal")
    );
    assert!(folder.fails(&format!("{} && cat stal.sarif", commands[1]), 0, &[]).out.contains("E0102"));
}

#[test]
fn the_recipes_build_and_refuse_modules_that_disagree() {
    for (tool, build) in [("make", "make -s"), ("cmake", "cmake -B . && cmake --build .")] {
        if is_installed(tool) {
            let folder = Folder::with(&[]);
            folder.ok(&format!(
                "cp '{ROOT}'/examples/recipes/{tool}/* '{ROOT}'/samples/programs/modules/*.stal ."
            ));
            assert_eq!(
                folder.ok(&format!("({build}) > log && ./program")),
                folder.ok("stal run main.stal list.stal")
            );
            folder.fails(&format!("sed -i 's/{{ empty, cons/{{ empty, extra, cons/' main.stal; sed -i 's/empty: /_: /' main.stal; rm program; {build}"), 2, &["E0504"]);
        }
    }
    let folder = Folder::with(&[]);
    let script = format!(
        "cp -r '{ROOT}'/examples/recipes/cargo/* . && '{}' run --quiet --offline --target-dir target",
        env!("CARGO")
    );
    assert_eq!(folder.ok(&script), "42\n");
}

#[test]
fn every_command_has_examples_a_man_page_and_completions() {
    let folder = Folder::with(&[]);
    let help = folder.ok("stal --help");
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&it| it != "help")
        .collect();
    assert!(commands.len() >= 12 && help.contains("Examples:"));
    let (fish, manual) = (
        folder.ok("stal man -o pages/man1 && stal completions fish"),
        include_str!("../../docs/command-line.md"),
    );
    for command in commands {
        assert!(
            folder
                .ok(&format!("stal {command} --help"))
                .split("Examples:")
                .nth(1)
                .unwrap()
                .contains(&format!("stal {command}"))
        );
        assert!(folder.ok(&format!("cat pages/man1/stal-{command}.1")).contains(".SH SYNOPSIS"));
        assert!(
            fish.contains(&format!("-a \"{command}\"")) && manual.contains(&format!("`stal {command}")),
            "{command}"
        );
    }
    assert_eq!(folder.ok("stal man"), folder.ok("cat pages/man1/stal.1"));
    let complete = "source <(stal completions bash); COMP_WORDS=(stal check --format s); COMP_CWORD=3; _stal stal s --format; echo ${COMPREPLY[@]}";
    assert_eq!(folder.ok(&format!("bash -c '{complete}'")), "short sarif\n");
    assert_eq!(folder.ok("stal --version"), concat!("stal ", env!("CARGO_PKG_VERSION"), "\n"));
}
