//! What the drive does when an input changes or the axis gets to a place: stops, homing and output compare.

use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

use super::counter::{Encoder, nearest_count};
use super::curve::Window;
use super::homing::{Event, Homing};
use super::inputs::{Inputs, function};
use super::motor::failure;
use super::name::Name::*;
use super::notes::Note;
use super::outputs::{Compare, LISTED_PULSES};
use super::parameters::REPEATS_MAIN_ENCODER;
use super::reference::Phase;
use super::{Drive, PIN_COUNT, trigger};
use crate::{EventKind, Fault};

const TRIGGERS: [(u16, u16); 4] = [
    (function::STOPS, trigger::STOP),
    (function::BEGIN, trigger::BEGIN),
    (function::REVERSE_LIMIT, trigger::REVERSE_LIMIT),
    (function::FORWARD_LIMIT, trigger::FORWARD_LIMIT),
];

const ENCODERS: [Encoder; 2] = [Encoder::Main, Encoder::Auxiliary];

impl Drive {
    pub(super) fn change_inputs(&mut self, apply: impl FnOnce(&mut Inputs)) {
        let before = self.inputs.status;
        apply(&mut self.inputs);
        let after = self.inputs.refresh(self.instant);
        self.cycle.disturb();
        for number in (1..=PIN_COUNT).filter(|number| (before.high ^ after.high) >> (number - 1) & 1 != 0) {
            let level = if self.pin(number) { "high" } else { "low" };
            self.log(EventKind::Input, |drive| format!("input {number} goes {level} at {}", drive.place()));
        }

        let begun = after.functions & !before.functions;
        self.triggers |= (begun & function::GENERAL) * trigger::FIRST_INPUT;
        for (_, trigger) in TRIGGERS.iter().filter(|(function, _)| begun & function != 0) {
            self.triggers |= trigger;
        }
        for encoder in ENCODERS {
            if self.homing[encoder as usize].is_some_and(|homing| homing.event.is_between(before, after)) {
                (self.family().complete_homing)(self, encoder);
            }
        }
        if self.motor.is_on && self.inputs.is_active(function::INHIBIT | function::ABORT) {
            self.fail(failure::INHIBIT, "an inhibit or abort input is active");
        } else if self.motor.is_on && self.inputs.is_active(function::SECOND_ABORT) {
            self.fail(failure::SECOND_ABORT, "the second abort input is active");
        }
        if before.functions & !after.functions & function::INHIBIT != 0
            && self.inputs.has_function(function::INHIBIT)
        {
            (self.family().release_inhibit)(self);
        }
        if begun & function::SOFT_STOP != 0 {
            self.stop_manager.has_stopped |= self.reference.phase != Phase::Idle;
            self.stop("the stop input");
        }
        if begun & function::BEGIN != 0 {
            self.begin_unasked("the begin input");
        }
    }

    /// Acts on one switch, index mark or pulse that the axis has reached, and tells whether there was any.
    pub(super) fn sense_position(&mut self, window: &mut Window) -> bool {
        let mut reaches = |place: f64, direction: f64| self.reaches(place, direction, window);
        let mut is_on_mark = |encoder: &Encoder| match self.homing[*encoder as usize] {
            Some(Homing { event: Event::IndexMark([below, above]), .. }) => {
                reaches(below, -1.0) || reaches(above, 1.0)
            }
            _ => false,
        };
        if let Some(encoder) = ENCODERS.into_iter().find(&mut is_on_mark) {
            (self.family().complete_homing)(self, encoder);
        } else if let Some(direction) = [-1.0, 1.0]
            .into_iter()
            .find(|&way| self.inputs.switches.next(way).is_some_and(|edge| reaches(edge, way)))
        {
            self.change_inputs(|inputs| inputs.cross_switch(direction));
        } else if self
            .outputs
            .compare
            .map(|compare| compare.edge())
            .is_some_and(|(place, direction)| reaches(place, direction))
        {
            self.pulse();
        } else {
            return false;
        }
        true
    }

    /// After a write of `HM[1]` or `HY[1]`.
    pub(super) fn arm_homing(&mut self, encoder: Encoder) {
        let name = encoder.homing();
        self.homing[encoder as usize] = None;
        if self.parameters.int(name, 1) == 0 {
            return;
        }
        self.parameters.clear(name, 7);
        self.parameters.clear(name, 8);
        let homing = Homing::new(encoder, &self.parameters, self.index_marks(encoder));
        self.homing[encoder as usize] = Some(homing);
        match homing.event {
            Event::Immediate => return self.complete_homing(encoder),
            Event::Never => self.notes.add(Note::NoIndexMarks),
            Event::Function { bit, .. } => {
                self.notes.add_if(!self.inputs.has_function(bit), Note::NoSuchSwitch)
            }
            Event::Pin { .. } | Event::IndexMark(_) => {}
        }
        self.log(EventKind::Homing, |drive| {
            format!("homing armed, on {}", Homing::describe(drive.parameters.int(name, 3)))
        });
    }

