//! Gives registers to variables as the code is written, and moves values between them.
//!
//! STAL keeps `r9` and up in memory, and any instruction can name them. So a value that finds no machine register
//! needs no code to spill it. Values go to the frame only to outlast a call.

use std::fmt;

use super::frames::Slot;
use super::function::Writer;
use super::paths::Hint;
use crate::Compiled;
use crate::ir::types::FLOAT;
use crate::ir::{Atom, Callee, Kind, Program, Var};
use crate::limits::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Register {
    /// `ra`, which also passes a closure's environment.
    Environment,
    Word(u8),
    Float(u8),
}

const FAST_WORDS: u8 = 8;
const FLOATS: u8 = 15;

impl Register {
    pub const RESULT: Self = Self::Word(1);
    /// No variable is ever in it.
    pub const SCRATCH: Self = Self::Word(0);

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float(_))
    }

    /// The machine registers for floats, or for other words.
    pub fn fast(for_floats: bool) -> impl Iterator<Item = Self> + Clone {
        let words = (1..=FAST_WORDS).map(Self::Word).chain([Self::Environment]);
        (0..FLOATS).map(Self::Float).chain(words).filter(move |register| register.is_float() == for_floats)
    }

    pub fn slow() -> impl Iterator<Item = Self> {
        (FAST_WORDS + 1..=u8::MAX).map(Self::Word)
    }

    pub fn is_fast(self, for_floats: bool) -> bool {
        self.is_float() == for_floats && !matches!(self, Self::Word(number) if number > FAST_WORDS)
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(number) => write!(f, "r{number}"),
            Self::Environment => f.write_str("ra"),
            Self::Float(number) => write!(f, "f{number}"),
        }
    }
}

/// Where a call passes each of its operands. Only a known function takes floats in registers of their own.
pub fn argument_registers(program: &Program, callee: &Callee, count: usize) -> Vec<Register> {
    let (mut words, mut floats) = ((1..=u8::MAX).map(Register::Word), Register::fast(true));
    let Callee::Known(callee, _) = callee else {
        return [Register::Environment].into_iter().chain(words).take(count).collect();
    };
    let callee = &program.functions[*callee];
    let is_float =
        |var: Var| callee.variables[var].ty == FLOAT && !matches!(callee.kind, Kind::Closure { .. });
    let parameters = callee.body.parameters[callee.captures()..].iter();
    parameters
        .filter_map(|&var| is_float(var).then(|| floats.next()).flatten().or_else(|| words.next()))
        .collect()
}

/// Where a move gets its value.
enum Source {
    Register(Register),
    Slot(Slot),
    Constant(String),
}

impl Writer<'_, '_> {
    pub fn is_float(&self, atom: Atom) -> bool {
        self.type_of(atom) == FLOAT
    }

    pub fn is_free(&self, register: Register) -> bool {
        !self.busy.contains(&register)
            && self.state.registers.iter().all(|&(_, taken)| taken != register)
            && self.state.unframed.as_ref().is_none_or(|&(taken, _)| taken != register)
    }

    /// A register that holds nothing needed, and that the current instruction does not use. It stays busy until
    /// that instruction is written.
    pub fn free_register(&mut self, for_floats: bool) -> Compiled<Register> {
        let may_take = |register: Register| register.is_fast(for_floats) && !self.busy.contains(&register);
        let is_saved =
            |&(var, register): &(Var, Register)| may_take(register) && self.state.slot_of(var).is_some();
        let register = if let Some(free) = Register::fast(for_floats).find(|&register| self.is_free(register))
        {
            free
        } else if let Some(index) = self.state.registers.iter().position(is_saved) {
            self.state.registers.remove(index).1
        } else if let Some(free) = Register::slow().find(|&register| self.is_free(register)) {
            free
        } else {
            let oldest =
                self.state.registers.iter().position(|(_, it)| !it.is_float() && !self.busy.contains(it));
            let oldest = oldest.ok_or_else(|| Limit::Operands.at(stal_syntax::Span::default()))?;
            self.save(self.state.registers[oldest].0);
            self.state.registers.remove(oldest).1
        };
        self.busy.push(register);
        Ok(register)
    }

    pub fn hinted(&self, var: Var) -> Option<Register> {
        match self.paths.hints[var.index()]? {
            Hint::Register(register) => Some(register),
            Hint::Parameter(label, index) => {
                self.targets[label.0].as_ref()?.parameters.get(index).copied().flatten()
            }
        }
    }

