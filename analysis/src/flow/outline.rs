//! A routine's graph with nothing left in it but its calls and what it does to the drive.

use ninepin_syntax::{Dialect, TextRange};

use super::context::{Context, any_statement, is_jump};
use super::graph::{END, END_WITH_VALUE, Graph, Node, NodeId, Step};
use super::values::{Evaluator, Known};
use crate::declarations::GlobalId;
use crate::elmo::commands::CommandId;
use crate::elmo::drive::{self, BranchFacts, Write};
use crate::hir::{Callee, ExpressionId, ExpressionKind, Place, StatementKind};

#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    pub routine: Option<GlobalId>,
    pub entry: NodeId,
    /// The two ends are numbered as in the graph.
    pub nodes: Box<[OutlineNode]>,
    effects: Box<[Effect]>,
    /// Its name, if it is a PROC with a result and some path seems to leave it without one.
    pub may_lack_result: Option<TextRange>,
    /// Without this, and without calls, nothing is ever known of the drive in it.
    pub touches_drive: bool,
    pub has_calls: bool,
    /// It begins a motion, or leads to other code that might.
    pub may_begin: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OutlineNode {
    effects: std::ops::Range<u32>,
    /// Without the edges that known values rule out.
    pub next: [Option<NodeId>; 2],
    pub handler: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Write(Write, TextRange),
    /// Code that asks for the state has a reason to doubt it: a fault may have turned the motor off.
    Read(CommandId),
    /// A wait that ends only when `MS` is 0.
    AwaitSettling(TextRange),
    /// An `until`, or a loop that only waits; and whether it is for the end of a motion.
    Wait(bool, TextRange),
    /// What a test shows when it is true, and when it is false. It comes last in its node.
    Test([BranchFacts; 2], TextRange),
    Call(GlobalId, TextRange),
    Jump(GlobalId),
}

impl Outline {
    pub fn new(context: &Context, graph: &Graph, known: &[Option<Known>]) -> Outline {
        let mut effects = Vec::new();
        let outline_node = |(node, known): (&Node, &Option<Known>)| {
            let Some(evaluator) = known.as_ref().map(|known| known.evaluator(context)) else {
                return OutlineNode::default();
            };
            let (first, mut next) = (effects.len() as u32, node.next);
            collect_effects(context, evaluator, node, &mut effects);
            if let Some(outcome) = evaluator.outcome(node.step) {
                next[usize::from(outcome)] = None;
            }
            OutlineNode { effects: first..effects.len() as u32, next, handler: node.handler }
        };
        let (mut nodes, mut entry): (Box<[_]>, _) =
            (std::iter::zip(&graph.nodes, known).map(outline_node).collect(), graph.entry);
        if effects.is_empty() {
            // All that a caller can learn from it is whether it returns.
            let next = [END, END_WITH_VALUE].map(|end| known[end as usize].is_some().then_some(end));
            nodes = Box::new([
                OutlineNode::default(),
                OutlineNode::default(),
                OutlineNode { next, ..OutlineNode::default() },
            ]);
            entry = END_WITH_VALUE + 1;
        }
        let signature = graph.routine.and_then(|routine| context.file.declarations.signature(routine));
        let has_result = !context.file.language.has_named_outputs()
            && signature.is_some_and(|signature| !signature.outputs.is_empty());
        Outline {
            routine: graph.routine,
            entry,
            nodes,
            may_lack_result: (has_result && known[END as usize].is_some()).then_some(context.body.name_range),
            touches_drive: effects
                .iter()
                .any(|effect| matches!(effect, Effect::Write(..) | Effect::Test(..))),
            has_calls: effects.iter().any(|effect| matches!(effect, Effect::Call(..))),
            may_begin: effects.iter().any(|effect| {
                matches!(effect, Effect::Write(write, _) if write.begins_a_motion())
                    || matches!(effect, Effect::Call(..) | Effect::Jump(_))
            }),
            effects: effects.into(),
        }
    }

    pub fn effects(&self, node: &OutlineNode) -> &[Effect] {
        &self.effects[node.effects.start as usize..node.effects.end as usize]
    }
}

