//! Types during inference: a graph with union-find on variables and on arrows.

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;
use stal_syntax::table::{Id, Table};
use stal_syntax::work::descend;

use crate::limits::UNKNOWN_DEPTH;
use crate::syntax::ast::Modes;

pub type Type = Id<Node>;
pub type ArrowId = Id<Arrow>;

/// The number of a named type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataId(pub usize);

impl<T> Index<DataId> for Vec<T> {
    type Output = T;

    fn index(&self, id: DataId) -> &T {
        &self[id.0]
    }
}

impl<T> IndexMut<DataId> for Vec<T> {
    fn index_mut(&mut self, id: DataId) -> &mut T {
        &mut self[id.0]
    }
}

#[derive(Clone, Debug)]
pub enum Node {
    /// `level` is how many generalising `let`s are around the outermost place that mentions it.
    Variable {
        level: u32,
    },
    Link(Type),
    Arrow(ArrowId, Type, Type),
    Tuple(Vec<Type>),
    Named(DataId, Vec<Type>),
}

/// The arrows that inference has made equal. One function value may have any of them in its type, so they share
/// a calling convention: how many arguments a call passes, and in what modes.
#[derive(Clone, Debug)]
pub struct Arrow {
    same_as: ArrowId,
    /// Whether some function of this type runs once it has this argument, without waiting for the next.
    pub is_last: bool,
    /// What annotations say of the parameter and of the result.
    pub written: [Modes; 2],
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub is_mutable: bool,
    pub is_global: bool,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Built in, or declared with no definition.
    Opaque,
    Alias(Type),
    /// A record has one case, with no name.
    Record(Case),
    Variant(Vec<Case>),
}

/// A named type.
#[derive(Clone, Debug)]
pub struct Data {
    pub name: String,
    pub parameters: Vec<Type>,
    pub shape: Shape,
}

impl Data {
    pub fn cases(&self) -> &[Case] {
        match &self.shape {
            Shape::Record(case) => std::slice::from_ref(case),
            Shape::Variant(cases) => cases,
            Shape::Opaque | Shape::Alias(_) => &[],
        }
    }
}

/// The types that the compiler declares, in the order of their numbers.
pub const BUILT_IN: [&str; 10] =
    ["int", "float", "char", "string", "bytes", "bool", "unit", "exn", "array", "list"];

pub mod data {
    use super::DataId;

    pub const INT: DataId = DataId(0);
    pub const FLOAT: DataId = DataId(1);
    pub const CHAR: DataId = DataId(2);
    pub const STRING: DataId = DataId(3);
    pub const BYTES: DataId = DataId(4);
    pub const BOOL: DataId = DataId(5);
    pub const UNIT: DataId = DataId(6);
    pub const EXN: DataId = DataId(7);
    pub const ARRAY: DataId = DataId(8);
    pub const LIST: DataId = DataId(9);
}

/// The variables and arrows that each use of a definition replaces, or what one use replaces them with.
#[derive(Clone, Debug, Default)]
pub struct Generics {
    pub types: Vec<Type>,
    pub arrows: Vec<ArrowId>,
}

pub enum Mismatch {
    Different,
    Cyclic,
}

const GENERIC: u32 = u32::MAX;

#[derive(Default)]
pub struct Types {
    nodes: Table<Node>,
    arrows: Table<Arrow>,
    pub data: Vec<Data>,
    /// For each node, the last walk that visited it.
    visits: Vec<u32>,
    walks: u32,
    pub steps: u64,
}

impl Types {
    pub fn make(&mut self, node: Node) -> Type {
        self.visits.push(0);
        self.nodes.push(node)
    }

    pub fn variable(&mut self, level: u32) -> Type {
        self.make(Node::Variable { level })
    }

    pub fn generic_variable(&mut self) -> Type {
        self.variable(GENERIC)
    }

