//! Reads the units of a large text on several threads. Where a unit starts, and the macros before it, are
//! guessed; a wrong guess costs only time, as a unit is used only where both turn out to be so.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Parse;
use crate::elmo::Macros;
use crate::parser::Extent;
use crate::{SyntaxKind, Unit, parallel};

/// About half a millisecond's parsing.
const BYTES_A_BATCH: usize = 12 << 10;

pub struct Ahead {
    macros: Arc<Macros>,
    by_offset: FxHashMap<usize, Arc<Unit>>,
}

impl Ahead {
    pub fn is_worthwhile(text: &str) -> bool {
        text.len() >= 2 * BYTES_A_BATCH
    }

    /// `start` is that of a unit, and `macros` are in force there.
    pub fn read(parse: &Parse, text: &str, start: usize, macros: &Arc<Macros>) -> Ahead {
        let keyword = parse.language.keyword_text(SyntaxKind::ProcKeyword).unwrap_or_default();
        let next = |start: &usize| next_procedure(text, start + BYTES_A_BATCH, keyword);
        let bounds: Vec<usize> = std::iter::successors(Some(start), next).chain([text.len()]).collect();
        let units = parallel::map(&Vec::from_iter(bounds.windows(2)), 1, |batch| {
            let (mut reader, mut offset, mut units) = (parse.reader(Extent::Unit), batch[0], Vec::new());
            // A wrong guess could otherwise make every batch read on to the end of the text.
            let in_view = &text[..text.floor_char_boundary(batch[1] + BYTES_A_BATCH)];
            while offset < batch[1] {
                let unit = reader.unit(&in_view[offset..], macros);
                if in_view.len() < text.len() && offset + unit.looked_at > in_view.len() {
                    break;
                }
                let (length, keeps_macros) = (usize::from(unit.length()), Arc::ptr_eq(&unit.macros, macros));
                units.push((offset, Arc::new(unit)));
                offset = if keeps_macros { offset + length } else { batch[1] };
            }
            units
        });
        Ahead { macros: macros.clone(), by_offset: units.into_iter().flatten().collect() }
    }

    pub fn take(&mut self, offset: usize, macros: &Arc<Macros>) -> Option<Arc<Unit>> {
        self.by_offset.remove(&offset).filter(|_| Arc::ptr_eq(&self.macros, macros))
    }
}

/// The first line after an offset that starts with the keyword.
fn next_procedure(text: &str, from: usize, keyword: &str) -> Option<usize> {
    let starts_procedure = |window: &[u8]| match window {
        [b'\n' | b'\r', word @ .., b' ' | b'\t'] => word.eq_ignore_ascii_case(keyword.as_bytes()),
        _ => false,
    };
    Some(from + 1 + text.as_bytes().get(from..)?.windows(keyword.len() + 2).position(starts_procedure)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Dialect, Language};

    #[test]
    fn right_and_wrong_guesses_give_what_reading_in_turn_gives() {
        let many = |piece: &str| piece.repeat(2 * BYTES_A_BATCH / piece.len());
        let procedures = many("proc a;\n  if 1 then /* and some words to fill it */\n  endif\nendproc\n");
        let functions = many("function f\r\n  SP = N // and some words to fill it\r\nreturn\r\n");
        for (language, text) in [
            (
                Language::MultiTech,
                format!(
                    "{procedures}/*{procedures}*/{}",
                    many(&format!("proc b;\n  while 1 do /*{:200}*/\n", ""))
                ),
            ),
            (Language::MultiTech, format!("{procedures}{}", many(&format!("proc ; /*{:200}*/\n", "")))),
            (Language::Elmo, format!("#define N 1\n{functions}#undef N\n#define N +\n{functions}")),
        ] {
            let describe = |parse: Parse| {
                let offsets: Vec<_> = parse.units().iter().map(|(offset, _)| *offset).collect();
                (offsets, parse.diagnostics(), parse.syntax().green().to_owned())
            };
            let in_turn = Parse::new(" ", language, Dialect::Simpliq).update(&text);
            assert!(describe(Parse::new(&text, language, Dialect::Simpliq)) == describe(in_turn));
        }
    }
}
