//! What a register or a variable holds, and the arithmetic that each language does on it.

use ninepin_analysis::hir::{BinaryOperator, Type, UnaryOperator};
use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

/// An integer or a float in the low half, and which it is in the high half: in Elmo, only the run can tell
/// whether a product is still an integer. A word can also be a string's handle, and a hidden one an
/// address, a time or a real.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Word(pub u64);

const FLOAT_TAG: u64 = 1 << 32;

impl Word {
    #[inline(always)]
    pub fn int(value: i32) -> Word {
        Word(value.cast_unsigned().into())
    }

    #[inline(always)]
    pub fn float(value: f32) -> Word {
        Word(FLOAT_TAG | u64::from(value.to_bits()))
    }

    #[inline(always)]
    pub fn truth(value: bool) -> Word {
        Word(value.into())
    }

    #[inline(always)]
    pub fn as_int(self) -> i32 {
        self.0 as i32
    }

    /// Multi-Tech's real, which only a temporary holds.
    pub fn real(value: f64) -> Word {
        Word(value.to_bits())
    }

    pub fn as_real(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline(always)]
    pub fn is_int(self) -> bool {
        self.0 < FLOAT_TAG
    }

    #[inline(always)]
    pub fn both_int(self, other: Word) -> bool {
        Word(self.0 | other.0).is_int()
    }

    #[inline(always)]
    pub fn both_float(self, other: Word) -> bool {
        !Word(self.0 & other.0).is_int()
    }

    /// Each as a float, whatever it is.
    #[inline(always)]
    pub fn floats(self, other: Word) -> (f32, f32) {
        if !self.both_float(other) {
            std::hint::cold_path();
            return (self.number().to_float(), other.number().to_float());
        }
        (f32::from_bits(self.0 as u32), f32::from_bits(other.0 as u32))
    }

    #[inline(always)]
    pub fn number(self) -> Number {
        if self.is_int() { Number::Int(self.as_int()) } else { Number::Float(f32::from_bits(self.0 as u32)) }
    }

    /// As a variable of that type stores it.
    #[inline(always)]
    pub fn converted(self, ty: Type) -> Word {
        match ty {
            Type::Int => Word::int(self.number().to_int()),
            Type::Float => Word::float(self.number().to_float()),
            Type::String | Type::Unknown => self,
        }
    }
}

impl From<Number> for Word {
    #[inline(always)]
    fn from(number: Number) -> Word {
        match number {
            Number::Int(value) => Word::int(value),
            Number::Float(value) => Word::float(value),
        }
    }
}

/// A language's arithmetic. The interpreter is compiled once for each, and names the operator as a
/// constant, so each call shrinks to a few instructions.
pub trait Rules: Copy {
    /// With `round`, the result is made an integer as an assignment would.
    fn binary(self, operator: BinaryOperator, left: Word, right: Word, round: bool) -> Result<Word, Code>;

    /// The same without rounding, for operands that are most likely floats.
    #[inline(always)]
    fn binary_of_floats(self, operator: BinaryOperator, left: Word, right: Word) -> Result<Word, Code> {
        self.binary(operator, left, right, false)
    }

    fn unary(self, operator: UnaryOperator, operand: Word) -> Word;

    fn compare(self, operator: BinaryOperator, left: Word, right: Word) -> bool;

    /// Whether a counting loop makes a pass with this value.
    fn is_within(self, counter: Word, range: Counting) -> Result<bool, Code>;

    /// The counter's next value, unless that is past the range of numbers.
    fn count(self, counter: Word, range: Counting) -> Option<Word>;

    /// The value as an integer variable stores it.
    fn rounded(self, value: Word) -> Word;
}

/// What a counting loop evaluates once.
#[derive(Clone, Copy)]
pub struct Counting {
    pub bound: Word,
    pub step: Word,
    /// DOWNTO.
    pub downward: bool,
}
