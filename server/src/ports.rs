//! Real ports, the Elmo terminal, and the simulated drive as a server. Only this module opens a port or a
//! socket, and only the one that the command line names.

mod batch;
mod error_numbers;
mod line;
mod parameters;
mod port;
mod recorder;
mod repl;
mod request;
mod sender;
mod sim;
mod stop;

pub mod wire;

use std::path::Path;
use std::time::Instant;

use ninepin_analysis::Analysis;
use ninepin_simulator::{Event, Micros, Outcome, RunOptions, Terminal};
use ninepin_syntax::{Dialect, Language};

pub use self::parameters::{Answer, Parameter, ParameterReader};
pub use self::repl::repl;
pub use self::sim::sim;

use self::line::RealLine;
use self::port::Port;
use self::recorder::Recorder;
use crate::arguments::{LanguageArguments, RunArguments};
use crate::configuration::Configuration;
use crate::error::{Error, Result};
use crate::scenarios::ScenarioFile;
use crate::{files, interrupt, report, sources, terminal};

/// `ninepin run` with `--port`, `--connect` or `--udp`. The port is not opened for a file with errors.
pub fn run(
    arguments: &RunArguments,
    analysis: &Analysis,
    options: &RunOptions,
    sink: &mut dyn FnMut(&Event),
) -> Result<Outcome> {
    match analysis.language() {
        Language::Elmo => Err(cannot_download(&arguments.file)),
        Language::ElmoBatch if arguments.record.is_some() => {
            Err(Error::new("only a Multi-Tech script's session can be recorded"))
        }
        _ if analysis.has_errors() => Ok(ninepin_simulator::run(analysis, options, sink)),
        Language::ElmoBatch if options.entry.is_some() => Err(Error::new(
            "a batch file has no entry points; to start the drive's program, write XQ##name in it",
        )),
        Language::ElmoBatch => batch::send(arguments, analysis, options, sink),
        Language::MultiTech if arguments.port.udp.is_some() => {
            Err(Error::new("--udp reaches only an Elmo drive; a router script needs --port or --connect"))
        }
        Language::MultiTech => {
            let create = |path| Recorder::create(path, &arguments.file);
            let recorder = arguments.record.as_deref().map(create).transpose()?;
            let port = Port::open(&arguments.port)?;
            let options = RunOptions { cancel: Some(interrupt::catch()?), ..options.clone() };
            match recorder {
                Some(recorder) => recorder.run(analysis, &options, RealLine::new(port), sink),
                None => Ok(ninepin_simulator::run_on_line(analysis, &options, RealLine::new(port), sink)),
            }
        }
    }
}

fn cannot_download(program: &Path) -> Error {
    let reason = "cannot download a program to a drive, as Elmo's compiled format is not published; \
        download it with Elmo's own tools, and start it with XQ##name from a batch file or `ninepin repl`";
    Error::in_file(program, reason)
}

/// What `repl` and `sim` make a simulated drive from.
struct Bench {
    scenario: Option<ScenarioFile>,
    dialect: Option<Dialect>,
}

impl Bench {
    fn new(scenario: Option<&Path>, dialect: Option<Dialect>) -> Result<Bench> {
        let scenario = scenario.map(ScenarioFile::load).transpose()?;
        Ok(Bench { dialect: dialect.or(scenario.as_ref().and_then(|file| file.scenario.dialect)), scenario })
    }

    /// `None` if the program has errors, which have then been shown.
    fn build(&self, program: Option<&Path>) -> Result<Option<Terminal>> {
        let options = Configuration::for_file(program.unwrap_or(Path::new("-")))?.options(self.dialect, None);
        let mut loaded = None;
        if let Some(path) = program {
            let analysis = sources::open(path, &LanguageArguments::default(), self.dialect)?;
            if analysis.language() != Language::Elmo {
                let reason = "only an Elmo program (.ehl or .dat) can be loaded into a drive";
                return Err(Error::in_file(path, reason));
            }
            if analysis.has_errors() {
                terminal::err(report::human(&files::display_name(path), &analysis, true));
                return Ok(None);
            }
            loaded = Some(analysis);
        }
        let mut file = self.scenario.clone();
        let script =
            loaded.clone().unwrap_or_else(|| Analysis::new("", Language::ElmoBatch, options.clone()));
        file.iter_mut().try_for_each(|file| file.complete(&script))?;
        let built =
            Terminal::new(loaded.as_ref(), options, &file.map(|file| file.scenario).unwrap_or_default());
        built.map(Some).map_err(|error| Error::new(format!("cannot set up the drive: {error}")))
    }
}

fn micros_since(start: Instant) -> Micros {
    start.elapsed().as_micros().try_into().unwrap_or(Micros::MAX)
}
