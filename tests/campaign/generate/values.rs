//! Operands, and supertypes to see them at.

use super::Rule;
use super::generator::{Generator, emit};
use super::objects::Place;
use super::types::{Access, Field, Register, Shape, Type};

const EDGES: &[i64] = &[-1, 127, 128, -129, 255, 0x7fff_ffff, 0x8000_0000, -0x8000_0001, i64::MAX, i64::MIN];
const FLOATS: &[&str] = &["0.0", "-0.0", "0.5", "1.0", "-2.25", "3.75", "10.0", "1e9", "-6.02e23", "1e-3"];

/// Stops types from doubling as values are stored in one another.
pub fn is_small(ty: &Type) -> bool {
    ty.parts().len() < 10
}

impl Generator {
    /// A value of the type that needs no register.
    fn literal(&mut self, ty: &Type) -> Option<String> {
        let (rule, text) = match ty {
            Type::Int if self.one_in(6) => (Rule::ValueInt, self.pick(EDGES).to_string()),
            Type::Int => (Rule::ValueInt, self.random.i64(-3..40).to_string()),
            Type::Float => (Rule::ValueFloat, self.pick(FLOATS).to_string()),
            Type::Ns => (Rule::ValueNs, "ns".to_string()),
            Type::Object(chain @ Shape::Chain(_), _) => {
                (Rule::ValueBareCase, format!("{chain}.{}", self.pick(&["end", "stop"])))
            }
            _ => (Rule::ValueLabel, self.statics.iter().find(|(_, own)| own.is_subtype_of(ty))?.0.clone()),
        };
        self.note(rule);
        Some(text)
    }

    pub fn value_of(&mut self, ty: &Type) -> Option<String> {
        if self.one_in(4)
            && let Some(literal) = self.literal(ty)
        {
            return Some(literal);
        }
        let Some((register, _)) = self.source(|own| own.is_subtype_of(ty)) else { return self.literal(ty) };
        self.note(Rule::ValueRegister);
        Some(register.to_string())
    }

    pub fn number_value(&mut self, ty: &Type) -> String {
        self.value_of(ty).expect("numbers have literals")
    }

    pub fn number_register(&mut self, ty: &Type) -> Register {
        if let Some((register, _)) = self.source(|own| own == ty) {
            return register;
        }
        let (value, register) = (self.number_value(ty), self.destination(ty.clone()));
        emit!(self, Rule::Mov, "mov {register}, {value}");
        register
    }

    pub fn constant(&mut self) -> (String, Type) {
        let ty = match self.random.u32(..16) {
            0..3 => return self.static_data(),
            3..5 if !self.statics.is_empty() => self.pick(&self.statics.clone()).1,
            5..8 => Type::Float,
            8 if self.one_in(2) => Type::Ns,
            8 => Type::on_heap(Shape::Chain(Type::Int.into())),
            _ => Type::Int,
        };
        (self.literal(&ty).expect("each of these types has a literal"), ty)
    }

    fn static_data(&mut self) -> (String, Type) {
        let (object, shape) = self.object(Place::Static);
        let label = self.label("global");
        self.note(Rule::Data);
        self.declarations.push(format!("{label}: data {object}\n"));
        self.statics.push((label.clone(), Type::on_heap(shape.clone())));
        (label, Type::on_heap(shape))
    }

    pub fn any_value(&mut self) -> (String, Type) {
        let objects_only = self.one_in(3);
        let wanted = |ty: &Type| is_small(ty) && (!objects_only || matches!(ty, Type::Object(..)));
        let source = if self.one_in(5) { None } else { self.live_source(wanted) };
        let (text, ty) = source.map_or_else(|| self.constant(), |(register, ty)| (register.to_string(), ty));
        match self.random.u32(..12) {
            0 => {
                let wider = self.supertype(&ty);
                self.note(Rule::ValueAs);
                (format!("{text} as {wider}"), wider)
            }
            1 => {
                let witness = self.closed_part(&ty);
                self.pack(&text, &ty, &witness)
            }
            _ => (text, ty),
        }
    }

    pub fn pack(&mut self, value: &str, ty: &Type, witness: &Type) -> (String, Type) {
        let package = ty.packaged(witness);
        self.note(Rule::ValuePack);
        (format!("pack [{witness}, {value}] as {package}"), package)
    }

    /// One of the types directly inside this one, or else `int`.
    pub fn closed_part(&mut self, ty: &Type) -> Type {
        let mut parts = Vec::new();
        if matches!(ty, Type::Object(..)) {
            ty.map(&mut |part| {
                parts.push(part.clone());
                Type::Ns
            });
        }
        self.random.choice(parts).unwrap_or(Type::Int)
    }

    pub fn supertype(&mut self, ty: &Type) -> Type {
        let stretch = self.random.choice(self.state.stack.stretches());
        let (rule, wider) = match (ty, stretch) {
            _ if self.one_in(8) => (Rule::SubtypeNs, Type::Ns),
            (Type::Package(body), _) => (Rule::SubtypePackage, Type::Package(self.supertype(body).into())),
            (Type::Object(..), Some(stretch)) if self.one_in(2) => {
                (Rule::SubtypeLifetime, ty.at(&[stretch].into()))
            }
            (Type::Object(Shape::Tuple(fields), lifetime), _) if !fields.is_empty() => {
                let mut fields = fields.clone();
                let index = self.random.usize(..fields.len());
                let (rule, field) = match &fields[index] {
                    Field(Access::Deep, inner) => {
                        (Rule::SubtypeDeep, Field(Access::Deep, self.supertype(inner)))
                    }
                    Field(_, inner) => {
                        (Rule::SubtypeUninitialised, Field(Access::Uninitialised, inner.clone()))
                    }
                };
                fields[index] = field;
                (rule, Type::Object(Shape::Tuple(fields), lifetime.clone()))
            }
            _ => return ty.clone(),
        };
        if wider != *ty {
            self.note(rule);
        }
        wider
    }

    pub fn copy(&mut self) -> Option<()> {
        let (value, ty) = self.any_value();
        let register = self.destination(ty);
        emit!(self, Rule::Mov, "mov {register}, {value}");
        Some(())
    }
}
