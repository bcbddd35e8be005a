//! A simulated Elmo drive and its axis, on a virtual clock.
//!
//! ```text
//! reference + external → stop_manager → load → counter, inputs, homing, protections
//! ```
//!
//! Each block holds a polynomial of time (`curve`). `planning` works them all out, with the time until which they
//! hold, and the clock jumps from one such time to the next. So a long wait costs no more than a short one.
//! What a command does is in `commands`, and what a Gold drive does otherwise is in `gold`.

mod checks;
mod commands;
mod counter;
mod current_limit;
mod curve;
mod cycle;
mod external;
mod family;
mod flash;
mod gold;
mod homing;
mod inputs;
mod load;
mod mechanics;
mod motion;
mod motor;
mod name;
mod named;
mod notes;
mod outputs;
mod parameters;
mod planning;
mod pursuit;
mod reading;
mod recorder;
mod recording;
mod reference;
mod sensing;
mod signals;
mod stop_manager;
mod switches;
mod writing;

use ninepin_syntax::Dialect;

use self::commands::Behaviour;
use self::counter::{Counter, Encoder, nearest_count};
use self::current_limit::CurrentLimit;
use self::curve::{Curve, State, Timer};
use self::cycle::Cycle;
use self::external::External;
use self::family::Family;
use self::gold::{Captures, Profiler};
use self::homing::Homing;
use self::inputs::Inputs;
pub use self::load::Inertia;
use self::load::Load;
pub use self::mechanics::{Mechanics, Stimulus, Switch};
use self::motor::Motor;
pub use self::name::Name;
pub(crate) use self::named::split_index;
use self::notes::{Note, Notes};
use self::outputs::Outputs;
use self::parameters::{Mode, Parameters, Settings};
pub use self::reading::Quantity;
use self::recorder::Recorder;
use self::recording::Recording;
pub use self::recording::Sample;
use self::reference::Reference;
use self::signals::Signals;
use self::stop_manager::StopManager;
use crate::{Event, EventKind, Fault, Micros, SECOND};

/// How many input pins it has, and how many analog inputs. They are numbered from 1.
pub const PIN_COUNT: u8 = 10;
pub const ANALOG_COUNT: u8 = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Drive {
    now: Micros,
    /// The exact time, in seconds, of the command or happening in hand. Happenings fall between ticks.
    instant: f64,
    /// When the present plan ends, which is at every turning point of the axis too. It may be infinite.
    next: f64,
    /// The tick by which `next` has come, or `Micros::MAX`.
    due: Micros,
    /// The next happening that does not come from the motion.
    next_timer: f64,
    cycle: Cycle,
    /// The most plans that one wait has taken since `take_effort` was last called.
    effort: u64,

    parameters: Parameters,
    flash: Parameters,
    motor: Motor,
    delay: Option<Micros>,
    interrupt_mask: u16,
    clock_offset: i32,
    last_error: u16,
    program: Program,

    reference: Reference,
    profiler: Profiler,
    external: External,
    stop_manager: StopManager,
    load: Load,
    current_limit: CurrentLimit,
    stuck: Timer,
    settling: Timer,
    is_settled: bool,
    /// Whether the transcript has said that the load cannot keep up with this motion.
    is_behind: bool,

    /// By `Encoder`, as is `homing`.
    counters: [Counter; 2],
    homing: [Option<Homing>; 2],
    captures: Captures,
    index_every: Option<u32>,
    inputs: Inputs,
    signals: Signals,
    outputs: Outputs,
    /// `None` while it is idle and holds no record.
    recorder: Option<Box<Recorder>>,

    triggers: u16,
    events: Vec<Event>,
    is_muted: bool,
    notes: Notes,
    recording: Option<Box<Recording>>,
}

/// What the drive's reports say of the user program.
#[derive(Clone, Debug, Default, PartialEq)]
struct Program {
    is_loaded: bool,
    is_running: bool,
    has_failed: bool,
}

/// The bits of `MI`, which also stand for the events that start the automatic routines.
mod trigger {
    pub const MOTOR_FAULT: u16 = 0x2;
    pub const STOP: u16 = 0x4;
    pub const BEGIN: u16 = 0x8;
    pub const REVERSE_LIMIT: u16 = 0x10;
    pub const FORWARD_LIMIT: u16 = 0x20;
    pub const ENABLE: u16 = 0x40;
    pub const FIRST_INPUT: u16 = 0x80;
    pub const MAIN_HOMING: u16 = 0x2000;
    pub const AUXILIARY_HOMING: u16 = 0x4000;
}

