//! A file of the values that a drive holds at power-on.

use ninepin_analysis::elmo::commands::CommandId;
use ninepin_analysis::hir::{Body, ExpressionId, ExpressionKind, Place, Statement, StatementKind};
use ninepin_analysis::{Analysis, constant};
use ninepin_syntax::elmo::Number;
use ninepin_syntax::text::LineIndex;
use ninepin_syntax::{Code, Diagnostic};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub command: CommandId,
    pub index: Option<i32>,
    pub value: Number,
    /// From 1.
    pub line: usize,
}

/// All that a batch file holds, in its order. Anything but a number given to a parameter is an error.
pub fn assignments(file: &Analysis) -> Result<Vec<Assignment>, Diagnostic> {
    if let Some(error) = file.diagnostics().iter().find(|found| found.is_error()) {
        return Err(error.clone());
    }
    let (bodies, lines) = (file.bodies(), LineIndex::new(file.text()));
    let read = |body: &Body, statement: &Statement| {
        let number =
            |id: ExpressionId| constant::value(body, id, file.language(), file.options().dialect)?.number();
        let StatementKind::Assign { target, value } = statement.kind else { return None };
        let ExpressionKind::Place(Place::Command(command, index)) = body[target].kind else { return None };
        let index = index.map_or(Some(None), |index| number(index).map(|index| Some(index.to_int())))?;
        let line = lines.line(statement.range.start()) + 1;
        let value = number(value)?;
        (command != CommandId::new(b"MO")).then_some(Assignment { command, index, value, line })
    };
    let message =
        "a file of parameters only gives them numbers, as in `SP=1000`: it has no action, query or `MO`";
    let statements =
        bodies.iter().flat_map(|body| body.statements.iter().map(move |statement| (body, statement)));
    statements
        .map(|(body, statement)| {
            read(body, statement).ok_or_else(|| Diagnostic::new(Code::SyntaxError, statement.range, message))
        })
        .collect()
}
