//! A large file is read in pieces and taken an excerpt at a time. That must not show in any result.

#[path = "../../benches/figures/generate.rs"]
mod generate;

use std::sync::Arc;

use stal_syntax::{Outline, Source, parse};

use crate::Folder;
use crate::machine_code::assert_listing_matches;

fn object_of_whole(text: &str) -> Vec<u8> {
    let module = parse(Source::new("a.stal", text));
    stal_asm::assemble(&stal_check::check(&module).unwrap(), &Default::default()).unwrap().object()
}

fn is_taken_in_excerpts(text: &str) -> bool {
    Outline::new(&Arc::new(Source::new("a.stal", text)))
        .as_ref()
        .and_then(stal_asm::object_from_excerpts)
        .is_some()
}

/// `first` and `last`, with more than a part between them.
fn far_apart(first: &str, last: &str) -> String {
    format!("{first}\n{}{last}\n", generate::program(12_000))
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_cores() {
    // The first is large enough to be read on all cores too.
    for text in [generate::program(160_000), generate::long_block(30_000), generate::deep_stack(30_000)] {
        let folder = Folder::with(&[("a.stal", &text)]);
        assert_listing_matches(&folder);
        folder.ok(
            "for n in 1 2 7; do RAYON_NUM_THREADS=$n stal asm a.stal -o $n.o && cmp $n.o a.o || exit 1; done",
        );
        assert!(folder.read("a.o") == object_of_whole(&text));
    }
}

#[test]
fn names_mean_the_same_from_afar() {
    let uses = "main: code{sp: nil} mov r1, table ld r1, r1(0) mov r2, list.empty ccall r1, labs(r1) jmp done\nexport done\nexport table";
    let declares = "variant list { empty, cons: <list> }\ntype row = <int>\ntable: data row {-7}\n\
        extern labs: (int) -> int\ndone: code{r1: int, r2: list} halt [int]";
    for text in [far_apart(uses, declares), far_apart(declares, uses)] {
        assert!(is_taken_in_excerpts(&text));
        let folder = Folder::with(&[("a.stal", &text)]);
        assert_eq!(folder.ok("stal check a.stal && stal asm a.stal && stal run a.o"), "7\n");
        assert!(folder.read("a.o") == object_of_whole(&text));
        assert_eq!(folder.sh("stal check --no-extern a.stal").status, 1);
    }
}

#[test]
fn a_layout_that_misleads_the_outline_changes_nothing() {
    for declares in [
        "  done: code{} halt [ns]",
        "a: code{} halt [ns] done: code{} halt [ns]",
        "done: code{\nr1: code{}} halt [ns]",
        "done: code{} mov r1,\nmain jmp\nexport\nexport: code{} halt [ns]",
        "type t = code[\ndone: stack]{}\ndone: code{} halt [ns]",
    ] {
        let text = far_apart("main: code{} mov r1, main jmp done", declares);
        let folder = Folder::with(&[("a.stal", &text)]);
        folder.ok("stal check a.stal && stal asm a.stal");
        assert!(folder.read("a.o") == object_of_whole(&text), "{declares}");
    }
}

#[test]
fn long_text_at_a_label_is_not_read_again_for_each_part() {
    let long = " ".repeat(5 << 20);
    for declares in [
        format!("far: data bytes \"{long}\""),
        format!("far: code{{}}{long}halt [ns]"),
        format!("far: code{{{long}}} halt [ns]"),
    ] {
        assert!(is_taken_in_excerpts(&far_apart("main: code{} mov r1, main halt [ns]", &declares)));
        let text = far_apart("main: code{} mov r1, far halt [ns]", &declares);
        assert!(!is_taken_in_excerpts(&text));
        Folder::with(&[("a.stal", &text)]).ok("stal check a.stal && stal asm a.stal");
    }
}

#[test]
fn a_fault_that_takes_two_parts_to_see_is_reported() {
    let huge = |name: &str| format!("{name}: data bytes [{}, 0]", stal_syntax::limits::STATIC_BYTES / 3 * 2);
    for (one, other, says) in [
        ("a: code{} halt [ns]", "a: code{} halt [ns]", "twice"),
        ("a: code{} halt [ns]", "b: code{} halt [ns] a: code{} halt [ns]", "twice"),
        ("type t = int", "  type t = <int>", "twice"),
        ("a: code{} jmp b", "b: code{r1: int} halt [int]", "r1"),
        ("a: code{} jmp b", "c: code{} jmp b\nb: halt [ns]", "`b`"),
        ("a: code{} jmp b\nb: halt [ns]", "b: code{} halt [ns]", "`b`"),
        ("a: code{} mov r1, v.other halt [ns]", "variant v { only }", "other"),
        ("type t = <u>", "type u = <t>", "itself"),
        ("export a", "import a: int", "`a`"),
        (&huge("a"), &huge("b"), "static data"),
    ] {
        for text in [far_apart(one, other), far_apart(other, one)] {
            let folder = Folder::with(&[("a.stal", &text)]);
            let [checked, assembled, whole] =
                ["check", "asm", "asm -g"].map(|words| folder.sh(&format!("stal {words} a.stal")));
            assert!(whole.status == 1 && whole.err.contains(says), "{one} and {other}: {whole:?}");
            assert_eq!([&checked, &assembled], [&whole; 2]);
        }
    }
}
