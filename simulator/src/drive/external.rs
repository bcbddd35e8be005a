//! The external reference generator: what `RM=1` adds from the analog input and the auxiliary encoder.

use ninepin_syntax::Code;

use super::counter::Counter;
use super::curve::{Curve, Window};
use super::name::Name::{EM, ET};
use super::parameters::{Mode, Parameters};
use super::seconds;
use crate::Fault;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct External {
    /// What is added to the master's position to give `PY`, which does not wrap here.
    offset: f64,
    /// What keeps a follower's position from jumping as its ratio changes.
    pub(super) bias: f64,
    pub(super) cam: Option<Cam>,
    /// A position. In speed mode only its slope counts.
    pub(super) curve: Curve,
    /// `EM[8]`.
    pub(super) row: i32,
    turn: f64,
    /// The time of a cyclic cam's turn, if one has just begun.
    pub(super) period: Option<f64>,
}

/// The `EM` settings that are in force.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cam {
    pub(super) rows: [i32; 2],
    is_cyclic: bool,
    start: i32,
    gap: f64,
    /// The range of the table's input.
    length: f64,
}

const LARGEST_STEP: u32 = 32_767;

impl Cam {
    /// What a value of `EM[1]` would put in force.
    pub(super) fn of(kind: i32, parameters: &Parameters) -> Result<Option<Cam>, Fault> {
        if kind == 0 {
            return Ok(None);
        }
        let [last, start, gap, first, shortening] = [2, 3, 4, 5, 7].map(|index| parameters.int(EM, index));
        if last <= first || gap <= shortening {
            return Err(Fault::new(
                Code::ValueOutOfRange,
                "ECAM needs EM[2] above EM[5], and EM[4] above EM[7]",
            ));
        }
        let length = f64::from(last - first) * f64::from(gap) - f64::from(shortening);
        Ok(Some(Cam { rows: [first, last], is_cyclic: kind == 2, start, gap: gap.into(), length }))
    }

    pub(super) fn check_steps(&self, parameters: &Parameters) -> Result<(), Fault> {
        let is_steep =
            |row: &i32| parameters.int(ET, *row).abs_diff(parameters.int(ET, row + 1)) > LARGEST_STEP;
        (self.rows[0]..self.rows[1]).find(is_steep).map_or(Ok(()), |row| {
            let message = format!("ET[{row}] and ET[{}] are more than {LARGEST_STEP} counts apart", row + 1);
            Err(Fault::new(Code::EcamStepTooLarge, message))
        })
    }

    /// The straight part of the cam that holds an input.
    fn part(&self, input: f64, parameters: &Parameters) -> Part {
        let [first, last] = self.rows;
        let height = |row: i32| f64::from(parameters.int(ET, row));
        let turn = if self.is_cyclic { (input / self.length).floor() } else { 0.0 };
        let flat = |row: i32, inputs: [f64; 2]| Part {
            row,
            turn,
            inputs,
            anchor: 0.0,
            height: height(row),
            slope: 0.0,
        };
        match input {
            _ if self.is_cyclic => {}
            ..0.0 => return flat(first, [f64::NEG_INFINITY, 0.0]),
            _ if input >= self.length => return flat(last, [self.length, f64::INFINITY]),
            _ => {}
        }
        let passed =
            ((input - turn * self.length) / self.gap).floor().clamp(0.0, f64::from(last - first - 1));
        let (row, anchor) = (first + passed as i32, turn * self.length + passed * self.gap);
        let width = self.gap.min(self.length - passed * self.gap);
        let (low, high) = (height(row), height(row + 1));
        let rise = if turn == 0.0 { 0.0 } else { turn * (height(last) - height(first)) };
        Part {
            row,
            turn,
            inputs: [anchor, anchor + width],
            anchor,
            height: low + rise,
            slope: (high - low) / width,
        }
    }
}

struct Part {
    row: i32,
    turn: f64,
    inputs: [f64; 2],
    /// An input, and the output there.
    anchor: f64,
    height: f64,
    slope: f64,
}

impl Part {
    fn output(&self, input: Curve) -> Curve {
        (input + -self.anchor) * self.slope + self.height
    }
}

impl External {
    /// Starts again from what `PY` reads, which forgets the turns of the master and of the cam.
    pub(super) fn restart(&mut self, master: f64, counter: &Counter) {
        self.offset = f64::from(counter.at(master)) - super::counter::nearest_count(master);
        self.bias = 0.0;
        self.cam.iter_mut().for_each(|cam| cam.start = counter.wrap(cam.start.into()));
    }

    pub(super) fn switch_off(&mut self) {
        (self.row, self.period, self.curve) = (0, None, Curve::default());
    }

    pub(super) fn update(
        &mut self,
        master: Curve,
        volts: Curve,
        parameters: &Parameters,
        window: &mut Window,
    ) {
        let settings = parameters.settings();
        (self.row, self.period) = (0, None);
        self.curve = match (settings.mode, self.cam) {
            (Mode::Torque | Mode::DualFeedback, _) => Curve::default(),
            (Mode::Speed, _) => (volts * settings.analog_gain[1] + master.slope() * settings.speed_ratio)
                .integral(window.now, 0.0),
            (Mode::Stepper | Mode::Position, None) => {
                (master + self.offset) * settings.position_ratio + self.bias
            }
            (Mode::Stepper | Mode::Position, Some(cam)) => {
                let input = (master + (self.offset - f64::from(cam.start))) * settings.position_ratio;
                self.follow_cam(cam, input.counted_from(window.now), parameters, window)
            }
        };
    }

    #[inline(never)]
    fn follow_cam(&mut self, cam: Cam, input: Curve, parameters: &Parameters, window: &mut Window) -> Curve {
        let (now, sample) = (window.now, seconds(parameters.settings().position_period));
        let (here, speed) = (input.at(now), input.slope().at(now));
        // On a corner, the part that counts is the one ahead.
        let nudge = if speed == 0.0 { 0.0 } else { (1e-7 + here.abs() * 1e-15).copysign(speed) };
        let part = cam.part(here + nudge + speed * 2.0 * window.slack, parameters);
        self.row = part.row;
        let is_new_turn = std::mem::replace(&mut self.turn, part.turn) != part.turn;
        if part.inputs[1] - part.inputs[0] < speed.abs() * sample && cam.gap < speed.abs() * sample {
            // The drive reads the cam once a sample, and so passes over rows that come faster.
            let later = cam.part(input.at(now + sample), parameters).output(input).at(now + sample);
            let height = part.output(input).at(now);
            window.end_by(now + sample);
            return Curve::line(now, height, (later - height) / sample);
        }
        if speed != 0.0 {
            window.end_by(now + (part.inputs[usize::from(speed > 0.0)] - here) / speed);
            self.period = is_new_turn.then(|| cam.length / speed.abs());
        }
        part.output(input)
    }
}
