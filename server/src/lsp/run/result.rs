//! The end of a run in the protocol's terms: its verdict, and each place that an editor should lead to.

use std::sync::Arc;

use ninepin_simulator::{BrokenRule, Outcome, Status};
use ninepin_syntax::text::{LineIndex, size};
use ninepin_syntax::{Severity, TextRange};
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Location;

use crate::lsp::snapshot::Snapshot;
use crate::lsp::toml::TomlDocument;
use crate::lsp::{positions, uri};
use crate::report::failures::Failure;
use crate::report::judgement::{self, Judgement};
use crate::report::outcome;
use crate::report::verdicts::Explored;
use crate::scenarios::{Run, plain_scenario};
use crate::{plot, terminal};

/// A list of more would help nobody.
const MOST_PROBLEMS: usize = 200;

pub struct Ran {
    pub run: Run,
    pub script: Arc<Snapshot>,
    pub scenario: Option<Arc<TomlDocument>>,
    pub outcome: Outcome,
    pub judgement: Option<Judgement>,
    /// A few lines ran out of their context, so a failure does not show them to be wrong.
    pub is_evaluation: bool,
}

pub struct Finished {
    /// The object of `run --format json`, with the verdict and what the options asked for.
    pub result: Value,
    /// The further fields for a client that shows the run itself.
    pub presentation: Value,
    /// What follows the transcript.
    pub ending: String,
    pub summary: String,
    pub succeeded: bool,
}

#[derive(Serialize)]
struct Problem {
    location: Location,
    code: &'static str,
    message: String,
}

impl Ran {
    pub fn finish(self) -> Finished {
        let (name, analysis, outcome) = (self.run.name(), &self.run.analysis, &self.outcome);
        let (has_passed, summary) = (self.has_passed(), self.summary());

        let is_of_one_run = self.explored().is_none_or(|explored| explored.failure.is_some());
        let mut result = match is_of_one_run {
            true => json!(outcome::object(&name, analysis, outcome)),
            false => json!({ "notes": outcome.notes }),
        };
        let mut presentation =
            json!({ "script": self.script.uri(), "summary": summary, "problems": self.problems() });
        if let Some(scenario) = &self.scenario {
            presentation["scenario"] = json!(scenario.uri());
        }
        if let Some(passed) = has_passed {
            let failures = self.failures().map(|(failure, location)| {
                let mut object = json!(failure);
                (object["message"], object["location"]) =
                    (judgement::describe(failure).into(), json!(location));
                object
            });
            result["verdict"] = json!({ "passed": passed, "failures": Vec::from_iter(failures) });
        }
        if let Some(explored) = self.explored() {
            result["verdict"]["explored"] = json!(explored);
        }
        if let Some(text) = self.failing_scenario() {
            presentation["failingScenario"] = text.into();
        }
        if let Some(coverage) = &outcome.coverage {
            result["coverage"] = json!(Vec::from_iter(coverage));
        }
        if self.run.options.record && is_of_one_run {
            result["plot"] = plot::svg(&name, outcome, &[]).into();
        }
        if let Some(needed) =
            outcome.needs_input.as_ref().filter(|_| !self.is_as_expected() && !self.is_evaluation)
        {
            presentation["needsInput"] = json!({ "message": needed.message, "inputs": needed.pins });
        }
        if let Some(chart) = plot::chart(outcome) {
            presentation["chart"] = chart;
        }

        let ending =
            if is_of_one_run { outcome::human(&name, analysis, outcome) } else { outcome::notes(outcome) };
        let mut ending = terminal::strip_colour(&ending);
        ending.extend(self.judgement.as_ref().map(Judgement::human));
        Finished {
            result,
            presentation,
            ending,
            summary,
            succeeded: has_passed.unwrap_or(self.is_as_expected() || outcome.succeeded()),
        }
    }

    fn has_passed(&self) -> Option<bool> {
        self.judgement.as_ref()?.has_passed()
    }

    /// It was judged and has no failure, though it may be only one run of many.
    fn is_as_expected(&self) -> bool {
        self.judgement
            .as_ref()
            .is_some_and(|judgement| judgement.failures.as_ref().is_some_and(Vec::is_empty))
    }

    fn explored(&self) -> Option<&Explored> {
        self.judgement.as_ref()?.explored()
    }

    /// A search's failure, as the text of a scenario that stands beside the one searched.
    fn failing_scenario(&self) -> Option<String> {
        let path = uri::path(self.scenario.as_ref()?.uri())?;
        self.run.mask_failure(plain_scenario(self.explored()?, &path, path.parent()?)?)
    }

