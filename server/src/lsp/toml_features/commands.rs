//! The commands that list scenarios and write new ones, and the code action that offers a first.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionTriggerKind, Command,
    Position, Url,
};

use super::template;
use crate::files;
use crate::lsp::documents::Documents;
use crate::lsp::features::{self, actions};
use crate::lsp::toml::Kind;
use crate::lsp::uri;
use crate::lsp::workers::{command_options, refusal};
use crate::scenarios::unmask_failure;

pub const LIST: &str = "ninepin.listScenarios";
pub const NEW: &str = "ninepin.newScenario";
pub const KEEP: &str = "ninepin.keepScenario";

pub const ACTION_KIND: CodeActionKind = CodeActionKind::new("source.newScenario");

#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
struct NewOptions {
    entry: Option<String>,
    /// Pins that the script waits for.
    inputs: Vec<u8>,
}

/// Those of the workspace, those of a script, or one scenario.
pub fn list(documents: &Documents, arguments: &[Value]) -> Result<Value> {
    let scenarios = match arguments.first().filter(|first| !first.is_null()).map(read_uri).transpose()? {
        None => documents.scenarios(&[]),
        Some(uri) if Kind::of(&uri, "").is_some() => vec![documents.toml(&uri).map_err(refusal)?],
        Some(script) => documents.scenarios_of(&script),
    };
    Ok(scenarios
        .iter()
        .map(|scenario| json!({ "uri": scenario.uri(), "script": scenario.script_uri() }))
        .collect())
}

/// Writes a scenario beside a script, and gives its URI.
pub fn new(documents: &Documents, arguments: &[Value]) -> Result<Url> {
    let uri = read_uri(arguments.first().unwrap_or(&Value::Null))?;
    let options: NewOptions = command_options(arguments)?;
    let script = uri::path(&uri).filter(|path| files::is_file(path));
    let script =
        script.ok_or_else(|| refusal("a scenario names its script's file, so save the script first"))?;
    let snapshot = documents.script(&uri).map_err(refusal)?;
    let analysis = snapshot.checked().map_err(refusal)?;
    let name = script.file_name().unwrap_or_default().to_string_lossy();
    let text = template::first_scenario(analysis, &name, options.entry.as_deref(), &options.inputs);
    uri_of(&create_beside(&script, script.file_stem().unwrap_or_default(), &text).map_err(refusal)?)
}

/// Writes a search's failure beside the scenario that was searched, and gives its URI.
pub fn keep(documents: &Documents, arguments: &[Value]) -> Result<Url> {
    let uri = arguments.first().and_then(|first| read_uri(first).ok());
    let (Some(uri), Some(searched), Some(Value::String(text))) =
        (&uri, uri.as_ref().and_then(uri::path), arguments.get(1))
    else {
        return Err(Error::invalid_params(
            "the arguments are the URI of a scenario's file, and its `failingScenario`",
        ));
    };
    let text = unmask_failure(text, || documents.toml(uri)?.scenario()).map_err(refusal)?;
    let name = searched.with_extension("");
    let mut stem = name.file_stem().unwrap_or_default().to_owned();
    stem.push("-failure");
    uri_of(&create_beside(&searched, &stem, &text).map_err(refusal)?)
}

fn uri_of(path: &Path) -> Result<Url> {
    Url::from_file_path(path).map_err(|()| refusal(format!("{} has no URI", path.display())))
}

/// Editors ask whenever the cursor moves, and apply a lone fix at once. So unless it is named, it is offered only
/// to a user who asks where there is nothing to fix.
pub fn is_action_wanted(asked: &CodeActionContext, others: &[CodeActionOrCommand]) -> bool {
    match &asked.only {
        Some(kinds) => kinds.iter().any(|kind| actions::includes(kind, &ACTION_KIND)),
        None => others.is_empty() && asked.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC),
    }
}

pub fn action(script: &features::Context, position: Position) -> Option<CodeActionOrCommand> {
    let (snapshot, title) = (script.snapshot, "Write a scenario for this script".to_owned());
    uri::path(snapshot.uri())?;
    let entry = template::entry_at(script.analysis, script.offset(position));
    let arguments = vec![json!(snapshot.uri()), json!({ "entry": entry })];
    let command = Some(Command::new(title.clone(), NEW.to_owned(), Some(arguments)));
    actions::offer(
        CodeAction { title, kind: Some(ACTION_KIND), command, ..Default::default() },
        script.client,
    )
}

fn read_uri(argument: &Value) -> Result<Url> {
    let uri = argument.as_str().and_then(|uri| uri.parse().ok());
    uri.ok_or_else(|| Error::invalid_params("the first argument must be the URI of a script"))
}

/// Under the first name that is free, so that nothing is overwritten.
fn create_beside(file: &Path, stem: &OsStr, text: &str) -> crate::error::Result<PathBuf> {
    let mut number = 1;
    loop {
        let mut name = stem.to_owned();
        name.push(if number == 1 { ".scenario.toml".to_owned() } else { format!("-{number}.scenario.toml") });
        let path = file.with_file_name(name);
        match File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => return Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(crate::error::Error::io(&path, &error)),
        }
    }
}
