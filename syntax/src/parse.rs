//! A parsed text: a flat list of units, of which an edit reparses only those that it touches.

mod ahead;

use std::sync::{Arc, OnceLock};

use rowan::GreenNode;

use self::ahead::Ahead;
use crate::elmo::{Macros, composer};
use crate::green::Cache;
use crate::parser::Extent;
use crate::text::size;
use crate::unit::Reader;
use crate::{Diagnostic, Dialect, Language, SyntaxKind, SyntaxNode, TextRange, TextSize, Unit};

/// Its tree's text is the input, byte for byte.
#[derive(Clone, Debug)]
pub struct Parse {
    text: Arc<str>,
    language: Language,
    dialect: Dialect,
    /// All of the text, but in a Composer file.
    program: TextRange,
    units: Vec<(TextSize, Arc<Unit>)>,
    root: OnceLock<GreenNode>,
}

impl Parse {
    pub fn new(text: &str, language: Language, dialect: Dialect) -> Parse {
        let (program, units, root) = Default::default();
        Parse { text: "".into(), language, dialect, program, units, root }.update(text)
    }

    /// The same as a fresh parse of the new text. Units that the change cannot affect are shared with this one.
    pub fn update(&self, text: &str) -> Parse {
        let whole = TextRange::up_to(TextSize::of(text));
        let program = match self.language {
            Language::Elmo if composer::is_composer_file(text) => {
                composer::program_range(text).unwrap_or(TextRange::empty(whole.end()))
            }
            Language::MultiTech | Language::Elmo | Language::ElmoBatch => whole,
        };
        let envelope = |range: TextRange| {
            (!range.is_empty()).then(|| (range.start(), Arc::new(Unit::envelope(&text[range]))))
        };
        let mut units = Vec::with_capacity(self.units.len() + 1);
        units.extend(envelope(TextRange::up_to(program.start())));
        self.reparse(&text[program], &mut |offset, unit| units.push((program.start() + size(offset), unit)));
        units.extend(envelope(TextRange::new(program.end(), whole.end())));
        Parse { text: text.into(), program, units, root: OnceLock::new(), ..*self }
    }

    /// An expression or an assignment that stands outside this text, yet sees the macros in force `at` a
    /// statement, or else at its end.
    pub fn snippet(&self, text: &str, at: Option<TextSize>) -> Unit {
        self.reader(Extent::Snippet).read(text, &self.macros_in_force(at), usize::MAX)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Each with its offset. They cover the text.
    pub fn units(&self) -> &[(TextSize, Arc<Unit>)] {
        &self.units
    }

    /// Where the code is: all of the text, but in a Composer file.
    pub fn program_range(&self) -> TextRange {
        self.program
    }

    pub fn syntax(&self) -> SyntaxNode {
        let units = self.units.iter().map(|(_, unit)| unit.green.clone().into());
        SyntaxNode::new_root(
            self.root.get_or_init(|| GreenNode::new(SyntaxKind::SourceFile.into(), units)).clone(),
        )
    }

    /// The syntax errors, in order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let units = self.units.iter();
        let shifted = units
            .flat_map(|(offset, unit)| unit.diagnostics.iter().map(|found| found.clone().shifted(*offset)));
        let mut diagnostics: Vec<Diagnostic> = shifted.collect();
        diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
        diagnostics
    }

    pub fn broken_statements(&self) -> impl Iterator<Item = TextRange> {
        let units = self.units.iter();
        units.flat_map(|(offset, unit)| unit.broken_statements.iter().map(move |range| range + offset))
    }

    /// The statements that did not parse, and the keywords of blocks that are badly nested.
    pub fn broken_ranges(&self) -> Vec<TextRange> {
        let ranges = self.units.iter().flat_map(|(offset, unit)| {
            unit.broken_statements.iter().chain(&unit.broken_tokens).map(move |range| range + offset)
        });
        ranges.collect()
    }

