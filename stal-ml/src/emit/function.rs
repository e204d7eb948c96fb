//! Writes one function: its entry, and the steps of its blocks.

use std::fmt::{self, Write};

use stal_syntax::{Position, Span};

use super::Module;
use super::data::string_literal;
use super::frames::{Layout, State};
use super::joins::Target;
use super::liveness::{Live, LiveStep, liveness};
use super::names::{Names, Replay};
use super::paths::{Paths, paths};
use super::registers::{Register, argument_registers};
use super::types::{Convention, parameters};
use crate::ir::types::{Field, Ty, is_scalar};
use crate::ir::{Atom, Callee, Function, FunctionId, Kind, Step, Var};
use crate::modes::{FunctionPlacement, Region};
use crate::{Compiled, prelude};

/// Where a comment starts, if the instruction is short enough.
const COMMENT_COLUMN: usize = 40;
/// The most of the type of a block that goes on one line.
const LINE_WIDTH: usize = 100;

pub struct Writer<'w, 'p> {
    pub module: &'w mut Module<'p>,
    pub function: &'p Function,
    pub placement: &'p FunctionPlacement,
    pub convention: Convention,
    pub label: &'w str,
    pub entry_type: &'w str,
    pub paths: &'w Paths,
    /// The variables that are needed at each label.
    pub needed_at: &'w [Vec<Var>],
    pub layout: &'w Layout,
    /// What the code so far shows that the layout must be.
    pub needed: Layout,
    pub block_labels: Replay,
    pub frame_names: Replay,
    pub targets: Vec<Option<Target>>,
    /// The names of labels without a type, and those of type variables.
    pub local_labels: Names,
    pub local_types: Names,
    /// The text of each typed block, and which is being added to.
    pub blocks: Vec<String>,
    pub current: usize,
    pub state: State,
    /// The registers that the instruction being written names.
    pub busy: Vec<Register>,
    /// Where in the source the code being written comes from.
    pub place: Option<Position>,
    /// For each typed block, the line of its last `#loc`.
    pub located: Vec<Option<u32>>,
}

/// What a closure's code finds in `ra`.
pub enum Environment {
    Nothing,
    /// The one value that it holds.
    Value(Ty),
    Tuple(Vec<Field>),
}

impl Module<'_> {
    /// A global value needs a field that is not `deep` to keep it global, since the closure itself may be local.
    pub fn environment(&self, code: FunctionId) -> Environment {
        let function = &self.program.functions[code];
        let field = |&var: &Var| {
            let ty = function.variables[var].ty;
            Field {
                ty,
                is_mutable: false,
                is_deep: self.placement.of(code).region(Atom::Var(var)).is_local(),
            }
        };
        let fields: Vec<Field> = function.body.parameters[..function.captures()].iter().map(field).collect();
        match fields[..] {
            [] => Environment::Nothing,
            [only] if only.is_deep || is_scalar(only.ty) => Environment::Value(only.ty),
            _ => Environment::Tuple(fields),
        }
    }

    pub fn convention_of_call(&self, caller: &Function, callee: &Callee, operands: &[Atom]) -> Convention {
        Convention {
            returns_local: self
                .placement
                .call_keeps(&self.types.table, callee, || self.program.type_of(caller, operands[0])),
        }
    }
}

/// The type of a block. `rest` is for `fp`, `re` and `sp`.
pub fn code_type(binders: &str, mut registers: Vec<(Register, String)>, rest: &str) -> String {
    registers.sort_by_key(|&(register, _)| register);
    let entries: Vec<String> =
        registers.iter().map(|(register, ty)| format!("{register}: {ty}")).chain([rest.into()]).collect();
    let line = format!("code[{binders}]{{{}}}", entries.join(", "));
    if line.len() <= LINE_WIDTH {
        return line;
    }
    let (mut text, mut width) = (format!("code[{binders}]{{"), LINE_WIDTH);
    for entry in entries {
        width += entry.len() + 2;
        if width > LINE_WIDTH {
            (width, text) = (entry.len(), text + "\n       ");
        }
        _ = write!(text, " {entry},");
    }
    text.pop();
    text + "}"
}

pub fn entry_type(module: &mut Module, id: FunctionId) -> String {
    let (function, placement) = (&module.program.functions[id], module.placement.of(id));
    let convention = Convention { returns_local: placement.returns_local };
    let lent = |text: &str, is_local| {
        if is_local { format!("{text}@({})", convention.lifetime()) } else { text.into() }
    };
    let mut registers = match module.environment(id) {
        Environment::Nothing => Vec::new(),
        Environment::Value(ty) => vec![(Register::Environment, lent(&module.types.text(ty), !is_scalar(ty)))],
        Environment::Tuple(fields) => vec![(Register::Environment, lent(&module.types.tuple(&fields), true))],
    };
    for (var, register) in own_parameters(module, id) {
        registers.push((
            register,
            lent(&module.types.text(function.variables[var].ty), placement.region(Atom::Var(var)).is_local()),
        ));
    }
    module.types.uses_local |= convention.returns_local;
    let binders =
        [parameters(function.type_parameters), vec![convention.binders().into()]].concat().join(", ");
    let stack = convention.stack(&module.types.text(function.result()));
    code_type(&binders, registers, &format!("fp: f, re: ptr(handler(h)), sp: {stack}"))
}

/// The parameters that come in registers.
fn own_parameters(module: &Module, id: FunctionId) -> Vec<(Var, Register)> {
    let function = &module.program.functions[id];
    let registers = argument_registers(module.program, &Callee::Known(id, Vec::new()), 0);
    function.body.parameters[function.captures()..].iter().copied().zip(registers).collect()
}

