//! Reading and writing registers, and the types of values.

use smallvec::SmallVec;
use stal_syntax::ast::{self, CaseValue, Kind, Name, TypedForm, TypedValue, Value};
use stal_syntax::register::Register;
use stal_syntax::table::Id;
use stal_syntax::work::descend;

use super::Place;
use crate::Checked;
use crate::checker::Checker;
use crate::explain::written;
use crate::premise::Premise;
use crate::scope::Origin;
use crate::types::{CodeType, Node, Ty};

impl Checker<'_> {
    #[inline]
    pub fn read(&mut self, register: Register) -> Checked<Ty> {
        Premise::RegisterIsSet.finds(self.state.get(register)).ok_or_else(|| self.unset_register(register))
    }

    /// A float register's type is always exactly `float`.
    #[inline]
    pub fn write(&mut self, register: Register, ty: Ty) -> Checked<()> {
        if register.is_float() && !Premise::FloatRegisterHoldsFloat.holds(ty == Ty::FLOAT) {
            return Err(self.not_a_float(register, ty));
        }
        self.state.set(register, ty);
        Ok(())
    }

    /// `found` ≤ `expected`
    #[inline]
    pub fn expect(&mut self, found: Ty, expected: Ty, place: Place) -> Checked<()> {
        if place.premise().holds(self.types.is_subtype(found, expected)) {
            Ok(())
        } else {
            Err(self.mismatch(found, expected, place))
        }
    }

    #[inline]
    pub fn operand(&mut self, value: Value, expected: Ty) -> Checked<()> {
        let found = self.value(value)?;
        self.expect(found, expected, Place::Operand(value))
    }

    pub fn operands(&mut self, first: Register, second: Value, expected: Ty) -> Checked<()> {
        self.operand(Value::Register(first), expected)?;
        self.operand(second, expected)
    }

    #[inline]
    pub fn value(&mut self, value: Value) -> Checked<Ty> {
        match value {
            Value::Register(register) => self.read(register),
            Value::SmallInt(_) | Value::WideInt(_) => Ok(Ty::INT),
            Value::Float(_) => Ok(Ty::FLOAT),
            Value::Ns => Ok(Ty::NS),
            Value::Label(name) => self.label(name),
            Value::Case(case) => self.bare_case(&self.part[case]),
            Value::Typed(typed) => self.typed(&self.part[typed], 0),
        }
    }

    /// A label has its declared type. One without a type is no value.
    fn label(&mut self, name: Id<Name>) -> Checked<Ty> {
        let name = &self.part[name];
        if let Some(label) = name.local_label() {
            return Err(written::untyped_label_as_value(
                self.module,
                name,
                &self.part[self.part[label].name],
            )
            .into());
        }
        self.type_of_label(self.find_label(name)?)
    }

    /// `T.case`: T is a variant with that bare case.
    fn bare_case(&mut self, value: &CaseValue) -> Checked<Ty> {
        let ty = self.elaborate(Kind::Word, &value.variant)?;
        match self.case_of(ty, value.case)? {
            None => Ok(ty),
            Some(_) => Err(written::case_needs_fields(self.module, &self.part[value.case]).into()),
        }
    }

    fn typed(&mut self, value: &TypedValue, nesting: u32) -> Checked<Ty> {
        let (part, inner) = (self.part, value.inner);
        let ty = match inner {
            Value::Typed(inner) => descend(nesting, || self.typed(&part[inner], nesting + 1))?,
            _ => self.value(inner)?,
        };
        match value.form {
            // v[τ…] instantiates the first binders of a code type.
            TypedForm::Instantiate(arguments) => {
                let code = self.code_with_room(inner, ty, arguments.len())?;
                let mut types = SmallVec::<[Ty; 8]>::new();
                for (index, argument) in part[arguments].iter().enumerate() {
                    types.push(self.type_argument(code, index, argument)?);
                }
                let types = self.types.seqs.intern(types.iter().copied());
                Ok(self.types.instantiate(ty, code, types))
            }
            // pack [τ, v] as exists a. τ' needs v ≤ τ'[τ/a].
            TypedForm::Pack { hidden, package } => {
                let hidden = self.elaborate(Kind::Word, &part[hidden])?;
                let package = self.elaborate(Kind::Word, &part[package])?;
                let Node::Exists(body) = self.types.node(package) else {
                    return Err(self.wrong_type("`pack`", "an existential type", package));
                };
                let contents = self.opened(body, hidden);
                self.expect(ty, contents, Place::Packed(inner))?;
                Ok(package)
            }
            // v as τ needs v ≤ τ.
            TypedForm::Widen(wider) => {
                let wider = self.elaborate(Kind::Word, &part[wider])?;
                self.expect(ty, wider, Place::Widened(inner))?;
                Ok(wider)
            }
        }
    }

    /// `ty`, which `value` has, as a code type with at least `arguments` binders.
    pub fn code_with_room(&mut self, value: Value, ty: Ty, arguments: usize) -> Checked<CodeType> {
        let Node::Code(code) = self.types.node(ty) else { return Err(self.wrong_operand(value, "code", ty)) };
        if arguments > self.types.kinds.len(code.binders) {
            return Err(self.too_many_arguments(Some(value), ty, code, arguments));
        }
        Ok(code)
    }

    pub fn type_argument(&mut self, code: CodeType, index: usize, argument: &ast::Type) -> Checked<Ty> {
        self.elaborate(self.types.kinds.at(code.binders, index), argument)
    }

    /// `unpack [a, rd], v`: v : exists b. τ. Then a is new, and rd : τ[a/b].
    pub fn unpack(&mut self, name: &Name, rd: Register, value: Value) -> Checked<()> {
        let package = self.value(value)?;
        let Node::Exists(body) = self.types.node(package) else {
            return Err(self.wrong_operand(value, "a package", package));
        };
        let variable = self.bind(Some(name), Kind::Word, Origin::Unpack)?;
        let contents = self.opened(body, variable);
        self.write(rd, contents)
    }

    fn opened(&mut self, body: Ty, hidden: Ty) -> Ty {
        let hidden = self.types.seqs.intern([hidden]);
        self.types.substitute(body, hidden)
    }
}
