//! Diagnostics and results in the forms that people and other programs read.

mod positions;
mod snippet;

pub mod diff;
pub mod failures;
pub mod judgement;
pub mod outcome;
pub mod sarif;
pub mod verdicts;

use std::cell::LazyCell;
use std::fmt::Write;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use ninepin_analysis::Analysis;
use ninepin_syntax::{Code, Diagnostic, Language, Severity};
use serde::{Serialize, Serializer};

pub use self::positions::Span;

use self::positions::Positions;
use crate::error::Error;
use crate::terminal::{BOLD, ERROR, WARNING, safe};

/// One object of `check --format json`.
#[derive(Clone, Debug, Serialize)]
pub struct Record {
    #[serde(serialize_with = "serialize_file")]
    pub file: Arc<str>,
    #[serde(flatten)]
    pub span: Span,
    pub severity: Severity,
    pub code: Code,
    pub vendor_code: Option<u16>,
    pub message: String,
    #[serde(skip)]
    pub labels: Vec<(Span, String)>,
}

pub fn records<'a>(file: &'a str, analysis: &'a Analysis) -> impl Iterator<Item = Record> + 'a {
    let reporter = LazyCell::new(move || Reporter::new(file, analysis));
    analysis.diagnostics().iter().map(move |diagnostic| reporter.record(diagnostic))
}

/// For a file that a command cannot use.
pub fn error_at(path: &Path, analysis: &Analysis, diagnostic: &Diagnostic) -> Error {
    let Span { line, column, .. } = Positions::new(analysis.text()).span(diagnostic.range);
    Error { position: Some((line, column)), ..Error::in_file(path, &diagnostic.message) }
}

/// The warnings alone, a line each.
pub fn warnings(file: &str, analysis: &Analysis) -> String {
    let reporter = LazyCell::new(|| Reporter::new(file, analysis));
    let warnings = analysis.diagnostics().iter().filter(|found| found.severity >= Severity::Warning);
    short_lines(&reporter, warnings, MOST_PER_FILE)
}

/// Each diagnostic with the text that it is about, in colour.
pub fn human(file: &str, analysis: &Analysis, errors_only: bool) -> String {
    let reporter = LazyCell::new(|| Reporter::new(file, analysis));
    let mut shown = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error() || !errors_only);
    let mut text = String::new();
    for diagnostic in shown.by_ref().take(SNIPPETS_PER_FILE) {
        let note = diagnostic.vendor_code(analysis.language()).map(|number| match analysis.language() {
            Language::ElmoBatch => describe_ec(number),
            Language::Elmo | Language::MultiTech => format!("Elmo's compile error {number}"),
        });
        let _ = write!(text, "{}\n\n", snippet::diagnostic(diagnostic, note, &reporter));
    }
    text + &short_lines(&reporter, shown, MOST_PER_FILE - SNIPPETS_PER_FILE)
}

/// The first few, a line each, and then how many are left.
fn short_lines<'a>(
    reporter: &impl Deref<Target = Reporter<'a>>,
    mut diagnostics: impl Iterator<Item = &'a Diagnostic>,
    most: usize,
) -> String {
    let lines =
        String::from_iter(diagnostics.by_ref().take(most).map(|found| reporter.record(found).short()));
    match diagnostics.count() {
        0 => lines,
        more => format!(
            "{lines}{}: and {more} more; `ninepin check --format short` lists them all\n",
            safe(&reporter.file)
        ),
    }
}

impl Record {
    /// `file:line:column: severity[code]: message` and a line end, in colour.
    pub fn short(&self) -> String {
        let style = match self.severity {
            Severity::Error => ERROR,
            Severity::Warning => WARNING,
            Severity::Hint => BOLD,
        };
        let (Span { line, column, .. }, severity) = (self.span, self.severity.id());
        let (file, code, message) = (safe(&self.file), self.code, safe(&self.message));
        format!("{file}:{line}:{column}: {style}{severity}[{code}]{style:#}: {message}\n")
    }
}

/// Nobody reads more excerpts than this. The diagnostics after them take a line each.
const SNIPPETS_PER_FILE: usize = 200;
const MOST_PER_FILE: usize = 1_000;

struct Reporter<'a> {
    file: Arc<str>,
    analysis: &'a Analysis,
    positions: Positions<'a>,
}

impl<'a> Reporter<'a> {
    fn new(file: &str, analysis: &'a Analysis) -> Reporter<'a> {
        Reporter { file: file.into(), analysis, positions: Positions::new(analysis.text()) }
    }

    fn record(&self, diagnostic: &Diagnostic) -> Record {
        let labels =
            diagnostic.labels.iter().map(|label| (self.positions.span(label.range), label.message.clone()));
        Record {
            file: Arc::clone(&self.file),
            span: self.positions.span(diagnostic.range),
            severity: diagnostic.severity,
            code: diagnostic.code,
            vendor_code: diagnostic.vendor_code(self.analysis.language()),
            message: diagnostic.message.clone(),
            labels: labels.collect(),
        }
    }
}

fn describe_ec(number: u16) -> String {
    format!("a drive gives EC {number} for this")
}

fn serialize_file<S: Serializer>(file: &Arc<str>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(file)
}
