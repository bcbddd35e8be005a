//! Elmo's limits on the length of a line and of an expression, and the rules for `...`.
//! Comments, dots and trailing blanks do not count, which is the more lenient reading of the manuals.

use super::LONGEST_LINE;
use crate::SyntaxKind::*;
use crate::lexer::{Lexer, Token};
use crate::text::is_line_end;
use crate::{Code, Diagnostic, Dialect, TextRange, TextSize};

/// The characters of a line or a statement so far.
#[derive(Default)]
struct Count {
    characters: usize,
    /// They count only if more code follows.
    blanks: usize,
    /// From the token that passed the limit to the last.
    excess: Option<TextRange>,
}

impl Count {
    fn add(&mut self, token: Token, length: usize, limit: usize) {
        self.characters += std::mem::take(&mut self.blanks) + length;
        if self.characters > limit {
            self.excess = Some(self.excess.unwrap_or(token.range).cover(token.range));
        }
    }
}

pub fn check_lengths(lexer: &mut Lexer, longest_expression: usize, dialect: Dialect) {
    if is_plainly_short(&lexer.tokens) {
        return;
    }
    let mut checker = Checker {
        limits_lines: lexer.language.limits_lines(),
        longest_expression,
        dialect,
        line: Count::default(),
        statement: Count::default(),
        first: 0,
        depth: 0,
        has_long_line: false,
        dots: None,
        lexer,
    };
    (0..checker.lexer.tokens.len()).for_each(|index| checker.token(index));
    checker.end_line();
    checker.end_statement();
    if let Some((dots, _)) = checker.dots {
        let message = "`...` says that the statement goes on, but no more of it follows";
        checker.report(checker.first, Diagnostic::new(Code::UnfinishedExpression, dots, message));
    }
}

/// Most units need no counting.
fn is_plainly_short(tokens: &[Token]) -> bool {
    let mut line_start = TextSize::new(0);
    tokens.iter().all(|token| {
        line_start = if token.kind == Newline { token.range.end() } else { line_start };
        token.kind != Continuation && usize::from(token.range.end() - line_start) <= LONGEST_LINE
    })
}

struct Checker<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    limits_lines: bool,
    longest_expression: usize,
    dialect: Dialect,
    line: Count,
    statement: Count,
    /// The statement's first token.
    first: usize,
    /// Of brackets, inside which a comma ends nothing.
    depth: usize,
    has_long_line: bool,
    /// A `...` that no code has followed yet, and whether its line has ended.
    dots: Option<(TextRange, bool)>,
}

impl Checker<'_, '_> {
    fn token(&mut self, index: usize) {
        let token = self.lexer.tokens[index];
        let text = &self.lexer.text[token.range];
        match token.kind {
            Whitespace => {
                let blanks = text.bytes().filter(|byte| matches!(byte, b' ' | b'\t')).count();
                self.line.blanks += blanks;
                if self.line.characters > 0 && self.statement.characters > 0 {
                    self.statement.blanks += blanks;
                }
            }
            Continuation => self.dots = Some((token.range, false)),
            Newline => {
                self.end_line();
                match &mut self.dots {
                    Some((_, has_ended @ false)) => *has_ended = true,
                    _ => self.end_statement(),
                }
            }
            BlockComment if text.contains(is_line_end) => self.end_line(),
            Directive if !text.contains(is_line_end) => {
                self.line.add(token, text.chars().count(), LONGEST_LINE)
            }
            kind if kind.is_trivia() => {}
            _ => self.code(index, token, text.chars().count()),
        }
    }

    fn code(&mut self, index: usize, token: Token, length: usize) {
        if let Some((dots, false)) = self.dots.take() {
            let message =
                "the end of this statement cannot be found: `...` must be the last thing on its line";
            self.report(index, Diagnostic::new(Code::UnendedStatement, dots, message));
        }
        self.line.add(token, length, LONGEST_LINE);
        match token.kind {
            Semicolon => return self.end_statement(),
            Comma if self.depth == 0 => return self.end_statement(),
            LeftParen | LeftBracket => self.depth += 1,
            RightParen | RightBracket => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.statement.characters == 0 {
            self.first = index;
        }
        self.statement.add(token, length, self.longest_expression);
    }

    fn end_line(&mut self) {
        let Count { characters, excess, .. } = std::mem::take(&mut self.line);
        if let Some(excess) = excess.filter(|_| self.limits_lines) {
            let message =
                format!("this line has {characters} characters of code, and may have {LONGEST_LINE}");
            let help = "end a line with `...` to continue it on the next";
            let diagnostic = Diagnostic::new(Code::LineTooLong, excess, message).with_help(help);
            self.lexer.diagnostics.push(diagnostic.for_limit_in(self.dialect));
            self.has_long_line = true;
        }
    }

    fn end_statement(&mut self) {
        let Count { characters, excess, .. } = std::mem::take(&mut self.statement);
        let has_long_line =
            std::mem::take(&mut self.has_long_line) || (self.limits_lines && self.line.excess.is_some());
        self.depth = 0;
        let Some(excess) = excess else { return };
        self.lexer.tokens[self.first].is_faulty |= self.dialect.has_known_limits();
        if !has_long_line {
            let message = format!(
                "this expression has {characters} characters, and may have {}",
                self.longest_expression
            );
            let whole = self.lexer.tokens[self.first].range.cover(excess);
            let diagnostic = Diagnostic::new(Code::ExpressionTooLong, whole, message);
            self.lexer.diagnostics.push(diagnostic.for_limit_in(self.dialect));
        }
    }

    fn report(&mut self, token: usize, diagnostic: Diagnostic) {
        self.lexer.tokens[token].is_faulty = true;
        self.lexer.diagnostics.push(diagnostic);
    }
}
