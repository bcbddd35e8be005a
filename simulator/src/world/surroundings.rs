//! All that is outside the machine. Only here does time pass in a wait, and only here is a run found to be stuck.

use std::sync::Arc;

use ninepin_eval::bytecode::{Program, Service, Target};
use ninepin_eval::machine::{Environment, State, Stop};
use ninepin_syntax::Vendor;

use super::RunOptions;
use super::agenda::Agenda;
use super::connection::Connection;
use super::coverage::Coverage;
use super::device::Device;
use super::observer::Observer;
use super::polls::Polls;
use crate::controller::Controller;
use crate::drive::Drive;
use crate::router::Router;
use crate::scenario::ChoiceId;
use crate::transcript::{Controls, Transcript};
use crate::wait::{Unfinished, Wait};
use crate::{Fault, Micros};

#[derive(Clone, Debug, PartialEq)]
pub struct Surroundings {
    agenda: Agenda,
    pub device: Device,
    pub(super) polls: Polls,
    /// Only if the scenario has conditions or a host, so that a run without them pays nothing.
    pub(super) observer: Option<Box<Observer>>,
    pub(super) coverage: Option<Box<Coverage>>,
    /// A person or another program may send something at any time, so no wait is hopeless.
    pub(super) is_attended: bool,
    /// How many more jumps in time to make before pausing. With a number, each happening takes one.
    pub(super) jumps_left: Option<u8>,
    /// The run is paused in a wait, and not before a step.
    pub is_waiting: bool,
    /// How many broken rules the run has had a chance to pause at.
    breaks_passed: usize,
}

impl Surroundings {
    pub fn new(program: &Arc<Program>, options: &RunOptions) -> Surroundings {
        let scenario = &options.scenario;
        let (agenda, device) = match program.language.vendor() {
            Vendor::MultiTech => {
                (Agenda::for_line(scenario), Device::Router(Box::new(Router::new(Connection::new(scenario)))))
            }
            Vendor::Elmo => {
                let mut drive = Drive::new(&scenario.mechanics(), program.arithmetic.dialect);
                if options.record {
                    drive.record();
                }
                (Agenda::for_drive(scenario), Device::Drive(Box::new(Controller::new(drive, program))))
            }
        };
        let coverage = options.coverage.then(|| Box::new(Coverage::of(program)));
        let mut surroundings = Surroundings {
            agenda,
            device,
            polls: Polls::new(scenario),
            observer: None,
            coverage,
            is_attended: false,
            jumps_left: None,
            is_waiting: false,
            breaks_passed: 0,
        };
        surroundings.advance_to(0);
        surroundings
    }

    pub fn controller(&self) -> Option<&Controller> {
        match &self.device {
            Device::Drive(controller) => Some(controller),
            Device::Router(_) => None,
        }
    }

    pub fn controller_mut(&mut self) -> Option<&mut Controller> {
        match &mut self.device {
            Device::Drive(controller) => Some(controller),
            Device::Router(_) => None,
        }
    }

    /// When something next happens to the device, or in it.
    pub fn next_event(&self) -> Option<Micros> {
        earlier(self.device.next_event(), self.agenda.next())
    }

    pub fn has_rules(&self) -> bool {
        self.observer.as_deref().is_some_and(Observer::has_rules)
    }

    pub fn broken_rules(&self) -> &[crate::BrokenRule] {
        self.observer.as_ref().map_or(&[], |observer| &observer.broken)
    }

    /// When the delay that is this choice began, if it is under way.
    pub fn waits_since(&self, choice: ChoiceId) -> Option<Micros> {
        match &self.device {
            Device::Router(router) => router.port.line.waits_since(choice),
            Device::Drive(_) => {
                self.agenda.waits_since(choice).or_else(|| self.observer.as_ref()?.host.waits_since(choice))
            }
        }
    }

    pub fn lags(&self) -> impl Iterator<Item = Micros> {
        self.observer.iter().flat_map(|observer| observer.lags())
    }

    /// Gives a free time its value, which must not lie in the past.
    pub fn settle(&mut self, choice: ChoiceId, value: Micros) {
        self.agenda.settle(choice, value);
        self.observer.iter_mut().for_each(|observer| observer.settle(choice, value));
        if let Device::Router(router) = &mut self.device {
            router.port.line.settle(choice, value);
        }
    }

