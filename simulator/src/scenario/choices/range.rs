//! A `{ min, max, step }`, and the values that it is tried at.

use std::sync::Arc;

use toml::de::DeTable;

use crate::scenario::ChoiceId;
use crate::{MILLISECOND, Micros};

/// A time in microseconds, or a position in counts.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    pub min: i64,
    pub max: i64,
    pub step: i64,
}

/// A time that a search settles as the run goes.
#[derive(Clone, Debug)]
pub struct FreeTime {
    pub id: ChoiceId,
    pub subject: Arc<str>,
    /// It counts from when something has happened, and not from the start.
    pub is_delay: bool,
    /// Values below this were tried by setting the world up anew.
    pub lowest: Micros,
    steps: Steps,
}

const DEFAULT_STEP_MS: f64 = 10.0;
const LARGEST: f64 = 1e12;

impl Steps {
    pub fn read(table: &DeTable, is_time: bool) -> Result<Steps, String> {
        const KEYS: [&str; 3] = ["min", "max", "step"];
        if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.get_ref().as_ref())) {
            return Err(ninepin_syntax::spelling::unknown_name("key", key.get_ref(), &KEYS));
        }
        let number = |key: &str, default: Option<f64>| {
            let Some(value) = table.get(key).map(|value| value.get_ref()) else {
                return default.ok_or_else(|| format!("this range needs a `{key}`"));
            };
            let whole = value
                .as_integer()
                .and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok());
            let number = whole
                .map(|whole| whole as f64)
                .or_else(|| value.as_float().filter(|_| is_time)?.as_str().parse().ok());
            let wanted =
                if is_time { "a number of milliseconds, from 0 to 1e12" } else { "a whole number of counts" };
            number
                .filter(|number| number.abs() <= LARGEST && !(is_time && *number < 0.0))
                .ok_or_else(|| format!("`{key}` must be {wanted}"))
        };
        let scaled = |number: f64| (number * if is_time { MILLISECOND as f64 } else { 1.0 }).round() as i64;
        let (min, max) = (scaled(number("min", None)?), scaled(number("max", None)?));
        match scaled(number("step", is_time.then_some(DEFAULT_STEP_MS))?) {
            _ if min > max => Err("`min` is above `max`".to_owned()),
            ..=0 => Err(format!("`step` must be at least {}", if is_time { "0.001" } else { "1" })),
            step => Ok(Steps { min, max, step }),
        }
    }

    /// Both ends, and each step between.
    pub fn count(self) -> usize {
        (self.max - self.min).cast_unsigned().div_ceil(self.step.cast_unsigned()) as usize + 1
    }

    pub fn nth(self, index: usize) -> i64 {
        self.max.min(self.min + index as i64 * self.step)
    }

    /// Each step up to a time, and each multiple of `tick`.
    pub fn early(self, until: i64, tick: i64) -> Vec<i64> {
        let last = until.min(self.max);
        let ticks = (self.min / tick + 1..=last / tick).map(|count| count * tick);
        let mut values = Vec::from_iter(
            (0..self.count()).map(|index| self.nth(index)).take_while(|value| *value <= last).chain(ticks),
        );
        values.sort_unstable();
        values.dedup();
        values
    }
}

impl FreeTime {
    pub(super) fn new(id: ChoiceId, subject: Arc<str>, is_delay: bool, steps: Steps, after: i64) -> FreeTime {
        FreeTime { id, subject, is_delay, lowest: steps.min.max(after + 1) as Micros, steps }
    }

    pub fn has_early_values(&self) -> bool {
        self.lowest > self.steps.min as Micros
    }

    pub fn max(&self) -> Micros {
        self.steps.max as Micros
    }

    /// The first of its regular values that is no less than this.
    pub fn step_from(&self, value: Micros) -> Micros {
        let (min, step) = (self.steps.min as Micros, self.steps.step as Micros);
        min + value.saturating_sub(min).div_ceil(step) * step
    }
}
