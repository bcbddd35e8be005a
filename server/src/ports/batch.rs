//! An Elmo batch file sent to a real drive, an expression at a time, up to the first failure.

use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{panic, thread};

use ninepin_analysis::Analysis;
use ninepin_simulator::{
    Event, EventKind, Milliseconds, Outcome, Recording, RunError, RunOptions, Status, Value,
};
use ninepin_syntax::text::LineIndex;
use ninepin_syntax::{Code, Severity, TextRange};

use super::micros_since;
use super::request::Request;
use super::sender::{Failure, Sender, quote};
use super::stop::{MOTOR_LEFT_ON, Started, stop};
use super::wire::Expected;
use crate::arguments::RunArguments;
use crate::error::Result;
use crate::interrupt;

/// The file has no errors.
pub fn send(
    arguments: &RunArguments,
    analysis: &Analysis,
    options: &RunOptions,
    sink: &mut dyn FnMut(&Event),
) -> Result<Outcome> {
    let (text, dialect) = (analysis.text(), analysis.options().dialect);
    let outcome = Outcome {
        dialect: Some(dialect.id()),
        results: Some(Vec::new()),
        recording: options.record.then(Recording::default),
        ..Outcome::default()
    };
    let (progress, events) = mpsc::channel();
    let mut report = Report { outcome, lines: LineIndex::new(text), start: Instant::now(), progress };
    if let Some(found) = analysis.first_finding(Code::ThousandsSeparator) {
        let message = format!("nothing was sent: {}", found.message);
        let error = RunError { code: found.code, vendor_code: None, message, line: None, range: None };
        report.fail(error, found.range);
        return Ok(Outcome { status: Status::Rejected, ..report.finish() });
    }
    let steps = Vec::from_iter(Request::all_in(text).map(|(request, range)| Step { request, range }));

    let mut sender = Sender::open(&arguments.port)?;
    interrupt::catch()?;
    report.start = Instant::now();
    let max_time = options.max_time.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    sender.deadline = max_time.and_then(|time| report.start.checked_add(time));
    for warning in analysis.diagnostics().iter().filter(|found| found.severity != Severity::Hint) {
        let line = report.line(warning.range);
        report.tell(EventKind::Note, format!("line {line}: warning[{}]: {}", warning.code, warning.message));
    }
    let mut batch = Batch { sender, started: Started::default(), report };
    // Apart from the printing, as a full pipe or a paused terminal must not hold up a stop.
    thread::scope(|scope| {
        let talk = thread::Builder::new().spawn_scoped(scope, move || {
            batch.send_all(&steps, options);
            batch.leave_safe(arguments.motor_off);
            batch.report.finish()
        })?;
        events.iter().for_each(|event| sink(&event));
        Ok(talk.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

struct Step {
    request: Request,
    range: TextRange,
}

struct Batch {
    sender: Sender,
    started: Started,
    report: Report,
}

struct Report {
    outcome: Outcome,
    lines: LineIndex,
    start: Instant,
    progress: mpsc::Sender<Event>,
}

impl Batch {
    fn send_all(&mut self, steps: &[Step], options: &RunOptions) {
        let Some(first) = steps.first() else { return };
        match self.sender.drain() {
            Ok(old) if old.is_empty() => {}
            Ok(old) => {
                self.report.tell(EventKind::Line, format!("passed over {}, already on the line", quote(&old)))
            }
            Err(failure) => {
                self.report.tell(EventKind::Note, "nothing was sent".to_owned());
                return self.fail(&failure, first);
            }
        }
        // The last step that seemed to succeed, and how many results there were before it.
        let mut last: Option<(&Step, usize)> = None;
        for (index, step) in steps.iter().enumerate() {
            if let Some(last) = last {
                match self.sender.confirm() {
                    Ok(()) => {}
                    Err(failure @ Failure::Port(_)) => return self.fail(&failure, step),
                    Err(failure) => return self.take_back(&failure, last),
                }
            }
            if self.is_cut_short(step, options) {
                return;
            }
            let progress = format!("[{}/{}] line {}", index + 1, steps.len(), self.report.line(step.range));
            self.report.tell(EventKind::Sent, format!("{progress}: {}", step.request.text));
            let result = self.sender.ask(&step.request);
            self.report.outcome.steps += 1;
            self.started.note(&step.request, &self.sender, &result);
            match (result, last) {
                (Ok(value), _) => {
                    if value.is_none() && step.request.expected() == Expected::Number {
                        let (line, text) = (self.report.line(step.range), &step.request.text);
                        self.report.tell(EventKind::Note, format!("line {line}: `{text}` drew no value"));
                    }
                    last = Some((step, self.report.results().len()));
                    self.report.reply(&step.request.text, value);
                }
                (Err(failure @ Failure::EarlierRefused(_)), Some(last)) => {
                    let note =
                        format!("the failure came late, when `{}` had been sent too", step.request.text);
                    self.report.tell(EventKind::Note, format!("{note}; a longer --quiet-time prevents that"));
                    return self.take_back(&failure, last);
                }
                (Err(Failure::Silent(..)), _) if interrupt::is_requested() => {
                    return self.cancel("during", step);
                }
                (Err(Failure::Silent(..)), _) if self.sender.is_past_deadline() => {
                    let reason =
                        format!("the time limit was reached on line {}", self.report.line(step.range));
                    return self.report.end_as(Status::Limit, reason);
                }
                (Err(failure), _) => return self.fail(&failure, step),
            }
        }
        match (self.sender.confirm_finally(), last) {
            (Err(failure), Some(last)) => self.take_back(&failure, last),
            (_, Some((step, _))) if interrupt::is_requested() => self.cancel("after", step),
            _ => {}
        }
    }

    fn is_cut_short(&mut self, next: &Step, options: &RunOptions) -> bool {
        let limit = if self.sender.is_past_deadline() {
            Some("time")
        } else {
            options.max_steps.filter(|most| self.report.outcome.steps >= *most).map(|_| "step")
        };
        if interrupt::is_requested() {
            self.cancel("before", next);
        } else if let Some(limit) = limit {
            let line = self.report.line(next.range);
            self.report.end_as(Status::Limit, format!("the {limit} limit was reached before line {line}"));
        }
        self.report.outcome.status != Status::Finished
    }

    fn cancel(&mut self, when: &str, step: &Step) {
        let reason =
            format!("interrupted {when} `{}` on line {}", step.request.text, self.report.line(step.range));
        self.report.end_as(Status::Cancelled, reason);
    }

    fn take_back(&mut self, failure: &Failure, (step, results_before): (&Step, usize)) {
        self.report.results().truncate(results_before);
        self.fail(failure, step);
    }

    fn fail(&mut self, failure: &Failure, step: &Step) {
        self.report.fail(failure.describe(&step.request), step.range);
    }

    fn leave_safe(&mut self, motor_off: bool) {
        let Batch { sender, started, report } = self;
        sender.deadline = None;
        if report.outcome.status == Status::Finished {
            if started.needs_a_stop() {
                report.tell(EventKind::Note, "what the batch started was left to run".to_owned());
            }
        } else if started.needs_a_stop() || started.motor && motor_off {
            stop(sender, *started, motor_off, &mut |kind, text| report.tell(kind, text));
        } else if started.motor {
            report.tell(EventKind::Note, MOTOR_LEFT_ON.to_owned());
        }
    }
}

impl Report {
    fn line(&self, range: TextRange) -> u32 {
        self.lines.line(range.start()) as u32 + 1
    }

    fn results(&mut self) -> &mut Vec<Value> {
        self.outcome.results.get_or_insert_default()
    }

    fn reply(&mut self, query: &str, value: Option<Value>) {
        let Some(value) = value else { return };
        self.tell(EventKind::Reply, format!("{query} = {value}"));
        self.results().push(value);
    }

    fn fail(&mut self, error: RunError, range: TextRange) {
        self.outcome.status = Status::Error;
        self.outcome.error = Some(RunError { line: Some(self.line(range)), range: Some(range), ..error });
    }

    fn end_as(&mut self, status: Status, reason: String) {
        (self.outcome.status, self.outcome.reason) = (status, Some(reason));
    }

    /// A note is printed with the outcome, where it is the last thing seen.
    fn tell(&mut self, kind: EventKind, text: String) {
        let event = Event::new(micros_since(self.start), kind, text);
        if kind == EventKind::Note {
            return self.outcome.notes.push(event.text);
        }
        let _ = self.progress.send(event.clone());
        if let Some(recording) = &mut self.outcome.recording {
            recording.events.push(event.clone());
        }
        self.outcome.tail = vec![event];
    }

    fn finish(mut self) -> Outcome {
        self.outcome.elapsed_ms = Milliseconds(micros_since(self.start));
        if let Some(recording) = &mut self.outcome.recording {
            recording.end = self.outcome.elapsed_ms.0;
        }
        self.outcome
    }
}
