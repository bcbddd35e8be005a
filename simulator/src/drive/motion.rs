//! Beginning and stopping the software motions.

use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

use super::Drive;
use super::counter::nearest_count;
use super::curve::{State, Window};
use super::inputs::function;
use super::name::Name::{self, *};
use super::notes::Note;
use super::parameters::Mode;
use super::pursuit::Effort;
use super::reference::{Move, NextMotion, Phase, Ramps, Table};
use crate::{EventKind, Fault};

impl Drive {
    /// `BG`, once its preconditions are met.
    pub(super) fn begin(&mut self) -> Result<(), Fault> {
        self.tell_recorder_of_begin();
        self.reference.begin_at = None;
        let hindrance = match if self.mode() == Mode::Speed { NextMotion::Jog } else { self.reference.next } {
            NextMotion::Nothing => "no PA, PR or JV came before it",
            _ if self.motor.brake_moves.is_some() => "the brake is still moving",
            _ if self.inputs.is_active(function::SOFT_STOP) => "the stop input is active",
            next => {
                match next {
                    NextMotion::Table { name, row } => self.begin_table(name, row)?,
                    NextMotion::Relative => {
                        self.begin_move(self.relative_target(self.parameters.int(PR, 0))?)
                    }
                    NextMotion::Absolute => {
                        self.begin_move(
                            self.feedback()
                                .nearest_place_of(self.parameters.int(PA, 0), self.origin().position),
                        );
                    }
                    NextMotion::Jog | NextMotion::PositionJog | NextMotion::Nothing => self.begin_jog(),
                }
                (self.stop_manager.has_stopped, self.is_behind) = (false, false);
                self.settling.reset();
                return Ok(());
            }
        };
        self.log(EventKind::Motion, |_| format!("BG does nothing, as {hindrance}"));
        Ok(())
    }

    /// A begin that comes from an input or the clock has nobody to report a failure to.
    pub(super) fn begin_unasked(&mut self, source: &str) {
        self.reference.begin_at = None;
        if let Err(fault) =
            self.check_state(BG.id().info(self.dialect()), None).and_then(|()| (self.family().begin)(self))
        {
            self.log(EventKind::Motion, |_| format!("{source} begins nothing: {}", fault.message));
        }
    }

    /// `ST`, and what does the same.
    pub(super) fn stop(&mut self, cause: &str) {
        if self.family().stop_ends_all {
            self.parameters.clear(MR, 1);
            if self.mode() == Mode::Torque {
                self.parameters.clear(TC, 0);
            }
        }
        self.stop_reference(cause);
    }

    /// Slows the software motion to rest at `SD`.
    pub(super) fn stop_reference(&mut self, cause: &str) {
        self.forget_further_moves();
        self.reference.begin_at = None;
        if self.reference.phase != Phase::Idle || self.is_ahead_of_command() {
            self.log(EventKind::Motion, |drive| format!("stop by {cause} at {}", drive.place()));
            self.rejoin_command();
            self.reference.stop(self.instant, self.settings().stop_deceleration);
        }
    }

    /// `MS`.
    pub(super) fn motion_status(&self) -> i32 {
        match self.mode() {
            Mode::Torque => 1,
            Mode::Speed => 1 + i32::from(self.reference.is_ramping() && self.parameters.int(PM, 0) == 1),
            _ if self.reference.phase != Phase::Idle => 2,
            _ => i32::from(!self.is_settled),
        }
    }

    /// Whether a software motion is running, or the axis has still to catch up with one.
    pub fn is_moving(&self) -> bool {
        let is_catching_up = matches!(self.load.effort, Effort::Accelerates(_))
            || (self.stop_manager.effort != Effort::Follows && !self.stop_manager.curve.is_constant());
        self.reference.phase != Phase::Idle || (is_catching_up && !self.settings().has_external_reference)
    }

    /// Whether a run that has come to the end of its code has something to wait for.
    pub fn has_motion_to_finish(&self) -> bool {
        let is_settling = self.reference.target().is_some() && self.settling.is_running() && !self.is_settled;
        let (direction, acceleration) =
            (self.load.direction, self.load.curve.slope().slope().at(self.present()));
        let will_halt = acceleration * direction < 0.0
            || self.motor.brake_moves.is_some()
            || self.load.stops[usize::from(direction > 0.0)].is_finite();
        let is_coasting = !self.motor.is_on && direction != 0.0 && will_halt;
        let is_finite = self.is_moving() && !self.reference.is_endless();
        let is_repeated = self.profiler.repetition.is_some();
        !is_repeated && (self.reference.begin_at.is_some() || is_finite || is_settling || is_coasting)
    }

    /// The run ends here.
    pub fn note_what_goes_on(&self) {
        let is_held = self.stop_manager.held_by.is_some_and(|obstacle| obstacle.is_switch());
        self.notes.add_if(is_held, Note::StillHeld);
        self.notes.add_if(!is_held && self.reference.phase == Phase::Jogging, Note::StillJogging);
        let moves_otherwise = self.load.direction != 0.0
            || self.reference.phase == Phase::Table
            || self.profiler.repetition.is_some();
        self.notes.add_if(moves_otherwise && self.reference.phase != Phase::Jogging, Note::StillMoving);
    }

