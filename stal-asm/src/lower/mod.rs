//! Choosing x86 instructions for each STAL instruction. No flag and no scratch register is live between two.

mod arithmetic;
mod c;
mod control;
mod debug;
mod emit;
mod floats;
mod memory;
mod new;

use hashbrown::HashMap;
use iced_x86::Code;
use iced_x86::Register::{RAX, RCX, RSP};
use stal_check::VerifiedPart;
use stal_check::facts::{Facts, InstrFact};
use stal_check::frames::Frames;
use stal_rt::abi::Entry;
use stal_syntax::Module;
use stal_syntax::ast::{Body, Comparing, Decl, DeclKind, Instr, Op, Part, Value};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use self::emit::{Alu, Source};
use crate::Options;
use crate::code::{Condition, Function, Heat, Mark, PartCode, Rule, Top};
use crate::encode::Encoding;
use crate::encode::Operand::{self, Gpr, Immediate};
use crate::registers::place;
use crate::symbols::Symbol;

pub struct Lowering<'a> {
    module: &'a Module,
    part: &'a Part,
    facts: &'a Facts,
    options: &'a Options,
    encoding: Encoding,
    code: PartCode,
    heat: Heat,
    /// For each stream, where the last label was bound.
    last_label: [Option<Mark>; 2],
    floats: HashMap<u64, u32>,
    /// The `rd` and `rs` of the arm or `bheap` that is the only way into a label. The move is made there.
    entry_moves: HashMap<u32, (Register, Register)>,
    instr: Id<Instr>,
    /// How to unwind from the current place, if a debugger is to be told.
    rule: Rule,
    top: Top,
}

pub fn lower_part(
    VerifiedPart { module, index, facts, .. }: VerifiedPart,
    frames: Frames,
    options: &Options,
) -> PartCode {
    let part = module.part(index);
    let mut code =
        PartCode { labels: vec![Mark::default(); part.labels.all().len()], frames, ..PartCode::default() };
    code.streams[Heat::Hot as usize].bytes.reserve(8 * part.instrs.all().len());

    let mut lowering = Lowering {
        module,
        part,
        facts,
        options,
        encoding: Encoding::new(part.instrs.all().len()),
        code,
        heat: Heat::Hot,
        last_label: [None; 2],
        floats: HashMap::new(),
        entry_moves: HashMap::new(),
        instr: Id::new(0),
        rule: Rule::Unknown,
        top: Top::Unknown,
    };
    for (id, decl) in module.decls_in(index) {
        if let DeclKind::Block { body: Some(body), .. } = decl.kind {
            lowering.function(Symbol::Declared(id), |lowering| lowering.block(body));
        }
    }
    lowering.heat = Heat::Cold;
    let (start, end) = (Mark { heat: Heat::Cold, ..Mark::default() }, lowering.mark());
    if start != end {
        lowering.end_function(Symbol::Cold(module.part_in_file(index) as u32), start);
    }
    lowering.entries_from_c(index);
    lowering.code.shrink_to_fit();
    lowering.code
}

