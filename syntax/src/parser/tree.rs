//! Builds the tree from the statements and the repairs to their nesting.

mod faults;

use super::nesting::{Action, FrameId, Frames, Item, Move, Repair, Role};
use super::{Extent, Parsed, Parser};
use crate::Diagnostic;
use crate::SyntaxKind::{self, *};
use crate::green::{self, Cache, Checkpoint};
use faults::Faults;

pub fn build(parser: &Parser, items: &[Item], repairs: &[Repair], cache: &mut Cache) -> Parsed {
    let (frames, top) = Frames::new(parser.language);
    let mut builder = Builder {
        parser,
        faults: Faults { parser, items },
        green: green::Builder::new(cache, parser.text),
        checkpoints: Vec::with_capacity(32),
        next_token: 0,
        next_node: 0,
        frames,
        top,
        compounds: Vec::new(),
        hidden: Vec::new(),
        diagnostics: Vec::new(),
        in_procedure: false,
        is_too_deep: false,
    };
    let mut pending = repairs.iter().peekable();
    for (index, item) in items.iter().enumerate() {
        let repair = pending.next_if(|repair| repair.item == index);
        (0..repair.map_or(0, |repair| repair.closed)).for_each(|_| builder.abandon(index));
        builder.item(index, item, repair.map_or(Action::Take, |repair| repair.action));
    }
    let is_left_open = !builder.hidden.is_empty();
    while !builder.hidden.is_empty() {
        builder.abandon(items.len());
    }
    builder.trivia_before(parser.tokens.len());

    let Builder { green, diagnostics, is_too_deep, .. } = builder;
    let statements = items.iter().filter(|item| item.is_broken).map(|item| {
        parser.range_of(item.words.start as usize).cover(parser.range_of(item.words.end as usize - 1))
    });
    let (broken, misnested) =
        (statements.collect(), diagnostics.iter().map(|diagnostic| diagnostic.range).collect());
    let has_broken_nesting = is_left_open || is_too_deep || !repairs.is_empty();
    let has_labels = items.iter().any(|item| item.kind == Label);
    Parsed {
        green: green.finish(Unit),
        diagnostics,
        broken,
        misnested,
        has_broken_nesting,
        has_labels,
        is_left_open,
    }
}

struct Builder<'a> {
    parser: &'a Parser<'a>,
    faults: Faults<'a>,
    green: green::Builder<'a>,
    /// One for each word of the current item.
    checkpoints: Vec<Checkpoint>,
    next_token: usize,
    next_node: usize,
    frames: Frames,
    top: FrameId,
    /// For each open compound node, whether a `Block` is open in it.
    compounds: Vec<bool>,
    /// For each open frame, whether it has no node, as it is supposed or too deep.
    hidden: Vec<bool>,
    diagnostics: Vec<Diagnostic>,
    /// A procedure does not count among the blocks that are nested in it.
    in_procedure: bool,
    is_too_deep: bool,
}

