//! A search's failure as a scenario of its own.

use std::path::Path;

use super::resolve;
use crate::report::verdicts::Explored;
use crate::{files, terminal};

/// The text for a file in `folder`, which must exist. `None` if the search found no failure.
pub fn plain_scenario(explored: &Explored, original: &Path, folder: &Path) -> Option<String> {
    let mut table = explored.scenario.clone()?;
    for key in ["script", "parameters"] {
        if let Some(toml::Value::String(name)) = table.get_mut(key) {
            let (file, folder) = (files::identity(&resolve(name, original)), files::identity(folder));
            *name = files::relative(&file, &folder).display().to_string();
        }
    }
    let name = original.file_name().unwrap_or_default().to_string_lossy();
    let (name, story) = (terminal::safe(&name), terminal::safe(explored.failure.as_deref()?));
    Some(format!("# A way in which {name} failed: {story}.\n\n{table}"))
}
