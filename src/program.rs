//! The files of a command: reading them, verifying them, and checking them against each other.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use stal_asm::stored;
use stal_check::{Interface, Verified};
use stal_syntax::ast::{Decl, DeclKind};
use stal_syntax::text::quoted;
use stal_syntax::work::in_parallel;
use stal_syntax::{Code, Diagnostic, Module, Outline, Source, Span, parse, parse_shared};

use crate::cli::Compiling;
use crate::failure::{Failure, Outcome};
use crate::reports::Reports;
use crate::{files, progress};

/// The interface of a module that was assembled earlier.
pub struct Assembled {
    module: Module,
    has_main: bool,
    /// Which member of its archive it is in. A linker takes only the members that it needs.
    member: Option<usize>,
}

pub enum Contents {
    Source(Module),
    /// An object or an archive.
    Binary {
        modules: Vec<Assembled>,
        may_have_c_main: bool,
    },
    C,
    /// A binary that cannot be read, under its name.
    Unreadable(Source, Diagnostic),
}

pub struct Input {
    pub path: PathBuf,
    pub contents: Contents,
    /// Whether its contents are in a file, as those from standard input and from ML are not.
    pub is_saved: bool,
}

/// Fails, after saying why, if one of them is ML that does not compile.
pub fn read_all(paths: &[PathBuf], compiling: Compiling, reports: &mut Reports) -> Outcome<Vec<Input>> {
    let read = |index: usize| {
        let mut own = reports.fresh();
        (Opened::read(&paths[index], compiling, &mut own).map(|it| it.map(Opened::parse)), own)
    };
    let mut inputs = Vec::new();
    for (input, own) in in_parallel(paths.len(), read) {
        inputs.extend(input?);
        reports.append(own);
    }
    reports.finish().map(|()| inputs)
}

/// An input whose text, if it has any, is yet to be parsed.
pub enum Opened {
    Text { path: PathBuf, source: Arc<Source>, is_saved: bool },
    Other(Box<Input>),
}

impl Opened {
    /// Gives `None` for ML that does not compile.
    pub fn read(path: &Path, compiling: Compiling, reports: &mut Reports) -> Outcome<Option<Self>> {
        let (bytes, name) = (files::read(path)?, files::display_name(path));
        let (owned, is_saved) = (path.to_owned(), !files::is_standard_stream(path));
        let contents = match path.extension().and_then(|extension| extension.to_str()) {
            Some("ml" | "ML") => return Ok(Self::compile(path, bytes, compiling, reports)),
            Some("c") => Contents::C,
            Some("o" | "a") => read_binary(name, &bytes),
            _ if stored::is_binary(&bytes) => read_binary(name, &bytes),
            _ => {
                return Ok(Some(Self::Text {
                    path: owned,
                    source: Source::decode(name, bytes).into(),
                    is_saved,
                }));
            }
        };
        Ok(Some(Self::Other(Input { path: owned, contents, is_saved }.into())))
    }

    /// The STAL of an ML program, which is yet to be verified like any other.
    pub fn compile(path: &Path, bytes: Vec<u8>, compiling: Compiling, reports: &mut Reports) -> Option<Self> {
        let source = Source::decode(files::display_name(path), bytes);
        let compilation = stal_ml::compile(&source, &compiling.options());
        compilation.diagnostics.iter().for_each(|diagnostic| reports.add(&source, diagnostic, None));
        let stal = Source::decode(format!("{} (as STAL)", source.name()), compilation.text?.into_bytes());
        Some(Self::Text { path: path.to_owned(), source: stal.into(), is_saved: false })
    }

    /// What lets a large text be taken a part at a time.
    pub fn outline(&self) -> Option<Outline> {
        if let Self::Text { source, .. } = self { Outline::new(source) } else { None }
    }

