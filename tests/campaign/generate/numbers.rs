//! Arithmetic, comparisons and the built-ins on numbers.

use super::Rule::{self, *};
use super::control::Arm;
use super::generator::{Generator, emit};
use super::text::commas;
use super::types::{Register, Type};

const UNARY: &str = "sin cos tan asin acos atan sinh cosh tanh exp expm1 log log10 log1p floor";
const BINARY: &str = "atan2 pow hypot fmod";

impl Generator {
    pub fn arithmetic(&mut self) -> Option<()> {
        let (rules, ty): (&[Rule], _) = match self.one_in(3) {
            true => (&[Fadd, Fsub, Fmul, Fdiv], Type::Float),
            false => (&[Add, Sub, Mul, And, Or, Xor, Shl, Shr, Sar], Type::Int),
        };
        let left = self.number_register(&ty);
        let (rule, right, result) = (self.pick(rules), self.number_value(&ty), self.destination(ty));
        emit!(self, rule, "{} {result}, {left}, {right}", rule.mnemonic());
        Some(())
    }

    pub fn divide(&mut self) -> Option<()> {
        let (rule, branching) = self.pick(&[(Div, DivOrBranch), (Rem, RemOrBranch)]);
        if self.one_in(2) {
            let divisor = self.pick(&[-1, 1, 2, 7, -8, 1000, i64::MIN]);
            let (left, result) = (self.number_register(&Type::Int), self.destination(Type::Int));
            emit!(self, rule, "{} {result}, {left}, {divisor}", rule.mnemonic());
            return Some(());
        }
        let (left, right) = (self.number_register(&Type::Int), self.number_value(&Type::Int));
        self.fork(branching, &[Arm::Next(Some(Type::Int)), Arm::Target(None)], |result, targets| {
            format!("{} {result}, {left}, {right}, {}", rule.mnemonic(), targets[0])
        })
    }

    pub fn convert(&mut self) -> Option<()> {
        use Type::{Float, Int};
        let (rule, from, to) = self.pick(&[(Itof, Int, Float), (Ftoi, Float, Int), (Fsqrt, Float, Float)]);
        let (source, result) = (self.number_register(&from), self.destination(to));
        emit!(self, rule, "{} {result}, {source}", rule.mnemonic());
        Some(())
    }

    pub fn built_in(&mut self) -> Option<()> {
        let (rule, names, arity, ty) = match self.random.u32(..6) {
            0 => (ReadChar, "read_char", 0, Type::Int),
            1..3 => (BinaryMath, BINARY, 2, Type::Float),
            _ => (UnaryMath, UNARY, 1, Type::Float),
        };
        let name = self.pick(&Vec::from_iter(names.split(' ')));
        let arguments = commas((0..arity).map(|_| self.number_value(&Type::Float)));
        let result = self.destination(ty);
        emit!(self, rule, "ccall {result}, {name}({arguments})");
        Some(())
    }

    pub fn print_number(&mut self, register: Register, ty: &Type) {
        if *ty == Type::Float {
            emit!(self, PrintFloat, "ccall print_float({register}, {})", self.random.i32(-1..19));
        } else {
            emit!(self, PrintInt, "ccall print_int({register})");
        }
        if self.one_in(6) {
            emit!(self, PrintChar, "ccall print_char(10)");
        }
    }

    pub fn compare(&mut self) -> Option<()> {
        let (rules, ty): (&[Rule], _) = match self.random.u32(..5) {
            0..2 => (&[Fbeq, Fbneq, Fblt, Fblte, Fbgt, Fbgte], Type::Float),
            _ => (&[Beq, Bneq, Blt, Blte, Bgt, Bgte, Bltu, Bgteu], Type::Int),
        };
        self.can_nest()?;
        let (rule, left) = (self.pick(rules), self.number_register(&ty));
        let mut operands = vec![left.to_string()];
        if (Beq..=Bgte).contains(&rule) && self.one_in(3) {
            self.note(BranchOnZero);
        } else {
            operands.push(self.number_value(&ty));
        }
        self.fork(rule, &[Arm::Next(None), Arm::Target(None)], |_, targets| {
            format!("{} {}, {}", rule.mnemonic(), commas(operands), targets[0])
        })
    }

    /// A register that holds some of the low bits of an `int`.
    pub fn masked(&mut self, mask: u32) -> Register {
        let (source, result) = (self.number_register(&Type::Int), self.destination(Type::Int));
        emit!(self, And, "and {result}, {source}, {mask}");
        result
    }

    pub fn jump_table(&mut self) -> Option<()> {
        self.can_nest()?;
        let index = if self.one_in(3) { self.number_register(&Type::Int) } else { self.masked(3) };
        let entries: Vec<_> = (0..self.random.usize(..5)).map(|_| self.random.usize(..2)).collect();
        let arms = vec![Arm::Target(None); if entries.contains(&1) { 2 } else { 1 }];
        self.fork(Jtable, &arms, |_, targets| {
            format!("jtable {index}, [{}], {}", commas(entries.iter().map(|&arm| &targets[arm])), targets[0])
        })
    }
}
