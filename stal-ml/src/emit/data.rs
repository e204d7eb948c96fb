//! Static data: constants, the cells of top-level variables, and what those hold before they are set.

use std::collections::VecDeque;
use std::fmt::Write;

use hashbrown::HashMap;

use super::Module;
use super::names::{SQUARE, applied};
use super::types::Convention;
use crate::Compiled;
use crate::ir::types::{Ty, Type};
use crate::ir::{Atom, Contents, GlobalId, StaticId};
use crate::limits::{Limit, STEPS, TYPE_DEPTH};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Object {
    Static(StaticId),
    Global(GlobalId),
    /// Any value of this type.
    Dummy(Ty),
}

#[derive(Default)]
pub struct Data {
    labels: HashMap<Object, String>,
    waiting: VecDeque<Object>,
    dummies: u64,
    /// The blocks that raise a constant exception.
    raisers: HashMap<Atom, String>,
    /// The code of dummy closures.
    unset: HashMap<Convention, String>,
    pub objects: String,
    pub code: String,
}

pub fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += "\\n",
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b' '..=b'~' => text.push(byte.into()),
            _ => _ = write!(text, "\\x{byte:02X}"),
        }
    }
    text + "\""
}

impl Module<'_> {
    fn label_of_object(&mut self, object: Object) -> String {
        if let Some(known) = self.data.labels.get(&object) {
            return known.clone();
        }
        let name = match object {
            Object::Global(id) => self.program.globals[id].name.to_string(),
            Object::Dummy(_) => "unset".into(),
            Object::Static(id) => match &self.program.statics[id].contents {
                Contents::Cell(name, _) => name.to_string(),
                Contents::Closure(code, _) => {
                    format!("{}.value", self.program.functions[*code].name.trim_end_matches(".closure"))
                }
                Contents::Fields(..) => "constant".into(),
                Contents::String(bytes) => {
                    let words = bytes
                        .split(|byte| !byte.is_ascii_alphanumeric())
                        .filter(|word| (1..16).contains(&word.len()));
                    words.take(3).fold("text".into(), |name, word| format!("{name}_{}", word.escape_ascii()))
                }
            },
        };
        self.data.waiting.push_back(object);
        self.data.labels.entry(object).or_insert(self.labels.unique(&name)).clone()
    }

    pub fn global(&mut self, id: GlobalId) -> String {
        self.label_of_object(Object::Global(id))
    }

    /// The value of static data that has the type `ty`.
    fn object(&mut self, object: Object, ty: Ty) -> String {
        let label = self.label_of_object(object);
        match self.types.table[ty] {
            Type::Function { .. } => format!("pack [int, {label}] as {}", self.types.text(ty)),
            _ => label,
        }
    }

    pub fn constant(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Int(int) => int.to_string(),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Bare(ty, case) => self.types.object(ty, case),
            Atom::Static(id) => self.object(Object::Static(id), self.program.statics[id].ty),
            Atom::Var(_) => unreachable!("a variable is no constant"),
        }
    }

    /// A block that raises a constant, from anywhere.
    pub fn raiser(&mut self, exception: Atom) -> String {
        if let Some(known) = self.data.raisers.get(&exception) {
            return known.clone();
        }
        let (ty, case) = match exception {
            Atom::Static(id) if let Contents::Fields(case, _) = self.program.statics[id].contents => {
                (self.program.statics[id].ty, case)
            }
            Atom::Bare(ty, case) => (ty, case),
            _ => unreachable!("it is a constant exception"),
        };
        let name = self
            .types
            .table
            .declaration(ty)
            .map(|exn| format!("raise_{}", exn.cases[case].name))
            .unwrap_or_default();
        let (label, value) = (self.labels.unique(&name), self.constant(exception));
        self.data.code +=
            &format!("\n{label}: code[s: stack, h: stack]{{re: ptr(handler(h)), sp: s ++ handler(h)}}\n");
        self.data.code += &format!("    mov r1, {value}\n    mov sp, re\n    ret\n");
        self.data.raisers.entry(exception).or_insert(label).clone()
    }

    /// The case that makes the smallest dummy: one with no fields, or else one that does not hold its own type.
    fn simplest_case(&self, ty: Ty) -> (usize, bool) {
        let (types, Type::Data(data, _)) = (&self.types.table, &self.types.table[ty]) else {
            return (0, false);
        };
        let cases = types.data[*data].cases.iter().map(|case| {
            (
                case.fields
                    .iter()
                    .any(|field| matches!(types[field.ty], Type::Data(other, _) if other == *data)),
                case.fields.len(),
            )
        });
        cases
            .enumerate()
            .min_by_key(|&(_, cost)| cost)
            .map_or((0, false), |(case, (_, fields))| (case, fields == 0))
    }

    fn dummy(&mut self, ty: Ty) -> String {
        match (&self.types.table[ty], self.simplest_case(ty)) {
            (Type::Int, _) => "0".into(),
            (Type::Float, _) => "0.0".into(),
            (_, (case, true)) => self.types.object(ty, case),
            _ => self.object(Object::Dummy(ty), ty),
        }
    }

    fn dummy_contents(&mut self, ty: Ty) -> Compiled<String> {
        self.data.dummies += 1;
        if self.types.table.size(ty).depth > TYPE_DEPTH || self.data.dummies > STEPS / 32 {
            return Err(Limit::TypeDepth.at(stal_syntax::Span::default()));
        }
        Ok(match &self.types.table[ty] {
            Type::Bytes => "bytes \"\"".into(),
            Type::Array(_) => format!("{} {{}}", self.types.text(ty)),
            Type::Function { arrows, .. } => {
                let convention = Convention { returns_local: self.placement.gives_local(arrows) };
                let code = self.data.unset.entry(convention).or_insert_with(|| {
                    let label = self.labels.unique("unset.closure");
                    self.data.code += &format!(
                        "\n{label}: code[{}]{{}}\n    trap \"a variable is used before it is set\"\n",
                        convention.binders()
                    );
                    label
                });
                format!("{} {{{code}, 0}}", self.types.open_closure(ty, "int"))
            }
            _ => {
                let (case, _) = self.simplest_case(ty);
                let fields: Vec<_> =
                    self.types.table.fields(ty, case).into_iter().map(|field| self.dummy(field.ty)).collect();
                format!("{} {{{}}}", self.types.object(ty, case), fields.join(", "))
            }
        })
    }

    fn static_contents(&mut self, id: StaticId) -> String {
        let data = &self.program.statics[id];
        let (case, fields) = match &data.contents {
            Contents::String(bytes) => return format!("bytes {}", string_literal(bytes)),
            Contents::Closure(code, types) => {
                let code = applied(&self.label_of(*code), SQUARE, &self.types.texts(types));
                return format!("{} {{{code}, 0}}", self.types.open_closure(data.ty, "int"));
            }
            Contents::Fields(case, fields) => (*case, fields),
            Contents::Cell(_, fields) => (0, fields),
        };
        let fields: Vec<_> = fields.iter().map(|&field| self.constant(field)).collect();
        format!("{} {{{}}}", self.types.object(data.ty, case), fields.join(", "))
    }

    pub fn write_waiting_data(&mut self) -> Compiled<()> {
        while let Some(object) = self.data.waiting.pop_front() {
            let contents = match object {
                Object::Static(id) => self.static_contents(id),
                Object::Dummy(ty) => self.dummy_contents(ty)?,
                Object::Global(id) => format!(
                    "<{}> {{{}}}",
                    self.types.text(self.program.globals[id].ty),
                    self.dummy(self.program.globals[id].ty)
                ),
            };
            self.data.objects += &format!("{}: data {contents}\n", self.data.labels[&object]);
        }
        Ok(())
    }
}
