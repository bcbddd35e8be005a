//! What each built-in procedure does.

use ninepin_analysis::builtins::Builtin;
use ninepin_analysis::hir::Type;

use super::Router;
use super::format::{self, Argument};
use crate::limits::work;
use crate::transcript::Controls;
use crate::wait::Unfinished;
use crate::{Control, EventKind, Fault, Line, Micros, SECOND, Signal};
use ninepin_eval::Word;
use ninepin_eval::bytecode::Register;
use ninepin_eval::machine::{State, Stop};

/// The arguments of a call. One for a VAR parameter is an address.
pub struct Call<'a> {
    pub state: &'a mut State,
    pub window: Register,
    pub types: &'a [Type],
}

const DEFAULT_BREAK_MS: i32 = 250;

/// What a byte costs where we go through a string one byte at a time.
const BYTEWISE_WORK: u64 = 8;

impl<L: Line> Router<L> {
    /// Gives the result, or 0 if there is none.
    pub(super) fn call(
        &mut self,
        builtin: Builtin,
        mut call: Call,
        controls: &mut Controls,
    ) -> Result<i32, Unfinished> {
        let port = &mut self.port;
        if let Some(control) = line_control(builtin, &call) {
            return port.control(control, call.state, controls).map(|()| 0);
        }
        let mut record =
            |text: &str| controls.transcript.add(call.state.now, EventKind::Line, || text.to_owned());
        match builtin {
            Builtin::Rgetc | Builtin::Rgets => {
                let (count, timeout) = match builtin {
                    Builtin::Rgetc => (1, call.seconds(1)),
                    _ => (call.int(1).max(0) as usize, call.seconds(2)),
                };
                let bytes = port.read(count, timeout, call.state, controls)?;
                let count = bytes.len() as i32;
                call.set_text(0, bytes)?;
                return Ok(count);
            }
            Builtin::Waitfor => {
                let (wanted, timeout) = (call.text(0).to_vec(), call.seconds(1));
                return port.read_through(&wanted, timeout, call.state, controls).map(i32::from);
            }
            Builtin::Getdcd => return port.signal(Signal::Carrier, call.state, controls).map(i32::from),
            Builtin::Getcts => return port.signal(Signal::ClearToSend, call.state, controls).map(i32::from),
            Builtin::Transmit => {
                let bytes = call.text(0).to_vec();
                port.send(&bytes, call.state, controls)?;
            }
            Builtin::Wait => port.pause(call.seconds(0).unwrap_or(0), call.state, controls)?,
            Builtin::Rxflush => port.flush_input(call.state, controls)?,
            Builtin::Thislayerup => {
                self.is_ppp = true;
                record("the link is handed to PPP");
            }
            Builtin::Activatedod => record("dial-on-demand starts"),
            Builtin::Exit => {
                self.exit_code = call.optional_int(0).unwrap_or(0);
                self.exit = Some(call.state.program.site_at(call.state.thread.next - 1).range);
                return Err(Stop::Finished.into());
            }
            _ => return Ok(on_strings(builtin, call)?),
        }
        Ok(0)
    }
}

fn line_control(builtin: Builtin, call: &Call) -> Option<Control> {
    Some(match builtin {
        Builtin::Hangup => Control::HangUp,
        Builtin::Txflush => Control::FlushOutput,
        Builtin::Break => Control::Break { ms: call.optional_int(0).unwrap_or(DEFAULT_BREAK_MS).max(0) },
        Builtin::Setdtr => Control::Dtr(call.int(0) != 0),
        Builtin::Setrts => Control::Rts(call.int(0) != 0),
        Builtin::Baudrate => Control::BaudRate(call.int(0)),
        Builtin::Parity => Control::Parity(call.int(0)),
        Builtin::Stopbits => Control::StopBits(call.int(0)),
        _ => return None,
    })
}

fn on_strings(builtin: Builtin, mut call: Call) -> Result<i32, Fault> {
    match builtin {
        Builtin::Strlen => return Ok(call.text(0).len() as i32),
        Builtin::Strcmp => return Ok(call.state.compare_strings(call.word(0), call.word(1))),
        Builtin::Atoi => {
            call.state.work += call.text(0).len() as u64 * BYTEWISE_WORK;
            return Ok(leading_number(call.text(0)));
        }
        Builtin::Strcopy => *call.variable(0) = call.word(1),
        Builtin::Strcat => {
            let (left, right) = (*call.variable(0), call.word(1));
            *call.variable(0) = call.state.strings.join(left, right, &mut call.state.work)?;
        }
        Builtin::Itoa => call.set_text(1, call.int(0).to_string().into_bytes())?,
        Builtin::Toupper | Builtin::Tolower => {
            let word = *call.variable(0);
            let (text, is_upper) = (call.state.strings.get(word), builtin == Builtin::Toupper);
            call.set_text(0, if is_upper { text.to_ascii_uppercase() } else { text.to_ascii_lowercase() })?;
        }
        Builtin::Strfmt => {
            let argument = |index: usize| match call.types[index] {
                Type::String => Argument::Text(call.text(index)),
                _ => Argument::Integer(call.int(index)),
            };
            let formatted = format::format(call.text(1), (2..call.types.len()).map(argument))?;
            call.state.work += call.text(1).len() as u64 * BYTEWISE_WORK;
            call.set_text(0, formatted)?;
        }
        _ => {}
    }
    Ok(0)
}

/// As C reads it: after any blanks, with a sign. It wraps like any other integer.
fn leading_number(text: &[u8]) -> i32 {
    let (sign, digits) = match text.trim_ascii_start() {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let digits = digits.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0, |number: i32, digit| number.wrapping_mul(10).wrapping_add(sign * i32::from(digit - b'0')))
}

impl Call<'_> {
    fn word(&self, index: usize) -> Word {
        self.state.get(self.window + index as Register)
    }

    fn int(&self, index: usize) -> i32 {
        self.word(index).as_int()
    }

    fn optional_int(&self, index: usize) -> Option<i32> {
        (index < self.types.len()).then(|| self.int(index))
    }

    /// A negative time is no time.
    fn seconds(&self, index: usize) -> Option<Micros> {
        self.optional_int(index).map(|seconds| Micros::try_from(seconds).unwrap_or(0) * SECOND)
    }

    fn text(&self, index: usize) -> &[u8] {
        self.state.strings.get(self.word(index))
    }

    fn variable(&mut self, index: usize) -> &mut Word {
        let address = self.word(index).0 as usize;
        &mut self.state.memory[address]
    }

    fn set_text(&mut self, index: usize, bytes: Vec<u8>) -> Result<(), Fault> {
        self.state.work += work::NEW_STRING + bytes.len() as u64 * 2;
        *self.variable(index) = self.state.strings.add(bytes)?;
        Ok(())
    }
}
