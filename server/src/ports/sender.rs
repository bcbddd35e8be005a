//! The host's end of a talk with a real drive: one request at a time, each sent once.

use std::io;
use std::time::{Duration, Instant};

use ninepin_simulator::{RunError, Value, text};
use ninepin_syntax::Code;

use super::error_numbers;
use super::port::Port;
use super::request::Request;
use super::wire::{Expected, Reading, read_reply};
use crate::arguments::PortArguments;
use crate::error::{Result, describe_io};
use crate::interrupt;

pub struct Sender {
    port: Port,
    byte_time: Duration,
    timing: Timing,
    stop_timing: Timing,
    last: Exchange,
    /// From then on a reply is waited for no longer than after an interrupt.
    pub deadline: Option<Instant>,
}

#[derive(Debug)]
pub enum Failure {
    /// The EC number.
    Refused(u8),
    /// What seemed the success of the request before this one went on to be a failure.
    EarlierRefused(u8),
    /// The same, or a refusal of this request: with echo off, `;` and `;?;` can be either.
    EitherRefused(u8),
    /// How long we waited, and what had come by then.
    Silent(Duration, Vec<u8>),
    Garbled(Vec<u8>),
    /// Bytes that came with no request open.
    Stray(Vec<u8>),
    Port(io::Error),
}

#[derive(Clone, Copy)]
struct Timing {
    /// The silence after which a reply that could be the start of a failure is a success.
    quiet: Duration,
    /// How long a reply may take, beyond the time that its bytes need on the line.
    patience: Duration,
    /// `0;` cannot be the start of a failure, and needs no silence after it.
    trusts_zero: bool,
}

#[derive(Default)]
struct Exchange {
    request: Request,
    received: Vec<u8>,
}

impl Sender {
    pub fn open(arguments: &PortArguments) -> Result<Sender> {
        // The end of a datagram tells what on a serial line only silence can.
        let usual_quiet = if arguments.udp.is_some() { 0 } else { 50 };
        let quiet = Duration::from_millis(arguments.quiet_time.unwrap_or(usual_quiet));
        let patience = Duration::from_millis(arguments.reply_timeout.unwrap_or(2000));
        let stop_patience = arguments.stop_timeout.map_or(patience.min(HURRY), Duration::from_millis);
        let port = Port::open(arguments)?;
        Ok(Sender {
            byte_time: port.byte_time(),
            port,
            timing: Timing { quiet, patience, trusts_zero: false },
            stop_timing: Timing { quiet: quiet.min(HURRY), patience: stop_patience, trusts_zero: false },
            last: Exchange::default(),
            deadline: None,
        })
    }

    pub fn ask(&mut self, request: &Request) -> Result<Option<Value>, Failure> {
        let patience = self.timing.patience.saturating_mul(if request.is_slow() { 5 } else { 1 });
        self.exchange(request, Timing { patience, ..self.timing })
    }

    /// Most parameters are 0. That digit is EC 48, which says that the motor did not start, and no read draws it.
    pub fn ask_for_a_parameter(&mut self, request: &Request) -> Result<Option<Value>, Failure> {
        self.exchange(request, Timing { trusts_zero: true, ..self.timing })
    }

    /// For a request that must not hold up the next.
    pub fn ask_in_a_hurry(&mut self, request: &Request) -> Result<Option<Value>, Failure> {
        self.exchange(request, self.stop_timing)
    }

    /// Whether a request that ended so may have had its effect. Of a doubled one, only one copy may be refused.
    pub fn may_have_been_taken<T>(&self, result: &Result<T, Failure>) -> bool {
        !matches!(result, Err(Failure::Refused(_))) || self.port.is_unreliable()
    }

    /// Whether a request that ended so may yet reach the drive, behind those that follow it.
    pub fn may_be_under_way<T>(&self, result: &Result<T, Failure>) -> bool {
        matches!(result, Err(Failure::Silent(_, received)) if received.is_empty())
            && self.port.is_unreliable()
    }

    pub fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Fails if anything has come since the last reply.
    pub fn confirm(&mut self) -> Result<(), Failure> {
        self.confirm_after(Duration::ZERO)
    }

    /// No further request will show up a late end to the last reply, so this listens a while longer.
    pub fn confirm_finally(&mut self) -> Result<(), Failure> {
        match self.confirm_after(self.timing.quiet.max(HURRY / 2)) {
            Err(Failure::Port(_)) => Ok(()),
            other => other,
        }
    }

    /// Reads until the line is quiet, and gives what came. A line that never falls quiet is a failure.
    pub fn drain(&mut self) -> Result<Vec<u8>, Failure> {
        let (start, mut drained) = (Instant::now(), Vec::new());
        while self.listen(HURRY / 10, &mut drained)? {
            drained.truncate(1 << 10);
            if start.elapsed() > HURRY {
                return Err(Failure::Stray(drained));
            }
        }
        Ok(drained)
    }

    fn exchange(&mut self, request: &Request, timing: Timing) -> Result<Option<Value>, Failure> {
        let exchange = Exchange { request: request.clone(), received: Vec::new() };
        let mut earlier = std::mem::replace(&mut self.last, exchange);
        self.port.write(format!("{}\r", request.text).as_bytes()).map_err(Failure::Port)?;
        let result = self.await_reply(timing);
        if !earlier.seems_a_success() {
            return result;
        }
        earlier.received.extend(&self.last.received);
        match (result, earlier.reading()) {
            (Err(Failure::Garbled(_) | Failure::Silent(..)), Reading::Failure(number)) => {
                Err(Failure::EarlierRefused(number))
            }
            (Err(Failure::Refused(number)), Reading::Failure(_)) => Err(Failure::EitherRefused(number)),
            (result, _) => result,
        }
    }

