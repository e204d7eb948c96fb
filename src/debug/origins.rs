//! The files and lines that a program's `#loc`s name.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::Path;

use stal_emu::Program;
use stal_syntax::Source;

/// A larger file is no source that a person wrote.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SourceLine {
    /// An index into [`Origins::files`].
    pub file: usize,
    pub line: u32,
}

pub struct OriginFile {
    pub path: String,
    /// The module that first names it.
    module: String,
    source: OnceCell<Option<Source>>,
}

impl OriginFile {
    /// Its text, from the current folder or else from that of the module.
    pub fn source(&self) -> Option<&Source> {
        let paths = [self.path.clone().into(), Path::new(&self.module).with_file_name("").join(&self.path)];
        let is_readable = |path: &&std::path::PathBuf| {
            path.metadata().is_ok_and(|it| it.is_file() && (1..=MOST_BYTES).contains(&it.len()))
        };
        let read = || Some(Source::decode(&self.path, std::fs::read(paths.iter().find(is_readable)?).ok()?));
        self.source.get_or_init(read).as_ref()
    }
}

pub struct Origins {
    pub files: Vec<OriginFile>,
    /// For each instruction.
    lines: Vec<Option<SourceLine>>,
}

impl Origins {
    pub fn new(program: &Program) -> Self {
        let (mut files, mut numbers) = (Vec::new(), HashMap::new());
        let lines = program.places().iter().map(|place| {
            let module = program.modules()[place.file];
            let part = module.part_of(&module[place.block]);
            let loc = part.loc_at(place.span.start)?;
            let file = *numbers.entry(&part[loc.path]).or_insert_with(|| {
                let path = String::from_utf8_lossy(&part[loc.path]).into_owned();
                files.push(OriginFile {
                    path,
                    module: module.source().name().into(),
                    source: OnceCell::new(),
                });
                files.len() - 1
            });
            Some(SourceLine { file, line: loc.line })
        });
        let lines = lines.collect();
        Self { files, lines }
    }

    pub fn at(&self, pc: u32) -> Option<SourceLine> {
        self.lines[pc as usize]
    }
}
