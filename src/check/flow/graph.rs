//! A body as a control-flow graph whose nodes use, observe and define variables.

use crate::algebra::Grade;
use crate::check::violation::{Reason, Source};
use crate::model::body::VariableId;
use crate::model::{FieldId, MethodId, TypeVariable};
use crate::source::Span;
use smallvec::SmallVec;

pub type NodeId = usize;
pub type DemandId = usize;
pub type SlotId = usize;

/// Each lambda and method inside the body is a region of its own, entered by no edge.
#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub demands: Vec<Demand>,
    /// The variables that are not unrestricted.
    pub slots: Vec<Slot>,
    pub supplies: Vec<Supply>,
    /// For each `new` whose grade is ours to choose, what is demanded of it.
    pub objects: Vec<DemandId>,
    /// The variable that a summary is about.
    pub asked: Option<SlotId>,
}

#[derive(Default)]
pub struct Node {
    pub event: Event,
    pub predecessors: SmallVec<[NodeId; 2]>,
}

#[derive(Clone, Copy, Default)]
pub enum Event {
    #[default]
    Nothing,
    /// Gives the variable a fresh budget.
    Define(SlotId),
    Access(Access),
}

#[derive(Clone, Copy)]
pub struct Access {
    pub slot: SlotId,
    pub demand: DemandId,
    /// An observation requires its grade, but spends nothing.
    pub spends: bool,
    pub span: Span,
    pub implicit: Option<MethodId>,
}

pub struct Slot {
    pub variable: VariableId,
    pub budget: Budget,
    /// The number of nodes when it was declared. Regions that start later capture it.
    pub age: NodeId,
    pub accesses: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Budget {
    Declared(Grade),
    Inferred,
    Borrowed,
}

/// A value of a fixed grade, and what is demanded of it.
pub struct Supply {
    pub grade: Grade,
    pub demand: DemandId,
    pub source: Source,
    pub span: Span,
    pub implicit: Option<MethodId>,
}

/// What is asked of a value. It stays a term until the kind of the value's source is known.
pub enum Demand {
    Fixed {
        grade: Grade,
        reason: Reason,
        span: Span,
    },
    NonZero {
        reason: Reason,
        span: Span,
    },
    /// All that follows this definition of an inferred variable.
    Local {
        slot: SlotId,
        definition: NodeId,
    },
    Sum(DemandId, DemandId),
    /// Each must be met, and they are not added.
    Each(Vec<DemandId>),
    /// Of a receiver whose field, of this grade, must meet `of`.
    Read {
        of: DemandId,
        grade: Grade,
        field: Option<FieldId>,
    },
    /// Of a value from which an observation must meet `of`.
    Observed {
        of: DemandId,
    },
    /// Of an argument stored in an object that must meet `of`.
    Stored {
        of: DemandId,
        grade: Grade,
        field: Option<FieldId>,
        object: Option<usize>,
    },
    /// Of an argument typed by a type parameter that passes it through, and may copy it.
    Generic {
        of: DemandId,
        variable: TypeVariable,
        otherwise: DemandId,
    },
    /// Of an object that is seen as an interface, through which `method` may be called with one use of it.
    CalledOnce {
        of: DemandId,
        method: MethodId,
        otherwise: DemandId,
    },
    /// What a region asks of a variable from outside it.
    Captured {
        slot: SlotId,
        entry: NodeId,
        spends: bool,
        calls: Calls,
    },
}

/// How often a region may run.
#[derive(Clone)]
pub enum Calls {
    Once,
    Unbounded,
    /// As often as a closure that meets `closure` can pay for one of these receivers.
    Bounded {
        closure: DemandId,
        receivers: Vec<Grade>,
    },
    /// The region has a `@Poly` grade of its own, which says nothing about the one outside.
    UnderOtherPoly,
}

impl Graph {
    pub fn is_constructor_return(&self, node: NodeId) -> bool {
        self.access(node).is_some_and(|access| {
            matches!(self.demands[access.demand], Demand::Fixed { reason: Reason::Constructed, .. })
        })
    }
    pub fn access(&self, node: NodeId) -> Option<&Access> {
        if let Event::Access(access) = &self.nodes[node].event { Some(access) } else { None }
    }
}
