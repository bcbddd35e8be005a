//! Doing one job for many files: on every core, with the results in the order of the files.

use std::collections::HashSet;
use std::path::PathBuf;

use ninepin_syntax::{Language, parallel};
use rayon::prelude::*;

use super::Status;
use crate::configuration::{Configuration, Configurations};
use crate::error::{Error, Result};
use crate::files::{self, SourceFile};
use crate::sources::{self, Found};
use crate::terminal;

/// One file's failure does not stop the others.
pub struct Batch<T> {
    pub results: Vec<T>,
    /// Each once, though a bad configuration fails every file under it.
    pub failures: Vec<Error>,
}

impl<T: Send> Batch<T> {
    /// Does the job for each source file among the paths, and in the folders among them.
    pub fn of_sources(
        paths: &[PathBuf],
        language: Option<Language>,
        job: impl Fn(&SourceFile, &Configuration) -> Result<T> + Sync,
    ) -> Batch<T> {
        let configurations = Configurations::default();
        let found = sources::find(paths, files::has_source_extension, &configurations);
        let do_job = |found: &Result<Found>| {
            let Found { path, is_named, .. } = found.as_ref().map_err(Error::clone)?;
            let file = if *is_named {
                Some(SourceFile::read(path, language)?)
            } else {
                SourceFile::read_if_ours(path)?
            };
            let Some(mut file) = file else { return Ok(None) };
            file.language = language.unwrap_or(file.language);
            job(&file, &*configurations.for_file(path)?).map(Some)
        };

        let mut batch = Batch { results: Vec::new(), failures: Vec::new() };
        let mut seen = HashSet::new();
        for result in in_parallel(&found, do_job) {
            match result {
                Ok(result) => batch.results.extend(result),
                Err(failure) if seen.insert(failure.clone()) => batch.failures.push(failure),
                Err(_) => {}
            }
        }
        batch
    }

    /// Prints the failures, and gives the status that they call for.
    pub fn report_failures(&self) -> Status {
        if self.results.is_empty() && self.failures.is_empty() {
            terminal::warn("found no Multi-Tech or Elmo files");
        }
        self.failures.iter().map(Status::unable).max().unwrap_or(Status::Success)
    }
}

pub fn in_parallel<I: Sync, T: Send>(items: &[I], job: impl Fn(&I) -> T + Sync) -> Vec<T> {
    if items.len() > 1
        && let Some(pool) = parallel::pool(items.len())
    {
        return pool.install(|| items.par_iter().map(&job).collect());
    }
    items.iter().map(job).collect()
}

/// Standard output cannot hold both a rewritten text and what is said of other files.
pub fn reads_only_standard_input(paths: &[PathBuf]) -> Result<bool> {
    let reads_it = paths.iter().any(|path| files::is_standard_input(path));
    if reads_it && paths.len() > 1 {
        return Err(Error::new(
            "standard input is rewritten to standard output, so `-` must be the only path",
        ));
    }
    Ok(reads_it)
}
