//! What a name means where it stands, and whether it can be used as it is.

use ninepin_syntax::SyntaxKind::{Call, Index, NargoutKeyword};
use ninepin_syntax::ast::{AstNode, Expression, Token};
use ninepin_syntax::elmo::{LONGEST_NAME, RESERVED_WORDS, is_automatic_routine};
use ninepin_syntax::text::excerpt;
use ninepin_syntax::{Code, Diagnostic};

use super::{Lowerer, Purpose};
use crate::builtins::Builtin;
use crate::declarations::{GlobalId, GlobalKind, folded};
use crate::elmo::commands::{self, CommandId};
use crate::hir::{Callee, ExpressionId, ExpressionKind, LocalId, Place, Type};
use crate::references::{Access, Symbol};
use crate::world_names::WorldName;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    Local(LocalId),
    Global(GlobalId),
    Builtin(Builtin),
    Configured(usize),
    Command(CommandId),
    /// Declared further down, or not made visible by `global`.
    OutOfSight(GlobalId),
    /// Its declaration has an error.
    Doubtful,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Read,
    Write,
    /// The variable of a FOR.
    Counter,
    /// Any value is dropped.
    Statement,
}

impl Usage {
    pub fn writes(self) -> bool {
        matches!(self, Usage::Write | Usage::Counter)
    }

    pub fn access(self) -> Access {
        if self.writes() { Access::Write } else { Access::Read }
    }
}

