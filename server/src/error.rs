//! How a command ended, and why it could not do its job.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The command did its job, and found something wrong.
    Failure = 1,
    /// It could not do all of its job, and has said why.
    Unable = 2,
}

impl Status {
    pub fn failure_if(failed: bool) -> Status {
        if failed { Status::Failure } else { Status::Success }
    }
}

/// Its text may quote a user's, so it goes to a terminal only through `terminal::error`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Error {
    pub message: String,
    pub path: Option<PathBuf>,
    /// Line and column, counted from 1.
    pub position: Option<(usize, usize)>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), path: None, position: None }
    }

    pub fn in_file(path: &Path, message: impl Into<String>) -> Error {
        Error { path: Some(path.to_owned()), ..Error::new(message) }
    }

    pub fn io(path: &Path, error: &io::Error) -> Error {
        Error::in_file(path, describe_io(error))
    }
}

/// The system's words, without the number that Rust adds to them.
pub fn describe_io(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::new(describe_io(&error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.position) {
            (Some(path), Some((line, column))) => write!(formatter, "{}:{line}:{column}: ", path.display())?,
            (Some(path), None) => write!(formatter, "{}: ", path.display())?,
            (None, _) => {}
        }
        formatter.write_str(&self.message)
    }
}
