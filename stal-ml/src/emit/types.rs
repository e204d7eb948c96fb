//! The STAL types of values, and the declarations that they need.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use petgraph::graph::{DiGraph, NodeIndex};

use super::names::{Names, ROUND, applied};
use crate::ir::types::{DataId, Field, Ty, Type, Types, is_scalar};
use crate::modes::Placement;
use crate::typing::types::data;

/// A type whose text is longer than this gets a name.
const LONGEST: usize = 160;
const FIRST_PARAMETERS: [&str; 4] = ["a", "b", "c", "d"];
const RESERVED: &[&str] =
    &["a", "b", "c", "d", "e", "f", "h", "l", "m", "s", "handler", "caller", "caller_local"];

/// The names of the first `count` type parameters.
pub fn parameters(count: usize) -> Vec<String> {
    (0..count).map(parameter).collect()
}

fn parameter(index: usize) -> String {
    FIRST_PARAMETERS.get(index).map_or_else(|| format!("${index}"), |&name| name.into())
}

/// How a function returns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Convention {
    pub returns_local: bool,
}

impl Convention {
    /// The variables that every block binds, in order.
    pub fn variables(self) -> &'static [&'static str] {
        if self.returns_local { &["m", "f", "s", "h"] } else { &["f", "s", "h"] }
    }

    pub fn binders(self) -> &'static str {
        if self.returns_local { "m: stack, f, s: stack, h: stack" } else { "f, s: stack, h: stack" }
    }

    /// The lifetime of what the caller lends.
    pub fn lifetime(self) -> &'static str {
        if self.returns_local { "m, s, h" } else { "s, h" }
    }

    pub fn stack(self, result: &str) -> String {
        if self.returns_local {
            format!("caller_local({result}, f, m, s, h)")
        } else {
            format!("caller({result}, f, s, h)")
        }
    }
}

struct Declared {
    name: String,
    cases: Vec<String>,
}

pub struct TypeTexts<'p> {
    pub table: Types,
    placement: &'p Placement,
    pub names: Names,
    texts: HashMap<Ty, Rc<str>>,
    declared: HashMap<DataId, Declared>,
    /// Those that have a name, and no declaration yet.
    waiting: Vec<DataId>,
    /// An abbreviation cannot be recursive, so these records are variants with one case.
    recursive_records: HashSet<DataId>,
    /// The names of the closure and of its code, for the modes of the parameters and the result.
    closures: HashMap<(Vec<bool>, Convention), [String; 2]>,
    out: String,
    pub uses_local: bool,
}

fn recursive_records(types: &Types) -> HashSet<DataId> {
    let mut mentions = DiGraph::<(), ()>::new();
    types.data.iter().for_each(|_| _ = mentions.add_node(()));
    for (index, record) in types.data.iter().enumerate().filter(|(_, data)| data.is_record) {
        let (mut waiting, mut seen) =
            (record.cases[0].fields.iter().map(|field| field.ty).collect::<Vec<_>>(), HashSet::new());
        while let Some(ty) = waiting.pop() {
            if let Type::Data(other, _) = types[ty] {
                mentions.add_edge(NodeIndex::new(index), NodeIndex::new(other.0), ());
            }
            waiting.extend(types[ty].children().into_iter().filter(|&child| seen.insert(child)));
        }
    }
    let cycles = petgraph::algo::kosaraju_scc(&mentions)
        .into_iter()
        .filter(|all| all.len() > 1 || mentions.contains_edge(all[0], all[0]));
    cycles.flatten().map(|node| DataId(node.index())).collect()
}

impl<'p> TypeTexts<'p> {
    pub fn new(table: Types, placement: &'p Placement) -> Self {
        Self {
            recursive_records: recursive_records(&table),
            table,
            placement,
            names: Names::reserving(RESERVED),
            texts: HashMap::new(),
            declared: HashMap::new(),
            waiting: Vec::new(),
            closures: HashMap::new(),
            out: String::new(),
            uses_local: false,
        }
    }

    pub fn texts(&mut self, types: &[Ty]) -> Vec<String> {
        types.iter().map(|&ty| self.text(ty).to_string()).collect()
    }

    pub fn text(&mut self, ty: Ty) -> Rc<str> {
        if let Some(known) = self.texts.get(&ty) {
            return known.clone();
        }
        let mut text = match self.table[ty].clone() {
            Type::Int => "int".into(),
            Type::Float => "float".into(),
            Type::Bytes => "bytes".into(),
            Type::Parameter(index) => parameter(index),
            Type::Array(element) => format!("array({})", self.text(element)),
            Type::Data(data, arguments) => {
                applied(&self.declared(data).name.clone(), ROUND, &self.texts(&arguments))
            }
            Type::Tuple(_) | Type::Case(..) => {
                let fields = self.table.fields(ty, 0);
                self.tuple(&fields)
            }
            Type::Function { .. } => {
                applied(&self.closure_names(ty)[0], ROUND, &self.texts(&self.table[ty].children()))
            }
        };
        if text.len() > LONGEST {
            let name =
                applied(&self.names.unique("shape"), ROUND, &parameters(self.table.size(ty).parameters));
            self.out += &format!("type {name} = {}\n", std::mem::replace(&mut text, name.clone()));
        }
        self.texts.entry(ty).or_insert(text.into()).clone()
    }

