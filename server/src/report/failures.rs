//! Judging a run by its scenario, and putting each failure into words.

use ninepin_analysis::Analysis;
use ninepin_simulator::scenario::{Actual, Found, Mismatch, Scenario};
use ninepin_simulator::{BrokenRule, Milliseconds, Outcome};
use serde::Serialize;
use toml::Value as Expected;

use super::records;
use crate::terminal;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Failure {
    /// Such as `variables.tries`, `results[2]` or `rule[0]`.
    pub field: String,
    pub expected: String,
    pub actual: String,
    #[serde(flatten)]
    pub breach: Option<Breach>,
    /// The keys that lead to it from the top of the scenario, which may only imply the last of them.
    #[serde(skip)]
    pub keys: Vec<String>,
}

/// What a failure adds if it is of a rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Breach {
    pub rule: String,
    pub at_ms: Milliseconds,
    pub line: Option<u32>,
    pub values: serde_json::Map<String, serde_json::Value>,
    pub events: Vec<String>,
}

/// The broken rules come first, as they are nearer to the cause.
pub fn judge(scenario: &Scenario, file: &str, analysis: &Analysis, outcome: &Outcome) -> Vec<Failure> {
    let mismatches = scenario.judge(outcome, analysis.language(), || diagnostics(scenario, file, analysis));
    outcome.broken_rules.iter().map(Failure::from).chain(mismatches.into_iter().map(Failure::from)).collect()
}

/// Only if the scenario expects any, as those of a large file take much memory.
pub fn diagnostics(scenario: &Scenario, file: &str, analysis: &Analysis) -> Actual {
    match scenario.expect.contains_key("diagnostics") {
        true => Actual::Array(records(file, analysis).map(|record| Actual::of(&record)).collect()),
        false => Actual::Nothing,
    }
}

impl Failure {
    pub fn plain(field: &str, expected: &str, actual: &str) -> Failure {
        let (expected, actual) = (terminal::safe(expected).into_owned(), terminal::safe(actual).into_owned());
        Failure { field: field.to_owned(), expected, actual, breach: None, keys: Vec::new() }
    }

    /// What has failed, for people. It is safe to print.
    pub fn subject(&self) -> String {
        let subject =
            self.breach.as_ref().map_or(self.field.clone(), |Breach { rule, at_ms, line, .. }| {
                let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
                format!("the rule \"{rule}\", broken at {at_ms} ms{line}")
            });
        terminal::safe(&subject).into_owned()
    }
}

impl From<&BrokenRule> for Failure {
    fn from(broken: &BrokenRule) -> Failure {
        let BrokenRule { rule, index, at_ms, line, expected, values, events, .. } = broken.clone();
        let values = values.into_iter().map(|(name, value)| (name, serde_json::json!(value))).collect();
        let actual = terminal::without_middle(&broken.account());
        Failure {
            breach: Some(Breach { rule, at_ms, line, values, events }),
            keys: vec!["rule".to_owned(), index.to_string()],
            ..Failure::plain(&format!("rule[{index}]"), &expected, &actual)
        }
    }
}

impl From<Mismatch> for Failure {
    fn from(Mismatch { field, keys, expected, found }: Mismatch) -> Failure {
        let actual = match found {
            Found::Other(Actual::Nothing) | Found::NoSuchName { nearest: None } => "nothing".to_owned(),
            Found::Other(actual) => in_short(&actual),
            Found::NoSuchName { nearest: Some(nearest) } => format!("nothing; did you mean `{nearest}`?"),
            Found::Unreadable => "nothing, as that is no command with a value to read".to_owned(),
        };
        let keys = [vec!["expect".to_owned()], keys].concat();
        Failure { field, expected: describe_expected(&expected), actual, breach: None, keys }
    }
}

fn describe_expected(expected: &Expected) -> String {
    let Some(table) = expected.as_table() else { return in_short(expected) };
    if let (1, Some(part)) = (table.len(), table.get("not_contains")) {
        return format!("does not contain {}", in_short(part));
    }
    match (table.len(), table.get("min"), table.get("max"), table.get("contains")) {
        (2, Some(lowest), Some(highest), _) => format!("from {lowest} to {highest}"),
        (1, Some(lowest), ..) => format!("at least {lowest}"),
        (1, _, Some(highest), _) => format!("at most {highest}"),
        (1, .., Some(part)) => format!("contains {}", in_short(part)),
        _ => in_short(expected),
    }
}

fn in_short(value: &impl Serialize) -> String {
    terminal::without_middle(&terminal::json(value))
}

#[cfg(test)]
mod tests {
    use ninepin_simulator::{Milliseconds, Value};
    use ninepin_syntax::Language;

    use super::*;

    #[track_caller]
    fn check(expect: &str, expected: &[&str]) {
        check_with_exit_code(0, expect, expected);
    }

