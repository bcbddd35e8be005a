//! Files under their configuration: opening one, and finding many in an order that does not depend on the system.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use ninepin_analysis::Analysis;
use ninepin_syntax::Dialect;

use crate::arguments::LanguageArguments;
use crate::configuration::{Configuration, Configurations};
use crate::error::{Error, Result};
use crate::files::{self, SourceFile};

#[derive(Clone, Debug)]
pub struct Found {
    pub path: PathBuf,
    /// The user named the file itself, not a folder above it.
    pub is_named: bool,
    /// See `files::identity`.
    identity: PathBuf,
}

/// Reads and analyses one file under its configuration. The `dialect` is a scenario's.
pub fn open(path: &Path, arguments: &LanguageArguments, dialect: Option<Dialect>) -> Result<Analysis> {
    let file = SourceFile::read(path, arguments.language)?;
    let options = Configuration::for_file(path)?.options(arguments.dialect.or(dialect), None);
    Ok(Analysis::new(&file.text, file.language, options))
}

/// The files among `paths`, and the wanted ones in the folders among them, each once.
/// No paths mean the current folder.
pub fn find(
    paths: &[PathBuf],
    is_wanted: fn(&Path) -> bool,
    configurations: &Configurations,
) -> Vec<Result<Found>> {
    let in_folder = |folder: &Path| walk(folder, is_wanted, configurations);
    if paths.is_empty() {
        return without_repeats(in_folder(Path::new(".")));
    }
    let at_path = |path: Result<PathBuf>| match path {
        Ok(folder) if files::is_folder(&folder) => in_folder(&folder),
        file => vec![file.map(|path| Found { identity: files::identity(&path), path, is_named: true })],
    };
    without_repeats(paths.iter().flat_map(|path| expand_wildcards(path)).flat_map(at_path).collect())
}

/// Windows shells leave `*` and `?` to the program. No file's name there can hold either.
#[cfg(windows)]
fn expand_wildcards(path: &Path) -> Vec<Result<PathBuf>> {
    let is_pattern = |text: &&str| text.trim_start_matches(r"\\?\").contains(['*', '?']);
    let Some(pattern) = path.to_str().filter(is_pattern).filter(|_| !files::is_device_name(path)) else {
        return vec![Ok(path.to_owned())];
    };
    // Brackets are ordinary characters in a name.
    let pattern = pattern.replace('[', "[[]");
    let options =
        glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
    let found = match glob::glob_with(&pattern, options) {
        Ok(matches) => {
            Vec::from_iter(matches.map(|found| found.map_err(|it| Error::io(it.path(), it.error()))))
        }
        Err(error) => vec![Err(Error::in_file(path, error.msg))],
    };
    if found.is_empty() { vec![Err(Error::in_file(path, "no file matches this pattern"))] } else { found }
}

#[cfg(not(windows))]
fn expand_wildcards(path: &Path) -> [Result<PathBuf>; 1] {
    [Ok(path.to_owned())]
}

pub fn walk(
    folder: &Path,
    is_wanted: fn(&Path) -> bool,
    configurations: &Configurations,
) -> Vec<Result<Found>> {
    let configurations = configurations.clone();
    // A bad configuration is reported by whoever goes on to read the file.
    let is_excluded =
        move |path: &Path| configurations.for_file(path).is_ok_and(|found| found.excludes(path));
    // Whoever names an excluded folder, or works in it, wants its files.
    let real_folder = files::identity(folder);
    let wants_all = is_excluded(&real_folder);
    let is_included = move |entry: &DirEntry| {
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        (is_folder || is_wanted(entry.path())) && (wants_all || !is_excluded(entry.path()))
    };
    let entries = WalkBuilder::new(folder)
        // The same checkout must give the same result for everyone.
        .git_global(false)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(is_included)
        .build();
    let found = |entry: DirEntry| {
        // The walk follows no link, so the system need not be asked again about a plain file.
        let is_plain = entry.file_type().is_some_and(|kind| kind.is_file());
        let identity = match entry.path().strip_prefix(folder) {
            Ok(relative) if is_plain => real_folder.join(relative),
            // Reading a pipe would never end. A broken link is kept, to be reported.
            _ if files::metadata(entry.path()).is_ok_and(|metadata| !metadata.is_file()) => return None,
            _ => files::identity(entry.path()),
        };
        Some(Found { path: without_dot(entry.path()).to_owned(), is_named: false, identity })
    };
    let found = entries.map(|entry| match entry {
        Ok(entry) => found(entry).map(Ok),
        Err(error) => error.is_io().then(|| Err(unreadable(&error))),
    });
    found.flatten().collect()
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path)
}

/// The walker's own message gives the path twice.
fn unreadable(error: &ignore::Error) -> Error {
    match (error, error.io_error()) {
        (ignore::Error::WithDepth { err, .. }, _) => unreadable(err),
        (ignore::Error::WithPath { path, .. }, Some(cause)) => {
            Error::io(without_dot(path), &cause.kind().into())
        }
        _ => Error::new(error.to_string()),
    }
}

fn without_repeats(mut files: Vec<Result<Found>>) -> Vec<Result<Found>> {
    let mut seen = HashSet::new();
    files.retain(|file| file.as_ref().map_or(true, |file| seen.insert(file.identity.clone())));
    files
}
