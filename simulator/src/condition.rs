//! A scenario's conditions: text in the script's own language, read with no effect and in no time.
//!
//! They are judged millions of times in a run, so each is a small tree, and not code for the machine.

mod bounds;
mod evaluation;

use std::sync::Arc;

use ninepin_analysis::Analysis;
use ninepin_analysis::builtins::Builtin;
use ninepin_analysis::declarations::GlobalId;
use ninepin_analysis::elmo::commands::CommandId;
use ninepin_analysis::hir::{
    BinaryOperator, Body, Callee, Constant, ExpressionId, ExpressionKind, Place, Statement, StatementKind,
    Type, UnaryOperator,
};
use ninepin_analysis::world_names::{WorldName, can_call};
use ninepin_eval::machine::State;
use ninepin_syntax::{Code, Diagnostic, TextRange, TextSize};

use crate::Micros;
use crate::drive::{Drive, PIN_COUNT};

#[derive(Debug)]
pub struct Condition {
    pub text: String,
    root: Node,
    /// What it reads, each with its place in the text.
    readings: Vec<(TextRange, Node)>,
    /// How many parts it has.
    pub size: u64,
    /// Nothing that it reads changes between one happening and the next.
    is_steady: bool,
}

#[derive(Clone, Debug)]
enum Node {
    Constant(Constant),
    Global(GlobalId, Type),
    Element(GlobalId, Type, Arc<Node>),
    Command(CommandId, Option<Arc<Node>>),
    Ms,
    Position,
    Speed,
    Pin(u8),
    Carrier,
    Ppp,
    /// By its place among the `Sought` texts.
    Seen(usize),
    Unary(UnaryOperator, Arc<Node>),
    Binary(BinaryOperator, Arc<Node>, Arc<Node>),
    Function(Builtin, Vec<Node>),
}

/// A text of `$sent` or `$received`.
#[derive(Debug, PartialEq)]
pub struct Sought {
    pub is_sent: bool,
    pub text: Arc<[u8]>,
}

/// The world as conditions see it.
pub struct View<'a> {
    pub state: &'a State,
    /// The machine's own clock may be up to a line ahead of this.
    pub now: Micros,
    pub drive: Option<&'a Drive>,
    pub carrier: bool,
    pub ppp: bool,
    pub seen: &'a [bool],
}

/// Runs share one, so it is enough to ask whether it is the very same.
impl PartialEq for Condition {
    fn eq(&self, other: &Condition) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Condition {
    /// The texts that it looks for on the line are added to `sought`. An error's range is in `text`.
    pub fn new(text: &str, script: &Analysis, sought: &mut Vec<Sought>) -> Result<Condition, Diagnostic> {
        Condition::read(text, script, sought, false)
    }

    /// As `new`, but its value may be a text.
    pub fn watch(text: &str, script: &Analysis, sought: &mut Vec<Sought>) -> Result<Condition, Diagnostic> {
        Condition::read(text, script, sought, true)
    }

    fn read(
        text: &str,
        script: &Analysis,
        sought: &mut Vec<Sought>,
        takes_text: bool,
    ) -> Result<Condition, Diagnostic> {
        let refusal =
            |message| Diagnostic::new(Code::SyntaxError, TextRange::up_to(TextSize::of(text)), message);
        let body = script
            .lower_condition(text)
            .map_err(|errors| errors.into_iter().next().unwrap_or_else(|| refusal("this is no condition")))?;
        let [Statement { kind: StatementKind::Evaluate(value), .. }] = body.statements[..] else {
            return Err(refusal("a condition changes nothing; `==` compares"));
        };
        if body[value].ty == Type::String && !takes_text {
            return Err(refusal("a condition is a number, and this is a text; compare it with `==`"));
        }
        let mut builder = Builder { body: &body, script, sought, readings: Vec::new(), is_steady: true };
        let root = builder.node(value)?;
        let Builder { readings, is_steady, .. } = builder;
        Ok(Condition {
            text: text.to_owned(),
            root,
            readings,
            size: body.expressions.len() as u64,
            is_steady,
        })
    }
}

struct Builder<'a> {
    body: &'a Body,
    script: &'a Analysis,
    sought: &'a mut Vec<Sought>,
    readings: Vec<(TextRange, Node)>,
    is_steady: bool,
}

