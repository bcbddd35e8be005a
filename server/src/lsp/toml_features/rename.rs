//! Renames that reach into scenarios, open or not: of a script's names, and of files and folders.

use std::path::{Path, PathBuf};

use ninepin_analysis::ide::embedded::shared_symbol_at;
use ninepin_analysis::ide::rename;
use ninepin_syntax::TextSize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{FileRename, Position, PrepareRenameResponse, TextEdit, WorkspaceEdit};

use super::Context;
use super::navigation::{Name, name_at};
use crate::lsp::capabilities::ClientCapabilities;
use crate::lsp::documents::Documents;
use crate::lsp::features::workspace_edit;
use crate::lsp::toml::contents::{Content, Holder};
use crate::lsp::toml::{TomlDocument, paths, strings};
use crate::lsp::workers::refusal;
use crate::lsp::{features, uri};
use crate::{files, scenarios};

pub fn prepare(context: &Context, position: Position) -> Result<Option<PrepareRenameResponse>> {
    let Some(Name { script, in_script, in_scenario }) = name_at(context, position) else { return Ok(None) };
    let name = rename::prepare_rename(&script.analysis, in_script.start()).transpose().map_err(refusal)?;
    Ok(name.map(|_| PrepareRenameResponse::Range(context.document.range(in_scenario))))
}

pub fn from_scenario(context: &Context, position: Position, new_name: &str) -> Result<WorkspaceEdit> {
    let Name { script, in_script, .. } =
        name_at(context, position).ok_or_else(|| refusal("there is no name of the script to rename here"))?;
    let Context { documents, client, .. } = context;
    let script =
        features::Context { snapshot: &script.snapshot, analysis: &script.analysis, client: *client };
    from_script(&script, documents, in_script.start(), new_name)
}

pub fn from_script(
    script: &features::Context,
    documents: &Documents,
    offset: TextSize,
    new_name: &str,
) -> Result<WorkspaceEdit> {
    let features::Context { snapshot, analysis, client } = *script;
    let edits = script.edits(rename::rename(analysis, offset, new_name).map_err(refusal)?);
    let mut changes = vec![(snapshot.uri().clone(), documents.version_of(snapshot), edits)];
    if let Some(symbol) = shared_symbol_at(analysis, offset) {
        let uses = |holder: &Holder| {
            let names = holder.code(analysis).map(|code| code.references()).unwrap_or_default();
            let uses = names.into_iter().filter(|name| name.symbol == symbol);
            Vec::from_iter(uses.map(|name| holder.decoded.range_in_file(name.range)))
        };
        for scenario in documents.scenarios_of(snapshot.uri()) {
            let ranges = scenario.parsed().holders.iter().flat_map(uses);
            let edits = ranges.map(|range| TextEdit::new(scenario.range(range), new_name.to_owned()));
            let edits = Vec::from_iter(edits);
            changes.extend((!edits.is_empty()).then(|| (scenario.uri().clone(), scenario.version, edits)));
        }
    }
    Ok(workspace_edit(changes, client))
}

/// The edits that keep each scenario's paths right, when it or what it names is about to move.
pub fn files(
    documents: &Documents,
    renames: &[FileRename],
    client: ClientCapabilities,
) -> Option<WorkspaceEdit> {
    let path = |written: &str| uri::path(&written.parse().ok()?);
    let moves =
        Vec::from_iter(renames.iter().filter_map(|it| Some((path(&it.old_uri)?, path(&it.new_uri)?))));
    // The editor waits for this before it renames any file, and the search may be long.
    let may_matter =
        |old: &Path| files::is_folder(old) || files::has_source_extension(old) || scenarios::is_scenario(old);
    moves.iter().find(|(old, _)| may_matter(old))?;
    let scenarios = documents.scenarios(&Vec::from_iter(moves.iter().map(|(old, _)| old.clone())));
    let changes = scenarios.iter().map(|scenario| {
        let paths = scenario.parsed().holders.iter().filter(|holder| holder.content == Content::Path);
        let edits = Vec::from_iter(paths.filter_map(|holder| follow_moves(scenario, holder, &moves)));
        (scenario.uri().clone(), scenario.version, edits)
    });
    let changes = Vec::from_iter(changes.filter(|(.., edits)| !edits.is_empty()));
    (!changes.is_empty()).then(|| workspace_edit(changes, client))
}

fn follow_moves(scenario: &TomlDocument, holder: &Holder, moves: &[(PathBuf, PathBuf)]) -> Option<TextEdit> {
    let moved = |path: PathBuf| {
        let inside = moves
            .iter()
            .find_map(|(old, new)| Some(new.iter().chain(path.strip_prefix(old).ok()?).collect()));
        inside.unwrap_or(path)
    };
    let (written, own) = (&holder.decoded.text, uri::path(scenario.uri())?);
    let target = |own: &Path| paths::without_dots(&scenarios::resolve(written, own));
    let (file, own) = (moved(target(&own)), moved(own));
    if written.is_empty() || target(&own) == file {
        return None;
    }
    let is_whole = Path::new(written).is_absolute();
    let new = if is_whole { file.into() } else { files::relative(&file, own.parent()?) };
    let new = new.to_string_lossy();
    Some(match holder.decoded.escape(&new) {
        Some(escaped) => TextEdit::new(scenario.range(holder.decoded.inside), escaped),
        None => TextEdit::new(scenario.range(holder.token), strings::quoted(&new)),
    })
}
