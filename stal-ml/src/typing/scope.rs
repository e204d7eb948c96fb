//! What names mean at a place in the program.

use std::rc::Rc;

use hashbrown::HashMap;
use stal_syntax::text::{quoted, suggest};
use stal_syntax::{Code, Diagnostic};

use super::tree::{FunctionId, VariableId};
use super::types::{DataId, Generics, Type};
use crate::primitives::Primitive;
use crate::syntax::ast::{Name, Path};
use crate::syntax::unsupported;
use crate::{Compiled, prelude};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Constructor,
    Field,
    Type,
    Module,
}

#[derive(Debug)]
pub struct External {
    pub primitive: Primitive,
    pub generics: Generics,
    /// The types of the operands, and then of the result.
    pub signature: Vec<Type>,
}

#[derive(Clone, Debug)]
pub enum Meaning<'a> {
    Variable(VariableId),
    Function(FunctionId),
    External(Rc<External>),
    /// A name of a `let rec`, as a value that is not a function sees it.
    Unfinished,
    /// A constructor or a field, with its number.
    Member(DataId, usize),
    Type(DataId),
    Module(Rc<Names<'a>>),
}

pub type Key<'a> = (Space, &'a str);
/// The meanings of each name, with the one that hides the others last.
pub type Names<'a> = HashMap<Key<'a>, Vec<Meaning<'a>>>;

/// OCaml's modules that the prelude lacks.
#[rustfmt::skip]
const MISSING_MODULES: &[&str] = &[
    "Arg", "Array1", "ArrayLabels", "Atomic", "Bigarray", "Complex", "Digest", "Either", "Filename", "Format", "Gc", "Int32",
    "Int64", "Lazy", "Lexing", "ListLabels", "Map", "Marshal", "Nativeint", "Obj", "Random", "Scanf", "Seq", "Set",
    "Str", "Stream", "StringLabels", "Uchar", "Unix", "Weak",
];

#[derive(Default)]
pub struct Scope<'a> {
    names: Names<'a>,
    added: Vec<Key<'a>>,
}

impl<'a> Scope<'a> {
    pub fn add(&mut self, key: Key<'a>, meaning: Meaning<'a>) {
        self.names.entry(key).or_default().push(meaning);
        self.added.push(key);
    }

    pub fn open(&mut self, module: &Names<'a>) {
        for (&key, meanings) in module {
            meanings.iter().for_each(|meaning| self.add(key, meaning.clone()));
        }
    }

    pub fn mark(&self) -> usize {
        self.added.len()
    }

    /// Forgets all that was added since the mark.
    pub fn leave(&mut self, mark: usize) {
        for key in self.added.drain(mark..) {
            self.names.get_mut(&key).and_then(Vec::pop);
        }
    }

    /// Each meaning that the name has, of which there is at least one.
    pub fn all(&self, space: Space, path: &Path<'a>) -> Compiled<&[Meaning<'a>]> {
        let mut names = &self.names;
        for (index, &module) in path.modules.iter().enumerate() {
            if let [.., Meaning::Module(inner)] =
                look_up(names, Space::Module, module, &path.modules[..index])?
            {
                names = inner;
            }
        }
        look_up(names, space, path.name, &path.modules)
    }

    pub fn find(&self, space: Space, path: &Path<'a>) -> Compiled<Meaning<'a>> {
        self.all(space, path).map(|all| all[all.len() - 1].clone())
    }

    pub fn module(&self, path: &Path<'a>) -> Compiled<Rc<Names<'a>>> {
        let Meaning::Module(names) = self.find(Space::Module, path)? else {
            unreachable!("it is in that space")
        };
        Ok(names)
    }
}

fn look_up<'s, 'a>(
    names: &'s Names<'a>,
    space: Space,
    name: Name<'a>,
    modules: &[Name],
) -> Compiled<&'s [Meaning<'a>]> {
    if let Some(meanings) = names.get(&(space, name.text)).filter(|meanings| !meanings.is_empty()) {
        return Ok(meanings);
    }
    if space == Space::Module && MISSING_MODULES.contains(&name.text) {
        let what =
            if matches!(name.text, "Map" | "Set") { "functors, and so the contents" } else { "the contents" };
        return Err(unsupported(&format!("{what} of {}", quoted(name.text)), name.span));
    }
    let full: Vec<&str> = modules.iter().chain([&name]).map(|name| name.text).collect();
    let message = format!("there is no {} {}", format!("{space:?}").to_lowercase(), quoted(&full.join(".")));
    let others =
        names.iter().filter(|((its_space, _), meanings)| *its_space == space && !meanings.is_empty());
    let error = Diagnostic::new(Code::MlUnbound, name.span, message).detail("not defined");
    let is_library =
        space == Space::Value && modules.first().is_some_and(|module| prelude::has_module(module.text));
    let error = if is_library {
        error.note("the prelude has only the everyday part of OCaml's library")
    } else {
        error
    };
    Err(suggest(error, name.text, others.map(|((_, other), _)| *other)).into())
}

/// The names of the prelude that programs may use.
pub fn without_hidden<'a>(names: &Names<'a>) -> Names<'a> {
    let visible = |meaning: &Meaning<'a>| match meaning {
        Meaning::Module(inner) => Meaning::Module(Rc::new(without_hidden(inner))),
        other => other.clone(),
    };
    let shown = names.iter().filter(|((_, name), _)| !prelude::is_hidden(name));
    shown.map(|(&key, meanings)| (key, meanings.iter().map(visible).collect())).collect()
}
