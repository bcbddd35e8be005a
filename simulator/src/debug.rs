//! A run that can be stopped, looked into, changed and taken backwards.
//!
//! Runs are deterministic, so a moment is named by its count of steps, and any earlier one is reached by
//! replaying from a snapshot. Only the past is kept: going forward always runs the script.

mod backward;
mod breakpoints;
mod conditions;
mod evaluation;
mod history;
mod moment;
#[cfg(test)]
mod tests;
mod variables;
mod watched;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ninepin_analysis::Analysis;

use self::backward::Search;
use self::breakpoints::{Arrival, Observer};
pub use self::breakpoints::{Breakpoint, BreakpointId, Breakpoints, Location, Placement};
pub use self::evaluation::Purpose;
use self::history::History;
use self::moment::Moment;
pub use self::variables::{Container, Variable};
use crate::secrets::EventMask;
use crate::transcript::{Controls, Transcript, Usage};
use crate::world::{Device, Start, UNLIMITED, World};
use crate::{Event, Micros, NeededInput, Outcome, RunError, RunOptions, Secrets, StackFrame};
use ninepin_eval::compile;
use ninepin_eval::machine::Stop;

pub struct Debugger {
    analysis: Analysis,
    limits: (Micros, u64),
    present: Moment,
    history: History,
    breakpoints: Breakpoints,
    journey: Option<Journey>,
    /// The moments from and to which the latest steps went, so that a step back undoes one whole.
    trail: VecDeque<(u64, u64)>,
    transcript: Usage,
    notes: Vec<String>,
    secrets: Secrets,
    has_started: bool,
    pub stops_on_error: bool,
    pub stops_when_stuck: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// Takes up the first statement, and stays there or runs on.
    Start {
        stop_on_entry: bool,
    },
    Continue,
    StepIn,
    StepOver,
    StepOut,
    StepBack,
    ReverseContinue,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stopped {
    /// At the first statement, or the earliest that is remembered.
    Entry,
    Step,
    Breakpoint(Vec<BreakpointId>),
    /// A rule has just been broken. It is the last of the outcome's.
    Rule,
    /// A run-time error or a wait that cannot end. `outcome` says which.
    Failure,
    Ended,
}

#[derive(Clone, Copy, Debug)]
pub enum Output<'a> {
    Event(&'a Event),
    /// From a log point, or about a condition that failed. It is safe to print.
    Log(&'a str),
}

enum Journey {
    Start {
        stop_on_entry: bool,
    },
    /// A step ends at the first statement with no more than `depth` calls under way.
    Forward {
        from: u64,
        depth: Option<usize>,
    },
    StepBack,
    Backward(Box<Search>),
}

/// Steps in one call of `proceed`: a few milliseconds' worth.
const SLICE: u64 = 1 << 15;
/// Steps between two chances of a snapshot, when nothing needs watching.
const STRIDE: u64 = 1 << 11;
const LONGEST_TRAIL: usize = 100_000;

impl Debugger {
    /// The script has no errors. It then stands before its first statement.
    pub fn launch(
        analysis: &Analysis,
        options: &RunOptions,
        sink: &mut dyn FnMut(&Event),
    ) -> Result<Debugger, RunError> {
        let refusal = |fault| RunError::new(fault, analysis.language());
        let program = Arc::new(compile::program(analysis, &analysis.bodies()).map_err(refusal)?);
        let secrets = options.scenario.secrets.clone();
        let mut controls =
            Controls::unlimited(Transcript::new(sink).masking(EventMask::new(&secrets, [&[], &[]])));
        let (world, started) =
            World::set_up(analysis, program.clone(), options, Start::AtEntryPoint, &mut controls);
        started.map_err(refusal)?;
        let (mut present, limits) = (Moment::new(world), options.limits(UNLIMITED));
        controls.limit(limits);
        present.advance(0, &mut controls);
        controls.transcript.release(true);
        Ok(Debugger {
            analysis: analysis.clone(),
            limits,
            history: History::starting_at(&present),
            present,
            breakpoints: Breakpoints::new(analysis, program),
            journey: None,
            trail: VecDeque::new(),
            transcript: controls.transcript.used,
            notes: controls.transcript.notes,
            secrets,
            has_started: false,
            stops_on_error: true,
            stops_when_stuck: true,
        })
    }

    /// Replaces them all. One that is unchanged keeps its count of hits.
    pub fn set_breakpoints(&mut self, breakpoints: &[Breakpoint]) -> Vec<Placement> {
        self.breakpoints.replace(breakpoints, self.present.steps() + u64::from(self.has_started))
    }

    /// `proceed` then carries it out.
    pub fn begin(&mut self, motion: Motion) {
        let (from, depth) = (self.present.steps(), self.present.depth());
        let forward = |depth| Journey::Forward { from, depth };
        self.journey = Some(match motion {
            Motion::Start { stop_on_entry } => Journey::Start { stop_on_entry },
            Motion::Continue => forward(None),
            Motion::StepIn => forward(Some(usize::MAX)),
            Motion::StepOver => forward(Some(depth)),
            Motion::StepOut => forward(Some(depth.saturating_sub(1))),
            Motion::StepBack => Journey::StepBack,
            Motion::ReverseContinue => Journey::Backward(Box::new(Search::before(from))),
        });
    }

    pub fn is_running(&self) -> bool {
        self.journey.is_some()
    }

    pub fn pause(&mut self) {
        self.journey = None;
    }

    /// Goes on for a few milliseconds, or until `interrupt` is set. `None` if it has not stopped yet.
    pub fn proceed(&mut self, interrupt: &AtomicBool, sink: &mut dyn FnMut(Output)) -> Option<Stopped> {
        let mut journey = self.journey.take()?;
        let stopped = match &mut journey {
            &mut Journey::Start { stop_on_entry } => {
                journey = Journey::Forward { from: 0, depth: None };
                self.start(stop_on_entry, sink)
            }
            &mut Journey::Forward { from, depth } => {
                let stopped = self.go_forward(depth, interrupt, sink);
                if stopped.is_some() && depth.is_some() {
                    self.trail.drain(..self.trail.len().saturating_sub(LONGEST_TRAIL));
                    self.trail.push_back((from, self.present.steps()));
                }
                stopped
            }
            Journey::StepBack => Some(self.step_back()),
            Journey::Backward(search) => self.search_backward(search, interrupt),
        };
        self.journey = stopped.is_none().then_some(journey);
        stopped
    }

    /// Innermost first. Once the code has ended, the last statement that was watched stands for it.
    pub fn stack(&self) -> impl Iterator<Item = StackFrame> {
        let state = &self.present.world.machine.state;
        let last = (self.present.depth() == 0).then(|| state.stack_frame(self.present.last_step, false));
        state.stack().chain(last)
    }

    /// That of a cancelled run, if it has not ended.
    pub fn outcome(&self) -> Outcome {
        let stop = self.present.ending.as_ref().unwrap_or(&Stop::Cancelled);
        let mut outcome = self.present.world.clone().outcome(stop, &mut self.quiet_controls());
        outcome.notes.splice(..0, self.notes.iter().chain(&outcome.unused).cloned().collect::<Vec<_>>());
        outcome.masked(&self.secrets)
    }

    pub fn needed_input(&self) -> Option<NeededInput> {
        self.present.world.needed_input(self.present.ending.as_ref())
    }

    fn start(&mut self, stop_on_entry: bool, sink: &mut dyn FnMut(Output)) -> Option<Stopped> {
        self.has_started = true;
        let mut observer = Observer::new(&self.breakpoints, &self.present);
        let Arrival { hits, logs } = observer.arrive(&mut self.present, true);
        logs.iter().for_each(|line| sink(Output::Log(line)));
        self.history = History::starting_at(&self.present);
        if self.present.broken_rules() > 0 {
            return Some(Stopped::Rule);
        }
        if stop_on_entry && self.present.ending.is_none() {
            return Some(Stopped::Entry);
        }
        (!hits.is_empty()).then_some(Stopped::Breakpoint(hits))
    }

    fn go_forward(
        &mut self,
        depth: Option<usize>,
        interrupt: &AtomicBool,
        sink: &mut dyn FnMut(Output),
    ) -> Option<Stopped> {
        if self.present.ending.is_some() {
            return Some(Stopped::Ended);
        }
        // Events and log points share the sink, and keep their order.
        let sink = std::cell::RefCell::new(sink);
        let mut pass_on = |event: &Event| sink.borrow_mut()(Output::Event(event));
        let mut transcript = Transcript::continuing(&mut pass_on, self.transcript).masking(self.event_mask());
        transcript.notes = std::mem::take(&mut self.notes);
        let mut controls = Controls { cancel: Some(interrupt), transcript, ..self.quiet_controls() };

        let Debugger { present, history, breakpoints, .. } = self;
        let is_watched =
            depth.is_some() || !breakpoints.is_empty() || present.world.machine.environment.has_rules();
        let broken = present.broken_rules();
        let (mut observer, slice_end) = (Observer::new(breakpoints, present), present.steps() + SLICE);
        let mut stopped = None;
        while stopped.is_none() && present.ending.is_none() && present.steps() < slice_end {
            if !present.advance(if is_watched { 1 } else { STRIDE }, &mut controls) {
                break;
            }
            let Arrival { hits, logs } = observer.arrive(present, true);
            if !logs.is_empty() {
                controls.transcript.release(true);
            }
            logs.iter().for_each(|line| sink.borrow_mut()(Output::Log(line)));
            history.offer(present);
            if present.broken_rules() > broken {
                stopped = Some(Stopped::Rule);
            } else if !hits.is_empty() {
                stopped = Some(Stopped::Breakpoint(hits));
            } else if depth.is_some_and(|depth| present.is_at_statement() && present.depth() <= depth) {
                stopped = Some(Stopped::Step);
            }
        }
        controls.transcript.release(present.ending.is_none());
        (self.transcript, self.notes) = (controls.transcript.used, controls.transcript.notes);
        match &self.present.ending {
            Some(Stop::Failed(_)) if self.stops_on_error => Some(Stopped::Failure),
            Some(Stop::Stuck(_)) if self.stops_when_stuck => Some(Stopped::Failure),
            Some(_) if self.outcome().broken_rules.len() > broken => Some(Stopped::Rule),
            Some(_) => stopped.or(Some(Stopped::Ended)),
            None => stopped,
        }
    }

    /// It knows how much of a secret has gone over the line by the present moment.
    fn event_mask(&self) -> EventMask {
        let traffic: [&[u8]; 2] = match &self.present.world.machine.environment.device {
            Device::Router(router) => [router.port.sent.bytes(), router.port.received.bytes()],
            Device::Drive(_) => [&[], &[]],
        };
        EventMask::new(&self.secrets, traffic)
    }

    /// For a replay, of which nothing is told again.
    fn quiet_controls<'a>(&self) -> Controls<'a, 'a> {
        let mut controls = Controls::unlimited(Transcript::default());
        controls.limit(self.limits);
        controls
    }
}
