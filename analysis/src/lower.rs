//! Turns a unit's tree into checked code: it resolves names, works out types and reports every error
//! that the parser cannot see. What only one language has is in that language's folder.

mod calls;
mod declarations;
mod elmo;
mod expressions;
mod labels;
mod multitech;
mod names;
mod statements;
mod unknown;

use ninepin_syntax::ast::{AstNode, Expression, Node, Token};
use ninepin_syntax::{
    Code, Diagnostic, Dialect, Language, SyntaxElement, SyntaxKind, TextRange, TextSize, Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub(crate) use names::{Resolution, Usage};

use crate::declarations::{Declarations, GlobalId, Outline};
use crate::file::FileContext;
use crate::hir::{Body, Constant, ExpressionId, ExpressionKind, LabelId, Local, LocalLabel, Type};
use crate::references::{Access, Reference, Symbol};
use crate::{Options, constant};

/// A unit, with what it needs to know of its file.
pub struct Source<'a> {
    pub file: FileContext<'a>,
    pub has_program: bool,
    pub unit: &'a Unit,
    pub outline: &'a Outline,
    pub first_id: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    Names,
    /// The bodies' ranges are in the file, where the unit has this offset.
    Run(TextSize),
    Snippet,
}

#[derive(Default)]
pub struct Lowered {
    pub bodies: Vec<Body>,
    pub findings: Vec<Finding>,
    pub names: Names,
}

#[derive(Default)]
pub struct Names {
    pub references: Vec<Reference>,
    pub scopes: Vec<Scope>,
}

/// What a procedure can name beside the file's declarations.
#[derive(Clone, Debug, PartialEq)]
pub struct Scope {
    pub owner: GlobalId,
    pub range: TextRange,
    pub locals: Vec<Local>,
    pub labels: Vec<LocalLabel>,
    /// Elmo's `global` declarations.
    pub imports: Vec<GlobalId>,
}

pub struct Finding {
    pub diagnostic: Diagnostic,
    pub related: Option<Box<Related>>,
}

/// A second label on a declaration, which may be in another unit and so has no range yet.
pub struct Related {
    pub global: GlobalId,
    pub parameter: Option<usize>,
    pub message: &'static str,
}

/// Errors that depend on which block a statement is in.
const PLACEMENTS: [Code; 12] = [
    Code::BadGoto,
    Code::BadJump,
    Code::MisplacedBreak,
    Code::MisplacedContinue,
    Code::MisplacedReturn,
    Code::LabelInBlock,
    Code::JumpIntoLoop,
    Code::CaseAfterOtherwise,
    Code::OtherwiseWithoutCase,
    Code::StatementBeforeCase,
    Code::AutoRoutineIsLocal,
    Code::IllegalNargout,
];

pub fn unit(source: Source, purpose: Purpose) -> Lowered {
    let unit = source.unit;
    let mut lowerer = Lowerer::new(source, purpose);
    for node in unit.expanded().children() {
        match node.kind() {
            SyntaxKind::Procedure => lowerer.end_global_code(),
            SyntaxKind::Forward | SyntaxKind::Declaration | SyntaxKind::EmptyStatement => {}
            // The parser has reported it, and its names would only be errors too.
            _ if !lowerer.language.has_global_labels() => continue,
            _ => {}
        }
        let statement = lowerer.statement(node);
        lowerer.body.statements.extend(statement);
    }
    lowerer.end_global_code();
    lowerer.finish()
}

pub fn snippet(source: Source, frame: Option<Scope>, sees_world: bool) -> Result<Body, Vec<Diagnostic>> {
    let root = source.unit.expanded();
    let mut lowerer = Lowerer::new(source, Purpose::Snippet);
    lowerer.inside.sees_world = sees_world;
    lowerer.body.owner = frame.as_ref().map(|frame| frame.owner);
    frame.into_iter().flat_map(|frame| frame.locals).for_each(|local| _ = lowerer.add_local(local));
    let statements = lowerer.block(Some(root));
    let found = lowerer.output.findings.into_iter().map(|finding| finding.diagnostic);
    let mut errors: Vec<Diagnostic> = found.filter(Diagnostic::is_error).collect();
    if errors.is_empty() && statements.len() != 1 {
        errors.push(Diagnostic::new(
            Code::SyntaxError,
            root.text_range(),
            "expected one expression or assignment",
        ));
    }
    if errors.is_empty() { Ok(Body { statements, ..lowerer.body }) } else { Err(errors) }
}

pub(crate) struct Lowerer<'a> {
    pub source: Source<'a>,
    pub language: Language,
    pub declarations: &'a Declarations,
    pub options: &'a Options,
    pub purpose: Purpose,
    pub body: Body,
    pub inside: BodyState,
    output: Lowered,
    /// The places of findings that turned out to follow from a later one.
    withdrawn: FxHashSet<usize>,
    /// Added to every range.
    offset: TextSize,
    /// The last that was asked for. The next is sought from there, as the root may be far above.
    last_cursor: Option<SyntaxElement>,
}

/// What is known of the body that is being lowered, and is not kept in it.
#[derive(Default)]
pub(crate) struct BodyState {
    pub names: FxHashMap<SmolStr, Resolution>,
    /// Each with the innermost FOR around it.
    pub labels: FxHashMap<SmolStr, (LabelId, Option<TextRange>)>,
    pub imports: Vec<GlobalId>,
    /// The blocks around the current statement, outermost first.
    pub blocks: Vec<SyntaxKind>,
    pub has_code: bool,
    /// It is a scenario's condition.
    pub sees_world: bool,
    /// The function has most likely ended unnoticed, so that this is global code.
    pub may_be_global: bool,
    /// Names that have had their one error, each with its place among the findings.
    pub reported: FxHashMap<SmolStr, usize>,
    /// Names that stand in a declaration that could not be read.
    pub forgiven: FxHashSet<SmolStr>,
}

