//! The command line's grammar. The comments here are the `--help` text and the manual pages.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, ValueHint};
use ninepin_syntax::{Dialect, Language};

/// Check, format, simulate and debug Multi-Tech router scripts and Elmo servo drive programs
#[derive(Parser)]
#[command(name = "ninepin", bin_name = "ninepin", version, propagate_version = true, max_term_width = 100)]
#[command(after_help = "\
Files:
  .mtscript, .scr   Multi-Tech router scripts (mtscript)
  .ehl, .dat        Elmo programs, bare or in a Composer file (elmo)
  .elmo             Elmo command lines (elmo-batch)

Examples:
  ninepin check
  ninepin run login.mtscript --scenario login.scenario.toml
  ninepin eval 'AC=100000; AC/2'

Exit status:
  0  All is well
  1  Errors found, a run that did not succeed, a failed test or an unformatted file
  2  The command could not do its job")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report errors and warnings in scripts and programs
    #[command(after_help = "\
Examples:
  ninepin check
  ninepin check --fix home.ehl
  ninepin check --deny-warnings --format sarif scripts > ninepin.sarif
  ninepin check --language elmo-batch - < commands.txt")]
    Check(CheckArguments),

    /// Run a script against a simulated modem or drive, or on a port that you name
    #[command(after_help = "\
Examples:
  ninepin run login.mtscript --scenario login.scenario.toml
  ninepin run moves.ehl --entry 'move_to(5000)' --plot move.svg
  ninepin run setup.elmo --port /dev/ttyUSB0 --baud 19200")]
    Run(RunArguments),

    /// Give one Elmo command line to a simulated drive, and print its replies
    #[command(after_help = "\
Examples:
  ninepin eval '5/2; 5.0/2; 0x10 | 1'
  ninepin eval --dialect harmonica '9/2'")]
    Eval(EvalArguments),

    /// Open an Elmo terminal on a simulated drive, or on a port that you name
    #[command(after_help = "\
Examples:
  ninepin repl
  ninepin repl home.ehl
  ninepin repl --port COM3")]
    Repl(ReplArguments),

    /// Serve a simulated Elmo drive in real time, for host software to talk to
    #[command(after_help = "\
Examples:
  ninepin sim --pty
  ninepin sim home.ehl --listen 127.0.0.1:5001
  ninepin sim --udp 5001")]
    Sim(SimArguments),

    /// Save an Elmo drive's parameters as a batch file, or compare them
    #[command(after_help = "\
Examples:
  ninepin params save axis.elmo --port /dev/ttyUSB0
  ninepin params diff axis.elmo --port /dev/ttyUSB0")]
    Params {
        #[command(subcommand)]
        command: ParamsCommand,
    },

    /// Run scenarios and compare each result with its [expect] table
    #[command(after_help = "\
Examples:
  ninepin test
  ninepin test busy.scenario.toml
  ninepin test scripts --junit junit.xml --coverage lcov.info")]
    Test(TestArguments),

    /// Format files in place, keeping their encoding and line ends
    #[command(after_help = "\
Examples:
  ninepin fmt
  ninepin fmt --check scripts
  ninepin fmt --language elmo - < home.ehl")]
    Fmt(FmtArguments),

    /// Explain a diagnostic, with a wrong and a right example
    #[command(after_help = "\
Examples:
  ninepin explain missing-endcase
  ninepin explain")]
    Explain(ExplainArguments),

    /// Start the language server, for an editor to talk to
    #[command(after_help = "\
Examples:
  ninepin lsp --stdio")]
    Lsp {
        /// Talk on standard input and output, as it does anyway
        #[arg(long)]
        stdio: bool,
    },

    /// Start the debug adapter, for an editor to talk to on standard input and output
    #[command(after_help = "\
Examples:
  ninepin dap")]
    Dap,

    /// Print the JSON Schema of ninepin.toml or of scenarios
    #[command(after_help = "\
Examples:
  ninepin schema config > ninepin.schema.json")]
    Schema {
        /// The kind of file
        kind: SchemaKind,
    },

    /// Print the completion script for a shell
    #[command(after_help = "\
Examples:
  ninepin completions bash > ~/.local/share/bash-completion/completions/ninepin")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },

    /// Write the manual pages into a folder
    #[command(after_help = "\
Examples:
  ninepin man-pages ~/.local/share/man/man1")]
    ManPages {
        /// It is created if need be
        #[arg(value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
}

