//! The project's drop-in cases, checked in process.

use std::fs;
use std::path::Path;

use stal_syntax::{Source, parse};

#[test]
fn each_case_gets_the_diagnostics_that_are_kept_beside_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let entries =
        ["samples", "tests/cases"].into_iter().flat_map(|folder| walkdir::WalkDir::new(root.join(folder)));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().into_path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "stal"));
    assert!(paths.len() > 100);
    for path in paths {
        let module =
            parse(Source::decode(path.file_name().unwrap().to_string_lossy(), fs::read(&path).unwrap()));
        let faults = crate::check(&module).err().unwrap_or_default();
        let found: String = faults.iter().map(|fault| stal_report::render(module.source(), fault)).collect();
        let expected = fs::read_to_string(path.with_extension("stderr")).unwrap_or_default();
        if found != expected {
            // It is quicker than the root's test, for work on the wording of errors.
            assert!(std::env::var_os("STAL_BLESS").is_some(), "{} gets\n{found}", path.display());
            fs::write(path.with_extension("stderr"), found).unwrap();
        }
    }
}
