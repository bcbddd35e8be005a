//! What only a condition can name: the world's `$` names, and the script's macros.

use ninepin_syntax::text::size;
use ninepin_syntax::{SyntaxKind, TextRange, TextSize};

use super::{CodeKind, Embedded, drive_parameters};
use crate::Analysis;
use crate::builtins::Builtin;
use crate::ide::completion::{Completion, Completions};
use crate::ide::hover::{self, Hover};
use crate::ide::tree::all_tokens;
use crate::ide::{Markup, NameKind};
use crate::references::Symbol;
use crate::world_names::{WorldName, can_call};

impl Embedded<'_> {
    /// Each with its `$`.
    pub(super) fn world_names(&self) -> Vec<(TextRange, WorldName)> {
        if self.kind != CodeKind::Condition {
            return Vec::new();
        }
        let root = self.syntax();
        let marked = all_tokens(&root).filter(|token| self.text[token.text_range()].starts_with('$'));
        marked
            .filter_map(|token| {
                Some((token.text_range(), WorldName::in_code(token.text(), self.script.language())?))
            })
            .collect()
    }

    pub(super) fn hover_of_world_name(&self, offset: TextSize) -> Option<Hover> {
        let (range, name) =
            self.world_names().into_iter().find(|(range, _)| range.contains_inclusive(offset))?;
        let mut markup = Markup::default();
        markup.code(self.script.language(), name.form());
        markup.prose(name.meaning());
        Some(Hover { range, markup })
    }

    /// `before` is the text up to the word at the cursor.
    pub(super) fn completions_of_condition(&self, before: &str, offset: TextSize) -> Completions {
        let (script, language) = (self.script, self.script.language());
        let start = size(before.strip_suffix('$').unwrap_or(before).len());
        let world = WorldName::all(language).iter().map(|name| world_item(*name));
        let items = if self.is_in_string(offset) {
            Vec::new()
        } else if before.ends_with('$') {
            world.collect()
        } else {
            let macros = script.macros_at(TextSize::of(script.text())).into_iter();
            let macros = macros.map(|(name, body)| {
                Completion::of_name(&name, NameKind::Macro, Some(format!("#define {name} {body}")))
            });
            let commands =
                if language.has_drive() { drive_parameters(script.options().dialect) } else { Vec::new() };
            let names = self.variables().into_iter().chain(macros).chain(world);
            names.chain(functions(script)).chain(commands).collect()
        };
        Completions { range: TextRange::new(start, offset), items, is_provisional: false }
    }

    /// A letter at the cursor would be part of one.
    fn is_in_string(&self, offset: TextSize) -> bool {
        let text = format!("{}x\"", &self.text[..offset.into()]);
        all_tokens(&Embedded { text: &text, ..*self }.syntax())
            .any(|token| token.kind() == SyntaxKind::String && token.text_range().contains(offset))
    }
}

/// A condition sees the macros as they are at the end of the script.
pub(super) fn last_definition(script: &Analysis, name: &str) -> Option<(TextRange, Symbol)> {
    script.parse().units().iter().rev().find_map(|(offset, unit)| {
        let found = unit.macro_mentions.iter().rfind(|found| found.is_definition && found.name == name)?;
        Some((found.range + *offset, Symbol::Macro(found.name.clone(), found.number)))
    })
}

fn world_item(name: WorldName) -> Completion {
    let mut item = Completion::of_name(name.name(), NameKind::Builtin, Some(name.form().to_owned()));
    item.documentation.prose(name.meaning());
    item.text = (name == WorldName::Pin).then(|| "$pin[1]".to_owned());
    item
}

fn functions(script: &Analysis) -> impl Iterator<Item = Completion> {
    let (language, dialect) = (script.language(), script.options().dialect);
    let callable = Builtin::all(language)
        .iter()
        .filter(move |info| can_call(info.builtin, info.signature.parameters.len(), language, dialect));
    callable.map(|info| {
        let mut item = Completion::of_name(info.name, NameKind::Builtin, None);
        hover::document_builtin(&mut item.documentation, info);
        item
    })
}
