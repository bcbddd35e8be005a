//! `ninepin test`: running scenarios and judging them.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::time::Instant;

use ninepin_simulator::{Event, RunOptions};

use super::Status;
use super::arguments::{ResultFormat, TestArguments};
use super::batch::in_parallel;
use super::progress::showing_progress;
use crate::configuration::Configurations;
use crate::error::{Error, Result};
use crate::files;
use crate::report::outcome;
use crate::report::verdicts::{self, Verdict};
use crate::scenarios::{self, Run, ScenarioFile, Tested};
use crate::sources::{self, Found};
use crate::terminal;

pub fn execute(arguments: &TestArguments) -> Result<Status> {
    let found = sources::find(&arguments.paths, scenarios::is_scenario, &Configurations::default());
    if found.is_empty() {
        return Err(Error::new("found no scenario; their names end in `.scenario.toml`"));
    }
    let runs = AtomicU64::new(0);
    let mut verdicts =
        showing_progress(&runs, || in_parallel(&found, |found| judge_file(found, arguments, &runs)));
    let saved = arguments.save_failures.as_deref().map(|folder| save_failures(&found, &mut verdicts, folder));
    terminal::out(match arguments.format {
        ResultFormat::Human => verdicts::human(&verdicts),
        ResultFormat::Json => terminal::pretty_json(&verdicts) + "\n",
    });

    let mut status = Status::failure_if(verdicts.iter().any(|verdict| !verdict.passed));
    let mut report = |error: Error| status = Status::unable(&error);
    verdicts.iter().filter_map(|verdict| verdict.error.as_ref()).map(Error::new).for_each(&mut report);
    saved.unwrap_or(Ok(())).unwrap_or_else(&mut report);
    if arguments.format == ResultFormat::Human {
        terminal::out(verdicts::tally(&verdicts));
    }
    if let Some(path) = &arguments.junit {
        verdicts::junit(&verdicts)
            .and_then(|text| files::write_report(path, &text))
            .unwrap_or_else(&mut report);
    }
    if let Some(path) = &arguments.coverage {
        files::write_report(path, &verdicts::lcov(&verdicts)).unwrap_or_else(&mut report);
    }
    Ok(status)
}

fn judge_file(found: &Result<Found>, arguments: &TestArguments, runs: &AtomicU64) -> Verdict {
    let start = Instant::now();
    let (path, verdict) = match found {
        Ok(Found { path, .. }) => (Some(path), run_scenario(path, arguments, runs)),
        Err(error) => (error.path.as_ref(), Err(error.clone())),
    };
    let verdict =
        verdict.unwrap_or_else(|error| Verdict { error: Some(error.to_string()), ..Verdict::default() });
    Verdict {
        file: path.map(|path| files::display_name(path)).unwrap_or_default(),
        time: start.elapsed(),
        ..verdict
    }
}

fn run_scenario(path: &Path, arguments: &TestArguments, runs: &AtomicU64) -> Result<Verdict> {
    if files::has_source_extension(path) {
        return Err(Error::in_file(
            path,
            "this is a script; `ninepin test` takes a scenario, or a folder of them",
        ));
    }
    let options = RunOptions { coverage: arguments.coverage.is_some(), ..RunOptions::default() };
    let open = |script: &Path, dialect| sources::open(script, &arguments.language, dialect);
    let run = Run::set_up(None, Some(ScenarioFile::load(path)?), options, open)?;
    let Tested { outcome, failures, explored } = run.test(arguments.strict, runs, &mut |_| {})?;

    let mut transcript: String =
        outcome.tail.iter().map(|event| outcome::transcript_line(&cut_down(event))).collect();
    transcript += &outcome::problem(&run.name(), &run.analysis, &outcome);
    transcript += &outcome::notes(&outcome);
    let is_of_one_run = explored.as_ref().is_none_or(|explored| explored.failure.is_some());
    Ok(Verdict {
        explored,
        passed: failures.is_empty(),
        failures,
        transcript: if is_of_one_run {
            terminal::strip_colour(&transcript) + &outcome.headline() + "\n"
        } else {
            String::new()
        },
        notes: outcome.notes,
        coverage: outcome.coverage.map(|lines| (run.script, lines)),
        ..Verdict::default()
    })
}

/// Each is named for its scenario, and takes the place of what was saved for that before.
fn save_failures(found: &[Result<Found>], verdicts: &mut [Verdict], folder: &Path) -> Result<()> {
    let mut names = HashSet::new();
    for (found, verdict) in found.iter().zip(verdicts) {
        let (Ok(Found { path, .. }), Some(explored)) = (found, &mut verdict.explored) else { continue };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stem = name.split(".scenario.").next().unwrap_or_default();
        let mut candidates = (1..).map(|number| match number {
            1 => format!("{stem}-failure.scenario.toml"),
            _ => format!("{stem}-failure-{number}.scenario.toml"),
        });
        let target =
            folder.join(candidates.find(|name| names.insert(name.to_lowercase())).unwrap_or_default());
        if explored.failure.is_some() {
            fs::create_dir_all(folder)
                .map_err(|error| Error::in_file(folder, format!("cannot make this folder: {error}")))?;
            let text = scenarios::plain_scenario(explored, path, folder).unwrap_or_default();
            files::write_report(&target, &text)?;
            explored.saved = Some(files::display_name(&target));
        }
    }
    Ok(())
}

fn cut_down(event: &Event) -> Event {
    Event { text: terminal::without_middle(&event.text), ..*event }
}
