//! Lexes one unit of an Elmo program line by line, obeys its directives and notes the uses of macros.

mod directives;

use std::sync::Arc;

use super::macros::{MacroMention, Macros, Piece};
use crate::SyntaxKind::{self, *};
use crate::lexer::{Lexer, Token};
use crate::{Code, Diagnostic, Dialect, TextRange, limits};

pub struct Preprocessor<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    dialect: Dialect,
    pub macros: Arc<Macros>,
    pub mentions: Vec<MacroMention>,
    /// Each with the index of the macro's name among the tokens.
    pub uses: Vec<(usize, Vec<Piece>)>,
    pub warnings: Vec<Diagnostic>,
    /// Some token is a branch that is not taken.
    pub has_inactive: bool,
    conditions: Vec<Condition>,
    /// An `#else` without an `#if` has been reported, so its `#endif` is not.
    has_stray_branch: bool,
    /// Bytes that the macros used so far stand for.
    growth: usize,
}

/// An open `#if`.
struct Condition {
    opener: TextRange,
    is_active: bool,
    /// No later branch can be active.
    is_settled: bool,
    has_else: bool,
    /// It is itself in a branch that is not taken.
    is_skipped: bool,
    /// A half-typed one has had its error.
    needs_closer: bool,
}

impl<'a, 'text> Preprocessor<'a, 'text> {
    pub fn new(
        lexer: &'a mut Lexer<'text>,
        dialect: Dialect,
        macros: Arc<Macros>,
    ) -> Preprocessor<'a, 'text> {
        Preprocessor {
            lexer,
            dialect,
            macros,
            mentions: Vec::new(),
            uses: Vec::new(),
            warnings: Vec::new(),
            has_inactive: false,
            conditions: Vec::new(),
            has_stray_branch: false,
            growth: 0,
        }
    }

    /// Lexes up to the next function's definition, or on to the one after it. A unit never ends inside an `#if`.
    pub fn lex_unit(&mut self, mut functions_to_pass: usize) {
        while self.lexer.offset < self.lexer.text.len() {
            let start = self.lexer.tokens.len();
            self.lex_line();
            let line = &self.lexer.tokens[start..];
            let first = line.iter().position(|token| !token.kind.is_trivia());
            let is_definition = first.is_some_and(|first| line[first].kind == ProcKeyword)
                && line.iter().all(|token| token.kind != Semicolon);
            if is_definition && start > 0 && self.conditions.is_empty() {
                if functions_to_pass == 0 {
                    return self.lexer.truncate(start);
                }
                functions_to_pass -= 1;
            }
            let hash =
                first.map(|first| start + first).filter(|first| self.text(self.lexer.tokens[*first]) == "#");
            match hash {
                Some(hash) if self.directive(hash) => {}
                _ if self.is_active() => self.note_uses(start),
                _ => self.deactivate(start),
            }
        }
        for condition in std::mem::take(&mut self.conditions).into_iter().filter(|open| open.needs_closer) {
            let message = "this directive has no closing `#endif`";
            self.report(Code::MissingEndifDirective, condition.opener, message);
        }
    }

    /// With the lines that continue it.
    fn lex_line(&mut self) {
        loop {
            let start = self.lexer.tokens.len();
            let end = loop {
                if let end @ (Newline | Eof) = self.lexer.advance() {
                    break end;
                }
            };
            let kinds = self.lexer.tokens[start..].iter().rev().map(|token| token.kind);
            if end == Eof || !kinds.take_while(|kind| kind.is_trivia()).any(|kind| kind == Continuation) {
                return;
            }
        }
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    fn note_uses(&mut self, start: usize) {
        if self.macros.by_name.is_empty() {
            return;
        }
        for index in start..self.lexer.tokens.len() {
            let token = self.lexer.tokens[index];
            if !self.mention(token) {
                continue;
            }
            let pieces = self.macros.expand(&[self.piece(token)]);
            self.growth += pieces.iter().flatten().map(|(_, text)| text.len()).sum::<usize>();
            let allowed = limits::MACRO_GROWTH + limits::MACRO_GROWTH_FACTOR * self.lexer.offset;
            match pieces.filter(|_| self.growth <= allowed.min(limits::MOST_MACRO_GROWTH)) {
                Some(pieces) => self.uses.push((index, pieces)),
                None => {
                    self.lexer.tokens[index].is_faulty = true;
                    self.report_too_large(token.range);
                }
            }
        }
    }

    /// Notes a token if it names a macro, and tells whether it does.
    fn mention(&mut self, token: Token) -> bool {
        let found = self.macros.by_name.get_key_value(self.text(token)).filter(|_| token.kind == Name);
        let Some((name, found)) = found else { return false };
        self.mentions.push(MacroMention {
            range: token.range,
            name: name.clone(),
            number: found.number,
            is_definition: false,
        });
        true
    }

    fn deactivate(&mut self, start: usize) {
        let joins_previous =
            start.checked_sub(1).is_some_and(|previous| self.lexer.tokens[previous].kind == Inactive);
        let (start, end) = (start - usize::from(joins_previous), self.lexer.tokens.len());
        let from = self.lexer.tokens[start].range.start();
        // A comment that never ends hides the `#endif` too.
        let is_moot =
            |found: &mut Diagnostic| found.range.start() >= from && found.code != Code::UnterminatedComment;
        while self.lexer.diagnostics.pop_if(is_moot).is_some() {}
        self.merge(start, end, Inactive);
        self.has_inactive = true;
    }

    fn merge(&mut self, start: usize, end: usize, kind: SyntaxKind) {
        let range = self.lexer.tokens[start].range.cover(self.lexer.tokens[end - 1].range);
        self.lexer.tokens.splice(start..end, [Token { kind, range, is_faulty: false }]);
    }

    fn text(&self, token: Token) -> &'text str {
        &self.lexer.text[token.range]
    }

    fn piece(&self, token: Token) -> Piece {
        (token.kind, self.text(token).into())
    }

    fn report(&mut self, code: Code, range: TextRange, message: impl Into<std::string::String>) {
        self.lexer.diagnostics.push(Diagnostic::new(code, range, message));
    }

    fn report_too_large(&mut self, range: TextRange) {
        let message = "the macros here stand for more text than ninepin's limit allows";
        self.report(Code::UnsupportedMacro, range, message);
    }
}
