//! The one machine for both languages. It has explicit frames, pauses before any step, and can be cloned.

mod interpreter;
mod state;
mod strings;
mod texts_and_reals;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ninepin_syntax::{Code, Language};

pub use self::state::{StackFrame, State};
pub use self::strings::Strings;

use self::interpreter::{Exit, LONGEST_SLICE, interpret};
use crate::arithmetic::Wrapping;
use crate::bytecode::{Operation, Program, Service, Target};
use crate::time::{END_OF_TIME, Micros};
use crate::word::Word;
use crate::{Fault, limits};

#[derive(Clone)]
pub struct Machine<E> {
    pub state: State,
    pub environment: E,
}

/// All that is outside the machine. `T` is where it writes down what happens.
pub trait Environment<T> {
    /// The thread already stands at the next instruction, and is put back if this stops it.
    fn serve(&mut self, service: &Service, state: &mut State, controls: &mut Controls<T>)
    -> Result<(), Stop>;

    /// The earliest time at which `between_steps` may have something to do.
    fn next_attention(&self) -> Micros;

    /// Catches up with the clock. Tells whether it has entered an automatic routine.
    fn between_steps(&mut self, state: &mut State, controls: &mut Controls<T>) -> Result<bool, Stop>;

    /// Passes a run-time error to the program's own handler, if it has one.
    fn recover(&mut self, fault: Fault, state: &mut State, controls: &mut Controls<T>) -> Result<(), Stop>;
}

/// How far one call may run, and where its events go.
pub struct Controls<'a, T> {
    /// The machine pauses when `State::steps` has reached this.
    pub pause_at: u64,
    pub max_steps: u64,
    /// For `State::work`.
    pub max_work: u64,
    pub max_time: Micros,
    pub cancel: Option<&'a AtomicBool>,
    pub transcript: T,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Paused,
    OutOfSteps,
    /// Fewer steps than the limit, but costly ones.
    OutOfWork,
    OutOfTime,
    Cancelled,
    /// What it waits for.
    Stuck(String),
    Failed(Fault),
    Finished,
}

impl<E> Machine<E> {
    pub fn new(program: Arc<Program>, environment: E) -> Machine<E> {
        Machine { state: State::new(program), environment }
    }

    pub fn run<T>(&mut self, controls: &mut Controls<T>) -> Stop
    where
        E: Environment<T>,
    {
        let program = self.state.program.clone();
        let mut budget = self.budget(controls);
        loop {
            let exit = match program.language {
                Language::MultiTech => interpret(Wrapping, &program, &mut self.state, budget),
                Language::Elmo | Language::ElmoBatch => {
                    interpret(program.arithmetic, &program, &mut self.state, budget)
                }
            };
            let mut least = 0;
            let result = match exit {
                Exit::Boundary => self.at_boundary(controls).map(|may_step| least = may_step.into()),
                Exit::Service(index) => self.serve(&program.services[index as usize], controls),
                Exit::Failed(code) => Err(self.describe(code).into()),
                Exit::NeedsMemory => self.state.make_room().map_err(Stop::from),
            };
            if let Err(stop) = result {
                std::hint::cold_path();
                let Stop::Failed(fault) = stop else { return stop };
                if let Err(stop) = self.environment.recover(fault, &mut self.state, controls) {
                    return stop;
                }
            }
            budget = self.budget(controls).max(least);
        }
    }

    /// Runs other code above the call stack, with the same globals and environment, and gives the address of its
    /// frame. The thread and the counts of steps and work are left as they were.
    pub fn run_aside<T>(
        &mut self,
        program: Arc<Program>,
        entry: Target,
        arguments: &[Word],
        controls: &mut Controls<T>,
    ) -> (Stop, usize)
    where
        E: Environment<T>,
    {
        let base = self.state.top();
        let thread = self.state.thread_at(entry, base, arguments);
        let state = &mut self.state;
        let saved = (
            std::mem::replace(&mut state.program, program),
            std::mem::replace(&mut state.thread, thread),
            std::mem::take(&mut state.steps),
            std::mem::take(&mut state.looks),
            std::mem::take(&mut state.work),
        );
        self.state.is_aside = true;
        let stop = self.run(controls);
        self.state.is_aside = false;
        let State { program, thread, steps, looks, work, .. } = &mut self.state;
        (*program, *thread, *steps, *looks, *work) = saved;
        (stop, base as usize)
    }

