//! Bindings, assignments, loops, and the library's loops over lists and arrays.

use super::types::Type;
use super::{Generator, ROUNDS, Variable};

impl Generator {
    pub fn statement(&mut self, size: usize) -> String {
        self.effects += 1;
        if self.spend(1).is_none() {
            return "()".into();
        }
        match self.rng.u32(..if size < 3 { 30 } else { 100 }) {
            0..12 => self.assignment(size),
            12..30 => self.variable(|_| true).map_or("()".into(), |it| self.call_and_observe(&it)),
            30..52 => self.binding(size - 1, Self::statement),
            52..70 => self.looping(|g| g.statement(size - 1)),
            70..75 => format!("(if {} then {})", self.test(size / 4), self.statement(size * 3 / 4)),
            75..82 => self.trying(&Type::Unit, size),
            82..87 => self.matching(&Type::Unit, size),
            _ => format!("({};\n{})", self.statement(size / 2), self.statement(size / 2)),
        }
    }

    /// Binds some variables for `body`, and often observes them after it, when a misplaced object would be gone.
    pub fn binding(&mut self, size: usize, body: impl FnOnce(&mut Self, usize) -> String) -> String {
        self.scoped(|g| {
            let first = g.scope.len();
            let definitions = match g.rng.u32(..100) {
                0..14 => g.define_functions(size / 2) + " in\n",
                14..17 => (0..g.rng.usize(8..20)).map(|_| g.definition(1)).collect(),
                _ => g.definition(size / 2),
            };
            let (bound, body) = (g.scope[first..].to_vec(), body(g, size / 2));
            let is_unused = |variable: &&Variable| !body.contains(&variable.name);
            let (before, after): (Vec<_>, Vec<_>) = if g.chance(50) {
                (bound.iter().filter(is_unused).collect(), vec![])
            } else {
                (vec![], bound.iter().collect())
            };
            let [before, after] = [before, after].map(|variables| {
                variables.iter().map(|it| g.call_and_observe(it) + "; ").collect::<String>()
            });
            if after.is_empty() {
                format!("({definitions}{before}{body})")
            } else {
                format!("({definitions}let result = {body} in\n{after}result)")
            }
        })
    }

    fn definition(&mut self, size: usize) -> String {
        let call = self.variable(|ty| matches!(ty, Type::Function(_))).filter(|_| self.chance(40));
        let (value, ty) = call.and_then(|function| self.any_call(&function, size)).unwrap_or_else(|| {
            let ty = self.any_type();
            match self.rng.u32(..10) {
                0 => (format!("ref {}", self.expression(&ty, size)), Type::Ref(ty.into())),
                1..4 => (self.construction(&ty, size), ty),
                4 | 5 => {
                    let [yes, no] = [(); 2].map(|()| self.construction(&ty, size / 2));
                    (format!("if {} then {yes} else {no}", self.simple_test()), ty)
                }
                _ => (self.expression(&ty, size), ty),
            }
        });
        format!("let {} = {value} in\n", self.irrefutable(&ty))
    }

    fn assignment(&mut self, size: usize) -> String {
        let places = self.places(true);
        match self.rng.choice(places) {
            Some((place, ty)) => format!("({place} <- {})", self.expression(&ty, size)),
            None => format!("(note {})", self.expression(&Type::Int, size)),
        }
    }

    fn looping(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let last = match self.leaf(&Type::Int) {
            int if self.chance(40) => format!("{int} land {ROUNDS}"),
            _ => ROUNDS.to_string(),
        };
        self.effects += 1;
        self.repeated(ROUNDS, |g| {
            let (counter, body) = (g.bind(&Type::Int), body(g));
            match g.rng.u32(..4) {
                0 => format!("(for {counter} = {last} downto 1 do\n{body} done)"),
                1 => format!(
                    "(let left = ref ({last}) in while !left > 0 do\n\
                     let {counter} = !left in decr left; {body} done)"
                ),
                _ => format!("(for {counter} = 1 to {last} do\n{body} done)"),
            }
        })
    }

    /// A loop that carries a value from round to round in a `ref` that nothing else sees.
    pub fn accumulation(&mut self, ty: &Type, size: usize) -> String {
        let (cell, first) = (self.fresh("r"), self.expression(ty, size / 4));
        let round = |g: &mut Self| {
            format!("let {} = !{cell} in {cell} := {}", g.bind(ty), g.expression(ty, size * 3 / 4))
        };
        let rounds = if self.chance(30) { self.looping(|g| g.looping(round)) } else { self.looping(round) };
        format!("(let {cell} = ref {first} in {rounds}; !{cell})")
    }

    pub fn fold(&mut self, ty: &Type, size: usize) -> String {
        let (own, element) = (ty.clone(), self.any_type());
        let (list, array) = (Type::List(element.clone().into()), Type::Array(element.clone().into()));
        let (template, parameters, sequence) = match self.rng.u32(..3) {
            0 => ("List.fold_left $f $0 (short $1)", [own.clone(), element], list),
            1 => ("List.fold_right $f (short $1) $0", [element, own.clone()], list),
            _ => ("Array.fold_left $f $0 $1", [own.clone(), element], array),
        };
        self.with_callback(template, &parameters, ty, &[own, sequence], size)
    }

    /// A list or an array that a function of the library makes.
    pub fn traversal(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (Type::List(element) | Type::Array(element)) = ty else { return None };
        let (own, other) = ((**element).clone(), self.any_type());
        let (list, array) = (Type::List(other.clone().into()), Type::Array(other.clone().into()));
        let (template, parameters, result, operand) = match (ty, self.rng.u32(..4)) {
            (Type::List(_), 0) => ("List.map $f (short $0)", vec![other], own, list),
            (Type::List(_), 1) => ("List.filter $f (short $0)", vec![own], Type::Bool, ty.clone()),
            (Type::List(_), 2) => {
                ("List.filter_map $f (short $0)", vec![other], Type::Option(own.into()), list)
            }
            (Type::List(_), _) => ("List.init ($0 land 3) $f", vec![Type::Int], own, Type::Int),
            (_, 0) => ("Array.map $f $0", vec![other], own, array),
            (_, 1) => ("Array.mapi $f $0", vec![Type::Int, other], own, array),
            _ => ("Array.init (2 + $0 land 1) $f", vec![Type::Int], own, Type::Int),
        };
        Some(self.with_callback(template, &parameters, &result, &[operand], size))
    }

    /// Puts a function for `$f`.
    fn with_callback(
        &mut self,
        template: &str,
        parameters: &[Type],
        result: &Type,
        operands: &[Type],
        size: usize,
    ) -> String {
        let callback = self.repeated(ROUNDS, |g| g.abstraction(parameters, result, size / 2 + 1));
        self.effects += 1;
        self.fill(&template.replace("$f", &callback), operands, size / 2 + 1)
    }
}
