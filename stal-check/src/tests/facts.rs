//! What the assembler and the stepper are told.

use expect_test::expect;
use stal_syntax::ast::{DeclKind, Namespace};

use super::module;

#[test]
fn the_assembler_learns_shapes_cases_and_where_pointers_are() {
    let text = "variant flag { off, on }
        variant tree { leaf, one: <int>, twig, two: <tree, int> }
        f: code[a, s: stack]{r1: a, r2: tree, r3: ptr(s), f0: float, sp: s}
            malloc r4[int, float, ns, code{}, ptr(s), flag]
            malloc r4[int, a]
            malloc r4[tree]
            new r4, <int, flag> {1, flag.on}
            new r4, <a, int> {r1, 1}
            new r4, <a, a> {r1, r1}
            new r4, tree.one {1}
            new r4, tree.two {tree.twig, 1}
            new r4, array(a) [2, r1]
            new r4, array(int) {1}
            alen r5, r4
            new r4, bytes \"b\"
            alen r5, r4
            ccall print_int(1)
            switch r1, r2 {leaf: quiet, _: loud}
        quiet: halt [ns]
        loud: mov r1, 0 halt [int]";
    let module = module("a.stal", text);
    let verified = crate::check(&module).unwrap();
    let (facts, part) = (verified.facts(0), &module.parts()[0]);
    let instrs = facts.instrs.iter().map(|(&id, fact)| (part[id].span, format!("{fact:?}")));
    let objects = facts.objects.iter().map(|(&id, fact)| (part[id].ty.span, format!("{fact:?}")));
    let cases = facts.cases.iter().map(|(&id, fact)| (part[id].span, format!("{fact:?}")));
    let calls = facts
        .in_use
        .iter()
        .map(|(&id, set)| (part[id].span, set.iter().map(|it| format!("{it};")).collect()));
    let mut all: Vec<_> = instrs.chain(objects).chain(cases).chain(calls).collect();
    all.sort_by_key(|(span, _)| span.start);
    let lines: String = all.iter().map(|(span, fact)| format!("{}: {fact}\n", &text[span.range()])).collect();
    expect![[r#"
        malloc r4[int, float, ns, code{}, ptr(s), flag]: HoldsNoPointers
        <int, flag>: ObjectFacts { shape: Tuple, holds_pointers: false }
        on: Case { has_tuple: false, number: 1, counts: CaseCounts { bare: 2, with_tuple: 0 } }
        <a, int>: ObjectFacts { shape: Tuple, holds_pointers: true }
        <a, a>: ObjectFacts { shape: Tuple, holds_pointers: true }
        tree: ObjectFacts { shape: Case(Case { has_tuple: true, number: 0, counts: CaseCounts { bare: 2, with_tuple: 2 } }), holds_pointers: false }
        one: Case { has_tuple: true, number: 0, counts: CaseCounts { bare: 2, with_tuple: 2 } }
        tree: ObjectFacts { shape: Case(Case { has_tuple: true, number: 1, counts: CaseCounts { bare: 2, with_tuple: 2 } }), holds_pointers: true }
        two: Case { has_tuple: true, number: 1, counts: CaseCounts { bare: 2, with_tuple: 2 } }
        twig: Case { has_tuple: false, number: 1, counts: CaseCounts { bare: 2, with_tuple: 2 } }
        array(a): ObjectFacts { shape: Array, holds_pointers: true }
        array(int): ObjectFacts { shape: Array, holds_pointers: false }
        bytes: ObjectFacts { shape: Bytes, holds_pointers: false }
        alen r5, r4: OnBytes
        ccall print_int(1): r1;r2;r3;r4;r5;f0;sp;
        switch r1, r2 {leaf: quiet, _: loud}: Switch(CaseCounts { bare: 2, with_tuple: 2 })
        leaf: Case { has_tuple: false, number: 0, counts: CaseCounts { bare: 2, with_tuple: 2 } }
        halt [int]: Prints
    "#]].assert_eq(&lines);
    assert_eq!(format!("{verified:?}"), "Verified(\"a.stal\")");
}

#[test]
fn the_types_before_each_instruction() {
    let text = "f: code[s: stack]{r1: int, sp: s}
            beq r1, first
            push 1.5
            beq r1, second
            mov r1, ns
            halt [ns]
        first: mov r2, sp halt [ns]
        second: pop f1 halt [ns]";
    let module = module("a.stal", text);
    let (verified, block) =
        (crate::check(&module).unwrap(), module.lookup_text(Namespace::Label, "f").unwrap());
    let DeclKind::Block { body: Some(body), .. } = module[block].kind else { panic!() };
    let line = |instr| {
        let types = verified
            .inspector()
            .types_at(block, instr)
            .unwrap()
            .into_iter()
            .map(|(register, ty)| format!("{register}: {ty}"));
        format!(
            "{:16}{}\n",
            &text[module.parts()[0][instr].span.range()],
            types.collect::<Vec<_>>().join(", ")
        )
    };
    expect![[r#"
        beq r1, first   r1: int, sp: s
        push 1.5        r1: int, sp: s
        beq r1, second  r1: int, sp: float :: s
        mov r1, ns      r1: int, sp: float :: s
        halt [ns]       r1: ns, sp: float :: s
        mov r2, sp      r1: int, sp: s
        halt [ns]       r1: int, r2: ptr(s), sp: s
        pop f1          r1: int, sp: float :: s
        halt [ns]       r1: int, f1: float, sp: s
    "#]]
    .assert_eq(&body.instrs.ids().map(line).collect::<String>());
}

#[test]
fn there_are_no_types_after_a_fault() {
    let module = module("a.stal", "f: code{} mov r1, 1 ld r1, r1(0) halt [ns]");
    let (inspector, block) =
        (crate::Inspector::new(&module, &mut Vec::new()), module.decls().next().unwrap().0);
    let are_known = module.parts()[0].instrs.ids().map(|instr| inspector.types_at(block, instr).is_some());
    assert!(are_known.eq([true, true, false]));
}

#[test]
fn an_interface_has_only_what_other_files_can_see() {
    let text = "type unused = int
        type inner = int % a comment
        type only_in_a_body = int
        variant outer { wrap: <inner> }
        type `with space` = float
        type shown = int
        import wanted: `with space`
        extern labs: (int) -> int
        export shown
        shown: code{r1: outer} malloc r1[only_in_a_body] halt [ns]
        hidden: code{r1: unused} halt [ns]";
    let module = module("a.stal", text);
    let verified = crate::check(&module).unwrap();
    expect![[r#"
        import wanted: `with space`
        import shown: code{r1: outer}
        export shown
        type inner = int
        variant outer { wrap: <inner> }
        type `with space` = float
        extern labs: (int) -> int
    "#]]
    .assert_eq(&verified.interface().text());
    assert!(!verified.interface().has_main());

    let stored = super::module("a.o", &verified.interface().text());
    let interface = crate::Interface::stored(&stored, true);
    let names = |decls: Vec<_>| decls.into_iter().map(|decl| stored.name_text(decl)).collect::<Vec<_>>();
    assert_eq!(names(interface.imports().collect()), ["wanted"]);
    assert_eq!(names(interface.exports().collect()), ["shown"]);
    assert!(interface.has_main());
}
