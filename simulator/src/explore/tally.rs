//! What a stretch of runs has shown.

use std::collections::BTreeMap;

use super::branch::Path;
use crate::Outcome;
use crate::outcome::Part;
use crate::scenario::{Mistake, Problem};

#[derive(Clone, Default)]
pub struct Tally {
    pub runs: u64,
    pub ending: Option<Ending>,
    pub notes: Vec<String>,
    pub gaps: Vec<String>,
    /// Each part of the scenario, with its note if no run has used it.
    pub uses: Vec<(Part, Option<String>)>,
    pub coverage: Option<BTreeMap<u32, u64>>,
}

/// Why a search goes no further.
#[derive(Clone)]
pub enum Ending {
    Failed(Path),
    TooManyRuns,
    TooManyDials,
    Cancelled,
    Refused(Problem),
    /// In a condition that is an alternative.
    Mistaken(Mistake),
}

const MOST_NOTES: usize = 100;

impl Tally {
    pub fn of(Outcome { mut notes, gaps, unused, uses, coverage, .. }: Outcome) -> Tally {
        notes.retain(|note| !unused.contains(note));
        Tally { runs: 1, ending: None, notes, gaps, uses, coverage }
    }

    pub fn add(&mut self, later: Tally) {
        (self.runs, self.ending) = (self.runs + later.runs, later.ending);
        for (all, more) in [(&mut self.notes, later.notes), (&mut self.gaps, later.gaps)] {
            for note in more {
                if all.len() < MOST_NOTES && !all.contains(&note) {
                    all.push(note);
                }
            }
        }
        for (place, (part, note)) in later.uses.into_iter().enumerate() {
            // Most runs list the same parts in the same order.
            let same_place = self.uses.get(place).filter(|(known, _)| *known == part).map(|_| place);
            match same_place.or_else(|| self.uses.iter().position(|(known, _)| *known == part)) {
                Some(place) if note.is_none() => self.uses[place].1 = None,
                Some(_) => {}
                None => self.uses.push((part, note)),
            }
        }
        for (line, count) in later.coverage.into_iter().flatten() {
            *self.coverage.get_or_insert_default().entry(line).or_default() += count;
        }
    }
}