    /// The steps that can be taken before anything but the interpreter must have its say.
    #[inline(always)]
    fn budget<T>(&self, controls: &Controls<T>) -> u64
    where
        E: Environment<T>,
    {
        let State { steps, looks, now, work, .. } = self.state;
        if controls.is_cancelled() || work > controls.max_work {
            return 0;
        }
        let last_step = controls.pause_at.min(controls.max_steps.saturating_add(looks));
        let budget = last_step.saturating_sub(steps).min(LONGEST_SLICE);
        let time_left = controls.max_time.min(self.environment.next_attention()).saturating_sub(now);
        let tick = self.state.program.tick;
        if time_left > budget * tick { budget } else { time_left.checked_div(tick).unwrap_or(0) }
    }

    /// Tells whether the step that the thread stands at is now to be taken.
    #[inline(never)]
    fn at_boundary<T>(&mut self, controls: &mut Controls<T>) -> Result<bool, Stop>
    where
        E: Environment<T>,
    {
        if self.environment.between_steps(&mut self.state, controls)? {
            return Ok(false);
        }
        let State { steps, now, work, .. } = self.state;
        if steps >= controls.pause_at {
            Err(Stop::Paused)
        } else if self.state.counted_steps() >= controls.max_steps {
            Err(Stop::OutOfSteps)
        } else if work > controls.max_work {
            Err(Stop::OutOfWork)
        } else if now.saturating_add(self.state.program.tick) > controls.max_time {
            Err(Stop::OutOfTime)
        } else if controls.is_cancelled() {
            Err(Stop::Cancelled)
        } else {
            Ok(true)
        }
    }

    fn serve<T>(&mut self, service: &Service, controls: &mut Controls<T>) -> Result<(), Stop>
    where
        E: Environment<T>,
    {
        let at = self.state.thread.next;
        self.state.thread.next += 1;
        self.state.work += limits::work::SERVICE;
        let result = match service {
            Service::Finish => Err(Stop::Finished),
            Service::Fail(fault) => Err(fault.clone().into()),
            Service::Text(service) => self.state.compute(service).map_err(Stop::from),
            Service::Router(_) | Service::Elmo(_) => {
                self.environment.serve(service, &mut self.state, controls)
            }
        };
        result.inspect_err(|_| self.state.thread.next = at)
    }

    /// Puts a failure of the interpreter into words.
    #[cold]
    fn describe(&self, code: Code) -> Fault {
        let program = &self.state.program;
        let message = match program.code[self.state.thread.next as usize].operation {
            Operation::LoadElement { index, array, .. } | Operation::StoreElement { index, array, .. } => {
                let (index, array) =
                    (self.state.get(index).as_int(), program.layout.variable_at(array as usize));
                let (name, last) = (&array.name, array.addresses().len() - 1);
                format!("`{name}` has no element {index}; its indices are 0 to {last}")
            }
            Operation::Call { .. } => format!("calls are nested over {} deep", limits::CALL_DEPTH),
            Operation::TimeLine { .. } => {
                "this line has looped for over 3 s; spread the loop over several lines".into()
            }
            _ => return Fault::in_arithmetic(code, program.arithmetic),
        };
        Fault::new(code, message)
    }
}

impl<T> Controls<'_, T> {
    pub fn unlimited(transcript: T) -> Self {
        let [pause_at, max_steps, max_work] = [u64::MAX; 3];
        Controls { pause_at, max_steps, max_work, max_time: END_OF_TIME, cancel: None, transcript }
    }

    pub fn limit(&mut self, (time, steps): (Micros, u64)) {
        (self.max_time, self.max_steps, self.max_work) = (time, steps, limits::max_work(steps));
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Failed(fault)
    }
}
