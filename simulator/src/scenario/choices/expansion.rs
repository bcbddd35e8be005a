//! Replaces each choice in a scenario's TOML by one of its values.

use std::ops::Range;
use std::sync::Arc;

use ninepin_syntax::text::excerpt;
use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};
use typed_arena::Arena;

use super::range::{FreeTime, Steps};
use super::{Pick, Problem};
use crate::scenario::values::{CHOICE_KEY, ChoiceId};
use crate::{MILLISECOND, Micros, Milliseconds};

#[derive(Clone, Copy)]
pub enum Times<'a> {
    Lowest,
    /// Only the two ends, which is enough to check a range.
    Ends,
    /// Times after `start` are left to the search.
    Free {
        start: Micros,
    },
    /// As `Free`, and with the values that the search gave.
    Settled {
        start: Micros,
        values: &'a [(ChoiceId, Micros)],
    },
}

pub struct Expansion<'a, 'text> {
    /// A TOML number can only be made by reading its text.
    numbers: &'text Arena<String>,
    times: Times<'a>,
    decide: &'a mut dyn FnMut(&Pick) -> usize,
    picks: Vec<Pick>,
    pub free_times: Vec<FreeTime>,
}

/// Where a value stands.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    /// The key at the top of the file.
    list: &'a str,
    /// The entry of a list that it belongs to, in words.
    entry: Option<&'a str>,
    key: &'a str,
}

/// They say what is run and how it is judged, which a search has to know once and for all.
pub const NEVER_OPEN: [&str; 5] = ["script", "parameters", "dialect", "secrets", "max_runs"];
const MAY_BE_OPTIONAL: [&str; 4] = ["input", "fault", "call", "host"];
/// The lists whose times are in the world's own hands, so that a copy of it can be given another.
const HAVE_FREE_TIMES: [&str; 8] = ["input", "fault", "call", "host", "remote", "modem", "analog", "master"];
const MOST_CHOICES: usize = 200;
const PROGRAM_LINE: i64 = MILLISECOND as i64 / 10;

impl<'a, 'text> Expansion<'a, 'text> {
    pub fn new(
        numbers: &'text Arena<String>,
        times: Times<'a>,
        decide: &'a mut dyn FnMut(&Pick) -> usize,
    ) -> Self {
        Expansion { numbers, times, decide, picks: Vec::new(), free_times: Vec::new() }
    }

    pub fn run(&mut self, table: &mut DeTable<'text>) -> Result<Vec<Pick>, Problem> {
        for (key, value) in in_order_of_text(table).filter(|(key, _)| *key != "expect") {
            let count = self.picks.len();
            self.expand(value, Place { list: key, entry: None, key })?;
            if self.picks.len() > count && NEVER_OPEN.contains(&key) {
                return Err(problem(
                    value.span(),
                    format!("`{key}` cannot be left open; write a scenario for each value"),
                ));
            }
        }
        Ok(std::mem::take(&mut self.picks))
    }

    pub fn run_on_dial(&mut self, dial: &mut Spanned<DeValue<'text>>) -> Result<Vec<Pick>, Problem> {
        self.expand(dial, Place { list: "modem", entry: Some("each further dial"), key: "" })?;
        Ok(std::mem::take(&mut self.picks))
    }

