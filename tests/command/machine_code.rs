//! The machine code does what the emulator does, and is what GNU `as` makes of the listing.

use std::fmt::Write;

use crate::Folder;

pub const INTS: [i64; 20] = [
    0,
    1,
    -1,
    2,
    -2,
    3,
    7,
    -10,
    63,
    64,
    127,
    -129,
    1 << 31,
    -1 << 31,
    (1 << 31) - 1,
    1 << 32,
    1_000_000_007_000,
    i64::MAX,
    i64::MIN,
    i64::MIN + 1,
];
const FLOATS: [&str; 7] = ["0.0", "-0.0", "1.5", "-2.75", "1e300", "-9.3e18", "9223372036854775808.0"];

/// The listing, through `as`, gives the same code.
pub fn assert_listing_matches(folder: &Folder) {
    folder.ok("stal asm a.stal && stal asm --listing a.stal -o a.s && as --fatal-warnings a.s -o as.o");
    // `as` leaves references to exported labels to the linker, so both are linked first.
    let outside = "$(nm -uj a.o | sed 's/.*/--defsym=\"&\"=0x400000/')";
    let image = format!("ld -e 0 {outside} $o.o -o $o.exe && objcopy -O binary -j .text $o.exe $o.text");
    folder.ok(&format!("for o in a as; do {image} || exit 1; done; cmp a.text as.text"));
}

pub fn assert_machines_agree(program: &str, lines: usize) {
    let folder = Folder::with(&[("a.stal", program)]);
    let emulated = folder.ok("stal run --emu a.stal");
    assert_eq!(emulated.lines().count(), lines);
    assert_listing_matches(&folder);
    for native in ["stal run a.stal", "stal run as.o"].map(|command| folder.ok(command)) {
        let difference = native
            .lines()
            .zip(emulated.lines())
            .enumerate()
            .find(|(_, (native, emulated))| native != emulated);
        assert_eq!((difference, native.len()), (None, emulated.len()), "the index is that of the block");
    }
}

/// A program with a block for each body, which ends by going to `show` with its result in `r1`.
pub fn in_turn(bodies: &[String]) -> String {
    let mut text = String::from("type next = code{sp: nil}\nmain: code{sp: nil} jmp b0\n");
    text += "show: code{r1: int, re': next, sp: nil} ccall print_int(r1) ccall print_char(10) jmp re'\n";
    text += "yes: code{re': next, sp: nil} mov r1, 424242 jmp show\n";
    bodies.iter().enumerate().for_each(|(n, body)| {
        _ = writeln!(text, "b{n}: code{{sp: nil}} mov re', b{} {body} jmp show", n + 1)
    });
    text + &format!("b{}: code{{}} halt [ns]\n", bodies.len())
}

/// Each way of placing a result and two operands in `registers`, the same one twice included.
pub fn placements<'a>(registers: &'a [&str]) -> Vec<[&'a str; 3]> {
    let each = || registers.iter().copied();
    each().flat_map(|rd| each().flat_map(move |rs| each().map(move |value| [rd, rs, value]))).collect()
}

#[test]
fn integer_instructions_with_each_class_of_operand() {
    let (mut bodies, placements) = (Vec::new(), placements(&["r2", "r8", "r9", "r200"]));
    let mut random = fastrand::Rng::with_seed(1);
    for op in "add sub mul div rem and or xor shl shr sar beq bneq bgt blt bgte blte bltu bgteu".split(' ') {
        for (left, right) in INTS.into_iter().flat_map(|left| INTS.map(|right| (left, right))) {
            let [rd, rs, holder] = placements[random.usize(..placements.len())];
            for value in [holder.to_owned(), right.to_string()] {
                let action = match op {
                    "div" | "rem" => format!("{op} {rd}, {rs}, {value}, yes mov r1, {rd}"),
                    _ if op.starts_with('b') => format!("{op} {rs}, {value}, yes mov r1, 0"),
                    _ => format!("{op} {rd}, {rs}, {value} mov r1, {rd}"),
                };
                bodies.push(format!("mov {holder}, {right} mov {rs}, {left} {action}"));
            }
        }
    }
    assert_machines_agree(&in_turn(&bodies), bodies.len());
}

