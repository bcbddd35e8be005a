//! Code that is written outside a script and uses its names, as in the strings of a scenario.
//! It has no locals, so its tokens alone tell what each name means, even while it is half typed.

mod conditions;

use ninepin_syntax::text::size;
use ninepin_syntax::{Dialect, Language, Parse, SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::NameKind;
use super::completion::{self, Completion, CompletionKind, Completions};
use super::hover::{self, Hover};
use super::names::{describe_global, named_globals, reference_at};
use super::semantic_tokens::{self, SemanticToken, TokenKind};
use super::tree::{KeywordCase, all_tokens, is_word_character};
use crate::Analysis;
use crate::builtins::Builtin;
use crate::declarations::{Global, GlobalId};
use crate::elmo::commands::{self, Command, Kind};
use crate::references::{Access, Reference, Symbol};
use crate::world_names::MARK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    /// `name` or `name(arguments)`.
    EntryPoint,
    /// What a host sends to a drive.
    CommandLine,
    /// The name of a procedure, a function or a label.
    Routine,
    /// The name of a global variable.
    Variable,
    /// A drive command that can be read, such as `PX` or `UI[1]`.
    DriveParameter,
    /// An expression that also sees the script's macros and the world's `$` names.
    Condition,
}

/// Offsets and ranges are in `text`.
#[derive(Clone, Copy)]
pub struct Embedded<'a> {
    pub script: &'a Analysis,
    pub kind: CodeKind,
    pub text: &'a str,
}

