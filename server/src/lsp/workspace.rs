//! The open documents, and when each is checked. Nothing here analyses or waits.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem;
use std::path::PathBuf;
use std::sync::Arc;

use ropey::Rope;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::checker::{Checker, Job};
use super::documents::Documents;
use super::positions;
use super::project::Project;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::toml::{Kind, TomlDocument};
use super::uri::{self, Key};
use crate::error::Error;

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<Url>,
    settings: Settings,
    documents: BTreeMap<Key, Arc<Snapshot>>,
    toml_files: BTreeMap<Key, Arc<TomlDocument>>,
    /// The documents that are still open though their files are gone, and show no diagnostics.
    removed: HashSet<Key>,
    /// The mistakes in `ninepin.toml` files that the client has been shown.
    faults: HashSet<(Url, Error)>,
    checker: Arc<Checker>,
}

impl Workspace {
    pub fn new(checker: Arc<Checker>) -> Workspace {
        Workspace { checker, ..Workspace::default() }
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn snapshot(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.documents.get(&Key::new(uri)).cloned()
    }

    pub fn snapshots(&self) -> Vec<Arc<Snapshot>> {
        self.documents.values().cloned().collect()
    }

    pub fn toml_file(&self, uri: &Url) -> Option<Arc<TomlDocument>> {
        self.toml_files.get(&Key::new(uri)).cloned()
    }

    pub fn documents(&self) -> Documents {
        let (scripts, toml_files) = (self.snapshots(), self.toml_files.values().cloned().collect());
        Documents { scripts, toml_files, folders: self.folders.clone(), dialect: self.settings.dialect }
    }

    pub fn is_empty(&self) -> bool {
        self.documents.is_empty() && self.toml_files.is_empty()
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let (key, kind) = (Key::new(&item.uri), Kind::of(&item.uri, &item.language_id));
        let is_another =
            |open: &Url| *open != item.uri || kind.is_some() != self.toml_files.contains_key(&key);
        if self.uri_of(&key).is_some_and(is_another) {
            self.close(&item.uri);
        }
        if let Some(kind) = kind {
            let document = TomlDocument::new(item.uri, kind, Some(item.version), &item.text);
            self.toml_files.insert(key.clone(), Arc::new(document));
            // The buffer's own diagnostics take the place of those of the file.
            self.report_faults();
            return self.check(&key);
        }
        let source = self.place_of(&item.uri).and_then(|place| Project::find(&place));
        let project = Arc::new(Project::load(source, None));
        let snapshot = Snapshot::open(item, project, self.settings.dialect);
        self.documents.insert(key.clone(), Arc::new(snapshot));
        self.check(&key);
        self.report_faults();
    }

    pub fn change(&mut self, params: &DidChangeTextDocumentParams) {
        let key = Key::new(&params.text_document.uri);
        let (version, on_type) = (params.text_document.version, !self.settings.checks_on_save);
        let edited = |mut text: Rope| {
            params.content_changes.iter().for_each(|change| positions::apply(&mut text, change));
            text
        };
        // An editor that reloads a file sends the change, and no save.
        let is_due = if let Some(snapshot) = self.documents.get_mut(&key) {
            *snapshot = Arc::new(snapshot.edited(version, edited(snapshot.text.clone())));
            on_type || snapshot.saved().is_reloaded(&snapshot.text)
        } else if let Some(document) = self.toml_files.get_mut(&key) {
            *document = Arc::new(document.edited(version, edited(document.text.clone())));
            on_type || document.saved.is_reloaded(&document.text)
        } else {
            false
        };
        if is_due {
            self.check(&key);
        }
    }

    pub fn save(&mut self, uri: &Url) {
        self.snapshot(uri).inspect(|snapshot| snapshot.saved().note());
        self.toml_file(uri).inspect(|document| document.saved.note());
        self.check(&Key::new(uri));
    }

    pub fn close(&mut self, uri: &Url) {
        let key = Key::new(uri);
        self.removed.remove(&key);
        let Some(closed) = self.uri_of(&key).cloned() else { return };
        self.checker.submit(&closed, Job::Clear);
        self.toml_files.remove(&key);
        if self.documents.remove(&key).is_some() {
            self.check_scenarios_of(&closed);
        }
        self.report_faults();
    }

    /// A file or a folder was deleted or renamed. An editor may keep its buffers, and never close them.
    pub fn remove_files(&mut self, uri: &Url) {
        let gone = Key::new(uri);
        let open = self.documents.keys().chain(self.toml_files.keys());
        for key in open.filter(|key| key.is_within(&gone)) {
            self.removed.insert(key.clone());
            self.uri_of(key).inspect(|uri| self.checker.submit(uri, Job::Clear));
        }
    }

    /// Checks again the scenarios whose files have changed on disk. Whether there were any.
    pub fn follow_scenarios(&self, written: &[PathBuf]) -> bool {
        self.check_toml_files(|open| open.is_outdated() || written.iter().any(|file| open.has_read(file)))
    }

    pub fn restore_files(&mut self, uri: &Url) {
        let back = Key::new(uri);
        let restored: Vec<Key> = self.removed.iter().filter(|key| key.is_within(&back)).cloned().collect();
        restored.iter().for_each(|key| self.check(key));
    }

    /// Whether anything changed.
    pub fn configure(&mut self, settings: Settings) -> bool {
        let old = mem::replace(&mut self.settings, settings);
        if old.dialect != settings.dialect || (old.checks_on_save && !settings.checks_on_save) {
            for (key, snapshot) in self.documents.clone() {
                self.reconfigure(key, &snapshot, Arc::clone(&snapshot.project));
            }
            self.check_toml_files(|_| true);
        }
        old != settings
    }

    /// Looks for each document's `ninepin.toml` again. Whether any was read anew.
    /// With `one_was_written` all are, as a time stamp may be too coarse to show the change.
    pub fn reload_projects(&mut self, one_was_written: bool) -> bool {
        let mut by_folder: HashMap<PathBuf, _> = HashMap::new();
        let mut has_reloaded = false;
        for (key, snapshot) in self.documents.clone() {
            let Some(place) = self.place_of(snapshot.uri()) else { continue };
            let source = by_folder.entry(place.with_file_name("")).or_insert_with(|| Project::find(&place));
            if *source != snapshot.project.source || (one_was_written && source.is_some()) {
                let project = Project::load(source.clone(), Some(&snapshot.project));
                self.reconfigure(key, &snapshot, Arc::new(project));
                has_reloaded = true;
            }
        }
        self.report_faults();
        has_reloaded
    }

    fn reconfigure(&mut self, key: Key, snapshot: &Snapshot, project: Arc<Project>) {
        self.documents.insert(key.clone(), Arc::new(snapshot.configured(project, self.settings.dialect)));
        if !self.removed.contains(&key) {
            self.check(&key);
        }
    }

    fn check(&mut self, key: &Key) {
        self.removed.remove(key);
        if let Some(snapshot) = self.documents.get(key) {
            self.checker.submit(snapshot.uri(), Job::Check(Arc::clone(snapshot)));
            self.check_scenarios_of(snapshot.uri());
        } else if let Some(document) = self.toml_files.get(key) {
            self.checker.submit(document.uri(), Job::CheckToml(Arc::clone(document), self.documents()));
        }
    }

    fn check_scenarios_of(&self, script: &Url) {
        let Some(script) = uri::path(script) else { return };
        // One whose check is still to come may turn out to name this script.
        let may_name_it = |open: &TomlDocument| open.kind == Kind::Scenario && !open.is_checked();
        self.check_toml_files(|open| {
            open.has_read(&script) || (!self.settings.checks_on_save && may_name_it(open))
        });
    }

    /// Whether there were any.
    fn check_toml_files(&self, is_due: impl Fn(&TomlDocument) -> bool) -> bool {
        let due = Vec::from_iter(
            self.toml_files.iter().filter(|(key, open)| !self.removed.contains(key) && is_due(open)),
        );
        for (_, document) in &due {
            self.checker.submit(document.uri(), Job::CheckToml(Arc::clone(document), self.documents()));
        }
        !due.is_empty()
    }

    /// As the client wrote it on opening the document.
    fn uri_of(&self, key: &Key) -> Option<&Url> {
        self.documents.get(key).map(|script| script.uri()).or_else(|| Some(self.toml_files.get(key)?.uri()))
    }

    /// A buffer without a path counts as being in the first folder.
    fn place_of(&self, document: &Url) -> Option<PathBuf> {
        uri::path(document).or_else(|| Some(uri::folder(self.folders.first()?)?.join("untitled")))
    }

    fn report_faults(&mut self) {
        let fault_of = |snapshot: &Arc<Snapshot>| {
            let fault = snapshot.project.fault.clone()?;
            let (place, file) = (self.place_of(snapshot.uri())?, fault.path.as_ref()?);
            Some((uri::as_seen_from(&place, file).or_else(|| Url::from_file_path(file).ok())?, fault))
        };
        let faults: HashSet<(Url, Error)> = self
            .documents
            .values()
            .filter_map(fault_of)
            .filter(|(file, _)| self.toml_file(file).is_none())
            .collect();
        let mended = self.faults.difference(&faults).map(|(file, _)| (file, Job::Clear));
        let new = faults.difference(&self.faults).map(|(file, fault)| (file, Job::Report(fault.clone())));
        mended.chain(new).for_each(|(file, job)| self.checker.submit(file, job));
        self.faults = faults;
    }
}
