//! Breaks an Elmo line that is over the limit: between its statements, or with `...` inside one.

use ninepin_syntax::SyntaxKind::*;
use ninepin_syntax::elmo::LONGEST_LINE;
use ninepin_syntax::text::{indentation, line_end, line_start};
use ninepin_syntax::{Fix, SyntaxToken, TextEdit, TextRange, TextSize};

use super::source::Source;

const MARK: &str = " ...";

/// A gap between two tokens where the line could end.
#[derive(Clone, Copy)]
struct Break {
    gap: TextRange,
    /// Otherwise it is between statements.
    needs_mark: bool,
    /// In the tree. The loosest operator has the least, and is the best to break at.
    depth: usize,
}

pub fn fix(source: &Source, range: TextRange) -> Option<Fix> {
    let line = TextRange::new(line_start(source.text, range.start()), line_end(source.text, range.start()));
    let tokens = std::iter::successors(source.token_at(line.start()), SyntaxToken::next_token);
    let on_the_line = tokens.take_while(|token| token.text_range().start() < line.end());
    let code = Vec::from_iter(on_the_line.filter(|token| token.kind() != Whitespace));
    let code_end = code.iter().rfind(|token| !token.kind().is_comment())?.text_range().end();
    let breaks =
        Vec::from_iter(std::iter::zip(&code, &code[1..]).filter_map(|(left, right)| between(left, right)));
    let (new_line, indent) = (source.new_line_like(line.start()), indentation(source.text, line.start()));
    let unit = source.indent_unit(line.start() + TextSize::of(indent));
    let (mut edits, mut start, mut lead, mut ahead) = (Vec::new(), line.start(), 0, breaks.as_slice());
    loop {
        let fits = |end: TextSize, extra: usize| {
            let room = LONGEST_LINE.saturating_sub(lead + extra);
            source.text[TextRange::new(start, end)].chars().nth(room).is_none()
        };
        if fits(code_end, 0) {
            let title = "Break the line".to_owned();
            return (!edits.is_empty()).then_some(Fix { title, edits, certain: true });
        }
        let within = &ahead[..ahead.iter().take_while(|next| fits(next.gap.start(), 0)).count()];
        let inside_a_statement = || {
            let last = within.iter().rposition(|next| fits(next.gap.start(), MARK.len()))?;
            (last / 2..=last).rev().min_by_key(|index| within[*index].depth)
        };
        let index = within.iter().rposition(|next| !next.needs_mark).or_else(inside_a_statement)?;
        let Break { gap, needs_mark, .. } = within[index];
        let (mark, deeper) = if needs_mark { (MARK, unit) } else { ("", "") };
        edits.push(TextEdit::replace(gap, format!("{mark}{new_line}{deeper}")));
        (start, lead, ahead) = (gap.end(), indent.len() + deeper.len(), &ahead[index + 1..]);
    }
}

fn between(left: &SyntaxToken, right: &SyntaxToken) -> Option<Break> {
    const DEEPEST: usize = 32;
    let in_a_list = left.parent().is_some_and(|parent| {
        matches!(parent.kind(), Binary | Arguments | Parameters | Outputs | Targets)
            || (parent.kind() == Declaration && parent.last_token().as_ref() != Some(left))
    });
    let needs_mark = match (left.kind(), right.kind()) {
        (Continuation, _) | (_, Continuation | Semicolon | LineComment | BlockComment) => return None,
        (Semicolon | Comma, _) => in_a_list,
        (kind, _) if kind == Equals || (kind.is_operator() && in_a_list) => true,
        _ => return None,
    };
    let gap = TextRange::new(left.text_range().end(), right.text_range().start());
    Some(Break { gap, needs_mark, depth: left.parent_ancestors().take(DEEPEST).count() })
}
