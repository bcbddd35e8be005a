//! Editor features, one a file, each written once for both languages. They take and give offsets in the file.

pub mod call_hierarchy;
pub mod command_lines;
pub mod completion;
pub mod embedded;
pub mod entry_points;
pub mod folding;
pub mod highlights;
pub mod hover;
pub mod inlay_hints;
pub mod navigation;
pub mod rename;
pub mod selection;
pub mod semantic_tokens;
pub mod signature_help;
pub mod symbols;

pub(crate) mod calls;
pub(crate) mod tree;

#[cfg(test)]
mod fixture;
mod markup;
mod names;
#[cfg(test)]
mod tests;
mod unchecked;

pub use markup::Markup;
pub use names::NameKind;
