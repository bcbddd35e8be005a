//! Nodes and tokens that borrow rowan's green tree, and know their place in the text.
//!
//! A `SyntaxNode` can go up and sideways too, but allocates at each step. These only go down, and are free to copy.

use std::{fmt, iter};

use rowan::{GreenNodeData, GreenTokenData, Language, NodeOrToken};

use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize, TreeLanguage};

#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    start: TextSize,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    green: &'a GreenTokenData,
    start: TextSize,
}

pub type Element<'a> = NodeOrToken<Node<'a>, Token<'a>>;

impl<'a> Node<'a> {
    pub(crate) fn root(green: &'a GreenNodeData) -> Node<'a> {
        Node { green, start: TextSize::new(0) }
    }

    pub fn kind(self) -> SyntaxKind {
        TreeLanguage::kind_from_raw(self.green.kind())
    }

    pub fn text_range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    pub fn children_with_tokens(self) -> impl Iterator<Item = Element<'a>> {
        let mut start = self.start;
        self.green.children().map(move |child| {
            let element = element(child, start);
            start += child.text_len();
            element
        })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        self.children_with_tokens().filter_map(Element::into_node)
    }

    pub fn child(self, kind: SyntaxKind) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    /// Its own, trivia included.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.children_with_tokens().filter_map(Element::into_token)
    }

    pub fn token(self, kind: SyntaxKind) -> Option<Token<'a>> {
        self.tokens().find(|token| token.kind() == kind)
    }

    pub fn last_child_or_token(self) -> Option<Element<'a>> {
        let last = self.green.children().next_back()?;
        Some(element(last, self.text_range().end() - last.text_len()))
    }

    /// At any depth.
    pub fn first_token(self) -> Option<Token<'a>> {
        let first = |node: Node<'a>| node.children_with_tokens().next();
        iter::successors(first(self), |outer| first(*outer.as_node()?)).last()?.into_token()
    }

    /// At any depth.
    pub fn last_token(self) -> Option<Token<'a>> {
        iter::successors(self.last_child_or_token(), |outer| outer.as_node()?.last_child_or_token())
            .last()?
            .into_token()
    }

    /// Visits its tokens at any depth, in order.
    pub fn for_each_token(self, visit: &mut impl FnMut(Token<'a>)) {
        self.children_with_tokens().for_each(|child| match child {
            NodeOrToken::Node(node) => node.for_each_token(visit),
            NodeOrToken::Token(token) => visit(token),
        });
    }
}

impl<'a> Token<'a> {
    pub fn kind(self) -> SyntaxKind {
        TreeLanguage::kind_from_raw(self.green.kind())
    }

    pub fn text(self) -> &'a str {
        self.green.text()
    }

    pub fn text_range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }
}

impl<'a> From<&'a SyntaxNode> for Node<'a> {
    fn from(node: &'a SyntaxNode) -> Node<'a> {
        Node { green: node.green(), start: node.text_range().start() }
    }
}

impl<'a> From<&'a SyntaxToken> for Token<'a> {
    fn from(token: &'a SyntaxToken) -> Token<'a> {
        Token { green: token.green(), start: token.text_range().start() }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.green.fmt(formatter)
    }
}

fn element<'a>(green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>, start: TextSize) -> Element<'a> {
    match green {
        NodeOrToken::Node(green) => NodeOrToken::Node(Node { green, start }),
        NodeOrToken::Token(green) => NodeOrToken::Token(Token { green, start }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Dialect, Parse};

    #[test]
    fn each_node_shows_what_its_cursor_shows() {
        let text = "int a; // é\nfunction f(int b)\r\n  if (b > -(1 + a)) PA = 10,000; end\nreturn ) 5 5";
        let root = Parse::new(text, crate::Language::Elmo, Dialect::Simpliq).syntax();
        let describe = |token: Token| (token.kind(), token.text_range(), token.text().to_owned());
        let describe_cursor = |token: SyntaxToken| (token.kind(), token.text_range(), token.to_string());
        for cursor in root.descendants() {
            let node = Node::from(&cursor);
            let children = node.children().map(|child| (child.kind(), child.text_range()));
            assert!(children.eq(cursor.children().map(|child| (child.kind(), child.text_range()))));
            assert_eq!(node.first_token().map(describe), cursor.first_token().map(describe_cursor));
            assert_eq!(node.last_token().map(describe), cursor.last_token().map(describe_cursor));
            let mut tokens = Vec::new();
            node.for_each_token(&mut |token| tokens.push(describe(token)));
            let leaves = cursor.descendants_with_tokens().filter_map(NodeOrToken::into_token);
            assert_eq!(tokens, Vec::from_iter(leaves.map(describe_cursor)));
        }
    }
}
