//! Tracing, fuel, getting stuck, and the stepper.

use crate::Folder;

const COUNT: &str = "main: code{sp: nil}
    mov r1, 0
    new r2, <int, int> {7, 8}
    push r2
    mov fp, sp
    snew [here, r3], <int> {5}
    jmp loop
loop: code{r1: int}
    add r1, r1, 1
    blt r1, 100000, loop
    halt [int]
";

const REUSED: &str = "main: code{sp: nil}
    mov fp, sp
    snew [old, r1], <int> {1}
    mov sp, fp
    snew [new, r2], <int> {2}
    new r3, <> {}
    ld r1, r1(0)
    halt [int]
";

fn step(program: &str, flags: &str, commands: &str) -> String {
    Folder::with(&[("a.stal", program), ("commands", commands), ("input", "xy")])
        .ok(&format!("stal debug {flags} a.stal < commands"))
}

#[test]
fn trace_and_fuel() {
    let folder = Folder::with(&[("a.stal", COUNT)]);
    let ran = folder.fails(
        "stal run --emu --trace --fuel 2 a.stal",
        72,
        &["a.stal:3", "r2 = #0 <7, 8>", "out of fuel after 2 steps, at a.stal:4:5"],
    );
    assert_eq!(ran.err.lines().count(), 3);
    folder.fails("stal run --emu --fuel 200006 a.stal", 72, &[]);
    assert_eq!(folder.ok("stal run --emu --fuel 200007 a.stal"), "100000\n");
}

#[test]
fn a_bad_program_gets_stuck_and_says_why() {
    let faults = [
        ("mov r1, 4096 jmp r1", "`r1` should be code, but is the integer 4096"),
        ("malloc r1[int] ld r1, r1(0)", "field 0 of `r1` has not been initialised"),
        ("push 1 sfree 2", "cannot pop 2 slots"),
        ("push 1 mov r1, sp sfree 1 mov sp, r1", "`r1` points 1 slot above the top"),
        ("push 1 snew [s, r1], <> {} sld r1, sp(1)", "above an object on the stack"),
        ("mov r1, absent", "there is no label `absent`"),
    ];
    for (body, why) in faults {
        let end = if body.contains("jmp") { "" } else { "halt [ns]" };
        let folder = Folder::with(&[("a.stal", &format!("main: code{{sp: nil}}\n{body} {end}"))]);
        folder.fails("stal run --emu --unchecked a.stal", 71, &[why, "a.stal:2:"]);
        folder.fails("stal run --emu a.stal", 1, &["Error"]);
    }
}

#[test]
fn use_after_pop_is_stuck_though_the_space_is_reused() {
    let story = [
        "has been popped",
        " 3 │     snew [old",
        "made here",
        " 4 │     mov sp, fp",
        "popped here",
        "a.stal:7:5",
    ];
    Folder::with(&[("a.stal", REUSED)]).fails("stal run --emu --unchecked --gc-stress a.stal", 71, &story);
    assert!(step(REUSED, "--unchecked", "continue\n").contains("a.stal:4:5: it was popped here"));
}

#[test]
fn the_cross_check_notices_a_difference() {
    // A linker that makes another program stands in for a fault in the assembler.
    let fake = "#!/bin/sh\nwhile [ \"$1\" != -o ]; do shift; done\ncp other \"$2\"\n";
    let other = "main: code{} mov r1, 99999 halt [int]";
    let folder = Folder::with(&[("a.stal", COUNT), ("other.stal", other), ("fake-cc", fake)]);
    folder.ok("stal build other.stal");
    assert_eq!(folder.ok("stal run --cross-check a.stal"), "100000\n");
    folder.fails(
        "chmod +x fake-cc; CC=./fake-cc stal run --cross-check a.stal",
        3,
        &["disagree", "99999", "100000"],
    );
}

