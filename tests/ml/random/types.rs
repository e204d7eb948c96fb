//! Types, and the shapes that their values have.

use std::rc::Rc;

use super::{Generator, ROUNDS};

#[derive(Clone, PartialEq)]
pub enum Type {
    Unit,
    Int,
    Bool,
    Char,
    Float,
    String,
    Tuple(Vec<Type>),
    List(Rc<Type>),
    Option(Rc<Type>),
    Ref(Rc<Type>),
    Array(Rc<Type>),
    Function(Rc<Arrow>),
    /// With its index among the declarations.
    Declared(usize),
    /// A type variable, in the function that is polymorphic in it.
    Parameter {
        name: String,
        is_comparable: bool,
    },
}

#[derive(PartialEq)]
pub struct Arrow {
    pub parameters: Vec<Type>,
    pub result: Type,
    /// The most that a call takes.
    pub steps: usize,
}

pub struct Declaration {
    pub name: String,
    /// The first does not hold a value of the type itself.
    pub shapes: Vec<Shape>,
    pub is_comparable: bool,
    pub steps_to_observe: usize,
}

/// One way to make a value, which is also a way to match it.
#[derive(Clone)]
pub struct Shape {
    pub form: Form,
    pub parts: Vec<Type>,
}

#[derive(Clone)]
pub enum Form {
    /// A tuple is a constructor without a name.
    Constructor(String),
    Record(Vec<Field>),
    Cons,
    List,
    Array,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub is_mutable: bool,
}

impl Shape {
    pub fn constructor(name: &str, parts: Vec<Type>) -> Self {
        Self { form: Form::Constructor(name.into()), parts }
    }

    pub fn write(&self, parts: &[String]) -> String {
        match &self.form {
            Form::Constructor(name) if parts.is_empty() => name.clone(),
            Form::Constructor(name) if name.is_empty() => format!("({})", parts.join(", ")),
            Form::Constructor(name) => format!("({name} ({}))", parts.join(", ")),
            Form::Record(fields) => {
                let fields = fields.iter().zip(parts).map(|(field, part)| format!("{} = {part}", field.name));
                format!("{{ {} }}", fields.collect::<Vec<_>>().join("; "))
            }
            Form::Cons => format!("({})", parts.join(" :: ")),
            Form::List => format!("[{}]", parts.join("; ")),
            Form::Array => format!("[| {} |]", parts.join("; ")),
        }
    }
}

impl Type {
    pub fn function(parameters: Vec<Type>, result: Type, steps: usize) -> Self {
        Self::Function(Rc::new(Arrow { parameters, result, steps }))
    }

    pub fn fits(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Self::Function(own), Self::Function(wanted)) => {
                own.parameters == wanted.parameters
                    && own.result == wanted.result
                    && own.steps <= wanted.steps
            }
            _ => self == wanted,
        }
    }

    pub fn is_data(&self) -> bool {
        matches!(self, Self::Tuple(_) | Self::List(_) | Self::Option(_) | Self::Declared(_))
    }

    pub fn substitute(&self, parameter: &Type, actual: &Type) -> Type {
        let one = |ty: &Type| ty.substitute(parameter, actual);
        let all = |types: &[Type]| types.iter().map(one).collect();
        match self {
            _ if self == parameter => actual.clone(),
            Self::Tuple(parts) => Self::Tuple(all(parts)),
            Self::List(element) => Self::List(one(element).into()),
            Self::Option(element) => Self::Option(one(element).into()),
            Self::Ref(element) => Self::Ref(one(element).into()),
            Self::Array(element) => Self::Array(one(element).into()),
            Self::Function(arrow) => Self::function(all(&arrow.parameters), one(&arrow.result), arrow.steps),
            _ => self.clone(),
        }
    }
}

impl Generator {
    pub fn shapes(&self, ty: &Type) -> Vec<Shape> {
        let row = |form, element: &Type, length| Shape { form, parts: vec![element.clone(); length] };
        match ty {
            Type::Tuple(parts) => vec![Shape::constructor("", parts.clone())],
            Type::Option(element) => {
                vec![
                    Shape::constructor("None", vec![]),
                    Shape::constructor("Some", vec![(**element).clone()]),
                ]
            }
            Type::List(element) => {
                let cons = Shape { form: Form::Cons, parts: vec![(**element).clone(), ty.clone()] };
                vec![row(Form::List, element, 0), row(Form::List, element, 2), cons]
            }
            Type::Ref(element) => {
                vec![row(Form::Record(vec![Field { name: "contents".into(), is_mutable: true }]), element, 1)]
            }
            Type::Array(element) => (1..=ROUNDS).map(|length| row(Form::Array, element, length)).collect(),
            &Type::Declared(index) => self.declarations[index].shapes.clone(),
            _ => Vec::new(),
        }
    }

    pub fn is_comparable(&self, ty: &Type) -> bool {
        match ty {
            Type::Tuple(parts) => parts.iter().all(|part| self.is_comparable(part)),
            Type::List(it) | Type::Option(it) | Type::Ref(it) | Type::Array(it) => self.is_comparable(it),
            Type::Function(_) => false,
            &Type::Declared(index) => self.declarations[index].is_comparable,
            &Type::Parameter { is_comparable, .. } => is_comparable,
            _ => true,
        }
    }

    pub fn type_text(&self, ty: &Type) -> String {
        match ty {
            Type::Unit => "unit".into(),
            Type::Int => "int".into(),
            Type::Bool => "bool".into(),
            Type::Char => "char".into(),
            Type::Float => "float".into(),
            Type::String => "string".into(),
            Type::Tuple(parts) => format!("({})", self.types_text(parts, " * ")),
            Type::List(element) => self.type_text(element) + " list",
            Type::Option(element) => self.type_text(element) + " option",
            Type::Ref(element) => self.type_text(element) + " ref",
            Type::Array(element) => self.type_text(element) + " array",
            Type::Function(it) => {
                format!("({} -> {})", self.types_text(&it.parameters, " -> "), self.type_text(&it.result))
            }
            &Type::Declared(index) => self.declarations[index].name.clone(),
            Type::Parameter { name, .. } => format!("'{name}"),
        }
    }

    pub fn types_text(&self, types: &[Type], separator: &str) -> String {
        types.iter().map(|ty| self.type_text(ty)).collect::<Vec<_>>().join(separator)
    }
}
