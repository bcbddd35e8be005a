//! What a host does to a drive: it sends command lines, while the program runs on.

use std::sync::Arc;

use ninepin_analysis::Analysis;
use ninepin_eval::compile;
use ninepin_eval::machine::{Machine, State, Stop};
use ninepin_eval::time::END_OF_TIME;
use ninepin_syntax::Code;

use super::World;
use super::host_steps::{EXPRESSION_TIME, Request};
use crate::controller::Controller;
use crate::transcript::Controls;
use crate::{EventKind, Fault, MILLISECOND, Micros, Value, limits};

impl World {
    /// Checks a line against the loaded program, and does not send it.
    pub fn check(&self, line: &str) -> Analysis {
        let program = Some(&*self.script).filter(|script| !script.language().is_command_line());
        Analysis::command_line(line, program, self.script.options().clone())
    }

    pub fn send(&mut self, expression: &str, controls: &mut Controls) -> Result<Option<Value>, Fault> {
        self.advance_to(self.host_time + EXPRESSION_TIME, controls);
        self.finish_line(controls);
        self.perform(&self.compile(expression), controls)
    }

    /// A drive answers only between lines (SW 5.2). No line keeps it for longer than it takes to time out.
    fn finish_line(&mut self, controls: &mut Controls) {
        const LONGEST_LINE: Micros = 3_010 * MILLISECOND;
        let (end, pause_at) = ((self.host_time + LONGEST_LINE).min(END_OF_TIME), controls.pause_at);
        while self.is_executing() && !self.is_between_lines() && self.host_time < end {
            let State { steps, now, ref program, .. } = self.machine.state;
            controls.pause_at = steps + 1;
            self.advance_to(now + program.tick, controls);
            // A limit of the run may be what holds it there.
            if self.machine.state.steps == steps {
                break;
            }
        }
        controls.pause_at = pause_at;
    }

    /// The axis moves and the program runs, and its end is not that of the world.
    pub fn advance_to(&mut self, time: Micros, controls: &mut Controls) {
        self.host_time = self.host_time.max(time.min(END_OF_TIME));
        let max_time = std::mem::replace(&mut controls.max_time, self.host_time);
        self.machine.environment.is_attended = true;
        while let Stop::Failed(_) = self.proceed(controls) {
            // A terminal goes on after a refusal, which is in the transcript.
            if !std::mem::take(&mut self.has_refused_host) {
                self.end_code("ends with that error", controls);
                _ = self.drive().map(|(_, controller)| controller.drive.set_program_failed());
            }
        }
        let Machine { state, environment } = &mut self.machine;
        (controls.max_time, environment.is_attended) = (max_time, false);
        environment.catch_up(state, controls);
        environment.device.pass_events_on(state.now, controls);
    }

    /// Sends the expression of the scenario's host that is due.
    pub(super) fn play_host_step(&mut self, controls: &mut Controls) -> Result<(), Fault> {
        let observer = self.machine.environment.observer.as_mut();
        let Some(request) = observer.and_then(|observer| observer.host.take_request()) else { return Ok(()) };
        let now = self.machine.state.now;
        controls.transcript.add(now, EventKind::Host, || request.text.clone());
        let reply = self
            .perform(&request, controls)
            .map_err(|fault| fault.within("a step of the scenario's host", &request.text));
        self.has_refused_host = reply.is_err();
        let reply = reply
            .inspect_err(|fault| controls.transcript.add(now, EventKind::Error, || fault.message.clone()))?;
        if let Some(value) = reply {
            controls.transcript.add(now, EventKind::Reply, || value.to_string());
            self.drive()?.1.replies.get_or_insert_default().push(value);
        }
        Ok(())
    }

    pub(super) fn compile(&self, text: &str) -> Request {
        let line = self.check(text);
        let code = match line.has_errors() {
            true if let [first, second, b'=', ..] = text.as_bytes()
                && first.is_ascii_alphabetic()
                && second.is_ascii_punctuation()
                && !b"_=<>![(".contains(second) =>
            {
                Err(Fault::new(Code::NotACommand, format!("`{}` is not two letters", &text[..2])))
            }
            true => Err(Fault::first_of(line.diagnostics())),
            false => compile::command_line(&line, &self.machine.state.program).map(Arc::new),
        };
        Request { text: text.to_owned(), code }
    }

    pub(super) fn perform(
        &mut self,
        request: &Request,
        controls: &mut Controls,
    ) -> Result<Option<Value>, Fault> {
        let code = request.code.clone()?;
        let Some(entry) = code.routines.get(1).map(|routine| routine.entry) else { return Ok(None) };
        let replies = self.drive()?.1.replies.take();
        let pause_at = std::mem::replace(&mut controls.pause_at, u64::MAX);
        let (stop, _) = self.machine.run_aside(code, entry, &[], controls);
        (controls.pause_at, self.host_time) = (pause_at, self.host_time.max(self.machine.state.now));
        let (state, controller) = self.drive()?;
        let reply = std::mem::replace(&mut controller.replies, replies).and_then(|mut replies| replies.pop());
        controller.wake();
        controller.start_if_requested(state, controls);
        if controller.scratch.len() > limits::SCRATCH_VARIABLES {
            controller.scratch.clear();
            let message = format!(
                "a terminal keeps {} scratch variables; all are now forgotten",
                limits::SCRATCH_VARIABLES
            );
            return Err(Fault::new(Code::ValueOutOfRange, message));
        }
        if let Stop::Failed(fault) = stop { Err(fault) } else { Ok(reply) }
    }

    pub fn drive(&mut self) -> Result<(&mut State, &mut Controller), Fault> {
        let Machine { state, environment } = &mut self.machine;
        let no_drive = || Fault::new(Code::NoProgramLoaded, "only an Elmo drive takes command lines");
        Ok((state, environment.controller_mut().ok_or_else(no_drive)?))
    }
}
