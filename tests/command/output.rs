//! Diagnostics in each format, and the files that commands write.

use crate::common::is_installed;
use crate::{FACTORIAL, Folder};

const FAULTY: &str = "ρ: code{} jmp next\nnext: code{r1: int}\n  halt [int]\n";

#[test]
fn the_three_formats() {
    let folder = Folder::with(&[("a.stal", FAULTY)]);
    let message = "cannot jump to `next`: `r1` should be `int`, but has no type here";
    assert_eq!(
        folder.sh("stal check --format short a.stal").err,
        format!("a.stal:1:11: error[E0302]: {message}\n")
    );
    let json: serde_json::Value =
        serde_json::from_str(&folder.fails("stal check --format json a.stal", 1, &[]).out).unwrap();
    let fields = ["file", "line", "column", "severity", "code", "message"].map(|field| json[field].clone());
    assert_eq!(serde_json::json!(fields), serde_json::json!(["a.stal", 1, 11, "error", "E0302", message]));
    assert_eq!(json["related"][0]["line"], 2);
    assert!(
        !folder.fails("stal check a.stal", 1, &[message, " 2 │ next: code{r1: int}"]).err.contains('\x1b')
    );
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let folder = Folder::with(&[("a.stal", FAULTY)]);
    if is_installed("script") {
        let on_terminal = |no_colour| {
            folder
                .sh(&format!("TERM=xterm NO_COLOR={no_colour} script -qc '\"$STAL\" check a.stal' /dev/null"))
                .out
        };
        assert!(on_terminal("").contains("\x1b[31m"));
        assert!(on_terminal("1").contains("E0302") && !on_terminal("1").contains('\x1b'));
    }
}

#[test]
fn control_characters_in_names_stay_text() {
    let name = "`\x1b[2J\u{202E}\x07\"`";
    let folder = Folder::with(&[
        ("a.stal", &format!("main: code{{}} jmp {name}")),
        ("b.stal", &format!("main: code{{}} jmp {name} {name}: code{{}} trap \"\x1b\"")),
    ]);
    let commands =
        ["check a.stal", "check --format short a.stal", "check --format json a.stal", "asm --listing b.stal"];
    for ran in commands.map(|command| folder.sh(&format!("stal {command}"))) {
        let text = ran.out + &ran.err;
        assert!(text.contains("[2J") && !text.contains(['\x1b', '\u{202E}', '\x07']), "{text:?}");
    }
}

#[test]
fn a_failure_leaves_the_older_file() {
    let unlinkable = "extern absent: ()\nmain: code{} ccall absent() halt [ns]";
    let folder = Folder::with(&[
        ("bad.stal", FAULTY),
        ("c.stal", unlinkable),
        ("good.stal", FACTORIAL),
        ("out", "old"),
    ]);
    folder.fails("stal asm bad.stal -o out", 1, &["E0302"]);
    folder.fails("stal build bad.stal -o out", 1, &["E0302"]);
    folder.fails("stal build c.stal -o out", 2, &["absent", "could not link"]);
    folder.fails("CC=no-such-compiler stal build good.stal -o out", 2, &["no-such-compiler"]);
    folder.fails("trap '' XFSZ; ulimit -f 1; stal runtime -o out", 2, &["cannot write out"]);
    folder.fails("stal asm good.stal -o good.stal", 2, &["also an input"]);
    folder.fails("stal asm good.stal -o absent/out", 2, &["cannot write absent/out"]);
    assert_eq!((folder.read("out"), folder.read("good.stal")), (b"old".into(), FACTORIAL.into()));
    assert_eq!(folder.ok("ls -A"), "bad.stal\nc.stal\ngood.stal\nout\n");
}

#[test]
fn a_folder_that_cannot_be_written_to_is_an_error() {
    let folder = Folder::with(&[("a.stal", FACTORIAL)]);
    folder.ok("mkdir shut && echo old > shut/out && chmod 555 shut");
    // Root has to give up its right to write anywhere.
    let user = if folder.ok("id -u") == "0\n" { "setpriv --bounding-set -dac_override" } else { "" };
    for command in ["asm a.stal -o shut/out", "build a.stal -o shut/out", "runtime -o shut/new"] {
        folder.fails(&format!("{user} \"$STAL\" {command}"), 2, &["cannot write shut/", "Permission denied"]);
    }
    folder.fails(&format!("TMPDIR=shut {user} \"$STAL\" run a.stal"), 2, &["shut", "Permission denied"]);
    assert_eq!(folder.ok("ls -A shut && cat shut/out && chmod 755 shut"), "out\nold\n");
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("a.stal", FACTORIAL)]);
    for command in ["run", "run --emu", "asm --listing"] {
        folder.fails(&format!("stal {command} a.stal > /dev/full"), 2, &["cannot write to standard output"]);
    }
}

#[test]
fn outputs_are_named_after_the_input() {
    let folder = Folder::with(&[("-a b.stal", FACTORIAL)]);
    assert_eq!(folder.ok("stal asm -- '-a b.stal' && stal build -- '-a b.o' && './-a b'"), "720\n");
}

#[test]
fn killing_a_run_leaves_no_process_and_no_file() {
    let program = "extern getpid: () -> int\nextern raise: (int)\nextern fflush: (int)
        main: code{} ccall r1, getpid() and r1, r1, 0xFFFFFFFF ccall print_int(r1) ccall fflush(0) ccall raise(9) halt [ns]";
    let folder = Folder::with(&[("a.stal", program)]);
    let ran = folder
        .sh("mkdir tmp; TMPDIR=tmp \"$STAL\" run a.stal > pid & wait; test $(cat pid) = $! && ls -A tmp");
    assert_eq!((ran.status, ran.out.as_str()), (0, ""));
}

#[test]
fn a_closed_pipe_is_an_error_on_both_machines() {
    let folder = Folder::with(&[("a.stal", "main: code{} ccall print_int(1) jmp main")]);
    for machine in ["", "--emu"] {
        let script =
            format!("{{ stal run {machine} a.stal; echo $? > status; }} | head -c 1; exit $(cat status)");
        assert_eq!(folder.fails(&script, 2, &["cannot write to standard output: Broken pipe"]).out, "1");
    }
}

#[test]
fn an_interrupted_link_leaves_nothing() {
    let folder = Folder::with(&[("a.stal", FACTORIAL), ("out", "old")]);
    folder.write("cc.sh", "touch \"$TMPDIR/left\"; kill -$SIGNAL $PPID; exec cc \"$@\"");
    folder.ok("mkdir tmp");
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        for command in ["build -o out", "run"] {
            let script = format!(
                "env --default-signal TMPDIR=tmp SIGNAL={signal} CC='sh cc.sh' \"$STAL\" {command} a.stal; exit $?"
            );
            assert_eq!(folder.fails(&script, status, &["interrupted"]).out, "");
            assert_eq!((folder.ok("ls -A tmp"), folder.read("out")), (String::new(), b"old".into()));
        }
    }
    assert_eq!(folder.ok("trap '' HUP; SIGNAL=HUP CC='sh cc.sh' stal run a.stal"), "720\n");
}
