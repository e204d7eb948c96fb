//! Writes the tails of blocks.

use stal_syntax::Position;

use super::frames::State;
use super::function::Writer;
use super::liveness::Live;
use super::names::plain;
use super::registers::Register;
use crate::Compiled;
use crate::ir::{Atom, TailKind, Test};
use crate::modes::Region;
use crate::primitives::Relation;

/// How to get to an arm.
struct Way<'l, 'f> {
    target: String,
    /// The arm, and the state and the place at its start, unless the target does all that it would.
    rest: Option<(&'l Live<'f>, State, Option<Position>)>,
}

fn mnemonic(test: Test) -> String {
    let (Test::Int(relation) | Test::Float(relation)) = test else { return "bsame".into() };
    let name = match relation {
        Relation::Equal => "beq",
        Relation::NotEqual => "bneq",
        Relation::Less => "blt",
        Relation::LessOrEqual => "blte",
        Relation::Greater => "bgt",
        Relation::GreaterOrEqual => "bgte",
    };
    if matches!(test, Test::Float(_)) { format!("f{name}") } else { name.into() }
}

impl Writer<'_, '_> {
    pub fn tail(&mut self, live: &Live) -> Compiled<()> {
        let (tail, arms) = (&live.block.tail, &live.arms[..]);
        self.move_to(tail.span);
        match (&tail.kind, &tail.operands[..]) {
            (TailKind::Return, _) => self.return_value(tail),
            (TailKind::Call(callee), _) => self.tail_call(callee, tail),
            (TailKind::Jump(label), operands) => return self.jump(*label, operands),
            (TailKind::Loop(label), operands) => return self.repeat(*label, operands, &arms[0]),
            (TailKind::Try(callee), operands) => {
                return self.try_call(callee, operands, [&arms[0], &arms[1]]);
            }
            (TailKind::If(test), operands) => return self.branch(*test, [operands[0], operands[1]], arms),
            (TailKind::Switch(cases), operands) => return self.switch(cases, operands[0], arms),
            (TailKind::Table(entries), operands) => return self.table(entries, operands[0], arms),
            (TailKind::Raise, &[exception @ Atom::Var(_)]) => {
                self.move_all(&[(Register::RESULT, exception)]);
                self.line(format_args!("mov sp, re"));
                self.line(format_args!("ret"));
            }
            (TailKind::Raise, operands) => {
                let raiser = self.module.raiser(operands[0]);
                self.line(format_args!("jmp {raiser}"));
            }
            (TailKind::Exclave, _) => {
                if !std::mem::replace(&mut self.state.is_in_exclave, true) {
                    self.pop_objects();
                    self.state.region = Region::CALLER;
                }
                return self.block(&arms[0]);
            }
        }
        Ok(())
    }

    /// An arm that only jumps needs no code of its own.
    fn way_to<'l, 'f>(&mut self, arm: &'l Live<'f>, state: State, name: &str) -> Compiled<Way<'l, 'f>> {
        if arm.steps.is_empty() && matches!(arm.block.tail.kind, TailKind::Jump(_) | TailKind::Raise) {
            let (outer, start) =
                (std::mem::replace(&mut self.state, state.clone()), self.blocks[self.current].len());
            let (place, located) = (self.place, self.located[self.current]);
            self.block(arm)?;
            let code = self.blocks[self.current].split_off(start);
            (self.state, self.place, self.located[self.current]) = (outer, place, located);
            let first = code.lines().find(|line| !line.starts_with("    #loc"));
            if let Some(target) = first.and_then(|line| line.strip_prefix("    jmp ")) {
                return Ok(Way { target: target.trim_end().into(), rest: None });
            }
        }
        Ok(Way { target: self.local_labels.local(name, "case"), rest: Some((arm, state, self.place)) })
    }

    /// Writes the arms that need code, into the typed block `within`.
    fn follow<'l, 'f: 'l>(
        &mut self,
        within: usize,
        ways: impl IntoIterator<Item = Way<'l, 'f>>,
    ) -> Compiled<()> {
        for Way { target, rest } in ways {
            if let Some((arm, state, place)) = rest {
                (self.current, self.state, self.place) = (within, state, place);
                self.place_label(&target);
                self.block(arm)?;
            }
        }
        Ok(())
    }

    fn branch(&mut self, mut test: Test, mut operands: [Atom; 2], arms: &[Live]) -> Compiled<()> {
        if operands[0].var().is_none() {
            operands.reverse();
            if let Test::Int(relation) | Test::Float(relation) = &mut test {
                *relation = relation.mirrored();
            }
        }
        let is_against_zero = matches!(test, Test::Int(_)) && operands[1] == Atom::Int(0);
        let text = self.register_and_values(&operands[..if is_against_zero { 1 } else { 2 }], false)?;
        self.busy.clear();
        let (mut taken, mut other) = (self.way_to(&arms[0], self.state.clone(), "then")?, &arms[1]);
        // The arms keep the order of the source, where the test has an opposite.
        let opposite = match test {
            Test::Int(relation) => Some(Test::Int(relation.negated())),
            Test::Float(relation @ (Relation::Equal | Relation::NotEqual)) => {
                Some(Test::Float(relation.negated()))
            }
            Test::Float(_) | Test::Same => None,
        };
        if let Some(opposite) =
            opposite.filter(|_| taken.rest.is_some() && arms[0].block.tail.kind != TailKind::Raise)
        {
            (test, taken, other) = (opposite, self.way_to(&arms[1], self.state.clone(), "else")?, &arms[0]);
        }
        self.line(format_args!("{} {text}, {}", mnemonic(test), taken.target));
        let within = self.current;
        self.block(other)?;
        self.follow(within, [taken])
    }

    fn switch(&mut self, cases: &[usize], value: Atom, arms: &[Live]) -> Compiled<()> {
        let (variant, register) = (self.type_of(value), self.in_register(value)?);
        let still_needs = |arm: &Live| value.var().is_some_and(|var| arm.entry.binary_search(&var).is_ok());
        let is_shared = arms.iter().any(|arm| !arm.block.parameters.is_empty() && still_needs(arm));
        let fields = if is_shared { self.free_register(false)? } else { register };
        self.busy.clear();
        let (mut ways, mut texts) = (Vec::new(), Vec::new());
        for (index, arm) in arms.iter().enumerate() {
            let case = cases
                .get(index)
                .and_then(|&case| self.module.types.case(variant, case))
                .unwrap_or("_".into());
            let mut state = self.state.clone();
            state.keep_only(&arm.entry);
            state.registers.extend(arm.block.parameters.iter().map(|&var| (var, fields)));
            let way = self.way_to(arm, state, if case == "_" { "other" } else { plain(&case) })?;
            texts.push(format!("{case}: {}", way.target));
            ways.push(way);
        }
        self.line(format_args!("switch {fields}, {register} {{{}}}", texts.join(", ")));
        self.follow(self.current, ways)
    }

    fn table(&mut self, entries: &[usize], index: Atom, arms: &[Live]) -> Compiled<()> {
        let register = self.in_register(index)?;
        self.busy.clear();
        let ways = arms
            .iter()
            .map(|arm| self.way_to(arm, self.state.clone(), "case"))
            .collect::<Compiled<Vec<_>>>()?;
        let targets: Vec<&str> = entries.iter().map(|&arm| ways[arm].target.as_str()).collect();
        self.line(format_args!(
            "jtable {register}, [{}], {}",
            targets.join(", "),
            ways[ways.len() - 1].target
        ));
        self.follow(self.current, ways)
    }
}
