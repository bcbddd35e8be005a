//! Gold's profiler: a motion command chooses the control loop, and `MR` repeats or queues moves.

use std::collections::VecDeque;

use crate::drive::counter::nearest_count;
use crate::drive::curve::{Curve, Window};
use crate::drive::inputs::function;
use crate::drive::name::Name::{self, *};
use crate::drive::notes::Note;
use crate::drive::parameters::Mode;
use crate::drive::reference::{Move, NextMotion, Phase, Ramps, Reference};
use crate::drive::stop_manager::StopManager;
use crate::drive::{Drive, trigger};
use crate::{EventKind, Fault};

/// `OV[2]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::drive) enum MotionMode {
    #[default]
    None = 0,
    Position = 1,
    Speed = 3,
    Torque = 4,
}

/// The moves that are to follow the present one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::drive) struct Profiler {
    queue: VecDeque<Move>,
    pub repetition: Option<Repetition>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::drive) struct Repetition {
    /// The next move, and the one after it.
    moves: [Move; 2],
    pause: f64,
    resumes_at: Option<f64>,
}

/// How often a drive looks whether it has reached its target, in seconds.
const SHORTEST_PAUSE: f64 = 250e-6;
const LONGEST_QUEUE: usize = 64;

impl Drive {
    /// `BG`.
    pub(super) fn begin_profile(&mut self) -> Result<(), Fault> {
        let special = if self.settings().unit_mode == 5 { self.parameters.int(MR, 1) } else { 0 };
        let hindrance = match self.reference.next {
            _ if !self.motor.is_on => Some("the motor is off"),
            _ if !self.is_servo_on() => Some("SO is still 0"),
            _ if self.motor.brake_moves.is_some() => Some("the brake is still moving"),
            _ if self.inputs.is_active(function::SOFT_STOP) => Some("the stop input is active"),
            NextMotion::Nothing if special != 2 => Some("no PA, PR, JP or JV came before it"),
            _ => None,
        };
        if let Some(hindrance) = hindrance {
            self.log(EventKind::Motion, |_| format!("BG does nothing, as {hindrance}"));
        } else {
            self.note_early_motion();
            match self.reference.next {
                NextMotion::Jog => self.begin_user_jog(JV, MotionMode::Speed),
                NextMotion::PositionJog => self.begin_user_jog(JP, MotionMode::Position),
                _ => self.begin_user_move(special)?,
            }
            (self.stop_manager.has_stopped, self.is_behind) = (false, false);
            self.settling.reset();
        }
        self.triggers |= trigger::BEGIN;
        Ok(())
    }

    /// After a write of `TC`. A stepper only takes it as its current.
    pub(super) fn apply_torque(&mut self) {
        if self.motor.is_on && self.mode() != Mode::Stepper {
            self.note_early_motion();
            self.enter_mode(MotionMode::Torque);
            (self.reference, self.profiler) = (Reference::idle(0.0), Profiler::default());
        }
    }

    /// `MS`.
    pub(super) fn profile_status(&self) -> i32 {
        let is_running = match self.settings().settles_at_speed {
            true => self.reference.is_ramping(),
            false => self.reference.phase != Phase::Idle,
        };
        match self.mode() {
            _ if self.motor.is_braked() => 3,
            Mode::Torque => 1,
            _ if is_running => 2,
            _ => i32::from(!self.is_settled),
        }
    }

    /// As the motor goes off, or at a stop.
    pub(in crate::drive) fn forget_further_moves(&mut self) {
        self.profiler = Profiler::default();
    }

    /// A move has arrived.
    pub(in crate::drive) fn begin_queued_move(&mut self) {
        if let Some(next) = self.profiler.queue.pop_front() {
            self.start_move(next);
        }
    }

    /// Tells whether the next move of a repetition has begun at this instant.
    pub(in crate::drive) fn repeat_move(&mut self, window: &mut Window) -> bool {
        let Some(repetition) = &mut self.profiler.repetition else { return false };
        if self.is_settled {
            repetition.resumes_at.get_or_insert(window.now + repetition.pause);
        }
        if repetition.resumes_at.take_if(|time| window.has_reached(*time)).is_none() {
            return false;
        }
        let next = repetition.moves[0];
        repetition.moves.reverse();
        self.start_move(next);
        true
    }

