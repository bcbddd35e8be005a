//! The parameters' stored values, and those of them that the motion is planned from.

use std::collections::BTreeMap;
use std::sync::Arc;

use ninepin_analysis::elmo::commands::Kind;
use ninepin_syntax::Dialect;
use ninepin_syntax::elmo::Number;

use super::family::Family;
use super::gold::MotionMode;
use super::inputs::GENERAL_PURPOSE_ACTIVE_HIGH;
use super::name::Name::{self, *};
use crate::Micros;

/// Clones share each part until it changes.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Parameters {
    /// All that was written or captured. The long arrays come second, so that other writes do not copy them.
    written: [Arc<BTreeMap<(Name, i32), Number>>; 2],
    settings: Arc<Settings>,
    pub(super) dialect: Dialect,
    /// It chooses the control loop, in a family where `UM` only bounds that.
    pub(super) motion_mode: MotionMode,
    /// `XM` and `YM` as they are in force, in a family where a write of the low end waits for the high one.
    pub(super) active_modulo: [[i32; 2]; 2],
}

/// The control loop, numbered as in `UM`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Mode {
    Torque = 1,
    Speed,
    #[default]
    Stepper,
    DualFeedback,
    Position,
}

impl Mode {
    pub(super) fn commands_position(self) -> bool {
        matches!(self, Mode::Stepper | Mode::DualFeedback | Mode::Position)
    }

    pub(super) fn has_position_loop(self) -> bool {
        matches!(self, Mode::DualFeedback | Mode::Position)
    }
}

/// What every plan needs, in seconds, counts and amperes. A pair of limits is the low one, then the high one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Settings {
    pub(super) unit_mode: i32,
    pub(super) mode: Mode,
    /// For each encoder. `None` for a range that cannot be put in force.
    pub(super) modulo: [Option<[i32; 2]>; 2],
    pub(super) position_period: Micros,
    pub(super) stop_deceleration: f64,
    pub(super) speed_limits: [f64; 2],
    /// `VL[3]` and `VH[3]`. Only one that was written counts, so that a jog on a new drive runs for ever.
    pub(super) position_limits: [Option<i32>; 2],
    /// `VL` and `VH` as they read, for speeds and then for positions.
    pub(super) reference_limits: [[i32; 2]; 2],
    pub(super) speed_range: [f64; 2],
    pub(super) position_range: [i32; 2],
    pub(super) largest_speed_error: f64,
    pub(super) largest_position_error: f64,
    /// Whether the target is a speed, with its radius in counts a second.
    pub(super) settles_at_speed: bool,
    pub(super) target_radius: f64,
    pub(super) target_time: f64,
    /// The peak limit, then the continuous one.
    pub(super) current_limits: [f64; 2],
    pub(super) current_time_constant: f64,
    /// The least current and the greatest speed of a motor that is stuck.
    pub(super) stuck_guard: Option<[f64; 2]>,
    /// For how long it may be so.
    pub(super) stuck_time: f64,
    pub(super) has_external_reference: bool,
    pub(super) analog_gain: [f64; 2],
    pub(super) analog_offset: [f64; 2],
    pub(super) speed_ratio: f64,
    pub(super) position_ratio: f64,
    /// `YA[4]`.
    pub(super) auxiliary_port: i32,
    /// Whether `PY` counts the axis, and not the master.
    pub(super) auxiliary_is_on_axis: bool,
}

/// The value of `YA[4]` with which the auxiliary port repeats the main encoder.
pub(super) const REPEATS_MAIN_ENCODER: i32 = 4;

impl Parameters {
    pub(super) fn new(dialect: Dialect) -> Parameters {
        let new = Parameters { dialect, ..Parameters::default() };
        Parameters { active_modulo: [XM, YM].map(|name| new.pair(name)), ..new }
    }

    pub(super) fn get(&self, name: Name, index: i32) -> Number {
        self.written[part(name)]
            .get(&(name, index))
            .copied()
            .unwrap_or_else(|| starting_value(self.dialect, name, index))
    }

    pub(super) fn int(&self, name: Name, index: i32) -> i32 {
        self.get(name, index).to_int()
    }

    pub(super) fn float(&self, name: Name, index: i32) -> f64 {
        match self.get(name, index) {
            Number::Int(value) => value.into(),
            Number::Float(value) => value.into(),
        }
    }

    pub(super) fn pair(&self, name: Name) -> [i32; 2] {
        [1, 2].map(|index| self.int(name, index))
    }

    pub(super) fn was_written(&self, name: Name, index: i32) -> bool {
        self.written[part(name)].contains_key(&(name, index))
    }

