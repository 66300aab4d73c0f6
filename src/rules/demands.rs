//! What a body demands: its control-flow graph, whose nodes use, observe and define variables.

use super::Subject;
use super::violation::{Reason, Source};
use crate::algebra::Grade;
use crate::flow::{Graph, HeldId, NodeId};
use crate::model::{FieldId, Mark, MethodId};
use crate::source::{FileId, Span};
use crate::syntax::tree::Name;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

index_vec::define_index_type! { pub struct DemandId = u32; }
index_vec::define_index_type! { pub struct SlotId = u32; }
index_vec::define_index_type! { pub struct ObjectId = u32; }

pub struct Demands {
    pub file: FileId,
    /// The grade of ungraded positions.
    pub top: Grade,
    pub flow: Graph<Event>,
    pub demands: IndexVec<DemandId, Demand>,
    /// The variables that are not unrestricted.
    pub slots: IndexVec<SlotId, Slot>,
    pub supplies: Vec<Supply>,
    /// For each `new` whose grade is ours to choose, what is demanded of it.
    pub objects: IndexVec<ObjectId, DemandId>,
    /// The variables that a summary is about.
    pub asked: Vec<SlotId>,
    /// Where the value of an assignment is written, if the graph has landmarks.
    pub assigned: FxHashMap<NodeId, Span>,
}

#[derive(Clone, Copy)]
pub enum Event {
    /// Gives the variable a fresh budget.
    Define(SlotId),
    Access(Access),
    /// The variable is null or has no value yet, and so owes nothing.
    Release(SlotId),
}

/// Where to report.
#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    /// The method that Java writes for the user, if the site is in one.
    pub implicit: Option<MethodId>,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub slot: SlotId,
    pub demand: DemandId,
    /// An observation requires its grade, but spends nothing.
    pub spends: bool,
    pub site: Site,
    pub flight: Option<HeldId>,
}

pub struct Slot {
    pub name: Name,
    pub span: Span,
    pub mark: Option<Mark>,
    pub budget: Budget,
    /// The node that declares it. Regions that start later capture it.
    pub age: NodeId,
    pub accesses: Vec<NodeId>,
    pub held: Option<HeldId>,
    /// As in a [`Site`].
    pub implicit: Option<MethodId>,
    /// It is `this`, whose debt the call has paid.
    pub may_be_dropped: bool,
    /// The owed field of `this` that it stands for.
    pub field: Option<FieldId>,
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
    pub site: Site,
    pub flight: Option<HeldId>,
    /// It only caps a value whose debt, if any, arose elsewhere.
    pub may_be_dropped: bool,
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
        object: Option<ObjectId>,
    },
    /// Of an argument typed by a type parameter that passes it through, and may copy it.
    Generic {
        of: DemandId,
        subject: Subject,
        otherwise: DemandId,
    },
    /// Of an object that is paid for once, on the word of an interface or a stub, which the code behind that must keep.
    CalledOnce {
        of: DemandId,
        subject: Subject,
        otherwise: DemandId,
    },
    /// Of a `@Poly` argument, which the method may copy or drop.
    Copied {
        of: DemandId,
        subject: Subject,
    },
    /// Of a function that is called. Unlike other counts, `of` is then sure to be spent: on any
    /// value if the interface is a library's, and otherwise in counting the calls of a closure.
    Called {
        of: DemandId,
        is_of_library: bool,
    },
    /// The same as `of`, except that it costs a count nothing.
    Uncounted {
        of: DemandId,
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
    /// As often as a closure that meets `closure` can pay for one of these receivers. The demand
    /// on a local class is not known until it is created.
    Bounded {
        closure: Option<DemandId>,
        receivers: Vec<Grade>,
        /// Nothing but a call of this code can pay for the closure.
        is_sure: bool,
    },
    /// The region has a `@Poly` grade of its own, which says nothing about the one outside.
    UnderOtherPoly,
}

impl Demands {
    pub fn is_constructor_return(&self, node: NodeId) -> bool {
        self.access(node).is_some_and(|access| {
            matches!(
                self.demands[access.demand],
                Demand::Fixed {
                    reason: Reason::Constructed,
                    ..
                }
            )
        })
    }

    pub fn defines(&self, node: NodeId, slot: SlotId) -> bool {
        matches!(self.flow.event(node), Some(&Event::Define(own)) if own == slot)
    }

    pub fn access(&self, node: NodeId) -> Option<&Access> {
        if let Some(Event::Access(access)) = self.flow.event(node) {
            Some(access)
        } else {
            None
        }
    }
}
