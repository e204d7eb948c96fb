//! Code as a value: routines with one calling convention, and closures over them.

use super::Rule;
use super::generator::{Duties, Generator, emit};
use super::text::{bracketed, commas};
use super::types::{Access, Field, Item, Register, Shape, Stack, State, Type, Variable, Variables};

const ARGUMENT: Register = Register("r16");
const RESULT: Register = Register("r1");
const PRESERVED: [Register; 4] = [Register("r5"), Register("r9"), Register("fp"), Register("re'")];

pub fn routine_abbreviation() -> String {
    let binders = commas((0..PRESERVED.len()).map(|index| format!("k{index}")));
    let kept = commas(PRESERVED.iter().enumerate().map(|(index, register)| format!("{register}: k{index}")));
    let back = format!("code{{{RESULT}: int, {kept}, sp: s}}");
    format!("type routine(a) = code[{binders}, s: stack]{{{ARGUMENT}: a@s, {kept}, sp: {back} :: s}}\n")
}

impl Generator {
    /// Writes a routine, and gives a value of the type `routine(argument)`.
    fn routine(&mut self, argument: &Type) -> String {
        let accepted = if self.one_in(2) { self.supertype(argument) } else { argument.clone() };
        let duties =
            Duties { pinned: PRESERVED.into(), floor: 2, slots_only: true, depth: self.duties.depth + 1 };
        let outer = (self.state.clone(), self.unread.clone(), self.block, self.duties.clone());
        self.duties = duties;

        let (label, rest) = (self.label("routine"), Variable::Stack(self.number()));
        let kept = PRESERVED.map(|_| Variable::Word(self.number()));
        let registers = PRESERVED.into_iter().zip(kept.map(Type::variable)).collect();
        let mut entry = State { registers, stack: Stack(vec![Item::Stretch(rest)]) };
        let mut exit = entry.clone();
        exit.registers.insert(RESULT, Type::Int);
        entry.registers.insert(ARGUMENT, accepted.at(&[rest].into()));
        entry.stack.0.push(Item::Slot(Type::Code(exit)));
        let captured = accepted.free_variables();
        self.open_block_binding(
            &label,
            &Vec::from_iter(captured.iter().copied().chain(kept).chain([rest])),
            entry,
        );
        self.use_register(ARGUMENT);
        self.steps(0..2);
        self.free_down_to(self.duties.floor);
        emit!(self, Rule::Mov, "mov {RESULT}, {}", self.number_value(&Type::Int));
        emit!(self, Rule::Ret, "ret");

        (self.state, self.unread, self.block, self.duties) = outer;
        self.note(if captured.is_empty() { Rule::ValueLabel } else { Rule::ValueInstantiated });
        self.used.extend((accepted != *argument).then_some(Rule::SubtypeCode));
        format!("{label}{}", bracketed(captured))
    }

    pub fn make_closure(&mut self) -> Option<()> {
        self.can_nest()?;
        let (value, ty) = self.any_value();
        let place = self.choose_place();
        let environment = self.deep_type(place, ty);
        environment.lifetime().is_empty().then_some(())?;
        let code = self.routine(&environment);
        let code_field = Field(Access::Plain, Type::Routine(environment.clone().into()));
        let shape = Shape::Tuple(vec![code_field, Field(Access::Deep, environment.clone())]);
        let closure = self.allocate(place, &format!("{shape} {{{code}, {value}}}"), shape);
        let (packed, package) = self.pack(closure.0, &self.state.registers[&closure].clone(), &environment);
        self.set(closure, package);
        emit!(self, Rule::Closure, "mov {closure}, {packed}");
        if self.one_in(2) { self.use_register(closure) } else { Some(()) }
    }

    pub fn unpack(&mut self, package: Register, body: &Type) -> Option<()> {
        let name = Variable::Word(self.number());
        let result = self.destination(body.opened(name));
        emit!(self, Rule::Unpack, "unpack [{name}, {result}], {package}");
        self.use_register(result)
    }

    /// Calls the code in field 0 of an opened closure on its field 1.
    pub fn call_closure(&mut self, closure: Register, fields: &[Field], lifetime: &Variables) -> Option<()> {
        let [code @ Field(Access::Plain, Type::Routine(argument)), Field(Access::Deep, environment)] = fields
        else {
            return None;
        };
        (environment.without_lifetime() == **argument && self.state.is_live(environment)).then_some(())?;
        let mut saved = Vec::from_iter(self.duties.pinned.iter().copied());
        saved.extend(self.unpinned_registers().into_iter().take(2));
        saved.retain(|register| !PRESERVED.contains(register));
        (saved.len() <= 6).then_some(())?;
        saved.iter().for_each(|register| self.push_register(*register));

        let outer = self.duties.clone();
        self.duties.pinned = PRESERVED.into_iter().chain([ARGUMENT, closure]).collect();
        let routine = self.load_field(closure, 0, code, lifetime);
        self.duties = outer;
        emit!(self, Rule::LdDeep, "ld {ARGUMENT}, {closure}(1)");
        emit!(self, Rule::CallRegister, "call {routine}");
        self.state.registers.retain(|register, _| PRESERVED.contains(register));
        self.used.extend((self.state.registers.len() < PRESERVED.len()).then_some(Rule::InferAbsentRegister));
        self.state.registers.insert(RESULT, Type::Int);
        self.print_number(RESULT, &Type::Int);
        saved.iter().rev().for_each(|register| self.pop_into(*register));
        Some(())
    }
}
