//! Spares a run its rest, where an earlier run has been in just the same state and passed.
//!
//! Runs that differ only in when something came often meet again once it is dealt with. They are deterministic, so
//! from there on they are one. A tally is the same whether it was recalled or not, and each thread has its own memory.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use ninepin_eval::machine::Stop;

use super::branch::{Branch, Context, Root};
use super::tally::{Ending, Tally};
use crate::Micros;

#[derive(Default)]
pub struct Futures {
    /// Only the runs of one variant can meet.
    root: Option<Arc<Root>>,
    /// By the count of steps and the time, which must agree. The last to be of use comes last.
    known: BTreeMap<(u64, Micros), Vec<Future>>,
    /// In words of memory, roughly.
    size: usize,
}

struct Future {
    from: Branch,
    /// What the rest of the run cost, which counts towards a limit.
    work: u64,
    tally: Rc<Tally>,
}

/// Runs are compared at a multiple of so many steps, then at one of twice as many, and so on.
const FIRST_STRIDE: u64 = 4;

const MOST_WORDS: usize = 1 << 17;
const WORDS_A_WORLD: usize = 512;
const MOST_AT_ONE_MOMENT: usize = 8;

impl Futures {
    /// Gives what `Branch::finish` would.
    pub fn finish(&mut self, mut branch: Branch, context: &Context) -> Result<(Tally, bool), Ending> {
        if self.root.as_ref().is_none_or(|root| !Arc::ptr_eq(root, &branch.path.root)) {
            (self.root, self.size) = (Some(branch.path.root.clone()), 0);
            self.known.clear();
        }
        let (mut copies, mut recalled) = (Vec::new(), None);
        for steps in checkpoints(branch.world.machine.state.steps) {
            if branch.stop.is_some() || recalled.is_some() {
                break;
            }
            branch.run_to(if branch.world.may_meet_another() { steps } else { u64::MAX }, context)?;
            if branch.stop.is_none() && branch.world.may_meet_another() {
                recalled = self.recall(&branch, branch.max_work());
                copies.extend(recalled.is_none().then(|| branch.clone()));
            }
        }
        let (tally, work) = match recalled {
            Some(recalled) => recalled,
            None => {
                let (work, is_at_limit) =
                    (branch.world.machine.state.work, branch.stop == Some(Stop::OutOfWork));
                match branch.finish(context)? {
                    (tally, true) if !is_at_limit && !copies.is_empty() => (Rc::new(tally), work),
                    verdict => return Ok(verdict),
                }
            }
        };
        copies.into_iter().for_each(|copy| self.remember(copy, &tally, work));
        Ok((Rc::unwrap_or_clone(tally), true))
    }

    /// The tally of the branch's run, and the work that it will have cost in all.
    fn recall(&mut self, branch: &Branch, max_work: u64) -> Option<(Rc<Tally>, u64)> {
        let alike = self.known.get_mut(&moment(branch))?;
        let place = alike.iter().rposition(|known| known.from.has_same_future(branch))?;
        alike[place..].rotate_left(1);
        let known = alike.last()?;
        let work = Some(branch.world.machine.state.work + known.work).filter(|work| *work <= max_work)?;
        Some((known.tally.clone(), work))
    }

    /// `from` is a copy of a run that went on to pass, at a cost of `work` in all.
    fn remember(&mut self, from: Branch, tally: &Rc<Tally>, work: u64) {
        let future =
            Future { work: work.saturating_sub(from.world.machine.state.work), from, tally: tally.clone() };
        let alike = self.known.entry(moment(&future.from)).or_default();
        self.size += future.size();
        alike.push(future);
        if alike.len() > MOST_AT_ONE_MOMENT {
            self.size -= alike.remove(0).size();
        }
        // A search moves on through time, so the earliest are the least likely to be met again.
        while self.size > MOST_WORDS && self.known.len() > 1 {
            let forgotten = self.known.pop_first().into_iter().flat_map(|(_, alike)| alike);
            self.size -= forgotten.map(|future| future.size()).sum::<usize>();
        }
    }
}

impl Future {
    fn size(&self) -> usize {
        WORDS_A_WORLD + self.from.world.machine.state.memory.len()
    }
}

/// The counts of steps at which a run that stands at `steps` is compared. Later forks come to the same ones.
fn checkpoints(steps: u64) -> impl Iterator<Item = u64> {
    let next = |(steps, stride): &(u64, u64)| {
        Some(((steps + 1).checked_next_multiple_of(*stride)?, stride.checked_mul(2)?))
    };
    std::iter::successors(Some((steps + 1, FIRST_STRIDE)), next).skip(1).map(|(steps, _)| steps)
}

