//! The link check.

use expect_test::expect;

use super::{module, repeated};
use crate::Interface;

/// The faults of a program whose files are called `a`, `b` and so on. An interface need not be verified.
fn faults(texts: &[&str]) -> String {
    let modules: Vec<_> = ('a'..).zip(texts).map(|(name, text)| module(&name.to_string(), text)).collect();
    let interfaces: Vec<_> = modules.iter().map(|it| Interface::stored(it, it.main().is_some())).collect();
    let line = |fault: &crate::LinkFault| {
        let place = |file: usize, span| stal_report::location(modules[file].source(), span);
        let other = fault
            .other
            .iter()
            .map(|(file, label)| format!("  {}: {}\n", place(*file, label.span), label.message));
        let help = fault.diagnostic.help.iter().map(|help| format!("  help: {help}\n"));
        let rest: String = other.chain(help).collect();
        format!("{}: {}\n{rest}", place(fault.file, fault.diagnostic.span), fault.diagnostic.message)
    };
    crate::link(&interfaces).err().unwrap_or_default().iter().map(line).collect()
}

const MAIN: &str = "main: code{} halt [ns]";

#[test]
fn an_export_is_a_subtype_of_its_import() {
    let exporter = "export x x: data <int, int^0> {1, ?}";
    assert_eq!(faults(&["import x: <int^0, int^0>", exporter, MAIN]), "");
    expect![[r#"
        a:1:8: the export in b does not fit the import in a: field 1 of `x` is not initialised
          b:1:10: exported with this one
        c:1:8: the export in b does not fit the import in c: field 0 of `x` should be `float`, but is `int`
          b:1:10: exported with this one
        c:1:33: c imports `y`, but none of a, b exports it
    "#]]
    .assert_eq(&faults(&["import x: <int, int>", exporter, "import x: <float, int^0> import y: int"]));
}

#[test]
fn a_missing_export_names_the_files_that_were_searched() {
    let searched = |others: usize| faults(&[&["import x: int"], &vec![""; others][..]].concat());
    expect![[r#"
        a:1:8: a imports `x`, but there is no other file to export it
        a:1:8: a imports `x`, but b does not export it
        a:1:8: a imports `x`, but none of b, c exports it
        a:1:8: a imports `x`, but none of b, c, d exports it
        a:1:8: a imports `x`, but none of b, c, d, e exports it
        a:1:8: a imports `x`, but none of b, c, d, e, … exports it
    "#]]
    .assert_eq(&repeated(6, searched));
    expect![[r#"
        a:1:8: a imports `x`, but none of b, c exports it
          help: c defines it, but has no `export` for it
        b:1:8: b imports `x`, but none of a, c exports it
          help: c defines it, but has no `export` for it
    "#]]
    .assert_eq(&faults(&["import x: <>", "import x: <>", "x: data <> {}"]));
}

#[test]
fn nothing_is_defined_twice() {
    let (label, function) = ("export x x: data <> {}", "cexport g = f: ()");
    expect![[r#"
        d:1:1: both a and d define `main`
        e:1:10: both b and e export `x`
          b:1:10: and here
        f:1:9: both c and f export `g`
          c:1:9: and here
    "#]]
    .assert_eq(&faults(&[MAIN, label, function, MAIN, label, function]));
}

#[test]
fn a_shared_variant_is_declared_alike() {
    let pair = |(ours, theirs): (&str, &str)| {
        faults(&[
            &format!("variant v{ours} import x: v(int) import y: int export y"),
            &format!("variant v{theirs} import x: v(int) export x"),
        ])
    };
    assert_eq!(pair(("(a) {p: <a>, q}", "(b) {p: <b>, q}")), "");
    let unlike =
        [("(a) {p, q}", "(a) {q, p}"), ("(a) {p: <a>}", "(a) {p: <int>}"), ("(a) {p}", "(a) {p, q}")];
    expect![[r#"
        a:1:9: a and b mean different variants by `v`: one has the case `p` where the other has `q`
          b:1:9: and here
        a:1:9: a and b mean different variants by `v`: the fields of `p` differ
          b:1:9: and here
        a:1:9: a and b mean different variants by `v`: they have 1 and 2 cases
          b:1:9: and here
    "#]]
    .assert_eq(&unlike.map(pair).concat());
    let [word, stack] =
        ["variant v(a) {p} variant w {q: <v(int)>}", "variant v(a: stack) {p} variant w {q: <v(nil)>}"];
    expect![[r#"
        a:1:9: a and b mean different variants by `v`: their parameters differ
          b:1:9: and here
        a:1:26: a and b mean different variants by `w`: the fields of `q` differ
          b:1:33: and here
    "#]]
    .assert_eq(&faults(&[&format!("{word} import x: w"), &format!("{stack} import x: w export x")]));
}

#[test]
fn a_variant_is_found_inside_every_form_of_type() {
    let forms = [
        "array(v)",
        "ptr(v :: nil)",
        "ptr(int :: v :: int :: nil)",
        "exists a. v",
        "<v>",
        "code{r1: v}",
        "code[s: stack]{r1: v@s}",
        "w(v)",
        "u",
    ];
    for form in forms {
        let file = |cases| {
            format!("variant v {{{cases}}} variant w(a) {{p}} variant u {{p: <u, v>}} import x: {form}")
        };
        assert!(
            faults(&[&file("p"), &(file("q") + " export x")]).contains("different variants by `v`"),
            "{form}"
        );
    }
}

#[test]
fn only_what_both_sides_share_must_be_alike_and_is_reported_once() {
    let (ours, theirs) = ("variant v {p} import x: code{r1: v}", "variant v {q} import x: code{} export x");
    assert_eq!(faults(&[ours, theirs]), "");
    let both_ways = |cases, own| format!("variant v {{{cases}}} import x: v import y: v export {own}");
    expect![[r#"
        a:1:9: a and b mean different variants by `v`: one has the case `p` where the other has `q`
          b:1:9: and here
    "#]]
    .assert_eq(&faults(&[&both_ways("p", "x"), &both_ways("q", "y")]));
}

#[test]
fn a_damaged_interface_is_a_fault() {
    let exporter = "import x: int export x";
    let damaged = ["import x: absent", "type t = t import x: t", "import x: <"];
    expect![[r#"
        a:1:11: there is no type `absent`
        a:1:10: the abbreviation `t` expands to itself
          help: only a `variant` can be recursive
        a:1:12: expected a type, found the end of the file
    "#]]
    .assert_eq(&damaged.map(|text| faults(&[text, exporter])).concat());
}

#[test]
fn a_fault_has_the_origin_of_its_declaration() {
    let module = module("a", "#loc \"in.x\" 7 import x: int");
    let faults = crate::link(&[Interface::stored(&module, false)]).unwrap_err();
    assert_eq!(faults[0].diagnostic.origin.as_ref().unwrap().to_string(), "in.x:7");
}
