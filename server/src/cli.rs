//! The command line: a file for each subcommand, and here what starts them and ends the process.

mod batch;
mod check;
mod eval;
mod explain;
mod fmt;
mod generate;
mod params;
mod progress;
mod run;
mod test;

use std::process::ExitCode;
use std::thread;

use clap::Parser;
use ninepin_syntax::limits;

use crate::arguments::{self, Arguments, Command};
use crate::error::{Error, Status};
use crate::terminal;

pub fn main() -> ExitCode {
    // The main thread's stack is too small for the deepest trees, above all on Windows.
    let worker =
        thread::Builder::new().name("ninepin".into()).stack_size(limits::STACK_SIZE).spawn(parse_and_execute);
    match worker {
        Ok(worker) => worker.join().unwrap_or(Status::Unable.into()),
        Err(error) => Status::unable(&error.into()).into(),
    }
}

impl Status {
    fn unable(error: &Error) -> Status {
        terminal::error(error);
        Status::Unable
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

fn parse_and_execute() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(usage) => return show_usage(&usage).into(),
    };
    let result = match &command {
        Command::Check(arguments) => check::execute(arguments),
        Command::Run(arguments) => run::execute(arguments),
        Command::Eval(arguments) => eval::execute(arguments),
        Command::Repl(arguments) => crate::ports::repl(arguments),
        Command::Sim(arguments) => crate::ports::sim(arguments),
        Command::Params { command } => params::execute(command),
        Command::Test(arguments) => test::execute(arguments),
        Command::Fmt(arguments) => fmt::execute(arguments),
        Command::Explain(arguments) => explain::execute(arguments),
        Command::Lsp { .. } => crate::lsp::serve(),
        Command::Dap => crate::dap::serve(),
        Command::Schema { kind } => generate::schema(*kind),
        Command::Completions { shell } => generate::completions(*shell),
        Command::ManPages { folder } => generate::man_pages(folder),
    };
    let result = result.and_then(|status| terminal::output_failure().map_or(Ok(status), Err));
    result.unwrap_or_else(|error| Status::unable(&error)).into()
}

/// Help and the version come this way too.
fn show_usage(usage: &clap::Error) -> Status {
    if !usage.use_stderr() {
        terminal::out(usage.render().ansi());
        return Status::Success;
    }
    // The message may quote an argument, whose escape sequences would pass for its colours.
    terminal::err(terminal::safe_lines(&usage.render().to_string()));
    Status::Unable
}
