//! The numbers that variables are certain to hold at each step, and the branches that this rules out.

use arrayvec::ArrayVec;
use ninepin_syntax::elmo::Number;

use super::context::Context;
use super::graph::{Graph, Node, Step};
use super::solver::{Solver, State};
use crate::constant;
use crate::declarations::GlobalId;
use crate::elmo::commands::CommandId;
use crate::hir::{
    BinaryOperator, Callee, ExpressionId, ExpressionKind, ForLoop, LocalId, LocalRole, Place, StatementKind,
    Type, UnaryOperator,
};

/// Only the latest few are remembered, so that thousands of variables cost no more than these.
const REMEMBERED: usize = 8;

/// The oldest comes first.
#[derive(Clone, Default)]
pub struct Known(ArrayVec<(Variable, Number), REMEMBERED>);

/// Works out expressions from what is known.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    context: &'a Context<'a>,
    known: &'a Known,
    /// A drive parameter, at index 1 if it has any, and a value to suppose that it has.
    supposed: Option<(CommandId, i32)>,
}

/// What is known while each node's operands are evaluated, or nothing where no run can come.
pub fn propagate(context: &Context, graph: &Graph) -> Vec<Option<Known>> {
    let mut solver = Solver::new(graph.nodes.len(), graph.entry, Known::default());
    let mut during = vec![None; graph.nodes.len()];
    while let Some((id, mut known)) = solver.pending() {
        let node = &graph.nodes[id as usize];
        let has_calls = known.forget_what_may_change(context, node);
        during[id as usize] = Some(known.clone());
        let outcome = known.evaluator(context).outcome(node.step);
        if let Some(handler) = node.handler {
            solver.reach(handler, &known);
        }
        known.assign(context, node.step);
        for (next, branch) in node.next.into_iter().zip([true, false]) {
            let Some(next) = next.filter(|_| outcome != Some(!branch)) else { continue };
            if let Some(condition) = node.step.condition().filter(|_| !has_calls) {
                let mut known = known.clone();
                known.assume(context, condition, branch);
                solver.reach(next, &known);
            } else {
                solver.reach(next, &known);
            }
        }
    }
    during
}

impl Known {
    pub fn evaluator<'a>(&'a self, context: &'a Context<'a>) -> Evaluator<'a> {
        Evaluator { context, known: self, supposed: None }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives a place a value, or takes away the one it had.
    pub fn set(&mut self, context: &Context, place: ExpressionId, value: Option<Number>) {
        context.place(place).into_iter().for_each(|place| self.forget(context, place));
        let value = match (context.body[place].ty, value) {
            (Type::Int, Some(value)) => Number::Int(value.to_int()),
            (Type::Float, Some(value)) => Number::Float(value.to_float()),
            _ => return,
        };
        let Some(variable) = context.place(place).and_then(|place| Variable::of(context, place)) else {
            return;
        };
        if self.0.is_full() {
            self.0.remove(0);
        }
        self.0.push((variable, value));
    }

    fn get(&self, variable: Variable) -> Option<Number> {
        self.0.iter().find(|(known, _)| *known == variable).map(|(_, value)| *value)
    }

    fn forget(&mut self, context: &Context, place: &Place) {
        match (Variable::of(context, place), place) {
            (Some(variable), _) => self.forget_all(|known| known == variable),
            // A VAR parameter may stand for any global.
            (None, Place::Local(_)) => self.forget_all(Variable::is_global),
            _ => {}
        }
    }

    fn forget_all(&mut self, is_lost: impl Fn(Variable) -> bool) {
        self.0.retain(|(variable, _)| !is_lost(*variable));
    }

    /// Returns whether the step calls anything.
    fn forget_what_may_change(&mut self, context: &Context, node: &Node) -> bool {
        let mut has_calls = false;
        node.walk_notable(context, |id| {
            let ExpressionKind::Call(callee, _) = &context.body[id].kind else { return };
            has_calls = true;
            if !matches!(callee, Callee::Builtin(_)) {
                self.forget_all(Variable::is_global);
            }
            context.for_each_var_argument(id, |place| self.forget(context, place));
        });
        // A host may set a drive's globals, and a program that waits or loops may be waiting for that.
        let may_wait = matches!(
            node.step,
            Step::Pass
                | Step::LoopTest { .. }
                | Step::ForNext(_)
                | Step::Simple(StatementKind::Wait(_) | StatementKind::Until(_))
        );
        if may_wait && context.file.language.has_drive() {
            self.forget_all(Variable::is_global);
        }
        has_calls
    }

    fn assign(&mut self, context: &Context, step: Step) {
        let value = match step {
            Step::Simple(StatementKind::Assign { value, .. }) => self.evaluator(context).value(*value),
            _ => None,
        };
        step.targets().iter().for_each(|target| self.set(context, *target, value));
    }

    /// Learns from a test that came out as `truth`.
    fn assume(&mut self, context: &Context, condition: ExpressionId, truth: bool) {
        use BinaryOperator::*;
        match (&context.body[condition].kind, truth) {
            (ExpressionKind::Place(_), false) => self.assume_equal(context, condition, Some(Number::Int(0))),
            // Elmo's `!` is true of any fraction.
            (ExpressionKind::Unary(UnaryOperator::Not, operand), true)
                if context.body[*operand].ty == Type::Float => {}
            (ExpressionKind::Unary(UnaryOperator::Not, operand), _) => self.assume(context, *operand, !truth),
            (ExpressionKind::Binary(And, left, right), true)
            | (ExpressionKind::Binary(Or, left, right), false) => {
                self.assume(context, *left, truth);
                self.assume(context, *right, truth);
            }
            (ExpressionKind::Binary(Equal, left, right), true)
            | (ExpressionKind::Binary(NotEqual, left, right), false) => {
                for (place, other) in [(*left, *right), (*right, *left)] {
                    self.assume_equal(context, place, self.evaluator(context).value(other));
                }
            }
            _ => {}
        }
    }

    fn assume_equal(&mut self, context: &Context, place: ExpressionId, value: Option<Number>) {
        let is_variable = context.place(place).is_some_and(|place| Variable::of(context, place).is_some());
        if is_variable && matches!(value, Some(Number::Int(_))) {
            self.set(context, place, value);
        }
    }
}

