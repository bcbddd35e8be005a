//! Tests of the drive, through command lines of the simplest kind.

mod following;
mod gold;
mod holding;
mod integration;
mod loads;
mod moves;
mod pins;
mod profiles;
mod rules;
mod switches;
mod tables;

use ninepin_analysis::elmo::commands;
use ninepin_syntax::elmo::Number;

use super::*;
use crate::Fault;
use crate::MILLISECOND;
use crate::scenario::Scenario;
use crate::world::{self, Agenda};

#[derive(Clone, Debug, PartialEq)]
struct Rig {
    drive: Drive,
    agenda: Agenda,
}

impl std::ops::Deref for Rig {
    type Target = Drive;

    fn deref(&self) -> &Drive {
        &self.drive
    }
}

impl std::ops::DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut Drive {
        &mut self.drive
    }
}

/// A drive in a scenario, after some commands that take no time.
fn drive(scenario: &str, commands: &str) -> Rig {
    drive_of(Dialect::Simpliq, scenario, commands)
}

fn drive_of(dialect: Dialect, scenario: &str, commands: &str) -> Rig {
    let scenario: Scenario = toml::from_str(scenario).unwrap();
    let mut drive =
        Rig { drive: Drive::new(&scenario.mechanics(), dialect), agenda: Agenda::for_drive(&scenario) };
    drive.advance_to(0);
    drive.send(commands);
    drive
}

fn parameter(text: &str) -> (commands::CommandId, Option<i32>) {
    (commands::lookup(&text[..2]).unwrap(), text[2..].trim_matches(['[', ']']).parse().ok())
}

impl Rig {
    fn advance_to(&mut self, time: Micros) {
        while let Some((at, world::Stimulus::Drive(stimulus))) = self.agenda.pop_due(time) {
            self.drive.receive(at, stimulus);
        }
        self.drive.advance_to(time);
    }

    fn next_event(&self) -> Option<Micros> {
        self.drive.next_event().into_iter().chain(self.agenda.next()).min()
    }

    /// Lets a move or a stop finish. False if the clock reached `limit` first.
    fn run_on(&mut self, limit: Micros) -> bool {
        while let Some(next) = self.next_event().filter(|_| self.has_motion_to_finish()) {
            self.advance_to(next.min(limit));
            if next > limit {
                return false;
            }
        }
        self.note_what_goes_on();
        true
    }

    fn try_send(&mut self, commands: &str) -> Result<(), Fault> {
        for command in commands.split([';', ' ']).filter(|command| !command.is_empty()) {
            let (name, value) = command.split_once('=').unwrap_or((command, ""));
            let (id, index) = parameter(name);
            match (value.parse(), value.parse()) {
                (Ok(integer), _) => self.write(id, index, Number::Int(integer))?,
                (_, Ok(float)) => self.write(id, index, Number::Float(float))?,
                _ => self.act(id)?,
            }
        }
        Ok(())
    }

    #[track_caller]
    fn send(&mut self, commands: &str) {
        self.try_send(commands).unwrap();
    }

    fn get(&self, name: &str) -> i32 {
        let (id, index) = parameter(name);
        self.read(id, index).unwrap().to_int()
    }

    fn amount(&self, name: &str) -> f64 {
        let (id, index) = parameter(name);
        match self.read(id, index).unwrap() {
            Number::Int(value) => value.into(),
            Number::Float(value) => value.into(),
        }
    }

    fn get_all<const N: usize>(&self, names: [&str; N]) -> [i32; N] {
        names.map(|name| self.get(name))
    }

    fn at(&mut self, milliseconds: Micros) -> &mut Rig {
        self.advance_to(milliseconds * MILLISECOND);
        self
    }

    /// Runs until no profile does, and gives the time in milliseconds.
    fn rest(&mut self) -> f64 {
        while self.is_moving() {
            self.advance_to(self.next_event().expect("the motion never ends"));
        }
        self.now as f64 / 1e3
    }

    fn texts(&mut self, kind: EventKind) -> Vec<String> {
        self.take_events().filter(|event| event.kind == kind).map(|event| event.text).collect()
    }
}
