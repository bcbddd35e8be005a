//! Tells a run that waits for the outside world from one that is merely long, by what it has been reading.

use ninepin_analysis::builtins::Builtin;
use ninepin_analysis::elmo::commands::CommandId;
use ninepin_eval::bytecode::{Service, elmo};
use ninepin_eval::machine::State;

use crate::NeededInput;
use crate::drive::{Drive, PIN_COUNT};
use crate::scenario::Scenario;

#[derive(Clone, Debug, PartialEq)]
pub struct Polls {
    recent: Vec<Poll>,
    /// The pins that the scenario drives, with pin 1 in bit 0.
    supplied_pins: u16,
    has_far_end: bool,
}

/// How a run is held up.
#[derive(Clone, Copy, PartialEq)]
pub enum Hold {
    /// In a wait that cannot end.
    Stuck,
    /// In a loop, which has read one thing at least this often.
    Spinning(u64),
}

#[derive(Clone, Debug, PartialEq)]
struct Poll {
    source: Source,
    times: u64,
    last_step: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Command(CommandId, Option<i32>),
    /// It had nothing to give.
    Line,
}

/// Reads that are more steps apart than this are not taken for one loop's.
const LONGEST_LOOP: u64 = 1_000;

impl Polls {
    pub fn new(scenario: &Scenario) -> Polls {
        Polls {
            recent: Vec::new(),
            supplied_pins: scenario.input.iter().fold(0, |pins, input| pins | 1 << (input.number - 1)),
            has_far_end: !scenario.remote.is_empty() || !scenario.modem.dial.is_empty(),
        }
    }

    /// Before a read, whose result may take the place of its index.
    #[inline]
    pub fn before(&mut self, service: &Service, state: &State) {
        if let Service::Elmo(elmo::Service::Read { command, index, .. }) = *service
            && matches!(command.letters(), b"IB" | b"IP" | b"HM" | b"HY" | b"HF")
        {
            self.add(Source::Command(command, index.map(|index| state.get(index).as_int())), state.steps);
        }
    }

    #[inline]
    pub fn after(&mut self, service: &Service, state: &State) {
        if let Service::Router(call) = service
            && matches!(call.builtin, Builtin::Waitfor | Builtin::Rgetc | Builtin::Rgets | Builtin::Getdcd)
            && state.get(call.window).as_int() == 0
        {
            self.add(Source::Line, state.steps);
        }
    }

    pub fn needed_on_line(&self, hold: Hold, state: &State) -> Option<NeededInput> {
        let is_waiting = hold == Hold::Stuck || self.holding(hold, state).next().is_some();
        (is_waiting && !self.has_far_end).then(|| needed(hold, "the far end", Vec::new()))
    }

    pub fn needed_by_drive(&self, drive: &Drive, hold: Hold, state: &State) -> Option<NeededInput> {
        let pins_of = |source| match source {
            Source::Command(command, index) => pins_behind(drive, command, index),
            Source::Line => 0,
        };
        let read = Vec::from_iter(self.holding(hold, state).map(pins_of).filter(|pins| *pins != 0));
        // A word of many pins may be read for any one of them.
        let unsupplied =
            read.iter().filter(|pins| *pins & self.supplied_pins == 0).fold(0, |all, pins| all | pins);
        let pins = Vec::from_iter((1..=PIN_COUNT).filter(|pin| unsupplied >> (pin - 1) & 1 == 1));
        let numbers = Vec::from_iter(pins.iter().map(u8::to_string));
        match numbers.len() {
            0 => None,
            1 => Some(needed(hold, &format!("input {}", numbers[0]), pins)),
            count if count == usize::from(drive.family().pin_count) => {
                Some(needed(hold, "the digital inputs", Vec::new()))
            }
            _ => Some(needed(hold, &format!("inputs {}", numbers.join(", ")), pins)),
        }
    }

    fn holding(&self, hold: Hold, state: &State) -> impl Iterator<Item = Source> {
        // An `until` is found to be stuck at its second look.
        let (reach, least) = match hold {
            Hold::Stuck => (1, 1),
            Hold::Spinning(times) => (LONGEST_LOOP, times),
        };
        let since = state.steps.saturating_sub(reach);
        self.recent
            .iter()
            .filter(move |poll| poll.last_step >= since && poll.times >= least)
            .map(|poll| poll.source)
    }

    #[inline(never)]
    fn add(&mut self, source: Source, step: u64) {
        self.recent.retain(|poll| poll.last_step + LONGEST_LOOP >= step);
        match self.recent.iter_mut().find(|poll| poll.source == source) {
            Some(poll) => (poll.times, poll.last_step) = (poll.times + 1, step),
            None => self.recent.push(Poll { source, times: 1, last_step: step }),
        }
    }
}

/// The pins that a reading follows, whatever `IL` and homing make of them: each is tried on a copy of the drive.
fn pins_behind(drive: &Drive, command: CommandId, index: Option<i32>) -> u16 {
    let read = |drive: &Drive| drive.read(command, index).ok();
    let changes_it = |pin: &u8| {
        let mut trial = drive.clone();
        let (level, before) = (trial.pin(*pin), read(&trial));
        [!level, level].into_iter().any(|level| {
            trial.set_pin(*pin, level);
            read(&trial) != before
        })
    };
    (1..=PIN_COUNT).filter(changes_it).fold(0, |pins, pin| pins | 1 << (pin - 1))
}

fn needed(hold: Hold, what: &str, pins: Vec<u8>) -> NeededInput {
    let verb = if hold == Hold::Stuck { "waits for" } else { "keeps polling" };
    NeededInput { message: format!("it {verb} {what}, which nothing supplies"), pins }
}
