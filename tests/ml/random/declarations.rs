//! Chooses the types of a program, and declares its variants, records and exceptions.

use std::ops::Range;

use super::Generator;
use super::types::{Declaration, Field, Form, Shape, Type};

/// Keeps the parts of a type small, and with them its values.
const MOST_STEPS_TO_OBSERVE_A_PART: usize = 70;

impl Generator {
    pub fn declare_types(&mut self) -> String {
        self.palette = vec![Type::Int, Type::Int, Type::Tuple(vec![Type::Int; 2])];
        for ty in [Type::Unit, Type::Bool, Type::Char, Type::Float, Type::String] {
            if self.chance(35) {
                self.palette.push(ty);
            }
        }
        let mut items = Vec::new();
        for _ in 0..self.rng.usize(3..10) {
            let ty = match self.rng.u32(..13) {
                0 | 1 => Type::Tuple(self.parts(2..4)),
                2 => Type::List(self.part().into()),
                3 => Type::Option(self.part().into()),
                4 => Type::Ref(self.part().into()),
                5 => Type::Array(self.part().into()),
                6..9 => Type::function(self.parts(1..4), self.part(), self.pick(&[15, 50, 150])),
                choice => {
                    items.push(if choice < 11 { self.variant() } else { self.record() });
                    Type::Declared(self.declarations.len() - 1)
                }
            };
            self.palette.push(ty);
        }
        items.push(self.exceptions());
        items.join("\n")
    }

    /// It is declared last.
    pub fn exception_type(&self) -> Type {
        Type::Declared(self.declarations.len() - 1)
    }

    fn part(&mut self) -> Type {
        let ty = self.any_type();
        if self.steps_to_observe(&ty) <= MOST_STEPS_TO_OBSERVE_A_PART { ty } else { Type::Int }
    }

    fn parts(&mut self, count: Range<usize>) -> Vec<Type> {
        (0..self.rng.usize(count)).map(|_| self.part()).collect()
    }

    fn constructors(&mut self, prefix: &str) -> Vec<Shape> {
        (0..self.rng.usize(1..5)).map(|_| Shape::constructor(&self.fresh(prefix), self.parts(0..3))).collect()
    }

    fn variant(&mut self) -> String {
        let (name, mut shapes) = (self.fresh("t"), self.constructors("C"));
        let mut is_comparable = self.are_comparable(&shapes);
        if self.chance(50) {
            let (mut parts, children) = (self.parts(0..2), self.rng.usize(1..3));
            // A tree that shares its branches can take exponential time to compare.
            is_comparable &= children == 1 && parts.iter().all(|part| self.is_comparable(part));
            parts.extend(vec![Type::Declared(self.declarations.len()); children]);
            self.rng.shuffle(&mut parts);
            shapes.push(Shape::constructor(&self.fresh("C"), parts));
        }
        let observer = self.declare(&name, &shapes, is_comparable);
        let cases: Vec<_> = shapes.iter().map(|shape| self.shape_text(shape)).collect();
        format!("type {name} = {}\n{observer}", cases.join(" | "))
    }

    fn record(&mut self) -> String {
        let (name, mut parts, is_recursive) = (self.fresh("t"), self.parts(1..5), self.chance(35));
        if is_recursive {
            parts.push(Type::Option(Type::Declared(self.declarations.len()).into()));
        }
        let fields = parts.iter().map(|_| Field { name: self.fresh("m"), is_mutable: self.chance(30) });
        let shapes = [Shape { form: Form::Record(fields.collect()), parts }];
        let observer = self.declare(&name, &shapes, !is_recursive && self.are_comparable(&shapes));
        format!("type {name} = {}\n{observer}", self.shape_text(&shapes[0]))
    }

    fn exceptions(&mut self) -> String {
        let mut shapes = self.constructors("E");
        let own: String = shapes.iter().map(|it| format!("exception {}\n", self.shape_text(it))).collect();
        shapes.extend(["Not_found", "Division_by_zero"].map(|name| Shape::constructor(name, vec![])));
        shapes.push(Shape::constructor("Failure", vec![Type::String]));
        own + &self.declare("exn", &shapes, false) + " | _ -> note 99"
    }

    fn are_comparable(&self, shapes: &[Shape]) -> bool {
        shapes.iter().flat_map(|shape| &shape.parts).all(|part| self.is_comparable(part))
    }

    /// Gives the function that observes the type.
    fn declare(&mut self, name: &str, shapes: &[Shape], is_comparable: bool) -> String {
        let declaration =
            Declaration { name: name.into(), shapes: shapes.into(), is_comparable, steps_to_observe: 0 };
        self.declarations.push(declaration);
        self.define_observer(self.declarations.len() - 1)
    }

    fn shape_text(&self, shape: &Shape) -> String {
        match &shape.form {
            Form::Record(fields) => {
                let fields = fields.iter().zip(&shape.parts).map(|(field, ty)| {
                    let mutability = if field.is_mutable { "mutable " } else { "" };
                    format!("{mutability}{} : {}; ", field.name, self.type_text(ty))
                });
                format!("{{ {}}}", fields.collect::<String>())
            }
            _ if shape.parts.is_empty() => shape.write(&[]),
            _ => format!("{} of {}", shape.write(&[]), self.types_text(&shape.parts, " * ")),
        }
    }
}
