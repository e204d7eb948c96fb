//! Writing the relocatable object.

use std::ops::Range;

use hashbrown::HashMap;
use object::LittleEndian;
use object::elf::{self, SectionFlags, SymbolInfo, SymbolOther};
use object::write::elf::{Encoder, FileHeader, FileHeaderLayout, Rel, SectionHeader, Sym};
use stal_syntax::Module;

use crate::code::{Constant, PartCode};
use crate::layout::{Layout, Linked};
use crate::symbols::Symbol;
use crate::{Assembly, data, debug, stored};

/// A relocation, before the symbols have their numbers.
struct Pending {
    offset: u64,
    target: Target,
    kind: elf::RelocationType,
    addend: i64,
}

#[derive(Clone, Copy)]
enum Target {
    Symbol(Symbol),
    Section(u32),
}

struct Definition<'a> {
    symbol: Symbol,
    /// Its name, if that has been spelled.
    name: Option<&'a str>,
    is_exported: bool,
    section: u32,
    kind: elf::SymbolType,
    range: Range<u32>,
}

struct Writer<'a> {
    encoder: Encoder<LittleEndian>,
    out: Vec<u8>,
    /// From section 1 on.
    headers: Vec<SectionHeader>,
    section_names: String,
    definitions: Vec<Definition<'a>>,
    relocations: Vec<(u32, &'static str, Vec<Pending>)>,
}

pub fn write(assembly: &Assembly) -> Vec<u8> {
    let layout = &assembly.layout;
    let encoder = Encoder::new(LittleEndian, true, elf::EM_X86_64);
    let estimate = |part: &PartCode| 2 * part.most_bytes() + 48 * part.functions.len();
    let mut out =
        Vec::with_capacity(layout.parts.iter().map(estimate).sum::<usize>() + assembly.data.bytes() + 4096);
    out.resize(encoder.file_header_size() as usize, 0);
    let items = assembly.data.sections.iter().map(|section| section.items.len());
    let symbols = items.chain(layout.parts.iter().map(|part| part.functions.len())).sum();
    let (headers, definitions, relocations) = (Vec::new(), Vec::with_capacity(symbols), Vec::new());
    let mut writer = Writer { encoder, out, headers, section_names: "\0".into(), definitions, relocations };
    writer.code_and_constants(layout);
    writer.debug(&assembly.debug);
    let referred_to = writer.headers.len() as u32;
    for section in assembly.data.sections.iter().filter(|section| section.size > 0) {
        writer.data(section, layout.module());
    }
    writer.section(stored::SECTION, plain(SectionFlags::default(), 1), |out| {
        out.extend(stored::record(assembly.interface))
    });
    // Without this section, linkers make the stack executable.
    writer.section(".note.GNU-stack", plain(SectionFlags::default(), 1), |_| ());
    writer.symbols_and_relocations(layout.module(), referred_to);
    writer.finish()
}

fn plain(sh_flags: SectionFlags, sh_addralign: u64) -> SectionHeader {
    SectionHeader { sh_type: elf::SHT_PROGBITS, sh_flags, sh_addralign, ..SectionHeader::default() }
}

impl<'a> Writer<'a> {
    /// Adds a section whose bytes `fill` appends, and gives its index.
    fn section(&mut self, name: &str, header: SectionHeader, fill: impl FnOnce(&mut Vec<u8>)) -> u32 {
        let start = self.out.len().next_multiple_of(header.sh_addralign as usize);
        self.out.resize(start, 0);
        fill(&mut self.out);
        let (sh_name, sh_size) =
            (self.section_names.len() as u32, header.sh_size + (self.out.len() - start) as u64);
        self.section_names.extend([name, "\0"]);
        self.headers.push(SectionHeader { sh_name, sh_offset: start as u64, sh_size, ..header });
        self.headers.len() as u32
    }

