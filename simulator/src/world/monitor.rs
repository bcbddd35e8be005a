//! Follows one rule through a run.

use crate::condition::{Condition, View};
use crate::scenario::{PlannedRule, RuleKind};
use crate::{Micros, Milliseconds};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Monitor {
    /// What `after` was at the last moment.
    after_held: bool,
    /// From when the rule applies, while it asks for anything.
    since: Option<Micros>,
    /// How many conditions of `in_order` have come true, and whether the next held at the last moment.
    progress: usize,
    next_held: bool,
    /// Whether the first of `in_order` held at the last moment, as `after` may start the list again.
    first_held: bool,
    has_begun: bool,
    pub has_applied: bool,
    pub is_broken: bool,
}

/// How a rule is broken.
pub struct Breach<'a> {
    pub at: Micros,
    pub condition: &'a Condition,
    pub actual: String,
}

impl Monitor {
    pub fn observe<'a>(&mut self, planned: &'a PlannedRule, view: &View) -> Result<(), Breach<'a>> {
        let (PlannedRule { rule, conditions, after, until }, now) = (planned, view.now);
        let is_first_moment = !std::mem::replace(&mut self.has_begun, true);
        let after_holds = after.as_ref().map_or(Ok(true), |after| holds(after, view))?;
        let starts = !std::mem::replace(&mut self.after_held, after_holds) && after_holds;
        let ends = (starts || self.since.is_some())
            && until.as_ref().map_or(Ok(false), |until| holds(until, view))?;
        if let Some(deadline) =
            self.deadline(planned).filter(|deadline| rule.kind == RuleKind::Eventually && now > *deadline)
        {
            return Err(Breach {
                at: deadline,
                condition: &conditions[0],
                actual: "still false at its deadline".to_owned(),
            });
        }
        let first_held = self.first_held || is_first_moment;
        if rule.kind == RuleKind::InOrder && (after.is_some() || is_first_moment) {
            self.first_held = conditions[0].holds(view) == Some(true);
        }
        // An earlier start asks no less than this one does, but for a list that has got some way.
        if starts && !ends {
            self.since.get_or_insert(now);
            (self.progress, self.next_held) = (0, first_held);
        }
        if self.since.is_none() {
            return Ok(());
        }
        let condition = &conditions[self.progress];
        match rule.kind {
            RuleKind::Always | RuleKind::Never
                if !ends && self.deadline(planned).is_none_or(|end_of_grace| now >= end_of_grace) =>
            {
                self.require(condition, rule.kind == RuleKind::Always, view)?;
            }
            RuleKind::Always | RuleKind::Never | RuleKind::Finally => {}
            RuleKind::Eventually => {
                let is_met = holds(condition, view)?;
                self.has_applied |= is_met;
                self.since = self.since.filter(|_| !is_met);
            }
            RuleKind::InOrder => {
                self.has_applied = true;
                let holds_now = holds(condition, view)?;
                if !std::mem::replace(&mut self.next_held, holds_now) && holds_now {
                    self.progress += 1;
                    match conditions.get(self.progress) {
                        Some(next) => self.next_held = holds(next, view)?,
                        None => (self.since, self.progress) = (None, 0),
                    }
                }
            }
        }
        if ends {
            self.require_nothing_owed(planned, now, "its `until` came")?;
            self.since = None;
        }
        Ok(())
    }

    /// `is_final` if nothing would have changed after this, as against a run that was cut off.
    pub fn conclude<'a>(
        &mut self,
        planned: &'a PlannedRule,
        view: &View,
        is_final: bool,
    ) -> Result<(), Breach<'a>> {
        let (kind, has_time_left) =
            (planned.rule.kind, self.deadline(planned).is_some_and(|deadline| view.now < deadline));
        match kind {
            _ if self.since.is_none() || (has_time_left && !is_final) => Ok(()),
            RuleKind::Always | RuleKind::Never | RuleKind::Finally => {
                self.require(&planned.conditions[0], kind != RuleKind::Never, view)
            }
            RuleKind::Eventually | RuleKind::InOrder => {
                self.require_nothing_owed(planned, view.now, "the run ended")
            }
        }
    }

    /// When it must be judged again, though no condition has changed.
    pub fn next_alarm(&self, planned: &PlannedRule, now: Micros) -> Option<Micros> {
        let deadline = self.deadline(planned)?;
        // What is true at the very deadline is in time.
        (deadline > now)
            .then_some(deadline)
            .or((planned.rule.kind == RuleKind::Eventually).then_some(now + 1))
    }

    /// The conditions whose change could matter now.
    pub fn live_conditions<'a>(
        &self,
        planned: &'a PlannedRule,
    ) -> impl Iterator<Item = &'a Condition> + use<'a> {
        let (kind, applies) = (planned.rule.kind, self.since.is_some());
        let current = planned.conditions.get(self.progress).filter(|_| applies && kind != RuleKind::Finally);
        let first =
            planned.conditions.first().filter(|_| kind == RuleKind::InOrder && planned.after.is_some());
        [planned.after.as_ref(), planned.until.as_ref().filter(|_| applies), current, first]
            .into_iter()
            .flatten()
    }

    fn deadline(&self, planned: &PlannedRule) -> Option<Micros> {
        Some(self.since? + planned.rule.within?.0)
    }

    fn require<'a>(&mut self, condition: &'a Condition, wanted: bool, view: &View) -> Result<(), Breach<'a>> {
        self.has_applied = true;
        let found = holds(condition, view)?;
        if found == wanted {
            Ok(())
        } else {
            Err(Breach { at: view.now, condition, actual: found.to_string() })
        }
    }

    fn require_nothing_owed<'a>(
        &self,
        planned: &'a PlannedRule,
        at: Micros,
        when: &str,
    ) -> Result<(), Breach<'a>> {
        let condition = &planned.conditions[self.progress];
        let actual = match (self.since, planned.rule.kind) {
            (Some(0), RuleKind::Eventually) => format!("never true before {when}"),
            (Some(since), RuleKind::Eventually) => {
                format!("never true from {} ms until {when}", Milliseconds(since))
            }
            (Some(_), RuleKind::InOrder) => {
                match self.progress.checked_sub(1).map(|last| &planned.conditions[last].text) {
                    Some(last) => {
                        format!("`{}` did not become true after `{last}` did, before {when}", condition.text)
                    }
                    None => format!("`{}` did not become true before {when}", condition.text),
                }
            }
            _ => return Ok(()),
        };
        Err(Breach { at, condition, actual })
    }
}

