//! The record of a run that a plot is drawn from. Its size is bounded, however long the run.

use super::counter::nearest_count;
use super::{Drive, tick};
use crate::Micros;

/// Join positions, speeds and currents with straight lines, and hold the bits until the next sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub at: Micros,
    /// `PX`.
    pub position: f64,
    pub speed: f64,
    /// `IQ`.
    pub current: f64,
    /// Pin 1 is bit 0.
    pub inputs: u32,
    pub outputs: u32,
    pub motor_on: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recording {
    samples: Vec<Sample>,
    /// The time, in seconds, up to which the axis is recorded.
    until: f64,
    thin_at: usize,
}

const SAMPLES_IN_A_RAMP: f64 = 16.0;
/// More wraps than this in one plan fill a plot solid, so only so many are drawn.
const MOST_WRAPS: f64 = 2_000.0;
const MOST_SAMPLES: usize = 20_000;
/// Thinning keeps the extremes of each of these slices of the run: about one for each column of pixels.
const SLICES: u64 = 1_500;

impl Drive {
    /// Starts recording. It is off at first, so that snapshots stay small.
    pub fn record(&mut self) {
        let recording = Recording { samples: Vec::new(), until: self.present(), thin_at: MOST_SAMPLES };
        self.recording = Some(Box::new(recording));
        self.record_up_to(self.present());
    }

    /// What was recorded up to now, in order of time.
    pub fn samples(&self) -> Vec<Sample> {
        let mut drive = self.clone();
        drive.record_up_to(self.present());
        drive.recording.map(|recording| recording.samples).unwrap_or_default()
    }

    /// The present plan must have held since the last call.
    #[inline]
    pub(super) fn record_up_to(&mut self, end: f64) {
        if let Some(recording) = self.recording.take() {
            self.extend_recording(recording, end);
        }
    }

    fn extend_recording(&mut self, mut recording: Box<Recording>, end: f64) {
        let start = recording.until;
        // A piece of a long run that is narrower than any pixel needs no shape.
        let is_curved = !self.load.curve.slope().is_constant() && end - start > end / MOST_SAMPLES as f64;
        let piece_end = if self.next.is_finite() { self.next.max(end) } else { end };
        let share_of_ramp = if is_curved { (end - start) / (piece_end - start) } else { 0.0 };
        let steps = (share_of_ramp * SAMPLES_IN_A_RAMP).ceil().max(1.0);
        for step in 1..=steps as u32 {
            let time =
                if f64::from(step) < steps { start + (end - start) * f64::from(step) / steps } else { end };
            self.record_wraps(&mut recording, time);
            recording.push(self.sample(time));
            recording.until = time;
        }
        self.recording = Some(recording);
    }

    /// Each wrap of the counter is two samples at one time.
    fn record_wraps(&self, recording: &mut Recording, end: f64) {
        let (curve, counter, length) = (self.load.curve, self.counters[0], self.counters[0].length() as f64);
        let (from, to) = (curve.at(recording.until), curve.at(end));
        if from == to {
            return;
        }
        let (low, high) = (f64::from(counter.modulo[0]), f64::from(counter.modulo[1] - 1));
        let (last, first) = if to > from { (high, low) } else { (low, high) };
        let to_first_wrap = (last - f64::from(counter.at(from))).abs() + 0.5;
        let travel = (nearest_count(to) - nearest_count(from)).abs();
        let wraps = ((travel - to_first_wrap) / length).ceil().max(0.0);
        let stride = (wraps / MOST_WRAPS).ceil().max(1.0);
        for wrap in 0..(wraps / stride).ceil() as u32 {
            let distance = to_first_wrap + f64::from(wrap) * stride * length;
            let time = curve
                .time_to_reach(
                    from + distance * self.load.direction,
                    self.load.direction,
                    recording.until,
                    end,
                )
                .unwrap_or(end);
            let sample = self.sample(time.max(recording.until).min(end));
            recording.push(Sample { position: last, ..sample });
            recording.push(Sample { position: first, ..sample });
        }
    }

    fn sample(&self, time: f64) -> Sample {
        let state = self.load.curve.state(time);
        Sample {
            at: tick(time),
            position: self.counters[0].at(state.position).into(),
            speed: state.speed,
            current: self.load.current.at(time),
            inputs: self.inputs.status.high.into(),
            outputs: self.outputs.pins(&self.motor).cast_unsigned(),
            motor_on: self.motor.is_on,
        }
    }
}

impl Recording {
    fn push(&mut self, sample: Sample) {
        if self.samples.last() == Some(&sample) {
            return;
        }
        self.samples.push(sample);
        if self.samples.len() >= self.thin_at {
            let width = sample.at / SLICES + 1;
            self.samples =
                self.samples.chunk_by(|a, b| a.at / width == b.at / width).flat_map(extremes).collect();
            self.thin_at = MOST_SAMPLES.max(self.samples.len() * 2);
        }
    }
}

/// A slice's first and last samples, its highest and lowest, and the first change of each bit.
fn extremes(slice: &[Sample]) -> Vec<Sample> {
    let mut kept = vec![0, slice.len() - 1];
    for measure in
        [|sample: &Sample| sample.position, |sample: &Sample| sample.speed, |sample: &Sample| sample.current]
    {
        let order = |a: &usize, b: &usize| measure(&slice[*a]).total_cmp(&measure(&slice[*b]));
        kept.extend((0..slice.len()).min_by(order));
        kept.extend((0..slice.len()).max_by(order));
    }
    let bits = |sample: &Sample| sample.inputs | sample.outputs << 16 | u32::from(sample.motor_on) << 31;
    let mut changed = 0;
    for (place, sample) in slice.iter().enumerate() {
        let changes = bits(sample) ^ bits(&slice[0]);
        kept.extend((changes & !changed != 0).then_some(place));
        changed |= changes;
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|place| slice[place]).collect()
}
