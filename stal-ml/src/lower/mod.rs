//! From the typed tree to the intermediate form.
//!
//! Every function is lifted to the top level. One that compares values of a variable type is copied for each type
//! that it is used at, since STAL's types are erased. In all other type variables it stays polymorphic.
//!
//! A polymorphic function of the prelude is copied for each use, and for numbers, so that each use has the best modes
//! for it. The copies that end with the same type are written out once.

mod build;
mod calls;
mod comparison;
mod exceptions;
mod expressions;
mod hashing;
mod matches;
mod primitives;
mod types;

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use hashbrown::HashMap;
use stal_syntax::{Source, Span};

use self::build::{Builder, Destination};
use self::comparison::Order;
use self::types::Substitution;
use crate::Compiled;
use crate::ir::types::{ArrowId, BYTES, Ty, Type};
use crate::ir::{self, Atom, FunctionId, GlobalId, Kind, Tail};
use crate::limits::Limit;
use crate::typing::tree::{self, Role, VariableId};

/// One copy of a function of the source. The lists are for its generics, after those of the functions around it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    function: tree::FunctionId,
    /// `None` for a variable that it stays polymorphic in.
    types: Vec<Option<Ty>>,
    arrows: Vec<ArrowId>,
    /// For a polymorphic function of the prelude, which use in the program it serves. Otherwise 0.
    client: usize,
}

/// What tells one function of the result from another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Copy(Instance),
    Compare(Ty, Order),
    Hash(Ty),
    ExceptionText,
}

struct Lowering<'t> {
    typed: &'t tree::Program,
    source: &'t Source,
    program: ir::Program,
    current: Builder,
    functions: HashMap<Key, FunctionId>,
    origins: HashMap<(tree::FunctionId, Vec<Option<Ty>>), usize>,
    clients: usize,
    /// The functions that have a number, and no body yet.
    waiting: VecDeque<(FunctionId, Key)>,
    captured: HashMap<tree::FunctionId, Rc<[VariableId]>>,
    globals: HashMap<VariableId, GlobalId>,
    /// The cases of `exn` that the program makes.
    exceptions: BTreeSet<usize>,
    /// The place in the program that is being lowered.
    span: Span,
    steps_left: u64,
}

pub fn lower(typed: &tree::Program, source: &Source, allowed_steps: u64) -> Compiled<ir::Program> {
    let mut lowering = Lowering {
        typed,
        source,
        program: ir::Program::default(),
        current: Builder::default(),
        functions: HashMap::new(),
        origins: HashMap::new(),
        clients: 0,
        waiting: VecDeque::new(),
        captured: HashMap::new(),
        globals: HashMap::new(),
        exceptions: BTreeSet::new(),
        span: Span::default(),
        steps_left: allowed_steps,
    };
    lowering.declare_types()?;
    for &definition in &typed.definitions {
        // One that needs to know types is written out only for those that it is used at.
        if typed.functions[definition].generics.types.iter().all(|ty| !typed.inspected.contains(ty)) {
            let function = lowering.any_copy(definition);
            lowering.program.definitions.push(function);
        }
    }
    lowering.finish_waiting()?;
    // The promises in a function are checked even if nothing calls it.
    let used: BTreeSet<_> = lowering.origins.keys().map(|&(function, _)| function).collect();
    for function in typed.functions.ids().filter(|function| !used.contains(function)) {
        if typed.functions[function].role == Role::Named && !typed.functions[function].is_library {
            lowering.any_copy(function);
        }
    }
    lowering.finish_waiting()?;
    lowering.program.last_handler = Some(lowering.last_handler()?);
    lowering.finish_waiting()?;
    Ok(lowering.program)
}

impl<'t> Lowering<'t> {
    /// The function and those around it, outermost first.
    fn ancestry(&self, function: tree::FunctionId) -> impl Iterator<Item = &'t tree::Function> + use<'t> {
        let functions = &self.typed.functions;
        let chain =
            std::iter::successors(Some(&functions[function]), |inner| Some(&functions[inner.parent?]));
        chain.collect::<Vec<_>>().into_iter().rev()
    }

    fn any_copy(&mut self, function: tree::FunctionId) -> FunctionId {
        let generics = || self.ancestry(function).map(|function| &function.generics);
        let types = generics()
            .flat_map(|it| &it.types)
            .map(|ty| self.typed.inspected.contains(ty).then_some(BYTES))
            .collect();
        let arrows = generics().flat_map(|it| it.arrows.iter().copied()).collect();
        self.function(Key::Copy(Instance { function, types, arrows, client: 0 }))
    }

