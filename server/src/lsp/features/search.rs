//! The search for a symbol: in the open documents as they are, and in the other files of the workspace.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use ninepin_analysis::Analysis;
use ninepin_analysis::ide::symbols::{matches_query, outline};
use ropey::Rope;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use super::structure;
use crate::configuration::Configurations;
use crate::files::{SourceFile, has_source_extension};
use crate::lsp::capabilities::Kinds;
use crate::lsp::project::Stamp;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::uri::{self, Key};
use crate::lsp::workers::{Cancelled, lock};
use crate::sources::walk;

const MOST_RESULTS: usize = 1_000;

/// The symbols of the files on disk. None is read before the first search, or again until it changes.
#[derive(Default)]
pub struct Index {
    files: Mutex<HashMap<PathBuf, (Stamp, Vec<SymbolInformation>)>>,
}

impl Index {
    /// The closest matches first.
    pub fn search(
        &self,
        query: &str,
        open: &[Arc<Snapshot>],
        folders: &[Url],
        kinds: Kinds,
        cancelled: &Cancelled,
    ) -> Vec<SymbolInformation> {
        let in_documents: Vec<SymbolInformation> = open
            .iter()
            .filter_map(|snapshot| {
                Some(symbols(snapshot.uri(), &snapshot.text, snapshot.analysis().ok()?, kinds))
            })
            .flatten()
            .collect();
        let mut seen: HashSet<Key> = open.iter().map(|snapshot| Key::new(snapshot.uri())).collect();
        let sources = |folder: PathBuf| walk(&folder, has_source_extension, &Configurations::default());
        let paths =
            folders.iter().filter_map(uri::folder).flat_map(sources).flatten().map(|found| found.path);
        let closed: Vec<(Url, Stamp)> = paths
            .filter_map(|path| Some((Url::from_file_path(&path).ok()?, Stamp::of(path)?)))
            .filter(|(uri, _)| seen.insert(Key::new(uri)))
            .collect();

        let (mut files, configurations) = (lock(&self.files), Configurations::default());
        files.retain(|path, (stamp, _)| Stamp::of(path.clone()).as_ref() == Some(stamp));
        for (uri, stamp) in closed.iter().take_while(|_| !cancelled.load(Ordering::Relaxed)) {
            let read = || (stamp.clone(), read(uri, &stamp.path, &configurations, kinds).unwrap_or_default());
            files.entry(stamp.path.clone()).or_insert_with(read);
        }
        let on_disk =
            closed.iter().filter_map(|(_, stamp)| files.get(&stamp.path)).flat_map(|(_, found)| found);

        let mut found: Vec<_> =
            in_documents.iter().chain(on_disk).filter(|symbol| matches_query(&symbol.name, query)).collect();
        let query = query.trim().to_ascii_lowercase();
        found.sort_by_cached_key(|symbol| {
            let name = symbol.name.to_ascii_lowercase();
            (name != query, name.find(&query).unwrap_or(usize::MAX))
        });
        found.into_iter().take(MOST_RESULTS).cloned().collect()
    }
}

/// A file that cannot be read has no symbols, and spoils nothing else.
fn read(
    uri: &Url,
    path: &Path,
    configurations: &Configurations,
    kinds: Kinds,
) -> Option<Vec<SymbolInformation>> {
    let file = SourceFile::read_if_ours(path).ok()??;
    let options = configurations.for_file(path).unwrap_or_default().options(None, None);
    Some(symbols(uri, &Rope::from_str(&file.text), &Analysis::new(&file.text, file.language, options), kinds))
}

fn symbols(uri: &Url, text: &Rope, analysis: &Analysis, kinds: Kinds) -> Vec<SymbolInformation> {
    outline(analysis).iter().map(|item| structure::flat(uri, text, item, kinds)).collect()
}
