//! Splits `if a != 0 && b / a` into two `if`s, so that the test does protect the division.

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::ast::{AstNode, Compound, Node};
use ninepin_syntax::{Fix, TextEdit, TextRange};

use super::source::{Source, indented};

/// The inner `if` is the old one with part of its condition, and the outer repeats the branch that its test
/// can lead straight to.
pub fn fix(source: &Source, division: TextRange, guard: TextRange) -> Option<Fix> {
    let enclosing = source.enclosing(division.start(), If)?;
    let statement = Compound::cast(&enclosing)?;
    let (head, closer) = (statement.clauses().next()?.head, statement.closer()?);
    let condition = without_parentheses(head.operands().next()?.syntax());
    let operator = [AndAnd, OrOr].into_iter().find(|kind| condition.token(*kind).is_some())?;
    let (outer, inner) = split(source, condition, operator, division, guard)?;

    let (whole, text) = (statement.range(), |start, end| &source.text[TextRange::new(start, end)]);
    let up_to = |end, test: &str| {
        let old = condition.text_range();
        format!("{}{test}{}", text(whole.start(), old.start()), text(old.end(), end))
    };
    let (new_line, unit) = (source.new_line_like(whole.start()), source.indent_unit(whole.start()));
    let nested = format!("{new_line}{unit}{}{new_line}", indented(&up_to(whole.end(), &inner), unit));
    let first_branch_end =
        statement.clauses().nth(1).map_or(closer.text_range(), |clause| clause.head.range()).start();
    let code = if operator == AndAnd {
        format!("{}{nested}{}", up_to(head.range().end(), &outer), text(first_branch_end, whole.end()))
    } else {
        let otherwise = source.keyword_like(ElseKeyword, head.keyword());
        format!("{}{otherwise}{nested}{closer}", up_to(first_branch_end, &outer))
    };
    Some(Fix::guess("Divide in an inner `if`", TextEdit::replace(whole, code)))
}

/// The outer test, which holds the guard, and the inner, which holds the division.
fn split(
    source: &Source,
    condition: Node,
    operator: SyntaxKind,
    division: TextRange,
    guard: TextRange,
) -> Option<(std::string::String, std::string::String)> {
    let mut has_comments = false;
    condition.for_each_token(&mut |token| has_comments |= token.kind().is_comment());
    if has_comments {
        return None;
    }
    let mut operands = Vec::new();
    collect_operands(condition, operator, &mut operands);
    let holding = |part: TextRange| operands.iter().position(|operand| operand.contains_range(part));
    let (guard_at, division_at) = (holding(guard)?, holding(division)?);
    let is_outer = |index: usize| index < division_at || index == guard_at;
    let separator = if operator == AndAnd { " && " } else { " || " };
    let join = |outer: bool| {
        let chosen = operands.iter().enumerate().filter(|(index, _)| is_outer(*index) == outer);
        chosen.map(|(_, range)| &source.text[*range]).collect::<Vec<_>>().join(separator)
    };
    (guard_at != division_at).then(|| (join(true), join(false)))
}

fn collect_operands(node: Node, operator: SyntaxKind, operands: &mut Vec<TextRange>) {
    let bare = without_parentheses(node);
    match bare.token(operator) {
        Some(_) => bare.children().for_each(|operand| collect_operands(operand, operator, operands)),
        None => operands.push(node.text_range()),
    }
}

fn without_parentheses(mut node: Node) -> Node {
    while let Some(inner) = node.children().next().filter(|_| node.kind() == Paren) {
        node = inner;
    }
    node
}
