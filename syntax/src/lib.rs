//! Text to lossless syntax trees, and the formatter. Internal to ninepin, with no stable API.
//!
//! It may not know what a name means, which commands a drive has, or anything of files and editors.

mod codes;
mod diagnostic;
mod green;
mod kind;
mod language;
mod lexer;
mod parse;
mod parser;
mod unit;

pub mod ast;
pub mod elmo;
pub mod format;
pub mod limits;
pub mod multitech;
pub mod parallel;
pub mod spelling;
pub mod text;

pub use codes::{Code, Severity};
pub use diagnostic::{Diagnostic, Fix, Label, TextEdit};
pub use kind::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TreeLanguage};
pub use language::{Dialect, Language, Vendor};
pub use lexer::network_address;
pub use parse::Parse;
pub use parser::{closer_of, keyword_typo, misspelt_keyword};
pub use rowan::{Direction, NodeOrToken, TextRange, TextSize, TokenAtOffset, WalkEvent};
pub use unit::Unit;
