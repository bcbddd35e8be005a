//! The grammar of Multi-Tech's statements.

mod declarations;

use self::declarations::{declaration, header};
use crate::SyntaxKind::{self, *};
use crate::parser::declarations::{at_foreign_type, name};
use crate::parser::expressions::{self, comparison, expression};
use crate::parser::{Parser, keyword_typo, misspelt_keyword};
use crate::spelling::in_case_of;
use crate::text::excerpt;
use crate::{Code, Diagnostic, Fix, TextEdit};

pub fn statement(parser: &mut Parser) -> SyntaxKind {
    let start = parser.position();
    let keyword = parser.current();
    if keyword.is_keyword() && parser.nth(1) == Equals && !parser.starts_line(1) {
        let message = format!("`{}` is a keyword, and cannot be a name", parser.nth_text(0));
        parser.reject(Code::SyntaxError, message);
        return skip_statement(parser);
    }
    match keyword {
        ProcKeyword => return header(parser),
        IntegerKeyword | StringKeyword => return declaration(parser),
        Name if at_foreign_type(parser) || (parser.nth(1), parser.nth(2)) == (Comma, Name) => {
            return declaration(parser);
        }
        Name => return statement_with_name(parser),
        Semicolon => {}
        _ if starts_statement(keyword) => {}
        _ => {
            let message = format!("a statement cannot start with `{}`", excerpt(parser.nth_text(0)));
            parser.reject(Code::SyntaxError, message);
            return skip_statement(parser);
        }
    }
    parser.bump();
    match keyword {
        Semicolon => return EmptyStatement,
        GotoKeyword | ReturnKeyword => return jump(parser, keyword),
        IfKeyword | ElseifKeyword => condition(parser, start, ThenKeyword),
        WhileKeyword => condition(parser, start, DoKeyword),
        ForKeyword => for_head(parser, start),
        SwitchKeyword => switch_head(parser),
        CaseKeyword => case_head(parser),
        DefaultKeyword => reject_colon(parser),
        ElseKeyword => {}
        _ => {
            parser.eat(Semicolon);
            return Closer;
        }
    }
    Head
}

/// An expression or an assignment, whose `;` may be left out.
pub fn snippet(parser: &mut Parser) -> SyntaxKind {
    let is_assignment = parser.at(Name) && parser.nth(1) == Equals;
    if is_assignment {
        expressions::place(parser);
        parser.bump();
    }
    comparison(parser);
    if !parser.at(Eof) {
        semicolon(parser);
    }
    if is_assignment { Assignment } else { ExpressionStatement }
}

/// Ends a statement with its `;`, or finds where the next one starts.
pub fn semicolon(parser: &mut Parser) {
    if parser.eat(Semicolon) {
        return;
    }
    if at_statement(parser) {
        parser.expected_text(Code::SyntaxError, ";");
    } else {
        reject_rest(parser, "`;`");
    }
    parser.skip_until(|parser| parser.at(Semicolon) || at_statement(parser));
    parser.eat(Semicolon);
}

pub fn at_statement(parser: &Parser) -> bool {
    match parser.current() {
        Eof => true,
        Name => parser.nth(1) == Equals || (parser.starts_line(0) && !parser.is_midway()),
        IntegerKeyword | StringKeyword => parser.starts_line(0) || !parser.is_midway(),
        // Amid a line that is already wrong, a keyword is more likely a misused word.
        kind => starts_statement(kind) && (parser.starts_line(0) || !parser.is_midway()),
    }
}

fn starts_statement(kind: SyntaxKind) -> bool {
    kind.is_closer()
        || matches!(
            kind,
            ProcKeyword
                | IfKeyword
                | ElseifKeyword
                | ElseKeyword
                | WhileKeyword
                | ForKeyword
                | SwitchKeyword
                | CaseKeyword
                | DefaultKeyword
                | GotoKeyword
                | ReturnKeyword
        )
}

