//! What an `[expect]` table may hold. A slip in it must be an error, as it could make a test that cannot fail.

use ninepin_syntax::Dialect;
use ninepin_syntax::spelling::unknown_name;
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, json};
use toml::{Table, Value};

use super::{Input, InputSource, Scenario};
use crate::limits::{HOST_STEPS, RULE_CONDITIONS};

/// The keys that lead to a fault, and what it is.
type Fault<'a> = (Vec<&'a str>, String);

impl Scenario {
    pub fn validate(&self) -> Result<(), Fault<'_>> {
        let refuse = |key, message: &str| Err((vec![key], message.to_owned()));
        if self.verbatim && !self.direct {
            return refuse("verbatim", "`verbatim` needs `direct = true`");
        }
        if !self.verbatim && self.remote.iter().any(|step| step.expect_hang_up || step.carrier.is_some()) {
            return refuse("remote", "a step with `carrier` or `expect_hang_up` needs `verbatim = true`");
        }
        if self.direct && !self.call.is_empty() {
            return refuse("call", "a call needs a modem to ring, and `direct = true` leaves it out");
        }
        if self.rule.iter().map(|rule| rule.conditions.len()).sum::<usize>() > RULE_CONDITIONS {
            return refuse("rule", &format!("the rules can have {RULE_CONDITIONS} conditions at most"));
        }
        if self.host.len() > HOST_STEPS {
            return refuse("host", &format!("a host can have {HOST_STEPS} steps at most"));
        }
        let follows = |input: &&Input| matches!(input.source, InputSource::Follows { .. });
        for Input { number, .. } in self.input.iter().filter(follows) {
            let is_rival =
                |other: &&Input| other.number == *number && !matches!(other.source, InputSource::Span { .. });
            if self.input.iter().filter(is_rival).nth(1).is_some() {
                let message =
                    format!("input {number} follows a `when`, so no other `when` or `level` can set it");
                return refuse("input", &message);
            }
        }
        validate_fields(&self.expect, RESULT, &["expect"])
    }
}

pub fn schema(generator: SchemaGenerator) -> Schema {
    let mut schema = generator.into_root_schema_for::<Scenario>();
    // The reader of choices takes this key away before the entry's own type sees it.
    for entry in ["InputKeys", "Injection", "CallKeys", "HostStep"] {
        let path = |definitions: &str| format!("/{definitions}/{entry}/properties");
        let path = ["$defs", "definitions"].map(path).into_iter().find(|path| schema.pointer(path).is_some());
        if let Some(properties) = path.and_then(|path| schema.pointer_mut(&path)) {
            properties["optional"] = json!({ "description": "`ninepin test` also tries the run without this.", "type": "boolean" });
        }
    }
    if let Some(expect) = schema.pointer_mut("/properties/expect") {
        *expect = schema_of(&Shape::Fields(RESULT));
        expect["description"] =
            "What `ninepin test` expects of the run's result. Name only what matters.".into();
    }
    schema
}

