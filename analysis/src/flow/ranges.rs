//! Divisions by zero, and indices and values out of range, that come about through a variable.
//! Lowering has reported those of constants, but for a shift's count.

use ninepin_syntax::elmo::Number;
use ninepin_syntax::{Code, Diagnostic, TextRange};
use rustc_hash::FxHashSet;

use super::context::{Context, any_statement, is_jump};
use super::graph::{Graph, Step};
use super::values::Known;
use crate::builtins::Builtin;
use crate::elmo::ranges::{value_rule, wait_rule};
use crate::hir::{
    BinaryOperator, Callee, ExpressionId, ExpressionKind, ForLoop, LocalRole, Place, StatementKind, Type,
};

pub const CODES: [Code; 3] = [Code::DivisionByZero, Code::IndexOutOfRange, Code::ValueOutOfRange];

/// `unguarded` are the divisions, in order, that have a warning already.
pub fn check(
    context: &Context,
    graph: &Graph,
    known: &[Option<Known>],
    unguarded: &[ExpressionId],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut found = Vec::new();
    for (node, known) in std::iter::zip(&graph.nodes, known) {
        let Some(known) = known else { continue };
        let may_be_wrong = node.is_notable || matches!(node.step, Step::Simple(StatementKind::Wait(_)));
        if may_be_wrong && (context.file.language.has_bit_operators() || !known.is_empty()) {
            Check { context, known, when: "here", unguarded, found: &mut found }.step(node.step);
        }
        let Step::ForStart(range) = node.step else { continue };
        for (value, when) in certain_passes(context, known, range).into_iter().flatten() {
            let mut known = Known::default();
            known.set(context, range.variable, Some(Number::Int(value)));
            let mut check = Check { context, known: &known, when, unguarded, found: &mut found };
            range.body.iter().for_each(|statement| check.step(Step::first_of(&statement.kind)));
        }
    }
    found.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.code));
    found.dedup_by_key(|diagnostic| (diagnostic.range, diagnostic.code));
    diagnostics.append(&mut found);
}

/// The expressions that no run evaluates, such as `x / N` under `if (N != 0)` where the macro `N` is 0.
pub fn collect_ruled_out(
    context: &Context,
    graph: &Graph,
    known: &[Option<Known>],
    ruled_out: &mut FxHashSet<TextRange>,
) {
    for (node, _) in std::iter::zip(&graph.nodes, known).filter(|(_, known)| known.is_none()) {
        node.step.walk(context, |id| _ = ruled_out.insert(context.body[id].range));
    }
}

/// The variable's first and last values, if every pass runs every statement directly in the loop with it.
fn certain_passes(context: &Context, known: &Known, range: &ForLoop) -> Option<[(i32, &'static str); 2]> {
    let evaluator = known.evaluator(context);
    let (Number::Int(first), Number::Int(bound), Number::Int(step)) =
        (evaluator.value(range.from)?, evaluator.value(range.to)?, evaluator.step(range)?)
    else {
        return None;
    };
    let is_plain = context.body[range.variable].ty == Type::Int
        && evaluator.outcome(Step::ForStart(range))?
        && (context.file.language.has_colon_ranges() || step > 0)
        && !any_statement(&range.body, &|kind| upsets_the_count(context, range, kind));
    let last = bound.checked_sub(bound.checked_sub(first)?.checked_rem(step)?)?;
    is_plain.then_some([(first, "in the loop's first pass"), (last, "in the loop's last pass")])
}

/// Whether a statement's own expressions may end the loop or change its variable.
fn upsets_the_count(context: &Context, range: &ForLoop, kind: &StatementKind) -> bool {
    // A VAR parameter may stand for a global that counts.
    let may_count = |place: &Place| {
        Some(place) == context.place(range.variable)
            || matches!(place, Place::Local(local) if context.body[*local].role == LocalRole::VarParameter)
    };
    let mut upsets = is_jump(kind);
    let mut look_at = |step: Step| {
        upsets |= step.targets().iter().filter_map(|target| context.place(*target)).any(may_count);
        step.walk_notable(context, |id| match &context.body[id].kind {
            ExpressionKind::Call(Callee::Builtin(builtin), _) if *builtin != Builtin::Exit => {
                context.for_each_var_argument(id, |place| upsets |= may_count(place))
            }
            kind => upsets |= matches!(kind, ExpressionKind::Call(..)),
        });
    };
    look_at(Step::first_of(kind));
    if let StatementKind::If { arms } | StatementKind::Switch { arms, .. } = kind {
        arms.iter().filter_map(|arm| arm.test).map(Step::Test).for_each(look_at);
    }
    upsets
}

struct Check<'a> {
    context: &'a Context<'a>,
    known: &'a Known,
    when: &'static str,
    unguarded: &'a [ExpressionId],
    found: &'a mut Vec<Diagnostic>,
}

