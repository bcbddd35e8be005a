//! Masking a transcript, where a secret may be spread over many events of one direction.

use super::{DIALLING, Secrets, cover};
use crate::{Event, EventKind, text};

/// Holds events back while the traffic ends in what may be the start of a secret.
#[derive(Default)]
pub struct EventMask {
    secrets: Secrets,
    held: Vec<Event>,
    /// In the order of [`DIRECTIONS`].
    streams: [Stream; 2],
}

/// The ends of one direction's text that may yet grow into a secret.
#[derive(Default)]
struct Stream {
    /// Of what was released.
    before: String,
    /// Of that and what is held.
    open: String,
}

const DIRECTIONS: [EventKind; 2] = [EventKind::Sent, EventKind::Received];
const MOST_HELD: usize = 1000;

impl EventMask {
    /// `traffic` is what was sent and what was received before the first event.
    pub fn new(secrets: &Secrets, traffic: [&[u8]; 2]) -> EventMask {
        let Some(finder) = &secrets.0 else { return EventMask::default() };
        let streams = traffic.map(|bytes| {
            let open =
                finder.open_end(&text::show(&bytes[bytes.len().saturating_sub(finder.longest)..])).to_owned();
            Stream { before: open.clone(), open }
        });
        EventMask { secrets: secrets.clone(), held: Vec::new(), streams }
    }

    pub fn is_needed(&self) -> bool {
        !self.secrets.is_empty()
    }

    /// Gives the events that can now be shown.
    pub fn push(&mut self, event: Event) -> Vec<Event> {
        let stream = DIRECTIONS.iter().zip(&mut self.streams).find(|(kind, _)| **kind == event.kind);
        if let (Some(finder), Some((_, stream))) = (&self.secrets.0, stream) {
            stream.open = finder.open_end(&format!("{}{}", stream.open, event.text)).to_owned();
        }
        self.held.push(event);
        let is_settled = self.streams.iter().all(|stream| stream.open.is_empty());
        if is_settled || self.held.len() >= MOST_HELD { self.release(true) } else { Vec::new() }
    }

    /// Gives all that is held. If more may follow, the least start of a secret is masked.
    pub fn release(&mut self, may_go_on: bool) -> Vec<Event> {
        let mut events = std::mem::take(&mut self.held);
        let Some(finder) = &self.secrets.0 else { return events };
        for (kind, stream) in DIRECTIONS.into_iter().zip(&mut self.streams) {
            let mut whole = std::mem::replace(&mut stream.before, stream.open.clone());
            let mut start = whole.len();
            whole.extend(events.iter().filter(|event| event.kind == kind).map(|event| event.text.as_str()));
            let mut hidden = finder.hidden(&whole);
            if may_go_on {
                hidden[whole.len() - stream.open.len()..].fill(true);
            }
            for event in events.iter_mut().filter(|event| event.kind == kind) {
                let length = event.text.len();
                event.text = cover(&event.text, &hidden[start..]);
                start += length;
            }
        }
        for event in events.iter_mut().filter(|event| !DIRECTIONS.contains(&event.kind)) {
            event.text = match event.text.strip_prefix(DIALLING) {
                Some(number) => format!("{DIALLING}{}", self.secrets.mask(number)),
                None => self.secrets.mask(&event.text),
            };
        }
        events
    }
}
