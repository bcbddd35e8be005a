//! What to say about the thing under the pointer.

mod comments;
mod constants;
mod keywords;
#[cfg(test)]
mod tests;

use ninepin_syntax::elmo::AUTO_ROUTINES;
use ninepin_syntax::{Language, SyntaxKind, TextRange, TextSize};

use super::Markup;
use super::names::{
    describe_global, describe_label, describe_local, describe_signature, name_at, occurrences,
};
use super::tree::{KeywordCase, token_after, token_at};
use crate::Analysis;
use crate::builtins::{Builtin, BuiltinInfo, Standing};
use crate::declarations::GlobalId;
use crate::elmo::commands::{Command, Kind};
use crate::hir::LocalRole;
use crate::references::{Access, Reference, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markup: Markup,
}

pub fn hover(analysis: &Analysis, offset: TextSize) -> Option<Hover> {
    let mut markup = Markup::default();
    let range = match name_at(analysis, offset) {
        Some(reference) => {
            describe_name(&mut markup, analysis, &reference);
            reference.range
        }
        None => {
            let token = token_at(&analysis.syntax(), offset)?;
            let constant = constants::describe(&mut markup, analysis, &token);
            keywords::describe(&mut markup, analysis, &token);
            constant.unwrap_or(token.text_range())
        }
    };
    (!markup.is_empty()).then_some(Hover { range, markup })
}

/// Of a name that need not stand in the text.
pub(super) fn of_symbol(analysis: &Analysis, symbol: Symbol) -> Option<Hover> {
    let (range, mut markup) = (TextRange::default(), Markup::default());
    let mention = Reference { range, symbol, access: Access::Mention, through_macro: false };
    describe_name(&mut markup, analysis, &mention)?;
    Some(Hover { range, markup })
}

pub(super) fn document_builtin(markup: &mut Markup, builtin: &BuiltinInfo) {
    markup.prose(builtin.summary);
    markup.prose(match builtin.standing {
        Standing::Confirmed if builtin.builtin == Builtin::Rgetc => "The vendor confirms the call, and that it tells success from failure. The 1 and 0 are ninepin's choice.",
Standing::Confirmed => "Confirmed by the vendor's documents.",
        Standing::NameOnly => {
            "The vendor gives only the name. The signature is unconfirmed: it is ninepin's choice."
        }
        Standing::Ours => "Unconfirmed: no vendor document has it, so a real router may lack it or differ.",
        Standing::Simpliq => "Confirmed for SimplIQ drives. HARmonica lacks it.",
        Standing::SimpliqPrograms => {
            "Confirmed for programs on SimplIQ drives. HARmonica and command lines lack it."
        }
    });
}

pub(super) fn document_command(markup: &mut Markup, command: &Command, index: Option<i32>) {
    markup.quote(command.meaning);
    if let Some(absence) = command.describe_absence() {
        return markup.prose(format!("This command {absence}."));
    }
    let entries = match index {
        Some(_) => Vec::from_iter(command.entry(index)),
        None => command.entries().collect(),
    };
    markup.quote(&Vec::from_iter(entries.iter().map(ToString::to_string)).join("\n"));
    let facts = [
        ("Units", command.units.to_owned()),
        ("Index", command.indices.map(|range| range.to_string()).unwrap_or_default()),
        ("Range", command.describe_values()),
        ("Default", command.describe_default()),
        ("Rules", command.describe_rules().join("; ")),
    ];
    let known = facts.iter().filter(|(_, fact)| !fact.is_empty());
    markup.quote(&known.map(|(title, fact)| format!("{title}: {fact}")).collect::<Vec<_>>().join("\n"));
    markup.quote(command.notes);
}

/// The comment at a procedure's body, or else at its first declaration.
pub(super) fn comment_of_global(analysis: &Analysis, id: GlobalId) -> String {
    let entries = analysis.declarations().definition(id).into_iter().chain([id]);
    let mut comments = entries.map(|entry| comments::describing(analysis, analysis.site(entry).name));
    comments.find(|comment| !comment.is_empty()).unwrap_or_default()
}