fn collect_effects(context: &Context, evaluator: Evaluator, node: &Node, effects: &mut Vec<Effect>) {
    let (first, range) = (effects.len(), node.statement.map(|statement| statement.range).unwrap_or_default());
    let mut reads_a_command = false;
    // `AUTO_ER` may have left word of a fault in whatever is tested.
    let is_a_test = node.step.condition().is_some() || matches!(node.step, Step::Subject(_));
    effects.extend((is_a_test && context.handles_faults).then_some(Effect::Read(CommandId::new(b"MF"))));
    node.walk_notable(context, |id| match &context.body[id].kind {
        ExpressionKind::Call(Callee::Routine(routine), _) => {
            effects.push(Effect::Call(*routine, context.body[id].range))
        }
        ExpressionKind::Place(Place::Command(command, _)) => {
            reads_a_command = true;
            effects.extend(drive::shows_the_state(*command).then_some(Effect::Read(*command)));
        }
        _ => {}
    });
    let has_calls = effects[first..].iter().any(|effect| matches!(effect, Effect::Call(..)));
    let dialect = context.file.options.dialect;
    let mut write =
        |write: Write, range| effects.extend(write.matters().then_some(Effect::Write(write, range)));
    for target in node.step.targets() {
        let Some(Place::Command(command, index)) = context.place(*target) else { continue };
        let index = index.and_then(|index| evaluator.integer(index));
        match node.step {
            Step::Simple(StatementKind::Assign { value, .. }) => {
                write(Write { command: *command, dialect, index, value: evaluator.integer(*value) }, range)
            }
            _ => write(Write { command: *command, dialect, index, value: None }, context.body[*target].range),
        }
    }
    match node.step {
        Step::Simple(StatementKind::Action(command) | StatementKind::Host { command, .. }) => {
            write(Write { command: *command, dialect, index: None, value: None }, range)
        }
        Step::Jump(label) => effects.push(Effect::Jump(label)),
        _ => {}
    }
    if let Some(condition) = node.step.awaited().filter(|_| context.file.language.has_drive()) {
        // A wait that ends as a motion starts, or at a position, may be for a host's `BG`.
        let ends_when = matches!(node.step, Step::Simple(_));
        let ends =
            |status| evaluator.supposing(CommandId::new(b"MS"), status).truth(condition) == Some(ends_when);
        let is_for_motion = (ends(0) || ends(1)) && !ends(2) && !has_calls && !context.has_begin_input;
        effects.push(Effect::Wait(is_for_motion, context.body[condition].range));
    }
    if let Some(condition) = node.step.condition().filter(|_| reads_a_command && !has_calls) {
        test_effects(evaluator, dialect, node.step, condition, context.body[condition].range, effects);
    }
}

fn test_effects(
    evaluator: Evaluator,
    dialect: Dialect,
    step: Step,
    condition: ExpressionId,
    range: TextRange,
    effects: &mut Vec<Effect>,
) {
    let rules_out = |letters, value, truth: bool| {
        evaluator.supposing(CommandId::new(letters), value).truth(condition) == Some(!truth)
    };
    let ends_when = match step {
        Step::Simple(_) => Some(true),
        // A loop that does more than wait may be meant to go on until something in it leaves.
        Step::LoopTest { body, .. } => {
            let may_leave =
                |kind: &StatementKind| is_jump(kind) || matches!(kind, StatementKind::Evaluate(_));
            (!any_statement(body, &may_leave)).then_some(false)
        }
        _ => None,
    };
    if ends_when.is_some_and(|truth| {
        (0..=dialect.highest_motion_status()).all(|status| rules_out(b"MS", status, truth) == (status != 0))
    }) {
        effects.push(Effect::AwaitSettling(range));
    }
    let facts = [true, false].map(|truth| {
        let only = |letters, values: std::ops::RangeInclusive<u8>| {
            let range = CommandId::new(letters).info(dialect).value_range(None);
            let mut possible = values.filter(|value| {
                range.is_none_or(|range| range.contains((*value).into()))
                    && !rules_out(letters, i32::from(*value), truth)
            });
            possible.next().filter(|_| possible.next().is_none())
        };
        BranchFacts {
            motor_on: only(b"MO", 0..=1).map(|value| value == 1),
            mode: only(b"UM", 1..=6),
            homing_is_over: [b"HM", b"HY"].into_iter().any(|letters| only(letters, 0..=1) == Some(0)),
        }
    });
    effects.extend((facts != [BranchFacts::default(); 2]).then_some(Effect::Test(facts, range)));
}
