//! How a run ended. Its JSON form is public, and only ever gains fields.

mod ending;
mod masking;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use ninepin_syntax::{Code, Language, TextRange};
use serde::{Serialize, Serializer};

use crate::drive::Sample;
use crate::{Event, Fault, MILLISECOND, Micros, StackFrame, Value, seconds, text};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Outcome {
    pub status: Status,
    pub error: Option<RunError>,
    /// Which limit was met, or what a stuck run waits for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Where an unfinished run stood: its innermost frames, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<StackFrame>,
    pub elapsed_ms: Milliseconds,
    pub steps: u64,
    #[serde(serialize_with = "as_map")]
    pub variables: Vec<(String, Value)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub received: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truncated: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_code: Option<i32>,
    /// 1 if the carrier is up at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carrier: Option<u8>,
    /// 1 if the link was handed to PPP.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ppp: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialect: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub results: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_optional_map")]
    pub drive: Option<Vec<(String, Value)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axis: Option<Travel>,
    /// What the function at which the run started gave back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outputs: Option<Vec<Value>>,
    /// What was not simulated, and the like.
    pub notes: Vec<String>,
    /// The `EXIT` that ended the script.
    #[serde(skip)]
    pub exit: Option<TextRange>,
    /// Of a run that is stuck or met a limit.
    #[serde(skip)]
    pub needs_input: Option<NeededInput>,
    /// The values at the end of the commands that `[expect] drive` names, written or not.
    #[serde(skip)]
    pub readings: Vec<(String, Value)>,
    /// Those of the notes that are of something not simulated.
    #[serde(skip)]
    pub gaps: Vec<String>,
    /// Those that are of a rule that never applied, or a step that was never played.
    #[serde(skip)]
    pub unused: Vec<String>,
    /// Each part of the scenario that can go unused, with its note if it did.
    #[serde(skip)]
    pub uses: Vec<(Part, Option<String>)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub broken_rules: Vec<BrokenRule>,
    /// The end of the transcript.
    #[serde(skip)]
    pub tail: Vec<Event>,
    /// How often each line with code was run. Lines count from 1.
    #[serde(skip)]
    pub coverage: Option<BTreeMap<u32, u64>>,
    #[serde(skip)]
    pub recording: Option<Recording>,
    #[serde(skip)]
    pub masking: masking::Masking,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    Finished,
    Error,
    Limit,
    Stuck,
    Rejected,
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RunError {
    pub code: Code,
    pub vendor_code: Option<u16>,
    pub message: String,
    /// From 1. `None` if the fault is not in the file, as with a bad entry point.
    pub line: Option<u32>,
    #[serde(skip)]
    pub range: Option<TextRange>,
}

/// What holds a run up, and a scenario could supply.
#[derive(Clone, Debug, PartialEq)]
pub struct NeededInput {
    pub message: String,
    /// A drive's, from 1, if it is known which.
    pub pins: Vec<u8>,
}

/// Where the axis ended and how far it went, in physical counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Travel {
    pub position: i64,
    pub min: i64,
    pub max: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct BrokenRule {
    /// Its name, or else what it says.
    pub rule: String,
    /// Its place among the scenario's rules.
    #[serde(skip)]
    pub index: usize,
    pub at_ms: Milliseconds,
    /// Where the script stood.
    pub line: Option<u32>,
    pub expected: String,
    pub actual: String,
    /// What its conditions read.
    #[serde(serialize_with = "as_map")]
    pub values: Vec<(String, Value)>,
    /// The lines of the transcript just before.
    pub events: Vec<String>,
}

/// A part of a scenario, named alike in all its variants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Rule(usize),
    /// By what it waits for and sends, as an optional step changes the numbers of the later ones.
    HostStep(Arc<str>),
    FarEndStep(usize),
    /// A call or a noise.
    Arrival(usize),
    /// By its place in the text.
    FreeTime(u32),
}

/// A time that reads in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Milliseconds(pub Micros);

/// What a plot is drawn from.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub events: Vec<Event>,
    pub samples: Vec<Sample>,
    pub end: Micros,
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        self.status == Status::Finished && self.exit_code.unwrap_or(0) == 0 && self.broken_rules.is_empty()
    }

    /// The headline and its cause, on one line that is safe to print.
    pub fn summary(&self) -> String {
        match self.error.as_ref().map(RunError::to_string).or(self.reason.clone()) {
            Some(cause) => format!("{}: {}", self.headline(), text::visible(&cause)),
            None => self.headline(),
        }
    }

    /// How, where and when the run ended.
    pub fn headline(&self) -> String {
        match self.broken_rules.len() {
            0 => self.ending(),
            1 => format!("{}, with a broken rule", self.ending()),
            count => format!("{}, with {count} broken rules", self.ending()),
        }
    }

    fn ending(&self) -> String {
        let time = seconds(self.elapsed_ms.0);
        let at_line = |line: Option<u32>| line.map(|line| format!(" at line {line}")).unwrap_or_default();
        let place = at_line(self.stack.first().map(|frame| frame.line));
        match (self.status, &self.error, self.exit_code) {
            (_, Some(error), _) => format!("failed{} after {time}", at_line(error.line)),
            (Status::Rejected, ..) => "not run, as it has errors".to_owned(),
            (Status::Cancelled, ..) => format!("cancelled{place} after {time}"),
            (Status::Stuck, ..) => format!("stuck{place} after {time}"),
            (Status::Limit, ..) => format!("stopped{place} after {time}"),
            (_, _, Some(code)) if code != 0 => format!("finished after {time} with exit code {code}"),
            _ => format!("finished after {time}"),
        }
    }
}

/// Safe to print.
impl fmt::Display for BrokenRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        let words = format!("\"{}\" is broken at {} ms{line}: {}", self.rule, self.at_ms, self.account());
        formatter.write_str(&text::visible(&words))
    }
}

impl BrokenRule {
    /// What was so instead, with the values.
    pub fn account(&self) -> String {
        let values = Vec::from_iter(self.values.iter().map(|(name, value)| format!("{name} = {value}")));
        if values.is_empty() {
            self.actual.clone()
        } else {
            format!("{}, with {}", self.actual, values.join(", "))
        }
    }
}

impl Status {
    pub fn id(self) -> &'static str {
        match self {
            Status::Finished => "finished",
            Status::Error => "error",
            Status::Limit => "limit",
            Status::Stuck => "stuck",
            Status::Rejected => "rejected",
            Status::Cancelled => "cancelled",
        }
    }
}

impl RunError {
    pub(crate) fn new(fault: Fault, language: Language) -> RunError {
        let vendor_code = fault.numbered_as.ec_number().filter(|_| language.numbers_errors());
        RunError { code: fault.code, vendor_code, message: fault.message, line: None, range: None }
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.vendor_code.map(|number| format!(", EC {number}")).unwrap_or_default();
        write!(formatter, "{} ({}{number})", text::visible(&self.message), self.code)
    }
}

impl fmt::Display for Milliseconds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0 as f64 / MILLISECOND as f64).fmt(formatter)
    }
}

impl Serialize for Milliseconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 % MILLISECOND {
            0 => serializer.serialize_u64(self.0 / MILLISECOND),
            _ => serializer.serialize_f64(self.0 as f64 / MILLISECOND as f64),
        }
    }
}

pub fn as_map<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

fn as_optional_map<S: Serializer>(
    pairs: &Option<Vec<(String, Value)>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    as_map(pairs.as_deref().unwrap_or_default(), serializer)
}
