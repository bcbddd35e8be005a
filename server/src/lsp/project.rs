//! The `ninepin.toml` above a document, as it was when it was last read.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::configuration::Configuration;
use crate::error::Error;
use crate::files;

#[derive(Default)]
pub struct Project {
    pub configuration: Configuration,
    /// A mistake in the file. The configuration is then the last good one, so that a slip floods nothing.
    pub fault: Option<Error>,
    pub source: Option<Stamp>,
}

/// Tells whether a file has changed, without reading it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub path: PathBuf,
    modified: Option<SystemTime>,
    length: u64,
}

impl Project {
    pub fn find(file: &Path) -> Option<Stamp> {
        Stamp::of(Configuration::find(file)?)
    }

    pub fn load(source: Option<Stamp>, previous: Option<&Project>) -> Project {
        let loaded = source.as_ref().map(|stamp| Configuration::load(&stamp.path)).transpose();
        let (configuration, fault) = match loaded {
            Ok(configuration) => (configuration, None),
            Err(fault) => (previous.map(|previous| previous.configuration.clone()), Some(fault)),
        };
        Project { configuration: configuration.unwrap_or_default(), fault, source }
    }
}

impl Stamp {
    pub fn of(path: PathBuf) -> Option<Stamp> {
        let metadata = files::metadata(&path).ok()?;
        Some(Stamp { path, modified: metadata.modified().ok(), length: metadata.len() })
    }
}
