//! The router that a Multi-Tech script runs on: its built-ins and its port.

mod builtins;
mod format;
mod port;
mod traffic;

use ninepin_analysis::Analysis;
use ninepin_eval::bytecode::multitech::Call;
use ninepin_eval::machine::{Environment, Machine, State, Stop};
use ninepin_eval::{Word, compile};
use ninepin_syntax::{Code, TextRange};

use self::port::Port;
use crate::transcript::{Controls, Transcript};
use crate::wait::Unfinished;
use crate::{Fault, Line, Outcome, Signal, limits};

#[derive(Clone, Debug, PartialEq)]
pub struct Router<L> {
    pub port: Port<L>,
    pub exit_code: i32,
    exit: Option<TextRange>,
    /// The link has been handed to PPP.
    pub is_ppp: bool,
}

impl<L: Line> Router<L> {
    pub fn new(line: L) -> Router<L> {
        Router { port: Port::new(line), exit_code: 0, exit: None, is_ppp: false }
    }

    #[inline(never)]
    pub fn serve(
        &mut self,
        call: &Call,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Unfinished> {
        state.collect_strings()?;
        let Call { builtin, window, ref types } = *call;
        let result = self.call(builtin, builtins::Call { state, window, types }, controls)?;
        self.port.end_wait();
        state.set(window, Word::int(result));
        Ok(())
    }

    pub fn report(&mut self, outcome: &mut Outcome) {
        let Port { sent, received, .. } = &self.port;
        (outcome.sent, outcome.received) = (Some(sent.text()), Some(received.text()));
        outcome.truncated = Some(sent.is_truncated() || received.is_truncated());
        (outcome.exit_code, outcome.exit) = (Some(self.exit_code), self.exit);
        outcome.carrier = Some(self.port.line.signal(Signal::Carrier).unwrap_or(false).into());
        outcome.ppp = Some(self.is_ppp.into());
    }
}

const STEPS_FOR_ARGUMENTS: u64 = 1_000_000;

/// Starts a Multi-Tech script at `main`, or at a call such as `dial("5550100", 3)`.
pub fn call_entry_point<'a>(
    machine: &mut Machine<impl Environment<Transcript<'a>>>,
    analysis: &Analysis,
    entry: Option<&str>,
    controls: &mut Controls<'_, 'a>,
) -> Result<(), Fault> {
    let (program, entry) = (machine.state.program.clone(), entry.unwrap_or("main").trim());
    let Some((name, _)) = entry.split_once('(') else {
        machine.state.start(program.entry_point(Some(entry), 0)?.entry, &[]);
        return Ok(());
    };
    let count = program.routine_named(name.trim_end()).map_or(0, |routine| routine.parameters.len());
    let routine = program.entry_point(Some(name.trim_end()), count)?;
    let body = analysis
        .lower_snippet(entry, None, None)
        .map_err(|errors| Fault::first_of(&errors).within("the entry point", entry))?;
    let (code, start) = compile::arguments(analysis, &program, &body)?;
    // The run's own limits are not in force yet, and an argument may call anything.
    let unlimited = (controls.max_time, controls.max_steps);
    controls.limit((limits::DEFAULT_TIME, STEPS_FOR_ARGUMENTS));
    let (stop, frame) = machine.run_aside(code, start, &[], controls);
    controls.limit(unlimited);
    let fault = match stop {
        Stop::Finished => None,
        Stop::Failed(fault) => Some(fault),
        _ => Some(Fault::new(Code::SyntaxError, "working out the arguments does not end")),
    };
    if let Some(fault) = fault {
        return Err(fault.within("the entry point", entry));
    }
    let arguments = machine.state.memory[frame..frame + count].to_vec();
    machine.state.start(routine.entry, &arguments);
    Ok(())
}
