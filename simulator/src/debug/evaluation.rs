//! Expressions that the user types: looked at with no effect, or run for real as a change to the present.

use ninepin_analysis::Analysis;
use ninepin_analysis::hir::{Statement, StatementKind};
use ninepin_syntax::elmo::command_line::split_expressions;

use super::variables::Variable;
use super::{Debugger, Journey, Output};
use crate::drive::split_index;
use crate::transcript::{Controls, Transcript};
use crate::world::Surroundings;
use crate::{Event, Fault, Value};
use ninepin_eval::Word;
use ninepin_eval::bytecode::{Program, Target};
use ninepin_eval::compile::{self, Snippet};
use ninepin_eval::machine::{Machine, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A watch or a hover. It changes nothing, whatever it calls.
    Look,
    /// The console, where it may assign and call.
    Act,
}

pub(super) struct Expression {
    snippet: Snippet,
    /// How many locals it sees.
    locals: usize,
}

/// An endless function must not hang the debugger.
const MOST_STEPS: u64 = 1_000_000;
const MOST_WORK: u64 = 1 << 30;

impl Debugger {
    /// `level` counts the frames from the innermost. With none, only the globals are seen.
    pub fn evaluate(
        &mut self,
        text: &str,
        level: Option<usize>,
        purpose: Purpose,
        sink: &mut dyn FnMut(Output),
    ) -> Result<Variable, String> {
        let is_command_line = purpose == Purpose::Act && self.controller().is_some();
        let mut earlier = if is_command_line { split_expressions(text) } else { Vec::new() };
        let last = earlier.pop().map_or(text, |range| &text[range]);
        for range in earlier {
            self.evaluate_one(&text[range], level, purpose, sink)?;
        }
        self.evaluate_one(last, level, purpose, sink)
    }

    pub(super) fn evaluate_one(
        &mut self,
        text: &str,
        level: Option<usize>,
        purpose: Purpose,
        sink: &mut dyn FnMut(Output),
    ) -> Result<Variable, String> {
        let text = text.trim().trim_end_matches(';');
        let state = &self.present.world.machine.state;
        let at = level.and_then(|level| state.activations().nth(level)).map(|activation| activation.at);
        if let Some(array) = self.array_named(text, at.map(|at| state.program.routine_at(at))) {
            return Ok(array);
        }
        let (target, value) = text.split_once('=').unwrap_or_default();
        if let Some(pin) =
            self.pin_named(target).filter(|_| purpose == Purpose::Act && !value.starts_with('='))
        {
            return self.set_pin(pin, value, level, sink);
        }
        let expression = Expression::compile(text, &self.analysis, &state.program, at)?;
        let (frame, assigns) = (level.unwrap_or(0), expression.snippet.assigns);
        let value = if purpose == Purpose::Look || expression.snippet.only_reads {
            expression.without_assignment()?.look(&mut self.present.world.machine, frame)?
        } else {
            self.edit(sink, |machine, controls| expression.run(machine, frame, controls))?
        };
        match assigns.then(|| self.evaluate(target, level, Purpose::Look, sink)) {
            Some(Ok(assigned)) => Ok(assigned),
            _ => Ok(Variable::of_result(text, value)),
        }
    }

    pub(super) fn set_pin(
        &mut self,
        pin: u8,
        value: &str,
        level: Option<usize>,
        sink: &mut dyn FnMut(Output),
    ) -> Result<Variable, String> {
        let is_high = match self.evaluate(value, level, Purpose::Look, sink)?.value.as_str() {
            "0" => false,
            "1" => true,
            _ => return Err("an input pin is 0 or 1".to_owned()),
        };
        self.edit(sink, |machine, _| {
            if let Some(controller) = machine.environment.controller_mut() {
                controller.drive.set_pin(pin, is_high);
            }
            Ok(())
        })?;
        Ok(Variable::of_pin(pin, is_high))
    }

    /// On a drive `IB` can only be read. Here, writing it sets the pin.
    fn pin_named(&self, text: &str) -> Option<u8> {
        let (name, index) = split_index(text).filter(|_| self.controller().is_some())?;
        u8::try_from(index?).ok().filter(|pin| name.eq_ignore_ascii_case("IB") && (1..=6).contains(pin))
    }

