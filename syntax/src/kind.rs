//! The kinds of token and node. Both languages share them, so that tools over trees exist once.

pub type SyntaxNode = rowan::SyntaxNode<TreeLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<TreeLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<TreeLanguage>;

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// No node is empty, and none but `SourceFile` and `Unit` starts or ends with trivia.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$doc])* $name,)* }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$name,)*];
    };
}

kinds! {
    /// Spaces, tabs, form feeds, a byte-order mark or a DOS end-of-file mark.
    Whitespace,
    /// One LF, CRLF or CR. It is trivia in the tree even where it ends an Elmo statement.
    Newline,
    LineComment,
    BlockComment,
    /// Elmo's `...`.
    Continuation,
    /// A whole `#define`, `#if` or the like, up to its line end or closing comment.
    Directive,
    /// The text of an `#if` branch that is not taken. It may span lines.
    Inactive,
    /// The part of a Composer file before or after its program.
    Envelope,

    Name,
    Integer,
    Real,
    String,
    /// A character that the language has no use for, or a malformed number.
    Unknown,

    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    Comma,
    Semicolon,
    Colon,
    Equals,
    /// `##` or `#@`.
    LabelMark,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Bang,
    Tilde,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    EqualEqual,
    NotEqual,
    ShiftLeft,
    ShiftRight,
    Ampersand,
    Pipe,
    Caret,
    AndAnd,
    OrOr,

    /// `PROC` or `function`.
    ProcKeyword,
    ForwardKeyword,
    VarKeyword,
    GlobalKeyword,
    /// `INTEGER` or `int`.
    IntegerKeyword,
    FloatKeyword,
    StringKeyword,
    IfKeyword,
    ThenKeyword,
    ElseifKeyword,
    ElseKeyword,
    WhileKeyword,
    DoKeyword,
    ForKeyword,
    ToKeyword,
    DowntoKeyword,
    StepKeyword,
    SwitchKeyword,
    CaseKeyword,
    /// `DEFAULT` or `otherwise`.
    DefaultKeyword,
    TryKeyword,
    CatchKeyword,
    GotoKeyword,
    ReturnKeyword,
    BreakKeyword,
    ContinueKeyword,
    ExitKeyword,
    ResetKeyword,
    WaitKeyword,
    UntilKeyword,
    NargoutKeyword,
    EndKeyword,
    EndifKeyword,
    EndwhileKeyword,
    EndforKeyword,
    EndswitchKeyword,
    EndcaseKeyword,
    EndprocKeyword,

    /// Past the last token. It is never in a tree.
    Eof,

    /// Holds only `Unit`s.
    SourceFile,
    /// A procedure and what follows it up to the next, or what precedes the first.
    Unit,

    /// A compound is `Head Block? (Head Block?)* Closer?`. This one is a PROC or function with a body.
    Procedure,
    If,
    While,
    For,
    /// Elmo's arms are its later `Head`s; Multi-Tech's are `Case`s in its `Block`.
    Switch,
    Case,
    Try,
    /// The line that opens or continues a compound: `IF a THEN`, `else`, `case 1`, a procedure's header.
    Head,
    /// One or more statements.
    Block,
    /// `ENDIF`, `end`, or a function's last `return`, with its `;`.
    Closer,

    /// A FORWARD declaration or a prototype, with the children of a procedure's `Head`.
    Forward,
    /// `(`, `Declaration`s without terminators, `)`.
    Parameters,
    /// An Elmo function's outputs, as `Declaration`s; or a PROC's `:` and type keyword.
    Outputs,
    /// Perhaps `VAR` or `global`, a type, and `Declarator`s.
    Declaration,
    /// Perhaps `VAR`, a name, and perhaps an array size as `Arguments`.
    Declarator,
    Assignment,
    ExpressionStatement,
    EmptyStatement,
    Label,
    Goto,
    Reset,
    Return,
    Break,
    Continue,
    Exit,
    Wait,
    Until,
    /// A command with a `##` operand: `XQ##name(1)`, `DB##MS`.
    HostCommand,

    Literal,
    /// A name alone, or `nargout`.
    NameRef,
    /// A name and `Arguments` in parentheses.
    Call,
    /// A name and `Arguments` in square brackets.
    Index,
    Arguments,
    Paren,
    Unary,
    Binary,
    /// The `[a, b]` before `=`.
    Targets,

    /// Text that could not be understood.
    Error,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        self <= SyntaxKind::Envelope
    }

    pub fn is_comment(self) -> bool {
        matches!(self, SyntaxKind::LineComment | SyntaxKind::BlockComment)
    }

    pub fn is_operator(self) -> bool {
        (SyntaxKind::Plus..=SyntaxKind::OrOr).contains(&self)
    }

    pub fn is_keyword(self) -> bool {
        (SyntaxKind::ProcKeyword..=SyntaxKind::EndprocKeyword).contains(&self)
    }

    pub fn is_closer(self) -> bool {
        (SyntaxKind::EndKeyword..=SyntaxKind::EndprocKeyword).contains(&self)
    }

    pub fn is_type_keyword(self) -> bool {
        (SyntaxKind::IntegerKeyword..=SyntaxKind::StringKeyword).contains(&self)
    }

    pub fn is_compound(self) -> bool {
        (SyntaxKind::Procedure..=SyntaxKind::Try).contains(&self)
    }

    pub fn is_expression(self) -> bool {
        (SyntaxKind::Literal..=SyntaxKind::Targets).contains(&self) && self != SyntaxKind::Arguments
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TreeLanguage {}

impl rowan::Language for TreeLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        // A place for every byte spares each look at the tree a check of bounds.
        static BY_NUMBER: [SyntaxKind; 256] = {
            let mut kinds = [SyntaxKind::Error; _];
            kinds.split_at_mut(KINDS.len()).0.copy_from_slice(KINDS);
            kinds
        };
        BY_NUMBER[usize::from(raw.0 as u8)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        rowan::SyntaxKind(kind as u16)
    }
}
