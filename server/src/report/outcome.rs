//! The outcome of a run, in words and as the object of `run --format json`.

use std::fmt::Write;

use clap::builder::styling::Style;
use ninepin_analysis::Analysis;
use ninepin_simulator::{Event, EventKind, Outcome, RunError, Secrets, StackFrame, Status, Value};
use ninepin_syntax::{Diagnostic, Severity};
use serde::{Serialize, Serializer};

use super::{Record, Reporter, snippet};
use crate::terminal::{self, BOLD, DIM, ERROR, GOOD, WARNING, masked, safe, safe_lines};

#[derive(Serialize)]
pub struct RunObject<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    #[serde(serialize_with = "serialize_diagnostics")]
    diagnostics: (&'a str, &'a Analysis, &'a Secrets),
}

pub fn object<'a>(file: &'a str, analysis: &'a Analysis, outcome: &'a Outcome) -> RunObject<'a> {
    RunObject { outcome, diagnostics: (file, analysis, outcome.secrets()) }
}

/// With its line end, and in colour.
pub fn transcript_line(event: &Event) -> String {
    let style = match event.kind {
        EventKind::Error | EventKind::Rule => ERROR,
        EventKind::Note => WARNING,
        EventKind::Sent | EventKind::Host | EventKind::Reply => BOLD,
        _ => Style::new(),
    };
    format!("{style}{event}{style:#}\n")
}

/// All that follows the transcript, in colour.
pub fn human(file: &str, analysis: &Analysis, outcome: &Outcome) -> String {
    let mut text = String::from(if outcome.tail.is_empty() { "" } else { "\n" });
    text += &problem(file, analysis, outcome);
    if outcome.status != Status::Rejected && !outcome.stack.is_empty() {
        text.push('\n');
    }
    let style = if outcome.succeeded() { GOOD } else { ERROR };
    let _ = writeln!(text, "{style}{}{style:#}", outcome.headline());
    if outcome.status == Status::Rejected || (outcome.error.is_some() && outcome.steps == 0) {
        return text;
    }
    let shorten = |value: &Value| terminal::shorten(&value.to_string(), LONGEST_VALUE);
    let named = |values: &[(String, Value)]| {
        Vec::from_iter(values.iter().map(|(name, value)| format!("{} = {}", safe(name), shorten(value))))
    };
    text += &row("returned", &Vec::from_iter(outcome.outputs.iter().flatten().map(shorten)));
    text += &row("variables", &named(&outcome.variables));
    text += &row("drive", &named(outcome.drive.as_deref().unwrap_or_default()));
    text + &notes(outcome)
}

/// Why and where a run did not finish; empty if it did.
pub fn problem(file: &str, analysis: &Analysis, outcome: &Outcome) -> String {
    masked(&problem_in_clear(file, analysis, outcome), outcome.secrets())
}

fn problem_in_clear(file: &str, analysis: &Analysis, outcome: &Outcome) -> String {
    if outcome.status == Status::Rejected {
        return super::human(file, analysis, true);
    }
    let cause = match (&outcome.error, &outcome.reason, outcome.stack.first()) {
        (Some(error), ..) => describe_error(file, analysis, error) + "\n",
        (None, Some(reason), Some(frame)) => {
            snippet::stop(outcome.status.id(), reason, frame.range, &Reporter::new(file, analysis)) + "\n"
        }
        (None, Some(reason), None) => format!("{ERROR}{}{ERROR:#}: {}\n", outcome.status.id(), safe(reason)),
        (None, None, _) => String::new(),
    };
    let calls =
        if analysis.language().is_command_line() { String::new() } else { calls(file, &outcome.stack) };
    let help = outcome.needs_input.as_ref().map(|needed| format!("{BOLD}help{BOLD:#}: {}\n", needed.message));
    cause + &calls + &help.unwrap_or_default()
}

pub fn notes(outcome: &Outcome) -> String {
    outcome.notes.iter().map(|note| format!("{WARNING}note{WARNING:#}: {}\n", safe(note))).collect()
}

const WIDTH: usize = 100;
const LABEL_WIDTH: usize = 11;

/// Characters shown of one value. The JSON has all of it.
const LONGEST_VALUE: usize = 200;

fn serialize_diagnostics<S: Serializer>(
    (file, analysis, secrets): &(&str, &Analysis, &Secrets),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let records = super::records(file, analysis);
    serializer.collect_seq(records.map(|record| Record { message: secrets.mask(&record.message), ..record }))
}

/// A line for each call, and one for all the rounds of a recursive call.
fn calls(file: &str, stack: &[StackFrame]) -> String {
    let mut text = String::new();
    for (index, frame) in stack.iter().enumerate() {
        let is_same = |other: &StackFrame| other.name == frame.name && other.line == frame.line;
        if stack[..index].iter().any(is_same) {
            continue;
        }
        let lead = if index == 0 { "in" } else { "from" };
        let kind = if frame.automatic { " (automatic routine)" } else { "" };
        let repeats = if stack[index + 1..].iter().any(is_same) { ", recursively" } else { "" };
        let (name, file, line) = (safe(&frame.name), safe(file), frame.line);
        let _ = writeln!(text, "  {lead:>4} {name}{kind} at {file}:{line}{repeats}");
    }
    text
}

fn describe_error(file: &str, analysis: &Analysis, error: &RunError) -> String {
    let Some(range) = error.range else {
        let number = error.vendor_code.map(|number| format!(" (EC {number})")).unwrap_or_default();
        return format!("{ERROR}error[{}]{ERROR:#}: {}{number}", error.code, safe_lines(&error.message));
    };
    // Some of these codes are only warnings until the run gets there.
    let diagnostic =
        Diagnostic { severity: Severity::Error, ..Diagnostic::new(error.code, range, error.message.clone()) };
    let note = error.vendor_code.map(super::describe_ec);
    snippet::diagnostic(&diagnostic, note, &Reporter::new(file, analysis))
}

/// A label, then the items, wrapped between them.
fn row(label: &str, items: &[String]) -> String {
    let Some((first, rest)) = items.split_first() else { return String::new() };
    let mut text = format!("{DIM}{label:LABEL_WIDTH$}{DIM:#}{first}");
    let mut column = LABEL_WIDTH + first.len();
    for item in rest {
        column += item.len() + 2;
        if column > WIDTH {
            column = LABEL_WIDTH + item.len();
            let _ = write!(text, ",\n{:LABEL_WIDTH$}{item}", "");
        } else {
            let _ = write!(text, ", {item}");
        }
    }
    text + "\n"
}
