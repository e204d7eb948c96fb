//! Printing types in the user's own names.
//!
//! Normal forms have lost their abbreviations, so the printer finds them again, by matching those that the
//! text near the error mentions. A type may be huge as a tree, so what is deep or long is left out.

use std::fmt::Write;

use hashbrown::{HashMap, HashSet};
use smallvec::smallvec;
use stal_syntax::ast::{Decl, DeclKind, Kind, Namespace};
use stal_syntax::table::Id;
use stal_syntax::text::{clipped, spelled};

use crate::checker::Checker;
use crate::definitions::Meaning;
use crate::elaborate::declared_type;
use crate::infer::{Arguments, match_type};
use crate::interface::types_named_in;
use crate::types::{Budget, CodeType, Lifetime, Node, Seq, Tuple, Ty, Types, WrittenBinders};

/// The bytes that a printed type aims to stay within.
const WIDTH: usize = 140;
const MOST_LEVELS: u32 = 8;
const MOST_ITEMS: usize = 10;
const MOST_ABBREVIATIONS: usize = 48;
const STEPS: u64 = 1 << 20;

struct Abbreviation<'m> {
    name: &'m str,
    parameters: usize,
    body: Ty,
}

pub struct Printer<'a, 'm> {
    pub types: &'a mut Types<'m>,
    /// The names of the variables, by level.
    names: Vec<String>,
    abbreviations: Vec<Abbreviation<'m>>,
    folded: HashMap<Ty, Option<(&'m str, Seq<Ty>)>>,
    /// Printing has a budget of its own, so that it cannot change the verdict on anything else.
    checker_budget: Budget,
    out: String,
}

impl Drop for Printer<'_, '_> {
    fn drop(&mut self) {
        self.types.swap_budget(self.checker_budget);
    }
}

fn shown_name(name: &str) -> String {
    clipped(&spelled(name), 40).into_owned()
}

impl<'m> Checker<'m> {
    /// A printer that knows the variables in scope, and the abbreviations used near the current instruction.
    #[cold]
    pub fn printer(&mut self) -> Printer<'_, 'm> {
        let abbreviations = self.abbreviations_nearby();
        let mut unnamed = 0;
        let names = self.scope.variables().iter().map(|variable| match variable.symbol {
            Some(symbol) => shown_name(self.module.text(symbol)),
            None => {
                unnamed += 1;
                format!("?{unnamed}")
            }
        });
        let mut printer = Printer::new(&mut self.types);
        (printer.names, printer.abbreviations) = (names.collect(), abbreviations);
        printer
    }

    /// Those in the block and in the types of the labels that it names, and those that they use in turn.
    fn abbreviations_nearby(&self) -> Vec<Abbreviation<'m>> {
        const REACH: usize = 100;
        let (module, decl) = (self.module, &self.module[self.decl]);
        let names = &self.part[decl.names];
        let (before, after) = names.split_at(names.partition_point(|name| name.span.end <= self.span.end));
        let mut queue: Vec<Id<Decl>> = Vec::new();
        for name in
            before.iter().rev().take(REACH).chain(before.iter().take(REACH)).chain(after.iter().take(REACH))
        {
            queue.extend(module.lookup(Namespace::Type, name.symbol));
            if let Some(label) = module.lookup(Namespace::Label, name.symbol).map(|label| &module[label])
                && let Some(ty) = declared_type(module, label)
            {
                queue.extend(types_named_in(module, label, ty.span).take(REACH));
            }
        }
        let (mut seen, mut found, mut next) = (HashSet::new(), Vec::new(), 0);
        while let Some(&id) = queue.get(next).filter(|_| seen.len() < MOST_ABBREVIATIONS) {
            next += 1;
            if !seen.insert(id) {
                continue;
            }
            let decl = &module[id];
            queue.extend(types_named_in(module, decl, decl.span).take(REACH));
            if let (Meaning::Abbreviation(body), DeclKind::Abbreviation { parameters, .. }) =
                (self.definitions.meaning(id), decl.kind)
            {
                found.push(Abbreviation { name: module.name_text(decl), parameters: parameters.len(), body });
            }
        }
        // Another name for `int` or for a variable would stand for every `int` or variable.
        found.retain(|it| {
            self.types.weight(it.body) > if self.types.kind(it.body) == Kind::Stack { 3 } else { 1 }
        });
        found.sort_by_key(|it| std::cmp::Reverse(self.types.weight(it.body)));
        found
    }
}

