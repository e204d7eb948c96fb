//! Defines functions, and calls them.

use super::types::{Arrow, Type};
use super::{Generator, ROUNDS, Variable};

/// A way to call a function, with too few arguments, too many, or just enough.
struct Call {
    function: String,
    arguments: Vec<Type>,
    result: Type,
    steps: usize,
}

fn calls_of(function: &Variable) -> Vec<Call> {
    let (mut calls, mut arguments, mut steps, mut ty) = (Vec::new(), Vec::new(), 0, &function.ty);
    while let Type::Function(arrow) = ty {
        steps += arrow.steps + 1;
        for (index, parameter) in arrow.parameters.iter().enumerate() {
            arguments.push(parameter.clone());
            let result = match &arrow.parameters[index + 1..] {
                [] => arrow.result.clone(),
                rest => Type::function(rest.into(), arrow.result.clone(), arrow.steps),
            };
            calls.push(Call { function: function.name.clone(), arguments: arguments.clone(), result, steps });
        }
        ty = &arrow.result;
    }
    calls
}

impl Generator {
    pub fn call_giving(&mut self, ty: &Type, size: usize) -> Option<String> {
        let calls = self.scope.iter().flat_map(calls_of);
        let calls: Vec<_> = calls.filter(|call| call.result.fits(ty) && call.steps <= self.budget).collect();
        let call = self.rng.choice(calls)?;
        self.call(&call, size)
    }

    pub fn any_call(&mut self, function: &Variable, size: usize) -> Option<(String, Type)> {
        let mut calls = calls_of(function);
        let call = if self.chance(70) { calls.pop() } else { self.rng.choice(calls) }?;
        Some((self.call(&call, size)?, call.result))
    }

    pub fn call_and_observe(&mut self, variable: &Variable) -> String {
        let Some((call, ty)) = self.any_call(variable, 2) else { return self.observe(variable) };
        let result = Variable { name: self.fresh("v"), ty };
        format!("(let {} = {call} in {})", result.name, self.observe(&result))
    }

    fn call(&mut self, call: &Call, size: usize) -> Option<String> {
        self.spend(call.steps)?;
        self.effects += 1;
        Some(self.with_operands(&call.arguments, size, |it| format!("{} {}", call.function, it.join(" "))))
    }

    pub fn lambda(&mut self, arrow: &Arrow, size: usize) -> String {
        self.delayed(arrow.steps, |g| g.abstraction(&arrow.parameters, &arrow.result, size)).0
    }

    /// A function whose steps count against the present budget.
    pub fn abstraction(&mut self, parameters: &[Type], result: &Type, size: usize) -> String {
        self.scoped(|g| match parameters {
            [only] if size > 2 && g.chance(25) => format!("(function{})", g.arms(only, result, size)),
            [first, rest @ ..] if size > 0 && !rest.is_empty() && g.chance(25) => {
                let (first, effect) = (g.irrefutable(first), g.statement(size / 3));
                format!("(fun {first} -> {effect}; {})", g.abstraction(rest, result, size * 2 / 3))
            }
            _ => format!("(fun {} -> {})", g.parameters(parameters), g.expression(result, size)),
        })
    }

    /// Gives a `let` without its `in`, and puts what it defines in scope.
    pub fn define_functions(&mut self, size: usize) -> String {
        match self.rng.u32(..10) {
            0..3 => self.recursive_functions(size),
            3 | 4 => self.polymorphic_function(size),
            _ => {
                let (parameters, result) = (self.parameter_types(), self.any_type());
                let (text, function) = self.function(parameters, result, size);
                self.scope.push(function);
                text
            }
        }
    }

    fn parameter_types(&mut self) -> Vec<Type> {
        let count = if self.chance(10) { self.rng.usize(10..=20) } else { self.rng.usize(1..4) };
        let types = (0..count).map(|_| self.any_type()).collect();
        if count > 1 && self.chance(15) { vec![Type::Tuple(types)] } else { types }
    }

    fn parameters(&mut self, types: &[Type]) -> String {
        types.iter().map(|ty| self.irrefutable(ty)).collect::<Vec<_>>().join(" ")
    }

    /// Binds parameters, and gives them with code that reads them, which also makes a function too large to inline.
    fn observed_parameters(&mut self, types: &[Type]) -> (String, String) {
        let (first, parameters) = (self.scope.len(), self.parameters(types));
        let (mut bound, percent) = (self.scope[first..].to_vec(), self.pick(&[0, 60, 100]));
        bound.retain(|_| self.chance(percent));
        (parameters, bound.iter().map(|parameter| self.observe(parameter) + "; ").collect())
    }

