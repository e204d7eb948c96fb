//! WebAssembly text with the statements of `generate.rs`: arithmetic, stores, loads, calls, branches and loops.
//! It has one instruction on each line, as a compiler prints it, and names for functions, locals and labels.

use std::fmt::Write;

use fastrand::Rng;

/// A module of at least this many instructions. An `else` or an `end` counts as one.
pub fn program(instructions: usize) -> String {
    let mut random = Rng::with_seed(1);
    let mut text = String::from("(module\n  (memory 1)\n  (global $free (mut i32) (i32.const 0))\n");
    let (mut written, mut function) = (0, 0);
    while written < instructions {
        _ = writeln!(text, "  (func $function{function} (param $n i64) (param $record i32) (result i64)");
        text += "    (local $a i64) (local $b i64) (local $tuple i32)\n";
        let statements: Vec<_> = (0..random.usize(3..12)).map(|_| statement(&mut random, function)).collect();
        for instruction in statements.iter().flat_map(|it| it.split("; ")).chain(["local.get $n"]) {
            text.extend(["    ", instruction, "\n"]);
            written += 1;
        }
        text += "  )\n";
        function += 1;
    }
    text + ")\n"
}

fn statement(random: &mut Rng, function: usize) -> String {
    match random.u8(..10) {
        0..3 => arithmetic(random),
        3..5 => {
            let store =
                |field: usize| format!("; local.get $tuple; local.get $a; i64.store offset={}", 8 * field);
            let stores: String = (0..random.usize(2..5)).map(store).collect();
            format!("global.get $free; local.tee $tuple; i32.const 32; i32.add; global.set $free{stores}")
        }
        5..7 => use_field(random, function),
        7..9 => format!(
            "local.get $n; i64.eqz; if; {}; else; {}; end",
            use_field(random, function),
            arithmetic(random)
        ),
        _ => format!(
            "loop $head; {}; local.get $b; i64.const 1; i64.sub; local.tee $b; i64.eqz; br_if $head; end",
            arithmetic(random)
        ),
    }
}

fn arithmetic(random: &mut Rng) -> String {
    let count = random.usize(1..5);
    let step = |_| {
        let op = ["add", "sub", "mul", "and", "xor"][random.usize(..5)];
        let operand = if random.bool() {
            "local.get $n".into()
        } else {
            format!("i64.const {}", random.i32(-100..1000))
        };
        format!("; {operand}; i64.{op}")
    };
    format!("local.get $a{}; local.set $n", (0..count).map(step).collect::<String>())
}

fn use_field(random: &mut Rng, function: usize) -> String {
    let offset = 8 * random.usize(..6);
    let using = match random.bool() {
        true => format!("i32.load offset={offset}; call $function{}", random.usize(..=function)),
        false => format!("i64.load offset={offset}; i64.add"),
    };
    format!("local.get $n; local.get $record; {using}; local.set $n")
}