    pub fn tuple(&mut self, fields: &[Field]) -> String {
        let each = fields
            .iter()
            .map(|field| format!("{}{}", if field.is_deep { "deep " } else { "" }, self.text(field.ty)));
        format!("<{}>", each.collect::<Vec<_>>().join(", "))
    }

    fn declared(&mut self, id: DataId) -> &Declared {
        self.declared.entry(id).or_insert_with(|| {
            let (data, mut cases) = (&self.table.data[id], Names::default());
            let case = |name| match name {
                "" => "Record",
                "[]" => "Empty",
                "::" => "Cons",
                other => other,
            };
            self.waiting.push(id);
            Declared {
                name: self.names.unique(&data.name),
                cases: data.cases.iter().map(|it| cases.unique(case(&it.name))).collect(),
            }
        })
    }

    /// The name of a case, if the type is a variant in STAL.
    pub fn case(&mut self, ty: Ty, case: usize) -> Option<String> {
        let Type::Data(data, _) = self.table[ty] else { return None };
        let is_variant = !self.table.data[data].is_record || self.recursive_records.contains(&data);
        is_variant.then(|| self.declared(data).cases[case].clone())
    }

    /// What `new` takes before the contents: the type, and any case.
    pub fn object(&mut self, ty: Ty, case: usize) -> String {
        self.case(ty, case).into_iter().fold(self.text(ty).to_string(), |ty, case| format!("{ty}.{case}"))
    }

    /// The tuple that a closure of the type `ty` is, before the type of its environment is hidden.
    pub fn open_closure(&mut self, ty: Ty, environment: &str) -> String {
        let arguments = self.texts(&self.table[ty].children()).join(", ");
        format!("<deep {}({environment}, {arguments}), deep {environment}>", self.closure_names(ty)[1])
    }

    /// A name such as `fn_lg_g` has a letter for the mode of each parameter, and then one for the result.
    fn closure_names(&mut self, ty: Ty) -> [String; 2] {
        let (arrows, types, _) = self.table.closure(ty);
        let modes: Vec<bool> = arrows
            .iter()
            .zip(types)
            .map(|(&arrow, &ty)| self.placement.takes_local(arrow) && !is_scalar(ty))
            .collect();
        let convention = Convention { returns_local: self.placement.gives_local(arrows) };
        self.uses_local |= convention.returns_local;
        let declare = |(modes, _): &(Vec<bool>, Convention)| {
            let letter = |&is_local: &bool| if is_local { 'l' } else { 'g' };
            let suffix = match modes.contains(&true) || convention.returns_local {
                true => format!(
                    "_{}_{}",
                    modes.iter().map(letter).collect::<String>(),
                    letter(&convention.returns_local)
                ),
                false => modes.len().to_string(),
            };
            let [closure, code] = ["fn", "code"].map(|kind| self.names.unique(&format!("{kind}{suffix}")));
            let (all, lifetime) =
                (parameters(modes.len() + 1).join(", "), format!("@({})", convention.lifetime()));
            let register = |(index, &is_local)| {
                format!("r{}: {}{}, ", index + 1, parameter(index), if is_local { &lifetime } else { "" })
            };
            let (registers, stack) = (
                modes.iter().enumerate().map(register).collect::<String>(),
                convention.stack(&parameter(modes.len())),
            );
            self.out += &format!(
                "type {code}(e, {all}) = code[{}]{{\n    ra: e{lifetime}, {registers}fp: f, re: ptr(handler(h)), sp: {stack}}}\n",
                convention.binders()
            );
            self.out += &format!("type {closure}({all}) = exists e. <deep {code}(e, {all}), deep e>\n");
            [closure, code]
        };
        self.closures.entry((modes, convention)).or_insert_with_key(declare).clone()
    }

    /// All that the types so far need, and whether any function returns a local.
    pub fn declarations(mut self) -> (String, bool) {
        let mut named = String::new();
        while let Some(id) = self.waiting.pop() {
            let head = applied(&self.declared[&id].name, ROUND, &parameters(self.table.data[id].arity));
            let fields: Vec<Vec<Field>> =
                self.table.data[id].cases.iter().map(|case| case.fields.clone()).collect();
            if self.table.data[id].is_record && !self.recursive_records.contains(&id) {
                named += &format!("type {head} = {}\n", self.tuple(&fields[0]));
                continue;
            }
            let cases = self.declared[&id].cases.clone().into_iter().zip(&fields);
            let cases: Vec<_> = cases
                .map(
                    |(name, fields)| {
                        if fields.is_empty() { name } else { format!("{name}: {}", self.tuple(fields)) }
                    },
                )
                .collect();
            named += &match cases.join(", ") {
                line if line.len() < 80 && id != data::EXN => format!("variant {head} {{ {line} }}\n"),
                _ => format!("variant {head} {{\n    {},\n}}\n", cases.join(",\n    ")),
            };
        }
        (named + &self.out, self.uses_local)
    }
}