    fn expand(&mut self, value: &mut Spanned<DeValue<'text>>, place: Place) -> Result<(), Problem> {
        let span = value.span();
        match value.get_mut() {
            DeValue::Table(table) if table.contains_key("any") => {
                *value = self.alternative(table, span, place)?;
                self.expand(value, place)?;
            }
            DeValue::Table(table)
                if place.key.ends_with("_ms") || (place.list, place.key) == ("axis", "start") =>
            {
                let text = self.value_in_range(table, span.clone(), place)?;
                *value.get_mut() = DeValue::parse(self.numbers.alloc(text))?.into_inner();
            }
            DeValue::Table(table) => in_order_of_text(table)
                .try_for_each(|(key, value)| self.expand(value, Place { key, ..place }))?,
            DeValue::Array(items) => {
                let mut kept = Vec::with_capacity(items.len());
                for (index, mut item) in std::mem::replace(items, DeArray::new()).into_iter().enumerate() {
                    let entry = entry_name(place.key, index, item.get_ref());
                    let inner = entry.as_deref().map_or(place, |entry| Place {
                        entry: Some(entry),
                        key: "",
                        ..place
                    });
                    if self.happens(&mut item, inner)? {
                        self.expand(&mut item, inner)?;
                        kept.push(item);
                    }
                }
                *items = kept.into_iter().collect();
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes an entry's `optional` away.
    fn happens(&mut self, item: &mut Spanned<DeValue>, place: Place) -> Result<bool, Problem> {
        let DeValue::Table(table) = item.get_mut() else { return Ok(true) };
        let Some(optional) =
            MAY_BE_OPTIONAL.contains(&place.list).then(|| table.remove("optional")).flatten()
        else {
            return Ok(true);
        };
        match optional.get_ref().as_bool() {
            Some(true) => {
                Ok(self.pick(optional.span(), place, 2, true, "with it and without".to_owned())?.index == 1)
            }
            Some(false) => Ok(true),
            None => Err(problem(optional.span(), "`optional` is `true` or `false`")),
        }
    }

    fn alternative(
        &mut self,
        table: &DeTable<'text>,
        span: Range<usize>,
        place: Place,
    ) -> Result<Spanned<DeValue<'text>>, Problem> {
        let alternatives =
            table["any"].get_ref().as_array().filter(|all| table.len() == 1 && !all.is_empty());
        let alternatives = alternatives
            .ok_or_else(|| problem(span.clone(), "alternatives are written `{ any = [first, second] }`"))?;
        let count = alternatives.len();
        let pick = self.pick(span, place, count, false, format!("{count} alternatives"))?;
        let chosen = alternatives[pick.index].clone();
        let shown =
            toml::Value::deserialize(chosen.clone().into_deserializer()).map(|value| value.to_string());
        pick.words = Some(format!("is {}", excerpt(&shown.unwrap_or_default())));
        Ok(chosen)
    }

    /// As TOML.
    fn value_in_range(
        &mut self,
        table: &DeTable,
        span: Range<usize>,
        place: Place,
    ) -> Result<String, Problem> {
        let is_time = place.key.ends_with("_ms");
        let steps = Steps::read(table, is_time).map_err(|message| problem(span.clone(), message))?;
        let write =
            |value: i64| if is_time { Milliseconds(value as Micros).to_string() } else { value.to_string() };
        let unit = if is_time { " ms" } else { "" };
        let [min, max, step] = [steps.min, steps.max, steps.step].map(write);
        let extent = format!("from {min} to {max}{unit}, every {step}{unit}");
        let is_free =
            HAVE_FREE_TIMES.contains(&place.list) && ["at_ms", "after_ms", "dial_ms"].contains(&place.key);
        let (is_delay, mut early) = (place.key != "at_ms", Vec::new());
        let (options, after, extent) = match self.times {
            Times::Lowest => (1, None, extent),
            Times::Ends => (2, None, extent),
            Times::Free { start } | Times::Settled { start, .. } if is_free => {
                // A delay can also begin and end within one line.
                let (after, tick) = if is_delay {
                    (start as i64 + PROGRAM_LINE, PROGRAM_LINE)
                } else {
                    (start as i64, MILLISECOND as i64)
                };
                early = steps.early(after, tick);
                let options = early.len() + usize::from(steps.max > after);
                (options, Some(after), extent + " and around every statement and happening")
            }
            Times::Free { .. } | Times::Settled { .. } => (steps.count(), None, extent),
        };
        let times = self.times;
        let pick = self.pick(span.clone(), place, options, false, extent)?;
        let value = match (times, after, early.get(pick.index)) {
            (Times::Ends, ..) if pick.index == 1 => steps.max,
            (_, None, _) => steps.nth(pick.index),
            (_, _, Some(value)) => *value,
            (Times::Settled { values, .. }, ..) => values
                .iter()
                .find(|(id, _)| *id == span.start as ChoiceId)
                .map_or(steps.max, |(_, value)| *value as i64),
            (_, Some(after), None) => {
                let time =
                    FreeTime::new(span.start as ChoiceId, pick.subject.clone(), is_delay, steps, after);
                self.free_times.push(time);
                return Ok(format!("{{ '{CHOICE_KEY}' = {}, max = {max} }}", span.start));
            }
        };
        let timing = if is_delay { "after" } else { "at" };
        pick.words = Some(format!("{} {}{unit}", if is_free { timing } else { "is" }, write(value)));
        Ok(write(value))
    }

    fn pick(
        &mut self,
        span: Range<usize>,
        place: Place,
        options: usize,
        is_optional: bool,
        extent: String,
    ) -> Result<&mut Pick, Problem> {
        if self.picks.len() == MOST_CHOICES {
            return Err(problem(span, format!("a scenario can leave {MOST_CHOICES} things open at most")));
        }
        let subject: Arc<str> = match (place.entry, place.key) {
            (Some(entry), "" | "at_ms" | "after_ms") => entry.into(),
            (Some(entry), key) => format!("`{key}` of {entry}").into(),
            (None, "dial_ms") => "each dial".into(),
            (None, key) => format!("`{key}`").into(),
        };
        let mut pick = Pick { index: 0, options, is_optional, subject, words: None, extent };
        pick.index = (self.decide)(&pick).min(options - 1);
        pick.words = (is_optional && pick.index == 1).then(|| "happens".to_owned());
        Ok(self.picks.push_mut(pick))
    }
}

fn in_order_of_text<'a, 'text>(
    table: &'a mut DeTable<'text>,
) -> impl Iterator<Item = (&'a str, &'a mut Spanned<DeValue<'text>>)> {
    let mut entries = Vec::from_iter(table.iter_mut());
    entries.sort_by_key(|(key, _)| key.span().start);
    entries.into_iter().map(|(key, value)| (key.get_ref().as_ref(), value))
}

fn entry_name(list: &str, index: usize, entry: &DeValue) -> Option<String> {
    let (entry, number) = (entry.as_table()?, index + 1);
    let field = |key: &str| entry.get(key).map(Spanned::get_ref);
    let (pin, kind) =
        (field("number").and_then(DeValue::as_integer), field("kind").and_then(DeValue::as_str));
    Some(match (list, pin, kind) {
        ("", ..) => return None,
        ("input", Some(pin), _) => format!("input {pin}"),
        ("analog", Some(pin), _) => format!("analog input {pin}"),
        ("fault", _, Some(kind)) => format!("the {} fault", excerpt(kind)),
        ("remote", ..) => format!("far-end step {number}"),
        ("host" | "master", ..) => format!("{list} step {number}"),
        _ => format!("{list} {number}"),
    })
}

fn problem(span: Range<usize>, message: impl Into<String>) -> Problem {
    Problem { span, message: message.into() }
}
