//! The parser's machinery. Statements are read one by one, each with at most one error, as a flat list.
//! Only then are they nested, so that a missing closer can be placed with the whole unit in view.

pub mod declarations;
pub mod expressions;
mod nesting;
pub mod operators;
mod statements;
mod tree;
mod typos;
mod words;

use std::cell::OnceCell;

use rowan::GreenNode;
use rustc_hash::FxHashSet;

pub use nesting::closer_of;
pub use typos::{keyword_typo, misspelt_keyword};

use crate::SyntaxKind::{self, Eof, Error};
use crate::green::Cache;
use crate::lexer::Token;
use crate::text::excerpt;
use crate::{Code, Diagnostic, Dialect, Fix, Language, TextEdit, TextRange};
use nesting::{Item, Repair};
use words::Word;

pub struct Parsed {
    pub green: GreenNode,
    pub diagnostics: Vec<Diagnostic>,
    /// The statements that have an error.
    pub broken: Vec<TextRange>,
    /// The keywords of badly nested blocks.
    pub misnested: Vec<TextRange>,
    pub has_broken_nesting: bool,
    pub has_labels: bool,
    /// A block was still open at the end.
    pub is_left_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Unit,
    /// A comment that never ends hides the rest, so nothing is said of the blocks left open.
    CutShort,
    /// An expression or an assignment that stands alone.
    Snippet,
}

/// Reads one statement, and gives its kind.
pub type Grammar = fn(&mut Parser) -> SyntaxKind;

pub fn parse(mut parser: Parser, cache: &mut Cache) -> Parsed {
    let mut items = statements::read_all(&mut parser);
    let mut repairs = Vec::new();
    if !nesting::is_sound(parser.language, &items) {
        typos::guess_keywords(&parser, &mut items);
        repairs = repair(&parser, &mut items);
        if typos::adopt_guesses(&mut parser, &items, &repairs) {
            parser.warnings.clear();
            items = statements::read_all(&mut parser);
            repairs = repair(&parser, &mut items);
        }
    }
    let mut parsed = tree::build(&parser, &items, &repairs, cache);
    parsed.diagnostics.append(&mut parser.warnings);
    parsed
}

/// The margins are read in the way that makes the most sense of the blocks.
fn repair(parser: &Parser, items: &mut [Item]) -> Vec<Repair> {
    nesting::clues::gather(parser, items);
    let indent = |items: &mut [Item], indents: &[u16]| {
        items.iter_mut().zip(indents).for_each(|(item, indent)| item.indent = *indent);
    };
    let repaired = nesting::margins::readings(parser, items).into_iter().map(|indents| {
        indent(items, &indents);
        (nesting::repair(parser.language, items), indents)
    });
    let Some((best, indents)) = repaired.min_by_key(|(repaired, _)| repaired.cost) else { return Vec::new() };
    indent(items, &indents);
    best.repairs
}

pub struct Parser<'a> {
    pub language: Language,
    dialect: Dialect,
    grammar: Grammar,
    extent: Extent,
    text: &'a str,
    tokens: &'a [Token],
    words: Vec<Word>,
    position: usize,
    /// The statement cannot reach this word.
    limit: usize,
    /// Children before their parents.
    nodes: Vec<Node>,
    error: Option<Diagnostic>,
    warnings: Vec<Diagnostic>,
    complexity: expressions::Complexity,
    /// The names after GOTO, in lower case. Only a mistake calls for them.
    jump_targets: OnceCell<FxHashSet<String>>,
}

