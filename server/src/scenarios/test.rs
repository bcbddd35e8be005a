//! Testing a scenario: one run, or a search of all its choices.

use std::num::NonZero;
use std::sync::atomic::AtomicU64;
use std::thread;

use ninepin_simulator::explore::{Finding, Search};
use ninepin_simulator::{Event, Outcome, RunOptions, Status};

use super::Run;
use crate::error::{Error, Result};
use crate::report::failures::{self, Failure};
use crate::report::verdicts::Explored;

pub struct Tested {
    /// Of a search: that of its failure, if it found one, with the notes and the coverage of all its runs.
    pub outcome: Outcome,
    /// The test passes if there are none.
    pub failures: Vec<Failure>,
    pub explored: Option<Explored>,
}

impl Run {
    /// A search counts its runs in `progress`, and gives the sink only the run that fails.
    /// A strict pass must have used all its rules and steps, and nothing that is not simulated.
    pub fn test(
        &self,
        is_strict: bool,
        progress: &AtomicU64,
        sink: &mut dyn FnMut(&Event),
    ) -> Result<Tested> {
        let mut tested = if self.options.scenario.choices.is_some() && !self.analysis.has_errors() {
            self.search(progress, sink)?
        } else {
            let outcome = self.simulate(sink);
            Tested { failures: self.failures(&outcome), outcome, explored: None }
        };
        // A run that fails leaves much unplayed, which says nothing more.
        if is_strict && tested.failures.is_empty() {
            let doubts = tested.outcome.unused.iter().chain(&tested.outcome.gaps);
            let weakness =
                |note: &String| Failure::plain("notes", "none that weakens a pass, under `--strict`", note);
            tested.failures.extend(doubts.map(weakness));
        }
        Ok(tested)
    }

    fn search(&self, progress: &AtomicU64, sink: &mut dyn FnMut(&Event)) -> Result<Tested> {
        let (name, script, options) = (self.name(), &self.analysis, &self.options);
        let diagnostics = &failures::diagnostics(&options.scenario, &name, script);
        let threads = thread::available_parallelism().map_or(1, NonZero::get);
        let found = Search { script, options, diagnostics, threads, progress }.run();
        let found = found.map_err(|problem| match &self.source {
            Some(source) => source.error_for(problem),
            None => Error::new(problem.message),
        })?;

        let complete = matches!(found.finding, Finding::AllPassed);
        let mut explored = Explored { runs: found.runs, complete, tried: found.tried, ..Explored::default() };
        let notes = [found.notes, found.unused.clone()].concat();
        let mut outcome = Outcome {
            notes,
            gaps: found.gaps,
            unused: found.unused,
            coverage: found.coverage,
            ..Outcome::default()
        };
        let incomplete = |why: &str| vec![Failure::plain("explored", "a complete search", why)];
        let failures = match found.finding {
            Finding::AllPassed => Vec::new(),
            Finding::CutShort(why) => incomplete(&why),
            Finding::Cancelled => {
                outcome.status = Status::Cancelled;
                incomplete("the search was cancelled")
            }
            Finding::Failed(found) => {
                let replay = RunOptions { scenario: found.scenario, coverage: false, ..options.clone() };
                outcome =
                    Outcome { coverage: outcome.coverage, ..ninepin_simulator::run(script, &replay, sink) };
                let story = if found.story.is_empty() {
                    "nothing optional happens".to_owned()
                } else {
                    found.story.join("; ")
                };
                (explored.failure, explored.scenario) = (Some(story), Some(found.table));
                let failures = failures::judge(&replay.scenario, &name, script, &outcome);
                if failures.is_empty() {
                    incomplete("a run failed that passes alone, which is a fault in ninepin")
                } else {
                    failures
                }
            }
        };
        Ok(Tested { outcome, failures, explored: Some(explored) })
    }
}