#[test]
fn the_stepper_shows_the_machine() {
    let transcript =
        step(COUNT, "", "step 5\nregs\nstack\nheap\nprint r2(1)\nprint fp(0)(0)\ntype\nquit\nregs\n");
    let expected = "\
step 0 at a.stal:2:5 (main)
    2 |     mov r1, 0
step 5 at a.stal:7:5 (main+5)
    7 |     jmp loop
r1 = 0
r2 = #0 <7, 8>
r3 = stack#1 <5>
fp = ptr(height 1)
sp = ptr(height 2)
    2  object stack#1 <5>  (8 bytes, made at line 6)
    1  slot = #0 <7, 8>   <- fp
#0 <7, 8>
r2(1) = 8
fp(0)(0) = 7
r1: int
r2: <int, int>
r3: <int>@here
fp: ptr(<int, int> :: nil)
sp: here ++ <int, int> :: nil
";
    assert_eq!(transcript, expected);
}

#[test]
fn the_stepper_breaks_and_goes_back() {
    let transcript = step(
        COUNT,
        "",
        "break loop\nc\nc\nprint r1\ndelete\nbreak 11\ncontinue\nback 100001\nprint r1\nc\nc\nback\nback 999999\nc 3\nfrob\n",
    );
    let mut rest = &transcript[..];
    let expected =
        ["breakpoint at a.stal:9:5", "step 8 at", "r1 = 1\n", "step 200006 at a.stal:11:5", "r1 = 50000\n"];
    for part in expected.into_iter().chain([
        "100000\nthe program has halted with status 0",
        "is undone\nstep 200006",
        "this is the start",
        "error: `c` takes no argument",
        "error: there is no command",
    ]) {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place in\n{transcript}")).1;
    }
}

#[test]
fn going_back_reads_the_same_input_again() {
    let program = "main: code{} ccall r1, read_char() ccall r1, read_char() halt [int]";
    assert!(step(program, "--input input", "step 2\nback 2\nstep\nprint r1\n").ends_with("r1 = 120\n"));
}

#[test]
fn next_runs_a_whole_call_in_either_convention_and_stops_at_an_exception() {
    let program = "main: code{sp: nil}
push caught mov re, sp mov r1, 3 call f call raise halt [ns]
caught: code{sp: nil} halt [ns]
f: code[e, s: stack]{r1: int, re: e, sp: code{re: e, sp: s} :: s} beq r1, done sub r1, r1, 1
call f
ret done: ret
raise: code[s: stack]{re: ptr(code{sp: nil} :: nil), sp: code{} :: s ++ code{sp: nil} :: nil} mov sp, re ret";
    let last = |program: &str, commands| {
        step(program, "", commands).lines().rfind(|line| line.starts_with("step")).unwrap().to_owned()
    };
    assert_eq!(last(program, "next 4\n"), "step 18 at a.stal:2:41 (main+4)");
    assert_eq!(last(program, "step 6\nnext\n"), "step 17 at a.stal:6:1 (f+3)");
    assert_eq!(last(program, "next 5\n"), "step 21 at a.stal:3:23 (caught)");
    let pops_its_argument = "main: code{sp: nil} push 1 call f halt [ns] f: code{sp: code{sp: nil} :: int :: nil} pop ra sfree 1 jmp ra";
    assert_eq!(last(pops_its_argument, "next 2\n"), "step 5 at a.stal:1:35 (main+2)");
    assert_eq!(last(crate::FACTORIAL, "break ./a.stal:35\nc\n"), "step 49 at a.stal:35:5 (multiply+1)");
    assert_eq!(last(crate::FACTORIAL, "next 3\n"), "step 78 at a.stal:18:5 (finish)");
    assert_eq!(last(crate::FACTORIAL, "next 2\nstep\nnext 7\n"), "step 73 at a.stal:34:5 (multiply)");
    assert_eq!(
        last(crate::FACTORIAL, "c\nbreak recurse\nreverse\nreverse\n"),
        "step 32 at a.stal:26:5 (recurse)"
    );
}
