//! The profiler: moves, jogs and stops as runs of constant acceleration, and the smoothing of `SF`.

use std::collections::VecDeque;

use crate::drive::curve::{Curve, State, Window};

/// What `BG` takes from `AC`, `DC` and `SF`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::drive) struct Ramps {
    pub acceleration: f64,
    pub deceleration: f64,
    pub smoothing: f64,
}

/// The output is the mean of the sharp profile over the last `smoothing` seconds.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Profile {
    /// The sharp profile, from the oldest piece that still counts. Each lasts until the next starts.
    pieces: VecDeque<Curve>,
    present: usize,
    smoothing: f64,
}

/// A distance, in counts, that is no more than rounding error.
const ROUNDING: f64 = 1e-4;

impl Profile {
    /// Goes on at its speed, as though it always had.
    pub(super) fn steady(state: State, smoothing: f64) -> Profile {
        let sharp = Curve::line(state.time, state.position + state.speed * smoothing / 2.0, state.speed);
        Profile { pieces: VecDeque::from([sharp]), present: 0, smoothing }
    }

    pub(super) fn smoothing(&self) -> f64 {
        self.smoothing
    }

    /// Whether only the last piece is left, which holds its speed for ever.
    pub(super) fn is_over(&self) -> bool {
        self.pieces.len() == 1
    }

    pub(super) fn translate(&mut self, distance: f64) {
        self.pieces.iter_mut().for_each(|piece| *piece = *piece + distance);
    }

    pub(super) fn curve(&mut self, window: &mut Window) -> Curve {
        while self.pieces.get(self.present + 1).is_some_and(|next| window.has_reached(next.start)) {
            self.present += 1;
        }
        while self.present > 0 && window.has_reached(self.pieces[1].start + self.smoothing) {
            self.pieces.pop_front();
            self.present -= 1;
        }
        let (newest, oldest, span) = (self.pieces[self.present], self.pieces[0], self.smoothing);
        if self.present == 0 && span == 0.0 {
            return newest;
        } else if self.present == 0 {
            return newest.shifted(span / 2.0, newest.slope().slope().at(newest.start) * span * span / 24.0);
        }
        let (now, base) = (window.now, newest.at(window.now));
        let area = (0..=self.present).map(|index| {
            let from = if index == 0 { now - span } else { self.pieces[index].start };
            let to = if index == self.present { now } else { self.pieces[index + 1].start };
            (self.pieces[index] + -base).integral(from, 0.0).at(to)
        });
        ((newest - oldest.shifted(span, 0.0)) * span.recip()).integral(now, base + area.sum::<f64>() / span)
    }

    /// Drops what is still to come, to plan it anew.
    pub(super) fn replan(&mut self, now: f64) -> Plan<'_> {
        self.pieces.truncate(self.present + 1);
        Plan { end: self.pieces[self.present].state(now), pieces: &mut self.pieces }
    }
}

/// A profile in the making.
pub(super) struct Plan<'a> {
    pieces: &'a mut VecDeque<Curve>,
    end: State,
}

impl Plan<'_> {
    pub(super) fn stop(mut self, deceleration: f64) {
        self.ramp(0.0, deceleration);
        self.finish();
    }

    /// Speed mode slows at `DC` whenever the speed is falling in size.
    pub(super) fn change_speed(mut self, speed: f64, ramps: Ramps) {
        if self.end.speed * speed <= 0.0 {
            self.ramp(0.0, ramps.deceleration);
        }
        self.jog(speed, ramps);
    }

    /// A position mode slows at `DC` only toward a lower speed in the same direction.
    pub(super) fn jog(mut self, speed: f64, ramps: Ramps) {
        let slows = self.end.speed * speed > 0.0 && speed.abs() < self.end.speed.abs();
        self.ramp(speed, if slows { ramps.deceleration } else { ramps.acceleration });
        self.finish();
    }

    /// With a top speed of 0 the axis stops where it can, and never arrives.
    pub(super) fn move_to(mut self, target: f64, top_speed: f64, ramps: Ramps) {
        let Ramps { acceleration, deceleration, .. } = ramps;
        if top_speed == 0.0 {
            return self.stop(deceleration);
        }
        // It brakes at DC while the target is ahead, and turns round at AC once that is behind.
        let State { position, speed, .. } = self.end;
        let ahead = (target - position) * speed.signum();
        if speed != 0.0 && speed * speed / (2.0 * deceleration) > ahead + ROUNDING {
            let passing_speed = (speed * speed - 2.0 * deceleration * ahead.max(0.0)).sqrt();
            self.ramp(passing_speed.copysign(speed), deceleration);
            self.ramp(0.0, acceleration);
        }

        let (travel, speed) = (target - self.end.position, self.end.speed.abs());
        let direction = if speed == 0.0 { travel.signum() } else { self.end.speed.signum() };
        let apex_squared = (2.0 * acceleration * travel.abs() + speed * speed) * deceleration
            / (acceleration + deceleration);
        let peak = apex_squared.sqrt().min(top_speed);
        self.ramp(peak * direction, if peak > speed { acceleration } else { deceleration });
        let level = (target - self.end.position) * direction - peak * peak / (2.0 * deceleration);
        if level > ROUNDING / 100.0 && peak > 0.0 {
            self.push(self.end.speed, level / peak);
        }
        self.ramp(0.0, deceleration);
        // Rounding must not leave the axis a hair short of a switch that sits on the target.
        self.end.position = target;
        self.finish();
    }

    /// Passes the target at the final speed, or as near to it as the distance allows, and goes on at it.
    pub(super) fn move_through(mut self, target: f64, [top_speed, final_speed]: [f64; 2], ramps: Ramps) {
        let Ramps { acceleration, deceleration, .. } = ramps;
        let direction = (target - self.end.position).signum();
        if self.end.speed * direction < 0.0 {
            self.ramp(0.0, acceleration);
        }
        let rate = |from: f64, to: f64| if to > from { acceleration } else { deceleration };
        let (travel, speed) = ((target - self.end.position).abs(), self.end.speed.abs());
        let apex_squared = ((2.0 * acceleration * travel + speed * speed) * deceleration
            + acceleration * final_speed * final_speed)
            / (acceleration + deceleration);
        if apex_squared.sqrt() > speed.max(final_speed) {
            let peak = apex_squared.sqrt().min(top_speed);
            self.ramp(peak * direction, rate(speed, peak));
            let last_ramp = (peak * peak - final_speed * final_speed).abs() / (2.0 * rate(peak, final_speed));
            self.push(self.end.speed, ((target - self.end.position) * direction - last_ramp) / peak);
        }
        self.ramp(final_speed * direction, rate(self.end.speed.abs(), final_speed));
        self.finish();
    }

    fn finish(self) {
        self.pieces.push_back(Curve::ramp(self.end, 0.0));
    }

    fn ramp(&mut self, speed: f64, rate: f64) {
        self.push(speed, (speed - self.end.speed).abs() / rate);
    }

    fn push(&mut self, speed: f64, duration: f64) {
        if duration > 0.0 {
            self.pieces.push_back(Curve::ramp(self.end, (speed - self.end.speed) / duration));
            self.end.time += duration;
            self.end.position += (self.end.speed + speed) / 2.0 * duration;
        }
        self.end.speed = speed;
    }
}
