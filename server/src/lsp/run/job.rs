//! What is to be run, from the command's arguments, and the run itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ninepin_analysis::Analysis;
use ninepin_analysis::ide::command_lines::command_lines;
use ninepin_simulator::{Event, RunOptions};
use ninepin_syntax::text::{line_end, line_start};
use ninepin_syntax::{Dialect, Language, TextRange};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Range, Url};

use super::result::{Finished, Ran};
use crate::error::Error as Fault;
use crate::files;
use crate::lsp::documents::Documents;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::toml::{Kind, TomlDocument};
use crate::lsp::workers::{Cancelled, command_options, refusal};
use crate::lsp::{positions, uri};
use crate::report::judgement::Extent;
use crate::scenarios::{Run, Tested};

pub struct Job {
    /// A script, or a scenario that names one.
    target: Url,
    purpose: Purpose,
    options: Options,
    /// As they were when the command came.
    documents: Documents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// As `ninepin test` would: always judged, with all its choices, and deaf to the editor's dialect.
    Test,
}

/// What a run says while it goes on.
pub enum Output<'a> {
    Heading(String),
    Event(&'a Event),
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
struct Options {
    entry: Option<String>,
    scenario: Option<Url>,
    range: Option<Range>,
    plot: Option<bool>,
    coverage: Option<bool>,
    strict: Option<bool>,
    max_time: Option<f64>,
    max_steps: Option<u64>,
    run_id: Option<Value>,
}

const FRESH_DRIVE: &str = "evaluating on a fresh drive, with the motor off and no program loaded\n";

impl Job {
    pub fn new(purpose: Purpose, arguments: &[Value], documents: Documents) -> Result<Job> {
        let target = arguments.first().and_then(Value::as_str).and_then(|uri| Url::parse(uri).ok());
        let target = target.ok_or_else(|| {
            Error::invalid_params("the first argument must be the URI of a script or a scenario")
        })?;
        if uri::path(&target).is_none()
            && documents.script(&target).is_err()
            && documents.toml(&target).is_err()
        {
            return Err(Error::invalid_params(format!("{target} is not open")));
        }
        let options: Options = command_options(arguments)?;
        if options.max_time.is_some_and(|seconds| seconds < 0.0) {
            return Err(Error::invalid_params("`maxTime` is in seconds, and cannot be negative"));
        }
        if purpose == Purpose::Test
            && (options.entry.is_some() || options.scenario.is_some() || options.range.is_some())
        {
            return Err(Error::invalid_params("a test takes no `entry`, `scenario` or `range`"));
        }
        Ok(Job { target, purpose, options, documents })
    }

    pub fn name(&self) -> String {
        uri::name(&self.target)
    }

    pub fn run_id(&self) -> Option<&Value> {
        self.options.run_id.as_ref()
    }

    /// A search counts its runs in `searched`.
    pub fn run(
        self,
        cancelled: Cancelled,
        searched: &AtomicU64,
        sink: &mut dyn FnMut(Output),
    ) -> Result<Finished> {
        let (run, script, scenario) = self.set_up(cancelled)?;
        let is_evaluation = self.options.range.is_some();
        sink(Output::Heading(if is_evaluation { FRESH_DRIVE.to_owned() } else { run.heading() }));
        let sink = &mut |event: &Event| sink(Output::Event(event));
        let (judgement, outcome) = match self.purpose {
            Purpose::Run => {
                let outcome = run.simulate(sink);
                ((run.has_expectations() && !is_evaluation).then(|| run.judge(&outcome)), outcome)
            }
            Purpose::Test => {
                let Tested { outcome, failures, explored } =
                    run.test(self.options.strict == Some(true), searched, sink).map_err(refusal_at)?;
                let extent = explored.map_or(Extent::Whole, Extent::Searched);
                (Some(run.judgement(Some(failures), extent)), outcome)
            }
        };
        Ok(Ran { run, script, scenario, outcome, judgement, is_evaluation }.finish())
    }

    fn set_up(&self, cancelled: Cancelled) -> Result<(Run, Arc<Snapshot>, Option<Arc<TomlDocument>>)> {
        let is_scenario = self.purpose == Purpose::Test
            || Kind::of(&self.target, "") == Some(Kind::Scenario)
            || self.documents.toml_files.iter().any(|open| *open.uri() == self.target);
        let scenario = if is_scenario { Some(&self.target) } else { self.options.scenario.as_ref() };
        let document = scenario.map(|scenario| self.documents.toml(scenario)).transpose().map_err(refusal)?;
        let scenario =
            document.as_ref().map(|document| document.scenario()).transpose().map_err(refusal_at)?;

        let Options { entry, plot, coverage, max_time, max_steps, .. } = &self.options;
        let options = RunOptions {
            entry: entry.clone(),
            max_time: *max_time,
            max_steps: *max_steps,
            record: *plot == Some(true),
            coverage: *coverage == Some(true),
            cancel: Some(cancelled),
            ..RunOptions::default()
        };
        let uri = if is_scenario {
            document.as_ref().and_then(|named| named.script_uri())
        } else {
            Some(self.target.clone())
        };
        let script = uri
            .ok_or_else(|| Fault::new("its path is not known"))
            .and_then(|uri| self.documents.script(&uri));
        let name = (!is_scenario).then(|| PathBuf::from(self.name()));
        let open = |_: &Path, dialect| self.program(script.as_ref().map_err(Fault::clone)?, dialect);
        let mut run = Run::set_up(name.as_deref(), scenario, options, open).map_err(refusal_at)?;
        let script = script.map_err(refusal_at)?;
        run.script = uri::name(script.uri()).into();
        // A program's range has been cut out already.
        let is_batch = script.analysis().is_ok_and(|analysis| analysis.language().is_command_line());
        run.options.range = self.range_in(&script).filter(|_| is_batch);
        Ok((run, script, document))
    }

    fn program(&self, script: &Snapshot, dialect: Option<Dialect>) -> crate::error::Result<Analysis> {
        if let Some(fault) = &script.project.fault {
            return Err(fault.clone());
        }
        let document = script.checked()?;
        let options = match self.purpose {
            Purpose::Run => script.options(dialect),
            Purpose::Test => script.project.configuration.options(dialect, None),
        };
        let text = document.text();
        match (document.language(), self.range_in(script)) {
            (Language::MultiTech, Some(_)) => {
                Err(Fault::new("only Elmo command lines can be run by `range`"))
            }
            (Language::Elmo, Some(range)) => {
                let line = TextRange::new(line_start(text, range.start()), line_end(text, range.end()));
                let lines = command_lines(document, if range.is_empty() { line } else { range });
                Ok(Analysis::new(&lines, Language::ElmoBatch, options))
            }
            _ => script.checked_with(options),
        }
    }

    fn range_in(&self, script: &Snapshot) -> Option<TextRange> {
        self.options.range.map(|range| positions::text_range(&script.text, range))
    }
}

/// With the place of the fault, so that an editor can go there.
fn refusal_at(fault: Fault) -> Error {
    let start = positions::of_error(&fault);
    let path = fault.path.as_ref().filter(|path| files::is_file(path));
    let file = path.and_then(|path| Url::from_file_path(path).ok());
    let data = file.map(|file| json!({ "location": Location::new(file, Range::new(start, start)) }));
    // An editor shows the start of a message beside the line, where folders would crowd out the reason.
    let path = fault.path.as_ref().map(|path| path.file_name().map_or(path.clone(), PathBuf::from));
    Error { data, ..refusal(Fault { path, ..fault }) }
}
