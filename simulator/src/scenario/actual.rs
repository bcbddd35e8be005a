//! The fields of an outcome, as an `[expect]` table names them.

use serde::Serialize;

use crate::{Milliseconds, Outcome, RunError, Secrets, StackFrame, Travel, Value};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Actual {
    Nothing,
    Boolean(bool),
    Integer(i64),
    Time(Milliseconds),
    /// A script's number or a text. Its floats have 32 bits.
    Value(Value),
    Array(Vec<Actual>),
    #[serde(serialize_with = "crate::outcome::as_map")]
    Record(Vec<(String, Actual)>),
}

impl Actual {
    pub fn record<const N: usize>(fields: [(&str, Actual); N]) -> Actual {
        Actual::Record(fields.map(|(name, value)| (name.to_owned(), value)).into())
    }

    pub fn text(text: &str) -> Actual {
        Actual::Value(Value::Text(text.to_owned()))
    }

    pub fn integer(number: Option<impl TryInto<i64>>) -> Actual {
        number.and_then(|number| number.try_into().ok()).map_or(Actual::Nothing, Actual::Integer)
    }

    pub(super) fn field(outcome: &Outcome, name: &str) -> Actual {
        let text = |text: Option<&str>| text.map(Actual::text);
        let values = |values: &[Value]| Actual::Array(values.iter().map(Actual::of_value).collect());
        let named = |values: &[(String, Value)]| {
            Actual::Record(
                values.iter().map(|(name, value)| (name.clone(), Actual::of_value(value))).collect(),
            )
        };
        let found = match name {
            "status" => text(Some(outcome.status.id())),
            "error" => outcome.error.as_ref().map(Actual::of_error),
            "reason" => text(outcome.reason.as_deref()),
            "stack" if !outcome.stack.is_empty() => {
                Some(Actual::Array(outcome.stack.iter().map(Actual::of_frame).collect()))
            }
            "elapsed_ms" => Some(Actual::Time(outcome.elapsed_ms)),
            "steps" => Some(Actual::integer(Some(outcome.steps))),
            "variables" => Some(named(&outcome.variables)),
            "sent" => text(outcome.sent.as_deref()),
            "received" => text(outcome.received.as_deref()),
            "truncated" => outcome.truncated.map(Actual::Boolean),
            "exit_code" => Some(Actual::integer(outcome.exit_code)),
            "carrier" => Some(Actual::integer(outcome.carrier)),
            "ppp" => Some(Actual::integer(outcome.ppp)),
            "dialect" => text(outcome.dialect),
            "axis" => outcome.axis.map(|Travel { position, min, max }| {
                Actual::record(
                    [("position", position), ("min", min), ("max", max)]
                        .map(|(name, count)| (name, Actual::Integer(count))),
                )
            }),
            "drive" => outcome.drive.as_deref().map(|written| named(&[written, &outcome.readings].concat())),
            "results" => outcome.results.as_deref().map(values),
            "outputs" => outcome.outputs.as_deref().map(values),
            "notes" => Some(Actual::Array(outcome.notes.iter().map(|note| Actual::text(note)).collect())),
            _ => None,
        };
        found.unwrap_or(Actual::Nothing)
    }

    pub(super) fn mask(&mut self, secrets: &Secrets) {
        match self {
            Actual::Value(value) => secrets.mask_value(value),
            Actual::Array(items) => items.iter_mut().for_each(|item| item.mask(secrets)),
            Actual::Record(fields) => fields.iter_mut().for_each(|(_, value)| value.mask(secrets)),
            Actual::Nothing | Actual::Boolean(_) | Actual::Integer(_) | Actual::Time(_) => {}
        }
    }

    fn of_value(value: &Value) -> Actual {
        match value {
            Value::Array(items) => Actual::Array(items.iter().map(Actual::of_value).collect()),
            other => Actual::Value(other.clone()),
        }
    }

    fn of_error(error: &RunError) -> Actual {
        Actual::record([
            ("code", Actual::text(error.code.name())),
            ("vendor_code", Actual::integer(error.vendor_code)),
            ("message", Actual::text(&error.message)),
            ("line", Actual::integer(error.line)),
        ])
    }

    fn of_frame(frame: &StackFrame) -> Actual {
        let (name, line) = (Actual::text(&frame.name), Actual::Integer(frame.line.into()));
        Actual::record([("name", name), ("line", line), ("automatic", Actual::Boolean(frame.automatic))])
    }
}
