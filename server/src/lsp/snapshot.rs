//! One version of a document. It is cheap to make, and is analysed by the first thread that needs that.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use ninepin_analysis::{Analysis, Options};
use ninepin_syntax::{Dialect, Language};
use ropey::Rope;
use tower_lsp::lsp_types::{TextDocumentItem, Url};

use super::project::Project;
use super::saved::Saved;
use super::uri;
use super::workers::lock;
use crate::error::Error;
use crate::files;

pub struct Snapshot {
    pub version: i32,
    pub text: Rope,
    pub project: Arc<Project>,
    /// The editor's setting.
    dialect: Option<Dialect>,
    document: Arc<Document>,
    analysis: OnceLock<Result<Analysis, Unchecked>>,
}

#[derive(Debug)]
pub enum Unchecked {
    /// Editors send files by their extension, and other programs use some of ours.
    NotOurs(String),
    Refused(String),
}

/// What all versions share.
struct Document {
    uri: Url,
    language: Option<Language>,
    /// The last analysis made, from which the next takes all that an edit left alone.
    latest: Mutex<Option<Analysis>>,
    saved: Saved,
}

impl Snapshot {
    pub fn open(item: TextDocumentItem, project: Arc<Project>, dialect: Option<Dialect>) -> Snapshot {
        let language = Language::from_id(&item.language_id);
        let saved = Saved::new(&item.uri);
        let document = Arc::new(Document { uri: item.uri, language, latest: Mutex::default(), saved });
        let text = Rope::from_str(&item.text);
        Snapshot { version: item.version, text, project, dialect, document, analysis: OnceLock::new() }
    }

    pub fn edited(&self, version: i32, text: Rope) -> Snapshot {
        Snapshot { version, text, ..self.configured(Arc::clone(&self.project), self.dialect) }
    }

    pub fn configured(&self, project: Arc<Project>, dialect: Option<Dialect>) -> Snapshot {
        let (text, document) = (self.text.clone(), Arc::clone(&self.document));
        Snapshot { version: self.version, text, project, dialect, document, analysis: OnceLock::new() }
    }

    /// As the client wrote it on opening the document.
    pub fn uri(&self) -> &Url {
        &self.document.uri
    }

    pub fn saved(&self) -> &Saved {
        &self.document.saved
    }

    /// A scenario's dialect is `chosen`, and wins over the others.
    pub fn options(&self, chosen: Option<Dialect>) -> Arc<Options> {
        self.project.configuration.options(chosen, self.dialect)
    }

    pub fn analysis(&self) -> Result<&Analysis, &Unchecked> {
        self.analysis.get_or_init(|| self.analyse()).as_ref()
    }

    /// For a request that has to say why it cannot be met.
    pub fn checked(&self) -> Result<&Analysis, Error> {
        self.analysis()
            .map_err(|(Unchecked::NotOurs(reason) | Unchecked::Refused(reason))| Error::new(reason))
    }

    pub fn checked_with(&self, options: Arc<Options>) -> Result<Analysis, Error> {
        let own = self.checked()?;
        Ok(if options == *own.options() {
            own.clone()
        } else {
            Analysis::new(own.text(), own.language(), options)
        })
    }

    fn analyse(&self) -> Result<Analysis, Unchecked> {
        let text = String::from(&self.text);
        let language = self.language(&text).map_err(|reason| Unchecked::NotOurs(reason.into()))?;
        let options = self.options(None);
        files::check_text(&text).map_err(Unchecked::Refused)?;
        let mut latest = lock(&self.document.latest);
        // It is taken out, so that after a panic the next version starts afresh.
        let analysis =
            match latest.take().filter(|last| last.language() == language && *last.options() == options) {
                Some(last) => last.update(&text),
                None => Analysis::new(&text, language, options),
            };
        Ok(latest.insert(analysis).clone())
    }

    fn language(&self, text: &str) -> Result<Language, &'static str> {
        let name = uri::name(self.uri());
        let path = Path::new(&name);
        match self.document.language {
            Some(language) => Ok(language),
            None if path.extension().is_none() => files::guess_language(text),
            None => files::detect_language(path, text),
        }
    }
}
