//! The panels of curves, and those of a drive's motor, inputs and outputs.

use ninepin_simulator::Recording;

use super::axes::{Ticks, TimeAxis, number};
use super::canvas::{
    BLUE, Canvas, Font, GREEN, GREY, GRID, INK, LEFT, ORANGE, PURPLE, Point, RIGHT, WHITE, shorten,
};
use super::events;
use super::traces::{self, Curve, Points, thin};

pub fn draw_curves(canvas: &mut Canvas, time: &TimeAxis, curves: &[Curve]) {
    for (curve, colour) in curves.iter().zip(CURVE_COLOURS.iter().cycle()) {
        draw_curve(canvas, time, curve, colour, &across(time, &curve.points));
    }
}

pub fn draw_levels(canvas: &mut Canvas, time: &TimeAxis, recording: &Recording) {
    let top = canvas.take(HEADING);
    canvas.text((LEFT, top + HEADING / 2.0 + 3.0), Font::new(12, INK).bold(), "Motor, inputs and outputs");
    for level in traces::levels(recording) {
        draw_level(canvas, time, &level.name, events::colour(level.kind), &across(time, &level.points));
    }
}

const CURVE_COLOURS: [&str; 4] = [BLUE, ORANGE, GREEN, PURPLE];

const HEADING: f64 = 30.0;
const CURVE_HEIGHT: f64 = 180.0;
const LEVEL_HEIGHT: f64 = 26.0;

/// Keeps a curve at the end of its scale off the panel's edge.
const MARGIN: f64 = 8.0;

/// The points have their place across, and their value.
fn draw_curve(canvas: &mut Canvas, time: &TimeAxis, curve: &Curve, colour: &'static str, points: &[Point]) {
    let values = || points.iter().map(|point| point.1);
    let (lowest, highest) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
    let heading = canvas.take(HEADING) + HEADING / 2.0 + 3.0;
    let title = if curve.unit.is_empty() {
        shorten(&curve.name, 60)
    } else {
        format!("{} ({})", curve.name, curve.unit)
    };
    canvas.text((LEFT, heading), Font::new(12, colour).bold(), &title);
    let [min, max, end] =
        [lowest, highest, values().next_back().unwrap_or(0.0)].map(|value| number(value, curve.decimals));
    let figures = format!("min {min} · max {max} · end {end}");
    canvas.text((RIGHT, heading), Font::new(11, GREY).right_aligned(), &figures);

    // A flat curve gets a scale of a few units of its last digit.
    let digit = 0.1f64.powi(curve.decimals as i32).max(highest.abs() * 1e-12);
    let widening = if highest - lowest < 4.0 * digit { 2.0 * digit } else { 0.0 };
    let ticks = Ticks::around(lowest - widening, highest + widening, 5.0);
    let (low, high) = (ticks.values[0], ticks.values[ticks.values.len() - 1]);
    let top = time.panel(canvas, CURVE_HEIGHT);
    let y = |value: f64| top + MARGIN + (CURVE_HEIGHT - 2.0 * MARGIN) * (high - value) / (high - low);
    for &value in &ticks.values {
        let (colour, width) = if value == 0.0 { (GREY, 0.5) } else { (GRID, 1.0) };
        canvas.line(&[(LEFT, y(value)), (RIGHT, y(value))], colour, width);
        canvas.text((LEFT - 8.0, y(value)), Font::new(11, GREY).right_aligned(), &ticks.label(value));
    }
    let outline = Vec::from_iter(thin(points, pixel).into_iter().map(|(x, value)| (x, y(value))));
    canvas.line(&outline, colour, 1.8);
}

/// The values are 0 and 1, and each holds until the next.
fn draw_level(canvas: &mut Canvas, time: &TimeAxis, name: &str, colour: &'static str, points: &[Point]) {
    let top = time.panel(canvas, LEVEL_HEIGHT);
    canvas.line(&[(LEFT, top), (RIGHT, top)], WHITE, 2.0);
    canvas.text((LEFT - 8.0, top + LEVEL_HEIGHT / 2.0), Font::new(11, colour).right_aligned(), name);

    let mut steps = vec![points[0]];
    for pair in points.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        steps.extend([(pair[1].0, pair[0].1), pair[1]]);
    }
    steps.push(points[points.len() - 1]);
    let y = |level: f64| top + LEVEL_HEIGHT - 5.0 - level * (LEVEL_HEIGHT - 10.0);
    let outline = Vec::from_iter(thin(&steps, pixel).into_iter().map(|(x, level)| (x, y(level))));
    canvas.area(&[&[(outline[0].0, y(0.0))], &outline[..], &[(RIGHT, y(0.0))]].concat(), colour, 0.18);
    canvas.line(&outline, colour, 1.4);
}

fn across(time: &TimeAxis, points: &Points) -> Vec<Point> {
    let mut placed = Vec::from_iter(points.iter().map(|(at, value)| (time.x(*at), *value)));
    // The axis of a very short run is longer than the run.
    placed.extend(points.last().map(|(_, value)| (RIGHT, *value)));
    placed
}

fn pixel(x: f64) -> u64 {
    x as u64
}
