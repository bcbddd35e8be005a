//! The axis itself: where the mechanics let it go, and the current that this takes.

use super::curve::{Curve, State, Window, end_of};
use super::pursuit::{Control, Effort, Limits, pursue};

/// Without one, an axis needs no current, and stands still unless it is commanded to move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inertia {
    /// In counts/s².
    pub acceleration_per_amp: f64,
    pub friction_amps: f64,
    /// It pulls toward negative positions.
    pub gravity_amps: f64,
}

/// What acts on the axis.
#[derive(Clone, Copy)]
pub(super) enum Force {
    Brake,
    Current(Curve),
    /// A perfect servo, with the most current that it may use.
    Servo {
        command: Curve,
        control: Control,
        limit: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Load {
    pub(super) inertia: Option<Inertia>,
    /// The hard stops, which may be infinitely far.
    pub(super) stops: [f64; 2],
    /// The physical position. It never turns round within a plan, so it passes any point at most once.
    pub(super) curve: Curve,
    /// 1, -1, or 0 at rest.
    pub(super) direction: f64,
    pub(super) current: Curve,
    pub(super) effort: Effort,
    /// Whether it is at rest on a hard stop.
    pub(super) is_on_stop: bool,
    /// The lowest and highest positions up to the start of the plan.
    pub(super) range: [f64; 2],
}

impl Load {
    pub(super) fn new(position: f64, inertia: Option<Inertia>, stops: [f64; 2]) -> Load {
        let (curve, current, effort) = (Curve::constant(position), Curve::default(), Effort::Follows);
        let is_on_stop = stops.contains(&position);
        Load { inertia, stops, curve, direction: 0.0, current, effort, is_on_stop, range: [position; 2] }
    }

    pub(super) fn has_stops(&self) -> bool {
        self.stops.iter().any(|stop| stop.is_finite())
    }

    pub(super) fn update(&mut self, force: Force, window: &mut Window) {
        let mut state = self.curve.state(window.now);
        let acceleration = self.curve.slope().slope().at(window.now);
        if state.speed.abs() <= 1e-9 + acceleration.abs() * 4.0 * window.slack {
            state.speed = 0.0;
        }
        let tolerance = 1e-6 + state.speed.abs() * 4.0 * window.slack;
        let blocked = [-1.0, 1.0].map(|side| {
            let stop = self.stops[end_of(side)];
            let is_there =
                stop.is_finite() && (state.position - stop) * side >= -tolerance && state.speed * side >= 0.0;
            if is_there {
                (state.position, state.speed) = (stop, 0.0);
            }
            is_there
        });
        self.range = [self.range[0].min(state.position), self.range[1].max(state.position)];

        let rest = Curve::constant(state.position);
        (self.curve, self.effort) = match (force, self.inertia) {
            (Force::Brake, _) | (Force::Current(_), None) => (rest, Effort::Follows),
            (Force::Current(current), Some(inertia)) => {
                (inertia.under_current(state, current, blocked, window), Effort::Follows)
            }
            (Force::Servo { command, control, .. }, None) => {
                self.without_inertia(state, command, control, blocked, window)
            }
            (Force::Servo { command, control, limit }, Some(inertia)) => {
                pursue(state, command, control, &inertia.limits(state.speed, limit, blocked), window)
            }
        };
        self.direction = window.side(self.curve.slope(), [0.0, 0.0]);
        self.is_on_stop = self.direction == 0.0 && self.stops.contains(&self.curve.at(window.now));
        if self.direction != 0.0 && self.has_stops() {
            let stop = self.stops[end_of(self.direction)];
            let impact = self.curve.time_to_reach(stop, self.direction, window.now, window.end);
            window.end_by(impact.unwrap_or(window.end));
        }

        self.current = match (force, self.effort, self.inertia) {
            (Force::Brake, ..) | (Force::Servo { .. }, Effort::Follows, None) => Curve::default(),
            (Force::Current(current), ..) => current,
            (Force::Servo { limit, .. }, Effort::Accelerates(side) | Effort::Limited(side), _) => {
                Curve::constant(limit * side)
            }
            (Force::Servo { limit, .. }, Effort::Follows, Some(inertia)) if self.direction == 0.0 => {
                Curve::constant(inertia.gravity_amps.clamp(-limit, limit))
            }
            (Force::Servo { .. }, Effort::Follows, Some(inertia)) => {
                self.curve.slope().slope() * inertia.acceleration_per_amp.recip()
                    + inertia.drag(self.direction)
            }
        };
    }

    fn without_inertia(
        &self,
        state: State,
        command: Curve,
        control: Control,
        blocked: [bool; 2],
        window: &mut Window,
    ) -> (Curve, Effort) {
        let (curve, side) = match control {
            Control::Position => (command, window.side(command, self.stops)),
            Control::Speed => {
                let side = window.side(command.slope(), speed_limits(blocked));
                (command.slope().integral(window.now, state.position), side)
            }
        };
        match side {
            0.0 => (curve, Effort::Follows),
            side => (Curve::constant(self.stops[end_of(side)]), Effort::Limited(side)),
        }
    }
}

impl Inertia {
    /// The current that only keeps up a motion in this direction.
    fn drag(&self, direction: f64) -> f64 {
        self.gravity_amps + self.friction_amps * direction
    }

    fn under_current(&self, state: State, current: Curve, blocked: [bool; 2], window: &mut Window) -> Curve {
        let direction = match state.speed {
            0.0 => window.side(current, [self.drag(-1.0), self.drag(1.0)]),
            speed => speed.signum(),
        };
        if direction == 0.0 || blocked[end_of(direction)] {
            return Curve::constant(state.position);
        }
        let acceleration = (current + -self.drag(direction)) * self.acceleration_per_amp;
        acceleration.integral(state.time, state.speed).integral(state.time, state.position)
    }

    /// What a current of at most `limit` can do from a speed.
    fn limits(&self, speed: f64, limit: f64, blocked: [bool; 2]) -> Limits {
        let range = |direction: f64| {
            [-limit, limit].map(|amps| (amps - self.drag(direction)) * self.acceleration_per_amp)
        };
        if speed != 0.0 {
            return Limits { acceleration: range(speed.signum()), speed: speed_limits([false; 2]) };
        }
        let (backward, forward) = (range(-1.0), range(1.0));
        let acceleration = match () {
            // Gravity is more than the motor and friction together can hold.
            _ if backward[1] < 0.0 => {
                if blocked[0] {
                    [0.0; 2]
                } else {
                    backward
                }
            }
            _ if forward[0] > 0.0 => {
                if blocked[1] {
                    [0.0; 2]
                } else {
                    forward
                }
            }
            _ => [backward[0].min(0.0), forward[1].max(0.0)],
        };
        let is_stuck = [blocked[0] || backward[0] >= 0.0, blocked[1] || forward[1] <= 0.0];
        Limits { acceleration, speed: speed_limits(is_stuck) }
    }
}

fn speed_limits(blocked: [bool; 2]) -> [f64; 2] {
    [if blocked[0] { 0.0 } else { f64::NEG_INFINITY }, if blocked[1] { 0.0 } else { f64::INFINITY }]
}