fn moment(branch: &Branch) -> (u64, Micros) {
    (branch.world.machine.state.steps, branch.world.machine.state.now)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, AtomicU64};

    use ninepin_syntax::{Dialect, Language};
    use toml::de::DeTable;

    use super::super::Search;
    use super::super::forks::Forks;
    use super::super::variants::Variants;
    use super::*;
    use crate::RunOptions;
    use crate::scenario::{Actual, Document, Scenario};
    use crate::tests::analyse;

    /// Takes every run of a search both ways, even after a failure. Gives the counts of failures and of recalled runs.
    fn compare(routine: &str, last_line: &str, choices: &str) -> [usize; 2] {
        let text = format!(
            "int n, seen\n##START\nMO=0; UM=5; MO=1; SP=9000\nfor n = 1:5\nPR=30; BG\nuntil (MS != 2)\nwait 2\nend\n\
             {last_line}\nexit\n#@AUTO_I1\n{routine}\nreturn\n"
        );
        let (script, written) = (
            analyse(&text, Language::Elmo, Dialect::Simpliq),
            format!("rule = [{{ never = 'UI[9]' }}]\n{choices}"),
        );
        let scenario = Scenario::read(&written, DeTable::parse(&written).unwrap()).unwrap();
        let options = RunOptions { scenario, coverage: true, ..RunOptions::default() };
        let progress = AtomicU64::new(0);
        let search = Search {
            script: &script,
            options: &options,
            diagnostics: &Actual::Nothing,
            threads: 1,
            progress: &progress,
        };
        let program = Arc::new(ninepin_eval::compile::program(&script, &script.bodies()).unwrap());
        let context =
            Context { search: &search, program, max_runs: u64::MAX, is_over: AtomicBool::new(false) };
        let document = Document::parse(&written).unwrap();
        let (mut variants, mut futures, mut counts) =
            (Variants::new(&document, &options), Futures::default(), [0; 2]);
        let describe =
            |(tally, passed): (Tally, bool)| (passed, tally.notes, tally.gaps, tally.uses, tally.coverage);
        while let Some(root) = variants.next().unwrap() {
            let mut forks = Forks::of(Branch::set_up(root, &context).ok().unwrap());
            while let Some(branch) = forks.next(&context).ok().unwrap() {
                let in_full = describe(branch.clone().finish(&context).ok().unwrap());
                let mut probe = branch.clone();
                let is_known = checkpoints(probe.world.machine.state.steps).take(3).any(|steps| {
                    probe.run_to(steps, &context).ok().unwrap();
                    probe.stop.is_none() && futures.recall(&probe, u64::MAX).is_some()
                });
                assert_eq!(describe(futures.finish(branch, &context).ok().unwrap()), in_full, "{text}");
                counts = [counts[0] + usize::from(!in_full.0), counts[1] + usize::from(is_known)];
            }
        }
        counts
    }

    const INPUT: &str = "input = [{ number = 1, level = 1, at_ms = { min = 1, max = 30, step = 0.5 } }]";

    #[test]
    fn runs_that_meet_again_are_taken_once() {
        let host = "host = [{ send = 'UI[1]=1', at_ms = { min = 1, max = 30, step = 0.5 } }]";
        // A host that speaks during an `until` shifts its polls for good, so only those in a `wait` meet.
        for (choices, least) in [(INPUT, 40), (host, 10)] {
            let [failures, recalled] = compare("OB[2]=1", "", choices);
            assert!(failures == 0 && recalled > least, "{choices}: {failures} and {recalled}");
        }
    }

    #[test]
    fn a_trace_of_the_timing_keeps_them_apart_wherever_it_is_left() {
        for (routine, last_line) in [
            ("seen = n", "UI[9] = seen == 2"),
            ("UI[1] = n", "UI[9] = UI[1] == 2"),
            ("UF[1] = MS", "UI[9] = UF[1] == 2"),
            ("OB[1] = n == 2", "UI[9] = OB[1]"),
            ("if (n == 2); ST; end", "UI[9] = PX < 140"),
            ("if (n == 2); MI = 256; end", "UI[9] = MI != 0"),
            ("TM = 0", "UI[9] = TM < 25000"),
        ] {
            let [failures, _] = compare(routine, last_line, INPUT);
            assert!(failures > 0, "{routine}");
        }
        // A note, a line's count and a variant's own expectation are kept too.
        compare("if (n == 2); KP[2] = KP[2]; end", "", INPUT);
        compare("if (n == 2)\nwait 0\nend", "", INPUT);
        let [failures, _] = compare("", "", &format!("{INPUT}\nexpect.variables.n = {{ any = [5, 4] }}"));
        assert!(failures > 40, "{failures}");
    }
}
