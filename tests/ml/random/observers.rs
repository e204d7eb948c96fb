//! Code that only reads a value, and mixes what it finds into the sum that the program prints.

use super::types::Type;
use super::{Generator, ROUNDS, Variable};

impl Generator {
    /// Does nothing if the budget is too small.
    pub fn observe(&mut self, variable: &Variable) -> String {
        self.effects += 1;
        match self.spend(self.steps_to_observe(&variable.ty)) {
            Some(()) => self.observation(&variable.name, &variable.ty, None),
            None => "()".into(),
        }
    }

    pub fn steps_to_observe(&self, ty: &Type) -> usize {
        1 + match ty {
            Type::Tuple(parts) => parts.iter().map(|part| self.steps_to_observe(part)).sum(),
            Type::Option(element) | Type::Ref(element) => self.steps_to_observe(element),
            Type::List(element) | Type::Array(element) => ROUNDS * self.steps_to_observe(element),
            Type::Function(arrow) => arrow.steps + self.steps_to_observe(&arrow.result),
            &Type::Declared(index) => self.declarations[index].steps_to_observe,
            _ => 0,
        }
    }

    /// It goes to a limited depth, since a value may be cyclic.
    pub fn define_observer(&mut self, index: usize) -> String {
        let (ty, own) = (Type::Declared(index), &self.declarations[index]);
        let parts = own.shapes.iter().flat_map(|shape| &shape.parts);
        let steps = ROUNDS * parts.map(|part| self.steps_to_observe(part)).sum::<usize>();
        self.declarations[index].steps_to_observe = steps;
        let arms = self.observing_arms(&ty, Some(&ty));
        format!("let rec see_{} depth x = if depth > 0 then match x with{arms}", self.type_text(&ty))
    }

    /// `within` is the type whose observer this is a part of, if any.
    fn observation(&mut self, value: &str, ty: &Type, within: Option<&Type>) -> String {
        match ty {
            Type::Unit | Type::Parameter { .. } => "()".into(),
            Type::Int => format!("note {value}"),
            Type::Bool => format!("note (if {value} then 1 else 2)"),
            Type::Char => format!("note (Char.code {value})"),
            Type::Float => format!("note (int_of_float (tame {value} *. 64.))"),
            Type::String => format!("print_string {value}"),
            Type::Tuple(_) | Type::Option(_) | Type::Ref(_) => {
                format!("(match {value} with{})", self.observing_arms(ty, within))
            }
            Type::List(element) => {
                format!("see_list {ROUNDS} (fun x -> {}) {value}", self.observation("x", element, within))
            }
            Type::Array(element) => {
                let each = self.observation("x", element, within);
                format!("for i = 0 to Array.length {value} - 1 do let x = {value}.(i) in {each} done")
            }
            Type::Function(arrow) => {
                let arguments: Vec<_> = arrow.parameters.iter().map(|ty| self.leaf(ty)).collect();
                let result = self.observation("x", &arrow.result, within);
                format!("(let x = {value} {} in {result})", arguments.join(" "))
            }
            Type::Declared(_) => {
                let depth = if within == Some(ty) { "(depth - 1)".into() } else { ROUNDS.to_string() };
                format!("see_{} {depth} {value}", self.type_text(ty))
            }
        }
    }

    fn observing_arms(&mut self, ty: &Type, within: Option<&Type>) -> String {
        let mut arms = String::new();
        for (number, shape) in self.shapes(ty).iter().enumerate() {
            let names: Vec<_> = shape.parts.iter().map(|_| self.fresh("p")).collect();
            arms += &format!(" | {} -> note {number}", shape.write(&names));
            for (name, part) in names.iter().zip(&shape.parts) {
                arms += &format!("; {}", self.observation(name, part, within));
            }
        }
        arms
    }
}