    /// Where a move by `distance` would end, if the reference limits allow it.
    pub(super) fn relative_target(&self, distance: i32) -> Result<f64, Fault> {
        let (counter, here) = (self.feedback(), nearest_count(self.origin().position));
        let from = self.reference.target().map_or(here, nearest_count);
        let count = i64::from(counter.at(from)) + i64::from(distance);
        // A limit at or beyond the modulo is never met, as the counter wraps first.
        let furthest = count.clamp(counter.modulo[0].into(), i64::from(counter.modulo[1]) - 1);
        if self.check_reference(3, "a target of", furthest).is_err() {
            self.check_reference(3, "a target of", count)?;
        }
        Ok(here + counter.short_way((from - here) as i64 + i64::from(distance)))
    }

    /// Starts the external reference afresh, and moves the software one so that their sum does not jump.
    pub(super) fn restart_external(&mut self) {
        let (now, before) = (self.instant, self.external.curve.at(self.instant));
        self.external.restart(self.signals.master.at(now), &self.counters[1]);
        self.update_external(&mut Window::starting(now));
        let jump = self.external.curve.at(now) - before;
        if self.mode().commands_position() && jump != 0.0 {
            self.reference.translate(-jump);
            if self.reference.target().is_some() && !self.reference.has_new_target {
                self.show_target();
            }
        }
    }

    /// After a write of `FR[3]`. A follower goes on from where it is (SW figure 11-14), and a cam starts afresh.
    pub(super) fn take_up_ratio(&mut self) {
        if self.external.cam.is_some() || !self.motor.is_on {
            return self.restart_external();
        }
        let (now, before) = (self.instant, self.external.curve.at(self.instant));
        self.update_external(&mut Window::starting(now));
        self.external.bias += before - self.external.curve.at(now);
    }

    /// `PA` follows the software reference, once it has been written.
    pub(super) fn show_target(&mut self) {
        if self.parameters.was_written(PA, 0) {
            self.parameters.store(PA, 0, Number::Int(self.target_count()));
        }
    }

    pub(super) fn target_count(&self) -> i32 {
        self.feedback().at(self.reference.target().unwrap_or(self.reference.curve.at(self.present())))
    }

    fn begin_move(&mut self, target: f64) {
        let count = self.feedback().at(target);
        self.reference.has_new_target = false;
        self.parameters.store(PA, 0, Number::Int(count));
        self.log(EventKind::Motion, |drive| format!("move begins from {} to {count}", drive.place()));
        let wanted = self.parameters.float(SP, 0).abs();
        let top_speed = -self.allowed_speed(-self.allowed_speed(wanted));
        self.notes.add_if(wanted == 0.0, Note::NoSpeed);
        self.rejoin_command();
        self.reference
            .begin_move(self.instant, Move { target, top_speed, final_speed: 0.0, ramps: self.ramps() });
    }

    fn begin_jog(&mut self) {
        let speed = self.allowed_speed(self.parameters.float(JV, 0));
        self.log(EventKind::Motion, |drive| format!("jog begins from {} at {speed} counts/s", drive.place()));
        self.rejoin_command();
        self.reference.begin_jog(self.instant, speed, self.ramps(), self.mode() == Mode::Speed);
    }

    fn begin_table(&mut self, name: Name, row: i32) -> Result<(), Fault> {
        let (counter, count, here) = (*self.feedback(), self.parameters.int(QP, row), self.origin().position);
        if !(counter.modulo[0]..=counter.modulo[1]).contains(&count) {
            let message = format!("a table must start within the modulo range, and QP[{row}] is {count}");
            return Err(Fault::new(Code::BadMotionTable, message));
        }
        let start = State { time: self.instant, position: counter.nearest_place_of(count, here), speed: 0.0 };
        self.reference.begin_table(Table::new(name, row, start, &self.parameters)?);
        self.notes.add_if((start.position - here).abs() > 1.0, Note::TableJumps);
        let kind = if name == PT { "PT" } else { "PVT" };
        self.log(EventKind::Motion, |drive| {
            format!("{kind} motion begins from {} at row {row}", drive.place())
        });
        Ok(())
    }

    /// Whether the stop manager has kept the command from following a purely software reference.
    fn is_ahead_of_command(&self) -> bool {
        self.stop_manager.effort != Effort::Follows
            && !self.settings().has_external_reference
            && self.mode() != Mode::Torque
    }

    /// Where a new motion starts from.
    pub(super) fn origin(&self) -> State {
        if self.is_ahead_of_command() { &self.stop_manager.curve } else { &self.reference.curve }
            .state(self.present())
    }

    /// A new motion forgets how far the last one ran on while it was held back.
    pub(super) fn rejoin_command(&mut self) {
        if self.is_ahead_of_command() {
            self.reference.jump_to(self.origin());
        }
    }

    /// `SP` and `JV` are checked as they are written, but a limit may have been lowered since.
    pub(super) fn allowed_speed(&self, speed: f64) -> f64 {
        let [low, high] = self.settings().speed_limits;
        self.notes.add_if(!(low..=high).contains(&speed), Note::SpeedHeldDown);
        speed.clamp(low, high)
    }

    fn ramps(&self) -> Ramps {
        if self.mode() == Mode::Speed && self.parameters.int(PM, 0) == 0 {
            return Ramps { acceleration: f64::INFINITY, deceleration: f64::INFINITY, smoothing: 0.0 };
        }
        let [acceleration, deceleration] =
            [AC, DC].map(|name| self.parameters.float(name, 0).min(self.settings().stop_deceleration));
        Ramps { acceleration, deceleration, smoothing: self.parameters.float(SF, 0) / 1e3 }
    }
}
