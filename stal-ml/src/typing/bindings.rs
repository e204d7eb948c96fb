//! Types `let` and `fun`.

use std::collections::BTreeSet;

use stal_syntax::Span;

use super::matching::Choice;
use super::patterns::Bound;
use super::scope::{Meaning, Space};
use super::tree::{Expr, ExprKind, Function, FunctionId, Matcher, Role};
use super::types::{Generics, Node, Type};
use super::{Typer, distinct, malformed};
use crate::Compiled;
use crate::syntax::ast::{self, Bindings, Modes, Name, PatternKind};

/// What a block does before its last expression.
pub type Steps = Vec<(Expr, Option<Matcher>)>;
type Defined<'a> = Vec<(Name<'a>, Meaning<'a>)>;

/// A function as it is written, with `fun x -> fun y ->` taken as one.
pub struct Lambda<'e, 'a> {
    patterns: Vec<&'e ast::Pattern<'a>>,
    /// A `function`, which takes one more argument, or else the body.
    rest: &'e ast::Expr<'a>,
}

impl<'e, 'a> Lambda<'e, 'a> {
    pub fn of(mut rest: &'e ast::Expr<'a>) -> Option<Self> {
        let mut patterns = Vec::new();
        while let ast::ExprKind::Fun(more, body) = &rest.kind {
            patterns.extend(more);
            rest = body;
        }
        Some(Self { patterns, rest }).filter(|lambda| lambda.arity() > 0)
    }

    pub fn arity(&self) -> usize {
        self.patterns.len() + usize::from(matches!(self.rest.kind, ast::ExprKind::Function(_)))
    }
}

/// A pattern less the annotations around it.
struct Stripped<'e, 'a> {
    pattern: &'e ast::Pattern<'a>,
    types: Vec<&'e ast::Type<'a>>,
    modes: Modes,
}

impl<'e, 'a> Stripped<'e, 'a> {
    fn of(pattern: &'e ast::Pattern<'a>) -> Self {
        let mut stripped = Self { pattern, types: Vec::new(), modes: Modes::default() };
        loop {
            stripped.pattern = match &stripped.pattern.kind {
                PatternKind::Typed(inner, ty) => {
                    stripped.types.push(ty);
                    inner
                }
                PatternKind::Moded(inner, modes) => {
                    stripped.modes = stripped.modes.or(*modes);
                    inner
                }
                _ => return stripped,
            };
        }
    }

    /// Takes over the annotations around the expression that it is bound to, and gives what is left of that.
    fn absorb(&mut self, mut expr: &'e ast::Expr<'a>) -> &'e ast::Expr<'a> {
        while let ast::ExprKind::Typed(inner, ty) = &expr.kind {
            self.types.push(ty);
            expr = inner;
        }
        expr
    }

    fn name(&self) -> Option<Name<'a>> {
        if let PatternKind::Variable(name) = self.pattern.kind { Some(name) } else { None }
    }
}