    fn code_and_constants(&mut self, layout: &'a Layout) {
        let mut from_code = Vec::new();
        let text = self.section(".text", plain(elf::SHF_ALLOC | elf::SHF_EXECINSTR, 64), |out| {
            from_code = layout.write_text(out)
        });
        let mut from_tables = Vec::new();
        let constants = self.section(".rodata", plain(elf::SHF_ALLOC, 8), |out| {
            let origin = out.len();
            for (part, _, constant) in layout.constants() {
                let start = out.len();
                match constant {
                    Constant::Bytes(bytes) => out.extend(bytes),
                    Constant::JumpTable(labels) => {
                        from_tables.extend((0..).step_by(4).zip(labels).map(|(within, &label)| Pending {
                            offset: (start - origin) as u64 + within,
                            target: Target::Section(text),
                            kind: elf::R_X86_64_PC32,
                            addend: i64::from(layout.label_address(part, label)) + within as i64,
                        }))
                    }
                }
                out.resize(start + constant.padded_bytes(), 0);
            }
        });
        let from_code = from_code.into_iter().map(|relocation| {
            let (target, addend) = match relocation.target {
                Linked::Symbol(symbol) => (Target::Symbol(symbol), 0),
                Linked::Constant(offset) => (Target::Section(constants), offset.into()),
            };
            let kind = if relocation.is_branch { elf::R_X86_64_PLT32 } else { elf::R_X86_64_PC32 };
            // The processor counts from the end of the four bytes, and the linker from their start.
            Pending { offset: relocation.offset.into(), target, kind, addend: addend - 4 }
        });
        self.relocations.extend([(text, ".text", from_code.collect()), (constants, ".rodata", from_tables)]);
        for (part, code) in layout.parts.iter().enumerate() {
            self.definitions.extend(code.functions.iter().map(|function| Definition {
                symbol: function.symbol,
                name: Some(&code.names[function.name.start as usize..function.name.end as usize]),
                is_exported: function.is_exported,
                section: text,
                kind: elf::STT_FUNC,
                range: layout.range(part, function),
            }));
        }
    }

    fn debug(&mut self, sections: &[debug::Section]) {
        const TEXT: Target = Target::Section(1);
        let first = self.headers.len() as u32 + 1;
        let number = |name| (first..).zip(sections).find(|(_, it)| it.name == name).expect("it is written").0;
        for section in sections {
            let header =
                if section.is_loaded { plain(elf::SHF_ALLOC, 8) } else { plain(SectionFlags::default(), 1) };
            let index = self.section(section.name, header, |out| out.extend(&section.bytes));
            let pending = section.references.iter().map(|reference| {
                let (target, kind) = match reference.target {
                    debug::Target::Code => (TEXT, elf::R_X86_64_64),
                    debug::Target::CodeFromHere => (TEXT, elf::R_X86_64_PC32),
                    debug::Target::Section(name) => (Target::Section(number(name)), elf::R_X86_64_32),
                };
                Pending { offset: reference.offset as u64, target, kind, addend: reference.addend }
            });
            self.relocations.push((index, section.name, pending.collect()));
        }
    }

    fn data(&mut self, data: &data::Section, module: &Module) {
        let header = plain(elf::SHF_ALLOC | elf::SHF_WRITE, 8);
        let section = match &data.contents {
            Some(bytes) => self.section(data.name, header, |out| out.extend(bytes)),
            None => self.section(
                data.name,
                SectionHeader { sh_type: elf::SHT_NOBITS, sh_size: data.size as u64, ..header },
                |_| (),
            ),
        };
        self.definitions.extend(data.items.iter().map(|item| Definition {
            symbol: Symbol::Declared(item.decl),
            name: None,
            is_exported: Symbol::Declared(item.decl).is_exported(module),
            section,
            kind: elf::STT_OBJECT,
            range: item.address() as u32..item.range.end as u32,
        }));
        let addresses = data.addresses.iter().map(|&(offset, label)| Pending {
            offset: offset as u64,
            target: Target::Symbol(Symbol::Declared(label)),
            kind: elf::R_X86_64_64,
            addend: 0,
        });
        self.relocations.push((section, data.name, addresses.collect()));
    }

    fn symbols_and_relocations(&mut self, module: &Module, referred_to: u32) {
        let (encoder, relocations) = (self.encoder, std::mem::take(&mut self.relocations));
        let mut table = SymbolTable::new(encoder, module, self.definitions.len());
        // The first sections, which relocations refer to, have symbols with their own numbers.
        for section in 1..=referred_to {
            let (st_info, st_other) =
                (SymbolInfo::new(elf::STB_LOCAL, elf::STT_SECTION), SymbolOther::default());
            table.push(Sym {
                section: Some(section),
                st_name: 0,
                st_info,
                st_other,
                st_shndx: elf::SHN_UNDEF,
                st_value: 0,
                st_size: 0,
            });
        }
        let mut exported = Vec::new();
        for definition in &self.definitions {
            if definition.is_exported {
                exported.push(definition);
            } else {
                table.add(definition.symbol, elf::STB_LOCAL, Some(definition));
            }
        }
        let locals = table.count;
        for definition in exported {
            table.add(definition.symbol, elf::STB_GLOBAL, Some(definition));
        }
        let relocations: Vec<_> =
            relocations.into_iter().filter(|(_, _, pending)| !pending.is_empty()).collect();
        let symbols = (self.headers.len() + relocations.len() + 1) as u32;
        for (section, name, pending) in relocations {
            let header = SectionHeader {
                sh_link: symbols,
                sh_info: section,
                ..encoder.relocation_section_header(true)
            };
            self.section(&format!(".rela{name}"), header, |out| {
                for Pending { offset, target, kind, addend } in pending {
                    encoder.relocation(
                        out,
                        true,
                        &Rel {
                            r_offset: offset,
                            r_sym: table.number(target),
                            r_type: kind,
                            r_addend: addend,
                        },
                    );
                }
            });
        }
        self.section(".symtab", encoder.symtab_section_header(symbols + 1, locals), |out| {
            out.extend(table.entries)
        });
        self.section(".strtab", encoder.strtab_section_header(), |out| out.extend(table.names.as_bytes()));
    }