    /// In alphabetical order.
    pub(super) fn written(&self) -> Vec<(Name, i32)> {
        let mut keys = Vec::from_iter(self.written.iter().flat_map(|part| part.keys().copied()));
        keys.sort();
        keys
    }

    pub(super) fn store(&mut self, name: Name, index: i32, value: Number) {
        Arc::make_mut(&mut self.written[part(name)]).insert((name, index), value);
    }

    /// Returns a parameter to its starting value, without making it one that was written.
    pub(super) fn clear(&mut self, name: Name, index: i32) {
        if self.was_written(name, index) {
            self.store(name, index, starting_value(self.dialect, name, index));
        }
    }

    /// Only the non-volatile ones.
    pub(super) fn saved(&self) -> Parameters {
        let mut saved = Parameters::new(self.dialect);
        let keys = self
            .written()
            .into_iter()
            .filter(|(name, index)| name.id().info(self.dialect).is_saved(Some(*index)));
        keys.for_each(|(name, index)| saved.store(name, index, self.get(name, index)));
        saved
    }

    /// Without the settings that make ours a commissioned drive.
    pub(super) fn factory(dialect: Dialect) -> Parameters {
        let mut factory = Parameters::new(dialect);
        factory.store(IL, 1, Number::Int(0));
        [PL, CL].into_iter().for_each(|name| factory.store(name, 1, Number::Float(0.0)));
        factory
    }

    #[inline]
    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn refresh_settings(&mut self) {
        let modes = [Mode::Torque, Mode::Speed, Mode::Stepper, Mode::DualFeedback, Mode::Position];
        let mode = modes.into_iter().find(|mode| *mode as i32 == self.int(UM, 0)).unwrap_or_default();
        let most = self.float(MC, 0);
        let [peak, continuous] = [PL, CL].map(|name| self.float(name, 1).max(most / 128.0));
        let mut settings = Settings {
            unit_mode: self.int(UM, 0),
            mode,
            modulo: [XM, YM]
                .map(|name| Some(self.pair(name)).filter(|[low, high]| low < high && (low ^ high) & 1 == 0)),
            position_period: 4 * self.int(TS, 0) as Micros,
            stop_deceleration: self.float(SD, 0),
            speed_limits: [VL, VH].map(|name| self.float(name, 2)),
            position_limits: [VL, VH].map(|name| self.was_written(name, 3).then(|| self.int(name, 3))),
            reference_limits: [2, 3].map(|index| [VL, VH].map(|name| self.int(name, index))),
            speed_range: [LL, HL].map(|name| self.float(name, 2)),
            position_range: [LL, HL].map(|name| self.int(name, 3)),
            largest_speed_error: self.float(ER, 2),
            largest_position_error: self.float(ER, 3),
            settles_at_speed: false,
            target_radius: self.float(TR, 1),
            target_time: self.float(TR, 2) / 1e3,
            current_limits: [peak, continuous],
            current_time_constant: -self.float(PL, 2) / (1.0 - continuous / most).ln(),
            stuck_guard: (self.float(CL, 2) >= 2.0)
                .then(|| [continuous * self.float(CL, 2) / 100.0, self.float(CL, 3)]),
            stuck_time: 3.0,
            has_external_reference: self.int(RM, 0) == 1,
            analog_gain: [1, 2].map(|index| self.float(AG, index)),
            analog_offset: [1, 2].map(|index| self.float(AS, index)),
            speed_ratio: self.float(FR, 2),
            position_ratio: self.float(FR, 3),
            auxiliary_port: self.int(YA, 4),
            auxiliary_is_on_axis: mode == Mode::DualFeedback || self.int(YA, 4) == REPEATS_MAIN_ENCODER,
        };
        (Family::of(self.dialect).adjust_settings)(self, &mut settings);
        self.settings = Arc::new(settings);
    }
}

fn part(name: Name) -> usize {
    usize::from(matches!(name, ET | GP | GV | GW | KG | NT | QP | QT | QV | ZX))
}

/// The factory value, but for the few that someone must set before a drive can be used.
fn starting_value(dialect: Dialect, name: Name, index: i32) -> Number {
    let info = name.id().info(dialect);
    let value =
        (Family::of(dialect).own_starting_value)(name, index).unwrap_or_else(|| match (name, index) {
            (IL, _) => GENERAL_PURPOSE_ACTIVE_HIGH.into(),
            (MC, _) | (PL, 1) => 10.0,
            (CL, 1) => 5.0,
            (RV, _) => index.into(),
            _ => info.default_value(Some(index)).unwrap_or(0.0),
        });
    if info.kind_at(Some(index)) == Kind::Float {
        Number::Float(value as f32)
    } else {
        Number::Int(value as i32)
    }
}
