//! Any bytes parse, and each diagnostic points at whole characters of the text.

#![no_main]

use stal_syntax::{Source, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let module = parse(Source::decode("fuzz.stal", bytes.into()));
    for diagnostic in module.diagnostics() {
        assert!(module.source().text().get(diagnostic.span.range()).is_some());
    }
});
