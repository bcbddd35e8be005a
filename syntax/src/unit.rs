//! A unit: a procedure and what follows it up to the next. It is parsed alone, and all its ranges are its own.

use std::sync::Arc;

use rowan::{GreenNode, GreenToken};
use smol_str::SmolStr;

use crate::ast::Node;
use crate::elmo::{self, MacroMention, Macros, Preprocessor, SourceMap};
use crate::green::Cache;
use crate::lexer::Lexer;
use crate::parser::{Extent, Grammar, Parser};
use crate::{
    Code, Diagnostic, Dialect, Language, SyntaxKind, SyntaxNode, TextRange, TextSize, multitech, parser,
};

#[derive(Debug)]
pub struct Unit {
    /// The errors.
    pub diagnostics: Vec<Diagnostic>,
    /// About the bodies of macros, which the checks see only as values.
    pub warnings: Vec<Diagnostic>,
    /// Which block a statement is in may then be a guess.
    pub has_broken_nesting: bool,
    /// Whether any statement is a label. Most units have none, and their trees need no search.
    pub has_labels: bool,
    /// A comment that never ends hides the rest of the file.
    pub is_cut_short: bool,
    pub macro_mentions: Vec<MacroMention>,
    /// The text in the branches of `#if` that are not taken.
    pub inactive: Vec<TextRange>,
    pub(crate) green: GreenNode,
    /// Those that have a syntax error, in order.
    pub(crate) broken_statements: Vec<TextRange>,
    /// Pasted characters, and the keywords of badly nested blocks.
    pub(crate) broken_tokens: Vec<TextRange>,
    /// Those in force at its end.
    pub(crate) macros: Arc<Macros>,
    /// How far from its start the text had a say in it.
    pub(crate) looked_at: usize,
    /// The tree with the macros expanded, if it uses any.
    expanded: Option<GreenNode>,
    source_map: SourceMap,
    is_left_open: bool,
}

/// What stays the same for all the units of a text.
pub(crate) struct Reader {
    pub language: Language,
    pub dialect: Dialect,
    pub extent: Extent,
    pub cache: Cache,
}

impl Unit {
    pub fn length(&self) -> TextSize {
        self.green.text_len()
    }

    /// The tree as it was written.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// The tree that checks read. Its ranges mean nothing until they have been through `written`.
    pub fn expanded(&self) -> Node<'_> {
        Node::root(self.expanded.as_ref().unwrap_or(&self.green))
    }

    /// The same tree, for a check that must look up or sideways.
    pub fn expanded_cursor(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.expanded.as_ref().unwrap_or(&self.green).clone())
    }

    #[inline]
    pub fn written(&self, range: TextRange) -> TextRange {
        if self.expanded.is_none() { range } else { self.source_map.written(range) }
    }

    /// Each use of a macro, in order: where it is written, and the text that it stands for.
    pub fn expansions(&self) -> Vec<(TextRange, String)> {
        let text = self.expanded.as_ref().map(GreenNode::to_string).unwrap_or_default();
        self.source_map.uses().map(|(expanded, written)| (written, text[expanded].to_owned())).collect()
    }

    pub fn is_from_macro(&self, range: TextRange) -> bool {
        self.source_map.is_expanded(range)
    }

    /// Whether a written range takes in the name of a macro.
    pub fn holds_macro(&self, range: TextRange) -> bool {
        let first = self.macro_mentions.partition_point(|mention| mention.range.end() <= range.start());
        self.macro_mentions.get(first).is_some_and(|mention| mention.range.start() < range.end())
    }

    /// Whether a written range starts in a statement that has a syntax error.
    pub fn is_statement_broken(&self, range: TextRange) -> bool {
        let first = self.broken_statements.partition_point(|broken| broken.end() <= range.start());
        self.broken_statements.get(first).is_some_and(|broken| broken.start() <= range.start())
    }

    /// The macros that can be used at an offset, with their bodies, by name.
    pub fn macros_at(&self, offset: TextSize) -> Vec<(SmolStr, SmolStr)> {
        let later =
            self.macro_mentions.iter().find(|mention| mention.is_definition && mention.range.end() >= offset);
        let defined = self
            .macros
            .by_name
            .iter()
            .filter(|(_, found)| later.is_none_or(|later| found.number < later.number));
        let mut macros: Vec<_> = defined.map(|(name, found)| (name.clone(), found.written.clone())).collect();
        macros.sort();
        macros
    }

    /// The part of a Composer file that is no program.
    pub(crate) fn envelope(text: &str) -> Unit {
        let token = GreenToken::new(SyntaxKind::Envelope.into(), text);
        Unit::new(GreenNode::new(SyntaxKind::Unit.into(), [token.into()]), Arc::default())
    }

    fn new(green: GreenNode, macros: Arc<Macros>) -> Unit {
        Unit {
            diagnostics: Vec::new(),
            warnings: Vec::new(),
            broken_statements: Vec::new(),
            broken_tokens: Vec::new(),
            has_broken_nesting: false,
            has_labels: false,
            is_cut_short: false,
            macro_mentions: Vec::new(),
            inactive: Vec::new(),
            green,
            macros,
            looked_at: 0,
            expanded: None,
            source_map: SourceMap::default(),
            is_left_open: false,
        }
    }
}

