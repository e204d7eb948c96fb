//! Files as people save them, and files that nobody should.

#[path = "../../benches/figures/hard.rs"]
#[allow(dead_code, reason = "the benchmark uses the rest")]
pub mod hard;

use crate::{FACTORIAL, Folder};

const FAULTY: &str = "% café\nmain: code{}\n    mov r1, main\n    add r1, r1, 1\n    halt [int]\n";

/// Hard input must fit in 4 GiB.
const CAP: &str = "ulimit -v 4194304;";

pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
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
fn hard_input_gets_the_right_answer_or_names_a_limit() {
    for hard in hard::inputs() {
        let folder = Folder::with(&[]);
        folder.write("a.stal", (hard.program)(hard.size));
        match hard.answer {
            None => _ = folder.ok(&format!("{CAP} stal asm a.stal && stal check --link a.o")),
            Some(answer) => {
                let errors = folder.fails(&format!("{CAP} stal check a.stal"), 1, &[answer]).err;
                assert!(errors.len() < if answer.starts_with('E') { 50_000 } else { 2000 }, "{errors}");
                assert!(answer.starts_with('E') || errors.contains("E0007"), "{errors}");
            }
        }
    }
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
