//! Joining the parts: choosing the size of each jump, and filling in every distance.

use stal_syntax::Module;
use stal_syntax::table::Id;

use crate::code::{Address, Condition, Constant, Function, Heat, Label, Mark, PartCode, Stream};
use crate::symbols::Symbol;

/// A place in the whole module's code: after this many bytes that are not jumps, and this many jumps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Point {
    bytes: u32,
    jumps: u32,
}

struct Site {
    bytes: u32,
    condition: Option<Condition>,
    target: Point,
    is_entered: bool,
    /// 0 if the jump is left out.
    size: u8,
    /// Which label `target` is, in the part that the jump is in.
    label: Label,
}

const SHORT: u8 = 2;
/// A block that is called starts at a multiple of this, so that its speed does not depend on the code before it.
pub const ENTRY_ALIGNMENT: u32 = 64;
/// `int3`. No padding is ever run.
const PADDING: u8 = 0xCC;

/// A distance that only the linker knows.
pub struct Relocation {
    /// Where its four bytes are.
    pub offset: u32,
    pub target: Linked,
    pub is_branch: bool,
}

pub enum Linked {
    Symbol(Symbol),
    /// An offset into the constants.
    Constant(u32),
}

pub struct Layout<'m> {
    module: &'m Module,
    pub parts: Vec<PartCode>,
    /// For each part, where its streams start.
    starts: Vec<[Point; 2]>,
    /// Indexed by declaration.
    blocks: Vec<Point>,
    sites: Vec<Site>,
    /// For each number of jumps, the bytes that they take.
    jump_bytes: Vec<u32>,
    /// The blocks that are aligned, in order, and for each number of them, the bytes of their padding.
    entries: Vec<Point>,
    padding_bytes: Vec<u32>,
    /// For each number of jumps, how many entries come after fewer.
    entries_before: Vec<u32>,
    /// For each part, the offset of each of its constants.
    constant_offsets: Vec<Vec<u32>>,
}

impl<'m> Layout<'m> {
    pub fn new(module: &'m Module, parts: Vec<PartCode>) -> Self {
        let (mut starts, mut end) = (vec![[Point::default(); 2]; parts.len()], Point::default());
        for (part, heat, stream) in streams(&parts) {
            starts[part][heat as usize] = end;
            end = Point {
                bytes: end.bytes + stream.bytes.len() as u32,
                jumps: end.jumps + stream.jumps.len() as u32,
            };
        }
        let mut constant_end = 0;
        let mut place = |constant: &Constant| {
            constant_end += constant.padded_bytes() as u32;
            constant_end - constant.padded_bytes() as u32
        };
        let constant_offsets =
            parts.iter().map(|part| part.constants.iter().map(&mut place).collect()).collect();
        let blocks = vec![Point::default(); module.decls().len()];
        let mut layout = Self {
            module,
            parts,
            starts,
            blocks,
            sites: Vec::new(),
            jump_bytes: Vec::new(),
            entries: Vec::new(),
            padding_bytes: Vec::new(),
            entries_before: Vec::new(),
            constant_offsets,
        };
        layout.find_blocks();
        layout.sites = layout.find_sites(end.jumps as usize);
        layout.drop_needless_jumps();
        layout.find_entries();
        layout.lengthen_far_jumps();
        layout.pad();
        layout
    }

    fn point(&self, part: usize, mark: Mark) -> Point {
        let start = self.starts[part][mark.heat as usize];
        Point { bytes: start.bytes + mark.bytes, jumps: start.jumps + mark.jumps }
    }

    fn label_point(&self, part: usize, label: Label) -> Point {
        match label {
            Label::Block(decl) => self.blocks[decl.index()],
            Label::Local(index) => self.point(part, self.parts[part].labels[index as usize]),
        }
    }

    fn find_blocks(&mut self) {
        for (part, code) in self.parts.iter().enumerate() {
            for function in &code.functions {
                if let Symbol::Declared(decl) = function.symbol {
                    self.blocks[Id::index(decl)] = self.point(part, function.start);
                }
            }
        }
    }

    fn find_sites(&self, count: usize) -> Vec<Site> {
        let mut sites = Vec::with_capacity(count);
        for (part, heat, stream) in streams(&self.parts) {
            sites.extend(stream.jumps.iter().map(|jump| Site {
                bytes: self.starts[part][heat as usize].bytes + jump.bytes,
                condition: jump.condition,
                target: self.label_point(part, jump.target),
                is_entered: jump.is_entered,
                size: SHORT,
                label: jump.target,
            }));
        }
        sites
    }

