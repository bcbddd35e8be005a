//! The call that the cursor is in. It is found from the tokens, since a half-typed call has no node.

use ninepin_syntax::{SyntaxKind, SyntaxToken, TextSize};

use super::tree::code_before;
use crate::Analysis;
use crate::builtins::{Builtin, BuiltinInfo};
use crate::declarations::Signature;

/// Whatever can be called with arguments.
pub struct Callable<'a> {
    pub name: &'a str,
    pub signature: &'a Signature,
    pub builtin: Option<&'static BuiltinInfo>,
}

/// The innermost call around `offset` whose signature is known, and the number of the argument there.
pub fn call_at(analysis: &Analysis, offset: TextSize) -> Option<(Callable<'_>, usize)> {
    let is_in_expression = |token: &SyntaxToken| match token.kind() {
        SyntaxKind::NargoutKeyword => true,
        kind => !kind.is_keyword() && !matches!(kind, SyntaxKind::Semicolon | SyntaxKind::Equals),
    };
    let mut tokens = code_before(analysis, offset).take_while(is_in_expression).peekable();
    let (mut depth, mut commas) = (0, 0);
    while let Some(token) = tokens.next() {
        match token.kind() {
            SyntaxKind::RightParen | SyntaxKind::RightBracket => depth += 1,
            SyntaxKind::LeftParen | SyntaxKind::LeftBracket if depth > 0 => depth -= 1,
            SyntaxKind::Comma if depth == 0 => commas += 1,
            SyntaxKind::LeftBracket => commas = 0,
            SyntaxKind::LeftParen if token.parent()?.kind() == SyntaxKind::Parameters => return None,
            SyntaxKind::LeftParen => match tokens.peek().filter(|name| name.kind() == SyntaxKind::Name) {
                Some(name) => return Some((callable(analysis, name.text())?, commas)),
                None => commas = 0,
            },
            _ => {}
        }
    }
    None
}

pub fn callable<'a>(analysis: &'a Analysis, name: &str) -> Option<Callable<'a>> {
    let (declarations, language) = (analysis.declarations(), analysis.language());
    if let Some(id) = declarations.lookup(name) {
        let (name, signature) = (&declarations[id].name, declarations.signature(id)?);
        return Some(Callable { name, signature, builtin: None });
    }
    let configured =
        analysis.options().builtins.iter().find(|builtin| language.same_name(&builtin.name, name));
    if let Some(configured) = configured.filter(|_| language.has_configured_builtins()) {
        let (name, signature) = (&configured.name, configured.signature.as_ref()?);
        return Some(Callable { name, signature, builtin: None });
    }
    let info = Builtin::lookup(language, name)?.info();
    Some(Callable { name: info.name, signature: &info.signature, builtin: Some(info) })
}