    /// The new loop takes over from the axis as it is.
    pub(in crate::drive) fn enter_mode(&mut self, mode: MotionMode) {
        if std::mem::replace(&mut self.parameters.motion_mode, mode) == mode {
            return;
        }
        let before = self.mode();
        self.parameters.refresh_settings();
        if self.mode() != before && self.motor.is_on {
            let axis = self.axis();
            self.reference.jump_to(axis);
            self.stop_manager = StopManager { curve: Curve::ramp(axis, 0.0), ..StopManager::default() };
        }
    }

    fn last_target(&self) -> Option<f64> {
        self.profiler.queue.back().map(|last| last.target).or(self.reference.target())
    }

    /// Where a move by `distance` would end.
    pub(super) fn relative_place(&self, distance: i32) -> Result<f64, Fault> {
        let from = match (self.parameters.int(PO, 0) & 3, self.last_target()) {
            (0, Some(target)) => target,
            (2, _) => nearest_count(self.axis().position),
            _ => self.starting_place(),
        };
        self.place_after(distance, from)
    }

    fn starting_place(&self) -> f64 {
        nearest_count(if self.mode().commands_position() { self.origin() } else { self.axis() }.position)
    }

    fn begin_user_jog(&mut self, name: Name, mode: MotionMode) {
        let speed = self.allowed_speed(self.parameters.float(name, 0) * self.units().speed);
        self.log(EventKind::Motion, |drive| format!("jog begins from {} at {speed} counts/s", drive.place()));
        self.forget_further_moves();
        self.rejoin_command();
        self.enter_mode(mode);
        self.reference.begin_jog(self.instant, speed, self.user_ramps(), true);
    }

    /// `special` is `MR[1]`.
    fn begin_user_move(&mut self, special: i32) -> Result<(), Fault> {
        let blends = special == 5 || self.parameters.int(PO, 0) >> 2 & 3 == 1;
        let waits = (special == 4 || blends) && self.reference.phase == Phase::Moving;
        let from = self.last_target().filter(|_| waits).unwrap_or_else(|| self.starting_place());
        let target = match self.reference.next {
            _ if special == 2 => self.place_of_target(self.parameters.int(MR, 3), from)?,
            NextMotion::Relative => self.relative_place(self.parameters.int(PR, 0))?,
            _ => self.place_of_target(self.parameters.int(PA, 0), from)?,
        };
        let other_end = match special {
            1 => Some(from),
            2 => Some(self.place_of_target(self.parameters.int(MR, 4), target)?),
            _ => None,
        };
        let [top_speed, final_speed] =
            [SP, FS].map(|name| self.allowed_speed(self.parameters.float(name, 0) * self.units().speed));
        let is_plain = special == 0 && !waits;
        self.notes
            .add_if(special == 3 || (waits && blends) || (!is_plain && final_speed != 0.0), Note::Blending);
        let final_speed = if is_plain { final_speed } else { 0.0 };
        let next = Move { target, top_speed, final_speed, ramps: self.user_ramps() };
        if waits && self.profiler.queue.len() == LONGEST_QUEUE {
            self.notes.add(Note::LongQueue);
        } else if waits {
            self.profiler.queue.push_back(next);
        } else {
            let pause = (self.parameters.float(MR, 2) / 1e3).max(SHORTEST_PAUSE);
            let repetition = other_end.map(|target| Repetition {
                moves: [Move { target, ..next }, next],
                pause,
                resumes_at: None,
            });
            self.profiler = Profiler { repetition, ..Profiler::default() };
            self.start_move(next);
        }
        Ok(())
    }

    fn start_move(&mut self, next: Move) {
        self.log(EventKind::Motion, |drive| {
            format!("move begins from {} to {}", drive.place(), drive.counters[0].at(next.target))
        });
        self.rejoin_command();
        self.enter_mode(MotionMode::Position);
        self.reference.begin_move(self.instant, next);
        self.settling.reset();
    }

    fn user_ramps(&self) -> Ramps {
        let (scale, most) = (self.units().acceleration, self.settings().stop_deceleration);
        let [acceleration, deceleration] =
            [AC, DC].map(|name| (self.parameters.float(name, 0) * scale).min(most));
        Ramps { acceleration, deceleration, smoothing: self.parameters.float(SF, 0) / 1e3 }
    }
}
