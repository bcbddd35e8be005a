//! Any script or TOML file as the user sees it: the buffer if it is open, and otherwise what is on disk.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use ninepin_syntax::Dialect;
use tower_lsp::lsp_types::{TextDocumentItem, Url};

use super::project::Project;
use super::snapshot::Snapshot;
use super::toml::{Kind, TomlDocument};
use super::uri::{self, Key};
use crate::configuration::Configurations;
use crate::error::{Error, Result};
use crate::files::{self, is_same_file};
use crate::{scenarios, sources};

/// The open documents at one moment. It is cheap to make, and reads the disk only when asked.
#[derive(Clone)]
pub struct Documents {
    pub scripts: Vec<Arc<Snapshot>>,
    pub toml_files: Vec<Arc<TomlDocument>>,
    pub folders: Vec<Url>,
    /// The editor's setting.
    pub dialect: Option<Dialect>,
}

impl Documents {
    pub fn script(&self, uri: &Url) -> Result<Arc<Snapshot>> {
        if let Some(open) = find_open(&self.scripts, uri, Snapshot::uri) {
            return Ok(open);
        }
        let (path, text) = read(uri)?;
        let project = Arc::new(Project::load(Project::find(&path), None));
        let item = TextDocumentItem::new(uri.clone(), String::new(), 0, text);
        Ok(Arc::new(Snapshot::open(item, project, self.dialect)))
    }

    /// A file of any other name than `ninepin.toml` is taken for a scenario, as on the command line.
    pub fn toml(&self, uri: &Url) -> Result<Arc<TomlDocument>> {
        if let Some(open) = find_open(&self.toml_files, uri, TomlDocument::uri) {
            return Ok(open);
        }
        let kind = Kind::of(uri, "").unwrap_or(Kind::Scenario);
        Ok(Arc::new(TomlDocument::new(uri.clone(), kind, None, &read(uri)?.1)))
    }

    /// The version of a script, if it is open.
    pub fn version_of(&self, script: &Snapshot) -> Option<i32> {
        self.scripts.iter().any(|open| open.uri() == script.uri()).then_some(script.version)
    }

    /// Those that are open, that `ninepin test` finds in the workspace, or that lie beside one of these files.
    /// They are in the order of their paths.
    pub fn scenarios(&self, beside: &[PathBuf]) -> Vec<Arc<TomlDocument>> {
        let folders =
            Vec::from_iter(self.folders.iter().filter_map(uri::folder).filter(|path| files::is_folder(path)));
        let mut paths: Vec<PathBuf> = Vec::new();
        // No folders would mean the current one.
        if !folders.is_empty() {
            let found = sources::find(&folders, scenarios::is_scenario, &Configurations::default());
            paths.extend(found.into_iter().flatten().map(|found| found.path));
        }
        let neighbours = beside.iter().filter_map(|file| file.parent()).flat_map(files::entries);
        let is_scenario = |path: &PathBuf| scenarios::is_scenario(path) && !files::is_folder(path);
        paths.extend(neighbours.map(|entry| entry.path()).filter(is_scenario));

        let open = self.toml_files.iter().filter(|open| open.kind == Kind::Scenario).cloned();
        let on_disk = paths.into_iter().flat_map(Url::from_file_path).map(|uri| {
            // One that cannot be read is still listed, so that a run can say what is wrong with it.
            let unreadable = |_| Arc::new(TomlDocument::new(uri.clone(), Kind::Scenario, None, ""));
            self.toml(&uri).unwrap_or_else(unreadable)
        });
        let by_key = open.chain(on_disk).map(|scenario| (Key::new(scenario.uri()), scenario));
        BTreeMap::from_iter(by_key).into_values().collect()
    }

    /// One that names no script goes by its file name.
    pub fn scenarios_of(&self, script: &Url) -> Vec<Arc<TomlDocument>> {
        let Some(script) = uri::path(script) else { return Vec::new() };
        let stem = script.file_stem().unwrap_or_default().to_string_lossy();
        let is_named_after_it = |path: PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            path.parent() == script.parent() && name.starts_with(&*stem)
        };
        let mut scenarios = self.scenarios(std::slice::from_ref(&script));
        scenarios.retain(|scenario| match scenario.script_uri().as_ref().and_then(uri::path) {
            Some(named) => is_same_file(&named, &script),
            None => uri::path(scenario.uri()).is_some_and(is_named_after_it),
        });
        scenarios
    }
}

fn find_open<T>(open: &[Arc<T>], wanted: &Url, uri_of: fn(&T) -> &Url) -> Option<Arc<T>> {
    let key = Key::new(wanted);
    let through_link = || {
        let path = uri::path(wanted)?;
        open.iter().find(|open| uri::path(uri_of(open)).is_some_and(|other| is_same_file(&other, &path)))
    };
    open.iter().find(|open| Key::new(uri_of(open)) == key).or_else(through_link).cloned()
}

fn read(uri: &Url) -> Result<(PathBuf, String)> {
    let path = uri::path(uri).ok_or_else(|| Error::new(format!("{uri} is not open, and is not a file")))?;
    let text = files::read_text(&path)?;
    Ok((path, text))
}
