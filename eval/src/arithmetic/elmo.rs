//! Elmo's arithmetic on words: short ways for results that stay in range, and the full rules for the rest.

use ninepin_analysis::hir::{BinaryOperator, Type, UnaryOperator};
use ninepin_syntax::Code;
use ninepin_syntax::elmo::Arithmetic;

use crate::word::{Counting, Rules, Word};

/// The largest float of a command line, which is the smaller bound.
const ALWAYS_IN_RANGE: f32 = 1e20;

impl Rules for Arithmetic {
    #[inline(always)]
    fn binary(self, operator: BinaryOperator, left: Word, right: Word, round: bool) -> Result<Word, Code> {
        if left.both_int(right) {
            let (a, b) = (left.as_int(), right.as_int());
            let result = match operator {
                BinaryOperator::Add => a.checked_add(b),
                BinaryOperator::Subtract => a.checked_sub(b),
                BinaryOperator::Multiply => a.checked_mul(b),
                BinaryOperator::Divide if b > 0 && !self.command_line => Some(a / b),
                BinaryOperator::Remainder if b > 0 => Some(a % b),
                BinaryOperator::BitAnd => Some(a & b),
                BinaryOperator::BitOr => Some(a | b),
                BinaryOperator::BitXor => Some(a ^ b),
                BinaryOperator::ShiftLeft => a.checked_shl(b.cast_unsigned()),
                BinaryOperator::ShiftRight => a.checked_shr(b.cast_unsigned()),
                BinaryOperator::And => Some((a != 0 && b != 0).into()),
                BinaryOperator::Or => Some((a != 0 || b != 0).into()),
                BinaryOperator::Divide | BinaryOperator::Remainder => None,
                _ => Some(operator.compare(&a, &b).into()),
            };
            if let Some(result) = result {
                return Ok(Word::int(result));
            }
        } else if let Some(result) = in_floats(operator, left, right).filter(|_| !round) {
            return Ok(result);
        }
        std::hint::cold_path();
        in_full(self, operator, left, right, round)
    }

    #[inline(always)]
    fn binary_of_floats(self, operator: BinaryOperator, left: Word, right: Word) -> Result<Word, Code> {
        if left.both_float(right)
            && let Some(result) = in_floats(operator, left, right)
        {
            return Ok(result);
        }
        std::hint::cold_path();
        in_full(self, operator, left, right, false)
    }

    #[inline(always)]
    fn unary(self, operator: UnaryOperator, operand: Word) -> Word {
        Arithmetic::unary(self, operator, operand.number()).into()
    }

    #[inline(always)]
    fn compare(self, operator: BinaryOperator, left: Word, right: Word) -> bool {
        if left.both_int(right) {
            return operator.compare(&left.as_int(), &right.as_int());
        }
        let (a, b) = left.floats(right);
        operator.compare(&a, &b)
    }

    #[inline(always)]
    fn is_within(self, counter: Word, range: Counting) -> Result<bool, Code> {
        if self.compare(BinaryOperator::Greater, range.step, Word::int(0)) {
            Ok(self.compare(BinaryOperator::LessEqual, counter, range.bound))
        } else if self.compare(BinaryOperator::Less, range.step, Word::int(0)) {
            Ok(self.compare(BinaryOperator::GreaterEqual, counter, range.bound))
        } else {
            Err(Code::ZeroStep)
        }
    }

    #[inline(always)]
    fn count(self, counter: Word, range: Counting) -> Option<Word> {
        if counter.both_int(range.step) {
            return counter.as_int().checked_add(range.step.as_int()).map(Word::int);
        }
        std::hint::cold_path();
        in_full(self, BinaryOperator::Add, counter, range.step, false).ok()
    }

    #[inline(always)]
    fn rounded(self, value: Word) -> Word {
        if value.is_int() { value } else { round(value) }
    }
}

/// `None` leaves it to the full rules.
#[inline(always)]
fn in_floats(operator: BinaryOperator, left: Word, right: Word) -> Option<Word> {
    let (a, b) = left.floats(right);
    let result = match operator {
        BinaryOperator::Add => a + b,
        BinaryOperator::Subtract => a - b,
        BinaryOperator::Multiply => a * b,
        BinaryOperator::Divide => a / b,
        _ => return None,
    };
    // Positive floats are ordered as their bits are, and those are quicker to compare.
    (result.abs().to_bits() <= ALWAYS_IN_RANGE.to_bits()).then_some(Word::float(result))
}

#[inline(never)]
fn in_full(rules: Arithmetic, operator: BinaryOperator, a: Word, b: Word, round: bool) -> Result<Word, Code> {
    let result = Word::from(Arithmetic::binary(rules, operator, a.number(), b.number())?);
    Ok(if round { rules.rounded(result) } else { result })
}

#[cold]
fn round(value: Word) -> Word {
    value.converted(Type::Int)
}
