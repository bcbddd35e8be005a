//! Removes a second DEFAULT, or moves its statements to the end of the first.

use ninepin_syntax::SyntaxKind::*;
use ninepin_syntax::ast::{AstNode, Compound};
use ninepin_syntax::text::{indentation, size};
use ninepin_syntax::{Fix, SyntaxNode, TextEdit, TextRange};

use super::source::Source;

pub fn fixes(source: &Source, keyword: TextRange) -> Option<Vec<Fix>> {
    let later = source.enclosing(keyword.start(), Case)?;
    let is_default = |arm: &SyntaxNode| arm.first_token().is_some_and(|token| token.kind() == DefaultKeyword);
    let first = later.parent()?.children().find(is_default)?;
    let removal = source.remove(later.text_range());
    let merged = append(source, &first, &later).map(|addition| Fix {
        title: "Merge this DEFAULT into the first".to_owned(),
        edits: vec![addition, removal.clone()],
        certain: false,
    });
    Some(merged.into_iter().chain([Fix::guess("Remove this DEFAULT", removal)]).collect())
}

fn append(source: &Source, first: &SyntaxNode, later: &SyntaxNode) -> Option<TextEdit> {
    const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];
    let moved = Some(source.text[inside(later)?].trim_matches(BLANKS)).filter(|moved| !moved.is_empty())?;
    let kept = inside(first)?;
    let end = kept.start() + size(source.text[kept].trim_end_matches(BLANKS).len());
    if !source.starts_its_line(kept.end()) {
        return Some(TextEdit::insert(end, format!(" {moved}")));
    }
    let start = first.text_range().start();
    let block = first.children().find(|child| child.kind() == Block).map(|block| block.text_range().start());
    let separator =
        match block.filter(|block| indentation(source.text, *block) != indentation(source.text, start)) {
            Some(block) => source.new_line_like(block),
            None => source.new_line_like(start) + source.indent_unit(start),
        };
    Some(TextEdit::insert(end, separator + moved))
}

/// What stands between DEFAULT and ENDCASE.
fn inside(arm: &SyntaxNode) -> Option<TextRange> {
    let closer = Compound::cast(arm)?.closer()?;
    Some(TextRange::new(arm.first_child()?.text_range().end(), closer.text_range().start()))
}
