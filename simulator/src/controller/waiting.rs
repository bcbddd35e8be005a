//! `wait` and `until`. Both skip to the next time at which anything can happen.

use ninepin_eval::Word;
use ninepin_eval::bytecode::Service;
use ninepin_eval::bytecode::elmo::{self, Approach, Until};
use ninepin_eval::machine::State;
use ninepin_syntax::Code;

use super::Controller;
use crate::transcript::Controls;
use crate::wait::{Unfinished, Wait};
use crate::{Fault, MILLISECOND, Micros};

/// When a condition may next come out otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Watch {
    /// `Micros::MAX` if never, by itself.
    pub change: Micros,
    /// A stimulus may change it too.
    pub listens: bool,
}

/// An `until` between two polls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sleep {
    since: Micros,
    watch: Watch,
}

impl Sleep {
    pub fn hear(&mut self, time: Micros) {
        if self.watch.listens {
            self.watch.change = self.watch.change.min(time);
        }
    }

    /// Polls keep their rhythm, however many are skipped.
    fn end(&self) -> Option<Micros> {
        let polls = self.watch.change.saturating_sub(self.since).div_ceil(LOOK_INTERVAL).max(1);
        (self.watch.change != Micros::MAX)
            .then(|| self.since.saturating_add(polls.saturating_mul(LOOK_INTERVAL)))
    }
}

const LONGEST_WAIT_MS: u64 = 32_000;
const LOOK_INTERVAL: Micros = MILLISECOND;
/// In milliseconds: where a timer wraps, and by how much its rounding can mislead.
const LONGEST_TIMER: f32 = (u32::MAX / 1000) as f32;
const TIMER_MARGIN: f32 = 2.0;

pub(super) fn deadline(milliseconds: Word, now: Micros) -> Result<Word, Fault> {
    // A negative time is a large word.
    if milliseconds.0 > LONGEST_WAIT_MS {
        let message = format!("`wait` takes 0 to {LONGEST_WAIT_MS} ms, and not {}", milliseconds.as_int());
        return Err(Fault::new(Code::ValueOutOfRange, message));
    }
    Ok(Word(now + milliseconds.0 * MILLISECOND))
}

impl Controller {
    pub(super) fn wait(
        &mut self,
        deadline: Micros,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Unfinished> {
        if state.now >= deadline {
            return Ok(());
        }
        state.thread.next -= 1;
        if self.interrupt(state, controls) {
            return Ok(());
        }
        state.thread.next += 1;
        Err(self.waiting(Some(deadline), false))
    }

    pub(super) fn until(
        &mut self,
        until: &Until,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Unfinished> {
        let (sleep, is_new) = match self.sleep.take() {
            Some(sleep) => (sleep, false),
            None if state.get(until.condition).number().is_true() => {
                self.watch = None;
                return Ok(());
            }
            None => (Sleep { since: state.now, watch: self.watch_of(until, state) }, true),
        };
        let end = sleep.end();
        let is_out_of_time = state.now >= controls.max_time && (end.is_some() || !is_new);
        if is_out_of_time
            || end.is_some_and(|end| state.now >= end)
            || (!state.is_aside && self.next_routine().is_some())
        {
            self.watch = Some(Watch { change: Micros::MAX, listens: false });
            state.thread.next = until.again;
            return Ok(());
        }
        let waiting = self.waiting(end, sleep.watch.listens);
        self.sleep = Some(sleep);
        Err(waiting)
    }

    /// Something has changed that an `until` may wait for.
    pub fn wake(&mut self) {
        (self.watch, self.sleep) = (None, None);
    }

    pub fn explain_wait(&mut self, service: &Service) -> String {
        let condition =
            if let Service::Elmo(elmo::Service::Until(until)) = service { &until.text } else { "" };
        self.sleep = None;
        format!("`{condition}` cannot end, as nothing that it reads can change any more")
    }

    /// It ends early for an automatic routine.
    fn waiting(&self, end: Option<Micros>, listens: bool) -> Unfinished {
        let until = end.map(|end| end.min(self.next_trigger()));
        Unfinished::Waiting(Wait { until, listens: listens || self.routines.are_awaited() })
    }

    fn watch_of(&self, until: &Until, state: &State) -> Watch {
        // What the first poll read was not watched.
        let Some(watch) = self.watch.filter(|_| !until.has_effects && self.next_routine().is_none()) else {
            return Watch { change: state.now, listens: false };
        };
        let near = until.approach.and_then(|approach| self.time_when_near(approach, state));
        Watch {
            change: near.unwrap_or(watch.change).min(self.next_trigger()),
            listens: watch.listens || self.routines.are_awaited(),
        }
    }

    fn time_when_near(&self, approach: Approach, state: &State) -> Option<Micros> {
        match approach {
            Approach::Position { goal } => {
                let goal = Some(state.get(goal)).filter(|goal| goal.is_int())?;
                Some(self.drive.next_position_against(goal.as_int()).unwrap_or(Micros::MAX))
            }
            Approach::Timer { reading, goal } => {
                let [reading, goal] = [reading, goal].map(|register| state.get(register).number().to_float());
                let next = if goal < reading { LONGEST_TIMER } else { goal.min(LONGEST_TIMER) };
                Some(state.now + (next - reading - TIMER_MARGIN) as Micros * MILLISECOND)
            }
        }
    }
}
