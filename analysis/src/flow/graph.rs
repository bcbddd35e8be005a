//! The flow graph: a node for each step that a routine takes, and an edge to each that may follow it.

use super::context::Context;
use crate::builtins::Builtin;
use crate::declarations::GlobalId;
use crate::hir::{
    Arm, Callee, Constant, ExpressionId, ExpressionKind, ForLoop, LabelTarget, Statement, StatementKind,
};

/// A procedure, a batch file, or Elmo's global code from one label to the next. A host may start at
/// any global label, so each begins a graph of its own, and going on to the next is a jump.
pub struct Graph<'a> {
    pub routine: Option<GlobalId>,
    pub statements: &'a [Statement],
    /// Made from the last statement to the first, so a step mostly leads to lower numbers.
    pub nodes: Vec<Node<'a>>,
    pub entry: NodeId,
}

pub type NodeId = u32;

/// Where a routine returns with no value, as Elmo's always do.
pub const END: NodeId = 0;
pub const END_WITH_VALUE: NodeId = 1;
const FIRST_LABEL: NodeId = 2;

pub struct Node<'a> {
    pub step: Step<'a>,
    /// The statement that it is a step of.
    pub statement: Option<&'a Statement>,
    /// The step after it; for a test, the steps after true and after false.
    pub next: [Option<NodeId>; 2],
    /// The `catch` that a run-time error leads to.
    pub handler: Option<NodeId>,
    /// Some operand or target of it is. Most warnings pass over the other nodes.
    pub is_notable: bool,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// A label, a `try`, or an end.
    Pass,
    /// A statement that holds no others.
    Simple(&'a StatementKind),
    Test(ExpressionId),
    LoopTest {
        condition: ExpressionId,
        body: &'a [Statement],
    },
    Subject(ExpressionId),
    Case {
        subject: ExpressionId,
        value: ExpressionId,
    },
    /// True enters the body.
    ForStart(&'a ForLoop),
    ForNext(&'a ForLoop),
    /// To a global label, from which this routine's caller is returned to.
    Jump(GlobalId),
}

impl<'a> Graph<'a> {
    pub fn all(context: &'a Context<'a>) -> impl Iterator<Item = Graph<'a>> {
        let statements = &context.body.statements;
        let mut stretches = statements.chunk_by(|_, next| global_label(next).is_none()).peekable();
        let empty = statements.is_empty().then(|| Graph::new(context, &[], None));
        empty.into_iter().chain(std::iter::from_fn(move || {
            let stretch = stretches.next()?;
            Some(Graph::new(context, stretch, stretches.peek().and_then(|next| global_label(&next[0]))))
        }))
    }

    fn new(context: &'a Context<'a>, statements: &'a [Statement], falls_into: Option<GlobalId>) -> Graph<'a> {
        let owner = context.body.owner;
        let nodes = Vec::with_capacity(statements.len() * 4 + 4);
        let mut builder = Builder { context, nodes, breaks_to: None, continues_at: None, handler: None };
        for _ in 0..FIRST_LABEL as usize + context.body.labels.len() {
            builder.add(Step::Pass, None, [None, None]);
        }
        let last = match falls_into {
            Some(label) => builder.add(Step::Jump(label), None, [Some(END), None]),
            None if owner.is_some() => END,
            // Global code that runs out ends the program.
            None => builder.add(Step::Pass, None, [None, None]),
        };
        let entry = builder.block(statements, last);
        let routine = owner.or_else(|| statements.first().and_then(global_label));
        Graph { routine, statements, nodes: builder.nodes, entry }
    }
}

impl Node<'_> {
    /// Visits only the notable parts of its operands.
    #[inline]
    pub fn walk_notable(&self, context: &Context, visit: impl FnMut(ExpressionId)) {
        if self.is_notable {
            self.step.walk_notable(context, visit);
        }
    }

    /// The global that a `goto` or a `reset` names.
    pub fn jump_target(&self) -> Option<GlobalId> {
        match self.statement?.kind {
            StatementKind::Goto(LabelTarget::Global(target)) | StatementKind::Reset(target) => Some(target),
            _ => None,
        }
    }

    pub fn successors(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.next.into_iter().flatten().chain(self.handler)
    }
}

impl<'a> Step<'a> {
    /// The step that a statement takes whenever it runs.
    pub fn first_of(kind: &'a StatementKind) -> Step<'a> {
        match kind {
            StatementKind::If { arms } => {
                arms.first().and_then(|arm| arm.test).map_or(Step::Pass, Step::Test)
            }
            StatementKind::While { condition, body } => Step::LoopTest { condition: *condition, body },
            StatementKind::Switch { subject, .. } => Step::Subject(*subject),
            StatementKind::For(range) => Step::ForStart(range),
            _ => Step::Simple(kind),
        }
    }

    /// Visits the expressions that it evaluates, in order. The index of a target is one.
    pub fn for_each_operand(self, context: &Context, mut visit: impl FnMut(ExpressionId)) {
        self.targets().iter().for_each(|target| context.for_each_part(*target, &mut visit));
        match self {
            Step::Test(id)
            | Step::Subject(id)
            | Step::LoopTest { condition: id, .. }
            | Step::Case { value: id, .. } => visit(id),
            Step::ForStart(range) => {
                [Some(range.from), range.step, Some(range.to)].into_iter().flatten().for_each(visit)
            }
            Step::Simple(StatementKind::Host { arguments, .. }) => arguments.iter().copied().for_each(visit),
            Step::Simple(
                StatementKind::Assign { value: id, .. }
                | StatementKind::AssignOutputs { call: id, .. }
                | StatementKind::Evaluate(id)
                | StatementKind::Return(Some(id))
                | StatementKind::Wait(id)
                | StatementKind::Until(id),
            ) => visit(*id),
            _ => {}
        }
    }

    /// Visits every part of every operand.
    pub fn walk(self, context: &Context, mut visit: impl FnMut(ExpressionId)) {
        self.for_each_operand(context, |operand| context.walk(operand, &mut visit));
    }

    /// Visits only the notable parts.
    pub fn walk_notable(self, context: &Context, mut visit: impl FnMut(ExpressionId)) {
        self.for_each_operand(context, |operand| context.walk_notable(operand, &mut visit));
    }

    /// The places that it assigns, once its operands are evaluated.
    pub fn targets(self) -> &'a [ExpressionId] {
        match self {
            Step::Simple(StatementKind::Assign { target, .. }) => std::slice::from_ref(target),
            Step::Simple(StatementKind::AssignOutputs { targets, .. }) => targets,
            Step::ForStart(range) | Step::ForNext(range) => std::slice::from_ref(&range.variable),
            _ => &[],
        }
    }

    /// The condition of an `until`, or of a loop that does nothing but wait.
    pub fn awaited(self) -> Option<ExpressionId> {
        match self {
            Step::Simple(StatementKind::Until(condition)) => Some(*condition),
            Step::LoopTest { condition, body } => {
                body.iter().all(|inner| matches!(inner.kind, StatementKind::Wait(_))).then_some(condition)
            }
            _ => None,
        }
    }

    /// What chooses the next step. An `until` goes on only when its condition is true.
    pub fn condition(self) -> Option<ExpressionId> {
        match self {
            Step::Test(condition) | Step::LoopTest { condition, .. } => Some(condition),
            Step::Simple(StatementKind::Until(condition)) => Some(*condition),
            _ => None,
        }
    }
}

struct Builder<'a> {
    context: &'a Context<'a>,
    nodes: Vec<Node<'a>>,
    breaks_to: Option<NodeId>,
    continues_at: Option<NodeId>,
    handler: Option<NodeId>,
}

