//! The table of lines, and a function for each block.

use gimli::write::{AttributeValue, DwarfUnit, FileId, LineProgram, LineString};
use gimli::{Encoding, Format, LineEncoding, constants as dw};
use hashbrown::HashMap;
use stal_syntax::Module;

use super::{in_code, rows_in};
use crate::DebugInfo;
use crate::layout::Layout;
use crate::symbols::Symbol;

/// DWARF ends a string at a zero byte, and its list of files at an empty one.
fn string(bytes: &[u8]) -> Vec<u8> {
    if bytes.is_empty() {
        b"?".into()
    } else {
        bytes.iter().map(|&byte| if byte == 0 { b'?' } else { byte }).collect()
    }
}

/// The path, line and column that an instruction counts as.
fn place<'m>(module: &'m Module, info: &DebugInfo, part: usize, offset: u32) -> Option<(&'m [u8], u32, u32)> {
    let part = &module.parts()[part];
    let own = || {
        let position = info.is_source_saved.then(|| module.source().position(offset))?;
        Some((module.source().name().as_bytes(), position.line, position.column))
    };
    part.loc_at(offset).map(|loc| (&part[loc.path], loc.line, loc.column)).or_else(own)
}

pub fn unit(layout: &Layout, info: &DebugInfo) -> DwarfUnit {
    let (module, encoding) =
        (layout.module(), Encoding { format: Format::Dwarf32, version: 4, address_size: 8 });
    let (folder, name) =
        (string(info.folder.as_os_str().as_encoded_bytes()), string(module.source().name().as_bytes()));
    let [folder_text, name_text] = [&folder, &name].map(|text| LineString::String(text.clone()));
    let mut program = LineProgram::new(encoding, LineEncoding::default(), folder_text, None, name_text, None);
    let (mut dwarf, mut files, mut end) = (DwarfUnit::new(encoding), HashMap::<&[u8], FileId>::new(), 0);
    let root = dwarf.unit.root();

    for (part, code) in layout.parts.iter().enumerate() {
        let mut rows: Vec<_> =
            code.lines.iter().map(|&(mark, offset)| (layout.address(part, mark), offset)).collect();
        rows.sort_by_key(|&(address, _)| address);
        for function in code.functions.iter().filter(|function| !layout.range(part, function).is_empty()) {
            let range = layout.range(part, function);
            end = end.max(range.end);
            let name = match function.symbol {
                Symbol::Declared(decl) => string(module.name_text(&module[decl]).as_bytes()),
                other => other.name(module).into(),
            };
            let entry = dwarf.unit.add(root, dw::DW_TAG_subprogram);
            let entry = dwarf.unit.get_mut(entry);
            entry.set(dw::DW_AT_name, AttributeValue::String(name));
            entry.set(dw::DW_AT_low_pc, AttributeValue::Address(in_code(range.start)));
            entry.set(dw::DW_AT_high_pc, AttributeValue::Udata(range.len() as u64));

            let mut places: Vec<_> = rows_in(&rows, range.clone())
                .map(|&(address, offset)| (address, place(module, info, part, offset)))
                .collect();
            places.dedup_by_key(|&mut (_, place)| place);
            if places.iter().all(|(_, place)| place.is_none()) {
                continue;
            }
            program.begin_sequence(Some(in_code(range.start)));
            for (address, place) in places {
                let (path, line, column) = place.unwrap_or((module.source().name().as_bytes(), 0, 0));
                let file = *files.entry(path).or_insert_with(|| {
                    program.add_file(LineString::String(string(path)), program.default_directory(), None)
                });
                let row = program.row();
                (row.address_offset, row.file, row.line, row.column) =
                    ((address - range.start).into(), file, line.into(), column.into());
                // A block has no prologue for a breakpoint to skip, and no breakpoint belongs in a slow path.
                (row.prologue_end, row.is_statement) =
                    (address == range.start, !matches!(function.symbol, Symbol::Cold(_)));
                program.generate_row();
            }
            program.end_sequence(range.len() as u64);
        }
    }

    dwarf.unit.line_program = program;
    let root = dwarf.unit.get_mut(root);
    root.set(dw::DW_AT_producer, AttributeValue::String(concat!("stal ", env!("CARGO_PKG_VERSION")).into()));
    // This is the language that assemblers give, whatever the processor.
    root.set(dw::DW_AT_language, AttributeValue::Language(dw::DW_LANG_Mips_Assembler));
    root.set(dw::DW_AT_name, AttributeValue::String(name));
    root.set(dw::DW_AT_comp_dir, AttributeValue::String(folder));
    root.set(dw::DW_AT_low_pc, AttributeValue::Address(in_code(0)));
    root.set(dw::DW_AT_high_pc, AttributeValue::Udata(end.into()));
    dwarf
}
