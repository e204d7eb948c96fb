//! Any bytes can be read as an object or an archive, and the interfaces in them checked against each other.

#![no_main]

use stal_check::Interface;
use stal_syntax::{Source, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(members) = stal_asm::stored::read(bytes) else { return };
    let stored = members.iter().flat_map(|member| &member.modules);
    let modules: Vec<_> =
        stored.map(|it| (parse(Source::decode("fuzz.o", it.text.into())), it.has_main)).collect();
    if modules.iter().all(|(module, _)| module.diagnostics().is_empty()) {
        let interfaces: Vec<_> =
            modules.iter().map(|(module, has_main)| Interface::stored(module, *has_main)).collect();
        _ = stal_check::link(&interfaces);
    }
});
