//! The exceptions that the compiler raises, and the text of any exception.

use std::path::Path;

use stal_syntax::Span;
use stal_syntax::builtins::Builtin;

use super::Lowering;
use crate::ir::types::{BYTES, INT, Ty, Type};
use crate::ir::{Atom, Contents, Function, FunctionId, OpKind, Tail, TailKind, UNIT};
use crate::typing::types::data;
use crate::{Compiled, prelude};

/// OCaml's exit status for an exception that nothing catches.
const UNCAUGHT_STATUS: i64 = 2;

impl Lowering<'_> {
    pub fn exception_type(&mut self) -> Ty {
        self.program.types.make(Type::Data(data::EXN, Vec::new()))
    }

    fn exception_named(&self, name: &str) -> usize {
        let cases = &self.program.types.data[data::EXN].cases;
        cases.iter().position(|case| case.name == name).expect("the prelude declares it")
    }

    /// One of the prelude's, with constants for its arguments.
    pub fn exception(&mut self, name: &str, arguments: Vec<Atom>) -> Atom {
        let (ty, case) = (self.exception_type(), self.exception_named(name));
        self.exceptions.insert(case);
        if arguments.is_empty() {
            Atom::Bare(ty, case)
        } else {
            self.program.constant(ty, Contents::Fields(case, arguments))
        }
    }

    pub fn invalid_argument(&mut self, why: &str) -> Atom {
        let why = self.string(why);
        self.exception("Invalid_argument", vec![why])
    }

    pub fn bad_index(&mut self) -> Atom {
        self.invalid_argument("index out of bounds")
    }

    /// Raises an exception that holds the file, the line and the column of `span`.
    pub fn raise_located(&mut self, name: &str, span: Span) -> Tail {
        let (file, line, column) = if prelude::contains(span) {
            ("prelude", 0, 0)
        } else {
            let line = self.source.position(span.start).line;
            (self.source.name(), line, span.start - self.source.line(line).map_or(0, |line| line.start))
        };
        let ty = self.program.types.make(Type::Tuple(vec![BYTES, INT, INT]));
        let fields = vec![self.string(file), Atom::Int(line.into()), Atom::Int(column.into())];
        let place = self.program.constant(ty, Contents::Fields(0, fields));
        let exception = self.exception(name, vec![place]);
        self.raise(exception)
    }

    /// With the module that OCaml would declare it in.
    fn full_name(&self, case: usize) -> String {
        let name = &self.program.types.data[data::EXN].cases[case].name;
        if case < self.typed.library_exceptions {
            return if name == "Exit" || name.contains('.') {
                format!("Stdlib.{name}")
            } else {
                name.clone()
            };
        }
        let mut module =
            Path::new(self.source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        module.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        format!("{module}.{name}")
    }

    /// Gives `finish` the strings that make up the text of the exception, if it is one of `cases`. OCaml shows less
    /// of an exception that ends the program than `Printexc` does, and so does this if it `is_brief`.
    fn describe(
        &mut self,
        exception: Atom,
        cases: Vec<usize>,
        is_brief: bool,
        finish: impl Fn(&mut Self, Vec<Atom>) -> Compiled<Tail>,
    ) -> Compiled<Tail> {
        let mut arms = Vec::new();
        for &case in &cases {
            let fields = self.fields_variable(exception, case);
            arms.push(self.block(fields.into_iter().collect(), |lowering| {
                let mut arguments = fields.map_or(Vec::new(), |fields| lowering.load_all(Atom::Var(fields)));
                if let &[place] = &arguments[..]
                    && case < lowering.typed.library_exceptions
                    && let Type::Tuple(_) = lowering.program.types[lowering.type_of(place)]
                {
                    arguments = lowering.load_all(place);
                }
                let (mut pieces, mut text) = (Vec::new(), lowering.full_name(case));
                for (index, &argument) in arguments.iter().enumerate() {
                    text += if index == 0 { "(" } else { ", " };
                    let (shown, quote) = match lowering.program.types[lowering.type_of(argument)] {
                        Type::Int => (lowering.call_library("string_of_int", vec![argument])?, ""),
                        Type::Bytes if is_brief => (argument, "\""),
                        Type::Bytes => {
                            (lowering.call_library("Formatting.quoted_string", vec![argument])?, "")
                        }
                        Type::Float if !is_brief => {
                            (lowering.call_library("string_of_float", vec![argument])?, "")
                        }
                        _ => (lowering.string("_"), ""),
                    };
                    pieces
                        .extend([lowering.string(std::mem::replace(&mut text, quote.into()) + quote), shown]);
                }
                pieces.push(lowering.string(text + if arguments.is_empty() { "" } else { ")" }));
                finish(lowering, pieces)
            })?);
        }
        arms.push(self.block(Vec::new(), |lowering| finish(lowering, Vec::new()))?);
        Ok(Tail::new(TailKind::Switch(cases), vec![exception], arms))
    }

    fn load_all(&mut self, whole: Atom) -> Vec<Atom> {
        let fields = self.program.types.fields(self.type_of(whole), 0).into_iter().enumerate();
        fields.map(|(index, field)| self.op(field.ty, OpKind::Field(index), vec![whole])).collect()
    }

    pub fn exception_text(&mut self) -> Compiled<Function> {
        let (ty, list) =
            (self.exception_type(), self.program.types.make(Type::Data(data::LIST, vec![BYTES])));
        let cases = (0..self.program.types.data[data::EXN].cases.len()).collect();
        self.derive("exception_text", ([ty], BYTES), |lowering, [exception]| {
            lowering.describe(exception, cases, false, |lowering, pieces| {
                let all = pieces.into_iter().try_rfold(Atom::Bare(list, 0), |rest, piece| {
                    lowering.construct(list, 1, vec![piece, rest])
                })?;
                lowering.call_library("Runtime.concat", vec![all]).map(Tail::returning)
            })
        })
    }

    /// Reports an exception as OCaml does, and ends the program.
    pub fn last_handler(&mut self) -> Compiled<FunctionId> {
        let (ty, cases) = (self.exception_type(), self.exceptions.iter().copied().collect());
        let say = |lowering: &mut Self, text| {
            _ = lowering.op(INT, OpKind::Builtin(Builtin::EprintBytes), vec![text])
        };
        let handler = self.derive("report_exception", ([ty], INT), |lowering, [exception]| {
            let [opening, ending] = ["Fatal error: exception ", "\n"].map(|text| lowering.string(text));
            say(lowering, opening);
            lowering.join(Vec::new(), |lowering, done| {
                lowering.describe(exception, cases, true, |lowering, pieces| {
                    pieces.into_iter().for_each(|piece| say(lowering, piece));
                    Ok(Tail::jump(done, Vec::new()))
                })
            })?;
            say(lowering, ending);
            lowering.op(INT, OpKind::Builtin(Builtin::Exit), vec![Atom::Int(UNCAUGHT_STATUS)]);
            Ok(Tail::returning(UNIT))
        })?;
        Ok(self
            .program
            .functions
            .push(Function { origin: self.program.functions.next_id().index(), ..handler }))
    }
}
