//! Comparing a run's outcome with a valid `[expect]` table.

use ninepin_syntax::{Language, spelling};
use toml::Value as Expected;

use super::values::as_number;
use super::{Actual, Scenario};
use crate::{MILLISECOND, Outcome, Secrets, Value, text};

#[derive(Clone, Debug, PartialEq)]
pub struct Mismatch {
    /// Such as `variables.tries` or `results[2]`.
    pub field: String,
    /// The keys that lead to it from `[expect]`, as far as tables go. The scenario may only imply it.
    pub keys: Vec<String>,
    pub expected: Expected,
    pub found: Found,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Found {
    Other(Actual),
    NoSuchName { nearest: Option<String> },
    Unreadable,
}

impl Scenario {
    /// `diagnostics` gives those of the script, and is called only if they are expected.
    pub fn judge(
        &self,
        outcome: &Outcome,
        language: Language,
        diagnostics: impl Fn() -> Actual,
    ) -> Vec<Mismatch> {
        let outcome = outcome.unmasked();
        let mut judge = Judge { ignores_case: language.ignores_case(), mismatches: Vec::new() };
        let mut compare = |field: &str, expected: &Expected| {
            let actual = if field == "diagnostics" { diagnostics() } else { Actual::field(outcome, field) };
            judge.compare(field, &[field], expected, &actual);
            judge.mismatches.is_empty()
        };
        // A scenario that checks one variable must not pass because the script crashed just after setting it.
        let names = |key: &str| self.expect.contains_key(key);
        if !["status", "error", "reason", "stack"].into_iter().any(names)
            && compare("status", &Expected::from("finished"))
            && outcome.exit_code.is_some()
            && !names("exit_code")
        {
            compare("exit_code", &Expected::from(0));
        }
        // Nor must a text seem absent because it was in the part of the traffic that was dropped.
        let rules_out_text =
            |key: &str| self.expect.get(key).is_some_and(|test| test.get("not_contains").is_some());
        if outcome.truncated.is_some()
            && !names("truncated")
            && ["sent", "received"].into_iter().any(rules_out_text)
        {
            compare("truncated", &Expected::from(false));
        }
        self.expect.iter().for_each(|(field, expected)| _ = compare(field, expected));
        judge.mismatches.iter_mut().for_each(|mismatch| mismatch.mask(&self.secrets));
        judge.mismatches
    }
}

impl Mismatch {
    fn mask(&mut self, secrets: &Secrets) {
        mask_expected(&mut self.expected, secrets);
        if let Found::Other(actual) = &mut self.found {
            actual.mask(secrets);
        }
    }
}

fn mask_expected(expected: &mut Expected, secrets: &Secrets) {
    match expected {
        Expected::String(text) => *text = secrets.mask(text),
        Expected::Array(items) => items.iter_mut().for_each(|item| mask_expected(item, secrets)),
        Expected::Table(table) => table.iter_mut().for_each(|(_, value)| mask_expected(value, secrets)),
        _ => {}
    }
}

struct Judge {
    /// In the names of variables.
    ignores_case: bool,
    mismatches: Vec<Mismatch>,
}

impl Judge {
    fn compare(&mut self, field: &str, keys: &[&str], expected: &Expected, actual: &Actual) {
        match (expected, actual) {
            (Expected::Table(table), Actual::Record(record)) => {
                let ignores_case = field == "drive" || (field == "variables" && self.ignores_case);
                for (key, expected) in table {
                    let (path, keys) = (format!("{field}.{key}"), [keys, &[key.as_str()]].concat());
                    let in_any_case =
                        || record.iter().find(|(name, _)| ignores_case && name.eq_ignore_ascii_case(key));
                    match record.iter().find(|(name, _)| name == key).or_else(in_any_case) {
                        Some((_, actual)) => self.compare(&path, &keys, expected, actual),
                        None if field == "drive" => self.fail(&path, &keys, expected, Found::Unreadable),
                        None => {
                            let names = record.iter().map(|(name, _)| name.as_str());
                            let nearest = spelling::nearest(key, names).map(str::to_owned);
                            self.fail(&path, &keys, expected, Found::NoSuchName { nearest });
                        }
                    }
                }
            }
            (Expected::Array(items), Actual::Array(actual_items)) if items.len() == actual_items.len() => {
                for (index, (expected, actual)) in items.iter().zip(actual_items).enumerate() {
                    self.compare(&format!("{field}[{index}]"), keys, expected, actual);
                }
            }
            _ if self.holds(expected, actual) => {}
            _ => self.fail(field, keys, expected, Found::Other(actual.clone())),
        }
    }

    fn fail(&mut self, field: &str, keys: &[&str], expected: &Expected, found: Found) {
        let keys = keys.iter().map(|key| key.to_string()).collect();
        self.mismatches.push(Mismatch { field: field.to_owned(), keys, expected: expected.clone(), found });
    }

    fn holds(&self, expected: &Expected, actual: &Actual) -> bool {
        match (expected, actual) {
            (Expected::String(text), Actual::Value(Value::Text(actual))) => as_on_the_line(text) == *actual,
            (Expected::Boolean(truth), Actual::Boolean(actual)) => truth == actual,
            (Expected::Table(test), _) if !test.is_empty() => {
                test.iter().all(|(key, operand)| self.passes(key, operand, actual))
            }
            _ => numbers(expected, actual).is_some_and(|(expected, actual)| expected == actual),
        }
    }

    fn passes(&self, test: &str, operand: &Expected, actual: &Actual) -> bool {
        match (test, operand, actual) {
            ("min", ..) => numbers(operand, actual).is_some_and(|(lowest, actual)| actual >= lowest),
            ("max", ..) => numbers(operand, actual).is_some_and(|(highest, actual)| actual <= highest),
            ("contains" | "not_contains", Expected::Array(parts), _) => {
                parts.iter().all(|part| self.passes(test, part, actual))
            }
            ("contains", Expected::String(part), Actual::Value(Value::Text(text))) => {
                text.contains(&as_on_the_line(part))
            }
            ("not_contains", Expected::String(_), Actual::Value(Value::Text(_)))
            | ("not_contains", _, Actual::Array(_)) => !self.passes("contains", operand, actual),
            ("contains", _, Actual::Array(items)) => items.iter().any(|item| {
                let mut trial = Judge { mismatches: Vec::new(), ..*self };
                trial.compare("", &[], operand, item);
                trial.mismatches.is_empty() || self.passes(test, operand, item)
            }),
            _ => false,
        }
    }
}

/// A byte may be written by its number, as `\u0080`, where a result has its character.
fn as_on_the_line(expected: &str) -> String {
    text::encode(expected).map_or_else(|| expected.to_owned(), |bytes| text::decode(&bytes))
}

/// A drive's floats have 32 bits, so `3.14159265` is expected as the nearest of those.
fn numbers(expected: &Expected, actual: &Actual) -> Option<(f64, f64)> {
    let expected = as_number(expected)?;
    Some(match *actual {
        Actual::Integer(actual) => (expected, actual as f64),
        Actual::Time(actual) => (expected, actual.0 as f64 / MILLISECOND as f64),
        Actual::Value(Value::Int(actual)) => (expected, actual.into()),
        Actual::Value(Value::Float(actual)) => ((expected as f32).into(), actual.into()),
        _ => return None,
    })
}
