//! Carries facts along a graph's edges until they settle.

use std::collections::BinaryHeap;

use super::graph::NodeId;

/// What holds on every path to a node. A state can weaken only a bounded number of times, which keeps
/// solving linear in the size of the graph.
pub trait State: Clone {
    /// Takes in another path. True if that changed anything.
    fn merge(&mut self, other: &Self) -> bool;
}

pub struct Solver<S> {
    states: Vec<Option<S>>,
    waiting: BinaryHeap<NodeId>,
}

impl<S: State> Solver<S> {
    pub fn new(node_count: usize, entry: NodeId, state: S) -> Solver<S> {
        let mut solver = Solver { states: vec![None; node_count], waiting: BinaryHeap::with_capacity(8) };
        solver.reach(entry, &state);
        solver
    }

    pub fn reach(&mut self, node: NodeId, state: &S) {
        let changed = match &mut self.states[node as usize] {
            Some(old) => old.merge(state),
            unreached => unreached.replace(state.clone()).is_none(),
        };
        if changed {
            self.waiting.push(node);
        }
    }

    /// A node whose successors are to be reached anew. The highest is the earliest in the source.
    pub fn pending(&mut self) -> Option<(NodeId, S)> {
        let node = self.waiting.pop()?;
        while self.waiting.peek() == Some(&node) {
            self.waiting.pop();
        }
        Some((node, self.states[node as usize].clone()?))
    }

    /// The state before each node, or nothing where no path leads.
    pub fn finish(self) -> Vec<Option<S>> {
        self.states
    }
}

/// For when all that matters is whether a node is reached.
impl State for () {
    fn merge(&mut self, _: &()) -> bool {
        false
    }
}
