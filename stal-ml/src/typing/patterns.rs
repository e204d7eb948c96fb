//! Types patterns.

use stal_syntax::text::quoted;

use super::members::arguments;
use super::scope::{Meaning, Space};
use super::tree::{Head, Step, VariableId};
use super::types::{Node, Type, data};
use super::{Typer, distinct, malformed};
use crate::Compiled;
use crate::syntax::ast::{self, Constant, Name, PatternKind};

#[derive(Debug)]
pub struct Pattern {
    pub shape: Shape,
    pub ty: Type,
}

#[derive(Debug)]
pub enum Shape {
    Any,
    /// Binds the variable that has this place among those of the whole pattern.
    Bind(usize, Box<Pattern>),
    /// Patterns for parts of the value, if it has the head. A tuple or a record needs none.
    Parts(Option<Head>, Vec<(Step, Pattern)>),
    Or(Vec<Pattern>),
}

/// The variables of one pattern.
#[derive(Default)]
pub struct Bound<'a> {
    pub variables: Vec<(Name<'a>, VariableId)>,
    /// The places in `variables` of those that are met, and where. Alternatives count once.
    met: Vec<(usize, Name<'a>)>,
}

impl Bound<'_> {
    pub fn ids(&self) -> Vec<VariableId> {
        self.variables.iter().map(|&(_, variable)| variable).collect()
    }
}

