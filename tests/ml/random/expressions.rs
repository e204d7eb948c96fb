//! Expressions of a wanted type. Each is written so that it can be an argument, and has about `size` nodes.

use super::Generator;
use super::types::{Form, Type};

impl Generator {
    pub fn expression(&mut self, ty: &Type, size: usize) -> String {
        if size == 0 || self.spend(1).is_none() {
            return self.leaf(ty);
        }
        let size = size - 1;
        let form = match size {
            0..3 => self.rng.u32(..50),
            _ if self.chance(25) => self.favourite_form,
            _ => self.rng.u32(..110),
        };
        let code = match form {
            0..20 => self.call_giving(ty, size),
            20..28 => self.read(ty),
            28..40 => self.operation(ty, size),
            40..50 => None,
            50..66 => Some(self.binding(size, |g, size| g.expression(ty, size))),
            66..74 => {
                let [test, yes, no] =
                    [self.test(size / 5), self.expression(ty, size / 2), self.expression(ty, size / 2)];
                Some(format!("(if {test}\nthen {yes}\nelse {no})"))
            }
            74..82 => Some(self.matching(ty, size)),
            82..89 => Some(self.trying(ty, size)),
            89..97 => Some(self.accumulation(ty, size)),
            97..101 => Some(self.fold(ty, size)),
            _ => Some(format!("({};\n{})", self.statement(size / 2), self.expression(ty, size / 2))),
        };
        let code = code.unwrap_or_else(|| self.construction(ty, size));
        let raise_percent = if self.is_in_try { 12 } else { 1 };
        if self.chance(raise_percent) {
            return format!("(if {} then {} else {code})", self.simple_test(), self.raise());
        }
        code
    }

    /// A small expression that has no effect and reads nothing mutable.
    pub fn leaf(&mut self, ty: &Type) -> String {
        self.leaf_within(ty, 2)
    }

    fn leaf_within(&mut self, ty: &Type, depth: usize) -> String {
        if let Some(variable) = self.variable(|own| own.fits(ty))
            && (matches!(ty, Type::Parameter { .. }) || self.chance(80))
        {
            return variable.name;
        }
        if let Type::Function(arrow) = ty {
            return self.lambda(arrow, 0);
        }
        self.constant(ty).unwrap_or_else(|| {
            let shapes = self.shapes(ty);
            let shape = if depth == 0 { shapes[0].clone() } else { self.pick(&shapes) };
            let parts = shape.parts.iter().map(|part| self.leaf_within(part, depth.saturating_sub(1)));
            shape.write(&parts.collect::<Vec<_>>())
        })
    }

    pub fn constant(&mut self, ty: &Type) -> Option<String> {
        Some(match ty {
            Type::Unit => "()".into(),
            Type::Int if self.chance(70) => self.rng.u32(..6).to_string(),
            Type::Int => format!("({})", self.rng.i32(-100..1000)),
            Type::Bool => self.rng.bool().to_string(),
            Type::Char => format!("'{}'", self.rng.char('a'..='f')),
            Type::Float => self.pick(&["0.", "1.", "(-2.5)", "0.125", "3.7", "100."]).into(),
            Type::String => format!("{:?}", self.pick(&["", "a", "ab", "b", "stack", "a long string"])),
            _ => return None,
        })
    }

    /// Leaves at most one operand with effects in its place, so that the order of evaluation cannot matter.
    pub fn with_operands(
        &mut self,
        types: &[Type],
        size: usize,
        write: impl FnOnce(&[String]) -> String,
    ) -> String {
        let (mut bindings, mut operands, mut last_with_effects) = (String::new(), Vec::new(), None);
        for (index, ty) in types.iter().enumerate() {
            let (effects, size) = (self.effects, (size + self.rng.usize(..types.len())) / types.len());
            operands.push(self.expression(ty, size));
            if self.effects != effects
                && let Some(earlier) = last_with_effects.replace(index)
            {
                let name = self.fresh("o");
                bindings += &format!("let {name} = {} in\n", operands[earlier]);
                operands[earlier] = name;
            }
        }
        format!("({bindings}{})", write(&operands))
    }

    /// Puts operands for `$0`, `$1` and so on.
    pub fn fill(&mut self, template: &str, types: &[Type], size: usize) -> String {
        self.with_operands(types, size, |operands| {
            let numbered = operands.iter().enumerate();
            numbered.fold(template.into(), |text: String, (index, it)| text.replace(&format!("${index}"), it))
        })
    }

    pub fn construction(&mut self, ty: &Type, size: usize) -> String {
        if let Type::Function(arrow) = ty {
            return self.lambda(arrow, size + 2);
        }
        match self.rng.choice(self.shapes(ty)) {
            Some(shape) => self.with_operands(&shape.parts, size, |parts| shape.write(parts)),
            None => self.operation(ty, size).unwrap_or_else(|| self.leaf(ty)),
        }
    }

