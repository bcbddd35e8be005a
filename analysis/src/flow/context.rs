//! A body with the file around it, and the questions that every check asks of the two.

use ninepin_syntax::Language;

use super::FileContext;
use crate::constant;
use crate::hir::{Body, Callee, Constant, ExpressionId, ExpressionKind, Place, Statement, StatementKind};

pub struct Context<'a> {
    pub body: &'a Body,
    pub file: &'a FileContext<'a>,
    /// Whether a global stays as it was set from one statement to the next.
    pub globals_hold_still: bool,
    /// The program has an `AUTO_ER`, and so reckons with the motor going off by itself.
    pub handles_faults: bool,
    /// The program has an `AUTO_BG`, and so an input that begins motions.
    pub has_begin_input: bool,
}

impl<'a> Context<'a> {
    pub fn new(body: &'a Body, file: &'a FileContext<'a>) -> Context<'a> {
        let globals_hold_still = match file.language {
            Language::MultiTech => true,
            Language::Elmo => file.declarations.interrupting.is_empty(),
            // The program that declares them may be running.
            Language::ElmoBatch => false,
        };
        let has =
            |routine| file.language.has_automatic_routines() && file.declarations.lookup(routine).is_some();
        Context {
            body,
            file,
            globals_hold_still,
            handles_faults: has("AUTO_ER"),
            has_begin_input: has("AUTO_BG"),
        }
    }

    /// The value of an expression made of literals alone.
    pub fn constant(&self, id: ExpressionId) -> Option<Constant> {
        constant::value(self.body, id, self.file.language, self.file.options.dialect)
    }

    /// Visits an expression's parts in the order of their evaluation, and so itself last.
    pub fn walk(&self, id: ExpressionId, visit: &mut impl FnMut(ExpressionId)) {
        self.for_each_part(id, |part| self.walk(part, visit));
        visit(id);
    }

    /// The same, for the notable parts alone.
    pub fn walk_notable(&self, id: ExpressionId, visit: &mut impl FnMut(ExpressionId)) {
        if self.body[id].is_notable {
            self.for_each_part(id, |part| self.walk_notable(part, visit));
            visit(id);
        }
    }

    #[inline]
    pub fn for_each_part(&self, id: ExpressionId, mut visit: impl FnMut(ExpressionId)) {
        match &self.body[id].kind {
            ExpressionKind::Unary(_, part)
            | ExpressionKind::Place(Place::Element(_, part) | Place::Command(_, Some(part))) => visit(*part),
            ExpressionKind::Binary(_, left, right) => [*left, *right].into_iter().for_each(visit),
            ExpressionKind::Call(_, arguments) => arguments.iter().copied().for_each(visit),
            _ => {}
        }
    }

    pub fn holds(&self, id: ExpressionId, is_wanted: impl Fn(&ExpressionKind) -> bool) -> bool {
        let mut found = false;
        self.walk(id, &mut |part| found |= is_wanted(&self.body[part].kind));
        found
    }

    pub fn place(&self, id: ExpressionId) -> Option<&'a Place> {
        match &self.body[id].kind {
            ExpressionKind::Place(place) => Some(place),
            _ => None,
        }
    }

    /// If this is a call, visits the variables that it is given and may change.
    pub fn for_each_var_argument(&self, id: ExpressionId, mut visit: impl FnMut(&'a Place)) {
        let ExpressionKind::Call(callee, arguments) = &self.body[id].kind else { return };
        let signature = match callee {
            Callee::Routine(routine) => self.file.declarations.signature(*routine),
            Callee::Builtin(builtin) => Some(&builtin.info().signature),
            Callee::Unsimulated(_) => None,
        };
        for (index, argument) in arguments.iter().enumerate() {
            let by_reference = signature.is_none_or(|signature| {
                signature.parameters.get(index).is_some_and(|parameter| parameter.by_reference)
            });
            self.place(*argument).filter(|_| by_reference).into_iter().for_each(&mut visit);
        }
    }

    /// How a message refers to a value: by its name if it is a variable, otherwise as `other`.
    pub fn name_or(&self, id: ExpressionId, other: &str) -> String {
        match self.place(id) {
            Some(Place::Local(local)) => format!("`{}`", self.body[*local].name),
            Some(Place::Global(global)) => format!("`{}`", self.file.declarations[*global].name),
            _ => other.to_owned(),
        }
    }
}

/// Visits the blocks directly inside a statement.
pub fn for_each_block<'a>(statement: &'a Statement, mut visit: impl FnMut(&'a [Statement])) {
    match &statement.kind {
        StatementKind::If { arms } | StatementKind::Switch { arms, .. } => {
            arms.iter().for_each(|arm| visit(&arm.body))
        }
        StatementKind::While { body, .. } => visit(body),
        StatementKind::For(for_loop) => visit(&for_loop.body),
        StatementKind::Try { body, handler } => [body.as_slice(), handler].into_iter().for_each(visit),
        _ => {}
    }
}

/// Whether a statement at any depth is one of those wanted.
pub fn any_statement(statements: &[Statement], is_wanted: &impl Fn(&StatementKind) -> bool) -> bool {
    statements.iter().any(|statement| {
        let mut found = is_wanted(&statement.kind);
        for_each_block(statement, |block| found = found || any_statement(block, is_wanted));
        found
    })
}

pub fn is_jump(kind: &StatementKind) -> bool {
    use StatementKind::*;
    matches!(kind, Goto(_) | Reset(_) | Return(_) | Break | Continue | Exit)
}
