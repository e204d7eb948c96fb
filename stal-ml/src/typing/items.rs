//! Types the items of modules.

use std::rc::Rc;

use stal_syntax::{Code, Diagnostic, Span};

use super::scope::{External, Key, Meaning, Names, Scope, Space, without_hidden};
use super::tree::{Expr, ExprKind, Matcher, Role};
use super::types::{Node, data};
use super::{Typer, malformed};
use crate::Compiled;
use crate::primitives::Primitive;
use crate::syntax::ast::{self, Item, Name};
use crate::syntax::unsupported;

impl<'a> Typer<'a, '_> {
    pub fn prelude(&mut self, items: &[Item<'a>]) -> Compiled<()> {
        let mut names = self.declare_built_in_types();
        self.scope.open(&names);
        names.extend(self.items(items)?);
        let visible = without_hidden(&names);
        (self.scope, self.is_in_prelude) = (Scope::default(), false);
        self.scope.open(&visible);
        let all = Meaning::Module(Rc::new(visible));
        ["Stdlib", "Pervasives"]
            .into_iter()
            .for_each(|name| self.scope.add((Space::Module, name), all.clone()));
        Ok(())
    }

    /// Gives what the items define, and leaves the scope as it was.
    pub fn items(&mut self, items: &[Item<'a>]) -> Compiled<Names<'a>> {
        let (mark, mut names) = (self.scope.mark(), Names::new());
        for item in items {
            self.named_variables.clear();
            self.level_of_named = 0;
            for (key @ (space, name), meaning) in self.item(item)? {
                if self.is_in_prelude && space == Space::Value {
                    self.library.insert(self.qualified(name), meaning.clone());
                }
                self.scope.add(key, meaning.clone());
                names.entry(key).or_default().push(meaning);
            }
            if let Some(&span) = self.stray_exclaves.first() {
                let message = "`exclave` must be the last thing that the body of a function or a loop does";
                let error = Diagnostic::new(Code::MlStrayExclave, span, message).detail("more follows this");
                return Err(error.note("it ends the region, which cannot be entered again").into());
            }
        }
        self.scope.leave(mark);
        Ok(names)
    }

    pub fn qualified(&self, name: &str) -> String {
        format!("{}{name}", self.module_path)
    }

    fn item(&mut self, item: &Item<'a>) -> Compiled<Vec<(Key<'a>, Meaning<'a>)>> {
        Ok(match item {
            Item::Let(bindings) => {
                let names = self.bindings(bindings, &mut Vec::new())?;
                names.into_iter().map(|(name, meaning)| ((Space::Value, name.text), meaning)).collect()
            }
            Item::Evaluate(expr) => {
                self.initialiser("", expr.span, |typer| Ok((typer.infer(expr)?, None)))?;
                Vec::new()
            }
            Item::Types { is_recursive, each } => self.declare_types(each, *is_recursive)?,
            Item::Exception(constructor) => {
                vec![((Space::Constructor, constructor.name.text), self.declare_exception(constructor)?)]
            }
            Item::ExceptionAlias(name, path) => match self.scope.find(Space::Constructor, path)? {
                meaning @ Meaning::Member(data::EXN, _) => vec![((Space::Constructor, name.text), meaning)],
                _ => return Err(malformed(path.span(), "this constructor is not an exception".into())),
            },
            Item::External { name, ty, primitive } => {
                vec![((Space::Value, name.text), self.external(*name, ty, primitive)?)]
            }
            Item::Module(name, items) => {
                let outer = self.module_path.len();
                self.module_path.extend([name.text, "."]);
                let names = self.items(items)?;
                self.module_path.truncate(outer);
                vec![((Space::Module, name.text), Meaning::Module(Rc::new(names)))]
            }
            Item::ModuleAlias(name, path) => {
                vec![((Space::Module, name.text), self.scope.find(Space::Module, path)?)]
            }
            Item::Open(path) => {
                self.open(path)?;
                Vec::new()
            }
            Item::Include(path) => {
                let module = self.scope.module(path)?;
                let all: Vec<_> = module
                    .iter()
                    .flat_map(|(&key, meanings)| meanings.iter().map(move |it| (key, it.clone())))
                    .collect();
                self.program.types.steps += all.len() as u64;
                self.check_budget(path.span()).map(|()| all)?
            }
        })
    }

    pub fn open(&mut self, path: &ast::Path<'a>) -> Compiled<()> {
        let (module, before) = (self.scope.module(path)?, self.scope.mark());
        self.scope.open(&module);
        self.program.types.steps += (self.scope.mark() - before) as u64 / 4;
        self.check_budget(path.span())
    }

    /// Adds a function to those that the program runs, with one step for its body.
    pub fn initialiser(
        &mut self,
        name: &str,
        span: Span,
        step: impl FnOnce(&mut Self) -> Compiled<(Expr, Option<Matcher>)>,
    ) -> Compiled<()> {
        let name = if name.is_empty() { "toplevel".into() } else { format!("init_{name}") };
        let function = self.declare_function(&name, span, Role::Initialiser, 0);
        self.define_function(function, |typer, result| {
            let (step, unit) = (step(typer)?, typer.unit(span));
            typer.fit("expression", span, unit.ty, result)?;
            Ok(Expr { kind: ExprKind::Block(vec![step], Box::new(unit)), ty: result, span })
        })?;
        self.program.definitions.push(function);
        Ok(())
    }

    fn external(&mut self, name: Name<'a>, ty: &ast::Type<'a>, primitive: &[u8]) -> Compiled<Meaning<'a>> {
        let primitive =
            str::from_utf8(primitive).ok().and_then(Primitive::named).filter(|_| self.is_in_prelude);
        let primitive = primitive.ok_or_else(|| unsupported("`external` declarations", name.span))?;
        self.level_of_named = 1;
        let (mut rest, mut signature) = (self.annotation(ty)?, Vec::new());
        let is_call = matches!(primitive, Primitive::Apply | Primitive::ApplyReversed);
        while let Node::Arrow(_, parameter, result) = *self.program.types.node(rest) {
            signature.push(parameter);
            rest = result;
        }
        signature.push(rest);
        let generics = self.program.types.generalise(&signature, 0, is_call);
        Ok(Meaning::External(Rc::new(External { primitive, generics, signature })))
    }
}