    /// A register for the result of an instruction whose operands have been named. `dying` are not needed after it.
    pub fn define(&mut self, var: Var, dying: &[Var]) -> Compiled<Register> {
        let for_floats = self.is_float(Atom::Var(var));
        let operands = std::mem::take(&mut self.busy);
        self.state.forget(|var| dying.contains(&var));
        let fits = |&register: &Register| register.is_fast(for_floats) && self.is_free(register);
        let register = match self.hinted(var).into_iter().chain(operands).find(fits) {
            Some(register) => register,
            None => self.free_register(for_floats)?,
        };
        self.busy.clear();
        self.state.registers.extend((!dying.contains(&var)).then_some((var, register)));
        Ok(register)
    }

    /// The text of an operand. A variable is brought to a register.
    pub fn operand(&mut self, atom: Atom) -> Compiled<String> {
        if atom.var().is_some() {
            self.in_register(atom).map(|register| register.to_string())
        } else {
            Ok(self.module.constant(atom))
        }
    }

    pub fn operands(&mut self, atoms: &[Atom]) -> Compiled<Vec<String>> {
        // Loading one must not push another out.
        self.busy.extend(crate::ir::vars(atoms).filter_map(|var| self.state.register_of(var)));
        atoms.iter().map(|&atom| self.operand(atom)).collect()
    }

    pub fn in_register(&mut self, atom: Atom) -> Compiled<Register> {
        let source = self.source(atom);
        if let Source::Register(register) = source {
            self.busy.push(register);
            return Ok(register);
        }
        let for_floats = self.is_float(atom);
        let hinted = atom
            .var()
            .and_then(|var| self.hinted(var))
            .filter(|&it| it.is_fast(for_floats) && self.is_free(it));
        let register = hinted.map_or_else(|| self.free_register(for_floats), Ok)?;
        self.busy.push(register);
        self.copy(register, source, atom);
        self.state.registers.extend(atom.var().map(|var| (var, register)));
        Ok(register)
    }

    fn source(&mut self, atom: Atom) -> Source {
        let Atom::Var(var) = atom else { return Source::Constant(self.module.constant(atom)) };
        let saved = || self.state.slot_of(var).map(Source::Slot);
        self.state
            .register_of(var)
            .map(Source::Register)
            .or_else(saved)
            .expect("a live variable is somewhere")
    }

    fn copy(&mut self, to: Register, from: Source, atom: Atom) {
        match from {
            Source::Register(from) => self.line(format_args!("mov {to}, {from}")),
            Source::Constant(text) => self.line(format_args!("mov {to}, {text}")),
            Source::Slot(slot) => {
                let address = self.address(slot, if to.is_float() { Register::SCRATCH } else { to });
                self.line_for(atom.var(), format_args!("sld {to}, {address}"));
            }
        }
    }

    /// Puts each value in its register, as if all at once. What `state` says of registers is then out of date.
    pub fn move_all(&mut self, moves: &[(Register, Atom)]) {
        let (mut between, mut loads) = (Vec::new(), Vec::new());
        for &(to, atom) in moves {
            match self.source(atom) {
                Source::Register(from) if from == to => {}
                Source::Register(from) => between.push((to, from)),
                source => loads.push((to, source, atom)),
            }
        }
        while let Some(&(first, _)) = between.first() {
            let is_read = |register: Register| between.iter().any(|&(_, from)| from == register);
            if let Some(ready) = between.iter().position(|&(to, _)| !is_read(to)) {
                let (to, from) = between.remove(ready);
                self.line(format_args!("mov {to}, {from}"));
                continue;
            }
            // All that are left are in cycles. A spare register breaks one.
            let spare = spare_register(moves, first.is_float(), is_read);
            self.line(format_args!("mov {spare}, {first}"));
            between.iter_mut().filter(|(_, from)| *from == first).for_each(|(_, from)| *from = spare);
        }
        loads.into_iter().for_each(|(to, source, atom)| self.copy(to, source, atom));
    }
}

/// A register that none of the moves sets, and that is not in use.
pub fn spare_register(
    moves: &[(Register, Atom)],
    for_floats: bool,
    is_in_use: impl Fn(Register) -> bool,
) -> Register {
    let is_spare = |&register: &Register| !is_in_use(register) && moves.iter().all(|&(to, _)| to != register);
    Register::fast(for_floats).find(is_spare).unwrap_or(Register::SCRATCH)
}
