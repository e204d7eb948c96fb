//! Reading inputs, and writing outputs whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use stal_syntax::limits::FILE_BYTES;

use crate::failure::{Failure, Outcome};
use crate::interrupts::HeldBack;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of an input in diagnostics.
pub fn display_name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The bytes of a file. One past the limit on size is cut there, and the parser then reports the limit.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    let read_all = |reader: &mut dyn Read, size: u64| {
        // Room for a byte-order mark, which does not count.
        let (most, mut bytes) = (FILE_BYTES as u64 + 4, Vec::new());
        bytes.try_reserve_exact(size.min(most) as usize + 1)?;
        reader.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let bytes = match is_standard_stream(path) {
        true => read_all(&mut io::stdin(), 0),
        false => File::open(path).and_then(|file| {
            let size = file.metadata()?.len();
            read_in_pieces(&file, size).map_or_else(|| read_all(&mut &file, size), Ok)
        }),
    };
    bytes.map_err(|error| Failure::io("read", path, &error))
}

/// Reads a large file on all cores. `None` if it is not large, or turns out not to have this size.
#[cfg(unix)]
fn read_in_pieces(file: &File, size: u64) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    const PIECE: usize = 2 << 20;
    let size = usize::try_from(size).ok().filter(|size| (2 * PIECE..=FILE_BYTES).contains(size))?;
    // Zeros come without being written, but from no call that can fail. So the room is tried for first.
    Vec::<u8>::new().try_reserve_exact(size).ok()?;
    let mut bytes = vec![0; size];
    #[cfg(target_os = "linux")]
    crate::memory::prefer_huge_pages(&mut bytes);
    let pieces: Vec<_> = bytes.chunks_mut(PIECE).map(std::sync::Mutex::new).collect();
    let read =
        |index: usize| file.read_exact_at(&mut pieces[index].lock().ok()?, (index * PIECE) as u64).ok();
    let is_whole = stal_syntax::work::in_parallel(pieces.len(), read).iter().all(Option::is_some);
    (is_whole && file.read_at(&mut [0], size as u64).ok()? == 0).then_some(bytes)
}

#[cfg(not(unix))]
fn read_in_pieces(_: &File, _: u64) -> Option<Vec<u8>> {
    None
}

/// The paths, with each folder replaced by the `.stal` files under it, in the order of their names.
pub fn expand_folders(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if is_standard_stream(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
            let entry =
                entry.map_err(|error| Failure::Error(format!("cannot read {}: {error}", path.display())))?;
            // Emacs and macOS leave files with these names beside the real ones.
            let is_litter = matches!(entry.file_name().as_encoded_bytes(), [b'.', b'#' | b'_', ..]);
            if entry.path().extension().is_some_and(|extension| extension == "stal")
                && !entry.path().is_dir()
                && !is_litter
            {
                files.push(entry.into_path());
            }
        }
        // A CI job that checks the wrong folder must not pass.
        if files.len() == before {
            return Err(Failure::Error(format!("there is no .stal file under {}", path.display())));
        }
    }
    Ok(files)
}

/// Where a command writes.
pub struct Output(PathBuf);

impl Output {
    /// `requested`, or else the first input's name with this extension, in the current folder.
    pub fn choose(requested: Option<&Path>, inputs: &[PathBuf], extension: &str) -> Outcome<Self> {
        let named =
            inputs.first().filter(|input| !is_standard_stream(input)).and_then(|input| input.file_name());
        let default = named.map(|name| Path::new(".").join(name).with_extension(extension));
        let path = requested
            .map(Path::to_owned)
            .or(default)
            .ok_or_else(|| Failure::Error("name the output with -o".into()))?;
        let is_input = |input: &PathBuf| {
            path.is_file() && input.is_file() && same_file::is_same_file(input, &path).unwrap_or(false)
        };
        if !is_standard_stream(&path) && inputs.iter().any(is_input) {
            return Err(Failure::Error(format!(
                "the output {} is also an input; name another with -o",
                path.display()
            )));
        }
        Ok(Self(path))
    }

    /// Replaces an input, which keeps its permissions. Standard input goes to standard output.
    pub fn rewrite(path: &Path, bytes: &[u8]) -> Outcome {
        let permissions =
            fs::metadata(path).ok().filter(|_| !is_standard_stream(path)).map(|it| it.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(Failure::Error(format!("cannot write {}: it is read-only", path.display())));
        }
        Self(path.to_owned()).write(bytes, false)?;
        permissions
            .map_or(Ok(()), |it| fs::set_permissions(path, it))
            .map_err(|error| Failure::io("write", path, &error))
    }

    pub fn write(&self, bytes: &[u8], is_executable: bool) -> Outcome {
        if is_standard_stream(&self.0) {
            return print(bytes);
        }
        replace(&self.0, bytes, is_executable).map_err(|error| Failure::io("write", &self.0, &error))
    }
}

pub fn print(bytes: &[u8]) -> Outcome {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush()).map_err(|error| Failure::standard_output(&error))
}

/// Writes beside the file and then renames, so that a failure leaves the old one as it was.
fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    // A device or a pipe, such as /dev/null, must stay what it is.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _signals = HeldBack::new();
    let mut file =
        tempfile::Builder::new().prefix(".stal").make_in(folder, |path| create(path, is_executable))?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

fn create(path: &Path, is_executable: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_executable { 0o777 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}
