//! What a graph must also know when values may not be dropped: where they are lost, and by which way.

use super::graph::NodeId;
use super::throws::Thrown;
use crate::source::Span;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

index_vec::define_index_type! {
    /// A variable in its scope, or a value in flight: computed, and not yet handed over.
    pub struct HeldId = u32;
}

#[derive(Default)]
pub struct Landmarks {
    pub at: FxHashMap<NodeId, Landmark>,
    /// For an operand, the value in flight that it becomes a part of.
    pub wholes: IndexVec<HeldId, Option<HeldId>>,
    /// The nodes that run only while an unchecked exception is on its way out.
    pub(super) unwinding: FxHashSet<NodeId>,
}

pub enum Landmark {
    Exit(Exit),
    Turn(Turn),
}

/// A node after which some things are no longer held.
pub struct Exit {
    pub held: SmallVec<[HeldId; 4]>,
    pub way: Way,
    pub origin: Origin,
    /// No code of its region runs after it.
    pub is_last: bool,
}

/// The text that makes a path leave.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    At(Span),
    /// A jump goes on after a `finally`. This is the first of those that lead there.
    Resumed(Span),
    /// As at the end of a block.
    Unwritten,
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

/// One way on from a test.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub span: Span,
    /// Nothing for a case of a switch.
    pub truth: Option<bool>,
}

impl Origin {
    pub fn span(self) -> Option<Span> {
        match self {
            Origin::At(span) | Origin::Resumed(span) => Some(span),
            Origin::Unwritten => None,
        }
    }
}

impl Landmarks {
    pub fn exit(&self, node: NodeId) -> Option<&Exit> {
        match self.at.get(&node)? {
            Landmark::Exit(exit) => Some(exit),
            Landmark::Turn(_) => None,
        }
    }

    /// Whether only a remote exception leads through the node.
    pub(super) fn is_remote(&self, node: NodeId) -> bool {
        self.exit(node)
            .is_some_and(|exit| exit.way == Way::Throw(Thrown::Remote))
    }

    /// Whether a path counts here, whatever follows.
    pub(super) fn is_ordinary(&self, node: NodeId) -> bool {
        !self.unwinding.contains(&node) || self.exit(node).is_some_and(|exit| exit.is_last)
    }
}
