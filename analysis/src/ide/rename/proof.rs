//! Shows that a renamed program is the same program, by analysing it.

use ninepin_syntax::text::{LineIndex, size};
use ninepin_syntax::{Code, TextEdit, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Renaming;
use crate::Analysis;
use crate::declarations::{GlobalId, GlobalKind};
use crate::references::Symbol;

impl Renaming<'_> {
    pub(super) fn prove(&self, mut ranges: Vec<TextRange>) -> Result<Vec<TextEdit>, String> {
        ranges.sort_by_key(|range| range.start());
        ranges.dedup();
        let edits: Vec<TextEdit> =
            ranges.iter().map(|range| TextEdit::replace(*range, self.new_name)).collect();
        let renamed = self.analysis.update(&TextEdit::apply_all(self.analysis.text(), &edits));
        if starting_point(self.analysis) != starting_point(&renamed) {
            return Err(
                "that would change where the program starts, which goes by the name `main`".to_owned()
            );
        }
        self.check_meanings(&renamed, &ranges)?;
        self.check_nothing_is_adopted(&renamed, &ranges)?;
        self.check_errors(&renamed)?;
        Ok(edits)
    }

    fn check_meanings(&self, renamed: &Analysis, ranges: &[TextRange]) -> Result<(), String> {
        let meanings: FxHashSet<(TextSize, Symbol)> =
            renamed.references().map(|reference| (reference.range.start(), reference.symbol)).collect();
        for reference in self.analysis.references() {
            let start = reference.range.start();
            let is_renamed = reference.symbol == self.symbol;
            let symbol = if is_renamed { self.new_symbol() } else { reference.symbol };
            if meanings.contains(&(self.moved(start, ranges), symbol)) {
                continue;
            }
            let (text, name) = (self.analysis.text(), self.new_name);
            let (line, written) = (line_number(text, start), &text[reference.range]);
            return Err(match (reference.through_macro, is_renamed) {
                (true, _) => format!("the macro `{written}` would mean something else on line {line}"),
                (false, true) => format!("on line {line} it would be captured by another `{name}`"),
                (false, false) => format!("it would capture the `{written}` on line {line}"),
            });
        }
        Ok(())
    }

    /// A name that meant nothing, as it was never declared, must not come to mean this one.
    fn check_nothing_is_adopted(&self, renamed: &Analysis, ranges: &[TextRange]) -> Result<(), String> {
        let new_places: FxHashSet<TextSize> =
            ranges.iter().map(|range| self.moved(range.start(), ranges)).collect();
        let symbol = self.new_symbol();
        let mut uses = renamed.references().filter(|found| found.symbol == symbol && !found.through_macro);
        match uses.find(|found| !new_places.contains(&found.range.start())) {
            Some(found) => {
                let line = line_number(renamed.text(), found.range.start());
                Err(format!("it would capture the `{}` on line {line}", &renamed.text()[found.range]))
            }
            None => Ok(()),
        }
    }

    /// Where an offset is after the edits at `ranges`.
    fn moved(&self, offset: TextSize, ranges: &[TextRange]) -> TextSize {
        let edits_before = ranges.partition_point(|range| range.start() < offset);
        offset + size(edits_before * self.new_name.len()) - size(edits_before * self.old_name.len())
    }

    fn new_symbol(&self) -> Symbol {
        match &self.symbol {
            Symbol::Macro(_, number) => Symbol::Macro(self.new_name.into(), *number),
            Symbol::Scratch(_) => Symbol::Scratch(self.new_name.into()),
            other => other.clone(),
        }
    }

    fn check_errors(&self, renamed: &Analysis) -> Result<(), String> {
        let mut allowed: FxHashMap<Code, isize> = FxHashMap::default();
        for diagnostic in self.analysis.diagnostics() {
            *allowed.entry(diagnostic.code).or_default() += 1;
        }
        for error in renamed.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()) {
            let left = allowed.entry(error.code).or_default();
            *left -= 1;
            if *left < 0 {
                let line = line_number(renamed.text(), error.range.start());
                return Err(format!("that would cause an error on line {line}: {}", error.message));
            }
        }
        Ok(())
    }
}

/// Counted from 1.
pub fn line_number(text: &str, offset: TextSize) -> usize {
    LineIndex::new(text).line(offset) + 1
}

fn starting_point(analysis: &Analysis) -> Option<GlobalId> {
    let declarations = analysis.declarations();
    let main = || declarations.lookup("main").filter(|id| declarations[*id].is_routine());
    let first_label =
        || declarations.iter().find(|(_, global)| global.kind == GlobalKind::Label).map(|(id, _)| id);
    declarations.power_on_routine().or_else(main).or_else(first_label)
}
