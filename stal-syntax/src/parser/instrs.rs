//! Instructions, and the bodies of blocks.

use hashbrown::HashMap;

use super::decls::{declaration_starts_at, declared_namespace};
use super::locs::skip_locs;
use super::{BRACES, BRACKETS, Manner, PARENS, Parser, Result};
use crate::ast::{
    Arm, Body, Comparing, FloatOp, Instr, IntOp, LocalLabel, Name, Op, Relation, UnaryOp, Value,
};
use crate::lexer::Kind;
use crate::limits::{Limit, TUPLE_FIELDS};
use crate::names::packed;
use crate::register::Register;
use crate::table::{Id, List};
use crate::text::quoted;
use crate::{Code, Diagnostic, Span, mnemonics};

impl Parser<'_> {
    /// `instr* end (name ':' instr* end)*`. `header` is the block's name.
    pub(super) fn body(&mut self, header: Span) -> Result<Body> {
        let (first, first_label) = (self.part.instrs.next_id(), self.part.labels.next_id());
        let first_name = self.part.names.next_id();
        let mut last = header;
        loop {
            last = self.known_instructions().unwrap_or(last);
            let start = self.token.span;
            let instr = match self.locs().and_then(|()| self.instruction(last)) {
                Ok(instr) => instr,
                Err(error) if self.manner == Manner::Strict => return Err(error),
                Err(error) if let Some(end) = self.pass_over(start, &error) => end,
                Err(_) => continue,
            };
            self.add(instr);
            self.remember(instr);
            last = instr.span;
            if instr.op.ends_block() {
                // A `#loc` with a path is for whatever comes next, which may be another declaration.
                let continues = self.at_untyped_label();
                while self.at(Kind::Loc) && (continues || self.peek() != Kind::String) {
                    self.loc()?;
                }
                if !continues {
                    self.refuse_dead_code(last)
                        .or_else(|error| if self.manner == Manner::Strict { Err(error) } else { Ok(()) })?;
                    break;
                }
                last = self.token.span;
                let name = self.name("a label")?;
                self.advance();
                self.add(LocalLabel { name, first: self.part.instrs.next_id() });
            }
        }
        let labels = self.part.labels.since(first_label);
        if !labels.is_empty() {
            self.resolve_labels(labels, self.part.names.since(first_name))?;
        }
        Ok(Body { instrs: self.part.instrs.since(first), labels })
    }

    /// Goes on after the line at `start`, unless the block should have ended there. Then it gives an end.
    #[cold]
    fn pass_over(&mut self, start: Span, error: &Diagnostic) -> Option<Instr> {
        let ends = error.code == Code::FallsThrough;
        let line_end =
            || self.source.line(self.source.position(start.start).line).map_or(start.end, |line| line.end);
        self.resume_at(if ends { start.start } else { line_end() });
        ends.then_some(Instr { op: Op::Trap(List::EMPTY), span: Span { end: start.start, ..start } })
    }

    /// What follows the colon must look like an instruction, or this is a typed label with a slip in it.
    fn at_untyped_label(&self) -> bool {
        let mut ahead = self.lexer;
        matches!(skip_locs(self.token, &mut ahead).kind, Kind::Name | Kind::QuotedName)
            && ahead.next().kind == Kind::Colon
            && match ahead.next().kind {
                Kind::Name => ahead.next().kind != Kind::OpenBrace,
                next => matches!(next, Kind::End | Kind::Loc),
            }
    }

    /// An indented word after the end of a block is taken for more of it, so that its labels stay known.
    fn refuse_dead_code(&self, end: Span) -> Result<()> {
        if !self.at(Kind::Name)
            || self.is_unindented()
            || self.lexer.colon_is_next()
            || declared_namespace(self.token_text()).is_some()
        {
            return Ok(());
        }
        let error = self.expected("a declaration").related(end, "the block ends here");
        Err(error.help("an instruction after the end of a block needs a label above it").into())
    }

    fn resolve_labels(&mut self, labels: List<LocalLabel>, names: List<Name>) -> Result<()> {
        let mut by_symbol: HashMap<_, Id<LocalLabel>> = HashMap::with_capacity(labels.len());
        for label in labels.ids() {
            let name = self.part[self.part[label].name];
            if let Some(first) = by_symbol.insert(name.symbol, label) {
                let what =
                    format!("the label {}", quoted(self.source.text()[name.span.range()].trim_matches('`')));
                return Err(
                    Diagnostic::duplicate(&what, name.span, self.part[self.part[first].name].span).into()
                );
            }
        }
        for name in &mut self.part.names[names] {
            name.local = by_symbol.get(&name.symbol).map_or(0, |label| label.index() as u32 + 1);
        }
        Ok(())
    }

    /// `previous` is the instruction or label before this one.
    fn instruction(&mut self, previous: Span) -> Result<Instr> {
        let start = self.token.span;
        if self.at(Kind::End) || self.at_name() && self.lexer.colon_is_next() {
            return Err(self.falls_through(previous));
        }
        if !self.at(Kind::Name) {
            return Err(self.expected("an instruction"));
        }
        let length = Some(start.range().len()).filter(|&length| length < 8).unwrap_or(0);
        // This bit makes a letter small, and makes no letter of any other byte.
        let lower =
            packed(&self.source.text().as_bytes()[start.start as usize..], length) | 0x2020_2020_2020_2020;
        let mnemonic = &lower.to_le_bytes()[..length];
        self.advance();
        match self.operands(mnemonic) {
            Ok(Some(_)) if self.at(Kind::Comma) => {
                let error =
                    Diagnostic::new(Code::Syntax, self.token.span, "this instruction takes no more operands");
                Err(self.with_form(error, start).on_line_of(self.span_from(start), self.source.text()).into())
            }
            Ok(Some(op)) => Ok(Instr { op, span: self.span_from(start) }),
            Ok(None) => Err(self.unknown_instruction(start, previous)),
            Err(error) => Err(self
                .with_form(*error, start)
                .on_line_of(self.span_from(start), self.source.text())
                .into()),
        }
    }

    /// Shows how the instruction is written, if its operands do not parse.
    #[cold]
    fn with_form(&self, error: Diagnostic, word: Span) -> Diagnostic {
        match mnemonics::named(&self.source.text()[word.range()]) {
            Some(it) if error.code == Code::Syntax => {
                error.note(format!("the form is `{}`", [it.name, it.operands].join(" ").trim_end()))
            }
            _ => error,
        }
    }

    #[cold]
    fn falls_through(&self, last: Span) -> Box<Diagnostic> {
        Diagnostic::new(Code::FallsThrough, last, "control runs off the end of this block")
            .detail("nothing follows this")
            .help("end with `jmp`, `ret`, `switch`, `jtable`, `halt` or `trap`; a jump to the next label costs nothing")
            .into()
    }

    #[cold]
    fn unknown_instruction(&self, word: Span, previous: Span) -> Box<Diagnostic> {
        if declaration_starts_at(self.source, word.start as usize).is_some() {
            return self.falls_through(previous);
        }
        let text = &self.source.text()[word.range()];
        let message = format!("there is no instruction {}", quoted(text));
        mnemonics::suggest_for(Diagnostic::new(Code::UnknownInstruction, word, message), text).into()
    }

    /// `None` if there is no such mnemonic.
    #[inline]
    fn operands(&mut self, mnemonic: &[u8]) -> Result<Option<Op>> {
        use {Comparing::*, Relation::*};
        Ok(Some(match mnemonic {
            b"add" => self.int_op(IntOp::Add)?,
            b"sub" => self.int_op(IntOp::Sub)?,
            b"mul" => self.int_op(IntOp::Mul)?,
            b"div" => self.int_op(IntOp::Div)?,
            b"rem" => self.int_op(IntOp::Rem)?,
            b"and" => self.int_op(IntOp::And)?,
            b"or" => self.int_op(IntOp::Or)?,
            b"xor" => self.int_op(IntOp::Xor)?,
            b"shl" => self.int_op(IntOp::Shl)?,
            b"shr" => self.int_op(IntOp::Shr)?,
            b"sar" => self.int_op(IntOp::Sar)?,
            b"fadd" => self.float_op(FloatOp::Add)?,
            b"fsub" => self.float_op(FloatOp::Sub)?,
            b"fmul" => self.float_op(FloatOp::Mul)?,
            b"fdiv" => self.float_op(FloatOp::Div)?,
            b"fsqrt" => self.unary(UnaryOp::Sqrt)?,
            b"itof" => self.unary(UnaryOp::IntToFloat)?,
            b"ftoi" => self.unary(UnaryOp::FloatToInt)?,
            b"beq" => self.branch(Signed, Equal)?,
            b"bneq" => self.branch(Signed, NotEqual)?,
            b"bgt" => self.branch(Signed, Greater)?,
            b"blt" => self.branch(Signed, Less)?,
            b"bgte" => self.branch(Signed, GreaterOrEqual)?,
            b"blte" => self.branch(Signed, LessOrEqual)?,
            b"bltu" => self.branch(Unsigned, Less)?,
            b"bgteu" => self.branch(Unsigned, GreaterOrEqual)?,
            b"fbeq" => self.branch(Floats, Equal)?,
            b"fbneq" => self.branch(Floats, NotEqual)?,
            b"fbgt" => self.branch(Floats, Greater)?,
            b"fblt" => self.branch(Floats, Less)?,
            b"fbgte" => self.branch(Floats, GreaterOrEqual)?,
            b"fblte" => self.branch(Floats, LessOrEqual)?,
            b"bsame" => self.branch(Objects, Equal)?,
            b"mov" => self.mov()?,
            b"malloc" => self.malloc()?,
            b"ld" => Op::Load { rd: self.register_comma()?, rs: self.register()?, field: self.offset()? },
            b"st" => Op::Store { rd: self.register()?, field: self.offset()?, value: self.comma_value()? },
            b"unpack" => {
                let (name, rd) = self.binding()?;
                Op::Unpack { name, rd, value: self.value()? }
            }
            b"salloc" => Op::Salloc(self.count()?),
            b"sfree" => Op::Sfree(self.count()?),
            b"sld" => Op::SlotLoad {
                rd: self.register_comma()?,
                base: self.register_or_sp()?,
                slot: self.offset()?,
            },
            b"sst" => Op::SlotStore {
                base: self.register_or_sp()?,
                slot: self.offset()?,
                value: self.comma_value()?,
            },
            b"push" => Op::Push(self.value()?),
            b"pop" => Op::Pop(self.register()?),
            b"call" => self.call()?,
            b"new" => {
                let rd = self.register_comma()?;
                self.new_object(None, rd)?
            }
            b"snew" => {
                let (space, rd) = self.binding()?;
                self.new_object(Some(space), rd)?
            }
            b"ald" => {
                let (rd, rs) = (self.register_comma()?, self.register_comma()?);
                Op::ArrayLoad { rd, rs, index: self.value()?, failure: self.optional_value()? }
            }
            b"ast" => {
                let (rs, index, value) = (self.register_comma()?, self.value()?, self.comma_value()?);
                Op::ArrayStore { rs, index, value: self.add(value), failure: self.optional_value()? }
            }
            b"alen" => Op::ArrayLength { rd: self.register_comma()?, rs: self.register()? },
            b"bheap" => Op::BranchIfHeap {
                rd: self.register_comma()?,
                rs: self.register_comma()?,
                target: self.value()?,
            },
            b"ccall" => {
                let has_result = matches!(self.token.kind, Kind::Register(_));
                let rd = if has_result { Some(self.register_comma()?) } else { None };
                Op::CCall {
                    rd,
                    function: self.name("a C function")?,
                    arguments: self.list(PARENS, Self::value)?,
                }
            }
            b"jmp" => Op::Jump(self.value()?),
            b"ret" => Op::Ret(if self.at(Kind::OpenBracket) { self.type_arguments()? } else { List::EMPTY }),
            b"switch" => Op::Switch {
                rd: self.register_comma()?,
                rs: self.register()?,
                arms: self.list(BRACES, Self::arm)?,
            },
            b"jtable" => {
                let (rs, targets) = (self.register_comma()?, self.list(BRACKETS, Self::value)?);
                Op::JumpTable { rs, targets, default: self.comma_value()? }
            }
            b"halt" => {
                self.expect(Kind::OpenBracket)?;
                let ty = self.boxed_type()?;
                self.expect(Kind::CloseBracket)?;
                Op::Halt(ty)
            }
            b"trap" => Op::Trap(self.string()?),
            _ => return Ok(None),
        }))
    }

    #[inline(always)]
    fn register_comma(&mut self) -> Result<Register> {
        let register = self.register()?;
        self.expect(Kind::Comma)?;
        Ok(register)
    }

    fn comma_value(&mut self) -> Result<Value> {
        self.expect(Kind::Comma)?;
        self.value()
    }

    fn optional_value(&mut self) -> Result<Option<Value>> {
        if self.eat(Kind::Comma) { self.value().map(Some) } else { Ok(None) }
    }

    /// `'(' count ')'`
    fn offset(&mut self) -> Result<u32> {
        self.expect(Kind::OpenParen)?;
        let is_negative = self.at(Kind::Integer) && (self.lexer.bits as i64) < 0;
        let offset = self.count().map_err(|error| {
            if is_negative {
                error
                    .help(
                        "an offset goes only towards the caller; take the pointer after the slots are pushed",
                    )
                    .into()
            } else {
                error
            }
        })?;
        self.expect(Kind::CloseParen)?;
        Ok(offset)
    }

    /// `'[' name ',' register ']' ','`
    fn binding(&mut self) -> Result<(Id<Name>, Register)> {
        self.expect(Kind::OpenBracket)?;
        let name = self.name("a type variable")?;
        self.expect(Kind::Comma)?;
        let rd = self.register()?;
        self.expect(Kind::CloseBracket)?;
        self.expect(Kind::Comma)?;
        Ok((name, rd))
    }

    fn int_op(&mut self, op: IntOp) -> Result<Op> {
        let (rd, rs, value) = (self.register_comma()?, self.register_comma()?, self.value()?);
        let failure = if matches!(op, IntOp::Div | IntOp::Rem) { self.optional_value()? } else { None };
        Ok(Op::Int { op, rd, rs, value, failure })
    }

    fn float_op(&mut self, op: FloatOp) -> Result<Op> {
        Ok(Op::Float { op, rd: self.register_comma()?, rs: self.register_comma()?, value: self.value()? })
    }

    fn unary(&mut self, op: UnaryOp) -> Result<Op> {
        Ok(Op::Unary { op, rd: self.register_comma()?, rs: self.register()? })
    }

    /// A signed branch with two operands compares with zero.
    fn branch(&mut self, comparing: Comparing, relation: Relation) -> Result<Op> {
        let (rs, second) = (self.register_comma()?, self.value()?);
        let (value, target) = match comparing {
            Comparing::Signed if !self.at(Kind::Comma) => (Value::SmallInt(0), second),
            _ => (second, self.comma_value()?),
        };
        Ok(Op::Branch { comparing, relation, rs, value, target })
    }

    fn mov(&mut self) -> Result<Op> {
        const SP: Kind = Kind::Register(Register::SP);
        if self.eat(SP) {
            self.expect(Kind::Comma)?;
            return Ok(Op::RestoreSp { rs: self.register()? });
        }
        let rd = self.register_comma()?;
        Ok(if self.eat(SP) { Op::SaveSp { rd } } else { Op::Mov { rd, value: self.value()? } })
    }

    fn malloc(&mut self) -> Result<Op> {
        let (start, rd, fields) = (self.token.span, self.register()?, self.list(BRACKETS, Self::ty)?);
        if fields.len() > TUPLE_FIELDS {
            return Err(Limit::TupleFields.at(start).into());
        }
        Ok(Op::Malloc { rd, fields })
    }

    fn call(&mut self) -> Result<Op> {
        if !self.at(Kind::OpenBracket) {
            return Ok(Op::Call { names: None, target: self.value()? });
        }
        let names = self.list(BRACKETS, |parser| parser.name("a type variable"))?;
        Ok(Op::Call { names: Some(names), target: self.comma_value()? })
    }

    fn new_object(&mut self, space: Option<Id<Name>>, rd: Register) -> Result<Op> {
        let object = self.object()?;
        Ok(Op::New { space, rd, object: self.add(object) })
    }

    fn arm(&mut self) -> Result<Arm> {
        let case = if self.eat(Kind::Underscore) { None } else { Some(self.name("a case or `_`")?) };
        self.expect(Kind::Colon)?;
        Ok(Arm { case, target: self.value()? })
    }
}
