//! The generator's own model of types. It shares no code with the checker that it tests.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Register(pub &'static str);

impl Register {
    pub fn is_float(self) -> bool {
        self.0.starts_with('f') && self.0 != "fp"
    }
}

/// A variable keeps its number in each block that binds it again, so nothing is ever renamed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Word(u32),
    Stack(u32),
    /// The variable of the nearest enclosing package.
    Hidden,
}

pub type Variables = BTreeSet<Variable>;

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Float,
    Ns,
    Abstract(Variable, Variables),
    Object(Shape, Variables),
    Package(Box<Type>),
    Pointer(Stack),
    Code(State),
    /// The prelude's `routine(T)`: a function that borrows a `T`.
    Routine(Box<Type>),
    /// A return address. Its abbreviation is declared last, to fit whatever the function ends with.
    Return(u32, Variables),
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    Tuple(Vec<Field>),
    Array(Box<Type>),
    Bytes,
    /// The prelude's variant.
    Chain(Box<Type>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Plain,
    Uninitialised,
    Deep,
}

#[derive(Clone, PartialEq)]
pub struct Field(pub Access, pub Type);

#[derive(Clone, PartialEq)]
pub enum Item {
    Slot(Type),
    Stretch(Variable),
}

/// The bottom item comes first.
#[derive(Clone, Default, PartialEq)]
pub struct Stack(pub Vec<Item>);

#[derive(Clone, Default, PartialEq)]
pub struct State {
    pub registers: BTreeMap<Register, Type>,
    pub stack: Stack,
}

impl Type {
    pub fn variable(variable: Variable) -> Type {
        Type::Abstract(variable, Variables::new())
    }

    pub fn on_heap(shape: Shape) -> Type {
        Type::Object(shape, Variables::new())
    }

    pub fn lifetime(&self) -> Variables {
        match self {
            Type::Abstract(_, lifetime) | Type::Object(_, lifetime) => lifetime.clone(),
            Type::Package(body) => body.lifetime(),
            _ => Variables::new(),
        }
    }

    pub fn with_lifetime(&self, lifetime: Variables) -> Type {
        match self {
            Type::Abstract(variable, _) => Type::Abstract(*variable, lifetime),
            Type::Object(shape, _) => Type::Object(shape.clone(), lifetime),
            Type::Package(body) => Type::Package(body.with_lifetime(lifetime).into()),
            _ => self.clone(),
        }
    }

    pub fn without_lifetime(&self) -> Type {
        self.with_lifetime(Variables::new())
    }

    pub fn at(&self, more: &Variables) -> Type {
        self.with_lifetime(&self.lifetime() | more)
    }

    /// Maps the types directly inside this one.
    pub fn map(&self, change: &mut dyn FnMut(&Type) -> Type) -> Type {
        match self {
            Type::Object(shape, lifetime) => {
                let shape = match shape {
                    Shape::Tuple(fields) => Shape::Tuple(
                        fields.iter().map(|Field(access, ty)| Field(*access, change(ty))).collect(),
                    ),
                    Shape::Array(element) => Shape::Array(change(element).into()),
                    Shape::Chain(element) => Shape::Chain(change(element).into()),
                    Shape::Bytes => Shape::Bytes,
                };
                Type::Object(shape, lifetime.clone())
            }
            Type::Package(body) => Type::Package(change(body).into()),
            Type::Routine(argument) => Type::Routine(change(argument).into()),
            Type::Pointer(stack) => Type::Pointer(stack.map(change)),
            Type::Code(state) => Type::Code(state.map(change)),
            _ => self.clone(),
        }
    }

    /// This type and all those inside it, at any depth.
    pub fn parts(&self) -> Vec<Type> {
        let mut parts = vec![self.clone()];
        self.map(&mut |part| {
            parts.extend(part.parts());
            Type::Ns
        });
        parts
    }

    pub fn free_variables(&self) -> Variables {
        let mut free = Variables::new();
        for part in self.parts() {
            free.extend(part.lifetime());
            match part {
                Type::Abstract(variable, _) => free.extend([variable]),
                Type::Pointer(stack) | Type::Code(State { stack, .. }) => free.extend(stack.stretches()),
                Type::Return(_, arguments) => free.extend(arguments),
                _ => {}
            }
        }
        free.remove(&Variable::Hidden);
        free
    }

    /// Errs towards `false`.
    pub fn is_subtype_of(&self, other: &Type) -> bool {
        let field_fits = |(ours, theirs): (&Field, &Field)| match (ours.0, theirs.0) {
            (Access::Deep, Access::Deep) => ours.1.is_subtype_of(&theirs.1),
            (Access::Plain, Access::Uninitialised) => ours.1 == theirs.1,
            _ => ours == theirs,
        };
        let fits = match (self, other) {
            (_, Type::Ns) => return true,
            (Type::Object(Shape::Tuple(ours), _), Type::Object(Shape::Tuple(theirs), _)) => {
                ours.len() == theirs.len() && ours.iter().zip(theirs).all(field_fits)
            }
            _ => self.without_lifetime() == other.without_lifetime(),
        };
        fits && self.lifetime().is_subset(&other.lifetime())
    }
}

impl Stack {
    pub fn map(&self, change: &mut dyn FnMut(&Type) -> Type) -> Stack {
        let items = self.0.iter().map(|item| match item {
            Item::Slot(ty) => Item::Slot(change(ty)),
            Item::Stretch(_) => item.clone(),
        });
        Stack(items.collect())
    }

    pub fn stretches(&self) -> Variables {
        let variables = self.0.iter().filter_map(|item| match item {
            Item::Stretch(variable) => Some(*variable),
            Item::Slot(_) => None,
        });
        variables.collect()
    }

    /// The top slot comes first.
    pub fn visible_slots(&self) -> Vec<Type> {
        let slots = self.0.iter().rev().map_while(|item| match item {
            Item::Slot(ty) => Some(ty.clone()),
            Item::Stretch(_) => None,
        });
        slots.collect()
    }
}

impl State {
    pub fn map(&self, change: &mut dyn FnMut(&Type) -> Type) -> State {
        let registers = self.registers.iter().map(|(register, ty)| (*register, change(ty))).collect();
        State { registers, stack: self.stack.map(change) }
    }

    pub fn free_variables(&self) -> Variables {
        Type::Code(self.clone()).free_variables()
    }

    pub fn is_live(&self, ty: &Type) -> bool {
        ty.lifetime().is_subset(&self.stack.stretches())
    }
}
