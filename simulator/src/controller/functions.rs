//! The built-in functions that need the drive: clocks, CAN messages and `PrgErr`.

use ninepin_analysis::builtins::Builtin;
use ninepin_analysis::constant::pure_builtin;
use ninepin_analysis::elmo::ranges::tick_rule;
use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

use super::Controller;
use crate::transcript::Controls;
use crate::{EventKind, Fault};
use ninepin_eval::Word;
use ninepin_eval::machine::State;

impl Controller {
    pub(super) fn call(
        &mut self,
        builtin: Builtin,
        arguments: &[Word],
        state: &State,
        controls: &mut Controls,
    ) -> Result<Number, Fault> {
        let arithmetic = state.program.arithmetic;
        let numbers = [0, 1].map(|index| arguments.get(index).copied().unwrap_or_default().number());
        let first = numbers[0].to_int();
        if matches!(builtin, Builtin::Tdif | Builtin::Tick | Builtin::Tock) {
            self.watch.iter_mut().for_each(|watch| watch.change = watch.change.min(state.now));
        }
        // Both clocks count microseconds in 32 bits, so a difference is right for 71 minutes.
        let since = |clock: i32| clock.wrapping_sub(first).cast_unsigned();
        Ok(Number::Int(match builtin {
            Builtin::Tdif if arithmetic.dialect.has_float_tdif() => {
                return Ok(Number::Float((f64::from(since(self.drive.clock())) / 1000.0) as f32));
            }
            Builtin::Tdif => (since(self.drive.clock()) / 1000).cast_signed(),
            Builtin::Tick => match tick_rule(numbers[0]) {
                Some(rule) => {
                    return Err(Fault::new(
                        Code::ValueOutOfRange,
                        format!("the time is {first}, but {rule}"),
                    ));
                }
                None => state.now as i32,
            },
            Builtin::Tock => (since(state.now as i32) / 1000).cast_signed(),
            Builtin::PrgErr => self.last_error.into(),
            Builtin::Emit if !matches!(first, 1 | 3 | 4) => 0,
            Builtin::Emit | Builtin::Emcy => {
                self.drive.note_can_message();
                controls
                    .transcript
                    .add(state.now, EventKind::Message, || format!("{}({first})", builtin.info().name));
                i32::from(builtin == Builtin::Emit)
            }
            _ => {
                let result = pure_builtin(builtin, &numbers[..arguments.len().min(2)], arithmetic);
                return result.ok_or_else(|| Fault::in_arithmetic(Code::FloatOutOfRange, arithmetic));
            }
        }))
    }
}
