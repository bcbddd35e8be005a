//! The digital inputs: what sets each pin, the filter of `IF`, and what `IL` makes of it.

use super::family::Family;
use super::stop_manager::Obstacle;
use super::switches::Switches;
use super::{Mechanics, PIN_COUNT};

/// Sets of pins are bit fields, with pin 1 in bit 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Inputs {
    pub(super) switches: Switches,
    timed_high: u16,
    /// Pins that the debugger has set. Each is held until the scenario next changes it.
    forced: u16,
    forced_high: u16,
    /// `IL`.
    logic: [u8; PINS],
    /// The pins that `IL` has the drive ignore.
    ignored: u16,
    /// How long a change must last, in milliseconds.
    filters: [f32; PINS],
    /// When each pin changed, while that has yet to pass its filter. Then it is forgotten, so that runs can meet again.
    changed_at: [f64; PINS],
    /// The levels that have passed the filters.
    sensed: u16,
    /// The pins that stay active until they are cleared, and those of them that have been active.
    sticky: u16,
    latched: u16,
    home_pins: [u16; 2],
    pub(super) status: Status,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Status {
    pub(super) high: u16,
    /// The pins that are sensed at their active level, whatever their function.
    pub(super) active: u16,
    /// The low half of `IP`.
    pub(super) functions: u16,
}

/// The bits of SimplIQ's `IP`.
pub(super) mod function {
    pub const GENERAL: u16 = 0x3f;
    pub const HOME: u16 = 1 << 6;
    pub const AUXILIARY_HOME: u16 = 1 << 7;
    pub const SOFT_STOP: u16 = 1 << 8;
    pub const HARD_STOP: u16 = 1 << 9;
    pub const FORWARD_LIMIT: u16 = 1 << 10;
    pub const REVERSE_LIMIT: u16 = 1 << 11;
    pub const INHIBIT: u16 = 1 << 12;
    pub const BEGIN: u16 = 1 << 13;
    pub const ABORT: u16 = 1 << 14;
    pub const SECOND_ABORT: u16 = 1 << 15;
    pub const DISABLING: u16 = INHIBIT | ABORT | SECOND_ABORT;
    pub const STOPS: u16 = SOFT_STOP | HARD_STOP;
}

const PINS: usize = PIN_COUNT as usize;
pub(super) const GENERAL_PURPOSE_ACTIVE_HIGH: u8 = 7;
pub(super) const IGNORED: u8 = 5;
const STICKY: i32 = 1 << 8;
const SIMULATED: u8 = 1 << 5;
const SIMULATED_HIGH: u8 = 1 << 6;

impl Inputs {
    pub(super) fn new(mechanics: &Mechanics, family: &Family) -> Inputs {
        let mut inputs = Inputs {
            switches: Switches::new(mechanics),
            logic: std::array::from_fn(|pin| {
                if pin < family.pin_count.into() { GENERAL_PURPOSE_ACTIVE_HIGH } else { IGNORED }
            }),
            ignored: !0 << family.pin_count,
            home_pins: family.home_pins,
            ..Inputs::default()
        };
        mechanics.levels.iter().for_each(|&(number, high)| inputs.set_level(number, high));
        inputs.refresh(0.0);
        inputs
    }

    /// `IP`.
    pub(super) fn port(&self) -> i32 {
        i32::from(self.status.functions) | i32::from(self.heeded()) << 16
    }

    /// The active pins, but for those that `IL` has the drive ignore.
    pub(super) fn heeded(&self) -> u16 {
        self.status.active & !self.ignored
    }

    pub(super) fn unlatch(&mut self, pins: u16) {
        self.latched &= !pins;
    }

    /// Pins count from 0.
    pub(super) fn is_home(&self, index: usize) -> bool {
        function_bits(index as u8 + 1, self.logic[index], self.home_pins)
            & (function::HOME | function::AUXILIARY_HOME)
            != 0
    }

    pub(super) fn is_high(&self, number: u8) -> bool {
        self.status.high & pin_bit(number) != 0
    }

    pub(super) fn is_active(&self, function: u16) -> bool {
        self.status.functions & function != 0
    }

    /// What forbids reverse motion, and what forbids forward motion.
    pub(super) fn obstacles(&self) -> [Option<Obstacle>; 2] {
        let limits = [
            (function::REVERSE_LIMIT, Obstacle::ReverseLimit),
            (function::FORWARD_LIMIT, Obstacle::ForwardLimit),
        ];
        limits.map(|(function, limit)| match self.is_active(function::HARD_STOP) {
            true => Some(Obstacle::StopInput),
            false => self.is_active(function).then_some(limit),
        })
    }

