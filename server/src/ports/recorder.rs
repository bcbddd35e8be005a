//! `run --record`: a session on a real line, kept as a scenario that plays the far end's side of it.

mod log;
mod steps;

use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};

use ninepin_analysis::Analysis;
use ninepin_simulator::scenario::{LineText, Scenario};
use ninepin_simulator::{Event, LiveLine, Outcome, RunOptions, Status, text};
use tempfile::NamedTempFile;

use self::log::{Log, Tap};
use crate::error::{Error, Result};
use crate::files::{self, cannot_write};
use crate::{scenarios, terminal};

pub struct Recorder {
    path: PathBuf,
    /// Only its owner can read it, as it may hold a password.
    file: NamedTempFile,
    /// As the scenario names it.
    script: Option<String>,
}

const HEADER: &str = "# Recorded from a real line. It holds whatever was sent and received, passwords too.\n\
    # List those in `secrets = [\"…\"]` to mask them in reports. This file will still hold them.\n";

impl Recorder {
    /// Comes before the port is opened, so that no session is lost to a file that cannot be written.
    pub fn create(path: &Path, script: &Path) -> Result<Recorder> {
        if !scenarios::is_scenario(path) {
            return Err(Error::in_file(
                path,
                "a recording is a scenario, so its name ends in `.scenario.toml`",
            ));
        }
        if files::exists(path) || path.is_symlink() {
            return Err(Error::in_file(
                path,
                "it exists, and will not be recorded over; choose another name",
            ));
        }
        let folder = files::real_path(&Path::new(".").join(path).with_file_name(""))
            .map_err(|error| cannot_write(path, &error))?;
        let file = tempfile::Builder::new().prefix(files::PREFIX).tempfile_in(&folder);
        let file = file.map_err(|error| cannot_write(path, &error.kind().into()))?;
        let script = files::real_path(script)
            .ok()
            .filter(|file| files::is_file(file) && !files::is_standard_input(script));
        let script = script.and_then(|script| files::relative(&script, &folder).into_string().ok());
        Ok(Recorder { path: path.to_owned(), file, script })
    }

    /// Runs the script, and writes the file however the run ends.
    pub fn run(
        mut self,
        analysis: &Analysis,
        options: &RunOptions,
        line: impl LiveLine,
        sink: &mut dyn FnMut(&Event),
    ) -> Result<Outcome> {
        let mut log = Log::default();
        let outcome = ninepin_simulator::run_on_line(analysis, options, Tap { line, log: &mut log }, sink);
        let scenario = self.scenario(&log, options, &outcome);
        self.file.write_all(scenario.as_bytes()).map_err(|error| cannot_write(&self.path, &error))?;
        self.file
            .persist_noclobber(&self.path)
            .map_err(|failure| cannot_write(&self.path, &failure.error))?;

        let name = files::display_name(&self.path);
        let name = terminal::safe(&name);
        terminal::err(format!(
            "Recorded in {name}. The file holds whatever was sent and received, passwords too.\n"
        ));
        if log.is_full() {
            terminal::err("The session was too long, so only its start is recorded.\n");
        } else if has_ended_by_itself(&outcome) && !replays(&scenario, analysis, &outcome) {
            terminal::err(
                "Its replay differs from this session, as statements take no time in the simulator; `ninepin test` shows how.\n",
            );
        }
        Ok(outcome)
    }

    fn scenario(&self, log: &Log, options: &RunOptions, outcome: &Outcome) -> String {
        let mut scenario = HEADER.to_owned();
        for (key, value) in [("script", &self.script), ("entry", &options.entry)] {
            scenario.extend(value.as_deref().map(|value| format!("{key} = {}\n", toml::Value::from(value))));
        }
        scenario += "direct = true\n";
        if log.has_signals() {
            scenario += "verbatim = true\n";
        }
        if !has_ended_by_itself(outcome) {
            let _ = writeln!(scenario, "max_time = {}", outcome.elapsed_ms.0 / ninepin_simulator::SECOND + 1);
        }
        scenario += &steps::write(log);
        if has_ended_by_itself(outcome) && !log.is_full() {
            let sent = LineText(outcome.sent.as_deref().and_then(text::encode).unwrap_or_default());
            let (status, code) = (outcome.status.id(), outcome.exit_code.unwrap_or(0));
            let _ =
                write!(scenario, "\n[expect]\nstatus = \"{status}\"\nexit_code = {code}\nsent = {sent}\n");
        }
        scenario
    }
}

/// Not by an interrupt, a limit or a failure of the port, which no replay would meet.
fn has_ended_by_itself(outcome: &Outcome) -> bool {
    let is_scripts_fault =
        outcome.error.as_ref().is_some_and(|error| error.code != ninepin_syntax::Code::PortFailed);
    matches!(outcome.status, Status::Finished | Status::Stuck) || is_scripts_fault
}

fn replays(scenario: &str, analysis: &Analysis, session: &Outcome) -> bool {
    toml::from_str::<Scenario>(scenario).is_ok_and(|scenario| {
        let replay =
            ninepin_simulator::run(analysis, &RunOptions { scenario, ..RunOptions::default() }, &mut |_| {});
        (replay.status, replay.exit_code, &replay.sent) == (session.status, session.exit_code, &session.sent)
    })
}
