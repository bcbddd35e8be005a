//! A scenario file: the world around a script, and what should happen in it.
//! The doc comments here become the descriptions in the file's JSON Schema.

mod actual;
mod choices;
mod expect;
mod judge;
mod line;
mod machine;
mod parameters;
mod plan;
mod rules;
mod values;
mod warnings;

use ninepin_syntax::{Dialect, Language};
use schemars::JsonSchema;
use serde::Deserialize;

pub use self::actual::Actual;
pub(crate) use self::choices::{Document, FreeTime, Pick, Variant};
pub use self::choices::{Problem, with_choices};
pub use self::expect::schema;
pub use self::judge::{Found, Mismatch};
pub use self::line::{Call, Dial, ModemSetup, RemoteStep};
pub use self::machine::{Analog, Axis, Load, Master};
pub use self::parameters::{Assignment, assignments};
pub use self::plan::{Mistake, check_condition, check_watch};
pub(crate) use self::plan::{Plan, PlannedRule};
pub use self::rules::{HostStep, Rule, RuleKind};
pub(crate) use self::values::ChoiceId;
pub use self::values::{LineText, Time};
pub use self::warnings::Warning;
use crate::Secrets;
use crate::drive::{Inertia, Mechanics, PIN_COUNT, Switch};

/// The world around a script, and what should happen in it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "ninepin scenario")]
pub struct Scenario {
    /// The script to run, relative to this file.
    pub script: Option<String>,
    /// Where the run starts: `name` or `name(arguments)`.
    pub entry: Option<String>,
    /// An Elmo command line that is sent before the script starts.
    pub setup: Option<String>,
    /// A batch file of the values that an Elmo drive holds at power-on, relative to this file.
    pub parameters: Option<String>,
    /// What that file holds. Whoever reads the scenario reads that too.
    #[serde(skip)]
    pub assignments: Vec<Assignment>,
    /// The Elmo dialect.
    pub dialect: Option<Dialect>,
    /// The longest run, in seconds on the device's clock.
    #[serde(deserialize_with = "values::seconds")]
    #[schemars(range(min = 0))]
    pub max_time: Option<f64>,
    /// The most statements and loop tests to run.
    pub max_steps: Option<u64>,
    /// The most runs with which `ninepin test` tries the choices; 1,000,000 unless given.
    #[schemars(range(min = 1))]
    pub max_runs: Option<std::num::NonZeroU64>,
    /// The file's text, if it leaves anything open. The rest of this is then its first and lowest variant.
    #[serde(skip)]
    pub choices: Option<std::sync::Arc<str>>,
    /// The far end is on a plain cable, with no modem between.
    pub direct: bool,
    /// With `direct`: the steps play a modem too, so they alone set the carrier, and a hang-up only reaches them.
    pub verbatim: bool,
    /// Texts, such as passwords, that are masked in every transcript, plot and report. A run is judged unmasked.
    pub secrets: Secrets,
    /// The Hayes modem on a Multi-Tech script's line.
    pub modem: ModemSetup,
    /// What the far end does, step by step, once connected.
    pub remote: Vec<RemoteStep>,
    /// Calls that come in on a Multi-Tech script's line.
    pub call: Vec<Call>,
    /// The axis of an Elmo drive.
    pub axis: Axis,
    /// The inertia, friction and weight that an Elmo drive moves. Without it the axis is ideal.
    pub load: Option<Load>,
    /// What sets the analog inputs of an Elmo drive.
    pub analog: Vec<Analog>,
    /// What turns the auxiliary encoder of an Elmo drive.
    pub master: Vec<Master>,
    /// What sets the digital inputs of an Elmo drive.
    pub input: Vec<Input>,
    /// Failures to cause during the run.
    pub fault: Vec<Injection>,
    /// What a host sends to an Elmo drive, step by step, while the program runs.
    pub host: Vec<HostStep>,
    /// What must be so over the whole run.
    pub rule: Vec<Rule>,
    /// What `ninepin test` requires of the run's result.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub expect: toml::Table,
}

#[derive(Clone, Debug, PartialEq, JsonSchema)]
#[schemars(with = "InputKeys")]
pub struct Input {
    pub number: u8,
    pub source: InputSource,
}

#[derive(Clone, Debug, PartialEq)]
pub enum InputSource {
    Change { at: Time, high: bool },
    Span { low: i64, high: i64 },
    Follows { condition: String, delay: Time },
}

/// A pin that changes at a time (`at_ms` and `level`), is high in a span of the axis (`between`), or follows a
/// condition (`when`).
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct InputKeys {
    /// The pin.
    #[schemars(range(min = 1, max = PIN_COUNT))]
    number: i64,
    /// When the pin changes; 0 unless given.
    at_ms: Option<Time>,
    /// The pin's new level.
    #[schemars(range(min = 0, max = 1))]
    level: Option<i64>,
    /// The ends of the span, in physical counts.
    between: Option<[i64; 2]>,
    /// The pin is high while this condition holds.
    when: Option<String>,
    /// The delay of both edges of `when`.
    after_ms: Option<Time>,
}

