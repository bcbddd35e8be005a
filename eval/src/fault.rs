//! A run-time error, before the machine has given it a place.

use ninepin_syntax::elmo::Arithmetic;
use ninepin_syntax::text::excerpt;
use ninepin_syntax::{Code, Diagnostic};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub code: Code,
    /// The code whose `EC` a drive gives it.
    pub numbered_as: Code,
    pub message: String,
}

impl Fault {
    pub fn new(code: Code, message: impl Into<String>) -> Fault {
        Fault { code, numbered_as: code, message: message.into() }
    }

    /// What `EC` and `PrgErr` read. Where Elmo has no number for the fault, the nearest in meaning.
    pub fn ec_number(&self) -> u16 {
        let nearest =
            if self.code == Code::IntegerOverflow { Code::ValueOutOfRange } else { Code::SyntaxError };
        self.numbered_as.ec_number().or(nearest.ec_number()).unwrap_or_default()
    }

    pub fn first_of(diagnostics: &[Diagnostic]) -> Fault {
        let first = diagnostics.iter().find(|found| found.is_error()).or(diagnostics.first());
        first.map_or(Fault::new(Code::SyntaxError, "this is not an expression"), |found| Fault {
            numbered_as: found.numbered_as,
            ..Fault::new(found.code, &found.message)
        })
    }

    /// For a fault in text that is not in the file.
    pub fn within(self, what: &str, text: &str) -> Fault {
        Fault { message: format!("in {what}, `{}`: {}", excerpt(text), self.message), ..self }
    }

    pub fn bad_entry_point() -> Fault {
        Fault::new(Code::SyntaxError, "an entry point is written `name` or `name(arguments)`")
    }

    pub fn in_arithmetic(code: Code, arithmetic: Arithmetic) -> Fault {
        let message = match code {
            Code::DivisionByZero => "division by zero".to_owned(),
            Code::IntegerOverflow => "the result does not fit a 32-bit integer".to_owned(),
            Code::FloatOutOfRange => format!("the result is beyond ±{:e}", arithmetic.largest_float()),
            Code::ValueOutOfRange => "a shift count must be from 0 to 31".to_owned(),
            Code::ZeroStep => "the step of this `for` is 0".to_owned(),
            _ => code.name().replace('-', " "),
        };
        Fault::new(code, message)
    }
}