    /// A change that fails leaves no trace.
    fn edit<T>(
        &mut self,
        sink: &mut dyn FnMut(Output),
        change: impl FnOnce(&mut Machine<Surroundings>, &mut Controls) -> Result<T, String>,
    ) -> Result<T, String> {
        if matches!(self.journey, Some(Journey::Backward(_))) {
            return Err("nothing can be changed while the debugger runs backwards".to_owned());
        }
        let (mut moment, mut events) = (self.present.clone(), Vec::new());
        let mut keep = |event: &Event| events.push(event.clone());
        let mut controls = Controls {
            transcript: Transcript::new(&mut keep).masking(self.event_mask()),
            ..self.quiet_controls()
        };
        let result = change(&mut moment.world.machine, &mut controls)?;
        if let Ok((state, controller)) = moment.world.drive() {
            controller.take_edit(state, &mut controls);
        }
        // It may be what a stuck run waits for.
        if moment.ending.take_if(|ending| matches!(ending, Stop::Stuck(_))).is_some() {
            moment.advance(0, &mut controls);
        }
        controls.transcript.release(true);
        events.iter().for_each(|event| sink(Output::Event(event)));
        self.history.record_edit(&moment);
        self.present = moment;
        Ok(result)
    }
}

impl Expression {
    pub fn compile(
        text: &str,
        analysis: &Analysis,
        program: &Program,
        at: Option<Target>,
    ) -> Result<Expression, String> {
        let procedure = at.map(|at| program.routine_at(at)).filter(|routine| routine.is_procedure);
        let (frame, offset) =
            (procedure.and_then(|routine| routine.id), at.map(|at| program.site_at(at).range.start()));
        let body =
            analysis.lower_snippet(text, frame, offset).map_err(|errors| Fault::first_of(&errors).message)?;
        if body.statements.iter().any(controls_the_program) {
            return Err(
                "the debugger starts and stops the program, so XQ, HP, XC and KL are refused".to_owned()
            );
        }
        let snippet = compile::snippet(analysis, program, &body).map_err(|fault| fault.message)?;
        Ok(Expression { snippet, locals: body.locals.len() })
    }

    pub fn without_assignment(self) -> Result<Expression, String> {
        if self.snippet.assigns {
            return Err(
                "this would change the run; `==` compares, and the debug console can assign".to_owned()
            );
        }
        Ok(self)
    }

    /// Leaves the run as it was.
    pub fn look(&self, machine: &mut Machine<Surroundings>, level: usize) -> Result<Option<Value>, String> {
        let mut controls = Controls::unlimited(Transcript::default());
        if !self.snippet.only_reads {
            return self.run(&mut machine.clone(), level, &mut controls);
        }
        // Copying the memory would make conditional breakpoints slow.
        let before = machine.environment.clone();
        let value = self.run(machine, level, &mut controls);
        machine.environment = before;
        value
    }

    fn run(
        &self,
        machine: &mut Machine<Surroundings>,
        level: usize,
        controls: &mut Controls,
    ) -> Result<Option<Value>, String> {
        let state = &machine.state;
        let base = state.activations().nth(level).map_or(0, |activation| activation.base as usize);
        let locals = base..base + self.locals;
        let mut arguments = state.memory.get(locals.clone()).ok_or("this call never started")?.to_vec();
        arguments.push(Word::int(state.outputs_taken(level).into()));

        (controls.pause_at, controls.max_work) = (MOST_STEPS, MOST_WORK);
        let (stop, frame) =
            machine.run_aside(self.snippet.program.clone(), self.snippet.entry, &arguments, controls);
        match stop {
            Stop::Finished => {}
            Stop::Failed(Fault { message, .. }) | Stop::Stuck(message) => return Err(message),
            Stop::OutOfWork => return Err("this has not ended, and its steps are costly".to_owned()),
            Stop::OutOfTime => return Err("this would pass the scenario's time limit".to_owned()),
            _ => return Err(format!("this has not ended after {MOST_STEPS} steps")),
        }
        machine.state.memory.copy_within(frame..frame + self.locals, locals.start);
        Ok(self.snippet.ty.map(|ty| machine.state.value(frame + arguments.len(), ty)))
    }
}

fn controls_the_program(statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Action(command) | StatementKind::Host { command, .. } => {
            matches!(command.letters(), b"XQ" | b"HP" | b"XC" | b"KL")
        }
        _ => false,
    }
}