impl Reader {
    /// The unit that a text starts with. It depends on nothing but the text and the macros.
    pub fn unit(&mut self, text: &str, macros: &Arc<Macros>) -> Unit {
        let mut first = self.read(text, macros, 0);
        let rest = &text[first.length().into()..];
        if !first.is_left_open || rest.is_empty() {
            return first;
        }
        // Either it lacks a closer, or the next procedure is inside it.
        let second = self.read(rest, &first.macros, 0);
        let joint = self.read(text, macros, 1);
        if joint.diagnostics.len() < first.diagnostics.len() + second.diagnostics.len() {
            return joint;
        }
        first.looked_at = joint.looked_at;
        first
    }

    pub fn read(&mut self, text: &str, macros: &Arc<Macros>, procedures_to_pass: usize) -> Unit {
        let mut lexer = Lexer::new(text, self.language);
        let (mut macros, mut macro_mentions, mut uses) = (macros.clone(), Vec::new(), Vec::new());
        let (mut warnings, mut has_inactive) = (Vec::new(), false);
        match self.language {
            Language::MultiTech => multitech::lex_unit(&mut lexer, procedures_to_pass),
            Language::ElmoBatch => while lexer.advance() != SyntaxKind::Eof {},
            Language::Elmo => {
                let mut preprocessor = Preprocessor::new(&mut lexer, self.dialect, macros);
                preprocessor.lex_unit(procedures_to_pass);
                Preprocessor { macros, mentions: macro_mentions, uses, warnings, has_inactive, .. } =
                    preprocessor;
            }
        }
        if let Some(longest_expression) = self.language.longest_expression() {
            elmo::check_lengths(&mut lexer, longest_expression, self.dialect);
        }
        let Lexer { tokens, mut diagnostics, offset, .. } = lexer;
        let is_cut_short = diagnostics.iter().any(|diagnostic| diagnostic.code == Code::UnterminatedComment);
        diagnostics.retain(|diagnostic| !is_cut_short || diagnostic.code != Code::MissingEndifDirective);
        let extent = if is_cut_short { Extent::CutShort } else { self.extent };
        let text = &text[..tokens.last().map_or(0, |last| last.range.end().into())];
        let grammar: Grammar = match (self.language, extent) {
            (Language::MultiTech, Extent::Snippet) => multitech::snippet,
            (Language::MultiTech, _) => multitech::statement,
            (Language::Elmo, Extent::Snippet) | (Language::ElmoBatch, _) => elmo::command,
            (Language::Elmo, _) => elmo::statement,
        };
        let mut parsed = parser::parse(
            Parser::new(text, &tokens, self.language, self.dialect, grammar, extent),
            &mut self.cache,
        );
        let mut unit = Unit::new(parsed.green.clone(), macros);
        if has_inactive {
            let inactive = tokens.iter().filter(|token| token.kind == SyntaxKind::Inactive);
            unit.inactive = inactive.map(|token| token.range).collect();
        }
        if !uses.is_empty() {
            let (text, tokens, source_map) = SourceMap::expand(text, &tokens, &uses);
            parsed = parser::parse(
                Parser::new(&text, &tokens, self.language, self.dialect, grammar, extent),
                &mut self.cache,
            );
            (unit.expanded, unit.source_map) = (Some(parsed.green), source_map);
        }
        let pasted =
            diagnostics.iter().filter(|found| found.code == Code::PastedCharacter).map(|found| found.range);
        unit.broken_tokens =
            parsed.misnested.iter().map(|range| unit.written(*range)).chain(pasted).collect();
        unit.broken_statements = parsed.broken.iter().map(|range| unit.written(*range)).collect();
        macro_mentions.sort_by_key(|mention| mention.range.start());
        diagnostics
            .extend(parsed.diagnostics.into_iter().map(|diagnostic| unit.source_map.to_written(diagnostic)));
        warnings.extend(diagnostics.extract_if(.., |diagnostic| !diagnostic.is_error()));
        let (has_broken_nesting, is_left_open) = (parsed.has_broken_nesting, parsed.is_left_open);
        // The lexer looks at one more character to find the end of a token.
        let looked_at = offset + char::MAX.len_utf8();
        Unit {
            diagnostics,
            warnings,
            has_broken_nesting,
            has_labels: parsed.has_labels,
            is_cut_short,
            macro_mentions,
            looked_at,
            is_left_open,
            ..unit
        }
    }
}
