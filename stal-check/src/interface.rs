//! A module's typed interface: what other modules can see of it, as STAL text.
//!
//! The text has the module's own declarations, so it is no larger than they are, keeps the user's names, and
//! is read back by the ordinary parser. An exported label is an `import` with an `export` beside it.

use stal_syntax::ast::{Decl, DeclKind, Namespace};
use stal_syntax::table::Id;
use stal_syntax::text::{push_on_one_line, spelled};
use stal_syntax::{Module, Span};

use crate::Verified;
use crate::elaborate::declared_type;

/// What [`link`](crate::link) needs to know of one file of a program.
#[derive(Clone, Copy, Debug)]
pub struct Interface<'m> {
    pub(crate) module: &'m Module,
    pub(crate) has_main: bool,
}

impl<'m> Interface<'m> {
    /// An interface that was stored as [`Self::text`], and has been parsed again.
    #[doc(hidden)]
    pub fn stored(module: &'m Module, has_main: bool) -> Self {
        Self { module, has_main }
    }

    /// The module whose text the spans of a link fault are in.
    pub fn module(&self) -> &'m Module {
        self.module
    }

    /// Whether the program starts in this file.
    pub fn has_main(&self) -> bool {
        self.has_main
    }

    /// The declarations of the labels that the file needs from others.
    #[doc(hidden)]
    pub fn imports(&self) -> impl Iterator<Item = &'m Decl> {
        let module = self.module;
        let is_exported = |decl| module.lookup(Namespace::Export, module.name_of(decl).symbol).is_some();
        let decls = module.decls().map(|(_, decl)| decl);
        decls.filter(move |decl| matches!(decl.kind, DeclKind::Import(_)) && !is_exported(decl))
    }

    /// The declarations of the labels that the file offers to others.
    #[doc(hidden)]
    pub fn exports(&self) -> impl Iterator<Item = &'m Decl> {
        let module = self.module;
        let exports = module.decls().filter(|(_, decl)| matches!(decl.kind, DeclKind::Export));
        exports.filter_map(|(_, decl)| {
            Some(&module[module.lookup(Namespace::Label, module.name_of(decl).symbol)?])
        })
    }
}

impl<'m> Verified<'m> {
    /// The module's interface, for [`link`](crate::link).
    pub fn interface(&self) -> Interface<'m> {
        Interface { module: self.module(), has_main: self.module().main().is_some() }
    }
}

impl Interface<'_> {
    /// What an object stores of it.
    #[doc(hidden)]
    pub fn text(&self) -> String {
        let (module, interface) = (self.module, self);
        let mut text = String::new();
        let mut mentioned = Vec::new();
        for (label, exported) in
            interface.imports().map(|it| (it, false)).chain(interface.exports().map(|it| (it, true)))
        {
            let name = spelled(module.name_text(label));
            let ty = declared_type(module, label).expect("a verified label has a type").span;
            text.extend(["import ", &name, ": "]);
            push_on_one_line(&mut text, module.source(), ty);
            if exported {
                text.extend(["\nexport ", &name]);
            }
            text.push('\n');
            mentioned.extend(types_named_in(module, label, ty));
        }
        let mut needed = vec![false; module.decls().len()];
        while let Some(id) = mentioned.pop() {
            if !std::mem::replace(&mut needed[id.index()], true) {
                mentioned.extend(types_named_in(module, &module[id], module[id].span));
            }
        }
        for (id, decl) in module.decls() {
            if needed[id.index()] || decl.kind.namespace() == Namespace::CFunction {
                push_on_one_line(&mut text, module.source(), decl.span);
                text.push('\n');
            }
        }
        text
    }
}

/// The abbreviations and variants whose names stand in `span` of `decl`. A binder that shadows one counts too.
pub(crate) fn types_named_in<'m>(
    module: &'m Module,
    decl: &Decl,
    span: Span,
) -> impl Iterator<Item = Id<Decl>> + use<'m> {
    let names = module.part_of(decl)[decl.names].iter().skip_while(move |name| name.span.start < span.start);
    names
        .take_while(move |name| name.span.start < span.end)
        .filter_map(|name| module.lookup(Namespace::Type, name.symbol))
}
