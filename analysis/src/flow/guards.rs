//! `unguarded-division`: a zero test in `&&` or `||` that was meant to protect a division beside it.

use ninepin_syntax::elmo::Number;
use ninepin_syntax::{Code, Diagnostic};

use super::context::Context;
use super::graph::Graph;
use crate::hir::BinaryOperator::{self, *};
use crate::hir::{ExpressionId, ExpressionKind, Place, UnaryOperator};

/// Each division is compared with this many tests at most, the nearest.
const MOST_GUARDS: usize = 32;

/// Returns the divisions that it reported.
pub fn check(context: &Context, graph: &Graph, diagnostics: &mut Vec<Diagnostic>) -> Vec<ExpressionId> {
    let mut search = Search { context, guards: Vec::new(), reported: Vec::new(), diagnostics };
    for node in graph.nodes.iter().filter(|node| node.is_notable) {
        node.step.for_each_operand(context, |operand| search.expression(operand, None));
    }
    search.reported.sort_unstable();
    search.reported
}

struct Guard {
    test: ExpressionId,
    tested: Tested,
    operator: BinaryOperator,
}

/// What the test keeps from being zero.
#[derive(Clone, Copy)]
enum Tested {
    Value(ExpressionId),
    /// `a != b` guards a division by `a - b`.
    Difference(ExpressionId, ExpressionId),
}

struct Search<'a> {
    context: &'a Context<'a>,
    guards: Vec<Guard>,
    reported: Vec<ExpressionId>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Search<'_> {
    /// `chain` is the operator that this is directly an operand of, whose guards are collected already.
    fn expression(&mut self, id: ExpressionId, chain: Option<BinaryOperator>) {
        let (context, outer_guards) = (self.context, self.guards.len());
        if !context.body[id].is_notable {
            return;
        }
        let mut inner_chain = None;
        match context.body[id].kind {
            ExpressionKind::Binary(operator @ (And | Or), ..) => {
                if chain != Some(operator) {
                    self.collect_guards(id, operator);
                }
                inner_chain = Some(operator);
            }
            ExpressionKind::Binary(Divide | Remainder, _, divisor) => self.division(id, divisor),
            _ => {}
        }
        context.for_each_part(id, |part| self.expression(part, inner_chain));
        self.guards.truncate(outer_guards);
    }

    fn collect_guards(&mut self, test: ExpressionId, operator: BinaryOperator) {
        match self.context.body[test].kind {
            ExpressionKind::Binary(inner, left, right) if inner == operator => {
                self.collect_guards(left, operator);
                self.collect_guards(right, operator);
            }
            _ => {
                let wanted = operator == Or;
                let tested =
                    [self.zero_test(test, wanted).map(Tested::Value), self.equality_test(test, wanted)];
                self.guards.extend(tested.into_iter().flatten().map(|tested| Guard {
                    test,
                    tested,
                    operator,
                }));
            }
        }
    }

    /// The two values whose being equal makes the test come out as `wanted`.
    fn equality_test(&self, test: ExpressionId, wanted: bool) -> Option<Tested> {
        let ExpressionKind::Binary(operator, left, right) = self.context.body[test].kind else { return None };
        (operator.is_comparison() && operator.compare(&0.0, &0.0) == wanted)
            .then_some(Tested::Difference(left, right))
    }

    /// The value whose being zero makes the test come out as `wanted`.
    fn zero_test(&self, test: ExpressionId, wanted: bool) -> Option<ExpressionId> {
        let number = |id| self.context.constant(id)?.number().map(Number::to_float);
        match self.context.body[test].kind {
            ExpressionKind::Unary(UnaryOperator::Not, operand) => self.zero_test(operand, !wanted),
            ExpressionKind::Binary(operator, left, right) if operator.is_comparison() => {
                let (tested, bound, at_zero) = match number(right) {
                    Some(bound) => (left, bound, operator.compare(&0.0, &bound)),
                    None => number(left).map(|bound| (right, bound, operator.compare(&bound, &0.0)))?,
                };
                (at_zero == wanted || (bound == 0.0 && matches!(operator, Equal | NotEqual)))
                    .then_some(tested)
            }
            _ => (!wanted).then_some(test),
        }
    }

    fn division(&mut self, division: ExpressionId, divisor: ExpressionId) {
        let mut nearest = self.guards.iter().rev().take(MOST_GUARDS);
        let Some(guard) = nearest.find(|guard| self.is_zero_with(divisor, guard.tested)) else { return };
        let named = if let Tested::Value(value) = guard.tested { value } else { divisor };
        let (body, name) = (self.context.body, self.context.name_or(named, "the divisor"));
        let operator = if guard.operator == And { "&&" } else { "||" };
        let message =
            format!("this division runs even when {name} is 0, as `{operator}` evaluates both sides");
        self.diagnostics.push(
            Diagnostic::new(Code::UnguardedDivision, body[division].range, message)
                .with_label(body[guard.test].range, "this test does not protect it")
                .with_help("make the test in one `if`, and divide in another inside it"),
        );
        self.reported.push(division);
    }

    fn is_zero_with(&self, divisor: ExpressionId, tested: Tested) -> bool {
        let varies = || self.context.constant(divisor).is_none();
        match (&self.context.body[divisor].kind, tested) {
            (_, Tested::Value(value)) if self.is_same(divisor, value) => varies(),
            (&ExpressionKind::Binary(Subtract, left, right), Tested::Difference(first, second)) => {
                let are = |first, second| self.is_same(left, first) && self.is_same(right, second);
                (are(first, second) || are(second, first)) && varies()
            }
            (&ExpressionKind::Unary(UnaryOperator::Negate, operand), _) => self.is_zero_with(operand, tested),
            (&ExpressionKind::Binary(Multiply, left, right), _) => {
                self.is_zero_with(left, tested) || self.is_zero_with(right, tested)
            }
            _ => false,
        }
    }

    fn is_same(&self, first: ExpressionId, second: ExpressionId) -> bool {
        use ExpressionKind as Kind;
        match (&self.context.body[first].kind, &self.context.body[second].kind) {
            (Kind::Unary(a, x), Kind::Unary(b, y)) => a == b && self.is_same(*x, *y),
            (Kind::Binary(a, w, x), Kind::Binary(b, y, z)) => {
                a == b && self.is_same(*x, *z) && self.is_same(*w, *y)
            }
            (Kind::Call(a, x), Kind::Call(b, y)) => {
                a == b && x.len() == y.len() && std::iter::zip(x, y).all(|(x, y)| self.is_same(*x, *y))
            }
            (Kind::Place(Place::Element(a, x)), Kind::Place(Place::Element(b, y))) => {
                a == b && self.is_same(*x, *y)
            }
            (Kind::Place(Place::Command(a, Some(x))), Kind::Place(Place::Command(b, Some(y)))) => {
                a == b && self.is_same(*x, *y)
            }
            (Kind::Missing, _) => false,
            (first, second) => first == second,
        }
    }
}
