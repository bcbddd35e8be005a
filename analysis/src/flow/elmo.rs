//! Elmo code that is wrong wherever it stands: `unused-query`, `integer-division`, `inverted-homing-wait` and
//! `routine-name-case`.

use ninepin_syntax::elmo::{AUTO_ROUTINES, dropped_remainder};
use ninepin_syntax::{Code, Diagnostic, Fix, Severity, TextEdit};

use super::context::Context;
use super::graph::{Graph, Node, Step};
use super::values::Known;
use super::{FileContext, UnitView};
use crate::declarations::{GlobalId, GlobalKind, Signature, Site};
use crate::elmo::commands::CommandId;
use crate::hir::{BinaryOperator, Constant, ExpressionId, ExpressionKind, Place, StatementKind, Type};

pub fn check(context: &Context, graph: &Graph, diagnostics: &mut Vec<Diagnostic>) {
    if !context.file.language.has_drive() {
        return;
    }
    let may_be_wrong =
        |node: &&Node| node.is_notable || matches!(node.step, Step::Simple(StatementKind::Evaluate(_)));
    for node in graph.nodes.iter().filter(may_be_wrong) {
        let into_float = match node.step {
            Step::Simple(StatementKind::Assign { target, value })
                if context.body[*target].ty == Type::Float =>
            {
                Some(*value)
            }
            _ => None,
        };
        node.step.for_each_operand(context, |id| {
            integer_divisions(context, id, into_float == Some(id), diagnostics)
        });
        // A statement that could not be read may have left a bare name behind, or an empty loop.
        if !context.body.has_errors || matches!(node.step, Step::Simple(StatementKind::Until(_))) {
            diagnostics.extend(unused_query(context, node.step));
            diagnostics.extend(inverted_homing_wait(context, node.step));
        }
    }
}

/// A routine that the program calls itself, or that takes arguments, may be an ordinary one with such a name.
pub fn check_routine_names(
    units: &[UnitView],
    file: &FileContext,
    site: &dyn Fn(GlobalId) -> Site,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let declarations = file.declarations;
    let is_named = |id| units.iter().any(|unit| unit.summary.mentions.binary_search(&id).is_ok());
    for (id, global) in declarations.iter().filter(|_| file.language.has_automatic_routines()) {
        let Some((meant, _)) = AUTO_ROUTINES.iter().find(|(name, _)| name.eq_ignore_ascii_case(&global.name))
        else {
            continue;
        };
        let could_be_automatic = match &global.kind {
            GlobalKind::Label => true,
            GlobalKind::Procedure { signature, has_body } => *has_body && *signature == Signature::default(),
            GlobalKind::Variable { .. } => false,
        };
        if !could_be_automatic || declarations.lookup(meant).is_some() || is_named(declarations.first(id)) {
            continue;
        }
        let (name, range) = (&global.name, site(id).name);
        let (severity, message) = match declarations.power_on_routine() == Some(declarations.first(id)) {
            true => (
                Severity::Hint,
                format!("Elmo's manual writes `{name}` too, but lists only `{meant}`, which is safer"),
            ),
            false => (
                Severity::Warning,
                format!("the drive never starts `{name}` by itself: the automatic routine is `{meant}`"),
            ),
        };
        let fix = Fix::guess(format!("Change to `{meant}`"), TextEdit::replace(range, *meant));
        diagnostics.push(Diagnostic {
            severity,
            ..Diagnostic::new(Code::RoutineNameCase, range, message).with_fix(fix)
        });
    }
}

fn unused_query(context: &Context, step: Step) -> Option<Diagnostic> {
    let Step::Simple(&StatementKind::Evaluate(id)) = step else { return None };
    let is_a_query = !context.file.language.is_command_line()
        && context.holds(id, |kind| matches!(kind, ExpressionKind::Place(_)))
        && !context.holds(id, |kind| matches!(kind, ExpressionKind::Call(..)));
    let (message, help) = match &context.body[id].kind {
        _ if !is_a_query => return None,
        ExpressionKind::Place(Place::Command(command, _)) => (
            format!("this reads `{command}` and drops the value"),
            "only a terminal shows a reply; to set it, add `=` and a value",
        ),
        ExpressionKind::Binary(BinaryOperator::Equal, ..) => {
            ("this compares, and drops the result".to_owned(), "to assign, write `=` in place of `==`")
        }
        _ => (
            "this value is worked out and dropped".to_owned(),
            "only a terminal shows a reply; assign it or test it",
        ),
    };
    Some(Diagnostic::new(Code::UnusedQuery, context.body[id].range, message).with_help(help))
}

/// Dropping a remainder is often meant. It is not where nothing else is left, or where a float is wanted.
fn integer_divisions(
    context: &Context,
    id: ExpressionId,
    wants_float: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    use BinaryOperator::*;
    let expression = &context.body[id];
    if !expression.is_notable {
        return;
    }
    if let ExpressionKind::Binary(Divide, left, right) = expression.kind
        && let Some(Constant::Int(divisor)) = context.constant(right)
        && let Some(Constant::Int(dividend)) = context.constant(left)
        && let Some(Constant::Int(quotient)) = context.constant(id)
        && (quotient == 0 || wants_float)
    {
        diagnostics.extend(dropped_remainder(dividend, divisor, expression.range));
    }
    let passes_on = matches!(expression.kind, ExpressionKind::Binary(Add | Subtract | Multiply | Divide, ..));
    let parts_want_float = passes_on && (wants_float || expression.ty == Type::Float);
    context.for_each_part(id, |part| integer_divisions(context, part, parts_want_float, diagnostics));
}

/// Only a write arms homing, so waiting for it to be armed is wrong in any state.
fn inverted_homing_wait(context: &Context, step: Step) -> Option<Diagnostic> {
    let (condition, ends_when) = (step.awaited()?, matches!(step, Step::Simple(_)));
    let nothing = Known::default();
    let ends = |command, armed| {
        nothing.evaluator(context).supposing(command, armed).truth(condition) == Some(ends_when)
    };
    let command = [b"HM", b"HY", b"HF"]
        .map(CommandId::new)
        .into_iter()
        .find(|command| ends(*command, 1) && !ends(*command, 0))?;
    let range = context.body[condition].range;
    let mended = format!("({}{command}[1])", if ends_when { "!" } else { "" });
    let keyword = if ends_when { "until" } else { "while" };
    let message =
        format!("this wait is over at once while homing is armed: `{command}[1]` falls to 0 at the event");
    let diagnostic = Diagnostic::new(Code::InvertedHomingWait, range, message)
        .with_help(format!("to wait for the event, write `{keyword} {mended}`"));
    let asks_nothing_else = nothing.evaluator(context).supposing(command, 0).truth(condition).is_some()
        && !context.holds(condition, |kind| {
            matches!(kind, ExpressionKind::Binary(BinaryOperator::And | BinaryOperator::Or, ..))
        });
    let fix = Fix::guess(format!("Change to `{keyword} {mended}`"), TextEdit::replace(range, mended));
    Some(if asks_nothing_else { diagnostic.with_fix(fix) } else { diagnostic })
}
