//! `MO` and `SO`, and the status register.

use ninepin_syntax::elmo::Number;

use crate::EventKind;
use crate::drive::inputs::function;
use crate::drive::motor::{BrakeMove, failure};
use crate::drive::name::Name::*;
use crate::drive::notes::Note;
use crate::drive::parameters::Mode;
use crate::drive::{Drive, tick, trigger};

pub(super) const UNDER_VOLTAGE: i32 = 0x3000;
const FAILED_TO_START: i32 = 0x2000_0000;
/// For how many seconds the motor must have been off before it starts.
const REST_TIME: f64 = 7.5e-3;
/// The longest that we take a search for commutation to last. The manual says a few hundred milliseconds.
const SEARCH_TIME: f64 = 0.5;

/// A drive may have to search for it as its motor first goes on, and takes no motion meanwhile.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::drive) enum Commutation {
    #[default]
    NotSought,
    InDoubtUntil(f64),
    /// The program or the host has seen `SO` at 1.
    Found,
}

impl Drive {
    /// The program or the host has read `SO`, or `SR` which holds it.
    pub fn show_servo(&mut self) {
        if self.motor.commutation != Commutation::NotSought && self.is_servo_on() {
            self.motor.commutation = Commutation::Found;
        }
    }

    /// As a motion begins.
    pub(super) fn note_early_motion(&self) {
        let is_early =
            matches!(self.motor.commutation, Commutation::InDoubtUntil(time) if self.instant < time);
        self.notes.add_if(is_early, Note::EarlyMotion);
    }

    /// `SO`.
    pub(in crate::drive) fn is_servo_on(&self) -> bool {
        self.motor.is_on && !matches!(self.motor.brake_moves, Some((BrakeMove::Releasing, _)))
    }

    /// `MO`, which does not wait for the brake.
    pub(super) fn request_motor(&mut self, on: bool) {
        let starts = on && self.motor.is_braked();
        if starts && self.inputs.is_active(function::DISABLING) {
            self.log(EventKind::Motor, |_| {
                format!(
                    "the motor fails to start: an inhibit or abort input is active (MF={FAILED_TO_START:#x})"
                )
            });
            return self.fail(FAILED_TO_START, "an inhibit or abort input is active");
        }
        let rested_at =
            self.motor.off_since.map(|time| time + REST_TIME).filter(|time| starts && *time > self.instant);
        if starts {
            self.activate_modulo();
        }
        self.switch_motor(on);
        self.delay = rested_at.map(tick);
        // A stepper's field is commanded, and needs no commutation.
        if starts && self.motor.commutation == Commutation::NotSought && self.mode() != Mode::Stepper {
            self.seek_commutation();
        }
        if let (Some(time), Some((_, released_at))) = (rested_at, &mut self.motor.brake_moves) {
            *released_at += time - self.instant;
        }
        if starts {
            self.parameters.store(PA, 0, Number::Int(self.user_count(self.axis().position)));
            self.notes.add_if(self.has_undefined_modulo(), Note::UndefinedModulo);
        }
    }

    /// Only the methods that move the motor, by `CA[17]`, are sure to take time. `SO` then waits as for a brake.
    fn seek_commutation(&mut self) {
        let end = self.instant + SEARCH_TIME;
        self.motor.commutation = Commutation::InDoubtUntil(end);
        if matches!(self.parameters.int(CA, 17), 2 | 3) {
            self.log(EventKind::Motor, |_| "the drive searches for its commutation".to_owned());
            let released_at = self.motor.brake_moves.map_or(end, |(_, time)| time.max(end));
            self.motor.brake_moves = Some((BrakeMove::Releasing, released_at));
        }
    }

    pub(super) fn enable_by_input(&mut self) {
        if self.parameters.int(RM, 0) == 1 {
            self.triggers |= trigger::ENABLE;
            self.motor.restart_at = Some(self.instant + REST_TIME);
        }
    }

    /// `SR`.
    pub(super) fn status_word(&self) -> i32 {
        const SAFETY: i32 = 7;
        let has_fault = !self.motor.is_ready() && self.motor.failure != failure::SECOND_ABORT;
        let amplifier = if has_fault { self.motor.failure >> 12 & 0xf } else { 0 };
        let fields = [
            (0, amplifier),
            (4, self.is_servo_on().into()),
            (6, (self.motor.failure != 0).into()),
            (7, self.homing.iter().any(Option::is_some).into()),
            (8, self.parameters.motion_mode as i32),
            (12, self.program.is_running.into()),
            (13, self.is_current_limited().into()),
            (14, if amplifier == SAFETY { 0 } else { 3 }),
            (18, (self.profile_status() == 0).into()),
            (28, self.stop_manager.has_stopped.into()),
        ];
        fields.into_iter().fold(0, |register, (bit, value)| register | value << bit)
    }
}