/// A node over the words from `start` up to `end`.
#[derive(Clone, Copy)]
struct Node {
    kind: SyntaxKind,
    start: u32,
    end: u32,
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        tokens: &'a [Token],
        language: Language,
        dialect: Dialect,
        grammar: Grammar,
        extent: Extent,
    ) -> Self {
        let words = words::of(text, tokens, language, words::USUAL_TAB);
        let nodes = Vec::with_capacity(words.len());
        Parser {
            language,
            dialect,
            grammar,
            extent,
            text,
            tokens,
            words,
            position: 0,
            limit: 0,
            nodes,
            error: None,
            warnings: Vec::new(),
            complexity: Default::default(),
            jump_targets: OnceCell::new(),
        }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub fn nth(&self, ahead: usize) -> SyntaxKind {
        let index = self.position + ahead;
        if index < self.limit { self.words[index].kind } else { Eof }
    }

    pub fn previous(&self) -> SyntaxKind {
        self.position.checked_sub(1).map_or(Eof, |index| self.words[index].kind)
    }

    pub fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    #[inline(always)]
    pub fn nth_text(&self, ahead: usize) -> &'a str {
        if self.nth(ahead) == Eof { "" } else { self.text_of(self.position + ahead) }
    }

    /// Whether a word is the first of its line, or past the statement's reach.
    pub fn starts_line(&self, ahead: usize) -> bool {
        self.nth(ahead) == Eof || self.words[self.position + ahead].starts_line
    }

    /// Whether the next word touches the current one.
    pub fn is_joined(&self) -> bool {
        self.nth(1) != Eof
            && self.words[self.position].range.end() == self.words[self.position + 1].range.start()
    }

    /// Whether a GOTO of this unit names the current word.
    pub fn at_jump_target(&self) -> bool {
        let targets = self.jump_targets.get_or_init(|| {
            let jumps = self.words.windows(2).filter(|pair| pair[0].kind == SyntaxKind::GotoKeyword);
            jumps.map(|pair| self.text[pair[1].range].to_ascii_lowercase()).collect()
        });
        targets.contains(&self.nth_text(0).to_ascii_lowercase())
    }

    pub fn bump(&mut self) {
        self.position = (self.position + 1).min(self.limit);
    }

    /// Takes the current word as what it was meant to be.
    pub fn bump_as(&mut self, kind: SyntaxKind) {
        if !self.at(Eof) {
            self.words[self.position].kind = kind;
            self.bump();
        }
    }

    /// Undoes `bump_as`, so that words which are read again give their errors again.
    fn forget_guesses(&mut self, positions: std::ops::Range<usize>) {
        for word in &mut self.words[positions] {
            word.kind = self.tokens[word.token as usize].kind;
        }
    }

    pub fn eat(&mut self, kind: SyntaxKind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.bump();
        }
        is_there
    }

    /// Makes a node of the words since `start`, if there are any.
    pub fn finish(&mut self, start: usize, kind: SyntaxKind) {
        if start < self.position {
            self.nodes.push(Node { kind, start: start as u32, end: self.position as u32 });
        }
    }

    /// Puts words in an `Error` node until `stops`.
    pub fn skip_until(&mut self, stops: impl Fn(&Parser) -> bool) {
        let start = self.position;
        while !self.at(Eof) && !stops(self) {
            self.bump();
        }
        self.finish(start, Error);
    }

    pub fn has_error(&self) -> bool {
        self.error.is_some()
    }

    /// Only a statement's first error is kept, as the rest follow from it.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.error.get_or_insert(diagnostic);
    }

    /// Reports the current word.
    pub fn reject(&mut self, code: Code, message: impl Into<String>) {
        self.report(Diagnostic::new(code, self.range_of(self.position), message));
    }

    /// Reports the current word as a fault that Elmo numbers only as a bad format.
    pub fn reject_format(&mut self, code: Code, message: &str) {
        self.report(
            Diagnostic::new(code, self.range_of(self.position), message).numbered_as(Code::SyntaxError),
        );
    }

    /// Reports the current word as the first beyond one of SimplIQ's limits.
    pub fn pass_limit(&mut self, code: Code, message: String) {
        match Diagnostic::new(code, self.range_of(self.position), message).for_limit_in(self.dialect) {
            error if error.is_error() => self.report(error),
            warning => self.warnings.push(warning),
        }
    }

    /// Reports the current word, and offers another in its place.
    pub fn reject_for(&mut self, code: Code, message: impl Into<String>, meant: &str) {
        let range = self.range_of(self.position);
        self.report(Diagnostic::new(code, range, message).with_suggestion(range, Some(meant)));
    }

    pub fn expected(&mut self, code: Code, what: &str) {
        if !self.has_error() {
            self.report(self.describe_missing(code, what));
        }
    }

    /// Reports that `text` is missing, and offers to put it after the last word.
    pub fn expected_text(&mut self, code: Code, text: &str) {
        let end = self.range_of(self.position.saturating_sub(1)).end();
        let shown = format!("`{}`", text.trim());
        let fix = Fix::guess(format!("Insert {shown}"), TextEdit::insert(end, text));
        self.report(self.describe_missing(code, &shown).with_fix(fix));
    }

    /// Where the vendor does not tell faults apart, all are syntax errors.
    pub fn code(&self, numbered: Code) -> Code {
        if self.language.numbers_errors() { numbered } else { Code::SyntaxError }
    }

    pub fn range_of(&self, position: usize) -> TextRange {
        self.words.get(position).or(self.words.last()).map(|word| word.range).unwrap_or_default()
    }

    pub fn text_of(&self, position: usize) -> &'a str {
        &self.text[self.range_of(position)]
    }

    pub fn text_between(&self, start: usize, end: usize) -> &'a str {
        &self.text[self.range_of(start).cover(self.range_of(end.saturating_sub(1)))]
    }

    /// Whether all the words since `start` make one node of these kinds.
    pub fn last_node_is(&self, start: usize, kinds: &[SyntaxKind]) -> bool {
        self.nodes.last().is_some_and(|node| node.start as usize == start && kinds.contains(&node.kind))
    }

    /// What is missing at the end of a line is reported on that line, not on the word that starts the next.
    fn describe_missing(&self, code: Code, what: &str) -> Diagnostic {
        let (place, relation) = match self.position.checked_sub(1) {
            Some(previous) if self.starts_line(0) => (previous, " after"),
            _ => (self.position, ", but found"),
        };
        let message = format!("expected {what}{relation} `{}`", excerpt(self.text_of(place)));
        Diagnostic::new(code, self.range_of(place), message)
    }
}