/// A drive that needs more plans than this to cross one wait gives up, so that no scenario can hang a run.
const MOST_PLANS: u64 = 30_000_000;

impl Drive {
    pub fn new(mechanics: &Mechanics, dialect: Dialect) -> Drive {
        let (start, parameters) = (mechanics.start as f64, Parameters::new(dialect));
        let stops = mechanics
            .hard_stops
            .map_or([f64::NEG_INFINITY, f64::INFINITY], |stops| stops.map(|stop| stop as f64));
        let mut drive = Drive {
            now: 0,
            instant: 0.0,
            next: f64::INFINITY,
            due: Micros::MAX,
            next_timer: f64::INFINITY,
            cycle: Cycle::default(),
            effort: 0,
            counters: [
                Counter::new(parameters.pair(Name::XM), start),
                Counter::new(parameters.pair(Name::YM), 0.0),
            ],
            flash: parameters.clone(),
            parameters,
            motor: Motor::default(),
            delay: None,
            interrupt_mask: 0,
            clock_offset: 0,
            last_error: 0,
            program: Program::default(),
            reference: Reference::idle(0.0),
            profiler: Profiler::default(),
            external: External::default(),
            stop_manager: StopManager::default(),
            load: Load::new(start, mechanics.inertia, stops),
            current_limit: CurrentLimit::default(),
            stuck: Timer::default(),
            settling: Timer::default(),
            is_settled: false,
            is_behind: false,
            homing: [None; 2],
            captures: Captures::new(start),
            index_every: mechanics.index_every,
            inputs: Inputs::new(mechanics, Family::of(dialect)),
            signals: Signals::default(),
            outputs: Outputs::default(),
            recorder: None,
            triggers: 0,
            events: Vec::new(),
            is_muted: false,
            notes: Notes::default(),
            recording: None,
        };
        drive.change(Drive::apply_settings);
        drive
    }

