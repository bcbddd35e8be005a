//! One cloneable value for a whole run: the machine, its device and all that happens to them. `run`, `test`,
//! `repl`, `sim`, the debugger and the search set it up with one function, and step it with another.

mod agenda;
mod connection;
mod coverage;
mod device;
mod far_end;
mod host;
mod host_steps;
mod monitor;
mod observer;
mod options;
mod polls;
mod setup;
mod surroundings;

use std::sync::Arc;

use ninepin_analysis::Analysis;
use ninepin_eval::machine::{Machine, Stop};

#[cfg(test)]
pub use self::agenda::{Agenda, Stimulus};
pub use self::device::Device;
pub use self::options::RunOptions;
pub(crate) use self::options::UNLIMITED;
use self::polls::Hold;
pub use self::setup::Start;
pub use self::surroundings::Surroundings;
use crate::transcript::Controls;
use crate::wait::Wait;
use crate::{EventKind, Micros, NeededInput, Outcome, limits};

#[derive(Clone)]
pub struct World {
    pub script: Arc<Analysis>,
    /// Its `state.now` is the one clock.
    pub machine: Machine<Surroundings>,
    /// The time that a terminal has reached. A running program is up to one line behind it.
    pub host_time: Micros,
    /// A script or a batch file is under way. A program is started and stopped by its drive.
    runs_script: bool,
    /// The failure in hand is of a host's step, and so has no place in the script.
    has_refused_host: bool,
    /// The commands that `[expect] drive` names.
    expected_readings: Arc<[String]>,
}

impl World {
    /// It goes on after the code has ended, while a move is unfinished or the host may send something.
    pub fn run(&mut self, controls: &mut Controls) -> Stop {
        let stop = self.proceed(controls);
        let Machine { state, environment } = &mut self.machine;
        match (&stop, environment.controller_mut()) {
            (Stop::OutOfTime, _) => state.now = controls.max_time,
            (Stop::Finished, Some(controller)) => {
                controller.drive.note_what_goes_on();
                controller.catch_up(state.now, controls);
            }
            _ => {}
        }
        stop
    }

    /// Goes as far as it can with no statement taken and no time passing.
    pub fn arrive(&mut self, controls: &mut Controls) -> Stop {
        self.run_for(0, 0, controls)
    }

    /// Takes one statement, or in a wait one jump to the next thing that happens.
    pub fn step(&mut self, controls: &mut Controls) -> Stop {
        let is_waiting = self.machine.environment.is_waiting;
        self.run_for((!is_waiting).into(), is_waiting.into(), controls)
    }

    fn run_for(&mut self, steps: u64, jumps: u8, controls: &mut Controls) -> Stop {
        (self.machine.environment.jumps_left, controls.pause_at) =
            (Some(jumps), self.machine.state.steps + steps);
        let stop = self.run(controls);
        self.machine.environment.jumps_left = None;
        stop
    }

    /// The notes of the transcript are left to the caller.
    pub fn outcome(mut self, stop: &Stop, controls: &mut Controls) -> Outcome {
        let needs_input = self.needed_input(Some(stop));
        let Machine { state, environment } = &mut self.machine;
        environment.catch_up(state, controls);
        environment.advance_to(state.now);
        let mut outcome = Outcome { needs_input, ..Outcome::new(state, stop, controls) };
        if let Some(controller) = environment.controller_mut().filter(|_| !self.expected_readings.is_empty())
        {
            let read = |name: &String| Some((name.clone(), controller.drive.read_named(name)?.into()));
            outcome.readings = self.expected_readings.iter().filter_map(read).collect();
            controller.catch_up(state.now, controls);
        }
        if let Some(error) = outcome.error.as_mut().filter(|_| self.has_refused_host) {
            (error.line, error.range) = (None, None);
        }
        environment.device.report(&mut outcome);
        outcome.coverage = environment.coverage.as_mut().map(|coverage| coverage.by_line(state));
        if matches!(stop, Stop::Paused | Stop::Cancelled) {
            return Outcome {
                uses: Vec::new(),
                broken_rules: environment.broken_rules().to_vec(),
                ..outcome
            };
        }
        if let Some(observer) = &mut environment.observer {
            let is_final = matches!(stop, Stop::Finished | Stop::Stuck(_));
            observer.conclude(state, &environment.device, is_final, &mut controls.transcript, &mut outcome);
        }
        for note in outcome.uses.iter_mut().filter_map(|(_, note)| note.as_mut()) {
            *note = crate::text::visible(note);
            controls.transcript.add(state.now, EventKind::Note, || note.clone());
            outcome.unused.push(note.clone());
        }
        outcome
    }

