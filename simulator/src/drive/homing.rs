//! An armed homing or capture: the settings of `HM` or `HY` as they were when it was armed.

use super::counter::{Encoder, nearest_count};
use super::inputs::{Status, function};
use super::parameters::Parameters;
use super::switches::REACH;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Homing {
    pub(super) event: Event,
    pub(super) value: i32,
    /// `HM[4]`.
    pub(super) sequel: i32,
    pub(super) reload: i32,
    pub(super) outputs: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event {
    Immediate,
    Function {
        bit: u16,
        active: bool,
    },
    Pin {
        bit: u16,
        active: bool,
    },
    /// The physical positions of the marks below and above.
    IndexMark([f64; 2]),
    /// The mark of an encoder that has none.
    Never,
}

impl Homing {
    pub(super) fn new(encoder: Encoder, parameters: &Parameters, index_marks: Event) -> Homing {
        let [value, event, sequel, reload, outputs] =
            [2, 3, 4, 5, 6].map(|index| parameters.int(encoder.homing(), index));
        let active = event % 2 == 1;
        let event = match (event, encoder) {
            (1 | 2, Encoder::Main) => Event::Function { bit: function::HOME, active },
            (1 | 2, Encoder::Auxiliary) => Event::Function { bit: function::AUXILIARY_HOME, active },
            (3 | 4, _) => index_marks,
            _ => Event::of_input(event),
        };
        Homing { event, value, sequel, reload, outputs }
    }

    /// A value of `HM[3]`, in words.
    pub(super) fn describe(event: i32) -> String {
        let edge = if event % 2 == 1 { "reaching" } else { "leaving" };
        match ["the home switch", "an index mark", "FLS", "RLS"].get((event as usize).saturating_sub(1) / 2) {
            Some(source) => format!("{edge} {source}"),
            None => format!("{edge} input {}", (event - 7) / 2),
        }
    }

    /// What the counter is to read, given what it read at the event.
    pub(super) fn reloaded(&self, count: i32) -> i32 {
        match self.reload {
            0 => self.value,
            1 => count.wrapping_sub(self.value),
            _ => count,
        }
    }
}

impl Event {
    /// A value of `HM[3]` that is neither the home switch nor an index mark.
    pub(super) fn of_input(event: i32) -> Event {
        let active = event % 2 == 1;
        match event {
            ..=4 => Event::Immediate,
            5 | 6 => Event::Function { bit: function::FORWARD_LIMIT, active },
            7 | 8 => Event::Function { bit: function::REVERSE_LIMIT, active },
            _ => Event::Pin { bit: 1 << ((event - 9) / 2), active },
        }
    }

    /// A mark right under the axis does not count.
    pub(super) fn marks_around(position: f64, spacing: u32) -> Event {
        let (count, spacing) = (nearest_count(position), f64::from(spacing));
        let below = ((count - 1.0) / spacing).floor() * spacing;
        let above = ((count + 1.0) / spacing).ceil() * spacing;
        Event::IndexMark([below + REACH, above - REACH])
    }

    pub(super) fn is_captured_by_hardware(self) -> bool {
        matches!(
            self,
            Event::IndexMark(_) | Event::Function { bit: function::HOME | function::AUXILIARY_HOME, .. }
        )
    }

    pub(super) fn is_between(self, before: Status, after: Status) -> bool {
        let (before, after, bit, active) = match self {
            Event::Function { bit, active } => (before.functions, after.functions, bit, active),
            Event::Pin { bit, active } => (before.active, after.active, bit, active),
            Event::Immediate | Event::IndexMark(_) | Event::Never => return false,
        };
        (before ^ after) & bit != 0 && (after & bit != 0) == active
    }
}
