//! Written types, and the declarations of types and exceptions.

use hashbrown::HashMap;
use stal_syntax::text::{counted, quoted};
use stal_syntax::{Code, Diagnostic};

use super::scope::{Key, Meaning, Names, Space};
use super::types::{BUILT_IN, Case, Data, DataId, Field, Node, Shape, Type, data};
use super::{Typer, distinct, malformed};
use crate::Compiled;
use crate::syntax::ast::{self, Definition, Locality, Modes, Name, TypeDeclaration, TypeKind};

/// The declarations that a written type is a part of.
#[derive(Default)]
struct Declaring<'d, 'a> {
    /// The abbreviations that are not worked out yet, or `None` for one that is under way.
    waiting: HashMap<DataId, Option<&'d TypeDeclaration<'a>>>,
    /// The only variables that may be named. There is no such list in an annotation.
    parameters: Option<HashMap<&'a str, Type>>,
}

impl<'a> Typer<'a, '_> {
    pub fn declare_built_in_types(&mut self) -> Names<'a> {
        let (types, mut names) = (&mut self.program.types, Names::new());
        let element = types.generic_variable();
        let rest = types.make(Node::Named(data::LIST, vec![element]));
        for name in BUILT_IN {
            let id = DataId(types.data.len());
            let cases: &[(&str, &[Type])] = match id {
                data::BOOL => &[("false", &[]), ("true", &[])],
                data::UNIT => &[("()", &[])],
                data::LIST => &[("[]", &[]), ("::", &[element, rest])],
                _ => &[],
            };
            let field = |ty| Field { name: String::new(), ty, is_mutable: false, is_global: false };
            let case = |(name, fields): &(&str, &[Type])| Case {
                name: (*name).into(),
                fields: fields.iter().copied().map(field).collect(),
            };
            let is_variant = id == data::EXN || !cases.is_empty();
            let shape =
                if is_variant { Shape::Variant(cases.iter().map(case).collect()) } else { Shape::Opaque };
            let parameters = matches!(id, data::ARRAY | data::LIST).then_some(element).into_iter().collect();
            types.data.push(Data { name: name.into(), parameters, shape });
            names.insert((Space::Type, name), vec![Meaning::Type(id)]);
            for (index, &(name, _)) in cases.iter().enumerate() {
                names.insert((Space::Constructor, name), vec![Meaning::Member(id, index)]);
            }
        }
        names
    }

    pub fn annotation(&mut self, ty: &ast::Type<'a>) -> Compiled<Type> {
        self.written(ty, &mut Declaring::default())
    }

    fn written(&mut self, ty: &ast::Type<'a>, declaring: &mut Declaring<'_, 'a>) -> Compiled<Type> {
        let node = match (&ty.kind, &declaring.parameters) {
            (TypeKind::Any, None) => return Ok(self.fresh()),
            (TypeKind::Variable(name), None) => {
                let (types, level) = (&mut self.program.types, self.level_of_named);
                return Ok(*self.named_variables.entry(name).or_insert_with(|| types.variable(level)));
            }
            (TypeKind::Variable(name), Some(parameters)) if parameters.contains_key(name) => {
                return Ok(parameters[name]);
            }
            (TypeKind::Variable(_) | TypeKind::Any, Some(_)) => {
                let message = "this type variable is not a parameter of the declaration";
                return Err(Diagnostic::new(Code::MlUnbound, ty.span, message).into());
            }
            (TypeKind::Tuple(parts), _) => Node::Tuple(self.all_written(parts, declaring)?),
            (TypeKind::Arrow(sides), _) => {
                let [(parameter, of_parameter), (result, of_result)] = &**sides;
                // An arrow with no mode means `global`. But a partial application is as local as what it holds.
                let unsaid = |side: &ast::Type| Modes {
                    locality: (!self.is_in_prelude).then_some((Locality::Global, side.span)),
                };
                let is_partial = matches!(result.kind, TypeKind::Arrow(_));
                let modes = [
                    of_parameter.or(unsaid(parameter)),
                    if is_partial { *of_result } else { of_result.or(unsaid(result)) },
                ];
                let arrow = self.program.types.new_arrow(false, modes);
                Node::Arrow(arrow, self.written(parameter, declaring)?, self.written(result, declaring)?)
            }
            (TypeKind::Named(path, arguments), _) => {
                let Meaning::Type(data) = self.scope.find(Space::Type, path)? else {
                    unreachable!("it is in that space")
                };
                let needed = self.program.types.data[data].parameters.len();
                if arguments.len() != needed {
                    let (name, needed) = (quoted(path.name.text), counted(needed, "argument"));
                    return Err(malformed(
                        ty.span,
                        format!("the type {name} takes {needed}, and has {}", arguments.len()),
                    ));
                }
                let arguments = self.all_written(arguments, declaring)?;
                self.work_out_alias(data, path.name, declaring)?;
                if let Shape::Alias(body) = self.program.types.data[data].shape {
                    let expanded = self.program.types.instance_of(data, &arguments, &[body])[0];
                    return self.check_budget(ty.span).map(|()| expanded);
                }
                Node::Named(data, arguments)
            }
        };
        Ok(self.program.types.make(node))
    }

    fn all_written(
        &mut self,
        types: &[ast::Type<'a>],
        declaring: &mut Declaring<'_, 'a>,
    ) -> Compiled<Vec<Type>> {
        types.iter().map(|ty| self.written(ty, declaring)).collect()
    }

    fn parameters_of(
        &self,
        data: DataId,
        declaration: &TypeDeclaration<'a>,
    ) -> Option<HashMap<&'a str, Type>> {
        let variables = self.program.types.data[data].parameters.iter().copied();
        Some(declaration.parameters.iter().map(|name| name.text).zip(variables).collect())
    }

    fn work_out_alias(
        &mut self,
        data: DataId,
        mention: Name,
        declaring: &mut Declaring<'_, 'a>,
    ) -> Compiled<()> {
        let Some(waiting) = declaring.waiting.get_mut(&data) else { return Ok(()) };
        let Some(declaration @ TypeDeclaration { definition: Definition::Alias(body), .. }) = waiting.take()
        else {
            return Err(malformed(
                mention.span,
                format!("the abbreviation {} expands to itself", quoted(mention.text)),
            ));
        };
        let outer = std::mem::replace(&mut declaring.parameters, self.parameters_of(data, declaration));
        self.program.types.data[data].shape = Shape::Alias(self.written(body, declaring)?);
        declaring.parameters = outer;
        declaring.waiting.remove(&data);
        Ok(())
    }

    fn case(
        &mut self,
        name: String,
        fields: &[ast::Field<'a>],
        declaring: &mut Declaring<'_, 'a>,
    ) -> Compiled<Case> {
        let field = |field: &ast::Field<'a>| {
            let (name, ty) =
                (field.name.map_or("", |name| name.text).into(), self.written(&field.ty, declaring)?);
            Ok(Field { name, ty, is_mutable: field.is_mutable, is_global: field.is_global })
        };
        Ok(Case { name, fields: fields.iter().map(field).collect::<Compiled<_>>()? })
    }

    pub fn declare_types(
        &mut self,
        each: &[TypeDeclaration<'a>],
        is_recursive: bool,
    ) -> Compiled<Vec<(Key<'a>, Meaning<'a>)>> {
        distinct("type", each.iter().map(|declaration| declaration.name))?;
        let (mut declaring, mut defined, mut ids) = (Declaring::default(), Vec::new(), Vec::new());
        for declaration in each {
            distinct("parameter", declaration.parameters.iter().copied())?;
            let parameters =
                declaration.parameters.iter().map(|_| self.program.types.generic_variable()).collect();
            let name = self.qualified(declaration.name.text);
            let data = DataId(self.program.types.data.len());
            self.program.types.data.push(Data { name, parameters, shape: Shape::Opaque });
            if matches!(declaration.definition, Definition::Alias(_)) {
                declaring.waiting.insert(data, Some(declaration));
            }
            defined.push(((Space::Type, declaration.name.text), Meaning::Type(data)));
            ids.push(data);
        }
        let mark = self.scope.mark();
        defined
            .iter()
            .filter(|_| is_recursive)
            .for_each(|(key, meaning)| self.scope.add(*key, meaning.clone()));
        for (declaration, data) in each.iter().zip(ids) {
            declaring.parameters = self.parameters_of(data, declaration);
            let (space, members, shape): (_, Vec<Name>, _) = match &declaration.definition {
                Definition::Abstract | Definition::Alias(_) => {
                    self.work_out_alias(data, declaration.name, &mut declaring)?;
                    continue;
                }
                Definition::Record(fields) => {
                    self.mutable_fields.extend(
                        fields.iter().filter(|it| it.is_mutable).filter_map(|it| Some(it.name?.text)),
                    );
                    let shape = Shape::Record(self.case(String::new(), fields, &mut declaring)?);
                    (Space::Field, fields.iter().filter_map(|field| field.name).collect(), shape)
                }
                Definition::Variant(cases) => {
                    let typed = cases
                        .iter()
                        .map(|case| self.case(case.name.text.into(), &case.fields, &mut declaring));
                    let shape = Shape::Variant(typed.collect::<Compiled<_>>()?);
                    (Space::Constructor, cases.iter().map(|case| case.name).collect(), shape)
                }
            };
            distinct(if space == Space::Field { "field" } else { "constructor" }, members.iter().copied())?;
            self.program.types.data[data].shape = shape;
            defined.extend(
                members
                    .iter()
                    .enumerate()
                    .map(|(index, name)| ((space, name.text), Meaning::Member(data, index))),
            );
        }
        self.scope.leave(mark);
        Ok(defined)
    }

    /// The whole program is known, so `exn` is one variant, with a case for each declaration.
    pub fn declare_exception(&mut self, constructor: &ast::Constructor<'a>) -> Compiled<Meaning<'a>> {
        let mut declaring = Declaring { parameters: Some(HashMap::new()), ..Declaring::default() };
        let name = self.qualified(constructor.name.text);
        let case = self.case(name, &constructor.fields, &mut declaring)?;
        let Shape::Variant(cases) = &mut self.program.types.data[data::EXN].shape else {
            unreachable!("it is a variant")
        };
        cases.push(case);
        let count = cases.len();
        if self.is_in_prelude {
            self.program.library_exceptions = count;
        }
        Ok(Meaning::Member(data::EXN, count - 1))
    }
}
