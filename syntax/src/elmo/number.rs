//! Elmo's numbers and arithmetic. Directives, checks and the machine all compute with this.

use std::fmt;

use crate::ast::{BinaryOperator, UnaryOperator};
use crate::{Code, Dialect, Language};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i32),
    Float(f32),
}

/// The rules differ by dialect, and between a program and a command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arithmetic {
    pub dialect: Dialect,
    pub command_line: bool,
}

impl Number {
    /// The value as stored in an integer: rounded, halves away from zero, and saturated.
    #[inline]
    pub fn to_int(self) -> i32 {
        match self {
            Number::Int(value) => value,
            Number::Float(value) => value.round() as i32,
        }
    }

    /// The value as an operand of a bit operator or of `%`.
    #[inline]
    pub fn truncated(self) -> i32 {
        match self {
            Number::Int(value) => value,
            Number::Float(value) => value as i32,
        }
    }

    #[inline]
    pub fn to_float(self) -> f32 {
        match self {
            Number::Int(value) => value as f32,
            Number::Float(value) => value,
        }
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self.to_float() != 0.0
    }
}

impl fmt::Display for Number {
    /// A float is the shortest text that reads back the same, and always has its point.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Number::Int(value) => return value.fmt(formatter),
            Number::Float(value) => format!("{value:?}"),
        };
        formatter.pad(&if text.contains('.') { text } else { text.replace('e', ".0e") })
    }
}

impl Arithmetic {
    pub fn of(language: Language, dialect: Dialect) -> Arithmetic {
        Arithmetic { dialect, command_line: language.is_command_line() }
    }

    /// The value of a number token.
    pub fn literal(self, text: &str) -> Result<Number, Code> {
        let hex_digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
        let too_large = match hex_digits {
            Some(digits) => match u32::from_str_radix(digits, 16) {
                Ok(bits) => return Ok(Number::Int(bits.cast_signed())),
                Err(_) => u128::from_str_radix(digits, 16).map_or(f32::INFINITY, |value| value as f32),
            },
            None => match text.parse::<i32>().map_err(|_| text.parse::<f32>()) {
                Ok(value) => return Ok(Number::Int(value)),
                Err(Ok(value)) if text.contains(['.', 'e', 'E']) => return self.float(value),
                Err(value) => value.map_err(|_| Code::SyntaxError)?,
            },
        };
        if self.command_line { Err(Code::IntegerOutOfRange) } else { self.float(too_large) }
    }

    pub fn largest_float(self) -> f32 {
        if self.command_line { 1e20 } else { 1e38 }
    }

    /// A float result, if it is in range.
    #[inline]
    pub fn float(self, value: f32) -> Result<Number, Code> {
        if value.abs() <= self.largest_float() {
            Ok(Number::Float(value))
        } else {
            Err(Code::FloatOutOfRange)
        }
    }

    #[inline]
    pub fn unary(self, operator: UnaryOperator, operand: Number) -> Number {
        match (operator, operand) {
            (UnaryOperator::Negate, Number::Int(value)) => Number::Int(value.saturating_neg()),
            (UnaryOperator::Negate, Number::Float(value)) => Number::Float(0.0 - value),
            (UnaryOperator::Not, _) => truth(operand.truncated() == 0),
            (UnaryOperator::Complement, _) => Number::Int(!operand.truncated()),
        }
    }

    #[inline]
    pub fn binary(self, operator: BinaryOperator, left: Number, right: Number) -> Result<Number, Code> {
        use BinaryOperator::*;
        if let (Number::Int(left), Number::Int(right)) = (left, right) {
            return self.integers(operator, left, right);
        }
        let (a, b) = (left.to_float(), right.to_float());
        match operator {
            Add => self.float(a + b),
            Subtract => self.float(a - b),
            Multiply => self.float(a * b),
            Divide if b == 0.0 => Err(Code::DivisionByZero),
            Divide => self.float(a / b),
            Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual => {
                Ok(truth(operator.compare(&a, &b)))
            }
            And => Ok(truth(a != 0.0 && b != 0.0)),
            Or => Ok(truth(a != 0.0 || b != 0.0)),
            Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor => {
                self.integers(operator, left.truncated(), right.truncated())
            }
        }
    }