impl<'a> Typer<'a, '_> {
    pub fn whole_pattern(&mut self, pattern: &ast::Pattern<'a>, ty: Type) -> Compiled<(Pattern, Bound<'a>)> {
        let mut bound = Bound::default();
        let pattern = self.pattern(pattern, ty, &mut bound)?;
        distinct("variable", bound.met.iter().map(|&(_, name)| name))?;
        Ok((pattern, bound))
    }

    pub fn bring_into_scope(&mut self, bound: &Bound<'a>) {
        for &(name, variable) in &bound.variables {
            self.scope.add((Space::Value, name.text), Meaning::Variable(variable));
        }
    }

    pub fn type_of_constant(&mut self, constant: &Constant) -> Type {
        self.simple(match constant {
            Constant::Int(_) => data::INT,
            Constant::Float(_) => data::FLOAT,
            Constant::Char(_) => data::CHAR,
            Constant::String(_) => data::STRING,
        })
    }

    fn pattern(&mut self, pattern: &ast::Pattern<'a>, ty: Type, bound: &mut Bound<'a>) -> Compiled<Pattern> {
        let span = pattern.span;
        let shape = match &pattern.kind {
            PatternKind::Any => Shape::Any,
            PatternKind::Variable(name) => self.bind(*name, Pattern { shape: Shape::Any, ty }, bound)?,
            PatternKind::Alias(inner, name) => {
                let inner = self.pattern(inner, ty, bound)?;
                self.bind(*name, inner, bound)?
            }
            PatternKind::Constant(constant) => {
                let own = self.type_of_constant(constant);
                self.fit("pattern", span, own, ty)?;
                let head = match *constant {
                    Constant::Int(int) => Head::Range(int, int),
                    Constant::Char(byte) => Head::Range(byte.into(), byte.into()),
                    // The two zeros are equal.
                    Constant::Float(float) => Head::Float((float + 0.0).to_bits()),
                    Constant::String(ref bytes) => Head::String(bytes.clone()),
                };
                Shape::Parts(Some(head), Vec::new())
            }
            &PatternKind::Range(low, high) => {
                let own = self.simple(data::CHAR);
                self.fit("pattern", span, own, ty)?;
                Shape::Parts(Some(Head::Range(low.into(), high.into())), Vec::new())
            }
            PatternKind::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.fresh()).collect();
                let own = self.program.types.make(Node::Tuple(types.clone()));
                self.fit("pattern", span, own, ty)?;
                Shape::Parts(None, self.parts(parts.iter().zip(types).enumerate(), Step::Field, bound)?)
            }
            PatternKind::Construct(path, argument) => {
                let (data, case, types) = self.constructor("pattern", span, path, ty)?;
                let given = match argument.as_deref() {
                    Some(ast::Pattern { kind: PatternKind::Any, .. }) => &[],
                    argument => {
                        arguments(path, span, types.len(), argument, |argument| match &argument.kind {
                            PatternKind::Tuple(parts) => Some(parts),
                            _ => None,
                        })?
                    }
                };
                let parts = self.parts(
                    given.iter().zip(types).enumerate(),
                    |index| Step::CaseField { case, index },
                    bound,
                )?;
                Shape::Parts(Some(Head::Case(data, case)), parts)
            }
            PatternKind::Record(fields) if fields.is_empty() => Shape::Any,
            PatternKind::Record(fields) => {
                let paths: Vec<_> = fields.iter().map(|(path, _)| path).collect();
                let (_, numbers, types) = self.record("pattern", span, &paths, false, ty)?;
                let parts = numbers
                    .into_iter()
                    .zip(fields)
                    .map(|(number, (_, part))| (number, (part, types[number])));
                Shape::Parts(None, self.parts(parts, Step::Field, bound)?)
            }
            PatternKind::Array(elements) => {
                let element = self.fresh();
                let own = self.named(data::ARRAY, vec![element]);
                self.fit("pattern", span, own, ty)?;
                let parts = self.parts(
                    elements.iter().map(|part| (part, element)).enumerate(),
                    Step::Element,
                    bound,
                )?;
                Shape::Parts(Some(Head::Length(elements.len())), parts)
            }
            PatternKind::Or(alternatives) => Shape::Or(self.alternatives(alternatives, ty, bound)?),
            PatternKind::Typed(inner, written) => {
                let written = self.annotation(written)?;
                self.fit("pattern", span, written, ty)?;
                return self.pattern(inner, ty, bound);
            }
            PatternKind::Moded(inner, modes) => {
                let (before, inner) = (bound.met.len(), self.pattern(inner, ty, bound)?);
                for &(place, _) in &bound.met[before..] {
                    let promise = &mut self.program.variables[bound.variables[place].1].promise;
                    *promise = promise.or(*modes);
                }
                return Ok(inner);
            }
            PatternKind::Exception(_) => {
                return Err(malformed(span, "`exception` can only start a whole case of a `match`".into()));
            }
        };
        Ok(Pattern { shape, ty })
    }

    fn parts<'p>(
        &mut self,
        parts: impl Iterator<Item = (usize, (&'p ast::Pattern<'a>, Type))>,
        step: impl Fn(usize) -> Step,
        bound: &mut Bound<'a>,
    ) -> Compiled<Vec<(Step, Pattern)>>
    where
        'a: 'p,
    {
        parts.map(|(index, (part, ty))| Ok((step(index), self.pattern(part, ty, bound)?))).collect()
    }

    fn bind(&mut self, name: Name<'a>, inner: Pattern, bound: &mut Bound<'a>) -> Compiled<Shape> {
        self.program.types.steps += bound.variables.len() as u64 / 16;
        let place = match bound.variables.iter().position(|(other, _)| other.text == name.text) {
            Some(place) => place,
            None => {
                bound.variables.push((name, self.new_variable(name.text, name.span, inner.ty)));
                bound.variables.len() - 1
            }
        };
        bound.met.push((place, name));
        // One that appears twice is reported as that, and not for its type.
        if bound.met.iter().filter(|&&(other, _)| other == place).count() == 1 {
            self.fit("variable", name.span, inner.ty, self.program.variables[bound.variables[place].1].ty)?;
        }
        Ok(Shape::Bind(place, Box::new(inner)))
    }

    fn alternatives(
        &mut self,
        alternatives: &[ast::Pattern<'a>],
        ty: Type,
        bound: &mut Bound<'a>,
    ) -> Compiled<Vec<Pattern>> {
        let (before, mut first, mut all) = (bound.met.len(), None, Vec::new());
        for alternative in alternatives {
            all.push(self.pattern(alternative, ty, bound)?);
            let own = bound.met.split_off(before);
            distinct("variable", own.iter().map(|&(_, name)| name))?;
            let first: &Vec<(usize, Name)> = first.get_or_insert_with(|| own.clone());
            let only_in = |some: &[(usize, Name<'a>)], others: &[(usize, Name)]| {
                some.iter().copied().find(|(place, _)| others.iter().all(|(other, _)| other != place))
            };
            if let Some((_, name)) = only_in(first, &own).or(only_in(&own, first)) {
                return Err(malformed(
                    name.span,
                    format!("{} must appear on both sides of `|`", quoted(name.text)),
                ));
            }
        }
        bound.met.extend(first.unwrap_or_default());
        Ok(all)
    }
}