    pub fn parse(self) -> Input {
        match self {
            Self::Text { path, source, is_saved } => {
                Input { path, contents: Contents::Source(parse_shared(source)), is_saved }
            }
            Self::Other(input) => *input,
        }
    }
}

impl Input {
    /// Its syntax tree, for a command that takes nothing else.
    pub fn source(&self, user: &str) -> Outcome<&Module> {
        match &self.contents {
            Contents::Source(module) => Ok(module),
            _ => Err(Failure::Error(format!(
                "{user} takes only STAL source, and {} is not that",
                self.path.display()
            ))),
        }
    }

    /// Its own module, or the interfaces in it.
    pub fn modules(&self) -> Vec<&Module> {
        match &self.contents {
            Contents::Source(module) => vec![module],
            Contents::Binary { modules, .. } => modules.iter().map(|assembled| &assembled.module).collect(),
            Contents::C | Contents::Unreadable(..) => Vec::new(),
        }
    }

    fn may_have_c_main(&self) -> bool {
        matches!(self.contents, Contents::C | Contents::Binary { may_have_c_main: true, .. })
    }

    /// Reports its own faults. `extra` finds those of a module that only the current command minds.
    pub fn verify(
        &self,
        extra: impl Fn(&Module) -> Vec<Diagnostic>,
        reports: &mut Reports,
    ) -> Option<Verified<'_>> {
        let mut verified = None;
        for module in self.modules() {
            let mut faults = extra(module);
            match &self.contents {
                Contents::Source(module) => {
                    verified = stal_check::check(module).map_err(|found| faults.extend(found)).ok()
                }
                _ => faults.extend(module.diagnostics().first().map(|fault| {
                    Diagnostic::new(
                        Code::BadObjectFile,
                        fault.span,
                        format!("the typed interface is damaged: {}", fault.message),
                    )
                })),
            }
            faults.sort_by_key(|fault| fault.span.start);
            faults.dedup_by_key(|fault| fault.span);
            faults.iter().for_each(|fault| reports.add(module.source(), fault, None));
        }
        if let Contents::Unreadable(source, fault) = &self.contents {
            reports.add(source, fault, None);
        }
        verified
    }
}

fn read_binary(name: String, bytes: &[u8]) -> Contents {
    let members = match stored::read(bytes) {
        Ok(members) => members,
        Err(why) => {
            let fault = Diagnostic::new(Code::BadObjectFile, Span::default(), why.to_string());
            return Contents::Unreadable(Source::decode(name, Vec::new()), fault);
        }
    };
    let mut modules = Vec::new();
    for (index, member) in members.iter().enumerate() {
        let name = member.name.as_ref().map_or(name.clone(), |member| format!("{name}({member})"));
        modules.extend(member.modules.iter().map(|stored| Assembled {
            module: parse(Source::decode(&name, stored.text.to_vec())),
            has_main: stored.has_main,
            member: member.name.as_ref().map(|_| index),
        }));
    }
    Contents::Binary {
        modules,
        may_have_c_main: members
            .iter()
            .any(|member| member.defines_main && !member.modules.iter().any(|it| it.has_main)),
    }
}

/// The faults of a module under `--no-extern`.
pub fn trusted_declarations(module: &Module) -> Vec<Diagnostic> {
    let faults = module.decls().filter_map(|(_, decl)| {
        let word = match decl.kind {
            DeclKind::Extern(_) => "extern",
            DeclKind::CExport { .. } => "cexport",
            _ => return None,
        };
        let message =
            format!("`{word}` {} trusts C code, which --no-extern rules out", quoted(module.name_text(decl)));
        Some(Diagnostic::new(Code::TrustsC, decl.span, message))
    });
    faults.collect()
}

fn c_exports(module: &Module) -> impl Iterator<Item = &Decl> {
    module.decls().map(|(_, decl)| decl).filter(|decl| matches!(decl.kind, DeclKind::CExport { .. }))
}

