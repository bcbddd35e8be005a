//! Writing files without putting a user's text at risk.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::{has_source_extension, paths};
use crate::error::{Error, Result, describe_io};
use crate::interrupt;

/// Writes a plot or a test report.
pub fn write_report(path: &Path, text: &str) -> Result<()> {
    if super::is_standard_input(path) {
        return Err(Error::new("a report or a plot needs a file's name, not `-`"));
    }
    // `--junit` followed by a pattern takes the first match for its value.
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let holds_source = |path: &Path| {
        has_source_extension(path) && !matches!(super::SourceFile::read_if_ours(path), Ok(None))
    };
    if paths::is_file(path) && (is_toml || holds_source(path)) {
        return Err(Error::in_file(path, "will not write a report over a script or a scenario"));
    }
    let target = if path.as_os_str().eq_ignore_ascii_case("NUL") { Ok(path) } else { paths::no_device(path) };
    target.and_then(|path| fs::write(path, text)).map_err(|error| cannot_write(path, &error))
}

/// A report that may be too long for memory. Until it is finished it has no name, so however the process ends,
/// nothing is left behind and an older report stays whole.
pub struct StreamedReport {
    path: PathBuf,
    draft: io::Result<BufWriter<File>>,
}

impl StreamedReport {
    pub fn begin(path: &Path) -> Result<StreamedReport> {
        if paths::exists(path) && !paths::is_file(path) {
            return Err(Error::in_file(path, "cannot write: it is not a regular file"));
        }
        let draft = tempfile::tempfile_in(path.with_file_name("."))
            .map_err(|error| cannot_write(path, &error.kind().into()))?;
        Ok(StreamedReport { path: path.to_owned(), draft: Ok(BufWriter::new(draft)) })
    }

    /// A failure is told by `finish`.
    pub fn write(&mut self, text: &str) {
        if let Ok(Err(error)) = self.draft.as_mut().map(|draft| draft.write_all(text.as_bytes())) {
            self.draft = Err(error);
        }
    }

    pub fn finish(self) -> Result<()> {
        let StreamedReport { path, draft } = self;
        let publish = || {
            let mut draft = draft?.into_inner()?;
            draft.rewind()?;
            if paths::exists(&path) { try_replace(&path, draft, || true) } else { try_create(&path, draft) }
        };
        publish().map_err(|error| cannot_write(&path, &error))
    }
}

/// Of the name of a file that is not finished.
pub const PREFIX: &str = ".ninepin-";

pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::in_file(path, format!("cannot write: {}", describe_io(error)))
}

/// Writes a file that is not there yet, wholly or not at all.
pub fn create(path: &Path, text: &str) -> Result<()> {
    try_create(path, text.as_bytes()).map_err(|error| cannot_write(path, &error.kind().into()))
}

fn try_create(path: &Path, mut contents: impl Read) -> io::Result<()> {
    let _deferral = interrupt::defer()?;
    // Opened as any new file is, as a temporary one would be private to its owner.
    let open = |path: &Path| File::create_new(path);
    let mut new = tempfile::Builder::new().prefix(PREFIX).make_in(path.with_file_name("."), open)?;
    io::copy(&mut contents, new.as_file_mut())?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Writes a new file beside the old one and renames it, so that a failure leaves the old one whole.
pub(super) fn replace(path: &Path, bytes: &[u8], is_as_read: impl Fn() -> bool) -> Result<()> {
    try_replace(path, bytes, is_as_read).map_err(|error| {
        Error::in_file(path, format!("cannot write, so left unchanged: {}", describe_io(&error)))
    })
}

fn try_replace(path: &Path, mut contents: impl Read, is_as_read: impl Fn() -> bool) -> io::Result<()> {
    // A symbolic link stays, and its target changes.
    let target = paths::real_path(path)?;
    let metadata = paths::metadata(&target)?;
    let Some(folder) = target.parent().filter(|_| metadata.is_file()) else {
        return Err(io::Error::other("it is not a regular file"));
    };
    // Renaming would also replace a file that its owner has made read-only.
    OpenOptions::new().write(true).open(&target)?;

    // An interrupt must not leave the new file behind.
    let _deferral = interrupt::defer()?;
    if interrupt::is_requested() {
        return Err(io::ErrorKind::Interrupted.into());
    }
    let mut new =
        tempfile::Builder::new().prefix(PREFIX).tempfile_in(folder).map_err(|error| error.kind())?;
    io::copy(&mut contents, new.as_file_mut())?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but a member of its group can keep that much.
        let _ = fchown(new.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(metadata.gid())));
    }
    new.as_file().set_permissions(metadata.permissions())?;
    new.as_file().sync_all()?;
    if !is_as_read() {
        return Err(io::Error::other("another program has changed it since it was read"));
    }
    new.persist(&target).map(drop).map_err(|failure| failure.error)
}
