//! Completion of headers, keys and values from the schema, and of the paths and the code that strings hold.

use ninepin_analysis::ide::Markup;
use ninepin_analysis::ide::completion::{Completion, CompletionKind};
use ninepin_syntax::text::{line_end, size};
use ninepin_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::{CompletionItemKind, CompletionList, Position};

use super::{Context, hover};
use crate::files::{self, MAX_TOML_SIZE};
use crate::lsp::features::completion::convert;
use crate::lsp::toml::contents::{self, Content, Holder};
use crate::lsp::toml::outline::{ALTERNATIVES, Entry, Outline, Place};
use crate::lsp::toml::schema::Rules;
use crate::lsp::toml::strings::{self, Decoded};

/// Those that are not triggers in a script too.
pub const TRIGGERS: [char; 4] = ['"', '[', '/', '$'];

/// What could be written from `start` to the cursor, in the decoded text of a key or a value.
struct Choices {
    start: TextSize,
    items: Vec<Choice>,
}

struct Choice {
    item: Completion,
    /// Where the item's own kind does not tell.
    icon: Option<CompletionItemKind>,
    /// It is TOML already, and not the text of a key or a string.
    is_verbatim: bool,
}

/// The key or the value at the cursor.
struct Cursor<'a> {
    context: &'a Context,
    outline: &'a Outline,
    entry: &'a Entry,
    is_key: bool,
    content: Option<Content>,
    /// Up to the cursor.
    typed: &'a str,
}

pub fn list(context: &Context, position: Position) -> Option<CompletionList> {
    let document = &context.document;
    let (text, offset) = (&document.parsed().text, document.offset(position));
    let (before, after) = Some(text).filter(|text| text.len() <= MAX_TOML_SIZE)?.split_at(offset.into());
    // With a letter at the cursor, an empty place reads as the key or the value that could stand there.
    let marked = format!("{before}x{after}");
    let outline = Outline::new(&marked);
    let (entry, token) = outline.token_at(offset).filter(|(_, token)| token.contains(offset))?;
    let decoded = Decoded::new(&marked, token);
    let typed = decoded.text.get(..decoded.offset_in_text(offset).into())?.to_owned();
    let (content, is_key) =
        (contents::content(document.kind, &outline, entry, token), entry.key == Some(token));
    let cursor = Cursor { context, outline: &outline, entry, is_key, content, typed: &typed };
    let Choices { start, mut items } = match content {
        Some(Content::Path) => cursor.files(),
        Some(content @ (Content::Code(_) | Content::DriveCode(_))) => {
            cursor.code(&Holder { content, token, decoded: Decoded::new(&marked, token) })?
        }
        _ if cursor.is_key => cursor.keys(),
        _ => cursor.values(),
    };

    let is_bare = decoded.quotes.is_empty();
    let word = TextRange::new(start, TextSize::of(&typed));
    // A bare word that is to be a string is replaced whole, to get its quotes.
    let range =
        TextRange::new(if is_bare { token.start() } else { decoded.range_in_file(word).start() }, offset);
    let lacks_value = text[TextRange::new(offset, line_end(text, offset))].trim_start().chars().next();
    let lacks_value = cursor.is_key && is_bare && matches!(lacks_value, None | Some('}' | ',' | '#'));
    let is_header = matches!(entry.place, Place::Header | Place::ArrayHeader);
    items.retain(|choice| is_bare || !choice.is_verbatim);
    // Enter after a finished `true` must start a new line, and not take a suggestion.
    let is_bare_value = is_bare && !cursor.is_key;
    if is_bare_value && items.iter().any(|choice| choice.is_verbatim && choice.item.label == typed) {
        items.clear();
    }
    let digits = items.len().to_string().len();
    let converted =
        items.into_iter().enumerate().filter_map(|(rank, Choice { mut item, icon, is_verbatim })| {
            let inserted = item.text.take().unwrap_or_else(|| item.label.clone());
            let whole = || typed[..start.into()].to_owned() + &inserted;
            item.text = Some(match (is_verbatim, is_bare, cursor.is_key) {
                (true, ..) => inserted,
                (_, false, _) => decoded.escape(&inserted)?,
                (_, _, false) => strings::quoted(&whole()),
                _ if lacks_value && !is_header => strings::key(&whole()) + " = ",
                _ => strings::key(&whole()),
            });
            let mut item = convert(context.client, item, document.range(range), &text[range]);
            (item.kind, item.sort_text) = (icon.or(item.kind), Some(format!("{rank:0digits$}")));
            Some(item)
        });
    Some(CompletionList { is_incomplete: is_bare_value, items: converted.collect() })
}

