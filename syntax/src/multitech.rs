//! What is particular to Multi-Tech's router scripts.

mod grammar;
mod strings;

pub(crate) use grammar::{snippet, statement};
pub use strings::string_value;

use crate::Language;
use crate::SyntaxKind::*;
use crate::lexer::Lexer;

/// Whether a `.scr` file is in this language. Windows dial-up scripts also have `proc main`, but nothing after it.
pub fn looks_like_script(text: &str) -> bool {
    let mut lexer = Lexer::new(text, Language::MultiTech);
    // The last tokens before this one, where `;` stands for any place at which a statement can start.
    let mut before = [Eof, Eof, Semicolon];
    loop {
        let kind = match lexer.advance() {
            Eof => return false,
            Newline => Newline,
            kind if kind.is_trivia() => continue,
            kind => kind,
        };
        if matches!((before, kind), ([Semicolon | Newline, ProcKeyword, Name], LeftParen | Colon | Semicolon))
        {
            return true;
        }
        // There a `;` at the start of a line begins a comment.
        let is_comment_mark = kind == Semicolon && matches!(before, [Eof, Eof, _] | [_, _, Newline]);
        before = [before[1], before[2], if is_comment_mark { Unknown } else { kind }];
        lexer.tokens.clear();
        lexer.diagnostics.clear();
    }
}

/// Lexes up to the next PROC, or on to the one after it.
pub(crate) fn lex_unit(lexer: &mut Lexer, mut procedures_to_pass: usize) {
    let mut proc_keyword: Option<usize> = None;
    loop {
        match lexer.advance() {
            Eof => return,
            kind if kind.is_trivia() => {}
            ProcKeyword => proc_keyword = Some(lexer.tokens.len() - 1),
            kind => match proc_keyword
                .take()
                .filter(|_| kind == Name)
                .map(|keyword| start_of_margin(lexer, keyword))
            {
                Some(1..) if procedures_to_pass > 0 => procedures_to_pass -= 1,
                Some(boundary @ 1..) => return lexer.truncate(boundary),
                _ => {}
            },
        }
    }
}

fn start_of_margin(lexer: &Lexer, token: usize) -> usize {
    token - lexer.tokens[..token].iter().rev().take_while(|token| token.kind == Whitespace).count()
}

#[cfg(test)]
mod tests {
    use super::looks_like_script;

    #[test]
    fn scripts_are_told_from_other_scr_files() {
        assert!(looks_like_script("/* dial */\r\nPROC main;\r\nENDPROC"));
        assert!(looks_like_script("integer a; proc f(integer b);"));
        assert!(!looks_like_script(
            "; Windows\r\nproc main\r\n  ; proc other;\r\n  waitfor \"login:\"\r\nendproc"
        ));
        assert!(!looks_like_script("/* proc main; */ LINE 0,0 1,1"));
    }
}
