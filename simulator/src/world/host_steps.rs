//! How far a scenario's host has got through its steps.

use std::collections::HashMap;
use std::sync::Arc;

use ninepin_eval::bytecode::Program;

use crate::outcome::Part;
use crate::scenario::{ChoiceId, HostStep, Time};
use crate::{Fault, MILLISECOND, Micros};

/// What an expression takes to reach the drive.
pub const EXPRESSION_TIME: Micros = MILLISECOND;

#[derive(Clone, Debug, Default)]
pub struct HostSteps {
    steps: Arc<[Step]>,
    /// The `at_ms` and `after_ms` of each.
    times: Arc<Vec<[Time; 2]>>,
    pub step: usize,
    /// When its condition was met.
    since: Option<Micros>,
    /// How many of its expressions have been sent.
    sent: u64,
}

#[derive(Debug)]
struct Step {
    name: Arc<str>,
    written: HostStep,
    expressions: Vec<Arc<Request>>,
}

/// An expression, compiled once for all the runs that send it.
#[derive(Debug)]
pub struct Request {
    pub text: String,
    pub code: Result<Arc<Program>, Fault>,
}

/// The times of the steps that are over make no difference.
impl PartialEq for HostSteps {
    fn eq(&self, other: &HostSteps) -> bool {
        let HostSteps { steps, times, step, since, sent } = self;
        (Arc::ptr_eq(steps, &other.steps) || steps.len() + other.steps.len() == 0)
            && (*step, *since, *sent) == (other.step, other.since, other.sent)
            && times[*step..] == other.times[*step..]
    }
}

impl HostSteps {
    pub fn new(written: &[HostStep], compile: impl Fn(&str) -> Vec<Arc<Request>>) -> HostSteps {
        let mut repeats = HashMap::new();
        let steps = written.iter().map(|step| {
            let repeat = repeats.entry((&step.when, &step.send)).and_modify(|count| *count += 1).or_insert(0);
            let name = format!("{:?} {} {repeat}", step.when, step.send).into();
            Step { name, written: step.clone(), expressions: compile(&step.send) }
        });
        let times = Arc::new(written.iter().map(|step| [step.at_ms, step.after_ms]).collect());
        HostSteps { steps: steps.collect(), times, ..HostSteps::default() }
    }

    pub fn has_steps_left(&self) -> bool {
        self.step < self.steps.len()
    }

    pub fn awaits_condition(&self, now: Micros) -> bool {
        self.since.is_none() && self.times.get(self.step).is_some_and(|[at, _]| now >= at.0)
    }

    pub fn meet_condition(&mut self, now: Micros) {
        self.since = Some(now);
    }

    /// When it next sends.
    pub fn due(&self) -> Option<Micros> {
        Some(self.since? + self.times[self.step][1].0 + self.sent * EXPRESSION_TIME)
    }

    pub fn next_alarm(&self, now: Micros) -> Option<Micros> {
        self.due().or(self.times.get(self.step).map(|[at, _]| at.0)).filter(|time| *time > now)
    }

    /// The expression that is due. `None` for a step that has none.
    pub fn take_request(&mut self) -> Option<Arc<Request>> {
        let expressions = &self.steps[self.step].expressions;
        let request = expressions.get(self.sent as usize).cloned();
        self.sent += 1;
        if self.sent as usize >= expressions.len() {
            (self.step, self.since, self.sent) = (self.step + 1, None, 0);
        }
        request
    }

    /// Each step, with a sentence if it has not been played and should have been.
    pub fn uses(&self) -> impl Iterator<Item = (Part, Option<String>)> {
        let required = self.steps.iter().take_while(|step| !step.written.may_skip);
        required.enumerate().map(|(index, Step { name, written, .. })| {
            let why = || match (&written.when, self.since) {
                _ if index > self.step => "as the step before it was not".to_owned(),
                (Some(condition), None) => format!("as `{condition}` did not come true in its turn"),
                _ => "as the run ended first".to_owned(),
            };
            let note = || format!("host step {} (`{}`) was never played, {}", index + 1, written.send, why());
            (Part::HostStep(name.clone()), (index >= self.step).then(note))
        })
    }

    /// The first expression that no drive could take, whether its step is played or not.
    pub fn mistake(&self) -> Option<Fault> {
        let mut requests = self.steps.iter().flat_map(|step| &step.expressions);
        requests.find_map(|request| {
            Some(request.code.clone().err()?.within("a step of the scenario's host", &request.text))
        })
    }

    /// How long after its start each step sends each of its expressions.
    pub fn lags(&self) -> impl Iterator<Item = Micros> {
        self.steps.iter().flat_map(|Step { written, expressions, .. }| {
            let delay = if written.after_ms.1.is_some() { 0 } else { written.after_ms.0 };
            (0..expressions.len() as u64).map(move |sent| delay + sent * EXPRESSION_TIME)
        })
    }

    pub fn waits_since(&self, choice: ChoiceId) -> Option<Micros> {
        self.since.filter(|_| self.sent == 0 && self.times[self.step][1].is(choice))
    }

    pub fn settle(&mut self, choice: ChoiceId, value: Micros) {
        if self.times.iter().flatten().any(|time| time.is(choice)) {
            Arc::make_mut(&mut self.times).iter_mut().flatten().for_each(|time| time.settle(choice, value));
        }
    }
}
