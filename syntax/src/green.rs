//! Builds rowan's green trees, sharing the tokens and small nodes that recur.
//!
//! rowan's own cache keeps all that it has seen, and is quadratic on some sets of names. Here each thing has one
//! slot, which the next with its hash takes over, so the cost is constant. Until their parent is made, children are
//! known by number: one that recurs is then found without touching it, or its count of references.

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::{SyntaxKind, TextRange};

const SLOTS: usize = 4096;

/// As many as `a = b;` has, with its spaces. A node with more seldom recurs.
const MOST_CHILDREN_SHARED: usize = 6;
const BITS_A_CHILD: u32 = 20;
const TEXT_IN_A_KEY: usize = 14;

/// By a token's length. The last is for any that is too long for its key.
static TEXT_MASKS: [Key; TEXT_IN_A_KEY + 2] = {
    let (mut masks, mut length) = ([Key::MAX >> 16; _], 0);
    while length < TEXT_IN_A_KEY {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// The cache starts afresh between trees once it holds so many, which bounds its memory.
const MOST_ELEMENTS_KEPT: usize = 1 << 14;

/// The kind in the high byte. Below it are a token's length and first bytes, or the numbers of a node's children.
/// What is not in the slots has 0.
type Key = u128;

/// A place in `Cache::elements`.
type ElementId = u32;

pub struct Cache {
    slots: Box<[ElementId; SLOTS]>,
    /// One for each element.
    keys: Vec<Key>,
    elements: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// Most tokens are one character long, and are found by it alone.
    characters: [Option<(SyntaxKind, ElementId)>; 128],
}

pub struct Builder<'a> {
    cache: &'a mut Cache,
    text: &'a str,
    /// Each open node, and where its children start.
    parents: Vec<(SyntaxKind, usize)>,
    children: Vec<ElementId>,
}

/// A place at which a node may later turn out to start.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

impl Default for Cache {
    fn default() -> Cache {
        Cache {
            slots: Box::new([0; _]),
            keys: Vec::with_capacity(SLOTS / 4),
            elements: Vec::with_capacity(SLOTS / 4),
            characters: [None; _],
        }
    }
}

impl Cache {
    #[inline]
    fn find(&self, key: Key) -> Option<ElementId> {
        Some(self.slots[slot(key)]).filter(|id| self.keys.get(*id as usize) == Some(&key))
    }

    #[inline(always)]
    fn add(&mut self, key: Option<Key>, element: NodeOrToken<GreenNode, GreenToken>) -> ElementId {
        let id = self.elements.len() as ElementId;
        self.elements.push(element);
        self.keys.push(key.unwrap_or(0));
        if let Some(key) = key {
            self.slots[slot(key)] = id;
        }
        id
    }

    /// For a token that is too long for its key to hold.
    #[inline(never)]
    fn has_text(&self, id: ElementId, text: &str) -> bool {
        self.elements[id as usize].as_token().is_some_and(|token| token.text() == text)
    }

    #[inline(never)]
    fn add_token(&mut self, key: Key, kind: SyntaxKind, text: &str) -> ElementId {
        self.add(Some(key), GreenToken::new(kind.into(), text).into())
    }

    #[cold]
    fn add_character(&mut self, kind: SyntaxKind, character: u8) -> ElementId {
        let id = self
            .add(None, GreenToken::new(kind.into(), char::from(character).encode_utf8(&mut [0; 2])).into());
        self.characters[usize::from(character % 128)] = Some((kind, id));
        id
    }

    #[inline(never)]
    fn add_node(&mut self, key: Option<Key>, kind: SyntaxKind, children: &[ElementId]) -> ElementId {
        self.add(key, self.node(kind, children).into())
    }

    #[inline(always)]
    fn node(&self, kind: SyntaxKind, children: &[ElementId]) -> GreenNode {
        GreenNode::new(kind.into(), children.iter().map(|child| self.elements[*child as usize].clone()))
    }
}

impl<'a> Builder<'a> {
    pub fn new(cache: &'a mut Cache, text: &'a str) -> Builder<'a> {
        if cache.elements.len() > MOST_ELEMENTS_KEPT {
            *cache = Cache::default();
        }
        Builder { cache, text, parents: Vec::with_capacity(16), children: Vec::with_capacity(128) }
    }

    #[inline(always)]
    pub fn token(&mut self, kind: SyntaxKind, range: TextRange) {
        let id = match self.text.as_bytes()[range.start().into()..range.end().into()] {
            [character] => match self.cache.characters[usize::from(character % 128)] {
                Some((seen, id)) if seen == kind => id,
                _ => self.cache.add_character(kind, character),
            },
            _ => self.find_token(kind, range),
        };
        self.children.push(id);
    }

    #[inline(always)]
    fn find_token(&mut self, kind: SyntaxKind, range: TextRange) -> ElementId {
        let length = usize::from(range.len());
        let key = token_key(kind, &self.text.as_bytes()[range.start().into()..], length);
        match self.cache.find(key) {
            Some(id) if length <= TEXT_IN_A_KEY || self.cache.has_text(id, &self.text[range]) => id,
            _ => self.cache.add_token(key, kind, &self.text[range]),
        }
    }

    pub fn start_node(&mut self, kind: SyntaxKind) {
        self.parents.push((kind, self.children.len()));
    }

    #[inline(always)]
    pub fn finish_node(&mut self) {
        if let Some((kind, first_child)) = self.parents.pop() {
            self.wrap(Checkpoint(first_child), kind);
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.children.len())
    }

    /// Makes a node of all that has come since the checkpoint.
    #[inline(always)]
    pub fn wrap(&mut self, Checkpoint(first): Checkpoint, kind: SyntaxKind) {
        let children = &self.children[first..];
        let is_shared =
            children.len() <= MOST_CHILDREN_SHARED && self.cache.elements.len() < 1 << BITS_A_CHILD;
        let key = is_shared.then(|| node_key(kind, children));
        let found = key.and_then(|key| self.cache.find(key));
        let id = found.unwrap_or_else(|| self.cache.add_node(key, kind, children));
        self.children.truncate(first);
        self.children.push(id);
    }

    /// The root, which holds all that is left.
    pub fn finish(self, kind: SyntaxKind) -> GreenNode {
        self.cache.node(kind, &self.children)
    }
}

