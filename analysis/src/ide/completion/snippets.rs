//! Blocks and common tasks, ready written. Each checks clean as it is inserted.

use ninepin_syntax::SyntaxKind::{self, *};
use ninepin_syntax::ast::AstNode;
use ninepin_syntax::text::{indentation, line_end, line_ending, line_start};
use ninepin_syntax::{Language, TextEdit};

use super::{Completion, CompletionKind, List};
use crate::declarations::GlobalKind;
use crate::hir::Type;

/// Each is offered where its keyword could stand. A block has no label but its first and last words.
/// `COUNTER` becomes an integer variable, and `RESULT` what the procedure must return.
type Snippet = (SyntaxKind, Option<&'static str>, &'static str);

const MULTI_TECH: &[Snippet] = &[
    (ProcKeyword, None, "proc ${1:name};\n\t$0\nendproc"),
    (IfKeyword, None, "if ${1:waitfor(\"OK\", 5)} then\n\t$0\nendif"),
    (WhileKeyword, None, "while ${1:!waitfor(\"OK\", 5)} do\n\t$0\nendwhile"),
    (ForKeyword, None, "for ${1:COUNTER} = ${2:1} to ${3:10} do\n\t$0\nendfor"),
    (SwitchKeyword, None, "switch ${1:waitfor(\"OK\", 5)}\n\tcase ${2:1}\n\t\t$0\n\tendcase\nendswitch"),
    (CaseKeyword, None, "case ${1:1}\n\t$0\nendcase"),
    (DefaultKeyword, None, "default\n\t$0\nendcase"),
    (ProcKeyword, Some("main procedure"), "proc main;\n\t$0\nendproc"),
    (
        ForKeyword,
        Some("dial with retries"),
        "for COUNTER = 1 to ${1:3} do\n\ttransmit(\"ATDT${2:5550100}^M\");\n\tif waitfor(\"CONNECT\", ${3:60}) then\n\
         \t\t${0:returnRESULT;}\n\tendif\n\twait(${4:5});\nendfor",
    ),
    (
        IfKeyword,
        Some("prompt and its answer"),
        "if !waitfor(\"${1:login:}\", ${2:10}) then\n\thangup;\n\texit(1);\nendif\ntransmit(\"${3:guest}^M\");",
    ),
];

const MOTOR: Snippet = (IfKeyword, Some("motor on, in a unit mode"), "MO=0; UM=${1|5,4,3,2,1|}; MO=1");

const ELMO: &[Snippet] = &[
    (ProcKeyword, None, "function ${1:name}($2)\n\t$0\nreturn"),
    (IfKeyword, None, "if (${1:IB[1]})\n\t$0\nend"),
    (WhileKeyword, None, "while (${1:IB[1]})\n\t$0\nend"),
    (ForKeyword, None, "for ${1:COUNTER} = ${2:1}:${3:10}\n\t$0\nend"),
    (SwitchKeyword, None, "switch (${1:UI[1]})\n\tcase ${2:1}\n\t\t$0\nend"),
    (TryKeyword, None, "try\n\t$1\ncatch\n\t$0\nend"),
    (ProcKeyword, Some("autoexec routine"), "#@AUTOEXEC\n\t$0\nexit"),
    (ProcKeyword, Some("interrupt by an input"), "#@AUTO_I${1|1,2,3,4,5,6|}\n\t$0\nreturn"),
    MOTOR,
    (
        IfKeyword,
        Some("move and wait"),
        "SP=${1:10000}; AC=${2:100000}; DC=${3:100000}\nPA=${4:1000}; BG\nuntil (MS == 0)",
    ),
    (
        IfKeyword,
        Some("home on the index mark"),
        "HM[2]=0; HM[3]=3; HM[4]=0; HM[5]=0; HM[1]=1\nJV=${1:2000}; BG\nuntil (!HM[1])",
    ),
];

const COMMAND_LINES: &[Snippet] = &[
    MOTOR,
    (
        IfKeyword,
        Some("move to a position"),
        "SP=${1:10000}; AC=${2:100000}; DC=${3:100000}\nPA=${4:1000}; BG",
    ),
];