enum Shape {
    /// A number, or `{ min, max }`.
    Number,
    /// A text, or `{ contains }`.
    Text,
    OneOf(&'static [&'static str]),
    Boolean,
    /// A number, a text, or an array of them.
    Value,
    /// The whole array, or `{ contains }`.
    Array(&'static Shape),
    /// Values by the script's or the drive's names.
    Names,
    Fields(&'static [Field]),
}

/// The name, the shape and the description.
type Field = (&'static str, Shape, &'static str);

const RESULT: &[Field] = &[
    ("status", Shape::OneOf(&["finished", "error", "limit", "stuck", "rejected"]), "How the run ended."),
    ("error", Shape::Fields(ERROR), "The run-time error that ended it."),
    ("reason", Shape::Text, "Which limit ran out, or what a stuck run waits for."),
    ("stack", Shape::Array(&Shape::Fields(FRAME)), "Where an unfinished run stood, innermost call first."),
    ("elapsed_ms", Shape::Number, "The time on the device's clock."),
    ("steps", Shape::Number, "The statements and loop tests that ran."),
    ("variables", Shape::Names, "The globals at the end."),
    ("sent", Shape::Text, "Multi-Tech: all that the script sent."),
    ("received", Shape::Text, "Multi-Tech: all that came down the line."),
    ("truncated", Shape::Boolean, "Multi-Tech: whether `sent` or `received` holds only its end."),
    ("exit_code", Shape::Number, "Multi-Tech: the argument of EXIT, else 0."),
    ("carrier", Shape::Number, "Multi-Tech: 1 if the carrier is up at the end, else 0."),
    ("ppp", Shape::Number, "Multi-Tech: 1 if the link was handed to PPP, else 0."),
    ("dialect", Shape::OneOf(Dialect::IDS), "Elmo: the dialect used."),
    ("drive", Shape::Names, "Elmo: drive parameters at the end, keyed like `PX` or `\"UI[1]\"`."),
    ("axis", Shape::Fields(AXIS), "Elmo: the axis itself, in physical counts, whatever homing does to PX."),
    ("results", Shape::Array(&Shape::Value), "Elmo batch: the values replied, in order."),
    ("outputs", Shape::Array(&Shape::Value), "Elmo: what the entry function returned."),
    ("notes", Shape::Array(&Shape::Text), "What was not simulated, and the like."),
    ("diagnostics", Shape::Array(&Shape::Fields(DIAGNOSTIC)), "What `ninepin check` reports."),
];

const ERROR: &[Field] = &[
    ("code", Shape::Text, "Its name, such as `division-by-zero`."),
    ("vendor_code", Shape::Number, "Elmo's EC number."),
    ("message", Shape::Text, "What happened, in words."),
    ("line", Shape::Number, "Counted from 1."),
];

const AXIS: &[Field] = &[
    ("position", Shape::Number, "Where it ended."),
    ("min", Shape::Number, "The lowest position that it had."),
    ("max", Shape::Number, "The highest position that it had."),
];

const FRAME: &[Field] = &[
    ("name", Shape::Text, "The procedure, function or label."),
    ("line", Shape::Number, "Counted from 1."),
    ("automatic", Shape::Boolean, "Whether it is an automatic routine."),
];

const DIAGNOSTIC: &[Field] = &[
    ("file", Shape::Text, "The script."),
    ("line", Shape::Number, "Counted from 1."),
    ("column", Shape::Number, "In characters, counted from 1."),
    ("end_line", Shape::Number, "The line where it ends."),
    ("end_column", Shape::Number, "The column after its last character."),
    ("severity", Shape::OneOf(&["error", "warning", "hint"]), "Its level."),
    ("code", Shape::Text, "Its name, such as `missing-end`."),
    ("vendor_code", Shape::Number, "Elmo's compile or EC number."),
    ("message", Shape::Text, "What is wrong, in words."),
];

fn validate_fields<'a>(table: &'a Table, fields: &[Field], keys: &[&'a str]) -> Result<(), Fault<'a>> {
    table.iter().try_for_each(|(key, value)| {
        let keys = [keys, &[key.as_str()]].concat();
        match fields.iter().find(|(name, ..)| name == key) {
            Some((_, shape, _)) => validate_value(value, shape, &keys),
            None => {
                Err((keys, unknown_name("key", key, &Vec::from_iter(fields.iter().map(|field| field.0)))))
            }
        }
    })
}

fn validate_value<'a>(value: &'a Value, shape: &Shape, keys: &[&'a str]) -> Result<(), Fault<'a>> {
    let each =
        |values: &'a [Value], shape| values.iter().try_for_each(|value| validate_value(value, shape, keys));
    match (shape, value) {
        (Shape::Number | Shape::Value, Value::Integer(_) | Value::Float(_))
        | (Shape::Text | Shape::Value, Value::String(_))
        | (Shape::Boolean, Value::Boolean(_)) => Ok(()),
        (Shape::OneOf(words), Value::String(word)) if words.contains(&word.as_str()) => Ok(()),
        (Shape::OneOf(words), Value::String(word)) => {
            Err((keys.to_vec(), unknown_name("value", word, words)))
        }
        (Shape::Value, Value::Array(values)) => each(values, shape),
        (Shape::Array(item), Value::Array(values)) => each(values, item),
        (Shape::Fields(fields), Value::Table(table)) => validate_fields(table, fields, keys),
        (Shape::Names, Value::Table(table)) => table.iter().try_for_each(|(name, value)| {
            validate_value(value, &Shape::Value, &[keys, &[name.as_str()]].concat())
        }),
        (_, Value::Table(table)) if !table.is_empty() && !test_keys(shape).is_empty() => {
            validate_test(table, shape, keys)
        }
        _ => Err((keys.to_vec(), format!("`{}` must be {}", keys.join("."), describe(shape)))),
    }
}

/// `{ min, max }` or `{ contains, not_contains }`.
fn validate_test<'a>(test: &'a Table, shape: &Shape, keys: &[&'a str]) -> Result<(), Fault<'a>> {
    let bound = |key: &str| test.get(key).and_then(super::values::as_number);
    if bound("min").zip(bound("max")).is_some_and(|(lowest, highest)| lowest > highest) {
        return Err((keys.to_vec(), "`min` is above `max`, so no value could pass".to_owned()));
    }
    test.iter().try_for_each(|(key, value)| {
        let keys = [keys, &[key.as_str()]].concat();
        match (key.as_str(), shape, value) {
            (key, ..) if !test_keys(shape).contains(&key) => {
                Err((keys, unknown_name("key", key, test_keys(shape))))
            }
            ("min" | "max", _, Value::Integer(_) | Value::Float(_)) => Ok(()),
            ("min" | "max", ..) => Err((keys, format!("`{key}` must be a number"))),
            (_, _, Value::Array(parts)) if !parts.is_empty() => {
                parts.iter().try_for_each(|part| validate_part(part, shape, &keys))
            }
            (_, _, part) => validate_part(part, shape, &keys),
        }
    })
}

/// One thing that a text or an array must contain, or must not.
fn validate_part<'a>(part: &'a Value, whole: &Shape, keys: &[&'a str]) -> Result<(), Fault<'a>> {
    match (whole, part) {
        (_, Value::Array(_)) | (Shape::Text, _) if !part.is_str() => {
            let key = keys.last().unwrap_or(&"contains");
            Err((keys.to_vec(), format!("`{key}` must be a text, or an array of one or more")))
        }
        (Shape::Array(item), _) => validate_value(part, item, keys),
        _ => validate_value(part, whole, keys),
    }
}

fn test_keys(shape: &Shape) -> &'static [&'static str] {
    match shape {
        Shape::Number => &["min", "max"],
        Shape::Text | Shape::Array(_) => &["contains", "not_contains"],
        Shape::Value => &["min", "max", "contains", "not_contains"],
        Shape::OneOf(_) | Shape::Boolean | Shape::Names | Shape::Fields(_) => &[],
    }
}

fn describe(shape: &Shape) -> &'static str {
    match shape {
        Shape::Number => "a number, or `{ min = …, max = … }`",
        Shape::Text => "a text, or `{ contains = … }`",
        Shape::OneOf(_) => "a text",
        Shape::Boolean => "`true` or `false`",
        Shape::Value => "a number, a text, an array, `{ min = …, max = … }` or `{ contains = … }`",
        Shape::Array(_) => "an array, or `{ contains = … }`",
        Shape::Names | Shape::Fields(_) => "a table",
    }
}

fn schema_of(shape: &Shape) -> serde_json::Value {
    let table = |properties: Map<_, _>| json!({ "type": "object", "properties": properties, "additionalProperties": false });
    let or_test = |types: &[&str]| {
        let key = |key: &&str| {
            (key.to_string(), if key.ends_with("contains") { json!({}) } else { json!({ "type": "number" }) })
        };
        let mut schema = table(test_keys(shape).iter().map(key).collect());
        schema["type"] = json!([types, &["object"]].concat());
        schema
    };
    match shape {
        Shape::Number => or_test(&["number"]),
        Shape::Text => or_test(&["string"]),
        Shape::Value => or_test(&["number", "string", "array"]),
        Shape::OneOf(words) => json!({ "type": "string", "enum": words }),
        Shape::Boolean => json!({ "type": "boolean" }),
        Shape::Names => json!({ "type": "object", "additionalProperties": schema_of(&Shape::Value) }),
        Shape::Array(item) => {
            let mut schema = or_test(&["array"]);
            schema["items"] = schema_of(item);
            schema
        }
        Shape::Fields(fields) => table(Map::from_iter(fields.iter().map(|(name, shape, description)| {
            let mut schema = schema_of(shape);
            schema["description"] = json!(description);
            (name.to_string(), schema)
        }))),
    }
}
