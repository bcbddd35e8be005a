//! Signals as polynomials of time, and the window within which a plan made from them holds.
//! Times are in seconds, and positions in counts.

use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct State {
    pub(super) time: f64,
    pub(super) position: f64,
    pub(super) speed: f64,
}

/// A cubic in the time since `start`, with its constant term first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Curve {
    pub(super) start: f64,
    terms: [f64; 4],
}

impl Curve {
    pub(super) const fn constant(value: f64) -> Curve {
        Curve::line(0.0, value, 0.0)
    }

    pub(super) const fn line(start: f64, value: f64, slope: f64) -> Curve {
        Curve { start, terms: [value, slope, 0.0, 0.0] }
    }

    pub(super) fn ramp(from: State, acceleration: f64) -> Curve {
        Curve { start: from.time, terms: [from.position, from.speed, acceleration / 2.0, 0.0] }
    }

    /// The one cubic that passes through both states.
    pub(super) fn between(from: State, to: State, duration: f64) -> Curve {
        let mean_speed = (to.position - from.position) / duration;
        let square = (3.0 * mean_speed - 2.0 * from.speed - to.speed) / duration;
        let cube = (from.speed + to.speed - 2.0 * mean_speed) / (duration * duration);
        Curve { start: from.time, terms: [from.position, from.speed, square, cube] }
    }

    #[inline]
    pub(super) fn at(&self, time: f64) -> f64 {
        value_of(&self.terms, time - self.start)
    }

    #[inline]
    pub(super) fn state(&self, time: f64) -> State {
        State { time, position: self.at(time), speed: self.slope().at(time) }
    }

    #[inline]
    pub(super) fn is_constant(&self) -> bool {
        self.terms[1] == 0.0 && self.terms[2] == 0.0 && self.terms[3] == 0.0
    }

    #[inline]
    pub(super) fn slope(&self) -> Curve {
        let [_, linear, square, cube] = self.terms;
        Curve { start: self.start, terms: [linear, 2.0 * square, 3.0 * cube, 0.0] }
    }

    /// The integral that has `value` at `time`. The curve must be quadratic at most.
    pub(super) fn integral(&self, time: f64, value: f64) -> Curve {
        let [constant, linear, square, _] = self.counted_from(time).terms;
        Curve { start: time, terms: [value, constant, linear / 2.0, square / 3.0] }
    }

    /// The same, later and higher.
    pub(super) fn shifted(&self, delay: f64, rise: f64) -> Curve {
        Curve { start: self.start + delay, ..*self + rise }
    }

    /// Its least and greatest values from one time to another.
    pub(super) fn extremes(&self, from: f64, to: f64) -> [f64; 2] {
        let [constant, linear, square, _] = self.slope().terms;
        let turns = quadratic_roots(constant, linear, square).map(|turn| self.start + turn);
        let values =
            turns.into_iter().filter(|turn| (from..to).contains(turn)).chain([to]).map(|time| self.at(time));
        values.fold([self.at(from); 2], |[low, high], value| [low.min(value), high.max(value)])
    }

    /// When it next gets to a level that it is moving toward. It must not turn round before `end`.
    pub(super) fn time_to_reach(&self, level: f64, direction: f64, now: f64, end: f64) -> Option<f64> {
        let terms = (self.counted_from(now) + -level).terms;
        if terms[0] * direction >= 0.0 {
            return Some(now);
        }
        let time = level.is_finite().then(|| first_root(&terms, 0.0, end - now));
        time.flatten().map(|elapsed| now + elapsed)
    }

    #[inline]
    pub(super) fn counted_from(&self, start: f64) -> Curve {
        if start == self.start {
            return *self;
        }
        let (elapsed, [_, _, square, cube]) = (start - self.start, self.terms);
        Curve { start, terms: [self.at(start), self.slope().at(start), square + 3.0 * cube * elapsed, cube] }
    }
}

impl Add for Curve {
    type Output = Curve;

    fn add(self, other: Curve) -> Curve {
        let start = self.start.max(other.start);
        let [left, right] = [self, other].map(|curve| curve.counted_from(start).terms);
        Curve { start, terms: std::array::from_fn(|power| left[power] + right[power]) }
    }
}

impl Add<f64> for Curve {
    type Output = Curve;

    fn add(mut self, rise: f64) -> Curve {
        self.terms[0] += rise;
        self
    }
}

impl Mul<f64> for Curve {
    type Output = Curve;

    fn mul(self, factor: f64) -> Curve {
        Curve { start: self.start, terms: self.terms.map(|term| term * factor) }
    }
}

impl Neg for Curve {
    type Output = Curve;

    fn neg(self) -> Curve {
        self * -1.0
    }
}

impl Sub for Curve {
    type Output = Curve;

    fn sub(self, other: Curve) -> Curve {
        self + -other
    }
}

/// The time for which a plan holds. Every question about a curve is asked through it, and ends it where the
/// answer changes, so that no part can decide something and forget to look again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) now: f64,
    pub(super) end: f64,
    /// A time that is no more than rounding error. What happens within it has happened.
    pub(super) slack: f64,
}

impl Window {
    pub(super) fn starting(now: f64) -> Window {
        Window { now, end: f64::INFINITY, slack: 1e-9 + now * 1e-15 }
    }

    pub(super) fn end_by(&mut self, time: f64) {
        self.end = self.end.min(time.max(self.now + self.slack));
    }