impl Builder<'_> {
    fn item(&mut self, index: usize, item: &Item, action: Action) {
        let language = self.parser.language;
        let frame = self.frames[self.top];
        let is_any_closer = language.has_named_closers() && item.role == Role::Closes(EndKeyword);
        if (is_any_closer && action == Action::Take)
            || (!item.is_excused && !matches!(action, Action::Take | Action::Reread))
        {
            self.diagnostics.push(self.faults.misplaced(item, &frame, action));
        } else if let Some(error) = &item.error {
            self.diagnostics.push(Diagnostic::clone(error));
        }
        let step = match (action, item.other_keyword) {
            (Action::Reread, Some(keyword)) => self.frames.fit(self.top, Role::of_keyword(language, keyword)),
            (Action::Take | Action::Reread, _) => self.frames.fit(self.top, item.role),
            (Action::Mistake, _) => Some(Move::Close),
            (Action::Ignore, _) => None,
            (Action::Force, _) => {
                let (top, step) = self.frames.force(self.top, item.role, index);
                if top != self.top && self.frames[top].is_supposed {
                    self.hidden.push(true);
                }
                self.top = top;
                Some(step)
            }
        };
        let step = step.unwrap_or(Move::Stay);
        self.top = self.frames.apply(self.top, step, index, item);
        let has_node = self.hidden.last() == Some(&false);
        match step {
            // It has lost its keyword, so it cannot head a node.
            Move::Open(_) if item.kind != Head => {
                self.start_statement(item);
                self.emit(item, item.kind);
                self.hidden.push(true);
            }
            Move::Open(kind) => self.open(kind, item),
            Move::Continue { .. } if has_node => {
                self.end_block();
                self.emit(item, Head);
            }
            Move::Close if has_node => {
                self.end_block();
                self.emit(item, Closer);
                self.close();
            }
            _ => {
                self.start_statement(item);
                self.emit(item, if matches!(item.kind, Head | Closer) { Error } else { item.kind });
                if step == Move::Close {
                    self.close();
                }
            }
        }
    }

    fn open(&mut self, kind: SyntaxKind, item: &Item) {
        self.start_statement(item);
        let limit = self.parser.language.deepest_blocks();
        if self.compounds.is_empty() {
            self.in_procedure = kind == Procedure;
        }
        let is_too_deep = self.compounds.len() >= limit + usize::from(self.in_procedure);
        self.hidden.push(is_too_deep);
        if !is_too_deep {
            self.green.start_node(kind);
            self.compounds.push(false);
        } else if !std::mem::replace(&mut self.is_too_deep, true) {
            self.diagnostics.push(self.faults.too_deep(item, limit));
        }
        self.emit(item, if is_too_deep { Error } else { Head });
    }

    /// Ends the innermost block, which has no closer, before an item.
    fn abandon(&mut self, next: usize) {
        let frame = self.frames[self.top];
        let is_cut_off = self.parser.extent == Extent::CutShort && next == self.faults.items.len();
        // Past the limit there is no telling which blocks lack their closers.
        if frame.needs_closer && !is_cut_off && !self.is_too_deep && self.hidden.last() == Some(&false) {
            self.diagnostics.push(self.faults.missing_closer(&frame, next));
        }
        self.top = frame.parent;
        self.close();
    }

    fn close(&mut self) {
        if self.hidden.pop() == Some(false) {
            self.end_block();
            self.compounds.pop();
            self.green.finish_node();
        }
    }

    #[inline(always)]
    fn start_statement(&mut self, item: &Item) {
        self.trivia_before(self.parser.words[item.words.start as usize].token as usize);
        if let Some(has_block @ false) = self.compounds.last_mut() {
            *has_block = true;
            self.green.start_node(Block);
        }
    }

    fn end_block(&mut self) {
        if let Some(has_block @ true) = self.compounds.last_mut() {
            *has_block = false;
            self.green.finish_node();
        }
    }

    fn emit(&mut self, item: &Item, kind: SyntaxKind) {
        let (Parser { words, tokens, nodes, .. }, green) = (self.parser, &mut self.green);
        let (mut next_token, mut nodes_left) = (self.next_token, &nodes[self.next_node..]);
        let words = &words[item.words.start as usize..item.words.end as usize];
        self.checkpoints.clear();
        for (word, end) in words.iter().zip(item.words.start + 1..) {
            for trivia in &tokens[next_token..word.token as usize] {
                green.token(trivia.kind, trivia.range);
            }
            self.checkpoints.push(green.checkpoint());
            green.token(word.kind, word.range);
            next_token = word.token as usize + 1;
            while let [node, rest @ ..] = nodes_left
                && node.end == end
            {
                green.wrap(self.checkpoints[(node.start - item.words.start) as usize], node.kind);
                nodes_left = rest;
            }
        }
        green.wrap(self.checkpoints[0], kind);
        (self.next_token, self.next_node) = (next_token, nodes.len() - nodes_left.len());
    }

    #[inline(always)]
    fn trivia_before(&mut self, end: usize) {
        for token in &self.parser.tokens[self.next_token..end] {
            self.green.token(token.kind, token.range);
        }
        self.next_token = end;
    }
}