impl<'a> Lowerer<'a> {
    fn new(source: Source<'a>, purpose: Purpose) -> Lowerer<'a> {
        let offset = if let Purpose::Run(offset) = purpose { offset } else { TextSize::new(0) };
        let (body, inside, output, withdrawn, last_cursor) = Default::default();
        let FileContext { language, declarations, options } = source.file;
        Lowerer {
            language,
            declarations,
            options,
            source,
            purpose,
            body,
            inside,
            output,
            withdrawn,
            offset,
            last_cursor,
        }
    }

    /// A node's place in the text as it was written.
    pub fn range(&self, node: Node) -> TextRange {
        self.source.unit.written(node.text_range()) + self.offset
    }

    #[inline(always)]
    pub fn token_range(&self, token: Token) -> TextRange {
        self.source.unit.written(token.text_range()) + self.offset
    }

    pub fn keyword_range(&self, node: Node) -> TextRange {
        node.first_token().map_or(self.range(node), |keyword| self.token_range(keyword))
    }

    /// The innermost part of the tree around one of its ranges, from which to look up or sideways.
    pub fn cursor(&mut self, range: TextRange) -> SyntaxElement {
        let mut around_last = self.last_cursor.iter().flat_map(SyntaxElement::ancestors);
        let start = around_last.find(|node| node.text_range().contains_range(range));
        let found = start.unwrap_or_else(|| self.source.unit.expanded_cursor()).covering_element(range);
        self.last_cursor.insert(found).clone()
    }

    #[inline(always)]
    pub fn add(&mut self, kind: ExpressionKind, ty: Type, range: TextRange) -> ExpressionId {
        self.body.add(kind, ty, range)
    }

    /// Stands for an expression that is wrong, after a look at its arguments.
    pub fn missing(&mut self, expression: Expression) -> ExpressionId {
        expression
            .arguments()
            .iter()
            .flat_map(|list| list.values())
            .for_each(|value| _ = self.expression(value));
        self.add(ExpressionKind::Missing, Type::Unknown, self.range(expression.syntax()))
    }

    pub fn constant(&self, id: ExpressionId) -> Option<Constant> {
        constant::value(&self.body, id, self.language, self.options.dialect)
    }

    #[inline(always)]
    pub fn refer(&mut self, name: Token, symbol: Symbol, access: Access) {
        if self.purpose == Purpose::Names {
            self.add_reference(name, symbol, access);
        }
    }

    #[inline(never)]
    fn add_reference(&mut self, name: Token, symbol: Symbol, access: Access) {
        let (range, through_macro) =
            (self.token_range(name), self.source.unit.is_from_macro(name.text_range()));
        self.output.names.references.push(Reference { range, symbol, access, through_macro });
    }

    pub fn dialect(&self) -> Dialect {
        self.options.dialect
    }

    pub fn error(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(Diagnostic::new(code, range, message));
    }

    pub fn error_at(&mut self, code: Code, token: Token, message: impl Into<String>) {
        self.error(code, self.token_range(token), message);
    }

    /// Nothing is said of a statement that has a syntax error.
    pub fn report(&mut self, finding: impl Into<Finding>) {
        let (mut finding, unit) = (finding.into(), self.source.unit);
        let diagnostic = &mut finding.diagnostic;
        self.body.has_errors |= diagnostic.is_error();
        if matches!(self.purpose, Purpose::Run(_) | Purpose::Names)
            || unit.is_statement_broken(diagnostic.range)
        {
            return;
        }
        diagnostic.fixes.retain(|fix| !fix.edits.iter().any(|edit| unit.holds_macro(edit.range)));
        self.output.findings.push(finding);
    }

    fn end_global_code(&mut self) {
        let mut body = std::mem::take(&mut self.body);
        self.inside = BodyState::default();
        if let Some(first) = body.statements.first() {
            body.name_range = first.range;
            self.output.bodies.push(body);
        }
    }

    fn finish(mut self) -> Lowered {
        let (unit, output) = (self.source.unit, &mut self.output);
        let mut places = 0..;
        output.findings.retain(|_| places.next().is_some_and(|place| !self.withdrawn.contains(&place)));
        output.bodies.iter_mut().for_each(|body| body.has_errors |= !unit.diagnostics.is_empty());
        if unit.has_broken_nesting
            || output.findings.iter().any(|found| found.diagnostic.code == Code::KeywordCase)
        {
            output.findings.retain(|finding| !PLACEMENTS.contains(&finding.diagnostic.code));
        }
        if self.purpose == Purpose::Names {
            output.names.references.extend(unit.macro_mentions.iter().map(|mention| Reference {
                range: mention.range,
                symbol: Symbol::Macro(mention.name.clone(), mention.number),
                access: if mention.is_definition { Access::Define } else { Access::Read },
                through_macro: false,
            }));
            output.names.references.sort_by_key(|reference| reference.range.start());
            output.names.references.shrink_to_fit();
        }
        self.output
    }
}

impl Scope {
    pub(crate) fn shifted(&self, offset: TextSize) -> Scope {
        let mut scope = Scope { range: self.range + offset, ..self.clone() };
        scope.locals.iter_mut().for_each(|local| local.range += offset);
        scope.labels.iter_mut().for_each(|label| label.range += offset);
        scope
    }
}

impl Finding {
    pub fn about(
        diagnostic: Diagnostic,
        global: GlobalId,
        parameter: Option<usize>,
        message: &'static str,
    ) -> Finding {
        Finding { diagnostic, related: Some(Box::new(Related { global, parameter, message })) }
    }
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Finding {
        Finding { diagnostic, related: None }
    }
}
