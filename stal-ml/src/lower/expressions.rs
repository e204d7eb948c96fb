//! Lowers expressions. As in OCaml, the operands of a call or a constructor are evaluated from the right.

use super::Lowering;
use super::build::Destination;
use crate::Compiled;
use crate::ir::types::{INT, Ty, Type};
use crate::ir::{Atom, Block, Global, GlobalId, Label, OpKind, Tail, TailKind, Test, UNIT};
use crate::limits::{Limit, OPERANDS};
use crate::prelude::NOWHERE;
use crate::primitives::{Primitive, Relation};
use crate::syntax::ast::{Constant, Modes};
use crate::typing::tree::{Expr, ExprKind, Matcher, VariableId};
use crate::typing::types::data;

/// A test, its operands, and whether the condition is its opposite.
pub type Condition = (Test, [Atom; 2], bool);

impl Lowering<'_> {
    pub fn values(&mut self, exprs: &[Expr]) -> Compiled<Vec<Atom>> {
        let mut atoms = exprs.iter().rev().map(|expr| self.value(expr)).collect::<Compiled<Vec<_>>>()?;
        atoms.reverse();
        Ok(atoms)
    }

    /// Runs `lower` with the place of `expr` as the current one.
    fn at<T>(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Compiled<T>) -> Compiled<T> {
        let outer = self.span;
        self.move_to(expr.span);
        let lowered = self.spend(1).and_then(|()| lower(self));
        self.span = outer;
        lowered
    }

    pub fn value(&mut self, expr: &Expr) -> Compiled<Atom> {
        self.at(expr, |lowering| lowering.value_here(expr))
    }

    fn value_here(&mut self, expr: &Expr) -> Compiled<Atom> {
        let ty = self.ty(expr.ty)?;
        match &expr.kind {
            ExprKind::Constant(constant) => Ok(self.constant(constant)),
            &ExprKind::Variable(variable) if self.typed.variables[variable].depth == 0 => {
                let global = self.global(variable, ty);
                Ok(self.op(ty, OpKind::GetGlobal(global), Vec::new()))
            }
            ExprKind::Variable(variable) => Ok(self.current.atoms[variable]),
            ExprKind::Apply { callee, arguments, .. } => {
                let application = self.application(callee, arguments)?;
                self.apply(application, ty)
            }
            ExprKind::Primitive(primitive, operands) if !primitive.is_control() => {
                self.primitive(*primitive, operands, ty)
            }
            ExprKind::Block(steps, last) => self.steps(steps).and_then(|()| self.value(last)),
            ExprKind::Construct(case, fields) => {
                self.values(fields).and_then(|fields| self.construct(ty, *case, fields))
            }
            ExprKind::List(elements, tail) => {
                elements.iter().try_rfold(self.value(tail)?, |tail, element| {
                    let element = self.value(element)?;
                    self.construct(ty, 1, vec![element, tail])
                })
            }
            ExprKind::Array(elements) => self.array(elements, ty),
            ExprKind::While(parts) => self.while_loop(&parts[0], &parts[1]).map(|()| UNIT),
            ExprKind::For { variable, upwards, bounds_and_body } => {
                self.for_loop(*variable, *upwards, bounds_and_body).map(|()| UNIT)
            }
            ExprKind::Promise(inner, modes) => {
                let (first_new, atom) = (self.current.function.variables.next_id(), self.value(inner)?);
                Ok(self.promise(atom, *modes, atom.var().is_some_and(|var| var >= first_new), false))
            }
            // This one ends the body of a loop, whose region ends there anyway.
            ExprKind::Exclave(inner, _) => self.value(inner),
            _ => self.joined(ty, |lowering, destination| lowering.tail(expr, destination)),
        }
    }

    pub fn tail(&mut self, expr: &Expr, to: Destination) -> Compiled<Tail> {
        let tail = self.at(expr, |lowering| lowering.tail_here(expr, to))?;
        Ok(if tail.span == NOWHERE && !tail.arms.is_empty() {
            Tail { span: expr.span, ..tail }
        } else {
            tail
        })
    }

    fn tail_here(&mut self, expr: &Expr, to: Destination) -> Compiled<Tail> {
        let truth = |value: i64| move |lowering: &mut Self| Ok(lowering.send(Atom::Int(value), to));
        match &expr.kind {
            ExprKind::Apply { callee, arguments, nontail: false } if to == Destination::Return => {
                let (application, ty) = (self.application(callee, arguments)?, self.ty(expr.ty)?);
                self.tail_apply(application, ty)
            }
            ExprKind::Block(steps, last) => self.steps(steps).and_then(|()| self.tail(last, to)),
            ExprKind::If(parts) => {
                self.conditional(&parts[0], |it| it.tail(&parts[1], to), |it| it.tail(&parts[2], to))
            }
            ExprKind::Match(subject, cases) => self.match_expression(subject, cases, to),
            ExprKind::Try(body, on_result, on_exception) => {
                self.try_expression(body, on_result.as_ref(), on_exception, to)
            }
            ExprKind::FailAssertion => Ok(self.raise_located("Assert_failure", expr.span)),
            ExprKind::Primitive(Primitive::Raise, operands) => {
                self.value(&operands[0]).map(|exception| self.raise(exception))
            }
            ExprKind::Primitive(Primitive::AndAlso, both) => {
                self.conditional(&both[0], |it| it.tail(&both[1], to), truth(0))
            }
            ExprKind::Primitive(Primitive::OrElse, both) => {
                self.conditional(&both[0], truth(1), |it| it.tail(&both[1], to))
            }
            ExprKind::Primitive(primitive, _) if primitive.is_control() => {
                self.conditional(expr, truth(1), truth(0))
            }
            ExprKind::Exclave(inner, keyword) if to == Destination::Return => {
                let promise = &mut self.current.function.result_promise;
                *promise = promise.or(Modes::local(*keyword));
                let body = self.block(Vec::new(), |lowering| lowering.tail(inner, to))?;
                Ok(Tail { span: *keyword, ..Tail::new(TailKind::Exclave, Vec::new(), vec![body]) })
            }
            _ => self.value(expr).map(|atom| self.send(atom, to)),
        }
    }

    fn constant(&mut self, constant: &Constant) -> Atom {
        match *constant {
            Constant::Int(int) => Atom::Int(int),
            Constant::Char(byte) => Atom::Int(byte.into()),
            Constant::Float(float) => self.float(float),
            Constant::String(ref bytes) => self.string(bytes.clone()),
        }
    }

    /// STAL has no literal for an infinity.
    pub fn float(&mut self, float: f64) -> Atom {
        if float.is_finite() {
            return Atom::Float(float.to_bits());
        }
        let operands = [float.signum(), 0.0].map(|float| Atom::Float(float.to_bits()));
        self.op(
            crate::ir::types::FLOAT,
            OpKind::Arithmetic(crate::primitives::Arithmetic::FloatDiv),
            operands.into(),
        )
    }

    fn global(&mut self, variable: VariableId, ty: Ty) -> GlobalId {
        let name = self.typed.variables[variable].name.as_str();
        *self
            .globals
            .entry(variable)
            .or_insert_with(|| self.program.globals.push(Global { name: name.into(), ty }))
    }

    /// The value with a promise on it. It is copied, unless it `is_new` and so has no other name.
    pub fn promise(&mut self, atom: Atom, modes: Modes, is_new: bool, is_borrowed: bool) -> Atom {
        if modes.is_empty() {
            return atom;
        }
        let is_free =
            atom.var().is_some_and(|var| is_new && self.current.function.variables[var].promise.is_empty());
        let atom = if is_free { atom } else { self.op(self.type_of(atom), OpKind::Copy, vec![atom]) };
        if let Atom::Var(var) = atom {
            let variable = &mut self.current.function.variables[var];
            (variable.promise, variable.is_borrowed) = (modes, is_borrowed);
        }
        atom
    }

    /// Makes the source's `variable` mean `atom`.
    pub fn bind(&mut self, variable: VariableId, atom: Atom) {
        let typed = &self.typed.variables[variable];
        let atom = self.promise(atom, typed.promise, false, true);
        if let Some(own) =
            atom.var().map(|var| &mut self.current.function.variables[var]).filter(|own| own.name.is_empty())
        {
            own.name = typed.name.as_str().into();
        }
        self.current.atoms.insert(variable, atom);
        if typed.depth == 0 {
            let (global, outer) =
                (self.global(variable, self.type_of(atom)), std::mem::replace(&mut self.span, typed.span));
            self.op(INT, OpKind::SetGlobal(global), vec![atom]);
            self.span = outer;
        }
    }

    fn steps(&mut self, steps: &[(Expr, Option<Matcher>)]) -> Compiled<()> {
        steps.iter().try_for_each(|(expr, matcher)| match matcher {
            Some(matcher) => self.let_pattern(expr, matcher),
            None => self.value(expr).map(drop),
        })
    }

    pub fn construct(&mut self, ty: Ty, case: usize, fields: Vec<Atom>) -> Compiled<Atom> {
        if let Type::Data(data::EXN, _) = self.program.types[ty] {
            self.exceptions.insert(case);
        }
        Ok(match fields.len() {
            _ if crate::ir::vars(&fields).count() > OPERANDS => return Err(Limit::Operands.at(self.span)),
            0 if ty == INT => Atom::Int(case as i64),
            0 => Atom::Bare(ty, case),
            _ => self.op(ty, OpKind::Make(case), fields),
        })
    }

    fn array(&mut self, elements: &[Expr], ty: Ty) -> Compiled<Atom> {
        let is_computed = |element: &&Expr| !matches!(element.kind, ExprKind::Constant(_));
        let Some((last, others)) =
            elements.split_last().filter(|_| elements.iter().filter(is_computed).count() > OPERANDS)
        else {
            return self.values(elements).map(|elements| self.op(ty, OpKind::Make(0), elements));
        };
        let last = self.value(last)?;
        let array = self.op(ty, OpKind::Repeat, vec![Atom::Int(elements.len() as i64), last]);
        for (index, element) in others.iter().enumerate().rev() {
            let operands = vec![array, Atom::Int(index as i64), self.value(element)?, self.bad_index()];
            self.op(INT, OpKind::Set, operands);
        }
        Ok(array)
    }

    fn while_loop(&mut self, condition: &Expr, body: &Expr) -> Compiled<()> {
        self.join(Vec::new(), |lowering, exit| {
            lowering.repeat([], |lowering, again, []| {
                let round = |lowering: &mut Self| lowering.value(body).map(|_| Tail::jump(again, Vec::new()));
                lowering.conditional(condition, round, |_| Ok(Tail::jump(exit, Vec::new())))
            })
        })
    }

    /// The test is at the end of the body, and is for the number past the last, which is right even if that wraps.
    fn for_loop(
        &mut self,
        variable: VariableId,
        upwards: bool,
        [first, last, body]: &[Expr; 3],
    ) -> Compiled<()> {
        let (first, last) = (self.value(first)?, self.value(last)?);
        let (stride, is_empty) = if upwards { (1, Relation::Greater) } else { (-1, Relation::Less) };
        self.join(Vec::new(), |lowering, exit| {
            let leave = || Tail::jump(exit, Vec::new());
            let rounds = lowering.block(Vec::new(), |lowering| {
                let end = lowering.add(last, stride);
                lowering.repeat([first], |lowering, again, [index]| {
                    lowering.bind(variable, index);
                    lowering.value(body)?;
                    let next = lowering.add(index, stride);
                    Ok(Tail::branch(
                        Test::Int(Relation::NotEqual),
                        [next, end],
                        Tail::jump(again, vec![next]),
                        leave(),
                    ))
                })
            })?;
            Ok(Tail::branch(Test::Int(is_empty), [first, last], leave(), rounds))
        })
    }

    pub fn conditional(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self) -> Compiled<Tail>,
        otherwise: impl FnOnce(&mut Self) -> Compiled<Tail>,
    ) -> Compiled<Tail> {
        if !matches!(
            condition.kind,
            ExprKind::Primitive(Primitive::AndAlso | Primitive::OrElse | Primitive::Not, _)
        ) {
            let condition = self.condition(condition)?;
            return Ok(branch(condition, self.block(Vec::new(), then)?, self.block(Vec::new(), otherwise)?));
        }
        self.join(Vec::new(), |lowering, if_false| {
            lowering.join(Vec::new(), |lowering, if_true| lowering.jump_on(condition, if_true, if_false))?;
            then(lowering)
        })?;
        otherwise(self)
    }

    fn jump_on(&mut self, condition: &Expr, if_true: Label, if_false: Label) -> Compiled<Tail> {
        let (operands, is_and) = match &condition.kind {
            ExprKind::Primitive(Primitive::Not, operand) => {
                return self.jump_on(&operand[0], if_false, if_true);
            }
            ExprKind::Primitive(both @ (Primitive::AndAlso | Primitive::OrElse), operands) => {
                (operands, *both == Primitive::AndAlso)
            }
            _ => {
                let [then, otherwise] = [if_true, if_false].map(|label| Tail::jump(label, Vec::new()).into());
                return Ok(Tail {
                    span: condition.span,
                    ..branch(self.condition(condition)?, then, otherwise)
                });
            }
        };
        self.join(Vec::new(), |lowering, second| match is_and {
            true => lowering.jump_on(&operands[0], second, if_false),
            false => lowering.jump_on(&operands[0], if_true, second),
        })?;
        self.jump_on(&operands[1], if_true, if_false)
    }

    fn condition(&mut self, expr: &Expr) -> Compiled<Condition> {
        self.at(expr, |lowering| match &expr.kind {
            ExprKind::Primitive(
                primitive @ (Primitive::Relation(_) | Primitive::Same | Primitive::NotSame),
                operands,
            ) => {
                let operands = lowering.values(operands)?;
                match *primitive {
                    Primitive::Relation(relation) => lowering.related(relation, [operands[0], operands[1]]),
                    _ => lowering.same([operands[0], operands[1]], *primitive == Primitive::NotSame),
                }
            }
            _ => Ok((Test::Int(Relation::NotEqual), [lowering.value(expr)?, Atom::Int(0)], false)),
        })
    }
}

pub fn branch((test, operands, is_negated): Condition, then: Block, otherwise: Block) -> Tail {
    if is_negated {
        Tail::branch(test, operands, otherwise, then)
    } else {
        Tail::branch(test, operands, then, otherwise)
    }
}