    fn function(&mut self, parameters: Vec<Type>, result: Type, size: usize) -> (String, Variable) {
        let name = self.fresh("f");
        let (text, steps) = self.delayed(self.budget / 2, |g| {
            let (parameters, reads) = g.observed_parameters(&parameters);
            let body = match g.rng.u32(..10) {
                0..3 => g.binding(size, |g, size| g.construction(&result, size)),
                3 => format!("{}; {}", g.statement(size), g.leaf(&result)),
                _ => g.expression(&result, size),
            };
            format!("let {name} {parameters} =\n{reads}{body}")
        });
        (text, Variable { name, ty: Type::function(parameters, result, steps) })
    }

    fn polymorphic_function(&mut self, size: usize) -> String {
        let is_comparable = self.chance(40);
        let variable = Type::Parameter { name: self.fresh("a"), is_comparable };
        let own = || variable.clone();
        let related = [
            own(),
            Type::Tuple(vec![own(), Type::Int]),
            Type::List(own().into()),
            Type::Option(own().into()),
            Type::Array(own().into()),
            Type::function(vec![own()], own(), 20),
            Type::function(vec![own()], Type::Int, 20),
        ];
        // The first parameter makes sure that a value of the variable's type is always at hand.
        let parameters = vec![own(), self.pick(&related), self.any_type()];
        let (outer, result) = (self.palette.len(), self.pick(&related));
        self.palette.extend(parameters.iter().chain([&result]).cloned());
        let (text, function) = self.function(parameters, result, size);
        self.palette.truncate(outer);
        for _ in 0..3 {
            let actual = Some(self.any_type()).filter(|ty| !is_comparable || self.is_comparable(ty));
            let ty = function.ty.substitute(&variable, &actual.unwrap_or(Type::Int));
            self.scope.push(Variable { name: function.name.clone(), ty });
        }
        text
    }

    /// Each function of the group calls the next, at most once, with a smaller counter or a shorter list.
    fn recursive_functions(&mut self, size: usize) -> String {
        let (count, result) = (self.pick(&[1, 1, 2, 3]), self.any_type());
        let measure = if self.chance(70) { Type::Int } else { Type::List(self.any_type().into()) };
        let group: Vec<_> = (0..count).map(|_| (self.fresh("f"), self.parameter_types())).collect();
        let (size, nexts) = (size / count, group.iter().cycle().skip(1));
        let define = |g: &mut Self, (name, parameters): &(String, Vec<Type>), next: &(String, Vec<Type>)| {
            let (parameters, reads) = g.observed_parameters(parameters);
            let base = g.expression(&result, size / 4);
            let (test, smaller) = if let Type::List(element) = &measure {
                let (head, rest) = (g.bind(element), g.bind(&measure));
                (format!("match short measure with [] -> {base}\n| {head} :: {rest} ->"), rest)
            } else {
                let left = g.bind(&measure);
                let test = format!("let {left} = measure land {ROUNDS} in if {left} = 0 then {base} else");
                (test, format!("({left} - 1)"))
            };
            let function = format!("{} {smaller}", next.0);
            let call = Call { function, arguments: next.1.clone(), result: result.clone(), steps: 0 };
            let step = g.binding(size * 3 / 4, |g, size| g.recursive_step(&call, size));
            format!("{name} measure {parameters} =\n{reads}{test}\n{step}")
        };
        let (texts, steps) = self.delayed(self.budget / 2, |g| {
            let texts =
                group.iter().zip(nexts).map(|(own, next)| g.repeated(ROUNDS + 1, |g| define(g, own, next)));
            texts.collect::<Vec<_>>()
        });
        for (name, parameters) in group {
            let parameters = [vec![measure.clone()], parameters].concat();
            self.scope.push(Variable { name, ty: Type::function(parameters, result.clone(), steps) });
        }
        format!("let rec {}", texts.join("\nand "))
    }

    fn recursive_step(&mut self, call: &Call, size: usize) -> String {
        let (ty, again) = (&call.result, self.call(call, size / 2 + 1).expect("it costs no steps"));
        match self.rng.u32(..8) {
            0 | 1 => again,
            2 | 3 => {
                format!("(if {} then {} else {again})", self.simple_test(), self.expression(ty, size / 2))
            }
            4 => format!("(try {again} with{})", self.handlers("", ty, size / 2)),
            5 => format!(
                "(match {} with{} | _ -> {again})",
                self.expression(ty, size / 2),
                self.handlers("exception ", ty, 1)
            ),
            _ => self.scoped(|g| {
                format!("(let {} = {again} in {})", g.irrefutable(ty), g.expression(ty, size / 2 + 1))
            }),
        }
    }
}