    /// `stop` is how the run ended, if it has. One that goes on has to poll much longer to count as held up.
    pub fn needed_input(&self, stop: Option<&Stop>) -> Option<NeededInput> {
        let hold = match stop {
            Some(Stop::Stuck(_)) => Hold::Stuck,
            Some(Stop::OutOfSteps | Stop::OutOfWork | Stop::OutOfTime) => Hold::Spinning(2),
            Some(_) => return None,
            None => Hold::Spinning(limits::POLLS_IN_VAIN),
        };
        let Machine { state, environment: Surroundings { polls, device, .. } } = &self.machine;
        match device {
            Device::Router(_) => polls.needed_on_line(hold, state),
            Device::Drive(controller) => polls.needed_by_drive(&controller.drive, hold, state),
        }
    }

    /// Whether it is worth comparing with other runs. On a line every delay shifts all that follows it, and a broken
    /// rule stays broken.
    pub fn may_meet_another(&self) -> bool {
        self.machine.environment.controller().is_some() && self.machine.environment.broken_rules().is_empty()
    }

    /// Of two runs of one script and scenario: whether they differ in nothing but the work that they have cost.
    pub fn is_same_as(&self, other: &World) -> bool {
        let World { script: _, expected_readings: _, machine, host_time, runs_script, has_refused_host } =
            self;
        (*host_time, *runs_script, *has_refused_host)
            == (other.host_time, other.runs_script, other.has_refused_host)
            && machine.state.is_same_as(&other.machine.state)
            && machine.environment == other.machine.environment
    }

    pub fn is_executing(&self) -> bool {
        self.runs_script
            || self.machine.environment.controller().is_some_and(|controller| controller.is_running())
    }

    fn proceed(&mut self, controls: &mut Controls) -> Stop {
        loop {
            let is_executing = self.is_executing();
            match if is_executing { self.machine.run(controls) } else { self.idle(controls) } {
                Stop::Paused
                    if self.machine.environment.is_host_due(self.machine.state.now)
                        && self.is_between_lines() =>
                {
                    if let Err(fault) = self.play_host_step(controls) {
                        return Stop::Failed(fault);
                    }
                }
                Stop::Finished if is_executing => self.end_code("ends", controls),
                stop => return stop,
            }
        }
    }

    /// A drive takes no command in the middle of a line.
    fn is_between_lines(&self) -> bool {
        let Machine { state, environment } = &self.machine;
        environment.is_waiting || !state.program.site_at(state.thread.next).kind.is_inside_line()
    }

    fn end_code(&mut self, how: &str, controls: &mut Controls) {
        let Machine { state, environment } = &mut self.machine;
        environment.catch_up(state, controls);
        (self.runs_script, controls.transcript.line) = (false, None);
        if let Some(controller) = environment.controller_mut() {
            controller.catch_up(state.now, controls);
            controller.end_program(how, state.now, controls);
        }
    }

    fn idle(&mut self, controls: &mut Controls) -> Stop {
        let Machine { state, environment } = &mut self.machine;
        loop {
            let is_moving =
                environment.controller().is_some_and(|controller| controller.drive.has_motion_to_finish());
            let until = environment.next_event().filter(|_| is_moving);
            match environment.pass_time(Wait { until, listens: false }, state, controls) {
                Ok(true) => environment.device.pass_events_on(state.now, controls),
                Ok(false) => return Stop::Finished,
                Err(stop) => return stop,
            }
        }
    }
}
