//! Where the terminal's lines come from: an editor with history and completion, or a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs};

use ninepin_analysis::elmo::commands::{self, Command};
use ninepin_syntax::Dialect;
use rustyline::completion::{Completer, FilenameCompleter, Pair, unescape};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Editor, Event, EventContext, EventHandler,
    Helper, KeyEvent, RepeatCount,
};

use super::help::DIRECTIVES;
use super::keyboard::{self, Keyboard};
use crate::error::{Error, Result};
use crate::{files, interrupt, terminal};

pub(super) struct Input {
    editor: Option<LineEditor>,
    /// Without an editor, the system's own line editing is used.
    keyboard: Option<Keyboard>,
}

pub(super) enum Typed {
    Line(String),
    Interrupt,
    End,
}

impl Input {
    pub(super) fn new() -> Result<Input> {
        if !io::stdin().is_terminal() {
            return Ok(Input { editor: None, keyboard: None });
        }
        // The editor draws on standard output.
        let editor = io::stdout().is_terminal().then(LineEditor::new).transpose().map_err(cannot_read)?;
        // After the editor, which puts its own handler in place of any other.
        interrupt::catch_ctrl_c()?;
        Ok(Input { editor, keyboard: Some(Keyboard::new()) })
    }

    pub(super) fn is_interactive(&self) -> bool {
        self.keyboard.is_some()
    }

    pub(super) fn read(&mut self, names: Vec<String>, dialect: Dialect) -> Result<Typed> {
        if let Some(editor) = &mut self.editor {
            editor.editor.set_helper(Some(Completions { names, dialect }));
            return editor.read(PROMPT);
        }
        if !self.is_interactive() {
            return read_plain_line();
        }
        // Here it is the system that clears the line on Ctrl-C.
        keyboard::keep_input(false);
        terminal::err(PROMPT);
        let typed = read_plain_line();
        interrupt::clear();
        keyboard::keep_input(true);
        typed
    }

    /// Takes the lines that have been entered at the terminal and not yet read.
    #[cfg(windows)]
    pub(super) fn typed_ahead(&mut self) -> Vec<String> {
        if self.is_interactive() { keyboard::take_lines() } else { Vec::new() }
    }

    #[cfg(unix)]
    pub(super) fn typed_ahead(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.is_interactive() {
            keyboard::without_waiting(|| {
                loop {
                    match self.editor.as_mut().map_or_else(read_plain_line, |editor| editor.read("")) {
                        Ok(Typed::Line(line)) => lines.push(line),
                        Ok(Typed::Interrupt) => {}
                        Ok(Typed::End) | Err(_) => break,
                    }
                }
                if self.editor.is_none() {
                    keyboard::forget_unfinished_line();
                }
            });
        }
        lines
    }
}

/// A path as Tab completes it, in quotes or with escapes, or else as it stands.
pub(super) fn completed_path(typed: &str) -> PathBuf {
    let quoted = |quote: char| typed.strip_prefix(quote).map(|rest| rest.strip_suffix(quote).unwrap_or(rest));
    match quoted('\'') {
        _ if files::exists(Path::new(typed)) => typed.into(),
        Some(path) => path.into(),
        None => unescape(quoted('"').unwrap_or(typed), cfg!(unix).then_some('\\')).into_owned().into(),
    }
}

const PROMPT: &str = "elmo> ";
const HISTORY_LINES: usize = 1000;
const LONGEST_LINE: usize = 1 << 20;

struct LineEditor {
    editor: Editor<Completions, FileHistory>,
    ctrl_c: CtrlC,
}

/// Ends the line as Enter does. Left to itself, the editor would drop what has been typed after it.
#[derive(Clone, Default)]
struct CtrlC(Arc<AtomicBool>);

impl ConditionalEventHandler for CtrlC {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.0.store(true, Ordering::Relaxed);
        Some(Cmd::AcceptLine)
    }
}

impl LineEditor {
    fn new() -> rustyline::Result<LineEditor> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES)?;
        let (mut editor, ctrl_c) = (Editor::with_config(config.build())?, CtrlC::default());
        editor.bind_sequence(KeyEvent::ctrl('C'), EventHandler::Conditional(Box::new(ctrl_c.clone())));
        // A terminal is still of use where its history cannot be kept.
        if let Some(path) = history_path() {
            let _ = path.parent().map(fs::create_dir_all);
            let _ = editor.load_history(&path);
        }
        Ok(LineEditor { editor, ctrl_c })
    }

    fn read(&mut self, prompt: &str) -> Result<Typed> {
        match self.editor.readline(prompt) {
            Ok(_) if self.ctrl_c.0.swap(false, Ordering::Relaxed) => Ok(Typed::Interrupt),
            Ok(line) => {
                let _ = self.editor.add_history_entry(&line);
                let _ = history_path().map(|path| self.editor.append_history(&path));
                Ok(Typed::Line(line))
            }
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(error) => Err(cannot_read(error)),
        }
    }
}

fn cannot_read(error: ReadlineError) -> Error {
    Error::new(format!("cannot read the terminal: {error}"))
}

fn history_path() -> Option<PathBuf> {
    let named = env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" }).map(PathBuf::from);
    let state =
        named.filter(|path| path.is_absolute()).or_else(|| Some(env::home_dir()?.join(".local/state")))?;
    Some(state.join("ninepin").join("history"))
}

fn read_plain_line() -> Result<Typed> {
    let mut line = Vec::new();
    match io::stdin().lock().take(LONGEST_LINE as u64).read_until(b'\n', &mut line)? {
        0 => Ok(Typed::End),
        LONGEST_LINE => Err(Error::new("a line of the input is over 1 MiB long")),
        _ => Ok(Typed::Line(
            String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim_end().to_owned(),
        )),
    }
}

struct Completions {
    names: Vec<String>,
    dialect: Dialect,
}

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        let is_in_word = |character: char| character.is_ascii_alphanumeric() || "_:".contains(character);
        let before = line[..cursor].trim_end_matches(is_in_word);
        let word = &line[before.len()..cursor];

        let plain = |name: &str| Pair { display: name.to_owned(), replacement: name.to_owned() };
        let names =
            self.names.iter().map(String::as_str).chain(DIRECTIVES.into_iter().filter(|_| before.is_empty()));
        let mut found = Vec::from_iter(names.filter(|name| name.starts_with(word)).map(plain));
        if !before.ends_with("##") {
            let prefix = word.to_ascii_uppercase();
            let matching = commands::of(self.dialect).filter(|info| info.name.starts_with(&prefix));
            let display = |info: &Command| format!("{}  {}", info.name, info.meaning);
            found.extend(matching.map(|info| Pair { display: display(info), ..plain(info.name) }));
        }
        Ok((before.len(), found))
    }
}

impl Helper for Completions {}
impl Highlighter for Completions {}
impl Validator for Completions {}

impl Hinter for Completions {
    type Hint = String;
}
