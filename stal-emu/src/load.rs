//! From syntax to a [`Program`]. It asks no more of a module than that it parses.

use hashbrown::HashMap;
use stal_syntax::ast::{
    self, Body, Decl, DeclKind, IntOp, LocalLabel, Name, Namespace, Part, Symbol, TypeKind, Word,
};
use stal_syntax::register::Register;
use stal_syntax::table::Id;
use stal_syntax::text::{counted, quoted};
use stal_syntax::{Code, Diagnostic, Module, Span};

use crate::heads::{Head, Heads};
use crate::objects::build;
use crate::program::{Arms, Cell, Contents, Op, Place, Program, Recipe, Sort, cell};
use crate::quick;
use crate::value::{CaseId, Home, Object, Pc, Value};

/// Why something cannot be decoded.
type Decoded<T> = Result<T, String>;

impl<'m> Program<'m> {
    /// Links modules by name. It checks no types, so the program may get stuck unless they were verified.
    ///
    /// # Errors
    ///
    /// The index of a module and a fault in it: a syntax error, static data that cannot be made, or no `main`.
    pub fn load(modules: &[&'m Module]) -> Result<Self, (usize, Box<Diagnostic>)> {
        if let Some((file, fault)) =
            modules.iter().enumerate().find_map(|(file, module)| Some((file, module.diagnostics().first()?)))
        {
            return Err((file, fault.clone().into()));
        }
        let mut program = Self {
            modules: modules.to_vec(),
            ops: Vec::new(),
            quick: Vec::new(),
            places: Vec::new(),
            labels: Vec::new(),
            cells: vec![Value::Ns; Register::COUNT],
            data: Vec::new(),
            data_names: Vec::new(),
            case_names: Vec::new(),
            start: 0,
        };
        let labels = Labels::new(modules);
        let main = modules
            .iter()
            .enumerate()
            .find_map(|(file, module)| labels.defined[file][module.main()?.index()]);
        let Some(Value::Code(start)) = main else {
            return Err((
                0,
                Diagnostic::new(Code::NoMain, Span::default(), "there is no block `main` to start at").into(),
            ));
        };
        program.start = start;
        let (mut cases, mut constants) = (HashMap::new(), HashMap::new());
        for (file, &module) in modules.iter().enumerate() {
            let mut heads = Heads::new(module);
            for (id, decl) in module.decls() {
                let (program, part, labels) = (&mut program, module.part_of(decl), &labels);
                let (cases, constants, heads) = (&mut cases, &mut constants, &mut heads);
                let (scope, label_scopes) = (Vec::new(), HashMap::new());
                let mut loader = Loader {
                    program,
                    file,
                    module,
                    part,
                    labels,
                    cases,
                    constants,
                    heads,
                    scope,
                    label_scopes,
                    origin: 0,
                };
                loader.declaration(id, decl).map_err(|why| {
                    (file, Diagnostic::new(Code::BadObject, module.name_of(decl).span, why).into())
                })?;
            }
        }
        program.quick = quick::decode(&program.ops, &program.cells);
        Ok(program)
    }
}

/// The value of every label.
struct Labels<'m> {
    /// By module and declaration.
    defined: Vec<Vec<Option<Value>>>,
    exported: HashMap<&'m str, Value>,
}

