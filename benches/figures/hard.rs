//! Input that is made to hurt. The tests check the answers, and the benchmark measures the time and the memory.

/// A family of programs.
pub struct Hard {
    pub name: &'static str,
    /// Takes a size.
    pub program: fn(usize) -> Vec<u8>,
    pub size: usize,
    /// A size that is ten times as large or as small, unless nothing is to be learnt from one.
    pub other_size: Option<usize>,
    /// Unless it is accepted: the start of its code, or the limit that it goes past.
    pub answer: Option<&'static str>,
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// `base` declares `t0`, and `step` declares `tN` from `tP`, the one before.
fn chain(base: &str, step: &str, count: usize) -> String {
    let step = |n: usize| step.replace('N', &(n + 1).to_string()).replace('P', &n.to_string()) + "\n";
    format!("{base}\n{}", lines(count, step))
}

/// `code`, in which `T` is a type that doubles this often.
fn doubling(times: usize, code: &str) -> Vec<u8> {
    let types = chain("type t0(a) = a", "type tN(a) = <deep tP(a), deep tP(a)>", times);
    (types + &code.replace('T', &format!("t{times}"))).into()
}

fn main_block(body: String) -> Vec<u8> {
    format!("main: code{{sp: nil}}\n{body}halt [ns]").into()
}

pub fn inputs() -> Vec<Hard> {
    let accepted =
        |name, size, other, program| Hard { name, program, size, other_size: Some(other), answer: None };
    let rejected =
        |name, size, answer, program| Hard { name, program, size, other_size: None, answer: Some(answer) };
    let nested = |depth| format!("type t = {}int{}", "<".repeat(depth), ">".repeat(depth)).into();
    vec![
        accepted("levels of nesting", 1000, 100, nested),
        accepted("`::` in a chain", 200_000, 2_000_000, |n| {
            format!("type t = {}nil", "int :: ".repeat(n)).into()
        }),
        accepted("abbreviations in a chain", 200_000, 2_000_000, |n| {
            chain(&format!("type t{n} = int"), "type tP = tN", n).into()
        }),
        accepted("doublings, in equality", 200, 2000, |n| doubling(n, "f: code{r1: T(int)} jmp f")),
        accepted("doublings, in subtyping", 200, 2000, |n| {
            doubling(n, "f: code{r1: T(int)} jmp g  g: code{r1: T(ns)} halt [ns]")
        }),
        accepted("doublings, in substitution", 200, 2000, |n| {
            doubling(n, "f: code{r1: T(int)} jmp g[int]  g: code[a]{r1: T(a)} halt [ns]")
        }),
        accepted("doublings, in inference", 200, 2000, |n| {
            doubling(n, "f: code{r1: T(int)} jmp g  g: code[a]{r1: T(a)} halt [ns]")
        }),
        accepted("doublings, in an interface", 200, 2000, |n| {
            doubling(n, "export f  f: code{r1: T(int)} halt [ns]")
        }),
        Hard {
            other_size: Some(2000),
            ..rejected("doublings, in an error", 200, "E0302", |n| {
                doubling(n, "f: code{r1: T(int)} jmp g  g: code{r1: T(float)} halt [ns]")
            })
        },
        accepted("stack pointers, each on the stack of the next", 5000, 500, |n| {
            main_block("mov r1, sp push r1\n".repeat(n))
        }),
        accepted("slots, each stored to", 50_000, 500_000, |n| {
            main_block(format!("salloc {n} mov fp, sp\n{}", lines(n, |n| format!("sst fp({n}), {n}\n"))))
        }),
        accepted("fields, each stored to", 60_000, 600_000, |n| {
            main_block(format!(
                "malloc r1[{}]\n{}",
                "int,".repeat(n),
                lines(n, |n| format!("st r1({n}), 1\n"))
            ))
        }),
        accepted("instructions on one line", 500_000, 5_000_000, |n| {
            main_block(format!("mov r1, 0 {}", "add r1, r1, 1 ".repeat(n)))
        }),
        accepted("objects on the stack", 20_000, 200_000, |n| {
            main_block(lines(n, |n| format!("snew [a{n}, r1], <int> {{1}} ld r2, r1(0)\n")))
        }),
        accepted("jumps with a frame of 4,000 slots", 15_000, 150_000, |n| {
            let frame = "int :: ".repeat(4000);
            format!(
                "type t = {frame}nil\nf: code[s: stack]{{r1: int, sp: t ++ s}}\n{}jmp f",
                "beq r1, f\n".repeat(n)
            )
            .into()
        }),
        Hard { other_size: None, ..accepted("bytes: an empty file", 0, 0, |_| Vec::new()) },
        rejected("levels of nesting", 1_000_000, "1000 levels of nesting", nested),
        rejected("doublings of a stack", 80, "slots in a stack type", |n| {
            chain("type t0 = int :: nil", "type tN = tP ++ tP", n).into()
        }),
        rejected("doublings of depth", 80, "levels in an expanded type", |n| {
            chain("type t0(a) = <a>", "type tN(a) = tP(tP(a))", n).into()
        }),
        rejected("doublings that share nothing", 80, "steps of work", |n| {
            chain("type t0(a) = <a>", "type tN(a) = <tP(<a, int>), tP(<a, ns>)>", n).into()
        }),
        rejected("slots in a `salloc`", 4_000_000_000_000, "for a count", |n| {
            main_block(format!("salloc {n} "))
        }),
        rejected("slots in a `salloc`", 4_000_000_000, "slots in a stack type", |n| {
            main_block(format!("salloc {n} "))
        }),
        rejected("words of static data", (1 << 61) + 1, "static data", |n| {
            format!("big: data array(int) [{n}, 0]").into()
        }),
        rejected("random bytes", 1_000_000, "E000", |n| {
            let mut random = fastrand::Rng::with_seed(1);
            (0..n).map(|_| random.u8(..)).collect()
        }),
        rejected("bytes of a truncated object", 500, "E0505", |n| {
            include_bytes!("../../tests/stored/1/library.o")[..n].into()
        }),
    ]
}
