//! Random well-typed OCaml programs, which end soon and print the same under any correct compiler.
//!
//! A program ends because the type of a function bounds the steps that a call takes, and all code is generated
//! within a budget of steps. So not even a function in a `ref` can call itself.

mod declarations;
mod expressions;
mod functions;
mod observers;
mod patterns;
mod statements;
mod types;

use fastrand::Rng;

use self::types::{Declaration, Type};

const PRELUDE: &str = r#"let sum = ref 0
let note n = sum := (!sum * 31 + n) land 0xffffff
let tame x = if abs_float x < 1e6 then x else 0.5
let clip s = if String.length s > 12 then String.sub s 3 7 else s
let short l = match l with a :: b :: c :: _ :: _ -> [a; b; c] | _ -> l
let rec see_list n see l = match l with x :: rest when n > 0 -> see x; see_list (n - 1) see rest | _ -> note n
"#;
/// Observing an exception calls any function in it, which may raise another.
const HANDLER: &str = "e -> try see_exn 1 e with _ -> note 98";
/// The most elements in an array or a `short` list, and the most rounds of a loop.
const ROUNDS: usize = 3;
const STEPS_PER_STATEMENT: usize = 4000;
const STEPS_PER_FUNCTION: usize = 800;

/// The text of the program for this seed.
pub fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), ..Generator::default() };
    generator.favourite_form = generator.rng.u32(50..110);
    let mut items = vec![PRELUDE.to_owned(), generator.declare_types()];
    for _ in 0..generator.rng.usize(2..5) {
        items.push(generator.global());
        for _ in 0..generator.rng.usize(1..4) {
            generator.budget = STEPS_PER_FUNCTION;
            let size = generator.pick(&[4, 10, 20, 40, 90]);
            items.push(generator.define_functions(size));
        }
        items.extend((0..2).map(|_| generator.top_statement()));
    }
    items.join("\n\n") + "\n"
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    declarations: Vec<Declaration>,
    /// The few types that the program uses, so that a variable of the wanted type is often at hand.
    palette: Vec<Type>,
    scope: Vec<Variable>,
    names_made: usize,
    /// The steps that the code being generated may still take.
    budget: usize,
    /// Grows with each piece of code whose place in the order of evaluation matters.
    effects: usize,
    is_in_try: bool,
    /// A form of expression that this program has far more of, so that it nests deeply.
    favourite_form: u32,
}

impl Generator {
    fn global(&mut self) -> String {
        let ty = match self.any_type() {
            ty if self.chance(50) => Type::Ref(ty.into()),
            ty => ty,
        };
        self.budget = STEPS_PER_FUNCTION;
        let value = match self.leaf(&ty) {
            leaf if self.chance(50) => leaf,
            leaf => format!("try {} with _ -> {leaf}", self.expression(&ty, 8)),
        };
        format!("let {} : {} = {value}", self.bind(&ty), self.type_text(&ty))
    }

    fn top_statement(&mut self) -> String {
        self.budget = STEPS_PER_STATEMENT;
        let mut parts = vec![self.statement(30)];
        for _ in 0..3 {
            let variable = self.variable(|_| true).expect("a global comes first");
            parts.push(self.call_and_observe(&variable));
        }
        let guarded: String = parts.iter().map(|it| format!("(try {it} with {HANDLER});\n")).collect();
        format!("let () =\n{guarded}print_int !sum; print_newline ()")
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn any_type(&mut self) -> Type {
        self.palette[self.rng.usize(..self.palette.len())].clone()
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("v");
        self.scope.push(Variable { name: name.clone(), ty: ty.clone() });
        name
    }

    /// Prefers the variables that were bound last.
    fn variable(&mut self, suits: impl Fn(&Type) -> bool) -> Option<Variable> {
        let suitable: Vec<_> = self.scope.iter().rev().filter(|variable| suits(&variable.ty)).collect();
        let reach = if self.rng.bool() { 3 } else { suitable.len() };
        self.rng.choice(&suitable[..reach.min(suitable.len())]).map(|&variable| variable.clone())
    }

    fn scoped<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let code = generate(self);
        self.scope.truncate(outer);
        code
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    /// Generates code that may run several times.
    fn repeated<T>(&mut self, times: usize, generate: impl FnOnce(&mut Self) -> T) -> T {
        let remainder = self.budget % times;
        self.budget /= times;
        let code = self.scoped(generate);
        self.budget = self.budget * times + remainder;
        code
    }

    /// Generates code that runs later, on a budget of its own, and gives the steps that it takes.
    fn delayed<T>(&mut self, budget: usize, generate: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let outer = (std::mem::replace(&mut self.budget, budget), self.effects);
        let code = self.scoped(generate);
        let steps = budget - self.budget;
        (self.budget, self.effects) = outer;
        (code, steps)
    }
}
