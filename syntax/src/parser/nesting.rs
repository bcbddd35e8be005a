//! Which lines open, continue and close blocks, and where each may stand.

pub mod clues;
pub mod margins;
mod search;

pub use search::repair;

use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, Language};

/// A statement, or one line of a compound: its head, a later head or its closer.
pub struct Item {
    pub kind: SyntaxKind,
    pub role: Role,
    /// A keyword that it may have been meant to start with.
    pub other_keyword: Option<SyntaxKind>,
    /// It differs from that keyword only in letter case, and so is an error however it is read.
    pub is_miscased_keyword: bool,
    pub words: std::ops::Range<u32>,
    pub indent: u16,
    pub starts_line: bool,
    pub error: Option<Box<Diagnostic>>,
    pub is_broken: bool,
    /// A mistake here or beside it has been reported, so it may stray or lack its closer without another error.
    pub is_excused: bool,
}

/// The keyword that closes a compound of this kind.
pub fn closer_of(language: Language, compound: SyntaxKind) -> SyntaxKind {
    match (language.has_named_closers(), compound) {
        (false, Procedure) => ReturnKeyword,
        (false, _) => EndKeyword,
        (true, Procedure) => EndprocKeyword,
        (true, While) => EndwhileKeyword,
        (true, For) => EndforKeyword,
        (true, Switch) => EndswitchKeyword,
        (true, Case) => EndcaseKeyword,
        (true, _) => EndifKeyword,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Empty,
    Declares,
    Labels,
    /// Elmo's `return`, which closes a function unless it is in a block.
    Returns,
    /// A FORWARD declaration or a prototype.
    Prototype,
    Opens(SyntaxKind),
    /// Starts another clause of this compound, and perhaps the last that it can have.
    Continues {
        compound: SyntaxKind,
        is_last: bool,
    },
    /// By this keyword.
    Closes(SyntaxKind),
}

impl Role {
    pub fn of(language: Language, kind: SyntaxKind, keyword: SyntaxKind) -> Role {
        match kind {
            Head | Closer => Role::of_keyword(language, keyword),
            Return if !language.has_named_closers() => Role::Returns,
            EmptyStatement => Role::Empty,
            Declaration => Role::Declares,
            Label => Role::Labels,
            Forward => Role::Prototype,
            _ => Role::Plain,
        }
    }

    pub fn of_keyword(language: Language, keyword: SyntaxKind) -> Role {
        match keyword {
            ProcKeyword => Role::Opens(Procedure),
            IfKeyword => Role::Opens(If),
            WhileKeyword => Role::Opens(While),
            ForKeyword => Role::Opens(For),
            SwitchKeyword => Role::Opens(Switch),
            TryKeyword => Role::Opens(Try),
            CaseKeyword | DefaultKeyword if language.has_named_closers() => Role::Opens(Case),
            // A `case` after `otherwise` has an error of its own, from the checks.
            CaseKeyword | DefaultKeyword => Role::Continues { compound: Switch, is_last: false },
            ElseifKeyword => Role::Continues { compound: If, is_last: false },
            ElseKeyword => Role::Continues { compound: If, is_last: true },
            CatchKeyword => Role::Continues { compound: Try, is_last: true },
            ReturnKeyword if !language.has_named_closers() => Role::Returns,
            _ if keyword.is_closer() => Role::Closes(keyword),
            _ => Role::Plain,
        }
    }
}

/// How an item is taken where it does not simply fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Take,
    /// As if it started with its other keyword.
    Reread,
    /// A closer that is the wrong one, but closes the block.
    Mistake,
    /// A closer that closes nothing.
    Ignore,
    /// As if the block that it needs had been opened.
    Force,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repair {
    /// The count of items stands for the end of the unit.
    pub item: usize,
    /// The blocks that end before it, without their closers.
    pub closed: u32,
    pub action: Action,
}

/// What taking an item does to the open blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Stay,
    /// Global code may follow.
    Label,
    Open(SyntaxKind),
    Continue {
        is_last: bool,
    },
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrameId(u32);

/// An open block. Frames never change, so that the readings of a unit can share them.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// `Unit` outside every block.
    pub kind: SyntaxKind,
    pub parent: FrameId,
    pub opener: u32,
    /// Of the frames from here outward, those that need a closer.
    pub owed: u32,
    pub needs_closer: bool,
    /// Nothing opened it: it stands in for a missing head.
    pub is_supposed: bool,
    pub in_last_clause: bool,
}

pub struct Frames {
    language: Language,
    frames: Vec<Frame>,
}

