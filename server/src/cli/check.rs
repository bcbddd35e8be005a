//! `ninepin check`: diagnostics, and the fixes that involve no guess.

use std::fmt::Write;

use ninepin_analysis::{Analysis, fixes};
use ninepin_syntax::{Code, Severity};

use super::Status;
use super::arguments::{CheckArguments, CheckFormat};
use super::batch::{self, Batch};
use crate::configuration::Configuration;
use crate::error::Result;
use crate::files::{self, SourceFile};
use crate::report::{self, sarif};
use crate::terminal::{self, BOLD, count};

pub fn execute(arguments: &CheckArguments) -> Result<Status> {
    let is_filter = arguments.fix && batch::reads_only_standard_input(&arguments.paths)?;
    let batch = Batch::of_sources(&arguments.paths, arguments.language.language, |file, configuration| {
        check_file(file, configuration, arguments)
    });
    let found = Vec::from_iter(batch.results.iter().flat_map(|file| &file.found).copied());

    let (opening, separator, closing) = match arguments.format {
        CheckFormat::Human | CheckFormat::Short => (String::new(), "", ""),
        CheckFormat::Json => ("[".to_owned(), ",", if found.is_empty() { "]\n" } else { "\n]\n" }),
        CheckFormat::Sarif => {
            (sarif::opening(found.iter().map(|(_, code)| *code), &batch.failures), ",", sarif::CLOSING)
        }
    };
    let print = |text: &str| if is_filter { terminal::err(text) } else { terminal::out(text) };
    print(&opening);
    let mut pending = String::new();
    for (index, file) in batch.results.iter().filter(|file| !file.found.is_empty()).enumerate() {
        pending += if index == 0 { "" } else { separator };
        // Short reports go out together, as each write is a call to the system.
        if pending.len() + file.report.len() > 16 << 10 {
            print(&std::mem::take(&mut pending));
            print(&file.report);
        } else {
            pending += &file.report;
        }
    }
    print(&(pending + closing));

    let status = batch.report_failures();
    if arguments.format == CheckFormat::Human && !batch.results.is_empty() {
        terminal::err(summary(&batch.results, &found));
    }
    let lowest_failing = if arguments.deny_warnings { Severity::Warning } else { Severity::Error };
    Ok(status.max(Status::failure_if(found.iter().any(|(severity, _)| *severity >= lowest_failing))))
}

struct Checked {
    /// This file's part of the output.
    report: String,
    found: Vec<(Severity, Code)>,
    /// How many of them `--fix` would mend.
    fixable: usize,
    was_fixed: bool,
}

fn check_file(
    file: &SourceFile,
    configuration: &Configuration,
    arguments: &CheckArguments,
) -> Result<Checked> {
    let options = configuration.options(arguments.language.dialect, None);
    let mut analysis = Analysis::new(&file.text, file.language, options);
    if arguments.fix {
        analysis = fixes::fix_repeatedly(&analysis);
    }
    let was_fixed = analysis.text() != file.text;
    if arguments.fix && files::is_standard_input(&file.path) {
        file.print(analysis.text())?;
    } else if was_fixed {
        file.rewrite(analysis.text())?;
    }

    let offers_fixes = arguments.format == CheckFormat::Human && !arguments.fix;
    Ok(Checked {
        report: render(&file.name(), &analysis, arguments.format),
        found: analysis.diagnostics().iter().map(|found| (found.severity, found.code)).collect(),
        fixable: if offers_fixes { fixes::count_certain(&analysis) } else { 0 },
        was_fixed,
    })
}

fn render(name: &str, analysis: &Analysis, format: CheckFormat) -> String {
    let records = report::records(name, analysis);
    match format {
        CheckFormat::Human => report::human(name, analysis, false),
        CheckFormat::Short => records.map(|record| record.short()).collect(),
        CheckFormat::Json => array_items(records.map(|record| terminal::json(&record))),
        CheckFormat::Sarif => array_items(sarif::results(name, analysis)),
    }
}

/// An object a line, which suits both `grep` and a parser.
fn array_items(objects: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for object in objects {
        let _ = write!(text, "{}\n  {object}", if text.is_empty() { "" } else { "," });
    }
    text
}

fn summary(files: &[Checked], found: &[(Severity, Code)]) -> String {
    let tally = |severity: Severity| {
        let number = found.iter().filter(|(found, _)| *found == severity).count();
        (number > 0).then(|| count(number, severity.id()))
    };
    let tallies =
        Vec::from_iter([Severity::Error, Severity::Warning, Severity::Hint].into_iter().filter_map(tally));
    let tallies = if tallies.is_empty() { "no problems".to_owned() } else { tallies.join(", ") };
    let fixed = match files.iter().filter(|file| file.was_fixed).count() {
        0 => String::new(),
        number => format!(" and fixed {number}"),
    };
    let mut text = format!("{BOLD}Checked {}{fixed}: {tallies}.{BOLD:#}\n", count(files.len(), "file"));

    let fixable: usize = files.iter().map(|file| file.fixable).sum();
    if fixable > 0 {
        text += &format!("`ninepin check --fix` can mend {fixable} without guessing.\n");
    }
    if let Some((_, code)) = found.iter().rev().max_by_key(|(severity, _)| severity) {
        text += &format!("For the rule and an example, try `ninepin explain {code}`.\n");
    }
    text
}
