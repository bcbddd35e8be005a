//! Judges every way that a scenario's choices can fall.
//!
//! The runs have one order: the fewest optional events first, and then the earliest choices. Threads take stretches
//! of it, and their tallies are joined in that order, so the result is the same with any number of them.

mod branch;
mod forks;
mod futures;
mod scout;
mod tally;
#[cfg(test)]
mod tests;
mod variants;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use ninepin_analysis::Analysis;
use ninepin_eval::compile;

use self::branch::{Branch, Context, Root};
use self::forks::Forks;
use self::futures::Futures;
use self::tally::{Ending, Tally};
use self::variants::Variants;
use crate::scenario::{Actual, Document, Problem, Scenario};
use crate::{RunOptions, limits};

pub struct Search<'a> {
    /// It has no errors.
    pub script: &'a Analysis,
    /// Their scenario has choices.
    pub options: &'a RunOptions,
    /// The script's, if `[expect]` names them.
    pub diagnostics: &'a Actual,
    pub threads: usize,
    /// The runs so far, for a display of progress.
    pub progress: &'a AtomicU64,
}

pub struct Exploration {
    pub runs: u64,
    pub finding: Finding,
    /// For each choice, what it is tried at.
    pub tried: Vec<String>,
    /// Of any run, but for `unused`, which holds of them all.
    pub notes: Vec<String>,
    pub gaps: Vec<String>,
    pub unused: Vec<String>,
    pub coverage: Option<BTreeMap<u32, u64>>,
}

pub enum Finding {
    AllPassed,
    Failed(Box<Counterexample>),
    /// Why, and what to narrow.
    CutShort(String),
    Cancelled,
}

pub struct Counterexample {
    /// How the choices fell, in words.
    pub story: Vec<String>,
    /// The scenario with those values in place of its choices.
    pub table: toml::Table,
    pub scenario: Scenario,
}

/// Runs that follow one another: a variant's, or those that go on from one fork.
enum Task {
    Root(Arc<Root>),
    Branch(Box<Branch>),
}

/// What a thread takes at a time.
struct Stretch {
    /// Of its tally in the order.
    place: usize,
    tasks: Vec<Result<Task, Ending>>,
    /// The most runs that it can be allowed.
    allowance: u64,
}

/// What the threads share.
struct Queue<'a> {
    variants: Variants<'a>,
    /// The runs that are being cut into tasks.
    forks: Vec<Forks>,
    handed_out: usize,
    /// The tallies that wait for an earlier one, by their place in the order.
    waiting: BTreeMap<usize, Tally>,
    joined: usize,
    total: Tally,
}

const TASKS_AT_A_TIME: usize = 8;

impl Search<'_> {
    pub fn run(&self) -> Result<Exploration, Problem> {
        let scenario = &self.options.scenario;
        let document = Document::parse(scenario.choices.as_deref().unwrap_or_default())?;
        let program = compile::program(self.script, &self.script.bodies());
        let program = Arc::new(program.map_err(|fault| Problem { span: 0..0, message: fault.message })?);
        let max_runs = scenario.max_runs.map_or(limits::DEFAULT_RUNS, |runs| runs.get());
        let context = Context { search: self, program, max_runs, is_over: AtomicBool::new(false) };
        let variants = Variants::new(&document, self.options);
        let queue = Mutex::new(Queue {
            variants,
            forks: Vec::new(),
            handed_out: 0,
            waiting: BTreeMap::new(),
            joined: 0,
            total: Tally::default(),
        });
        thread::scope(|scope| {
            for _ in 1..self.threads {
                // With fewer threads it only takes longer.
                _ = thread::Builder::new()
                    .stack_size(ninepin_syntax::limits::STACK_SIZE)
                    .spawn_scoped(scope, || work(&queue, &context));
            }
            work(&queue, &context);
        });

        let Tally { runs, ending, notes, gaps, uses, coverage } =
            queue.into_inner().unwrap_or_else(PoisonError::into_inner).total;
        let masked =
            |texts: Vec<String>| Vec::from_iter(texts.iter().map(|text| scenario.secrets.mask(text)));
        let finding = match ending {
            None => Finding::AllPassed,
            Some(Ending::Failed(path)) => {
                let table = document.settled(&path.root.variant, &path.redials, &path.values())?;
                let plain = table
                    .clone()
                    .try_into()
                    .map(|plain| Scenario { assignments: scenario.assignments.clone(), ..plain });
                Finding::Failed(Box::new(Counterexample {
                    story: masked(path.story()),
                    table,
                    scenario: plain?,
                }))
            }
            Some(Ending::TooManyRuns) => Finding::CutShort(format!(
                "the search was cut short at {max_runs} runs; narrow a range, widen its `step`, leave less open, or raise `max_runs`"
            )),
            Some(Ending::TooManyDials) => Finding::CutShort(format!(
                "the search was cut short, as a run dials over {} times; end `dial` with one plain result, or lower `max_time`",
                limits::REDIALS
            )),
            Some(Ending::Cancelled) => Finding::Cancelled,
            Some(Ending::Refused(problem)) => return Err(problem),
            Some(Ending::Mistaken(mistake)) => {
                return Err(Problem {
                    span: document.span_of(&mistake.keys),
                    message: scenario.secrets.mask(&mistake.message),
                });
            }
        };
        let unused = uses
            .into_iter()
            .filter_map(|(_, note)| note.filter(|_| matches!(finding, Finding::AllPassed)))
            .collect();
        let [tried, notes, gaps, unused] = [variants::tried(&document)?, notes, gaps, unused].map(masked);
        Ok(Exploration { runs, finding, tried, notes, gaps, unused, coverage })
    }
}