    pub(super) fn index_marks(&self, encoder: Encoder) -> Event {
        let spacing =
            self.index_every.filter(|_| encoder == Encoder::Main || self.settings().auxiliary_is_on_axis);
        spacing.map_or(Event::Never, |spacing| Event::marks_around(self.axis().position, spacing))
    }

    pub(super) fn complete_homing(&mut self, encoder: Encoder) {
        let Some(mut homing) = self.homing[encoder as usize].take() else { return };
        let [main, auxiliary] = ENCODERS.map(|encoder| self.count(encoder));
        let (own_name, own, other, trigger) = match encoder {
            Encoder::Main => ("PX", main, auxiliary, trigger::MAIN_HOMING),
            Encoder::Auxiliary => ("PY", auxiliary, main, trigger::AUXILIARY_HOMING),
        };
        let left =
            if homing.event == Event::Immediate { 0 } else { self.parameters.int(encoder.homing(), 1) - 1 };
        for (index, value) in [(1, left), (7, own), (8, other)] {
            self.parameters.store(encoder.homing(), index, Number::Int(value));
        }

        let (wanted, [low, high]) = (homing.reloaded(own), self.counters[encoder as usize].modulo);
        let is_allowed = (low..=high).contains(&wanted);
        self.log(EventKind::Homing, |_| match wanted {
            _ if wanted == own => format!("homing event at {own_name}={own}"),
            _ if is_allowed => format!("homing event at {own_name}={own}, which becomes {wanted}"),
            _ => format!(
                "homing event at {own_name}={own}, which stays, as {wanted} is outside the modulo range"
            ),
        });
        if wanted != own && is_allowed {
            self.load_counter(encoder, wanted);
        }
        self.notes.add_if(wanted != own && homing.reload == 1, Note::Subtracted);
        let is_compared = self.outputs.compare.is_some() && self.parameters.int(OC, 6) == encoder as i32;
        self.notes.add_if(is_compared && homing.event.is_captured_by_hardware(), Note::SharedCapture);

        if left > 0 {
            if let Event::IndexMark(_) = homing.event {
                homing.event = self.index_marks(encoder);
            }
            self.homing[encoder as usize] = Some(homing);
            return;
        }
        self.triggers |= trigger;
        match homing.sequel {
            0 => self.stop("homing"),
            1 => self.set_outputs(homing.outputs, !0),
            _ => {}
        }
    }

    /// The axis stays where it is, but a move or a table under position feedback keeps its counts.
    pub(super) fn load_counter(&mut self, encoder: Encoder, count: i32) {
        let jump = i64::from(count) - i64::from(self.count(encoder));
        let position = self.encoder(encoder).at(self.instant);
        self.counters[encoder as usize].load(count, position);
        if encoder != self.feedback_encoder() {
            self.restart_external();
        } else if self.mode().has_position_loop() {
            self.reference.keep_counts(self.instant, jump, &self.counters[encoder as usize]);
        }
    }

    pub(super) fn set_outputs(&mut self, levels: i32, mask: i32) {
        let changed = self.outputs.set(levels, mask);
        for bit in (0..6).filter(|bit| changed >> bit & 1 != 0) {
            let state = if levels >> bit & 1 == 0 { "off" } else { "on" };
            self.log(EventKind::Output, |_| format!("output {} {state}", bit + 1));
        }
    }

    pub(super) fn check_compare(&self) -> Result<(), Fault> {
        if self.parameters.int(OC, 6) == 1 && self.parameters.int(YA, 4) != REPEATS_MAIN_ENCODER {
            let message = "output compare on the auxiliary position needs YA[4]=4";
            return Err(Fault::new(Code::AuxiliaryPortNotOutput, message));
        }
        Ok(())
    }

    /// After a write of `OC[1]`, which from then on reports how far the train has come.
    pub(super) fn start_compare(&mut self) {
        let [kind, first, interval, wanted, source] =
            [1, 2, 3, 5, 6].map(|index| self.parameters.int(OC, index));
        let (counter, here) = (self.counters[usize::from(source == 1)], self.axis().position);
        let mut place = if kind == 1 { counter.place_of(first, here) } else { nearest_count(here) };
        if (place - nearest_count(here)) * f64::from(interval) < 0.0 {
            place += (counter.length() * i64::from(interval.signum())) as f64;
        }
        self.outputs.compare =
            (kind != 0).then_some(Compare { place, interval: interval.into(), made: 0, wanted });
        if kind == 2 {
            self.pulse();
        }
    }

    fn pulse(&mut self) {
        let Some(compare) = &mut self.outputs.compare else { return };
        let number = compare.pulse();
        let is_last = number == compare.wanted;
        let remark = match number {
            _ if is_last => ", the last",
            LISTED_PULSES => "; further ones are not listed",
            _ => "",
        };
        self.log(EventKind::Output, |drive| {
            format!("output 1 gives pulse {number} at {}{remark}", drive.place())
        });
        self.parameters.store(OC, 1, Number::Int(if is_last { -1 } else { 2 }));
        self.outputs.compare.take_if(|_| is_last);
    }
}
