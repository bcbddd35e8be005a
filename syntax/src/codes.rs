//! The table of diagnostic and run-time error codes. Their names are public and never change.

use std::fmt;

use serde::Serialize;

use crate::{Dialect, Language};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Hint,
    Warning,
    Error,
}

impl Severity {
    pub fn id(self) -> &'static str {
        match self {
            Severity::Hint => "hint",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $compile:literal $ec:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
        pub enum Code { $(#[serde(rename = $name)] $variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];
        }

        const ROWS: &[(&str, Severity, u16, u16)] = &[$(($name, Severity::$severity, $compile, $ec),)*];
    };
}

// Variant, name, default severity, Elmo's compile number, Elmo's EC number; 0 where there is none.
codes! {
    // Both languages.
    SyntaxError "syntax-error" Error 1 19;
    PastedCharacter "pasted-character" Error 1 19;
    UnterminatedComment "unterminated-comment" Error 72 0;
    UnmatchedCloser "unmatched-closer" Error 43 0;
    NestingTooDeep "nesting-too-deep" Error 39 146;
    ExpressionTooLong "expression-too-long" Error 52 150;
    IntegerOutOfRange "integer-out-of-range" Error 0 19;
    UndeclaredVariable "undeclared-variable" Error 12 2;
    UndeclaredProcedure "undeclared-procedure" Error 12 2;
    UndefinedLabel "undefined-label" Error 56 42;
    DuplicateName "duplicate-name" Error 25 0;
    MisplacedDeclaration "misplaced-declaration" Error 29 0;
    ArgumentCount "argument-count" Error 14 133;
    DivisionByZero "division-by-zero" Warning 0 22;
    DuplicateCase "duplicate-case" Warning 0 0;
    UnusedVariable "unused-variable" Warning 0 0;
    UnreachableCode "unreachable-code" Warning 0 0;

    // Multi-Tech.
    MissingEndcase "missing-endcase" Error 0 0;
    MissingEndswitch "missing-endswitch" Error 0 0;
    MissingEndfor "missing-endfor" Error 0 0;
    MissingEndwhile "missing-endwhile" Error 0 0;
    MissingEndif "missing-endif" Error 0 0;
    MissingEndproc "missing-endproc" Error 0 0;
    DuplicateDefault "duplicate-default" Error 0 0;
    VarArgumentNotVariable "var-argument-not-variable" Error 0 0;
    TypeMismatch "type-mismatch" Error 0 0;
    MissingMain "missing-main" Error 0 0;
    MainHasParameters "main-has-parameters" Error 0 0;
    ForwardWithoutBody "forward-without-body" Error 0 0;
    ForwardSignatureRepeated "forward-signature-repeated" Error 0 0;
    JumpIntoLoop "jump-into-loop" Error 0 0;
    NulInString "nul-in-string" Error 0 0;
    CharacterNot8Bit "character-not-8-bit" Error 0 0;
    UnterminatedString "unterminated-string" Error 0 0;
    UnguardedDivision "unguarded-division" Warning 0 0;
    UnusedProcedure "unused-procedure" Warning 0 0;
    ReadBeforeWrite "read-before-write" Warning 0 0;
    MissingReturn "missing-return" Warning 0 0;
    LoopNeverRuns "loop-never-runs" Warning 0 0;
    StepNotPositive "step-not-positive" Warning 0 0;
    UnconfirmedBuiltin "unconfirmed-builtin" Warning 0 0;
    BackslashEscape "backslash-escape" Warning 0 0;
    BreakInLoop "break-in-loop" Warning 0 0;
    Undocumented "undocumented" Hint 0 0;

    // Elmo's compile errors.
    EmptyExpression "empty-expression" Error 2 18;
    BadIndexExpression "bad-index-expression" Error 4 3;
    MissingIndex "missing-index" Error 4 3;
    BadVariableType "bad-variable-type" Error 5 0;
    UnbalancedParentheses "unbalanced-parentheses" Error 6 151;
    ValueExpected "value-expected" Error 7 19;
    ExpressionEndsEarly "expression-ends-early" Error 7 149;
    OperatorExpected "operator-expected" Error 8 19;
    UnknownOperator "unknown-operator" Error 8 24;
    BadRange "bad-range" Error 10 0;
    NameTooLong "name-too-long" Error 11 0;
    UnknownCommand "unknown-command" Error 12 2;
    GoldOnlyCommand "gold-only-command" Error 12 2;
    SimpliqOnlyCommand "simpliq-only-command" Error 12 2;
    TooManyDimensions "too-many-dimensions" Error 13 3;
    BadOutputList "bad-output-list" Error 15 19;
    TooManyArguments "too-many-arguments" Error 17 0;
    MismatchedBrackets "mismatched-brackets" Error 18 151;
    NestedFunction "nested-function" Error 22 0;
    NameIsKeyword "name-is-keyword" Error 24 0;
    InvalidName "invalid-name" Error 26 19;
    BadSeparator "bad-separator" Error 27 0;
    IllegalGlobal "illegal-global" Error 28 0;
    UndeclaredLoopVariable "undeclared-loop-variable" Error 30 0;
    BadArraySize "bad-array-size" Error 32 0;
    BadFunctionFormat "bad-function-format" Error 33 0;
    IllegalMinus "illegal-minus" Error 34 19;
    EmptyProgram "empty-program" Error 35 0;
    TextAfterCall "text-after-call" Error 37 0;
    ExpressionExpected "expression-expected" Error 38 0;
    StatementBeforeCase "statement-before-case" Error 41 0;
    CaseAfterOtherwise "case-after-otherwise" Error 42 0;
    MissingEnd "missing-end" Error 43 0;
    BadNesting "bad-nesting" Error 43 0;
    UnexpectedCode "unexpected-code" Error 44 0;
    BadForStatement "bad-for-statement" Error 45 0;
    CodeOutsideFunction "code-outside-function" Error 47 0;
    OtherwiseWithoutCase "otherwise-without-case" Error 48 0;
    MisplacedBreak "misplaced-break" Error 49 0;
    TooManyOutputs "too-many-outputs" Error 50 0;
    LineTooLong "line-too-long" Error 51 0;
    UnendedStatement "unended-statement" Error 53 0;
    VariableIsArray "variable-is-array" Error 57 3;
    VariableIsNotArray "variable-is-not-array" Error 58 129;
    ValueCountMismatch "value-count-mismatch" Error 59 19;
    LocalArray "local-array" Error 60 0;
    FunctionAlreadyDefined "function-already-defined" Error 61 0;
    UnfinishedExpression "unfinished-expression" Error 64 149;
    AutoRoutineHasArguments "auto-routine-has-arguments" Error 69 0;
    LabelInBlock "label-in-block" Error 70 0;
    FunctionWithoutReturn "function-without-return" Error 71 0;
    BadResetTarget "bad-reset-target" Error 73 0;
    BadJump "bad-jump" Error 74 0;
    IllegalNargout "illegal-nargout" Error 75 0;
    FunctionWithoutBody "function-without-body" Error 76 0;
    BadGoto "bad-goto" Error 77 0;
    AutoRoutineIsLocal "auto-routine-is-local" Error 78 0;
    TerminalOnlyCommand "terminal-only-command" Error 79 0;
    ReadOnlyCommand "read-only-command" Error 82 2;
    AssignmentToAction "assignment-to-action" Error 82 23;
    ReservedWord "reserved-word" Error 83 0;
    MisplacedReturn "misplaced-return" Error 84 0;
    TryNotAlone "try-not-alone" Error 85 0;
    ConstantDivisionByZero "constant-division-by-zero" Error 86 22;
    MissingMacroName "missing-macro-name" Error 87 0;
    InvalidMacroName "invalid-macro-name" Error 88 0;
    MacroRedefined "macro-redefined" Error 89 0;
    MissingCondition "missing-condition" Error 90 0;
    MisplacedContinue "misplaced-continue" Error 91 0;
    MisplacedElseDirective "misplaced-else-directive" Error 92 0;
    UndefinedMacro "undefined-macro" Error 93 0;
    TooManyMacros "too-many-macros" Error 95 0;
    MisplacedEndifDirective "misplaced-endif-directive" Error 96 0;

    // Other Elmo errors.
    MissingEndifDirective "missing-endif-directive" Error 43 0;
    KeywordCase "keyword-case" Error 0 0;
    NotInDialect "not-in-dialect" Error 0 2;
    UnsupportedMacro "unsupported-macro" Error 0 0;
    FloatOutOfRange "float-out-of-range" Error 0 162;
    ParenthesesTooDeep "parentheses-too-deep" Error 0 146;
    ArrayTooLarge "array-too-large" Error 0 0;

    // Elmo's warnings. Those with an EC number are also what a run fails with.
    MotorMustBeOff "motor-must-be-off" Warning 0 57;
    MotorMustBeOn "motor-must-be-on" Warning 0 58;
    WrongUnitMode "wrong-unit-mode" Warning 0 12;
    IndexOutOfRange "index-out-of-range" Warning 0 3;
    ValueOutOfRange "value-out-of-range" Warning 0 21;
    UnusedQuery "unused-query" Warning 0 0;
    WaitNeverEnds "wait-never-ends" Warning 0 0;
    MotionNotBegun "motion-not-begun" Warning 0 0;
    RoutineNameCase "routine-name-case" Warning 0 0;
    InvertedHomingWait "inverted-homing-wait" Warning 0 0;
    IntegerDivision "integer-division" Warning 0 0;
    XorPrecedence "xor-precedence" Warning 0 0;
    ThousandsSeparator "thousands-separator" Warning 0 0;
    UnknownName "unknown-name" Warning 0 2;
    ScratchVariable "scratch-variable" Hint 0 0;

    // Only at run time.
    StackOverflow "stack-overflow" Error 0 145;
    StringTooLong "string-too-long" Error 0 0;
    NotSimulated "not-simulated" Error 0 0;
    IntegerOverflow "integer-overflow" Error 0 0;
    NotACommand "not-a-command" Error 0 5;
    NoProgramRunning "no-program-running" Error 0 6;
    BeyondLimit "beyond-limit" Error 0 28;
    NothingHalted "nothing-halted" Error 0 30;
    NotSupported "not-supported" Error 0 41;
    NoProgramLoaded "no-program-loaded" Error 0 47;
    NotInTorqueMode "not-in-torque-mode" Error 0 53;
    BadUnitMode "bad-unit-mode" Error 0 60;
    MotorInhibited "motor-inhibited" Error 0 65;
    RecorderBusy "recorder-busy" Error 0 67;
    RecorderMisused "recorder-misused" Error 0 69;
    NoRecord "no-record" Error 0 70;
    HomingArmed "homing-armed" Error 0 71;
    ProgramAlreadyRunning "program-already-running" Error 0 82;
    LineTimeout "line-timeout" Error 0 96;
    LocalLabel "local-label" Error 0 134;
    ProgramNotHalted "program-not-halted" Error 0 161;
    TargetOutsideModulo "target-outside-modulo" Error 0 166;
    ZeroStep "zero-step" Error 0 167;
    NotWhileMoving "not-while-moving" Error 0 25;
    BadMotionTable "bad-motion-table" Error 0 26;
    BeginInThePast "begin-in-the-past" Error 0 39;
    StopBetweenCaptures "stop-between-captures" Error 0 46;
    BadDatabase "bad-database" Error 0 54;
    TableRowInUse "table-row-in-use" Error 0 64;
    ModuloNotEven "modulo-not-even" Error 0 72;
    EcamStepTooLarge "ecam-step-too-large" Error 0 80;
    ErrorLimitTooLarge "error-limit-too-large" Error 0 95;
    AuxiliaryPortNotOutput "auxiliary-port-not-output" Error 0 99;
    ModuloNotPositive "modulo-not-positive" Error 0 127;

    // Only on a real port.
    DriveError "drive-error" Error 0 0;
    NoReply "no-reply" Error 0 0;
    BadReply "bad-reply" Error 0 0;
    PortFailed "port-failed" Error 0 0;
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    pub fn name(self) -> &'static str {
        ROWS[self as usize].0
    }