    #[inline]
    fn integers(self, operator: BinaryOperator, a: i32, b: i32) -> Result<Number, Code> {
        use BinaryOperator::*;

        let wrapped = |(value, overflowed): (i32, bool)| match overflowed && self.dialect.checks_overflow() {
            true => Err(Code::IntegerOverflow),
            false => Ok(Number::Int(value)),
        };
        Ok(match operator {
            Add => wrapped(a.overflowing_add(b))?,
            Subtract => wrapped(a.overflowing_sub(b))?,
            Multiply => match a.checked_mul(b) {
                Some(product) => Number::Int(product),
                None => Number::Float((i64::from(a) * i64::from(b)) as f32),
            },
            Divide | Remainder if b == 0 => return Err(Code::DivisionByZero),
            Divide if self.dialect.keeps_fractions() && self.command_line && a.wrapping_rem(b) != 0 => {
                Number::Float((f64::from(a) / f64::from(b)) as f32)
            }
            Divide => Number::Int(a.saturating_div(b)),
            Remainder => Number::Int(a.wrapping_rem(b)),
            ShiftLeft | ShiftRight if !(0..32).contains(&b) => return Err(Code::ValueOutOfRange),
            ShiftLeft => Number::Int(a << b),
            ShiftRight => Number::Int(a >> b),
            Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual => truth(operator.compare(&a, &b)),
            BitAnd => Number::Int(a & b),
            BitOr => Number::Int(a | b),
            BitXor => Number::Int(a ^ b),
            And => truth(a != 0 && b != 0),
            Or => truth(a != 0 || b != 0),
        })
    }
}

fn truth(value: bool) -> Number {
    Number::Int(value.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: Arithmetic = Arithmetic { dialect: Dialect::Simpliq, command_line: true };
    const PROGRAM: Arithmetic = Arithmetic { dialect: Dialect::Simpliq, command_line: false };

    #[test]
    fn literals() {
        assert_eq!(LINE.literal("0x80000000"), Ok(Number::Int(i32::MIN)));
        assert_eq!(LINE.literal("2.5e4"), Ok(Number::Float(25000.0)));
        assert_eq!(LINE.literal("1e20"), Ok(Number::Float(1e20)));
        assert_eq!(LINE.literal("1.5e20"), Err(Code::FloatOutOfRange));
        assert_eq!(LINE.literal("2147483648"), Err(Code::IntegerOutOfRange));
        assert_eq!(PROGRAM.literal("2147483648"), Ok(Number::Float(2147483648.0)));
    }

    #[test]
    fn floats_keep_their_point() {
        let shown = [3.0, 0.1, 1e20, 1.5e-7].map(|value| Number::Float(value).to_string());
        assert_eq!(shown, ["3.0", "0.1", "1.0e20", "1.5e-7"]);
    }

    #[test]
    fn integers_out_of_range() {
        let (highest, one) = (Number::Int(i32::MAX), Number::Int(1));
        let harmonica = Arithmetic { dialect: Dialect::Harmonica, ..LINE };
        assert_eq!(LINE.binary(BinaryOperator::Add, highest, one), Ok(Number::Int(i32::MIN)));
        assert_eq!(harmonica.binary(BinaryOperator::Add, highest, one), Err(Code::IntegerOverflow));
        assert_eq!(
            LINE.binary(BinaryOperator::Multiply, highest, Number::Int(2)),
            Ok(Number::Float(4294967296.0))
        );
        assert_eq!(LINE.unary(UnaryOperator::Negate, Number::Int(i32::MIN)), highest);
    }
}
