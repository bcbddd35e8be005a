//! Whole runs, from source text to outcome: one test for each rule of the two languages.

mod command_lines;
mod command_reference;
mod elmo;
mod elmo_events;
mod elmo_machines;
mod expressions;
mod flash;
mod limits;
mod line;
mod multitech;
mod options;
mod recorder;
mod rules;
mod sampled_rules;
mod software_manual;
mod terminal;
mod world;

use std::sync::Arc;

use ninepin_analysis::{Analysis, Options};
use ninepin_syntax::{Dialect, Language};

use crate::{Outcome, RunOptions, Status, Value, run};

pub fn analyse(text: &str, language: Language, dialect: Dialect) -> Analysis {
    let analysis = Analysis::new(text, language, Arc::new(Options { dialect, ..Options::default() }));
    assert!(!analysis.has_errors(), "{text}\n{:#?}", analysis.diagnostics());
    analysis
}

pub fn in_scenario(scenario: &str) -> RunOptions {
    RunOptions { scenario: toml::from_str(scenario).unwrap(), ..RunOptions::default() }
}

fn run_text(text: &str, language: Language, scenario: &str) -> Outcome {
    let options = in_scenario(scenario);
    run(&analyse(text, language, options.scenario.dialect.unwrap_or_default()), &options, &mut |_| {})
}

fn script(text: &str, scenario: &str) -> Outcome {
    run_text(text, Language::MultiTech, scenario)
}

/// The statements are the body of `main`, and start on line 1.
fn statements(text: &str, scenario: &str) -> Outcome {
    script(&format!("integer a, b, c; string s, t; proc main; {text}\nendproc"), scenario)
}

fn program(text: &str, scenario: &str) -> Outcome {
    run_text(text, Language::Elmo, scenario)
}

/// The lines are under a label, and start on line 3.
fn lines(text: &str, scenario: &str) -> Outcome {
    program(&format!("int a, b, c, k, v[4]; float x, y;\n##START\n{text}\n"), scenario)
}

impl Outcome {
    fn value(&self, name: &str) -> &Value {
        let mut all = self.variables.iter().chain(self.drive.iter().flatten());
        &all.find(|(found, _)| found == name).unwrap_or_else(|| panic!("no {name} in {self:?}")).1
    }

    /// `expected` is such as `a=1; s="text"`.
    #[track_caller]
    fn has(&self, expected: &str) -> &Outcome {
        let names = expected.split("; ").map(|pair| pair.split_once('=').unwrap().0);
        assert_eq!(
            Vec::from_iter(names.map(|name| format!("{name}={}", self.value(name)))).join("; "),
            expected
        );
        self
    }

    #[track_caller]
    fn gives(&self, expected: &str) -> &Outcome {
        assert_eq!(self.status, Status::Finished, "{}", self.summary());
        self.has(expected)
    }

    #[track_caller]
    fn takes(&self, milliseconds: f64) -> &Outcome {
        assert_eq!(self.elapsed_ms.0, (milliseconds * 1000.0).round() as u64, "{}", self.summary());
        self
    }

    #[track_caller]
    fn fails(&self, code: &str, line: u32) -> &Outcome {
        let error = self.error.as_ref().unwrap_or_else(|| panic!("{}", self.summary()));
        assert_eq!(
            (self.status, error.code.name(), error.line),
            (Status::Error, code, Some(line)),
            "{error}"
        );
        self
    }

    #[track_caller]
    fn fails_with_ec(&self, number: u16) -> &Outcome {
        assert_eq!(
            self.error.as_ref().and_then(|error| error.vendor_code),
            Some(number),
            "{}",
            self.summary()
        );
        self
    }

    #[track_caller]
    fn ends(&self, status: Status, words: &str) -> &Outcome {
        assert!(self.status == status && self.summary().contains(words), "{}", self.summary());
        self
    }
}
