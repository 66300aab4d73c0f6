//! The calculus of *Multi-graded Featherweight Java*: its terms, the annotations that typing gives
//! them, and both reductions. It has a typing of its own, and never asks for the checker's verdict.

mod elaborate;
mod leftovers;
mod lower;
mod machine;
mod print;
mod receivers;
#[cfg(test)]
mod tests;
mod ways;

pub use elaborate::elaborate;
pub use leftovers::Leftover;
pub use lower::{Lowering, Refusal};
pub use machine::{Machine, Outcome, Stuck};
pub use print::Printer;

use crate::algebra::Grade;
use crate::model::FieldId;
use crate::rules::Cost;
use crate::source::Location;
use crate::syntax::tree::Name;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// The class table, as far as it has been read. Its parts refer to each other by position.
#[derive(Default)]
pub struct Table {
    nodes: IndexVec<NodeIndex, Node>,
    pub methods: IndexVec<MethodIndex, Method>,
    constructors: IndexVec<ConstructorIndex, Constructor>,
    /// The method that runs when one is called on an object from some constructor.
    dispatch: FxHashMap<(ConstructorIndex, MethodIndex), MethodIndex>,
}

index_vec::define_index_type! { pub struct MethodIndex = u32; }
index_vec::define_index_type! { struct NodeIndex = u32; }
index_vec::define_index_type! { struct ConstructorIndex = u32; }
index_vec::define_index_type! {
    /// A variable's position in its method.
    struct Slot = u32;
}

pub struct Method {
    /// `Class.method`.
    pub title: String,
    name: Name,
    /// The receiver, the parameters, then the locals.
    variables: IndexVec<Slot, Variable>,
    has_receiver: bool,
    /// Its class is owed, and a call pays for the receiver.
    settles_receiver: bool,
    /// The owed fields of the receiver, with their grades. Each is a variable.
    owed_fields: Vec<(Slot, FieldId, Grade)>,
    /// The receiver counts.
    arity: usize,
    result_class: Name,
    pub result: Grade,
    /// Nothing for a method that is only called through its overrides.
    body: Option<NodeIndex>,
    /// Where elaboration had to give up a typing rule, if it did.
    pub fault: Option<Location>,
}

struct Variable {
    name: Name,
    class: Name,
    /// Nothing for a local whose grade is inferred.
    grade: Option<Grade>,
    at: Location,
}

struct Constructor {
    class: Name,
    /// In the order of the arguments.
    fields: Vec<FieldId>,
    /// What `new` supplies, if that is owed.
    debt: Option<Grade>,
}

struct Node {
    term: Term,
    /// The `r` of `[e]_r`. A term in tail position has none, and this is then not read.
    grade: Grade,
    at: Location,
}

enum Term {
    /// `cost` is what typing charged, which settles the choice in rule (var) at a demand of zero.
    /// `access` tells whether that is spent.
    Variable {
        slot: Slot,
        cost: Grade,
        access: Cost,
    },
    Field {
        receiver: NodeIndex,
        id: FieldId,
        name: Name,
        grade: Grade,
    },
    New(ConstructorIndex, Vec<NodeIndex>),
    /// The receiver, if there is one, is the first operand.
    Call(MethodIndex, Vec<NodeIndex>),
    /// Stands for one block inside another, so that a long method is not a deep term.
    Block {
        slots: Vec<Slot>,
        initialisers: Vec<NodeIndex>,
        body: NodeIndex,
    },
}

impl Term {
    /// The annotated subterms, in the order of their reduction.
    fn operands(&self) -> &[NodeIndex] {
        match self {
            Term::Variable { .. } => &[],
            Term::Field { receiver, .. } => std::slice::from_ref(receiver),
            Term::New(_, operands)
            | Term::Call(_, operands)
            | Term::Block {
                initialisers: operands,
                ..
            } => operands,
        }
    }
}
