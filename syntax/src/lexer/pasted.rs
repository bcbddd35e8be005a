//! Characters that come with text copied from a manual or a word processor. Each is lexed as what it stands for.

use super::{Lexer, punctuation};
use crate::SyntaxKind::{self, *};
use crate::{Code, Diagnostic, Fix, TextEdit, TextRange};

impl Lexer<'_> {
    #[cold]
    pub(super) fn beyond_ascii(&mut self) -> (SyntaxKind, usize) {
        let rest = self.rest();
        let character = rest.chars().next().unwrap_or_default();
        if is_curly_quote(character) {
            return self.string();
        }
        let Some((name, meant)) = look_alike(character) else {
            return if character.is_alphanumeric() { self.word() } else { (Unknown, character.len_utf8()) };
        };
        let (kind, count) = match meant {
            "" | " " => (Whitespace, rest.chars().take_while(|next| *next == character).count()),
            "..." if self.language.limits_lines() => (Continuation, 1),
            _ => (punctuation(meant.as_bytes()).map_or(Unknown, |(kind, _)| kind), 1),
        };
        let range = self.ahead(count * character.len_utf8());
        let advice = match meant {
            "" => "remove it".to_owned(),
            " " => "write a plain space".to_owned(),
            _ if kind == Unknown => "remove it".to_owned(),
            _ => format!("write `{meant}`"),
        };
        let message = format!("this is {name} (U+{:04X}); {advice}", u32::from(character));
        let fix = match kind {
            Unknown => Fix::guess(format!("Remove {name}"), TextEdit::delete(range)),
            _ => Fix {
                title: format!("Replace {name}"),
                edits: vec![TextEdit::replace(range, meant.repeat(count))],
                // Some PDF files print their minus signs with a soft hyphen.
                certain: character != SOFT_HYPHEN && !self.would_mark_a_comment(range, meant),
            },
        };
        self.diagnostics.push(Diagnostic::new(Code::PastedCharacter, range, message).with_fix(fix));
        (kind, range.len().into())
    }

    /// As `2××3` would, and then parse.
    fn would_mark_a_comment(&self, range: TextRange, meant: &str) -> bool {
        let is_mark = |character: char| matches!(character, '*' | '/' | '×' | '∗' | '÷');
        let (before, after) = (&self.text[..range.start().into()], &self.text[range.end().into()..]);
        matches!(meant, "" | "*" | "/") && (before.ends_with(is_mark) || after.starts_with(is_mark))
    }
}

const SOFT_HYPHEN: char = '\u{ad}';

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '″' | '‘' | '’')
}

fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{a0}' | '\u{202f}' => ("a no-break space", " "),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", " "),
        '\u{200b}'..='\u{200f}' | '\u{2060}' => ("an invisible character", ""),
        SOFT_HYPHEN => ("a soft hyphen", ""),
        '–' => ("an en dash", "-"),
        '—' => ("an em dash", "-"),
        '−' => ("a typographic minus sign", "-"),
        '\u{2010}'..='\u{2012}' => ("a typographic hyphen", "-"),
        '…' => ("an ellipsis", "..."),
        '×' | '∗' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '≤' => ("a less-or-equal sign", "<="),
        '≥' => ("a greater-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "!="),
        '；' => ("a full-width semicolon", ";"),
        '，' => ("a full-width comma", ","),
        '：' => ("a full-width colon", ":"),
        '＝' => ("a full-width equals sign", "="),
        '（' => ("a full-width parenthesis", "("),
        '）' => ("a full-width parenthesis", ")"),
        _ => return None,
    })
}
