//! The graph itself. Each lambda and method inside a body is a region of its own.

use super::throws::Thrown;
use crate::resolve::VariableId;
use index_vec::IndexVec;
use smallvec::SmallVec;

index_vec::define_index_type! { pub struct NodeId = u32; }

pub struct Graph<E> {
    pub(super) nodes: IndexVec<NodeId, Node<E>>,
    pub(super) exits: Vec<Exit>,
}

pub(super) struct Node<E> {
    pub event: Option<E>,
    pub predecessors: SmallVec<[NodeId; 4]>,
}

/// A node after which some variables are out of scope.
#[derive(Debug)]
#[cfg_attr(
    not(test),
    expect(dead_code, reason = "no rule bounds uses from below yet")
)]
pub struct Exit {
    pub node: NodeId,
    pub variables: SmallVec<[VariableId; 4]>,
    pub way: Way,
}

/// How a path leaves a scope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    End,
    /// `break`, `continue` or `yield`.
    Jump,
    Return,
    Throw(Thrown),
}

impl<E> Default for Graph<E> {
    fn default() -> Self {
        Graph {
            nodes: IndexVec::new(),
            exits: Vec::new(),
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
}
