//! `ninepin repl`: an Elmo terminal. Replies go to standard output, and all else to standard error.

mod help;
mod input;
mod keyboard;
mod real;
mod simulated;

use std::collections::VecDeque;
use std::mem;
use std::path::Path;
use std::time::Duration;

use ninepin_simulator::drive::PIN_COUNT;
use ninepin_simulator::{EventKind, RunError, Value};
use ninepin_syntax::Dialect;
use ninepin_syntax::text::is_line_end;

use self::input::{Input, Typed};
use self::real::RealDrive;
use self::simulated::SimulatedDrive;
use super::request::Request;
use super::{Bench, cannot_download};
use crate::arguments::ReplArguments;
use crate::error::{Error, Result, Status};
use crate::interrupt;
use crate::terminal::{self, DIM, ERROR, WARNING, safe, safe_lines};

pub fn repl(arguments: &ReplArguments) -> Result<Status> {
    let drive: Box<dyn Target> = if arguments.port.place().is_some() {
        if let Some(program) = &arguments.program {
            return Err(cannot_download(program));
        }
        Box::new(RealDrive::open(&arguments.port, arguments.dialect.unwrap_or_default())?)
    } else {
        let bench = Bench::new(arguments.scenario.as_deref(), arguments.dialect)?;
        let Some(drive) = SimulatedDrive::new(bench, arguments.program.as_deref())? else {
            return Ok(Status::Failure);
        };
        Box::new(drive)
    };
    let input = Input::new()?;
    if input.is_interactive() {
        let greeting = format!("This is {}. Type help for help, and Ctrl-D to leave.", drive.describe());
        terminal::err(format_args!("{}\n", safe(&greeting)));
    }
    Session { input, drive, pending: VecDeque::new() }.converse().map(|()| Status::Success)
}

/// The drive behind the terminal. An `Err` from `send` ends the session.
trait Target {
    fn describe(&self) -> String;

    fn dialect(&self) -> Dialect;

    fn send(&mut self, line: &str) -> Result<()>;

    fn wait(&mut self, time: Duration);

    fn stop(&mut self);

    fn load(&mut self, program: &Path) -> Result<()>;

    fn set_pin(&mut self, number: u8, high: bool) -> Result<()>;

    /// What to complete, beside the drive's commands.
    fn names(&self) -> Vec<String>;

    fn leave(&mut self);
}

