//! Texts that nobody may be shown. Events are masked as they enter the transcript and an outcome as it is made, so
//! whatever is built from those is masked too.

mod events;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use aho_corasick::AhoCorasick;
use memchr::memmem;
use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

pub(crate) use self::events::EventMask;
use crate::{Value, limits, text};

#[derive(Clone, Debug, Default, JsonSchema)]
#[schemars(inline)]
pub struct Secrets(#[schemars(with = "Vec<String>")] Option<Arc<Finder>>);

#[derive(Debug)]
struct Finder {
    /// Each way that a secret is written, folded; then each of their starts, and each of their ends, against an [`EDGE`].
    patterns: AhoCorasick,
    /// The numbers of the patterns that are starts.
    starts: Range<usize>,
    /// The whole forms, each followed by an edge.
    forms: Vec<u8>,
    longest: usize,
}

/// Stands for a place where a secret may have been cut: an end of the text, a quote or an ellipsis. UTF-8 never has it.
const EDGE: u8 = 0xff;

/// How the event of a dial starts. The number that follows is cut out of its command, and so may be a secret's end.
pub(crate) const DIALLING: &str = "dialling ";

/// In bytes. To mask a shorter piece would tell more of a secret than it hid.
const SHORTEST_PIECE: usize = 3;

impl Secrets {
    fn new(secrets: &[Vec<u8>]) -> Result<Secrets, aho_corasick::BuildError> {
        let mut forms =
            Vec::from_iter(secrets.iter().flat_map(|secret| forms_of(secret)).map(|form| fold(&form)));
        forms.retain(|form| !form.is_empty());
        forms.sort();
        forms.dedup();
        let Some(longest) = forms.iter().map(Vec::len).max() else { return Ok(Secrets(None)) };
        let cuts = || forms.iter().flat_map(|form| (1..form.len()).map(|cut| form.split_at(cut)));
        let starts = BTreeSet::from_iter(cuts().map(|(start, _)| [start, &[EDGE]].concat()));
        let ends = BTreeSet::from_iter(cuts().map(|(_, end)| [&[EDGE], end].concat()));
        let patterns = AhoCorasick::new(forms.iter().chain(&starts).chain(&ends))?;
        let starts = forms.len()..forms.len() + starts.len();
        let forms = forms.iter().flat_map(|form| form.iter().copied().chain([EDGE])).collect();
        Ok(Secrets(Some(Arc::new(Finder { patterns, starts, forms, longest }))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Each character of a secret becomes a `*`, so that columns stay where they are.
    pub fn mask(&self, text: &str) -> String {
        match &self.0 {
            Some(finder) => cover(text, &finder.hidden(text)),
            None => text.to_owned(),
        }
    }

    pub(crate) fn mask_value(&self, value: &mut Value) {
        match value {
            Value::Text(text) => *text = self.mask(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.mask_value(item)),
            Value::Int(_) | Value::Float(_) => {}
        }
    }
}

impl Finder {
    /// For each byte of the text, whether it is part of a secret.
    fn hidden(&self, text: &str) -> Vec<bool> {
        let folded = [&[EDGE], fold(text).as_slice(), &[EDGE]].concat();
        let mut hidden = vec![false; folded.len()];
        for found in self.patterns.find_overlapping_iter(&folded) {
            hidden[self.secret_part(found)].fill(true);
        }
        let mut start = 0;
        for piece in folded.split(|byte| *byte == EDGE) {
            if (SHORTEST_PIECE..self.longest).contains(&piece.len())
                && memmem::find(&self.forms, piece).is_some()
            {
                hidden[start..start + piece.len()].fill(true);
            }
            start += piece.len() + 1;
        }
        hidden[1..=text.len()].to_vec()
    }

    /// A match without its edge, or nothing if that leaves too little.
    fn secret_part(&self, found: aho_corasick::Match) -> Range<usize> {
        let (start, end, number) = (found.start(), found.end(), found.pattern().as_usize());
        if number < self.starts.start {
            return start..end;
        }
        let piece = if self.starts.contains(&number) { start..end - 1 } else { start + 1..end };
        if piece.len() < SHORTEST_PIECE { 0..0 } else { piece }
    }

    /// The longest end of a text that may yet grow into a secret.
    fn open_end<'a>(&self, text: &'a str) -> &'a str {
        let end = &text[text.floor_char_boundary(text.len().saturating_sub(self.longest))..];
        let folded = [fold(end), vec![EDGE]].concat();
        let starts = self.patterns.find_overlapping_iter(&folded);
        let starts = starts
            .filter(|found| found.end() == folded.len() && self.starts.contains(&found.pattern().as_usize()));
        starts
            .map(|found| &end[end.floor_char_boundary(found.start())..])
            .max_by_key(|end| end.len())
            .unwrap_or_default()
    }
}

impl PartialEq for Secrets {
    fn eq(&self, other: &Secrets) -> bool {
        self.0.as_ref().map(|finder| &finder.forms) == other.0.as_ref().map(|finder| &finder.forms)
    }
}

/// No error here quotes what it found.
impl<'de> Deserialize<'de> for Secrets {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Secrets, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let encode =
            |secret: &toml::Value| text::encode(secret.as_str().filter(|secret| !secret.is_empty())?);
        let secrets =
            value.as_array().and_then(|secrets| secrets.iter().map(encode).collect::<Option<Vec<_>>>());
        let secrets = secrets.ok_or_else(|| {
            Error::custom("`secrets` is an array of texts, each of one or more Windows-1252 characters")
        })?;
        let (one, all) = (limits::SECRET, limits::SECRETS);
        if secrets.iter().any(|secret| secret.len() > one)
            || secrets.iter().map(Vec::len).sum::<usize>() > all
        {
            return Err(Error::custom(format!(
                "the limit is {one} characters for a secret, and {all} for all of them"
            )));
        }
        Secrets::new(&secrets).map_err(Error::custom)
    }
}

/// As it is, and as a transcript, a script, a scenario and a modem's command line have it.
fn forms_of(secret: &[u8]) -> [String; 7] {
    let (plain, shown) = (text::decode(secret), text::show(secret));
    let in_command = text::visible(&plain.replace(|character| character <= ' ', ""));
    let by_number = secret.iter().copied().map(char::from).collect();
    [
        shown.replace('"', "^\""),
        shown,
        text::visible(&plain),
        text::escape(secret),
        by_number,
        in_command,
        plain,
    ]
}

/// In lower case, with its edges marked. Every byte keeps its place.
fn fold(text: &str) -> Vec<u8> {
    let mut folded = text.as_bytes().to_ascii_lowercase();
    for edge in ["\"", "`", "…"] {
        text.match_indices(edge).for_each(|(at, _)| folded[at..at + edge.len()].fill(EDGE));
    }
    folded
}

fn cover(text: &str, hidden: &[bool]) -> String {
    text.char_indices().map(|(at, character)| if hidden[at] { '*' } else { character }).collect()
}
