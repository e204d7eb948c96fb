//! From the types of inference to the types of the machine.

use hashbrown::HashMap;
use stal_syntax::work::descend;

use super::Lowering;
use crate::Compiled;
use crate::ir::types::{ArrowId, BYTES, Case, Data, FLOAT, Field, INT, Ty, Type};
use crate::limits::{ARITY, Limit, TYPE_DEPTH, UNKNOWN_DEPTH};
use crate::typing::types::{self as inferred, Node, Shape, data};

/// What the generic variables and arrows stand for in one copy of a function.
#[derive(Default)]
pub struct Substitution {
    /// It also remembers the results for larger types.
    pub types: HashMap<inferred::Type, Ty>,
    pub arrows: HashMap<ArrowId, ArrowId>,
    /// As in the copy's `Instance`.
    pub client: usize,
}

impl Lowering<'_> {
    pub fn declare_types(&mut self) -> Compiled<()> {
        let typed = &self.typed.types;
        self.program.arrows =
            (0..typed.arrow_count()).map(|index| typed.arrow(ArrowId::new(index)).written).collect();
        for declared in &typed.data {
            let parameters = self.program.types.parameters(declared.parameters.len());
            self.current.substitution.types = declared.parameters.iter().copied().zip(parameters).collect();
            let mut cases = Vec::new();
            for case in declared.cases() {
                let fields = case.fields.iter().map(|field| {
                    let is_deep = !field.is_mutable && !field.is_global;
                    Ok(Field { ty: self.ty(field.ty)?, is_mutable: field.is_mutable, is_deep })
                });
                cases.push(Case { name: case.name.clone(), fields: fields.collect::<Compiled<_>>()? });
            }
            let (name, is_record) = (declared.name.clone(), matches!(declared.shape, Shape::Record(_)));
            self.program.types.data.push(Data { name, arity: declared.parameters.len(), is_record, cases });
        }
        Ok(())
    }

    pub fn arrow(&self, arrow: ArrowId) -> ArrowId {
        let arrow = self.typed.types.find_arrow(arrow);
        self.current.substitution.arrows.get(&arrow).copied().unwrap_or(arrow)
    }

    pub fn ty(&mut self, ty: inferred::Type) -> Compiled<Ty> {
        let ty = self.typed.types.find(ty);
        if let Some(&known) = self.current.substitution.types.get(&ty) {
            return Ok(known);
        }
        descend(UNKNOWN_DEPTH, || self.new_ty(ty))
    }

    fn new_ty(&mut self, ty: inferred::Type) -> Compiled<Ty> {
        let typed = &self.typed.types;
        let lowered = match typed.node(ty) {
            // Nothing has fixed this variable, so any type will do.
            Node::Variable { .. } | Node::Link(_) => return Ok(INT),
            Node::Named(data::FLOAT, _) => return Ok(FLOAT),
            Node::Named(data::STRING | data::BYTES, _) => return Ok(BYTES),
            Node::Named(data::ARRAY, element) => Type::Array(self.ty(element[0])?),
            Node::Named(data, _) if typed.data[*data].cases().iter().all(|case| case.fields.is_empty()) => {
                Type::Int
            }
            Node::Named(data, arguments) => Type::Data(*data, self.types(arguments)?),
            Node::Tuple(parts) => Type::Tuple(self.types(parts)?),
            Node::Arrow(..) => {
                let (mut arrows, mut parameters, mut rest) = (Vec::new(), Vec::new(), ty);
                while let Node::Arrow(arrow, parameter, result) = *typed.node(rest) {
                    arrows.push(self.arrow(arrow));
                    parameters.push(self.ty(parameter)?);
                    rest = result;
                    if typed.arrow(self.arrow(arrow)).is_last || arrows.len() == ARITY {
                        break;
                    }
                }
                Type::Function { arrows, parameters, result: self.ty(rest)? }
            }
        };
        let lowered = self.program.types.make(lowered);
        self.current.substitution.types.insert(ty, lowered);
        self.spend(1).and_then(|()| self.within_depth(lowered))
    }

    pub fn within_depth(&self, ty: Ty) -> Compiled<Ty> {
        if self.program.types.size(ty).depth > TYPE_DEPTH {
            Err(Limit::TypeDepth.at(self.span))
        } else {
            Ok(ty)
        }
    }

    fn types(&mut self, types: &[inferred::Type]) -> Compiled<Vec<Ty>> {
        types.iter().map(|&ty| self.ty(ty)).collect()
    }
}
