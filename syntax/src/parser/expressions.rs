//! The grammar of expressions. Multi-Tech's is a part of Elmo's.

use super::Parser;
use super::operators::{BinaryOperator, UnaryOperator};
use super::words::needs_more;
use crate::SyntaxKind::{self, *};
use crate::text::excerpt;
use crate::{Code, Diagnostic, limits};

/// How complex the current statement has grown.
#[derive(Default)]
pub struct Complexity {
    nesting: usize,
    parentheses: usize,
    operators: usize,
    is_too_much: bool,
}

impl Parser<'_> {
    /// Whether the statement has passed a limit, so that the rest of it is to be skipped.
    pub fn is_too_complex(&self) -> bool {
        self.complexity.is_too_much
    }

    /// Whether the statement plainly goes on, although a new line may have begun.
    pub fn is_midway(&self) -> bool {
        self.is_too_complex() || needs_more(self.previous())
    }

    fn overload(&mut self, code: Code, message: std::string::String) {
        self.reject(code, message);
        self.complexity.is_too_much = true;
    }
}

pub fn expression(parser: &mut Parser) {
    binary(parser, 0);
}

/// A name, perhaps with an index.
#[inline(always)]
pub fn place(parser: &mut Parser) {
    let start = parser.position();
    parser.bump();
    if !parser.at(LeftBracket) || !parser.language.has_arrays() {
        return parser.finish(start, NameRef);
    }
    let opener = parser.range_of(parser.position());
    if parser.nth(1) == RightBracket || arguments(parser) > 1 {
        parser.report(Diagnostic::new(Code::BadIndexExpression, opener, "an index is exactly one value"));
    }
    if parser.at(LeftBracket) {
        parser.reject(Code::TooManyDimensions, "an array has only one dimension");
    }
    parser.finish(start, Index);
}

/// A list in brackets of either kind. Gives the number of values.
pub fn arguments(parser: &mut Parser) -> usize {
    let start = parser.position();
    let count = bracketed(parser, true);
    parser.finish(start, Arguments);
    count
}

/// Reports a token that follows a value in Elmo, and can neither continue nor end it.
pub fn reject_after_value(parser: &mut Parser) {
    let text = excerpt(parser.nth_text(0));
    match parser.current() {
        RightParen | RightBracket => {
            parser.reject(Code::UnbalancedParentheses, format!("this `{text}` closes nothing"))
        }
        Unknown | Bang | Tilde if !text.starts_with(|first: char| first.is_ascii_digit()) => {
            parser.reject(Code::UnknownOperator, format!("there is no `{text}` operator to join two values"));
        }
        Colon => parser.reject_format(Code::OperatorExpected, "a range with `:` can stand only in a `for`"),
        _ => parser.expected(Code::OperatorExpected, "an operator or the end of the statement"),
    }
}

/// `=` where a value should go on is most likely `==`.
pub fn comparison(parser: &mut Parser) {
    let start = parser.position();
    expression(parser);
    if parser.at(Equals) && !parser.has_error() {
        parser.reject_for(parser.code(Code::OperatorExpected), "`=` assigns, and cannot compare", "==");
        parser.bump();
        expression(parser);
        parser.finish(start, Error);
    }
}

pub fn can_start(kind: SyntaxKind) -> bool {
    matches!(kind, Name | Integer | Real | String | LeftParen) || UnaryOperator::of(kind).is_some()
}

fn binary(parser: &mut Parser, looser: u8) {
    let start = parser.position();
    unary(parser);
    while let Some(operator) =
        BinaryOperator::of(parser.current()).filter(|operator| operator.precedence() > looser)
    {
        parser.complexity.operators += 1;
        if parser.complexity.operators > limits::OPERATORS_IN_A_STATEMENT {
            let limit = limits::OPERATORS_IN_A_STATEMENT;
            parser.overload(Code::ExpressionTooLong, format!("this statement has over {limit} operators"));
        }
        if parser.is_too_complex() || parser.position() == start {
            return;
        }
        check_operator(parser);
        parser.bump();
        binary(parser, operator.precedence());
        parser.finish(start, Binary);
    }
}

fn check_operator(parser: &mut Parser) {
    let (kind, text) = (parser.current(), parser.nth_text(0));
    let is_doubled = matches!(kind, Plus | Minus) && parser.nth(1) == kind && !can_start(parser.nth(2));
    if (is_doubled || parser.nth(1) == Equals) && parser.is_joined() {
        let message = format!("there is no `{text}{}` operator", parser.nth_text(1));
        let is_arithmetic = BinaryOperator::of(kind).is_some_and(|operator| !operator.is_comparison());
        let advice =
            if is_arithmetic { format!("; write it out, as in `x = x {text} 1`") } else { "".into() };
        parser.reject(parser.code(Code::UnknownOperator), message + &advice);
    } else if !parser.language.has_bit_operators() && matches!(kind, Ampersand | Pipe) {
        parser.reject_for(Code::SyntaxError, format!("there is no `{text}` operator"), &text.repeat(2));
    } else if !parser.language.has_bit_operators() && matches!(kind, Percent | ShiftLeft | ShiftRight | Caret)
    {
        parser.reject(Code::SyntaxError, format!("there is no `{text}` operator"));
    }
}