impl<'a> Typer<'a, '_> {
    /// A function whose parameters and result have new type variables, and which has no body yet.
    pub fn declare_function(&mut self, name: &str, span: Span, role: Role, arity: usize) -> FunctionId {
        let (parent, depth) = (self.functions.last().copied(), self.functions.len());
        let name = match parent.map(|parent| &self.program.functions[parent]) {
            Some(parent) if parent.role != Role::Initialiser => {
                // The outermost few names are enough to find it by.
                let outer =
                    self.functions[..depth.min(3)].last().map_or(parent, |&it| &self.program.functions[it]);
                format!("{}.{name}", outer.name)
            }
            _ => self.qualified(name),
        };
        let parameter = |_| {
            let ty = self.fresh();
            let variable = self.new_variable("", span, ty);
            self.program.variables[variable].depth = depth + 1;
            variable
        };
        let (parameters, result) = ((0..arity).map(parameter).collect(), self.fresh());
        self.program.functions.push(Function {
            name,
            span,
            role,
            is_library: self.is_in_prelude,
            parent,
            depth,
            generics: Generics::default(),
            parameters,
            result,
            result_promise: Modes::default(),
            promise: Modes::default(),
            body: None,
            outer_variables: BTreeSet::new(),
            outer_functions: BTreeSet::new(),
        })
    }

    /// `body` is given the type that it must have.
    pub fn define_function(
        &mut self,
        function: FunctionId,
        body: impl FnOnce(&mut Self, Type) -> Compiled<Expr>,
    ) -> Compiled<()> {
        let mark = self.scope.mark();
        self.functions.push(function);
        let body = body(self, self.program.functions[function].result)?;
        self.functions.pop();
        self.scope.leave(mark);
        if matches!(self.program.functions[function].role, Role::Named | Role::Anonymous) {
            self.allow_exclaves(&body);
        }
        self.program.functions[function].body = Some(body);
        Ok(())
    }

    /// Accepts the `exclave`s that are in tail position in `expr`.
    pub fn allow_exclaves(&mut self, expr: &Expr) {
        let arms = |cases: &'_ super::tree::Cases, typer: &mut Self| {
            cases.arms.iter().for_each(|(_, body)| typer.allow_exclaves(body))
        };
        match &expr.kind {
            _ if self.stray_exclaves.is_empty() => {}
            ExprKind::Exclave(inner, span) => {
                self.stray_exclaves.retain(|stray| stray != span);
                self.allow_exclaves(inner);
            }
            ExprKind::Block(_, last) => self.allow_exclaves(last),
            ExprKind::If(parts) => parts[1..].iter().for_each(|arm| self.allow_exclaves(arm)),
            ExprKind::Match(_, cases) => arms(cases, self),
            ExprKind::Try(_, on_result, on_exception) => {
                on_result.iter().chain([on_exception]).for_each(|cases| arms(cases, self))
            }
            _ => {}
        }
    }

    /// The types of a function's parameters, and then of its result.
    pub fn signature(&self, function: FunctionId) -> Vec<Type> {
        let Function { parameters, result, .. } = &self.program.functions[function];
        parameters.iter().map(|&parameter| self.program.variables[parameter].ty).chain([*result]).collect()
    }

    pub fn curried(&mut self, signature: &[Type]) -> Type {
        let (parameters, result) = signature.split_at(signature.len() - 1);
        self.program.types.function(parameters, result[0])
    }

    pub fn define_lambda(&mut self, function: FunctionId, lambda: &Lambda<'_, 'a>) -> Compiled<()> {
        self.define_function(function, |typer, result| {
            let (parameters, mut steps) =
                (typer.program.functions[function].parameters.clone(), Steps::new());
            for (pattern, &parameter) in lambda.patterns.iter().zip(&parameters) {
                let (stripped, variable) = (Stripped::of(pattern), typer.variable(parameter, pattern.span));
                typer.fit_annotations(&stripped, variable.ty)?;
                let declared = &mut typer.program.variables[parameter];
                (declared.span, declared.promise) =
                    (stripped.pattern.span, stripped.modes.or(declared.promise));
                if let Some(name) = stripped.name() {
                    declared.name = name.text.into();
                    typer.scope.add((Space::Value, name.text), Meaning::Variable(parameter));
                } else {
                    let (matcher, bound) = typer.irrefutable(stripped.pattern, variable.ty)?;
                    typer.bring_into_scope(&bound);
                    steps.push((variable, Some(matcher)));
                }
            }
            let span = lambda.rest.span;
            let body = match &lambda.rest.kind {
                ast::ExprKind::Function(cases) => {
                    let subject = typer.variable(parameters[parameters.len() - 1], span);
                    let cases = typer.cases(
                        cases.iter().map(|case| (&case.pattern, case)),
                        subject.ty,
                        result,
                        span,
                        true,
                    )?;
                    Expr { kind: ExprKind::Match(Box::new(subject), cases), ty: result, span }
                }
                ast::ExprKind::Returning(body, modes) => {
                    typer.program.functions[function].result_promise = *modes;
                    typer.check(body, result)?
                }
                _ => typer.check(lambda.rest, result)?,
            };
            Ok(Expr { kind: ExprKind::Block(steps, Box::new(body)), ty: result, span })
        })
    }

    fn irrefutable(&mut self, written: &ast::Pattern<'a>, ty: Type) -> Compiled<(Matcher, Bound<'a>)> {
        let (pattern, bound) = self.whole_pattern(written, ty)?;
        let choice = Choice { pattern, variables: bound.ids(), has_guard: false, span: written.span };
        Ok((self.matcher(vec![choice], ty, written.span, true)?, bound))
    }

    fn fit_annotations(&mut self, stripped: &Stripped<'_, 'a>, ty: Type) -> Compiled<()> {
        stripped.types.iter().try_for_each(|written| {
            let written = self.annotation(written)?;
            self.fit("pattern", stripped.pattern.span, ty, written)
        })
    }

    /// Gives the names that the bindings define, and adds what must be run for them to `steps`. At the top level
    /// that goes to initialisers instead.
    pub fn bindings(&mut self, bindings: &Bindings<'a>, steps: &mut Steps) -> Compiled<Defined<'a>> {
        let mut defined = Defined::new();
        if bindings.is_recursive {
            defined = self.recursive_bindings(bindings, steps)?;
        } else {
            for (pattern, expr) in &bindings.each {
                defined.extend(self.binding(pattern, expr, steps)?);
            }
        }
        distinct("variable", defined.iter().map(|&(name, _)| name)).map(|()| defined)
    }

    /// The values that are not functions come first, and cannot use any name of the group.
    fn recursive_bindings(&mut self, bindings: &Bindings<'a>, steps: &mut Steps) -> Compiled<Defined<'a>> {
        let (mark, mut defined, mut functions) = (self.scope.mark(), Defined::new(), Vec::new());
        for (pattern, _) in &bindings.each {
            let name = Stripped::of(pattern)
                .name()
                .ok_or_else(|| malformed(pattern.span, "`let rec` can only define a name".into()))?;
            self.scope.add((Space::Value, name.text), Meaning::Unfinished);
        }
        for binding @ (pattern, expr) in &bindings.each {
            match Lambda::of(Stripped::of(pattern).absorb(expr)) {
                Some(_) => functions.push(binding),
                None => defined.extend(self.binding(pattern, expr, steps)?),
            }
        }
        defined.iter().for_each(|(name, meaning)| self.scope.add((Space::Value, name.text), meaning.clone()));
        defined.extend(self.functions(functions.into_iter().map(|(pattern, expr)| (pattern, expr)), true)?);
        self.scope.leave(mark);
        Ok(defined)
    }

    /// Runs `define` one level down, and makes generic what only the types that it gives mention.
    fn generalising(&mut self, define: impl FnOnce(&mut Self) -> Compiled<Vec<Type>>) -> Compiled<Generics> {
        let is_top_level = self.functions.is_empty();
        self.level += 1;
        if is_top_level {
            self.level_of_named = self.level;
        }
        let types = define(self)?;
        self.level -= 1;
        if is_top_level {
            self.level_of_named = self.level;
            self.named_variables.clear();
        }
        // Each use of a function of the prelude has its own modes, so that one use cannot spoil another.
        Ok(self.program.types.generalise(&types, self.level, is_top_level && self.is_in_prelude))
    }

    fn functions<'e>(
        &mut self,
        each: impl Iterator<Item = (&'e ast::Pattern<'a>, &'e ast::Expr<'a>)>,
        is_recursive: bool,
    ) -> Compiled<Defined<'a>>
    where
        'a: 'e,
    {
        let (mark, mut group) = (self.scope.mark(), Vec::new());
        let generics = self.generalising(|typer| {
            for (pattern, expr) in each {
                let mut stripped = Stripped::of(pattern);
                let (lambda, name) =
                    Lambda::of(stripped.absorb(expr)).zip(stripped.name()).expect("it is a named function");
                let function = typer.declare_function(name.text, name.span, Role::Named, lambda.arity());
                typer.annotate_function(function, &stripped)?;
                if is_recursive {
                    typer.scope.add((Space::Value, name.text), Meaning::Function(function));
                }
                group.push((name, function, lambda));
            }
            group.iter().try_for_each(|(_, function, lambda)| typer.define_lambda(*function, lambda))?;
            Ok(group.iter().flat_map(|&(_, function, _)| typer.signature(function)).collect())
        })?;
        self.scope.leave(mark);
        Ok(group
            .into_iter()
            .map(|(name, function, _)| self.finish_function(name, function, &generics))
            .collect())
    }

    fn finish_function(
        &mut self,
        name: Name<'a>,
        function: FunctionId,
        generics: &Generics,
    ) -> (Name<'a>, Meaning<'a>) {
        self.program.functions[function].generics = generics.clone();
        self.program.types.steps += generics.types.len() as u64 / 4;
        if self.functions.is_empty() && !self.is_in_prelude {
            self.program.definitions.push(function);
        }
        (name, Meaning::Function(function))
    }

    /// The modes in the type that is written for a function are promises about its parameters and its result.
    fn annotate_function(&mut self, function: FunctionId, stripped: &Stripped<'_, 'a>) -> Compiled<()> {
        self.program.functions[function].promise = stripped.modes;
        let mut ty = self.curried(&self.signature(function));
        self.fit_annotations(stripped, ty)?;
        let function = &mut self.program.functions[function];
        for &parameter in &function.parameters {
            let Node::Arrow(arrow, _, rest) = *self.program.types.node(ty) else { break };
            [self.program.variables[parameter].promise, function.result_promise] =
                self.program.types.arrow(arrow).written;
            ty = rest;
        }
        Ok(())
    }

    fn binding(
        &mut self,
        pattern: &ast::Pattern<'a>,
        expr: &ast::Expr<'a>,
        steps: &mut Steps,
    ) -> Compiled<Defined<'a>> {
        let mut stripped = Stripped::of(pattern);
        let bare = stripped.absorb(expr);
        match (&stripped.pattern.kind, &bare.kind) {
            _ if !stripped.modes.is_empty() => {}
            (PatternKind::Variable(_), ast::ExprKind::Fun(..) | ast::ExprKind::Function(_)) => {
                return self.functions([(pattern, expr)].into_iter(), false);
            }
            (PatternKind::Variable(name), ast::ExprKind::Variable(path))
                if stripped.types.is_empty()
                    && let meaning @ (Meaning::Function(_) | Meaning::External(_)) =
                        self.scope.find(Space::Value, path)? =>
            {
                return Ok(vec![(*name, meaning)]);
            }
            (PatternKind::Variable(name), _)
                if self.is_in_prelude && self.functions.is_empty() || self.may_be_polymorphic(bare) =>
            {
                if let Some(defined) = self.polymorphic_value(*name, &stripped, bare)? {
                    return Ok(vec![defined]);
                }
            }
            (PatternKind::Tuple(patterns), ast::ExprKind::Tuple(exprs))
                if patterns.len() == exprs.len() && stripped.types.is_empty() && self.is_value(bare) =>
            {
                let each =
                    patterns.iter().zip(exprs).map(|(pattern, expr)| self.binding(pattern, expr, steps));
                return each.collect::<Compiled<Vec<_>>>().map(|each| each.concat());
            }
            _ => {}
        }
        let (ty, span, is_value) = (self.fresh(), pattern.span.to(expr.span), self.is_value(bare));
        self.fit_annotations(&stripped, ty)?;
        let (matcher, bound) = self.irrefutable(stripped.pattern, ty)?;
        let step = |typer: &mut Self| Ok((promised(typer.check(bare, ty)?, stripped.modes), Some(matcher)));
        if self.functions.is_empty() {
            self.initialiser(bound.variables.first().map_or("", |(name, _)| name.text), span, step)?;
        } else {
            steps.push(step(self)?);
        }
        let may_be_weak = bound.variables.iter().map(|&(_, variable)| variable);
        self.weak.extend(may_be_weak.filter(|&variable| {
            self.program.types.has_unknown(self.program.variables[variable].ty) && !is_value
        }));
        Ok(bound.variables.into_iter().map(|(name, variable)| (name, Meaning::Variable(variable))).collect())
    }

    /// A polymorphic value is made anew at each use, by a function of no arguments. So is any value of the
    /// prelude, which then costs nothing unless it is used. Gives `None` if the value is neither.
    fn polymorphic_value(
        &mut self,
        name: Name<'a>,
        stripped: &Stripped<'_, 'a>,
        expr: &ast::Expr<'a>,
    ) -> Compiled<Option<(Name<'a>, Meaning<'a>)>> {
        let (warnings, mut function) = (self.warnings.len(), self.program.functions.next_id());
        let generics = self.generalising(|typer| {
            function = typer.declare_function(name.text, name.span, Role::Outlined, 0);
            typer.define_function(function, |typer, ty| {
                typer.fit_annotations(stripped, ty).and_then(|()| typer.check(expr, ty))
            })?;
            Ok(typer.signature(function))
        })?;
        if generics.types.is_empty() && !(self.is_in_prelude && self.functions.is_empty()) {
            self.warnings.truncate(warnings);
            self.monomorphic.insert(expr.span);
            return Ok(None);
        }
        Ok(Some(self.finish_function(name, function, &generics)))
    }

    fn may_be_polymorphic(&self, expr: &ast::Expr<'a>) -> bool {
        !matches!(expr.kind, ast::ExprKind::Constant(_))
            && !self.monomorphic.contains(&expr.span)
            && self.is_value(expr)
    }

    /// The value restriction: whether evaluating `expr` has no effect, and makes nothing mutable.
    fn is_value(&self, expr: &ast::Expr<'a>) -> bool {
        use ast::ExprKind::*;
        match &expr.kind {
            Constant(_) | Variable(_) | Fun(..) | Function(_) => true,
            Construct(_, argument) => argument.iter().all(|argument| self.is_value(argument)),
            Tuple(parts) => parts.iter().all(|part| self.is_value(part)),
            List(parts, tail) => parts.iter().chain(tail.as_deref()).all(|part| self.is_value(part)),
            Array(elements) => elements.is_empty(),
            Typed(inner, _) => self.is_value(inner),
            Let(bindings, body) => {
                let cannot_fail = |pattern| Stripped::of(pattern).name().is_some();
                bindings.each.iter().all(|(pattern, expr)| cannot_fail(pattern) && self.is_value(expr))
                    && self.is_value(body)
            }
            Record(None, fields) => fields
                .iter()
                .all(|(path, value)| !self.mutable_fields.contains(path.name.text) && self.is_value(value)),
            _ => false,
        }
    }
}

pub fn promised(expr: Expr, modes: Modes) -> Expr {
    if modes.is_empty() {
        return expr;
    }
    Expr { ty: expr.ty, span: expr.span, kind: ExprKind::Promise(Box::new(expr), modes) }
}
