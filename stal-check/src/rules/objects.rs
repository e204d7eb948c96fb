//! Tuples, variants, arrays and `bytes`: on the heap, on the stack, and as static data.

use smallvec::SmallVec;
use stal_syntax::ast::{self, Contents, Kind, Name, Object, Value, Word};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use super::{Holder, Place};
use crate::Checked;
use crate::checker::Checker;
use crate::explain::written;
use crate::facts::{InstrFact, ObjectFacts, Shape};
use crate::premise::Premise;
use crate::scope::Origin;
use crate::types::{Lifetime, Node, Set, Tuple, Ty};

impl Checker<'_> {
    /// The variables that are items of σ.
    fn live(&mut self) -> Lifetime {
        self.state.get(Register::SP).map_or(Lifetime::EMPTY, |stack| self.types.lifetime_of(stack))
    }

    /// Looking inside the object `value` needs its lifetime live.
    #[inline]
    pub fn require_live(&mut self, value: Value, lifetime: Lifetime) -> Checked<()> {
        if lifetime == Lifetime::EMPTY {
            return Ok(());
        }
        let live = self.live();
        if Premise::ObjectIsLive.holds(self.types.is_within(lifetime, live)) {
            Ok(())
        } else {
            Err(self.dead_object(value, lifetime, live))
        }
    }

    /// Looks inside `value`. It must be live, and be `what`, which `view` recognises.
    #[inline]
    pub fn look_inside<T>(
        &mut self,
        value: Value,
        what: &str,
        view: impl FnOnce(Ty, Node) -> Option<T>,
    ) -> Checked<(T, Lifetime)> {
        let ty = self.value(value)?;
        let (object, lifetime) = self.types.split_at(ty);
        let viewed =
            view(object, self.types.node(object)).ok_or_else(|| self.wrong_operand(value, what, ty))?;
        self.require_live(value, lifetime)?;
        Ok((viewed, lifetime))
    }

    /// The type, without its lifetime, of a live object of any sort.
    pub fn any_object(&mut self, value: Value) -> Checked<Ty> {
        let view = |ty, node| {
            matches!(node, Node::Tuple(_) | Node::Variant(..) | Node::Array(_) | Node::Bytes).then_some(ty)
        };
        Ok(self.look_inside(value, "a tuple, a variant, an array or `bytes`", view)?.0)
    }

    /// A live tuple that has the field `index`, and that field's type.
    #[inline]
    fn field(&mut self, register: Register, index: u32) -> Checked<(Tuple, Lifetime, Ty)> {
        let view = |_, node| if let Node::Tuple(tuple) = node { Some(tuple) } else { None };
        let (tuple, lifetime) = self.look_inside(Value::Register(register), "a tuple", view)?;
        let field = Premise::FieldExists.finds(self.types.seqs.get(tuple.fields, index as usize));
        Ok((tuple, lifetime, field.ok_or_else(|| self.no_such_field(register, tuple, index))?))
    }

    /// `malloc rd[τ…]`: rd : <τ^0…>.
    pub fn malloc(&mut self, rd: Register, fields: &[ast::Type]) -> Checked<()> {
        let (mut types, mut unset) = (SmallVec::<[Ty; 16]>::new(), Set::EMPTY);
        for (index, field) in (0..).zip(fields) {
            types.push(self.elaborate(Kind::Word, field)?);
            unset = self.types.sets.with(unset, index);
        }
        if !types.iter().any(|&ty| self.may_point(ty)) {
            self.learn(InstrFact::HoldsNoPointers);
        }
        let fields = self.types.seqs.intern(types.iter().copied());
        let tuple = self.types.make(Node::Tuple(Tuple { fields, deep: Set::EMPTY, unset }));
        self.write(rd, tuple)
    }

    /// `ld rd, rs(i)`: field i has flag 1. rd has its type, with the tuple's lifetime if the field is `deep`.
    pub fn load(&mut self, rd: Register, rs: Register, index: u32) -> Checked<()> {
        let (tuple, lifetime, field) = self.field(rs, index)?;
        if !Premise::FieldIsSet.holds(!self.types.sets.contains(tuple.unset, index)) {
            return Err(self.uninitialised_field(rs, index));
        }
        let ty =
            if self.types.sets.contains(tuple.deep, index) { self.types.at(field, lifetime) } else { field };
        self.write(rd, ty)
    }

    /// `st rd(i), v`: field i is not `deep`, and v ≤ it. Then it has flag 1 in rd's type.
    pub fn store(&mut self, rd: Register, index: u32, value: Value) -> Checked<()> {
        let (tuple, lifetime, field) = self.field(rd, index)?;
        if !Premise::DeepFieldIsFixed.holds(!self.types.sets.contains(tuple.deep, index)) {
            return Err(self.store_to_deep(rd, index));
        }
        let (stored, of) = (self.value(value)?, self.read(rd)?);
        self.expect(stored, field, Place::Stored(value, Holder::Field { index, of }))?;
        if self.types.sets.contains(tuple.unset, index) {
            let unset = self.types.sets.without(tuple.unset, index);
            let tuple = self.types.with_flags(self.types.split_at(of).0, Tuple { unset, ..tuple });
            self.state.set(rd, self.types.at(tuple, lifetime));
        }
        Ok(())
    }

    /// The type of an element of a live array or `bytes`.
    pub fn element(&mut self, rs: Register) -> Checked<Ty> {
        let view = |_, node| match node {
            Node::Array(element) => Some(Some(element)),
            Node::Bytes => Some(None),
            _ => None,
        };
        let (element, _) = self.look_inside(Value::Register(rs), "an array or `bytes`", view)?;
        if element.is_none() {
            self.learn(InstrFact::OnBytes);
        }
        Ok(element.unwrap_or(Ty::INT))
    }

    /// `bsame r, v`: two live objects, whose types are equal but for their own lifetimes.
    pub fn comparable(&mut self, first: Register, second: Value) -> Checked<()> {
        let (left, right) = (self.any_object(Value::Register(first))?, self.any_object(second)?);
        if left == right { Ok(()) } else { Err(self.incomparable(left, right)) }
    }

    /// `new rd, T …`: rd : T.
    pub fn new_on_heap(&mut self, rd: Register, object: Id<Object>) -> Checked<()> {
        let ty = self.object(object, false)?;
        self.write(rd, ty)
    }

    /// `snew [s, rd], T …`: s is new, sp : s ++ σ, and rd : T@s.
    pub fn new_on_stack(&mut self, space: &Name, rd: Register, object: Id<Object>) -> Checked<()> {
        let stack = self.stack()?;
        let ty = self.object(object, true)?;
        let space = self.bind(Some(space), Kind::Stack, Origin::Snew)?;
        self.state.set(Register::SP, self.types.push_space(space, stack));
        let lifetime = self.types.lifetime_of(space);
        let ty = self.types.at(ty, lifetime);
        self.write(rd, ty)
    }

    /// Static data is checked as `new` is, and its length is a literal. Gives the bytes of its contents.
    pub fn static_object(&mut self, id: Id<Object>) -> Checked<u64> {
        let ty = self.object(id, false)?;
        let count = match self.part[id].contents {
            Contents::Each(values) => values.len() as u64,
            Contents::String(bytes) => bytes.len() as u64,
            Contents::Repeat { length, .. } => match self.part.erase(length) {
                Word::Int(length @ 0..) => length as u64,
                _ => return Err(written::static_length(self.span).into()),
            },
        };
        Ok(if ty == Ty::BYTES { count } else { count.saturating_mul(8) })
    }

    /// The type T of a new object, which has no lifetime and whose contents fit it.
    fn object(&mut self, id: Id<Object>, on_stack: bool) -> Checked<Ty> {
        let object = &self.part[id];
        let ty = self.elaborate(Kind::Word, &object.ty)?;
        let (shape, holds_pointers) = match (self.types.node(ty), object.case) {
            (Node::At(..), _) => return Err(written::object_with_lifetime(object.ty.span).into()),
            (_, Some(case)) => {
                let Some(tuple) = self.case_of(ty, case)? else {
                    return Err(written::bare_case_object(self.module, &self.part[case]).into());
                };
                (Shape::Case(self.report.facts.cases[&case]), self.fields(tuple, object, on_stack)?)
            }
            (Node::Tuple(_), None) => (Shape::Tuple, self.fields(ty, object, on_stack)?),
            (Node::Array(element), None) => (Shape::Array, self.elements(element, object, false)?),
            (Node::Bytes, None) => (Shape::Bytes, self.elements(Ty::INT, object, true)?),
            _ => return Err(self.wrong_type("an object", "a tuple, array or `bytes` type, or `T.case`", ty)),
        };
        self.report.facts.objects.insert(id, ObjectFacts { shape, holds_pointers });
        Ok(ty)
    }

    /// One value for each field of the tuple type `of`. Gives whether a field may point to an object.
    fn fields(&mut self, of: Ty, object: &Object, on_stack: bool) -> Checked<bool> {
        let (Node::Tuple(tuple), Contents::Each(values)) = (self.types.node(of), object.contents) else {
            return Err(written::bad_contents(object, "a tuple takes its fields in braces").into());
        };
        if !Premise::FieldsAreCounted.holds(values.len() == self.types.seqs.len(tuple.fields)) {
            return Err(self.field_count(of, self.types.seqs.len(tuple.fields), values.len()));
        }
        let mut holds_pointers = false;
        for (index, &value) in (0..).zip(&self.part[values]) {
            let mut field = self.types.seqs.at(tuple.fields, index as usize);
            holds_pointers |= self.may_point(field);
            let Some(value) = value else {
                if Premise::HoleIsUnset.holds(self.types.sets.contains(tuple.unset, index)) {
                    continue;
                }
                return Err(written::bad_contents(
                    object,
                    &format!("field {index} is not `^0`, so it cannot be `?`"),
                )
                .into());
            };
            let found = self.value(value)?;
            // On the stack, a `deep` field takes any live lifetime: whatever is live now outlives the object.
            if Premise::HeapHoldsNoLifetime.holds(on_stack) && self.types.sets.contains(tuple.deep, index) {
                let (own, live) = (self.types.own_lifetime(found), self.live());
                let free = self.types.sets.intersection(own.free, live.free);
                field = self.types.at(field, Lifetime { free, ..own });
                if !self.types.is_subtype(found, field) {
                    self.require_live(value, own)?;
                }
            }
            self.expect(found, field, Place::Stored(value, Holder::Field { index, of }))?;
        }
        Ok(holds_pointers)
    }

    /// Each value ≤ the element, and a length is an `int`. Gives whether an element may point to an object.
    fn elements(&mut self, element: Ty, object: &Object, is_bytes: bool) -> Checked<bool> {
        let fits = |checker: &mut Self, value: Option<Value>| {
            let value = value.ok_or_else(|| written::bad_contents(object, "an element cannot be `?`"))?;
            let found = checker.value(value)?;
            checker.expect(found, element, Place::Stored(value, Holder::Element))
        };
        match object.contents {
            Contents::Each(values) => self.part[values].iter().try_for_each(|&value| fits(self, value))?,
            Contents::Repeat { length, value } => {
                self.operand(length, Ty::INT).and_then(|()| fits(self, Some(value)))?
            }
            Contents::String(_) if is_bytes => {}
            Contents::String(_) => {
                return Err(written::bad_contents(object, "only `bytes` can be a string").into());
            }
        }
        Ok(self.may_point(element))
    }

    /// `ty` is a variant with this case. Gives the case's tuple, if it has one.
    pub fn case_of(&mut self, ty: Ty, name: Id<Name>) -> Checked<Option<Ty>> {
        let Node::Variant(variant, arguments) = self.types.node(ty) else {
            return Err(self.wrong_type("a case", "a variant", ty));
        };
        let variant = self.definitions.variant(variant)?;
        let Some(&index) = variant.by_name.get(&self.part[name].symbol) else {
            return Err(written::unknown_case(self.module, variant, &self.part[name]).into());
        };
        let case = variant.cases[index];
        self.report.facts.cases.insert(name, variant.fact(case));
        Ok(case.tuple.map(|tuple| self.types.substitute(tuple, arguments)))
    }

    /// Whether a word of this type can be used to reach an object. One of type `ns` cannot.
    fn may_point(&self, ty: Ty) -> bool {
        match self.types.node(ty) {
            Node::Int | Node::Float | Node::Ns | Node::Code(_) | Node::Ptr(_) => false,
            Node::Variant(name, _) => {
                !self.definitions.variant(name).is_ok_and(|it| it.counts.with_tuple == 0)
            }
            _ => true,
        }
    }
}
