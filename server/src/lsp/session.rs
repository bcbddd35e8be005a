//! One editor's connection: what it can take, what it has open, and how it is kept up to date.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    ConfigurationItem, FileChangeType, FileEvent, InitializeParams, MessageType, ShowDocumentParams, Url,
};

use super::capabilities::{self, ClientCapabilities};
use super::checker::Checker;
use super::features::Context;
use super::transport::Output;
use super::workers::{ANSWERS_AT_ONCE, Workers, lock, refusal};
use super::workspace::Workspace;
use super::{toml_features, uri};
use crate::configuration::FILE_NAME;
use crate::files;

/// How often to look for changes that no message announces.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

/// Bytes in one answer. On its way out tower-lsp holds it as a tree of values, some thirty times as large.
const LARGEST_ANSWER: usize = 12 << 20;

/// A request to the client is always spawned and left to finish: tower-lsp panics on a late reply to one
/// that was dropped.
pub struct Session {
    pub client: Client,
    pub output: Arc<Output>,
    pub workers: Workers,
    workspace: Mutex<Workspace>,
    checker: Arc<Checker>,
}

impl Session {
    pub fn new(client: Client, output: Arc<Output>, checker: Arc<Checker>) -> Session {
        let workspace = Mutex::new(Workspace::new(Arc::clone(&checker)));
        Session { client, output, workers: Workers::new(ANSWERS_AT_ONCE), workspace, checker }
    }

    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        lock(&self.workspace)
    }

    pub fn capabilities(&self) -> ClientCapabilities {
        self.checker.capabilities.get().copied().unwrap_or_default()
    }

    pub fn initialize(self: &Arc<Session>, params: InitializeParams) {
        // The transport has put them there.
        self.checker
            .capabilities
            .get_or_init(|| ClientCapabilities::new(&params.capabilities.experimental.unwrap_or_default()));
        let folders: Vec<Url> =
            params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).collect();
        self.workspace().folders = if folders.is_empty() { Vec::from_iter(params.root_uri) } else { folders };
        self.configure(&params.initialization_options.unwrap_or_default());
        tokio::spawn(Arc::clone(self).watch(params.process_id));
    }

    pub fn ask_for_file_events(&self) {
        if self.capabilities().watches_files {
            let client = self.client.clone();
            tokio::spawn(
                async move { client.register_capability(vec![capabilities::file_watchers()]).await },
            );
        }
    }

    /// Answers from the document as it is now, on a worker. Nothing is known of one that is not open or not ours.
    pub async fn answer<T: Serialize + Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Context) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.workspace().snapshot(uri) else { return Ok(None) };
        let client = self.capabilities();
        let job = move || match snapshot.analysis() {
            Ok(analysis) => feature(&Context { snapshot: &snapshot, analysis, client }),
            Err(_) => Ok(None),
        };
        self.work(job).await
    }

    /// What is needed to answer about an open scenario or `ninepin.toml`, as it is now.
    pub fn toml(&self, uri: &Url) -> Option<toml_features::Context> {
        let workspace = self.workspace();
        let document = workspace.toml_file(uri)?;
        Some(toml_features::Context {
            document,
            documents: workspace.documents(),
            client: self.capabilities(),
        })
    }

    /// Works out an answer on a worker.
    pub async fn work<T: Serialize + Send + 'static>(
        &self,
        job: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.workers.work(|_| job().and_then(within_limit)).await
    }

    pub fn show_document(&self, uri: Url) {
        if self.capabilities().shows_documents {
            let (client, take_focus) = (self.client.clone(), Some(true));
            let params = ShowDocumentParams { uri, take_focus, external: None, selection: None };
            tokio::spawn(async move { client.show_document(params).await });
        }
    }

    /// A notice without settings means that they are to be asked for.
    pub fn follow_settings(self: &Arc<Session>, sent: &Value) {
        if sent.as_object().is_some_and(|settings| !settings.is_empty()) {
            self.configure(sent);
        } else if self.capabilities().provides_settings {
            let session = Arc::clone(self);
            tokio::spawn(async move {
                let section = ConfigurationItem { scope_uri: None, section: Some("ninepin".to_owned()) };
                let answers = session.client.configuration(vec![section]).await.unwrap_or_default();
                answers.iter().for_each(|settings| session.configure(settings));
            });
        }
    }

    pub fn follow_files(&self, events: &[FileEvent]) {
        for event in events {
            // A save by way of a temporary file is reported as a deletion too.
            if event.typ == FileChangeType::DELETED
                && !uri::path(&event.uri).is_some_and(|path| files::exists(&path))
            {
                self.workspace().remove_files(&event.uri);
            } else {
                self.workspace().restore_files(&event.uri);
            }
        }
        self.follow_projects(events.iter().map(|event| &event.uri));
    }

    /// For when these files have been written.
    pub fn follow_projects<'a>(&self, files: impl IntoIterator<Item = &'a Url>) {
        let written = Vec::from_iter(files.into_iter().filter_map(uri::path));
        let is_among_them =
            written.iter().flat_map(|file| file.file_name()).any(|name| name.eq_ignore_ascii_case(FILE_NAME));
        let has_reloaded = self.workspace().reload_projects(is_among_them);
        let has_checked = self.workspace().follow_scenarios(&written);
        if has_reloaded || has_checked {
            self.ask_for_refresh();
        }
    }

    fn configure(&self, sent: &Value) {
        let mut settings = self.workspace().settings();
        for error in settings.update(sent) {
            self.output.show(MessageType::WARNING, &error);
        }
        if self.workspace().configure(settings) {
            self.ask_for_refresh();
        }
    }

    /// An editor asks again by itself only after an edit.
    fn ask_for_refresh(&self) {
        if self.workspace().is_empty() {
            return;
        }
        let (client, capabilities) = (self.client.clone(), self.capabilities());
        tokio::spawn(async move {
            let lenses = async { capabilities.refreshes_lenses && client.code_lens_refresh().await.is_ok() };
            let hints = async { capabilities.refreshes_hints && client.inlay_hint_refresh().await.is_ok() };
            let tokens =
                async { capabilities.refreshes_tokens && client.semantic_tokens_refresh().await.is_ok() };
            tokio::join!(lenses, hints, tokens)
        });
    }

    /// Many editors watch no files, and none watches above its folders. One that crashes may leave our input open.
    async fn watch(self: Arc<Session>, editor: Option<u32>) {
        // It cannot be seen from a container, or on a system without `/proc`.
        let editor =
            editor.map(|id| PathBuf::from(format!("/proc/{id}"))).filter(|process| files::exists(process));
        loop {
            tokio::time::sleep(WATCH_INTERVAL).await;
            if editor.as_ref().is_some_and(|process| !files::exists(process)) {
                self.output.abandon();
            }
            self.follow_projects([]);
        }
    }
}

fn within_limit<T: Serialize>(answer: T) -> Result<T> {
    match serde_json::to_writer(ByteLimit(LARGEST_ANSWER), &answer) {
        Ok(()) => Ok(answer),
        Err(_) => Err(refusal(format!("the answer is too large: the limit is {} MiB", LARGEST_ANSWER >> 20))),
    }
}

/// Takes so many bytes, and keeps none.
struct ByteLimit(usize);

impl io::Write for ByteLimit {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
