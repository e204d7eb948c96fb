//! Inputs that are too large to be drop-in cases.

use stal_syntax::ast::Kind;

use super::{messages, module, repeated};
use crate::types::{Budget, Node, Ty, Types};

#[test]
fn deep_types_and_values_need_little_of_the_thread_s_stack() {
    let nested = |inner| format!("{}{inner}{}", "<deep ".repeat(900), ">".repeat(900));
    let text = format!(
        "type t(a) = {} f: code{{r1: t(int)}} mov r2, 1{} jmp g  g: code[a]{{r1: t(a)}} jmp h  h: code{{r1: t(ns)}} halt [ns]",
        nested("a"),
        " as int".repeat(900)
    );
    let module = module("a.stal", &text);
    let small = std::thread::Builder::new().stack_size(150 << 10);
    std::thread::scope(|scope| {
        small.spawn_scoped(scope, || assert!(crate::check(&module).is_ok())).unwrap().join().unwrap()
    });
}

#[test]
fn a_variable_leaves_scope_among_many_others() {
    let (binders, faults) = (
        repeated(20, |n| format!("a{n}, ")),
        "mov r2, r1 as exists a19. exists b. a19  mov r2, r3 as a19  mov r2, r3 as b",
    );
    let text = format!("f: code[{binders}]{{r1: exists c. exists d. c, r3: a19}} {faults} halt [ns]");
    assert_eq!(messages(&text), "there is no type `b`\n");
}

#[test]
fn after_a_hundred_faults_in_a_block_no_earlier_one_is_sought() {
    // The last label is checked first.
    let block = |labels| {
        format!(
            "f: code{{r1: int}} {} halt [ns] {}",
            repeated(labels, |n| format!("beq r1, l{n} ")),
            repeated(labels, |n| format!("l{n}: jmp absent{n} "))
        )
    };
    assert_eq!(
        [100, 101].map(|labels| messages(&block(labels))),
        ["there is no label `absent0`\n", "there is no label `absent1`\n"]
    );
}

#[test]
fn a_slip_is_mended_from_afar_for_the_first_few_names_and_from_nearby_for_all() {
    let filler = |name: &str| repeated(150, |n| format!("import {name}{n}: int\n"));
    let faulty = |name: &str, slip: &str| repeated(6, |n| format!("{name}{n}: code{{}} {slip}\n"));
    let text = [
        "import distant: code{} type remote = int\n".into(),
        filler("before"),
        faulty("e", "jmp distnat"),
        faulty("g", "halt [remoet]"),
        "import nearby: code{}\n".into(),
        faulty("h", "jmp nearyb"),
        faulty("i", "jmp fartehr"),
        filler("after"),
        "import farther: code{}".into(),
    ];
    let module = module("a.stal", &text.concat());
    let helps = crate::check(&module).unwrap_err().into_iter().map(|fault| fault.help.unwrap_or_default());
    let expected = [("distant", 6), ("remote", 4), ("", 2), ("nearby", 6), ("", 6)].into_iter().flat_map(
        |(name, count)| {
            std::iter::repeat_n(
                if name.is_empty() { String::new() } else { format!("did you mean `{name}`?") },
                count,
            )
        },
    );
    assert_eq!(helps.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

#[test]
fn the_lifetime_of_a_huge_stack_is_worked_out_on_its_graph() {
    let mut types = Types::new(Budget::for_bytes(0));
    let space = types.make(Node::Free(Kind::Stack, 3));
    for count in 2_000_000..2_000_200 {
        let stack = types.push_copies(space, count, Ty::NIL);
        assert_eq!(types.lifetime_of(stack), types.lifetime_of(space));
    }
}

#[test]
fn a_message_uses_the_abbreviations_that_are_nearest_to_its_fault() {
    let others = "mov r2, f ".repeat(150);
    let text = format!(
        "type pair = <int, int> f: code{{}} {others} new r1, pair {{1, 2}} add r1, r1, 1 {others} halt [ns]"
    );
    assert_eq!(messages(&text), "`r1` should be `int`, but is `pair`\n");

    let with_others = |count| {
        let (types, uses) = (
            repeated(count, |n| format!("type t{n} = array(int) ")),
            repeated(count, |n| format!("malloc r2[t{n}] ")),
        );
        messages(&format!(
            "type pair = <int, int> {types} f: code{{r1: pair}} {uses} add r1, r1, 1 halt [ns]"
        ))
    };
    assert!(with_others(47).ends_with("`pair`\n") && with_others(48).ends_with("`<int, int>`\n"));
}

#[test]
fn a_type_that_is_wide_at_every_level_is_not_printed_whole() {
    let types = repeated(9, |n| format!("type t{} = <{}>\n", n + 1, format!("t{n}, ").repeat(10)));
    let module = module("a.stal", &format!("type t0 = int {types} import x: t9 f: code{{}} halt [ns]"));
    let inspector = crate::Inspector::new(&module, &mut Vec::new());
    let mut checker = inspector.checker(0);
    let huge = checker.type_of_label(module.decls().nth(10).unwrap().0).ok().unwrap();
    assert_eq!(checker.printer().show(huge), format!("<{}…>", "…, ".repeat(9)));
}

#[test]
fn a_store_to_a_huge_frame_or_tuple_hashes_little() {
    let (mut types, mut set) = (Types::new(Budget::for_bytes(0)), crate::types::Set::EMPTY);
    let mut stack = types.push_copies(Ty::NS, 5000, Ty::NIL);
    for index in 0..2000 {
        (stack, set) = (types.with_item(stack, index, Ty::INT), types.sets.with(set, index));
    }
    expect_test::expect!["[1084, 1972]"].assert_eq(&format!("{:?}", types.hashed()));
}
