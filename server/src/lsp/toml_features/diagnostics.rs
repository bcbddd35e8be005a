//! All that the command line would refuse in a file, found by the loaders and the simulator that it uses.

mod code;
mod loading;

use ninepin_syntax::{Code, Severity, TextRange, TextSize, spelling};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, Diagnostic,
    DiagnosticRelatedInformation, Location, NumberOrString, Range, TextEdit,
};

use super::{Context, Script};
use crate::configuration::Configuration;
use crate::lsp::documents::Documents;
use crate::lsp::features::{actions, diagnostics, workspace_edit};
use crate::lsp::positions;
use crate::lsp::toml::contents::{Content, Holder};
use crate::lsp::toml::{Kind, TomlDocument};
use crate::scenarios::ScenarioFile;
use crate::{files, terminal};

struct Finding {
    range: TextRange,
    severity: Severity,
    code: Option<Code>,
    message: String,
    /// A place in another file that explains it.
    cause: Option<DiagnosticRelatedInformation>,
}

pub fn of_document(document: &TomlDocument, documents: &Documents) -> Vec<Diagnostic> {
    document.begin_check();
    find(document, documents).iter().map(|finding| finding.convert(document)).collect()
}

/// Each "did you mean" in the range, as a fix.
pub fn quick_fixes(context: &Context, range: Range, asked: &CodeActionContext) -> Vec<CodeActionOrCommand> {
    let has_fixes = |kind: &CodeActionKind| actions::includes(kind, &CodeActionKind::QUICKFIX);
    if asked.only.as_ref().is_some_and(|kinds| !kinds.iter().any(has_fixes)) {
        return Vec::new();
    }
    let Context { document, client, .. } = context;
    let range = positions::text_range(&document.text, range);
    let fix = |finding: Finding| {
        finding.range.intersect(range)?;
        let meant = finding.message.strip_suffix("`?")?.rsplit_once("did you mean `")?.1;
        let edit = TextEdit::new(document.range(finding.range), meant.to_owned());
        let edits = vec![(document.uri().clone(), document.version, vec![edit])];
        let action = CodeAction {
            title: format!("Change to `{}`", terminal::safe(meant)),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![finding.convert(document)]),
            edit: Some(workspace_edit(edits, *client)),
            ..Default::default()
        };
        actions::offer(action, *client)
    };
    find(document, &context.documents).into_iter().filter_map(fix).collect()
}

fn find(document: &TomlDocument, documents: &Documents) -> Vec<Finding> {
    let mut findings = match document.kind {
        Kind::Configuration => loading::findings(document, |file| Configuration::parse(file).map(drop)),
        Kind::Scenario => in_scenario(document, documents),
    };
    findings.sort_by_key(|finding| finding.range.start());
    findings
}

fn in_scenario(document: &TomlDocument, documents: &Documents) -> Vec<Finding> {
    let parsed = document.parsed();
    let mut findings = loading::findings(document, |file| ScenarioFile::parse(file).map(drop));
    findings.extend(warnings(document));
    let paths = parsed.holders.iter().filter(|holder| holder.content == Content::Path);
    let missing = Vec::from_iter(paths.filter_map(|holder| missing_file(document, holder)));
    let Some(named) = parsed.outline.top_level("script").and_then(|entry| entry.value) else {
        // `run --scenario` and `sim` take it as it is.
        let message = "`ninepin test` has nothing to run; add `script = \"FILE\"` at the top";
        let warning =
            || Finding { severity: Severity::Warning, ..Finding::error(TextRange::default(), message) };
        let absent = findings.is_empty().then(warning);
        return findings.into_iter().chain(missing).chain(absent).collect();
    };
    let is_missing = missing.iter().any(|finding| named.contains_range(finding.range));
    findings.extend(missing);
    match Script::of(document, documents).filter(|_| !is_missing) {
        Some(Ok(script)) => findings.extend(code::findings(document, &script, named)),
        Some(Err(error)) => {
            findings.push(Finding::error(named, format!("cannot open the script: {}", error.message)))
        }
        None => {}
    }
    findings
}

/// What a run would give as notes.
fn warnings(document: &TomlDocument) -> impl Iterator<Item = Finding> {
    // Each is looked up in the whole outline.
    const MOST: usize = 20;
    let warnings = document.scenario().map(|file| file.scenario.warnings()).unwrap_or_default();
    warnings.into_iter().take(MOST).map(|warning| Finding {
        severity: Severity::Warning,
        ..Finding::error(document.place_of(&warning.key), warning.message)
    })
}

fn missing_file(document: &TomlDocument, holder: &Holder) -> Option<Finding> {
    let written = &holder.decoded.text;
    if written.is_empty() {
        return Some(Finding::error(holder.token, "the file has no name"));
    }
    let path = document.resolve(written).filter(|path| !files::is_file(path))?;
    if files::exists(&path) {
        return Some(Finding::error(holder.token, format!("`{written}` is not a regular file")));
    }
    let (folder, name) = written.split_at(written.rfind(['/', '\\']).map_or(0, |at| at + 1));
    let neighbours = path.parent().into_iter().flat_map(files::entries);
    let scripts = neighbours.filter(|entry| files::has_source_extension(&entry.path()));
    let names = Vec::from_iter(scripts.flat_map(|entry| entry.file_name().into_string()));
    let start = TextSize::of(folder);
    let range = holder.decoded.range_in_file(TextRange::at(start, TextSize::of(name)));
    let writable = names.iter().filter(|name| holder.decoded.escape(name).as_ref() == Some(name));
    Some(
        Finding::error(range, format!("there is no file `{written}`"))
            .suggesting(name, writable.map(String::as_str)),
    )
}

impl Finding {
    fn error(range: TextRange, message: impl Into<String>) -> Finding {
        Finding { range, severity: Severity::Error, code: None, message: message.into(), cause: None }
    }

    fn suggesting<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Finding {
        if let Some(nearest) = spelling::nearest(name, known) {
            self.message += &format!("; did you mean `{nearest}`?");
        }
        self
    }

    fn caused_by(self, location: Location, message: &str) -> Finding {
        let message = terminal::safe_lines(message).into_owned();
        Finding { cause: Some(DiagnosticRelatedInformation { location, message }), ..self }
    }

    fn convert(&self, document: &TomlDocument) -> Diagnostic {
        let severity = diagnostics::severity(self.severity);
        Diagnostic {
            code: self.code.map(|code| NumberOrString::String(code.name().to_owned())),
            related_information: self.cause.clone().map(|cause| vec![cause]),
            ..diagnostics::plain(document.range(self.range), severity, &self.message)
        }
    }
}
