//! Excerpts pass only where the whole module does.

use std::sync::Arc;

use stal_syntax::limits::STATIC_BYTES;
use stal_syntax::{Outline, Source};

use super::messages;

/// The number of excerpts, if all pass. Each line is a part.
fn passed(text: &str) -> Option<usize> {
    let source = Arc::new(Source::new("a.stal", text).with_parts_of(1));
    let results = crate::check_excerpts(&Outline::new(&source).expect("it has parts"), |_| Some(()));
    assert_eq!(results.is_some(), messages(text).is_empty(), "{text}");
    results.map(|results| results.len())
}

#[test]
fn a_fault_in_any_part_fails_them_all() {
    let text = "type t = <int>\nf: code{r1: t} jmp g\ng: code{r1: t} ld r1, r1(0) halt [int]\n";
    assert_eq!(passed(text), Some(3));
    for (right, wrong) in [
        ("r1(0)", "r1(1)"),
        ("f: code{r1: t}", "f: code{}"),
        ("g: code{r1: t}", "g: code{r1: u}"),
        ("<int>", "<int> type unused = <u>"),
    ] {
        assert_eq!(passed(&text.replace(right, wrong)), None);
    }
}

#[test]
fn static_data_is_added_up_over_the_parts() {
    let half = STATIC_BYTES / 2;
    let text = |length: u64| format!("a: data bytes [{half}, 0]\nb: data bytes [{length}, 0]\n");
    assert_eq!([half, half + 1].map(|length| passed(&text(length))), [Some(2), None]);
}
