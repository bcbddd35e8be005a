//! Where the expressions of command lines end, in a text or as their bytes arrive.

use crate::TextRange;
use crate::text::size;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Code,
    /// The second `*` of `**`. The first was taken for code.
    CommentMark,
    Comment,
    /// Outside brackets, where it ends an expression.
    Comma,
    /// A `;` or a line end, at which a drive acts.
    Terminator,
}

#[derive(Debug, Default)]
pub struct Splitter {
    depth: usize,
    /// The latest bytes, in upper case.
    recent: [u8; 4],
    in_comment: bool,
}

impl Splitter {
    pub fn is_in_comment(&self) -> bool {
        self.in_comment
    }

    pub fn push(&mut self, byte: u8) -> Part {
        self.recent.rotate_left(1);
        self.recent[3] = byte.to_ascii_uppercase();
        if matches!(byte, b'\r' | b'\n') || byte == b';' && !self.in_comment {
            *self = Splitter::default();
            return Part::Terminator;
        }
        match byte {
            _ if self.in_comment => return Part::Comment,
            b',' if self.depth == 0 => return Part::Comma,
            b'*' => self.in_comment = self.recent.ends_with(b"**"),
            // The operands of `DB##` have commas and no brackets.
            b'#' if self.recent == *b"DB##" => self.depth += 1,
            b'(' | b'[' => self.depth += 1,
            b')' | b']' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.in_comment { Part::CommentMark } else { Part::Code }
    }
}

/// Comments and blank expressions are left out.
pub fn split_expressions(text: &str) -> Vec<TextRange> {
    let (mut splitter, mut ranges, mut start) = (Splitter::default(), Vec::new(), 0);
    for (at, byte) in text.bytes().chain([b'\n']).enumerate() {
        let code = match splitter.push(byte) {
            Part::Code => continue,
            Part::CommentMark => &text[start..at - 1],
            Part::Comment => "",
            Part::Comma | Part::Terminator => &text[start..at],
        };
        let code = code.trim_end_matches([' ', '\t']);
        let (end, length) = (start + code.len(), code.trim_start_matches([' ', '\t']).len());
        ranges.extend((length > 0).then(|| TextRange::new(size(end - length), size(end))));
        start = at + 1;
    }
    ranges
}