impl State for Known {
    fn merge(&mut self, other: &Known) -> bool {
        let count = self.0.len();
        self.0.retain(|(variable, value)| other.get(*variable) == Some(*value));
        self.0.len() < count
    }
}

impl<'a> Evaluator<'a> {
    pub fn supposing(self, command: CommandId, value: i32) -> Evaluator<'a> {
        Evaluator { supposed: Some((command, value)), ..self }
    }

    pub fn truth(self, id: ExpressionId) -> Option<bool> {
        self.value(id).map(Number::is_true)
    }

    pub fn integer(self, id: ExpressionId) -> Option<i32> {
        self.value(id).map(Number::to_int)
    }

    #[inline(always)]
    pub fn value(self, id: ExpressionId) -> Option<Number> {
        match &self.context.body[id].kind {
            ExpressionKind::Constant(constant) => constant.number(),
            ExpressionKind::Place(place @ (Place::Local(_) | Place::Global(_))) => {
                self.known.get(Variable::of(self.context, place)?)
            }
            kind => self.work_out(kind),
        }
    }

    fn work_out(self, kind: &ExpressionKind) -> Option<Number> {
        match kind {
            ExpressionKind::Place(Place::Command(command, index)) => {
                let (_, value) = self.supposed.filter(|(supposed, _)| supposed == command)?;
                index.is_none_or(|index| self.integer(index) == Some(1)).then_some(Number::Int(value))
            }
            ExpressionKind::Unary(operator, operand) => self.unary(*operator, self.value(*operand)?),
            ExpressionKind::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), left, right) => {
                let deciding = *operator == BinaryOperator::Or;
                let truths = [self.truth(*left), self.truth(*right)];
                let truth =
                    if truths.contains(&Some(deciding)) { deciding } else { truths[0].and(truths[1])? };
                Some(Number::Int(truth.into()))
            }
            ExpressionKind::Binary(operator, left, right) => {
                self.binary(*operator, self.value(*left)?, self.value(*right)?)
            }
            _ => None,
        }
    }

    /// Which way a test is certain to go.
    #[inline(always)]
    pub fn outcome(self, step: Step) -> Option<bool> {
        match step {
            Step::Test(condition) | Step::LoopTest { condition, .. } => self.truth(condition),
            Step::Case { subject, value } => self
                .binary(BinaryOperator::Equal, self.value(subject)?, self.value(value)?)
                .map(Number::is_true),
            Step::ForStart(range) => self.enters(range),
            _ => None,
        }
    }

    pub fn step(self, range: &ForLoop) -> Option<Number> {
        range.step.map_or(Some(Number::Int(1)), |step| self.value(step))
    }

    fn enters(self, range: &ForLoop) -> Option<bool> {
        let downward = match self.context.file.language.has_colon_ranges() {
            true => Some(self.step(range)?.to_float()).filter(|step| *step != 0.0)? < 0.0,
            false => range.downward,
        };
        let operator = if downward { BinaryOperator::GreaterEqual } else { BinaryOperator::LessEqual };
        self.binary(operator, self.value(range.from)?, self.value(range.to)?).map(Number::is_true)
    }

    fn unary(self, operator: UnaryOperator, operand: Number) -> Option<Number> {
        let file = self.context.file;
        constant::unary(operator, &operand.into(), file.language, file.options.dialect)?.number()
    }

    fn binary(self, operator: BinaryOperator, left: Number, right: Number) -> Option<Number> {
        let file = self.context.file;
        constant::binary(operator, &left.into(), &right.into(), file.language, file.options.dialect)?.number()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

impl Variable {
    /// Only for a place that nothing can change behind our back.
    fn of(context: &Context, place: &Place) -> Option<Variable> {
        match place {
            Place::Local(id) if context.body[*id].role != LocalRole::VarParameter => {
                Some(Variable::Local(*id))
            }
            Place::Global(id) if context.globals_hold_still => Some(Variable::Global(*id)),
            _ => None,
        }
    }

    fn is_global(self) -> bool {
        matches!(self, Variable::Global(_))
    }
}
