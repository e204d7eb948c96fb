//! Operands: registers, counts, values and objects.

use super::{BRACES, Parser, Result};
use crate::ast::{CaseValue, Contents, Object, Type, TypeKind, TypedForm, TypedValue, Value};
use crate::lexer::Kind;
use crate::limits::Limit;
use crate::literals;
use crate::register::Register;
use crate::table::List;
use crate::{Code, Diagnostic};

impl Parser<'_> {
    #[inline]
    pub(super) fn register_or_sp(&mut self) -> Result<Register> {
        let Kind::Register(register) = self.token.kind else { return Err(self.expected_register()) };
        self.advance();
        Ok(register)
    }

    #[inline]
    pub(super) fn register(&mut self) -> Result<Register> {
        if self.at(Kind::Register(Register::SP)) {
            return Err(self.misplaced_sp());
        }
        self.register_or_sp()
    }

    #[cold]
    fn expected_register(&self) -> Box<Diagnostic> {
        let error = self.expected("a register");
        if self.at_name() {
            error.note("the registers are r0-r255, ra, ra', re, re', fp and f0-f14").into()
        } else {
            error
        }
    }

    #[cold]
    fn misplaced_sp(&self) -> Box<Diagnostic> {
        Diagnostic::new(Code::Syntax, self.token.span, "`sp` cannot be an operand here")
            .help("move the stack with `salloc` and `sfree`, reach a slot with `sld` and `sst`, or copy `sp` with `mov`")
            .into()
    }

    /// A count, or the index of a field or slot.
    #[inline(always)]
    pub(super) fn count(&mut self) -> Result<u32> {
        if !self.at(Kind::Integer) || !self.source.text().as_bytes()[self.position()].is_ascii_digit() {
            return Err(self.expected("a non-negative integer"));
        }
        let count = u32::try_from(self.lexer.bits).map_err(|_| Limit::Count.at(self.token.span))?;
        self.advance();
        Ok(count)
    }

    pub(super) fn string(&mut self) -> Result<List<u8>> {
        if !self.at(Kind::String) {
            return Err(self.expected("a string"));
        }
        let start = self.part.bytes.next_id();
        let read = literals::string(self.token_text().as_bytes(), |bytes| {
            for &byte in bytes {
                self.part.bytes.push(byte);
            }
        });
        debug_assert!(read.is_ok(), "the lexer has read this string already");
        self.advance();
        Ok(self.part.bytes.since(start))
    }

    #[inline(always)]
    pub(super) fn value(&mut self) -> Result<Value> {
        let value = match self.token.kind {
            Kind::Register(register) if register != Register::SP => Value::Register(register),
            Kind::Integer if let Ok(int) = i32::try_from(self.lexer.bits as i64) => Value::SmallInt(int),
            _ => return self.whole_value(None),
        };
        self.advance();
        let goes_on = matches!(self.token.kind, Kind::OpenBracket | Kind::As) || self.nesting > 0;
        if goes_on { self.whole_value(Some(value)) } else { Ok(value) }
    }

    /// `first` is what it starts with, if that has been read.
    fn whole_value(&mut self, first: Option<Value>) -> Result<Value> {
        self.nested(|parser| {
            let mut value = match first {
                Some(first) => parser.instantiated(first),
                None => parser.simple_value(),
            }?;
            while parser.eat(Kind::As) {
                parser.deepen()?;
                let form = TypedForm::Widen(parser.boxed_type()?);
                value = parser.typed(value, form);
            }
            Ok(value)
        })
    }

    fn typed(&mut self, inner: Value, form: TypedForm) -> Value {
        Value::Typed(self.add(TypedValue { inner, form }))
    }

    fn simple_value(&mut self) -> Result<Value> {
        let (start, bits) = (self.token.span, self.lexer.bits);
        let value = match self.token.kind {
            Kind::Register(_) => Value::Register(self.register()?),
            Kind::Integer => {
                self.advance();
                i32::try_from(bits as i64).map_or_else(|_| Value::WideInt(self.add(bits)), Value::SmallInt)
            }
            Kind::FloatLiteral => {
                self.advance();
                Value::Float(self.add(bits))
            }
            Kind::Ns => {
                self.advance();
                Value::Ns
            }
            Kind::Pack => return self.pack(),
            Kind::Name | Kind::QuotedName if !self.at_next_statement() => {
                let name = self.name("a value")?;
                if matches!(self.token.kind, Kind::OpenParen | Kind::Dot) {
                    let kind = TypeKind::Named { name, arguments: self.named_arguments()? };
                    return self.case_value(Type { kind, span: self.span_from(start) });
                }
                Value::Label(name)
            }
            Kind::OpenParen => {
                let variant = self.atom()?;
                return self.case_value(variant);
            }
            Kind::Dot => {
                return Err(self.expected("a value").help("a name with a dot in it needs backquotes").into());
            }
            _ => return Err(self.expected("a value")),
        };
        self.instantiated(value)
    }

    #[inline(always)]
    fn instantiated(&mut self, value: Value) -> Result<Value> {
        if self.at(Kind::OpenBracket) { self.instantiation(value) } else { Ok(value) }
    }

    /// Whether this name is a label or a mnemonic, so that the operand before it is missing.
    fn at_next_statement(&self) -> bool {
        self.lexer.colon_is_next()
            || self.starts_line() && matches!(self.peek(), Kind::Register(_) | Kind::Integer)
    }

    /// `v[a][b]` is `v[a, b]`.
    fn instantiation(&mut self, value: Value) -> Result<Value> {
        let mut arguments = self.type_arguments()?;
        if self.at(Kind::OpenBracket) {
            let opened = self.part.types.open_list();
            loop {
                arguments.ids().for_each(|argument| self.part.types.push_pending(self.part[argument]));
                if !self.at(Kind::OpenBracket) {
                    break;
                }
                arguments = self.type_arguments()?;
            }
            arguments = self.part.types.close_list(opened);
        }
        Ok(self.typed(value, TypedForm::Instantiate(arguments)))
    }

    fn case_value(&mut self, variant: Type) -> Result<Value> {
        self.expect(Kind::Dot)?;
        let case = self.name("a case")?;
        Ok(Value::Case(self.add(CaseValue { variant, case })))
    }

    fn pack(&mut self) -> Result<Value> {
        self.advance();
        self.expect(Kind::OpenBracket)?;
        let hidden = self.boxed_type()?;
        self.expect(Kind::Comma)?;
        let inner = self.value()?;
        self.expect(Kind::CloseBracket)?;
        self.expect(Kind::As)?;
        let package = self.boxed_type()?;
        Ok(self.typed(inner, TypedForm::Pack { hidden, package }))
    }

    pub(super) fn object(&mut self) -> Result<Object> {
        let ty = self.atom()?;
        let case = if self.eat(Kind::Dot) { Some(self.name("a case")?) } else { None };
        let contents = match self.token.kind {
            Kind::OpenBrace => Contents::Each(self.list(BRACES, |parser| {
                if parser.eat(Kind::Question) { Ok(None) } else { parser.value().map(Some) }
            })?),
            Kind::OpenBracket => {
                self.advance();
                let length = self.value()?;
                self.expect(Kind::Comma)?;
                let value = self.value()?;
                self.expect(Kind::CloseBracket)?;
                Contents::Repeat { length, value }
            }
            Kind::String => Contents::String(self.string()?),
            _ => return Err(self.expected("the object's contents: `{…}`, `[length, value]` or a string")),
        };
        Ok(Object { ty, case, contents })
    }
}