#[test]
fn float_instructions_with_each_class_of_operand() {
    let (mut bodies, placements) = (Vec::new(), placements(&["f0", "f14", "r2", "r9"]));
    let mut random = fastrand::Rng::with_seed(1);
    let load = |register: &str, value: &str| match value {
        "nan" => format!("mov {register}, 0.0 fdiv {register}, {register}, 0.0"),
        _ => format!("mov {register}, {value}"),
    };
    for op in "fadd fsub fmul fdiv fsqrt ftoi itof fbeq fbneq fbgt fblt fbgte fblte".split(' ') {
        for &[rd, rs, holder] in placements.iter().cycle().take(8 * placements.len()) {
            let mut pick = || FLOATS.get(random.usize(..=FLOATS.len())).copied().unwrap_or("nan");
            let (left, right) = (pick(), pick());
            let value = if right != "nan" && random.u8(..3) == 0 { right } else { holder };
            let (print, int) = (
                format!("ccall print_float({rd}, 17) mov r1, 0"),
                if rd.starts_with('f') { "r1" } else { rd },
            );
            let action = match op {
                "fsqrt" => format!("fsqrt {rd}, {rs} {print}"),
                "ftoi" => format!("ftoi {int}, {rs} mov r1, {int}"),
                "itof" => format!("mov {int}, {} itof {rd}, {int} {print}", INTS[random.usize(..INTS.len())]),
                _ if op.starts_with("fb") => format!("{op} {rs}, {value}, yes mov r1, 0"),
                _ => format!("{op} {rd}, {rs}, {value} {print}"),
            };
            bodies.push(format!("{} {} {action}", load(holder, right), load(rs, left)));
        }
    }
    assert_machines_agree(&in_turn(&bodies), bodies.len());
}

#[test]
fn branches_are_short_just_where_they_reach() {
    // Jumps cross at random over runs of three- and four-byte instructions, so many are at the edge of reach.
    let (mut random, mut program) = (fastrand::Rng::with_seed(1), String::new());
    for block in 0..4000usize {
        let target = (block + random.usize(..16)).saturating_sub(8).min(3999);
        let filler: String =
            (0..random.usize(..7)).map(|_| ["add r1, r1, 1 ", "mov r2, r1 "][random.usize(..2)]).collect();
        _ = writeln!(
            program,
            "b{block}: code{{r1: int}} {filler} beq r1, b{target} jmp b{}",
            (block + 1 + usize::from(random.u8(..4) == 0)).min(3999)
        );
    }
    assert_listing_matches(&Folder::with(&[("a.stal", &program)]));
}

#[test]
fn types_and_jumps_to_the_next_instruction_cost_nothing() {
    let program =
        "a: code{r1: exists e. e} unpack [e, r1], r1 jmp c[e]\nb: code{} jmp c[ns]\nc: code[e]{} halt [ns]";
    let folder = Folder::with(&[("a.stal", program)]);
    assert_eq!(
        folder.ok("stal asm a.stal && objcopy -O binary -j .text a.o text && wc -c < text").trim(),
        "5"
    );
}

#[test]
fn stack_objects_cost_an_adjustment_and_their_stores() {
    let program = "f: code[s: stack]{r1: int, sp: s} snew [x, r2], <int, int> {r1, 2} bheap r2, r2, g jmp f\ng: code{} halt [ns]";
    let listing = Folder::with(&[("a.stal", program)]).ok("stal asm --listing a.stal");
    let code: Vec<&str> = listing
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.ends_with(':'))
        .collect();
    let expected = [
        "sub rsp, 16",
        "mov qword ptr [rsp], rbx",
        "mov qword ptr [rsp + 8], 2",
        "mov rsi, rsp",
        "cmp rsi, rsp",
        "jae stal.f",
        "jmp stal_rt_halt",
    ];
    assert_eq!(code, expected);
}

