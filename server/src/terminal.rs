//! Writing to the terminal: colour only where it shows, no raw control characters, no panic on a closed pipe.

use std::borrow::Cow;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::sync::{LazyLock, OnceLock};

use clap::builder::styling::{AnsiColor, Style};
use ninepin_simulator::Secrets;
use ninepin_simulator::text::visible;
use serde::Serialize;

use crate::error::{Error, describe_io};

pub const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const ADDED: Style = AnsiColor::Green.on_default();
pub const REMOVED: Style = AnsiColor::Red.on_default();
pub const DIM: Style = Style::new().dimmed();
pub const BOLD: Style = Style::new().bold();

/// Writes to standard output. Whatever is not ours in the text has been through `safe`.
pub fn out(text: impl Display) {
    static HAS_COLOUR: LazyLock<bool> =
        LazyLock::new(|| anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never);
    let text = text.to_string();
    match (text.contains('\x1b'), *HAS_COLOUR) {
        (false, _) => out_bytes(text.as_bytes()),
        (true, true) => write_out(anstream::stdout().lock(), text.as_bytes()),
        // The stream would strip it too, but with a system call for each line.
        (true, false) => out_bytes(strip_colour(&text).as_bytes()),
    }
}

/// Writes to standard output exactly these bytes.
pub fn out_bytes(bytes: &[u8]) {
    write_out(io::stdout().lock(), bytes);
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn err(text: impl Display) {
    let _ = anstream::stderr().lock().write_all(text.to_string().as_bytes());
}

/// The text is safe to print.
pub fn warn(text: impl Display) {
    err(format_args!("{WARNING}warning{WARNING:#}: {text}\n"));
}

pub fn error(error: &Error) {
    let path = error.path.as_ref().map(|path| safe(&path.to_string_lossy()).into_owned().into());
    let shown = Error { path, message: safe_lines(&error.message).into_owned(), position: error.position };
    err(format_args!("{ERROR}error{ERROR:#}: {shown}\n"));
}

/// Why output was lost, as on a full disk. A reader that left, as `head` does, is no failure.
pub fn output_failure() -> Option<Error> {
    OUTPUT_FAILURE.get().cloned()
}

/// The text on one line, with control characters shown as a transcript shows them: `^M`.
pub fn safe(text: &str) -> Cow<'_, str> {
    if text.contains(is_control) { Cow::Owned(visible(text)) } else { Cow::Borrowed(text) }
}

/// As `safe`, but line feeds and tabs stay.
pub fn safe_lines(text: &str) -> Cow<'_, str> {
    const KEPT: [char; 2] = ['\n', '\t'];
    if !text.contains(|character| is_control(character) && !KEPT.contains(&character)) {
        return Cow::Borrowed(text);
    }
    let pieces = text.split_inclusive(KEPT).map(|piece| piece.split_at(piece.trim_end_matches(KEPT).len()));
    Cow::Owned(pieces.map(|(piece, separator)| visible(piece) + separator).collect())
}

/// As `safe_lines`, and without the two further characters that XML forbids.
pub fn safe_for_xml(text: &str) -> String {
    safe_lines(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn strip_colour(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// Masks a report that quotes a script, and leaves its colours whole. An excerpt marks a cut with three dots.
pub fn masked(text: &str, secrets: &Secrets) -> String {
    if secrets.is_empty() {
        return text.to_owned();
    }
    let mask = |text: &str| {
        Vec::from_iter(secrets.mask(text).split("...").map(|part| secrets.mask(part))).join("...")
    };
    let mut pieces = text.split('\x1b');
    let first = mask(pieces.next().unwrap_or_default());
    pieces.fold(first, |all, piece| {
        let (colour, rest) = piece.split_at(piece.find('m').map_or(0, |end| end + 1));
        all + "\x1b" + colour + &mask(rest)
    })
}

/// JSON on one line. It also escapes the control characters that JSON itself lets through.
pub fn json(value: &impl Serialize) -> String {
    escape_json(serde_json::to_string(value))
}

pub fn pretty_json(value: &impl Serialize) -> String {
    escape_json(serde_json::to_string_pretty(value))
}

pub fn shorten(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Both ends of a text that is too long to read.
pub fn without_middle(text: &str) -> String {
    const END: usize = 300;
    if text.len() <= 2 * END {
        return text.to_owned();
    }
    let (head, tail) = (text.floor_char_boundary(END), text.ceil_char_boundary(text.len() - END));
    format!("{} … {}", &text[..head], &text[tail..])
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

static OUTPUT_FAILURE: OnceLock<Error> = OnceLock::new();

fn write_out(mut stream: impl Write, bytes: &[u8]) {
    let Err(error) = stream.write_all(bytes).and_then(|()| stream.flush()) else { return };
    if error.kind() != io::ErrorKind::BrokenPipe {
        let _ = OUTPUT_FAILURE.set(Error::new(format!("cannot write the output: {}", describe_io(&error))));
    }
}

/// Also those that reorder or break a line on screen.
fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape_json(json: serde_json::Result<String>) -> String {
    let json = json.expect("our types have only string keys");
    let needs_escape = |character: char| character != '\n' && is_control(character);
    if !json.contains(needs_escape) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len() + 8);
    for character in json.chars() {
        let _ = match needs_escape(character) {
            true => write!(escaped, "\\u{:04x}", u32::from(character)),
            false => escaped.write_char(character),
        };
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(safe("a\x1b[2J\r\n\u{9b}\u{202e}é"), "a^[[2J^M^J<U+009B><U+202E>é");
        assert_eq!(safe_lines("a\tb\n\x07"), "a\tb\n^G");
    }

    #[test]
    fn escaped_json_reads_back_the_same() {
        let text = "\x1b\x7f\u{9b}\u{2028}\n";
        assert_eq!(json(&text), r#""\u001b\u007f\u009b\u2028\n""#);
        assert_eq!(serde_json::from_str::<String>(&json(&text)).unwrap(), text);
    }
}
