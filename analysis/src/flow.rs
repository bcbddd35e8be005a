//! Warnings about what code will do when it runs, for both languages. Each is given only where it is certain.
//!
//! A unit is checked alone, over its flow graph, and leaves a summary: the names that it uses, and an
//! outline of its calls and of what it does to the drive. One pass over the summaries then gives the
//! warnings that cross calls, so an edit never walks the code of another unit.

mod calls;
mod context;
mod elmo;
mod graph;
mod guards;
mod loops;
mod multitech;
mod outline;
mod ranges;
mod solver;
mod unreachable;
mod unused;
mod unwritten;
mod values;

use ninepin_syntax::{Diagnostic, TextSize, Unit};
use rustc_hash::FxHashSet;

use crate::declarations::{GlobalId, Site};
use crate::file::FileContext;
use crate::hir::Body;
use crate::lower::Finding;
use context::Context;
use graph::{Graph, Node};
use outline::Outline;

/// What the rest of the file needs to know of a unit. Its ranges are relative to the unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The globals that its code names.
    mentions: Vec<GlobalId>,
    outlines: Vec<Outline>,
}

pub struct UnitView<'a> {
    pub offset: TextSize,
    pub summary: &'a Summary,
    pub has_errors: bool,
}

/// Of lowering's `findings`, it takes away the warnings about code that cannot run.
pub fn check_unit(
    unit: &Unit,
    text: &str,
    bodies: &[Body],
    file: &FileContext,
    findings: &mut Vec<Finding>,
) -> Summary {
    let mut diagnostics = Vec::new();
    let mut summary = Summary { mentions: Vec::new(), outlines: Vec::with_capacity(bodies.len()) };
    let mut ruled_out = FxHashSet::default();
    let switched_off = unused::switched_off_words(unit, text);
    summary.mentions.extend(switched_off.iter().filter_map(|word| file.declarations.lookup(word)));
    for body in bodies {
        let context = Context::new(body, file);
        if body.has_errors {
            // Statements may be missing, so only what one expression shows is certain.
            for graph in Graph::all(&context) {
                guards::check(&context, &graph, &mut diagnostics);
                elmo::check(&context, &graph, &mut diagnostics);
            }
            continue;
        }
        unused::check_locals(&context, &switched_off, &mut summary.mentions, &mut diagnostics);
        for graph in Graph::all(&context) {
            let known = values::propagate(&context, &graph);
            let unguarded = guards::check(&context, &graph, &mut diagnostics);
            unreachable::check(&context, &graph, &known, &mut diagnostics);
            unwritten::check(&context, &graph, &mut diagnostics);
            elmo::check(&context, &graph, &mut diagnostics);
            multitech::check(&context, &graph, &mut diagnostics);
            summary.mentions.extend(graph.nodes.iter().filter_map(Node::jump_target));
            loops::check(&context, &graph, &known, &mut diagnostics);
            ranges::check(&context, &graph, &known, &unguarded, &mut diagnostics);
            ranges::collect_ruled_out(&context, &graph, &known, &mut ruled_out);
            summary.outlines.push(Outline::new(&context, &graph, &known));
        }
    }
    summary.mentions.sort_unstable();
    summary.mentions.dedup();
    findings.retain(|Finding { diagnostic, .. }| {
        !(ranges::CODES.contains(&diagnostic.code) && ruled_out.contains(&diagnostic.range))
    });
    findings.extend(diagnostics.into_iter().map(Finding::from));
    summary
}

pub fn check_file(
    units: &[UnitView],
    file: &FileContext,
    text: &str,
    site: &dyn Fn(GlobalId) -> Site,
) -> Vec<Diagnostic> {
    let mut diagnostics = calls::check(units, file, text);
    // A name may be used in just the statement that could not be read.
    if !units.iter().any(|unit| unit.has_errors) {
        unused::check_globals(units, file, site, &mut diagnostics);
        elmo::check_routine_names(units, file, site, &mut diagnostics);
    }
    diagnostics
}

#[cfg(test)]
mod tests;
