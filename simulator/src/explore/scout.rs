//! Looks ahead of a run, for events whose effect comes a fixed time after them.
//!
//! An input with a filter races with the statement that runs when the filter lets it through. So it must also be tried
//! that long before each statement, when the run itself has not got there yet.

use std::collections::{BTreeSet, VecDeque};

use super::branch::{Branch, Context};
use super::tally::Ending;
use crate::scenario::{InputSource, Scenario};
use crate::world::World;
use crate::{Micros, limits};

pub struct Scout {
    /// The scenario's own delays, and the filters of its pins as they were last seen.
    fixed: Vec<Micros>,
    filters: Vec<(i32, Micros)>,
    /// Each of those, and each sum of two, in order.
    lags: Vec<Micros>,
    /// Only while there is a lag.
    ahead: Option<Branch>,
    /// The ends of its steps that are still to come for the trunk.
    moments: VecDeque<Micros>,
}

/// Each is a run to come, so with more the search is past any likely `max_runs`.
const MOST_MOMENTS: usize = 4 << 20;

impl Scout {
    pub fn of(trunk: &Branch) -> Scout {
        let Scenario { input, remote, modem, .. } = &trunk.path.root.options.scenario;
        let dials = modem.dial.iter().filter_map(|dial| dial.after_ms).chain(modem.dial_ms);
        let on_line = remote
            .iter()
            .map(|step| step.after_ms)
            .chain(dials)
            .filter(|time| time.1.is_none())
            .map(|time| time.0);
        let pins = input
            .iter()
            .filter(|input| !matches!(input.source, InputSource::Span { .. }))
            .map(|input| input.number.into());
        let mut scout = Scout {
            fixed: on_line.chain(trunk.world.machine.environment.lags()).collect(),
            filters: BTreeSet::from_iter(pins).into_iter().map(|pin| (pin, 0)).collect(),
            lags: Vec::new(),
            ahead: None,
            moments: VecDeque::new(),
        };
        scout.add_up_lags();
        scout
    }

    /// Has seen all that an event could meet, if it comes between where the trunk was and `end`.
    pub fn look_ahead(&mut self, before: &Branch, end: Micros, context: &Context) -> Result<(), Ending> {
        if let Some(controller) = before.world.machine.environment.controller() {
            let mut has_changed = false;
            for (pin, filter) in &mut self.filters {
                let time = controller.drive.pin_delay(*pin as u8);
                has_changed |= std::mem::replace(filter, time) != time;
            }
            if has_changed {
                self.add_up_lags();
            }
        }
        let Some(longest) = self.lags.last().filter(|_| !before.open.is_empty()) else { return Ok(()) };
        let (start, ahead) =
            (before.world.machine.state.now, self.ahead.get_or_insert_with(|| before.clone()));
        self.moments.drain(..self.moments.partition_point(|moment| *moment <= start));
        while self.moments.len() < MOST_MOMENTS
            && ahead.stop.is_none()
            && !ahead.needs_a_dial()
            && ahead.world.machine.state.now <= end + longest
        {
            ahead.advance(context, World::step)?;
            let now = ahead.world.machine.state.now;
            self.moments.extend((self.moments.back() != Some(&now)).then_some(now));
        }
        Ok(())
    }

    /// The first time from `earliest` whose effect falls on the end of a step, or just after it.
    pub fn next_time(&self, earliest: Micros) -> Option<Micros> {
        let meeting = |lag: &Micros| {
            let moment =
                self.moments.get(self.moments.partition_point(|moment| moment + 1 < earliest + lag))?;
            Some(moment.saturating_sub(*lag).max(earliest))
        };
        self.lags.iter().filter_map(meeting).min()
    }

    fn add_up_lags(&mut self) {
        let single = BTreeSet::from_iter(
            self.filters.iter().map(|(_, filter)| *filter).chain(self.fixed.iter().copied()),
        );
        let single = Vec::from_iter(single.into_iter().filter(|lag| *lag > 0).take(limits::LAGS));
        let sums = single
            .iter()
            .enumerate()
            .flat_map(|(place, first)| single[..place].iter().map(move |second| first + second));
        self.lags =
            Vec::from_iter(BTreeSet::from_iter(single.iter().copied().chain(sums).take(limits::LAGS)));
    }
}
