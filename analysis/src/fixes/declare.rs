//! Declares a name that is used and not known: a variable, a `global` line or an empty procedure.

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::text::{indentation, line_ending};
use ninepin_syntax::{Fix, SyntaxNode, SyntaxToken, TextEdit, TextRange};

use super::source::Source;
use crate::declarations::GlobalKind;
use crate::hir::Type;
use crate::ide::tree::all_tokens;

/// One for each type and scope. Those that would not type-check are weeded out by trying them.
pub fn variable(source: &Source, range: TextRange) -> Option<Vec<Fix>> {
    let name = used_name(source, range)?;
    let procedure = source.enclosing(range.start(), Procedure);
    let declarations = source.analysis.declarations();
    if let Some(id) = declarations.lookup(name.text()) {
        let GlobalKind::Variable { ty, length } = declarations[id].kind else { return None };
        let ty = source.keyword(if ty == Type::Float { FloatKeyword } else { IntegerKeyword });
        let line = format!("global {ty} {}{};", name.text(), if length.is_some() { "[]" } else { "" });
        let edit = source.declare_local(&procedure?, &line).filter(|_| source.language.imports_globals())?;
        return Some(vec![Fix::guess(format!("Add `{line}`"), edit)]);
    }
    let mut fixes = Vec::new();
    for ty in likely_types(source, &name) {
        let line = format!("{} {};", source.keyword(ty), name.text());
        let local = procedure.as_ref().and_then(|procedure| source.declare_local(procedure, &line));
        fixes.extend(local.map(|edit| Fix::guess(format!("Declare `{line}` as a local"), edit)));
        // An Elmo function would need a `global` line as well, which is the next fix on offer.
        if procedure.is_none() || !source.language.imports_globals() {
            let global = declare_global(source, range, &line);
            fixes.extend(global.map(|edit| Fix::guess(format!("Declare `{line}` as a global"), edit)));
        }
    }
    Some(fixes)
}

pub fn procedure(source: &Source, range: TextRange) -> Option<Vec<Fix>> {
    let name = used_name(source, range)
        .filter(|name| source.analysis.declarations().lookup(name.text()).is_none())?;
    let call = name.parent()?;
    let lists = call.children().filter(|child| child.kind() == Arguments);
    let arguments = lists.flat_map(|list| list.children()).filter(|value| value.kind().is_expression());
    let parameter = |(index, argument): (usize, SyntaxNode)| {
        format!("{} value{}", source.keyword(type_of(source, &argument)), index + 1)
    };
    let parameters: Vec<_> = arguments.enumerate().map(parameter).collect();
    let has_result = call.parent()?.kind() != ExpressionStatement;
    let (ending, integer) = (line_ending(source.text, range.start()), source.keyword(IntegerKeyword));
    let edit = if source.language.has_named_outputs() {
        let output = if has_result { "int result = " } else { "" };
        let code =
            format!("{ending}function {output}{}({}){ending}return", name.text(), parameters.join(", "));
        source.insert_after(&source.top_level().last()?, "", &code)
    } else {
        let list = if parameters.is_empty() { "".to_owned() } else { format!("({})", parameters.join("; ")) };
        let result = if has_result { format!(" : {integer}") } else { "".to_owned() };
        let [opener, closer] = [ProcKeyword, EndprocKeyword].map(|kind| source.keyword(kind));
        let code = format!("{opener} {}{list}{result};{ending}{closer}", name.text());
        source.insert_above(&source.enclosing(range.start(), Procedure)?, &code)
    };
    Some(vec![Fix::guess(format!("Add an empty `{}`", name.text()), edit)])
}

/// A command line declares nothing, and a name that comes out of a macro is not the one at `range`.
fn used_name(source: &Source, range: TextRange) -> Option<SyntaxToken> {
    source.token_at(range.start()).filter(|token| token.kind() == Name && !source.language.is_command_line())
}

fn likely_types(source: &Source, name: &SyntaxToken) -> [SyntaxKind; 2] {
    let other = if source.language.has_strings() { StringKeyword } else { FloatKeyword };
    let statement = name.parent_ancestors().find(|node| !node.kind().is_expression());
    match statement.filter(|statement| type_of(source, statement) == other) {
        Some(_) => [other, IntegerKeyword],
        None => [IntegerKeyword, other],
    }
}

/// A guess from the literals and variables in it.
fn type_of(source: &Source, node: &SyntaxNode) -> SyntaxKind {
    let scope = source.analysis.scope_at(node.text_range().start());
    let declarations = source.analysis.declarations();
    let of_variable = |name: &str| {
        let local =
            scope.iter().flat_map(|scope| &scope.locals).find(|local| local.name.eq_ignore_ascii_case(name));
        local.map(|local| local.ty).or_else(|| match declarations[declarations.lookup(name)?].kind {
            GlobalKind::Variable { ty, .. } => Some(ty),
            _ => None,
        })
    };
    let found = all_tokens(node).find_map(|token| match (token.kind(), of_variable(token.text())) {
        (String, _) | (Name, Some(Type::String)) => Some(StringKeyword),
        (Real, _) | (Name, Some(Type::Float)) if !source.language.has_strings() => Some(FloatKeyword),
        _ => None,
    });
    found.unwrap_or(IntegerKeyword)
}

fn declare_global(source: &Source, used_at: TextRange, line: &str) -> Option<TextEdit> {
    let is_in_force = source.in_force_at(used_at.start());
    let earlier = source.top_level().take_while(|node| node.text_range().end() <= used_at.start());
    match earlier.filter(|node| node.kind() == Declaration && is_in_force(node)).last() {
        Some(last) => {
            Some(source.insert_after(&last, indentation(source.text, last.text_range().start()), line))
        }
        None => Some(source.insert_above(&source.top_level().find(is_in_force)?, line)),
    }
}