    #[track_caller]
    fn check_with_exit_code(exit_code: i32, expect: &str, expected: &[&str]) {
        let table = Value::Array([1, 2, 3].map(Value::Int).into());
        let variables = [
            ("Tries", Value::Int(2)),
            ("min", Value::Int(16777217)),
            ("ratio", Value::Float(1.0 / 3.0)),
            ("table", table),
        ];
        let outcome = Outcome {
            elapsed_ms: Milliseconds(1_120_400),
            sent: Some("ATDT5\rguest\r".to_owned()),
            exit_code: Some(exit_code),
            variables: variables.map(|(name, value)| (name.to_owned(), value)).into(),
            drive: Some(vec![("UI[1]".to_owned(), Value::Int(5))]),
            notes: vec!["ECAM is not simulated".to_owned()],
            ..Outcome::default()
        };
        let analysis =
            Analysis::new("proc main;\ninteger unused;\nendproc", Language::MultiTech, Default::default());
        let scenario = Scenario { expect: expect.parse().unwrap(), ..Scenario::default() };
        assert_eq!(scenario.validate(), Ok(()));
        let describe = |found: Failure| format!("{}: {} / {}", found.field, found.expected, found.actual);
        assert_eq!(
            Vec::from_iter(judge(&scenario, "", &analysis, &outcome).into_iter().map(describe)),
            expected
        );
    }

    #[test]
    fn a_table_names_only_what_matters() {
        check("variables = { tries = 2, min = 16777217 }\ndrive = { 'ui[1]' = 5.0 }", &[]);
        check("variables = { min = 16777216 }", &["variables.min: 16777216 / 16777217"]);
        check("variables = { gone = 0 }", &["variables.gone: 0 / nothing"]);
        check("variables = { raito = 0 }", &["variables.raito: 0 / nothing; did you mean `ratio`?"]);
        check("drive = { BG = 0 }", &["drive.BG: 0 / nothing, as that is no command with a value to read"]);
        check("error = { line = 1 }", &[r#"error: {"line":1} / nothing"#]);
    }

    #[test]
    fn an_array_is_a_whole_array() {
        check("variables.table = [1, { min = 2 }, 3]", &[]);
        check("variables.table = [1, 2]", &["variables.table: [1,2] / [1,2,3]"]);
        check("variables.table = [1, 5, 3]", &["variables.table[1]: 5 / 2"]);
        check("variables.tries = [1, 3]", &["variables.tries: [1,3] / 2"]);
    }

    #[test]
    fn ranges_include_their_ends() {
        check("elapsed_ms = { min = 1120.4, max = 1120.4 }", &[]);
        check("elapsed_ms = { min = 0, max = 1120 }", &["elapsed_ms: from 0 to 1120 / 1120.4"]);
        check("variables.tries = { min = 3 }", &["variables.tries: at least 3 / 2"]);
    }

    #[test]
    fn floats_are_compared_in_32_bits() {
        check("variables.ratio = 0.333333333333", &[]);
        check("variables.ratio = 0.3333", &["variables.ratio: 0.3333 / 0.33333334"]);
    }

    #[test]
    fn contains_looks_into_texts_and_arrays() {
        check(
            "sent.contains = ['guest', 'ATD']\nnotes.contains = 'ECAM'\ndiagnostics.contains = { line = 2 }",
            &[],
        );
        check("sent.contains = ['guest', 'x']", &[r#"sent: contains ["guest","x"] / "ATDT5\rguest\r""#]);
        check("sent = 'guest'", &[r#"sent: "guest" / "ATDT5\rguest\r""#]);
        check("variables.table.contains = 4", &["variables.table: contains 4 / [1,2,3]"]);
    }

    #[test]
    fn not_contains_rules_out_each_part() {
        check(
            "sent.not_contains = ['x', 'y']\nnotes.not_contains = 'PVT'\nvariables.table.not_contains = 4",
            &[],
        );
        check(
            "sent.not_contains = ['x', 'guest']",
            &[r#"sent: does not contain ["x","guest"] / "ATDT5\rguest\r""#],
        );
        check("variables.table.not_contains = 2", &["variables.table: does not contain 2 / [1,2,3]"]);
        check("variables.tries.not_contains = 'x'", &[r#"variables.tries: does not contain "x" / 2"#]);
        check("received.not_contains = 'x'", &[r#"received: does not contain "x" / nothing"#]);
    }

    #[test]
    fn the_run_must_succeed_unless_the_table_says_how_it_ends() {
        for expect in ["", "sent.contains = 'guest'"] {
            check_with_exit_code(3, expect, &["exit_code: 0 / 3"]);
        }
        for expect in ["exit_code = 3", "status = 'finished'"] {
            check_with_exit_code(3, expect, &[]);
        }
    }
}