impl Lowerer<'_> {
    #[inline]
    pub(crate) fn resolve(&self, name: Token) -> Resolution {
        // Most names are locals, written as their keys are.
        self.inside.names.get(name.text()).copied().unwrap_or_else(|| self.resolve_further(name))
    }

    #[inline(never)]
    fn resolve_further(&self, name: Token) -> Resolution {
        let (text, file) = (name.text(), &self.source.file);
        let folded = folded(self.language, text);
        let key = folded.as_deref().unwrap_or(text);
        if let Some(meaning) = folded.as_ref().and_then(|key| self.inside.names.get(key)) {
            return *meaning;
        }
        let global = file.declarations.with_key(key);
        if let Some(id) = global.filter(|id| self.is_in_sight(*id, name)) {
            return Resolution::Global(id);
        }
        let configured =
            file.options.builtins.iter().position(|builtin| builtin.name.eq_ignore_ascii_case(text));
        let command = || {
            commands::lookup(text).filter(|id| {
                self.language.has_drive() && (global.is_none() || id.info(self.dialect()).is_present())
            })
        };
        (configured.filter(|_| self.language.has_configured_builtins()).map(Resolution::Configured))
            .or_else(|| command().map(Resolution::Command))
            .or_else(|| Builtin::lookup(self.language, text).map(Resolution::Builtin))
            .or(global.map(Resolution::OutOfSight))
            .unwrap_or(Resolution::Unknown)
    }

    /// It stands as a call of something that the language does not know, with any index as its argument.
    fn world_name(&mut self, expression: Expression, name: Token) -> ExpressionId {
        let written = expression
            .arguments()
            .into_iter()
            .flat_map(|arguments| arguments.values())
            .chain(expression.operands());
        let arguments = written.map(|argument| self.expression(argument)).collect();
        let kind = ExpressionKind::Call(Callee::Unsimulated(name.text().into()), arguments);
        self.add(kind, Type::Int, self.range(expression.syntax()))
    }

    pub(crate) fn is_declared_before(&self, id: GlobalId, name: Token) -> bool {
        let Some(index) = id.0.checked_sub(self.source.first_id) else { return true };
        let start = self.source.unit.written(name.text_range()).start();
        self.source.outline.entries.get(index as usize).is_some_and(|entry| entry.site.name.start() <= start)
    }

    /// A name alone, with an index or with arguments. `None` if it is wrong and its arguments have not been lowered.
    #[inline(always)]
    pub(super) fn named(
        &mut self,
        expression: Expression,
        name: Token,
        usage: Usage,
    ) -> Option<ExpressionId> {
        if name.kind() == NargoutKeyword {
            return self.nargout(name, usage);
        }
        if self.inside.sees_world && WorldName::in_code(name.text(), self.language).is_some() {
            return Some(self.world_name(expression, name));
        }
        let declarations = self.declarations;
        match self.resolve(name) {
            Resolution::Local(id) => {
                self.refer(name, Symbol::Local(self.body.owner?, id), usage.access());
                self.variable(expression, name, usage, Place::Local(id), self.body[id].ty)
            }
            Resolution::Global(id) => {
                let is_variable = matches!(declarations[id].kind, GlobalKind::Variable { .. });
                self.refer(name, Symbol::Global(id), if is_variable { usage.access() } else { Access::Call });
                match declarations[id].kind {
                    _ if declarations[id].is_doubtful => None,
                    GlobalKind::Variable { ty, length: None } => {
                        self.variable(expression, name, usage, Place::Global(id), ty)
                    }
                    GlobalKind::Variable { ty, .. } => self.element(expression, name, usage, id, ty),
                    _ => self.call(expression, name, usage, Resolution::Global(id)),
                }
            }
            meaning @ (Resolution::Builtin(_) | Resolution::Configured(_)) => {
                self.call(expression, name, usage, meaning)
            }
            Resolution::Command(id) => self.command(expression, name, usage, id),
            Resolution::OutOfSight(id) => self.out_of_sight(name, usage, id),
            Resolution::Doubtful => None,
            Resolution::Unknown => self.unknown(expression, name, usage),
        }
    }

    pub(crate) fn check_new_name(&mut self, name: Token, kind: &GlobalKind) {
        let (text, is_restricted) = (name.text(), self.language.restricts_names());
        let is_variable = matches!(kind, GlobalKind::Variable { .. });
        let (code, fault) = match text {
            _ if !text.is_ascii() && !is_restricted => {
                (Code::SyntaxError, "is no name: the letters are A to Z".to_owned())
            }
            _ if !is_restricted => return,
            _ if !text.is_ascii() || text.starts_with('_') => (
                Code::InvalidName,
                "is no name: a name is letters A to Z, digits and `_`, and starts with a letter".into(),
            ),
            _ if text.len() > LONGEST_NAME => (
                Code::NameTooLong,
                format!("has {} characters, and a name may have {LONGEST_NAME}", text.len()),
            ),
            _ if RESERVED_WORDS.contains(&text) => {
                (Code::NameIsKeyword, "is a reserved word, and cannot be a name".into())
            }
            _ if is_variable && is_automatic_routine(text) => {
                (Code::NameIsKeyword, "is an automatic routine, and cannot be a variable".into())
            }
            _ => match commands::lookup(text).map(|id| id.info(self.dialect())) {
                Some(command) if command.is_present() && *kind != GlobalKind::Label => (
                    Code::DuplicateName,
                    format!("is taken by the drive command {} ({})", command.name, command.meaning),
                ),
                _ => return,
            },
        };
        let diagnostic =
            Diagnostic::new(code, self.token_range(name), format!("`{}` {fault}", excerpt(text)));
        self.report(if code == Code::NameTooLong {
            diagnostic.for_limit_in(self.dialect())
        } else {
            diagnostic
        });
    }

    fn is_in_sight(&self, id: GlobalId, name: Token) -> bool {
        match self.declarations[id].kind {
            // A label may be named like a command, which wins.
            GlobalKind::Label => {
                commands::lookup(name.text()).is_none_or(|command| !command.info(self.dialect()).is_present())
            }
            _ if self.purpose == Purpose::Snippet => true,
            GlobalKind::Procedure { .. } if self.language.has_forward() => self.is_declared_before(id, name),
            GlobalKind::Variable { .. } if self.language.imports_globals() => {
                self.body.owner.is_none() && self.is_declared_before(id, name)
            }
            _ => true,
        }
    }

    #[inline(always)]
    fn variable(
        &mut self,
        expression: Expression,
        name: Token,
        usage: Usage,
        place: Place,
        ty: Type,
    ) -> Option<ExpressionId> {
        if self.language.has_arrays() {
            self.check_round_index(expression, name)?;
        }
        let is_called =
            usage == Usage::Statement && self.language.calls_bare_names() && self.purpose != Purpose::Snippet;
        let (code, fault) = match expression.kind() {
            Index => (Code::VariableIsNotArray, "is not an array"),
            kind if kind == Call || is_called => {
                (Code::UndeclaredProcedure, "is a variable, and cannot be called")
            }
            _ => return Some(self.add(ExpressionKind::Place(place), ty, self.token_range(name))),
        };
        self.error_at(code, name, format!("`{}` {fault}", name.text()));
        None
    }
}
