//! The tokens that the grammar reads, each with its place in the layout of the text.

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use crate::text::is_line_end;
use crate::{Language, TextRange, TextSize};

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: SyntaxKind,
    pub range: TextRange,
    /// Its place among all the tokens.
    pub token: u32,
    /// Of its line, in columns.
    pub indent: u16,
    /// A line that `...` continues counts as one with the next.
    pub starts_line: bool,
    pub is_faulty: bool,
    /// A name that the nesting showed to be a typo for this keyword.
    pub meant: Option<SyntaxKind>,
}

pub const USUAL_TAB: u16 = 4;
pub const WIDE_TAB: u16 = 8;

const SPACES: [u8; 64] = [b' '; _];

pub fn of(text: &str, tokens: &[Token], language: Language, tab_width: u16) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::with_capacity(tokens.len());
    let (mut indent, mut starts_line, mut in_margin, mut is_continued) = (0, true, true, false);
    for (token, &Token { kind, range, is_faulty }) in (0..).zip(tokens) {
        match kind {
            _ if !kind.is_trivia() => {
                words.push(Word { kind, range, token, indent, starts_line, is_faulty, meant: None });
                (starts_line, in_margin, is_continued) = (false, false, false);
                continue;
            }
            Whitespace if !in_margin => continue,
            Newline if is_continued => is_continued = false,
            Newline | Inactive => (indent, starts_line, in_margin) = (0, true, true),
            Whitespace => {
                indent = match &text.as_bytes()[range.start().into()..range.end().into()] {
                    // As a rule a margin is a few spaces.
                    blanks if SPACES.starts_with(blanks) => indent.saturating_add(blanks.len() as u16),
                    _ => text[range]
                        .chars()
                        .fold(indent, |column, blank| next_column(column, blank, tab_width)),
                };
            }
            Continuation => is_continued = true,
            // No source says whether a line end in a comment ends an Elmo statement, so it does if it can.
            BlockComment if language.is_line_oriented() && text[range].contains(is_line_end) => {
                starts_line |= !words.last().is_some_and(|last| needs_more(last.kind));
            }
            _ => {}
        }
        in_margin &= matches!(kind, Whitespace | Newline | Inactive);
    }
    words
}

/// Whether a statement cannot end with this token.
pub fn needs_more(kind: SyntaxKind) -> bool {
    kind.is_operator() || matches!(kind, LeftParen | LeftBracket | Comma | Equals)
}

pub fn has_mixed_margins(text: &str) -> bool {
    let margins = || text.split(is_line_end).map(|line| &line[..line.len() - line.trim_start().len()]);
    ['\t', ' '].into_iter().all(|blank| margins().any(|margin| margin.contains(blank)))
}

/// How far an offset is from the start of its line.
pub fn column(text: &str, offset: TextSize, tab_width: u16) -> u16 {
    let line = text[..offset.into()].rsplit(is_line_end).next().unwrap_or_default();
    line.chars().fold(0, |column, any| next_column(column, if any == '\t' { any } else { ' ' }, tab_width))
}

fn next_column(column: u16, character: char, tab_width: u16) -> u16 {
    match character {
        '\t' => (column / tab_width + 1).saturating_mul(tab_width),
        ' ' | '\u{a0}' => column.saturating_add(1),
        _ => column,
    }
}
