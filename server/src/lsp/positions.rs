//! Where three units meet: the protocol's UTF-16, the rope's characters and the tree's bytes.
//! Whatever lies outside the text, or inside a character or a line end, is moved back to a true place.

use ninepin_syntax::text::{is_line_end, size};
use ninepin_syntax::{TextRange, TextSize};
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

use crate::error::Error;

pub fn apply(text: &mut Rope, change: &TextDocumentContentChangeEvent) {
    let Some(range) = change.range else { return *text = Rope::from_str(&change.text) };
    let (start, end) = (character_at(text, range.start), character_at(text, range.end));
    text.remove(start.min(end)..start.max(end));
    text.insert(start.min(end), &change.text);
}

pub fn offset(text: &Rope, position: Position) -> TextSize {
    size(text.char_to_byte(character_at(text, position)))
}

pub fn text_range(text: &Rope, range: Range) -> TextRange {
    TextRange::empty(offset(text, range.start)).cover_offset(offset(text, range.end))
}

pub fn position(text: &Rope, offset: TextSize) -> Position {
    let offset = usize::from(offset).min(text.len_bytes());
    let splits_line_end =
        text.get_byte(offset) == Some(b'\n') && offset > 0 && text.byte(offset - 1) == b'\r';
    let offset = offset - usize::from(splits_line_end);
    let line = text.byte_to_line(offset);
    let column = if text.len_bytes() == text.len_chars() {
        offset - text.line_to_byte(line)
    } else {
        text.char_to_utf16_cu(text.byte_to_char(offset)) - text.char_to_utf16_cu(text.line_to_char(line))
    };
    Position::new(line as u32, column as u32)
}

pub fn range(text: &Rope, range: TextRange) -> Range {
    Range::new(position(text, range.start()), position(text, range.end()))
}

pub fn of_error(error: &Error) -> Position {
    let (line, column) = error.position.unwrap_or((1, 1));
    Position::new(line.saturating_sub(1) as u32, column.saturating_sub(1) as u32)
}

pub fn utf16_length(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
}

/// Converts many offsets in rising order, in one pass over the text and not one search each.
pub struct Walker<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Walker<'a> {
    pub fn new(text: &'a str) -> Walker<'a> {
        Walker { text: text.as_bytes(), offset: 0, position: Position::default() }
    }

    pub fn advance_to(&mut self, offset: TextSize) -> Position {
        let end = usize::from(offset).clamp(self.offset, self.text.len());
        for at in self.offset..end {
            match self.text[at] {
                b'\r' if self.text.get(at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => self.position = Position::new(self.position.line + 1, 0),
                // A character counts at its first byte, and twice if it has four.
                0x80..0xC0 => {}
                0xF0.. => self.position.character += 2,
                _ => self.position.character += 1,
            }
        }
        self.offset = end;
        self.position
    }
}

fn character_at(text: &Rope, position: Position) -> usize {
    let number = position.line as usize;
    let Some(line) = text.get_line(number) else { return text.len_chars() };
    let line_end = line.chars_at(line.len_chars()).reversed().take_while(|last| is_line_end(*last)).count();
    let column = line.utf16_cu_to_char((position.character as usize).min(line.len_utf16_cu()));
    text.line_to_char(number) + column.min(line.len_chars() - line_end)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a😀ü\r\nb\u{c}\u{85}\u{2028}c\r\rd\n";

    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let at = |wanted: char| position(&Rope::from_str(TEXT), size(TEXT.find(wanted).unwrap()));
        let expected = [(0, 3), (0, 4), (1, 4), (3, 0)].map(|(line, column)| Position::new(line, column));
        assert_eq!(['ü', '\n', 'c', 'd'].map(at), expected);
    }

    #[test]
    fn every_place_converts_there_and_back_by_either_road() {
        // Long enough for the rope to have several chunks.
        for text in [TEXT.repeat(200), "ab\r\n\rc\n".repeat(300)] {
            let (rope, mut walker) = (Rope::from_str(&text), Walker::new(&text));
            for at in (0..=text.len()).filter(|at| text.is_char_boundary(*at)) {
                let place = position(&rope, size(at));
                assert_eq!(walker.advance_to(size(at)), place);
                let splits_line_end = text[..at].ends_with('\r') && text[at..].starts_with('\n');
                assert_eq!(offset(&rope, place), size(at - usize::from(splits_line_end)));
            }
        }
    }

    #[test]
    fn false_places_are_moved_back() {
        let at = |(line, column)| usize::from(offset(&Rope::from_str(TEXT), Position::new(line, column)));
        let expected = [1, TEXT.find('\r').unwrap(), TEXT.len(), TEXT.len()];
        assert_eq!([(0, 2), (0, u32::MAX), (4, 9), (u32::MAX, 0)].map(at), expected);
    }
}
