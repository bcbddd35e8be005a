//! The outline of a file, which is also what a search for symbols looks through.

use ninepin_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::names::{NameKind, describe_global, describe_label, describe_local, named_globals};
use super::tree::{KeywordCase, tokens_before};
use crate::Analysis;
use crate::declarations::GlobalId;
use crate::references::{Access, Symbol};

/// Its name is never empty, and lies within its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineItem {
    pub name: SmolStr,
    pub kind: NameKind,
    pub detail: String,
    pub range: TextRange,
    pub name_range: TextRange,
    pub global: Option<GlobalId>,
    pub children: Vec<OutlineItem>,
}

/// In source order, each procedure with its locals and labels.
pub fn outline(analysis: &Analysis) -> Vec<OutlineItem> {
    let case = KeywordCase::before(analysis, TextSize::default());
    let mut items = globals(analysis);
    for item in items.iter_mut().filter(|item| item.kind == NameKind::Procedure) {
        let Some(scope) = item.global.and_then(|id| analysis.scope_of(id)) else { continue };
        let locals = scope.locals.iter().map(|local| {
            leaf(&local.name, NameKind::of_local(local), describe_local(local, &case), local.range)
        });
        let labels = scope.labels.iter().map(|label| {
            leaf(&label.name, NameKind::Label, describe_label(&label.name, analysis.language()), label.range)
        });
        let (range, name_range) = (item.range, item.name_range);
        let is_written_here = |child: &OutlineItem| {
            !child.name.is_empty() && child.range != name_range && range.contains_range(child.range)
        };
        item.children = locals.chain(labels).filter(is_written_here).collect();
    }
    items.extend(macros_and_scratch_variables(analysis));
    items.sort_by_key(|item| item.name_range.start());
    items
}

/// Whether the letters of `query` come in `name` in that order, whatever their case.
pub fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.bytes();
    query.trim().bytes().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

/// In source order, without children. A global label's range runs on over the code under it.
pub(super) fn globals(analysis: &Analysis) -> Vec<OutlineItem> {
    let case = KeywordCase::before(analysis, TextSize::default());
    let declarations = analysis.declarations();
    let mut items: Vec<OutlineItem> = named_globals(analysis)
        .map(|(id, global)| {
            let site = analysis.site(declarations.definition(id).unwrap_or(id));
            let detail = describe_global(analysis, id, &case);
            let item = leaf(&global.name, NameKind::of_global(global), detail, site.name);
            OutlineItem { range: site.whole.cover(site.name), global: Some(id), ..item }
        })
        .collect();
    items.sort_by_key(|item| item.name_range.start());
    extend_labels(analysis, &mut items);
    items
}

fn extend_labels(analysis: &Analysis, items: &mut [OutlineItem]) {
    let is_routine = |id: GlobalId| analysis.declarations()[id].is_routine();
    let root = analysis.syntax();
    let mut next_routine = root.text_range().end();
    for item in items.iter_mut().rev().filter(|item| item.global.is_some_and(is_routine)) {
        if item.kind == NameKind::Label {
            // The comment above the next routine is that routine's.
            let last = tokens_before(&root, next_routine).find(|token| !token.kind().is_trivia());
            let end = last.map_or(next_routine, |token| token.text_range().end()).min(next_routine);
            item.range = item.range.cover_offset(end.max(item.range.end()));
        }
        next_routine = item.range.start();
    }
}

fn macros_and_scratch_variables(analysis: &Analysis) -> Vec<OutlineItem> {
    let mut seen = FxHashSet::default();
    let introduced =
        analysis.references().filter_map(|reference| match (reference.symbol, reference.access) {
            (Symbol::Macro(name, _), Access::Define) => {
                Some(leaf(&name, NameKind::Macro, "#define".to_owned(), reference.range))
            }
            (Symbol::Scratch(name), Access::Write | Access::Define) if seen.insert(name.clone()) => {
                Some(leaf(&name, NameKind::Variable, "scratch variable".to_owned(), reference.range))
            }
            _ => None,
        });
    introduced.filter(|item| !item.name.is_empty()).collect()
}

fn leaf(name: &SmolStr, kind: NameKind, detail: String, range: TextRange) -> OutlineItem {
    OutlineItem {
        name: name.clone(),
        kind,
        detail,
        range,
        name_range: range,
        global: None,
        children: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use ninepin_syntax::Language::{self, Elmo, ElmoBatch, MultiTech};

    use super::*;
    use crate::ide::fixture::{check_ranges, parse};

    fn render(items: &[OutlineItem]) -> String {
        let render_item = |item: &OutlineItem| match item.children.as_slice() {
            [] => format!("{:?} {}", item.kind, item.name),
            children => format!("{:?} {} ({})", item.kind, item.name, render(children)),
        };
        items.iter().map(render_item).collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    fn check(language: Language, text: &str, expected: &str) {
        assert_eq!(render(&outline(&parse(language, text).0)), expected);
    }

    #[test]
    fn procedures_hold_their_locals_and_labels() {
        let script =
            "string s; proc f(integer n); forward; proc main; integer i; top: endproc proc f; endproc";
        check(MultiTech, script, "Variable s, Procedure main (Variable i, Label top), Procedure f");
        let program = "#define N 2\nint v[N]\n##go\nexit\nfunction int y = f(int x)\nreturn";
        check(Elmo, program, "Macro N, Array v, Label go, Procedure f (Parameter x, Parameter y)");
        check(ElmoBatch, "speed=1; speed=2", "Variable speed");
    }

    #[test]
    fn a_name_not_yet_typed_is_no_symbol() {
        check(MultiTech, "integer ;\nproc ;\nendproc\nproc main", "Procedure main");
        check(Elmo, "#define\n##\nfunction", "");
    }

    #[test]
    fn a_label_covers_its_code() {
        let program = "«##first\nMO=1\nexit»\n\n// Next.\n«##second\nMO=0»\n";
        check_ranges(Elmo, program, |analysis, _| outline(analysis).iter().map(|item| item.range).collect());
    }

    #[test]
    fn a_query_may_skip_letters() {
        assert_eq!(["", "dlN", "nd"].map(|query| matches_query("dial_number", query)), [true, true, false]);
    }
}
