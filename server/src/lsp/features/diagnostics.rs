//! Diagnostics, with the messages and codes that the command line gives.

use ninepin_syntax::{Diagnostic, Severity};
use tower_lsp::lsp_types::{
    self as protocol, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, Position, Range,
};

use crate::error::Error;
use crate::lsp::capabilities::ClientCapabilities;
use crate::lsp::positions;
use crate::lsp::snapshot::{Snapshot, Unchecked};
use crate::terminal;

const MOST_DIAGNOSTICS: usize = 100_000;

pub fn of_document(snapshot: &Snapshot) -> Vec<protocol::Diagnostic> {
    let found = match snapshot.analysis() {
        Ok(analysis) => analysis.diagnostics(),
        Err(Unchecked::NotOurs(_)) => return Vec::new(),
        Err(Unchecked::Refused(reason)) => return vec![of_whole_file(reason)],
    };
    let shown = found.iter().take(MOST_DIAGNOSTICS).map(|diagnostic| convert(snapshot, diagnostic));
    let omission = (found.len() > MOST_DIAGNOSTICS).then(|| {
        of_whole_file(&format!("only the first {MOST_DIAGNOSTICS} of {} problems are shown", found.len()))
    });
    shown.chain(omission).collect()
}

pub fn of_whole_file(message: &str) -> protocol::Diagnostic {
    plain(Range::default(), DiagnosticSeverity::ERROR, message)
}

/// It covers the rest of its line.
pub fn of_configuration(fault: &Error) -> protocol::Diagnostic {
    let start = positions::of_error(fault);
    plain(Range::new(start, Position::new(start.line + 1, 0)), DiagnosticSeverity::ERROR, &fault.message)
}

/// Leaves out what the client has not said that it takes.
pub fn restrict(diagnostic: protocol::Diagnostic, client: ClientCapabilities) -> protocol::Diagnostic {
    protocol::Diagnostic {
        related_information: diagnostic.related_information.filter(|_| client.related_information),
        tags: diagnostic.tags.filter(|_| client.diagnostic_tags),
        ..diagnostic
    }
}

pub(super) fn convert(snapshot: &Snapshot, diagnostic: &Diagnostic) -> protocol::Diagnostic {
    let labels = diagnostic.labels.iter().map(|label| (label.range, &label.message));
    let help = diagnostic.help.iter().map(|help| (diagnostic.range, help));
    let related: Vec<_> = labels
        .chain(help)
        .map(|(range, message)| DiagnosticRelatedInformation {
            location: Location::new(snapshot.uri().clone(), positions::range(&snapshot.text, range)),
            message: terminal::safe_lines(message).into_owned(),
        })
        .collect();
    let severity = severity(diagnostic.severity);
    protocol::Diagnostic {
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        related_information: (!related.is_empty()).then_some(related),
        tags: diagnostic.code.is_unnecessary().then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..plain(positions::range(&snapshot.text, diagnostic.range), severity, &diagnostic.message)
    }
}

pub fn severity(severity: Severity) -> DiagnosticSeverity {
    match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Hint => DiagnosticSeverity::HINT,
    }
}

pub fn plain(range: Range, severity: DiagnosticSeverity, message: &str) -> protocol::Diagnostic {
    protocol::Diagnostic {
        range,
        severity: Some(severity),
        source: Some("ninepin".to_owned()),
        message: terminal::safe_lines(message).into_owned(),
        ..Default::default()
    }
}
