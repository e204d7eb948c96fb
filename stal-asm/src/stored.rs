//! The typed interface as an object stores it, and reading it back from objects and archives.

use std::fmt;

use object::read::archive::ArchiveFile;
use object::read::elf::ElfFile64;
use object::{Architecture, LittleEndian, Object, ObjectSection, ObjectSymbol};
use stal_check::Interface;

use crate::symbols::LABEL_PREFIX;

pub const SECTION: &str = ".stal.interface";
const MAGIC: &[u8; 4] = b"STAL";
/// It covers the record, the register map, the layout of objects and the runtime's entry points.
pub const FORMAT_VERSION: u32 = 1;
const HAS_MAIN: u32 = 1;

/// The magic, three 32-bit numbers (version, flags, length), and that much STAL text.
pub(crate) fn record(interface: Interface) -> Vec<u8> {
    let text = interface.text();
    let flags = if interface.has_main() { HAS_MAIN } else { 0 };
    let numbers = [FORMAT_VERSION, flags, text.len() as u32].map(u32::to_le_bytes);
    [MAGIC, numbers.as_flattened(), text.as_bytes()].concat()
}

/// The interface of one module.
pub struct Stored<'a> {
    pub text: &'a [u8],
    pub has_main: bool,
}

/// An object file, by itself or in an archive.
pub struct Member<'a> {
    /// Its name in the archive.
    pub name: Option<String>,
    /// None for an object from C, and several for one that `ld -r` has merged.
    pub modules: Vec<Stored<'a>>,
    /// Whether it may have C's `main`.
    pub defines_main: bool,
}

#[derive(Debug)]
pub enum Unreadable {
    Corrupt(String),
    Newer(u32),
    NoInterface,
    ThinArchive,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Corrupt(why) => write!(f, "this is not a whole x86-64 ELF object or archive: {why}"),
            Self::Newer(version) => write!(
                f,
                "this object has format version {version}, and this `stal` reads up to version {FORMAT_VERSION}; upgrade `stal`, or assemble the source again"
            ),
            Self::NoInterface => {
                write!(f, "this object has STAL labels, but its section `{SECTION}` has been removed")
            }
            Self::ThinArchive => f.write_str("a thin archive does not hold its objects; name them instead"),
        }
    }
}

impl From<object::Error> for Unreadable {
    fn from(error: object::Error) -> Self {
        Self::Corrupt(error.to_string().to_lowercase())
    }
}

/// Whether the bytes start as an object or an archive does.
pub fn is_binary(bytes: &[u8]) -> bool {
    [&b"\x7fELF"[..], b"!<arch>\n", b"!<thin>\n"].iter().any(|magic| bytes.starts_with(magic))
}

/// The objects in an object file or an archive.
pub fn read(bytes: &[u8]) -> Result<Vec<Member<'_>>, Unreadable> {
    if !bytes.starts_with(b"!<") {
        return Ok(vec![read_object(bytes)?]);
    }
    let archive = ArchiveFile::parse(bytes)?;
    if archive.is_thin() {
        return Err(Unreadable::ThinArchive);
    }
    let members = archive.members().map(|member| {
        let member = member?;
        let data = member.data(bytes)?;
        // Other toolchains keep bitcode and metadata in archives.
        let opaque = Member { name: None, modules: Vec::new(), defines_main: true };
        let object = if data.starts_with(b"\x7fELF") { read_object(data)? } else { opaque };
        Ok(Member { name: Some(String::from_utf8_lossy(member.name()).into_owned()), ..object })
    });
    members.collect()
}

fn read_object(bytes: &[u8]) -> Result<Member<'_>, Unreadable> {
    let file = ElfFile64::<LittleEndian>::parse(bytes)?;
    if file.architecture() != Architecture::X86_64 {
        return Err(Unreadable::Corrupt("it is for another processor".into()));
    }
    let mut modules = Vec::new();
    for section in file.sections() {
        let mut records = section.data()?;
        while !records.is_empty() && section.name_bytes()? == SECTION.as_bytes() {
            modules.push(read_record(&mut records)?);
        }
    }
    let is_label = |name: &[u8]| name.starts_with(LABEL_PREFIX.as_bytes());
    if modules.is_empty()
        && file.symbols().any(|symbol| symbol.is_global() && symbol.name_bytes().is_ok_and(is_label))
    {
        return Err(Unreadable::NoInterface);
    }
    // An object for link-time optimisation keeps its symbols elsewhere.
    let is_main = |name: &[u8]| name == b"main" || name.starts_with(b"__gnu_lto");
    let defines_main =
        file.symbols().any(|symbol| !symbol.is_undefined() && symbol.name_bytes().is_ok_and(is_main));
    Ok(Member { name: None, modules, defines_main })
}

fn read_record<'a>(records: &mut &'a [u8]) -> Result<Stored<'a>, Unreadable> {
    let damaged = || Unreadable::Corrupt("its typed interface is damaged".into());
    *records = records.strip_prefix(MAGIC).ok_or_else(damaged)?;
    let mut number = || {
        let (number, rest) = records.split_first_chunk().ok_or_else(damaged)?;
        *records = rest;
        Ok::<_, Unreadable>(u32::from_le_bytes(*number))
    };
    match number()? {
        0 => return Err(damaged()),
        FORMAT_VERSION => {}
        newer => return Err(Unreadable::Newer(newer)),
    }
    let (flags, length) = (number()?, number()?);
    let text = records.split_off(..length as usize).ok_or_else(damaged)?;
    Ok(Stored { text, has_main: flags & HAS_MAIN != 0 })
}

/// Whether a `cexport` of this name would take the place of something that the runtime needs.
pub fn is_used_by_runtime(name: &str) -> bool {
    // The C library calls these itself, on the runtime's behalf or before it starts.
    const THROUGH_C: [&str; 9] =
        ["main", "_start", "_init", "_fini", "malloc", "calloc", "realloc", "free", "__cxa_atexit"];
    let Ok(archive) = ArchiveFile::parse(stal_rt::ARCHIVE) else { return THROUGH_C.contains(&name) };
    let mut objects = archive.members().filter_map(|member| {
        ElfFile64::<LittleEndian>::parse(member.ok()?.data(stal_rt::ARCHIVE).ok()?).ok()
    });
    THROUGH_C.contains(&name)
        || name.starts_with("__libc_")
        || name == "_GLOBAL_OFFSET_TABLE_"
        || name == "_DYNAMIC"
        || objects.any(|object| {
            object.symbols().any(|symbol| symbol.is_global() && symbol.name_bytes() == Ok(name.as_bytes()))
        })
}