#[test]
fn every_sample_has_a_listing_that_gnu_as_turns_into_the_same_code() {
    let files = ["samples", "tests/cases"]
        .into_iter()
        .flat_map(|folder| walkdir::WalkDir::new(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))));
    for path in files.map(|entry| entry.unwrap().into_path()) {
        if path.extension().is_some_and(|it| it == "stal") && !path.with_extension("stderr").exists() {
            println!("{}", path.display());
            assert_listing_matches(&Folder::with(&[("a.stal", &std::fs::read_to_string(path).unwrap())]));
        }
    }
}

#[test]
fn an_index_is_checked_again_unless_it_is_sure_to_be_the_same() {
    let (load, store) = ("ald r4, r2, r3, yes", "ast r2, r3, 7, yes");
    let between = [
        "",
        "add r3, r3, 1",
        "mov r3, -1",
        "ftoi r3, f0",
        "mov r2, r5",
        "ld r2, r6(0)",
        "ld r3, r6(1)",
        "push 9 pop r3",
        "push 9 sld r3, sp(0) sfree 1",
        "alen r3, r2",
        "ald r3, r2, r3",
        "ald r3, r2, 0",
        "ald r4, r5, 0",
        "new r2, array(int) [1, 0]",
        "bgt r3, 5, yes",
    ];
    let start =
        "new r2, array(int) [2, 2] new r5, array(int) [1, 0] new r6, <array(int), int> {r5, 2} mov f0, 3.0";
    let orders = [[load, store], [store, load]];
    let mut bodies: Vec<String> = orders
        .iter()
        .flat_map(|[first, second]| {
            between.map(|middle| format!("{start} mov r3, 1 {first} {middle} {second} mov r1, r4"))
        })
        .collect();
    bodies.push(format!("{start} mov r3, 2 bgt r3, l {load} jmp yes l: {store} mov r1, 0"));
    bodies.push(format!("{start} mov r3, 2 ald r4, r2, r3, l jmp yes l: {store} mov r1, 0"));
    assert_machines_agree(&in_turn(&bodies), bodies.len());

    let program = "f: code{r2: array(int), r3: int} ald r4, r2, r3 add r4, r4, 1 ast r2, r3, r4 halt [ns]";
    let listing = Folder::with(&[("a.stal", program)]).ok("stal asm --listing a.stal");
    assert_eq!(listing.matches("    cmp ").count(), 1, "{listing}");
}

#[test]
fn called_blocks_are_aligned_and_the_listing_keeps_the_padding() {
    let block = "code[s: stack]{r1: int, sp: code{r1: int, sp: s} :: s}";
    let text = format!(
        "main: code{{sp: nil}} mov r1, 0 call far call runs_on call entered call near halt [int]
         near: {block} add r1, r1, 1 ret
         far: {block} add r1, r1, 10 blt r1, 30, far jmp near
         runs_on: {block} add r1, r1, 100 jmp entered
         entered: {block} add r1, r1, 1000 ret"
    );
    let folder = Folder::with(&[("a.stal", &text)]);
    assert_eq!(folder.ok("stal run a.stal"), "2132\n");
    assert_listing_matches(&folder);
    let symbols = folder.ok("nm a.o");
    let remainders = ["near", "far", "runs_on", "entered"].map(|name| {
        let line = symbols.lines().find(|line| line.ends_with(name)).unwrap();
        u64::from_str_radix(&line[..16], 16).unwrap() % 64
    });
    assert_eq!(remainders, [0, 0, 0, 4], "nothing comes between a block and the one that it runs into");

    folder.write("a.ml", include_str!("../../samples/ml/bytecode_vm.ml"));
    folder.ok("stal compile a.ml");
    assert_listing_matches(&folder);
}
