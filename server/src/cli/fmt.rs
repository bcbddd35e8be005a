//! `ninepin fmt`: formatting files in place, or showing what would change.

use std::path::Path;

use ninepin_syntax::{Parse, TextEdit};

use super::Status;
use super::arguments::FmtArguments;
use super::batch::{self, Batch};
use crate::configuration::Configuration;
use crate::error::{Error, Result};
use crate::files::{self, SourceFile};
use crate::report::diff;
use crate::style::FileStyle;
use crate::terminal::{self, count, safe};

pub fn execute(arguments: &FmtArguments) -> Result<Status> {
    let is_filter = !arguments.check && batch::reads_only_standard_input(&arguments.paths)?;
    let batch = Batch::of_sources(&arguments.paths, arguments.language.language, |file, configuration| {
        format_file(file, configuration, arguments)
    });
    for file in &batch.results {
        terminal::out(&file.diff);
        if file.has_broken_parts {
            let name = safe(&file.name);
            terminal::warn(format!("{name}: what does not parse is left as it is; see `ninepin check`"));
        }
    }
    let status = batch.report_failures();

    let changed = batch.results.iter().filter(|file| file.differs).count();
    if !is_filter && !batch.results.is_empty() {
        let verb = if arguments.check { "would be reformatted" } else { "reformatted" };
        let unchanged = batch.results.len() - changed;
        terminal::err(format_args!("{} {verb}, {unchanged} unchanged.\n", count(changed, "file")));
    }
    Ok(status.max(Status::failure_if(arguments.check && changed > 0)))
}

struct Formatted {
    name: String,
    differs: bool,
    has_broken_parts: bool,
    diff: String,
}

fn format_file(
    file: &SourceFile,
    configuration: &Configuration,
    arguments: &FmtArguments,
) -> Result<Formatted> {
    let name = file.name();
    let dialect = configuration.options(arguments.language.dialect, None).dialect;
    let parse = Parse::new(&file.text, file.language, dialect);
    let edits = FileStyle::default()
        .for_file(Some(&file.path), configuration)
        .format(&parse, None)
        .map_err(|refusal| Error::in_file(Path::new(&name), refusal.to_string()))?;
    let text = TextEdit::apply_all(&file.text, &edits);
    let differs = text != file.text;

    let mut diff = String::new();
    if arguments.check {
        diff = diff::unified(&name, &file.text, &edits);
    } else if files::is_standard_input(&file.path) {
        file.print(&text)?;
    } else if differs {
        file.rewrite(&text)?;
    }
    Ok(Formatted { name, differs, has_broken_parts: !parse.broken_ranges().is_empty(), diff })
}
