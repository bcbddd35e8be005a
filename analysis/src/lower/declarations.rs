//! Procedures, their parameters, and the declarations of variables.

use ninepin_syntax::SyntaxKind::{Comma, Forward, Name, Procedure};
use ninepin_syntax::ast::{AstNode, Compound, Declaration, Declarator, Header, Node, Token};
use ninepin_syntax::{Code, Diagnostic, TextRange, TextSize};

use super::{Lowerer, Purpose, Resolution, Scope};
use crate::declarations::{GlobalId, GlobalKind, declared_type, for_each_parameter, key};
use crate::hir::{Local, LocalId, LocalRole, Type};
use crate::references::{Access, Symbol};

/// Room for a short procedure.
const USUAL_EXPRESSIONS: usize = 64;
const USUAL_LOCALS: usize = 7;

impl Lowerer<'_> {
    /// A definition, a FORWARD declaration or a prototype.
    pub(super) fn procedure(&mut self, node: Node) {
        let compound = Compound::cast(node);
        let Some(header) = compound.map_or(Header::cast(node), Compound::header) else {
            return;
        };
        let Some(name) = header.name().or(header.syntax().first_token()) else { return };
        let Some(entry) = self.entry_at(name) else { return };
        let around = (std::mem::take(&mut self.body), std::mem::take(&mut self.inside));
        let owner = self.declarations.first(entry);
        (self.body.owner, self.body.name_range) = (Some(owner), self.token_range(name));
        if name.kind() == Name {
            self.declare_global(name, if compound.is_some() { Access::Define } else { Access::Declare });
        }
        if node.kind() == Procedure || self.language.has_forward() {
            self.inside.names.reserve(USUAL_LOCALS);
            self.parameters(header, owner, entry);
        }
        if let Some(compound) = compound {
            self.procedure_body(compound, owner);
        }
        (self.body, self.inside) = around;
    }

    pub(super) fn declaration(&mut self, node: Node) {
        let Some(declaration) = Declaration::cast(node) else { return };
        self.forgive_names_in(node);
        let (ty, is_import) = (declared_type(declaration.type_keyword()), declaration.modifier().is_some());
        self.check_place(node, is_import);
        for declarator in declaration.declarators() {
            let Some(name) = declarator.name() else { continue };
            match self.body.owner {
                None => {
                    self.declare_global(name, Access::Define);
                    self.check_array_size(declarator);
                }
                Some(_) if is_import => self.import(name, ty, declarator.size().is_some()),
                Some(_) => self.declare_local(declarator, ty, LocalRole::Variable),
            }
        }
    }

    pub(crate) fn declare_global(&mut self, name: Token, access: Access) {
        let Some(entry) = self.entry_at(name) else { return };
        let declarations = self.declarations;
        self.refer(name, Symbol::Global(declarations.first(entry)), access);
        if declarations.lookup(name.text()) == Some(entry) {
            self.check_new_name(name, &declarations[entry].kind);
        }
    }

    /// Tells whether the name was free.
    pub(crate) fn bind(&mut self, name: Token, meaning: Resolution) -> bool {
        let key = key(self.language, name.text());
        // A use before the declaration is the same mistake as the declaration's being late.
        if !self.inside.reported.is_empty() {
            self.withdrawn.extend(self.inside.reported.remove(&key));
        }
        let Some(earlier) =
            self.inside.names.insert(key.clone(), meaning).filter(|earlier| *earlier != meaning)
        else {
            return true;
        };
        self.inside.names.insert(key, Resolution::Doubtful);
        let message = format!("`{}` is already declared", name.text());
        let diagnostic = Diagnostic::new(Code::DuplicateName, self.token_range(name), message);
        self.report(match earlier {
            Resolution::Local(id) => diagnostic.with_label(self.body[id].range, "first declared here"),
            _ => diagnostic,
        });
        false
    }

    pub(super) fn add_local(&mut self, local: Local) -> LocalId {
        let id = LocalId(self.body.locals.len() as u32);
        self.inside.names.insert(key(self.language, &local.name), Resolution::Local(id));
        self.body.locals.push(local);
        id
    }

    fn entry_at(&self, name: Token) -> Option<GlobalId> {
        let (entries, start) =
            (&self.source.outline.entries, self.source.unit.written(name.text_range()).start());
        let first = entries.partition_point(|entry| entry.site.name.start() < start);
        // A macro can declare several names in one place.
        let mut here = entries[first..].iter().take_while(|entry| entry.site.name.start() == start);
        let index = first
            + here.position(|entry| entry.global.name == name.text() || entry.global.name.is_empty())?;
        Some(GlobalId(self.source.first_id + index as u32))
    }

    fn parameters(&mut self, header: Header, owner: GlobalId, entry: GlobalId) {
        let declarations = self.declarations;
        self.forgive_names_in(header.syntax());
        let role =
            |by_reference: bool| if by_reference { LocalRole::VarParameter } else { LocalRole::Parameter };
        let mut has_none = true;
        for_each_parameter(header.parameters(), |input| {
            has_none = false;
            input
                .declarator
                .into_iter()
                .for_each(|named| self.declare_local(named, input.ty, role(input.by_reference)));
        });
        if has_none && owner != entry && self.language.has_forward() {
            for parameter in declarations.signature(owner).iter().flat_map(|signature| &signature.parameters)
            {
                let (name, range) = (parameter.name.clone(), self.body.name_range);
                self.add_local(Local { name, ty: parameter.ty, role: role(parameter.by_reference), range });
            }
        }
        if let Some(list) = header.parameters().filter(|_| has_none && self.language.calls_bare_names()) {
            self.undocumented(self.range(list), "the manual writes no `()` where there are no parameters");
        }
        if let Some(comma) =
            header.syntax().token(Comma).filter(|_| header.kind() == Forward && self.language.has_forward())
        {
            self.undocumented(
                self.token_range(comma),
                "only the manual's example writes `,forward:`; its grammar has `; FORWARD;`",
            );
        }
        for_each_parameter(header.outputs(), |output| {
            output
                .declarator
                .into_iter()
                .for_each(|named| self.declare_local(named, output.ty, LocalRole::Output));
        });
    }

    fn procedure_body(&mut self, procedure: Compound, owner: GlobalId) {
        // A run keeps every body at once, and the spare room would add up.
        if !matches!(self.purpose, Purpose::Run(_)) {
            self.body.expressions.reserve(USUAL_EXPRESSIONS);
        }
        self.declare_labels(procedure.syntax());
        self.body.closer = procedure.closer().map(|closer| self.range(closer));
        self.body.statements = self.block(procedure.clauses().next().and_then(|clause| clause.block));
        self.body.has_errors |= self.declarations[owner].is_doubtful;
        let body = std::mem::take(&mut self.body);
        if self.purpose == Purpose::Names {
            let range = self.range(procedure.syntax());
            let end = if body.closer.is_some() { range.end() } else { self.start_of_next(procedure) };
            let (locals, labels, imports) =
                (body.locals, body.labels, std::mem::take(&mut self.inside.imports));
            let range = TextRange::new(range.start(), end.max(range.end()));
            self.output.names.scopes.push(Scope { owner, range, locals, labels, imports });
        } else {
            self.output.bodies.push(body);
        }
    }

    /// Where the statement after a procedure starts, or else where the unit ends.
    fn start_of_next(&mut self, procedure: Compound) -> TextSize {
        let cursor = self.cursor(procedure.range()).ancestors().find(|node| node.kind() == Procedure);
        let next = cursor.and_then(|cursor| cursor.next_sibling());
        next.map_or(self.source.unit.length(), |next| self.range(Node::from(&next)).start())
    }

    fn declare_local(&mut self, declarator: Declarator, ty: Type, role: LocalRole) {
        let (Some(name), Some(owner)) = (declarator.name(), self.body.owner) else { return };
        let (id, range) = (LocalId(self.body.locals.len() as u32), self.token_range(name));
        self.body.locals.push(Local { name: name.text().into(), ty, role, range });
        self.refer(name, Symbol::Local(owner, id), Access::Define);
        let size = declarator.size();
        if self.bind(name, if size.is_some() { Resolution::Doubtful } else { Resolution::Local(id) }) {
            self.check_new_name(name, &GlobalKind::Variable { ty, length: None });
        }
        if size.is_some() {
            let message = "only a global can be an array; declare it outside the function";
            self.error(Code::LocalArray, range, message);
        }
    }

    fn check_place(&mut self, declaration: Node, is_import: bool) {
        // Every unit but the first starts with a procedure.
        let follows_procedure = || {
            let first = self.source.outline.entries.first().map(|entry| &entry.global.kind);
            matches!(first, Some(GlobalKind::Procedure { .. }))
        };
        let (code, message) = match self.body.owner {
            Some(_) if self.inside.has_code && !self.inside.may_be_global => {
                (Code::MisplacedDeclaration, "declarations come before the first statement")
            }
            None if is_import => (
                Code::IllegalGlobal,
                "`global` is for use in a function; here, declare the variable without it",
            ),
            None if !self.language.has_global_labels() && follows_procedure() => {
                (Code::MisplacedDeclaration, "global variables are declared before the first PROC")
            }
            _ => return,
        };
        self.error(code, self.keyword_range(declaration), message);
    }

    fn forgive_names_in(&mut self, node: Node) {
        if self.source.unit.is_statement_broken(self.source.unit.written(node.text_range())) {
            node.for_each_token(&mut |token| {
                _ = self.inside.forgiven.insert(key(self.language, token.text()))
            });
        }
    }
}
