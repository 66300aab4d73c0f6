//! The graph itself. Each lambda and method inside a body is a region of its own.

use super::landmarks::{Exit, Landmarks};
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

index_vec::define_index_type! { pub struct NodeId = u32; }

pub struct Graph<E> {
    pub(super) nodes: IndexVec<NodeId, Node<E>>,
    /// Only if they were asked for, since they cost time.
    pub landmarks: Option<Box<Landmarks>>,
}

pub(super) struct Node<E> {
    pub event: Option<E>,
    pub predecessors: SmallVec<[NodeId; 4]>,
}

impl<E> Default for Graph<E> {
    fn default() -> Self {
        Graph {
            nodes: IndexVec::new(),
            landmarks: None,
        }
    }
}

impl<E> Graph<E> {
    pub fn event(&self, node: NodeId) -> Option<&E> {
        self.nodes[node].event.as_ref()
    }

    pub fn predecessors(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node].predecessors
    }

    /// The id that the next node will get. Ids grow in the order of the text.
    pub fn next_node(&self) -> NodeId {
        self.nodes.next_idx()
    }

    pub fn events_from(&self, first: NodeId) -> impl Iterator<Item = &E> {
        self.nodes.raw[first.index()..]
            .iter()
            .filter_map(|node| node.event.as_ref())
    }

    pub fn exit(&self, node: NodeId) -> Option<&Exit> {
        self.landmarks.as_ref()?.exit(node)
    }

    pub fn successors(&self) -> IndexVec<NodeId, SmallVec<[NodeId; 4]>> {
        let mut successors = index_vec![SmallVec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter_enumerated() {
            for &predecessor in &node.predecessors {
                successors[predecessor].push(id);
            }
        }
        successors
    }

    /// The nodes on the paths that count: none with a remote exception, and those with an unchecked
    /// one only if its region can take it.
    pub fn counted(&self, landmarks: &Landmarks) -> IndexVec<NodeId, bool> {
        let ordinary = self.nodes.indices().filter(|&id| landmarks.is_ordinary(id));
        self.leading_to(ordinary, |node| !landmarks.is_remote(node))
    }

    /// The nodes from which one of `ends` is reached, through nodes that pass the test.
    pub fn leading_to(
        &self,
        ends: impl Iterator<Item = NodeId>,
        passes: impl Fn(NodeId) -> bool,
    ) -> IndexVec<NodeId, bool> {
        let (mut found, mut waiting) = (index_vec![false; self.nodes.len()], Vec::from_iter(ends));
        while let Some(node) = waiting.pop() {
            if !found[node] && passes(node) {
                found[node] = true;
                waiting.extend(self.predecessors(node));
            }
        }
        found
    }
}