    /// Leaves out each jump to the next instruction, and turns a branch over a jump into one branch.
    fn drop_needless_jumps(&mut self) {
        // The first jump after the current one that stays.
        let mut kept = self.sites.len();
        for index in (0..self.sites.len()).rev() {
            let Site { bytes, target, condition, .. } = self.sites[index];
            let is_just_ahead = target.bytes == bytes && target.jumps as usize > index;
            if is_just_ahead && target.jumps as usize <= kept {
                self.sites[index].size = 0;
                continue;
            }
            if is_just_ahead
                && target.jumps as usize == index + 2
                && let (Some(condition), [branch, jump, ..]) = (condition, &mut self.sites[index..])
                && jump.condition.is_none()
                && !jump.is_entered
            {
                (branch.condition, branch.target, branch.label) =
                    (Some(condition.opposite()), jump.target, jump.label);
                jump.size = 0;
            }
            kept = index;
        }
    }

    /// The blocks that are called, or have their address taken, and that nothing runs into from above.
    fn find_entries(&mut self) {
        let mut is_wanted = vec![false; self.blocks.len()];
        for fixup in streams(&self.parts).flat_map(|(_, _, stream)| &stream.fixups) {
            if let Address::Code(Label::Block(decl)) = fixup.target {
                is_wanted[decl.index()] = true;
            }
        }
        let is_apart = |entry: &Point| {
            self.sites[..entry.jumps as usize]
                .last()
                .is_none_or(|last| last.size > 0 || last.bytes < entry.bytes)
        };
        let wanted =
            self.blocks.iter().zip(is_wanted).filter_map(|(&block, is_wanted)| is_wanted.then_some(block));
        self.entries = wanted.filter(is_apart).collect();
        self.entries.dedup();
        for (index, entry) in (0..).zip(&self.entries) {
            self.entries_before.resize(entry.jumps as usize + 1, index);
        }
        self.entries_before.resize(self.sites.len() + 2, self.entries.len() as u32);
    }

    /// How many entries are at `point` or before it.
    #[inline]
    fn entries_up_to(&self, point: Point) -> usize {
        let [first, end] = [0, 1].map(|more| self.entries_before[point.jumps as usize + more] as usize);
        first + self.entries[first..end].partition_point(|entry| entry.bytes <= point.bytes)
    }

    fn pad(&mut self) {
        let mut total = 0;
        let sums = self.entries.iter().map(|&entry| {
            total += (self.unpadded_address(entry) + total).wrapping_neg() % ENTRY_ALIGNMENT;
            total
        });
        self.padding_bytes = [0].into_iter().chain(sums).collect();
    }

    fn sum_jump_bytes(&mut self) {
        let sums = self.sites.iter().scan(0, |sum, site| {
            *sum += u32::from(site.size);
            Some(*sum)
        });
        self.jump_bytes = [0].into_iter().chain(sums).collect();
    }

    fn site_point(&self, index: usize) -> Point {
        Point { bytes: self.sites[index].bytes, jumps: index as u32 }
    }

    fn site_address(&self, index: usize) -> u32 {
        self.point_address(self.site_point(index))
    }

    fn distance(&self, index: usize, address: impl Fn(&Self, Point) -> u32) -> i32 {
        let site = &self.sites[index];
        address(self, site.target) as i32
            - (address(self, self.site_point(index)) + u32::from(site.size)) as i32
    }

    /// Whether padding lies between a jump and its target. Such a jump is long, so that no size depends on padding.
    fn crosses(&self, index: usize) -> bool {
        self.entries_up_to(self.site_point(index)) != self.entries_up_to(self.sites[index].target)
    }

    /// All other jumps start short. One that grows can only push those within a short jump of it out of reach,
    /// so the whole takes linear time.
    fn lengthen_far_jumps(&mut self) {
        const REACH: u32 = 130;
        self.sum_jump_bytes();
        let distance =
            |index| if self.crosses(index) { i32::MAX } else { self.distance(index, Self::unpadded_address) };
        let mut distances: Vec<i32> = (0..self.sites.len()).map(distance).collect();
        let reaches = |distance: i32| i8::try_from(distance).is_ok();
        let is_far = |&index: &usize| self.sites[index].size > 0 && !reaches(distances[index]);
        let mut growing: Vec<usize> = (0..self.sites.len()).filter(is_far).collect();
        while let Some(grown) = growing.pop() {
            self.sites[grown].size = if self.sites[grown].condition.is_some() { 6 } else { 5 };
            let growth = i32::from(self.sites[grown].size - SHORT);
            let address = |index| self.unpadded_address(self.site_point(index));
            let is_near = |&index: &usize| address(index).abs_diff(address(grown)) <= REACH;
            for index in
                (0..grown).rev().take_while(is_near).chain((grown + 1..self.sites.len()).take_while(is_near))
            {
                let target = self.sites[index].target.jumps as usize;
                let spans_it = if index < grown { grown < target } else { target <= grown };
                if spans_it && self.sites[index].size > 0 && reaches(distances[index]) {
                    distances[index] += if index < grown { growth } else { -growth };
                    if !reaches(distances[index]) {
                        growing.push(index);
                    }
                }
            }
        }
        self.sum_jump_bytes();
    }

