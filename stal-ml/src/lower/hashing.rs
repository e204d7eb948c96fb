//! `Hashtbl.hash`. It mixes the same words as OCaml does for numbers, strings, and flat tuples and lists of them.

use super::{Key, Lowering};
use crate::Compiled;
use crate::ir::types::{INT, Ty, Type};
use crate::ir::{Atom, Callee, Function, OpKind, Tail, TailKind, Test};
use crate::primitives::{Arithmetic, Relation};

/// How many fields or elements of one object are read, and how far a chain of last fields is followed.
const MOST: i64 = 10;
/// Any other field is followed this many times less far.
const SIDE_SHARE: i64 = 3;
/// Where the size of an object is in OCaml's header.
const SIZE_SHIFT: i64 = 10;

impl Lowering<'_> {
    pub fn hash(&mut self, value: Atom) -> Compiled<Atom> {
        let state = self.mix(Atom::Int(0), value, Atom::Int(MOST))?;
        self.call_library("Runtime.hash_finish", vec![state])
    }

    fn mix(&mut self, state: Atom, value: Atom, levels: Atom) -> Compiled<Atom> {
        let (ty, operands) = (self.type_of(value), vec![state, value]);
        match self.program.types[ty] {
            Type::Int => self.call_library("Runtime.hash_int", operands),
            Type::Float => self.call_library("Runtime.hash_float", operands),
            Type::Bytes => self.call_library("Runtime.hash_string", operands),
            Type::Function { .. } => Ok(state),

            _ => {
                let callee = Callee::Known(self.function(Key::Hash(ty)), Vec::new());
                Ok(self.op(INT, OpKind::Call(callee), vec![state, value, levels]))
            }
        }
    }

    fn side_levels(&mut self, levels: Atom) -> Atom {
        self.op(INT, OpKind::Arithmetic(Arithmetic::Div), vec![levels, Atom::Int(SIDE_SHARE)])
    }

    /// Its last parameter is how many levels of the value to read.
    pub fn hashing_function(&mut self, ty: Ty) -> Compiled<Function> {
        let name = format!("hash_{}", self.noun_for(ty));
        self.derive(&name, ([INT, ty, INT], INT), |lowering, [state, value, levels]| {
            lowering.leave_if(Test::Int(Relation::Equal), [levels, Atom::Int(0)], Tail::returning(state))?;
            match lowering.program.types[ty] {
                Type::Array(element) => lowering.mix_elements(state, value, element, levels),
                Type::Data(data, _) if !lowering.program.types.data[data].is_record => {
                    let ((bare, boxed), mut arms) = (lowering.cases_by_kind(ty), Vec::new());
                    for (tag, &case) in (0..).zip(&bare).chain((0..).zip(&boxed)) {
                        let fields = lowering.fields_variable(value, case);
                        arms.push(lowering.block(fields.into_iter().collect(), |lowering| match fields {
                            Some(fields) => lowering.mix_fields(state, Atom::Var(fields), tag, levels),
                            None => lowering.mix(state, Atom::Int(tag), levels).map(Tail::returning),
                        })?);
                    }
                    Ok(Tail::new(TailKind::Switch([bare, boxed].concat()), vec![value], arms))
                }
                _ => lowering.mix_fields(state, value, 0, levels),
            }
        })
    }

    fn mix_fields(&mut self, state: Atom, value: Atom, tag: i64, levels: Atom) -> Compiled<Tail> {
        let fields = self.program.types.fields(self.type_of(value), 0);
        let mut state = self.call_library(
            "Runtime.hash_word",
            vec![state, Atom::Int((fields.len() as i64) << SIZE_SHIFT | tag)],
        )?;
        for (index, field) in fields.iter().enumerate().take(MOST as usize) {
            let part = self.op(field.ty, OpKind::Field(index), vec![value]);
            let levels =
                if index + 1 == fields.len() { self.add(levels, -1) } else { self.side_levels(levels) };
            state = self.mix(state, part, levels)?;
        }
        Ok(Tail::returning(state))
    }

    fn mix_elements(&mut self, state: Atom, array: Atom, element: Ty, levels: Atom) -> Compiled<Tail> {
        let (length, levels) = (self.op(INT, OpKind::Length, vec![array]), self.side_levels(levels));
        let header = self.op(INT, OpKind::Arithmetic(Arithmetic::Shl), vec![length, Atom::Int(SIZE_SHIFT)]);
        let state = self.call_library("Runtime.hash_word", vec![state, header])?;
        self.repeat([state, Atom::Int(0)], |lowering, again, [state, index]| {
            for end in [length, Atom::Int(MOST)] {
                lowering.leave_if(Test::Int(Relation::Equal), [index, end], Tail::returning(state))?;
            }
            let failure = lowering.bad_index();
            let part = lowering.op(element, OpKind::Get, vec![array, index, failure]);
            Ok(Tail::jump(again, vec![lowering.mix(state, part, levels)?, lowering.add(index, 1)]))
        })
    }
}
