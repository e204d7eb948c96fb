//! Static data.

use stal_check::VerifiedPart;
use stal_check::facts::{Facts, Shape};
use stal_rt::abi::{ROOT_SECTION, ZERO_ROOT_SECTION};
use stal_syntax::Module;
use stal_syntax::ast::{Contents, Decl, DeclKind, Namespace, Object, Part, Value, Word};
use stal_syntax::table::Id;

use crate::objects;

pub struct Item {
    pub decl: Id<Decl>,
    pub shape: Shape,
    /// Its bytes in the section.
    pub range: std::ops::Range<usize>,
}

impl Item {
    /// Where its label points.
    pub fn address(&self) -> usize {
        self.range.start + objects::pointer_offset(self.shape) as usize
    }
}

pub struct Section {
    pub name: &'static str,
    /// `None` for a section of zeros, which takes no room in the file.
    pub contents: Option<Vec<u8>>,
    pub size: usize,
    pub items: Vec<Item>,
    /// The words that hold the address of a label.
    pub addresses: Vec<(usize, Id<Decl>)>,
}

/// The collector scans only the sections whose objects may point to the heap.
pub struct Data {
    pub sections: [Section; 4],
}

/// A word of an object.
#[derive(Clone, Copy, PartialEq)]
enum Datum {
    Bits(u64),
    Address(Id<Decl>),
}

impl Default for Data {
    fn default() -> Self {
        let section =
            |(name, contents)| Section { name, contents, size: 0, items: Vec::new(), addresses: Vec::new() };
        let names = [
            (".data", Some(Vec::new())),
            (".bss", None),
            (ROOT_SECTION, Some(Vec::new())),
            (ZERO_ROOT_SECTION, None),
        ];
        Self { sections: names.map(section) }
    }
}

impl Data {
    pub fn of_part(VerifiedPart { module, index, facts, .. }: VerifiedPart) -> Self {
        let (mut data, part) = (Self::default(), module.part(index));
        for (id, decl) in module.decls_in(index) {
            if let DeclKind::Data(object) = decl.kind {
                data.add(id, &Reader { module, part, facts }, object);
            }
        }
        data
    }

    /// Puts the data of a later part after this.
    pub fn append(mut self, later: Self) -> Self {
        for (section, later) in self.sections.iter_mut().zip(later.sections) {
            let start = section.size;
            let moved = |item: Item| Item { range: start + item.range.start..start + item.range.end, ..item };
            section.items.extend(later.items.into_iter().map(moved));
            section
                .addresses
                .extend(later.addresses.into_iter().map(|(offset, label)| (start + offset, label)));
            section.contents.iter_mut().zip(later.contents).for_each(|(bytes, later)| bytes.extend(later));
            section.size += later.size;
        }
        self
    }

    pub fn bytes(&self) -> usize {
        self.sections.iter().map(|section| section.size).sum()
    }

    fn add(&mut self, decl: Id<Decl>, reader: &Reader, id: Id<Object>) {
        let (part, facts) = (reader.part, reader.facts.objects[&id]);
        let (shape, contents) = (facts.shape, part[id].contents);
        let count = match contents {
            Contents::Each(values) => values.len(),
            Contents::String(bytes) => bytes.len(),
            Contents::Repeat { length, .. } => reader.bits(Some(length)) as usize,
        };
        let header = objects::header(shape, count);
        let is_zero = header.unwrap_or(0) == 0
            && matches!(contents, Contents::Each(values) if part[values].iter().all(|&value| reader.datum(value) == Datum::Bits(0)));
        let section = &mut self.sections[2 * usize::from(facts.holds_pointers) + usize::from(is_zero)];
        let range = section.size..section.size + 8 * objects::words(shape, count);
        section.size = range.end;
        section.items.push(Item { decl, shape, range });
        let Section { contents: Some(bytes), addresses, size, .. } = section else { return };
        bytes.reserve(*size - bytes.len());
        bytes.extend(header.into_iter().flat_map(i64::to_le_bytes));
        let mut push = |datum| match (shape, datum) {
            (Shape::Bytes, Datum::Bits(bits)) => bytes.push(bits as u8),
            (_, Datum::Bits(bits)) => bytes.extend(bits.to_le_bytes()),
            (_, Datum::Address(label)) => {
                addresses.push((bytes.len(), label));
                bytes.extend([0; 8]);
            }
        };
        match contents {
            Contents::Each(values) => part[values].iter().for_each(|&value| push(reader.datum(value))),
            Contents::Repeat { value, .. } => match reader.datum(Some(value)) {
                Datum::Bits(0) => {}
                Datum::Bits(bits) if matches!(shape, Shape::Bytes) => {
                    bytes.resize(bytes.len() + count, bits as u8)
                }
                datum => (0..count).for_each(|_| push(datum)),
            },
            Contents::String(string) => bytes.extend(&part[string]),
        }
        bytes.resize(*size, 0);
    }
}

struct Reader<'a> {
    module: &'a Module,
    part: &'a Part,
    facts: &'a Facts,
}

impl Reader<'_> {
    fn datum(&self, value: Option<Value>) -> Datum {
        Datum::Bits(match value.map_or(Word::Ns, |value| self.part.erase(value)) {
            Word::Int(int) => int as u64,
            Word::Float(float) => float.to_bits(),
            Word::Ns => 0,
            Word::Case(case) => self.facts.cases[&case].number.into(),
            Word::Label(name) => {
                let label =
                    self.module.lookup(Namespace::Label, self.part[name].symbol).expect("it is verified");
                return Datum::Address(label);
            }
            Word::Register(_) => unreachable!("verified data reads no register"),
        })
    }

    fn bits(&self, value: Option<Value>) -> u64 {
        let Datum::Bits(bits) = self.datum(value) else { unreachable!("a verified length is a literal") };
        bits
    }
}
