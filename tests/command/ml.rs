//! `stal compile`, `.ml` files in the other commands, and ML programs that are too large or too odd for a case.

use crate::Folder;

const HELLO: &str = "let () = print_endline \"hello\"\n";

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn compile_writes_stal_that_stands_alone() {
    let folder = Folder::with(&[("hello.ml", HELLO)]);
    assert_eq!(
        folder.ok("stal compile hello.ml && stal check --no-extern hello.stal && stal run hello.stal"),
        "hello\n"
    );
    assert_eq!(folder.ok("stal compile - < hello.ml | stal run --emu -"), "hello\n");
    assert_eq!(folder.ok("stal compile hello.ml -o other.stal && cmp hello.stal other.stal"), "");
    folder.fails("stal compile hello.ml -o hello.ml", 2, &["also an input"]);
    folder.fails("stal compile missing.ml", 2, &["cannot read missing.ml"]);
}

#[test]
fn every_command_takes_ml() {
    let folder = Folder::with(&[("hello.ml", HELLO)]);
    assert_eq!(folder.ok("stal build --alloc heap hello.ml && ./hello"), "hello\n");
    assert_eq!(folder.ok("stal check hello.ml && stal asm hello.ml && stal run hello.o"), "hello\n");
    assert_eq!(folder.ok("stal run --cross-check hello.ml"), "hello\n");
    assert!(folder.ok("printf 'break toplevel\\nc\\nc\\n' | stal debug hello.ml").contains("hello\n"));
}

#[test]
fn an_error_leaves_an_older_output_as_it_was() {
    let folder = Folder::with(&[("bad.ml", "let x = 1 +. 2"), ("bad.stal", "old")]);
    folder.fails("stal compile --format short bad.ml", 1, &["bad.ml:1:9: error[E0604]"]);
    assert_eq!(folder.read("bad.stal"), b"old");
    folder.fails("stal build bad.ml || { test ! -e bad && exit 1; }", 1, &["E0604"]);
}

#[test]
fn a_warning_stops_nothing() {
    let folder =
        Folder::with(&[("part.ml", "let f = function Some x -> x\nlet () = print_int (f (Some 4))")]);
    assert_eq!(
        folder.fails("stal run --format short part.ml", 0, &["part.ml:1:9: warning[W0601]", "`None`"]).out,
        "4"
    );
    let json: serde_json::Value =
        serde_json::from_str(&folder.ok("stal check --format json part.ml")).unwrap();
    assert_eq!((&json["severity"], &json["code"]), (&"warning".into(), &"W0601".into()));
}

#[test]
fn an_uncaught_exception_ends_the_program_as_in_ocaml() {
    for (code, shown) in [
        ("failwith \"no\"", "Failure(\"no\")"),
        ("raise (Bad (-3, \"x\", []))", "Boom.Bad(-3, \"x\", _)"),
        ("print_int (1 / List.length [])", "Division_by_zero"),
        ("assert (1 > 2)", "Assert_failure(\"boom.ml\", 3, 0)"),
    ] {
        let folder = Folder::with(&[(
            "boom.ml",
            &format!("exception Bad of int * string * int list\n;; print_string \"so far\";\n{code}"),
        )]);
        for machine in ["", "--emu", "--cross-check"] {
            let ran = folder.sh(&format!("stal run {machine} boom.ml 2>&1"));
            assert_eq!((ran.status, ran.out), (2, format!("so farFatal error: exception {shown}\n")));
        }
    }
}

#[test]
fn integers_have_64_bits() {
    let folder = Folder::with(&[(
        "wide.ml",
        ";; Printf.printf \"%d %d %x %d\" max_int (max_int + 1) (-1) (int_of_string \"-9223372036854775808\")",
    )]);
    assert_eq!(
        folder.ok("stal run --cross-check wide.ml"),
        format!("{} {} ffffffffffffffff {1}", i64::MAX, i64::MIN)
    );
}

#[test]
fn strings_keep_the_bytes_of_the_file() {
    let folder = Folder::with(&[]);
    for (text, length) in [
        (&b"(* caf\xE9 *) ;; print_int (String.length \"caf\xE9\")"[..], "4"),
        ("\u{FEFF};; print_int\r\n(String.length \"café\")".as_bytes(), "5"),
    ] {
        folder.write("text.ml", text);
        assert_eq!(folder.ok("stal run --emu text.ml"), length);
    }
}