impl<'m> Labels<'m> {
    fn new(modules: &[&'m Module]) -> Self {
        let (mut labels, mut pc, mut objects) =
            (Self { defined: Vec::new(), exported: HashMap::new() }, 0, 0);
        for module in modules {
            let mut value_of = |decl: &Decl| match decl.kind {
                DeclKind::Block { body: Some(body), .. } => {
                    pc += body.instrs.len() as Pc;
                    Some(Value::Code(pc - body.instrs.len() as Pc))
                }
                DeclKind::Data(object) => {
                    objects += 1;
                    Some(if module.part_of(decl)[object].case.is_some() {
                        Value::Boxed(objects - 1)
                    } else {
                        Value::Object(objects - 1)
                    })
                }
                _ => None,
            };
            let defined: Vec<_> = module.decls().map(|(_, decl)| value_of(decl)).collect();
            let exports = module.decls().filter(|(_, decl)| matches!(decl.kind, DeclKind::Export));
            labels.exported.extend(exports.filter_map(|(_, decl)| {
                Some((
                    module.name_text(decl),
                    defined[module.lookup(Namespace::Label, module.name_of(decl).symbol)?.index()]?,
                ))
            }));
            labels.defined.push(defined);
        }
        labels
    }
}

/// Decodes one declaration.
struct Loader<'a, 'm> {
    program: &'a mut Program<'m>,
    file: usize,
    module: &'m Module,
    part: &'m Part,
    labels: &'a Labels<'m>,
    cases: &'a mut HashMap<&'m str, CaseId>,
    constants: &'a mut HashMap<i64, Cell>,
    heads: &'a mut Heads<'m>,
    /// The type variables in scope that hide a declared type. The others do not matter here.
    scope: Vec<Symbol>,
    label_scopes: HashMap<Id<LocalLabel>, Vec<Symbol>>,
    /// What to add to the index of an instruction of this block to get its place in the program.
    origin: Pc,
}

impl<'m> Loader<'_, 'm> {
    fn declaration(&mut self, id: Id<Decl>, decl: &Decl) -> Decoded<()> {
        match decl.kind {
            DeclKind::Block { ty, body: Some(body) } => self.block(id, &self.part[ty], body),
            DeclKind::Data(object) => {
                let recipe = self.recipe(&self.part[object])?;
                let (body, is_tagged) = build(
                    &recipe,
                    |cell| self.program.cells[cell as usize],
                    stal_syntax::limits::STATIC_BYTES + 16,
                )
                .map_err(|flaw| format!("this static data cannot be made: {}", flaw.reason()))?;
                self.program.data.push(Object { body, home: Home::Static, is_tagged });
                self.program.data_names.push(self.module.name_text(decl));
            }
            _ => {}
        }
        Ok(())
    }

    fn block(&mut self, block: Id<Decl>, header: &ast::Type, body: Body) {
        let (part, first) = (self.part, self.program.ops.len() as Pc);
        self.origin = first.wrapping_sub(body.instrs.first().index() as Pc);
        self.program.labels.push((first, self.module.name_text(&self.module[block])));
        if let TypeKind::Code { binders, .. } = header.kind {
            part[binders].iter().for_each(|binder| self.bind(binder.name));
        }
        let mut labels = body.labels.ids().peekable();
        for instr in body.instrs.ids() {
            if let Some(label) = labels.next_if(|&label| part[label].first == instr) {
                self.program.labels.push((self.program.ops.len() as Pc, self.text(part[label].name)));
                self.scope = self.label_scopes.remove(&label).unwrap_or_default();
            }
            let op = self.op(&part[instr].op).unwrap_or_else(|why| Op::Invalid(why.into()));
            self.program.ops.push(op);
            self.program.places.push(Place { file: self.file, span: part[instr].span, block, instr });
        }
    }

