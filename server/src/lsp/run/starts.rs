//! `ninepin/entryPoints`: where a run of a script can start, and in which scenarios.

use ninepin_analysis::declarations::Parameter;
use ninepin_analysis::hir::Type;
use ninepin_analysis::ide::entry_points::{EntryPoint, name_in, nearest_first};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use crate::lsp::documents::Documents;
use crate::lsp::toml::TomlDocument;
use crate::lsp::workers::refusal;
use crate::lsp::{positions, uri};

pub const METHOD: &str = "ninepin/entryPoints";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
}

pub fn list(documents: &Documents, params: &Params) -> Result<Value> {
    let script = documents.script(&params.text_document.uri).map_err(refusal)?;
    let analysis = script.checked().map_err(refusal)?;
    let entries =
        nearest_first(analysis, params.position.map(|cursor| positions::offset(&script.text, cursor)));

    let parameter = |parameter: &Parameter| {
        let ty = match parameter.ty {
            Type::Int => "int",
            Type::Float | Type::Unknown => "float",
            Type::String => "string",
        };
        let (name, label) = (parameter.name.as_str(), parameter.describe(analysis.language()));
        json!({ "name": name, "type": ty, "label": label, "byReference": parameter.by_reference })
    };
    let entry = |entry: &EntryPoint| {
        json!({
            "name": entry.name.as_deref(),
            "label": entry.label,
            "range": positions::range(&script.text, entry.range),
            "isDefault": entry.is_default,
            "parameters": Vec::from_iter(entry.parameters.iter().map(parameter)),
        })
    };
    let scenario = |scenario: &TomlDocument| {
        let entry = scenario.top_level_text("entry");
        // As the script spells it, so that a client need not know whether letter case matters.
        let name = entry.as_deref().map(name_in).map(|written| {
            let mut names = entries.iter().filter_map(|entry| entry.name.as_deref());
            names.find(|name| analysis.language().same_name(name, written)).unwrap_or(written)
        });
        json!({ "uri": scenario.uri(), "name": uri::name(scenario.uri()), "entry": entry, "entryName": name })
    };
    Ok(json!({
        "entries": Vec::from_iter(entries.iter().map(entry)),
        "scenarios": Vec::from_iter(documents.scenarios_of(script.uri()).iter().map(|found| scenario(found))),
    }))
}