    fn unpadded_address(&self, point: Point) -> u32 {
        point.bytes + self.jump_bytes[point.jumps as usize]
    }

    #[inline]
    fn point_address(&self, point: Point) -> u32 {
        self.unpadded_address(point) + self.padding_bytes[self.entries_up_to(point)]
    }

    /// The address just after an instruction that is not a jump, and before any padding.
    pub fn end_address(&self, part: usize, end: Mark) -> u32 {
        self.address(part, Mark { bytes: end.bytes - 1, ..end }) + 1
    }

    pub fn address(&self, part: usize, mark: Mark) -> u32 {
        self.point_address(self.point(part, mark))
    }

    /// The addresses of a function, with any padding after it.
    pub fn range(&self, part: usize, function: &Function) -> std::ops::Range<u32> {
        self.address(part, function.start)..self.address(part, function.end)
    }

    pub fn label_address(&self, part: usize, label: Label) -> u32 {
        self.point_address(self.label_point(part, label))
    }

    pub fn module(&self) -> &'m Module {
        self.module
    }

    /// The address, part and target of each jump that stays, and whether it must be long even if its target is near.
    pub fn jumps(&self) -> impl Iterator<Item = (u32, (usize, Label, bool))> {
        let parts = streams(&self.parts).flat_map(|(part, _, stream)| stream.jumps.iter().map(move |_| part));
        let kept = parts.enumerate().filter(|&(index, _)| self.sites[index].size > 0);
        kept.map(|(index, part)| {
            (self.site_address(index), (part, self.sites[index].label, self.crosses(index)))
        })
    }

    /// Appends the code to `out`, and gives what the linker must fill in.
    pub fn write_text(&self, out: &mut Vec<u8>) -> Vec<Relocation> {
        let (origin, mut relocations, mut entries) = (out.len(), Vec::new(), self.entries.iter().peekable());
        for (part, heat, stream) in streams(&self.parts) {
            let (start, mut copied) = (self.starts[part][heat as usize], 0);
            // Copies the bytes up to `end`, which is before the jump numbered `jumps`, with the padding among them.
            let mut copy_to = |out: &mut Vec<u8>, end: u32, jumps: usize| {
                let limit = Point { bytes: start.bytes + end, jumps: jumps as u32 };
                while let Some(&entry) = entries.next_if(|&&entry| entry <= limit) {
                    out.extend_from_slice(&stream.bytes[copied..(entry.bytes - start.bytes) as usize]);
                    out.resize(origin + self.point_address(entry) as usize, PADDING);
                    copied = (entry.bytes - start.bytes) as usize;
                }
                out.extend_from_slice(&stream.bytes[copied..end as usize]);
                copied = end as usize;
            };
            for (index, jump) in (start.jumps as usize..).zip(&stream.jumps) {
                copy_to(out, jump.bytes, index);
                let (site, distance) = (&self.sites[index], self.distance(index, Self::point_address));
                match site.size {
                    0 => {}
                    SHORT => out.extend([Condition::short_opcode(site.condition), distance as u8]),
                    _ => out.extend(Condition::long_opcode(site.condition).chain(distance.to_le_bytes())),
                }
            }
            copy_to(out, stream.bytes.len() as u32, start.jumps as usize + stream.jumps.len());
            for fixup in &stream.fixups {
                let end = self.end_address(part, fixup.end);
                let mut link = |target| {
                    relocations.push(Relocation { offset: end - 4, target, is_branch: fixup.is_branch });
                    0
                };
                let distance = match fixup.target {
                    Address::Code(label) => self.label_address(part, label).wrapping_sub(end),
                    Address::Constant(index) => {
                        link(Linked::Constant(self.constant_offsets[part][index as usize]))
                    }
                    Address::Linked(symbol) => link(Linked::Symbol(symbol)),
                };
                out[origin + end as usize - 4..][..4].copy_from_slice(&distance.to_le_bytes());
            }
        }
        relocations
    }

    /// Each constant with its part and its index there.
    pub fn constants(&self) -> impl Iterator<Item = (usize, usize, &Constant)> {
        let parts = self.parts.iter().enumerate();
        parts.flat_map(|(part, code)| {
            code.constants.iter().enumerate().map(move |(index, constant)| (part, index, constant))
        })
    }
}

/// In the order of their addresses.
pub fn streams(parts: &[PartCode]) -> impl Iterator<Item = (usize, Heat, &Stream)> {
    let of_heat = move |heat| {
        parts.iter().enumerate().map(move |(part, code)| (part, heat, &code.streams[heat as usize]))
    };
    of_heat(Heat::Hot).chain(of_heat(Heat::Cold))
}
