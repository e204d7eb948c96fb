//! Running in the emulator.

use std::io::{self, BufReader, BufWriter, IsTerminal, Read, Stdin, Stdout, Write};

use stal_check::Verified;
use stal_emu::{Console, Machine, Place, Program, Stop};
use stal_report::{Message, location};
use stal_rt::report::TRAP_STATUS;
use stal_syntax::register::Register;
use stal_syntax::text::{counted, excerpt, printable, quoted};
use stal_syntax::{Code, Diagnostic, Module, Source};

use crate::cli::Run;
use crate::failure::{ERROR, Failure, OUT_OF_FUEL, Outcome, REJECTED, STUCK, complain, with_status};
use crate::program::{self, Input};
use crate::reports::Reports;

/// The program, and unless it is `unchecked`, what the checker knows of each of its modules.
pub fn load<'a>(
    inputs: &'a [Input],
    unchecked: bool,
    reports: &mut Reports,
) -> Outcome<(Program<'a>, Vec<Verified<'a>>)> {
    let modules: Vec<&Module> =
        inputs.iter().map(|input| input.source("the emulator")).collect::<Outcome<_>>()?;
    let verified =
        if unchecked { Vec::new() } else { program::verify_program(inputs, |_| Vec::new(), reports)? };
    for module in &modules {
        module.diagnostics().iter().for_each(|fault| reports.add(module.source(), fault, None));
    }
    reports.finish()?;
    program::require_main(inputs, reports)?;
    let program = Program::load(&modules).map_err(|(file, fault)| {
        reports.add(modules[file].source(), &fault, None);
        reports.finish_with(REJECTED)
    })?;
    Ok((program, verified))
}

pub fn source_of<'a>(program: &Program<'a>, place: Place) -> &'a Source {
    program.modules()[place.file].source()
}

/// Standard input and output, buffered as C buffers them.
struct Terminal {
    input: BufReader<Stdin>,
    output: BufWriter<Stdout>,
    flushes_lines: bool,
}

impl Console for Terminal {
    fn read(&mut self, _: u64) -> Option<u8> {
        // A prompt must show before the program waits. An error will come up again at the next write.
        if self.input.buffer().is_empty() {
            _ = self.output.flush();
        }
        self.input.by_ref().bytes().next()?.ok()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)?;
        if self.flushes_lines && bytes.contains(&b'\n') { self.output.flush() } else { Ok(()) }
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.flush().map(|()| complain(bytes))
    }
}

pub fn run(inputs: &[Input], arguments: &Run, reports: &mut Reports) -> Outcome {
    let (program, _) = load(inputs, arguments.unchecked, reports)?;
    let mut machine = Machine::new(&program, &arguments.memory.for_emulator()?);
    let flushes_lines = arguments.trace || io::stdout().is_terminal();
    let mut terminal =
        Terminal { input: BufReader::new(io::stdin()), output: BufWriter::new(io::stdout()), flushes_lines };
    let fuel = arguments.fuel.unwrap_or(u64::MAX);
    let stop = if arguments.trace {
        trace(&program, &mut machine, &mut terminal, fuel)?
    } else {
        machine.run(&mut terminal, fuel)
    };
    terminal.output.flush().map_err(|error| Failure::standard_output(&error))?;
    let outcome = conclude(&program, &machine, stop, reports);
    if arguments.stats {
        complain(machine.stats().to_string());
    }
    outcome
}

/// Says why the machine stopped, which it did for want of fuel if there is no `stop`.
pub fn conclude(program: &Program, machine: &Machine, stop: Option<Stop>, reports: &mut Reports) -> Outcome {
    let place = machine.place();
    let (module, source) = (program.modules()[place.file], source_of(program, place));
    match stop {
        Some(Stop::Exited(status)) => with_status(status),
        Some(Stop::Trapped(why)) => {
            complain([b"trap: ", &why[..], b"\n"].concat());
            with_status(TRAP_STATUS)
        }
        Some(Stop::Stuck(stuck)) => {
            let text = format!("stuck after {}: {}", counted(machine.steps(), "step"), stuck.reason);
            let history =
                stuck.history.iter().map(|&(place, part)| (source_of(program, place), place.span, part));
            let remarks = [(source, place.span, "this cannot run")].into_iter().chain(history).collect();
            let origin = module.origin(place.span.start);
            reports.add_message(&Message {
                code: None,
                text: &text,
                remarks,
                notes: &[],
                help: None,
                origin: origin.as_ref(),
            });
            Err(reports.finish_with(STUCK))
        }
        Some(Stop::Extern(name)) => {
            let message = format!("the emulator cannot run the `extern` {}, which is C code", quoted(&name));
            reports.add(
                source,
                &module.located(
                    Diagnostic::new(Code::NotEmulated, place.span, message).help("run the program natively"),
                ),
                None,
            );
            Err(reports.finish_with(ERROR))
        }
        Some(Stop::Output(error)) => Err(Failure::standard_output(&error)),
        Some(other) => Err(Failure::Error(format!("the emulator stopped: {other:?}"))),
        None => {
            complain(format!(
                "out of fuel after {}, at {}\n",
                counted(machine.steps(), "step"),
                location(source, place.span)
            ));
            with_status(OUT_OF_FUEL)
        }
    }
}

/// Runs one instruction at a time, and prints each with what it changes.
fn trace(
    program: &Program,
    machine: &mut Machine,
    console: &mut dyn Console,
    fuel: u64,
) -> Outcome<Option<Stop>> {
    let registers = || (0..=Register::COUNT).map(Register::from_index);
    for _ in 0..fuel {
        let (place, step) = (machine.place(), machine.steps() + 1);
        let before: Vec<_> = registers().map(|register| machine.register(register)).collect();
        let stop = machine.run(console, 1);
        let changed =
            registers().zip(before).filter(|&(register, old)| !machine.register(register).is_same(old));
        let changes: Vec<String> = changed
            .map(|(register, _)| format!("{register} = {}", machine.show(machine.register(register))))
            .collect();
        let source = source_of(program, place);
        let at = format!("{}:{}", printable(source.name()), source.position(place.span.start).line);
        let line = format!("{step:>6}  {at}  {:<36}  {}", excerpt(source, place.span), changes.join(", "));
        io::stderr()
            .write_all(format!("{}\n", line.trim_end()).as_bytes())
            .map_err(|_| Failure::Status(ERROR))?;
        if stop.is_some() {
            return Ok(stop);
        }
    }
    Ok(None)
}
