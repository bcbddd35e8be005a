//! Reads a unit's global declarations, without looking at its code.

use ninepin_syntax::SyntaxKind::*;
use ninepin_syntax::ast::{self, AstNode, Compound, Header, Node, Token};
use ninepin_syntax::elmo::{Arithmetic, constant_value};
use ninepin_syntax::{Language, Parse, TextRange};
use smol_str::SmolStr;

use super::{Global, GlobalKind, Parameter, Signature, Site, Type};

#[derive(Debug, Default)]
pub struct Outline {
    pub entries: Vec<Entry>,
    pub local_labels: Vec<SmolStr>,
    pub has_code: bool,
    /// Something outside the procedures could not be read, and may have been meant to declare a name.
    pub has_unparsed_code: bool,
}

#[derive(Debug)]
pub struct Entry {
    pub global: Global,
    pub site: Site,
    pub parameters: Vec<TextRange>,
}

struct Reader<'a> {
    unit: &'a ninepin_syntax::Unit,
    language: Language,
    arithmetic: Arithmetic,
    outline: Outline,
}

impl Outline {
    pub fn new(unit: &ninepin_syntax::Unit, parse: &Parse) -> Outline {
        let arithmetic = Arithmetic { dialect: parse.dialect(), command_line: false };
        // As a rule a unit declares one procedure, and a first push would keep room for four.
        let outline = Outline { entries: Vec::with_capacity(1), ..Outline::default() };
        let mut reader = Reader { unit, language: parse.language(), arithmetic, outline };
        if !parse.language().is_command_line() {
            reader.children(unit.expanded(), false);
        }
        reader.outline
    }

    /// Whether other units can tell the two apart.
    pub fn declares_the_same<'a>(
        first: impl Iterator<Item = &'a Outline> + Clone,
        second: impl Iterator<Item = &'a Outline> + Clone,
    ) -> bool {
        let globals = |outline: &'a Outline| outline.entries.iter().map(|entry| &entry.global);
        let labels = |outline: &'a Outline| &outline.local_labels;
        first.clone().flat_map(globals).eq(second.clone().flat_map(globals))
            && first.flat_map(labels).eq(second.flat_map(labels))
    }
}

impl Reader<'_> {
    fn children(&mut self, parent: Node, in_procedure: bool) {
        for node in parent.children() {
            self.outline.has_code |= node.kind() != EmptyStatement;
            match node.kind() {
                Procedure | Forward => self.procedure(node),
                Declaration if !in_procedure => self.variables(node),
                Label if !in_procedure && self.language.has_global_labels() => {
                    node.token(Name)
                        .into_iter()
                        .for_each(|name| self.add(name, node, GlobalKind::Label, false));
                }
                kind if kind == Block || kind.is_compound() => self.children(node, in_procedure),
                kind => {
                    self.outline.has_unparsed_code |=
                        !in_procedure && !self.language.has_global_labels() && kind != EmptyStatement
                }
            }
        }
    }

    fn procedure(&mut self, node: Node) {
        let header =
            Compound::cast(node).and_then(|compound| compound.header()).or_else(|| Header::cast(node));
        let Some(header) = header else { return };
        let (mut parameters, mut ranges, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
        for_each_parameter(header.parameters(), |parameter| {
            parameters.push(parameter.declared());
            ranges.push(self.unit.written(parameter.declarator.map_or(header.range(), AstNode::range)));
        });
        for_each_parameter(header.outputs(), |output| outputs.push(output.declared()));
        let signature = Signature { parameters, outputs, variadic: false };
        let name = header.name();
        let name_range =
            name.or(header.syntax().first_token()).map(|token| token.text_range()).unwrap_or_default();
        let is_bare = self.is_bare_header(node);
        self.outline.entries.push(Entry {
            global: Global {
                name: name.map(|name| name.text().into()).unwrap_or_default(),
                kind: GlobalKind::Procedure { signature, has_body: node.kind() == Procedure && !is_bare },
                is_doubtful: is_bare || self.unit.is_statement_broken(self.unit.written(header.range())),
            },
            site: self.site(name_range, node),
            parameters: ranges,
        });
        if self.language.has_global_labels() {
            let names = labels_in(self.unit, node).into_iter().filter_map(|(label, _)| label.token(Name));
            self.outline.local_labels.extend(names.map(|name| SmolStr::from(name.text())));
        }
        // Only then can a procedure hold another.
        if self.unit.has_broken_nesting {
            self.children(node, true);
        }
    }

    /// With neither body nor closer, it may be a FORWARD or a prototype that lacks its end.
    fn is_bare_header(&self, node: Node) -> bool {
        let procedure = Compound::cast(node).filter(|_| self.unit.has_broken_nesting);
        procedure.filter(|procedure| procedure.closer().is_none()).is_some_and(|procedure| {
            let first = procedure.clauses().next().and_then(|clause| clause.statements().next());
            first.is_none_or(|first| first.kind() == Label && self.language.has_global_labels())
        })
    }

    fn variables(&mut self, node: Node) {
        let Some(declaration) = ast::Declaration::cast(node) else { return };
        let ty = declared_type(declaration.type_keyword());
        let is_doubtful = declaration.modifier().is_some()
            || self.unit.is_statement_broken(self.unit.written(node.text_range()));
        for declarator in declaration.declarators() {
            let Some(name) = declarator.name() else { continue };
            let size = declarator.size().map(|size| {
                let value =
                    size.values().next().and_then(|value| constant_value(value, self.arithmetic)?.ok());
                value.and_then(|value| u32::try_from(value.truncated()).ok()).unwrap_or(0)
            });
            self.add(name, node, GlobalKind::Variable { ty, length: size }, is_doubtful || size == Some(0));
        }
    }

    fn add(&mut self, name: Token, whole: Node, kind: GlobalKind, is_doubtful: bool) {
        let global = Global { name: name.text().into(), kind, is_doubtful };
        let site = self.site(name.text_range(), whole);
        self.outline.entries.push(Entry { global, site, parameters: Vec::new() });
    }

    fn site(&self, name: TextRange, whole: Node) -> Site {
        Site { name: self.unit.written(name), whole: self.unit.written(whole.text_range()) }
    }
}