/// What a rule asks, in words.
pub fn expectation(PlannedRule { rule, .. }: &PlannedRule) -> String {
    let conditions = Vec::from_iter(rule.conditions.iter().map(|text| format!("`{text}`"))).join(", then ");
    let within = rule.within.map(|time| Milliseconds(time.0));
    let after = rule.after.as_ref().map(|text| format!("`{text}`"));
    let span = match (rule.kind, within, after) {
        (RuleKind::Eventually, Some(time), after) => {
            format!(" within {time} ms of {}", after.as_deref().unwrap_or("the start"))
        }
        (_, Some(time), after) => {
            format!(" from {time} ms after {}", after.as_deref().unwrap_or("the start"))
        }
        (_, None, after) => after.map(|after| format!(" after {after}")).unwrap_or_default(),
    };
    let until = rule.until.as_ref().map(|text| format!(" until `{text}`")).unwrap_or_default();
    format!("{} {conditions}{span}{until}", rule.kind.key().replace('_', " "))
}

/// A condition that cannot be worked out must not pass for true or for false.
fn holds<'a>(condition: &'a Condition, view: &View) -> Result<bool, Breach<'a>> {
    let actual = || format!("`{}` cannot be worked out", condition.text);
    condition.holds(view).ok_or_else(|| Breach { at: view.now, condition, actual: actual() })
}
