//! The power stage and the brake: turning the motor on and off, by command, by an input or by a fault.

use ninepin_syntax::Code;

use super::curve::Window;
use super::external::Cam;
use super::gold::{Commutation, MotionMode};
use super::inputs::function;
use super::name::Name::*;
use super::notes::Note;
use super::parameters::Mode;
use super::reference::Reference;
use super::stop_manager::StopManager;
use super::{Drive, tick, trigger};
use crate::{EventKind, Fault, Micros};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Motor {
    pub(super) is_on: bool,
    /// `MF`.
    pub(super) failure: i32,
    /// The brake is on its way until that time, and the motor holds the axis if it can.
    pub(super) brake_moves: Option<(BrakeMove, f64)>,
    pub(super) restart_at: Option<f64>,
    pub(super) off_since: Option<f64>,
    pub(super) commutation: Commutation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BrakeMove {
    Releasing,
    Engaging,
}

/// The least time after which a drive starts by itself (CR IL).
const RESTART_TIME: f64 = 0.01;

/// The values of `MF`.
pub(super) mod failure {
    pub const INHIBIT: i32 = 0x10;
    pub const SPEED_ERROR: i32 = 0x80;
    pub const POSITION_ERROR: i32 = 0x100;
    pub const DRIVE_FAULT: i32 = 0x1000;
    pub const SECOND_ABORT: i32 = 0xf000;
    pub const OVER_SPEED: i32 = 0x2_0000;
    pub const STUCK: i32 = 0x20_0000;
    pub const POSITION_LIMIT: i32 = 0x40_0000;
}

impl Motor {
    pub(super) fn is_ready(&self) -> bool {
        self.failure & failure::DRIVE_FAULT == 0
    }

    /// Whether the brake, if there is one, is told to hold.
    pub(super) fn is_braked(&self) -> bool {
        !self.is_on || matches!(self.brake_moves, Some((BrakeMove::Engaging, _)))
    }
}

impl Drive {
    /// The time until which the last command keeps its sender waiting, if it does: `MO` waits for the brake.
    #[inline]
    pub fn take_delay(&mut self) -> Option<Micros> {
        self.delay.take()
    }

    pub(super) fn check_motor_start(&self) -> Result<(), Fault> {
        if self.inputs.is_active(function::DISABLING) {
            let message = "the motor cannot start while an inhibit or abort input is active";
            return Err(Fault::new(Code::MotorInhibited, message));
        }
        self.check_database()?;
        if self.settings().has_external_reference && self.mode().commands_position() {
            self.check_cam(self.parameters.int(EM, 1), true)?;
        }
        Ok(())
    }

    /// `MO`, once its preconditions are met.
    pub(super) fn switch_motor(&mut self, on: bool) {
        match (on, self.motor.is_braked()) {
            (true, true) => self.turn_motor_on(),
            (false, false) if self.start_brake(BrakeMove::Engaging) => self.stop_reference("MO=0"),
            (false, false) => self.turn_motor_off("motor off"),
            _ => {}
        }
        self.motor.restart_at = None;
        self.notes.add_if(!on && self.is_enabled_by_input(), Note::AutomaticStart);
        self.delay = self.motor.brake_moves.filter(|_| self.motor.is_on).map(|(_, end)| tick(end));
    }

    /// It does not wait for the brake.
    pub(super) fn turn_motor_off(&mut self, text: &str) {
        if !self.motor.is_on {
            return;
        }
        self.log(EventKind::Motor, |_| text.to_owned());
        if !self.motor.is_braked() {
            self.start_brake(BrakeMove::Engaging);
        }
        (self.motor.is_on, self.motor.off_since) = (false, Some(self.instant));
        self.forget_further_moves();
        self.enter_mode(MotionMode::None);
        self.reference = Reference::idle(0.0);
        self.stop_manager =
            StopManager { has_stopped: self.stop_manager.has_stopped, ..StopManager::default() };
    }

    pub(super) fn fail(&mut self, failure: i32, cause: &str) {
        self.motor.failure = failure;
        self.triggers |= trigger::MOTOR_FAULT;
        self.turn_motor_off(&format!("motor off at {}: {cause} (MF={failure:#x})", self.place()));
        self.start_unasked();
    }

    /// At power-on and after a fault, a drive with `RM=1` starts by itself while its enable input allows (CR MO).
    pub(super) fn start_unasked(&mut self) {
        match (self.is_enabled_by_input(), self.follows_analog_command()) {
            (true, true) => self.motor.restart_at = Some(self.instant + RESTART_TIME),
            (false, false) => {}
            _ => self.notes.add_if(!self.inputs.is_active(function::DISABLING), Note::AutomaticStart),
        }
    }

    fn is_enabled_by_input(&self) -> bool {
        self.settings().has_external_reference
            && self.inputs.has_function(function::INHIBIT)
            && !self.inputs.is_active(function::DISABLING)
    }

    fn follows_analog_command(&self) -> bool {
        self.settings().has_external_reference && !self.mode().commands_position()
    }

    /// Only a drive that follows an analog command starts again by itself.
    pub(super) fn release_inhibit(&mut self) {
        self.triggers |= trigger::ENABLE;
        if self.follows_analog_command() {
            self.motor.restart_at = Some(self.instant + RESTART_TIME);
        }
    }

    pub(super) fn run_motor_timers(&mut self, timers: &mut Window) {
        if self.motor.restart_at.take_if(|time| timers.has_reached(*time)).is_some()
            && !self.motor.is_on
            && self.check_motor_start().is_ok()
        {
            self.turn_motor_on();
        }
        if let Some((way, end)) = self.motor.brake_moves
            && timers.has_reached(end)
        {
            if way == BrakeMove::Engaging {
                self.turn_motor_off("motor off");
            }
            self.motor.brake_moves = None;
            self.cycle.disturb();
        }
    }

    /// The reference starts where the axis is, so that nothing jumps.
    fn turn_motor_on(&mut self) {
        (self.motor.is_on, self.motor.failure, self.is_behind) = (true, 0, false);
        self.parameters.clear(PR, 0);
        self.parameters.clear(TC, 0);
        self.external.cam = Cam::of(self.parameters.int(EM, 1), &self.parameters).unwrap_or_default();
        self.restart_external();
        let position = self.axis().position;
        self.reference = Reference::idle(position - self.external.curve.at(self.instant));
        self.stop_manager = StopManager::at_rest(position);
        self.settling.reset();
        self.show_target();

        let has_mechanics = self.load.inertia.is_some() || self.load.has_stops();
        self.notes.add_if(self.mode() == Mode::Stepper && has_mechanics, Note::Stepper);
        self.notes.add_if(self.mode() == Mode::DualFeedback, Note::DualFeedback);
        self.log(EventKind::Motor, |drive| format!("motor on, UM={}", drive.settings().unit_mode));
        self.start_brake(BrakeMove::Releasing);
    }

    /// Tells whether there is a brake that takes time.
    fn start_brake(&mut self, way: BrakeMove) -> bool {
        let (index, verb) = if way == BrakeMove::Engaging { (1, "engages") } else { (2, "releases") };
        self.motor.brake_moves = None;
        if self.outputs.has_brake() {
            let time = self.parameters.float(BP, index);
            self.log(EventKind::Output, |_| format!("the brake {verb}, in {time} ms"));
            self.motor.brake_moves = (time > 0.0).then_some((way, self.instant + time / 1e3));
        }
        self.motor.brake_moves.is_some()
    }
}
