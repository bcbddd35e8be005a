//! Reading the script and its scenario, and setting the debugger up on them.

use std::path::Path;

use ninepin_analysis::Analysis;
use ninepin_simulator::debug::{Debugger, Output};
use ninepin_simulator::{RunOptions, SECOND, limits};
use ninepin_syntax::{Dialect, Language, Severity};
use serde::Deserialize;

use super::client::{Client, path_of};
use crate::configuration::Configuration;
use crate::error::{Error, Result};
use crate::files::{self, SourceFile, TomlFile};
use crate::scenarios::{Run, ScenarioFile, unmask_failure};
use crate::{report, terminal};

#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LaunchArguments {
    /// The scenario's script, unless given.
    program: Option<String>,
    entry: Option<String>,
    scenario: Option<String>,
    /// A search's failure, which is run in the place of `scenario`, and stopped at however it fails.
    pub failing_scenario: Option<String>,
    /// An editor's setting, which the scenario and `ninepin.toml` override.
    default_dialect: Option<String>,
    /// The editor's buffers, which win over the files.
    documents: Option<Vec<Document>>,
    pub stop_on_entry: Option<bool>,
    pub no_debug: Option<bool>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    path: String,
    text: String,
    language_id: Option<String>,
}

pub struct Launched {
    pub arguments: LaunchArguments,
    pub run: Run,
    pub debugger: Debugger,
    /// The user is told once that the script waits for an input.
    pub has_asked_for_input: bool,
    /// The name and the cause of what the run last stopped for, if that was a failure.
    pub exception: Option<(&'static str, String)>,
}

pub fn launch(arguments: LaunchArguments, client: &mut Client) -> Result<Launched, String> {
    let run = arguments.set_up().map_err(|error| error.to_string())?;
    client.secrets = run.options.scenario.secrets.clone();
    if run.analysis.has_errors() {
        let name = run.name();
        let errors = terminal::masked(&report::human(&name, &run.analysis, true), &client.secrets);
        client.print("stderr", &terminal::strip_colour(&errors));
        let first = report::records(&name, &run.analysis).find(|record| record.severity == Severity::Error);
        let first = terminal::strip_colour(&first.map(|record| record.short()).unwrap_or_default());
        return Err(format!("the script has errors: {}", first.trim_end()));
    }
    if run.scenario.is_some() {
        client.print("console", &run.heading());
    }
    let debugger =
        Debugger::launch(&run.analysis, &run.options, &mut |event| client.show(Output::Event(event)));
    Ok(Launched {
        arguments,
        run,
        debugger: debugger.map_err(|error| error.to_string())?,
        has_asked_for_input: false,
        exception: None,
    })
}

impl LaunchArguments {
    fn set_up(&self) -> Result<Run> {
        // An editor's template leaves what is not used empty.
        let given = |text: &Option<String>| text.clone().filter(|text| !text.trim().is_empty());
        let scenario = given(&self.scenario).map(|file| self.scenario(&path_of(&file))).transpose()?;
        let dialect = |id: String| {
            Dialect::from_id(&id)
                .ok_or_else(|| Error::new(format!("`defaultDialect` is {}", Dialect::choices())))
        };
        // A test takes no dialect from the editor.
        let default_dialect = given(&self.default_dialect).filter(|_| self.failing_scenario.is_none());
        let default_dialect = default_dialect.map(dialect).transpose()?;
        let program = given(&self.program).map(|program| path_of(&program));
        let mut options = RunOptions { entry: given(&self.entry), ..RunOptions::default() };
        // The failure may be that a test's limit was met.
        if let Some(ScenarioFile { scenario, .. }) =
            scenario.as_ref().filter(|_| self.failing_scenario.is_some())
        {
            options.max_time = scenario.max_time.or(Some((limits::DEFAULT_TIME / SECOND) as f64));
            options.max_steps = scenario.max_steps.or(Some(limits::DEFAULT_STEPS));
        }
        Run::set_up(program.as_deref(), scenario, options, |path, dialect| {
            self.script(path, dialect, default_dialect)
        })
    }

    fn script(
        &self,
        path: &Path,
        dialect: Option<Dialect>,
        default_dialect: Option<Dialect>,
    ) -> Result<Analysis> {
        let options = || Ok::<_, Error>(Configuration::for_file(path)?.options(dialect, default_dialect));
        let Some(Document { text, language_id, .. }) = self.document(path) else {
            let file = SourceFile::read(path, None)?;
            return Ok(Analysis::new(&file.text, file.language, options()?));
        };
        files::check_text(text).map_err(|reason| Error::in_file(path, reason))?;
        let language = language_id.as_deref().and_then(Language::from_id);
        let language = language.map_or_else(|| files::detect_language(path, text), Ok);
        Ok(Analysis::new(text, language.map_err(|reason| Error::in_file(path, reason))?, options()?))
    }

    fn scenario(&self, path: &Path) -> Result<ScenarioFile> {
        let parse = |text: &str| ScenarioFile::parse(&TomlFile::new(path, text)?);
        let own =
            || self.document(path).map_or_else(|| ScenarioFile::load(path), |document| parse(&document.text));
        match &self.failing_scenario {
            Some(failure) => parse(&unmask_failure(failure, own)?),
            None => own(),
        }
    }

    fn document(&self, path: &Path) -> Option<&Document> {
        let wanted = files::plain_path(path);
        self.documents.iter().flatten().find(|document| files::plain_path(&path_of(&document.path)) == wanted)
    }
}
