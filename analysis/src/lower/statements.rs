//! Statements and blocks.

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::ast::{self, AstNode, Clause, Compound, Expression, Node};
use ninepin_syntax::{Code, Diagnostic, Vendor};
use rustc_hash::FxHashMap;

use super::{Lowerer, Usage};
use crate::hir::{self, Arm, Constant, ExpressionId, ExpressionKind, ForLoop, StatementKind, Type};

impl Lowerer<'_> {
    pub(crate) fn block(&mut self, block: Option<Node>) -> Vec<hir::Statement> {
        let Some(block) = block else { return Vec::new() };
        let mut statements = Vec::with_capacity(4);
        for node in block.children() {
            if let Some(statement) = self.statement(node) {
                statements.push(statement);
            }
        }
        statements
    }

    /// `None` for what is no code, and for what is too wrong to stand for any.
    pub(crate) fn statement(&mut self, node: Node) -> Option<hir::Statement> {
        let (kind, range) = (node.kind(), self.range(node));
        match kind {
            Procedure | Forward => self.procedure(node),
            Declaration => self.declaration(node),
            EmptyStatement | Error => {}
            _ => {
                let compound = Compound::cast(node);
                let is_half_typed = self.source.unit.is_statement_broken(range)
                    || (self.source.unit.has_broken_nesting
                        && compound.is_some_and(|compound| compound.closer().is_none()));
                self.inside.has_code |= kind != Label && !is_half_typed;
                let lowered = match compound {
                    Some(compound) => self.compound(compound),
                    None => self.simple(ast::Statement::cast(node)?),
                };
                self.body.has_errors |= lowered.is_none();
                return lowered.map(|kind| hir::Statement { kind, range });
            }
        }
        None
    }

    /// The operand that a statement needs, which a half-typed one may lack.
    pub(crate) fn operand(&mut self, operand: Option<Expression>, whole: Node) -> ExpressionId {
        match operand {
            Some(operand) => self.expression(operand),
            None => self.add(ExpressionKind::Missing, Type::Unknown, self.range(whole)),
        }
    }

    pub(crate) fn arm(&mut self, clause: Clause, test: Option<ExpressionId>) -> Arm {
        Arm { test, head: self.range(clause.head.syntax()), body: self.block(clause.block) }
    }

    pub(crate) fn check_duplicate_cases(&mut self, arms: &[Arm]) {
        let mut seen = FxHashMap::default();
        for test in arms.iter().filter_map(|arm| arm.test) {
            let value = match self.constant(test) {
                Some(Constant::Int(value)) => (Some(f64::from(value).to_bits()), None),
                Some(Constant::Float(value)) => (Some(f64::from(value).to_bits()), None),
                Some(Constant::String(text)) => (None, Some(text)),
                _ => continue,
            };
            let range = self.body[test].range;
            let first = *seen.entry(value).or_insert(range);
            if first != range {
                let message = "an earlier case has this value, so this one never runs";
                let diagnostic = Diagnostic::new(Code::DuplicateCase, range, message);
                self.report(diagnostic.with_label(first, "the earlier case"));
            }
        }
    }

    fn simple(&mut self, statement: ast::Statement) -> Option<StatementKind> {
        let (node, mut operands) = (statement.syntax(), statement.operands());
        if self.language.has_drive() {
            self.check_thousands(node);
            self.check_jump_place(node);
        }
        Some(match statement.kind() {
            Assignment => return self.assignment(node, operands.next()?, operands.next()),
            ExpressionStatement => self.expression_statement(node, operands.next()?),
            Label => StatementKind::Label(self.label(statement.name()?)?),
            Goto => StatementKind::Goto(self.goto(statement.name()?)?),
            Reset => StatementKind::Reset(self.reset(statement.name()?)?),
            Return => StatementKind::Return(operands.next().map(|value| self.result(value))),
            Break => StatementKind::Break,
            Continue => StatementKind::Continue,
            Exit => StatementKind::Exit,
            Wait => StatementKind::Wait(self.wait_time(operands.next()?)),
            Until => StatementKind::Until(self.operand(operands.next(), node)),
            _ => return self.host_command(statement),
        })
    }

    fn assignment(
        &mut self,
        node: Node,
        target: Expression,
        value: Option<Expression>,
    ) -> Option<StatementKind> {
        if target.kind() == Targets {
            return self.assign_outputs(target, value?);
        }
        let (target, value) = (self.used_as(target, Usage::Write), self.operand(value, node));
        match self.language.vendor() {
            Vendor::MultiTech => self.expect_type(value, self.body[target].ty, "the variable"),
            Vendor::Elmo => self.check_command_value(target, value),
        }
        Some(StatementKind::Assign { target, value })
    }

    fn expression_statement(&mut self, node: Node, expression: Expression) -> StatementKind {
        if let Some(action) = self.language.has_drive().then(|| self.action(expression)).flatten() {
            return StatementKind::Action(action);
        }
        let value = self.used_as(expression, Usage::Statement);
        if self.language.has_named_outputs() && !self.language.is_command_line() {
            self.check_unbracketed_outputs(node, value);
        }
        StatementKind::Evaluate(value)
    }

    fn compound(&mut self, compound: Compound) -> Option<StatementKind> {
        let kind = compound.kind();
        self.inside.blocks.push(kind);
        let lowered = self.clauses(compound, kind);
        self.inside.blocks.pop();
        lowered
    }

    fn clauses(&mut self, compound: Compound, kind: SyntaxKind) -> Option<StatementKind> {
        let mut clauses = compound.clauses();
        if kind == If {
            return Some(StatementKind::If {
                arms: clauses.map(|clause| self.conditional(clause)).collect(),
            });
        }
        let first = clauses.next()?;
        match kind {
            While => {
                let Arm { test, body, .. } = self.conditional(first);
                Some(StatementKind::While { condition: test?, body })
            }
            For => self.for_loop(first),
            Switch => {
                let subject = self.operand(first.head.operands().next(), first.head.syntax());
                let arms = match self.language.vendor() {
                    Vendor::MultiTech => self.multitech_cases(subject, first),
                    Vendor::Elmo => self.elmo_cases(first, clauses),
                };
                self.check_duplicate_cases(&arms);
                Some(StatementKind::Switch { subject, arms })
            }
            Try => {
                self.require_extensions(self.keyword_range(compound.syntax()), "try");
                Some(StatementKind::Try {
                    body: self.block(first.block),
                    handler: self.block(clauses.next().and_then(|clause| clause.block)),
                })
            }
            // A CASE outside a SWITCH.
            _ => {
                self.block(first.block);
                None
            }
        }
    }

    fn conditional(&mut self, clause: Clause) -> Arm {
        let test = clause.head.operands().next().map(|test| self.expression(test));
        if let Some(test) = test.filter(|test| self.body[*test].ty == Type::String) {
            let message = "a condition is a number, and this is a STRING; compare it with another";
            self.error(Code::TypeMismatch, self.body[test].range, message);
        }
        self.arm(clause, test)
    }

    fn for_loop(&mut self, clause: Clause) -> Option<StatementKind> {
        let mut operands = clause.head.operands();
        let variable = operands.next().map(|variable| self.used_as(variable, Usage::Counter));
        let parts: Vec<ExpressionId> = operands.map(|part| self.expression(part)).collect();
        if !self.language.converts_values() {
            variable
                .iter()
                .chain(&parts)
                .for_each(|part| self.expect_type(*part, Type::Int, "each part of a FOR"));
        }
        let downward = clause.head.syntax().token(DowntoKeyword).is_some();
        let Arm { head, body, .. } = self.arm(clause, None);
        let (from, to, step) = match parts[..] {
            [from, to] => (from, to, None),
            [from, step, to] if self.language.has_colon_ranges() => (from, to, Some(step)),
            [from, to, step] => (from, to, Some(step)),
            _ => return None,
        };
        Some(StatementKind::For(Box::new(ForLoop {
            variable: variable?,
            from,
            to,
            step,
            downward,
            head,
            body,
        })))
    }
}
