//! Diagnostics as a SARIF 2.1.0 log, which code-scanning services read.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use ninepin_analysis::{Analysis, rules};
use ninepin_syntax::text::LineIndex;
use ninepin_syntax::{Code, Severity, TextSize};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Record, Span};
use crate::error::Error;
use crate::terminal::{self, safe};

/// The log up to its first result. The results are written one by one, as a tree of them all would take
/// many times the size of the log. `failures` are the files that could not be checked.
pub fn opening(codes: impl Iterator<Item = Code>, failures: &[Error]) -> String {
    let notification =
        |failure: &Error| json!({ "level": "error", "message": message(&failure.to_string()) });
    let tool = terminal::json(&json!({ "driver": {
        "name": "ninepin",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Vec::from_iter(BTreeSet::from_iter(codes).into_iter().map(rule)),
    }}));
    let invocation = terminal::json(&json!({
        "executionSuccessful": failures.is_empty(),
        "toolExecutionNotifications": Vec::from_iter(failures.iter().map(notification)),
    }));
    format!(
        r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{tool},"invocations":[{invocation}],"columnKind":"unicodeCodePoints","results":["#
    )
}

pub const CLOSING: &str = "\n]}]}\n";

/// One file's results, each as JSON.
pub fn results<'a>(file: &'a str, analysis: &'a Analysis) -> impl Iterator<Item = String> + 'a {
    let mut fingerprints = None;
    super::records(file, analysis).map(move |record| {
        result(&record, &fingerprints.get_or_insert_with(|| Fingerprints::new(analysis.text())).next(&record))
    })
}

/// They let a service know a result again after its line has moved or been indented.
struct Fingerprints {
    line_hashes: Vec<u64>,
    counts: HashMap<(Code, u64), usize>,
}

impl Fingerprints {
    fn new(text: &str) -> Fingerprints {
        let lines = LineIndex::new(text);
        let numbers = 0..=lines.line(TextSize::of(text));
        let line_hashes = numbers.map(|line| hash(&text[lines.line_range(line)])).collect();
        Fingerprints { line_hashes, counts: HashMap::new() }
    }

    /// The rule, the line's text, and how many such results there have been in the file.
    fn next(&mut self, record: &Record) -> String {
        let line = self.line_hashes[record.span.line - 1];
        let count = self.counts.entry((record.code, line)).or_default();
        *count += 1;
        format!("{}:{line:016x}:{count}", record.code)
    }
}

/// FNV-1a, without white space. The standard library's hash may change between releases.
fn hash(line: &str) -> u64 {
    let bytes = line.bytes().filter(|byte| !byte.is_ascii_whitespace());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

fn result(record: &Record, fingerprint: &str) -> String {
    let uri = uri(&record.file);
    let mut result = json!({
        "ruleId": record.code.name(),
        "level": level(record.severity),
        "message": message(&record.message),
        "locations": [{ "physicalLocation": location(&uri, record.span) }],
        "partialFingerprints": { "ruleAndLine/v1": fingerprint },
    });
    if !record.labels.is_empty() {
        let related = record.labels.iter().enumerate().map(|(id, (span, text))| {
            json!({ "id": id, "physicalLocation": location(&uri, *span), "message": message(text) })
        });
        result["relatedLocations"] = related.collect();
    }
    if let Some(number) = record.vendor_code {
        result["properties"] = json!({ "vendorCode": number });
    }
    terminal::json(&result)
}

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

fn rule(code: Code) -> Value {
    let explanation = rules::explain(code);
    json!({
        "id": code.name(),
        "shortDescription": { "text": explanation.title },
        "fullDescription": { "text": explanation.rule },
        "help": { "text": explanation.to_string() },
        "defaultConfiguration": { "level": level(code.severity()) },
    })
}

fn location(uri: &str, Span { line, column, end_line, end_column }: Span) -> Value {
    json!({
        "artifactLocation": { "uri": uri },
        "region": { "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column },
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Hint => "note",
    }
}

/// Even in plain text, SARIF reads `[text](target)` as a link and `{0}` as a placeholder.
fn message(text: &str) -> Value {
    let mut text = safe(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

/// A relative path stays relative, which is how a service finds it in the repository.
fn uri(file: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let path = utf8_percent_encode(&path, ESCAPED).to_string();
    let scheme = match (Path::new(file).is_absolute(), path.starts_with('/')) {
        // A share on the network, whose host comes first.
        (true, true) if cfg!(windows) => "file:",
        (true, true) => "file://",
        (true, false) => "file:///",
        (false, _) => return path,
    };
    format!("{scheme}{}", path.replace("%3A", ":"))
}
