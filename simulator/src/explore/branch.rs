//! A run part of the way through, with the choices that led to it and those that it still has.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ninepin_eval::bytecode::Program;
use ninepin_eval::machine::Stop;

use super::Search;
use super::tally::{Ending, Tally};
use crate::outcome::Part;
use crate::scenario::{ChoiceId, FreeTime, Pick, Variant};
use crate::transcript::{Controls, Transcript};
use crate::world::{Device, Start, World};
use crate::{Micros, Milliseconds, RunOptions, limits};

pub struct Context<'a> {
    pub search: &'a Search<'a>,
    pub program: Arc<Program>,
    pub max_runs: u64,
    /// An earlier stretch has ended the search, so that no later one matters.
    pub is_over: AtomicBool,
}

pub struct Root {
    pub variant: Variant,
    /// With the variant's scenario.
    pub options: RunOptions,
}

#[derive(Clone)]
pub struct Branch {
    pub world: World,
    pub path: Path,
    pub open: Vec<Open>,
    pub stop: Option<Stop>,
    notes: Vec<String>,
    gaps: Vec<String>,
}

#[derive(Clone)]
pub struct Path {
    pub root: Arc<Root>,
    /// For each dial that was chosen afresh, its place among the variant's `redials`.
    pub redials: Vec<usize>,
    pub timings: Vec<Timing>,
}

/// A free time that is still to come.
#[derive(Clone, Copy)]
pub struct Open {
    /// Its place among the variant's.
    pub time: usize,
    /// The values below this are other branches' concern.
    pub lowest: Micros,
}

/// A free time that has come.
#[derive(Clone, Copy)]
pub struct Timing {
    pub time: usize,
    pub value: Micros,
    pub at: Micros,
    /// The line that was running then, and the next.
    pub lines: [Option<u32>; 2],
}

/// Branches with up to so many dials chosen are cut into several tasks.
const SHARED_REDIALS: usize = 4;

impl Context<'_> {
    pub fn go_on(&self) -> Result<(), Ending> {
        let is_cancelled =
            self.search.options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed));
        if is_cancelled || self.is_over.load(Ordering::Relaxed) { Err(Ending::Cancelled) } else { Ok(()) }
    }
}

impl Root {
    pub fn has_choices(&self) -> bool {
        !(self.variant.free_times.is_empty() && self.variant.redials.is_empty())
    }
}

impl Branch {
    pub fn set_up(root: Arc<Root>, context: &Context) -> Result<Branch, Ending> {
        let script = context.search.script;
        if let Some(mistake) = root.options.scenario.mistakes(script).into_iter().next() {
            return Err(Ending::Mistaken(mistake));
        }
        let mut controls = Controls::unlimited(Transcript::default());
        let (mut world, started) =
            World::set_up(script, context.program.clone(), &root.options, Start::AtEntryPoint, &mut controls);
        _ = world.drive().map(|(_, controller)| controller.drive.mute());
        let open = root
            .variant
            .free_times
            .iter()
            .enumerate()
            .map(|(time, free)| Open { time, lowest: free.lowest })
            .collect();
        let (Transcript { notes, gaps, .. }, path) =
            (controls.transcript, Path { root, redials: Vec::new(), timings: Vec::new() });
        let mut branch = Branch { world, path, open, stop: started.err().map(Stop::Failed), notes, gaps };
        if branch.stop.is_none() {
            branch.advance(context, World::arrive)?;
        }
        Ok(branch)
    }

    /// Once a rule is broken, the run fails whatever comes later.
    pub fn has_choices(&self) -> bool {
        let may_dial = !self.path.root.variant.redials.is_empty();
        self.stop.is_none()
            && (may_dial
                || (!self.open.is_empty() && self.world.machine.environment.broken_rules().is_empty()))
    }

    pub fn is_near_the_root(&self) -> bool {
        self.path.timings.is_empty() && self.path.redials.len() <= SHARED_REDIALS
    }

    pub fn advance(
        &mut self,
        context: &Context,
        how: impl FnOnce(&mut World, &mut Controls) -> Stop,
    ) -> Result<(), Ending> {
        context.go_on()?;
        let mut controls = self.controls(context);
        let stop = how(&mut self.world, &mut controls);
        (self.notes, self.gaps) = (controls.transcript.notes, controls.transcript.gaps);
        match stop {
            Stop::Cancelled => return Err(Ending::Cancelled),
            Stop::Paused => {}
            stop => self.stop = Some(stop),
        }
        Ok(())
    }

    /// Pauses at that count of steps, if the run gets so far.
    pub fn run_to(&mut self, steps: u64, context: &Context) -> Result<(), Ending> {
        self.advance(context, |world, controls| {
            controls.pause_at = steps;
            world.run(controls)
        })
    }

    pub fn max_work(&self) -> u64 {
        ninepin_eval::limits::max_work(self.path.root.options.limits(limits::DEFAULT).1)
    }

    /// Of two branches of one root: whether all that is still to happen, and so the verdict, must be the same.
    pub fn has_same_future(&self, other: &Branch) -> bool {
        self.world.is_same_as(&other.world) && (&self.notes, &self.gaps) == (&other.notes, &other.gaps)
    }

