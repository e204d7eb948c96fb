//! The steps that each operation on types costs. More of them could push a file that passes today over the limit,
//! and fewer, for the same work, could let hard input run for long.

use expect_test::expect;

use super::{module, repeated};
use crate::checker::Checker;
use crate::definitions::Definitions;
use crate::types::{Budget, Types};

/// Checks the blocks of a small module with this many steps, and gives the steps spent and the messages.
fn check_within(steps: u64, text: &str) -> (u64, Vec<String>) {
    let (module, mut types, mut faults) =
        (module("a.stal", text), Types::new(Budget::for_bytes(0)), Vec::new());
    assert_eq!(module.diagnostics(), []);
    let definitions = Definitions::new(&module, &mut types, &mut faults);
    let mut checker = Checker::new(&module, &definitions, &types, 0);
    checker.types.swap_budget(Budget::of_steps(steps));
    checker.check_part();
    let messages = faults.iter().chain(&checker.report.diagnostics).map(|fault| fault.message.clone());
    (steps - checker.types.steps_left(), messages.collect())
}

fn programs() -> Vec<(&'static str, String)> {
    let doubling =
        repeated(12, |n| format!("type t{}(a) = <deep t{n}(a), deep t{n}(a)>\n", n + 1)) + "type t0(a) = a\n";
    let (ints, binders) = ("int, ".repeat(40), repeated(40, |n| format!("a{n}, ")));
    let (slots, deep) = ("int :: ".repeat(40), |ty: &str| format!("deep {ty}, ").repeat(40));
    let spaces = repeated(20, |n| format!("s{n} ++ "));
    vec![
        ("substitution", format!("{doubling} f: code[b]{{r1: t12(b)}} jmp f[b]")),
        ("subtyping", format!("{doubling} import g: code{{r1: t12(ns)}} f: code{{r1: t12(int)}} jmp g")),
        (
            "inference",
            format!("{doubling} import g: code[a, b]{{r1: t12(a), r2: b}} f: code{{r1: t12(int)}} jmp g"),
        ),
        (
            "inference in a smaller type",
            format!("{doubling} import g: code[a, b]{{r1: t8(a), r2: b}} f: code{{r1: t8(int)}} jmp g"),
        ),
        (
            "a wide tuple",
            format!("import g: code[a]{{r1: <{}>, r2: a}} f: code{{r1: <{}>}} jmp g", deep("a"), deep("ns")),
        ),
        (
            "wide subtyping",
            format!("import g: code{{r1: <{}>}} f: code{{r1: <{}>}} jmp g", deep("ns"), deep("int")),
        ),
        ("many binders", format!("import g: code[{binders}]{{}} f: code{{}} mov r1, g[int] jmp g[{ints}]")),
        (
            "a large frame",
            format!("f: code[s: stack]{{sp: {slots}s}} sst sp(20), 1 salloc 100 sfree 100 jmp f"),
        ),
        (
            "a stack cut in two",
            format!("import g: code[s: stack]{{sp: s ++ int :: nil}} f: code{{sp: {slots}nil}} jmp g"),
        ),
        (
            "the same jump again",
            format!(
                "import g: code[a]{{r1: <{}>}} f: code{{r1: <{ints}>, r2: int}} beq r2, g jmp g",
                "a, ".repeat(40)
            ),
        ),
        (
            "a stack cut again, after more and more stores",
            format!(
                "import g: code[s: stack]{{sp: s ++ {slots}nil}} f: code{{r1: int, sp: {slots}nil}} salloc 100 {} jmp g",
                repeated(10, |round| {
                    repeated(round, |n| format!("sst sp({}), 1 ", 10 * round + n)) + "beq r1, g "
                })
            ),
        ),
        (
            "an open slot on a closed stack",
            format!(
                "import g: code[a]{{sp: a :: {0}nil}} f: code{{sp: int :: {0}nil}} jmp g",
                slots.repeat(6)
            ),
        ),
        (
            "open slots",
            format!("import g: code[a]{{sp: {}nil}} f: code{{sp: {slots}nil}} jmp g", "a :: ".repeat(40)),
        ),
        (
            "stack objects",
            format!(
                "f: code{{sp: nil}} {} halt [ns]",
                repeated(40, |n| format!("snew [a{n}, r1], <int> {{1}} ld r2, r1(0) push 1 "))
            ),
        ),
        (
            "lifetimes",
            format!(
                "f: code[{}]{{r1: <int>@({spaces}nil), sp: {spaces}nil}} ld r2, r1(0) jmp f[{}]",
                spaces.replace(" ++", ": stack,"),
                spaces.replace(" ++", ",")
            ),
        ),
        (
            "flags",
            format!(
                "f: code{{}} malloc r1[{ints}] {} halt [ns]",
                repeated(40, |n| format!("st r1({n}), 1 "))
            ),
        ),
    ]
}

#[test]
fn each_operation_costs_what_it_did() {
    let line = |(name, text): (&str, String)| {
        let (steps, messages) = check_within(100_000, &text);
        assert_eq!(messages, [""; 0], "{name}");
        format!("{name}: {steps}\n")
    };
    expect![[r#"
        substitution: 190
        subtyping: 351
        inference: 608
        inference in a smaller type: 492
        a wide tuple: 110
        wide subtyping: 47
        many binders: 46
        a large frame: 385
        a stack cut in two: 187
        the same jump again: 110
        a stack cut again, after more and more stores: 6084
        an open slot on a closed stack: 395
        open slots: 306
        stack objects: 2270
        lifetimes: 1062
        flags: 58
    "#]]
    .assert_eq(&programs().into_iter().map(line).collect::<String>());
}

#[test]
fn with_too_few_steps_the_only_message_names_the_limit() {
    for (name, text) in programs() {
        let text = text + " last: code{} halt [int]";
        let (needed, _) = check_within(100_000, &text);
        for steps in [needed / 4, needed / 2, needed * 3 / 4] {
            let (_, messages) = check_within(steps, &text);
            assert!(
                matches!(&messages[..], [only] if only.contains("steps of work")),
                "{name}: {messages:?}"
            );
        }
    }
}

#[test]
fn a_longer_file_earns_more_steps() {
    assert_eq!(Types::new(Budget::for_bytes(1000)).steps_left(), (1 << 24) + 32_000 - 5 * 9);
}

#[test]
fn definitions_stop_at_the_limit_too() {
    let module =
        module("a.stal", &repeated(20, |n| format!("type t{n} = <<int>> variant v{n} {{p: <<<int>>>}}\n")));
    for steps in [60, 130] {
        let mut faults = Vec::new();
        Definitions::new(&module, &mut Types::new(Budget::of_steps(steps)), &mut faults);
        assert_eq!(faults.iter().map(|fault| fault.code).collect::<Vec<_>>(), [stal_syntax::Code::Limit]);
    }
}

#[test]
fn a_call_that_cuts_the_stack_in_two_costs_little_more_from_a_deep_frame() {
    let steps = |depth: usize| {
        let text = format!(
            "import g: code[s: stack, h: stack]{{re: ptr(h), sp: code{{re: ptr(h), sp: s ++ h}} :: s ++ h}}
             f: code[s: stack, h: stack]{{re: ptr(h), sp: s ++ h}} salloc {depth} {} halt [ns]",
            repeated(depth, |n| format!("sst sp({n}), 1 call g "))
        );
        let (steps, messages) = check_within(1 << 30, &text);
        assert_eq!(messages, [""; 0]);
        steps
    };
    let [shallow, deep] = [500, 5000].map(steps);
    assert!(deep < 16 * shallow, "{shallow} and {deep}");
}