impl Lowering<'_> {
    fn function(&mut self, symbol: Symbol, body: impl FnOnce(&mut Self)) {
        let start = self.mark();
        self.last_label[self.heat as usize] = Some(start);
        body(self);
        self.end_function(symbol, start);
    }

    fn end_function(&mut self, symbol: Symbol, start: Mark) {
        let before = self.code.names.len() as u32;
        symbol.push_name(self.module, &mut self.code.names);
        let (name, is_exported) = (before..self.code.names.len() as u32, symbol.is_exported(self.module));
        self.code.functions.push(Function { symbol, start, end: self.mark(), name, is_exported });
    }

    fn entries_from_c(&mut self, index: usize) {
        let main: Option<Id<Decl>> = self.module.main();
        for (id, decl) in self.module.decls_in(index) {
            match decl.kind {
                DeclKind::CExport { label, signature } => {
                    self.note_line(decl.span.start);
                    self.function(Symbol::Declared(id), |it| it.c_export(label, signature));
                }
                _ if main == Some(id) => {
                    self.note_line(decl.span.start);
                    self.function(Symbol::CMain, |it| it.c_main(id));
                }
                _ => {}
            }
        }
    }

    fn block(&mut self, body: Body) {
        let part = self.part;
        let mut labels = body.labels.ids().peekable();
        let mut may_be_returned_to = true;
        for id in body.instrs.ids() {
            self.instr = id;
            self.note_instruction();
            if std::mem::replace(&mut may_be_returned_to, matches!(part[id].op, Op::Call { .. })) {
                self.note_return_to(self.mark());
            }
            if id == body.instrs.first() {
                // A call may have deepened the stack.
                self.watch_stack();
            }
            if let Some(label) = labels.next_if(|&label| part[label].first == id) {
                self.enter_label(label.index() as u32);
            }
            if self.options.annotate {
                self.code.sources.push((self.mark(), part[id].span));
            }
            self.instruction(&part[id].op);
        }
    }

    fn fact(&self) -> Option<InstrFact> {
        self.facts.instrs.get(&self.instr).copied()
    }

    fn instruction(&mut self, op: &Op) {
        let part = self.part;
        match *op {
            Op::Int { op, rd, rs, value, failure } => {
                self.int(op, place(rd), place(rs), self.source(value), failure)
            }
            Op::Float { op, rd, rs, value } => self.float(op, place(rd), rs, value),
            Op::Unary { op, rd, rs } => self.unary(op, place(rd), rs),
            Op::Branch { comparing: Comparing::Floats, relation, rs, value, target } => {
                self.float_branch(relation, Value::Register(rs), value, target);
            }
            Op::Branch { comparing, relation, rs, value, target } => {
                self.branch(comparing, relation, rs, value, target)
            }
            Op::Mov { rd, value } | Op::Unpack { rd, value, .. } => self.copy(place(rd), self.source(value)),
            Op::SaveSp { rd } => self.copy(place(rd), Gpr(RSP)),
            Op::RestoreSp { rs } => self.copy(Gpr(RSP), place(rs)),
            Op::Load { rd, rs: base, field: index } | Op::SlotLoad { rd, base, slot: index } => {
                let word = self.word_at(base, index);
                self.copy(place(rd), word);
            }
            Op::Store { rd: base, field: index, value } | Op::SlotStore { base, slot: index, value } => {
                let word = self.word_at(base, index);
                self.copy(word, self.source(value));
            }
            Op::Salloc(slots) => self.salloc(slots),
            Op::Sfree(0) => {}
            Op::Sfree(slots) => self.alu(Alu::ADD, Gpr(RSP), Immediate(8 * slots as i32)),
            Op::Push(value) => {
                self.push(self.source(value));
                self.watch_stack();
            }
            Op::Pop(rd) => self.pop(place(rd)),
            Op::Malloc { rd, fields } => self.malloc(place(rd), fields.len()),
            Op::New { space, rd, object } => self.new_object(place(rd), object, space.is_some()),
            Op::ArrayLoad { rd, rs, index, failure } => self.array_load(place(rd), rs, index, failure),
            Op::ArrayStore { rs, index, value, failure } => self.array_store(rs, index, part[value], failure),
            Op::ArrayLength { rd, rs } => {
                let length = self.word_at(rs, 0);
                self.copy(place(rd), length);
            }
            Op::BranchIfHeap { rd, rs, target } => {
                // The runtime puts the stack above every other object.
                let target = self.target_with_move(target, rd, rs);
                self.alu(Alu::CMP, place(rs), Gpr(RSP));
                self.jump(Some(Condition::BELOW), target);
            }
            Op::CCall { rd, function, arguments } => self.c_call(rd, function, &part[arguments]),
            Op::Jump(target) => self.jump_to(self.source(target)),
            Op::Call { target, .. } => self.call(self.source(target)),
            Op::Ret(_) => self.emit(Code::Retnq, Operand::None, Operand::None),
            Op::Switch { rd, rs, arms } => self.switch(rd, rs, &part[arms]),
            Op::JumpTable { rs, targets, default } => self.jump_table(rs, &part[targets], default),
            Op::Halt(_) => {
                let prints = matches!(self.fact(), Some(InstrFact::Prints));
                self.jump(None, if prints { Entry::HaltPrinting } else { Entry::Halt }.into());
            }
            Op::Trap(why) => {
                let text = self.constant_bytes(part[why].to_vec());
                self.copy(Gpr(RAX), Source::Address(text));
                self.copy(Gpr(RCX), Source::Int(why.len() as i64));
                self.jump(None, Entry::Trap.into());
            }
        }
    }
}
