//! Scenario files: finding and loading one, and running a script in it.

mod masked;
mod run;
mod saved;
mod test;

use std::path::{Path, PathBuf};

use ninepin_analysis::Analysis;
use ninepin_simulator::scenario::{Scenario, assignments};
use ninepin_syntax::Language;
use ninepin_syntax::text::LineIndex;

pub use self::masked::unmask_failure;
pub use self::run::Run;
pub use self::saved::plain_scenario;
pub use self::test::Tested;

use crate::error::Result;
use crate::files::{self, SourceFile, TomlFile};

#[derive(Clone)]
pub struct ScenarioFile {
    pub path: PathBuf,
    pub scenario: Scenario,
    /// As a path from the current folder, not from the scenario's.
    pub script: Option<PathBuf>,
    pub source: TomlFile,
}

impl ScenarioFile {
    pub fn load(path: &Path) -> Result<ScenarioFile> {
        ScenarioFile::parse(&TomlFile::read(path)?)
    }

    pub fn parse(file: &TomlFile) -> Result<ScenarioFile> {
        let path = file.path();
        let scenario: Scenario = file.parse_with(Scenario::read)?;
        scenario.validate().map_err(|(keys, message)| {
            file.noting_misplaced_key::<Scenario>(file.error_at_key(&keys, message))
        })?;
        for (key, written) in [("script", &scenario.script), ("parameters", &scenario.parameters)] {
            if written.as_ref().is_some_and(|written| files::is_on_another_share(written, path)) {
                return Err(file.error_at_key(
                    &[key],
                    "a scenario may not name a file on a network share other than its own".to_owned(),
                ));
            }
        }
        let script = scenario.script.as_deref().map(|script| resolve(script, path));
        Ok(ScenarioFile { path: path.to_owned(), scenario, script, source: file.clone() })
    }

    /// Checks the conditions against the script, and reads the file of parameters in its dialect.
    pub fn complete(&mut self, script: &Analysis) -> Result<()> {
        if !script.has_errors()
            && let Some(mistake) = self.scenario.mistakes(script).first()
        {
            let keys = Vec::from_iter(mistake.keys.iter().map(String::as_str));
            return Err(self.source.error_at_key(&keys, self.scenario.secrets.mask(&mistake.message)));
        }
        self.read_parameters(script)
    }

    pub fn read_parameters(&mut self, script: &Analysis) -> Result<()> {
        let Some(name) = self.scenario.parameters.as_deref().filter(|_| script.language().has_drive()) else {
            return Ok(());
        };
        let path = resolve(name, &self.path);
        let refusal = |why: String| {
            self.source.error_at_key(&["parameters"], format!("cannot use its parameters: {why}"))
        };
        let text = SourceFile::read(&path, Some(Language::ElmoBatch))
            .map_err(|error| refusal(error.to_string()))?
            .text;
        let file = Analysis::new(&text, Language::ElmoBatch, script.options().clone());
        self.scenario.assignments = assignments(&file).map_err(|found| {
            let line = LineIndex::new(&text).line(found.range.start()) + 1;
            refusal(format!("{}:{line}: {}", path.display(), found.message))
        })?;
        Ok(())
    }
}

pub fn is_scenario(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().to_ascii_lowercase().ends_with(b".scenario.toml"))
}

/// The path of a file that a scenario names.
pub fn resolve(script: &str, scenario: &Path) -> PathBuf {
    // A scenario written on Windows must also run in CI on Linux.
    let path = scenario.with_file_name("").join(script.replace('\\', "/"));
    if files::is_standard_input(&path) { Path::new(".").join(path) } else { path }
}