fn skip_statement(parser: &mut Parser) -> SyntaxKind {
    parser.bump_as(if parser.current().is_keyword() { Name } else { parser.current() });
    semicolon(parser);
    Error
}

fn statement_with_name(parser: &mut Parser) -> SyntaxKind {
    if parser.nth(1) == Colon {
        parser.bump();
        parser.bump();
        return Label;
    }
    let is_alone = parser.starts_line(1) && !matches!(parser.nth(1), Equals | LeftParen | Semicolon);
    if is_alone && parser.at_jump_target() {
        parser.bump();
        parser.expected_text(Code::SyntaxError, ":");
        return Label;
    }
    if let Some(closer) = closer_in_two_words(parser) {
        return split_closer(parser, closer);
    }
    let start = parser.position();
    if parser.nth(1) == LeftParen {
        parser.bump();
        expressions::arguments(parser);
        parser.finish(start, Call);
        semicolon(parser);
        return ExpressionStatement;
    }
    expressions::place(parser);
    if parser.at(EqualEqual) {
        parser.reject_for(Code::SyntaxError, "`==` compares, and cannot assign", "=");
    }
    let is_assignment = parser.eat(Equals) || parser.eat(EqualEqual);
    if is_assignment {
        comparison(parser);
    } else if !parser.at(Semicolon) && !at_statement(parser) {
        parser.expected(Code::SyntaxError, "`=`, `(` or `;`");
    }
    semicolon(parser);
    if is_assignment { Assignment } else { ExpressionStatement }
}

fn closer_in_two_words(parser: &Parser) -> Option<SyntaxKind> {
    let is_end = parser.nth_text(0).eq_ignore_ascii_case("end") && !parser.starts_line(1);
    match parser.nth(1) {
        _ if !is_end => None,
        ProcKeyword => Some(EndprocKeyword),
        IfKeyword => Some(EndifKeyword),
        WhileKeyword => Some(EndwhileKeyword),
        ForKeyword => Some(EndforKeyword),
        SwitchKeyword => Some(EndswitchKeyword),
        CaseKeyword => Some(EndcaseKeyword),
        _ => None,
    }
}

fn split_closer(parser: &mut Parser, closer: SyntaxKind) -> SyntaxKind {
    let range = parser.range_of(parser.position()).cover(parser.range_of(parser.position() + 1));
    let joined = format!("{}{}", parser.nth_text(0), parser.nth_text(1));
    let diagnostic = Diagnostic::new(Code::SyntaxError, range, "a closer is one word");
    parser.report(diagnostic.with_suggestion(range, Some(&joined)));
    parser.bump_as(closer);
    parser.bump_as(Unknown);
    parser.eat(Semicolon);
    Closer
}

fn jump(parser: &mut Parser, keyword: SyntaxKind) -> SyntaxKind {
    if keyword == GotoKeyword {
        name(parser, Code::SyntaxError);
    } else if parser.at(LeftParen) && parser.nth(1) == RightParen {
        parser.reject(Code::SyntaxError, "expected a value in the parentheses; without one, write `RETURN;`");
    } else if expressions::can_start(parser.current()) {
        expression(parser);
    }
    semicolon(parser);
    if keyword == GotoKeyword { Goto } else { Return }
}

fn condition(parser: &mut Parser, start: usize, keyword: SyntaxKind) {
    comparison(parser);
    end_of_head(parser, start, keyword);
}

fn for_head(parser: &mut Parser, start: usize) {
    if parser.at(Name) {
        expressions::place(parser);
    } else {
        parser.expected(Code::SyntaxError, "the loop's variable");
    }
    if !parser.eat(Equals) {
        parser.expected(Code::SyntaxError, "`=`");
    }
    if !parser.has_error() {
        expression(parser);
        if eat_keyword(parser, ToKeyword) || eat_keyword(parser, DowntoKeyword) {
            expression(parser);
        } else {
            parser.expected(Code::SyntaxError, "TO or DOWNTO");
        }
        if eat_keyword(parser, StepKeyword) {
            expression(parser);
        }
    }
    end_of_head(parser, start, DoKeyword);
}