    /// Brings all up to the machine's clock, and judges the conditions there and on the way.
    pub(super) fn catch_up(&mut self, state: &mut State, controls: &mut Controls) {
        let is_behind = self.observer.as_ref().is_some_and(|observer| observer.now < state.now);
        self.look_ahead(state, controls);
        if !is_behind {
            self.observe(state.now, state, controls);
        }
    }

    pub(super) fn is_host_due(&self, now: Micros) -> bool {
        self.observer.as_ref().and_then(|observer| observer.host.due()).is_some_and(|due| due <= now)
    }

    /// Jumps to the next time at which a wait may end, or a condition change. False if it cannot end.
    pub(super) fn pass_time(
        &mut self,
        wait: Wait,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<bool, Stop> {
        if self.observer.is_some() && !state.is_aside {
            self.catch_up(state, controls);
        }
        self.wait_on(wait, state, controls)
    }

    /// As `pass_time`, where the present moment has been judged already.
    fn wait_on(&mut self, wait: Wait, state: &mut State, controls: &mut Controls) -> Result<bool, Stop> {
        if self.observer.is_some() && !state.is_aside {
            self.pause_in_wait(state, controls)?;
        }
        let outside = match &self.device {
            _ if !wait.listens => None,
            Device::Router(_) => self.next_event(),
            Device::Drive(_) => self.agenda.next(),
        };
        let end = earlier(wait.until, outside);
        let may_react = |observer: &Observer| {
            observer.may_react(state, &self.device, self.next_event().is_some(), wait.listens)
        };
        if end.is_none()
            && (state.is_aside || !(self.is_attended || self.observer.as_deref().is_some_and(may_react)))
        {
            return Ok(false);
        }
        if state.now >= controls.max_time {
            self.is_waiting = true;
            return Err(Stop::OutOfTime);
        }
        if let Some(left) = &mut self.jumps_left {
            self.is_waiting = true;
            *left = left.checked_sub(1).ok_or(Stop::Paused)?;
        }
        let mut next = end.unwrap_or(Micros::MAX).min(controls.max_time);
        if self.observer.is_some() || self.jumps_left.is_some() {
            next = self.next_moment(next, state);
        }
        (self.is_waiting, state.now) = (false, next.max(state.now + 1));
        self.advance_to(state.now);
        self.observe(state.now, state, controls);
        Ok(true)
    }

    /// For the host's turn, for a rule that has just been broken, or for good.
    fn pause_in_wait(&mut self, state: &mut State, controls: &Controls) -> Result<(), Stop> {
        self.is_waiting = true;
        if self.broken_rules().len() > self.breaks_passed && self.jumps_left.is_none() {
            if state.steps >= controls.pause_at {
                return Err(Stop::Paused);
            }
            // It counts as an `until`'s poll does, which gives the moment a name that the debugger can return to.
            (state.steps, state.looks, self.breaks_passed) =
                (state.steps + 1, state.looks + 1, self.broken_rules().len());
        }
        match () {
            () if self.is_host_due(state.now) => Err(Stop::Paused),
            () if state.work > controls.max_work => Err(Stop::OutOfWork),
            () if controls.is_cancelled() => Err(Stop::Cancelled),
            () => Ok(()),
        }
    }

    /// Through the time that the line under way has taken.
    #[inline(always)]
    fn look_ahead(&mut self, state: &mut State, controls: &mut Controls) {
        while self.observer.as_ref().is_some_and(|observer| observer.now < state.now) {
            self.observe_next_moment(state, controls);
        }
        self.deliver(state.now);
    }

    #[inline(never)]
    fn observe_next_moment(&mut self, state: &mut State, controls: &mut Controls) {
        let next = self.next_moment(state.now, state);
        self.advance_to(next);
        self.observe(next, state, controls);
    }

    fn next_moment(&self, latest: Micros, state: &State) -> Micros {
        let turn = self.device.next_turn().filter(|_| self.jumps_left.is_some());
        let horizon = earlier(turn, self.next_event()).map_or(latest, |event| event.min(latest));
        self.observer.as_ref().map_or(horizon, |observer| observer.next_moment(state, &self.device, horizon))
    }

    #[inline]
    fn observe(&mut self, now: Micros, state: &mut State, controls: &mut Controls) {
        let Some(observer) = &mut self.observer else { return };
        self.device.pass_events_on(now, controls);
        state.work += observer.observe(now, state, &self.device, &mut self.agenda, &mut controls.transcript);
    }

    pub(super) fn advance_to(&mut self, time: Micros) {
        self.deliver(time);
        self.device.advance_to(time);
    }

    /// Tells the device of all that is due.
    #[inline]
    fn deliver(&mut self, now: Micros) {
        while let Some((at, stimulus)) = self.agenda.pop_due(now) {
            self.device.receive(at, stimulus);
        }
    }

    fn watch_step(&mut self, state: &mut State, controls: &mut Controls) -> Result<(), Stop> {
        self.catch_up(state, controls);
        (self.is_waiting, self.breaks_passed) = (false, self.broken_rules().len());
        self.coverage.iter_mut().for_each(|coverage| coverage.arrive(state));
        let site = state.program.site_at(state.thread.next);
        if self.is_host_due(state.now) && !site.kind.is_inside_line() {
            return Err(Stop::Paused);
        }
        if let Some(observer) = self.observer.as_mut().filter(|_| state.steps < controls.pause_at) {
            observer.line = Some(site.line);
        }
        Ok(())
    }
}

impl<'a> Environment<Transcript<'a>> for Surroundings {
    fn serve(
        &mut self,
        service: &Service,
        state: &mut State,
        controls: &mut Controls<'_, 'a>,
    ) -> Result<(), Stop> {
        self.look_ahead(state, controls);
        controls.transcript.line = line_at(state.thread.next - 1, state);
        self.polls.before(service, state);
        let mut is_judged = false;
        loop {
            let result = match (&mut self.device, service) {
                (Device::Drive(controller), Service::Elmo(service)) => {
                    controller.serve(service, state, controls)
                }
                (Device::Router(router), Service::Router(call)) => router.serve(call, state, controls),
                _ => Ok(()),
            };
            let may_end = match result {
                Ok(()) => {
                    self.polls.after(service, state);
                    return Ok(());
                }
                Err(Unfinished::Stopped(stop)) => return Err(stop),
                Err(Unfinished::Waiting(wait)) if is_judged => self.wait_on(wait, state, controls)?,
                Err(Unfinished::Waiting(wait)) => self.pass_time(wait, state, controls)?,
            };
            if !may_end {
                return Err(Stop::Stuck(self.device.give_up(service, controls)));
            }
            // A drive that only goes on waiting changes nothing, while a router may send or read.
            is_judged = matches!(self.device, Device::Drive(_));
        }
    }

