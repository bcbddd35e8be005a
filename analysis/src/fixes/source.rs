//! Finds things in a file, and writes new code in its line ends, indentation and letter case.

use std::string::String;

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::ast::Token;
use ninepin_syntax::spelling::in_case_of;
use ninepin_syntax::text::{indentation, is_line_end, line_end, line_ending, line_start};
use ninepin_syntax::{Language, SyntaxNode, SyntaxToken, TextEdit, TextRange, TextSize};

use crate::Analysis;
use crate::ide::tree::{all_tokens, token_after, token_before};

pub struct Source<'a> {
    pub analysis: &'a Analysis,
    pub text: &'a str,
    pub language: Language,
    pub root: SyntaxNode,
}

impl<'a> Source<'a> {
    pub fn new(analysis: &'a Analysis) -> Source<'a> {
        Source { analysis, text: analysis.text(), language: analysis.language(), root: analysis.syntax() }
    }

    pub fn token_at(&self, offset: TextSize) -> Option<SyntaxToken> {
        token_after(&self.root, offset)
    }

    /// The nodes around a place, from the inside out.
    pub fn nodes_at(&self, offset: TextSize) -> impl Iterator<Item = SyntaxNode> + use<> {
        std::iter::successors(self.token_at(offset).and_then(|token| token.parent()), SyntaxNode::parent)
    }

    pub fn enclosing(&self, offset: TextSize, kind: SyntaxKind) -> Option<SyntaxNode> {
        self.nodes_at(offset).find(|node| node.kind() == kind)
    }

    /// Every procedure, declaration and statement that is inside no other.
    pub fn top_level(&self) -> impl Iterator<Item = SyntaxNode> + use<> {
        self.root.children().flat_map(|unit| unit.children()).flat_map(|node| match node.kind() {
            Block => node.children().collect(),
            _ => vec![node],
        })
    }

    /// A keyword as this file writes it, or else as it writes its first.
    pub fn keyword(&self, kind: SyntaxKind) -> String {
        let keywords = || all_tokens(&self.root).filter(|token| token.kind().is_keyword());
        let is_alike = |token: &SyntaxToken| {
            token.kind() == kind || (kind.is_type_keyword() && token.kind().is_type_keyword())
        };
        let model = keywords().find(is_alike).or_else(|| keywords().next());
        self.keyword_like(kind, model.as_ref().map(Token::from))
    }

    pub fn keyword_like(&self, kind: SyntaxKind, model: Option<Token>) -> String {
        let keyword = self.language.keyword_text(kind).unwrap_or_default();
        let model = model.filter(|_| self.language.ignores_case());
        model.map_or_else(|| keyword.to_owned(), |model| in_case_of(keyword, model.text()))
    }

    /// One level, as the nearest block around this place that is indented has it.
    pub fn indent_unit(&self, offset: TextSize) -> &'a str {
        let of_compound = |compound: SyntaxNode| {
            let block = compound.children().find(|child| child.kind() == Block)?;
            let inner = indentation(self.text, block.text_range().start());
            inner
                .strip_prefix(indentation(self.text, compound.text_range().start()))
                .filter(|unit| !unit.is_empty())
        };
        self.nodes_at(offset).find_map(of_compound).unwrap_or("    ")
    }

    /// A line end and the indentation of the line at `offset`.
    pub fn new_line_like(&self, offset: TextSize) -> String {
        format!("{}{}", line_ending(self.text, offset), indentation(self.text, offset))
    }

    pub fn starts_its_line(&self, offset: TextSize) -> bool {
        line_start(self.text, offset) + TextSize::of(indentation(self.text, offset)) == offset
    }

    /// Puts a statement before the one at `offset`.
    pub fn insert_before(&self, offset: TextSize, statement: &str) -> TextEdit {
        let separator =
            if self.starts_its_line(offset) { self.new_line_like(offset) } else { " ".to_owned() };
        TextEdit::insert(offset, format!("{statement}{separator}"))
    }

