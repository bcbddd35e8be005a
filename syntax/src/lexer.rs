//! Text to tokens, for both languages. What belongs to another language is lexed too, so as to explain it.

mod pasted;
mod strings;

use crate::SyntaxKind::{self, *};
use crate::language::keywords;
use crate::text::is_line_end;
use crate::{Code, Diagnostic, Fix, Language, TextEdit, TextRange, TextSize, limits};

/// Room for a short procedure.
const USUAL_TOKENS: usize = 256;

static IS_IN_A_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: SyntaxKind,
    pub range: TextRange,
    /// It has been reported, so its statement needs no other error.
    pub is_faulty: bool,
}

pub struct Lexer<'a> {
    pub text: &'a str,
    pub language: Language,
    pub tokens: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
    /// Where the next token starts.
    pub offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, language: Language) -> Lexer<'a> {
        Lexer { text, language, tokens: Vec::with_capacity(USUAL_TOKENS), diagnostics: Vec::new(), offset: 0 }
    }

    /// Adds the next token, and gives its kind.
    #[inline(always)]
    pub fn advance(&mut self) -> SyntaxKind {
        let rest = &self.text.as_bytes()[self.offset..];
        let Some(&first) = rest.first() else { return Eof };
        let (kind, length) = match first {
            // A single space is the commonest token.
            b' ' if matches!(rest.get(1), Some(b'!'..=b'~')) => (Whitespace, 1),
            b' ' | b'\t' => (Whitespace, blanks_length(rest)),
            b'\n' => (Newline, 1),
            b'\r' => (Newline, 1 + usize::from(rest.get(1) == Some(&b'\n'))),
            b'0'..=b'9' => self.number(),
            _ if IS_IN_A_WORD[usize::from(first)] => self.word(),
            _ if let Some(token) = punctuation(rest) => token,
            _ => return self.advance_with_care(),
        };
        self.add(kind, length, false)
    }

    /// Takes back the tokens from this one on, and what was said of them.
    pub fn truncate(&mut self, count: usize) {
        let Some(first) = self.tokens.get(count).map(|token| token.range.start()) else { return };
        self.tokens.truncate(count);
        while self.diagnostics.pop_if(|diagnostic| diagnostic.range.start() >= first).is_some() {}
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn ahead(&self, length: usize) -> TextRange {
        TextRange::new(TextSize::new(self.offset as u32), TextSize::new((self.offset + length) as u32))
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(is_line_end).unwrap_or(rest.len())]
    }

    #[inline(always)]
    fn add(&mut self, kind: SyntaxKind, length: usize, is_faulty: bool) -> SyntaxKind {
        self.tokens.push(Token { kind, range: self.ahead(length), is_faulty });
        self.offset += length;
        kind
    }

    /// For the tokens that can be wrong, or depend on the language.
    #[inline(never)]
    fn advance_with_care(&mut self) -> SyntaxKind {
        let reported = self.diagnostics.len();
        let (kind, length) = match &self.text.as_bytes()[self.offset..] {
            bytes @ ([0x0b | 0x0c | 0x1a, ..] | [0xef, 0xbb, 0xbf, ..]) => (Whitespace, blanks_length(bytes)),
            [b'"' | b'\'', ..] => self.string(),
            [b'/', b'*', ..] => self.block_comment(),
            [b'/', b'/', ..] => self.slash_comment(),
            [b'*', b'*', ..] if self.language.has_star_comments() => (LineComment, self.rest_of_line().len()),
            [b'*', b'*', ..] => (Star, 1),
            [b'.', b'0'..=b'9', ..] => self.number(),
            [b'.', b'.', b'.', ..] if self.language.limits_lines() => (Continuation, 3),
            [b'#', b'#' | b'@', ..] if self.language.has_global_labels() => (LabelMark, 2),
            [b'<', b'>', ..] => self.foreign_operator("<>", "!=", NotEqual),
            [b':', b'=', ..] if self.language.has_colon_ranges() => (Colon, 1),
            [b':', b'=', ..] => self.foreign_operator(":=", "=", Equals),
            [0x80..=0xff, ..] => self.beyond_ascii(),
            _ => (Unknown, 1),
        };
        let is_faulty = self.diagnostics.len() > reported;
        self.diagnostics.truncate(reported.max(limits::LEXER_ERRORS));
        self.add(kind, length, is_faulty)
    }

    #[inline(always)]
    fn word(&self) -> (SyntaxKind, usize) {
        let (rest, length) = (&self.text.as_bytes()[self.offset..], word_length(self.text, self.offset));
        match keywords::lookup(self.language, &rest[..length]) {
            // The command `IF[1]` may be written in lower case, as any command may.
            Some(IfKeyword) if self.language.has_drive() && rest.starts_with(b"if[") => (Name, length),
            keyword => (keyword.unwrap_or(Name), length),
        }
    }

    #[inline(never)]
    fn number(&self) -> (SyntaxKind, usize) {
        // Most are a few digits, with plainly nothing more of the number after them.
        let rest = &self.text.as_bytes()[self.offset..];
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if rest.get(digits).is_some_and(|next| *next <= b'-' || matches!(next, b':' | b';' | b']')) {
            return (Integer, digits);
        }
        match number(self.rest()) {
            (Real, length) if self.rest()[length..].starts_with('.') => {
                (Real, self.address().unwrap_or(length))
            }
            number => number,
        }
    }

    /// The length of the network address that comes next, where a Gold drive takes one.
    #[cold]
    fn address(&self) -> Option<usize> {
        let written = self.tokens.iter().rev().filter(|token| token.kind != Whitespace).take(5);
        let ["=", "]", "10" | "11" | "12", "[", "AA"] =
            Vec::from_iter(written.map(|token| &self.text[token.range]))[..]
        else {
            return None;
        };
        let length =
            self.rest().bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'.').count();
        network_address(&self.rest()[..length]).map(|_| length)
    }

    #[cold]
    fn block_comment(&mut self) -> (SyntaxKind, usize) {
        let Some(inside) = self.rest()[2..].find("*/") else {
            let message = "this comment is never closed; end it with `*/`";
            self.diagnostics.push(Diagnostic::new(Code::UnterminatedComment, self.ahead(2), message));
            return (BlockComment, self.rest().len());
        };
        if self.language.is_command_line() {
            let message = "on a command line a comment starts with `**`, and runs to the end of the line";
            self.diagnostics.push(Diagnostic::new(Code::SyntaxError, self.ahead(2), message));
        }
        (BlockComment, inside + 4)
    }

    #[cold]
    fn slash_comment(&mut self) -> (SyntaxKind, usize) {
        let line = self.rest_of_line();
        let comment = line.trim_end_matches(is_blank);
        let (message, edit) = match self.language {
            Language::Elmo => return (LineComment, line.len()),
            Language::ElmoBatch => {
                ("on a command line a comment starts with `**`", TextEdit::replace(self.ahead(2), "**"))
            }
            Language::MultiTech => {
                let block = format!("/*{} */", comment[2..].replace("*/", "* /"));
                (
                    "`//` does not start a comment; write `/* … */`",
                    TextEdit::replace(self.ahead(comment.len()), block),
                )
            }
        };
        let fix = Fix {
            certain: !self.may_divide(&comment[2..]),
            ..Fix::guess("Change the comment's marks", edit)
        };
        self.diagnostics.push(Diagnostic::new(Code::SyntaxError, self.ahead(2), message).with_fix(fix));
        (LineComment, line.len())
    }

    /// Whether a `//` with this text after it may be a slip for `/`, as in `PA=1000//2`.
    fn may_divide(&self, after: &str) -> bool {
        let before = self.tokens.iter().rev().find(|token| token.kind != Whitespace);
        let follows_value = before
            .is_some_and(|token| matches!(token.kind, Name | Integer | Real | RightParen | RightBracket));
        // No expression starts with two names.
        let mut words = after.split_whitespace();
        let is_prose = words.next().is_none_or(|first| {
            first.chars().all(char::is_alphabetic)
                && words.next().is_some_and(|second| second.starts_with(char::is_alphanumeric))
        });
        follows_value && !is_prose && self.language.is_command_line()
    }

    #[cold]
    fn foreign_operator(&mut self, written: &str, meant: &str, kind: SyntaxKind) -> (SyntaxKind, usize) {
        let code = if self.language.numbers_errors() { Code::UnknownOperator } else { Code::SyntaxError };
        let range = self.ahead(written.len());
        let diagnostic = Diagnostic::new(code, range, format!("there is no `{written}` operator"));
        self.diagnostics.push(diagnostic.with_suggestion(range, Some(meant)));
        (kind, written.len())
    }
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\x0b' | '\x0c' | '\x1a' | '\u{feff}')
}