#[derive(Subcommand)]
pub enum ParamsCommand {
    /// Read every non-volatile parameter into a batch file, which `ninepin run` restores
    #[command(after_help = "\
Examples:
  ninepin params save axis.elmo --port COM3
  ninepin params save axis.elmo --udp 127.0.0.1:5001")]
    Save(SaveArguments),

    /// Compare a file of parameters with another, or with a drive; the status is 1 if they differ
    #[command(after_help = "\
Examples:
  ninepin params diff left.elmo right.elmo
  ninepin params diff axis.elmo --port COM3 --format json")]
    Diff(DiffArguments),
}

#[derive(Args, Clone, Copy, Default)]
pub struct LanguageArguments {
    /// Read files as this language, whatever their names
    #[arg(long, value_name = "ID", value_parser = language_parser())]
    pub language: Option<Language>,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
}

#[derive(Args)]
pub struct CheckArguments {
    /// Files and folders, or - for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckFormat,
    /// Apply the fixes that involve no guess, and report what is left
    #[arg(long)]
    pub fix: bool,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum CheckFormat {
    #[default]
    Human,
    Short,
    Json,
    Sarif,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum ResultFormat {
    #[default]
    Human,
    Json,
}

#[derive(Args)]
pub struct RunArguments {
    /// The script, program or batch file, or - for standard input
    pub file: PathBuf,
    /// The world around the script: the modem and the far end, or the axis and its inputs
    #[arg(long, value_name = "FILE", conflicts_with_all = ["port", "connect", "udp"])]
    pub scenario: Option<PathBuf>,
    /// Start at this procedure, function or label, as an Elmo host does with XQ
    #[arg(long, value_name = "NAME(ARGUMENTS)")]
    pub entry: Option<String>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: ResultFormat,
    /// Stop after this long on the device's clock [default: 24 hours; no limit on a real port]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    pub max_time: Option<f64>,
    /// Stop after this many statements and loop tests [default: 100 million; no limit on a real port]
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Draw the run in this SVG file
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(svg_path))]
    pub plot: Option<PathBuf>,
    /// Write the axis and its inputs and outputs, or the state of the line, to this CSV file as they change
    #[arg(long, value_name = "FILE", conflicts_with_all = ["port", "connect", "udp"])]
    #[arg(value_parser = PathBufValueParser::new().try_map(csv_path))]
    pub trace: Option<PathBuf>,
    /// Add a column to the trace and a curve to the plot; it can be given more than once
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true, conflicts_with_all = ["port", "connect", "udp"])]
    pub watch: Vec<String>,
    #[command(flatten)]
    pub language: LanguageArguments,
    #[command(flatten)]
    pub port: PortArguments,
    /// If a batch file is cut short, turn the motor off once the axis is at rest
    #[arg(long, help_heading = REAL_DEVICES)]
    pub motor_off: bool,
    /// Keep a Multi-Tech script's session as a new scenario, with whatever was sent, passwords too
    #[arg(long, value_name = "FILE", help_heading = REAL_DEVICES)]
    pub record: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = REAL_DEVICES)]
pub struct PortArguments {
    /// Use the device on this serial port
    #[arg(long, value_name = "DEVICE", conflicts_with_all = ["connect", "udp"])]
    pub port: Option<PathBuf>,
    /// The port's speed [default: 19200]
    #[arg(long, value_name = "N", requires = "port", conflicts_with_all = ["connect", "udp"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: Option<u32>,
    /// The port's data bits, parity and stop bits [default: 8N1]
    #[arg(long, requires = "port", conflicts_with_all = ["connect", "udp"])]
    pub framing: Option<String>,
    /// Use the device behind this serial server, over TCP
    #[arg(long, value_name = "HOST:PORT")]
    pub connect: Option<String>,
    /// Use this Gold drive over UDP, where its port is 5001
    #[arg(long, value_name = "HOST:PORT", conflicts_with = "connect")]
    pub udp: Option<String>,
    /// Take a reply that could be the start of a failure for success after this much silence [default: 50]
    #[arg(long, value_name = "MS", conflicts_with = "udp")]
    pub quiet_time: Option<u64>,
    /// Give up on a reply that is not whole after this long, plus its time on the line [default: 2000]
    #[arg(long, value_name = "MS")]
    pub reply_timeout: Option<u64>,
    /// The same for each command that stops the axis, so that none holds up the next [default: 500]
    #[arg(long, value_name = "MS")]
    pub stop_timeout: Option<u64>,
}

