//! Files that are written whole or not at all.
//!
//! The content goes to a hidden file beside the target, reaches the disk, and only then takes the
//! target's name. Devices, pipes and open descriptors cannot be replaced, and are written directly.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::compression::Encoder;

/// A buffered file that appears under its name only when it is whole. Dropping it leaves the target as it was.
///
/// The extensions `.gz`, `.xz`, `.lzma`, `.bz2` and `.zst` compress it. A file that it replaces passes
/// on its permissions, and a symbolic link stays a link.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("out.cnf.gz");
/// let mut file = ptp_formats::OutputFile::create(&path)?;
/// file.write_all(b"p cnf 0 0\n")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert!(path.exists());
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct OutputFile {
    writer: BufWriter<Encoder>,
    rename: Option<Rename>,
    /// Whether a write has failed, so that the content has a gap.
    failed: bool,
}

/// A whole file that does not have its name yet. Finish all files of a set before publishing the first.
#[must_use = "the file is discarded unless it is published"]
pub struct Finished {
    rename: Option<Rename>,
}

struct Rename {
    from: TempPath,
    to: PathBuf,
}

impl OutputFile {
    /// Starts the file that is to become `path`.
    ///
    /// # Errors
    /// If `path` or its folder cannot be written.
    pub fn create(path: impl AsRef<Path>) -> io::Result<OutputFile> {
        let (file, rename) = open(path.as_ref())?;
        let writer = BufWriter::with_capacity(1 << 16, Encoder::new(file, path.as_ref())?);
        Ok(OutputFile { writer, rename, failed: false })
    }

    /// Brings all content to the disk, still without touching the target.
    ///
    /// # Errors
    /// If this or any earlier write failed.
    pub fn finish(self) -> io::Result<Finished> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed"));
        }
        let file = self.writer.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        if self.rename.is_some() {
            file.sync_data()?;
        }
        Ok(Finished { rename: self.rename })
    }

    /// [`OutputFile::finish`] and [`Finished::publish`] in one.
    ///
    /// # Errors
    /// If either fails.
    pub fn commit(self) -> io::Result<()> {
        self.finish()?.publish()
    }

    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        self.failed |= result.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::Interrupted);
        result
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.writer.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.writer.flush();
        self.watch(result)
    }
}

impl Finished {
    /// Gives the file its name, in one step.
    ///
    /// # Errors
    /// If the target can no longer be replaced.
    pub fn publish(self) -> io::Result<()> {
        self.rename.map_or(Ok(()), |Rename { from, to }| from.persist(to).map_err(|failure| failure.error))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Rename>)> {
    // This also ends loops of links, with the system's own error.
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !path.to_string_lossy().ends_with('/') => None,
        found => Some(found?),
    };
    let mut target = std::path::absolute(path)?;
    let folder = loop {
        let folder = target.parent().unwrap_or(&target).canonicalize()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok((open_descriptor(&target)?, None));
        }
        match fs::read_link(&target) {
            Ok(link) => target = folder.join(link),
            Err(_) => break folder,
        }
    };
    if let Some(existing) = &existing {
        // Renaming would get round a file's write protection, so ask for the right to write first.
        let file = OpenOptions::new().write(true).open(&target)?;
        if !existing.is_file() {
            return Ok((file, None));
        }
    }
    let create = |path: &Path| File::create_new(path);
    let (file, from) =
        tempfile::Builder::new().prefix(".ptp-").suffix(".partial").make_in(folder, create)?.into_parts();
    if let Some(existing) = existing {
        // Only some users may give a file away. For the others the new file is their own, as with any editor.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            fchown(&file, Some(existing.uid()), Some(existing.gid())).ok();
        }
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some(Rename { from, to: target })))
}

/// Opens a descriptor's path, such as `/dev/fd/1`, so as to go on after what it has already received.
fn open_descriptor(path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    if path.ends_with("1") {
        use std::os::fd::AsFd;
        return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
    }
    OpenOptions::new().append(true).open(path)
}