impl<'a, 'm> Printer<'a, 'm> {
    pub fn new(types: &'a mut Types<'m>) -> Self {
        let checker_budget = types.swap_budget(Budget::of_steps(STEPS));
        Self {
            types,
            names: Vec::new(),
            abbreviations: Vec::new(),
            folded: HashMap::new(),
            checker_budget,
            out: String::new(),
        }
    }

    /// As much of the type as fits on a line.
    pub fn show(&mut self, ty: Ty) -> String {
        for levels in (1..=MOST_LEVELS).rev() {
            self.out.clear();
            self.write(ty, levels);
            if self.out.len() <= WIDTH {
                break;
            }
        }
        clipped(&self.out, WIDTH).into_owned()
    }

    pub fn quote(&mut self, ty: Ty) -> String {
        format!("`{}`", self.show(ty))
    }

    pub fn variable_name(&self, level: u32) -> &str {
        self.names.get(level as usize).map_or("…", String::as_str)
    }

    /// The name that binder `index` of a code or existential type was written with.
    pub fn binder_name(&self, ty: Ty, index: usize, count: usize) -> String {
        let Some(names) = self.types.binder_names(ty) else { return format!("t{index}") };
        let part = names.module.part(names.part as usize);
        let name = match names.written {
            WrittenBinders::Exists(name) => name,
            // Instantiation takes binders from the front.
            WrittenBinders::Code(binders) => {
                part[binders][(binders.len() + index).saturating_sub(count)].name
            }
        };
        shown_name(names.module.text(part[name].symbol))
    }

    /// New variables that stand for the binders of `ty`, under names that hide no other.
    pub fn open(&mut self, ty: Ty, kinds: &[Kind]) -> Seq<Ty> {
        let mut variables = Vec::new();
        for (index, &kind) in kinds.iter().enumerate() {
            let mut name = self.binder_name(ty, index, kinds.len());
            while index < MOST_ITEMS && self.names.iter().rev().take(1000).any(|other| *other == name) {
                name.push('\'');
            }
            variables.push(self.types.variable(Node::Free(kind, self.names.len() as u32)));
            self.names.push(name);
        }
        self.types.seqs.intern(variables)
    }

    /// The abbreviation and arguments that expand to `ty`.
    fn fold(&mut self, ty: Ty) -> Option<(&'m str, Seq<Ty>)> {
        let Self { types, abbreviations, folded, .. } = self;
        *folded.entry(ty).or_insert_with(|| {
            let matches = abbreviations.iter().filter_map(|abbreviation| {
                if types.kind(abbreviation.body) != types.kind(ty) {
                    return None;
                }
                let mut arguments: Arguments = smallvec![None; abbreviation.parameters];
                match_type(types, abbreviation.body, ty, &mut arguments);
                let arguments: Vec<Ty> =
                    arguments.into_iter().map(|it| it.filter(|&it| it != ty)).collect::<Option<_>>()?;
                let left_over: u32 =
                    arguments.iter().map(|&argument| u32::from(types.weight(argument))).sum();
                let arguments = types.seqs.intern(arguments);
                (types.substitute(abbreviation.body, arguments) == ty).then_some((
                    left_over,
                    abbreviation.name,
                    arguments,
                ))
            });
            // The one that accounts for most of the type is likeliest to be what the user wrote.
            matches.min_by_key(|&(left_over, ..)| left_over).map(|(_, name, arguments)| (name, arguments))
        })
    }

    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn write(&mut self, ty: Ty, levels: u32) {
        if self.out.len() > WIDTH || levels == 0 && self.types.weight(ty) > 3 {
            return self.text("…");
        }
        let (levels, outer) = (levels.saturating_sub(1), self.names.len());
        let lifetime = self.types.own_lifetime(ty);
        if let Some((name, arguments)) = self.fold(ty) {
            return self.applied(name, arguments, levels);
        }
        match self.types.node(ty) {
            _ if lifetime != Lifetime::EMPTY => self.with_lifetime(ty, lifetime, levels + 1),
            Node::Int => self.text("int"),
            Node::Float => self.text("float"),
            Node::Bytes => self.text("bytes"),
            Node::Ns => self.text("ns"),
            Node::Nil => self.text("nil"),
            Node::Free(_, level) => self.out += self.names.get(level as usize).map_or("…", String::as_str),
            Node::Array(element) => {
                self.list(["array(", ")"], 1, |printer, _| printer.write(element, levels))
            }
            Node::Ptr(stack) => self.list(["ptr(", ")"], 1, |printer, _| printer.write(stack, levels)),
            Node::Variant(name, arguments) => self.applied(self.types.variant_text(name), arguments, levels),
            Node::Tuple(tuple) => self.tuple(tuple, levels),
            Node::Code(code) => self.code(ty, code, levels),
            Node::Exists(body) => {
                let variable = self.open(ty, &[Kind::Word]);
                _ = write!(self.out, "exists {}. ", self.names[outer]);
                let body = self.types.substitute(body, variable);
                self.write(body, levels + 1);
            }
            Node::Stack(..) => self.stack(ty, levels),
            Node::Bound(..) | Node::At(..) | Node::Tree(..) => self.text("…"),
        }
        self.names.truncate(outer);
    }