    /// Whether a time has come. If not, the window ends there.
    pub(super) fn has_reached(&mut self, time: f64) -> bool {
        let has_reached = time <= self.now + self.slack;
        if !has_reached {
            self.end_by(time);
        }
        has_reached
    }

    /// Whether the curve is above the level, from now to the end of the window.
    #[inline(always)]
    pub(super) fn is_above(&mut self, curve: Curve, level: f64) -> bool {
        self.side(curve, [f64::NEG_INFINITY, level]) > 0.0
    }

    /// 1 above the band, -1 below it, and 0 within it or on its edges.
    #[inline(always)]
    pub(super) fn side(&mut self, curve: Curve, [low, high]: [f64; 2]) -> f64 {
        if (low.is_infinite() && high.is_infinite()) || curve.is_constant() {
            return match curve.terms[0] {
                value if value > high => 1.0,
                value if value < low => -1.0,
                _ => 0.0,
            };
        }
        let [value, linear, square, cube] = curve.counted_from(self.now).terms;
        let reach = value_of(&[0.0, linear.abs(), square.abs(), cube.abs()], self.end - self.now);
        if reach < high - value && reach < value - low {
            return 0.0;
        }
        let mut is_beyond = |level: f64, sign: f64| match (value - level) * sign {
            gap if level.is_infinite() || reach < gap.abs() => gap > 0.0,
            gap => self.is_positive(gap, linear * sign, square * sign, cube * sign),
        };
        if is_beyond(high, 1.0) {
            1.0
        } else if is_beyond(low, -1.0) {
            -1.0
        } else {
            0.0
        }
    }

    /// Of a polynomial in the time from now, which may cross 0.
    #[inline(never)]
    fn is_positive(&mut self, constant: f64, linear: f64, square: f64, cube: f64) -> bool {
        let terms = [constant, linear, square, cube];
        let crossing = first_root(&terms, self.slack, self.end - self.now - self.slack);
        self.end_by(crossing.map_or(self.end, |elapsed| self.now + elapsed));
        // Well inside the window, rounding cannot give the wrong side. Its very middle is often a tangent.
        value_of(&terms, self.slack + (self.end - self.now - self.slack).min(1.0) * 0.382) > 0.0
    }

    /// The curve, held within a band.
    pub(super) fn clip(&mut self, curve: Curve, band: [f64; 2]) -> Curve {
        match self.side(curve, band) {
            0.0 => curve,
            side => Curve::constant(band[end_of(side)]),
        }
    }

    /// Ends the window where a condition becomes true, if it is true at `time`.
    pub(super) fn end_at_onset(&mut self, time: f64, holds: impl Fn(f64) -> bool) {
        if time.is_finite() && holds(time) {
            self.end_by(bisect(self.now, time, holds));
        }
    }
}

/// Times how long a condition has held without a break.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Timer(Option<f64>);

impl Timer {
    pub(super) fn has_held(&mut self, condition: bool, duration: f64, window: &mut Window) -> bool {
        self.0 = condition.then(|| self.0.unwrap_or(window.now + duration));
        self.0.is_some_and(|deadline| window.has_reached(deadline))
    }

    pub(super) fn is_running(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn reset(&mut self) {
        self.0 = None;
    }

    pub(super) fn time_left(&self, now: f64) -> f64 {
        self.0.map_or(-1.0, |deadline| (deadline - now).max(0.0))
    }

    pub(super) fn delay(&mut self, time: f64) {
        self.0 = self.0.map(|deadline| deadline + time);
    }
}

/// The index, in a pair of low and high, of the end that lies in a direction.
pub(super) fn end_of(direction: f64) -> usize {
    usize::from(direction > 0.0)
}

#[inline]
fn value_of(terms: &[f64; 4], time: f64) -> f64 {
    terms[0] + time * (terms[1] + time * (terms[2] + time * terms[3]))
}

/// The first time in the open interval at which the polynomial changes sign.
#[inline]
fn first_root(terms: &[f64; 4], after: f64, before: f64) -> Option<f64> {
    let [constant, linear, square, cube] = *terms;
    if cube == 0.0 {
        return quadratic_roots(constant, linear, square)
            .into_iter()
            .find(|&root| after < root && root < before);
    }
    // Cauchy's bound on the roots.
    let before = before.min(1.0 + constant.abs().max(linear.abs()).max(square.abs()) / cube.abs());
    let turns = quadratic_roots(linear, 2.0 * square, 3.0 * cube).into_iter().filter(|&turn| turn < before);
    let is_positive = value_of(terms, after) > 0.0;
    let has_crossed = |time: f64| (value_of(terms, time) > 0.0) != is_positive;
    let mut from = after;
    for to in turns.chain([before]).filter(|&to| to > after) {
        if has_crossed(to) {
            return Some(bisect(from, to, has_crossed));
        }
        from = to;
    }
    None
}

/// In order. One that does not exist is not a number, or is infinite.
fn quadratic_roots(constant: f64, linear: f64, square: f64) -> [f64; 2] {
    if square == 0.0 {
        return [-constant / linear, f64::NAN];
    }
    let half_sum = -(linear + (linear * linear - 4.0 * square * constant).sqrt().copysign(linear)) / 2.0;
    let (first, second) = (half_sum / square, constant / half_sum);
    [first.min(second), first.max(second)]
}

/// The earliest time found at which a condition holds, given that it does at `high`.
fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = low + (high - low) / 2.0;
        if high - low < 1e-13 || middle <= low || middle >= high {
            return high;
        }
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
}
