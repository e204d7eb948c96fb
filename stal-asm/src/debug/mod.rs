//! What debuggers and profilers read: DWARF 4 line numbers and functions, and unwind tables.

mod lines;
mod unwind;

use gimli::write::{Address, EndianVec, RelocateWriter, Relocation, RelocationTarget, Sections};
use gimli::{LittleEndian, SectionId};

use crate::DebugInfo;
use crate::layout::Layout;

/// Bytes that the linker fills in.
#[derive(Clone, Copy)]
pub struct Reference {
    pub offset: usize,
    pub target: Target,
    pub addend: i64,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Eight bytes: an address in the code.
    Code,
    /// Four bytes: the distance to one.
    CodeFromHere,
    /// Four bytes: an offset into another of these sections.
    Section(&'static str),
}

pub struct Section {
    pub name: &'static str,
    pub is_loaded: bool,
    pub bytes: Vec<u8>,
    /// In order.
    pub references: Vec<Reference>,
}

#[derive(Clone)]
struct Writer(EndianVec<LittleEndian>, Vec<Reference>);

impl RelocateWriter for Writer {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.0
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.0
    }

    fn relocate(&mut self, Relocation { offset, target, addend, eh_pe, .. }: Relocation) {
        let target = match target {
            RelocationTarget::Section(section) => Target::Section(section.name()),
            RelocationTarget::Symbol(_) if eh_pe.is_some() => Target::CodeFromHere,
            RelocationTarget::Symbol(_) => Target::Code,
        };
        self.1.push(Reference { offset, target, addend });
    }
}

fn in_code(offset: u32) -> Address {
    Address::Symbol { symbol: 0, addend: offset.into() }
}

pub fn sections(layout: &Layout, info: &DebugInfo) -> Vec<Section> {
    let (mut written, mut sections) =
        (Sections::new(Writer(EndianVec::new(LittleEndian), Vec::new())), Vec::new());
    lines::unit(layout, info).write(&mut written).expect("the unit is well formed");
    unwind::table(layout).write_eh_frame(&mut written.eh_frame).expect("the table is well formed");
    _ = written.for_each_mut(|id, Writer(bytes, references)| {
        references.sort_by_key(|reference| reference.offset);
        let (bytes, references) = (bytes.take(), std::mem::take(references));
        sections.push(Section { name: id.name(), is_loaded: id == SectionId::EhFrame, bytes, references });
        Ok::<(), ()>(())
    });
    sections.retain(|section| !section.bytes.is_empty());
    sections
}

/// Of `rows`, which are in order, those in `range` that are the last at their address.
fn rows_in<T>(rows: &[(u32, T)], range: std::ops::Range<u32>) -> impl Iterator<Item = &(u32, T)> {
    let [start, end] = [range.start, range.end].map(|address| rows.partition_point(|row| row.0 < address));
    rows[start..end].chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last)
}
