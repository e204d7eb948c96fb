//! The instructions on memory and those that transfer control, with each class of operand.

use stal_syntax::{Source, parse};

use crate::machine_code::{INTS, assert_machines_agree, in_turn, placements};

/// `%D`, `%S` and `%V` are registers, which may be the same one. `%X` is `%V` or a literal, and `%I` is `%V` or the
/// small number that it holds. `%K` is an offset, `%F` a float register or `%D`, and `%G` a label or `%V`.
const TEMPLATES: &[&str] = &[
    "mov %D, %X mov r1, %D",
    "mov %S, 2.5 mov %F, %S push %F pop %V ftoi r1, %V",
    "mov %S, 2.5 push %S pop %F ftoi r1, %F",
    "new %S, <int, float> {%X, 1.5} ld %F, %S(1) ftoi r1, %F",
    "mov %F, 2.5 malloc %S[float] st %S(0), %F ld f1, %S(0) ftoi r1, f1",
    "mov %F, 2.5 new %S, array(float) [3, %F] ast %S, 1, %F ald %F, %S, 2 ftoi r1, %F",
    "mov %S, wide st %S(%K), %X ld %D, %S(%K) mov r1, %D",
    "malloc %S[ns, int] st %S(0), %S st %S(1), %X ld %D, %S(1) mov r1, %D",
    "malloc %S[code{re': next, sp: nil}] st %S(0), yes ld %D, %S(0) jmp %D",
    "salloc 5001 sst sp(%K), %X sld %D, sp(%K) sfree 5001 mov r1, %D",
    "salloc 5001 mov %S, sp push 1 sst %S(%K), %X sld %D, %S(%K) sfree 5002 mov r1, %D",
    "mov %S, sp push %X push %X pop %D mov sp, %S mov r1, %D",
    "push 1 mov %S, sp sst %S(0), %S sld %D, sp(0) sfree 1 mov r1, 0",
    "mov %S, 7 new %D, <int, int> {%S, %X} ld r3, %D(0) ld r1, %D(1) sub r1, r1, r3",
    "mov r5, sp mov %S, 7 snew [s, %D], <int, int> {%S, %X} ld r3, %D(0) ld r1, %D(1) sub r1, r1, r3 mov sp, r5",
    "mov %S, 9 new %D, array(int) [%S, %X] ald r1, %D, 8",
    "mov %S, 9 new %D, bytes [%S, %X] ald r1, %D, 8",
    "mov %S, 77 new %D, array(int) [%I, %S] alen %S, %D mov r1, %S",
    "mov r5, sp mov %S, 9 snew [s, %D], array(int) [%S, %X] ald r1, %D, 8 mov sp, r5",
    "mov r5, sp mov %S, 300 snew [s, %D], bytes [%I, %S] ald r1, %D, 0, none mov sp, r5 jmp show none: mov sp, r5 jmp yes",
    "mov %S, 7 new %D, bytes {%S, %X} ald r1, %D, 1",
    "new %D, bytes \"sixty-five bytes and more, which are copied by a loop, not stores\" ald r1, %D, %I",
    "new %S, array(int) {4, 5, 6} ald %D, %S, %X, yes mov r1, %D",
    "new %S, array(int) {4, 5, 6} ald %D, %S, %I, yes mov r1, %D",
    "new %S, bytes {4, 255, 6} ald %D, %S, %I, yes mov r1, %D",
    "mov %D, -9 new %S, array(int) {4, 5, 6} ast %S, %I, %D, yes ald r1, %S, 1",
    "mov %D, -9 new %S, bytes {4, 5, 6} ast %S, %I, %D, yes ald r1, %S, 1",
    "mov %D, 1 new %S, array(int) {4, 5, 6} ast %S, %D, %X ald r1, %S, 1",
    "mov %D, 1 new %S, bytes {4, 5, 6} ast %S, %D, %X ald r1, %S, 1",
    "mov %V, yes new %S, bytes {4} ald %D, %S, 1, %G mov r1, 0",
    "mov %V, yes mov %S, 0 div %D, %S, %S, %G mov r1, 0",
    "mov %V, yes mov %S, 0 beq %S, %G mov r1, 0",
    "mov %V, yes jmp %G",
    "mov %V, twice mov r1, 4 call %V",
    "mov %S, pack [int, %X] as exists a. int unpack [a, %D], %S mov r1, %D",
    "mov %V, wide new %D, <> {} mov %S, wide bsame %S, %V, yes mov r1, 0",
    "new %V, <> {} new %S, <> {} bsame %S, %V, yes mov r1, 0",
    "new %S, <int> {%X} bheap %D, %S, heap trap \"stack\" heap: ld r1, %D(0)",
    "mov %V, yes mov %S, wide bheap %D, %S, %G mov r1, 0",
    "mov r5, sp snew [s, %S], <int> {%X} bheap %D, %S, heap ld r1, %S(0) mov sp, r5 jmp show heap: trap \"heap\"",
    "new %S, shape.two {1, %X} switch %D, %S {two: open, _: yes} open: ld r1, %D(1)",
    "mov %V, yes new %S, shape.one {1} switch %D, %S {one: %G, _: other} other: mov r1, 0",
    "mov %D, 3 mov %S, shape.dash switch %D, %S {dot: yes, dash: bare, _: yes} bare: mov r1, 5",
    "mov %D, yes jtable %V, [%D, one, yes, one, %D], other one: mov r1, 1 jmp show other: mov r1, 2",
    "mov %S, 2.0 mov %V, 3.0 ccall %F, pow(%S, %V) ftoi r1, %F",
    "mov %S, 5 ccall print_float(1.25, %I) ccall print_int(%X) mov r1, %S",
    "mov %S, text ccall print_bytes(%S) ccall %D, read_char() mov r1, %D",
];