    fn function(&mut self, key: Key) -> FunctionId {
        if let Some(&known) = self.functions.get(&key) {
            return known;
        }
        let id = self.program.functions.next_id();
        let origin = match &key {
            Key::Copy(Instance { function, types, .. }) => {
                *self.origins.entry((*function, types.clone())).or_insert(id.index())
            }
            _ => id.index(),
        };
        self.program.functions.push(ir::Function { origin, ..ir::Function::default() });
        self.functions.insert(key.clone(), id);
        self.waiting.push_back((id, key));
        id
    }

    fn finish_waiting(&mut self) -> Compiled<()> {
        while let Some((id, key)) = self.waiting.pop_front() {
            let function = match key {
                Key::Copy(instance) => self.copy(instance)?,
                Key::Compare(ty, order) => self.comparing_function(ty, order)?,
                Key::Hash(ty) => self.hashing_function(ty)?,
                Key::ExceptionText => self.exception_text()?,
            };
            self.program.functions[id] =
                ir::Function { origin: self.program.functions[id].origin, ..function };
        }
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Compiled<()> {
        self.steps_left =
            self.steps_left.checked_sub(steps as u64).ok_or_else(|| Limit::Steps.at(self.span))?;
        Ok(())
    }

    /// The variables that a function is passed besides its own: those that it uses, or the functions that it calls do.
    fn captured_by(&mut self, function: tree::FunctionId) -> Compiled<Rc<[VariableId]>> {
        if let Some(known) = self.captured.get(&function) {
            return Ok(known.clone());
        }
        let (mut variables, mut seen, mut waiting) =
            (BTreeSet::new(), BTreeSet::from([function]), vec![function]);
        while let Some(next) = waiting.pop() {
            if let Some(known) = self.captured.get(&next) {
                variables.extend(known.iter());
                continue;
            }
            let next = &self.typed.functions[next];
            self.spend(1 + (next.outer_variables.len() + next.outer_functions.len()) / 4)?;
            variables.extend(&next.outer_variables);
            waiting.extend(next.outer_functions.iter().filter(|&&other| seen.insert(other)));
        }
        Ok(self.captured.entry(function).or_insert(variables.into_iter().collect()).clone())
    }

    fn copy(&mut self, Instance { function: id, types, arrows, client }: Instance) -> Compiled<ir::Function> {
        let (typed, mut substitution) =
            (&self.typed.functions[id], Substitution { client, ..Substitution::default() });
        let (mut types, mut arrows, mut type_parameters) = (types.into_iter(), arrows.into_iter(), 0);
        for generics in self.ancestry(id).map(|function| &function.generics) {
            for (&variable, known) in generics.types.iter().zip(&mut types) {
                let ty = known.unwrap_or_else(|| self.program.types.make(Type::Parameter(type_parameters)));
                type_parameters += usize::from(known.is_none());
                substitution.types.insert(variable, ty);
            }
            substitution.arrows.extend(generics.arrows.iter().copied().zip(&mut arrows));
        }
        let kind = match typed.role {
            Role::Initialiser => Kind::Initialiser,
            Role::Outlined => Kind::Outlined,
            Role::Named if typed.parent.is_none() => Kind::TopLevel,
            Role::Named | Role::Anonymous => Kind::Lifted,
        };
        let (name, is_library, result_promise) =
            (typed.name.as_str().into(), typed.is_library, typed.result_promise);
        let header = ir::Function {
            name,
            kind,
            is_library,
            type_parameters,
            result_promise,
            ..ir::Function::default()
        };
        self.move_to(typed.span);
        self.build(header, substitution, |lowering| {
            lowering.current.function.result = Some(lowering.ty(typed.result)?);
            let mut parameters = Vec::new();
            for &variable in lowering.captured_by(id)?.iter().chain(&typed.parameters) {
                parameters.push(lowering.declare(variable)?);
            }
            for (&own, &parameter) in typed.parameters.iter().rev().zip(parameters.iter().rev()) {
                let variable = &mut lowering.current.function.variables[parameter];
                (variable.promise, variable.is_borrowed) = (lowering.typed.variables[own].promise, true);
            }
            let body = typed.body.as_ref().expect("inference gives each function a body");
            let tail = match kind {
                // What they call last is no tail call in the source.
                Kind::Initialiser | Kind::Outlined => {
                    Tail { span: body.span, ..Tail::returning(lowering.value(body)?) }
                }
                _ => lowering.tail(body, Destination::Return)?,
            };
            Ok((parameters, tail))
        })
    }

    /// Notes where in the program the work is, for an error about a limit.
    fn move_to(&mut self, span: Span) {
        if !crate::prelude::contains(span) {
            self.span = span;
        }
    }

    fn type_of(&self, atom: Atom) -> Ty {
        self.program.type_of(&self.current.function, atom)
    }
}
