//! A search's failure on its way through an editor, whose logs must not get its secrets.
//!
//! Each text that holds one is replaced by a reference to that text in the scenario that was searched, and is looked
//! up there when the failure comes back to be kept or debugged.

use ninepin_simulator::Secrets;
use toml::{Table, Value};

use super::{Run, ScenarioFile};
use crate::error::{Error, Result};
use crate::files::TomlFile;

/// A reference is a table of these two: the text as it is masked, and which it is of those that look the same.
const MASKED: &str = "$masked";
const PLACE: &str = "place";

impl Run {
    /// Takes the text of a failure of this run's scenario.
    pub fn mask_failure(&self, failure: String) -> Option<String> {
        let secrets = &self.options.scenario.secrets;
        if secrets.is_empty() {
            return Some(failure);
        }
        let references = references(self.source.as_ref()?, secrets);
        let reference_to = |value: &Value| references.iter().find(|(text, _)| text == value);
        rewrite(&failure, &mut |value| reference_to(value).map(|(_, reference)| reference.clone()))
    }
}

/// `searched` is loaded only if the failure refers to it.
pub fn unmask_failure(failure: &str, searched: impl FnOnce() -> Result<ScenarioFile>) -> Result<String> {
    if !failure.contains(MASKED) {
        return Ok(failure.to_owned());
    }
    let searched = searched()?;
    let (references, mut is_whole) = (references(&searched.source, &searched.scenario.secrets), true);
    let unmasked = rewrite(failure, &mut |value| {
        value.get(MASKED)?;
        let found = references.iter().find(|(_, reference)| reference == value);
        is_whole &= found.is_some();
        found.map(|(text, _)| text.clone())
    });
    unmasked.filter(|_| is_whole).ok_or_else(|| {
        Error::in_file(&searched.path, "its secrets have changed since the failure was found; test it again")
    })
}

/// Each text of a scenario that holds a secret, and the reference to it.
fn references(scenario: &TomlFile, secrets: &Secrets) -> Vec<(Value, Value)> {
    let mut found: Vec<(Value, Value)> = Vec::new();
    replace(&mut Value::Table(scenario.text().parse().unwrap_or_default()), &mut |value| {
        let masked = Value::from(secrets.mask(value.as_str()?));
        if masked != *value && found.iter().all(|(text, _)| text != value) {
            let place = found.iter().filter(|(_, reference)| reference[MASKED] == masked).count() as i64;
            let reference = Table::from_iter([(MASKED.to_owned(), masked), (PLACE.to_owned(), place.into())]);
            found.push((value.clone(), reference.into()));
        }
        None
    });
    found
}

/// The comment at the top is kept.
fn rewrite(failure: &str, replacement: &mut dyn FnMut(&Value) -> Option<Value>) -> Option<String> {
    let (comment, keys) = failure.split_once("\n\n")?;
    let mut table = Value::Table(keys.parse().ok()?);
    replace(&mut table, replacement);
    Some(format!("{comment}\n\n{}", table.as_table()?))
}

fn replace(value: &mut Value, replacement: &mut dyn FnMut(&Value) -> Option<Value>) {
    match (replacement(value), value) {
        (Some(new), value) => *value = new,
        (None, Value::Array(items)) => items.iter_mut().for_each(|item| replace(item, replacement)),
        (None, Value::Table(table)) => table.iter_mut().for_each(|(_, item)| replace(item, replacement)),
        (None, _) => {}
    }
}
