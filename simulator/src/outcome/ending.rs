//! From the way that a machine stopped to the outcome of its run.

use ninepin_analysis::Analysis;
use ninepin_analysis::hir::Type;
use ninepin_syntax::Language;

use crate::transcript::Controls;
use crate::{Fault, Milliseconds, Outcome, RunError, Status, Value, limits, seconds};
use ninepin_eval::bytecode::{FINISH, Routine};
use ninepin_eval::layout::Variable;
use ninepin_eval::machine::{State, Stop};

const FRAMES_SHOWN: usize = 32;

impl Outcome {
    /// Without the device's own fields.
    pub(crate) fn new(state: &State, stop: &Stop, controls: &Controls) -> Outcome {
        let (status, reason) = match stop {
            Stop::Finished => (Status::Finished, None),
            Stop::Failed(_) => (Status::Error, None),
            Stop::Paused | Stop::Cancelled => (Status::Cancelled, None),
            Stop::Stuck(reason) => (Status::Stuck, Some(reason.clone())),
            Stop::OutOfTime => {
                (Status::Limit, Some(format!("it reached the time limit of {}", seconds(controls.max_time))))
            }
            Stop::OutOfSteps => {
                (Status::Limit, Some(format!("it reached the limit of {} steps", controls.max_steps)))
            }
            Stop::OutOfWork => (
                Status::Limit,
                Some(format!("its steps were costly, and used up the limit of {} early", controls.max_steps)),
            ),
        };
        let stack =
            if status == Status::Finished { Vec::new() } else { state.stack().take(FRAMES_SHOWN).collect() };
        let error = match stop {
            Stop::Failed(fault) => {
                let (line, range) = stack.first().map(|frame| (frame.line, frame.range)).unzip();
                Some(RunError { line, range, ..RunError::new(fault.clone(), state.program.language) })
            }
            _ => None,
        };
        let (variables, longest) = (state.program.layout.variables.iter(), longest_reported_string(state));
        let note = longest
            .map(|longest| format!("the variables hold too much text, so each is cut at {longest} bytes"));
        let value = |variable: &Variable| {
            (variable.name.clone(), state.global(variable, longest.unwrap_or(usize::MAX)))
        };
        Outcome {
            status,
            error,
            reason,
            stack,
            elapsed_ms: Milliseconds(state.now),
            steps: state.counted_steps(),
            variables: variables.map(value).collect(),
            notes: Vec::from_iter(note),
            outputs: outputs(state).filter(|_| status == Status::Finished),
            ..Outcome::default()
        }
    }

    /// Has the fields that every outcome in its language has.
    pub(crate) fn rejected(analysis: &Analysis) -> Outcome {
        let (dialect, drive, text) =
            (Some(analysis.options().dialect.id()), Some(Vec::new()), || Some(String::new()));
        let empty = Outcome { status: Status::Rejected, ..Outcome::default() };
        match analysis.language() {
            Language::MultiTech => Outcome {
                sent: text(),
                received: text(),
                truncated: Some(false),
                exit_code: Some(0),
                carrier: Some(0),
                ppp: Some(0),
                ..empty
            },
            Language::Elmo => Outcome { dialect, drive, ..empty },
            Language::ElmoBatch => Outcome { dialect, drive, results: Some(Vec::new()), ..empty },
        }
    }

    /// The run could not start, so the fault has no place in the file.
    pub(crate) fn refused(self, fault: Fault, language: Language) -> Outcome {
        let error = Some(RunError::new(fault, language));
        Outcome { status: Status::Error, error, stack: Vec::new(), ..self }
    }
}

/// `None` if all can be reported whole.
fn longest_reported_string(state: &State) -> Option<usize> {
    let strings = state.program.layout.variables.iter().filter(|variable| variable.ty == Type::String);
    let lengths = strings.map(|variable| state.strings.get(state.memory[variable.address]).len());
    (lengths.clone().sum::<usize>() > limits::REPORTED_TEXT).then(|| limits::REPORTED_TEXT / lengths.count())
}

/// What the routine at which the run started gave back, if it has outputs and returned.
fn outputs(state: &State) -> Option<Vec<Value>> {
    let Routine { parameters, outputs, .. } = state.program.routine_at(state.thread.entry);
    let output = |(index, ty): (usize, &_)| {
        state.value(state.thread.base as usize + Routine::output_place(parameters.len(), index), *ty)
    };
    (state.thread.next == FINISH && !outputs.is_empty())
        .then(|| outputs.iter().enumerate().map(output).collect())
}
