//! `stal lsp` under a real client, and the grammar for editors.

use serde_json::{Value, json};

use crate::Folder;
use crate::common::is_installed;

const MAIN: &str = "import helper: code{} variant twin { dot, box }
variant shape { dot, box: <int> }
type back(s: stack) = code{r1: int, sp: s}
area: code[s: stack]{r1: shape, sp: back(s) :: s}
    push 1.5
    switch r2, r1 {dot: none, box: `𝔰ome`}
none:
    jmp helper
`𝔰ome`: ld r1, r2(0) sfree 1 jmp aera
";

#[test]
fn neovim_gets_each_feature() {
    if !is_installed("nvim") {
        return;
    }
    let folder = Folder::with(&[
        ("main.stal", MAIN),
        ("lib.stal", "export helper\nhelper: code{}\n    halt [ns]\n"),
        ("init.lua", include_str!("../../editors/neovim.lua")),
        ("session.lua", include_str!("editor.lua")),
    ]);
    let ran = folder.sh(
        "HOME=$PWD timeout 120 nvim --headless -n -i NONE -u init.lua -c 'luafile session.lua' -c 'cquit 3'",
    );
    assert_eq!(ran.status, 0, "{ran:?}");
    let seen: Value = serde_json::from_slice(&folder.read("seen.json")).unwrap();
    let has = |key: &str, words: &[&str]| {
        assert!(words.iter().all(|word| seen[key].to_string().contains(word)), "{key}: {}", seen[key])
    };

    assert_eq!(seen["at_first"], json!(["9:36 E0102 there is no label `aera`\nhelp: did you mean `area`?"]));
    assert_eq!(seen["after_typing"], json!([]));
    has("hover_instruction", &["r1: shape", "r2: <int>", "sp: float :: back(s) :: s", "ld rd, rs(k)"]);
    has("hover_type", &["type back(s: stack) = code{r1: int, sp: s}"]);
    assert_eq!(
        seen["definitions"],
        json!([
            ["main.stal:9:0"],
            ["main.stal:2:21"],
            ["main.stal:4:11"],
            ["main.stal:3:5"],
            ["lib.stal:2:0"]
        ])
    );
    assert_eq!(
        seen["references"],
        json!([
            ["main.stal:4:11", "main.stal:4:41", "main.stal:4:47"],
            ["lib.stal:1:7", "lib.stal:2:0", "main.stal:1:7", "main.stal:8:8"]
        ])
    );
    assert_eq!(
        seen["symbols"],
        json!(["helper", "twin dot box", "shape dot box", "back", "area none `𝔰ome`"])
    );
    has("mnemonics", &["salloc n"]);
    has("operands", &["r1 shape", "sp float :: back(s) :: s", "none", "helper"]);
    has("types", &["\"s\"", "back", "int"]);
    has("hover_in_a_broken_block", &["sp: float :: back(s) :: s"]);
    assert_eq!(
        (&seen["definition_in_a_broken_block"], &seen["after_a_digit"]),
        (&json!(["main.stal:2:21"]), &json!([]))
    );
    has("operands_after_a_label", &["r1 shape"]);
    assert_eq!(seen["cases"], json!(["dot shape", "box shape"]));
    assert_eq!(seen["formatted"], json!(["`𝔰ome`:", "    ld r1, r2(0)", "    sfree 1", "    jmp helper"]));
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_goes_on() {
    let place = json!({ "textDocument": { "uri": "file:///a.stal" }, "position": { "line": 4_294_967_295u32, "character": 99 } });
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized" }),
        json!({ "id": 2, "method": "textDocument/hover", "params": place }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": "file:///a.stal", "languageId": "", "version": 1, "text": "é: code{ <" } } }),
        json!({ "id": 3, "method": "textDocument/completion", "params": place }),
        json!({ "id": 4, "method": "textDocument/hover", "params": 7 }),
        json!({ "id": 5, "method": "frob" }),
        json!({ "id": 6, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let framed = messages
        .map(|message| message.to_string().replacen('{', r#"{"jsonrpc":"2.0","#, 1))
        .map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len()));
    let folder = Folder::with(&[("in", &framed.concat()), ("junk", "hello\n")]);
    let answers = folder.ok("stal lsp < in");
    assert!(
        [r#""id":2,"result":null"#, r#""id":3,"result":["#, "-32602", "-32601", r#""id":6"#]
            .iter()
            .all(|it| answers.contains(it)),
        "{answers}"
    );
    folder.fails("stal lsp < junk", 2, &["cannot talk to the editor"]);
}

#[test]
fn the_grammar_knows_every_mnemonic() {
    let grammar: Value =
        serde_json::from_str(include_str!("../../editors/vscode/stal.tmLanguage.json")).unwrap();
    let patterns = grammar["patterns"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|pattern| pattern["match"].as_str()?.strip_prefix(r"^\s+(?i:"));
    let mut known: Vec<&str> =
        patterns.flat_map(|pattern| pattern.split(')').next().unwrap().split('|')).collect();
    let mut all: Vec<&str> = stal_syntax::mnemonics::all().map(|mnemonic| mnemonic.name).collect();
    known.sort_unstable();
    all.sort_unstable();
    assert_eq!(known, all);
}