    fn reader(&self, extent: Extent) -> Reader {
        Reader { language: self.language, dialect: self.dialect, extent, cache: Cache::default() }
    }

    fn macros_in_force(&self, at: Option<TextSize>) -> Arc<Macros> {
        let (units, at) = (self.program_units(), at.unwrap_or(self.program.end()));
        let ended = units.partition_point(|(start, unit)| *start + unit.length() <= at);
        let before = units[..ended].last().map(|(_, unit)| unit.macros.clone()).unwrap_or_default();
        match units.get(ended).filter(|(start, unit)| *start < at && unit.macros != before) {
            Some((start, _)) => {
                self.reader(Extent::Unit)
                    .read(&self.text[TextRange::new(*start, at)], &before, usize::MAX)
                    .macros
            }
            None => before,
        }
    }

    fn program_units(&self) -> &[(TextSize, Arc<Unit>)] {
        let index = |offset: TextSize| self.units.partition_point(|(start, _)| *start < offset);
        &self.units[index(self.program.start())..index(self.program.end())]
    }

    /// Gives the units of a new program in order, each with its offset in the program.
    fn reparse(&self, new: &str, add: &mut impl FnMut(usize, Arc<Unit>)) {
        if new.is_empty() {
            return;
        }
        let (old, old_units) = (&self.text[self.program], self.program_units());
        let start_of = |index: usize| usize::from(old_units[index].0 - self.program.start());
        let same_start = common_prefix(old.as_bytes(), new.as_bytes());
        let same_end = common_suffix(&old.as_bytes()[same_start..], &new.as_bytes()[same_start..]);
        let (mut reader, mut offset, mut macros) = (self.reader(Extent::Unit), 0, Arc::<Macros>::default());
        let mut reusable = (0..old_units.len()).peekable();
        let mut ahead = None;
        while offset < new.len() {
            // An old unit fits where its text, the text that it looked at, and the macros before it are the same.
            let old_offset =
                if new.len() - offset <= same_end { old.len() - (new.len() - offset) } else { offset };
            while reusable.next_if(|index| start_of(*index) < old_offset).is_some() {}
            let fits = |index: &usize| {
                let is_untouched =
                    new.len() - offset <= same_end || offset + old_units[*index].1.looked_at <= same_start;
                let before = index.checked_sub(1).map(|previous| &old_units[previous].1.macros);
                let has_same_macros = before
                    .map_or(macros.count == 0, |before| Arc::ptr_eq(before, &macros) || *before == macros);
                start_of(*index) == old_offset && is_untouched && has_same_macros
            };
            let unit = match reusable.peek().copied().filter(fits) {
                Some(index) => old_units[index].1.clone(),
                // The first unit is read alone, as most macros are defined there.
                None if old.is_empty() && offset > 0 && Ahead::is_worthwhile(new) => {
                    let ahead = ahead.get_or_insert_with(|| Ahead::read(self, new, offset, &macros));
                    ahead
                        .take(offset, &macros)
                        .unwrap_or_else(|| Arc::new(reader.unit(&new[offset..], &macros)))
                }
                None => Arc::new(reader.unit(&new[offset..], &macros)),
            };
            if !Arc::ptr_eq(&macros, &unit.macros) {
                macros = unit.macros.clone();
            }
            let length = usize::from(unit.length());
            add(offset, unit);
            offset += length;
        }
    }
}

/// Whole blocks are compared first, which the standard library does many bytes at a time.
const BLOCK: usize = 512;

fn common_prefix(first: &[u8], second: &[u8]) -> usize {
    let blocks =
        first.chunks_exact(BLOCK).zip(second.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    blocks + first[blocks..].iter().zip(&second[blocks..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(first: &[u8], second: &[u8]) -> usize {
    let blocks =
        first.rchunks_exact(BLOCK).zip(second.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count()
            * BLOCK;
    let (first, second) = (&first[..first.len() - blocks], &second[..second.len() - blocks]);
    blocks + first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count()
}
