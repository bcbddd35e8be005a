//! The choice between the peak current and the continuous one, by a low-pass filter on the current's size.

use super::curve::{Curve, Window};
use super::parameters::Settings;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct CurrentLimit {
    /// The filter's state, in amperes, at the start of `input`.
    pub(super) level: f64,
    /// The size of the current, which is a straight line.
    input: Curve,
    time_constant: f64,
    /// `LC`.
    pub(super) is_continuous: bool,
}

/// The share of `CL[1]` to which the filter must fall before the peak current is allowed again.
const RECOVERY: f64 = 0.9;
/// A current of just `CL[1]` never trips the limit, whatever the rounding.
const MARGIN: f64 = 1e-9;

impl CurrentLimit {
    /// Brings the filter up to date, and gives the most current that may flow now.
    pub(super) fn update(&mut self, settings: &Settings, now: f64) -> f64 {
        self.level = self.level_at(now);
        (self.input, self.time_constant) = (self.input.counted_from(now), settings.current_time_constant);
        let [peak, continuous] = settings.current_limits;
        let threshold = continuous * if self.is_continuous { RECOVERY } else { 1.0 } * (1.0 + MARGIN);
        self.is_continuous = continuous < peak && self.level > threshold;
        if self.is_continuous { continuous } else { peak }
    }

    /// Takes the current that is to flow, and ends the window where the limit changes.
    pub(super) fn watch(&mut self, current: Curve, settings: &Settings, window: &mut Window) {
        let (now, [peak, continuous]) = (window.now, settings.current_limits);
        if current == Curve::default() && !self.is_continuous {
            return self.input = Curve::line(now, 0.0, 0.0);
        }
        self.input = (current * window.side(current, [0.0, 0.0])).counted_from(now);
        let end = window.end.min(now + 40.0 * self.time_constant);
        let (threshold, side) = if self.is_continuous {
            (continuous * RECOVERY, -1.0)
        } else {
            (continuous * (1.0 + 2.0 * MARGIN), 1.0)
        };
        let can_pass = [now, end].iter().any(|&time| (self.input.at(time) - threshold) * side > 0.0);
        if !can_pass || continuous >= peak {
            return;
        }
        // The filter turns round once at most: where it meets its input.
        let lag = self.input.slope().at(now) * self.time_constant;
        let turn = now + self.time_constant * ((self.level - self.input.at(now) + lag) / lag).ln();
        for time in [turn, end].into_iter().filter(|&time| now < time && time <= end) {
            window.end_at_onset(time, |time| (self.level_at(time) - threshold) * side >= 0.0);
        }
        if !self.input.is_constant() {
            window.end_by(end);
        }
    }

    pub(super) fn delay(&mut self, time: f64) {
        self.input = self.input.shifted(time, 0.0);
    }

    fn level_at(&self, time: f64) -> f64 {
        let start = self.input.start;
        if time <= start || (self.level == 0.0 && self.input == Curve::line(start, 0.0, 0.0)) {
            return self.level;
        }
        let lagging = self.input + -self.input.slope().at(start) * self.time_constant;
        lagging.at(time) + (self.level - lagging.at(start)) * ((start - time) / self.time_constant).exp()
    }
}
