//! The listing. Its instructions are decoded from the very bytes of the object, so the two cannot drift apart.

use std::collections::BTreeSet;
use std::fmt::Write;

use hashbrown::HashMap;
use iced_x86::{Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, MemorySizeOptions};
use stal_check::facts::Shape;
use stal_syntax::Module;
use stal_syntax::ast::DeclKind;
use stal_syntax::text::excerpt;

use crate::code::{Address, Constant, Label};
use crate::layout::{ENTRY_ALIGNMENT, Layout, streams};
use crate::symbols::{Symbol, push_escaped};
use crate::{Assembly, data, debug, stored};

macro_rules! line {
    ($listing:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $listing.out.push_str(&line);
        $listing.out.push('\n');
    }};
}

struct Listing<'a> {
    layout: &'a Layout<'a>,
    module: &'a Module,
    out: String,
}

pub fn write(assembly: &Assembly) -> String {
    let layout = &assembly.layout;
    let mut listing = Listing { layout, module: layout.module(), out: String::new() };
    listing.c_names();
    line!(listing, "    .intel_syntax noprefix\n    .text\n    .balign 64");
    listing.code();
    line!(listing, "\n    .section .rodata");
    for (part, index, constant) in layout.constants() {
        listing.constant(part, index, constant);
    }
    for section in assembly.data.sections.iter().filter(|section| section.size > 0) {
        listing.data(section);
    }
    assembly.debug.iter().for_each(|section| listing.debug(section));
    line!(listing, "\n    .section {}, \"\", @progbits", stored::SECTION);
    listing.bytes(&stored::record(assembly.interface));
    line!(listing, "    .section .note.GNU-stack, \"\", @progbits");
    listing.out
}

/// Something that stands before the instruction at some address.
enum Remark {
    Start(Symbol),
    End(Symbol),
    Label(String),
    Source(stal_syntax::Span),
}