    /// The level before any configuration.
    pub fn severity(self) -> Severity {
        ROWS[self as usize].1
    }

    /// The number that Elmo's compiler gives this fault in a program.
    pub fn compile_number(self) -> Option<u16> {
        Some(ROWS[self as usize].2).filter(|number| *number != 0)
    }

    /// The `EC` that a drive gives it on a command line or at run time.
    pub fn ec_number(self) -> Option<u16> {
        Some(ROWS[self as usize].3).filter(|number| *number != 0)
    }

    /// The code whose `EC` a drive gives for this fault in one of its commands.
    pub fn for_command_in(self, dialect: Dialect) -> Code {
        let is_misuse = matches!(self, Code::ReadOnlyCommand | Code::MissingIndex | Code::VariableIsNotArray);
        if is_misuse && dialect.numbers_misuse_as_syntax() { Code::SyntaxError } else { self }
    }

    /// The `vendor_code` of a diagnostic in this language.
    pub fn vendor_code(self, language: Language) -> Option<u16> {
        match language {
            Language::MultiTech => None,
            Language::Elmo => self.compile_number(),
            Language::ElmoBatch => self.ec_number(),
        }
    }

    /// Whether it marks text that could be taken out, which editors dim.
    pub fn is_unnecessary(self) -> bool {
        matches!(self, Code::UnusedVariable | Code::UnusedProcedure | Code::UnreachableCode)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