impl Embedded<'_> {
    /// Each name but the world's, in order. One that nothing declares is a `Symbol::Scratch`.
    pub fn references(&self) -> Vec<Reference> {
        let mut is_routine = matches!(self.kind, CodeKind::EntryPoint | CodeKind::Routine);
        let mut references = Vec::new();
        for token in all_tokens(&self.syntax()).filter(|token| !token.kind().is_trivia()) {
            if token.kind() == SyntaxKind::Name && !self.text[token.text_range()].contains('$') {
                let (range, symbol) = (token.text_range(), self.resolve(token.text(), is_routine));
                references.push(Reference { range, symbol, access: Access::Mention, through_macro: false });
            }
            is_routine = token.kind() == SyntaxKind::LabelMark;
        }
        references
    }

    pub fn reference_at(&self, offset: TextSize) -> Option<Reference> {
        self.references().into_iter().find(|reference| reference.range.contains_inclusive(offset))
    }

    /// Where the script introduces the name at an offset.
    pub fn definition(&self, offset: TextSize) -> Option<TextRange> {
        match self.reference_at(offset)?.symbol {
            Symbol::Global(id) => {
                Some(self.script.site(self.script.declarations().definition(id).unwrap_or(id)).name)
            }
            Symbol::Macro(name, _) => conditions::last_definition(self.script, &name).map(|(range, _)| range),
            symbol @ Symbol::Scratch(_) => {
                self.script.references().find(|found| found.symbol == symbol).map(|found| found.range)
            }
            _ => None,
        }
    }

    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let Some(reference) = self.reference_at(offset) else { return self.hover_of_world_name(offset) };
        let found = match (self.definition(offset), &reference.symbol) {
            (Some(definition), _) => hover::hover(self.script, definition.start()),
            (None, Symbol::Scratch(_)) => None,
            (None, symbol) if self.kind == CodeKind::Condition => {
                hover::of_symbol(self.script, symbol.clone())
            }
            (None, _) => hover::hover(&self.as_command_line()?, offset),
        };
        Some(Hover { range: reference.range, ..found? })
    }

    pub fn completions(&self, offset: TextSize) -> Completions {
        let before = self.text[..offset.into()].trim_end_matches(is_word_character);
        let items = match self.kind {
            CodeKind::EntryPoint if before.contains('(') => self.variables(),
            CodeKind::EntryPoint | CodeKind::Routine => self.globals(Global::is_routine),
            CodeKind::CommandLine if before.ends_with("##") => self.globals(Global::is_routine),
            CodeKind::CommandLine => {
                let own = self.as_command_line().map(|line| completion::completions(&line, offset).items);
                let is_name = |item: &Completion| matches!(item.kind, CompletionKind::Name(_));
                match own.filter(|own| !own.is_empty()) {
                    Some(own) => {
                        self.variables().into_iter().chain(own.into_iter().filter(is_name)).collect()
                    }
                    None => Vec::new(),
                }
            }
            CodeKind::Condition => return self.completions_of_condition(before, offset),
            CodeKind::Variable => self.variables(),
            CodeKind::DriveParameter if before.is_empty() => drive_parameters(self.script.options().dialect),
            CodeKind::DriveParameter => Vec::new(),
        };
        Completions { range: TextRange::new(size(before.len()), offset), items, is_provisional: false }
    }

    /// Sorted, and without overlaps.
    pub fn semantic_tokens(&self) -> Vec<SemanticToken> {
        let names = self.references().into_iter();
        let mut tokens =
            Vec::from_iter(names.map(|name| semantic_tokens::name(self.script, &name, &mut None)));
        tokens.extend(all_tokens(&self.syntax()).filter_map(|token| semantic_tokens::lexical(&token)));
        let built_in = TokenKind::Name(NameKind::Builtin);
        tokens.extend(self.world_names().into_iter().map(|(range, _)| SemanticToken::new(range, built_in)));
        tokens.sort_by_key(|token| token.range.start());
        tokens
    }

    /// What could stand as a variable: the script's globals, or else the scratch variables of its command lines.
    fn variables(&self) -> Vec<Completion> {
        if !self.script.language().is_command_line() {
            return self.globals(|global| !global.is_routine());
        }
        let mut scratch = Vec::from_iter(self.script.references().filter_map(|found| match found.symbol {
            Symbol::Scratch(name) => Some(name),
            _ => None,
        }));
        scratch.sort();
        scratch.dedup();
        scratch.iter().map(|name| Completion::of_name(name, NameKind::Variable, None)).collect()
    }

    fn resolve(&self, name: &str, wants_routine: bool) -> Symbol {
        let (declarations, language) = (self.script.declarations(), self.script.language());
        if self.kind == CodeKind::Condition
            && let Some((_, symbol)) = conditions::last_definition(self.script, name)
        {
            return symbol;
        }
        // A label may be called `bg`. Only after `##` is that not the command.
        let command = commands::lookup(name).filter(|_| language.has_drive() && !wants_routine);
        let is_hidden = |global: &Global| {
            self.kind == CodeKind::DriveParameter || (command.is_some() && global.is_routine())
        };
        (declarations.lookup(name).filter(|id| !is_hidden(&declarations[*id])).map(Symbol::Global))
            .or(command.map(|command| Symbol::Command(command, None)))
            .or_else(|| Builtin::lookup(language, name).map(Symbol::Builtin))
            .unwrap_or_else(|| Symbol::Scratch(name.into()))
    }

    fn globals(&self, is_wanted: fn(&Global) -> bool) -> Vec<Completion> {
        let case = KeywordCase::before(self.script, TextSize::of(self.script.text()));
        let item = |(id, global): (GlobalId, &Global)| {
            let detail = describe_global(self.script, id, &case);
            Completion::of_name(&global.name, NameKind::of_global(global), Some(detail))
        };
        named_globals(self.script).filter(|(_, global)| is_wanted(global)).map(item).collect()
    }

    fn syntax(&self) -> SyntaxNode {
        let language =
            if self.script.language().has_drive() { Language::ElmoBatch } else { self.script.language() };
        // So that `$ms` is one token, and not the command `MS`.
        let mark = if self.kind == CodeKind::Condition { MARK } else { '$' };
        Parse::new(&self.text.replace('$', &mark.to_string()), language, self.script.options().dialect)
            .syntax()
    }

    /// With no program loaded, since editor features look for a global's declaration in their own text.
    fn as_command_line(&self) -> Option<Analysis> {
        let options = self.script.options().clone();
        self.script.language().has_drive().then(|| Analysis::command_line(self.text, None, options))
    }
}

/// What the name at an offset of the script means, if code outside the script can use it too.
pub fn shared_symbol_at(script: &Analysis, offset: TextSize) -> Option<Symbol> {
    let symbol = reference_at(script, offset)?.symbol;
    matches!(symbol, Symbol::Global(_) | Symbol::Scratch(_) | Symbol::Macro(..)).then_some(symbol)
}

fn drive_parameters(dialect: Dialect) -> Vec<Completion> {
    let item = |command: &Command| Completion {
        text: command.is_indexed().then(|| format!("{}[1]", command.name)),
        ..Completion::of_command(command)
    };
    commands::of(dialect).filter(|command| command.kind != Kind::Action).map(item).collect()
}