/// What a line asks for.
#[derive(Clone, Copy, PartialEq)]
enum Action<'a> {
    Quit,
    Help(&'a str),
    Load(&'a str),
    Pin(&'a str),
    Wait(&'a str),
    Stop,
    Unknown,
    Send,
}

impl Action<'_> {
    fn of(line: &str) -> Action<'_> {
        let (word, rest) = line.trim().split_once([' ', '\t']).unwrap_or((line.trim(), ""));
        match (word, rest.trim()) {
            (":quit" | "quit" | "exit", "") => Action::Quit,
            (":help" | "help" | "?", topic) if !topic.starts_with('=') => Action::Help(topic),
            (":load", path) => Action::Load(path),
            (":pin", setting) => Action::Pin(setting),
            (":wait", time) => Action::Wait(time),
            (":stop", "") => Action::Stop,
            _ if word.starts_with(':') => Action::Unknown,
            _ => Action::Send,
        }
    }
}

struct Session {
    input: Input,
    drive: Box<dyn Target>,
    /// Lines that have been read, and not yet acted on.
    pending: VecDeque<String>,
}

impl Session {
    fn converse(mut self) -> Result<()> {
        loop {
            let line = self.next_line();
            let _deferral = interrupt::defer()?;
            let goes_on = line.and_then(|line| line.map_or(Ok(false), |line| self.act(&line)));
            if goes_on != Ok(true) || interrupt::is_ending() {
                self.leave(goes_on != Ok(false));
                return goes_on.map(drop);
            }
        }
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        loop {
            if interrupt::is_requested() {
                interrupt::clear();
                show(EventKind::Note, "interrupted, which stops nothing; :stop stops the axis");
                self.keep_only_what_is_safe();
            }
            if let Some(line) = self.pending.pop_front() {
                return Ok(Some(line));
            }
            match self.input.read(self.drive.names(), self.drive.dialect())? {
                Typed::Line(text) => self.add(&text),
                Typed::Interrupt => {
                    show(
                        EventKind::Note,
                        "Ctrl-C only clears the line; :stop stops the axis, and Ctrl-D leaves",
                    );
                }
                Typed::End => return Ok(None),
            }
        }
    }

    /// A paste may hold several lines. Those for the drive stay together, so that a fault holds back the rest.
    fn add(&mut self, text: &str) {
        let lines = Vec::from_iter(text.split(is_line_end));
        let runs = lines
            .chunk_by(|first, second| [first, second].iter().all(|line| Action::of(line) == Action::Send));
        self.pending.extend(runs.map(|run| run.join("\n")));
    }

    /// Tells whether the session goes on.
    fn act(&mut self, line: &str) -> Result<bool> {
        let done = match Action::of(line) {
            Action::Quit => return Ok(false),
            Action::Help(topic) => help::describe(topic, self.drive.dialect()).map(terminal::out),
            Action::Load("") => Err(Error::new("name a program, as in `:load home.ehl`")),
            Action::Load(path) => self.drive.load(&input::completed_path(path)),
            Action::Pin(setting) => {
                parse_pin(setting).and_then(|(number, high)| self.drive.set_pin(number, high))
            }
            Action::Wait(time) => parse_wait(time).map(|time| self.drive.wait(time)),
            Action::Stop => {
                self.drive.stop();
                Ok(())
            }
            Action::Unknown => Err(Error::new(format!("`{}` is unknown; :help has a list", line.trim()))),
            Action::Send => Ok(self.drive.send(line)?),
        };
        done.unwrap_or_else(|error| terminal::error(&error));
        Ok(true)
    }

    /// What was typed before a Ctrl-C must not start a move early, and a stop among it must not be lost.
    fn keep_only_what_is_safe(&mut self) {
        for line in self.take_pending() {
            match Action::of(&line) {
                Action::Load(_) | Action::Pin(_) | Action::Wait(_) => show_unsent(&line),
                Action::Send => Request::all_in(&line).for_each(|(request, _)| {
                    match request.is_a_stop() || request.is_a_query() {
                        true => self.pending.push_back(request.text),
                        false => show_unsent(&request.text),
                    }
                }),
                Action::Quit | Action::Help(_) | Action::Stop | Action::Unknown => {
                    self.pending.push_back(line)
                }
            }
        }
    }

    fn take_pending(&mut self) -> VecDeque<String> {
        self.input.typed_ahead().iter().for_each(|text| self.add(text));
        mem::take(&mut self.pending)
    }

    fn leave(mut self, is_cut_short: bool) {
        self.take_pending().iter().flat_map(|text| text.lines()).for_each(show_unsent);
        if is_cut_short && !self.input.is_interactive() {
            show(EventKind::Note, "any further input was not sent");
        }
        self.drive.leave();
    }
}

fn show_unsent(line: &str) {
    if !line.trim().is_empty() {
        show(EventKind::Note, &format!("`{}` was not sent", line.trim()));
    }
}

fn parse_pin(text: &str) -> Result<(u8, bool)> {
    let words = Vec::from_iter(text.split([' ', '\t', '=']).filter(|word| !word.is_empty()));
    let pin = |word: &str| word.parse().ok().filter(|number| (1..=PIN_COUNT).contains(number));
    let setting = match words[..] {
        [number, "1" | "high"] => pin(number).zip(Some(true)),
        [number, "0" | "low"] => pin(number).zip(Some(false)),
        _ => None,
    };
    setting.ok_or_else(|| {
        Error::new(format!("give a pin from 1 to {PIN_COUNT} and a level, 0 or 1, as in `:pin 2 1`"))
    })
}

fn parse_wait(text: &str) -> Result<Duration> {
    const DAY: u64 = 24 * 3600 * 1000;
    let time = text.parse().ok().filter(|time| *time <= DAY).map(Duration::from_millis);
    time.ok_or_else(|| Error::new(format!("give milliseconds, from 0 to {DAY}, as in `:wait 500`")))
}

fn show_reply(result: Result<Option<Value>, RunError>) {
    match result {
        Ok(None) => {}
        Ok(Some(Value::Text(text))) => {
            terminal::out(format_args!("{}\n", safe_lines(&text.replace("\r\n", "\n"))))
        }
        Ok(Some(number)) => terminal::out(format_args!("{number}\n")),
        Err(error) => show(EventKind::Error, &error.to_string()),
    }
}

fn show(kind: EventKind, text: &str) {
    let style = match kind {
        EventKind::Error => ERROR,
        EventKind::Note => WARNING,
        _ => DIM,
    };
    terminal::err(format_args!("{style}{}{style:#}: {}\n", kind.id(), safe(text)));
}
