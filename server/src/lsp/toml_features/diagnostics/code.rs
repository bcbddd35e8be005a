//! What is wrong between a scenario and its script: the code in its strings, and the start of a run.

use ninepin_analysis::Analysis;
use ninepin_analysis::ide::embedded::{CodeKind, Embedded};
use ninepin_analysis::references::Symbol;
use ninepin_simulator::scenario::{HostStep, Scenario, check_condition};
use ninepin_simulator::{Outcome, RunOptions, Status};
use ninepin_syntax::elmo::command_line::split_expressions;
use ninepin_syntax::text::excerpt;
use ninepin_syntax::{Diagnostic, Severity, TextRange, TextSize};
use tower_lsp::lsp_types::Location;

use super::Finding;
use crate::files;
use crate::lsp::toml::TomlDocument;
use crate::lsp::toml::contents::{self, Holder};
use crate::lsp::toml_features::Script;
use crate::lsp::{positions, uri};
use crate::report::failures;
use crate::scenarios::ScenarioFile;

/// `named` is where the scenario names its script.
pub fn findings(document: &TomlDocument, script: &Script, named: TextRange) -> Vec<Finding> {
    let (analysis, all) = (&script.analysis, &document.parsed().holders);
    let holders = contents::affordable(all);
    let codes = Vec::from_iter(holders.iter().filter_map(|holder| Some((holder, holder.code(analysis)?))));
    let lines = codes.iter().filter(|(_, code)| code.kind == CodeKind::CommandLine);
    let scratch = Vec::from_iter(lines.flat_map(|(_, line)| line.references()).map(|found| found.symbol));
    let mut file = document.scenario().ok();
    let expects_error = file.as_ref().is_some_and(|file| expects_error(&file.scenario));
    // No `[expect]` excuses these, as they keep the run from starting.
    let (mut findings, mut refusals) = (Vec::new(), Vec::new());
    for (holder, code) in &codes {
        let in_file = |found: Finding| Finding { range: holder.decoded.range_in_file(found.range), ..found };
        let found = check(code, &scratch).into_iter().map(in_file);
        match code.kind {
            CodeKind::Condition => refusals.extend(found),
            CodeKind::CommandLine if expects_error => findings.extend(found.filter(|found| !is_error(found))),
            _ => findings.extend(found),
        }
    }
    findings.extend(script_error(script, named));

    let is_quick = holders.len() == all.len() && codes.iter().all(|(_, code)| starts_at_once(code));
    let place_of_parameters = document.parsed().outline.top_level("parameters").and_then(|entry| entry.value);
    if let Some(error) = file.as_mut().and_then(|file| file.read_parameters(analysis).err()) {
        // A file that is not there has been told of.
        let name = file.take().and_then(|file| file.scenario.parameters);
        let is_there =
            name.and_then(|name| document.resolve(&name)).is_some_and(|path| files::is_file(&path));
        refusals
            .extend(is_there.then(|| Finding::error(place_of_parameters.unwrap_or(named), error.message)));
    }
    if let Some(ScenarioFile { scenario, .. }) = file.filter(|_| is_quick && refusals.is_empty()) {
        let outcome = start(analysis, scenario.clone());
        if is_expected_refusal(script, &scenario, &outcome) {
            findings.retain(|finding| !is_error(finding));
        } else if !findings.iter().any(is_error) {
            let bare =
                || start(analysis, Scenario { assignments: Vec::new(), setup: None, ..scenario.clone() });
            let loaded = || start(analysis, Scenario { setup: None, ..scenario.clone() });
            let is_of_parameters = || loaded().error == outcome.error && bare().error != outcome.error;
            findings.extend(
                match place_of_parameters.filter(|_| outcome.error.is_some() && is_of_parameters()) {
                    Some(place) => failed_start(&[], analysis, &scenario, &outcome, place),
                    None => failed_start(&codes, analysis, &scenario, &outcome, named),
                },
            );
        }
    }
    findings.extend(refusals);
    let fault = script.snapshot.project.fault.as_ref();
    findings.extend(
        fault.map(|fault| Finding::error(named, format!("the script's settings are wrong: {fault}"))),
    );
    findings
}

fn is_error(finding: &Finding) -> bool {
    finding.severity == Severity::Error
}

/// Which of a host's steps is refused shows only in a whole run.
fn expects_error(Scenario { expect, host, .. }: &Scenario) -> bool {
    let status = expect.get("status").and_then(toml::Value::as_str);
    !host.is_empty() && (expect.contains_key("error") || status == Some("error"))
}

/// Ranges are in the code. `scratch` has the names that command lines bring into being.
fn check(code: &Embedded, scratch: &[Symbol]) -> Vec<Finding> {
    let unknown = |what: &str, severity: Severity| {
        Vec::from_iter(unknown_name(code, what).map(|finding| Finding { severity, ..finding }))
    };
    match code.kind {
        CodeKind::CommandLine => check_command_line(code),
        CodeKind::EntryPoint => unknown("entry point", Severity::Error),
        CodeKind::Variable if scratch.contains(&Symbol::Scratch(code.text.into())) => Vec::new(),
        // A run takes these, though its test cannot pass.
        CodeKind::Variable => unknown("global variable", Severity::Warning),
        CodeKind::DriveParameter => unknown("drive parameter", Severity::Warning),
        CodeKind::Condition if !code.script.has_errors() => {
            let finding = |found: Diagnostic| Finding {
                code: Some(found.code),
                ..Finding::error(found.range, found.message)
            };
            Vec::from_iter(check_condition(code.text, code.script).err().map(finding))
        }
        CodeKind::Condition | CodeKind::Routine => Vec::new(),
    }
}

