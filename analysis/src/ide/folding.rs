//! The stretches that an editor can fold. A block's closer stays in view.

use ninepin_syntax::text::{is_line_end, line_start};
use ninepin_syntax::{NodeOrToken, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

use super::names::NameKind;
use super::symbols::globals;
use super::tree::end_of_text_before;
use crate::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    /// A branch of `#if`, or the settings around a Composer file's program.
    Region,
}

/// Each spans two lines or more. They are sorted, outermost first.
pub fn folds(analysis: &Analysis) -> Vec<(TextRange, FoldKind)> {
    let mut folder =
        Folder { text: analysis.text(), folds: Vec::new(), comments: None, branches: Vec::new() };
    for element in analysis.syntax().descendants_with_tokens() {
        match element {
            NodeOrToken::Node(node) if node.kind().is_compound() => folder.compound(&node),
            NodeOrToken::Node(_) => {}
            NodeOrToken::Token(token) => folder.token(&token),
        }
    }
    folder.end_comments();
    for label in globals(analysis).iter().filter(|item| item.kind == NameKind::Label) {
        folder.add(label.range.start(), label.range.end(), FoldKind::Code);
    }
    folder.folds.sort_by_key(|(range, _)| (range.start(), std::cmp::Reverse(range.end())));
    folder.folds
}

struct Folder<'a> {
    text: &'a str,
    folds: Vec<(TextRange, FoldKind)>,
    /// The run of line comments so far.
    comments: Option<TextRange>,
    /// Where each open branch of `#if` starts.
    branches: Vec<TextSize>,
}

impl Folder<'_> {
    fn compound(&mut self, compound: &SyntaxNode) {
        let parts = |kind| compound.children().filter(move |child| child.kind() == kind);
        let starts = |kind| parts(kind).map(|part| part.text_range().start());
        let heads: Vec<TextSize> = starts(SyntaxKind::Head).collect();
        let closer = starts(SyntaxKind::Closer).next();
        for (index, start) in heads.iter().enumerate() {
            let holds_the_others = index == 0 && compound.kind() == SyntaxKind::Switch;
            let next = heads.get(index + 1).copied().filter(|_| !holds_the_others).or(closer);
            // The search stays within the clause, as a whole file may be one line.
            let before_its_line = |next| *start + line_start(&self.text[(*start).into()..], next - start);
            self.add(*start, next.map_or(compound.text_range().end(), before_its_line), FoldKind::Code);
        }
    }

    fn token(&mut self, token: &SyntaxToken) {
        let range = token.text_range();
        match token.kind() {
            SyntaxKind::Whitespace | SyntaxKind::Newline => return,
            SyntaxKind::LineComment => return self.line_comment(range),
            SyntaxKind::BlockComment => self.add(range.start(), range.end(), FoldKind::Comment),
            SyntaxKind::Envelope => self.add(range.start(), range.end(), FoldKind::Region),
            SyntaxKind::Directive => self.directive(token.text(), range.start()),
            _ => {}
        }
        self.end_comments();
    }

    fn line_comment(&mut self, range: TextRange) {
        let before = self.text[..range.start().into()].trim_end_matches([' ', '\t']);
        let above = before.strip_suffix("\r\n").or(before.strip_suffix(is_line_end));
        let Some(above) = above.or(before.is_empty().then_some("")) else { return self.end_comments() };
        let end_of_above = TextSize::of(above.trim_end_matches([' ', '\t']));
        if self.comments.is_some_and(|run| run.end() < end_of_above) {
            self.end_comments();
        }
        self.comments = Some(self.comments.map_or(range, |run| run.cover(range)));
    }

    fn end_comments(&mut self) {
        if let Some(run) = self.comments.take() {
            self.add(run.start(), run.end(), FoldKind::Comment);
        }
    }

    fn directive(&mut self, text: &str, at: TextSize) {
        if (text.starts_with("#else") || text.starts_with("#endif"))
            && let Some(start) = self.branches.pop()
        {
            self.add(start, at, FoldKind::Region);
        }
        if text.starts_with("#if") || text.starts_with("#else") {
            self.branches.push(at);
        }
    }

    fn add(&mut self, start: TextSize, limit: TextSize, kind: FoldKind) {
        let range = TextRange::new(start, end_of_text_before(self.text, limit).max(start));
        if self.text[range].contains(is_line_end) {
            self.folds.push((range, kind));
        }
    }
}

#[cfg(test)]
mod tests {
    use ninepin_syntax::Language::{self, Elmo, MultiTech};

    use super::*;
    use crate::ide::fixture::check_ranges;

    #[track_caller]
    fn check(language: Language, fixture: &str) {
        check_ranges(language, fixture, |analysis, _| folds(analysis).iter().map(|fold| fold.0).collect());
    }

    #[test]
    fn each_clause_folds_up_to_the_next() {
        check(
            MultiTech,
            "«proc main;\n«if 1 then\nhangup;»\n«else\n/* no */»\nendif\nif 1 then endif»\nendproc",
        );
        check(Elmo, "«function f\n«switch 1\n«case 1\nMO=1»\n«otherwise\nMO=0»»\nend»\nreturn");
    }

    #[test]
    fn the_closers_line_stays_in_view() {
        check(MultiTech, "«proc main;\nhangup;»\nhangup; /* Done. */ endproc");
    }

    #[test]
    fn an_open_block_folds_as_far_as_it_goes() {
        check(MultiTech, "«proc main;\n  «while 1 do\n    hangup;»»\nendproc");
    }

    #[test]
    fn comments_labels_and_directives_fold() {
        check(MultiTech, "«/* a\nb */»\nproc main; endproc");
        check(Elmo, "«// a\r\n// b»\r\n\r\n// c\r\n«##go // d\r\n// e\r\nexit»");
        check(Elmo, "«#if 0\nint a»\n«#else\nint b»\n#endif\n##go");
    }
}