fn describe_name(markup: &mut Markup, analysis: &Analysis, reference: &Reference) -> Option<()> {
    let (language, case) = (analysis.language(), KeywordCase::before(analysis, reference.range.start()));
    match &reference.symbol {
        Symbol::Global(id) => {
            markup.code(language, &describe_global(analysis, *id, &case));
            markup.quote(&comment_of_global(analysis, *id));
            describe_automatic_routine(markup, language, &analysis.declarations()[*id].name);
        }
        Symbol::Local(owner, id) => {
            let scope = analysis.scope_of(*owner)?;
            let local = scope.locals.get(id.0 as usize)?;
            markup.code(language, &describe_local(local, &case));
            match local.role {
                LocalRole::Variable => markup.quote(&comments::describing(analysis, local.range)),
                LocalRole::Parameter => markup.prose("A parameter, passed by value."),
                LocalRole::VarParameter => {
                    markup.prose("A VAR parameter: writing it changes the caller's variable.")
                }
                LocalRole::Output => markup.prose("An output of the function."),
            }
        }
        Symbol::Label(owner, id) => {
            let scope = analysis.scope_of(*owner)?;
            let label = scope.labels.get(id.0 as usize)?;
            markup.code(language, &describe_label(&label.name, language));
            markup.quote(&comments::describing(analysis, label.range));
        }
        Symbol::Macro(..) => describe_macro(markup, analysis, reference)?,
        Symbol::Builtin(builtin) => {
            let info = builtin.info();
            markup.code(language, &describe_signature(info.name, &info.signature, &case));
            document_builtin(markup, info);
        }
        Symbol::ConfiguredBuiltin(index) => {
            let builtin = analysis.options().builtins.get(*index)?;
            let declared = builtin
                .signature
                .as_ref()
                .map(|signature| describe_signature(&builtin.name, signature, &case));
            markup.code(language, declared.as_deref().unwrap_or(&builtin.name));
            markup.prose("A built-in that `ninepin.toml` declares. It is not simulated.");
        }
        Symbol::Command(id, index) => {
            let command = id.info(analysis.options().dialect);
            markup.code(language, &describe_command(command, *index));
            document_command(markup, command, *index);
        }
        Symbol::Scratch(name) => {
            markup.code(language, name);
            markup.prose("A scratch variable. On a real drive, the loaded program must declare it.");
        }
    }
    Some(())
}

fn describe_macro(markup: &mut Markup, analysis: &Analysis, reference: &Reference) -> Option<()> {
    let root = analysis.syntax();
    let definition =
        occurrences(analysis, &reference.symbol).into_iter().find(|found| found.access == Access::Define)?;
    markup.code(analysis.language(), token_after(&root, definition.range.start())?.text().trim_end());
    markup.quote(&comments::describing(analysis, definition.range));
    let used =
        token_after(&root, reference.range.start()).filter(|token| token.kind() == SyntaxKind::Name)?;
    constants::describe(markup, analysis, &used);
    Some(())
}

fn describe_automatic_routine(markup: &mut Markup, language: Language, name: &str) {
    if let Some((_, bit)) =
        AUTO_ROUTINES.iter().find(|(routine, _)| language.has_automatic_routines() && *routine == name)
    {
        markup.prose(format!(
            "An automatic routine: the drive starts it on its event, unless `MI` has bit {bit:#x} set."
        ));
    }
}

fn describe_command(command: &Command, index: Option<i32>) -> String {
    let kind = match command.kind_at(index) {
        _ if !command.is_present() => "",
        Kind::Int => "int ",
        Kind::Float => "float ",
        Kind::Text | Kind::Action => "",
    };
    match index {
        Some(index) => format!("{kind}{}[{index}]", command.name),
        None if command.is_indexed() => format!("{kind}{}[]", command.name),
        None => format!("{kind}{}", command.name),
    }
}
