//! Types expressions. Each is checked against the type that its place expects.

use stal_syntax::Span;
use stal_syntax::text::quoted;

use super::bindings::{Steps, promised};
use super::matching::Choice;
use super::members::arguments;
use super::patterns::{Pattern, Shape};
use super::scope::{Meaning, Space};
use super::tree::{Callee, Cases, Expr, ExprKind, Role};
use super::types::{Generics, Node, Type, data};
use super::{Typer, malformed};
use crate::Compiled;
use crate::primitives::Primitive;
use crate::syntax::ast::{self, Constant, ExprKind as Written, Modes, Path, PatternKind};

impl<'a> Typer<'a, '_> {
    pub fn unit(&mut self, span: Span) -> Expr {
        Expr { kind: ExprKind::Construct(0, Vec::new()), ty: self.simple(data::UNIT), span }
    }

    pub fn constant(&mut self, constant: Constant, span: Span) -> Expr {
        Expr { ty: self.type_of_constant(&constant), kind: ExprKind::Constant(constant), span }
    }

    pub fn infer(&mut self, expr: &ast::Expr<'a>) -> Compiled<Expr> {
        let ty = self.fresh();
        self.check(expr, ty)
    }

    fn check_simple(&mut self, expr: &ast::Expr<'a>, data: super::types::DataId) -> Compiled<Expr> {
        let ty = self.simple(data);
        self.check(expr, ty)
    }

    fn check_all(
        &mut self,
        exprs: &[ast::Expr<'a>],
        types: impl IntoIterator<Item = Type>,
    ) -> Compiled<Vec<Expr>> {
        exprs.iter().zip(types).map(|(expr, ty)| self.check(expr, ty)).collect()
    }

    /// Requires that the expression at `span` has the type `data`, and gives that type's arguments.
    fn fit_named<const N: usize>(
        &mut self,
        span: Span,
        data: super::types::DataId,
        expected: Type,
    ) -> Compiled<[Type; N]> {
        let arguments = [(); N].map(|()| self.fresh());
        let ty = self.named(data, arguments.to_vec());
        self.fit("expression", span, ty, expected).map(|()| arguments)
    }

    pub fn check(&mut self, expr: &ast::Expr<'a>, ty: Type) -> Compiled<Expr> {
        let span = expr.span;
        let kind = match &expr.kind {
            Written::Constant(constant) => {
                let own = self.type_of_constant(constant);
                self.fit("expression", span, own, ty).map(|()| ExprKind::Constant(constant.clone()))?
            }
            Written::Variable(_) | Written::Fun(..) | Written::Function(_) => {
                return self.apply(expr, Vec::new(), false, ty, span);
            }
            Written::Apply { function, arguments, nontail } => {
                return self.apply(function, arguments.iter().collect(), *nontail, ty, span);
            }
            Written::Index { of_string, operands } => self.index(*of_string, operands, ty, span)?,
            Written::Let(..) | Written::Sequence(_) | Written::Open(..) => self.block(expr, ty)?,
            Written::Match(subject, cases) => self.match_cases(subject, cases, ty, span)?,
            Written::Try(body, cases) => {
                let (body, exn) = (self.outlined(body, ty)?, self.simple(data::EXN));
                ExprKind::Try(
                    body,
                    None,
                    self.cases(cases.iter().map(|case| (&case.pattern, case)), exn, ty, span, false)?,
                )
            }
            Written::If(condition, then, Some(otherwise)) => ExprKind::If(Box::new([
                self.check_simple(condition, data::BOOL)?,
                self.check(then, ty)?,
                self.check(otherwise, ty)?,
            ])),
            Written::If(condition, then, None) => {
                let condition = self.check_simple(condition, data::BOOL)?;
                let then =
                    self.check_simple(then, data::UNIT).map_err(|error| match error.span == then.span {
                        true => error.note("an `if` with no `else` must have the type `unit`").into(),
                        false => error,
                    })?;
                let [] = self.fit_named(span, data::UNIT, ty)?;
                ExprKind::If(Box::new([condition, then, self.unit(span)]))
            }
            Written::While(condition, body) => {
                let parts = [self.check_simple(condition, data::BOOL)?, self.loop_body(body)?];
                let [] = self.fit_named(span, data::UNIT, ty)?;
                ExprKind::While(Box::new(parts))
            }
            Written::For { variable: name, first, last, upwards, body } => {
                let (first, last) =
                    (self.check_simple(first, data::INT)?, self.check_simple(last, data::INT)?);
                let (mark, variable) = (self.scope.mark(), self.new_variable(name.text, name.span, first.ty));
                self.scope.add((Space::Value, name.text), Meaning::Variable(variable));
                let bounds_and_body = Box::new([first, last, self.loop_body(body)?]);
                self.scope.leave(mark);
                let [] = self.fit_named(span, data::UNIT, ty)?;
                ExprKind::For { variable, upwards: *upwards, bounds_and_body }
            }
            Written::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.fresh()).collect();
                let own = self.program.types.make(Node::Tuple(types.clone()));
                self.fit("expression", span, own, ty)?;
                ExprKind::Construct(0, self.check_all(parts, types)?)
            }
            Written::Construct(path, argument) => {
                let (_, case, types) = self.constructor("expression", span, path, ty)?;
                let given =
                    arguments(path, span, types.len(), argument.as_deref(), |argument| {
                        match &argument.kind {
                            Written::Tuple(parts) => Some(parts),
                            _ => None,
                        }
                    })?;
                ExprKind::Construct(case, self.check_all(given, types)?)
            }
            Written::List(elements, tail) => {
                let [element] = self.fit_named(span, data::LIST, ty)?;
                let (elements, end) = (
                    self.check_all(elements, std::iter::repeat(element))?,
                    ExprKind::Construct(0, Vec::new()),
                );
                let tail =
                    tail.as_ref().map_or(Ok(Expr { kind: end, ty, span }), |tail| self.check(tail, ty))?;
                ExprKind::List(elements, Box::new(tail))
            }
            Written::Array(elements) => {
                let [element] = self.fit_named(span, data::ARRAY, ty)?;
                ExprKind::Array(self.check_all(elements, std::iter::repeat(element))?)
            }
            Written::Record(base, fields) => self.record_expression(base.as_deref(), fields, ty, span)?,
            Written::Field(record, path) => {
                let record = self.infer(record)?;
                let (_, numbers, types) =
                    self.record("expression", record.span, &[path], false, record.ty)?;
                self.fit("field", span, types[numbers[0]], ty)?;
                ExprKind::Primitive(Primitive::Field(numbers[0]), vec![record])
            }
            Written::SetField(record, path, value) => {
                let record = self.infer(record)?;
                let (data, numbers, types) =
                    self.record("expression", record.span, &[path], false, record.ty)?;
                if !self.program.types.data[data].cases()[0].fields[numbers[0]].is_mutable {
                    return Err(malformed(
                        path.span(),
                        format!("the field {} is not `mutable`", quoted(path.name.text)),
                    ));
                }
                let value = self.check(value, types[numbers[0]])?;
                let [] = self.fit_named(span, data::UNIT, ty)?;
                ExprKind::Primitive(Primitive::SetField(numbers[0]), vec![record, value])
            }
            Written::Assert(condition) => match self.check_simple(condition, data::BOOL)? {
                Expr { kind: ExprKind::Construct(0, _), .. } => ExprKind::FailAssertion,
                condition => {
                    let [] = self.fit_named(span, data::UNIT, ty)?;
                    ExprKind::If(Box::new([
                        condition,
                        self.unit(span),
                        Expr { kind: ExprKind::FailAssertion, ty, span },
                    ]))
                }
            },
            Written::Typed(inner, written) => {
                let written = self.annotation(written)?;
                let inner = self.check(inner, written)?;
                return self.fit("expression", span, written, ty).map(|()| inner);
            }
            Written::Moded(inner, modes) | Written::Returning(inner, modes) => {
                return Ok(promised(self.check(inner, ty)?, *modes));
            }
            Written::Stack(inner, keyword) => {
                let inner = self.check(inner, ty)?;
                if !self.makes_object(&inner) {
                    let error = malformed(
                        inner.span,
                        "`stack_` must stand before what makes an object, and this does not".into(),
                    );
                    return Err(error
                        .help("to promise only that the value does not escape, write `local_`")
                        .into());
                }
                return Ok(promised(inner, Modes::local(*keyword)));
            }
            Written::Exclave(inner, keyword) => {
                self.stray_exclaves.push(*keyword);
                ExprKind::Exclave(Box::new(self.check(inner, ty)?), *keyword)
            }
        };
        Ok(Expr { kind, ty, span })
    }

    fn makes_object(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Construct(_, parts) | ExprKind::List(parts, _) => !parts.is_empty(),
            ExprKind::Array(_) | ExprKind::Primitive(Primitive::MakeRef | Primitive::MakeArray, _) => true,
            ExprKind::Apply { callee: Callee::Function(function, _), arguments, .. } => {
                arguments.len() < self.program.functions[*function].parameters.len()
            }
            ExprKind::Block(_, last) => self.makes_object(last),
            _ => false,
        }
    }

    fn loop_body(&mut self, body: &ast::Expr<'a>) -> Compiled<Expr> {
        self.infer(body).inspect(|body| self.allow_exclaves(body))
    }

    /// A run of `let … in`, `let open … in` and `…;`, and what follows it.
    fn block(&mut self, mut expr: &ast::Expr<'a>, ty: Type) -> Compiled<ExprKind> {
        let (mark, mut steps) = (self.scope.mark(), Steps::new());
        loop {
            expr = match &expr.kind {
                Written::Let(bindings, body) => {
                    for (name, meaning) in self.bindings(bindings, &mut steps)? {
                        self.scope.add((Space::Value, name.text), meaning);
                    }
                    body
                }
                Written::Open(module, body) => self.open(module).map(|()| body)?,
                Written::Sequence(all) if let [first @ .., last] = &all[..] => {
                    for step in first {
                        steps.push((self.infer(step)?, None));
                    }
                    last
                }
                _ => break,
            };
        }
        let last = self.check(expr, ty)?;
        self.scope.leave(mark);
        Ok(ExprKind::Block(steps, Box::new(last)))
    }

    fn index(
        &mut self,
        of_string: bool,
        operands: &[ast::Expr<'a>],
        ty: Type,
        span: Span,
    ) -> Compiled<ExprKind> {
        let (is_store, element) =
            (operands.len() == 3, if of_string { self.simple(data::CHAR) } else { self.fresh() });
        let whole = match (of_string, is_store) {
            (false, _) => self.named(data::ARRAY, vec![element]),
            (true, false) => self.simple(data::STRING),
            (true, true) => self.simple(data::BYTES),
        };
        let (index, result) =
            (self.simple(data::INT), if is_store { self.simple(data::UNIT) } else { element });
        let operands = self.check_all(operands, [whole, index, element])?;
        self.fit("expression", span, result, ty)?;
        Ok(ExprKind::Primitive(if is_store { Primitive::Set } else { Primitive::Get }, operands))
    }

    fn record_expression(
        &mut self,
        base: Option<&ast::Expr<'a>>,
        fields: &[(Path<'a>, ast::Expr<'a>)],
        ty: Type,
        span: Span,
    ) -> Compiled<ExprKind> {
        let (base, paths) = (
            base.map(|base| self.infer(base)).transpose()?,
            fields.iter().map(|(path, _)| path).collect::<Vec<_>>(),
        );
        let mut old_types = Vec::new();
        if let Some(base) = &base {
            // The copy has the same type, though perhaps with other arguments.
            let is_known = |ty| matches!(self.program.types.node(ty), Node::Named(..));
            let guide = if is_known(base.ty) || !is_known(ty) { base.ty } else { ty };
            let (data, ..) = self.record("expression", base.span, &paths, false, guide)?;
            old_types = self.open_case("expression", base.span, data, 0, base.ty)?;
            self.open_case("expression", span, data, 0, ty)?;
        }
        let (data, numbers, types) = self.record("expression", span, &paths, base.is_none(), ty)?;
        let mut values: Vec<Option<Expr>> = types.iter().map(|_| None).collect();
        for (number, (_, value)) in numbers.into_iter().zip(fields) {
            values[number] = Some(self.check(value, types[number])?);
        }
        let old = base.as_ref().map(|base| self.new_variable("", base.span, base.ty));
        let complete = values.into_iter().enumerate().map(|(number, value)| match (value, old) {
            (Some(value), _) => Ok(value),
            (None, Some(old)) => {
                self.fit("field, which is kept,", span, old_types[number], types[number])?;
                let kind = ExprKind::Primitive(Primitive::Field(number), vec![self.variable(old, span)]);
                Ok(Expr { kind, ty: types[number], span })
            }
            (None, None) => {
                let name = quoted(&self.program.types.data[data].cases()[0].fields[number].name);
                Err(malformed(span, format!("this record has no value for the field {name}")))
            }
        });
        let kind = ExprKind::Construct(0, complete.collect::<Compiled<_>>()?);
        let Some((base, old)) = base.zip(old) else { return Ok(kind) };
        let shape = Shape::Bind(0, Box::new(Pattern { shape: Shape::Any, ty: base.ty }));
        let choice =
            Choice { pattern: Pattern { shape, ty: base.ty }, variables: vec![old], has_guard: false, span };
        let matcher = self.matcher(vec![choice], base.ty, span, true)?;
        Ok(ExprKind::Block(vec![(base, Some(matcher))], Box::new(Expr { kind, ty, span })))
    }

    /// A call to a new function whose body is `expr`.
    fn outlined(&mut self, expr: &ast::Expr<'a>, ty: Type) -> Compiled<Box<Expr>> {
        let function = self.declare_function("try", expr.span, Role::Outlined, 0);
        self.fit("expression", expr.span, self.program.functions[function].result, ty)?;
        self.define_function(function, |typer, ty| typer.check(expr, ty))?;
        let kind = ExprKind::Apply {
            callee: Callee::Function(function, Generics::default()),
            arguments: Vec::new(),
            nontail: true,
        };
        Ok(Box::new(Expr { kind, ty, span: expr.span }))
    }

    fn match_cases(
        &mut self,
        subject: &ast::Expr<'a>,
        cases: &[ast::Case<'a>],
        ty: Type,
        span: Span,
    ) -> Compiled<ExprKind> {
        let (mut on_result, mut on_exception) = (Vec::new(), Vec::new());
        for case in cases {
            let is_exception = |pattern: &ast::Pattern| matches!(pattern.kind, PatternKind::Exception(_));
            let alternatives = match &case.pattern.kind {
                PatternKind::Or(alternatives) if alternatives.iter().any(is_exception) => alternatives,
                _ => std::slice::from_ref(&case.pattern),
            };
            for pattern in alternatives {
                match &pattern.kind {
                    PatternKind::Exception(inner) => on_exception.push((&**inner, case)),
                    _ => on_result.push((pattern, case)),
                }
            }
        }
        if on_exception.is_empty() {
            let subject = self.infer(subject)?;
            let cases = self.cases(on_result.into_iter(), subject.ty, ty, span, true)?;
            return Ok(ExprKind::Match(Box::new(subject), cases));
        }
        let (of_subject, exn) = (self.fresh(), self.simple(data::EXN));
        let subject = self.outlined(subject, of_subject)?;
        let on_result = self.cases(on_result.into_iter(), of_subject, ty, span, true)?;
        Ok(ExprKind::Try(
            subject,
            Some(on_result),
            self.cases(on_exception.into_iter(), exn, ty, span, false)?,
        ))
    }

    /// Cases for a value of the type `subject`, whose bodies have the type `result`.
    pub fn cases<'e>(
        &mut self,
        cases: impl Iterator<Item = (&'e ast::Pattern<'a>, &'e ast::Case<'a>)>,
        subject: Type,
        result: Type,
        span: Span,
        is_total: bool,
    ) -> Compiled<Cases>
    where
        'a: 'e,
    {
        let typed =
            cases.map(|(written, case)| Ok((self.whole_pattern(written, subject)?, written.span, case)));
        let (mut choices, mut arms) = (Vec::new(), Vec::new());
        for ((pattern, bound), span, case) in typed.collect::<Compiled<Vec<_>>>()? {
            let mark = self.scope.mark();
            self.bring_into_scope(&bound);
            let guard = case.guard.as_ref().map(|guard| self.check_simple(guard, data::BOOL)).transpose()?;
            choices.push(Choice { pattern, variables: bound.ids(), has_guard: guard.is_some(), span });
            arms.push((guard, self.check(&case.body, result)?));
            self.scope.leave(mark);
        }
        Ok(Cases { matcher: Box::new(self.matcher(choices, subject, span, is_total)?), arms })
    }
}
