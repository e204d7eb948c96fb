//! Types names and applications.

use stal_syntax::text::counted;
use stal_syntax::{Code, Diagnostic, Span};

use super::Typer;
use super::bindings::Lambda;
use super::scope::{External, Meaning, Space};
use super::tree::{Callee, Expr, ExprKind, FunctionId, Role, VariableId};
use super::types::{Generics, Node, Type};
use crate::Compiled;
use crate::primitives::Primitive;
use crate::syntax::{ast, unsupported};

/// What is applied, before its arguments are typed.
pub enum Applied {
    Callee(Callee),
    /// It has all its operands, of which there are this many.
    Primitive(Primitive, usize),
}

impl<'a> Typer<'a, '_> {
    pub fn variable(&mut self, variable: VariableId, span: Span) -> Expr {
        let (ty, depth) = (self.program.variables[variable].ty, self.program.variables[variable].depth);
        // The functions between here and its binding must pass it in, unless it is a global.
        for &function in self.functions[depth..].iter().rev().filter(|_| depth > 0) {
            self.program.types.steps += 1;
            if !self.program.functions[function].outer_variables.insert(variable) {
                break;
            }
        }
        Expr { kind: ExprKind::Variable(variable), ty, span }
    }

    /// One use of a function, and its type there.
    pub fn mention(&mut self, function: FunctionId) -> (Callee, Type) {
        let depth = self.program.functions[function].depth;
        for &user in self.functions[depth..].iter().rev().filter(|_| depth > 0) {
            self.program.types.steps += 1;
            if !self.program.functions[user].outer_functions.insert(function) {
                break;
            }
        }
        let (signature, generics) = (self.signature(function), &self.program.functions[function].generics);
        let arguments = self.program.types.fresh_for(generics, self.level);
        let signature = self.program.types.substitute(&signature, generics, &arguments);
        for (&generic, &argument) in generics.types.iter().zip(&arguments.types) {
            self.instances.entry(generic).or_default().push(argument);
        }
        (Callee::Function(function, arguments), self.curried(&signature))
    }

    /// A primitive that is given fewer than all its operands becomes a function.
    fn primitive(
        &mut self,
        external: &External,
        name: &str,
        given: usize,
        span: Span,
    ) -> Compiled<(Applied, Type)> {
        let arguments = self.program.types.fresh_for(&external.generics, self.level);
        let signature = self.program.types.substitute(&external.signature, &external.generics, &arguments);
        let (primitive, arity, ty) = (external.primitive, signature.len() - 1, self.curried(&signature));
        if primitive.inspects_type() {
            self.inspected.push(signature[0]);
        }
        if given >= arity {
            return Ok((Applied::Primitive(primitive, arity), ty));
        }
        let body = |_: &mut Self, operands, ty| {
            Ok(Expr { kind: ExprKind::Primitive(primitive, operands), ty, span })
        };
        self.made_up_function(name, span, &signature, body)
    }

    /// `body` is given the parameters and the type of the result.
    pub fn made_up_function(
        &mut self,
        name: &str,
        span: Span,
        signature: &[Type],
        body: impl FnOnce(&mut Self, Vec<Expr>, Type) -> Compiled<Expr>,
    ) -> Compiled<(Applied, Type)> {
        let function = self.declare_function(name, span, Role::Anonymous, signature.len() - 1);
        self.program.functions[function].is_library = true;
        for (own, &ty) in self.signature(function).into_iter().zip(signature) {
            self.fit("expression", span, own, ty)?;
        }
        self.define_function(function, |typer, result| {
            let parameters = typer.program.functions[function].parameters.clone();
            let operands = parameters.into_iter().map(|parameter| typer.variable(parameter, span)).collect();
            body(typer, operands, result)
        })?;
        Ok((Applied::Callee(Callee::Function(function, Generics::default())), self.curried(signature)))
    }

    fn meaning(
        &mut self,
        meaning: &Meaning<'a>,
        name: &str,
        given: usize,
        span: Span,
    ) -> Compiled<(Applied, Type)> {
        let (callee, ty) = match *meaning {
            Meaning::Variable(variable) => value(self.variable(variable, span)),
            Meaning::Function(function) => self.mention(function),
            Meaning::External(ref external) => return self.primitive(external, name, given, span),
            Meaning::Unfinished => return Err(unsupported("recursive values other than functions", span)),
            _ => unreachable!("it is in the space of values"),
        };
        Ok((Applied::Callee(callee), ty))
    }

    /// A value of the prelude, applied to arguments that are known to fit.
    pub fn library(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Compiled<Expr> {
        let (applied, mut ty) = self.meaning(&self.library[name].clone(), name, arguments.len(), span)?;
        for argument in &arguments {
            let (parameter, result) = self.split_arrow(ty).expect("the function takes that many");
            self.fit("expression", span, argument.ty, parameter)?;
            ty = result;
        }
        Ok(call(applied, arguments, false, (ty, ty), span))
    }

    fn split_arrow(&mut self, ty: Type) -> Option<(Type, Type)> {
        if let Node::Variable { .. } = self.program.types.node(ty) {
            let arrow = Node::Arrow(
                self.program.types.new_arrow(false, Default::default()),
                self.fresh(),
                self.fresh(),
            );
            let arrow = self.program.types.make(arrow);
            self.program.types.unify(ty, arrow).ok()?;
        }
        if let Node::Arrow(_, parameter, result) = *self.program.types.node(ty) {
            Some((parameter, result))
        } else {
            None
        }
    }

    /// `function` applied to any number of arguments.
    pub fn apply<'e>(
        &mut self,
        function: &'e ast::Expr<'a>,
        mut arguments: Vec<&'e ast::Expr<'a>>,
        nontail: bool,
        expected: Type,
        span: Span,
    ) -> Compiled<Expr> {
        let (applied, function_type) = match &function.kind {
            ast::ExprKind::Apply { function, arguments: first, .. } => {
                return self.apply(
                    function,
                    first.iter().chain(arguments).collect(),
                    nontail,
                    expected,
                    span,
                );
            }
            ast::ExprKind::Variable(path) => {
                let meaning = self
                    .scope
                    .find(Space::Value, path)
                    .map_err(|error| self.with_hint_of_rec(error, path))?;
                let primitive =
                    if let Meaning::External(external) = &meaning { Some(external.primitive) } else { None };
                match primitive {
                    Some(which @ (Primitive::Apply | Primitive::ApplyReversed)) if arguments.len() >= 2 => {
                        let function = arguments.remove(usize::from(which == Primitive::ApplyReversed));
                        return self.apply(function, arguments, nontail, expected, span);
                    }
                    Some(Primitive::Printf(printer)) => {
                        self.printf(printer, &mut arguments, function.span)?
                    }
                    _ => self.meaning(&meaning, path.name.text, arguments.len(), function.span)?,
                }
            }
            _ => self.function_expression(function, arguments.is_empty().then_some(expected))?,
        };
        let (mut ty, mut parameters, mut results) = (function_type, Vec::new(), Vec::new());
        for argument in &arguments {
            let Some((parameter, result)) = self.split_arrow(ty) else {
                return Err(self.too_many_arguments(function, function_type, parameters.len(), argument));
            };
            parameters.push(parameter);
            results.push(result);
            ty = result;
        }
        // Functions come last, when the other arguments have shown what their parameters are.
        let mut order: Vec<usize> = (0..arguments.len()).collect();
        order.sort_by_key(|&index| {
            matches!(arguments[index].kind, ast::ExprKind::Fun(..) | ast::ExprKind::Function(_))
        });
        let typed =
            order.into_iter().map(|index| Ok((index, self.check(arguments[index], parameters[index])?)));
        let mut typed =
            typed.collect::<Compiled<Vec<_>>>().map_err(|error| self.with_hint_of_weak(error, &applied))?;
        typed.sort_by_key(|&(index, _)| index);
        self.fit("expression", span, ty, expected)
            .map_err(|error| self.with_hint_of_weak(error, &applied))?;
        let of_primitive = if let Applied::Primitive(_, arity) = applied { results[arity - 1] } else { ty };
        Ok(call(
            applied,
            typed.into_iter().map(|(_, argument)| argument).collect(),
            nontail,
            (of_primitive, ty),
            span,
        ))
    }

    fn with_hint_of_rec(&self, mut error: Box<Diagnostic>, path: &ast::Path) -> Box<Diagnostic> {
        let is_it = |&function: &FunctionId| {
            self.program.functions[function].name.rsplit('.').next() == Some(path.name.text)
        };
        if path.modules.is_empty() && self.functions.iter().any(is_it) {
            error.help = Some("a function that calls itself needs `let rec`".into());
        }
        error
    }

    /// Explains a mismatch in a use of a variable whose first use has fixed its type.
    fn with_hint_of_weak(&self, error: Box<Diagnostic>, applied: &Applied) -> Box<Diagnostic> {
        let Applied::Callee(Callee::Value(value)) = applied else { return error };
        match value.kind {
            ExprKind::Variable(variable)
                if self.weak.contains(&variable)
                    && error.code == Code::MlType
                    && error.related.is_empty() =>
            {
                error
                    .related(
                        self.program.variables[variable].span,
                        "this is computed, and so has one type for all its uses",
                    )
                    .into()
            }
            _ => error,
        }
    }

    fn function_expression(
        &mut self,
        expr: &ast::Expr<'a>,
        expected: Option<Type>,
    ) -> Compiled<(Applied, Type)> {
        let (callee, ty) = if let Some(lambda) = Lambda::of(expr) {
            let function = self.declare_function("fun", expr.span, Role::Anonymous, lambda.arity());
            let ty = self.curried(&self.signature(function));
            expected.map_or(Ok(()), |expected| self.fit("function", expr.span, ty, expected))?;
            self.define_lambda(function, &lambda)?;
            (Callee::Function(function, Generics::default()), ty)
        } else {
            value(self.infer(expr)?)
        };
        Ok((Applied::Callee(callee), ty))
    }

    fn too_many_arguments(
        &self,
        function: &ast::Expr,
        ty: Type,
        taken: usize,
        extra: &ast::Expr,
    ) -> Box<Diagnostic> {
        let [ty] = self.program.types.show([ty]);
        let message = match taken {
            0 => format!("this has the type `{ty}`, and is not a function"),
            _ => format!("this function has the type `{ty}`, and takes only {}", counted(taken, "argument")),
        };
        let error = Diagnostic::new(Code::MlType, function.span, message).detail(format!("`{ty}`"));
        error
            .related(extra.span, "this argument is one too many")
            .help("is a `;` or a bracket missing?")
            .into()
    }
}

fn value(expr: Expr) -> (Callee, Type) {
    let ty = expr.ty;
    (Callee::Value(Box::new(expr)), ty)
}

/// The types are those of the primitive's result, if it is one, and of the whole call.
fn call(
    applied: Applied,
    mut arguments: Vec<Expr>,
    nontail: bool,
    (of_primitive, ty): (Type, Type),
    span: Span,
) -> Expr {
    let callee = match applied {
        Applied::Callee(callee) => callee,
        Applied::Primitive(primitive, arity) => {
            let kind = ExprKind::Primitive(primitive, arguments.drain(..arity).collect());
            Callee::Value(Box::new(Expr { kind, ty: of_primitive, span }))
        }
    };
    match callee {
        Callee::Value(value) if arguments.is_empty() => *value,
        callee => Expr { kind: ExprKind::Apply { callee, arguments, nontail }, ty, span },
    }
}
