//! Colours that a grammar cannot know: what each name is, and which branches are not compiled.

use ninepin_syntax::{SyntaxKind, SyntaxToken, TextRange, TextSize};

use super::names::NameKind;
use super::tree::{directive_keyword, nodes_in};
use super::unchecked::names_in_macros;
use crate::references::{Access, Reference, Symbol};
use crate::{Analysis, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    /// It may span lines.
    pub range: TextRange,
    pub kind: TokenKind,
    pub is_declaration: bool,
    pub is_written: bool,
    pub is_global: bool,
    pub is_read_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name(NameKind),
    Inactive,
    Keyword,
    Type,
    Number,
    String,
    Comment,
    /// Of a TOML file, around embedded code.
    Key,
}

impl SemanticToken {
    pub fn new(range: TextRange, kind: TokenKind) -> SemanticToken {
        SemanticToken {
            range,
            kind,
            is_declaration: false,
            is_written: false,
            is_global: false,
            is_read_only: false,
        }
    }
}

/// Sorted, and without overlaps. `with_syntax` adds what a grammar would colour, for editors that have none.
pub fn semantic_tokens(analysis: &Analysis, range: TextRange, with_syntax: bool) -> Vec<SemanticToken> {
    let mut scope = None;
    let written = analysis.references_in(range).filter(|reference| !reference.through_macro);
    let mut tokens: Vec<SemanticToken> = written
        .chain(names_in_macros(analysis))
        .map(|reference| name(analysis, &reference, &mut scope))
        .collect();
    // Only Elmo's programs have inactive text, and the walk is the larger part of the work.
    if with_syntax || (analysis.language().has_directives() && analysis.text().contains("#if")) {
        let children = nodes_in(&analysis.syntax(), range).flat_map(|node| node.children_with_tokens());
        let coloured = children.filter_map(|child| lexical(child.as_token()?));
        tokens.extend(coloured.filter(|token| with_syntax || token.kind == TokenKind::Inactive));
    }
    tokens.retain(|token| token.range.intersect(range).is_some_and(|common| !common.is_empty()));
    tokens.sort_by_key(|token| token.range.start());
    tokens.dedup_by(|later, earlier| later.range.start() < earlier.range.end());
    tokens
}

/// `scope` keeps the last procedure that was looked up.
pub(super) fn name(analysis: &Analysis, reference: &Reference, scope: &mut Option<Scope>) -> SemanticToken {
    let kind = match reference.symbol {
        Symbol::Global(id) => NameKind::of_global(&analysis.declarations()[id]),
        Symbol::Local(owner, id) => {
            if scope.as_ref().is_none_or(|scope| scope.owner != owner) {
                *scope = analysis.scope_of(owner);
            }
            let local = scope.as_ref().and_then(|scope| scope.locals.get(id.0 as usize));
            local.map_or(NameKind::Parameter, NameKind::of_local)
        }
        Symbol::Label(..) => NameKind::Label,
        Symbol::Macro(..) => NameKind::Macro,
        Symbol::Builtin(_) | Symbol::ConfiguredBuiltin(_) => NameKind::Builtin,
        Symbol::Command(..) => NameKind::Command,
        Symbol::Scratch(_) => NameKind::Variable,
    };
    SemanticToken {
        range: reference.range,
        kind: TokenKind::Name(kind),
        is_declaration: matches!(reference.access, Access::Define | Access::Declare),
        is_written: reference.access == Access::Write,
        is_global: matches!(reference.symbol, Symbol::Global(id) if !analysis.declarations()[id].is_routine()),
        is_read_only: matches!(reference.symbol, Symbol::Command(id, index) if !id.info(analysis.options().dialect).is_writable(index)),
    }
}

pub(super) fn lexical(token: &SyntaxToken) -> Option<SemanticToken> {
    let mut range = token.text_range();
    let kind = match token.kind() {
        SyntaxKind::Inactive => TokenKind::Inactive,
        SyntaxKind::Integer | SyntaxKind::Real => TokenKind::Number,
        SyntaxKind::String => TokenKind::String,
        SyntaxKind::Directive => {
            range = TextRange::at(range.start(), TextSize::of(directive_keyword(token)));
            TokenKind::Keyword
        }
        kind if kind.is_comment() => TokenKind::Comment,
        kind if kind.is_type_keyword() => TokenKind::Type,
        kind if kind.is_keyword() => TokenKind::Keyword,
        _ => return None,
    };
    Some(SemanticToken::new(range, kind))
}

#[cfg(test)]
mod tests {
    use ninepin_syntax::Language::{self, Elmo, MultiTech};

    use super::*;
    use crate::ide::fixture::parse;

    #[track_caller]
    fn check(language: Language, text: &str, with_syntax: bool, expected: &str) {
        let (analysis, _) = parse(language, text);
        let render = |token: &SemanticToken| {
            let flags = [
                (token.is_declaration, "+"),
                (token.is_written, "="),
                (token.is_global, "^"),
                (token.is_read_only, "!"),
            ];
            let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            let kind = format!("{:?}", token.kind).replace("Name(", "").replace(')', "");
            format!("{}:{kind}{flags}", text[token.range].trim())
        };
        let tokens = semantic_tokens(&analysis, analysis.syntax().text_range(), with_syntax);
        assert_eq!(tokens.iter().map(render).collect::<Vec<_>>().join(" "), expected);
    }

    #[test]
    fn names_are_told_apart() {
        let script = "integer g; proc f(integer p); integer l; l = p; wait(g); endproc";
        let expected = "g:Variable+^ f:Procedure+ p:Parameter+ l:Variable+ l:Variable= p:Parameter wait:Builtin g:Variable^";
        check(MultiTech, script, false, expected);
        check(
            Elmo,
            "#define N 1\n##go\nSP=N+MS",
            false,
            "N:Macro+ go:Label+ SP:Command= N:Macro MS:Command!",
        );
    }

    #[test]
    fn inactive_branches_are_marked() {
        check(Elmo, "##go\n#if 0\nMO=1\n#endif", false, "go:Label+ MO=1:Inactive");
    }

    #[test]
    fn syntax_is_added_on_request() {
        check(
            MultiTech,
            "string s; /* c */ proc",
            true,
            "string:Type s:Variable+^ /* c */:Comment proc:Keyword",
        );
        check(Elmo, "#define N PX", true, "#define:Keyword N:Macro+ PX:Command");
    }
}
