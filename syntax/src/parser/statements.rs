//! Reads statements one by one. One that fails is tried again as its writer may have meant it.

use super::nesting::{Item, Role};
use super::{Extent, Parser, typos};
use crate::SyntaxKind::{self, *};

/// A failed statement of more words is not tried again, which keeps the time linear.
const LONGEST_RETRY: usize = 200;

pub fn read_all(parser: &mut Parser) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::with_capacity(parser.words.len() / 3);
    parser.position = 0;
    parser.nodes.clear();
    let (mut reach, mut rest_of_broken) = (0, 0);
    while parser.position < parser.words.len() {
        let start = parser.position;
        if start >= reach {
            let line = parser.words[start + 1..]
                .iter()
                .position(|word| word.starts_line && parser.language.is_line_oriented());
            reach = line.map_or(parser.words.len(), |length| start + 1 + length);
        }
        let mut item = read(parser, reach);
        if !item.starts_line && items.last().is_some_and(|last| last.is_broken) {
            item.is_excused = true;
        }
        if start < rest_of_broken {
            (item.error, item.is_broken, item.is_excused) = (None, true, true);
        } else if item.is_broken {
            rest_of_broken = end_of_remainder(parser, start);
        }
        if item.is_broken && swallows_its_line(parser) {
            excuse_line(&mut items, &item);
        }
        items.push(item);
    }
    items
}

fn read(parser: &mut Parser, reach: usize) -> Item {
    let (start, node_count) = (parser.position, parser.nodes.len());
    let first = parser.words[start];
    let attempt = |parser: &mut Parser, kind: SyntaxKind, limit: usize| {
        parser.nodes.truncate(node_count);
        parser.forget_guesses(start..parser.position);
        parser.words[start].kind = kind;
        (parser.position, parser.limit, parser.error, parser.complexity) =
            (start, limit, None, Default::default());
        statement(parser)
    };
    let mut kind = attempt(parser, first.meant.unwrap_or(first.kind), reach);
    let mut meant = first.meant;
    if parser.has_error() && meant.is_none() && kind != Closer && parser.position - start <= LONGEST_RETRY {
        let limit = next_statement(parser, start).unwrap_or(reach);
        let typo = typos::keyword_typo(parser.language, parser.text_of(start)).filter(|_| first.kind == Name);
        if let Some(keyword) = typo {
            kind = attempt(parser, keyword, reach);
            meant = typo.filter(|_| !parser.has_error());
        }
        if meant.is_none() {
            kind = attempt(parser, first.kind, limit);
        }
    }
    if let Some(keyword) = meant {
        parser.error =
            Some(typos::misspelt_keyword(parser.language, parser.text_of(start), first.range, keyword));
    }
    let words = &parser.words[start..parser.position];
    let is_reported = words.iter().any(|word| word.is_faulty);
    let is_broken = is_reported || parser.has_error();
    let is_else_if = kind == Head
        && matches!(words, [first, second, ..] if (first.kind, second.kind) == (ElseKeyword, IfKeyword));
    let role = Role::of(parser.language, kind, if is_else_if { ElseifKeyword } else { words[0].kind });
    Item {
        kind,
        role: if parser.extent == Extent::Snippet { Role::Empty } else { role },
        other_keyword: is_else_if.then_some(IfKeyword),
        is_miscased_keyword: false,
        words: start as u32..parser.position as u32,
        indent: first.indent,
        starts_line: first.starts_line,
        error: parser.error.take().filter(|_| !is_reported).map(Box::new),
        is_broken,
        is_excused: is_broken,
    }
}

/// Always takes a word.
fn statement(parser: &mut Parser) -> SyntaxKind {
    let start = parser.position;
    let kind = (parser.grammar)(parser);
    if parser.position > start {
        return kind;
    }
    parser.bump();
    Error
}

/// A half-typed Multi-Tech line runs on into the next, which is better read as a statement of its own.
fn next_statement(parser: &Parser, start: usize) -> Option<usize> {
    let words = &parser.words;
    let is_assignment = |index: usize| words.get(index + 1).is_some_and(|next| next.kind == Equals);
    (start + 1..parser.position).find(|&index| {
        let word = words[index];
        word.starts_line && word.kind == Name && (word.indent <= words[start].indent || is_assignment(index))
    })
}

/// The statements that start before this word are only the rest of the broken one that was just read:
/// a name right after it, or all up to the `)` of `for (a; b; c)`.
fn end_of_remainder(parser: &Parser, start: usize) -> usize {
    let (words, end) = (&parser.words, parser.position);
    let opens =
        |index: usize| i32::from(words[index].kind == LeftParen) - i32::from(words[index].kind == RightParen);
    let mut depth: i32 = (start..end).map(opens).sum();
    let mut line = (end..words.len()).take(LONGEST_RETRY).take_while(|index| !words[*index].starts_line);
    let last = if depth > 0 {
        line.find(|index| {
            depth += opens(*index);
            depth == 0
        })
    } else {
        line.next().filter(|next| {
            words[*next].kind == Name && !matches!(words[end - 1].kind, Semicolon | ThenKeyword | DoKeyword)
        })
    };
    last.map_or(0, |last| last + 1)
}

/// A string without its closing quote takes in the rest of its line, closers included.
fn swallows_its_line(parser: &Parser) -> bool {
    let last = parser.words[parser.position - 1];
    last.is_faulty && matches!(last.kind, String | Unknown)
}

fn excuse_line(earlier: &mut [Item], item: &Item) {
    let mut starts_line = item.starts_line;
    for other in earlier.iter_mut().rev() {
        if starts_line {
            return;
        }
        other.is_excused = true;
        starts_line = other.starts_line;
    }
}
