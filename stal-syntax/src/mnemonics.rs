//! The instructions as users write them, for hints and for editors.

use crate::Diagnostic;
use crate::text::suggest;

/// Mnemonics, the operands that they share, and what they do.
const FORMS: &[(&[&str], &str, &str)] = &[
    (
        &["mov"],
        "rd, v",
        "Copies a value. `mov rd, sp` saves the stack pointer, and `mov sp, rs` cuts the stack back.",
    ),
    (&["add", "sub", "mul", "and", "or", "xor", "shl", "shr", "sar"], "rd, rs, v", "Works on two `int`s."),
    (
        &["div", "rem"],
        "rd, rs, v[, target]",
        "Divides `int`s. On a zero divisor it goes to the target, or traps.",
    ),
    (&["fadd", "fsub", "fmul", "fdiv"], "rd, rs, v", "Works on two `float`s."),
    (&["fsqrt"], "rd, rs", "Takes the square root of a `float`."),
    (&["itof"], "rd, rs", "Converts an `int` to a `float`."),
    (&["ftoi"], "rd, rs", "Converts a `float` to an `int`, towards zero."),
    (
        &["beq", "bneq", "blt", "blte", "bgt", "bgte"],
        "r[, v], target",
        "Compares an `int` with `v`, or with 0, and branches.",
    ),
    (&["bltu", "bgteu"], "r, v, target", "Compares two `int`s as unsigned numbers, and branches."),
    (
        &["fbeq", "fbneq", "fblt", "fblte", "fbgt", "fbgte"],
        "r, v, target",
        "Compares two `float`s, and branches.",
    ),
    (&["bsame"], "r, v, target", "Branches if both are the very same object."),
    (
        &["bheap"],
        "rd, rs, target",
        "Branches if the object is not on the stack, with `rd` free of its lifetime.",
    ),
    (&["jmp"], "target", "Goes to code whose precondition the state meets."),
    (&["jtable"], "r, [target, …], target", "Goes to entry `r` of the list, or else to the last operand."),
    (
        &["switch"],
        "rd, rs {case: target, …}",
        "Goes to the arm of a variant's case, with the case's tuple in `rd`.",
    ),
    (&["call"], "target", "Pushes a return address and jumps. The state is then what that address asks for."),
    (&["ret"], "", "Pops the return address, and goes there."),
    (&["ccall"], "[rd, ]f(v, …)", "Calls a built-in or an `extern`, and keeps every other register."),
    (&["halt"], "[type]", "Ends the program. `halt [int]` prints `r1` first."),
    (&["trap"], "\"why\"", "Stops the program with this message."),
    (&["salloc"], "n", "Pushes `n` slots of type `ns`."),
    (&["sfree"], "n", "Pops `n` slots."),
    (&["push"], "v", "Pushes a slot."),
    (&["pop"], "rd", "Pops a slot."),
    (&["sld"], "rd, sp(k)", "Loads a slot, through `sp` or a pointer into the stack."),
    (&["sst"], "sp(k), v", "Stores to a slot, which takes the type of `v`."),
    (&["malloc"], "rd[type, …]", "Makes a tuple on the heap, with its fields unset."),
    (&["new"], "rd, type {v, …}", "Makes a tuple, a case, an array or `bytes` on the heap."),
    (&["snew"], "[s, rd], type {v, …}", "Makes an object on the stack, in the new space `s`."),
    (&["ld"], "rd, rs(k)", "Loads a field of a tuple."),
    (&["st"], "r(k), v", "Stores to a field of a tuple."),
    (&["unpack"], "[a, rd], v", "Opens a package, and names its hidden type `a`."),
    (&["alen"], "rd, rs", "Gives the length of an array or of `bytes`."),
    (&["ald"], "rd, rs, i[, target]", "Loads an element. Out of bounds, it goes to the target, or traps."),
    (&["ast"], "rs, i, v[, target]", "Stores an element. Out of bounds, it goes to the target, or traps."),
];

/// What other assembly languages call things, and what to write here.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["je", "jz", "beqz", "cbz"], "`beq`"),
    (&["jne", "jnz", "bne", "bnez", "cbnz"], "`bneq`"),
    (&["jl"], "`blt`"),
    (&["jle", "ble"], "`blte`"),
    (&["jg"], "`bgt`"),
    (&["jge", "bge"], "`bgte`"),
    (&["jb", "blo"], "`bltu`"),
    (&["jae", "bgeu", "bhs"], "`bgteu`"),
    (&["cmp", "test"], "a branch, which compares by itself, as in `blt r1, r2, target`"),
    (&["b", "br", "j", "jr", "goto", "jump"], "`jmp`"),
    (&["bl", "jal"], "`call`"),
    (&["return"], "`ret`"),
    (&["li", "la", "lea", "movq", "move"], "`mov`"),
    (&["load", "ldr", "lw"], "`ld` for a field, `sld` for a slot or `ald` for an element"),
    (&["store", "str", "sw", "sd"], "`st` for a field, `sst` for a slot or `ast` for an element"),
    (&["inc", "addi"], "`add`"),
    (&["dec", "neg"], "`sub`"),
    (&["imul"], "`mul`"),
    (&["idiv", "sdiv"], "`div`"),
    (&["mod"], "`rem`"),
    (&["not"], "`xor` with -1"),
    (&["leave"], "`mov sp, fp`"),
];

/// An instruction's mnemonic, its operands and what it does.
pub struct Mnemonic {
    pub name: &'static str,
    pub operands: &'static str,
    pub meaning: &'static str,
}

pub fn all() -> impl Iterator<Item = Mnemonic> {
    FORMS.iter().flat_map(|&(names, operands, meaning)| {
        names.iter().map(move |&name| Mnemonic { name, operands, meaning })
    })
}

pub fn named(word: &str) -> Option<Mnemonic> {
    all().find(|mnemonic| mnemonic.name.eq_ignore_ascii_case(word))
}

/// Adds what was likely meant by a word that is no mnemonic.
pub(crate) fn suggest_for(error: Diagnostic, word: &str) -> Diagnostic {
    match FOREIGN.iter().find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(word))) {
        Some((_, ours)) => error.help(format!("did you mean {ours}?")),
        None => suggest(error, word, all().map(|mnemonic| mnemonic.name)),
    }
}
