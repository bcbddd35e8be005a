//! One pass through the drive's blocks, from the reference to the protections. It leaves a curve in each, and
//! the time until which they all hold.

use ninepin_syntax::elmo::Number;

use super::curve::{Curve, Window, end_of};
use super::load::Force;
use super::motor::failure;
use super::name::Name::TC;
use super::notes::Note;
use super::parameters::Mode;
use super::pursuit::{Control, Effort};
use super::reference::{Ending, Phase};
use super::stop_manager::{Bounds, Obstacle};
use super::{Drive, tick};
use crate::EventKind;

/// A reading is beyond a limit once it rounds to the next whole number.
const NEXT_COUNT: f64 = 0.501;

impl Drive {
    pub(super) fn plan(&mut self) {
        let mut window = loop {
            let mut window = Window::starting(self.instant);
            self.run_timers(&mut window);
            self.next_timer = window.end;
            if self.plan_motion(&mut window) {
                break window;
            }
        };
        self.watch_for_cycle(&window);
        self.plan_recorder(&mut window);
        (self.next, self.due) = (window.end, tick(window.end));
    }

    /// The sum of the two references.
    pub(super) fn demand(&self) -> Curve {
        if self.settings().has_external_reference {
            self.reference.curve + self.external.curve
        } else {
            self.reference.curve
        }
    }

    #[inline]
    pub(super) fn update_external(&mut self, window: &mut Window) {
        if self.settings().has_external_reference {
            self.external.update(self.signals.master, self.analog_input(0), &self.parameters, window);
        } else {
            self.external.switch_off();
        }
    }

    /// After its offset. Inputs count from 0.
    pub(super) fn analog_input(&self, input: usize) -> Curve {
        self.signals.volts(input) + -self.settings().analog_offset[input]
    }

    /// The current that `TC` and the analog input ask for.
    pub(super) fn current_demand(&self) -> Curve {
        let gain = if self.settings().has_external_reference { self.settings().analog_gain[0] } else { 0.0 };
        self.analog_input(0) * gain + self.parameters.float(TC, 0)
    }

    /// Whether the axis is at a place or beyond it. If it is on its way there, the window ends as it arrives.
    pub(super) fn reaches(&self, place: f64, direction: f64, window: &mut Window) -> bool {
        if self.load.direction != direction {
            return (self.load.curve.at(window.now) - place) * direction >= 0.0;
        }
        self.load
            .curve
            .time_to_reach(place, direction, window.now, window.end)
            .is_some_and(|time| window.has_reached(time))
    }

    fn run_timers(&mut self, timers: &mut Window) {
        self.signals.update(timers);
        while let Some(time) = self.inputs.next_sensed().filter(|time| timers.has_reached(*time)) {
            self.instant = self.instant.max(time);
            self.change_inputs(|_| {});
        }
        self.run_motor_timers(timers);
        if self.reference.begin_at.is_some_and(|time| timers.has_reached(time)) {
            self.begin_unasked("BT");
        }
    }

    /// False if something happened at this very instant, after which the plan has to be made again.
    fn plan_motion(&mut self, window: &mut Window) -> bool {
        let limit = self.current_limit_now(window.now);
        let force = match self.mode() {
            _ if !self.motor.is_on && self.outputs.has_brake() && self.motor.brake_moves.is_none() => {
                Force::Brake
            }
            _ if !self.motor.is_on => Force::Current(Curve::default()),
            Mode::Torque if self.motor.brake_moves.is_some() => {
                Force::Servo { command: Curve::default(), control: Control::Speed, limit }
            }
            Mode::Torque => {
                let demand = self.hold_back(|drive, switches| {
                    drive.stop_manager.limit_current(drive.current_demand(), switches, window)
                });
                self.notes.add_if(
                    self.load.inertia.is_none() && window.side(demand, [0.0, 0.0]) != 0.0,
                    Note::NoLoad,
                );
                Force::Current(window.clip(demand, [-limit, limit]))
            }
            mode => {
                self.update_reference(window);
                let control = if mode == Mode::Speed { Control::Speed } else { Control::Position };
                self.hold_back(|drive, switches| {
                    let bounds = drive.stop_bounds(switches, window);
                    drive.stop_manager.update(drive.demand(), control, &bounds, window);
                });
                if self.stop_manager.held_by == Some(Obstacle::PositionLimit)
                    && self.reference.phase == Phase::Jogging
                    && self.family().jog_ends_at_limit
                {
                    self.stop_reference(Obstacle::PositionLimit.name());
                    return false;
                }
                Force::Servo { command: self.stop_manager.curve, control, limit }
            }
        };
        self.move_load(force, window);
        if self.motor.is_on && self.mode() == Mode::Stepper {
            self.load.current = window.clip(self.current_demand(), [-limit, limit]);
        }
        self.current_limit.watch(self.load.current, self.parameters.settings(), window);

        if self.sense_position(window) {
            return false;
        }
        if let Some((failure, cause)) = self.broken_protection(window) {
            self.fail(failure, cause);
            return false;
        }
        self.settle(window);
        !self.repeat_move(window)
    }

