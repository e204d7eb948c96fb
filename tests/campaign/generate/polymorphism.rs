//! Putting variables for parts of a state, putting the parts back, and writing type arguments.

use super::Rule;
use super::generator::Generator;
use super::text::bracketed;
use super::types::{Item, Stack, State, Type, Variable, Variables};
use std::collections::BTreeMap;
use std::ops::Range;

/// What each new variable stands for. Any other variable stands for itself.
#[derive(Default)]
pub struct Bindings {
    pub words: BTreeMap<Variable, Type>,
    pub stacks: BTreeMap<Variable, Stack>,
    /// They come from a widened state, so inference would find narrower types.
    pub are_supertypes: bool,
}

impl Bindings {
    fn items(&self, variable: Variable) -> Stack {
        self.stacks.get(&variable).cloned().unwrap_or(Stack(vec![Item::Stretch(variable)]))
    }

    fn splice(&self, stack: Stack) -> Stack {
        let items = stack.0.into_iter().flat_map(|item| match item {
            Item::Stretch(variable) => self.items(variable).0,
            slot => vec![slot],
        });
        Stack(items.collect())
    }

    fn apply(&self, ty: &Type) -> Type {
        let lifetime =
            ty.lifetime().into_iter().flat_map(|variable| self.items(variable).stretches()).collect();
        match ty.map(&mut |part| self.apply(part)) {
            Type::Abstract(variable, _) if self.words.contains_key(&variable) => {
                self.words[&variable].at(&lifetime)
            }
            Type::Pointer(stack) => Type::Pointer(self.splice(stack)),
            Type::Code(state) => Type::Code(State { stack: self.splice(state.stack), ..state }),
            package @ Type::Package(_) => package,
            other => other.with_lifetime(lifetime),
        }
    }

    pub fn apply_to_state(&self, state: &State) -> State {
        let state = state.map(&mut |ty| self.apply(ty));
        State { stack: self.splice(state.stack), ..state }
    }
}

impl Type {
    /// Leaves packages alone, since they would capture `Hidden`, and stacks, which must go on matching.
    fn abstracted(&self, part: &Type, variable: Variable) -> Type {
        match self {
            _ if self == part => Type::variable(variable),
            Type::Package(_) | Type::Pointer(_) | Type::Code(_) => self.clone(),
            _ => self.map(&mut |inner| inner.abstracted(part, variable)),
        }
    }

    pub fn packaged(&self, witness: &Type) -> Type {
        Type::Package(self.abstracted(witness, Variable::Hidden).into())
    }

    /// The body of a package, with a name for its hidden type.
    pub fn opened(&self, name: Variable) -> Type {
        match self {
            Type::Abstract(Variable::Hidden, lifetime) => Type::Abstract(name, lifetime.clone()),
            Type::Package(_) => self.clone(),
            _ => self.map(&mut |inner| inner.opened(name)),
        }
    }

    /// Puts `variable` for `bottom[start..]` in every stack that is built on `bottom`.
    fn hiding(&self, bottom: &[Item], start: usize, variable: Variable) -> Type {
        let mut ty = self.map(&mut |inner| inner.hiding(bottom, start, variable));
        if let Type::Pointer(old) | Type::Code(State { stack: old, .. }) = self
            && let Type::Pointer(new) | Type::Code(State { stack: new, .. }) = &mut ty
            && old.0.starts_with(bottom)
        {
            new.0.splice(start..bottom.len(), [Item::Stretch(variable)]);
        }
        ty
    }
}