impl PortArguments {
    /// The port or the address, if one was named.
    pub fn place(&self) -> Option<String> {
        let port = self.port.as_ref().map(|path| path.display().to_string());
        port.or_else(|| self.connect.clone()).or_else(|| self.udp.clone())
    }
}

#[derive(Args)]
pub struct EvalArguments {
    /// Expressions separated by semicolons, or - for standard input
    #[arg(value_name = "COMMAND_LINE", allow_hyphen_values = true)]
    pub line: String,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
}

#[derive(Args)]
pub struct ReplArguments {
    /// A program to load into the simulated drive, for XQ to start
    pub program: Option<PathBuf>,
    /// The simulated axis and its inputs
    #[arg(long, value_name = "FILE", conflicts_with_all = ["port", "connect", "udp"])]
    pub scenario: Option<PathBuf>,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
    #[command(flatten)]
    pub port: PortArguments,
}

#[derive(Args)]
#[command(group = ArgGroup::new("place").args(["pty", "listen", "udp"]).required(true))]
pub struct SimArguments {
    /// A program to load into the drive, for XQ to start
    pub program: Option<PathBuf>,
    /// Serve on a new pseudo-terminal
    #[arg(long)]
    pub pty: bool,
    /// Serve on TCP; a port alone means 127.0.0.1, and port 0 any free one
    #[arg(long, value_name = "ADDRESS:PORT")]
    pub listen: Option<String>,
    /// Serve on UDP, as a Gold drive does on port 5001; a port alone means 127.0.0.1
    #[arg(long, value_name = "ADDRESS:PORT")]
    pub udp: Option<String>,
    /// The axis and its inputs
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("drive").args(["port", "connect", "udp"]).required(true))]
pub struct SaveArguments {
    /// The batch file to write, ending in .elmo
    pub file: PathBuf,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
    #[command(flatten)]
    pub port: PortArguments,
}

#[derive(Args)]
#[command(group = ArgGroup::new("other").args(["b", "port", "connect", "udp"]).required(true))]
#[command(
    override_usage = "ninepin params diff [OPTIONS] <A> <B|--port <DEVICE>|--connect <HOST:PORT>|--udp <HOST:PORT>>"
)]
pub struct DiffArguments {
    /// A batch file of assignments, or - for standard input
    pub a: PathBuf,
    /// Another; without it, name the drive's port
    pub b: Option<PathBuf>,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    pub format: ResultFormat,
    /// The Elmo dialect; it overrides ninepin.toml
    #[arg(long, value_parser = dialect_parser())]
    pub dialect: Option<Dialect>,
    #[command(flatten)]
    pub port: PortArguments,
}

#[derive(Args)]
pub struct TestArguments {
    /// Scenarios, and folders to search for *.scenario.toml [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    pub format: ResultFormat,
    /// Write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write line coverage to this file as LCOV
    #[arg(long, value_name = "FILE")]
    pub coverage: Option<PathBuf>,
    /// Also fail on a rule that never applied, a step that was never played, and use of what is not simulated
    #[arg(long)]
    pub strict: bool,
    /// Write each failure that a search finds into this folder, as a scenario with no choices
    #[arg(long, value_name = "DIR")]
    pub save_failures: Option<PathBuf>,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Args)]
pub struct FmtArguments {
    /// Files and folders, or - to format standard input to standard output [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Change nothing: print a diff, and exit with status 1 if there is one
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Args)]
pub struct ExplainArguments {
    /// A diagnostic's code, or Elmo's error number; without one, all codes are listed
    pub code: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SchemaKind {
    Config,
    Scenario,
}

const REAL_DEVICES: &str = "Real devices";

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.map(Language::id)).try_map(|id| Language::from_id(&id).ok_or(id))
}

fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::id)).try_map(|id| Dialect::from_id(&id).ok_or(id))
}

/// This also keeps a trace from taking the place of a script.
fn csv_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    if is_csv { Ok(path) } else { Err("a trace is written only as CSV, so end the name in `.csv`") }
}

fn svg_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    let extension = path.extension().unwrap_or_default();
    let others = ["png", "jpg", "jpeg", "gif", "bmp", "pdf"];
    let is_another = others.iter().any(|other| extension.eq_ignore_ascii_case(other));
    if is_another { Err("a plot is drawn only as SVG, so end the name in `.svg`") } else { Ok(path) }
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0);
    seconds.ok_or("expected a number of seconds, such as 90 or 0.5")
}
