//! Checked code with its names resolved, in one form for both languages. The flow graph and the
//! compiler read this and never the tree. Macros are already expanded.

use std::sync::Arc;

use ninepin_syntax::TextRange;
use ninepin_syntax::elmo::Number;
use smol_str::SmolStr;

pub use ninepin_syntax::ast::{BinaryOperator, UnaryOperator};

use crate::builtins::Builtin;
use crate::declarations::GlobalId;
pub use crate::declarations::Type;
use crate::elmo::commands::CommandId;

/// A procedure, a stretch of Elmo's global code between two functions, or a whole batch file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Body {
    /// The procedure that it defines.
    pub owner: Option<GlobalId>,
    /// The procedure's name; otherwise the first statement.
    pub name_range: TextRange,
    /// The ENDPROC or closing `return`, which is not among the statements.
    pub closer: Option<TextRange>,
    /// The parameters in order, then Elmo's outputs in order, then the rest.
    pub locals: Vec<Local>,
    pub labels: Vec<LocalLabel>,
    pub statements: Vec<Statement>,
    pub expressions: Vec<Expression>,
    /// It may then hold `Missing` parts and lack statements, so that nothing can be concluded from it.
    pub has_errors: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExpressionId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    pub name: SmolStr,
    pub ty: Type,
    pub role: LocalRole,
    /// Its name. A parameter that a FORWARD declared has the name of the procedure here.
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalRole {
    Parameter,
    VarParameter,
    Output,
    Variable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalLabel {
    pub name: SmolStr,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    /// The whole of it, a compound's closer included.
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// The target is a `Place`. Elmo converts the value to the target's type.
    Assign {
        target: ExpressionId,
        value: ExpressionId,
    },
    /// `[a, b] = f(…)`. The targets are `Place`s, and their count is the callee's `nargout`.
    AssignOutputs {
        targets: Vec<ExpressionId>,
        call: ExpressionId,
    },
    /// A call, or a value that a program drops and a command line replies.
    Evaluate(ExpressionId),
    /// `BG`, `ST`, `KL` and the like. `BT=t` and its kind are `Assign`s.
    Action(CommandId),
    /// `XQ##name(…)`, or another command with a `##` operand. The routine is not resolved.
    Host {
        command: CommandId,
        name: Option<SmolStr>,
        arguments: Vec<ExpressionId>,
    },
    /// The first arm whose test is true runs; `else` has no test.
    If {
        arms: Vec<Arm>,
    },
    While {
        condition: ExpressionId,
        body: Vec<Statement>,
    },
    /// The variable is a `Place`. The two languages count differently.
    For(Box<ForLoop>),
    /// In source order; DEFAULT and `otherwise` have no test.
    Switch {
        subject: ExpressionId,
        arms: Vec<Arm>,
    },
    Try {
        body: Vec<Statement>,
        handler: Vec<Statement>,
    },
    Label(LabelTarget),
    Goto(LabelTarget),
    /// To a global label or a function.
    Reset(GlobalId),
    /// Only Multi-Tech has the value.
    Return(Option<ExpressionId>),
    Break,
    Continue,
    /// Elmo's; Multi-Tech's `EXIT` and `WAIT` are built-ins.
    Exit,
    Wait(ExpressionId),
    Until(ExpressionId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub test: Option<ExpressionId>,
    /// The line that opens it.
    pub head: TextRange,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ForLoop {
    pub variable: ExpressionId,
    pub from: ExpressionId,
    pub to: ExpressionId,
    pub step: Option<ExpressionId>,
    /// DOWNTO.
    pub downward: bool,
    pub head: TextRange,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LabelTarget {
    Local(LabelId),
    /// In Elmo's global code, perhaps in another body.
    Global(GlobalId),
}

/// Parentheses leave no trace but in the range.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub kind: ExpressionKind,
    /// In Elmo an `Int` may yet turn out a float, by a product out of range or a HARmonica division.
    pub ty: Type,
    pub range: TextRange,
    /// It holds more than constants, variables and operators that take any value: a call, say, or a drive parameter,
    /// an index, a division or a shift. Most warnings look at nothing else.
    pub is_notable: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpressionKind {
    Missing,
    Constant(Constant),
    Place(Place),
    Unary(UnaryOperator, ExpressionId),
    Binary(BinaryOperator, ExpressionId, ExpressionId),
    /// An argument for a VAR parameter is a `Place`. Optional arguments may be absent.
    Call(Callee, Box<[ExpressionId]>),
    Nargout,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i32),
    Float(f32),
    /// Multi-Tech's real.
    Real(f64),
    /// Windows-1252 bytes, with the carets resolved.
    String(Arc<[u8]>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Local(LocalId),
    Global(GlobalId),
    Element(GlobalId, ExpressionId),
    /// A drive parameter, with its index.
    Command(CommandId, Option<ExpressionId>),
    /// A name on a command line that no program declares. It holds whatever number was last given it.
    Scratch(SmolStr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Callee {
    /// A procedure, or an Elmo label called as a subroutine.
    Routine(GlobalId),
    Builtin(Builtin),
    /// A configured built-in, or a call that does not fit an unconfirmed signature. It may change any
    /// variable passed to it, and running it is `not-simulated`.
    Unsimulated(SmolStr),
}

impl Body {
    /// Its parts are there already.
    #[inline(always)]
    pub(crate) fn add(&mut self, kind: ExpressionKind, ty: Type, range: TextRange) -> ExpressionId {
        use BinaryOperator::*;
        let is_notable = match kind {
            ExpressionKind::Constant(_) | ExpressionKind::Place(Place::Local(_) | Place::Global(_)) => false,
            ExpressionKind::Unary(_, operand) => self[operand].is_notable,
            ExpressionKind::Binary(Divide | Remainder | ShiftLeft | ShiftRight, ..) => true,
            ExpressionKind::Binary(_, left, right) => self[left].is_notable || self[right].is_notable,
            _ => true,
        };
        self.has_errors |= matches!(kind, ExpressionKind::Missing);
        self.expressions.push(Expression { kind, ty, range, is_notable });
        ExpressionId(self.expressions.len() as u32 - 1)
    }
}

impl From<Number> for Constant {
    fn from(number: Number) -> Constant {
        match number {
            Number::Int(value) => Constant::Int(value),
            Number::Float(value) => Constant::Float(value),
        }
    }
}

impl Constant {
    pub fn number(&self) -> Option<Number> {
        match self {
            Constant::Int(value) => Some(Number::Int(*value)),
            Constant::Float(value) => Some(Number::Float(*value)),
            Constant::Real(_) | Constant::String(_) => None,
        }
    }

    pub fn ty(&self) -> Type {
        match self {
            Constant::Int(_) => Type::Int,
            Constant::Float(_) | Constant::Real(_) => Type::Float,
            Constant::String(_) => Type::String,
        }
    }
}

impl std::ops::Index<ExpressionId> for Body {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.0 as usize]
    }
}

impl std::ops::Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}