    pub(super) fn has_function(&self, function: u16) -> bool {
        (1..=PIN_COUNT)
            .zip(self.logic)
            .any(|(number, logic)| function_bits(number, logic, self.home_pins) & function != 0)
    }

    pub(super) fn configure(&mut self, number: i32, logic: i32, filter: f32) {
        (self.logic[number as usize - 1], self.filters[number as usize - 1]) = (logic as u8, filter);
        set_bits(&mut self.sticky, pin_bit(number as u8), logic & STICKY != 0);
        set_bits(&mut self.ignored, pin_bit(number as u8), logic as u8 & 0x1f | 1 == IGNORED);
        self.latched &= self.sticky;
    }

    pub(super) fn set_level(&mut self, number: u8, high: bool) {
        self.forced &= !pin_bit(number);
        set_bits(&mut self.timed_high, pin_bit(number), high);
    }

    pub(super) fn force(&mut self, number: u8, high: bool) {
        self.forced |= pin_bit(number);
        set_bits(&mut self.forced_high, pin_bit(number), high);
    }

    pub(super) fn cross_switch(&mut self, direction: f64) {
        self.forced &= !self.switches.cross(direction).map_or(0, pin_bit);
    }

    /// When a change next gets through its filter.
    #[inline]
    pub(super) fn next_sensed(&self) -> Option<f64> {
        let waiting = Some(self.status.high ^ self.sensed).filter(|pins| *pins != 0)?;
        (0..PINS).filter(|pin| waiting >> pin & 1 != 0).map(|pin| self.sensed_at(pin)).reduce(f64::min)
    }

    pub(super) fn refresh(&mut self, now: f64) -> Status {
        let natural = self.timed_high | self.switches.high_pins();
        let mut status =
            Status { high: natural & !self.forced | self.forced_high & self.forced, ..Status::default() };
        for (index, number) in (1..=PIN_COUNT).enumerate() {
            let (pin, logic) = (pin_bit(number), self.logic[index]);
            if logic & SIMULATED != 0 {
                set_bits(&mut status.high, pin, logic & SIMULATED_HIGH != 0);
            }
            if (status.high ^ self.status.high) & pin != 0 {
                self.changed_at[index] = now;
            }
            if self.sensed_at(index) <= now {
                set_bits(&mut self.sensed, pin, status.high & pin != 0);
            }
            if (self.sensed ^ status.high) & pin == 0 {
                self.changed_at[index] = 0.0;
            }
            if (self.sensed & pin != 0) == (logic & 1 != 0) || self.latched & pin != 0 {
                self.latched |= pin & self.sticky;
                status.active |= pin;
                status.functions |= function_bits(number, logic, self.home_pins);
            }
        }
        self.status = status;
        status
    }

    /// In seconds. A home input goes to the encoder's hardware, and not through the filter.
    pub(super) fn delay(&self, index: usize) -> f64 {
        if self.is_home(index) { 0.0 } else { f64::from(self.filters[index]) / 1e3 }
    }

    fn sensed_at(&self, index: usize) -> f64 {
        self.changed_at[index] + self.delay(index)
    }
}

/// The bits of `IP` that an input sets while it is active.
fn function_bits(number: u8, logic: u8, home_pins: [u16; 2]) -> u16 {
    match logic & 0x1e {
        0 => function::INHIBIT,
        2 => function::HARD_STOP,
        6 => pin_bit(number) & function::GENERAL,
        8 => function::REVERSE_LIMIT,
        10 => function::FORWARD_LIMIT,
        12 => function::BEGIN,
        14 => function::SOFT_STOP,
        16 if home_pins[0] & pin_bit(number) != 0 => function::HOME,
        18 if home_pins[1] & pin_bit(number) != 0 => function::AUXILIARY_HOME,
        20 => function::STOPS,
        22 => function::ABORT,
        24 | 26 => function::SECOND_ABORT,
        _ => 0,
    }
}

fn pin_bit(number: u8) -> u16 {
    if (1..=PIN_COUNT).contains(&number) { 1 << (number - 1) } else { 0 }
}

fn set_bits(field: &mut u16, bits: u16, on: bool) {
    *field = if on { *field | bits } else { *field & !bits };
}