    /// A test without effects, which is true about a third of the time.
    pub fn simple_test(&mut self) -> String {
        format!("({} + {}) mod 3 = 1", self.leaf(&Type::Int), self.leaf(&Type::Int))
    }

    pub fn test(&mut self, size: usize) -> String {
        if self.chance(50) { self.simple_test() } else { self.expression(&Type::Bool, size + 1) }
    }

    fn raise(&mut self) -> String {
        let exception = self.construction(&self.exception_type(), 1);
        self.effects += 1;
        format!("raise {exception}")
    }

    /// The fields and elements of the variables in scope, or only those that can be assigned.
    pub fn places(&mut self, only_mutable: bool) -> Vec<(String, Type)> {
        let (mut places, index) = (Vec::new(), self.leaf(&Type::Int));
        let may_be_out_of_bounds = self.is_in_try && self.chance(30);
        for variable in &self.scope {
            let name = &variable.name;
            if let Type::Array(element) = &variable.ty {
                let bound = if may_be_out_of_bounds { "4".into() } else { format!("Array.length {name}") };
                places.push((format!("{name}.(abs {index} mod {bound})"), (**element).clone()));
            }
            for shape in self.shapes(&variable.ty) {
                let Form::Record(fields) = shape.form else { continue };
                let fields = fields.iter().zip(shape.parts).filter(|(it, _)| it.is_mutable || !only_mutable);
                places.extend(fields.map(|(field, ty)| (format!("{name}.{}", field.name), ty)));
            }
        }
        places
    }

    fn read(&mut self, ty: &Type) -> Option<String> {
        let mut places = self.places(false);
        places.retain(|(_, own)| own.fits(ty));
        let (place, _) = self.rng.choice(places)?;
        self.effects += 1;
        Some(place)
    }

    fn operation(&mut self, ty: &Type, size: usize) -> Option<String> {
        use Type::{Bool, Char, Float, Int, String as Text};
        let (own, other) = (|| ty.clone(), self.any_type());
        let compared = vec![if self.is_comparable(&other) { other.clone() } else { Int }; 2];
        let (templates, operands): (&[&str], _) = match ty {
            Int if self.chance(20) => (&["compare $0 $1"], compared),
            Int if self.is_in_try && self.chance(20) => {
                self.effects += 1;
                (&["$0 / ($1 land 3)", "$0 mod ($1 mod 3)"], vec![Int, Int])
            }
            Int if self.chance(50) => (&["($0 + $1) land 0xffff", "($0 - $1) mod 10007"], vec![Int, Int]),
            Int => (
                &["$0 * $1 mod 1009", "$0 lxor $1", "$0 asr ($1 land 7)", "$0 / 4 + $1 mod 8"],
                vec![Int, Int],
            ),
            Bool if self.chance(30) => (&["$0 && $1", "$0 || $1", "not $0 || $1"], vec![Bool, Bool]),
            Bool => (&["$0 = $1", "$0 <> $1", "$0 < $1", "$0 <= $1", "$0 > $1", "$0 >= $1"], compared),
            Char => (&["Char.chr (97 + $0 land 7)"], vec![Int]),
            Float if self.chance(30) => (&["float_of_int $0 /. 8."], vec![Int]),
            Float => (&["tame ($0 +. $1)", "$0 -. $1", "$0 *. $1", "$0 /. $1"], vec![Float, Float]),
            Text if self.chance(50) => (&["clip ($0 ^ $1)"], vec![Text, Text]),
            Text => (&["string_of_int $0", "String.make ($0 land 3) 'z'"], vec![Int]),
            Type::List(_) | Type::Array(_) if self.chance(60) => return self.traversal(ty, size),
            Type::List(_) => (&["short $0 @ $1", "List.rev_append (short $0) $1"], vec![own(), own()]),
            Type::Array(it) => (&["Array.make (1 + $0 land 1) $1"], vec![Int, (**it).clone()]),
            Type::Ref(it) => (&["ref $0"], vec![(**it).clone()]),
            _ if self.is_comparable(ty) && self.chance(30) => {
                (&["min $0 $1", "max $0 $1"], vec![own(), own()])
            }
            _ => return self.updated_record(ty, size),
        };
        let template = self.pick(templates);
        // A comparison may read mutable fields.
        self.effects += usize::from(operands.iter().any(|operand| !self.shapes(operand).is_empty()));
        Some(self.fill(template, &operands, size))
    }

    fn updated_record(&mut self, ty: &Type, size: usize) -> Option<String> {
        let shape = self.shapes(ty).pop()?;
        let Form::Record(fields) = &shape.form else { return None };
        let index = self.rng.usize(..fields.len());
        self.effects += 1;
        let template = format!("let old = $0 and part = $1 in {{ old with {} = part }}", fields[index].name);
        Some(self.fill(&template, &[ty.clone(), shape.parts[index].clone()], size))
    }
}