impl Builder<'_> {
    fn node(&mut self, id: ExpressionId) -> Result<Node, Diagnostic> {
        let (expression, language) = (&self.body[id], self.script.language());
        let refusal = |message: &str| Diagnostic::new(Code::SyntaxError, expression.range, message);
        let reading = match &expression.kind {
            ExpressionKind::Constant(constant) => return Ok(Node::Constant(constant.clone())),
            ExpressionKind::Unary(operator, operand) => {
                return Ok(Node::Unary(*operator, self.part(*operand)?));
            }
            ExpressionKind::Binary(operator, left, right) => {
                return Ok(Node::Binary(*operator, self.part(*left)?, self.part(*right)?));
            }
            ExpressionKind::Call(Callee::Builtin(builtin), arguments)
                if can_call(*builtin, arguments.len(), language, self.script.options().dialect) =>
            {
                let arguments = arguments.iter().map(|argument| self.node(*argument));
                return Ok(Node::Function(*builtin, arguments.collect::<Result<_, _>>()?));
            }
            ExpressionKind::Place(Place::Global(id)) => Node::Global(*id, expression.ty),
            ExpressionKind::Place(Place::Element(id, index)) => {
                Node::Element(*id, expression.ty, self.part(*index)?)
            }
            ExpressionKind::Place(Place::Command(command, index)) => {
                Node::Command(*command, index.map(|index| self.part(index)).transpose()?)
            }
            ExpressionKind::Call(Callee::Unsimulated(name), arguments)
                if let Some(name) = WorldName::in_code(name, language) =>
            {
                self.world_name(name, arguments).ok_or_else(|| match name {
                    WorldName::Pin => {
                        refusal(&format!("this is written `$pin[N]`, where N is from 1 to {PIN_COUNT}"))
                    }
                    _ => refusal(&format!("this is written `{}`", name.form())),
                })?
            }
            ExpressionKind::Call(..) => {
                return Err(refusal("a condition has no effect and takes no time, so it cannot call this"));
            }
            ExpressionKind::Place(Place::Local(_) | Place::Scratch(_))
            | ExpressionKind::Nargout
            | ExpressionKind::Missing => {
                return Err(refusal(
                    "a condition reads the script's globals, drive commands and `$` names, and this is none",
                ));
            }
        };
        self.is_steady &= !matches!(reading, Node::Command(..) | Node::Ms | Node::Position | Node::Speed);
        self.readings.push((expression.range, reading.clone()));
        Ok(reading)
    }

    fn part(&mut self, id: ExpressionId) -> Result<Arc<Node>, Diagnostic> {
        self.node(id).map(Arc::new)
    }

    fn world_name(&mut self, name: WorldName, arguments: &[ExpressionId]) -> Option<Node> {
        let (language, dialect) = (self.script.language(), self.script.options().dialect);
        let constant =
            |id: &ExpressionId| ninepin_analysis::constant::value(self.body, *id, language, dialect);
        Some(match (name, &arguments.iter().map(constant).collect::<Option<Vec<_>>>()?[..]) {
            (WorldName::Ms, []) => Node::Ms,
            (WorldName::Position, []) => Node::Position,
            (WorldName::Speed, []) => Node::Speed,
            (WorldName::Carrier, []) => Node::Carrier,
            (WorldName::Ppp, []) => Node::Ppp,
            (WorldName::Pin, [Constant::Int(pin)]) => {
                Node::Pin(u8::try_from(*pin).ok().filter(|pin| (1..=PIN_COUNT).contains(pin))?)
            }
            (WorldName::Sent | WorldName::Received, [Constant::String(text)]) if !text.is_empty() => {
                self.sought.push(Sought { is_sent: name == WorldName::Sent, text: text.clone() });
                Node::Seen(self.sought.len() - 1)
            }
            _ => return None,
        })
    }
}