    fn finish(mut self) -> Vec<u8> {
        const NAMES: &str = ".shstrtab";
        let (encoder, names) = (self.encoder, format!("{}{NAMES}\0", self.section_names));
        let shstrtab_index =
            self.section(NAMES, encoder.strtab_section_header(), |out| out.extend(names.as_bytes()));
        self.out.resize(self.out.len().next_multiple_of(8), 0);
        let (e_shoff, section_num) = (self.out.len() as u64, shstrtab_index + 1);
        let layout = FileHeaderLayout { e_phoff: 0, segment_num: 0, e_shoff, section_num, shstrtab_index };
        encoder.null_section_header(&mut self.out, &layout);
        for header in &self.headers {
            encoder.section_header(&mut self.out, header);
        }
        let header = FileHeader { e_type: elf::ET_REL, e_machine: elf::EM_X86_64, ..FileHeader::default() };
        encoder.file_header(&mut &mut self.out[..], &header, &layout).expect("an object has few sections");
        self.out
    }
}

struct SymbolTable<'m> {
    encoder: Encoder<LittleEndian>,
    module: &'m Module,
    entries: Vec<u8>,
    count: u32,
    names: String,
    /// Indexed by declaration. Zero means that it has no number yet.
    declared: Vec<u32>,
    others: HashMap<Symbol, u32>,
}

impl<'m> SymbolTable<'m> {
    fn new(encoder: Encoder<LittleEndian>, module: &'m Module, definitions: usize) -> Self {
        let mut entries = Vec::with_capacity((definitions + 64) * encoder.sym_size() as usize);
        encoder.null_symbol(&mut entries);
        let declared = vec![0; module.decls().len()];
        Self { encoder, module, entries, count: 1, names: "\0".into(), declared, others: HashMap::new() }
    }

    fn push(&mut self, entry: Sym) {
        self.encoder.symbol(&mut self.entries, &entry);
        self.count += 1;
    }

    fn slot(&mut self, symbol: Symbol) -> &mut u32 {
        match symbol {
            Symbol::Declared(decl) => &mut self.declared[decl.index()],
            _ => self.others.entry(symbol).or_default(),
        }
    }

    fn add(&mut self, symbol: Symbol, binding: elf::SymbolBind, definition: Option<&Definition>) {
        *self.slot(symbol) = self.count;
        let st_name = self.names.len() as u32;
        match definition.and_then(|definition| definition.name) {
            Some(name) => self.names.push_str(name),
            None => symbol.push_name(self.module, &mut self.names),
        }
        self.names.push('\0');
        let is_hidden = binding == elf::STB_GLOBAL && !symbol.is_c(self.module);
        let range = definition.map_or(0..0, |definition| definition.range.clone());
        self.push(Sym {
            section: definition.map(|definition| definition.section),
            st_name,
            st_info: SymbolInfo::new(
                binding,
                definition.map_or(elf::STT_NOTYPE, |definition| definition.kind),
            ),
            st_other: if is_hidden { elf::STV_HIDDEN.into() } else { SymbolOther::default() },
            st_shndx: elf::SHN_UNDEF,
            st_value: range.start.into(),
            st_size: (range.end - range.start).into(),
        });
    }

    /// A symbol that this object does not define is added when it is first used.
    fn number(&mut self, target: Target) -> u32 {
        match target {
            Target::Section(section) => section,
            Target::Symbol(symbol) => {
                if *self.slot(symbol) == 0 {
                    self.add(symbol, elf::STB_GLOBAL, None);
                }
                *self.slot(symbol)
            }
        }
    }
}