fn work(queue: &Mutex<Queue>, context: &Context) {
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let mut futures = Futures::default();
    loop {
        let Some(Stretch { place, tasks, allowance }) = lock().take(context) else { return };
        let mut tally = Tally::default();
        for task in tasks {
            if let Err(ending) =
                task.and_then(|task| perform(task, allowance, context, &mut futures, &mut tally))
            {
                tally.ending = Some(ending);
                break;
            }
        }
        lock().join(place, tally, context);
    }
}

fn perform(
    task: Task,
    allowance: u64,
    context: &Context,
    futures: &mut Futures,
    tally: &mut Tally,
) -> Result<(), Ending> {
    let mut next = Some(match task {
        Task::Root(root) => Branch::set_up(root, context)?,
        Task::Branch(branch) => *branch,
    });
    let mut stack = Vec::new();
    loop {
        match next {
            Some(branch) if branch.has_choices() => stack.push(Forks::of(branch)),
            Some(_) if tally.runs == allowance => return Err(Ending::TooManyRuns),
            Some(branch) => judge(branch, context, futures, tally)?,
            None => _ = stack.pop(),
        }
        let Some(forks) = stack.last_mut() else { return Ok(()) };
        next = forks.next(context)?;
    }
}

fn judge(branch: Branch, context: &Context, futures: &mut Futures, tally: &mut Tally) -> Result<(), Ending> {
    let path = branch.path.clone();
    let (mut run, passed) = futures.finish(branch, context)?;
    run.uses.extend(path.uses());
    tally.add(run);
    context.search.progress.fetch_add(1, Ordering::Relaxed);
    if passed { Ok(()) } else { Err(Ending::Failed(path)) }
}

impl Queue<'_> {
    fn take(&mut self, context: &Context) -> Option<Stretch> {
        let counted = self.total.runs + self.waiting.values().map(|tally| tally.runs).sum::<u64>();
        if counted > context.max_runs
            || self.waiting.values().chain([&self.total]).any(|tally| tally.ending.is_some())
        {
            return None;
        }
        let tasks =
            Vec::from_iter(std::iter::from_fn(|| self.next_task(context).transpose()).take(TASKS_AT_A_TIME));
        self.handed_out += 1;
        (!tasks.is_empty()).then(|| Stretch {
            place: self.handed_out - 1,
            tasks,
            allowance: context.max_runs - counted,
        })
    }

    fn next_task(&mut self, context: &Context) -> Result<Option<Task>, Ending> {
        loop {
            let branch = match self.forks.last_mut() {
                Some(forks) => forks.next(context)?,
                None => match self.variants.next().map_err(Ending::Refused)? {
                    Some(root) if root.has_choices() => Some(Branch::set_up(root, context)?),
                    other => return Ok(other.map(Task::Root)),
                },
            };
            match branch {
                Some(branch) if branch.has_choices() && branch.is_near_the_root() => {
                    self.forks.push(Forks::of(branch))
                }
                Some(branch) => return Ok(Some(Task::Branch(Box::new(branch)))),
                None => _ = self.forks.pop(),
            }
        }
    }

    fn join(&mut self, place: usize, tally: Tally, context: &Context) {
        self.waiting.insert(place, tally);
        while self.total.ending.is_none()
            && let Some(tally) = self.waiting.remove(&self.joined)
        {
            self.joined += 1;
            // How far a stretch got beyond the limit depends on the threads, so none of it is kept.
            if self.total.runs + tally.runs > context.max_runs
                || matches!(tally.ending, Some(Ending::TooManyRuns))
            {
                (self.total.runs, self.total.ending) = (context.max_runs, Some(Ending::TooManyRuns));
            } else {
                self.total.add(tally);
            }
        }
        context.is_over.store(self.total.ending.is_some(), Ordering::Relaxed);
    }
}
