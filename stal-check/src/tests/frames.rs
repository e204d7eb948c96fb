//! Where a debugger is told that the caller is.

use expect_test::expect;
use stal_syntax::register::{Register, RegisterSet};

use super::{module, repeated};
use crate::frames::{Address, Base, Location};

/// Each instruction with the frame before it. `r9` cannot be seen.
fn frames(text: &str) -> String {
    let (module, mut visible) = (module("a.stal", text), RegisterSet::default());
    (0..Register::COUNT)
        .filter(|&index| index != 9)
        .for_each(|index| visible.insert(Register::from_index(index)));
    let (frames, part) = (crate::check(&module).unwrap().inspector().frames(0, visible), &module.parts()[0]);
    assert!(frames.table.windows(2).all(|pair| pair[0] != pair[1]));
    let address = |Address { base, slots }| match base {
        Base::Register(register) => format!("{register}({slots})"),
        Base::Slot(slot) => format!("sp({slot})({slots})"),
    };
    let location = |location| match location {
        Location::Register(register) => register.to_string(),
        Location::Slot(slot) => address(slot),
    };
    let line = |instr| {
        let frame = frames.before(instr).map(|index| &frames.table[index as usize]).map_or(
            "unknown".into(),
            |frame| {
                let saved: String = frame
                    .saved
                    .iter()
                    .map(|&(register, at)| format!(", {register} in {}", location(at)))
                    .collect();
                format!("caller at {}, by {}{saved}", address(frame.caller), location(frame.return_address))
            },
        );
        format!("{:28}{frame}\n", &text[part[instr].span.range()])
    };
    part.instrs.ids().map(line).collect()
}

#[test]
fn with_call_and_ret_and_saved_registers() {
    let text = "f: code[k, j, e, s: stack]{r2: int, r7: j, r8: k, r9: e, sp: code{r2: int, r7: j, r8: k, r9: e, sp: s} :: s}
        push r8 mov r8, r7 mov r7, 1 push r2 mov r2, ns push r9 mov r9, 1 pop r9 pop r2 mov r7, r8 pop r8 ret";
    expect![[r#"
        push r8                     caller at sp(1), by sp(0)
        mov r8, r7                  caller at sp(2), by sp(1)
        mov r7, 1                   caller at sp(2), by sp(1), r8 in sp(0)
        push r2                     caller at sp(2), by sp(1), r7 in r8, r8 in sp(0)
        mov r2, ns                  caller at sp(3), by sp(2), r7 in r8, r8 in sp(1)
        push r9                     caller at sp(3), by sp(2), r7 in r8, r8 in sp(1)
        mov r9, 1                   caller at sp(4), by sp(3), r7 in r8, r8 in sp(2)
        pop r9                      caller at sp(4), by sp(3), r7 in r8, r8 in sp(2)
        pop r2                      caller at sp(3), by sp(2), r7 in r8, r8 in sp(1)
        mov r7, r8                  caller at sp(2), by sp(1), r7 in r8, r8 in sp(0)
        pop r8                      caller at sp(2), by sp(1), r8 in sp(0)
        ret                         caller at sp(1), by sp(0)
    "#]]
    .assert_eq(&frames(text));
}

#[test]
fn with_the_return_address_in_a_register() {
    let text = "type back(s: stack) = code{sp: s}
        main: code{sp: nil} mov ra, f jmp main
        end: code{re: code{sp: nil}, sp: nil} halt [ns]
        f: code[s: stack]{ra: back(s), sp: s} push ra mov ra, after[s] jmp f
        after: code[s: stack]{sp: back(s) :: s} pop r9 mov ra, r9 jmp ra
        pushes_result: code[s: stack]{r1: code[t: stack]{sp: t}, r2: code{}, r3: code{sp: ptr(s) :: s ++ s}, ra: code{sp: int :: s}, sp: s} push 1 jmp ra";
    expect![[r#"
        mov ra, f                   unknown
        jmp main                    unknown
        halt [ns]                   unknown
        push ra                     caller at sp(0), by ra
        mov ra, after[s]            caller at sp(1), by sp(0)
        jmp f                       caller at sp(1), by sp(0)
        pop r9                      caller at sp(1), by sp(0)
        mov ra, r9                  unknown
        jmp ra                      caller at sp(0), by ra
        push 1                      caller at sp(-1), by ra
        jmp ra                      caller at sp(0), by ra
    "#]]
    .assert_eq(&frames(text));
}

#[test]
fn under_objects_a_pointer_finds_the_frame() {
    let text = "f: code[s: stack]{re: ptr(s), sp: code{re: ptr(s), sp: s} :: s}
        push re mov re, 0 mov fp, sp snew [a, r1], <> {} push 0 push fp mov fp, 0 pop r9 mov sp, r9 pop re ret
        stale: code[s: stack]{sp: code{sp: s} :: s} push 1 mov fp, sp sst sp(0), 1.5 snew [a, r1], <> {} halt [ns]
        leaves: code[m: stack, s: stack]{sp: code[l: stack]{sp: l ++ s} :: m ++ s} pop ra jmp ra
        lost: code[m: stack, s: stack]{ra: code{sp: s}, sp: m ++ s} halt [ns]
        handler: code[s: stack, h: stack]{re: ptr(code{sp: h} :: h), sp: code{sp: s ++ code{sp: h} :: h} :: s ++ code{sp: h} :: h} ret";
    expect![[r#"
        push re                     caller at sp(1), by sp(0)
        mov re, 0                   caller at sp(2), by sp(1)
        mov fp, sp                  caller at sp(2), by sp(1), re in sp(0)
        snew [a, r1], <> {}         caller at sp(2), by sp(1), re in sp(0)
        push 0                      caller at fp(2), by fp(1), re in fp(0)
        push fp                     caller at fp(2), by fp(1), re in fp(0)
        mov fp, 0                   caller at sp(0)(2), by sp(0)(1), re in sp(0)(0)
        pop r9                      caller at sp(0)(2), by sp(0)(1), re in sp(0)(0)
        mov sp, r9                  unknown
        pop re                      caller at sp(2), by sp(1), re in sp(0)
        ret                         caller at sp(1), by sp(0)
        push 1                      caller at sp(1), by sp(0)
        mov fp, sp                  caller at sp(2), by sp(1)
        sst sp(0), 1.5              caller at sp(2), by sp(1)
        snew [a, r1], <> {}         caller at sp(2), by sp(1)
        halt [ns]                   unknown
        pop ra                      caller at sp(1), by sp(0)
        jmp ra                      caller at sp(0), by ra
        halt [ns]                   unknown
        ret                         caller at sp(1), by sp(0)
    "#]]
    .assert_eq(&frames(text));
}

#[test]
fn only_the_ends_of_a_huge_frame_are_searched() {
    let function = |above: usize| {
        format!(
            "f{above}: code[s: stack]{{sp: {}code{{sp: s}} :: {}s}} halt [ns]\n",
            "int :: ".repeat(above),
            "int :: ".repeat(99 - above)
        )
    };
    expect![[r#"
        halt [ns]                   caller at sp(100), by sp(31)
        halt [ns]                   unknown
        halt [ns]                   unknown
        halt [ns]                   caller at sp(100), by sp(68)
    "#]]
    .assert_eq(&frames(&repeated(4, |n| function([31, 32, 67, 68][n]))));
}
