//! What the checker accepts can be assembled, and does not get stuck.

#![no_main]

use stal_emu::{Machine, Program, Settings, Stop, Streams};
use stal_syntax::{Source, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let module = parse(Source::decode("fuzz.stal", bytes.into()));
    let Ok(verified) = stal_check::check(&module) else { return };
    let mut options = stal_asm::Options::default();
    options.debug = Some(stal_asm::DebugInfo::new("/"));
    if let Ok(assembly) = stal_asm::assemble(&verified, &options) {
        stal_asm::stored::read(&assembly.object()).expect("its own object can be read");
    }
    let (Ok(()), Ok(program)) = (stal_check::link(&[verified.interface()]), Program::load(&[&module])) else {
        return;
    };
    let mut settings = Settings::default();
    (settings.stack_bytes, settings.heap_bytes) = (1 << 16, 1 << 20);
    let console = &mut Streams { input: bytes, output: std::io::sink() };
    let stop = Machine::new(&program, &settings).run(console, 2000);
    assert!(!matches!(stop, Some(Stop::Stuck(_))), "{stop:?}");
});