    fn list(&mut self, [open, close]: [&str; 2], count: usize, mut item: impl FnMut(&mut Self, usize)) {
        self.text(open);
        for index in 0..count.min(MOST_ITEMS) {
            self.text(if index > 0 { ", " } else { "" });
            item(self, index);
        }
        self.text(if count > MOST_ITEMS { ", …" } else { "" });
        self.text(close);
    }

    fn applied(&mut self, name: &str, arguments: Seq<Ty>, levels: u32) {
        self.text(&shown_name(name));
        if arguments != Seq::EMPTY {
            let count = self.types.seqs.len(arguments);
            self.list(["(", ")"], count, |printer, index| {
                printer.write(printer.types.seqs.at(arguments, index), levels)
            });
        }
    }

    fn with_lifetime(&mut self, ty: Ty, lifetime: Lifetime, levels: u32) {
        let object = self.types.without_lifetime(ty);
        self.write(object, levels);
        let variables = self.types.sets.keys(lifetime.free);
        let brackets = if variables.len() == 1 { ["@", ""] } else { ["@(", ")"] };
        self.list(brackets, variables.len(), |printer, index| {
            let name = printer.variable_name(variables[index]).to_owned();
            printer.text(&name);
        });
    }

    fn tuple(&mut self, tuple: Tuple, levels: u32) {
        self.list(["<", ">"], self.types.seqs.len(tuple.fields), |printer, index| {
            printer.text(if printer.types.sets.contains(tuple.deep, index as u32) { "deep " } else { "" });
            printer.write(printer.types.seqs.at(tuple.fields, index), levels);
            printer.text(if printer.types.sets.contains(tuple.unset, index as u32) { "^0" } else { "" });
        });
    }

    fn code(&mut self, ty: Ty, code: CodeType, levels: u32) {
        let (outer, kinds) = (self.names.len(), self.types.kinds.iter(code.binders).collect::<Vec<_>>());
        let variables = self.open(ty, &kinds);
        self.text("code");
        if !kinds.is_empty() {
            self.list(["[", "]"], kinds.len(), |printer, index| {
                let name = &printer.names[outer + index];
                let mark =
                    if kinds[index] == Kind::Stack && !name.starts_with('ρ') { ": stack" } else { "" };
                printer.out.extend([name, mark]);
            });
        }
        let registers: Vec<_> = self.types.precondition(code).collect();
        self.list(["{", "}"], registers.len(), |printer, index| {
            _ = write!(printer.out, "{}: ", registers[index].0);
            let ty = printer.types.substitute(registers[index].1, variables);
            printer.write(ty, levels);
        });
    }

    fn stack(&mut self, mut stack: Ty, levels: u32) {
        for written in 0.. {
            if written == MOST_ITEMS && self.types.len(stack) > 3 {
                let hidden = self.types.len(stack) - 1;
                _ = write!(self.out, "…{hidden} more… ++ ");
                stack = self.types.skip(stack, hidden);
            }
            if stack == Ty::NIL || written > 0 && self.fold(stack).is_some() {
                return self.write(stack, levels + 1);
            }
            let item = self.types.item(stack, 0);
            self.write(item, levels);
            stack = self.types.skip(stack, 1);
            match self.types.kind(item) {
                Kind::Word => self.text(" :: "),
                Kind::Stack if stack == Ty::NIL => return,
                Kind::Stack => self.text(" ++ "),
            }
        }
    }
}
