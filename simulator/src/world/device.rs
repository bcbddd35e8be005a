//! The device that a script runs on, whichever it is.

use memchr::memmem;
use ninepin_eval::bytecode::Service;
use ninepin_eval::machine::State;

use super::agenda::Stimulus;
use super::connection::Connection;
use crate::condition::{Sought, View};
use crate::controller::Controller;
use crate::router::Router;
use crate::transcript::Controls;
use crate::{Micros, Outcome};

#[derive(Clone, Debug)]
pub enum Device {
    Router(Box<Router<Connection>>),
    Drive(Box<Controller>),
}

/// Routers are not compared, and count as different.
impl PartialEq for Device {
    fn eq(&self, other: &Device) -> bool {
        matches!((self, other), (Device::Drive(first), Device::Drive(second)) if first == second)
    }
}

impl Device {
    /// When something next happens in it by itself.
    pub fn next_event(&self) -> Option<Micros> {
        match self {
            Device::Router(router) => router.port.line.next_event(),
            Device::Drive(controller) => controller.drive.next_event(),
        }
    }

    /// The same, or the next turning point of a motion that only repeats.
    pub fn next_turn(&self) -> Option<Micros> {
        match self {
            Device::Router(_) => self.next_event(),
            Device::Drive(controller) => controller.drive.next_plan(),
        }
    }

    pub fn advance_to(&mut self, time: Micros) {
        match self {
            Device::Router(router) => router.port.line.advance_to(time),
            Device::Drive(controller) => controller.drive.advance_to(time),
        }
    }

    pub fn receive(&mut self, at: Micros, stimulus: Stimulus) {
        match (self, stimulus) {
            (Device::Drive(controller), Stimulus::Drive(stimulus)) => controller.receive(at, stimulus),
            (Device::Router(router), Stimulus::Line(stimulus)) => router.port.line.meet(at, stimulus),
            (Device::Drive(_), Stimulus::Line(_)) | (Device::Router(_), Stimulus::Drive(_)) => {}
        }
    }

    /// Writes down what has happened in it.
    pub fn pass_events_on(&mut self, now: Micros, controls: &mut Controls) {
        match self {
            Device::Router(router) => router.port.pass_events_on(controls),
            Device::Drive(controller) => controller.catch_up(now, controls),
        }
    }

    /// Why the script's wait cannot end.
    #[cold]
    pub fn give_up(&mut self, service: &Service, controls: &mut Controls) -> String {
        match self {
            Device::Router(router) => {
                router.port.line.note_if_never_dialled();
                router.port.pass_events_on(controls);
                router.port.give_up()
            }
            Device::Drive(controller) => controller.explain_wait(service),
        }
    }

    pub fn report(&mut self, outcome: &mut Outcome) {
        match self {
            Device::Router(router) => {
                router.report(outcome);
                outcome.uses.extend(router.port.line.uses());
            }
            Device::Drive(controller) => controller.report(outcome),
        }
    }

    pub fn view<'a>(&'a self, state: &'a State, now: Micros, seen: &'a [bool]) -> View<'a> {
        let view = View { state, now, drive: None, carrier: false, ppp: false, seen };
        match self {
            Device::Router(router) => {
                View { carrier: router.port.line.modem.carrier(), ppp: router.is_ppp, ..view }
            }
            Device::Drive(controller) => View { drive: Some(&controller.drive), ..view },
        }
    }

    /// Whether a text ends in what has gone over the line since so many bytes were searched.
    pub fn has_carried(&self, sought: &Sought, searched: &mut u64) -> bool {
        let Device::Router(router) = self else { return false };
        let traffic = if sought.is_sent { &router.port.sent } else { &router.port.received };
        let new = (traffic.total() - std::mem::replace(searched, traffic.total())) as usize;
        let start = traffic.bytes().len().saturating_sub(new + sought.text.len() - 1);
        new > 0 && memmem::find(&traffic.bytes()[start..], &sought.text).is_some()
    }
}
