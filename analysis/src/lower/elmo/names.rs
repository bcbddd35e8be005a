//! The names that only Elmo has: drive commands, arrays, `global` declarations and scratch variables.

use ninepin_syntax::SyntaxKind::{Call, Index, NameRef};
use ninepin_syntax::ast::{AstNode, Declarator, Expression, Token};
use ninepin_syntax::elmo::{Arithmetic, Number, constant_value};
use ninepin_syntax::spelling::nearest;
use ninepin_syntax::{Code, Diagnostic};
use smol_str::{SmolStr, format_smolstr};

use crate::declarations::{GlobalId, GlobalKind};
use crate::elmo::commands::{self, CommandId, Kind};
use crate::hir::{ExpressionId, ExpressionKind, Place, Type};
use crate::lower::{Finding, Lowerer, Purpose, Resolution, Usage};
use crate::references::{Access, Symbol};

/// Ours. A drive's memory holds far less.
const LARGEST_ARRAY: i32 = 1_000_000;

impl Lowerer<'_> {
    /// `BG` and its kind, as a statement.
    pub(crate) fn action(&mut self, expression: Expression) -> Option<CommandId> {
        let name = expression.token().filter(|_| expression.kind() == NameRef)?;
        let Resolution::Command(id) = self.resolve(name) else { return None };
        (id.info(self.dialect()).kind == Kind::Action).then(|| {
            self.refer(name, Symbol::Command(id, None), Access::Call);
            self.check_available(name, id);
            id
        })
    }

    pub(crate) fn command(
        &mut self,
        expression: Expression,
        name: Token,
        usage: Usage,
        id: CommandId,
    ) -> Option<ExpressionId> {
        if expression.kind() == Call && self.report_miscased_keyword(name) {
            return None;
        }
        let (info, range) = (id.info(self.dialect()), self.range(expression.syntax()));
        let index = self.index(expression);
        let at = index.and_then(|index| self.constant(index)?.number()).map(Number::to_int);
        self.refer(name, Symbol::Command(id, at), usage.access());
        let is_action = info.access == commands::Access::Action;
        let fault = match (expression.kind(), info.indices) {
            _ if !self.check_available(name, id) => None,
            (Call, Some(_)) => Some((Code::MissingIndex, "takes its index in square brackets".to_owned())),
            (Call, None) => {
                Some((Code::OperatorExpected, "is a drive command, and takes no arguments".into()))
            }
            (Index, None) => Some((Code::VariableIsNotArray, "takes no index".into())),
            (NameRef, Some(indices)) => {
                Some((Code::MissingIndex, format!("needs an index, as in `{id}[{}]`", indices.low)))
            }
            _ if usage.writes() && is_action => Some((
                Code::AssignmentToAction,
                "is an action, and cannot be assigned; write it alone".into(),
            )),
            _ if usage.writes() && !info.is_writable(None) => {
                Some((Code::ReadOnlyCommand, "is read-only".into()))
            }
            _ if usage.writes() && !info.is_writable(at) => {
                Some((Code::ReadOnlyCommand, "is read-only at this index".into()))
            }
            _ if !usage.writes() && info.kind == Kind::Action => {
                Some((Code::ValueExpected, "is an action, and has no value".into()))
            }
            _ => {
                let ty = match info.kind_at(at) {
                    Kind::Float => Type::Float,
                    Kind::Text => Type::Unknown,
                    Kind::Int | Kind::Action => Type::Int,
                };
                return Some(self.indexed(Place::Command(id, index), index, usage, ty, expression));
            }
        };
        if let Some((code, fault)) = fault {
            let number =
                if self.language.is_command_line() { code.for_command_in(self.dialect()) } else { code };
            self.report(
                Diagnostic::new(code, self.token_range(name), format!("`{id}` {fault}")).numbered_as(number),
            );
        }
        Some(self.add(ExpressionKind::Missing, Type::Unknown, range))
    }

    pub(crate) fn check_available(&mut self, name: Token, id: CommandId) -> bool {
        let info = id.info(self.dialect());
        let is_in_a_program = !self.language.is_command_line() && self.purpose != Purpose::Snippet;
        let (code, fault) = match info.absence.zip(info.describe_absence()) {
            Some(absence) => absence,
            None if is_in_a_program && !info.in_program => {
                (Code::TerminalOnlyCommand, "is for a terminal, and cannot be used in a program")
            }
            None => return true,
        };
        let mut diagnostic =
            Diagnostic::new(code, self.token_range(name), format!("`{id}` ({}) {fault}", info.meaning));
        if code == Code::GoldOnlyCommand {
            diagnostic = diagnostic.with_help(
                "for a Gold drive, put `dialect = \"gold\"` in ninepin.toml, or pass `--dialect gold`",
            );
        }
        self.report(diagnostic);
        false
    }

    pub(crate) fn unknown_command(&mut self, name: Token, similar: Option<String>) -> Option<ExpressionId> {
        let (text, range) = (name.text(), self.token_range(name));
        let swapped: String = text.chars().rev().collect();
        let ours = || commands::of(self.dialect()).map(|command| command.name);
        let same_start = ours().filter(|other| other[..1].eq_ignore_ascii_case(&text[..1]));
        let command = nearest(
            text,
            ours().filter(|other| other.eq_ignore_ascii_case(&swapped)).chain(same_start).chain(ours()),
        );
        let noun =
            if self.language.is_command_line() { "drive command" } else { "drive command or variable" };
        let diagnostic = Diagnostic::new(Code::UnknownCommand, range, format!("there is no {noun} `{text}`"));
        self.report_once(name, diagnostic.with_suggestion(range, similar.as_deref().or(command)).into());
        None
    }

    pub(crate) fn element(
        &mut self,
        expression: Expression,
        name: Token,
        usage: Usage,
        array: GlobalId,
        ty: Type,
    ) -> Option<ExpressionId> {
        if usage == Usage::Counter {
            let message = format!("`{}` is an array, and a loop counts in a single variable", name.text());
            self.error_at(Code::VariableIsArray, name, message);
            return None;
        }
        self.check_round_index(expression, name)?;
        if expression.kind() != Index {
            let message = format!("`{0}` is an array; name one element, as in `{0}[0]`", name.text());
            self.error_at(Code::VariableIsArray, name, message);
            return None;
        }
        let index = self.index(expression)?;
        Some(self.indexed(Place::Element(array, index), Some(index), usage, ty, expression))
    }

    /// Elmo reads `a(1, 2)` and `a()` as a variable with a bad index.
    pub(crate) fn check_round_index(&mut self, expression: Expression, name: Token) -> Option<()> {
        if expression.kind() == Call && expression.arguments()?.values().count() != 1 {
            let message =
                format!("`{}` is a variable; an index is exactly one value, in square brackets", name.text());
            self.error_at(Code::BadIndexExpression, name, message);
            return None;
        }
        Some(())
    }

    /// A name on a command line when no program is loaded. A real drive's program may well declare it.
    pub(crate) fn scratch(&mut self, expression: Expression, name: Token, usage: Usage) -> ExpressionId {
        let (text, range) = (name.text(), self.token_range(name));
        self.refer(name, Symbol::Scratch(text.into()), usage.access());
        if !self.is_already_reported(name) {
            let diagnostic = match usage.writes() {
                true => Diagnostic::new(
                    Code::ScratchVariable,
                    range,
                    format!("`{text}` is a scratch variable here; a drive needs its program to declare it"),
                ),
                false => Diagnostic::new(
                    Code::UnknownName,
                    range,
                    format!("`{text}` is no drive command, so the drive's program must declare it"),
                ),
            };
            let command = commands::lookup(&text.replace('0', "O").replace('1', "I")).map(CommandId::name);
            self.report_once(name, diagnostic.with_suggestion(range, command).into());
        }
        let whole: SmolStr =
            match self.index(expression).map(|index| self.constant(index).and_then(|index| index.number())) {
                None => text.into(),
                Some(Some(index)) => format_smolstr!("{text}[{}]", index.to_int()),
                Some(None) => format_smolstr!("{}", expression.syntax()),
            };
        self.add(ExpressionKind::Place(Place::Scratch(whole)), Type::Unknown, self.range(expression.syntax()))
    }

    pub(crate) fn import(&mut self, name: Token, ty: Type, has_brackets: bool) {
        let (text, range, declarations) = (name.text(), self.token_range(name), self.declarations);
        let is_variable = |id: &GlobalId| matches!(declarations[*id].kind, GlobalKind::Variable { .. });
        let Some(id) =
            declarations.lookup(text).filter(|id| is_variable(id) || declarations[*id].is_doubtful)
        else {
            let similar = nearest(
                text,
                declarations.neighbours(text).filter(is_variable).map(|id| declarations[id].name.as_str()),
            );
            let diagnostic =
                Diagnostic::new(Code::IllegalGlobal, range, format!("there is no global variable `{text}`"));
            self.report(diagnostic.with_suggestion(range, similar));
            self.inside.forgiven.extend(similar.map(SmolStr::from));
            self.bind(name, Resolution::Doubtful);
            return;
        };
        self.refer(name, Symbol::Global(id), Access::Declare);
        self.inside.imports.push(id);
        self.bind(name, Resolution::Global(id));
        let fault = match declarations[id].kind {
            _ if declarations[id].is_doubtful => return,
            _ if !self.is_declared_before(id, name) => "is declared only further down",
            GlobalKind::Variable { ty: Type::Int, .. } if ty == Type::Float => "is an `int`",
            GlobalKind::Variable { ty: Type::Float, .. } if ty == Type::Int => "is a `float`",
            GlobalKind::Variable { length: None, .. } if has_brackets => "is not an array",
            _ => return,
        };
        let diagnostic = Diagnostic::new(Code::IllegalGlobal, range, format!("the global `{text}` {fault}"));
        self.report(Finding::about(diagnostic, id, None, "declared here"));
    }

    pub(crate) fn check_array_size(&mut self, declarator: Declarator) {
        let Some(size) = declarator.size() else { return };
        let arithmetic = Arithmetic { dialect: self.options.dialect, command_line: false };
        let (code, message) = match size.values().next().and_then(|value| constant_value(value, arithmetic)) {
            Some(Ok(length)) if length.truncated() > LARGEST_ARRAY => (
                Code::ArrayTooLarge,
                format!("an array can have {LARGEST_ARRAY} elements at most, which is ninepin's limit"),
            ),
            Some(Ok(length)) if length.truncated() >= 1 => return,
            Some(Err(Code::DivisionByZero)) => {
                (Code::ConstantDivisionByZero, "this divides by zero".to_owned())
            }
            _ => (Code::BadArraySize, "an array's size is a constant of at least 1".to_owned()),
        };
        self.error(code, self.range(size.syntax()), message);
    }

    pub(crate) fn nargout(&mut self, keyword: Token, usage: Usage) -> Option<ExpressionId> {
        let range = self.token_range(keyword);
        if self.body.owner.is_none() || usage.writes() {
            self.error(Code::IllegalNargout, range, "`nargout` can only be read, and only inside a function");
            return None;
        }
        Some(self.add(ExpressionKind::Nargout, Type::Int, range))
    }

    fn index(&mut self, expression: Expression) -> Option<ExpressionId> {
        let list = expression.arguments()?;
        Some(self.operand(list.values().next(), list.syntax()))
    }

    fn indexed(
        &mut self,
        place: Place,
        index: Option<ExpressionId>,
        usage: Usage,
        ty: Type,
        whole: Expression,
    ) -> ExpressionId {
        if let Some((index, at)) =
            index.and_then(|index| Some((index, self.constant(index)?.number()?.to_int())))
            && let Some(rule) = self.source.file.index_rule(&place, at, usage.writes())
        {
            let message = format!("the index is {at}, but {rule}");
            self.error(Code::IndexOutOfRange, self.body[index].range, message);
        }
        self.add(ExpressionKind::Place(place), ty, self.range(whole.syntax()))
    }
}