    fn current_limit_now(&mut self, now: f64) -> f64 {
        let was_continuous = self.current_limit.is_continuous;
        let limit = self.current_limit.update(self.parameters.settings(), now);
        if was_continuous != self.current_limit.is_continuous && self.motor.is_on {
            let name = if was_continuous { "PL[1] again" } else { "CL[1]" };
            self.log(EventKind::Motor, |_| {
                format!("the current is limited to {name}, {} A", Number::Float(limit as f32))
            });
        }
        limit
    }

    pub(super) fn update_reference(&mut self, window: &mut Window) {
        let encoder = self.feedback_encoder() as usize;
        while let Some(ending) = self.reference.update(&self.parameters, &self.counters[encoder], window) {
            match ending {
                Ending::Arrived => {
                    self.log_ending("move ends");
                    self.begin_queued_move();
                }
                Ending::Passed => self
                    .log(EventKind::Motion, |drive| format!("the move jogs on at FS from {}", drive.place())),
                Ending::Stopped => self.log_ending("at rest"),
                Ending::Table(table, reason) => {
                    self.notes.add_if(table.has_unequal_times, Note::UnequalTimes);
                    self.parameters.store(table.name, 0, Number::Int(table.row));
                    self.log(EventKind::Motion, |drive| {
                        format!("the table ends {reason}, at {}", drive.place())
                    });
                }
            }
        }
        self.notes
            .add_if(self.reference.table().is_some_and(|table| table.has_unequal_times), Note::UnequalTimes);
        self.update_external(window);
    }

    fn log_ending(&mut self, what: &str) {
        let is_there = self.stop_manager.effort == Effort::Follows && self.load.effort == Effort::Follows;
        let is_there = is_there || (self.axis().position - self.demand().at(self.instant)).abs() < 0.5;
        self.log(EventKind::Motion, |drive| match is_there {
            true => format!("{what} at {}", drive.place()),
            false => format!("the reference comes to rest, with the axis at {}", drive.place()),
        });
    }

    /// Runs the stop manager, and tells of what begins or ceases to hold the motion back.
    fn hold_back<T>(&mut self, run: impl FnOnce(&mut Drive, [Option<Obstacle>; 2]) -> T) -> T {
        let switches = if self.motor.brake_moves.is_some() {
            [Some(Obstacle::Brake); 2]
        } else {
            self.inputs.obstacles()
        };
        let before = self.stop_manager.held_by;
        let result = run(self, switches);
        match (before, self.stop_manager.held_by) {
            (_, Some(Obstacle::Brake)) => {}
            (_, Some(obstacle)) => {
                self.stop_manager.has_stopped |= obstacle.is_switch() || !self.family().jog_ends_at_limit;
                if before != Some(obstacle) {
                    self.log(EventKind::Motion, |drive| {
                        format!("held back by {} at {}", obstacle.name(), drive.place())
                    });
                }
            }
            (Some(obstacle), None) if obstacle.is_switch() && !switches.contains(&before) => {
                self.stop_manager.has_stopped = false;
                self.notes.add(Note::Restarted);
                self.log(EventKind::Motion, |drive| {
                    format!("motion restarts at {}, as {} is released", drive.place(), obstacle.name())
                });
            }
            (_, None) => {}
        }
        result
    }