/// Each method is given the step that follows its code, and returns the first step of that code.
impl<'a> Builder<'a> {
    fn block(&mut self, statements: &'a [Statement], after: NodeId) -> NodeId {
        statements.iter().rfold(after, |after, statement| self.statement(statement, after))
    }

    fn statement(&mut self, statement: &'a Statement, after: NodeId) -> NodeId {
        let next = match &statement.kind {
            StatementKind::If { arms } => return self.choice(statement, arms, after, Step::Test),
            StatementKind::Switch { subject, arms } => return self.switch(statement, *subject, arms, after),
            StatementKind::While { condition, body } => {
                return self.while_loop(statement, *condition, body, after);
            }
            StatementKind::For(range) => return self.for_loop(statement, range, after),
            StatementKind::Try { body, handler } => return self.try_block(statement, body, handler, after),
            StatementKind::Label(LabelTarget::Local(label)) => {
                let id = FIRST_LABEL + label.0;
                self.nodes[id as usize] = self.node(Step::Pass, Some(statement), [Some(after), None]);
                return id;
            }
            StatementKind::Goto(LabelTarget::Global(label)) => {
                return self.add(Step::Jump(*label), Some(statement), [Some(END), None]);
            }
            StatementKind::Goto(LabelTarget::Local(label)) => Some(FIRST_LABEL + label.0),
            StatementKind::Return(value) => Some(if value.is_some() { END_WITH_VALUE } else { END }),
            StatementKind::Break => self.breaks_to,
            StatementKind::Continue => self.continues_at,
            StatementKind::Exit | StatementKind::Reset(_) => None,
            StatementKind::Evaluate(call) if self.is_exit(*call) => None,
            _ => Some(after),
        };
        self.add(Step::Simple(&statement.kind), Some(statement), [next, None])
    }