fn declarations() -> String {
    format!(
        "variant shape {{ dot, one: <int>, dash, two: <int, int> }}
        text: data bytes \"text\"
        wide: data <{}> {{{}}}
        twice: code[s: stack]{{r1: int, re': next, sp: code{{r1: int, re': next, sp: s}} :: s}} add r1, r1, r1 ret\n",
        "int, ".repeat(5001),
        "0, ".repeat(5001)
    )
}

#[test]
fn memory_and_control_with_each_class_of_operand() {
    // As a base, x86 encodes each of `r8`, `ra` and `fp` in a way of its own.
    let (placements, mut random) =
        (placements(&["r2", "r8", "ra", "fp", "r9", "r200"]), fastrand::Rng::with_seed(1));
    let mut bodies = Vec::new();
    for template in TEMPLATES {
        for [rd, rs, holder] in &placements {
            let small = random.i64(0..4);
            let int = if template.contains("%I") || random.bool() {
                small
            } else {
                INTS[random.usize(..INTS.len())]
            };
            let offset = random.choice([0, 1, 15, 16, 5000]).unwrap().to_string();
            let mut either =
                |one: &str, other: &str| if random.bool() { one.to_owned() } else { other.to_owned() };
            let int = int.to_string();
            let fillings = [
                ("%X", either(holder, &int)),
                ("%I", either(holder, &int)),
                ("%F", either("f14", rd)),
                ("%G", either(holder, "yes")),
                ("%D", rd.to_string()),
                ("%S", rs.to_string()),
                ("%V", holder.to_string()),
                ("%K", offset),
            ];
            let body =
                fillings.iter().fold(template.to_string(), |body, (hole, text)| body.replace(hole, text));
            // A body that ends by itself gets a label for the jump that follows it.
            let is_ended =
                ["jmp %D", "jmp %G", "jmp yes", "\"heap\""].iter().any(|end| template.ends_with(end));
            let (start, end) = if is_ended { ("mov r1, 1 beq r1, end ", " end:") } else { ("", "") };
            bodies.push(format!("mov {holder}, {int} {start}{body}{end}"));
        }
    }

    // Where one register is two operands of different types, the checker says so, and that body is left out.
    let module = parse(Source::decode("a.stal", (in_turn(&bodies) + &declarations()).into()));
    let line_of = |fault: &stal_syntax::Diagnostic| module.source().position(fault.span.start).line as usize;
    let first_line = in_turn(&[]).lines().count();
    let faulty: Vec<usize> =
        stal_check::check(&module).unwrap_err().iter().map(|it| line_of(it) - first_line).collect();
    for (index, template) in TEMPLATES.iter().enumerate() {
        let left_out = faulty.iter().filter(|&body| body / placements.len() == index).count();
        assert!(left_out < placements.len() / 2, "{template}");
    }
    faulty.iter().rev().for_each(|&body| _ = bodies.remove(body));
    assert_machines_agree(&(in_turn(&bodies) + &declarations()), bodies.len());
}
