//! JSON messages behind a `Content-Length` header, as the language server and the debug adapter exchange them.

mod json;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};

use serde::Serialize;
use serde_json::Value;

/// Bytes in one message: room for the largest file, even with many of its characters escaped.
pub const LARGEST_MESSAGE: u64 = 64 << 20;

/// Values in one message. Each takes far more memory than the two bytes that can spell it.
pub const MOST_VALUES: usize = 1_000_000;

/// Yields each message, or why one was skipped, until the input ends or fails.
pub struct Reader<R> {
    input: BufReader<R>,
}

/// Why a message was skipped. Reading goes on with the next.
#[derive(Debug, PartialEq, Eq)]
pub enum FrameError {
    NoLength,
    TooLarge(u64),
    TooManyValues,
    NotJson(String),
}

/// Writes one message whole, and flushes it.
pub fn write(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    let mut frame = format!("Content-Length: {}\r\n\r\n", body.len() + 1).into_bytes();
    frame.extend(body);
    // Standard output is line buffered: with a final line end the frame leaves in one piece.
    frame.push(b'\n');
    output.write_all(&frame)?;
    output.flush()
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Reader<R> {
        Reader { input: BufReader::new(input) }
    }

    fn read_header(&mut self) -> Option<Result<u64, FrameError>> {
        let mut header = None;
        loop {
            let line = self.read_end_of_line()?;
            let line = line.trim_ascii();
            if !line.is_empty() {
                let earlier = header.and_then(Result::ok);
                header = Some(content_length(line).or(earlier).ok_or(FrameError::NoLength));
            } else if header.is_some() {
                return header;
            }
        }
    }

    /// Only the end is kept, as the body of a refused message runs into the next header.
    fn read_end_of_line(&mut self) -> Option<Vec<u8>> {
        const KEPT: usize = 4096;
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            line.drain(..line.len().saturating_sub(KEPT));
            if self.input.by_ref().take(KEPT as u64 * 16).read_until(b'\n', &mut line).ok()? == 0 {
                return None;
            }
        }
        Some(line)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Value, FrameError>;

    fn next(&mut self) -> Option<Self::Item> {
        let length = match self.read_header()? {
            // The length may be a lie, so the body is passed over by looking for the next header.
            Ok(length) if length > LARGEST_MESSAGE => return Some(Err(FrameError::TooLarge(length))),
            Ok(length) => length,
            Err(error) => return Some(Err(error)),
        };
        let mut body = vec![0; length as usize];
        self.input.read_exact(&mut body).ok()?;
        Some(json::decode(&body))
    }
}

impl fmt::Display for FrameError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FrameError::NoLength => write!(formatter, "a message has no valid Content-Length header"),
            FrameError::TooLarge(length) => {
                write!(
                    formatter,
                    "a message of {length} bytes is over the limit of {} MiB",
                    LARGEST_MESSAGE >> 20
                )
            }
            FrameError::TooManyValues => write!(formatter, "a message holds more than {MOST_VALUES} values"),
            FrameError::NotJson(cause) => write!(formatter, "a message is not JSON: {cause}"),
        }
    }
}

fn content_length(line: &[u8]) -> Option<u64> {
    let colon = line.iter().rposition(|byte| *byte == b':')?;
    let name = b"content-length";
    if !line[colon.checked_sub(name.len())?..colon].eq_ignore_ascii_case(name) {
        return None;
    }
    str::from_utf8(&line[colon + 1..]).ok()?.trim().parse().ok()
}