    fn stop_bounds(&self, switches: [Option<Obstacle>; 2], window: &mut Window) -> Bounds {
        let (settings, counter) = (self.settings(), self.feedback());
        let position = [-1.0, 1.0].map(|side| {
            let is_met = |count: &i32| {
                self.mode().commands_position()
                    && (counter.modulo[0] + 1..counter.modulo[1] - 1).contains(count)
            };
            let limit = settings.position_limits[end_of(side)].filter(is_met);
            limit.map_or(side * f64::INFINITY, |count| {
                counter.place_of(count, self.stop_manager.curve.at(window.now))
            })
        });
        // Catching up must not be what trips the over-speed protection.
        let [low, high] = settings.speed_limits;
        let speed = match window.side(self.demand().slope(), settings.speed_range) {
            0.0 => [low.max(settings.speed_range[0].min(0.0)), high.min(settings.speed_range[1].max(0.0))],
            _ => [low, high],
        };
        if settings.position_limits != [None; 2] {
            // A limit lies elsewhere once the counter has wrapped.
            let here = self.stop_manager.curve.at(window.now);
            let turn = counter.modulo.map(|count| counter.place_of(count, here) - 0.5);
            window.side(self.demand(), [turn[0] - 0.01, turn[1] + 0.01]);
        }
        Bounds { switches, position, speed, acceleration: settings.stop_deceleration }
    }

    fn move_load(&mut self, force: Force, window: &mut Window) {
        let was_on_stop = self.load.is_on_stop;
        self.load.update(force, window);
        if was_on_stop != self.load.is_on_stop {
            let verb = if was_on_stop { "leaves" } else { "meets" };
            self.log(EventKind::Motion, |drive| format!("the axis {verb} a hard stop at {}", drive.place()));
        }
        if self.load.effort != Effort::Follows
            && !self.load.is_on_stop
            && !std::mem::replace(&mut self.is_behind, true)
        {
            self.log(EventKind::Motion, |drive| {
                format!("the current is at its limit, and the axis falls behind at {}", drive.place())
            });
        }
    }

    fn broken_protection(&mut self, window: &mut Window) -> Option<(i32, &'static str)> {
        let (settings, axis, counter) = (self.parameters.settings(), self.load.curve, *self.feedback());
        let is_stuck = settings.stuck_guard.filter(|_| self.motor.is_on).is_some_and(|[amps, speed]| {
            let amps = amps * (1.0 - 1e-9);
            window.side(self.load.current, [-amps, amps]) != 0.0
                && window.side(axis.slope(), [-speed, speed]) == 0.0
        });
        if self.stuck.has_held(is_stuck, settings.stuck_time, window) {
            let cause = if settings.stuck_time == 3.0 {
                "the motor has been stuck for 3 s"
            } else {
                "the motor has been stuck for the time CL[4]"
            };
            return Some((failure::STUCK, cause));
        }
        if !self.motor.is_on {
            return None;
        }
        let mut passes = |curve: Curve, [low, high]: [f64; 2]| {
            window.side(curve, [low - NEXT_COUNT, high + NEXT_COUNT]) != 0.0
        };
        if passes(axis.slope(), settings.speed_range) {
            return Some((failure::OVER_SPEED, "the speed passed HL[2] or LL[2]"));
        }
        let ([low, high], [first, last]) =
            (settings.position_range, [counter.modulo[0], counter.modulo[1] - 1]);
        if settings.mode.commands_position() && (low > first || high < last) {
            let here = axis.at(self.instant);
            if passes(axis, [low.max(first), high.min(last)].map(|count| counter.place_of(count, here))) {
                return Some((failure::POSITION_LIMIT, "the position passed HL[3] or LL[3]"));
            }
        }
        if self.load.effort != Effort::Follows && !matches!(settings.mode, Mode::Torque | Mode::Stepper) {
            let error = self.stop_manager.curve - axis;
            if passes(error.slope(), [-settings.largest_speed_error, settings.largest_speed_error]) {
                return Some((failure::SPEED_ERROR, "the speed error passed ER[2]"));
            }
            let most = settings.largest_position_error;
            if settings.mode.has_position_loop() && passes(error, [-most, most]) {
                return Some((failure::POSITION_ERROR, "the position error passed ER[3]"));
            }
        }
        None
    }

    fn settle(&mut self, window: &mut Window) {
        let settings = self.parameters.settings();
        let radius = settings.target_radius + NEXT_COUNT;
        let is_on_target = self.motor.is_on
            && if settings.settles_at_speed {
                !self.reference.is_ramping()
                    && window.side((self.demand() - self.load.curve).slope(), [-radius, radius]) == 0.0
            } else {
                settings.mode.commands_position()
                    && self.reference.phase == Phase::Idle
                    && window.side(self.demand() - self.load.curve, [-radius, radius]) == 0.0
            };
        let is_settled = self.settling.has_held(is_on_target, settings.target_time, window);
        if std::mem::replace(&mut self.is_settled, is_settled) != is_settled {
            self.cycle.disturb();
        }
    }
}
