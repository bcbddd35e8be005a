//! Conditions become jumps, with no truth value in between wherever that cannot be told from outside.

use ninepin_analysis::hir::{BinaryOperator, ExpressionId, ExpressionKind, Place, Type, UnaryOperator};

use super::Compiler;
use super::assembler::Label;
use crate::bytecode::Operation;

impl Compiler<'_> {
    /// Jumps if the condition's truth is `wanted`.
    pub(super) fn branch(&mut self, id: ExpressionId, wanted: bool, target: Label) {
        use BinaryOperator::*;
        let mark = self.code.mark();
        match (&self.body[id].kind, self.constant(id)) {
            (_, Some(value)) if (value != 0) == wanted => self.code.jump(target),
            (_, Some(_)) => {}
            // Elmo's `!` cuts the fraction off a float first.
            (&ExpressionKind::Unary(UnaryOperator::Not, operand), _)
                if self.body[operand].ty == Type::Int || self.is_real(operand) =>
            {
                self.branch(operand, !wanted, target)
            }
            // Both operands are always evaluated, so the right one is skipped only if that changes nothing.
            (&ExpressionKind::Binary(operator @ (And | Or), left, right), _) if self.is_harmless(right) => {
                let (decisive, past) = (operator == Or, self.code.label());
                self.branch(left, decisive, if decisive == wanted { target } else { past });
                self.branch(right, wanted, target);
                self.code.place(past);
            }
            (&ExpressionKind::Binary(operator, left, right), _)
                if let Some(opposite) = opposite(operator)
                    && self.is_plain(operator, left, right) =>
            {
                self.compare(if wanted { operator } else { opposite }, left, right, target);
            }
            _ => {
                let left = if self.is_real(id) { self.real_truth(id) } else { self.operand(id) };
                self.code.emit(match wanted {
                    true => Operation::IfNotEqualInt { left, right: 0, target },
                    false => Operation::IfEqualInt { left, right: 0, target },
                });
            }
        }
        self.code.release(mark);
    }

    fn compare(&mut self, operator: BinaryOperator, left: ExpressionId, right: ExpressionId, target: Label) {
        use BinaryOperator::*;
        let operation = if let Some(right) = self.constant(right) {
            let left = self.operand(left);
            match operator {
                Less => Operation::IfLessInt { left, right, target },
                LessEqual => Operation::IfLessEqualInt { left, right, target },
                Greater => Operation::IfGreaterInt { left, right, target },
                GreaterEqual => Operation::IfGreaterEqualInt { left, right, target },
                Equal => Operation::IfEqualInt { left, right, target },
                _ => Operation::IfNotEqualInt { left, right, target },
            }
        } else if let (Some(right), Less | LessEqual | Greater | GreaterEqual) = (self.float(right), operator)
        {
            let left = self.operand(left);
            match operator {
                Less => Operation::IfLessFloat { left, right, target },
                LessEqual => Operation::IfLessEqualFloat { left, right, target },
                Greater => Operation::IfGreaterFloat { left, right, target },
                _ => Operation::IfGreaterEqualFloat { left, right, target },
            }
        } else {
            let (left, right) = self.operands(left, right);
            match operator {
                Less => Operation::IfLess { left, right, target },
                LessEqual => Operation::IfLessEqual { left, right, target },
                Greater => Operation::IfLess { left: right, right: left, target },
                GreaterEqual => Operation::IfLessEqual { left: right, right: left, target },
                Equal => Operation::IfEqual { left, right, target },
                _ => Operation::IfNotEqual { left, right, target },
            }
        };
        self.code.emit(operation);
    }

    /// Whether evaluating it can neither fail nor have an effect.
    pub(super) fn is_harmless(&self, id: ExpressionId) -> bool {
        use BinaryOperator::*;
        match self.body[id].kind {
            ExpressionKind::Constant(_) | ExpressionKind::Place(Place::Local(_) | Place::Global(_)) => true,
            ExpressionKind::Unary(_, operand) => self.is_harmless(operand),
            ExpressionKind::Binary(operator, left, right) => {
                let on_integers = self.is_already(left, Type::Int) && self.is_already(right, Type::Int);
                let wraps = self.language.has_static_types()
                    || !self.code.program.arithmetic.dialect.checks_overflow();
                let cannot_fail = match operator {
                    Divide | Remainder | ShiftLeft | ShiftRight => false,
                    Add | Subtract => on_integers && wraps && self.is_plain(operator, left, right),
                    Multiply => on_integers,
                    _ => true,
                };
                cannot_fail && self.is_harmless(left) && self.is_harmless(right)
            }
            _ => false,
        }
    }
}

/// The comparison that holds when this one does not. No value is ever NaN.
pub(super) fn opposite(operator: BinaryOperator) -> Option<BinaryOperator> {
    use BinaryOperator::*;
    Some(match operator {
        Less => GreaterEqual,
        LessEqual => Greater,
        Greater => LessEqual,
        GreaterEqual => Less,
        Equal => NotEqual,
        NotEqual => Equal,
        _ => return None,
    })
}