#[test]
fn the_output_is_polymorphic_and_keeps_names_and_alloc_heap_turns_the_stack_off() {
    let text = "let rec length = function [] -> 0 | _ :: rest -> 1 + length rest\n\
                let rec spin turns total = if turns = 0 then total else spin (turns - 1) (total +. 0.5)\n\
                let two first = 1 + length [first; first]\n";
    let folder = Folder::with(&[("shape.ml", text)]);
    let [stack, heap] = ["stack", "heap"]
        .map(|allocation| folder.ok(&format!("stal compile --alloc {allocation} shape.ml -o -")));
    for part in [
        "length: code[a, ",
        "r1: list(a)@(s, h)",
        "snew [",
        "% r1 = turns, f0 = total\nspin:",
        "fadd f0, f0, 0.5",
        "jmp spin\n",
    ] {
        assert!(stack.contains(part), "{part}\n{stack}");
    }
    assert!(!heap.contains("snew") && !heap.contains('@') && heap.contains(" new "), "{heap}");
}

#[test]
fn tail_calls_take_any_number_of_arguments_in_constant_stack() {
    for count in [3, 40, 130, 300] {
        let [names, rotated] =
            [0, 1].map(|shift| each(count, |index| format!(" a{}", (index + shift) % count)));
        let text = format!(
            "let rec own n{names} = if n = 0 then a0 else own (n - 1){rotated}\n\
             let rec ping n{names} = if n = 0 then a0 else (List.hd [pong; own]) (n - 1){rotated}\n\
             and pong n{names} = if n = 0 then a0 else ping (n - 1){rotated}\n\
             ;; List.iter (fun f -> Printf.printf \"%d \" (f 20_001{})) [own; ping]",
            each(count, |index| format!(" {index}"))
        );
        let folder = Folder::with(&[("wide.ml", &text)]);
        assert_eq!(folder.ok("stal run --stack 32K wide.ml"), format!("{0} {0} ", 20_001 % count));
    }
}

#[test]
fn long_programs_compile() {
    let sum = each(400, |index| format!(" + !r{index}"));
    for (text, printed) in [
        (
            format!(
                "let f x = {}print_int x ;; f (-1)",
                each(3000, |index| format!("if x = {index} then raise Exit;"))
            ),
            "-1",
        ),
        (format!("let f x = {}0 ;; print_int (f 1)", "match x with 0 -> 1 | _ -> ".repeat(19_900)), "0"),
        (format!(";; print_int (List.length ({}[]))", "1 :: ".repeat(20_000)), "20000"),
        (format!(";; print_int {}0{}", "(1 + ".repeat(2000), ")".repeat(2000)), "2000"),
        (
            format!("let f x = [|{}|] ;; print_int (f 1).(900)", each(1000, |index| format!("x + {index};"))),
            "901",
        ),
        (
            format!(
                "let f = function {}| _ -> 0 ;; print_int (f 77)",
                each(3000, |index| format!("| {} -> {index}", 7 * index))
            ),
            "11",
        ),
        (format!("let x = {}1{} ;; print_int x", "let a = (".repeat(60), ", 2) in 3".repeat(60)), "3"),
        (
            format!(
                "let f n = {} for _ = 1 to n do {} done; 0{sum} ;; print_int (f 2)",
                each(400, |index| format!("let r{index} = ref 0 in ")),
                each(400, |index| format!("incr r{index};"))
            ),
            "800",
        ),
    ] {
        assert_eq!(Folder::with(&[("long.ml", &text)]).ok("stal run --emu long.ml"), printed);
    }
}

#[test]
fn a_program_past_a_limit_is_told_which() {
    for (text, limit) in [
        (format!("let x = {}1", "(".repeat(1_000_000)), "levels of nesting"),
        (
            format!(
                "let f0 x = (x, x) {}",
                each(40, |index| format!("let f{} x = f{index} (f{index} x) ", index + 1))
            ),
            "steps of work",
        ),
        ("type 'a t = Z of 'a | S of ('a * 'a) t ;; compare (Z 1) (Z 2)".into(), "levels in a type"),
        (format!("let f x = (0{})", each(300, |index| format!(", x + {index}"))), "variables in one"),
    ] {
        Folder::with(&[("huge.ml", &text)]).fails(
            "stal compile --format short huge.ml",
            1,
            &["E0007", limit],
        );
    }
}
