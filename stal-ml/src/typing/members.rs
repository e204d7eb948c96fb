//! Finds constructors and fields, for expressions and patterns alike.

use stal_syntax::text::{counted, quoted};
use stal_syntax::{Code, Diagnostic, Span};

use super::scope::{Meaning, Space};
use super::types::{DataId, Node, Shape, Type, data};
use super::{Typer, distinct, malformed};
use crate::Compiled;
use crate::syntax::ast::Path;

impl<'a> Typer<'a, '_> {
    /// The number of the member of `data` that has this name.
    fn member_named(&self, space: Space, data: DataId, name: &str) -> Option<usize> {
        match (&self.program.types.data[data].shape, space) {
            (Shape::Record(case), Space::Field) => case.fields.iter().position(|field| field.name == name),
            (Shape::Variant(cases), Space::Constructor) => cases.iter().rposition(|case| case.name == name),
            _ => None,
        }
    }

    /// As in OCaml: a member of the type that is expected, or else the latest that `fits`, or else the latest.
    fn member(
        &self,
        space: Space,
        path: &Path<'a>,
        expected: Type,
        fits: impl Fn(DataId) -> bool,
    ) -> Compiled<(DataId, usize)> {
        let known =
            if let Node::Named(data, _) = self.program.types.node(expected) { Some(*data) } else { None };
        let all = self.scope.all(space, path);
        let members = all.iter().flat_map(|all| all.iter().rev()).filter_map(|meaning| match meaning {
            &Meaning::Member(data, index) => Some((data, index)),
            _ => None,
        });
        let out_of_scope = |data| Some((data, self.member_named(space, data, path.name.text)?));
        let found = (members.clone().find(|&(data, _)| Some(data) == known))
            .or_else(|| {
                known.filter(|&data| data != data::EXN && path.modules.is_empty()).and_then(out_of_scope)
            })
            .or_else(|| members.clone().find(|&(data, _)| fits(data)))
            .or_else(|| members.clone().next());
        found.ok_or_else(|| all.expect_err("a name that is found has a meaning"))
    }

    /// Requires that the `what` has the type `data`. Gives the types of the fields of one of its cases.
    pub fn open_case(
        &mut self,
        what: &str,
        span: Span,
        data: DataId,
        case: usize,
        expected: Type,
    ) -> Compiled<Vec<Type>> {
        let count = self.program.types.data[data].parameters.len();
        let arguments: Vec<Type> = (0..count).map(|_| self.fresh()).collect();
        let ty = self.named(data, arguments.clone());
        self.fit(what, span, ty, expected)?;
        let types = &mut self.program.types;
        let fields: Vec<Type> = types.data[data].cases()[case].fields.iter().map(|field| field.ty).collect();
        Ok(types.instance_of(data, &arguments, &fields))
    }

    /// A constructor's type and number, and the types of its arguments.
    pub fn constructor(
        &mut self,
        what: &str,
        span: Span,
        path: &Path<'a>,
        expected: Type,
    ) -> Compiled<(DataId, usize, Vec<Type>)> {
        let (data, case) = self.member(Space::Constructor, path, expected, |_| true)?;
        Ok((data, case, self.open_case(what, span, data, case, expected)?))
    }

    /// The record type that has the fields `paths`, their numbers, and the types of all its fields.
    pub fn record(
        &mut self,
        what: &str,
        span: Span,
        paths: &[&Path<'a>],
        is_whole: bool,
        expected: Type,
    ) -> Compiled<(DataId, Vec<usize>, Vec<Type>)> {
        distinct("field", paths.iter().map(|path| path.name))?;
        let number = |data, path: &Path| self.member_named(Space::Field, data, path.name.text);
        let fits = |data: DataId| {
            paths.iter().all(|path| number(data, path).is_some())
                && (!is_whole || self.program.types.data[data].cases()[0].fields.len() == paths.len())
        };
        let leading = paths.iter().find(|path| !path.modules.is_empty()).unwrap_or(&paths[0]);
        let (data, _) = self.member(Space::Field, leading, expected, fits)?;
        let numbers = paths.iter().map(|path| {
            number(data, path).ok_or_else(|| {
                let (ty, field) = (quoted(&self.program.types.data[data].name), quoted(path.name.text));
                Diagnostic::new(
                    Code::MlType,
                    path.span(),
                    format!("the record type {ty} has no field {field}"),
                )
                .into()
            })
        });
        let numbers = numbers.collect::<Compiled<_>>()?;
        Ok((data, numbers, self.open_case(what, span, data, 0, expected)?))
    }
}

/// The arguments of a constructor that takes `needed`. Several are written as a tuple, which `parts` opens.
pub fn arguments<'t, T>(
    path: &Path,
    span: Span,
    needed: usize,
    argument: Option<&'t T>,
    parts: impl FnOnce(&'t T) -> Option<&'t [T]>,
) -> Compiled<&'t [T]> {
    let given = match argument {
        None => &[],
        Some(argument) => parts(argument).filter(|_| needed != 1).unwrap_or(std::slice::from_ref(argument)),
    };
    if given.len() == needed {
        return Ok(given);
    }
    let (name, needed) = (quoted(path.name.text), counted(needed, "argument"));
    Err(malformed(span, format!("the constructor {name} takes {needed}, and has {}", given.len())))
}
