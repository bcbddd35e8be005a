//! `ninepin run`: one script against the simulated modem or drive.

use std::path::Path;

use ninepin_analysis::Analysis;
use ninepin_simulator::{Event, Outcome, RunOptions, Status as Ending};
use ninepin_syntax::Code;

use super::Status;
use super::arguments::{ResultFormat, RunArguments};
use crate::error::{Error, Result};
use crate::report::{self, outcome};
use crate::scenarios::{self, Run, ScenarioFile};
use crate::trace::Trace;
use crate::{files, plot, ports, sources, terminal};

pub fn execute(arguments: &RunArguments) -> Result<Status> {
    if scenarios::is_scenario(&arguments.file) {
        let advice = "this is a scenario; try `ninepin run SCRIPT --scenario FILE`, or `ninepin test FILE`";
        return Err(Error::in_file(&arguments.file, advice));
    }
    if arguments.record.is_some() && arguments.port.place().is_none() {
        return Err(Error::new(
            "`--record` keeps a session on a real line, so it needs `--port` or `--connect`",
        ));
    }
    if !arguments.watch.is_empty() && arguments.trace.is_none() && arguments.plot.is_none() {
        return Err(Error::new("`--watch` adds to a trace or a plot, so it needs `--trace` or `--plot`"));
    }
    let scenario = arguments.scenario.as_deref().map(ScenarioFile::load).transpose()?;
    let open = |script: &Path, dialect| sources::open(script, &arguments.language, dialect);
    let run = Run::set_up(Some(&arguments.file), scenario, options(arguments), open)?;
    if arguments.format == ResultFormat::Human && !run.analysis.has_errors() {
        terminal::err(terminal::masked(
            &report::warnings(&run.name(), &run.analysis),
            &run.options.scenario.secrets,
        ));
    }
    let mut trace = Trace::begin(&run, arguments.trace.as_deref(), &arguments.watch)?;
    let sink = &mut |event: &Event| show_event(arguments, event);
    let outcome = if arguments.port.place().is_some() {
        ports::run(arguments, &run.analysis, &run.options, sink)?
    } else {
        trace.simulate(sink)
    };
    finish(arguments, &run.analysis, &outcome, trace)
}

pub(super) fn options(arguments: &RunArguments) -> RunOptions {
    RunOptions {
        entry: arguments.entry.clone(),
        max_time: arguments.max_time,
        max_steps: arguments.max_steps,
        record: arguments.plot.is_some(),
        ..RunOptions::default()
    }
}

pub(super) fn show_event(arguments: &RunArguments, event: &Event) {
    if arguments.format == ResultFormat::Human {
        terminal::out(outcome::transcript_line(event));
    }
}

/// Prints the outcome, and writes the trace and the plot if they were asked for.
fn finish(arguments: &RunArguments, analysis: &Analysis, outcome: &Outcome, trace: Trace) -> Result<Status> {
    let name = files::display_name(&arguments.file);
    terminal::out(match arguments.format {
        ResultFormat::Human => outcome::human(&name, analysis, outcome),
        ResultFormat::Json => terminal::json(&outcome::object(&name, analysis, outcome)) + "\n",
    });
    if arguments.format == ResultFormat::Human {
        terminal::err(advice(arguments, outcome).map(|advice| format!("{advice}\n")).unwrap_or_default());
    }
    let watched = trace.curves(outcome);
    trace.finish(outcome)?;
    if let Some(path) = &arguments.plot {
        files::write_report(path, &plot::svg(&name, outcome, &watched))?;
    }
    Ok(Status::failure_if(!outcome.succeeded()))
}

/// The flag that a first run most often lacks.
fn advice(arguments: &RunArguments, outcome: &Outcome) -> Option<&'static str> {
    let is_simulated = arguments.port.place().is_none();
    let lacks_start = outcome.error.as_ref().is_some_and(|error| error.code == Code::UndefinedLabel);
    let is_held = outcome.status == Ending::Stuck || outcome.needs_input.is_some();
    match outcome.status {
        Ending::Error if lacks_start && arguments.entry.is_none() && outcome.steps == 0 => {
            Some("To choose where it starts, pass `--entry 'name(arguments)'`.")
        }
        Ending::Stuck | Ending::Limit if is_held && is_simulated && arguments.scenario.is_none() => {
            Some("To play the far end or the inputs, pass `--scenario FILE`.")
        }
        Ending::Limit if arguments.max_time.is_none() && arguments.max_steps.is_none() => {
            Some("To change the limits, pass `--max-time` or `--max-steps`.")
        }
        _ => None,
    }
}
