//! The user's coordinates: the units of `FC`, the modulo of `XM`, and the way round it that `PO` chooses.

use ninepin_syntax::Code;

use crate::Fault;
use crate::drive::Drive;
use crate::drive::checks::require;
use crate::drive::counter::{Counter, Encoder, WHOLE_RANGE, nearest_count};
use crate::drive::name::Name::{self, *};
use crate::drive::parameters::Parameters;
use crate::drive::reading::Reading;

/// Each scale is in counts for one of the user's units.
pub(super) struct Units {
    pub position: f64,
    pub speed: f64,
    pub acceleration: f64,
    /// `VL[3]` and `VH[3]`, unless they are off.
    pub limits: Option<[i32; 2]>,
    /// `XM`, if it is in force.
    pub modulo: Option<[i32; 2]>,
}

impl Units {
    pub(super) fn of(parameters: &Parameters) -> Units {
        let ratio = |index| parameters.float(FC, index) / parameters.float(FC, index + 1);
        let position = ratio(1) * ratio(5) / ratio(7);
        let speed = position / ratio(9);
        let limits = Some([VL, VH].map(|name| parameters.int(name, 3))).filter(|limits| *limits != [0, 0]);
        let modulo = Some(parameters.active_modulo[0]).filter(|&[first, end]| {
            first < end && limits.is_none_or(|[low, high]| low < first && end < high)
        });
        Units { position, speed, acceleration: speed / ratio(11), limits, modulo }
    }

    fn counter(&self) -> Counter {
        Counter::new(self.modulo.unwrap_or(WHOLE_RANGE), 0.0)
    }

    /// How far the axis goes for a distance that the user asks for.
    fn way(&self, distance: i64, options: i32) -> i64 {
        if self.modulo.is_none() {
            return distance;
        }
        let length = self.counter().length();
        let forward = distance.rem_euclid(length);
        match options >> 6 & 3 {
            0 => distance,
            1 if forward > 0 => forward - length,
            3 if 2 * forward > length => forward - length,
            _ => forward,
        }
    }
}

impl Drive {
    pub(super) fn units(&self) -> Units {
        Units::of(&self.parameters)
    }

    /// `PU`.
    pub(in crate::drive) fn user_position(&self) -> Reading {
        let units = self.units();
        Reading::Count((self.load.curve + -self.counters[0].zero()) * units.position.recip(), units.counter())
    }

    /// `VU`.
    pub(in crate::drive) fn user_speed(&self) -> Reading {
        Reading::Level(self.load.curve.slope() * self.units().speed.recip())
    }

    /// What `PU` reads at a physical position.
    pub(super) fn user_count(&self, position: f64) -> i32 {
        let units = self.units();
        units.counter().at((position - self.counters[0].zero()) / units.position)
    }

    /// The physical position at which a move from `from` to an absolute target ends.
    pub(super) fn place_of_target(&self, target: i32, from: f64) -> Result<f64, Fault> {
        self.check_user_target(target.into())?;
        let (units, zero, count) = (self.units(), self.counters[0].zero(), self.user_count(from));
        let distance = match (units.limits, units.modulo) {
            (None, None) => target.wrapping_sub(count).into(),
            _ => units.way(i64::from(target) - i64::from(count), self.parameters.int(PO, 0)),
        };
        Ok(zero + (nearest_count((from - zero) / units.position) + distance as f64) * units.position)
    }

    pub(super) fn place_after(&self, distance: i32, from: f64) -> Result<f64, Fault> {
        let units = self.units();
        if units.modulo.is_none() {
            self.check_user_target(i64::from(self.user_count(from)) + i64::from(distance))?;
        }
        Ok(from + units.way(distance.into(), self.parameters.int(PO, 0)) as f64 * units.position)
    }

    pub(super) fn check_user_target(&self, target: i64) -> Result<(), Fault> {
        self.units().limits.map_or(Ok(()), |_| self.check_reference(3, "a target of", target))
    }

    /// Both limits may be 0, and one has to be written first.
    pub(super) fn check_limit(&self, name: Name, index: i32, value: f64) -> Result<(), Fault> {
        if index == 2 || value == 0.0 { Ok(()) } else { self.check_order([VL, VH], name, index, value) }
    }

    /// A write of `PX`.
    pub(super) fn check_count(&self, count: f64) -> Result<(), Fault> {
        let [low, high] = self.parameters.active_modulo[0];
        let is_inside = (f64::from(low)..=f64::from(high)).contains(&(count / self.units().position));
        require(is_inside || low >= high, Code::TargetOutsideModulo, || {
            format!("PX={count} is outside the range of XM, {low}..{high}")
        })
    }

    /// After a write of `XM` or `YM`.
    pub(super) fn write_modulo(&mut self, encoder: Encoder, name: Name, index: i32) {
        if index == 2 {
            self.parameters.active_modulo[encoder as usize] = self.parameters.pair(name);
            self.change(Drive::apply_settings);
        }
    }

    /// At power-on and at `MO=1`.
    pub(in crate::drive) fn activate_modulo(&mut self) {
        let written = [XM, YM].map(|name| self.parameters.pair(name));
        if std::mem::replace(&mut self.parameters.active_modulo, written) != written {
            self.change(Drive::apply_settings);
        }
    }

    pub(super) fn check_modulo_order(&self) -> Result<(), Fault> {
        [XM, YM].into_iter().try_for_each(|name| {
            let [low, high] = self.parameters.pair(name);
            require(low < high || [low, high] == [0, 0], Code::ModuloNotPositive, || {
                format!("{name:?}[2] must be above {name:?}[1], or both 0; they are {high} and {low}")
            })
        })
    }

    /// The manual describes a modulo that is wholly inside the limits or wholly outside them, and no other.
    pub(super) fn has_undefined_modulo(&self) -> bool {
        let (units, [first, end]) = (self.units(), self.parameters.pair(XM));
        first < end
            && units.modulo.is_none()
            && units.limits.is_some_and(|[low, high]| low < first || end < high)
    }
}
