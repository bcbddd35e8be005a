//! The terminal's simulated drive. Before each line it is moved on by the time that has really passed.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ninepin_simulator::{Event, EventKind, MILLISECOND, Micros, Terminal};
use ninepin_syntax::elmo::command_line::split_expressions;
use ninepin_syntax::{Code, Dialect};

use super::{Target, show, show_reply};
use crate::error::{Error, Result};
use crate::ports::{Bench, micros_since};
use crate::report::outcome::transcript_line;
use crate::{interrupt, terminal};

pub(super) struct SimulatedDrive {
    bench: Bench,
    program: Option<PathBuf>,
    drive: Terminal,
    moved_on_at: Instant,
}

impl SimulatedDrive {
    /// `None` if the program has errors.
    pub(super) fn new(bench: Bench, program: Option<&Path>) -> Result<Option<SimulatedDrive>> {
        let drive = bench.build(program)?;
        let program = program.map(Path::to_owned);
        Ok(drive.map(|drive| SimulatedDrive { bench, program, drive, moved_on_at: Instant::now() }))
    }

    fn move_on(&mut self, further: Micros) {
        let time = self.drive.now() + micros_since(self.moved_on_at) + further;
        // A second at a time, as a busy program takes long to simulate and Ctrl-C has to end that.
        let steps = (self.drive.now()..time).step_by(1000 * MILLISECOND as usize).skip(1).chain([time]);
        let steps = steps.take_while(|_| !interrupt::is_requested());
        with_events(|sink| steps.for_each(|step| self.drive.advance_to(step, sink)));
        self.moved_on_at = Instant::now();
    }
}

impl Target for SimulatedDrive {
    fn describe(&self) -> String {
        match &self.program {
            Some(program) => format!("a simulated drive, with {} loaded for XQ to start", program.display()),
            None => "a simulated drive".to_owned(),
        }
    }

    fn dialect(&self) -> Dialect {
        self.drive.dialect()
    }

    fn send(&mut self, line: &str) -> Result<()> {
        self.move_on(0);
        // The other warnings are of failures, which the drive is about to report itself.
        let is_of_a_slip =
            |code| matches!(code, Code::ThousandsSeparator | Code::XorPrecedence | Code::IntegerDivision);
        for slip in self.drive.check(line).diagnostics().iter().filter(|found| is_of_a_slip(found.code)) {
            terminal::warn(format!("{} ({})", terminal::safe(&slip.message), slip.code));
        }
        for range in split_expressions(line) {
            let replies = with_events(|sink| self.drive.send(&line[range], sink));
            replies.into_iter().for_each(|reply| show_reply(reply.result));
        }
        Ok(())
    }

    fn wait(&mut self, time: Duration) {
        self.move_on(time.as_millis() as Micros * MILLISECOND);
    }

    fn stop(&mut self) {
        self.move_on(0);
        with_events(|sink| {
            self.drive.send("HP; ST", sink);
            self.drive.come_to_rest(sink);
        });
    }

    fn load(&mut self, program: &Path) -> Result<()> {
        let drive = self.bench.build(Some(program))?;
        self.drive = drive.ok_or_else(|| Error::in_file(program, "not loaded, as it has errors"))?;
        (self.program, self.moved_on_at) = (Some(program.to_owned()), Instant::now());
        show(EventKind::Note, &format!("this is now a new drive: {}", self.describe()));
        Ok(())
    }

    fn set_pin(&mut self, number: u8, high: bool) -> Result<()> {
        self.move_on(0);
        with_events(|sink| self.drive.set_pin(number, high, sink));
        Ok(())
    }

    fn names(&self) -> Vec<String> {
        self.drive.names()
    }

    fn leave(&mut self) {
        self.move_on(0);
    }
}

/// As many as a screen holds.
const EVENTS_SHOWN: usize = 20;

/// Shows the last of the events that `work` gives, and every note, error and broken rule among the others.
fn with_events<T>(work: impl FnOnce(&mut dyn FnMut(&Event)) -> T) -> T {
    let (mut last, mut passed_over) = (VecDeque::<Event>::new(), 0);
    let mut important = Vec::new();
    let result = work(&mut |event| {
        last.push_back(event.clone());
        match (last.len() > EVENTS_SHOWN).then(|| last.pop_front()).flatten() {
            Some(old)
                if matches!(old.kind, EventKind::Note | EventKind::Error | EventKind::Rule)
                    && important.len() < EVENTS_SHOWN =>
            {
                important.push(old);
            }
            old => passed_over += usize::from(old.is_some()),
        }
    });
    important.iter().for_each(|event| terminal::err(transcript_line(event)));
    if passed_over > 0 {
        show(EventKind::Note, &format!("{} not shown", terminal::count(passed_over, "earlier event")));
    }
    last.iter().for_each(|event| terminal::err(transcript_line(event)));
    result
}