    /// Runs it to its end, and tells whether it passes. A free time that is still open comes at its latest.
    pub fn finish(mut self, context: &Context) -> Result<(Tally, bool), Ending> {
        if self.stop.is_none() {
            self.advance(context, World::run)?;
        }
        let mut controls = self.controls(context);
        let mut outcome = self.world.outcome(self.stop.as_ref().unwrap_or(&Stop::Cancelled), &mut controls);
        outcome.notes.splice(..0, controls.transcript.notes);
        outcome.gaps = controls.transcript.gaps;
        let (Search { script, diagnostics, .. }, scenario) =
            (context.search, &self.path.root.options.scenario);
        let passed = outcome.broken_rules.is_empty()
            && scenario.judge(&outcome, script.language(), || (*diagnostics).clone()).is_empty();
        Ok((Tally::of(outcome), passed))
    }

    pub fn free_time(&self, open: &Open) -> &FreeTime {
        &self.path.root.variant.free_times[open.time]
    }

    /// From when a free time counts, if it is under way.
    pub fn origin(&self, open: &Open) -> Option<Micros> {
        let time = self.free_time(open);
        if time.is_delay { self.world.machine.environment.waits_since(time.id) } else { Some(0) }
    }

    pub fn settle(&mut self, timing: Timing) {
        self.world
            .machine
            .environment
            .settle(self.path.root.variant.free_times[timing.time].id, timing.value);
        self.open.retain(|open| open.time != timing.time);
        self.path.timings.push(timing);
    }

    pub fn needs_a_dial(&self) -> bool {
        matches!(&self.world.machine.environment.device, Device::Router(router) if router.port.line.modem.has_outrun_its_dials())
            && !self.path.root.variant.redials.is_empty()
    }

    pub fn add_dial(&mut self, place: usize) {
        let environment = &mut self.world.machine.environment;
        if let Device::Router(router) = &mut environment.device {
            router.port.line.modem.add_dial(&self.path.root.variant.redials[place].0);
        }
        self.path.values().into_iter().for_each(|(choice, value)| environment.settle(choice, value));
        self.path.redials.push(place);
    }

    /// The line that it is about to run, or waits in.
    pub fn line(&self) -> Option<u32> {
        let state = &self.world.machine.state;
        Some(state.program.site_at(state.thread.next).line)
            .filter(|line| *line > 0 && self.world.is_executing())
    }

    fn controls<'a>(&mut self, context: &Context<'a>) -> Controls<'a, 'a> {
        let mut controls = Controls::unlimited(Transcript::default());
        (controls.transcript.notes, controls.transcript.gaps) =
            (std::mem::take(&mut self.notes), std::mem::take(&mut self.gaps));
        controls.limit(self.path.root.options.limits(limits::DEFAULT));
        controls.cancel = context.search.options.cancel.as_deref();
        controls
    }
}

impl Path {
    pub fn values(&self) -> Vec<(ChoiceId, Micros)> {
        self.timings
            .iter()
            .map(|timing| (self.root.variant.free_times[timing.time].id, timing.value))
            .collect()
    }

    /// Each free time, with a note if it has not come.
    pub fn uses(&self) -> impl Iterator<Item = (Part, Option<String>)> {
        let times = self.root.variant.free_times.iter().enumerate().filter(|(_, time)| !time.is_delay);
        times.map(|(index, time)| {
            let has_come = time.has_early_values() || self.timings.iter().any(|timing| timing.time == index);
            let note = || format!("{} never came, as every run ended before its range", time.subject);
            (Part::FreeTime(time.id), (!has_come).then(note))
        })
    }

    pub fn story(&self) -> Vec<String> {
        let Root { variant, options } = &*self.root;
        let tell = |subject: &str, pick: &Pick| pick.words.as_ref().map(|words| format!("{subject} {words}"));
        let is_timed = |pick: &&Pick| {
            pick.is_optional && variant.picks.iter().filter(|other| other.subject == pick.subject).count() > 1
        };
        let mut story = Vec::from_iter(
            variant.picks.iter().filter(|pick| !is_timed(pick)).filter_map(|pick| tell(&pick.subject, pick)),
        );
        for (number, place) in (options.scenario.modem.dial.len() + 1..).zip(&self.redials) {
            story.extend(
                variant.redials[*place].1.iter().filter_map(|pick| tell(&format!("dial {number}"), pick)),
            );
        }
        for &Timing { time, value, at, lines } in &self.timings {
            let FreeTime { subject, is_delay, .. } = &variant.free_times[time];
            let delay = if *is_delay { format!("after {} ms, ", Milliseconds(value)) } else { String::new() };
            let place = match lines {
                [Some(first), Some(second)] if first != second => {
                    format!(", between lines {first} and {second}")
                }
                [Some(line), _] => format!(", during line {line}"),
                [None, _] => ", with no code running".to_owned(),
            };
            story.push(format!("{subject} {delay}at {} ms{place}", Milliseconds(at)));
        }
        let never_came = variant
            .free_times
            .iter()
            .enumerate()
            .filter(|(time, _)| self.timings.iter().all(|timing| timing.time != *time));
        story.extend(
            never_came.map(|(_, time)| format!("{} too late, after the run has ended", time.subject)),
        );
        story
    }
}
