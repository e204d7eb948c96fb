//! `stal fmt`

use stal_syntax::{Source, format, parse};

use crate::common::files;
use crate::input::as_saved;
use crate::{FACTORIAL, Folder};

fn formatted(text: &str) -> Option<String> {
    format(&parse(Source::new("a.stal", text))).ok()
}

#[test]
fn the_standard_layout() {
    let (messy, tidy) = (include_str!("formatter/messy.txt"), include_str!("formatter/tidy.txt"));
    assert_eq!(formatted(messy).unwrap(), tidy);
    assert_eq!(formatted(tidy).unwrap(), tidy);
    assert_eq!(formatted(" \n\n").unwrap(), "");
}

/// What the text means: its object, or else the codes of its faults.
fn meaning(text: &str) -> Result<Vec<u8>, Vec<stal_syntax::Code>> {
    let module = parse(Source::new("a.stal", text));
    let verified = stal_check::check(&module)
        .map_err(|faults| faults.iter().map(|fault| fault.code).collect::<Vec<_>>())?;
    let listing = stal_asm::assemble(&verified, &Default::default()).unwrap().listing();
    // The interface is the declarations as they are spaced.
    Ok(listing.split(stal_asm::stored::SECTION).next().unwrap().into())
}

#[test]
fn meaning_and_comments_survive_and_a_second_run_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    for path in [files("samples", "stal"), files("tests/cases", "stal")].concat() {
        let text = Source::decode("", std::fs::read(&path).unwrap()).text().to_owned();
        let mut with_comments = String::new();
        for piece in text.split_inclusive(", ") {
            let is_code = piece.ends_with(", ")
                && !with_comments
                    .lines()
                    .next_back()
                    .into_iter()
                    .chain([piece])
                    .any(|it| it.contains(['"', '`']));
            with_comments.extend([
                piece,
                if is_code { random.choice(["", "", "% c\n ", "\n\n ; d\n "]).unwrap() } else { "" },
            ]);
        }
        for (text, once) in [text, with_comments].iter().filter_map(|text| Some((text, formatted(text)?))) {
            assert!(visible(&once) == visible(text) && meaning(&once) == meaning(text), "{}", path.display());
            assert_eq!(formatted(&once).unwrap(), once, "{}", path.display());
        }
    }
}

#[test]
fn the_samples_are_formatted() {
    let root = env!("CARGO_MANIFEST_DIR");
    Folder::with(&[]).ok(&format!("cd '{root}' && stal fmt --check samples benches/programs examples"));
}

#[test]
fn a_file_keeps_its_encoding_and_its_permissions() {
    let (messy, tidy) = ("% café\nmain:code{}  halt[ns]\n", "% café\nmain: code{}\n    halt [ns]\n");
    let folder = Folder::with(&[]);
    // The last two have line ends and spaces that are not kept.
    for (index, (messy, expected)) in as_saved(messy).into_iter().zip(as_saved(tidy)).enumerate().take(7) {
        folder.write("a.stal", messy);
        assert_eq!(
            folder.ok("chmod 640 a.stal && stal fmt a.stal && stal fmt --check a.stal && stat -c %a a.stal"),
            "640\n"
        );
        let plain = |bytes: Vec<u8>| {
            if index == 5 {
                bytes.into_iter().map(|byte| if byte == 0xA0 { b' ' } else { byte }).collect()
            } else {
                bytes
            }
        };
        assert_eq!(plain(folder.read("a.stal")), plain(expected), "{index}");
    }
    folder.write("mixed.stal", b"% \xE9 \xC3\xA9\nmain:code{} halt[ns]");
    folder.fails("stal fmt mixed.stal", 2, &["mixes encodings"]);
}

#[test]
fn what_cannot_be_formatted_is_left_alone() {
    let folder = Folder::with(&[
        ("bad.stal", "main:code{} frob"),
        ("good.stal", FACTORIAL),
        ("messy.stal", "\ntype t=int"),
        ("a.ml", "let x=1"),
    ]);
    folder.fails("stal fmt --check .", 1, &["E0005", "./messy.stal:1: this is not formatted"]);
    assert_eq!(
        folder.ok("stal fmt - < messy.stal && stal fmt - < good.stal"),
        format!("type t = int\n{FACTORIAL}")
    );
    assert_eq!(folder.fails("stal fmt - < bad.stal", 1, &["E0005"]).out, "");
    folder.fails("stal fmt . a.ml", 2, &["E0005", "only STAL source"]);
    assert_eq!(folder.ok("cat bad.stal a.ml messy.stal"), "main:code{} froblet x=1type t = int\n");
}

#[test]
fn huge_types_are_formatted_too() {
    for hard in crate::input::hard::inputs().into_iter().filter(|hard| hard.answer.is_none()) {
        let once = formatted(&String::from_utf8((hard.program)(hard.size.min(20_000))).unwrap()).unwrap();
        assert!(
            once.lines().all(|line| line.len() <= 101) && formatted(&once) == Some(once.clone()),
            "{}",
            hard.name
        );
    }
}
