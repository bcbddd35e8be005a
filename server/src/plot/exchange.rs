//! A router script's panels: when each side spoke, and what it said.

use ninepin_simulator::{Event, EventKind};

use super::axes::TimeAxis;
use super::canvas::{BLUE, Canvas, Font, GREEN, GREY, GRID, INK, LEFT, RIGHT, WHITE, shorten};
use super::events::{self, Numbered, ROW};

/// A lane for each direction, and one for all else, with a stroke for each event.
pub fn draw_lanes(canvas: &mut Canvas, time: &TimeAxis, all: &[Event]) {
    for (name, kind) in
        [("Sent", EventKind::Sent), ("Received", EventKind::Received), ("Line", EventKind::Line)]
    {
        let top = time.panel(canvas, LANE_HEIGHT);
        canvas.line(&[(LEFT, top), (RIGHT, top)], WHITE, 2.0);
        let font = Font::new(11, events::colour(kind)).right_aligned();
        canvas.text((LEFT - 8.0, top + LANE_HEIGHT / 2.0), font, name);
        let lane_of = |event: &Event| if is_traffic(event) { event.kind } else { EventKind::Line };
        let stroke = |event: &Event| (time.x(event.at), events::colour(event.kind));
        let mut strokes = Vec::from_iter(all.iter().filter(|event| lane_of(event) == kind).map(stroke));
        strokes.dedup_by(|later, earlier| later.0 - earlier.0 < 1.0 && later.1 == earlier.1);
        for (x, colour) in strokes {
            canvas.rectangle((x - 1.5, top + 6.0), (3.0, LANE_HEIGHT - 12.0), 1.0, colour);
        }
    }
}

/// A sequence chart, a row for each event.
pub fn draw_sequence(canvas: &mut Canvas, shown: &[Numbered]) {
    let heading = canvas.take(30.0) + 16.0;
    canvas.text((SCRIPT, heading), Font::new(12, BLUE).bold().centred(), "Script");
    canvas.text((FAR_END + 20.0, heading), Font::new(12, GREEN).bold().right_aligned(), "Modem and far end");
    for numbered in shown {
        let event = numbered.event;
        let top = canvas.take(ROW + 6.0);
        let (y, colour) = (top + ROW - 2.0, events::colour(event.kind));
        for x in [SCRIPT, FAR_END] {
            canvas.line(&[(x, top), (x, canvas.bottom)], GRID, 3.0);
        }
        events::draw_number_and_time(canvas, 30.0, y, numbered);
        let text = shorten(&event.text, 100);
        let font = Font::new(12, INK).monospace();
        let (from, to, font) = match event.kind {
            EventKind::Sent => (SCRIPT, FAR_END, font),
            EventKind::Received => (FAR_END, SCRIPT, font.right_aligned()),
            _ => {
                canvas.text((MIDDLE, y), Font::new(12, colour).bold().centred(), &text);
                continue;
            }
        };
        let forwards = (to - from).signum();
        canvas.text((from + 10.0 * forwards, y - 9.0), font, &text);
        canvas.line(&[(from, y), (to - 8.0 * forwards, y)], colour, 1.0);
        let barbs = to - 10.0 * forwards;
        canvas.area(&[(to, y), (barbs, y - 4.0), (barbs, y + 4.0)], colour, 1.0);
    }
    if shown.is_empty() {
        let top = canvas.take(ROW);
        canvas.text((MIDDLE, top), Font::new(12, GREY).centred(), "Nothing was sent or received.");
    }
}

const LANE_HEIGHT: f64 = 30.0;

/// Where the two sides stand in the sequence chart.
const SCRIPT: f64 = 170.0;
const FAR_END: f64 = RIGHT;
const MIDDLE: f64 = (SCRIPT + FAR_END) / 2.0;

fn is_traffic(event: &Event) -> bool {
    matches!(event.kind, EventKind::Sent | EventKind::Received)
}
