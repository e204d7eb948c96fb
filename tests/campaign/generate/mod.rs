//! A seeded generator of well-typed programs.
//!
//! It writes code in the order that it runs, keeps its own model of the state, and takes random steps
//! that fit the model. Block types are made from the state, by widening it and by putting variables
//! for parts of it. Some programs call `read_char`, so give them a standard input that ends.

mod calls;
mod closures;
mod control;
mod generator;
mod numbers;
mod objects;
mod polymorphism;
mod rule;
mod slips;
mod stack;
mod text;
mod types;
mod values;

use generator::{Generator, emit};
pub use rule::Rule;
pub use slips::careless_program;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use types::{Register, Shape, State, Type};

const INSTRUCTIONS: RangeInclusive<usize> = 30..=150;

/// Gives `None` if it does not fit the state. Whatever it has written by then is well typed.
type Step = fn(&mut Generator) -> Option<()>;

const WEIGHTED_STEPS: &[(usize, Step)] = &[
    (14, Generator::use_any_register),
    (10, Generator::make_object),
    (2, Generator::malloc),
    (3, Generator::test_object),
    (3, Generator::make_closure),
    (4, Generator::copy),
    (7, Generator::arithmetic),
    (2, Generator::divide),
    (2, Generator::convert),
    (2, Generator::built_in),
    (4, Generator::compare),
    (1, Generator::jump_table),
    (8, Generator::grow_stack),
    (4, Generator::shrink_stack),
    (5, |generator| generator.access_slot(None)),
    (4, Generator::use_any_pointer),
    (2, Generator::save_and_restore),
    (1, Generator::jump_ahead),
    (2, Generator::repeat),
    (7, Generator::call),
    (1, Generator::handle),
];

/// The program for this seed. Adds the rules that it uses to the counts in `used`.
pub fn program(seed: u64, used: &mut BTreeMap<Rule, u64>) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let mut generator = Generator::starting(random.fork(), random.usize(30..125));
        while generator.instructions < generator.budget {
            generator.steps(1..2);
        }
        generator.finish();
        if INSTRUCTIONS.contains(&generator.instructions) {
            for rule in generator.used {
                *used.entry(rule).or_default() += 1;
            }
            return generator.declarations.join("\n");
        }
    }
}

impl Generator {
    fn starting(random: fastrand::Rng, budget: usize) -> Self {
        let declarations = vec![objects::CHAIN.to_string(), closures::routine_abbreviation()];
        let mut generator = Self { random, budget, declarations, ..Self::default() };
        generator.open_block("main", State::default());
        generator
    }

    fn weighted(&mut self, steps: &[(usize, Step)]) -> Step {
        let mut each = steps.iter().flat_map(|&(weight, step)| std::iter::repeat_n(step, weight));
        each.nth(self.random.usize(..each.clone().count())).expect("it is one of them")
    }

    fn steps(&mut self, count: Range<usize>) {
        for _ in 0..self.random.usize(count) {
            let before = self.instructions;
            while self.instructions == before && before < self.budget {
                self.weighted(WEIGHTED_STEPS)(self);
            }
        }
    }

    /// Uses up to `count` values that nothing has used yet.
    fn observe(&mut self, count: usize) {
        for _ in 0..count {
            if self.state.registers.keys().any(|register| self.unread.contains(register)) {
                self.use_any_register();
            }
        }
    }

    fn use_any_register(&mut self) -> Option<()> {
        let is_opaque =
            |ty: &Type| matches!(ty, Type::Ns | Type::Abstract(..) | Type::Code(_) | Type::Routine(_));
        let (register, _) = self.live_source(|ty| !is_opaque(ty))?;
        self.use_register(register)
    }

    fn valid_pointer(&mut self) -> Option<(Register, Type)> {
        let stack = self.state.stack.clone();
        self.source(|ty| matches!(ty, Type::Pointer(to) if stack.0.starts_with(&to.0)))
    }

    fn use_any_pointer(&mut self) -> Option<()> {
        let (register, _) = self.valid_pointer()?;
        self.use_register(register)
    }

    /// Does something that would get stuck if the register did not have its type.
    fn use_register(&mut self, register: Register) -> Option<()> {
        let ty = self.state.registers[&register].clone();
        (self.state.is_live(&ty) && self.instructions <= *INSTRUCTIONS.end()).then_some(())?;
        self.unread.remove(&register);
        match ty {
            Type::Int | Type::Float => self.print_number(register, &ty),
            Type::Package(body) => self.unpack(register, &body)?,
            Type::Pointer(stack) => self.use_pointer(register, &stack.0)?,
            Type::Object(Shape::Tuple(fields), lifetime) => {
                self.call_closure(register, &fields, &lifetime)
                    .or_else(|| self.use_tuple(register, fields, lifetime))?
            }
            Type::Object(Shape::Chain(element), lifetime) => self.switch(register, *element, lifetime)?,
            Type::Object(Shape::Array(element), _) => {
                self.note(Rule::ArrayAccess);
                self.use_array(register, *element)?;
            }
            Type::Object(Shape::Bytes, _) => match self.random.u32(..8) {
                0 => emit!(self, Rule::EprintBytes, "ccall eprint_bytes({register})"),
                1..4 => emit!(self, Rule::PrintBytes, "ccall print_bytes({register})"),
                _ => {
                    self.note(Rule::BytesAccess);
                    self.use_array(register, Type::Int)?;
                }
            },
            _ => return None,
        }
        Some(())
    }

    fn finish(&mut self) {
        self.observe(5);
        match self.random.u32(..20) {
            0 => return emit!(self, Rule::Trap, "trap \"the end\""),
            1 => emit!(self, Rule::Exit, "ccall exit({})", self.random.u32(..2) * 9),
            2 => {
                let register = self.destination(Type::on_heap(Shape::Bytes));
                let length = self.pick(&[-1, 0]);
                emit!(self, Rule::ImplicitTrap, "new {register}, bytes [{length}, 0]");
                emit!(self, Rule::Ast, "ast {register}, 0, 1");
            }
            3 => {
                let register = self.number_register(&Type::Int);
                emit!(self, Rule::ImplicitTrap, "div {register}, {register}, 0");
            }
            _ => {}
        }
        let (value, ty) =
            if self.one_in(4) { self.any_value() } else { (self.number_value(&Type::Int), Type::Int) };
        emit!(self, Rule::Mov, "mov r1, {value}");
        emit!(self, if ty == Type::Int { Rule::HaltInt } else { Rule::HaltOther }, "halt [{ty}]");
    }
}
