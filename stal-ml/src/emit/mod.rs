//! Writes STAL. `docs/ml-output.md` describes the convention that the text follows.

mod calls;
mod control;
mod data;
mod frames;
mod function;
mod joins;
mod liveness;
mod names;
mod operations;
mod paths;
mod registers;
mod types;

use std::collections::VecDeque;

use hashbrown::HashMap;
use stal_syntax::Source;
use stal_syntax::text::printable;

use self::data::Data;
use self::names::Names;
use self::types::TypeTexts;
use crate::Compiled;
use crate::ir::types::Type;
use crate::ir::{FunctionId, Kind, Program};
use crate::modes::Placement;
use crate::typing::types::data::EXN;

const CONVENTION: &str = "\
% `re` points to the innermost handler, which lies on the stack `h`.
type handler(h: stack) = code{r1: exn, sp: h} :: h
% The stack of a function with the result `b`. It gives `fp` back as it found it.
type caller(b, f, s: stack, h: stack) =
    code{r1: b, fp: f, re: ptr(handler(h)), sp: s ++ handler(h)} :: s ++ handler(h)
";

const LOCAL_CONVENTION: &str = "\
% The same for a local result. The function leaves `l` on the stack, and tail calls have left `m` so far.
type caller_local(b, f, m: stack, s: stack, h: stack) =
    code[l: stack]{r1: b@(l, s, h), fp: f, re: ptr(handler(h)), sp: l ++ s ++ handler(h)} :: m ++ s ++ handler(h)
";

/// What all the functions of the output share.
struct Module<'p> {
    program: &'p Program,
    source: &'p Source,
    placement: &'p Placement,
    types: TypeTexts<'p>,
    data: Data,
    labels: Names,
    functions: HashMap<FunctionId, String>,
    /// The label of the function that serves for all that have this origin and this type.
    copies: HashMap<(usize, String), String>,
    /// The functions that have a label, and are not yet written.
    waiting: VecDeque<FunctionId>,
}

pub fn emit(mut program: Program, placement: &Placement, source: &Source) -> Compiled<String> {
    // Types are still made while the rest is only read.
    let mut types = std::mem::take(&mut program.types);
    let exn = types.make(Type::Data(EXN, Vec::new()));
    let mut module = Module {
        program: &program,
        source,
        placement,
        types: TypeTexts::new(types, placement),
        data: Data::default(),
        labels: Names::reserving(&["main", "uncaught"]),
        functions: HashMap::new(),
        copies: HashMap::new(),
        waiting: VecDeque::new(),
    };
    module.types.text(exn);
    let main = module.main();
    // The program's own functions come first, and then the library's.
    let (mut own, mut library) = (String::new(), String::new());
    while let Some(id) = module.waiting.pop_front() {
        let text = function::write(&mut module, id)?;
        if program.functions[id].is_library { &mut library } else { &mut own }.push_str(&text);
        module.write_waiting_data()?;
    }
    let (types, uses_local) = module.types.declarations();
    let title = printable(source.name());
    let local = if uses_local { LOCAL_CONVENTION } else { "" };
    Ok(format!(
        "% Compiled from {title}\n\n{CONVENTION}{local}\n{types}{own}\n{main}\n% The library\n{library}{}\n{}",
        module.data.code, module.data.objects
    ))
}

impl Module<'_> {
    fn main(&mut self) -> String {
        const BOTTOM: &str = "    push uncaught\n    mov re, sp\n    mov fp, 0\n";
        let mut text = format!("main: code{{sp: nil}}\n{BOTTOM}");
        for &definition in &self.program.definitions {
            let label = self.label_of(definition);
            if self.program.functions[definition].kind == Kind::Initialiser {
                text.extend(["    call ", &label, "\n"]);
            }
        }
        let report = self.program.last_handler.map(|handler| self.label_of(handler)).unwrap_or_default();
        format!(
            "{text}    halt [ns]\n\nuncaught: code{{r1: exn, sp: nil}}\n{BOTTOM}    call {report}\n    halt [ns]\n"
        )
    }

    fn label_of(&mut self, id: FunctionId) -> String {
        if let Some(known) = self.functions.get(&id) {
            return known.clone();
        }
        let (function, ty) = (&self.program.functions[id], function::entry_type(self, id));
        let label = self.copies.entry((function.origin, ty)).or_insert_with(|| {
            self.waiting.push_back(id);
            self.labels.unique(&function.name)
        });
        self.functions.insert(id, label.clone());
        label.clone()
    }
}
