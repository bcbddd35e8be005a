//! Reading files as people save them, and writing them back in the same form.

mod encoding;
mod language;
mod paths;
mod size;
mod toml;
mod write;

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use ninepin_syntax::Language;

pub use self::language::{detect_language, guess_language, has_source_extension};
pub use self::paths::{
    entries, exists, identity, is_device_name, is_file, is_folder, is_on_another_share, is_same_file,
    metadata, plain_path, real_path, relative,
};
pub use self::size::{MAX_PROCEDURES, MAX_STATEMENTS, MAX_TEXT_SIZE, MAX_TOKENS};
pub use self::toml::{MAX_TOML_SIZE, TomlFile};
pub use self::write::{PREFIX, StreamedReport, cannot_write, create, write_report};

use self::encoding::Encoding;
use crate::error::{Error, Result};
use crate::terminal;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    /// Without a byte-order mark, and with the file's own line ends.
    pub text: String,
    pub language: Language,
    encoding: Encoding,
}

impl SourceFile {
    /// The path `-` is standard input. Without a language, it is detected.
    pub fn read(path: &Path, language: Option<Language>) -> Result<SourceFile> {
        let contents = Contents::read(path)?;
        contents.check(path)?;
        let language = match language {
            Some(language) => Ok(language),
            None if is_standard_input(path) => guess_language(&contents.text),
            None => detect_language(path, &contents.text),
        };
        Ok(contents.into_source(path, language.map_err(|reason| refuse(path, reason))?))
    }

    /// For a file met in a folder, where another program's `.dat` or `.scr` is no error, whatever it holds.
    pub fn read_if_ours(path: &Path) -> Result<Option<SourceFile>> {
        let contents = Contents::read(path)?;
        let Ok(language) = detect_language(path, &contents.text) else { return Ok(None) };
        if language::has_shared_extension(path) && contents.is_binary() {
            return Ok(None);
        }
        contents.check(path)?;
        Ok(Some(contents.into_source(path, language)))
    }

    /// The name to show, which may hold any character.
    pub fn name(&self) -> String {
        display_name(&self.path)
    }

    /// Replaces the file on disk, wholly or not at all, unless it has changed since it was read.
    pub fn rewrite(&self, text: &str) -> Result<()> {
        let is_as_read = || {
            Contents::read(&self.path).is_ok_and(|now| now.text == self.text && now.encoding == self.encoding)
        };
        write::replace(&self.path, &self.encode(text)?, is_as_read)
    }

    /// Writes another text to standard output: in this file's form, unless it is for a person to read.
    pub fn print(&self, text: &str) -> Result<()> {
        if io::stdout().is_terminal() {
            terminal::out(terminal::safe_lines(&text.replace("\r\n", "\n").replace('\r', "\n")));
        } else {
            terminal::out_bytes(&self.encode(text)?);
        }
        Ok(())
    }

    fn encode(&self, text: &str) -> Result<Vec<u8>> {
        self.encoding.encode(text).map_err(|reason| refuse(&self.path, &format!("left unchanged: {reason}")))
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    let contents = Contents::read(path)?;
    contents.check(path)?;
    Ok(contents.text)
}

/// Refuses a text that is too large or is not text, with the reason.
pub fn check_text(text: &str) -> Result<(), String> {
    if encoding::is_binary(text) {
        return Err(BINARY.to_owned());
    }
    size::check(text)
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.to_string_lossy().into_owned() }
}

const BINARY: &str = "this is a binary file, not text";

/// Enough for the largest text in UTF-16, with its byte-order mark.
const MAX_FILE_SIZE: usize = 2 * MAX_TEXT_SIZE + 2;

struct Contents {
    text: String,
    encoding: Encoding,
    is_cut_short: bool,
}

impl Contents {
    fn read(path: &Path) -> Result<Contents> {
        let bytes = read_bytes(path).map_err(|error| Error::io(Path::new(&display_name(path)), &error))?;
        let (text, encoding) = Encoding::decode(&bytes);
        Ok(Contents { text, encoding, is_cut_short: bytes.len() > MAX_FILE_SIZE })
    }

    fn is_binary(&self) -> bool {
        encoding::is_binary(&self.text) || self.encoding.has_only_nuls(&self.text)
    }

    fn check(&self, path: &Path) -> Result<()> {
        match (self.is_cut_short, self.is_binary()) {
            (true, true) => Err(refuse(path, &format!("{BINARY}, and {}", size::too_many_bytes()))),
            (true, false) => Err(refuse(path, &size::too_many_bytes())),
            (false, true) => Err(refuse(path, BINARY)),
            (false, false) => check_text(&self.text).map_err(|reason| refuse(path, &reason)),
        }
    }

    fn into_source(self, path: &Path, language: Language) -> SourceFile {
        SourceFile { path: path.to_owned(), text: self.text, language, encoding: self.encoding }
    }
}

/// Stops one byte past the limit, as a pipe or a device may never end.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(paths::open(path)?) };
    // Room for most scripts, which spares many short reads.
    let mut bytes = Vec::with_capacity(32 << 10);
    reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn refuse(path: &Path, reason: &str) -> Error {
    Error::in_file(Path::new(&display_name(path)), reason)
}