    /// Says how the choices fell, if a search found it.
    fn in_its_run(&self, message: &str) -> String {
        match self.explored().and_then(|explored| explored.failure.as_deref()) {
            Some(story) => format!("{message} (with {})", terminal::safe(story)),
            None => message.to_owned(),
        }
    }

    fn summary(&self) -> String {
        let how = match (self.has_passed(), self.failures().next()) {
            (_, Some((first, _))) => format!("failed: {}", self.in_its_run(&judgement::describe(first))),
            (Some(true), None) if let Some(explored) = self.explored() => {
                format!("passed in {}", terminal::count(explored.runs as usize, "run"))
            }
            (Some(true), None) => format!("passed; {}", self.outcome.summary()),
            _ => return format!("{}: {}", terminal::safe(&self.run.name()), self.outcome.summary()),
        };
        format!("{}: {how}", self.run.title())
    }

    /// The cause comes before its effects: a run that broke off meets few of its expectations.
    fn problems(&self) -> Vec<Problem> {
        if self.is_evaluation || self.is_as_expected() {
            return Vec::new();
        }
        let mut problems = self.problems_of_script();
        let is_told = |failure: &Failure| {
            !problems.is_empty()
                && ["status", "exit_code"].contains(&&*failure.field)
                && !self.run.options.scenario.expect.contains_key(&failure.field)
        };
        let failures = Vec::from_iter(self.failures().filter(|(failure, _)| !is_told(failure)));
        problems.extend(failures.into_iter().map(|(failure, location)| Problem {
            location,
            code: if failure.breach.is_some() { "rule" } else { "expectation" },
            message: judgement::describe(failure),
        }));
        problems.splice(..0, self.lines_of_broken_rules());
        problems.truncate(MOST_PROBLEMS);
        problems.iter_mut().for_each(|problem| problem.message = self.in_its_run(&problem.message));
        problems
    }

    /// Where the script stood as each was broken.
    fn lines_of_broken_rules(&self) -> Vec<Problem> {
        let text = self.run.analysis.text();
        let lines = std::cell::LazyCell::new(|| LineIndex::new(text));
        let problem = |broken: &BrokenRule| {
            let line = lines.line_range(broken.line?.checked_sub(1)? as usize);
            let code = TextRange::at(
                line.end() - size(text[line].trim_start().len()),
                size(text[line].trim().len()),
            );
            let location =
                Location::new(self.script.uri().clone(), positions::range(&self.script.text, code));
            Some(Problem { location, code: "rule", message: judgement::describe(&broken.into()) })
        };
        self.outcome.broken_rules.iter().take(MOST_PROBLEMS / 2).filter_map(problem).collect()
    }

    fn problems_of_script(&self) -> Vec<Problem> {
        let (outcome, diagnostics) = (&self.outcome, self.run.analysis.diagnostics());
        let problem = |range: TextRange, code, message: &str| Problem {
            location: Location::new(self.script.uri().clone(), positions::range(&self.script.text, range)),
            code,
            message: terminal::safe(&outcome.secrets().mask(message)).into_owned(),
        };
        if outcome.status == Status::Rejected {
            let errors = diagnostics.iter().filter(|found| found.code.severity() == Severity::Error);
            let problems = errors.map(|error| problem(error.range, error.code.name(), &error.message));
            return problems.take(MOST_PROBLEMS).collect();
        }
        let error = outcome.error.as_ref();
        let error = error.and_then(|error| Some(problem(error.range?, error.code.name(), &error.message)));
        let stop =
            || Some(problem(outcome.stack.first()?.range, outcome.status.id(), outcome.reason.as_ref()?));
        let exit = || {
            let code = outcome.exit_code.filter(|code| *code != 0)?;
            Some(problem(outcome.exit?, "exit", &format!("the script ends here with exit code {code}")))
        };
        Vec::from_iter(error.or_else(stop).or_else(exit))
    }

    fn failures(&self) -> impl Iterator<Item = (&Failure, Location)> {
        let failures = self.judgement.iter().flat_map(|judgement| judgement.failures.iter().flatten());
        failures.filter_map(|failure| {
            let scenario = self.scenario.as_ref()?;
            let range = match failure.keys.first().map(String::as_str) {
                Some("expect") => scenario.range_of_expectation(&failure.field),
                _ => scenario.range(scenario.place_of(&failure.field)),
            };
            Some((failure, Location::new(scenario.uri().clone(), range)))
        })
    }
}
