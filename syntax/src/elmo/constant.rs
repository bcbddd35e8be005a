//! The value of an expression made of numbers alone, as directives and array sizes need it.

use super::{Arithmetic, Number};
use crate::ast::{AstNode, BinaryOperator, Expression, UnaryOperator};
use crate::{Code, Diagnostic, SyntaxKind, TextRange};

/// `None` if it is not constant.
pub fn constant_value(expression: Expression, arithmetic: Arithmetic) -> Option<Result<Number, Code>> {
    let mut operands = expression.operands().map(|operand| constant_value(operand, arithmetic));
    match expression.kind() {
        SyntaxKind::Literal => Some(arithmetic.literal(expression.token()?.text())),
        SyntaxKind::Paren => operands.next()?,
        SyntaxKind::Unary => {
            let operator = UnaryOperator::of(expression.operator()?.kind())?;
            Some(operands.next()??.map(|operand| arithmetic.unary(operator, operand)))
        }
        SyntaxKind::Binary => {
            let operator = expression.binary_operator()?;
            let (left, right) = (operands.next()??, operands.next()??);
            Some(left.and_then(|left| arithmetic.binary(operator, left, right?)))
        }
        _ => None,
    }
}

/// The warning for a division of integers that leaves a remainder.
pub fn dropped_remainder(dividend: i32, divisor: i32, range: TextRange) -> Option<Diagnostic> {
    dividend.checked_rem(divisor).filter(|remainder| *remainder != 0)?;
    let (quotient, as_float) = (dividend / divisor, Number::Float(dividend as f32));
    let message = format!("{dividend}/{divisor} is {quotient}, as dividing integers drops the remainder");
    let help = format!("write {as_float}/{divisor} to keep the fraction, or multiply before dividing");
    Some(Diagnostic::new(Code::IntegerDivision, range, message).with_help(help))
}

/// The same for the first division in a constant of which nothing is left.
pub(super) fn vanishing_division(
    expression: Expression,
    arithmetic: Arithmetic,
    range: TextRange,
) -> Option<Diagnostic> {
    if let Some(inner) = expression.operands().find_map(|part| vanishing_division(part, arithmetic, range)) {
        return Some(inner);
    }
    expression.binary_operator().filter(|operator| *operator == BinaryOperator::Divide)?;
    let mut values = expression.operands().map(|part| constant_value(part, arithmetic)?.ok());
    match (values.next()??, values.next()??) {
        (Number::Int(dividend), Number::Int(divisor)) if dividend.checked_div(divisor) == Some(0) => {
            dropped_remainder(dividend, divisor, range)
        }
        _ => None,
    }
}
