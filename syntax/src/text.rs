//! Lines of text. A line ends at LF, CRLF or CR, and at nothing else.

use crate::{TextRange, TextSize};

/// Where each line starts, to turn offsets into lines and back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<TextSize>,
    length: TextSize,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|at| !bytes[*at..].starts_with(b"\r\n"));
        let later_starts = ends.map(|at| size(at + 1));
        LineIndex { starts: std::iter::once(size(0)).chain(later_starts).collect(), length: size(text.len()) }
    }

    pub fn line_count(&self) -> usize {
        self.starts.len()
    }

    /// The line of an offset, counted from 0.
    pub fn line(&self, offset: TextSize) -> usize {
        self.starts.partition_point(|start| *start <= offset) - 1
    }

    /// A line with its line end. Past the last line it is the empty range at the end.
    pub fn line_range(&self, line: usize) -> TextRange {
        let start = |line: usize| self.starts.get(line).copied().unwrap_or(self.length);
        TextRange::new(start(line), start(line.saturating_add(1)))
    }
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

pub fn line_start(text: &str, offset: TextSize) -> TextSize {
    size(text[..offset.into()].rfind(is_line_end).map_or(0, |at| at + 1))
}

/// The end of the line's text, before its line end.
pub fn line_end(text: &str, offset: TextSize) -> TextSize {
    text[offset.into()..].find(is_line_end).map_or(TextSize::of(text), |at| offset + size(at))
}

/// The spaces and tabs that start the line of `offset`.
pub fn indentation(text: &str, offset: TextSize) -> &str {
    let line = &text[line_start(text, offset).into()..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The line end in use at `offset`, for text that is to be inserted there.
pub fn line_ending(text: &str, offset: TextSize) -> &'static str {
    let following = text[offset.into()..].find(is_line_end).map(|at| at + usize::from(offset));
    let Some(at) = following.or_else(|| text.rfind(is_line_end)) else { return "\n" };
    match (text[..at].ends_with('\r'), &text.as_bytes()[at..]) {
        (true, [b'\n', ..]) | (_, [b'\r', b'\n', ..]) => "\r\n",
        (_, [b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// Texts are far below 4 GiB: whoever reads one refuses a larger.
pub fn size(bytes: usize) -> TextSize {
    TextSize::new(u32::try_from(bytes).unwrap_or(u32::MAX))
}

/// Source text made short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown: String =
        text.chars().take_while(|character| !is_line_end(*character)).take(LONGEST).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    shown
}
