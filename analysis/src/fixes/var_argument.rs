//! Gives a VAR parameter a variable in place of an expression.

use ninepin_syntax::SyntaxKind::*;
use ninepin_syntax::ast::{AstNode, Compound};
use ninepin_syntax::{Fix, SyntaxNode, TextEdit, TextRange};

use super::source::{Source, joined};
use crate::declarations::Parameter;
use crate::hir::Type;
use crate::ide::calls::callable;
use crate::ide::tree::all_tokens;
use crate::references::Access;

pub fn fixes(source: &Source, range: TextRange) -> Option<Vec<Fix>> {
    let is_the_argument = |node: &SyntaxNode| {
        node.text_range() == range && node.parent().is_some_and(|parent| parent.kind() == Arguments)
    };
    let argument = source.nodes_at(range.start()).find(is_the_argument)?;
    let inner = argument.first_child().filter(|inner| argument.kind() == Paren && inner.kind() == NameRef);
    let unwrapped =
        inner.map(|inner| Fix::guess("Remove the parentheses", TextEdit::replace(range, inner.to_string())));
    Some(unwrapped.into_iter().chain(through_a_new_variable(source, &argument)).collect())
}

fn through_a_new_variable(source: &Source, argument: &SyntaxNode) -> Option<Fix> {
    let parameter = parameter_of(source, argument)?;
    let procedure = argument.ancestors().find(|node| node.kind() == Procedure)?;
    let statement =
        argument.ancestors().find(|node| node.parent().is_some_and(|parent| parent.kind() == Block))?;
    if !can_go_first(source, &statement, argument) {
        return None;
    }
    let name = free_name(source, &procedure, &parameter.name)?;
    let ty = source.keyword(if parameter.ty == Type::String { StringKeyword } else { IntegerKeyword });
    let assignment = format!("{name} = {argument};");
    let mut edits = vec![
        source.declare_local(&procedure, &format!("{ty} {name};"))?,
        source.insert_before(statement.text_range().start(), &assignment),
        TextEdit::replace(argument.text_range(), name.clone()),
    ];
    // A loop's condition is evaluated again after each pass.
    if statement.kind() == While {
        let closer = Compound::cast(&statement)?.closer()?.text_range().start();
        let indent = if source.starts_its_line(closer) { source.indent_unit(closer) } else { "" };
        edits.push(source.insert_before(closer, &format!("{indent}{assignment}")));
    }
    Some(Fix { title: format!("Move it into a new variable `{name}`"), edits: joined(edits), certain: false })
}

/// Whether evaluating it ahead of its statement changes nothing: a call may write what the other side reads.
fn can_go_first(source: &Source, statement: &SyntaxNode, argument: &SyntaxNode) -> bool {
    let accesses = |range: TextRange| {
        let found = source.analysis.references_in(range).filter(|found| range.contains_range(found.range));
        // The calls that take the argument, and an assignment's target, come after it.
        let comes_after = |name: TextRange| {
            let callee_of =
                |node: SyntaxNode| node.first_token().filter(|_| matches!(node.kind(), Call | Assignment));
            argument.ancestors().skip(1).filter_map(callee_of).any(|token| token.text_range() == name)
        };
        Vec::from_iter(found.filter(|found| !comes_after(found.range)).map(|found| found.access))
    };
    let earlier = accesses(TextRange::new(statement.text_range().start(), argument.text_range().start()));
    let own = accesses(argument.text_range());
    earlier.is_empty() || own.is_empty() || !earlier.iter().chain(&own).any(|access| *access == Access::Call)
}

fn parameter_of(source: &Source, argument: &SyntaxNode) -> Option<Parameter> {
    let arguments = argument.parent()?;
    let signature = callable(source.analysis, arguments.parent()?.first_token()?.text())?.signature;
    signature.parameters.get(arguments.children().position(|child| child == *argument)?).cloned()
}

/// The parameter's name, numbered if it would hide or clash with another.
fn free_name(source: &Source, procedure: &SyntaxNode, wanted: &str) -> Option<std::string::String> {
    let tokens = all_tokens(procedure);
    let written = tokens.filter(|token| token.kind() == Name).map(|token| token.text().to_ascii_lowercase());
    let locals =
        source.analysis.scope_at(procedure.text_range().start()).into_iter().flat_map(|scope| scope.locals);
    let taken: rustc_hash::FxHashSet<_> =
        written.chain(locals.map(|local| local.name.to_ascii_lowercase())).collect();
    let mut names = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted}{number}")));
    names.find(|name| {
        !taken.contains(&name.to_ascii_lowercase()) && source.analysis.declarations().lookup(name).is_none()
    })
}