impl List<'_> {
    /// For a place where these keywords could stand.
    pub(super) fn snippets(&mut self, kinds: &[SyntaxKind]) {
        let (snippets, declaration) = match self.analysis.language() {
            Language::MultiTech => (MULTI_TECH, "integer COUNTER;"),
            Language::Elmo => (ELMO, "int COUNTER"),
            Language::ElmoBatch => (COMMAND_LINES, ""),
        };
        for (_, label, template) in snippets.iter().filter(|(opener, ..)| kinds.contains(opener)) {
            let text = self.case.apply_to_keywords(&template.replace("RESULT", self.result()));
            let mut words = text.split_whitespace();
            let ends =
                format!("{} … {}", words.next().unwrap_or_default(), words.next_back().unwrap_or_default());
            let names: &[&str] =
                if label.is_some() { &["attempt", "tries"] } else { &["i", "j", "k", "m", "n"] };
            let (text, edit) = match text.contains("COUNTER").then(|| self.counter(names)) {
                None => (text, None),
                Some(None) => continue,
                Some(Some((name, is_declared))) => {
                    let declaration = self.case.apply_to_keywords(declaration).replace("COUNTER", name);
                    match (text.replace("COUNTER", name), is_declared, self.blocks.is_empty()) {
                        (text, true, _) => (text, None),
                        (text, false, true) => (format!("{declaration}\n{text}"), None),
                        (text, false, false) => (text, self.declare(&declaration)),
                    }
                }
            };
            let item = Completion::new(label.map_or(ends, str::to_owned), CompletionKind::Snippet, None);
            self.items.push(Completion { text: Some(text), declaration: edit, ..item });
        }
    }

    fn result(&self) -> &'static str {
        let signature =
            self.scope.as_ref().and_then(|scope| self.analysis.declarations().signature(scope.owner));
        match signature.and_then(|signature| signature.outputs.first()) {
            Some(output) if output.ty == Type::String => "(\"\")",
            Some(_) => "(1)",
            None => "",
        }
    }

    /// The first of the names that is free, or is an integer with which no loop around counts. Whether it is declared.
    fn counter(&self, names: &[&'static str]) -> Option<(&'static str, bool)> {
        let (language, declarations) = (self.analysis.language(), self.analysis.declarations());
        names.iter().find_map(|&name| {
            let is_it = |other: &str| language.same_name(other, name);
            let local = self.scope.iter().flat_map(|scope| &scope.locals).find(|local| is_it(&local.name));
            let is_integer = match (local, declarations.lookup(name)) {
                (Some(local), _) => local.ty == Type::Int,
                (None, Some(id)) => {
                    declarations[id].kind == GlobalKind::Variable { ty: Type::Int, length: None }
                }
                (None, None) => return Some((name, false)),
            };
            let mut loops = self.blocks.iter().filter(|block| block.kind() == For);
            let is_counting = loops.any(|block| {
                let head = self.analysis.text()[block.range()].split('=').next().unwrap_or_default();
                head.split_whitespace().next_back().is_some_and(is_it)
            });
            let is_in_scope = self.items.iter().any(|item| is_it(&item.label));
            (is_integer && is_in_scope && !is_counting).then_some((name, true))
        })
    }

    /// Under the header of the procedure, or else above the outermost block.
    fn declare(&self, declaration: &str) -> Option<TextEdit> {
        let (text, outermost) = (self.analysis.text(), self.blocks.last()?);
        let start = outermost.range().start();
        let (ending, indent) = (line_ending(text, start), indentation(text, start));
        if outermost.kind() != Procedure {
            return Some(TextEdit::insert(line_start(text, start), format!("{indent}{declaration}{ending}")));
        }
        let header_end = outermost.clauses().next()?.head.range().end();
        // The first line of code shows the indentation, and the cursor's line is such a one.
        let mut lines = text[line_end(text, header_end).into()..].lines().filter(|line| !line.is_empty());
        let first = lines.next().unwrap_or_default();
        let indent = &first[..first.len() - first.trim_start().len()];
        let rest = &text[header_end.into()..line_end(text, header_end).into()];
        let is_alone = line_end(text, header_end) < self.word.start()
            && rest.matches("/*").count() == rest.matches("*/").count();
        Some(match is_alone && !rest.contains(';') {
            true => TextEdit::insert(line_end(text, header_end), format!("{ending}{indent}{declaration}")),
            false => TextEdit::insert(header_end, format!(" {declaration}")),
        })
    }
}
