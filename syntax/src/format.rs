//! The formatter of both languages. It changes only spaces and tabs: every token stays on its line,
//! so line numbers, line ends and the bytes of comments are those of the original.

mod layout;
mod lines;
mod proof;
mod spacing;

use std::fmt;

use crate::text::{line_end, line_start, size};
use crate::{Parse, TextEdit, TextRange, TextSize};
use layout::Layout;
use lines::Freeze;

/// The characters after which [`on_type`] has something to do.
pub const TRIGGERS: &[char] = &['\n', ';', END_OF_RETURN];

/// Only the parser can tell Elmo's closing `return` from one inside a block, so no editor's patterns can indent it.
const END_OF_RETURN: char = 'n';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// The columns of one level, and of a tab.
    pub indent_width: u8,
    pub use_tabs: bool,
}

/// The formatted text could not be shown to be the same program, so nothing is to be changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// Where the two first differ, counted from 1.
    pub line: usize,
}

pub fn document(parse: &Parse, style: Style) -> Result<Vec<TextEdit>, Refusal> {
    proven(parse, style, TextRange::up_to(TextSize::of(parse.text())), |_, _| {})
}

/// Formats the lines that the range touches.
pub fn range(parse: &Parse, style: Style, range: TextRange) -> Result<Vec<TextEdit>, Refusal> {
    let text = parse.text();
    let (start, end) = (clamp(text, range.start()), clamp(text, range.end()));
    // A selection of whole lines ends at the start of the next, which is not part of it.
    let ends_before_a_line = end > start && line_start(text, end) == end;
    let end = if ends_before_a_line { end - size(1) } else { line_end(text, end) };
    let lines = TextRange::new(line_start(text, start), end);
    proven(parse, style, lines, |_, _| {})
}

/// Formats the cursor's line. Where the cursor starts a line, also the line that was just ended.
pub fn on_type(parse: &Parse, style: Style, cursor: TextSize) -> Result<Vec<TextEdit>, Refusal> {
    let text = parse.text();
    let cursor = clamp(text, cursor);
    let (start, end) = (line_start(text, cursor), line_end(text, cursor));
    let is_blank = |range: TextRange| text[range].trim_matches([' ', '\t']).is_empty();
    let typed = text[TextRange::new(start, cursor)].trim_start();
    if typed.ends_with(END_OF_RETURN) && typed != "return" {
        return Ok(Vec::new());
    }
    if !is_blank(TextRange::new(start, cursor)) {
        return range(parse, style, TextRange::empty(cursor));
    }
    let ended = text[..start.into()].trim_end_matches(['\n', '\r']);
    let lines = TextRange::new(line_start(text, TextSize::of(ended)), end);
    proven(parse, style, lines, |layout, edits| {
        let fresh = TextRange::new(start, end);
        if is_blank(fresh) {
            edits.retain(|edit| edit.range.start() < start);
            let wanted = layout.indentation_of_new_line(start).filter(|wanted| *wanted != text[fresh]);
            edits.extend(wanted.map(|wanted| TextEdit::replace(fresh, wanted)));
        }
    })
}

impl Default for Style {
    fn default() -> Style {
        Style { indent_width: 4, use_tabs: false }
    }
}

impl Style {
    fn indentation(self, depth: usize) -> String {
        if self.use_tabs { "\t".repeat(depth) } else { " ".repeat(depth * self.width()) }
    }

    fn width(self) -> usize {
        usize::from(self.indent_width.max(1))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "formatting could change the meaning of line {}, so nothing was changed", self.line)
    }
}

/// Recovery from a syntax error reads the indentation around it, so a first attempt can change what is
/// reported. The second leaves alone every procedure that has one.
fn proven(
    parse: &Parse,
    style: Style,
    lines: TextRange,
    amend: impl Fn(&Layout, &mut Vec<TextEdit>),
) -> Result<Vec<TextEdit>, Refusal> {
    let attempt = |frozen| {
        let layout = Layout::new(parse, lines::collect(parse, lines, frozen), style);
        let mut edits: Vec<_> = layout.edits().filter(|edit| lines.contains_range(edit.range)).collect();
        amend(&layout, &mut edits);
        drop(layout);
        proof::check(parse, &edits).map(|()| edits)
    };
    attempt(Freeze::BrokenStatements).or_else(|_| attempt(Freeze::BrokenUnits))
}

fn clamp(text: &str, offset: TextSize) -> TextSize {
    size(text.floor_char_boundary(offset.into()))
}

#[cfg(test)]
mod tests;