    /// The arm without a test is tried last, wherever it stands.
    fn choice(
        &mut self,
        statement: &'a Statement,
        arms: &'a [Arm],
        after: NodeId,
        step: impl Fn(ExpressionId) -> Step<'a>,
    ) -> NodeId {
        let mut otherwise =
            arms.iter().find(|arm| arm.test.is_none()).map_or(after, |arm| self.block(&arm.body, after));
        for arm in arms.iter().rev() {
            let Some(test) = arm.test else { continue };
            let taken = self.block(&arm.body, after);
            otherwise = self.add(step(test), Some(statement), [Some(taken), Some(otherwise)]);
        }
        otherwise
    }

    fn switch(
        &mut self,
        statement: &'a Statement,
        subject: ExpressionId,
        arms: &'a [Arm],
        after: NodeId,
    ) -> NodeId {
        let outer = self.breaks_to.replace(after);
        let first_case = self.choice(statement, arms, after, |value| Step::Case { subject, value });
        self.breaks_to = outer;
        self.add(Step::Subject(subject), Some(statement), [Some(first_case), None])
    }

    fn while_loop(
        &mut self,
        statement: &'a Statement,
        condition: ExpressionId,
        body: &'a [Statement],
        after: NodeId,
    ) -> NodeId {
        let is_endless = match self.context.constant(condition) {
            Some(Constant::Real(value)) => value != 0.0,
            constant => {
                constant.and_then(|constant| constant.number()).is_some_and(|number| number.is_true())
            }
        };
        let test = self.add(
            Step::LoopTest { condition, body },
            Some(statement),
            [None, (!is_endless).then_some(after)],
        );
        self.loop_body(body, test, after);
        test
    }

    fn for_loop(&mut self, statement: &'a Statement, range: &'a ForLoop, after: NodeId) -> NodeId {
        let again = self.add(Step::ForNext(range), Some(statement), [None, Some(after)]);
        let first = self.loop_body(&range.body, again, after);
        self.add(Step::ForStart(range), Some(statement), [Some(first), Some(after)])
    }

    fn loop_body(&mut self, body: &'a [Statement], test: NodeId, after: NodeId) -> NodeId {
        let outer = (self.breaks_to.replace(after), self.continues_at.replace(test));
        let first = self.block(body, test);
        (self.breaks_to, self.continues_at) = outer;
        self.nodes[test as usize].next[0] = Some(first);
        first
    }

    fn try_block(
        &mut self,
        statement: &'a Statement,
        body: &'a [Statement],
        handler: &'a [Statement],
        after: NodeId,
    ) -> NodeId {
        let handler = self.block(handler, after);
        let outer = self.handler.replace(handler);
        let first = self.block(body, after);
        let start = self.add(Step::Pass, Some(statement), [Some(first), None]);
        self.handler = outer;
        start
    }

    fn is_exit(&self, id: ExpressionId) -> bool {
        matches!(self.context.body[id].kind, ExpressionKind::Call(Callee::Builtin(Builtin::Exit), _))
    }

    #[inline(always)]
    fn add(&mut self, step: Step<'a>, statement: Option<&'a Statement>, next: [Option<NodeId>; 2]) -> NodeId {
        self.nodes.push(self.node(step, statement, next));
        self.nodes.len() as NodeId - 1
    }

    #[inline(always)]
    fn node(&self, step: Step<'a>, statement: Option<&'a Statement>, next: [Option<NodeId>; 2]) -> Node<'a> {
        let body = self.context.body;
        let is_notable = match step {
            Step::Pass => false,
            Step::Simple(StatementKind::Assign { target, value }) => {
                body[*target].is_notable || body[*value].is_notable
            }
            _ => {
                let mut is_notable = step.targets().iter().any(|target| body[*target].is_notable);
                step.for_each_operand(self.context, |operand| is_notable |= body[operand].is_notable);
                is_notable
            }
        };
        Node { step, statement, next, handler: self.handler, is_notable }
    }
}

fn global_label(statement: &Statement) -> Option<GlobalId> {
    match statement.kind {
        StatementKind::Label(LabelTarget::Global(label)) => Some(label),
        _ => None,
    }
}
