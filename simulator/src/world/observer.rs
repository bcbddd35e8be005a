//! All that hangs on a scenario's conditions: its rules, the inputs that follow one, its host, and a trace.

use std::sync::Arc;

use ninepin_eval::machine::State;

use super::agenda::{Agenda, Stimulus};
use super::device::Device;
use super::host_steps::HostSteps;
use super::monitor::{Breach, Monitor, expectation};
use crate::condition::{Condition, View};
use crate::limits::work;
use crate::outcome::Part;
use crate::scenario::{ChoiceId, Plan, PlannedRule, RuleKind, Time};
use crate::transcript::Transcript;
use crate::{BrokenRule, Event, EventKind, MILLISECOND, Micros, Milliseconds, Outcome, Value, drive};

#[derive(Clone, Debug, PartialEq)]
pub struct Observer {
    plan: Arc<Plan>,
    watches: Arc<[Condition]>,
    /// The last moment that it has seen.
    pub now: Micros,
    /// Of the statement that is running, or that ran last.
    pub line: Option<u32>,
    /// Empty until the script starts.
    monitors: Vec<Monitor>,
    /// Of each input that follows a condition: the level that it is heading for, and its delay.
    followers: Vec<(Option<bool>, Time)>,
    pub host: HostSteps,
    /// For each text that is sought on the line: whether it has been seen, and how many bytes were searched.
    seen: Vec<bool>,
    searched: Vec<u64>,
    traced: Vec<Option<Value>>,
    pub broken: Vec<BrokenRule>,
}

/// The longest time between two looks at a condition that may be changing.
const SAMPLE_TIME: Micros = MILLISECOND;
const EVENTS_KEPT: usize = 5;

impl Observer {
    pub fn new(plan: Plan, watches: Vec<Condition>) -> Observer {
        Observer {
            followers: plan.followers.iter().map(|(_, _, delay)| (None, *delay)).collect(),
            seen: vec![false; plan.sought.len()],
            searched: vec![0; plan.sought.len()],
            plan: Arc::new(plan),
            watches: watches.into(),
            now: 0,
            line: None,
            monitors: Vec::new(),
            host: HostSteps::default(),
            traced: Vec::new(),
            broken: Vec::new(),
        }
    }

    /// Rules and the host start with the script, after any `setup`.
    pub fn start(&mut self, host: HostSteps) {
        (self.monitors, self.host) = (vec![Monitor::default(); self.plan.rules.len()], host);
    }

    pub fn has_rules(&self) -> bool {
        !self.monitors.is_empty()
    }

    /// The device has been brought up to `now`. Gives the work that it took.
    pub fn observe(
        &mut self,
        now: Micros,
        state: &State,
        device: &Device,
        agenda: &mut Agenda,
        transcript: &mut Transcript,
    ) -> u64 {
        self.now = now;
        for ((sought, seen), searched) in self.plan.sought.iter().zip(&mut self.seen).zip(&mut self.searched)
        {
            *seen = *seen || device.has_carried(sought, searched);
        }
        let (plan, view) = (&*self.plan, device.view(state, now, &self.seen));
        for ((number, condition, _), (level, delay)) in plan.followers.iter().zip(&mut self.followers) {
            let high = is_met(condition, &view, transcript);
            // At power-on the machine has long been as it is. Later, no edge can come at the very time of its cause.
            let delay = match level.replace(high) {
                Some(old) if old == high => continue,
                Some(_) => Time(delay.0.max(1), delay.1),
                None => Time::default(),
            };
            if !agenda.add(now, delay, Stimulus::Drive(drive::Stimulus::Pin { number: *number, high })) {
                transcript.push(Event::gap(
                    now,
                    format!("input {number} has too many edges under way, and loses some"),
                ));
            }
        }
        if self.host.awaits_condition(now)
            && plan.host_conditions[self.host.step]
                .as_ref()
                .is_none_or(|condition| is_met(condition, &view, transcript))
        {
            self.host.meet_condition(now);
        }
        for (index, (monitor, planned)) in self.monitors.iter_mut().zip(&plan.rules).enumerate() {
            if !monitor.is_broken
                && let Err(breach) = monitor.observe(planned, &view)
            {
                monitor.is_broken = true;
                self.broken.push(report(index, planned, breach, self.line, &view, transcript));
            }
        }
        if let Some(sink) = &mut transcript.trace {
            let values =
                unheard(&view, || Vec::from_iter(self.watches.iter().map(|watch| watch.value(&view))));
            if values != self.traced {
                sink(now, &values);
                self.traced = values;
            }
        }
        self.live_conditions().chain(&*self.watches).map(|condition| condition.size).sum::<u64>()
            * work::PART_OF_A_CONDITION
    }

