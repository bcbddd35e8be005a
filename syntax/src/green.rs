//! Builds rowan's green trees, sharing the tokens and small nodes that recur.
//!
//! rowan's own cache keeps all that it has seen, and is quadratic on some sets of names. Here each thing has one
//! slot, which the next with its hash takes over, so the cost is constant.

use std::hash::{Hash, Hasher};
use std::ptr;

use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken};
use rustc_hash::FxHasher;

use crate::SyntaxKind;

const SLOTS: usize = 1024;

/// As many as `a = b;` has, with its spaces. A node with more seldom recurs.
const MOST_CHILDREN_SHARED: usize = 6;

pub struct Cache {
    tokens: Vec<Option<GreenToken>>,
    nodes: Vec<Option<GreenNode>>,
}

pub struct Builder<'a> {
    cache: &'a mut Cache,
    /// Each open node, and where its children start.
    parents: Vec<(SyntaxKind, usize)>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
}

/// A place at which a node may later turn out to start.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

impl Default for Cache {
    fn default() -> Cache {
        Cache { tokens: vec![None; SLOTS], nodes: vec![None; SLOTS] }
    }
}

impl<'a> Builder<'a> {
    pub fn new(cache: &'a mut Cache) -> Builder<'a> {
        Builder { cache, parents: Vec::with_capacity(16), children: Vec::with_capacity(64) }
    }

    pub fn token(&mut self, kind: SyntaxKind, text: &str) {
        let token = match &mut self.cache.tokens[slot(kind, text.bytes())] {
            Some(seen) if seen.kind() == kind.into() && seen.text().bytes().eq(text.bytes()) => seen,
            other => other.insert(GreenToken::new(kind.into(), text)),
        };
        self.children.push(token.clone().into());
    }

    pub fn start_node(&mut self, kind: SyntaxKind) {
        self.parents.push((kind, self.children.len()));
    }

    pub fn finish_node(&mut self) {
        if let Some((kind, first_child)) = self.parents.pop() {
            self.wrap(Checkpoint(first_child), kind);
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.children.len())
    }

    /// Makes a node of all that has come since the checkpoint.
    pub fn wrap(&mut self, Checkpoint(first): Checkpoint, kind: SyntaxKind) {
        if self.children.len() - first > MOST_CHILDREN_SHARED {
            let node = GreenNode::new(kind.into(), self.children.drain(first..));
            return self.children.push(node.into());
        }
        let addresses = || {
            self.children[first..].iter().map(|child| match child {
                NodeOrToken::Node(node) => address(NodeOrToken::Node(node)),
                NodeOrToken::Token(token) => address(NodeOrToken::Token(token)),
            })
        };
        let node = match &mut self.cache.nodes[slot(kind, addresses())] {
            Some(seen) if seen.kind() == kind.into() && seen.children().map(address).eq(addresses()) => seen,
            other => other.insert(GreenNode::new(kind.into(), self.children.drain(first..))),
        };
        self.children.truncate(first);
        self.children.push(node.clone().into());
    }

    /// The root, which holds all that is left.
    pub fn finish(self, kind: SyntaxKind) -> GreenNode {
        GreenNode::new(kind.into(), self.children)
    }
}

fn slot(kind: SyntaxKind, parts: impl Iterator<Item = impl Hash>) -> usize {
    let mut hasher = FxHasher::default();
    kind.hash(&mut hasher);
    parts.for_each(|part| part.hash(&mut hasher));
    hasher.finish() as usize % SLOTS
}

/// Children are shared already, so those that are alike are as a rule the very same.
fn address(child: NodeOrToken<&GreenNodeData, &GreenTokenData>) -> usize {
    match child {
        NodeOrToken::Node(node) => ptr::from_ref(node).addr(),
        NodeOrToken::Token(token) => ptr::from_ref(token).addr(),
    }
}
