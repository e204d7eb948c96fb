//! Any bytes parse, and each diagnostic points at whole characters of the text. What parses can be formatted, which
//! changes only white space, and does so once.

#![no_main]

use stal_syntax::{Source, format, parse, parse_leniently};

fn without_space(text: &str) -> String {
    text.chars().filter(|&character| !character.is_whitespace() && character != '\u{FEFF}').collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let module = parse(Source::decode("fuzz.stal", bytes.into()));
    for diagnostic in module.diagnostics() {
        assert!(module.source().text().get(diagnostic.span.range()).is_some());
    }
    let Ok(formatted) = format(&module) else {
        return assert!(format(&parse_leniently(Source::decode("fuzz.stal", bytes.into()))).is_err());
    };
    assert_eq!(without_space(&formatted), without_space(module.source().text()));
    let again = parse(Source::new("fuzz.stal", &formatted));
    assert_eq!(format(&again), Ok(formatted));
});