impl<'de> Deserialize<'de> for Input {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Input, D::Error> {
        values::checked_table(deserializer, |keys: InputKeys| {
            let number = u8::try_from(keys.number).ok().filter(|number| (1..=PIN_COUNT).contains(number));
            let number = number.ok_or("an input's `number` is from 1 to 10")?;
            let source = match (keys.at_ms, keys.level, keys.between) {
                (None, None, None) if let Some(condition) = keys.when => {
                    InputSource::Follows { condition, delay: keys.after_ms.unwrap_or_default() }
                }
                _ if keys.when.is_some() => {
                    return Err("an input with `when` has no `at_ms`, `level` or `between`");
                }
                _ if keys.after_ms.is_some() => {
                    return Err("an input's `after_ms` delays its `when`; a time is `at_ms`");
                }
                (at, Some(level @ 0..=1), None) => {
                    InputSource::Change { at: at.unwrap_or_default(), high: level == 1 }
                }
                (_, Some(_), None) => return Err("an input's `level` is 0 or 1"),
                (None, None, Some([a, b])) => InputSource::Span { low: a.min(b), high: a.max(b) },
                _ => return Err("an input has either `at_ms` and `level`, or `between`, or `when`"),
            };
            Ok(Input { number, source })
        })
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(!remote)]
pub struct Injection {
    /// What fails.
    pub kind: InjectionKind,
    /// When it fails; 0 unless given.
    #[serde(default)]
    pub at_ms: Time,
    /// What `MF` reads after a motor fault; 0x1000, a drive fault, unless given.
    pub mf: Option<std::num::NonZeroU32>,
    /// The bytes of a noise.
    #[serde(default)]
    pub send: LineText,
}

values::rules! { Injection, |fault|
    fault.kind != InjectionKind::Noise || !fault.send.0.is_empty() => "a noise needs `send`, with the bytes that arrive",
    fault.kind == InjectionKind::Noise || fault.send.0.is_empty() => "only a fault of the kind \"noise\" has `send`",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum InjectionKind {
    /// The call that is up at that time is cut off.
    CarrierLost,
    /// From that time the far end does nothing more, though the carrier stays up.
    Silent,
    /// The bytes of `send` reach the script, whatever the modem and the far end are doing.
    Noise,
    /// The drive turns the motor off.
    Motor,
}

impl Scenario {
    pub(crate) fn injections(&self, kind: InjectionKind) -> impl DoubleEndedIterator<Item = &Injection> {
        self.fault.iter().filter(move |fault| fault.kind == kind)
    }

    /// The machine that a drive finds itself in at power-on.
    pub(crate) fn mechanics(&self) -> Mechanics {
        let Axis { start, hard_stops, revolution, index_every } = self.axis;
        let inertia = self.load.map(|Load { acceleration_per_amp, friction_amps, gravity_amps }| Inertia {
            acceleration_per_amp,
            friction_amps,
            gravity_amps,
        });
        let mut mechanics =
            Mechanics { start, hard_stops, revolution, index_every, inertia, ..Mechanics::default() };
        for &Input { number, ref source } in &self.input {
            match *source {
                InputSource::Change { at: Time(0, _), high } => mechanics.levels.push((number, high)),
                InputSource::Change { .. } | InputSource::Follows { .. } => {}
                InputSource::Span { low, high } => mechanics.switches.push(Switch { number, low, high }),
            }
        }
        mechanics
    }

    /// One for each key that has no effect on a script in this language.
    pub(crate) fn notes_on_other_device(&self, language: Language) -> Vec<String> {
        let has_fault = |kind: InjectionKind| self.injections(kind).next().is_some();
        let (device, keys) = match language {
            Language::Elmo | Language::ElmoBatch => (
                "a Multi-Tech script",
                vec![
                    ("`direct`", self.direct),
                    ("`secrets`", !self.secrets.is_empty()),
                    ("[modem]", self.modem != Default::default()),
                    ("[[remote]]", !self.remote.is_empty()),
                    ("[[call]]", !self.call.is_empty()),
                    ("noise", has_fault(InjectionKind::Noise)),
                    ("loss of carrier", has_fault(InjectionKind::CarrierLost)),
                ],
            ),
            Language::MultiTech => (
                "an Elmo drive",
                vec![
                    ("`setup`", self.setup.is_some()),
                    ("[axis]", self.axis != Default::default()),
                    ("[load]", self.load.is_some()),
                    ("[[analog]]", !self.analog.is_empty()),
                    ("[[master]]", !self.master.is_empty()),
                    ("`parameters`", self.parameters.is_some()),
                    ("[[host]]", !self.host.is_empty()),
                    ("[[input]]", !self.input.is_empty()),
                    ("motor fault", has_fault(InjectionKind::Motor)),
                ],
            ),
        };
        let given = keys.into_iter().filter(|(_, is_given)| *is_given);
        given
            .map(|(key, _)| format!("the scenario's {key} is for {device}, and has no effect here"))
            .collect()
    }
}

#[cfg(test)]
mod tests;
