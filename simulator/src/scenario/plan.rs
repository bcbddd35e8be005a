//! A scenario's conditions, checked against its script.

use ninepin_analysis::Analysis;
use ninepin_syntax::{Diagnostic, TextRange};

use super::rules::{Rule, RuleKind};
use super::{InputSource, Scenario, Time};
use crate::condition::{Condition, Sought};

#[derive(Debug, Default)]
pub struct Plan {
    pub rules: Vec<PlannedRule>,
    /// The inputs that follow a condition: each with its pin, and the delay of its edges.
    pub followers: Vec<(u8, Condition, Time)>,
    /// For each step of the host.
    pub host_conditions: Vec<Option<Condition>>,
    pub sought: Vec<Sought>,
}

/// Runs share one, so it is enough to ask whether it is the very same.
impl PartialEq for Plan {
    fn eq(&self, other: &Plan) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Debug)]
pub struct PlannedRule {
    pub rule: Rule,
    pub conditions: Vec<Condition>,
    pub after: Option<Condition>,
    pub until: Option<Condition>,
}

/// What is wrong with a condition.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    /// The keys that lead to it. A place in a list is written as its number, from 0.
    pub keys: Vec<String>,
    /// In the condition.
    pub range: TextRange,
    pub message: String,
}

/// The script has no errors. The range is in the condition.
pub fn check_condition(text: &str, script: &Analysis) -> Result<(), Diagnostic> {
    Condition::new(text, script, &mut Vec::new()).map(drop)
}

/// The same for one of `RunOptions::watches`.
pub fn check_watch(text: &str, script: &Analysis) -> Result<(), Diagnostic> {
    Condition::watch(text, script, &mut Vec::new()).map(drop)
}

impl Scenario {
    /// The script has no errors.
    pub fn mistakes(&self, script: &Analysis) -> Vec<Mistake> {
        self.plan(script).1
    }

    /// A condition with a mistake is left out.
    pub(crate) fn plan(&self, script: &Analysis) -> (Plan, Vec<Mistake>) {
        let (mut sought, mut mistakes) = (Vec::new(), Vec::new());
        let mut read = |list: &str, index: usize, keys: &[&str], text: &String| {
            let mistake = |found: Diagnostic| {
                let keys =
                    [&[list, &index.to_string()], keys].concat().into_iter().map(str::to_owned).collect();
                mistakes.push(Mistake { keys, range: found.range, message: found.message });
            };
            Condition::new(text, script, &mut sought).map_err(mistake).ok()
        };
        let mut plan = Plan::default();
        for (index, rule) in self.rule.iter().enumerate() {
            let condition = |(place, text): (usize, &String)| match rule.kind {
                RuleKind::InOrder => read("rule", index, &[rule.kind.key(), &place.to_string()], text),
                _ => read("rule", index, &[rule.kind.key()], text),
            };
            let conditions = rule.conditions.iter().enumerate().filter_map(condition).collect();
            let after = rule.after.as_ref().and_then(|text| read("rule", index, &["after"], text));
            let until = rule.until.as_ref().and_then(|text| read("rule", index, &["until"], text));
            plan.rules.push(PlannedRule { rule: rule.clone(), conditions, after, until });
        }
        if script.language().has_drive() {
            for (index, input) in self.input.iter().enumerate() {
                if let InputSource::Follows { condition, delay } = &input.source {
                    plan.followers.extend(
                        read("input", index, &["when"], condition)
                            .map(|condition| (input.number, condition, *delay)),
                    );
                }
            }
            for (index, step) in self.host.iter().enumerate() {
                plan.host_conditions
                    .push(step.when.as_ref().and_then(|text| read("host", index, &["when"], text)));
            }
        }
        (Plan { sought, ..plan }, mistakes)
    }
}