/// The name that the code starts with is known if completion would offer it.
fn unknown_name(code: &Embedded, what: &str) -> Option<Finding> {
    let first = code.references().into_iter().next().filter(|_| code.kind != CodeKind::Variable);
    let range = first.map_or(TextRange::up_to(TextSize::of(code.text)), |first| first.range);
    let (name, known) = (&code.text[range], code.completions(TextSize::default()).items);
    let mut labels = known.iter().map(|item| item.label.as_str());
    let (all, language) = (labels.clone(), code.script.language());
    let is_known = labels.any(|label| match code.kind {
        CodeKind::DriveParameter => label.eq_ignore_ascii_case(name),
        _ => language.same_name(label, name),
    });
    let message = match name {
        "" => format!("the {what} has no name"),
        _ => format!("there is no {what} `{}`", excerpt(name)),
    };
    (!is_known).then(|| Finding::error(range, message).suggesting(name, all))
}

/// A drive is sent one expression at a time, and so finds errors. A warning may take the whole line to see.
fn check_command_line(code: &Embedded) -> Vec<Finding> {
    let program = Some(code.script).filter(|script| !script.language().is_command_line());
    let findings = |range: TextRange, wants_errors: bool| {
        let line = Analysis::command_line(&code.text[range], program, code.script.options().clone());
        let wanted = line.diagnostics().iter().filter(|found| found.prevents_a_run() == wants_errors);
        Vec::from_iter(wanted.map(|found| Finding {
            severity: found.severity,
            code: Some(found.code),
            ..Finding::error(found.range + range.start(), &found.message)
        }))
    };
    let errors = split_expressions(code.text).into_iter().flat_map(|range| findings(range, true));
    errors.chain(findings(TextRange::up_to(TextSize::of(code.text)), false)).collect()
}

fn script_error(Script { snapshot, analysis }: &Script, named: TextRange) -> Option<Finding> {
    let first = analysis.diagnostics().iter().find(|found| found.prevents_a_run())?;
    let range = positions::range(&snapshot.text, first.range);
    let message = format!("the script cannot run, as it has an error in line {}", range.start.line + 1);
    let finding = Finding::error(named, format!("{message} ({})", first.message));
    Some(finding.caused_by(Location::new(snapshot.uri().clone(), range), &first.message))
}

/// An entry point's argument may call a procedure, which need never return.
fn starts_at_once(code: &Embedded) -> bool {
    let calls = |symbol: &Symbol| matches!(symbol, Symbol::Global(id) if code.script.declarations().signature(*id).is_some());
    code.kind != CodeKind::EntryPoint || !code.references().iter().skip(1).any(|found| calls(&found.symbol))
}

/// A run on the simulator that stops before the script's first statement.
fn start(analysis: &Analysis, mut scenario: Scenario) -> Outcome {
    // A host stays, as the program then needs no entry point, but it sends nothing.
    scenario.host = Vec::from_iter(scenario.host.pop().map(|step| HostStep { send: String::new(), ..step }));
    let options = RunOptions { scenario, max_steps: Some(0), max_time: Some(0.0), ..RunOptions::default() };
    ninepin_simulator::run(analysis, &options, &mut |_| {})
}

/// A scenario may be there to show that a run is refused.
fn is_expected_refusal(script: &Script, scenario: &Scenario, outcome: &Outcome) -> bool {
    matches!(outcome.status, Status::Error | Status::Rejected)
        && failures::judge(scenario, &uri::name(script.snapshot.uri()), &script.analysis, outcome).is_empty()
}

/// It stands at the first command of `setup` that brings it about. If none does, the entry point is to blame.
fn failed_start(
    codes: &[(&Holder, Embedded)],
    analysis: &Analysis,
    scenario: &Scenario,
    outcome: &Outcome,
    named: TextRange,
) -> Option<Finding> {
    let error = outcome.error.as_ref()?;
    let holding = |text: &Option<String>, kind: CodeKind| {
        codes.iter().find(|(_, code)| code.kind == kind && Some(code.text) == text.as_deref())
    };
    let fails_after = |setup: &str| {
        start(analysis, Scenario { setup: Some(setup.to_owned()), ..scenario.clone() }).error == outcome.error
    };
    let setup = holding(&scenario.setup, CodeKind::CommandLine).filter(|_| !fails_after(""));
    let command = setup.and_then(|(holder, line)| {
        let commands = split_expressions(line.text);
        let first = commands.partition_point(|command| !fails_after(&line.text[..command.end().into()]));
        Some(holder.decoded.range_in_file(*commands.get(first)?))
    });
    let entry = holding(&scenario.entry, CodeKind::EntryPoint).map(|(holder, _)| holder.decoded.inside);
    Some(Finding {
        code: Some(error.code),
        ..Finding::error(command.or(entry).unwrap_or(named), &error.message)
    })
}
