//! Completion that knows the place: it offers only what could stand there.

mod context;
mod keywords;
mod names;
mod snippets;
#[cfg(test)]
mod tests;

use ninepin_syntax::ast::{AstNode, Compound};
use ninepin_syntax::text::size;
use ninepin_syntax::{SyntaxKind, TextEdit, TextRange, TextSize};

use self::context::Expected;
use super::tree::{KeywordCase, is_word_character};
use super::{Markup, NameKind, hover};
use crate::elmo::commands::Command;
use crate::{Analysis, Scope};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The part of a word that is typed so far. An item replaces it; the editor filters by it.
    pub range: TextRange,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// The items may change as the word grows, so an editor must ask again and not just filter them.
    pub is_provisional: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    pub documentation: Markup,
    /// What is inserted, where that is not the label. A snippet's is in the protocol's snippet syntax.
    pub text: Option<String>,
    /// Declares, elsewhere in the file, a variable that a snippet needs.
    pub declaration: Option<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Name(NameKind),
    Keyword,
    /// The closer that the open block still lacks.
    Closer,
    Snippet,
}

impl Completion {
    pub fn new(label: impl Into<String>, kind: CompletionKind, detail: Option<String>) -> Completion {
        let (label, documentation) = (label.into(), Markup::default());
        Completion { label, kind, detail, documentation, text: None, declaration: None }
    }

    pub(super) fn of_name(name: &str, kind: NameKind, detail: Option<String>) -> Completion {
        Completion::new(name, CompletionKind::Name(kind), detail)
    }

    pub(super) fn of_command(command: &Command) -> Completion {
        let mut item = Completion::of_name(command.name, NameKind::Command, Some(command.meaning.to_owned()));
        hover::document_command(&mut item.documentation, command, None);
        item
    }
}

pub fn completions(analysis: &Analysis, offset: TextSize) -> Completions {
    let start = size(analysis.text()[..offset.into()].trim_end_matches(is_word_character).len());
    let range = TextRange::new(start, offset);
    let open = context::open_blocks(analysis, start);
    let blocks = Vec::from_iter(open.iter().filter_map(Compound::cast));
    let procedure = blocks.iter().find(|block| block.kind() == SyntaxKind::Procedure);
    let scope = procedure.and_then(|procedure| analysis.scope_at(procedure.range().start()));
    let case = KeywordCase::before(analysis, start);
    let mut list = List { analysis, word: range, blocks, scope, case, items: Vec::new() };
    match context::expected(analysis, range) {
        Expected::Statement => list.statement(),
        Expected::Expression => list.expression(),
        Expected::Variable(ty) => list.variables(ty),
        Expected::Label { has_mark } => list.labels(has_mark),
        Expected::ResetTarget => list.reset_targets(),
        Expected::GlobalVariable(ty) => list.globals_to_import(ty),
        Expected::NewProcedure => list.procedures_to_define(),
        Expected::NewLabel if list.scope.is_none() => list.automatic_routines(),
        Expected::Keywords(kinds) => list.keywords(kinds),
        Expected::Directive => list.directives(),
        Expected::Macro => list.macros(),
        Expected::Nothing | Expected::NewLabel => {}
    }
    list.drop_hidden();
    let is_provisional = list.keep_typed_case();
    Completions { range, items: list.items, is_provisional }
}

/// The items so far, and what is known of the place.
struct List<'a> {
    analysis: &'a Analysis,
    word: TextRange,
    /// Innermost first.
    blocks: Vec<Compound<'a>>,
    scope: Option<Scope>,
    case: KeywordCase,
    items: Vec<Completion>,
}

impl List<'_> {
    fn statement(&mut self) {
        self.missing_closer();
        if self.takes_statements() {
            self.names(false);
        }
        self.statement_keywords();
    }

    fn expression(&mut self) {
        self.names(true);
        if self.scope.is_some() {
            self.keywords(&[SyntaxKind::NargoutKeyword]);
        }
    }

    /// A word that is whole and right in another letter case stays as it is typed, or an editor would take the
    /// Enter that ends its line for a wish to change it. Tells whether the word may yet become such a one.
    fn keep_typed_case(&mut self) -> bool {
        let (typed, ignores_case) =
            (&self.analysis.text()[self.word], self.analysis.language().ignores_case());
        let mut is_on_the_way = false;
        for item in self.items.iter_mut().filter(|item| item.text.is_none()) {
            let start = item.label.get(..typed.len()).unwrap_or_default();
            let is_caseless = ignores_case || item.kind == CompletionKind::Name(NameKind::Command);
            if is_caseless && start != typed && start.eq_ignore_ascii_case(typed) {
                is_on_the_way = true;
                item.text = (item.label.len() == typed.len()).then(|| typed.to_owned());
            }
        }
        is_on_the_way
    }

    /// A switch has none outside its arms, nor Multi-Tech outside a procedure.
    fn takes_statements(&self) -> bool {
        self.last_head()
            .map_or(self.analysis.language().has_global_labels(), |head| head != SyntaxKind::SwitchKeyword)
    }

    fn add_name(&mut self, name: &str, kind: NameKind, detail: Option<String>) -> &mut Completion {
        self.items.push_mut(Completion::of_name(name, kind, detail))
    }
}
