//! Paths as a scenario writes them. They are worked out by their names, so that they keep the client's spelling.

use std::path::{Component, Path, PathBuf};

use crate::files::{is_same_file, real_path};
use crate::scenarios;

/// Where a run looks for a file that a scenario names.
pub fn resolve(written: &str, scenario: &Path) -> PathBuf {
    let path = scenarios::resolve(written, scenario);
    let plain = without_dots(&path);
    // After a link, `..` does not lead back.
    match real_path(&path) {
        Ok(real) if !is_same_file(&real, &plain) => real,
        _ => plain,
    }
}

pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}