impl Generator {
    /// Puts a new variable for a range of the stack. Objects in it get that variable as their lifetime.
    pub fn hide_stack(&mut self, range: Range<usize>, bindings: &mut Bindings) {
        let variable = Variable::Stack(self.number());
        let bottom = self.state.stack.0[..range.end].to_vec();
        let hidden = Stack(bottom[range.clone()].to_vec());
        self.state = self.state.map(&mut |ty| ty.hiding(&bottom, range.start, variable));
        self.state.stack.0.splice(range, [Item::Stretch(variable)]);
        for register in self.unpinned_registers() {
            let ty = self.state.registers[&register].clone();
            let rest = &ty.lifetime() - &hidden.stretches();
            if rest != ty.lifetime() || matches!(ty, Type::Object(..)) && self.one_in(4) {
                self.note(Rule::BorrowedArgument);
                self.set(register, ty.with_lifetime(&rest | &[variable].into()));
            }
        }
        bindings.stacks.insert(variable, hidden);
    }

    /// Puts new variables for the types of some registers, and for one type that others hold.
    pub fn hide_words(&mut self, bindings: &mut Bindings) {
        let holder = self.random.choice(self.state.registers.values()).cloned().unwrap_or(Type::Int);
        // Inference could not find a lifetime where the variable is itself under one.
        let element = self.closed_part(&holder).without_lifetime();
        let shared = Variable::Word(self.number());
        bindings.words.insert(shared, element.clone());
        for (register, ty) in self.state.registers.clone().into_iter().filter(|(it, _)| !it.is_float()) {
            let is_pinned = self.duties.pinned.contains(&register);
            // As a variable, a return address could be copied, which `source` prevents.
            if !matches!(ty, Type::Return(..)) && self.one_in(if is_pinned { 2 } else { 5 }) {
                let variable = Variable::Word(self.number());
                self.note(Rule::CalleeSave);
                self.set(register, Type::variable(variable));
                bindings.words.insert(variable, ty);
            } else if self.one_in(2) {
                self.set(register, ty.abstracted(&element, shared));
            }
        }
    }

    /// Those of the `unknown` variables that the manual's inference is sure to find.
    fn inferable(&mut self, mut unknown: Variables, pattern: &State) -> Variables {
        let mut found = Variables::new();
        for part in Type::Code(pattern.clone()).parts() {
            if let Type::Abstract(variable, lifetime) = part
                && unknown.remove(&variable)
            {
                self.note(if lifetime.is_empty() { Rule::InferWord } else { Rule::InferUnderLifetime });
                found.insert(variable);
            }
        }
        let pointers = pattern.registers.values().filter_map(|ty| match ty {
            Type::Pointer(stack) => Some((Rule::InferStackFromPointer, stack)),
            _ => None,
        });
        let sp = [(Rule::InferStack, &pattern.stack)];
        for (rule, stack) in sp.into_iter().chain(pointers).chain(sp) {
            let open = &stack.stretches() & &unknown;
            if open.len() == 1 {
                self.note(rule);
                unknown = &unknown - &open;
                found.extend(open);
            }
        }
        found
    }

    pub fn type_arguments(&mut self, binders: &Variables, pattern: &State, bindings: &Bindings) -> String {
        let odds = if bindings.are_supertypes { 1 } else { self.pick(&[1, 2, 8, 8, 8]) };
        let unknown = binders.iter().copied().filter(|_| !self.one_in(odds)).collect();
        let inferred = self.inferable(unknown, pattern);
        let mut written = Vec::from_iter(binders);
        while written.last().is_some_and(|last| inferred.contains(last)) && !self.one_in(8) {
            self.note(Rule::ArgumentOmitted);
            written.pop();
        }
        bracketed(written.into_iter().map(|variable| {
            if inferred.contains(variable) {
                self.note(Rule::ArgumentUnderscore);
                return "_".to_string();
            }
            self.note(Rule::ArgumentWritten);
            bindings
                .words
                .get(variable)
                .map_or_else(|| bindings.items(*variable).to_string(), Type::to_string)
        }))
    }

    /// The operand for going to a block that binds the variables of its precondition again.
    pub fn target(&mut self, label: &str, precondition: &State) -> String {
        let binders = precondition.free_variables();
        format!("{label}{}", self.type_arguments(&binders, precondition, &Bindings::default()))
    }
}
