//! `ninepin params diff`: a file of parameters against another, or against a drive.

use std::collections::BTreeMap;
use std::path::Path;

use ninepin_analysis::elmo::commands::CommandId;
use ninepin_simulator::Value;
use ninepin_simulator::scenario::{Assignment, assignments};
use ninepin_syntax::{Dialect, Language};
use serde::Serialize;

use super::{as_double, describe, read_all};
use crate::arguments::{DiffArguments, LanguageArguments, ResultFormat};
use crate::error::{Error, Result, Status};
use crate::ports::{Parameter, ParameterReader};
use crate::terminal::{self, BOLD, count, safe};
use crate::{files, report, sources};

pub fn execute(arguments: &DiffArguments) -> Result<Status> {
    let a = read_file(&arguments.a, arguments.dialect)?;
    let (b_name, b) = match &arguments.b {
        Some(path) => (files::display_name(path), read_file(path, arguments.dialect)?),
        None => (arguments.port.place().unwrap_or_default(), read_drive(arguments, &a)?),
    };
    let all = BTreeMap::from_iter(a.iter().chain(&b).map(|(key, (parameter, _))| (key, *parameter)));
    let value = |settings: &Settings, key| settings.get(key).map(|(_, value)| value.clone());
    let pairs =
        all.iter().map(|(key, parameter)| Difference::new(*parameter, value(&a, key), value(&b, key)));
    let differences = Vec::from_iter(pairs.filter(|pair| !is_same(pair.a.as_ref(), pair.b.as_ref())));

    match arguments.format {
        ResultFormat::Json => terminal::out(terminal::pretty_json(&differences) + "\n"),
        ResultFormat::Human => {
            terminal::out(table([&files::display_name(&arguments.a), &b_name], &differences));
            let compared = count(all.len(), "parameter");
            terminal::err(format_args!("{compared} compared: {}.\n", count(differences.len(), "difference")));
        }
    }
    Ok(Status::failure_if(!differences.is_empty()))
}

type Settings = BTreeMap<(CommandId, Option<i32>), (Parameter, Value)>;

#[derive(Serialize)]
struct Difference {
    name: String,
    meaning: &'static str,
    units: &'static str,
    a: Option<Value>,
    b: Option<Value>,
    #[serde(skip)]
    parameter: Parameter,
}

impl Difference {
    fn new(parameter: Parameter, a: Option<Value>, b: Option<Value>) -> Difference {
        let Parameter { command, index } = parameter;
        let (meaning, units) = (command.meaning_at(index), command.units_at(index));
        Difference { name: parameter.to_string(), meaning, units, a, b, parameter }
    }
}

/// Of two assignments to one parameter, the later counts.
fn settings(values: impl Iterator<Item = (Parameter, Value)>) -> Settings {
    let mut settings = Settings::new();
    for (parameter, value) in values {
        settings.insert((parameter.command.id, parameter.index), (parameter, value));
    }
    settings
}

fn read_file(path: &Path, dialect: Option<Dialect>) -> Result<Settings> {
    let language = files::is_standard_input(path).then_some(Language::ElmoBatch);
    let analysis = sources::open(path, &LanguageArguments { language, dialect }, None)?;
    if analysis.language() != Language::ElmoBatch {
        return Err(Error::in_file(path, "only a batch file (.elmo) holds parameters"));
    }
    let found = assignments(&analysis).map_err(|error| report::error_at(path, &analysis, &error))?;
    if found.is_empty() {
        return Err(Error::in_file(path, "it sets no parameter"));
    }
    let dialect = analysis.options().dialect;
    let parameter = |set: &Assignment| Parameter { command: set.command.info(dialect), index: set.index };
    Ok(settings(found.iter().map(|set| (parameter(set), set.value.into()))))
}

/// Only what the file sets is read. What the drive refuses is left out.
fn read_drive(arguments: &DiffArguments, file: &Settings) -> Result<Settings> {
    let parameters = Vec::from_iter(file.values().map(|(parameter, _)| *parameter));
    let answers = read_all(ParameterReader::open(&arguments.port)?, &parameters)?;
    Ok(settings(answers.into_iter().filter_map(|(parameter, answer)| Some((parameter, answer.ok()?)))))
}

/// A drive shows seven digits of a float, so no more are compared.
fn is_same(a: Option<&Value>, b: Option<&Value>) -> bool {
    match (a, b, a.and_then(as_double).zip(b.and_then(as_double))) {
        (Some(Value::Int(_)), Some(Value::Int(_)), _) | (.., None) => a == b,
        (.., Some((a, b))) => a == b || format!("{a:.6e}") == format!("{b:.6e}"),
    }
}

fn table(sides: [&str; 2], differences: &[Difference]) -> String {
    if differences.is_empty() {
        return String::new();
    }
    let show = |value: &Option<Value>| value.as_ref().map_or("none".to_owned(), Value::to_string);
    let row = |Difference { name, a, b, parameter, .. }: &Difference| {
        [name.clone(), show(a), show(b), describe(*parameter)]
    };
    let heading = ["Parameter", sides[0], sides[1], "Meaning"].map(|title| safe(title).into_owned());
    let rows = Vec::from_iter([heading].into_iter().chain(differences.iter().map(row)));
    let [first, second, third] =
        [0, 1, 2].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line =
        |[name, a, b, meaning]: &[String; 4]| format!("{name:first$}  {a:>second$}  {b:>third$}  {meaning}");
    let body = String::from_iter(rows[1..].iter().map(|row| line(row) + "\n"));
    format!("{BOLD}{}{BOLD:#}\n{body}", line(&rows[0]))
}
