//! The curve of a watched expression, which takes no more memory for a longer run.

use ninepin_simulator::{Micros, Value};

use super::traces::{Curve, Points, thin};

pub struct Watched {
    name: String,
    has_fractions: bool,
    points: Points,
}

const MOST_POINTS: usize = 1 << 15;
/// Several for each pixel of a plot. Each keeps four points at most.
const COLUMNS: Micros = 1 << 12;

impl Watched {
    pub fn new(name: String) -> Watched {
        Watched { name, has_fractions: false, points: Vec::new() }
    }

    /// A number holds until the next. Anything else is passed over.
    pub fn add(&mut self, at: Micros, value: Option<&Value>) {
        let value = match value {
            Some(&Value::Int(number)) => f64::from(number),
            Some(&Value::Float(number)) if number.is_finite() => f64::from(number),
            _ => return,
        };
        match self.points.last() {
            Some(&(_, last)) if last == value => return,
            Some(&(_, last)) => self.points.push((at, last)),
            None => {}
        }
        self.points.push((at, value));
        self.has_fractions |= value.fract() != 0.0;
        if self.points.len() >= MOST_POINTS {
            self.points = thin(&self.points, |time| time / (at / COLUMNS + 1));
        }
    }

    /// `None` if it never was a number.
    pub fn curve(&self, end: Micros) -> Option<Curve> {
        let &(at, last) = self.points.last()?;
        let points = [&self.points[..], &[(end.max(at), last)]].concat();
        let decimals = if self.has_fractions { 3 } else { 0 };
        Some(Curve { name: self.name.clone(), unit: "", decimals, points })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_watch_stays_small_and_keeps_its_peak() {
        let mut watched = Watched::new(String::new());
        for at in 0..200_000 {
            watched.add(at, Some(&Value::Int(if at == 4321 { 7 } else { at as i32 % 2 })));
            assert!(watched.points.len() < MOST_POINTS);
        }
        let points = watched.curve(300_000).unwrap().points;
        // The peak holds from 4321 to 4322.
        assert!(points.iter().any(|point| matches!(point, (4321..=4322, 7.0))));
        assert_eq!(points.last(), Some(&(300_000, 1.0)));
    }
}
