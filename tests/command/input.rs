//! Files as people save them, and files that nobody should.

use crate::{FACTORIAL, Folder};

const FAULTY: &str = "% café\nmain: code{}\n    mov r1, main\n    add r1, r1, 1\n    halt [int]\n";

/// Hard input must fit in 4 GiB.
const CAP: &str = "ulimit -v 4194304;";

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, unbroken) = (format!("\u{FEFF}{text}"), text.replace(' ', "\u{A0}"));
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        unbroken.chars().map(|character| u8::try_from(character).unwrap_or(b'?')).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        unbroken.into(),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let sound = format!("% café\n{FACTORIAL}\nexport shared\nshared: data <int, % é\n int> {{1, 2}}\n");
    let folder = Folder::with(&[("sound.stal", &sound), ("faulty.stal", FAULTY)]);
    let results = || {
        (
            folder.ok("stal asm sound.stal"),
            folder.read("sound.o"),
            folder.sh("stal check --format json faulty.stal"),
        )
    };
    let clean = results();
    assert!(clean.2.out.contains(r#""line":4"#));
    for (sound, faulty) in as_saved(&sound).into_iter().zip(as_saved(FAULTY)) {
        folder.write("sound.stal", sound);
        folder.write("faulty.stal", faulty);
        assert_eq!(results(), clean);
    }
}

#[test]
fn latin_1_in_a_string_is_not_guessed_at() {
    let folder = Folder::with(&[]);
    folder.write("a.stal", b"text: data bytes \"caf\xE9\"\n");
    folder.fails("stal check a.stal", 1, &["E0001"]);
}

#[test]
fn random_bytes_get_a_short_answer() {
    let (folder, mut random) = (Folder::with(&[]), fastrand::Rng::with_seed(1));
    for size in [10, 1000, 1_000_000] {
        folder.write("a.stal", (0..size).map(|_| random.u8(..)).collect::<Vec<_>>());
        assert!(folder.fails("stal check a.stal", 1, &["Error"]).err.len() < 50_000);
    }
}

#[test]
fn a_file_cut_anywhere_is_accepted_or_rejected() {
    let folder = Folder::with(&[]);
    let text = include_str!("../../samples/programs/interpreter.stal").as_bytes();
    (0..text.len()).step_by(7).for_each(|end| folder.write(&format!("{end}.stal"), &text[..end]));
    folder.fails("stal check .", 1, &["E0004"]);
}

#[test]
fn missing_files_and_wrong_usage_give_status_2() {
    let folder = Folder::with(&[("a.stal", FAULTY), ("empty.stal", "")]);
    folder.fails("stal check a.stal absent.stal", 2, &["E0301", "cannot read absent.stal"]);
    folder.fails("mkdir none && stal check none", 2, &["no .stal file"]);
    folder.fails("stal check", 2, &["Usage"]);
    folder.fails("stal run --stack lots a.stal", 2, &["size"]);
    folder.fails("stal check - < a.stal", 1, &["<stdin>:4:5"]);
    folder.ok("stal check empty.stal");
    folder.fails("stal run empty.stal", 1, &["E0508"]);
}

#[test]
fn hard_shapes_are_accepted() {
    let doubling = |base: &str, step: &dyn Fn(usize) -> String| {
        (1..=200).fold(base.to_owned(), |text, n| text + &step(n))
    };
    let lines = |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let programs = [
        format!("type t = {}int{}", "<".repeat(1000), ">".repeat(1000)),
        format!("type t = {}nil", "int :: ".repeat(200_000)),
        lines(200_000, &|n| format!("type t{n} = t{}\n", n + 1)) + "type t200000 = int",
        doubling("type t0(a) = a\n", &|n| format!("type t{n}(a) = <deep t{0}(a), deep t{0}(a)>\n", n - 1))
            + "f: code{r1: t200(int)} jmp g  g: code[a]{r1: t200(a)} jmp h  h: code{r1: t200(ns)} halt [ns]  export g",
        format!(
            "main: code{{sp: nil}} salloc 50000 mov fp, sp\n{}halt [ns]",
            lines(50_000, &|n| format!("sst fp({n}), {n}\n"))
        ),
        format!("main: code{{sp: nil}}\n{}halt [ns]", "mov r1, sp push r1\n".repeat(5000)),
        format!("main: code{{}} mov r1, 0 {}halt [int]", "add r1, r1, 1 ".repeat(500_000)),
        format!(
            "main: code{{}} malloc r1[{}]\n{}halt [ns]",
            "int,".repeat(60_000),
            lines(60_000, &|n| format!("st r1({n}), 1\n"))
        ),
        format!(
            "main: code{{sp: nil}}\n{}halt [ns]",
            lines(20_000, &|n| format!("snew [a{n}, r1], <int> {{1}} ld r2, r1(0)\n"))
        ),
        format!(
            "type t = {}nil\nf: code[s: stack]{{r1: int, sp: t ++ s}}\n{}jmp f",
            "int :: ".repeat(4000),
            "beq r1, f\n".repeat(15_000)
        ),
    ];
    for program in programs {
        Folder::with(&[("a.stal", &program)]).ok(&format!("{CAP} stal asm a.stal && stal check --link a.o"));
    }
}

#[test]
fn what_goes_past_a_limit_names_it() {
    let chain = |base: &str, step: &str| {
        (1..=80).fold(base.to_owned(), |text, n| {
            text + &step.replace('N', &n.to_string()).replace('P', &(n - 1).to_string())
        })
    };
    let programs = [
        (format!("type t = {}", "<".repeat(1_000_000)), "1000 levels of nesting"),
        (chain("type t0 = int :: nil\n", "type tN = tP ++ tP\n"), "slots in a stack type"),
        (chain("type t0(a) = <a>\n", "type tN(a) = tP(tP(a))\n"), "levels in an expanded type"),
        (chain("type t0(a) = <a>\n", "type tN(a) = <tP(<a, int>), tP(<a, ns>)>\n"), "steps of work"),
        ("main: code{sp: nil} salloc 4000000000000 halt [ns]".into(), "for a count"),
        ("main: code{sp: nil} salloc 4000000000 halt [ns]".into(), "slots in a stack type"),
        ("big: data array(int) [0x2000000000000001, 0]".into(), "static data"),
    ];
    for (program, limit) in programs {
        let ran = Folder::with(&[("a.stal", &program)]).fails(
            &format!("{CAP} stal check a.stal"),
            1,
            &["E0007", limit],
        );
        assert!(ran.err.len() < 2000, "{}", ran.err);
    }
}

#[test]
fn an_error_about_a_type_that_doubles_is_short() {
    let doubling: String =
        (1..=200).map(|n| format!("type t{n}(a) = <deep t{0}(a), deep t{0}(a)>\n", n - 1)).collect();
    let folder = Folder::with(&[(
        "a.stal",
        &format!(
            "type t0(a) = a\n{doubling}f: code{{r1: t200(int)}} jmp g  g: code{{r1: t200(float)}} halt [ns]"
        ),
    )]);
    assert!(folder.fails(&format!("{CAP} stal check a.stal"), 1, &["E0302"]).err.len() < 50_000);
}

#[test]
fn a_large_file_reports_each_fault_once_and_in_order() {
    let block = |n| {
        format!(
            "b{n}: code{{r1: int}}\n    beq r1, broken\n    {}\n",
            if n % 9000 == 0 { "jmp r1" } else { "halt [int]" }
        )
    };
    let folder = Folder::with(&[(
        "a.stal",
        &((1..=30_000).map(block).collect::<String>() + "broken: code{r1: absent} halt [ns]"),
    )]);
    let errors = folder.fails("stal check --format short a.stal", 1, &[]).err;
    let lines: Vec<&str> = errors.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    assert_eq!(lines, ["27000", "54000", "81000", "90001"]);
}
