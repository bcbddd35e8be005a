//! How often each line has been run.

use std::collections::BTreeMap;

use ninepin_eval::bytecode::{Program, SiteKind};
use ninepin_eval::machine::State;

#[derive(Clone, Debug, PartialEq)]
pub struct Coverage {
    /// For each site.
    visits: Vec<u64>,
    /// The site that the machine last stood before, and its count of steps then.
    next: Option<(u32, u64)>,
}

impl Coverage {
    pub fn of(program: &Program) -> Coverage {
        Coverage { visits: vec![0; program.sites.len()], next: None }
    }

    /// To be called before each step. One counts once it has been taken.
    pub fn arrive(&mut self, state: &State) {
        let here = (state.program.site_indices[state.thread.next as usize], state.steps);
        if let Some((site, steps)) = self.next.replace(here) {
            self.visits[site as usize] += u64::from(state.steps > steps);
        }
    }

    pub fn by_line(&mut self, state: &State) -> BTreeMap<u32, u64> {
        self.arrive(state);
        let (mut lines, sites) = (BTreeMap::new(), state.program.sites.iter().zip(&self.visits));
        for (site, count) in sites.filter(|(site, _)| site.kind == SiteKind::LineStart) {
            *lines.entry(site.line).or_default() += count;
        }
        lines
    }
}