impl Check<'_> {
    fn step(&mut self, step: Step) {
        use BinaryOperator::*;
        let context = self.context;
        step.walk_notable(context, |id| match context.body[id].kind {
            ExpressionKind::Binary(operator @ (Divide | Remainder), _, divisor) => {
                self.division(id, operator, divisor)
            }
            ExpressionKind::Binary(ShiftLeft | ShiftRight, _, count) => self.shift(count),
            _ => self.index(id, false),
        });
        step.targets().iter().for_each(|target| self.index(*target, true));
        match step {
            Step::Simple(StatementKind::Assign { target, value }) => {
                let Some(Place::Command(command, index)) = context.place(*target) else { return };
                let index = index.and_then(|index| self.known.evaluator(context).integer(index));
                self.apply(Code::ValueOutOfRange, *value, "the value", |value| {
                    value_rule(command.info(context.file.options.dialect), index, value)
                });
            }
            Step::Simple(StatementKind::Wait(time)) => {
                self.apply(Code::ValueOutOfRange, *time, "the time", wait_rule)
            }
            _ => {}
        }
    }

    fn division(&mut self, division: ExpressionId, operator: BinaryOperator, divisor: ExpressionId) {
        let Some(value) = self.value(divisor) else { return };
        let is_zero =
            if operator == BinaryOperator::Remainder { value.truncated() == 0 } else { !value.is_true() };
        if is_zero && self.unguarded.binary_search(&division).is_err() {
            let name = self.context.name_or(divisor, "the divisor");
            let message = format!("this divides by zero: {name} is {value} {}", self.when);
            self.found.push(Diagnostic::new(
                Code::DivisionByZero,
                self.context.body[division].range,
                message,
            ));
        }
    }

    fn shift(&mut self, count: ExpressionId) {
        let value = self.known.evaluator(self.context).value(count);
        if let Some(value) = value.filter(|value| !(0..32).contains(&value.truncated())) {
            self.report(Code::ValueOutOfRange, count, "the count", value, "a shift takes 0..31");
        }
    }

    fn index(&mut self, id: ExpressionId, is_written: bool) {
        let context = self.context;
        if let Some(place @ (Place::Element(_, index) | Place::Command(_, Some(index)))) = context.place(id) {
            self.apply(Code::IndexOutOfRange, *index, "the index", |value| match value {
                Number::Int(at) => context.file.index_rule(place, at, is_written),
                Number::Float(_) => None,
            });
        }
    }

    /// `broken_rule` gives the rule that a value breaks, if it breaks one.
    fn apply(
        &mut self,
        code: Code,
        id: ExpressionId,
        noun: &str,
        broken_rule: impl FnOnce(Number) -> Option<String>,
    ) {
        if let Some((value, rule)) = self.value(id).and_then(|value| Some((value, broken_rule(value)?))) {
            self.report(code, id, noun, value, &rule);
        }
    }

    fn value(&self, id: ExpressionId) -> Option<Number> {
        if self.known.is_empty() {
            return None;
        }
        self.known.evaluator(self.context).value(id).filter(|_| self.context.constant(id).is_none())
    }

    fn report(&mut self, code: Code, id: ExpressionId, noun: &str, value: Number, rule: &str) {
        let message = format!("{} is {value} {}, but {rule}", self.context.name_or(id, noun), self.when);
        self.found.push(Diagnostic::new(code, self.context.body[id].range, message));
    }
}
