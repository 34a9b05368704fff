//! Output files, which appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::Failure;
use super::interrupt::Deferral;

/// A file in the making. Dropped before [`commit`](Self::commit), it leaves no trace.
///
/// While it lives Ctrl-C is deferred, so long work must call `interrupt::check` now and then.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    destination: Destination,
    draft: NamedTempFile,
    deferral: Deferral,
}

#[derive(Debug)]
enum Destination {
    /// An ordinary file, with links followed. The draft is renamed to it.
    File(PathBuf),
    /// A device or a named pipe, which a rename would destroy. The draft is copied into it.
    Special,
    /// `-`.
    StandardOutput,
}

impl Destination {
    /// Standard output, a pipe or a device, if the path names one. `existing` is what lies there.
    fn stream(path: &Path, existing: Option<&fs::Metadata>) -> Option<Self> {
        if path == Path::new("-") {
            return Some(Self::StandardOutput);
        }
        existing.is_some_and(|found| !found.is_file() && !found.is_dir()).then_some(Self::Special)
    }
}

impl Output {
    /// Starts the file, unless it is one of `inputs` under any name.
    pub fn create(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        let fail = |cause: &str| Err(Failure::at(path, cause));
        let existing = fs::metadata(path).ok();
        let destination = match &existing {
            _ if let Some(stream) = Destination::stream(path, existing.as_ref()) => stream,
            Some(found) if found.is_dir() => return fail("is a folder, not a file"),
            Some(_) if inputs.iter().any(|input| same_file(input.as_ref(), path)) => {
                return fail("is an input, and will not be overwritten");
            }
            Some(found) if found.permissions().readonly() => return fail("is read-only"),
            _ => Destination::File(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())),
        };
        let deferral = Deferral::new();
        let draft = match &destination {
            Destination::File(target) => draft_beside(target, existing),
            _ => NamedTempFile::new(),
        };
        let draft = draft.map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::at(path, "cannot write: its folder does not exist"),
            kind => Failure::at(path, format!("cannot write: {kind}")),
        })?;
        Ok(Self { path: path.to_owned(), destination, draft, deferral })
    }

    /// Whether the path names standard output, a pipe or a device.
    pub fn is_stream(path: &Path) -> bool {
        Destination::stream(path, fs::metadata(path).ok().as_ref()).is_some()
    }

    /// A text that is equal for paths that lead to one file, whether or not that exists yet. Letter
    /// case does not count, as many file systems ignore it.
    pub fn identity(path: &Path) -> String {
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let in_real_folder =
            || Some(fs::canonicalize(whole.parent()?).ok()?.join(whole.file_name()?));
        let real = fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or(whole);
        real.to_string_lossy().to_lowercase()
    }

    /// Writes a whole file at once.
    pub fn write(path: &Path, inputs: &[impl AsRef<Path>], bytes: &[u8]) -> Result<(), Failure> {
        let output = Self::create(path, inputs)?;
        output.file().write_all(bytes).map_err(|error| output.failure(error))?;
        output.commit()
    }

    /// The draft, to write, seek and read.
    pub fn file(&self) -> &File {
        self.draft.as_file()
    }

    /// The failure to report when writing went wrong.
    pub fn failure(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::at(&self.path, format!("cannot write: {cause}"))
    }

    /// Puts the file in its place.
    pub fn commit(self) -> Result<(), Failure> {
        let Self { path, destination, draft, deferral } = self;
        let outcome = match destination {
            Destination::File(target) => draft.persist(target).map(drop).map_err(|e| e.error),
            stream => {
                // A pipe may block for ever. Without its name the draft needs no tidying up.
                let mut draft = draft.into_file();
                drop(deferral);
                draft.rewind().and_then(|()| match stream {
                    Destination::Special => pour(draft, File::options().write(true).open(&path)?),
                    _ => pour(draft, io::stdout().lock()),
                })
            }
        };
        outcome.map_err(|error| Failure::at(&path, format!("cannot write: {error}")))
    }
}

fn pour(mut draft: File, mut stream: impl Write) -> io::Result<()> {
    match io::copy(&mut draft, &mut stream).and_then(|_| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Opening a named pipe to compare it would block, so only ordinary files are compared.
fn same_file(input: &Path, output: &Path) -> bool {
    input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)
}

/// A rename is atomic only within a file system, so the draft lies in the target's folder.
fn draft_beside(target: &Path, existing: Option<fs::Metadata>) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut builder = tempfile::Builder::new();
    builder.prefix(".tirando-").suffix(".part");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let draft = builder.tempfile_in(folder.unwrap_or(Path::new(".")))?;
    if let Some(existing) = existing {
        // Some file systems have no permissions to keep.
        let _ = draft.as_file().set_permissions(existing.permissions());
    }
    Ok(draft)
}
