//! The editor features of scenarios and `ninepin.toml`, one a file.

pub mod commands;
pub mod completion;
pub mod diagnostics;
pub mod hover;
pub mod lenses;
pub mod navigation;
pub mod rename;
pub mod semantic_tokens;

mod template;

use std::sync::Arc;

use ninepin_analysis::Analysis;
use ninepin_syntax::{Dialect, Language};

use super::capabilities::ClientCapabilities;
use super::documents::Documents;
use super::snapshot::Snapshot;
use super::toml::TomlDocument;
use crate::error::Result;

/// All that an answer about one TOML document is made from.
pub struct Context {
    pub document: Arc<TomlDocument>,
    pub documents: Documents,
    pub client: ClientCapabilities,
}

/// A scenario's script, analysed in the scenario's dialect.
struct Script {
    snapshot: Arc<Snapshot>,
    analysis: Analysis,
}

impl Script {
    /// `None` if the scenario names no script.
    fn of(scenario: &TomlDocument, documents: &Documents) -> Option<Result<Script>> {
        let dialect = scenario.top_level_text("dialect").and_then(|name| Dialect::from_id(&name));
        let analyse = |snapshot: Arc<Snapshot>| {
            Ok(Script { analysis: snapshot.checked_with(snapshot.options(dialect))?, snapshot })
        };
        Some(documents.script(&scenario.script_uri()?).and_then(analyse))
    }
}

impl Context {
    fn script(&self) -> Option<Script> {
        Script::of(&self.document, &self.documents)?.ok()
    }

    /// Drive commands can be coloured, explained and completed before there is a script.
    fn analysis_or_empty(&self) -> Analysis {
        let empty = || Analysis::new("", Language::ElmoBatch, Arc::default());
        self.script().map_or_else(empty, |script| script.analysis)
    }
}
