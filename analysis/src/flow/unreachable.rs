//! `unreachable-code`: statements that no edge of the graph leads to. A branch that a constant switches
//! off, as in `if (DEBUG)`, is taken to be meant so.

use ninepin_syntax::{Code, Diagnostic, TextSize};

use super::context::{Context, for_each_block};
use super::graph::Graph;
use super::solver::Solver;
use super::values::Known;
use crate::hir::{Statement, StatementKind};

pub fn check(context: &Context, graph: &Graph, known: &[Option<Known>], diagnostics: &mut Vec<Diagnostic>) {
    // As a rule every statement is reached even without the edges that known values rule out.
    if std::iter::zip(&graph.nodes, known).all(|(node, known)| known.is_some() || node.statement.is_none()) {
        return;
    }
    let mut solver = Solver::new(graph.nodes.len(), graph.entry, ());
    while let Some((id, ())) = solver.pending() {
        graph.nodes[id as usize].successors().for_each(|next| solver.reach(next, &()));
    }
    let reached = solver.finish();
    let statements =
        || std::iter::zip(&graph.nodes, &reached).filter_map(|(node, state)| Some((node.statement?, state)));
    if statements().all(|(_, state)| state.is_some()) {
        return;
    }
    let mut starts: Vec<_> = statements()
        .filter(|(_, state)| state.is_some())
        .map(|(statement, _)| statement.range.start())
        .collect();
    starts.sort_unstable();
    block(context, graph.statements, &starts, diagnostics);
}

fn block(
    context: &Context,
    statements: &[Statement],
    reached: &[TextSize],
    diagnostics: &mut Vec<Diagnostic>,
) {
    // A GOTO may lead into a block whose head is never reached.
    let is_reached = |statement: &Statement| {
        let first_inside = reached.partition_point(|start| *start < statement.range.start());
        reached.get(first_inside).is_some_and(|start| statement.range.contains(*start))
    };
    let mut before = None;
    for run in statements.chunk_by(|first, second| is_reached(first) == is_reached(second)) {
        if is_reached(&run[0]) {
            run.iter().for_each(|statement| {
                for_each_block(statement, |inner| block(context, inner, reached, diagnostics))
            });
        } else {
            diagnostics.extend(report(context, run, before));
        }
        before = run.last();
    }
}

fn report(context: &Context, run: &[Statement], before: Option<&Statement>) -> Option<Diagnostic> {
    let first = run.iter().find(|statement| !matches!(statement.kind, StatementKind::Label(_)))?;
    if run.iter().all(|statement| is_a_formality(context, statement, before)) {
        return None;
    }
    let range = first.range.cover(run.last()?.range);
    let diagnostic = Diagnostic::new(Code::UnreachableCode, range, "this code can never run");
    let Some(before) = before else { return Some(diagnostic) };
    let reason = match before.kind {
        StatementKind::While { .. } => "this loop never ends",
        StatementKind::If { .. } | StatementKind::Switch { .. } | StatementKind::Try { .. } => {
            "every branch of this leaves"
        }
        _ => "nothing after this is reached",
    };
    Some(diagnostic.with_label(before.range, reason))
}

/// People close a routine with `exit` or `return` whether or not it can be reached.
fn is_a_formality(context: &Context, statement: &Statement, before: Option<&Statement>) -> bool {
    let follows_a_jump =
        before.is_some_and(|before| matches!(before.kind, StatementKind::Return(_) | StatementKind::Goto(_)));
    match statement.kind {
        StatementKind::Return(_) => !context.file.language.has_named_closers() || !follows_a_jump,
        StatementKind::Exit | StatementKind::Break | StatementKind::Label(_) => true,
        _ => false,
    }
}
