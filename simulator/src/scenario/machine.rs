//! The keys that describe the machine around a drive: its axis and load, its analog inputs and its master.

use schemars::JsonSchema;
use serde::Deserialize;

use super::Time;
use super::values::{self, rules};
use crate::drive::ANALOG_COUNT;

/// Positions are in physical counts, which homing does not change.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(remote = "Self", default, deny_unknown_fields)]
#[schemars(!remote)]
pub struct Axis {
    /// Where the axis is at power-on; 0 unless given. PX reads 0 there.
    pub start: i64,
    /// The two positions that the axis cannot pass.
    pub hard_stops: Option<[i64; 2]>,
    /// The counts in one turn of a rotary axis, after which the inputs' spans come round again.
    #[serde(deserialize_with = "values::distance")]
    #[schemars(range(min = 1))]
    pub revolution: Option<u32>,
    /// The distance between the encoder's index marks, in counts. One is at position 0.
    #[serde(deserialize_with = "values::distance")]
    #[schemars(range(min = 1))]
    pub index_every: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(!remote)]
pub struct Load {
    /// What one ampere does to the axis, in counts/s².
    #[schemars(range(min = 1, max = 1e9))]
    pub acceleration_per_amp: f64,
    /// The current that friction takes. It acts against the motion, and also holds a load at rest.
    #[serde(default)]
    #[schemars(range(min = 0, max = MOST_AMPS))]
    pub friction_amps: f64,
    /// The current that holds the load against gravity, which pulls toward negative positions.
    #[serde(default)]
    #[schemars(range(min = -MOST_AMPS, max = MOST_AMPS))]
    pub gravity_amps: f64,
}

/// An analog input goes to a voltage, and holds it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(!remote)]
pub struct Analog {
    /// The input, as in `AN[1]`.
    #[schemars(range(min = 1, max = ANALOG_COUNT))]
    pub number: i64,
    /// When it starts to change; 0 unless given.
    #[serde(default)]
    pub at_ms: Time,
    /// The new voltage.
    #[schemars(range(min = -10, max = 10))]
    pub volts: f64,
    /// How long it takes to get there, in a straight line; 0 unless given.
    #[serde(default)]
    pub ramp_ms: Time,
}

/// The auxiliary encoder, which PY counts, takes up a speed and keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(!remote)]
pub struct Master {
    /// When the speed changes; 0 unless given.
    #[serde(default)]
    pub at_ms: Time,
    /// In counts/s.
    #[schemars(range(min = -MOST_SPEED, max = MOST_SPEED))]
    pub speed: f64,
}

const MOST_AMPS: f64 = 1000.0;
/// That of a quadrature encoder.
const MOST_SPEED: f64 = 2e7;
const FURTHEST: u64 = 2_000_000_000;

rules! { Axis, |axis|
    axis.hard_stops.iter().flatten().chain([&axis.start]).all(|position| position.unsigned_abs() <= FURTHEST)
        => "`start` and `hard_stops` are within 2000000000 counts of 0",
    axis.hard_stops.is_none_or(|[low, high]| low < high) => "`hard_stops` are the lower position, then the higher",
    axis.hard_stops.is_none_or(|[low, high]| (low..=high).contains(&axis.start))
        => "the axis must `start` between its `hard_stops`; it starts at 0 unless told otherwise",
}

rules! { Load, |load|
    (1.0..=1e9).contains(&load.acceleration_per_amp) => "`acceleration_per_amp` is from 1 to 1e9",
    (0.0..=MOST_AMPS).contains(&load.friction_amps) => "`friction_amps` is from 0 to 1000",
    load.gravity_amps.abs() <= MOST_AMPS => "`gravity_amps` is from -1000 to 1000",
}

rules! { Analog, |analog|
    (1..=ANALOG_COUNT.into()).contains(&analog.number) => "an analog input's `number` is 1 or 2",
    analog.volts.abs() <= 10.0 => "`volts` is from -10 to 10",
}

rules! { Master, |master|
    master.speed.abs() <= MOST_SPEED => "the master's `speed` is from -20000000 to 20000000",
}