    fn await_reply(&mut self, timing: Timing) -> Result<Option<Value>, Failure> {
        let mut hurried_at = None;
        let sent_at = Instant::now();
        let mut heard_at = sent_at;
        // How long the reply had taken before the last read.
        let mut taken = Duration::ZERO;
        loop {
            let (wait, outcome) = match self.last.reading() {
                Reading::Success(value) => return Ok(value),
                Reading::SuccessSoFar(zero @ Some(Value::Int(0))) if timing.trusts_zero => return Ok(zero),
                Reading::Failure(number) => return Err(Failure::Refused(number)),
                Reading::Garbled => return Err(Failure::Garbled(self.last.received.clone())),
                // A query has a value, so this is more likely the start of EC 59.
                Reading::SuccessSoFar(None) if self.last.request.expected() == Expected::Number => {
                    (timing.patience.max(timing.quiet), Some(None))
                }
                Reading::SuccessSoFar(value) => (timing.quiet, Some(value)),
                Reading::Incomplete if taken >= self.time_allowed(timing) => {
                    return Err(Failure::Silent(self.time_allowed(timing), self.last.received.clone()));
                }
                Reading::Incomplete => (timing.patience, None),
            };
            // Measured before the read, so that a stall of ours is not taken for the drive's silence.
            let (silence, length) = (heard_at.elapsed(), self.last.received.len());
            taken = sent_at.elapsed();
            self.port.read(wait.saturating_sub(silence), &mut self.last.received).map_err(Failure::Port)?;
            if self.last.received.len() > length {
                heard_at = Instant::now();
            } else if silence >= wait {
                return outcome.ok_or_else(|| Failure::Silent(wait, self.last.received.clone()));
            }
            let is_hurried = interrupt::is_requested() || self.is_past_deadline();
            if is_hurried && hurried_at.get_or_insert_with(Instant::now).elapsed() > HURRY {
                return Err(Failure::Silent(HURRY, self.last.received.clone()));
            }
        }
    }

    /// A byte earns little more than its own time on the line, so noise that trickles in cannot put off a stop.
    fn time_allowed(&self, timing: Timing) -> Duration {
        let Exchange { request, received } = &self.last;
        let bytes = request.text.len() + received.len().min(request.longest_reply());
        timing.patience.saturating_add(self.byte_time.saturating_mul(SLACK).mul_f64(bytes as f64))
    }

    fn confirm_after(&mut self, wait: Duration) -> Result<(), Failure> {
        let mut late = Vec::new();
        if !self.listen(wait, &mut late)? {
            return Ok(());
        }
        late.extend(self.drain().unwrap_or_default());
        let seemed_a_success = self.last.seems_a_success();
        self.last.received.extend(&late);
        Err(match std::mem::take(&mut self.last).reading() {
            Reading::Failure(number) if seemed_a_success => Failure::Refused(number),
            _ => Failure::Stray(late),
        })
    }

    /// Tells whether anything came in that time.
    fn listen(&mut self, wait: Duration, received: &mut Vec<u8>) -> Result<bool, Failure> {
        let (start, length) = (Instant::now(), received.len());
        loop {
            self.port.read(wait.saturating_sub(start.elapsed()), received).map_err(Failure::Port)?;
            let is_cut_short = interrupt::is_requested() && start.elapsed() > HURRY;
            if received.len() > length || start.elapsed() >= wait || is_cut_short {
                return Ok(received.len() > length);
            }
        }
    }
}

impl Exchange {
    fn reading(&self) -> Reading {
        read_reply(self.request.text.as_bytes(), self.request.expected(), &self.received)
    }

    fn seems_a_success(&self) -> bool {
        matches!(self.reading(), Reading::SuccessSoFar(_))
    }
}

impl Failure {
    /// `request` is the one that failed.
    pub fn describe(&self, request: &Request) -> RunError {
        let request = ninepin_syntax::text::excerpt(&request.text);
        let (code, message, number) = match self {
            Failure::Refused(number) | Failure::EarlierRefused(number) | Failure::EitherRefused(number) => {
                let fault = error_numbers::describe(*number);
                let doubt = match self {
                    Failure::EitherRefused(_) => " (or, late, the request before it)",
                    _ => "",
                };
                let message = format!("the drive refused `{request}`{doubt}: {}", fault.message);
                (fault.code, message, Some(*number))
            }
            Failure::Silent(wait, received) => {
                let heard = match received.as_slice() {
                    [] => "check the cable, the power, and the baud rate or the address".to_owned(),
                    bytes => format!("only {} came", quote(bytes)),
                };
                (Code::NoReply, format!("no reply to `{request}` in {} ms; {heard}", wait.as_millis()), None)
            }
            Failure::Garbled(bytes) => {
                let hint = "check the baud rate and the framing";
                (Code::BadReply, format!("{} is no reply to `{request}`; {hint}", quote(bytes)), None)
            }
            Failure::Stray(bytes) => {
                (Code::BadReply, format!("{} came unasked, so `{request}` is in doubt", quote(bytes)), None)
            }
            Failure::Port(error) => {
                (Code::PortFailed, format!("the line failed at `{request}`: {}", describe_io(error)), None)
            }
        };
        RunError { code, vendor_code: number.map(u16::from), message, line: None, range: None }
    }
}

/// The start of some bytes from the line, for a message.
pub fn quote(bytes: &[u8]) -> String {
    const LONGEST: usize = 60;
    let (shown, more) = if bytes.len() > LONGEST { (&bytes[..LONGEST], "…") } else { (bytes, "") };
    format!("\"{}{more}\"", text::show(shown))
}

/// A drive may send this many times slower than its line allows.
const SLACK: u32 = 4;

/// The longest that a reply may delay a stop, by default.
const HURRY: Duration = Duration::from_millis(500);