pub fn write(module: &mut Module, id: FunctionId) -> Compiled<String> {
    let (function, placement) = (&module.program.functions[id], module.placement.of(id));
    let (live, paths, label, ty) =
        (liveness(function), paths(module, id), module.label_of(id), entry_type(module, id));
    let (mut layout, mut block_labels, mut frame_names) =
        (Layout::default(), Replay::default(), Replay::default());
    loop {
        let mut writer = Writer {
            state: State {
                registers: own_parameters(module, id),
                region: Region::FUNCTION,
                ..State::default()
            },
            module,
            function,
            placement,
            convention: Convention { returns_local: placement.returns_local },
            label: &label,
            paths: &paths,
            needed_at: &live.labels,
            layout: &layout,
            needed: layout.clone(),
            block_labels,
            frame_names,
            entry_type: &ty,
            targets: (0..function.labels).map(|_| None).collect(),
            local_labels: Names::default(),
            local_types: Names::default(),
            blocks: Vec::new(),
            current: 0,
            busy: Vec::new(),
            place: None,
            located: Vec::new(),
        };
        writer.start_block(format!("\n{}{label}: {ty}\n", writer.legend()));
        let first =
            function.body.parameters.get(function.captures()).map(|&var| function.variables[var].span);
        [function.body.tail.span].into_iter().chain(first).for_each(|span| writer.move_to(span));
        writer.state.keep_only(&live.body.entry);
        if matches!(function.kind, Kind::Closure { .. }) {
            writer.open_environment(id, &live.body.entry)?;
        }
        writer.block(&live.body)?;
        if writer.needed == layout {
            return Ok(writer.blocks.concat());
        }
        (block_labels, frame_names) = (writer.block_labels.rewound(), writer.frame_names.rewound());
        layout = writer.needed;
    }
}

impl Writer<'_, '_> {
    pub fn type_of(&self, atom: Atom) -> Ty {
        self.module.program.type_of(self.function, atom)
    }

    pub fn start_block(&mut self, head: String) {
        self.current = self.blocks.len();
        self.blocks.push(head);
        self.located.push(None);
    }

    /// Code from the prelude, or that the compiler makes up, counts as part of what came before it.
    pub fn move_to(&mut self, span: Span) {
        if !self.function.is_library && !prelude::contains(span) {
            self.place = Some(self.module.source.position(span.start));
        }
    }

    /// Writes a `#loc` if the line of the source has changed.
    fn locate(&mut self) {
        let Some(Position { line, column, .. }) = self.place else { return };
        let text = &mut self.blocks[self.current];
        match self.located[self.current].replace(line) {
            Some(last) if last == line => {}
            Some(_) => _ = writeln!(text, "    #loc {line} {column}"),
            None => {
                _ = writeln!(
                    text,
                    "    #loc {} {line} {column}",
                    string_literal(self.module.source.name().as_bytes())
                )
            }
        }
    }

    /// A comment that says which variables the registers hold.
    pub fn legend(&self) -> String {
        let named = self
            .state
            .registers
            .iter()
            .map(|&(var, register)| (&self.function.variables[var].name, register));
        let each: Vec<_> = named
            .filter(|(name, _)| !name.is_empty())
            .map(|(name, register)| format!("{register} = {name}"))
            .collect();
        if each.is_empty() { String::new() } else { format!("% {}\n", each.join(", ")) }
    }

    pub fn line(&mut self, instruction: fmt::Arguments) {
        self.line_for(None, instruction);
    }

    /// An instruction, with the name of the variable that it is for.
    pub fn line_for(&mut self, var: Option<Var>, instruction: fmt::Arguments) {
        self.locate();
        let text = &mut self.blocks[self.current];
        let start = text.len();
        _ = write!(text, "    {instruction}");
        if let Some(name) = var.map(|var| &self.function.variables[var].name).filter(|name| !name.is_empty())
        {
            _ = write!(text, "{:1$}% {name}", "", COMMENT_COLUMN.saturating_sub(text.len() - start).max(2));
        }
        text.push('\n');
    }

    pub fn place_label(&mut self, label: &str) {
        self.blocks[self.current].extend([label, ":\n"]);
    }

    fn open_environment(&mut self, id: FunctionId, needed: &[Var]) -> Compiled<()> {
        let captures = self.function.body.parameters[..self.function.captures()].iter().copied().enumerate();
        let mut captures = captures.filter(|(_, var)| needed.binary_search(var).is_ok()).peekable();
        if let Environment::Value(_) = self.module.environment(id) {
            self.state.registers.extend(captures.map(|(_, var)| (var, Register::Environment)));
            return Ok(());
        }
        while let Some((index, var)) = captures.next() {
            self.busy.extend(captures.peek().map(|_| Register::Environment));
            let register = self.free_register(self.is_float(Atom::Var(var)))?;
            self.state.registers.push((var, register));
            self.busy.clear();
            self.line_for(Some(var), format_args!("ld {register}, ra({index})"));
        }
        Ok(())
    }

    pub fn block(&mut self, live: &Live) -> Compiled<()> {
        self.state.keep_only(&live.entry);
        for (index, steps) in live.block.steps.iter().zip(&live.steps).enumerate() {
            match steps {
                (Step::Let(var, op), LiveStep::Let { dying }) => {
                    self.move_to(self.function.variables[*var].span);
                    if op.kind.allocates() && self.placement.region(Atom::Var(*var)).is_local() {
                        self.prepare_to_leave(&live.block.steps[index..], &live.block.tail)?;
                    }
                    self.operation(*var, op, dying)?;
                }
                (Step::Join { label, parameters, .. }, LiveStep::Join(body)) => {
                    if !self.join(*label, parameters, body)? {
                        return Ok(());
                    }
                }
                _ => unreachable!("liveness has a step of the same kind for each"),
            }
        }
        self.tail(live)
    }
}