/// `text` starts with the token.
#[inline(always)]
fn token_key(kind: SyntaxKind, text: &[u8], length: usize) -> Key {
    let bytes = text.first_chunk().copied().unwrap_or_else(|| {
        std::hint::cold_path();
        std::array::from_fn(|index| text.get(index).copied().unwrap_or(0))
    });
    let length = length.min(TEXT_IN_A_KEY + 1);
    Key::from_le_bytes(bytes) & TEXT_MASKS[length] | (length as Key) << 112 | (kind as Key) << 120
}

/// The children count from 1, so that the key tells how many there are.
#[inline]
fn node_key(kind: SyntaxKind, children: &[ElementId]) -> Key {
    let numbers = match children {
        [only] => Key::from(only + 1),
        _ => children.iter().fold(0, |key, child| key << BITS_A_CHILD | Key::from(child + 1)),
    };
    numbers | (kind as Key) << 120
}

/// The product of the two halves has the most mixed bits in its middle.
#[inline]
fn slot(key: Key) -> usize {
    let halves = [key as u64 ^ 0x9e37_79b9_7f4a_7c15, (key >> 64) as u64 ^ 0xbf58_476d_1ce4_e5b9];
    let product = Key::from(halves[0]) * Key::from(halves[1]);
    (product as usize ^ (product >> 64) as usize) % SLOTS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Dialect, Language, Parse};

    #[test]
    fn things_that_start_alike_are_kept_apart() {
        let names = [13, 14, 15, 16, 254, 255, 256, 600].into_iter().flat_map(|length| {
            ["a", "b"].map(|last| format!("{}{last} = {last};\n", "n".repeat(length - 1)))
        });
        let mut text = format!("proc main;\n{}endproc\n", String::from_iter(names).repeat(2));
        // Enough for the cache to start afresh.
        text.extend(
            (0..MOST_ELEMENTS_KEPT / 4).map(|number| format!("proc p{number}; a = {number}; endproc\n")),
        );
        let parse = Parse::new(" ", Language::MultiTech, Dialect::Simpliq).update(&text);
        assert!(parse.syntax().text() == text.as_str());
    }
}