const OUTSIDE: FrameId = FrameId(0);
const UNDER_A_LABEL: FrameId = FrameId(1);

impl Frames {
    pub fn new(language: Language) -> (Frames, FrameId) {
        let root = Frame {
            kind: Unit,
            parent: OUTSIDE,
            opener: 0,
            owed: 0,
            needs_closer: false,
            is_supposed: false,
            in_last_clause: false,
        };
        let start = if language.is_command_line() { UNDER_A_LABEL } else { OUTSIDE };
        let mut frames = Vec::with_capacity(16);
        frames.extend([root; 2]);
        (Frames { language, frames }, start)
    }

    #[inline(always)]
    pub fn fit(&self, top: FrameId, role: Role) -> Option<Move> {
        let (frame, has_named_closers) = (&self[top], self.language.has_named_closers());
        let is_outside = frame.kind == Unit;
        let holds_code = top != OUTSIDE && !(has_named_closers && frame.kind == Switch);
        let (fits, step) = match role {
            Role::Empty => (true, Move::Stay),
            Role::Declares if is_outside => (true, Move::Stay),
            Role::Labels if is_outside && self.language.has_global_labels() => (true, Move::Label),
            Role::Returns if frame.kind == Procedure => (true, Move::Close),
            Role::Plain | Role::Declares | Role::Labels | Role::Returns => (holds_code, Move::Stay),
            Role::Prototype => (is_outside, Move::Stay),
            Role::Opens(Procedure) => (is_outside, Move::Open(Procedure)),
            Role::Opens(Case) => (frame.kind == Switch, Move::Open(Case)),
            Role::Opens(kind) => (holds_code, Move::Open(kind)),
            Role::Continues { compound, is_last } => {
                (frame.kind == compound && !frame.in_last_clause, Move::Continue { is_last })
            }
            Role::Closes(keyword) => {
                let is_any_closer = keyword == EndKeyword && has_named_closers;
                (
                    !is_outside && (is_any_closer || keyword == closer_of(self.language, frame.kind)),
                    Move::Close,
                )
            }
        };
        fits.then_some(step)
    }

    /// Supposes what an item needs in order to fit, and gives the frame that it is then taken in.
    pub fn force(&mut self, top: FrameId, role: Role, index: usize) -> (FrameId, Move) {
        let kind = match role {
            Role::Prototype => return (top, Move::Stay),
            Role::Opens(Procedure) => return (top, Move::Open(Procedure)),
            Role::Opens(Case) => Switch,
            Role::Continues { compound, .. } => compound,
            _ if top != OUTSIDE => Case,
            _ if self.language.has_global_labels() => Unit,
            _ => Procedure,
        };
        let frame = Frame { is_supposed: true, ..self.child(top, kind, index, false) };
        let top = if kind == Unit { UNDER_A_LABEL } else { self.add(frame) };
        (top, self.fit(top, role).unwrap_or(Move::Stay))
    }

    #[inline(always)]
    pub fn apply(&mut self, top: FrameId, step: Move, index: usize, item: &Item) -> FrameId {
        let top = if step == Move::Open(Procedure) && top == UNDER_A_LABEL { OUTSIDE } else { top };
        match step {
            Move::Stay | Move::Continue { is_last: false } => top,
            Move::Label => UNDER_A_LABEL,
            Move::Open(kind) => self.add(self.child(top, kind, index, !item.is_excused)),
            Move::Continue { is_last: true } => self.add(Frame { in_last_clause: true, ..self[top] }),
            Move::Close => self[top].parent,
        }
    }

    fn child(&self, parent: FrameId, kind: SyntaxKind, opener: usize, needs_closer: bool) -> Frame {
        let (opener, owed) = (opener as u32, self[parent].owed + u32::from(needs_closer));
        Frame { kind, parent, opener, owed, needs_closer, is_supposed: false, in_last_clause: false }
    }

    fn add(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        FrameId(self.frames.len() as u32 - 1)
    }
}

impl std::ops::Index<FrameId> for Frames {
    type Output = Frame;

    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.0 as usize]
    }
}

/// Whether every item fits as it stands. Indentation has no say here, so it never rejects a valid program.
pub fn is_sound(language: Language, items: &[Item]) -> bool {
    let (mut frames, start) = Frames::new(language);
    let end = items.iter().enumerate().try_fold(start, |top, (index, item)| {
        let step = frames.fit(top, item.role)?;
        Some(frames.apply(top, step, index, item))
    });
    end.is_some_and(|top| frames[top].kind == Unit)
}
