//! The fields of an outcome, as an `[expect]` table names them.

use serde::Serialize;
use serde_json::Value as Json;

use crate::{Milliseconds, Outcome, Secrets, Value};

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
    /// As the JSON form of a run has it. Not for what holds floats, which would lose their width.
    pub fn of(value: &impl Serialize) -> Actual {
        serde_json::to_value(value).map_or(Actual::Nothing, Actual::of_json)
    }

    pub(super) fn field(outcome: &Outcome, name: &str) -> Actual {
        let values = |values: &[Value]| Actual::Array(values.iter().map(Actual::of_value).collect());
        let named = |values: &[(String, Value)]| {
            let fields = values.iter().map(|(name, value)| (name.clone(), Actual::of_value(value)));
            Actual::Record(fields.collect())
        };
        match name {
            "status" => Actual::of(&outcome.status),
            "error" => Actual::of(&outcome.error),
            "reason" => Actual::of(&outcome.reason),
            "stack" if !outcome.stack.is_empty() => Actual::of(&outcome.stack),
            "elapsed_ms" => Actual::Time(outcome.elapsed_ms),
            "steps" => Actual::of(&outcome.steps),
            "variables" => named(&outcome.variables),
            "sent" => Actual::of(&outcome.sent),
            "received" => Actual::of(&outcome.received),
            "truncated" => Actual::of(&outcome.truncated),
            "exit_code" => Actual::of(&outcome.exit_code),
            "carrier" => Actual::of(&outcome.carrier),
            "ppp" => Actual::of(&outcome.ppp),
            "dialect" => Actual::of(&outcome.dialect),
            "axis" => Actual::of(&outcome.axis),
            "drive" if let Some(written) = &outcome.drive => {
                named(&[&written[..], &outcome.readings].concat())
            }
            "results" if let Some(results) = &outcome.results => values(results),
            "outputs" if let Some(outputs) = &outcome.outputs => values(outputs),
            "notes" => Actual::of(&outcome.notes),
            _ => Actual::Nothing,
        }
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

    fn of_json(value: Json) -> Actual {
        let field = |(name, value)| (name, Actual::of_json(value));
        match value {
            Json::Null => Actual::Nothing,
            Json::Bool(truth) => Actual::Boolean(truth),
            Json::Number(number) => number.as_i64().map_or(Actual::Nothing, Actual::Integer),
            Json::String(text) => Actual::Value(Value::Text(text)),
            Json::Array(items) => Actual::Array(items.into_iter().map(Actual::of_json).collect()),
            Json::Object(fields) => Actual::Record(fields.into_iter().map(field).collect()),
        }
    }
}