fn unary(parser: &mut Parser) {
    if parser.complexity.nesting > limits::EXPRESSION_NESTING {
        let limit = limits::EXPRESSION_NESTING;
        return parser.overload(Code::NestingTooDeep, format!("this expression is nested over {limit} deep"));
    }
    parser.complexity.nesting += 1;
    let start = parser.position();
    if UnaryOperator::of(parser.current()).is_some() {
        if parser.at(Tilde) && !parser.language.has_bit_operators() {
            parser.reject(Code::SyntaxError, "there is no `~` operator");
        }
        parser.bump();
        unary(parser);
        parser.finish(start, Unary);
    } else {
        operand(parser);
    }
    parser.complexity.nesting -= 1;
}

#[inline(always)]
fn operand(parser: &mut Parser) {
    let start = parser.position();

    let kind = match parser.current() {
        Name if parser.nth(1) == LeftParen => {
            parser.bump();
            arguments(parser);
            Call
        }
        Name | NargoutKeyword => return place(parser),
        String if !parser.language.has_strings() => {
            return parser.reject(Code::ValueExpected, "a drive has no strings; a value is a number");
        }
        Integer | Real | String => {
            parser.bump();
            Literal
        }
        LeftParen => {
            bracketed(parser, false);
            Paren
        }
        _ => return missing_operand(parser),
    };
    parser.finish(start, kind);
}

fn missing_operand(parser: &mut Parser) {
    let (kind, text) = (parser.current(), excerpt(parser.nth_text(0)));
    match kind {
        Unknown if text.starts_with(|first: char| first.is_ascii_digit()) => {
            let message = format!("`{text}` is neither a number nor a name");
            parser.reject(parser.code(Code::OperatorExpected), message);
        }
        Plus => parser.reject(parser.code(Code::ValueExpected), "there is no unary `+`; leave it out"),
        _ if !parser.language.numbers_errors() => parser.expected(Code::SyntaxError, "a value"),
        _ if matches!(kind, Eof | Semicolon) || (kind == Comma && parser.complexity.nesting == 1) => {
            parser.expected(Code::ExpressionEndsEarly, "a value")
        }
        RightParen if parser.previous() == LeftParen => {
            parser.reject_format(Code::ValueExpected, "expected a value in the parentheses")
        }
        LeftBracket => parser.reject(Code::ValueCountMismatch, "only a function can give a list of values"),
        _ if kind.is_keyword() => {
            parser.reject(Code::NameIsKeyword, format!("`{text}` is a keyword, and cannot be a name"));
            parser.bump_as(Name);
        }
        _ => parser.expected(Code::ValueExpected, "a value"),
    }
}

fn bracketed(parser: &mut Parser, is_list: bool) -> usize {
    let (opener, before) = (parser.position(), parser.previous());
    let closer = if parser.at(LeftParen) { RightParen } else { RightBracket };
    let depth = usize::from(closer == RightParen);
    parser.complexity.parentheses += depth;
    if depth > 0 && parser.complexity.parentheses - 1 == parser.language.deepest_parentheses() {
        let limit = parser.language.deepest_parentheses();
        parser.pass_limit(Code::ParenthesesTooDeep, format!("parentheses nest {limit} deep at most"));
    }
    parser.bump();
    let mut count = 0;
    let is_cut_off = parser.language.is_line_oriented() && matches!(parser.current(), Eof | Semicolon);
    let is_empty = is_cut_off || (is_list && parser.at(closer));
    while !is_empty && !parser.is_too_complex() {
        comparison(parser);
        count += 1;
        if !(is_list && parser.eat(Comma)) {
            break;
        }
    }
    parser.complexity.parentheses -= depth;
    if !parser.eat(closer) && !parser.has_error() {
        reject_unclosed(parser, opener, closer, before);
    }
    count
}

fn reject_unclosed(parser: &mut Parser, opener: usize, closer: SyntaxKind, before: SyntaxKind) {
    let (open, close) = if closer == RightParen { ("(", ")") } else { ("[", "]") };
    let mut ahead = (0..).map(|ahead| parser.nth(ahead)).take_while(|kind| !matches!(kind, Eof | Semicolon));
    if !parser.language.numbers_errors() {
        return match parser.current() {
            kind if kind.is_keyword() || kind == Semicolon || parser.starts_line(0) => {
                parser.expected_text(Code::SyntaxError, close);
            }
            _ => parser.expected(Code::SyntaxError, "an operator, `,` or `)`"),
        };
    }
    let is_closed_later = ahead.any(|kind| kind == closer);
    match parser.current() {
        RightParen | RightBracket => {
            let message = format!("expected `{close}`, to close the `{open}` before it");
            parser.reject(Code::MismatchedBrackets, message);
        }
        _ if !is_closed_later => {
            let message = format!("this `{open}` is never closed; write `{close}`");
            parser.report(Diagnostic::new(Code::UnbalancedParentheses, parser.range_of(opener), message));
        }
        Comma if before == Minus => {
            let minus = parser.range_of(opener - 1);
            parser.report(Diagnostic::new(Code::IllegalMinus, minus, "a list of values cannot be negated"));
        }
        Comma => parser.reject(Code::ValueExpected, "parentheses hold a single value, not a list"),
        Colon if closer == RightBracket => {
            parser.reject(Code::BadIndexExpression, "an index is exactly one value")
        }
        _ => reject_after_value(parser),
    }
}