fn blanks_length(text: &[u8]) -> usize {
    let mut rest = text;
    while let [b' ' | b'\t' | 0x0b | 0x0c | 0x1a, after @ ..] | [0xef, 0xbb, 0xbf, after @ ..] = rest {
        rest = after.strip_prefix(b"   ").unwrap_or(after);
    }
    text.len() - rest.len()
}

/// Letters beyond ASCII count, so that a name with one is refused once, where it is declared.
#[inline(always)]
fn word_length(text: &str, start: usize) -> usize {
    let bytes = &text.as_bytes()[start..];
    let ascii = bytes.iter().position(|byte| !IS_IN_A_WORD[usize::from(*byte)]).unwrap_or(bytes.len());
    if bytes.get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    std::hint::cold_path();
    text[start..]
        .find(|character: char| !character.is_alphanumeric() && character != '_')
        .unwrap_or(bytes.len())
}

/// Such as `10.0.0.5`, with its first byte as the highest.
pub fn network_address(text: &str) -> Option<i32> {
    let bytes = text.split('.').map(|part| part.parse().ok()).collect::<Option<Vec<u8>>>()?;
    bytes.try_into().ok().map(i32::from_be_bytes)
}

fn number(text: &str) -> (SyntaxKind, usize) {
    let bytes = text.as_bytes();
    let after = |from: usize, is_digit: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| is_digit(byte)).count()
    };
    let (mut kind, mut end) = (Integer, after(0, u8::is_ascii_digit));
    if matches!(bytes, [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit()) {
        end = after(2, u8::is_ascii_hexdigit);
    } else {
        if text[end..].starts_with('.')
            && (!text[end..].starts_with("...") || text[end..].starts_with("...."))
        {
            (kind, end) = (Real, after(end + 1, u8::is_ascii_digit));
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
            (kind, end) = (Real, after(end + 2, u8::is_ascii_digit));
        }
    }
    match word_length(text, end) {
        0 => (kind, end),
        letters => (Unknown, end + letters),
    }
}

