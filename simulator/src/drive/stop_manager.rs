//! The stop manager, between the reference and the controller. It holds the command back for switches and
//! limits, and lets it catch up afterwards. The reference goes on meanwhile.

use super::curve::{Curve, Window, end_of};
use super::pursuit::{Control, Effort, Limits, pursue};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct StopManager {
    /// The command to the controller, as a position.
    pub(super) curve: Curve,
    pub(super) effort: Effort,
    /// What is holding the command back.
    pub(super) held_by: Option<Obstacle>,
    /// Bit 28 of `SR`.
    pub(super) has_stopped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Obstacle {
    StopInput,
    ReverseLimit,
    ForwardLimit,
    PositionLimit,
    Brake,
}

impl Obstacle {
    pub(super) fn name(self) -> &'static str {
        match self {
            Obstacle::StopInput => "the stop input",
            Obstacle::ReverseLimit => "the reverse limit switch",
            Obstacle::ForwardLimit => "the forward limit switch",
            Obstacle::PositionLimit => "VH[3] or VL[3]",
            Obstacle::Brake => "the brake",
        }
    }

    pub(super) fn is_switch(self) -> bool {
        matches!(self, Obstacle::StopInput | Obstacle::ReverseLimit | Obstacle::ForwardLimit)
    }
}

/// Each pair is for the reverse direction, then the forward one.
pub(super) struct Bounds {
    pub(super) switches: [Option<Obstacle>; 2],
    /// Physical positions, which may be infinite.
    pub(super) position: [f64; 2],
    pub(super) speed: [f64; 2],
    pub(super) acceleration: f64,
}

/// How far past a position limit a stop is aimed, so that a move to the limit itself is left alone.
const MARGIN: f64 = 0.01;

impl StopManager {
    pub(super) fn at_rest(position: f64) -> StopManager {
        StopManager { curve: Curve::constant(position), ..StopManager::default() }
    }

    /// In torque mode a switch only takes away the current in its direction.
    pub(super) fn limit_current(
        &mut self,
        demand: Curve,
        switches: [Option<Obstacle>; 2],
        window: &mut Window,
    ) -> Curve {
        let side = window.side(demand, [0.0, 0.0]);
        self.held_by = switches[end_of(side)].filter(|_| side != 0.0);
        if self.held_by.is_some() { Curve::default() } else { demand }
    }

    pub(super) fn update(&mut self, demand: Curve, control: Control, bounds: &Bounds, window: &mut Window) {
        let beyond = |curve: &Curve, time: f64, direction: f64| {
            let state = curve.state(time);
            let braking = (state.speed * direction).max(0.0).powi(2) / (2.0 * bounds.acceleration);
            (state.position - bounds.position[end_of(direction)]) * direction + braking
        };
        let obstacles = [-1.0, 1.0].map(|direction| {
            let is_at_limit = || {
                bounds.position[end_of(direction)].is_finite()
                    && beyond(&self.curve, window.now, direction) >= MARGIN
            };
            bounds.switches[end_of(direction)].or_else(|| is_at_limit().then_some(Obstacle::PositionLimit))
        });
        let speed = [0, 1].map(|end| if obstacles[end].is_some() { 0.0 } else { bounds.speed[end] });
        let limits = Limits { acceleration: [-bounds.acceleration, bounds.acceleration], speed };
        (self.curve, self.effort) = pursue(self.curve.state(window.now), demand, control, &limits, window);
        self.held_by = if let Effort::Limited(side) = self.effort { obstacles[end_of(side)] } else { None };

        if bounds.position.iter().any(|limit| limit.is_finite()) {
            let direction = window.side(self.curve.slope(), [0.0, 0.0]);
            if direction != 0.0 && obstacles[end_of(direction)].is_none() {
                let place = bounds.position[end_of(direction)] + 3.0 * MARGIN * direction;
                let latest = self.curve.time_to_reach(place, direction, window.now, window.end);
                let must_brake = |time: f64| beyond(&self.curve, time, direction) >= 2.0 * MARGIN;
                window.end_at_onset(latest.unwrap_or(window.end), must_brake);
            }
        }
    }
}
