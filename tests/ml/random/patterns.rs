//! Patterns, and the expressions that have them: `match` and `try`.

use super::types::Type;
use super::{Generator, Variable};

impl Generator {
    pub fn matching(&mut self, ty: &Type, size: usize) -> String {
        let subject = match self.variable(Type::is_data) {
            Some(variable) if self.chance(50) => variable.ty,
            _ if self.chance(30) => Type::Tuple(vec![self.any_type(), self.any_type()]),
            _ => self.any_type(),
        };
        let (value, handlers) = if self.chance(20) {
            (self.risky(&subject, size / 3), self.handlers("exception ", ty, size / 4))
        } else {
            (self.expression(&subject, size / 3), String::new())
        };
        format!("(match {value} with{}{handlers})", self.arms(&subject, ty, size * 2 / 3))
    }

    /// They match every value.
    pub fn arms(&mut self, subject: &Type, ty: &Type, size: usize) -> String {
        let (shapes, count) = (self.shapes(subject), self.rng.usize(..4));
        let size = size / (count + shapes.len().max(1));
        let mut arms: String = (0..count).map(|_| self.arm("", subject, ty, size)).collect();
        if shapes.is_empty() || matches!(subject, Type::Array(_)) || self.chance(30) {
            return arms + &self.scoped(|g| format!("\n| {} -> {}", g.bind(subject), g.expression(ty, size)));
        }
        for shape in shapes {
            arms += &self.scoped(|g| {
                let parts: Vec<_> = shape.parts.iter().map(|part| g.irrefutable(part)).collect();
                format!("\n| {} -> {}", shape.write(&parts), g.expression(ty, size))
            });
        }
        arms
    }

    pub fn trying(&mut self, ty: &Type, size: usize) -> String {
        format!("(try {} with{})", self.risky(ty, size * 2 / 3), self.handlers("", ty, size / 3))
    }

    pub fn handlers(&mut self, keyword: &str, ty: &Type, size: usize) -> String {
        let exception = self.exception_type();
        let mut arms: String =
            (0..self.rng.usize(..3)).map(|_| self.arm(keyword, &exception, ty, size / 2)).collect();
        if arms.is_empty() || self.chance(80) {
            arms += &format!("\n| {keyword}_ -> {}", self.expression(ty, size / 2));
        }
        arms
    }

    pub fn irrefutable(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(parts) if self.chance(60) => {
                let parts: Vec<_> = parts.iter().map(|part| self.irrefutable(part)).collect();
                let alias = if self.chance(20) { format!(" as {}", self.bind(ty)) } else { String::new() };
                format!("({}{alias})", parts.join(", "))
            }
            _ => self.bind(ty),
        }
    }

    fn risky(&mut self, ty: &Type, size: usize) -> String {
        let outer = std::mem::replace(&mut self.is_in_try, true);
        let code = self.expression(ty, size);
        self.is_in_try = outer;
        code
    }

    fn arm(&mut self, keyword: &str, subject: &Type, ty: &Type, size: usize) -> String {
        self.scoped(|g| {
            let pattern = g.refutable(subject, 2, true);
            // OCaml leaves it undefined what a guard that changes the subject does.
            let guard = if g.chance(30) { format!(" when {}", g.simple_test()) } else { String::new() };
            format!("\n| {keyword}{pattern}{guard} -> {}", g.expression(ty, size))
        })
    }

    fn pattern(&mut self, ty: &Type, depth: usize, may_bind: bool) -> String {
        match self.rng.u32(..10) {
            0..4 if depth > 0 => self.refutable(ty, depth - 1, may_bind),
            4 if depth > 0 && may_bind => format!("({} as {})", self.refutable(ty, 0, true), self.bind(ty)),
            0..9 if may_bind => self.bind(ty),
            _ => "_".into(),
        }
    }

    fn refutable(&mut self, ty: &Type, depth: usize, may_bind: bool) -> String {
        if self.chance(20) {
            let (name, bound) = (self.fresh("v"), self.any_type());
            if may_bind
                && let Some(left) = self.pattern_that_binds(ty, &name, &bound, 2)
                && let Some(right) = self.pattern_that_binds(ty, &name, &bound, 2)
            {
                self.scope.push(Variable { name, ty: bound });
                return format!("({left} | {right})");
            }
            return format!("({} | {})", self.refutable(ty, 0, false), self.refutable(ty, 0, false));
        }
        match self.rng.choice(self.shapes(ty)) {
            Some(shape) => {
                let parts: Vec<_> = shape.parts.iter().map(|it| self.pattern(it, depth, may_bind)).collect();
                shape.write(&parts)
            }
            None if *ty == Type::Char && self.chance(40) => "('b' .. 'd')".into(),
            None => self.constant(ty).unwrap_or("_".into()),
        }
    }

    fn pattern_that_binds(&mut self, ty: &Type, name: &str, bound: &Type, depth: usize) -> Option<String> {
        let mut shapes = if depth > 0 { self.shapes(ty) } else { Vec::new() };
        self.rng.shuffle(&mut shapes);
        for shape in shapes.iter().filter(|shape| !shape.parts.is_empty()) {
            let place = self.rng.usize(..shape.parts.len());
            if let Some(binder) = self.pattern_that_binds(&shape.parts[place], name, bound, depth - 1) {
                let mut parts: Vec<_> = shape.parts.iter().map(|part| self.pattern(part, 1, false)).collect();
                parts[place] = binder;
                return Some(shape.write(&parts));
            }
        }
        (ty == bound).then(|| name.into())
    }
}
