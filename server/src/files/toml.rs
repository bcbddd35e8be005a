//! Reading `ninepin.toml` and scenarios, with errors that name the line and say what to write.

use std::ops::Range;
use std::path::{Path, PathBuf};

use ninepin_simulator::scenario::Problem;
use ninepin_syntax::spelling;
use ninepin_syntax::text::excerpt;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

/// In bytes. The parser needs many times the size of its input.
pub const MAX_TOML_SIZE: usize = 4 << 20;

/// Each table takes a kilobyte, and a dot in a key is enough to make one.
const MOST_TABLES: usize = 400_000;

#[derive(Clone)]
pub struct TomlFile {
    path: PathBuf,
    text: String,
}

impl TomlFile {
    pub fn read(path: &Path) -> Result<TomlFile> {
        TomlFile::new(path, &super::read_text(path)?)
    }

    /// For a text that need not be saved.
    pub fn new(path: &Path, text: &str) -> Result<TomlFile> {
        if text.len() > MAX_TOML_SIZE {
            let message = format!("the file is too large: the limit for TOML is {} MiB", MAX_TOML_SIZE >> 20);
            return Err(Error::in_file(path, message));
        }
        let opens_table = |pair: &&[u8]| b".{".contains(&pair[0]) && pair[1] != pair[0];
        if text.as_bytes().windows(2).filter(opens_table).count() > MOST_TABLES {
            return Err(Error::in_file(
                path,
                format!("the file is too large: the limit is {MOST_TABLES} dots and braces"),
            ));
        }
        Ok(TomlFile { path: path.to_owned(), text: with_plain_lines(text) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it is TOML at all.
    pub fn is_well_formed(&self) -> bool {
        DeTable::parse(&self.text).is_ok()
    }

    pub fn parse<T: DeserializeOwned + JsonSchema>(&self) -> Result<T> {
        self.parse_with(|_, table| Ok(T::deserialize(toml::de::Deserializer::from(table))?))
    }

    /// `read` gets the text and its table.
    pub fn parse_with<T: JsonSchema>(
        &self,
        read: impl FnOnce(&str, Spanned<DeTable>) -> Result<T, Problem>,
    ) -> Result<T> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let span = error.span().unwrap_or_default();
            self.error_at(span.clone(), self.describe_syntax_error(span, error.message()))
        })?;
        read(&self.text, table).map_err(|problem| self.noting_misplaced_key::<T>(self.error_for(problem)))
    }

    pub fn error_for(&self, Problem { span, message }: Problem) -> Error {
        let message = match self.text.get(span.clone()) {
            Some(header) if header.starts_with('[') && message.ends_with("map, expected a sequence") => {
                format!("there can be several of these, so write `[{}]`", excerpt(header))
            }
            _ => in_plain_words(&message),
        };
        self.error_at(span, message)
    }

    /// TOML's commonest slip: a key of the whole file that stands under a table's header, and so is in that table.
    pub fn noting_misplaced_key<T: JsonSchema>(&self, error: Error) -> Error {
        let Some((line, _)) = error.position.filter(|_| error.message.starts_with("unknown ")) else {
            return error;
        };
        let written = self.text.lines().nth(line - 1).unwrap_or_default();
        let key = written.split('=').next().unwrap_or_default().trim();
        let is_under_header = self.text.lines().take(line).any(|line| line.trim_start().starts_with('['));
        let schema = schemars::schema_for!(T).to_value();
        let is_top_key = schema["properties"].get(key).is_some_and(|value| value["type"] != "object");
        if !is_under_header || !is_top_key {
            return error;
        }
        let message =
            format!("{} (a `{key}` for the whole file goes above the first `[table]`)", error.message);
        Error { message, ..error }
    }

    pub fn error_at(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|character| *character != '\n').count() + 1;
        Error { position: Some((line, column)), ..Error::in_file(&self.path, message) }
    }

    /// At the last of these nested keys that can be found. In a list, a key is a number from 0.
    pub fn error_at_key(&self, keys: &[&str], message: String) -> Error {
        let root = DeValue::Table(DeTable::parse_recoverable(&self.text).0.into_inner());
        let (mut span, mut value) = (0..0, &root);
        for key in keys {
            let entry =
                value.as_table().and_then(|table| table.iter().find(|(name, _)| name.get_ref() == key));
            let item = || value.as_array()?.get(key.parse::<usize>().ok()?).map(|item| (item.span(), item));
            let Some((place, inner)) = entry.map(|(name, inner)| (name.span(), inner)).or_else(item) else {
                break;
            };
            (span, value) = (place, inner.get_ref());
        }
        self.error_at(span, message)
    }

    fn describe_syntax_error(&self, span: Range<usize>, message: &str) -> String {
        let (before, rest) = self.text.split_at(self.text.floor_char_boundary(span.start));
        let word = rest.split([' ', '\t', '\n']).next().unwrap_or_default();
        if let Some((name, plain)) = word.chars().chain(before.chars().next_back()).find_map(pasted_character)
        {
            return format!("{name}, as in pasted text; write {plain}");
        }
        if before.ends_with('\\') {
            return "this backslash starts no escape; write it twice, or put the text in 'single quotes'"
                .into();
        }
        if word.starts_with('[') && before.ends_with(char::is_alphabetic) {
            return "a key with brackets goes in quotes, as in `\"UI[1]\"`".into();
        }
        match message {
            "duplicate key" => format!("`{}` is given twice", excerpt(self.text.get(span).unwrap_or(word))),
            _ if before.trim_end_matches([' ', '\t']).ends_with('=')
                && (word.is_empty() || word.starts_with('#'))
                && message.starts_with("string values") =>
            {
                "a value must follow `=`".into()
            }
            _ if message.starts_with("string values must be quoted") => "a text goes in quotes".into(),
            _ => message.to_owned(),
        }
    }
}

/// TOML allows neither a lone CR nor a page break, and would keep the CR of a CRLF in a long string.
fn with_plain_lines(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Vec::from_iter(text.split('\n').map(|line| line.trim_matches('\x0c'))).join("\n")
}

/// What it is, and what was meant.
fn pasted_character(character: char) -> Option<(&'static str, &'static str)> {
    match character {
        '“' | '”' | '„' | '‘' | '’' => Some(("this is a curly quote", "a straight one")),
        '–' | '—' | '−' => Some(("this is a dash", "`-`")),
        '\u{a0}' => Some(("this is a no-break space", "a plain space")),
        _ => None,
    }
}

/// serde speaks of Rust's fields, variants and types, and has no "did you mean".
fn in_plain_words(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else {
        return message.replacen("missing field", "missing key", 1);
    };
    for (lead, kind) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some(name) = found.strip_prefix(lead).and_then(|rest| rest.strip_suffix('`')) {
            let known = Vec::from_iter(expected.split('`').skip(1).step_by(2));
            return spelling::unknown_name(kind, name, &known);
        }
    }
    let Some(found) = ["invalid type: ", "invalid value: "].iter().find_map(|lead| found.strip_prefix(lead))
    else {
        return message.to_owned();
    };
    format!("expected {}, but found {}", type_in_plain_words(expected), excerpt(type_in_plain_words(found)))
}

fn type_in_plain_words(name: &str) -> &str {
    match name {
        "i64" => "a whole number",
        "u64" => "a whole number from 0",
        "a nonzero u32" => "a whole number from 1 to 4294967295",
        "a boolean" => "`true` or `false`",
        "a string" => "a text in quotes",
        "a sequence" | "sequence" => "an array",
        "a map" | "map" => "a table",
        _ if name.starts_with("struct ") => "a table",
        _ => name,
    }
}
