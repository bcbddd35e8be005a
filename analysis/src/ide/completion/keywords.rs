//! The keywords that fit at the cursor, in the file's letter case.

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::ast::{AstNode, Compound};
use ninepin_syntax::closer_of;

use super::{Completion, CompletionKind, List};

impl List<'_> {
    /// Those that the language lacks are passed over.
    pub(super) fn keywords(&mut self, kinds: &[SyntaxKind]) {
        for keyword in kinds.iter().filter_map(|kind| self.case.keyword(*kind)) {
            if !self.items.iter().any(|item| item.label == keyword) {
                self.items.push(Completion::new(keyword, CompletionKind::Keyword, None));
            }
        }
    }

    pub(super) fn directives(&mut self) {
        if self.analysis.language().has_directives() && self.analysis.options().dialect.has_extensions() {
            for directive in ["define", "undef", "if", "ifdef", "ifndef", "elseif", "else", "endif"] {
                self.items.push(Completion::new(directive, CompletionKind::Keyword, None));
            }
        }
    }

    pub(super) fn missing_closer(&mut self) {
        let language = self.analysis.language();
        let Some(closer) = self.blocks.first().map(|block| closer_of(language, block.kind())) else { return };
        let lacks_it = |block: &Compound| {
            closer_of(language, block.kind()) == closer
                && block.closer().is_none_or(|written| written.text_range().start() == self.word.start())
        };
        // Among nested blocks with one closer, the parser can only guess which of them is the open one.
        if self.blocks.iter().any(lacks_it)
            && let Some(keyword) = self.case.keyword(closer)
        {
            self.items.push(Completion::new(keyword, CompletionKind::Closer, None));
        }
    }

    pub(super) fn statement_keywords(&mut self) {
        let mut kinds = self.block_continuations();
        if self.takes_statements() {
            kinds.extend([
                IfKeyword,
                WhileKeyword,
                ForKeyword,
                SwitchKeyword,
                TryKeyword,
                GotoKeyword,
                ReturnKeyword,
            ]);
            kinds.extend([WaitKeyword, UntilKeyword, ExitKeyword, ResetKeyword]);
        }
        let is_in = |kinds: &[SyntaxKind]| self.blocks.iter().any(|block| kinds.contains(&block.kind()));
        kinds.extend(is_in(&[For, While, Switch]).then_some(BreakKeyword));
        kinds.extend(is_in(&[For, While]).then_some(ContinueKeyword));
        if self.takes_declarations() {
            kinds.extend([IntegerKeyword, FloatKeyword, StringKeyword]);
            kinds.extend(is_in(&[Procedure]).then_some(GlobalKeyword));
        }
        kinds.extend(self.blocks.is_empty().then_some(ProcKeyword));
        if !self.analysis.options().dialect.has_extensions() {
            kinds.retain(|kind| !matches!(kind, TryKeyword | ContinueKeyword));
        }
        self.keywords(&kinds);
        self.snippets(&kinds);
    }

    /// The keyword of the innermost block's clause that the cursor is in.
    pub(super) fn last_head(&self) -> Option<SyntaxKind> {
        let heads = self.blocks.first()?.clauses().filter_map(|clause| clause.head.keyword());
        let earlier = heads.take_while(|keyword| keyword.text_range().start() < self.word.start());
        earlier.last().map(|keyword| keyword.kind())
    }

    /// What carries on or closes the innermost block.
    fn block_continuations(&self) -> Vec<SyntaxKind> {
        let Some(block) = self.blocks.first() else { return Vec::new() };
        let has_default = || {
            let mut keywords =
                block.clauses().flat_map(|clause| clause.statements()).flat_map(|arm| arm.first_token());
            keywords.any(|keyword| {
                keyword.kind() == DefaultKeyword && keyword.text_range().start() != self.word.start()
            })
        };
        let mut kinds = match self.last_head() {
            Some(IfKeyword | ElseifKeyword) => vec![ElseKeyword, ElseifKeyword],
            Some(SwitchKeyword) if has_default() => vec![CaseKeyword],
            Some(SwitchKeyword | CaseKeyword) if block.kind() == Switch => vec![CaseKeyword, DefaultKeyword],
            Some(TryKeyword) => vec![CatchKeyword],
            Some(ProcKeyword) if self.statements_before(block).next().is_none() => vec![ForwardKeyword],
            _ => Vec::new(),
        };
        kinds.push(closer_of(self.analysis.language(), block.kind()));
        kinds
    }

    fn takes_declarations(&self) -> bool {
        match self.blocks.as_slice() {
            [] => true,
            [only] => {
                only.kind() == Procedure && self.statements_before(only).all(|kind| kind == Declaration)
            }
            _ => false,
        }
    }

    fn statements_before(&self, block: &Compound) -> impl Iterator<Item = SyntaxKind> {
        let statements = block.clauses().flat_map(|clause| clause.statements());
        statements.take_while(|node| node.text_range().start() < self.word.start()).map(|node| node.kind())
    }
}
