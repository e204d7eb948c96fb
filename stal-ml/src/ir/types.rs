//! The types of values as the machine has them. They are hash-consed, so equal types are equal numbers.

use hashbrown::HashMap;
use stal_syntax::table::{Id, Table};

pub use crate::typing::types::{ArrowId, DataId};

pub type Ty = Id<Type>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Also a character, and any variant whose constructors have no arguments.
    Int,
    Float,
    Bytes,
    /// Of the function or the declaration that it is in.
    Parameter(usize),
    Tuple(Vec<Ty>),
    Array(Ty),
    Data(DataId, Vec<Ty>),
    /// The fields of one case of a variant.
    Case(Ty, usize),
    /// A closure that takes all these parameters in one call. Each has the arrow that holds its mode, and the last
    /// arrow holds the mode of the result too.
    Function {
        arrows: Vec<ArrowId>,
        parameters: Vec<Ty>,
        result: Ty,
    },
}

impl Type {
    pub fn children(&self) -> Vec<Ty> {
        let mut children = Vec::new();
        self.clone().for_each_child(|child| children.push(*child));
        children
    }

    fn for_each_child(&mut self, mut visit: impl FnMut(&mut Ty)) {
        match self {
            Self::Int | Self::Float | Self::Bytes | Self::Parameter(_) => {}
            Self::Tuple(parts) | Self::Data(_, parts) => parts.iter_mut().for_each(visit),
            Self::Array(part) | Self::Case(part, _) => visit(part),
            Self::Function { parameters, result, .. } => {
                parameters.iter_mut().chain([result]).for_each(visit)
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub ty: Ty,
    pub is_mutable: bool,
    /// Whether it is as local as what holds it. Otherwise it is always global.
    pub is_deep: bool,
}

#[derive(Debug)]
pub struct Case {
    pub name: String,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Data {
    pub name: String,
    pub arity: usize,
    /// A record has one case.
    pub is_record: bool,
    pub cases: Vec<Case>,
}

pub const INT: Ty = Ty::new(0);
pub const FLOAT: Ty = Ty::new(1);
pub const BYTES: Ty = Ty::new(2);

/// Whether a value of this type points to nothing, and so has every mode.
pub fn is_scalar(ty: Ty) -> bool {
    ty == INT || ty == FLOAT
}

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub depth: u32,
    /// One more than the highest parameter that it mentions.
    pub parameters: usize,
}

pub struct Types {
    table: Table<Type>,
    ids: HashMap<Type, Ty>,
    sizes: Vec<Size>,
    pub data: Vec<Data>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types =
            Self { table: Table::default(), ids: HashMap::new(), sizes: Vec::new(), data: Vec::new() };
        [Type::Int, Type::Float, Type::Bytes].into_iter().for_each(|ty| _ = types.make(ty));
        types
    }
}

impl std::ops::Index<Ty> for Types {
    type Output = Type;

    fn index(&self, ty: Ty) -> &Type {
        &self.table[ty]
    }
}

impl Types {
    pub fn make(&mut self, mut ty: Type) -> Ty {
        if let Some(&known) = self.ids.get(&ty) {
            return known;
        }
        let mut size =
            Size { depth: 0, parameters: if let Type::Parameter(index) = ty { index + 1 } else { 0 } };
        ty.for_each_child(|&mut child| {
            let Size { depth, parameters } = self.size(child);
            size = Size { depth: size.depth.max(depth + 1), parameters: size.parameters.max(parameters) };
        });
        self.sizes.push(size);
        self.ids.insert(ty.clone(), self.table.next_id());
        self.table.push(ty)
    }

    pub fn size(&self, ty: Ty) -> Size {
        self.sizes[ty.index()]
    }

    pub fn is_closed(&self, ty: Ty) -> bool {
        self.size(ty).parameters == 0
    }

    /// The first `count` parameters.
    pub fn parameters(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|index| self.make(Type::Parameter(index))).collect()
    }

    pub fn substitute(&mut self, ty: Ty, arguments: &[Ty]) -> Ty {
        self.substitute_with(ty, arguments, &mut HashMap::new())
    }

    /// `done` has the results so far for the same arguments.
    pub fn substitute_with(&mut self, ty: Ty, arguments: &[Ty], done: &mut HashMap<Ty, Ty>) -> Ty {
        match self[ty] {
            _ if self.is_closed(ty) => return ty,
            Type::Parameter(index) => return arguments[index],
            _ if let Some(&known) = done.get(&ty) => return known,
            _ => {}
        }
        let mut copy = self[ty].clone();
        copy.for_each_child(|child| *child = self.substitute_with(*child, arguments, done));
        let copy = self.make(copy);
        done.insert(ty, copy);
        copy
    }

    /// The declaration of a record or a variant.
    pub fn declaration(&self, ty: Ty) -> Option<&Data> {
        if let Type::Data(data, _) = self[ty] { Some(&self.data[data]) } else { None }
    }

    /// One field of a tuple, a record or a case, with its type as it is declared.
    pub fn field(&self, ty: Ty, case: usize, index: usize) -> Field {
        match self[ty] {
            Type::Tuple(ref parts) => Field { ty: parts[index], is_mutable: false, is_deep: true },
            Type::Data(data, _) => self.data[data].cases[case].fields[index],
            Type::Case(variant, case) => self.field(variant, case, index),
            Type::Array(ty) => Field { ty, is_mutable: true, is_deep: false },
            _ => unreachable!("only those types have fields"),
        }
    }

    /// The fields of a tuple, a record or a case, with the type's arguments put in.
    pub fn fields(&mut self, ty: Ty, case: usize) -> Vec<Field> {
        match self[ty].clone() {
            Type::Tuple(parts) => (0..parts.len()).map(|index| self.field(ty, 0, index)).collect(),
            Type::Data(data, arguments) => {
                let declared = self.data[data].cases[case].fields.clone();
                declared
                    .into_iter()
                    .map(|field| Field { ty: self.substitute(field.ty, &arguments), ..field })
                    .collect()
            }
            Type::Case(variant, case) => self.fields(variant, case),
            _ => unreachable!("only those types have a fixed list of fields"),
        }
    }

    /// The parts of the type of a closure.
    pub fn closure(&self, ty: Ty) -> (&[ArrowId], &[Ty], Ty) {
        let Type::Function { arrows, parameters, result } = &self[ty] else {
            unreachable!("it is a closure's type")
        };
        (arrows, parameters, *result)
    }
}