pub fn declared_type(keyword: Option<Token>) -> Type {
    match keyword.map(|keyword| keyword.kind()) {
        Some(IntegerKeyword) => Type::Int,
        Some(FloatKeyword) => Type::Float,
        Some(StringKeyword) => Type::String,
        _ => Type::Unknown,
    }
}

/// A parameter or an output, as a header lists it.
pub struct ListedParameter<'a> {
    pub ty: Type,
    pub by_reference: bool,
    /// `None` if it has no name.
    pub declarator: Option<ast::Declarator<'a>>,
}

impl ListedParameter<'_> {
    fn declared(&self) -> Parameter {
        let name = self.declarator.and_then(ast::Declarator::name).map(|name| name.text().into());
        Parameter {
            name: name.unwrap_or_default(),
            ty: self.ty,
            by_reference: self.by_reference,
            optional: false,
        }
    }
}

/// Visits what a `Parameters` or `Outputs` node lists.
pub fn for_each_parameter<'a>(list: Option<Node<'a>>, mut visit: impl FnMut(ListedParameter<'a>)) {
    let Some(list) = list else { return };
    let unnamed = |ty: Type| ListedParameter { ty, by_reference: false, declarator: None };
    if list.first_token().is_some_and(|first| first.kind() == Colon) {
        return visit(unnamed(declared_type(list.last_token())));
    }
    for group in ast::children::<ast::Declaration>(list) {
        let (ty, covers_all) = (declared_type(group.type_keyword()), group.modifier().is_some());
        let mut is_named = false;
        for declarator in group.declarators() {
            is_named = true;
            let by_reference = covers_all || declarator.var_keyword().is_some();
            visit(ListedParameter { ty, by_reference, declarator: Some(declarator) });
        }
        if !is_named {
            visit(unnamed(ty));
        }
    }
}

/// A procedure's labels at any depth, each with the innermost FOR around it.
pub fn labels_in<'a>(unit: &ninepin_syntax::Unit, procedure: Node<'a>) -> Vec<(Node<'a>, Option<Node<'a>>)> {
    fn collect<'a>(
        node: Node<'a>,
        in_loop: Option<Node<'a>>,
        labels: &mut Vec<(Node<'a>, Option<Node<'a>>)>,
    ) {
        for child in node.children() {
            match child.kind() {
                Label => labels.push((child, in_loop)),
                For => collect(child, Some(child), labels),
                kind if kind == Block || (kind.is_compound() && kind != Procedure) => {
                    collect(child, in_loop, labels)
                }
                _ => {}
            }
        }
    }
    let mut labels = Vec::new();
    if unit.has_labels {
        collect(procedure, None, &mut labels);
    }
    labels
}
