//! The results of `ninepin test`: in words, as JUnit XML, and as LCOV line coverage.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;

use super::failures::Failure;
use crate::error::{Error, Result};
use crate::files::plain_path;
use crate::terminal::{BOLD, DIM, ERROR, GOOD, count, safe, safe_for_xml, strip_colour, without_middle};

/// One object of `test --format json`.
#[derive(Default, Serialize)]
pub struct Verdict {
    pub file: String,
    pub passed: bool,
    pub failures: Vec<Failure>,
    /// Why the scenario could not be run.
    pub error: Option<String>,
    /// What the simulator left out, and faults that came to nothing. They may make a pass worthless.
    pub notes: Vec<String>,
    /// The end of the transcript, and the outcome. It is safe to print.
    pub transcript: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explored: Option<Explored>,
    #[serde(skip)]
    pub time: Duration,
    /// The script, and how often each of its lines of code ran.
    #[serde(skip)]
    pub coverage: Option<(PathBuf, Hits)>,
}

/// What a search of a scenario's choices has done.
#[derive(Default, Serialize)]
pub struct Explored {
    pub runs: u64,
    pub complete: bool,
    /// For each choice, what it is tried at.
    pub tried: Vec<String>,
    /// How the choices fell in the run that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// The file that the failure was saved in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved: Option<String>,
    /// The failure as a scenario with no choices.
    #[serde(skip)]
    pub scenario: Option<toml::Table>,
}

impl Explored {
    /// Lines that are safe to print.
    pub fn account(&self) -> Vec<String> {
        let runs = count(self.runs as usize, "run");
        let mut lines = match (&self.failure, self.complete) {
            (Some(story), _) => vec![format!("fails in this case: {story}"), format!("found in {runs}")],
            (None, true) => {
                [&[format!("{runs}, all passed, on the simulator's clock")], &self.tried[..]].concat()
            }
            (None, false) => vec![format!("{runs} passed, and more are untried")],
        };
        lines.extend(self.saved.iter().map(|file| format!("saved as {file}")));
        lines.iter().map(|line| safe(line).into_owned()).collect()
    }
}

pub type Hits = BTreeMap<u32, u64>;

pub fn human(verdicts: &[Verdict]) -> String {
    let mut text = String::new();
    for verdict in verdicts {
        let (style, word) = match (verdict.passed, &verdict.error) {
            (true, _) => (GOOD, "ok"),
            (false, None) => (ERROR, "FAILED"),
            (false, Some(_)) => (ERROR, "ERROR"),
        };
        let _ = writeln!(text, "{style}{word:6}{style:#} {}", safe(&verdict.file));
        for line in verdict.explored.iter().filter(|_| verdict.passed).flat_map(Explored::account) {
            let _ = writeln!(text, "{:6} {DIM}{line}{DIM:#}", "");
        }
        for note in verdict.notes.iter().filter(|_| verdict.passed) {
            let _ = writeln!(text, "{:6} {DIM}note: {}{DIM:#}", "", safe(note));
        }
    }
    for verdict in verdicts.iter().filter(|verdict| !verdict.failures.is_empty()) {
        let _ = writeln!(text, "\n{BOLD}{}{BOLD:#}\n{}", safe(&verdict.file), describe_failures(verdict));
        if !verdict.transcript.is_empty() {
            let _ = writeln!(text, "  {DIM}the end of the transcript:{DIM:#}");
        }
        text.extend(verdict.transcript.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n"));
    }
    text + "\n"
}

/// The last line of the report.
pub fn tally(verdicts: &[Verdict]) -> String {
    let failed = verdicts.iter().filter(|verdict| !verdict.failures.is_empty()).count();
    let passed = verdicts.iter().filter(|verdict| verdict.passed).count();
    let not_run = match verdicts.len() - passed - failed {
        0 => String::new(),
        number => format!(", {number} could not be run"),
    };
    let style = if passed == verdicts.len() { GOOD } else { ERROR };
    let all = count(verdicts.len(), "scenario");
    format!("{style}{all}: {passed} passed, {failed} failed{not_run}.{style:#}\n")
}

pub fn junit(verdicts: &[Verdict]) -> Result<String> {
    let mut suite = TestSuite::new("scenarios");
    suite.add_test_cases(verdicts.iter().map(test_case));
    let mut report = Report::new("ninepin");
    report.add_test_suite(suite);
    report.to_string().map_err(|error| Error::new(error.to_string()))
}

/// Scenarios of one script add up.
pub fn lcov(verdicts: &[Verdict]) -> String {
    let mut by_script: BTreeMap<PathBuf, Hits> = BTreeMap::new();
    for (script, hits) in verdicts.iter().filter_map(|verdict| verdict.coverage.as_ref()) {
        let total = by_script.entry(plain_path(script)).or_default();
        hits.iter().for_each(|(line, times)| *total.entry(*line).or_default() += times);
    }
    let mut text = String::new();
    for (script, hits) in by_script {
        let _ = writeln!(text, "TN:\nSF:{}", safe(&script.to_string_lossy()));
        text.extend(hits.iter().map(|(line, times)| format!("DA:{line},{times}\n")));
        let reached = hits.values().filter(|times| **times > 0).count();
        let _ = writeln!(text, "LF:{}\nLH:{reached}\nend_of_record", hits.len());
    }
    text
}

fn describe_failures(verdict: &Verdict) -> String {
    let mut text = String::from_iter(
        verdict.explored.iter().flat_map(Explored::account).map(|line| format!("  {line}\n")),
    );
    for failure @ Failure { expected, actual, breach, .. } in &verdict.failures {
        let subject = failure.subject();
        let _ = writeln!(
            text,
            "  {subject}\n    expected  {GOOD}{expected}{GOOD:#}\n    actual    {ERROR}{actual}{ERROR:#}"
        );
        for (index, event) in breach.iter().flat_map(|breach| &breach.events).enumerate() {
            let label = if index == 0 { "after" } else { "" };
            let _ = writeln!(text, "    {label:8}{DIM}{}{DIM:#}", without_middle(event));
        }
    }
    text
}

fn test_case(verdict: &Verdict) -> TestCase {
    let mut status = TestCaseStatus::success();
    if let Some(error) = &verdict.error {
        status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_message(safe_for_xml(error));
    } else if let Some(failure @ Failure { expected, actual, .. }) = verdict.failures.first() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        let message = format!("{}: expected {expected}, actual {actual}", failure.subject());
        status.set_message(safe_for_xml(&message));
        status.set_description(safe_for_xml(&strip_colour(&describe_failures(verdict))));
    }
    let mut case = TestCase::new(safe_for_xml(&safe(&verdict.file)), status);
    case.set_classname("ninepin").set_time(verdict.time);
    if let Some(explored) = verdict.explored.as_ref().filter(|_| verdict.passed) {
        case.set_system_out(safe_for_xml(&[explored.account(), verdict.notes.clone()].concat().join("\n")));
    } else if !verdict.failures.is_empty() || !verdict.notes.is_empty() {
        case.set_system_out(safe_for_xml(&verdict.transcript));
    }
    case
}