impl Listing<'_> {
    /// A C name may be a word of Intel syntax, such as `rax` or `offset`, so the code uses an alias for it.
    fn name(&self, symbol: Symbol) -> String {
        let prefix = if symbol.is_c(self.module) && symbol != Symbol::CMain { ".Lc." } else { "" };
        format!("{prefix}{}", symbol.name(self.module))
    }

    fn c_names(&mut self) {
        for (id, decl) in self.module.decls() {
            let (name, alias) = (self.module.name_text(decl), self.name(Symbol::Declared(id)));
            match decl.kind {
                DeclKind::Extern(_) => line!(self, "    .set {alias}, \"{name}\""),
                DeclKind::CExport { .. } => {
                    line!(
                        self,
                        "    .globl \"{name}\"\n    .type \"{name}\", @function\n    .set \"{name}\", {alias}"
                    );
                }
                _ => {}
            }
        }
    }

    fn label(&self, part: usize, label: Label) -> String {
        let index = match label {
            Label::Block(decl) => return self.name(Symbol::Declared(decl)),
            Label::Local(index) => index as usize,
        };
        let (syntax, mut name) = (&self.module.parts()[part], format!(".L{part}.{index}"));
        if let Some(written) = syntax.labels.all().get(index) {
            name.push('.');
            push_escaped(self.module.text(syntax[written.name].symbol), &mut name);
        }
        name
    }

    /// What stands between the instructions, in order.
    fn remarks(&self) -> Vec<(u32, Remark)> {
        let mut remarks = Vec::new();
        for (part, code) in self.layout.parts.iter().enumerate() {
            // Several things may share an address, and a mark tells which comes first.
            let mut add = |mark: crate::code::Mark, rank: u8, remark| {
                remarks.push((
                    (self.layout.address(part, mark), mark.heat as u8, part, mark.jumps, rank),
                    remark,
                ));
            };
            for function in &code.functions {
                add(function.start, 1, Remark::Start(function.symbol));
                add(
                    function.end,
                    if function.start == function.end { 4 } else { 0 },
                    Remark::End(function.symbol),
                );
            }
            (0..).zip(&code.labels).for_each(|(index, &mark)| {
                add(mark, 2, Remark::Label(self.label(part, Label::Local(index))))
            });
            code.sources.iter().for_each(|&(mark, span)| add(mark, 3, Remark::Source(span)));
        }
        remarks.sort_by_key(|&(order, _)| order);
        remarks.into_iter().map(|((address, ..), remark)| (address, remark)).collect()
    }

    fn code(&mut self) {
        let (layout, mut text) = (self.layout, Vec::new());
        layout.write_text(&mut text);
        let jumps: HashMap<u32, _> = layout.jumps().collect();
        let fixups = streams(&layout.parts)
            .flat_map(|(part, _, stream)| stream.fixups.iter().map(move |fixup| (part, fixup)));
        let by_end: HashMap<u32, _> =
            fixups.map(|(part, fixup)| (layout.end_address(part, fixup.end), (part, fixup.target))).collect();
        let (mut hidden, mut padding) = (BTreeSet::new(), 0);
        let (mut formatter, mut remarks) = (formatter(), self.remarks().into_iter().peekable());
        for instruction in Decoder::new(64, &text, DecoderOptions::NONE) {
            while let Some((_, remark)) = remarks.next_if(|&(address, _)| address <= instruction.ip32()) {
                self.remark(remark);
            }
            if instruction.code() == iced_x86::Code::Int3 {
                // The last byte of the padding speaks for all of it.
                if instruction.next_ip32() % ENTRY_ALIGNMENT == 0 {
                    line!(self, "    .fill {}, 1, 0xCC", std::mem::take(&mut padding) + 1);
                } else {
                    padding += 1;
                }
                continue;
            }
            let jump = jumps.get(&instruction.ip32());
            let is_kept_long = jump.is_some_and(|&(.., is_kept_long)| is_kept_long);
            let jump = jump.map(|&(part, label, _)| (part, Address::Code(label)));
            let target = jump.or(by_end.get(&instruction.next_ip32()).copied()).map(|(part, target)| match target {
                Address::Code(label) => self.label(part, label),
                Address::Constant(index) => constant_name(part, index as usize),
                Address::Linked(symbol) => {
                    let is_import = matches!(symbol, Symbol::Declared(decl) if matches!(self.module[decl].kind, DeclKind::Import(_)));
                    if is_import || !matches!(symbol, Symbol::Declared(_)) {
                        hidden.insert(self.name(symbol));
                    }
                    self.name(symbol)
                }
            });
            self.instruction(&mut formatter, &instruction, target, is_kept_long);
        }
        remarks.for_each(|(_, remark)| self.remark(remark));
        hidden.into_iter().for_each(|name| line!(self, "    .hidden {name}"));
    }

    fn instruction(
        &mut self,
        formatter: &mut IntelFormatter,
        instruction: &Instruction,
        target: Option<String>,
        is_kept_long: bool,
    ) {
        let mut text = String::new();
        formatter.format(instruction, &mut text);
        if let Some(target) = target {
            match (text.find("[rip"), text.find(']')) {
                (Some(open), Some(close)) => text.replace_range(open..close, &format!("[rip + {target}")),
                _ => text.replace_range(text.find(' ').unwrap_or(0).., &format!(" {target}")),
            }
        }
        line!(self, "    {}{text}", if is_kept_long { "{disp32} " } else { "" });
    }

    fn remark(&mut self, remark: Remark) {
        match remark {
            Remark::Start(symbol) => self.start(symbol, "function"),
            Remark::End(symbol) => self.end(symbol),
            Remark::Label(name) => line!(self, "{name}:"),
            Remark::Source(span) => {
                let source = self.module.source();
                line!(self, "    ## {}: {}", source.position(span.start).line, excerpt(source, span));
            }
        }
    }

    fn start(&mut self, symbol: Symbol, kind: &str) {
        let name = self.name(symbol);
        line!(self, "");
        match (symbol.is_exported(self.module), symbol.is_c(self.module)) {
            (true, false) => line!(self, "    .globl {name}\n    .hidden {name}"),
            (true, true) if symbol == Symbol::CMain => line!(self, "    .globl {name}"),
            _ => {}
        }
        line!(self, "    .type {name}, @{kind}\n{name}:");
    }

    fn end(&mut self, symbol: Symbol) {
        let name = self.name(symbol);
        line!(self, "    .size {name}, . - {name}");
    }

    fn constant(&mut self, part: usize, index: usize, constant: &Constant) {
        let name = constant_name(part, index);
        line!(self, "    .balign 8\n{name}:");
        match constant {
            Constant::Bytes(bytes) => self.bytes(bytes),
            Constant::JumpTable(labels) => {
                labels
                    .iter()
                    .for_each(|&label| line!(self, "    .long {} - {name}", self.label(part, label)));
            }
        }
    }

    fn debug(&mut self, section: &debug::Section) {
        let (flags, alignment) = if section.is_loaded { ("a", 8) } else { ("", 1) };
        line!(self, "\n    .section {}, \"{flags}\", @progbits\n    .balign {alignment}", section.name);
        let mut end = 0;
        for &debug::Reference { offset, target, addend } in &section.references {
            self.bytes(&section.bytes[end..offset]);
            match target {
                debug::Target::Code => line!(self, "    .quad .text + {addend}"),
                debug::Target::CodeFromHere => line!(self, "    .long .text + {addend} - ."),
                debug::Target::Section(name) => line!(self, "    .long {name} + {addend}"),
            }
            end = offset + if matches!(target, debug::Target::Code) { 8 } else { 4 };
        }
        self.bytes(&section.bytes[end..]);
    }

    fn data(&mut self, section: &data::Section) {
        let kind = if section.contents.is_some() { "progbits" } else { "nobits" };
        line!(self, "\n    .section {}, \"aw\", @{kind}\n    .balign 8", section.name);
        for item in &section.items {
            let symbol = Symbol::Declared(item.decl);
            self.words(section, item.range.start..item.address());
            self.start(symbol, "object");
            match (&section.contents, item.shape) {
                (Some(contents), Shape::Bytes) => {
                    self.words(section, item.address()..item.address() + 8);
                    self.bytes(&contents[item.address() + 8..item.range.end]);
                }
                _ => self.words(section, item.address()..item.range.end),
            }
            self.end(symbol);
        }
    }

    fn words(&mut self, section: &data::Section, range: std::ops::Range<usize>) {
        let first = section.addresses.partition_point(|&(offset, _)| offset < range.start);
        let mut addresses = section.addresses[first..].iter().peekable();
        let bits = |offset: usize| {
            section
                .contents
                .as_ref()
                .and_then(|bytes| bytes[offset..].first_chunk())
                .map_or(0, |word| i64::from_le_bytes(*word))
        };
        let mut words = range
            .step_by(8)
            .map(|offset| (bits(offset), addresses.next_if(|it| it.0 == offset).map(|it| it.1)))
            .peekable();
        while let Some(word @ (bits, label)) = words.next() {
            let value = label.map_or_else(|| bits.to_string(), |label| self.name(Symbol::Declared(label)));
            match 1 + std::iter::from_fn(|| words.next_if_eq(&word)).count() {
                count if word == (0, None) => line!(self, "    .zero {}", 8 * count),
                1 => line!(self, "    .quad {value}"),
                count => line!(self, "    .rept {count}\n    .quad {value}\n    .endr"),
            }
        }
    }

    fn bytes(&mut self, mut bytes: &[u8]) {
        const LINE: usize = 64;
        while let Some(&first) = bytes.first() {
            let run = bytes.iter().take_while(|&&byte| byte == first).count();
            if run > LINE {
                line!(self, "    .fill {run}, 1, {first}");
                bytes = &bytes[run..];
                continue;
            }
            let end = bytes
                .iter()
                .take(LINE)
                .position(|&byte| byte == b'\n')
                .map_or(bytes.len().min(LINE), |end| end + 1);
            let mut text = String::new();
            for &byte in &bytes[..end] {
                match byte {
                    b'\n' => text.push_str("\\n"),
                    b' '..=b'~' if !matches!(byte, b'"' | b'\\') => text.push(byte.into()),
                    _ => _ = write!(text, "\\{byte:03o}"),
                }
            }
            line!(self, "    .ascii \"{text}\"");
            bytes = &bytes[end..];
        }
    }
}

fn constant_name(part: usize, index: usize) -> String {
    format!(".Lconstant{part}.{index}")
}

fn formatter() -> IntelFormatter {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_number_base(iced_x86::NumberBase::Decimal);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    options.set_space_between_memory_add_operators(true);
    options.set_memory_size_options(MemorySizeOptions::Always);
    options.set_rip_relative_addresses(true);
    formatter
}