fn switch_head(parser: &mut Parser) {
    expression(parser);
    if !parser.at(Semicolon) && !parser.starts_line(0) && !at_statement(parser) {
        reject_rest(parser, "CASE, DEFAULT or ENDSWITCH");
        parser.skip_until(at_statement);
    }
}

fn case_head(parser: &mut Parser) {
    let start = parser.position();
    let is_negative = parser.at(Minus) && parser.nth(1) == Integer;
    if is_negative {
        parser.bump();
    }
    if matches!(parser.current(), Integer | String) {
        parser.bump();
        parser.finish(parser.position() - 1, Literal);
        if is_negative {
            parser.finish(start, Unary);
        }
        reject_colon(parser);
        if parser.at(Comma) || parser.current().is_operator() {
            parser.reject(Code::SyntaxError, "a CASE takes one constant: a string or a whole number");
        }
    } else {
        parser.expected(Code::SyntaxError, "a constant, which is a string or a whole number");
    }
    if parser.has_error() {
        parser.skip_until(|parser| parser.starts_line(0) || at_statement(parser));
    }
}

fn reject_colon(parser: &mut Parser) {
    if parser.at(Colon) {
        let range = parser.range_of(parser.position());
        let fix = Fix::guess("Remove the colon", TextEdit::delete(range));
        parser.report(
            Diagnostic::new(Code::SyntaxError, range, "no colon follows a CASE or DEFAULT; remove it")
                .with_fix(fix),
        );
        parser.bump();
    }
}

/// The THEN or DO that ends a head.
fn end_of_head(parser: &mut Parser, start: usize, keyword: SyntaxKind) {
    if eat_keyword(parser, keyword) {
        return;
    }
    let text = in_case_of(parser.language.keyword_text(keyword).unwrap_or_default(), parser.text_of(start));
    let is_end = |parser: &Parser| matches!(parser.current(), ThenKeyword | DoKeyword | Semicolon);
    match parser.current() {
        ThenKeyword | DoKeyword => {
            let message = format!("`{}` does not go with `{}`", parser.nth_text(0), parser.text_of(start));
            parser.reject_for(Code::SyntaxError, message, &text);
        }
        _ if at_statement(parser) && (parser.starts_line(0) || !parser.at(Name)) => {
            parser.expected_text(Code::SyntaxError, &format!(" {text}"));
        }
        _ => reject_rest(parser, &format!("`{text}`")),
    }
    parser.skip_until(|parser| {
        is_end(parser) || (at_statement(parser) && (parser.starts_line(0) || !parser.at(Name)))
    });
    if is_end(parser) {
        parser.bump();
    }
}

/// Also takes a misspelling of it, with an error.
#[inline(always)]
pub fn eat_keyword(parser: &mut Parser, keyword: SyntaxKind) -> bool {
    let text = parser.nth_text(0);
    let is_used_as_name = matches!(parser.nth(1), Equals | Semicolon) || parser.starts_line(0);
    if parser.at(Name) && !is_used_as_name && keyword_typo(parser.language, text) == Some(keyword) {
        parser.report(misspelt_keyword(parser.language, text, parser.range_of(parser.position()), keyword));
        parser.bump_as(keyword);
        return true;
    }
    parser.eat(keyword)
}

fn reject_rest(parser: &mut Parser, expected: &str) {
    let text = parser.nth_text(0);
    let operator =
        [("and", "&&"), ("or", "||")].into_iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
    match operator {
        Some((_, meant)) => {
            parser.reject_for(Code::SyntaxError, format!("there is no `{text}` operator"), meant)
        }
        None if parser.at(RightParen) => parser.reject(Code::SyntaxError, "this `)` closes nothing"),
        None => parser.expected(Code::SyntaxError, expected),
    }
}