    fn text(&self, name: Id<Name>) -> &'m str {
        self.module.text(self.part[name].symbol)
    }

    fn bind(&mut self, name: Id<Name>) {
        let symbol = self.part[name].symbol;
        self.scope.extend(self.module.lookup(Namespace::Type, symbol).map(|_| symbol));
    }

    fn constant(&mut self, value: Value) -> Cell {
        self.program.cells.push(value);
        self.program.cells.len() as Cell - 1
    }

    fn case(&mut self, name: Id<Name>) -> CaseId {
        let (text, names) = (self.text(name), &mut self.program.case_names);
        *self.cases.entry(text).or_insert_with(|| {
            names.push(text);
            names.len() as CaseId - 1
        })
    }

    fn label(&mut self, name: Id<Name>) -> Decoded<Value> {
        if let Some(label) = self.part[name].local_label() {
            if !self.scope.is_empty() {
                self.label_scopes.insert(label, self.scope.clone());
            }
            return Ok(Value::Code(self.origin.wrapping_add(self.part[label].first.index() as Pc)));
        }
        let text = self.text(name);
        let decl = self
            .module
            .lookup(Namespace::Label, self.part[name].symbol)
            .ok_or_else(|| format!("there is no label {}", quoted(text)))?;
        let value =
            self.labels.defined[self.file][decl.index()].or_else(|| self.labels.exported.get(text).copied());
        value.ok_or_else(|| format!("no file exports {}", quoted(text)))
    }

    fn value(&mut self, value: ast::Value) -> Decoded<Cell> {
        let value = match self.part.erase(value) {
            Word::Register(register) => return Ok(cell(register)),
            Word::Int(int) => {
                let known =
                    self.constants.get(&int).copied().unwrap_or_else(|| self.constant(Value::Int(int)));
                return Ok(*self.constants.entry(int).or_insert(known));
            }
            Word::Float(float) => Value::Float(float),
            Word::Ns => Value::Ns,
            Word::Label(name) => self.label(name)?,
            Word::Case(name) => Value::Bare(self.case(name)),
        };
        Ok(self.constant(value))
    }

    fn optional(&mut self, value: Option<ast::Value>) -> Decoded<Option<Cell>> {
        value.map(|value| self.value(value)).transpose()
    }

    fn recipe(&mut self, object: &ast::Object) -> Decoded<Recipe> {
        let sort = match (self.heads.of(self.part, &object.ty, &self.scope), object.case) {
            (Head::Variant(with_tuple), Some(case)) => {
                Sort::Case { case: self.case(case), is_tagged: with_tuple > 1 }
            }
            (Head::Tuple, None) => Sort::Tuple,
            (Head::Array, None) => Sort::Array,
            (Head::Bytes, None) => Sort::Bytes,
            _ => return Err("the type is not that of a tuple, an array, `bytes` or a case".into()),
        };
        let contents = match object.contents {
            ast::Contents::Each(values) => {
                let values = &self.part[values];
                let mut each =
                    |value| Ok(self.optional(value)?.unwrap_or_else(|| self.constant(Value::Uninitialised)));
                Contents::Each(values.iter().map(|&value| each(value)).collect::<Decoded<_>>()?)
            }
            ast::Contents::Repeat { length, value } => {
                Contents::Repeat { length: self.value(length)?, value: self.value(value)? }
            }
            ast::Contents::String(bytes) => Contents::String(self.part[bytes].into()),
        };
        Ok(Recipe { sort, contents })
    }

    fn c_call(&mut self, rd: Option<Register>, name: Id<Name>, values: &[ast::Value]) -> Decoded<Op> {
        let text = quoted(self.text(name));
        let function = self
            .module
            .c_function(self.part[name].symbol)
            .ok_or_else(|| format!("there is no C function {text}"))?;
        let Some(builtin) = function.builtin else { return Ok(Op::Extern(self.text(name).into())) };
        if values.len() != function.parameters.len() {
            return Err(format!("{text} takes {}", counted(function.parameters.len(), "argument")));
        }
        let arguments = [self.optional(values.first().copied())?, self.optional(values.get(1).copied())?];
        Ok(Op::Builtin { builtin, rd: rd.map(cell), arguments: arguments.map(Option::unwrap_or_default) })
    }

    fn arms(&mut self, written: &[ast::Arm]) -> Decoded<Arms> {
        let mut arms = Arms { named: Vec::new(), default: None };
        for arm in written {
            let target = self.value(arm.target)?;
            match arm.case {
                Some(case) => arms.named.push((self.case(case), target)),
                None => arms.default = Some(target),
            }
        }
        arms.named.sort_by_key(|&(case, _)| case);
        Ok(arms)
    }

    fn op(&mut self, op: &ast::Op) -> Decoded<Op> {
        use ast::Op as Written;
        let part = self.part;
        let base = |register| (register != Register::SP).then(|| cell(register));
        Ok(match *op {
            Written::Int { op: op @ (IntOp::Div | IntOp::Rem), rd, rs, value, failure } => {
                let (right, failure) = (self.value(value)?, self.optional(failure)?);
                Op::Divide { remainder: op == IntOp::Rem, rd: cell(rd), left: cell(rs), right, failure }
            }
            Written::Int { op, rd, rs, value, .. } => {
                Op::Int { op, rd: cell(rd), left: cell(rs), right: self.value(value)? }
            }
            Written::Float { op, rd, rs, value } => {
                Op::Float { op, rd: cell(rd), left: cell(rs), right: self.value(value)? }
            }
            Written::Unary { op, rd, rs } => Op::Unary { op, rd: cell(rd), rs: cell(rs) },
            Written::Branch { comparing, relation, rs, value, target } => Op::Branch {
                comparing,
                relation,
                left: cell(rs),
                right: self.value(value)?,
                target: self.value(target)?,
            },
            Written::Mov { rd, value } => Op::Mov { rd: cell(rd), value: self.value(value)? },
            Written::Unpack { name, rd, value } => {
                self.bind(name);
                Op::Mov { rd: cell(rd), value: self.value(value)? }
            }
            Written::SaveSp { rd } => Op::SaveSp { rd: cell(rd) },
            Written::RestoreSp { rs } => Op::RestoreSp { rs: cell(rs) },
            Written::Malloc { rd, fields } => {
                let contents = Contents::Each(vec![self.constant(Value::Uninitialised); fields.len()]);
                Op::New {
                    rd: cell(rd),
                    on_stack: false,
                    recipe: Box::new(Recipe { sort: Sort::Tuple, contents }),
                }
            }
            Written::Load { rd, rs, field } => Op::Load { rd: cell(rd), rs: cell(rs), field },
            Written::Store { rd, field, value } => {
                Op::Store { rd: cell(rd), field, value: self.value(value)? }
            }
            Written::Salloc(count) => Op::Salloc(count),
            Written::Sfree(count) => Op::Sfree(count),
            Written::SlotLoad { rd, base: from, slot } => {
                Op::SlotLoad { rd: cell(rd), base: base(from), slot }
            }
            Written::SlotStore { base: to, slot, value } => {
                Op::SlotStore { base: base(to), slot, value: self.value(value)? }
            }
            Written::Push(value) => Op::Push(self.value(value)?),
            Written::Pop(rd) => Op::Pop(cell(rd)),
            Written::Call { names, target } => {
                names.into_iter().flat_map(|names| &part[names]).for_each(|&name| self.bind(name));
                Op::Call(self.value(target)?)
            }
            Written::New { space, rd, object } => {
                let recipe = Box::new(self.recipe(&part[object])?);
                space.into_iter().for_each(|name| self.bind(name));
                Op::New { rd: cell(rd), on_stack: space.is_some(), recipe }
            }
            Written::ArrayLoad { rd, rs, index, failure } => Op::ArrayLoad {
                rd: cell(rd),
                rs: cell(rs),
                index: self.value(index)?,
                failure: self.optional(failure)?,
            },
            Written::ArrayStore { rs, index, value, failure } => {
                let (index, value) = (self.value(index)?, self.value(part[value])?);
                Op::ArrayStore { rs: cell(rs), index, value, failure: self.optional(failure)? }
            }
            Written::ArrayLength { rd, rs } => Op::ArrayLength { rd: cell(rd), rs: cell(rs) },
            Written::BranchIfHeap { rd, rs, target } => {
                Op::BranchIfHeap { rd: cell(rd), rs: cell(rs), target: self.value(target)? }
            }
            Written::CCall { rd, function, arguments } => self.c_call(rd, function, &part[arguments])?,
            Written::Jump(target) => Op::Jump(self.value(target)?),
            Written::Ret(_) => Op::Ret,
            Written::Switch { rd, rs, arms } => {
                Op::Switch { rd: cell(rd), rs: cell(rs), arms: Box::new(self.arms(&part[arms])?) }
            }
            Written::JumpTable { rs, targets, default } => {
                let targets = part[targets].iter().chain([&default]).map(|&target| self.value(target));
                Op::JumpTable { rs: cell(rs), targets: targets.collect::<Decoded<_>>()? }
            }
            Written::Halt(ty) => {
                Op::Halt { prints: self.heads.of(part, &part[ty], &self.scope) == Head::Int }
            }
            Written::Trap(why) => Op::Trap(part[why].into()),
        })
    }
}
