//! The quick ways through the checker and the emulator must give what the plain ways do.

use std::sync::Arc;

use fastrand::Rng;
use stal_emu::{Machine, Program, Settings, Streams};
use stal_syntax::register::Register;
use stal_syntax::{Outline, Source, parse, parse_shared};

/// Cuts the text into parts of this size, and takes it both an excerpt at a time and whole. Says whether the excerpts
/// were accepted. If they were, the whole must be, and must give the same object.
pub fn excerpts_agree(text: &[u8], part_bytes: usize) -> Result<bool, String> {
    let source = Arc::new(Source::decode("program.stal", text.into()).with_parts_of(part_bytes));
    let Some(object) = Outline::new(&source).as_ref().and_then(stal_asm::object_from_excerpts) else {
        return Ok(false);
    };
    let module = parse_shared(source);
    let verified = stal_check::check(&module).map_err(|faults| {
        format!("its excerpts of {part_bytes} bytes are accepted, but: {}", faults[0].message)
    })?;
    let is_same = stal_asm::assemble(&verified, &Default::default()).is_ok_and(|it| it.object() == object);
    if is_same { Ok(true) } else { Err(format!("its excerpts of {part_bytes} bytes give another object")) }
}

/// Runs a program, verified or not, both by decoded chains and by the rules alone, and compares the machines on the way.
pub fn emulators_agree(text: &str, random: &mut Rng) -> Result<(), String> {
    let module = parse(Source::decode("program.stal", text.into()));
    let is_whole = module.diagnostics().is_empty() && module.main().is_some();
    let Some(Ok(program)) = is_whole.then(|| Program::load(&[&module])) else { return Ok(()) };
    let mut settings = Settings::default();
    (settings.stack_bytes, settings.heap_bytes) = (1 << 12, 1 << 20);
    let start = || (Machine::new(&program, &settings), Streams { input: &b"3 4\n"[..], output: Vec::new() });
    let ((mut quick, mut quick_console), (mut plain, mut plain_console)) = (start(), start());
    let state = |machine: &Machine| {
        let registers =
            Vec::from_iter((0..Register::COUNT).map(|index| machine.register(Register::from_index(index))));
        format!("{:?}", (machine.steps(), machine.place(), machine.stats(), machine.stack(), registers))
    };
    for round in 1..=12 {
        let fuel = random.u64(..1 << round);
        let stops = [quick.run(&mut quick_console, fuel), plain.run_plainly(&mut plain_console, fuel)];
        let [found, expected] = [(&stops[0], &quick, &quick_console), (&stops[1], &plain, &plain_console)]
            .map(|(stop, machine, console)| format!("{stop:?} {:?} {}", console.output, state(machine)));
        if found != expected {
            return Err(format!("the emulator's chains give {found}, and its rules {expected}"));
        }
        if stops[0].is_some() {
            break;
        }
    }
    Ok(())
}
