//! A resolved body as a control-flow graph, with the ends of scopes and with throws by their type.
//! What happens at a node is the [`Visitor`]'s own business; nothing here knows of grades.

mod builder;
mod conditions;
mod graph;
mod holding;
mod landmarks;
mod statements;
#[cfg(test)]
mod tests;
mod throws;

pub use builder::Builder;
pub use conditions::{choice, condition};
pub use graph::{Graph, NodeId};
pub use holding::{in_flight, with_flight};
pub use landmarks::{HeldId, Landmark, Landmarks, Origin, Turn, Way};
pub use statements::{block, sequence, switch};
pub use throws::Thrown;

use crate::resolve::{Expr, Stmt, VariableId};
use crate::source::Span;

/// Each `finally` is copied once for every way into it, so nested ones can multiply past any use.
pub const MAX_NODES: usize = 2_000_000;

/// Gives meaning to what lies between the branches. It is called in the order of evaluation.
pub trait Visitor<'b> {
    type Event;
    /// What a position wants of its value. It is handed down to the branches that give the value.
    type Ask: Copy;

    fn builder(&mut self) -> &mut Builder<'b, Self::Event, Self::Ask>;

    /// Must end with [`Builder::may_throw_in`], and leave branching to this module's functions.
    fn value(&mut self, expr: &'b Expr, ask: Self::Ask);

    /// A condition that does not branch inside.
    fn truth(&mut self, expr: &'b Expr, ask: Self::Ask);

    /// The subject of a type test, to be kept in `holder` if a pattern needs it.
    fn subject(&mut self, expr: &'b Expr, holder: Option<VariableId>, ask: Self::Ask);

    /// What is asked of a value that decides a branch, and that may serve `also` too.
    fn deciding(&mut self, span: Span, also: Option<Self::Ask>) -> Self::Ask;

    /// From here on, the value of the expression and of its holder is known to be null.
    fn found_null(&mut self, expr: &'b Expr, holder: Option<VariableId>);

    /// A statement that neither branches nor jumps.
    fn simple_statement(&mut self, statement: &'b Stmt);

    fn returned(&mut self, value: &'b Expr);

    fn thrown(&mut self, value: &'b Expr);

    fn caught(&mut self, parameter: VariableId);
}
