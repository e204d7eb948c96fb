//! Lowers applications. A function that lacks arguments becomes a closure, whose code calls it with the rest.

use super::build::Destination;
use super::types::Substitution;
use super::{Instance, Key, Lowering};
use crate::Compiled;
use crate::ir::types::{Ty, is_scalar};
use crate::ir::{Atom, Callee, Function, Kind, OpKind, Tail, TailKind, atoms, vars};
use crate::syntax::ast::Modes;
use crate::typing::tree::{self, Expr};
use crate::typing::types::Generics;

/// A function and its operands so far, which may be too few or too many.
pub struct Application<'t> {
    pub callee: Callee,
    pub operands: Vec<Atom>,
    /// How many operands a call takes, and the type of its result.
    arity: usize,
    result: Ty,
    typed: Option<&'t tree::Function>,
}

impl<'t> Lowering<'t> {
    pub fn application(&mut self, callee: &tree::Callee, arguments: &[Expr]) -> Compiled<Application<'t>> {
        let arguments = self.values(arguments)?;
        let mut application = match callee {
            tree::Callee::Function(function, generics) => self.known(*function, generics)?,
            tree::Callee::Value(closure) => self.value(closure).map(|closure| self.of_closure(closure))?,
        };
        application.operands.extend(arguments);
        Ok(application)
    }

    fn of_closure(&self, closure: Atom) -> Application<'t> {
        let (_, parameters, result) = self.program.types.closure(self.type_of(closure));
        Application {
            callee: Callee::Closure,
            operands: vec![closure],
            arity: 1 + parameters.len(),
            result,
            typed: None,
        }
    }

    fn known(&mut self, id: tree::FunctionId, given: &Generics) -> Compiled<Application<'t>> {
        let typed = &self.typed.functions[id];
        let (mut fixed, mut types, mut arrows, mut own) =
            (Vec::new(), Vec::new(), Vec::new(), Substitution::default());
        for function in self.ancestry(id) {
            let is_given =
                std::ptr::eq(function, typed) && !(given.types.is_empty() && given.arrows.is_empty());
            let (generics, arguments) =
                (&function.generics, if is_given { given } else { &function.generics });
            for (&variable, &argument) in generics.types.iter().zip(&arguments.types) {
                let argument = self.ty(argument)?;
                let is_fixed =
                    self.typed.inspected.contains(&variable) || function.is_library && is_scalar(argument);
                fixed.push(is_fixed.then_some(argument));
                types.extend((!is_fixed).then_some(argument));
                own.types.insert(variable, argument);
            }
            for (&arrow, &argument) in generics.arrows.iter().zip(&arguments.arrows) {
                arrows.push(self.arrow(argument));
                own.arrows.insert(arrow, self.arrow(argument));
            }
            self.spend(1 + generics.types.len())?;
        }
        let outer = std::mem::replace(&mut self.current.substitution, own);
        let result = self.ty(typed.result)?;
        self.current.substitution = outer;
        let operands: Vec<Atom> =
            self.captured_by(id)?.iter().map(|variable| self.current.atoms[variable]).collect();
        self.spend(operands.len())?;
        let client = match self.current.substitution.client {
            _ if typed.parent.is_none() && (!typed.is_library || fixed.is_empty()) => 0,
            0 if typed.parent.is_none() => {
                self.clients += 1;
                self.clients
            }
            current => current,
        };
        let callee = Callee::Known(
            self.function(Key::Copy(Instance { function: id, types: fixed, arrows, client })),
            types,
        );
        Ok(Application {
            callee,
            arity: operands.len() + typed.parameters.len(),
            operands,
            result,
            typed: Some(typed),
        })
    }

    /// Calls a function of the prelude that is not polymorphic.
    pub fn call_library(&mut self, name: &str, operands: Vec<Atom>) -> Compiled<Atom> {
        let known = self.known(self.typed.library[name], &Generics::default())?;
        Ok(self.op(known.result, OpKind::Call(known.callee), operands))
    }

    /// Makes calls until what is left needs all its operands, or more.
    fn without_surplus(&mut self, mut application: Application<'t>) -> Application<'t> {
        while application.operands.len() > application.arity {
            let surplus = application.operands.split_off(application.arity);
            let closure = self.op(application.result, OpKind::Call(application.callee), application.operands);
            application = self.of_closure(closure);
            application.operands.extend(surplus);
        }
        application
    }

    /// `ty` is that of the whole application.
    pub fn apply(&mut self, application: Application<'t>, ty: Ty) -> Compiled<Atom> {
        let application = self.without_surplus(application);
        if application.operands.len() == application.arity {
            return Ok(self.op(ty, OpKind::Call(application.callee), application.operands));
        }
        let promise = application.typed.map_or(Modes::default(), |typed| typed.promise);
        let closure = self.closure(application, ty)?;
        Ok(self.promise(closure, promise, true, false))
    }

    pub fn tail_apply(&mut self, application: Application<'t>, ty: Ty) -> Compiled<Tail> {
        let application = self.without_surplus(application);
        if application.operands.len() < application.arity {
            return self.apply(application, ty).map(|closure| self.send(closure, Destination::Return));
        }
        Ok(Tail {
            span: self.current_span(),
            ..Tail::new(TailKind::Call(application.callee), application.operands, Vec::new())
        })
    }

    fn closure(&mut self, mut application: Application<'t>, ty: Ty) -> Compiled<Atom> {
        let (_, own, result) = self.program.types.closure(ty);
        let (own, outer) = (own.to_vec(), &self.current.function);
        let captures: Vec<_> = vars(&application.operands).collect();
        let held: Vec<_> = captures.iter().map(|&var| outer.variables[var].clone()).collect();
        let (name, type_parameters) =
            (application.typed.map_or(&*outer.name, |typed| &typed.name), outer.type_parameters);
        let is_anonymous = application.typed.is_some_and(|typed| typed.role == tree::Role::Anonymous);
        let header = Function {
            name: if is_anonymous || name.ends_with(".closure") {
                name.into()
            } else {
                format!("{name}.closure").into()
            },
            kind: Kind::Closure { ty, captures: captures.len() },
            is_library: outer.is_library,
            type_parameters,
            result: Some(result),
            ..Function::default()
        };
        let mut code = self.build(header, Substitution::default(), |lowering| {
            let variables = &mut lowering.current.function.variables;
            let mut parameters: Vec<_> = held
                .into_iter()
                .map(|held| variables.push(crate::ir::Variable { promise: Modes::default(), ..held }))
                .collect();
            let places = application.operands.iter_mut().filter(|operand| operand.var().is_some());
            places.zip(&parameters).for_each(|(operand, &parameter)| *operand = Atom::Var(parameter));
            let own: Vec<_> = own.into_iter().map(|ty| lowering.variable(ty)).collect();
            application.operands.extend(atoms(&own));
            parameters.extend(own);
            Ok((parameters, lowering.tail_apply(application, result)?))
        })?;
        code.origin = self.program.functions.next_id().index();
        let kind = OpKind::Closure(
            self.program.functions.push(code),
            self.program.types.parameters(type_parameters),
        );
        Ok(self.op(ty, kind, atoms(&captures)))
    }
}
