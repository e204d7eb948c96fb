//! `#loc`, in diagnostics and in the stepper.

use serde_json::{Value, json};

use crate::Folder;

fn origins(text: &str) -> Vec<Value> {
    let faults = Folder::with(&[("a.stal", text)]).sh("stal check --format json a.stal").out;
    faults.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["origin"].clone()).collect()
}

#[test]
fn one_holds_until_the_next_or_the_end_of_its_block() {
    let text = r#"
        a: code{} #loc "x\ty" 1 2 mov r1, 1 #loc 3 ret
        b: code{} ret
        #loc "before" 4
        c: code{r1: absent} halt [ns]
        d: code{r1: int} #loc "p" 5 beq r1, l halt [ns] #loc 6 0 l: ret #loc 7
        e: code{r1: int} #loc "p" 8 beq r1, l #loc "q" 9 halt [ns] l: ret
        g: code{} #loc "p" 10 mov r1, 1 #loc 0 ret
        h: code{} #loc "p" 11 12 frob
        #loc "data" 13
        i: data <int> {0.5}
        #loc "end" 14"#;
    let at = |file, line, column: Option<u32>| json!({ "file": file, "line": line, "column": column });
    let expected = [
        at("x\ty", 3, None),
        json!(null),
        at("before", 4, None),
        at("p", 6, None),
        at("q", 9, None),
        json!(null),
        at("p", 11, Some(12)),
        at("data", 13, None),
    ];
    assert_eq!(origins(text), expected);
}

#[test]
fn they_change_no_code_and_survive_the_cutting_of_a_large_file() {
    let block = |n: usize, loc: bool| {
        let [before, inside] =
            if loc { [format!("#loc \"f\" {n}\n"), format!("#loc {}\n", n + 1)] } else { Default::default() };
        format!("{before}b{n}: code{{r1: int}}\n add r1, r1, 1\n{inside} jmp b{}\n{inside}", n + 1)
    };
    let [plain, located] = [false, true].map(|loc| (1..30_000).map(|n| block(n, loc)).collect::<String>());
    assert_eq!(origins(&located), [json!({ "file": "f", "line": 30_000, "column": null })]);
    let end = "b30000: code{} halt [ns]";
    Folder::with(&[("a.stal", &(plain + end)), ("b.stal", &(located + end))])
        .ok("stal asm a.stal && stal asm b.stal && cmp a.o b.o");
}

pub const ML: &str = "let rec sum n =
  if n = 0 then
    0
  else
    n + sum (n - 1)

let () =
  print_int (sum 3);
  print_newline ()
";

#[test]
fn the_stepper_goes_by_the_lines_of_the_ml() {
    let folder = Folder::with(&[("a.ml", ML)]);
    let transcript =
        folder.ok("printf 'line\\nline\\nback 9999\\nbreak 3\\nc\\nframes\\n' | stal debug a.ml");
    let shown: Vec<&str> =
        transcript.lines().filter(|line| line.contains(" > ") || line.starts_with('#')).collect();
    assert_eq!(shown[..3], ["    8 >   print_int (sum 3);", "    9 >   print_newline ()", "    3 >     0"]);
    let callers: Vec<&str> = shown[3..].iter().map(|line| line.rsplit(' ').next().unwrap()).collect();
    assert_eq!(callers, ["a.ml:3", "a.ml:5", "a.ml:5", "a.ml:5", "a.ml:8", "(main+4)"]);
}
