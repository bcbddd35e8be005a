//! Offsets as the lines and columns that reports give.

use ninepin_syntax::text::{LineIndex, is_line_end};
use ninepin_syntax::{TextRange, TextSize};
use serde::Serialize;

/// Counted from 1, with columns in characters. The end is just past the last character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Span {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

pub(super) struct Positions<'a> {
    text: &'a str,
    lines: LineIndex,
    /// The characters before each block, so that a column on a very long line is not counted from its start.
    characters_before_block: Vec<usize>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str) -> Positions<'a> {
        let mut characters_before_block = vec![0];
        let mut total = 0;
        for block in text.as_bytes().chunks(BLOCK) {
            total += count_characters(block);
            characters_before_block.push(total);
        }
        Positions { text, lines: LineIndex::new(text), characters_before_block }
    }

    pub fn span(&self, range: TextRange) -> Span {
        let ((line, column), (end_line, end_column)) =
            (self.position(range.start()), self.position(range.end()));
        Span { line, column, end_line, end_column }
    }

    /// The line that holds an offset: its number, where it starts, and its text without the line end.
    pub fn line_at(&self, offset: TextSize) -> (usize, usize, &'a str) {
        let line = self.lines.line(offset);
        let range = self.lines.line_range(line);
        (line + 1, range.start().into(), self.text[range].trim_end_matches(is_line_end))
    }

    /// An empty range. Lines count from 1.
    pub fn start_of_line(&self, line: usize) -> TextRange {
        TextRange::empty(self.lines.line_range(line - 1).start())
    }

    fn position(&self, offset: TextSize) -> (usize, usize) {
        let (line, start, _) = self.line_at(offset);
        (line, self.characters_before(offset.into()) - self.characters_before(start) + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        let block = offset / BLOCK;
        self.characters_before_block[block] + count_characters(&self.text.as_bytes()[block * BLOCK..offset])
    }
}

const BLOCK: usize = 128;

fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() { bytes.len() } else { bytes.iter().filter(|byte| **byte & 0xc0 != 0x80).count() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_across_blocks() {
        let text = format!("a\r\nb\r{}x\ny", "é😀".repeat(100));
        let start = TextSize::of(text.trim_end_matches(['x', '\n', 'y']));
        let span = Positions::new(&text).span(TextRange::new(start, TextSize::of(&text)));
        assert_eq!(span, Span { line: 3, column: 201, end_line: 4, end_column: 2 });
    }
}
