//! The ML compiler gives diagnostics that point into the text, or STAL that verifies.

#![no_main]

use stal_syntax::{Code, Source, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("fuzz.ml", bytes.into());
    let compilation = stal_ml::compile(&source, &Default::default());
    for diagnostic in &compilation.diagnostics {
        assert!(source.text().get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
    }
    let Some(text) = compilation.text else { return };
    let faults =
        stal_check::check(&parse(Source::decode("fuzz.stal", text.into()))).err().unwrap_or_default();
    assert!(faults.iter().all(|fault| fault.code == Code::Limit), "{faults:?}");
});