/// The faults of a module that is to be linked with the runtime.
pub fn reserved_c_names(module: &Module) -> Vec<Diagnostic> {
    let faults =
        c_exports(module).filter(|decl| stored::is_used_by_runtime(module.name_text(decl))).map(|decl| {
            let message = format!(
                "a `cexport` cannot be called {}, since the runtime uses that name",
                quoted(module.name_text(decl))
            );
            Diagnostic::new(Code::ReservedCName, module.name_of(decl).span, message)
                .help("choose another name for C to call it by")
        });
    faults.collect()
}

/// Verifies the inputs, and checks them as one program. Gives the modules of the source files.
pub fn verify_program<'a>(
    inputs: &'a [Input],
    extra: impl Fn(&Module) -> Vec<Diagnostic> + Sync,
    reports: &mut Reports,
) -> Outcome<Vec<Verified<'a>>> {
    let mut verified = Vec::new();
    let verify = |index: usize| {
        let mut own = reports.fresh();
        (inputs[index].verify(&extra, &mut own), own)
    };
    for (module, own) in progress::for_each_file(inputs.len(), verify) {
        verified.extend(module);
        reports.append(own);
    }
    reports.finish()?;
    let interfaces = linked_interfaces(inputs, &verified);
    for fault in stal_check::link(&interfaces).err().unwrap_or_default() {
        let other = fault.other.as_ref().map(|(file, label)| (interfaces[*file].module().source(), label));
        reports.add(interfaces[fault.file].module().source(), &fault.diagnostic, other);
    }
    reports.finish()?;
    Ok(verified)
}

/// Fails unless the program has somewhere to start.
pub fn require_main(inputs: &[Input], reports: &mut Reports) -> Outcome {
    let has_main = |input: &Input| match &input.contents {
        Contents::Source(module) => module.main().is_some(),
        Contents::Binary { modules, .. } => modules.iter().any(|assembled| assembled.has_main),
        Contents::C | Contents::Unreadable(..) => false,
    };
    if !inputs.iter().any(|input| has_main(input) || input.may_have_c_main()) {
        let fault = Diagnostic::new(Code::NoMain, Span::default(), "there is no block `main` to start at")
            .help("a file without `main` is a library: add the file that has one, or use `stal check` or `stal asm`");
        reports.add(&Source::decode(files::display_name(&inputs[0].path), Vec::new()), &fault, None);
    }
    reports.finish()
}

/// The modules that a linker may put in the program. From archives, those are each member that exports a label
/// which is needed, or that C or the start of the program may call for.
fn linked_interfaces<'a>(inputs: &'a [Input], verified: &[Verified<'a>]) -> Vec<Interface<'a>> {
    let mut chosen: Vec<Interface> = verified.iter().map(Verified::interface).collect();
    let mut members: Vec<Vec<Interface>> = Vec::new();
    for input in inputs {
        let Contents::Binary { modules, .. } = &input.contents else { continue };
        for member in modules.chunk_by(|one, other| one.member == other.member) {
            let interfaces =
                member.iter().map(|assembled| Interface::stored(&assembled.module, assembled.has_main));
            if member[0].member.is_some() {
                members.push(interfaces.collect())
            } else {
                chosen.extend(interfaces)
            }
        }
    }
    let lacks_main = !chosen.iter().any(Interface::has_main);
    let (mut needed, mut scanned) = (HashSet::new(), 0);
    while !members.is_empty() {
        needed.extend(
            chosen[scanned..].iter().flat_map(|it| it.imports().map(|decl| it.module().name_text(decl))),
        );
        scanned = chosen.len();
        let is_wanted = |it: &Interface| {
            lacks_main && it.has_main()
                || c_exports(it.module()).next().is_some()
                || it.exports().any(|decl| needed.contains(it.module().name_text(decl)))
        };
        chosen.extend(members.extract_if(.., |member| member.iter().any(is_wanted)).flatten());
        if scanned == chosen.len() {
            break;
        }
    }
    chosen
}