    pub fn simple(&mut self, data: DataId) -> Type {
        self.make(Node::Named(data, Vec::new()))
    }

    pub fn new_arrow(&mut self, is_last: bool, written: [Modes; 2]) -> ArrowId {
        self.arrows.push(Arrow { same_as: self.arrows.next_id(), is_last, written })
    }

    /// The type of a function that takes all of `parameters` before it runs.
    pub fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        parameters.iter().rev().enumerate().fold(result, |result, (from_end, &parameter)| {
            let arrow = self.new_arrow(from_end == 0, Default::default());
            self.make(Node::Arrow(arrow, parameter, result))
        })
    }

    pub fn find(&self, mut ty: Type) -> Type {
        while let Node::Link(next) = self.nodes[ty] {
            ty = next;
        }
        ty
    }

    pub fn node(&self, ty: Type) -> &Node {
        &self.nodes[self.find(ty)]
    }

    pub fn find_arrow(&self, mut arrow: ArrowId) -> ArrowId {
        while self.arrows[arrow].same_as != arrow {
            arrow = self.arrows[arrow].same_as;
        }
        arrow
    }

    pub fn arrow(&self, arrow: ArrowId) -> &Arrow {
        &self.arrows[self.find_arrow(arrow)]
    }

    pub fn arrow_count(&self) -> usize {
        self.arrows.all().len()
    }

    /// Visits each node of the types once, parents first and from the left.
    fn walk(&mut self, roots: &[Type], mut visit: impl FnMut(Type, &mut Node)) {
        self.walks += 1;
        let mut waiting: Vec<Type> = roots.iter().rev().copied().collect();
        while let Some(ty) = waiting.pop() {
            let ty = self.find(ty);
            self.steps += 1;
            if std::mem::replace(&mut self.visits[ty.index()], self.walks) == self.walks {
                continue;
            }
            visit(ty, &mut self.nodes[ty]);
            match &self.nodes[ty] {
                Node::Arrow(_, parameter, result) => waiting.extend([result, parameter]),
                Node::Tuple(parts) | Node::Named(_, parts) => waiting.extend(parts.iter().rev()),
                Node::Variable { .. } | Node::Link(_) => {}
            }
        }
    }

    pub fn unify(&mut self, left: Type, right: Type) -> Result<(), Mismatch> {
        let (left, right) = (self.find(left), self.find(right));
        // The newer links to the older, which keeps chains of links short.
        let (new, old) = (left.max(right), left.min(right));
        self.steps += 1;
        match (self.nodes[new].clone(), self.nodes[old].clone()) {
            _ if new == old => return Ok(()),
            (Node::Variable { level }, _) => return self.bind(new, level, old),
            (_, Node::Variable { level }) => return self.bind(old, level, new),
            (Node::Arrow(arrow, parameter, result), Node::Arrow(other, its_parameter, its_result)) => {
                self.unify_all(&[parameter, result], &[its_parameter, its_result])?;
                self.merge_arrows(arrow, other);
            }
            (Node::Tuple(parts), Node::Tuple(others)) if parts.len() == others.len() => {
                self.unify_all(&parts, &others)?
            }
            (Node::Named(name, parts), Node::Named(other, others)) if name == other => {
                self.unify_all(&parts, &others)?
            }
            _ => return Err(Mismatch::Different),
        }
        // So that types which share their parts are not compared again and again.
        let (new, old) = (self.find(new), self.find(old));
        if new != old {
            self.nodes[new] = Node::Link(old);
        }
        Ok(())
    }

    fn unify_all(&mut self, left: &[Type], right: &[Type]) -> Result<(), Mismatch> {
        descend(UNKNOWN_DEPTH, || {
            left.iter().zip(right).try_for_each(|(&left, &right)| self.unify(left, right))
        })
    }

    fn bind(&mut self, variable: Type, its_level: u32, ty: Type) -> Result<(), Mismatch> {
        let mut occurs = false;
        self.walk(&[ty], |id, node| {
            occurs |= id == variable;
            if let Node::Variable { level } = node {
                *level = its_level.min(*level);
            }
        });
        if occurs {
            return Err(Mismatch::Cyclic);
        }
        self.nodes[variable] = Node::Link(ty);
        Ok(())
    }

    fn merge_arrows(&mut self, one: ArrowId, other: ArrowId) {
        let (one, other) = (self.find_arrow(one), self.find_arrow(other));
        let (new, old) = (one.max(other), one.min(other));
        let Arrow { is_last, written, .. } = self.arrows[new];
        self.arrows[new].same_as = old;
        let kept = &mut self.arrows[old];
        kept.is_last |= is_last;
        // A function that takes a local can stand for one that takes a global, so `local` wins.
        for (kept, added) in kept.written.iter_mut().zip(written) {
            kept.locality =
                kept.locality.into_iter().chain(added.locality).max_by_key(|&(locality, _)| locality);
        }
    }

    /// Makes generic the variables of `roots` that are deeper than `level`, and if asked, all their arrows.
    pub fn generalise(&mut self, roots: &[Type], level: u32, with_arrows: bool) -> Generics {
        let (mut generics, mut arrows) = (Generics::default(), Vec::new());
        self.walk(roots, |id, node| match node {
            Node::Variable { level: own } if *own > level && *own != GENERIC => {
                *own = GENERIC;
                generics.types.push(id);
            }
            Node::Arrow(..) if with_arrows => arrows.push(id),
            _ => {}
        });
        generics.arrows.extend(arrows.into_iter().filter_map(|ty| self.settle_arrow(ty)));
        generics.arrows.sort_unstable();
        generics.arrows.dedup();
        generics
    }

    /// Code that sees no further arrow in the result cannot pass a further argument.
    fn settle_arrow(&mut self, ty: Type) -> Option<ArrowId> {
        let Node::Arrow(arrow, _, result) = self.nodes[ty] else { return None };
        let (arrow, goes_on) = (self.find_arrow(arrow), matches!(self.node(result), Node::Arrow(..)));
        self.arrows[arrow].is_last |= !goes_on;
        Some(arrow)
    }

    /// To be called once inference is over.
    pub fn settle_arrows(&mut self) {
        self.nodes.ids().for_each(|ty| _ = self.settle_arrow(ty));
    }

    pub fn fresh_for(&mut self, generics: &Generics, level: u32) -> Generics {
        let types = generics.types.iter().map(|_| self.variable(level)).collect();
        let arrows =
            generics.arrows.iter().map(|&old| self.new_arrow(self.arrow(old).is_last, Default::default()));
        Generics { types, arrows: arrows.collect() }
    }

    /// Copies of `roots`, with `to` in the place of `from`.
    pub fn substitute(&mut self, roots: &[Type], from: &Generics, to: &Generics) -> Vec<Type> {
        if from.types.is_empty() && from.arrows.is_empty() {
            return roots.to_vec();
        }
        let mut copies = from.types.iter().copied().zip(to.types.iter().copied()).collect();
        roots.iter().map(|&ty| self.copy(ty, (&from.arrows, &to.arrows), &mut copies)).collect()
    }

    /// Types from the definition of `data`, with these arguments for its parameters.
    pub fn instance_of(&mut self, data: DataId, arguments: &[Type], roots: &[Type]) -> Vec<Type> {
        let only_types = |types: &[Type]| Generics { types: types.to_vec(), arrows: Vec::new() };
        self.substitute(roots, &only_types(&self.data[data].parameters), &only_types(arguments))
    }

    fn copy(&mut self, ty: Type, arrows: (&[ArrowId], &[ArrowId]), copies: &mut HashMap<Type, Type>) -> Type {
        let ty = self.find(ty);
        self.steps += 1;
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        descend(UNKNOWN_DEPTH, || self.copy_node(ty, arrows, copies))
    }

    fn copy_node(
        &mut self,
        ty: Type,
        arrows: (&[ArrowId], &[ArrowId]),
        copies: &mut HashMap<Type, Type>,
    ) -> Type {
        let mut node = self.nodes[ty].clone();
        match &mut node {
            Node::Arrow(arrow, parameter, result) => {
                *arrow =
                    arrows.0.binary_search(&self.find_arrow(*arrow)).map_or(*arrow, |index| arrows.1[index]);
                (*parameter, *result) =
                    (self.copy(*parameter, arrows, copies), self.copy(*result, arrows, copies));
            }
            Node::Tuple(parts) | Node::Named(_, parts) if !parts.is_empty() => {
                parts.iter_mut().for_each(|part| *part = self.copy(*part, arrows, copies));
            }
            _ => return ty,
        }
        let copy = self.make(node);
        copies.insert(ty, copy);
        copy
    }

    /// Whether a variable is among the first few nodes of the type. It is only for the wording of errors.
    pub fn has_unknown(&self, ty: Type) -> bool {
        let is_variable = |&part: &Type| matches!(self.node(part), Node::Variable { .. });
        let parts = |ty: Type| match self.node(ty) {
            &Node::Arrow(_, parameter, result) => vec![parameter, result],
            Node::Named(_, parts) => parts.clone(),
            _ => Vec::new(),
        };
        parts(ty).into_iter().any(|part| is_variable(&part) || parts(part).iter().any(is_variable))
    }

    pub fn generic_variables_in(&mut self, ty: Type) -> Vec<Type> {
        let mut found = Vec::new();
        self.walk(&[ty], |id, node| {
            found.extend(matches!(node, Node::Variable { level: GENERIC }).then_some(id))
        });
        found
    }

    /// The types as OCaml writes them, with one naming of variables for all. A huge one is cut short.
    pub fn show<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        let mut variables = Vec::new();
        types.map(|ty| {
            let mut text = String::new();
            self.write(ty, 0, &mut 60, &mut variables, &mut text);
            text
        })
    }

    /// `tightness` is 0 where anything can stand, 1 left of an arrow, and 2 in a tuple or an argument.
    fn write(&self, ty: Type, tightness: u8, room: &mut u32, variables: &mut Vec<Type>, out: &mut String) {
        let Some(less) = room.checked_sub(1) else { return out.push('…') };
        *room = less;
        let mut list = |parts: &[(Type, u8)], separator: &str, is_bracketed: bool| {
            out.extend(is_bracketed.then_some('('));
            for (index, &(part, tightness)) in parts.iter().enumerate().take(*room as usize + 1) {
                out.extend((index > 0).then_some(separator));
                self.write(part, tightness, room, variables, out);
            }
            out.extend(is_bracketed.then_some(')'));
        };
        let each =
            |parts: &[Type], tightness| parts.iter().map(|&part| (part, tightness)).collect::<Vec<_>>();
        match self.node(ty) {
            &Node::Arrow(_, parameter, result) => list(&[(parameter, 1), (result, 0)], " -> ", tightness > 0),
            Node::Tuple(parts) => list(&each(parts, 2), " * ", tightness > 1),
            Node::Named(data, parts) => {
                list(&each(parts, if parts.len() > 1 { 0 } else { 2 }), ", ", parts.len() > 1);
                out.extend([if parts.is_empty() { "" } else { " " }, &self.data[*data].name]);
            }
            Node::Variable { .. } | Node::Link(_) => {
                let ty = self.find(ty);
                let index = variables.iter().position(|&known| known == ty).unwrap_or_else(|| {
                    variables.push(ty);
                    variables.len() - 1
                });
                out.extend(['\'', char::from(b'a' + (index % 26) as u8)]);
                out.extend((index >= 26).then(|| (index / 26).to_string()));
            }
        }
    }
}
