//! A small compiler that verifies and assembles its own output, in process.
//!
//! ```sh
//! cargo run --example calculator -- '2 * (3 + 4)' answer     # writes the executable `answer`
//! cargo run --example calculator -- '2 * (3 + 4)' answer bug # leaves a slot on the stack, and is caught
//! ```

use std::error::Error;
use std::iter::Peekable;
use std::process::{Command, ExitCode};

/// Sums and products of digits, with brackets. Each operand ends up in `r1`.
struct Compiler<'a> {
    rest: Peekable<std::iter::Zip<std::ops::RangeFrom<u32>, std::str::Chars<'a>>>,
    code: String,
    forgets_to_pop: bool,
}

impl Compiler<'_> {
    /// Takes the next character, with its column, if it is wanted.
    fn take(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<(u32, char)> {
        while self.rest.next_if(|&(_, character)| character == ' ').is_some() {}
        self.rest.next_if(|&(_, character)| is_wanted(character))
    }

    fn emit(&mut self, column: u32, instructions: &str) {
        self.code += &format!("    #loc \"<expression>\" 1 {column}\n    {instructions}\n");
    }

    /// `levels` has the operators, loosest first, each with its mnemonic.
    fn expression(&mut self, levels: &[(char, &str)]) -> Option<()> {
        let Some((&(operator, mnemonic), tighter)) = levels.split_first() else { return self.operand() };
        self.expression(tighter)?;
        while let Some((column, _)) = self.take(|character| character == operator) {
            self.emit(column, "push r1");
            self.expression(tighter)?;
            let fetch = if self.forgets_to_pop { "sld r2, sp(0)" } else { "pop r2" };
            self.emit(column, &format!("{fetch}\n    {mnemonic} r1, r2, r1"));
        }
        Some(())
    }

    fn operand(&mut self) -> Option<()> {
        match self.take(|character| character == '(' || character.is_ascii_digit())? {
            (_, '(') => {
                self.expression(OPERATORS).and_then(|()| self.take(|character| character == ')').map(drop))
            }
            (column, digit) => {
                self.emit(column, &format!("mov r1, {digit}"));
                Some(())
            }
        }
    }
}

const OPERATORS: &[(char, &str)] = &[('+', "add"), ('*', "mul")];

fn compile(expression: &str, forgets_to_pop: bool) -> Option<String> {
    let mut compiler =
        Compiler { rest: (1..).zip(expression.chars()).peekable(), code: String::new(), forgets_to_pop };
    compiler.expression(OPERATORS)?;
    let code = compiler.take(|_| true).is_none().then_some(compiler.code)?;
    Some(format!(
        "main: code{{sp: nil}}\n{code}    jmp show\n\nshow: code{{r1: int, sp: nil}}\n    halt [int]\n"
    ))
}

/// All that a compiler needs of `stal`.
fn object(text: String) -> Result<Vec<u8>, Box<dyn Error>> {
    let module = stal::parse(stal::Source::new("calculator.stal", text));
    match stal::check(&module) {
        Ok(verified) => Ok(stal::assemble(&verified, &stal::Options::default())?.object()),
        Err(faults) => {
            Err(faults.iter().map(|fault| stal::render(module.source(), fault)).collect::<String>().into())
        }
    }
}

fn build(expression: &str, output: &str, forgets_to_pop: bool) -> Result<(), Box<dyn Error>> {
    let object = object(compile(expression, forgets_to_pop).ok_or("this is not an expression")?)?;
    let parts = [format!("{output}.o"), format!("{output}-runtime.a")];
    std::fs::write(&parts[0], object)?;
    std::fs::write(&parts[1], stal::RUNTIME)?;
    let linked = Command::new("cc").args(&parts).args(["-o", output]).status();
    parts.iter().try_for_each(std::fs::remove_file)?;
    if linked?.success() { Ok(()) } else { Err("cc could not link it".into()) }
}

fn main() -> ExitCode {
    let outcome = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [expression, output, bug @ ..] => build(expression, output, !bug.is_empty()),
        _ => Err("usage: calculator EXPRESSION OUTPUT [bug]".into()),
    };
    outcome.map_err(|why| eprintln!("{why}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn it_builds_a_program_and_its_bug_is_caught() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("answer").display().to_string();
    build("2 * (3 + 4) + 1", &output, false).unwrap();
    assert_eq!(Command::new(&output).output().unwrap().stdout, b"15\n");
    let fault = build("1 + 2", &output, true).unwrap_err().to_string();
    assert!(fault.contains("1 slot too many") && fault.contains("<expression>:1:3"), "{fault}");
}
