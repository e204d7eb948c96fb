//! The program so far, the state at its end, and the choice of registers.

use super::Rule;
use super::text::code_type;
use super::types::{Register, State, Type, Variable};
use std::collections::BTreeSet;

const MACHINE: &[&str] = &["r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "ra", "re", "fp"];
const SPILLED: &[&str] = &["r0", "r9", "r10", "r11", "r16", "r40", "r255", "ra'", "re'"];
const FLOAT: &[&str] = &["f0", "f1", "f7", "f8", "f14"];

/// Leaves registers for the counters and frame pointers of the deepest nest, and some to work with.
pub const MOST_PINNED: usize = 10;
const DEEPEST_NEST: usize = 3;

/// Counts the rule, and adds one instruction.
macro_rules! emit {
    ($generator:ident, $rule:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $generator.instruction($rule, &line);
    }};
}
pub(super) use emit;

/// What the enclosing loops, forks and functions need random code to leave alone.
#[derive(Clone, Default)]
pub struct Duties {
    /// Registers that must keep their values.
    pub pinned: BTreeSet<Register>,
    /// How many items at the bottom of the stack must keep their types.
    pub floor: usize,
    /// Set when the way back to the floor is `sfree`, which cannot pass an object.
    pub slots_only: bool,
    pub depth: usize,
}

#[derive(Default)]
pub struct Generator {
    pub random: fastrand::Rng,
    pub state: State,
    pub duties: Duties,
    pub declarations: Vec<String>,
    /// The index of the declaration that instructions are added to.
    pub block: usize,
    pub statics: Vec<(String, Type)>,
    /// Registers that nothing has read since they got their present types.
    pub unread: BTreeSet<Register>,
    pub instructions: usize,
    pub budget: usize,
    pub used: Vec<Rule>,
    pub names: u32,
    /// The text of a second module, if there is one.
    pub other_file: String,
}

impl Generator {
    pub fn note(&mut self, rule: Rule) {
        self.used.push(rule);
    }

    pub fn instruction(&mut self, rule: Rule, line: &str) {
        self.note(rule);
        self.instructions += 1;
        self.declarations[self.block] += &format!("    {line}\n");
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    pub fn number(&mut self) -> u32 {
        self.names += 1;
        self.names
    }

    pub fn label(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.number())
    }

    pub fn open_block(&mut self, label: &str, state: State) {
        self.open_block_binding(label, &Vec::from_iter(state.free_variables()), state);
    }

    pub fn open_block_binding(&mut self, label: &str, binders: &[Variable], state: State) {
        self.block = self.declarations.len();
        self.declarations.push(format!("{label}: {}\n", code_type(binders, &state)));
        self.assume(state);
    }

    pub fn assume(&mut self, state: State) {
        self.unread = state.registers.keys().copied().collect();
        self.state = state;
    }

    pub fn can_nest(&self) -> Option<()> {
        (self.duties.depth < DEEPEST_NEST).then_some(())
    }

    /// Goes one level deeper, and gives the duties to go back to.
    pub fn nest(&mut self) -> Duties {
        let outer = self.duties.clone();
        self.duties.depth += 1;
        outer
    }

    pub fn height(&self) -> usize {
        self.state.stack.0.len()
    }

    /// A register that may be overwritten, preferably one whose value has been used.
    pub fn spare_register(&mut self, may_be_float: bool) -> Register {
        loop {
            let (rule, names) = match self.random.u32(..6) {
                0..3 if may_be_float => (Rule::FloatRegister, FLOAT),
                0 | 5 => (Rule::SpilledRegister, SPILLED),
                _ => (Rule::MachineRegister, MACHINE),
            };
            let register = Register(self.pick(names));
            if !self.duties.pinned.contains(&register)
                && (!self.unread.contains(&register) || self.one_in(20))
            {
                self.note(rule);
                return register;
            }
        }
    }

    pub fn set(&mut self, register: Register, ty: Type) {
        self.state.registers.insert(register, ty);
        self.unread.insert(register);
    }

    pub fn destination(&mut self, ty: Type) -> Register {
        let register = self.spare_register(ty == Type::Float);
        self.set(register, ty);
        register
    }

    /// A register whose type is wanted, preferably one whose value has not been used.
    pub fn source(&mut self, wanted: impl Fn(&Type) -> bool) -> Option<(Register, Type)> {
        // A copy of a return address could make its own abbreviation recursive.
        let fitting =
            self.state.registers.iter().filter(|(_, ty)| !matches!(ty, Type::Return(..)) && wanted(ty));
        let all: Vec<_> = fitting.map(|(register, _)| *register).collect();
        let unread: Vec<_> = all.iter().copied().filter(|register| self.unread.contains(register)).collect();
        let options = if unread.is_empty() || self.one_in(5) { all } else { unread };
        let register = self.random.choice(options)?;
        self.unread.remove(&register);
        Some((register, self.state.registers[&register].clone()))
    }

    pub fn live_source(&mut self, wanted: impl Fn(&Type) -> bool) -> Option<(Register, Type)> {
        let on_stack = self.state.stack.stretches();
        self.source(|ty| ty.lifetime().is_subset(&on_stack) && wanted(ty))
    }

    pub fn unpinned_registers(&mut self) -> Vec<Register> {
        let mut registers: Vec<_> = self.state.registers.keys().copied().collect();
        registers.retain(|register| !self.duties.pinned.contains(register));
        self.random.shuffle(&mut registers);
        registers
    }
}
