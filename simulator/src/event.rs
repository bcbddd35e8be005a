//! The timed events that make up a transcript.

use std::fmt;

use crate::{Micros, seconds, text};

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub at: Micros,
    pub kind: EventKind,
    /// Control characters are already visible, so it is safe to print.
    pub text: String,
    /// The line that was running or waiting, from 1.
    pub line: Option<u32>,
    /// It is a note that something was not simulated.
    pub is_gap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Sent,
    Received,
    /// The carrier, the modem signals and the port's settings.
    Line,
    Motor,
    Motion,
    Input,
    Output,
    Homing,
    /// A program or an automatic routine starts or ends.
    Routine,
    /// The value of an expression on a command line.
    Reply,
    /// A CAN message.
    Message,
    /// What a scenario's host sends.
    Host,
    Error,
    /// A rule is broken.
    Rule,
    Note,
}

impl Event {
    pub fn new(at: Micros, kind: EventKind, text: impl AsRef<str> + Into<String>) -> Event {
        let text = if text::is_plain(text.as_ref()) { text.into() } else { text::visible(text.as_ref()) };
        Event { at, kind, text, line: None, is_gap: false }
    }

    pub fn gap(at: Micros, text: impl AsRef<str> + Into<String>) -> Event {
        Event { is_gap: true, ..Event::new(at, EventKind::Note, text) }
    }
}

impl EventKind {
    pub fn id(self) -> &'static str {
        match self {
            EventKind::Sent => "sent",
            EventKind::Received => "received",
            EventKind::Line => "line",
            EventKind::Motor => "motor",
            EventKind::Motion => "motion",
            EventKind::Input => "input",
            EventKind::Output => "output",
            EventKind::Homing => "homing",
            EventKind::Routine => "routine",
            EventKind::Reply => "reply",
            EventKind::Message => "message",
            EventKind::Host => "host",
            EventKind::Rule => "rule",
            EventKind::Error => "error",
            EventKind::Note => "note",
        }
    }
}

/// A line of the transcript, without its line end.
impl fmt::Display for Event {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:>11}  {:<8}  {}", seconds(self.at), self.kind.id(), self.text)
    }
}