    /// Puts a statement after a node: on a line of its own, unless more code follows on the node's.
    pub fn insert_after(&self, node: &SyntaxNode, indent: &str, statement: &str) -> TextEdit {
        let mut end = node.text_range().end();
        while let Some(token) = self.token_at(end).filter(|token| !matches!(token.kind(), Newline | Envelope))
        {
            match token.kind() {
                Semicolon | Comma | Whitespace | LineComment | BlockComment => end = token.text_range().end(),
                _ => return TextEdit::insert(end, format!("{statement} ")),
            }
        }
        TextEdit::insert(end, format!("{}{indent}{statement}", line_ending(self.text, end)))
    }

    /// Puts lines above a top-level node, and above the comments that stand directly over it.
    pub fn insert_above(&self, node: &SyntaxNode, lines: &str) -> TextEdit {
        let mut start = node.text_range().start();
        let (mut at, mut line_ends) = (start, 0);
        while let Some(token) = token_before(&self.root, at).filter(|_| line_ends < 2) {
            at = token.text_range().start();
            match token.kind() {
                Whitespace => {}
                Newline => line_ends += 1,
                LineComment | BlockComment if self.starts_its_line(at) => (start, line_ends) = (at, 0),
                _ => break,
            }
        }
        let ending = line_ending(self.text, start);
        TextEdit::insert(start, format!("{lines}{ending}{}", self.new_line_like(start)))
    }

    /// Adds a declaration to those that a procedure starts with.
    pub fn declare_local(&self, procedure: &SyntaxNode, declaration: &str) -> Option<TextEdit> {
        let block = procedure.children().find(|child| child.kind() == Block)?;
        let mut starts =
            block.children().filter(|child| child.kind() != Label).map(|child| child.text_range().start());
        let indent = starts
            .find(|start| self.starts_its_line(*start))
            .map_or("", |start| indentation(self.text, start));
        let declarations = block.children().take_while(|child| child.kind() == Declaration);
        let last = declarations.filter(self.in_force_at(procedure.text_range().end())).last();
        Some(self.insert_after(&last.or_else(|| procedure.first_child())?, indent, declaration))
    }

    /// Tells of a node whether it is in no branch of an `#if` that ends before `offset`.
    pub fn in_force_at(&self, offset: TextSize) -> impl Fn(&SyntaxNode) -> bool {
        let earlier = all_tokens(&self.root).take_while(|token| token.text_range().start() < offset);
        let (mut open, mut ended) = (Vec::new(), Vec::<TextRange>::new());
        for directive in earlier.filter(|token| token.kind() == Directive) {
            let (text, at) = (directive.text(), directive.text_range().start());
            if text.starts_with("#e")
                && let Some(start) = open.pop()
            {
                ended.truncate(ended.partition_point(|inner| inner.start() < start));
                ended.push(TextRange::new(start, at));
            }
            if text.starts_with("#if") || text.starts_with("#else") {
                open.push(at);
            }
        }
        move |node| {
            let at = node.text_range().start();
            ended
                .get(ended.partition_point(|branch| branch.end() <= at))
                .is_none_or(|branch| !branch.contains(at))
        }
    }

    /// Deletes a range, and its lines if nothing else is on them.
    pub fn remove(&self, range: TextRange) -> TextEdit {
        let end = line_end(self.text, range.end());
        let rest = &self.text[TextRange::new(range.end(), end)];
        let kept = rest.trim_start_matches([' ', '\t']);
        if !self.starts_its_line(range.start()) || !kept.is_empty() {
            return TextEdit::delete(TextRange::new(range.start(), end - TextSize::of(kept)));
        }
        let ends_the_text = end == TextSize::of(self.text);
        let ending = if ends_the_text { "" } else { line_ending(self.text, end) };
        TextEdit::delete(TextRange::new(line_start(self.text, range.start()), end + TextSize::of(ending)))
    }
}

/// Indents every line but the first, and but those that are empty.
pub fn indented(code: &str, unit: &str) -> String {
    let mut lines = code.split_inclusive(is_line_end);
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |result, line| result + if line.starts_with(is_line_end) { "" } else { unit } + line)
}

/// Sorts edits, and makes one of the insertions at one place, as editors differ on their order.
pub fn joined(mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    edits.dedup_by(|later, earlier| {
        let meet = later.range == earlier.range;
        if meet {
            earlier.text.push_str(&later.text);
        }
        meet
    });
    edits
}
