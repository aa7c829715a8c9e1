//! What stops a comparison. A run that fails does not: that is one of its results.

use std::io;
use std::path::{Path, PathBuf};

/// Why a comparison could not be run, resumed, merged or written.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(#[from] Cause);

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("cannot {action} {}: {source}", path.display())]
    Io { action: &'static str, path: PathBuf, source: io::Error },
    #[error("{0}")]
    Plan(String),
    #[error("{}, line {line}: {reason}", path.display())]
    Journal { path: PathBuf, line: usize, reason: String },
    #[error("{} was saved with {difference}; results are not mixed, so use another output folder", path.display())]
    OtherSettings { path: PathBuf, difference: String },
    #[error(
        "{0} has changed since some of its results were saved; results are not mixed, so use another output folder"
    )]
    Changed(String),
    #[error("another comparison is writing to {}", .0.display())]
    Busy(PathBuf),
}

/// For `map_err`: says what could not be done to which file.
pub(super) fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Cause {
    move |source| Cause::Io { action, path: path.into(), source }
}