impl Cursor<'_> {
    fn keys(&self) -> Choices {
        let (schema, path) = (self.context.document.kind.schema(), self.outline.path(self.entry));
        let (table, root) = (schema.at(&path[..path.len() - 1]), schema.at(&[]));
        let offer = |table: &Rules, key: &str, written: Option<String>| {
            let documentation = hover::describe_key(key, &table.key(key), self.content);
            Choice::new(key, CompletionItemKind::PROPERTY, documentation).written_as(written)
        };
        let is_free = |key: &&str| !self.is_given(self.entry.parent, key);
        let is_array = |key: &&str| table.key(key).elements().is_table();
        let keys = table.keys().into_iter();
        let items = match self.entry.place {
            Place::ArrayHeader => keys.filter(is_array).map(|key| offer(&table, key, None)).collect(),
            Place::Header => {
                let is_top = self.entry.parent.is_none();
                let keys = keys
                    .filter(|key| (table.key(key).is_table() && is_free(key)) || (is_top && is_array(key)));
                keys.map(|key| offer(&table, key, is_array(&key).then(|| format!("[{key}]")))).collect()
            }
            // Alternatives share their table with no other key.
            Place::Inside if self.is_given(self.entry.parent, ALTERNATIVES) => Vec::new(),
            Place::Inside => {
                let is_first = table.keys().iter().all(is_free);
                let keys = keys.filter(|key| is_free(key) && (is_first || *key != ALTERNATIVES));
                keys.map(|key| offer(&table, key, None)).collect()
            }
            Place::LineStart => {
                let header = |key: &str| match root.key(key) {
                    rules if rules.elements().is_table() => Some(format!("[[{key}]]")),
                    rules => rules.is_table().then(|| format!("[{key}]")),
                };
                let own =
                    keys.filter(|key| is_free(key) && (self.entry.parent.is_some() || header(key).is_none()));
                let new_tables = root
                    .keys()
                    .into_iter()
                    .filter(|key| !root.key(key).is_table() || !self.is_given(None, key));
                let headers = new_tables.filter_map(|key| Some(offer(&root, key, Some(header(key)?))));
                own.map(|key| offer(&table, key, None)).chain(headers).collect()
            }
        };
        Choices { start: size(0), items }
    }

    fn values(&self) -> Choices {
        let rules = self.context.document.kind.schema().at(&self.outline.path(self.entry));
        let items = rules.values().into_iter().map(|(value, description)| {
            let mut documentation = Markup::default();
            description.inspect(|description| documentation.prose(*description));
            let label = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let written = (!value.is_string()).then(|| label.clone());
            Choice::new(&label, CompletionItemKind::VALUE, documentation).written_as(written)
        });
        Choices { start: size(0), items: items.collect() }
    }

    /// Scripts first, then folders.
    fn files(&self) -> Choices {
        let folder = &self.typed[..self.typed.rfind(['/', '\\']).map_or(0, |at| at + 1)];
        let listing = self.context.document.resolve(folder).map(|folder| files::entries(&folder));
        let names = listing.into_iter().flatten().filter_map(|entry| {
            let (name, path) = (entry.file_name().into_string().ok()?, entry.path());
            let is_wanted =
                !name.starts_with('.') && (files::is_folder(&path) || files::has_source_extension(&path));
            is_wanted.then_some((files::is_folder(&path), name))
        });
        let mut names = Vec::from_iter(names);
        names.sort();
        let kinds = self.context.client.completion_kinds;
        let folder_icon = kinds.or(CompletionItemKind::FOLDER, CompletionItemKind::FILE);
        let items = names.into_iter().map(|(is_folder, name)| match is_folder {
            true => Choice::new(&(name + "/"), folder_icon, Markup::default()),
            false => Choice::new(&name, CompletionItemKind::FILE, Markup::default()),
        });
        Choices { start: TextSize::of(folder), items: items.collect() }
    }

    fn code(&self, holder: &Holder) -> Option<Choices> {
        let script = self.context.analysis_or_empty();
        let mut code = holder.code(&script)?;
        code.text = self.typed;
        let mut found = code.completions(TextSize::of(self.typed));
        found.items.retain(|item| !self.is_key || !self.is_given(self.entry.parent, &item.label));
        let items = found.items.into_iter().map(|item| Choice { item, icon: None, is_verbatim: false });
        Some(Choices { start: found.range.start(), items: items.collect() })
    }

    fn is_given(&self, table: Option<usize>, key: &str) -> bool {
        let mut others = self.outline.entries.iter().filter(|entry| entry.key != self.entry.key);
        others.any(|entry| entry.parent == table && entry.step.key() == Some(key))
    }
}

impl Choice {
    fn new(label: &str, icon: CompletionItemKind, documentation: Markup) -> Choice {
        let item = Completion { documentation, ..Completion::new(label, CompletionKind::Keyword, None) };
        Choice { item, icon: Some(icon), is_verbatim: false }
    }

    fn written_as(mut self, toml: Option<String>) -> Choice {
        (self.is_verbatim, self.item.text) = (toml.is_some(), toml);
        self
    }
}
