//! Loops and waits whose outcome is settled before they start.

use ninepin_syntax::{Code, Diagnostic};

use super::context::Context;
use super::graph::{Graph, Step};
use super::values::{Evaluator, Known};
use crate::hir::{ForLoop, StatementKind};

pub fn check(context: &Context, graph: &Graph, known: &[Option<Known>], diagnostics: &mut Vec<Diagnostic>) {
    for (node, known) in std::iter::zip(&graph.nodes, known) {
        let Some(evaluator) = known.as_ref().map(|known| known.evaluator(context)) else { continue };
        // In Elmo `while (DEBUG)` switches code off with a macro, and `until (0)` idles between interrupts.
        let is_false = |condition| {
            evaluator.truth(condition) == Some(false)
                && !(context.file.language.has_drive() && context.constant(condition).is_some())
        };
        let found = match node.step {
            Step::ForStart(range) => {
                bad_step(context, evaluator, range).or_else(|| empty_range(context, evaluator, range))
            }
            Step::LoopTest { condition, .. } if is_false(condition) => {
                let message = "this loop never runs: its condition is false from the start";
                Some(Diagnostic::new(Code::LoopNeverRuns, context.body[condition].range, message))
            }
            Step::Simple(StatementKind::Until(condition)) if is_false(*condition) => {
                let message = "this wait never ends: its condition is false, and nothing can change it";
                Some(Diagnostic::new(Code::WaitNeverEnds, context.body[*condition].range, message))
            }
            _ => continue,
        };
        diagnostics.extend(found);
    }
}

fn bad_step(context: &Context, evaluator: Evaluator, range: &ForLoop) -> Option<Diagnostic> {
    let step = evaluator.step(range)?;
    let (message, help) = match (step.to_float(), context.file.language.has_colon_ranges()) {
        (0.0, true) => {
            ("the step is 0, which a drive refuses with EC 167".to_owned(), "give it a step that is not 0")
        }
        (0.0, false) => {
            ("the step is 0, so this loop never gets to its bound".to_owned(), "give it a step of 1 or more")
        }
        (..0.0, false) => (
            format!("the step is {step}, so this loop moves away from its bound"),
            "a step is always positive: TO adds it and DOWNTO subtracts it",
        ),
        _ => return None,
    };
    Some(Diagnostic::new(Code::StepNotPositive, context.body[range.step?].range, message).with_help(help))
}

fn empty_range(context: &Context, evaluator: Evaluator, range: &ForLoop) -> Option<Diagnostic> {
    evaluator.outcome(Step::ForStart(range)).filter(|enters| !enters)?;
    let (from, to) = (evaluator.value(range.from)?, evaluator.value(range.to)?);
    let counts_up = f64::from(from.to_float()) >= f64::from(to.to_float()) && !range.downward;
    let (direction, help) = match (counts_up, context.file.language.has_colon_ranges()) {
        (true, false) => ("up", "to count down, write DOWNTO"),
        (false, false) => ("down", "to count up, write TO"),
        (true, true) => ("up", "to count down, give it a negative step, as in `5:-1:1`"),
        (false, true) => ("down", "to count up, give it a positive step"),
    };
    let message = format!("this loop never runs: it counts {direction} from {from} to {to}");
    Some(Diagnostic::new(Code::LoopNeverRuns, range.head, message).with_help(help))
}
