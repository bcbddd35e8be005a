//! The values in a scenario that are checked as they are read, so that an error has their line.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::{MILLISECOND, Micros};

/// A time in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, JsonSchema)]
#[schemars(inline, with = "Milliseconds")]
pub struct Time(pub Micros, pub(crate) Option<ChoiceId>);

/// Where a range stands in its scenario's text. A time that has one is not settled yet.
pub(crate) type ChoiceId = u32;

/// How a search writes such a time: in a table under this key, beside its greatest value.
pub(super) const CHOICE_KEY: &str = "free time";

#[derive(JsonSchema)]
#[schemars(inline)]
struct Milliseconds(
    #[expect(dead_code)]
    #[schemars(range(min = 0))]
    f64,
);

impl Time {
    pub const fn from_micros(time: Micros) -> Time {
        Time(time, None)
    }

    pub(crate) fn is(self, choice: ChoiceId) -> bool {
        self.1 == Some(choice)
    }

    pub(crate) fn settle(&mut self, choice: ChoiceId, value: Micros) {
        if self.is(choice) {
            *self = Time::from_micros(value);
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Time, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let choice = value.get(CHOICE_KEY).and_then(|choice| choice.as_integer()?.try_into().ok());
        let milliseconds =
            in_range(choice.and(value.get("max")).unwrap_or(&value), "a number of milliseconds")?;
        Ok(Time((milliseconds * MILLISECOND as f64).round() as Micros, choice))
    }
}

/// Text on the line. Each character is one byte of Windows-1252, and U+0080 to U+009F stand for those bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, JsonSchema)]
#[schemars(inline)]
pub struct LineText(#[schemars(with = "String")] pub Vec<u8>);

/// As a scenario writes it, in quotes.
impl fmt::Display for LineText {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\"", crate::text::escape(&self.0))
    }
}

impl<'de> Deserialize<'de> for LineText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<LineText, D::Error> {
        let bytes = crate::text::encode(&String::deserialize(deserializer)?);
        bytes
            .map(LineText)
            .ok_or_else(|| Error::custom("text on the line can hold only Windows-1252 characters"))
    }
}

pub(super) fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    in_range(&toml::Value::deserialize(deserializer)?, "a number of seconds").map(Some)
}

pub(super) fn distance<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    let counts = toml::Value::deserialize(deserializer)?.as_integer().and_then(|n| u32::try_from(n).ok());
    let counts = counts.filter(|counts| *counts > 0);
    counts.map(Some).ok_or_else(|| Error::custom("expected a whole number of counts, from 1 to 4294967295"))
}

/// Checks a table's keys together. A failure inside the visitor gets that table's line; one after it
/// would get the line of the first table in the array.
pub(super) fn checked_table<'de, D: Deserializer<'de>, Keys: Deserialize<'de>, T>(
    deserializer: D,
    check: fn(Keys) -> Result<T, &'static str>,
) -> Result<T, D::Error> {
    struct Checker<Keys, T>(fn(Keys) -> Result<T, &'static str>);

    impl<'de, Keys: Deserialize<'de>, T> Visitor<'de> for Checker<Keys, T> {
        type Value = T;

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("a table")
        }

        fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
            (self.0)(Keys::deserialize(MapAccessDeserializer::new(map))?).map_err(Error::custom)
        }
    }

    deserializer.deserialize_map(Checker(check))
}

/// Reads a table by its derived `deserialize`, and then holds it to its rules.
macro_rules! rules {
    ($name:ident, |$table:ident| $($holds:expr => $message:literal,)*) => {
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<$name, D::Error> {
                struct Keys($name);
                impl<'de> Deserialize<'de> for Keys {
                    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Keys, D::Error> {
                        $name::deserialize(deserializer).map(Keys)
                    }
                }
                values::checked_table(deserializer, |Keys($table)| {
                    let broken = [$(($holds, $message),)*].into_iter().find(|(holds, _)| !holds);
                    broken.map_or(Ok($table), |(_, message)| Err(message))
                })
            }
        }
    };
}
pub(super) use rules;

/// Up to here, in milliseconds or seconds, sums of times stay far inside 64 bits of microseconds.
const LARGEST_TIME: f64 = 1e12;

fn in_range<E: Error>(value: &toml::Value, wanted: &str) -> Result<f64, E> {
    let number = as_number(value).filter(|number| (0.0..=LARGEST_TIME).contains(number));
    number.ok_or_else(|| Error::custom(format!("expected {wanted}, from 0 to {LARGEST_TIME:e}")))
}

pub(super) fn as_number(value: &toml::Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64))
}