    #[inline]
    pub fn family(&self) -> &'static Family {
        Family::of(self.dialect())
    }

    pub fn now(&self) -> Micros {
        self.now
    }

    /// A time in the past does nothing.
    #[inline]
    pub fn advance_to(&mut self, time: Micros) {
        if time >= self.due {
            self.catch_up(time, f64::INFINITY);
        }
        self.now = self.now.max(time);
    }

    /// When something next happens by itself, other than a motion that only repeats.
    #[inline]
    pub fn next_event(&self) -> Option<Micros> {
        Some(if self.cycle.is_steady { tick(self.next_timer) } else { self.due })
            .filter(|time| *time != Micros::MAX)
    }

    /// When the present plan ends, even in a steady cycle. Up to then the axis does not turn round.
    #[inline]
    pub fn next_plan(&self) -> Option<Micros> {
        Some(self.due).filter(|time| *time != Micros::MAX)
    }

    /// The time is no earlier than the drive's own. A stimulus comes before a `BT` of the same instant.
    pub fn receive(&mut self, time: Micros, stimulus: Stimulus) {
        self.catch_up(time, seconds(time));
        self.now = self.now.max(time);
        self.change(|drive| match stimulus {
            Stimulus::Pin { number, high } => {
                drive.notes.add_if(number > drive.family().pin_count, Note::FurtherPins);
                drive.change_inputs(|inputs| inputs.set_level(number, high));
            }
            Stimulus::Analog { number, volts, ramp } => {
                drive.signals.ramp_to(
                    usize::from(number).wrapping_sub(1),
                    volts,
                    drive.instant,
                    seconds(ramp),
                );
                let verb = if ramp == 0 { "goes" } else { "ramps" };
                drive.log(EventKind::Input, |_| format!("analog input {number} {verb} to {volts} V"));
            }
            Stimulus::Master(speed) => {
                drive.signals.master_speed = speed;
                drive.count_master();
                drive.log(EventKind::Input, |drive| {
                    format!("the master runs at {speed} counts/s from PY={}", drive.count(Encoder::Auxiliary))
                });
            }
            Stimulus::MotorFault(mf) if drive.motor.is_on => {
                drive.fail(
                    mf.map_or(drive.family().power_fault, |mf| mf.get().cast_signed()),
                    "a fault from the scenario",
                );
            }
            Stimulus::MotorFault(_) => drive.notes.add(Note::FaultWithMotorOff),
        });
    }

    /// The level of a pin, numbered from 1.
    pub fn pin(&self, number: u8) -> bool {
        self.inputs.is_high(number)
    }

    /// How long the filter of a pin keeps a change of it from counting.
    pub fn pin_delay(&self, number: u8) -> Micros {
        let seconds =
            if (1..=PIN_COUNT).contains(&number) { self.inputs.delay(usize::from(number) - 1) } else { 0.0 };
        (seconds * SECOND as f64).round() as Micros
    }

    /// Holds a pin at a level until the scenario next changes it.
    pub fn set_pin(&mut self, number: u8, high: bool) {
        self.change(|drive| drive.change_inputs(|inputs| inputs.force(number, high)));
    }

    /// In physical counts, whatever `PX` reads.
    pub fn position(&self) -> f64 {
        self.axis().position
    }

    pub fn speed(&self) -> f64 {
        self.axis().speed
    }

    /// The physical position, then the lowest and the highest that the axis has had.
    pub fn travel(&self) -> [i64; 3] {
        let (position, [low, high]) = (self.axis().position, self.load.range);
        [position, low.min(position), high.max(position)].map(|position| nearest_count(position) as i64)
    }

    /// How many plans the last wait took, or `None` if they were too many, and it gave up.
    #[inline]
    pub fn take_effort(&mut self) -> Option<u64> {
        Some(std::mem::take(&mut self.effort)).filter(|effort| *effort < MOST_PLANS)
    }

    #[inline]
    pub fn has_triggers(&self) -> bool {
        self.triggers != 0
    }

    /// The `MI` bits of the automatic routines whose events have happened since the last call.
    #[inline]
    pub fn take_triggers(&mut self) -> u16 {
        std::mem::take(&mut self.triggers)
    }

    /// `MI`.
    #[inline]
    pub fn interrupt_mask(&self) -> u16 {
        self.interrupt_mask
    }

    /// `TM`.
    #[inline]
    pub fn clock(&self) -> i32 {
        (self.now as i32).wrapping_add(self.clock_offset)
    }

    #[inline]
    pub fn has_events(&self) -> bool {
        !self.events.is_empty() || self.notes.has_new()
    }

    /// The timeline since the last call, and a note on each new use of what is not simulated.
    pub fn take_events(&mut self) -> impl Iterator<Item = Event> {
        let now = self.now;
        let note = move |(text, is_gap)| Event { is_gap, ..Event::new(now, EventKind::Note, text) };
        self.events.drain(..).chain(self.notes.take_new().map(note))
    }

    /// Ends the timeline, as putting it into words is most of the work of a busy program. Notes go on.
    pub fn mute(&mut self) {
        self.is_muted = true;
    }

    /// For `SR`, `CC`, and the commands that are refused while a program runs.
    pub fn set_program(&mut self, is_loaded: bool, is_running: bool) {
        self.program = Program { is_loaded, is_running, has_failed: self.program.has_failed && !is_running };
    }

    /// For `SR`, until the program next runs.
    pub fn set_program_failed(&mut self) {
        self.program.has_failed = true;
    }

    /// The program has sent something to the CAN bus.
    pub fn note_can_message(&self) {
        self.notes.add(Note::Can);
    }

    /// For `EC`.
    pub fn set_last_error(&mut self, number: u16) {
        self.last_error = number;
    }

    /// Every change from outside that may bear on the axis or the pins goes through here.
    fn change<T>(&mut self, apply: impl FnOnce(&mut Drive) -> T) -> T {
        self.cycle.disturb();
        let result = self.change_at(seconds(self.now), apply);
        self.advance_to(self.now);
        result
    }

    /// A change that cannot be refused.
    fn always(&mut self, apply: impl FnOnce(&mut Drive)) -> Result<(), Fault> {
        self.change(apply);
        Ok(())
    }

    fn change_at<T>(&mut self, instant: f64, apply: impl FnOnce(&mut Drive) -> T) -> T {
        self.instant = self.instant.max(instant);
        self.record_up_to(self.instant);
        self.take_samples();
        let result = apply(self);
        self.plan();
        self.record_up_to(self.instant);
        result
    }

    /// Makes the plans that are due by `time`, and that start before the instant `before`.
    #[inline(never)]
    fn catch_up(&mut self, time: Micros, before: f64) {
        let mut plans = 0;
        while self.due <= time && self.next < before {
            self.now = self.now.max(self.due);
            self.change_at(self.next, |_| {});
            self.skip_cycles(time);
            plans += 1;
            if plans == MOST_PLANS {
                self.due = Micros::MAX;
            }
        }
        self.effort = self.effort.max(plans);
    }

    /// Puts in force the parameters that act at once.
    fn apply_settings(&mut self) {
        let auxiliary = self.count(Encoder::Auxiliary);
        let was_on_axis = self.settings().auxiliary_is_on_axis;
        self.parameters.refresh_settings();
        if was_on_axis != self.settings().auxiliary_is_on_axis {
            self.counters[1].load(auxiliary, self.encoder(Encoder::Auxiliary).at(self.instant));
        }
        for encoder in [Encoder::Main, Encoder::Auxiliary] {
            let position = self.encoder(encoder).at(self.instant);
            if let Some(modulo) = self.settings().modulo[encoder as usize] {
                self.counters[encoder as usize].set_modulo(modulo, position);
            }
        }
        self.count_master();
    }

    fn count_master(&mut self) {
        let sense = if self.parameters.int(Name::YA, 5) == 1 { -1.0 } else { 1.0 };
        let is_encoder_input = matches!(self.parameters.int(Name::YA, 4), 0 | 2);
        self.signals.count_master(if is_encoder_input { sense } else { 0.0 }, self.instant);
    }

    #[inline]
    fn dialect(&self) -> Dialect {
        self.parameters.dialect
    }

    #[inline]
    fn behaviour(&self, name: Name) -> Behaviour {
        self.family().own_behaviour.and_then(|own| own(name)).unwrap_or_else(|| commands::behaviour(name))
    }

    #[inline]
    fn settings(&self) -> &Settings {
        self.parameters.settings()
    }

    #[inline]
    fn mode(&self) -> Mode {
        self.settings().mode
    }

    /// The physical position of what an encoder counts.
    #[inline]
    fn encoder(&self, encoder: Encoder) -> Curve {
        if encoder == Encoder::Main || self.settings().auxiliary_is_on_axis {
            self.load.curve
        } else {
            self.signals.master
        }
    }

    /// `PX` or `PY`.
    fn count(&self, encoder: Encoder) -> i32 {
        self.counters[encoder as usize].at(self.encoder(encoder).at(self.present()))
    }

    /// The encoder in whose counts positions are commanded.
    fn feedback_encoder(&self) -> Encoder {
        if self.mode() == Mode::DualFeedback { Encoder::Auxiliary } else { Encoder::Main }
    }

    fn feedback(&self) -> &Counter {
        &self.counters[self.feedback_encoder() as usize]
    }

    /// Where the axis is, for the transcript.
    fn place(&self) -> impl std::fmt::Display {
        let encoder = self.feedback_encoder();
        let (name, count) = (if encoder == Encoder::Main { "PX=" } else { "PY=" }, self.count(encoder));
        std::fmt::from_fn(move |formatter| write!(formatter, "{name}{count}"))
    }

    /// The axis now, or at the happening in hand.
    fn axis(&self) -> State {
        self.load.curve.state(self.present())
    }

    #[inline]
    fn present(&self) -> f64 {
        // As `tick(self.instant) >= self.now`, without the rounding that every reading of PX would pay for.
        let is_in_this_tick = self.instant * SECOND as f64 - ALLOWANCE > self.now as f64 - 1.0;
        if is_in_this_tick { self.instant } else { seconds(self.now) }
    }

    fn log(&mut self, kind: EventKind, text: impl FnOnce(&Drive) -> String) {
        self.cycle.disturb();
        if !self.is_muted && self.events.len() <= crate::limits::TRANSCRIPT_EVENTS {
            self.events.push(Event::new(self.now, kind, text(self)));
        }
    }
}

fn seconds(time: Micros) -> f64 {
    time as f64 / SECOND as f64
}

/// The part of a tick that is taken for rounding error, which would otherwise cost a whole one.
const ALLOWANCE: f64 = 1e-2;

/// The first tick at or after a time.
fn tick(seconds: f64) -> Micros {
    (seconds * SECOND as f64 - ALLOWANCE).ceil() as Micros
}

#[cfg(test)]
mod tests;