    #[inline]
    fn next_attention(&self) -> Micros {
        match &self.device {
            _ if self.observer.is_some() || self.coverage.is_some() => 0,
            Device::Router(_) => Micros::MAX,
            Device::Drive(controller) => controller.next_attention(self.agenda.next()),
        }
    }

    fn between_steps(&mut self, state: &mut State, controls: &mut Controls<'_, 'a>) -> Result<bool, Stop> {
        if !state.is_aside {
            self.watch_step(state, controls)?;
        }
        controls.transcript.line = line_at(state.thread.next, state);
        Ok(self.controller_mut().is_some_and(|controller| controller.between_steps(state, controls)))
    }

    fn recover(
        &mut self,
        fault: Fault,
        state: &mut State,
        controls: &mut Controls<'_, 'a>,
    ) -> Result<(), Stop> {
        self.look_ahead(state, controls);
        controls.transcript.line = line_at(state.thread.next, state);
        match &mut self.device {
            Device::Router(_) => Err(fault.into()),
            Device::Drive(controller) => controller.handle_error(fault, state, controls),
        }
    }
}

/// Code that is run aside, such as a scenario's `setup`, is on no line of the script.
#[inline]
fn line_at(instruction: Target, state: &State) -> Option<u32> {
    (!state.is_aside).then(|| state.program.site_at(instruction).line).filter(|line| *line > 0)
}

fn earlier(first: Option<Micros>, second: Option<Micros>) -> Option<Micros> {
    first.into_iter().chain(second).min()
}