    /// The next moment to look at, given that nothing happens before `horizon`.
    pub fn next_moment(&self, state: &State, device: &Device, horizon: Micros) -> Micros {
        let alarms = self.live_rules().filter_map(|(monitor, planned)| monitor.next_alarm(planned, self.now));
        let horizon = alarms.chain(self.host.next_alarm(self.now)).fold(horizon, Micros::min);
        let view = device.view(state, self.now, &self.seen);
        let keep_until = |until: Micros| {
            self.live_conditions().all(|condition| condition.keeps_its_truth(&view, until))
                && unheard(&view, || self.watches.iter().all(|watch| watch.keeps_its_value(&view, until)))
        };
        // A motion that only repeats is skipped whole, unless something reads it.
        let turn = device.next_turn().filter(|turn| *turn < horizon && !keep_until(horizon));
        let horizon = turn.unwrap_or(horizon);
        let last_sample = self.now - self.now % SAMPLE_TIME;
        if horizon <= last_sample + SAMPLE_TIME || keep_until(horizon) {
            return horizon;
        }
        // It stops at whole samples only, so that where it has stopped before makes no difference to what it finds.
        let mut stride = SAMPLE_TIME;
        while last_sample + 2 * stride < horizon && keep_until(last_sample + 2 * stride) {
            stride *= 2;
        }
        last_sample + stride
    }

    /// Whether the host, or an input that follows a condition, may yet end a wait.
    pub fn may_react(&self, state: &State, device: &Device, more_will_happen: bool, listens: bool) -> bool {
        let view = device.view(state, self.now, &self.seen);
        let followers = self.plan.followers.iter().map(|(_, condition, _)| condition).filter(|_| listens);
        let mut causes = followers.chain(self.host_condition());
        (self.host.has_steps_left() && !self.host.awaits_condition(self.now))
            || causes.any(|condition| {
                more_will_happen || !condition.keeps_its_truth(&view, ninepin_eval::time::END_OF_TIME)
            })
    }

    /// `is_final` if nothing would have changed after this.
    pub fn conclude(
        &mut self,
        state: &State,
        device: &Device,
        is_final: bool,
        transcript: &mut Transcript,
        outcome: &mut Outcome,
    ) {
        let view = device.view(state, self.now, &self.seen);
        for (index, (monitor, planned)) in self.monitors.iter_mut().zip(&self.plan.rules).enumerate() {
            if !monitor.is_broken
                && let Err(breach) = monitor.conclude(planned, &view, is_final)
            {
                monitor.is_broken = true;
                self.broken.push(report(index, planned, breach, self.line, &view, transcript));
            }
            let is_used = monitor.is_broken || monitor.has_applied || planned.rule.may_skip;
            let note = || format!("the rule \"{}\" never applied, so it shows nothing", planned.rule.title());
            outcome.uses.push((Part::Rule(index), (!is_used).then(note)));
        }
        let holds_throughout =
            |planned: &PlannedRule| matches!(planned.rule.kind, RuleKind::Always | RuleKind::Never);
        if is_final
            && view.drive.is_some_and(|drive| drive.speed() != 0.0)
            && self.plan.rules.iter().any(holds_throughout)
        {
            transcript.push(Event::gap(
                self.now,
                "the axis still moves as the run ends, and no rule is judged after that",
            ));
        }
        outcome.uses.extend(self.host.uses());
        outcome.broken_rules = std::mem::take(&mut self.broken);
    }

    /// The fixed delays between a cause and what the drive then meets.
    pub fn lags(&self) -> impl Iterator<Item = Micros> {
        let fixed = self.plan.followers.iter().filter(|(_, _, delay)| delay.1.is_none());
        fixed.map(|(_, _, delay)| delay.0.max(1)).chain(self.host.lags())
    }

    pub fn settle(&mut self, choice: ChoiceId, value: Micros) {
        self.followers.iter_mut().for_each(|(_, delay)| delay.settle(choice, value));
        self.host.settle(choice, value);
    }

    fn live_rules(&self) -> impl Iterator<Item = (&Monitor, &PlannedRule)> {
        self.monitors.iter().zip(&self.plan.rules).filter(|(monitor, _)| !monitor.is_broken)
    }

    fn host_condition(&self) -> Option<&Condition> {
        self.plan
            .host_conditions
            .get(self.host.step)?
            .as_ref()
            .filter(|_| self.host.awaits_condition(self.now))
    }

    fn live_conditions(&self) -> impl Iterator<Item = &Condition> {
        let of_rules = self.live_rules().flat_map(|(monitor, planned)| monitor.live_conditions(planned));
        of_rules
            .chain(self.plan.followers.iter().map(|(_, condition, _)| condition))
            .chain(self.host_condition())
    }
}

/// A watch changes nothing of its run, and so adds no note.
fn unheard<T>(view: &View, read: impl FnOnce() -> T) -> T {
    match view.drive {
        Some(drive) => drive.unheard(read),
        None => read(),
    }
}

fn is_met(condition: &Condition, view: &View, transcript: &mut Transcript) -> bool {
    condition.holds(view).unwrap_or_else(|| {
        transcript.push(Event::gap(
            view.now,
            format!("`{}` cannot be worked out, and is taken for false", condition.text),
        ));
        false
    })
}

#[cold]
fn report(
    index: usize,
    planned: &PlannedRule,
    breach: Breach,
    line: Option<u32>,
    view: &View,
    transcript: &mut Transcript,
) -> BrokenRule {
    transcript.release(true);
    let events = transcript.tail.iter().skip(transcript.tail.len().saturating_sub(EVENTS_KEPT));
    let broken = BrokenRule {
        rule: planned.rule.title(),
        index,
        at_ms: Milliseconds(breach.at),
        line,
        expected: expectation(planned),
        actual: breach.actual,
        values: breach.condition.readings(view),
        events: events.map(Event::to_string).collect(),
    };
    transcript.line = line;
    transcript.add(view.now, EventKind::Rule, || broken.to_string());
    broken
}
