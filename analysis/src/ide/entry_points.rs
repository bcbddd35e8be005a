//! The places where a run can start, for "Run" lenses to stand over and for an editor to offer.

use ninepin_syntax::{Language, TextRange, TextSize};
use smol_str::SmolStr;

use super::tree::all_tokens;
use crate::Analysis;
use crate::declarations::{Global, GlobalId, GlobalKind, Parameter};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EntryPoint {
    /// `None` where the file has only one way to start: a batch file, or a script that is all `main`.
    pub name: Option<SmolStr>,
    /// As its header declares it.
    pub label: String,
    pub range: TextRange,
    pub parameters: Vec<Parameter>,
    /// A run that names no entry point starts here.
    pub is_default: bool,
}

/// Every procedure, function and global label in the file's order, or the top of a batch file.
pub fn entry_points(analysis: &Analysis) -> Vec<EntryPoint> {
    let (declarations, language) = (analysis.declarations(), analysis.language());
    if language == Language::ElmoBatch {
        let first = all_tokens(&analysis.syntax()).find(|token| !token.kind().is_trivia());
        let label = "the first line".to_owned();
        let top = |range| EntryPoint { label, range, is_default: true, ..EntryPoint::default() };
        return Vec::from_iter(first.map(|token| token.text_range()).map(top));
    }
    let default = default_entry(analysis);
    let entry = |(id, global): (GlobalId, &Global)| {
        let name = &global.name;
        let (site, label, parameters) = match global.kind {
            GlobalKind::Label => (id, name.to_string(), Vec::new()),
            GlobalKind::Procedure { .. } => {
                let signature = declarations.signature(id)?;
                let label = signature.describe(name, language);
                (declarations.definition(id)?, label, signature.parameters.clone())
            }
            GlobalKind::Variable { .. } => return None,
        };
        let (name, range) = (Some(name.clone()), analysis.site(site).name);
        Some(EntryPoint { name, label, range, parameters, is_default: default == Some(id) })
    };
    let named = declarations.iter().filter(|(id, global)| declarations.lookup(&global.name) == Some(*id));
    let mut entries = Vec::from_iter(named.filter_map(entry));
    entries.sort_by_key(|entry| entry.range.start());
    if let (Language::MultiTech, [only @ EntryPoint { is_default: true, .. }]) = (language, &mut entries[..])
    {
        only.name = None;
    }
    entries
}

/// The one whose code holds the offset, then the default, then the rest in the file's order.
pub fn nearest_first(analysis: &Analysis, offset: Option<TextSize>) -> Vec<EntryPoint> {
    let mut entries = entry_points(analysis);
    let around = offset.and_then(|offset| match analysis.scope_at(offset) {
        Some(scope) => Some(analysis.site(analysis.declarations().definition(scope.owner)?).name),
        // A label's code goes on until the next label or procedure.
        None => {
            let line_end = ninepin_syntax::text::line_end(analysis.text(), offset);
            let above = entries.iter().rfind(|entry| entry.range.start() <= line_end)?;
            analysis.scope_at(above.range.start()).is_none().then_some(above.range)
        }
    });
    entries.sort_by_key(|entry| (Some(entry.range) != around, !entry.is_default));
    entries
}

/// The name in `name`, `##name` or `name(arguments)`.
pub fn name_in(entry: &str) -> &str {
    entry.split('(').next().unwrap_or_default().trim().trim_start_matches(['#', '@'])
}

/// Whether two spellings of an entry point are one call. `None` is where a run starts by default.
pub fn is_same_start(analysis: &Analysis, first: Option<&str>, second: Option<&str>) -> bool {
    let start = |entry: Option<&str>| match entry {
        None => (default_entry(analysis), String::new()),
        Some(entry) => {
            let arguments =
                entry.split_once('(').map_or("", |(_, rest)| rest.trim_end().trim_end_matches(')'));
            (analysis.declarations().lookup(name_in(entry)), String::from_iter(arguments.split_whitespace()))
        }
    };
    start(first) == start(second)
}

/// `AUTOEXEC` on a drive, else `main`, else the first global label.
pub fn default_entry(analysis: &Analysis) -> Option<GlobalId> {
    let declarations = analysis.declarations();
    let names: &[&str] = match analysis.language() {
        Language::MultiTech => &["main"],
        Language::Elmo | Language::ElmoBatch => &["AUTOEXEC", "main"],
    };
    let is_code = |id: &GlobalId| declarations[*id].is_routine();
    let first_label = || Some(declarations.iter().find(|(_, global)| global.kind == GlobalKind::Label)?.0);
    names.iter().filter_map(|name| declarations.lookup(name)).find(is_code).or_else(first_label)
}

#[cfg(test)]
mod tests {
    use ninepin_syntax::Language::{Elmo, ElmoBatch, MultiTech};

    use super::*;
    use crate::ide::fixture::{check_ranges, parse};

    #[track_caller]
    fn check(language: Language, fixture: &str) {
        check_ranges(language, fixture, |analysis, _| {
            entry_points(analysis).iter().map(|entry| entry.range).collect()
        });
    }

    #[test]
    fn a_run_can_start_at_any_procedure_or_global_label() {
        check(MultiTech, "proc g; forward; proc «f»(integer n); endproc proc «MAIN»; f(1); endproc");
        check(
            Elmo,
            "int n\nfunction f();\n##«go»\nexit\nfunction «f»()\n##inner\nreturn\nfunction «g»(int x)\nreturn",
        );
        check(ElmoBatch, "** Set up.\n«MO»=0; UM=5");
        check(ElmoBatch, "** Nothing yet.");
    }

    #[test]
    fn the_one_at_the_cursor_comes_first_and_the_default_next() {
        let order = |fixture: &str| {
            let (analysis, cursor) = parse(Elmo, fixture);
            Vec::from_iter(nearest_first(&analysis, Some(cursor)).into_iter().map(|entry| entry.label))
                .join(" ")
        };
        assert_eq!(order("function f()\nreturn\nfunction g(int x)\n$0return\n##go\nexit"), "g(int x) go f()");
        assert_eq!(order("##a\nexit\n$0##b\nexit\nfunction main()\nreturn"), "b main() a");
        assert_eq!(order("$0int n\n##a\nexit\n#@AUTOEXEC\nexit"), "AUTOEXEC a");
    }

    #[test]
    fn a_start_has_several_spellings() {
        let (analysis, _) = parse(Elmo, "function main()\nreturn\nfunction f(int a, int b)\nreturn");
        assert!(is_same_start(&analysis, None, Some("##main()")));
        assert!(is_same_start(&analysis, Some("f(1,2)"), Some("f (1, 2)")));
        assert!(!is_same_start(&analysis, Some("f(1,2)"), Some("f(1,3)")));
        assert!(!is_same_start(&analysis, None, Some("f(1,2)")));
    }
}
