//! Each limit is met exactly.

use stal_syntax::limits::{STACK_ITEMS, STATIC_BYTES, TYPE_DEPTH};

use super::{messages, repeated};

/// Asserts that the program of size `most` is accepted, and that the next goes past the limit that is `named`.
fn assert_limit(most: u64, named: &str, program: impl Fn(u64) -> String) {
    assert_eq!(messages(&program(most)), "");
    let past = messages(&program(most + 1));
    assert!(past.contains(named) && past.lines().count() == 1, "{past}");
}

#[test]
fn slots_in_a_stack() {
    let most = u64::from(STACK_ITEMS) - 3;
    assert_limit(most, "slots in a stack", |n| format!("f: code{{sp: nil}} salloc 3 salloc {n} halt [ns]"));

    let stack = |n| {
        format!(
            "f: code{{sp: nil}} salloc {n} call g halt [ns] import g: code[s: stack]{{sp: code{{sp: int :: int :: int :: s}} :: s}}"
        )
    };
    assert_limit(most, "slots in a stack", stack);
}

#[test]
fn bytes_of_static_data() {
    let data = |n| {
        format!("a: data array(int) [3, 0] b: data bytes \"abcd\" c: data <int> {{1}} d: data bytes [{n}, 0]")
    };
    assert_limit(STATIC_BYTES - 24 - 4 - 8, "static data", data);
}

#[test]
fn levels_in_a_type() {
    let nested = |levels: u64, inner: &str| {
        format!("{}{inner}{}", "<".repeat(levels as usize), ">".repeat(levels as usize))
    };
    let chain = repeated(TYPE_DEPTH as usize / 1000 - 1, |n| {
        format!("type t{} = {}\n", n + 1, nested(1000, &format!("t{n}")))
    });
    assert_limit(999, "levels in an expanded type", |n| format!("{chain} type t0 = {}", nested(n, "int")));
}