/// Those that are the same in every language.
#[inline(always)]
fn punctuation(bytes: &[u8]) -> Option<(SyntaxKind, usize)> {
    Some(match bytes {
        [b'/', b'*' | b'/', ..] | [b'*', b'*', ..] | [b'<', b'>', ..] | [b':', b'=', ..] => return None,
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'=', b'=', ..] => (EqualEqual, 2),
        [b'!', b'=', ..] => (NotEqual, 2),
        [b'<', b'<', ..] => (ShiftLeft, 2),
        [b'>', b'>', ..] => (ShiftRight, 2),
        [b'&', b'&', ..] => (AndAnd, 2),
        [b'|', b'|', ..] => (OrOr, 2),
        [b'(', ..] => (LeftParen, 1),
        [b')', ..] => (RightParen, 1),
        [b'[', ..] => (LeftBracket, 1),
        [b']', ..] => (RightBracket, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b':', ..] => (Colon, 1),
        [b'=', ..] => (Equals, 1),
        [b'+', ..] => (Plus, 1),
        [b'-', ..] => (Minus, 1),
        [b'*', ..] => (Star, 1),
        [b'/', ..] => (Slash, 1),
        [b'%', ..] => (Percent, 1),
        [b'!', ..] => (Bang, 1),
        [b'~', ..] => (Tilde, 1),
        [b'<', ..] => (Less, 1),
        [b'>', ..] => (Greater, 1),
        [b'&', ..] => (Ampersand, 1),
        [b'|', ..] => (Pipe, 1),
        [b'^', ..] => (Caret, 1),
        _ => return None,
    })
}
