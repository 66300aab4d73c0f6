//! The builder's record of what is held where. It does nothing unless the graph has landmarks.

use super::landmarks::{Exit, HeldId, Landmark, Origin, Turn, Way};
use super::throws::Thrown;
use super::{Builder, Visitor};
use crate::source::Span;
use smallvec::SmallVec;

/// One for each region.
#[derive(Default)]
pub(super) struct Holdings {
    pub in_scope: Vec<HeldId>,
    /// These outlive a `return` that has code after it.
    kept: Vec<HeldId>,
    /// What the value that is being computed will be.
    pub flight: Option<HeldId>,
}

/// Computes a value, and holds it until [`Builder::land`].
pub fn in_flight<'b, V: Visitor<'b>>(
    visitor: &mut V,
    whole: Option<HeldId>,
    compute: impl FnOnce(&mut V),
) {
    let flight = visitor.builder().new_flight(whole);
    with_flight(visitor, flight, compute);
    visitor.builder().hold(flight);
}

pub fn with_flight<'b, V: Visitor<'b>>(
    visitor: &mut V,
    flight: Option<HeldId>,
    compute: impl FnOnce(&mut V),
) {
    let outer = std::mem::replace(&mut visitor.builder().region.holdings.flight, flight);
    compute(visitor);
    visitor.builder().region.holdings.flight = outer;
}

impl<E, A> Builder<'_, E, A> {
    pub fn has_landmarks(&self) -> bool {
        self.graph.landmarks.is_some()
    }

    pub fn flight(&self) -> Option<HeldId> {
        self.region.holdings.flight
    }

    /// Has the graph mark each place where a variable that is declared here goes out of scope.
    pub fn follow(&mut self) -> Option<HeldId> {
        let held = self.new_held(None);
        self.hold(held);
        held
    }

    pub fn keep_past_return(&mut self, held: Option<HeldId>) {
        self.region.holdings.kept.extend(held);
    }

    /// Gives what [`Builder::land`] and [`Builder::close_scope`] take.
    pub fn open_scope(&self) -> usize {
        self.region.holdings.in_scope.len()
    }

    /// Hands over the values in flight. A pattern among them may have declared variables, which stay.
    pub fn land(&mut self, outside: usize) {
        if self.open_scope() > outside {
            let since = self.region.holdings.in_scope.split_off(outside);
            let variables = since.iter().filter(|held| !self.flights.contains(held));
            self.region.holdings.in_scope.extend(variables);
        }
    }

    pub(super) fn new_flight(&mut self, whole: Option<HeldId>) -> Option<HeldId> {
        let flight = self.new_held(whole)?;
        self.flights.insert(flight);
        Some(flight)
    }

    fn new_held(&mut self, whole: Option<HeldId>) -> Option<HeldId> {
        Some(self.graph.landmarks.as_mut()?.wholes.push(whole))
    }

    pub(super) fn hold(&mut self, held: Option<HeldId>) {
        self.region.holdings.in_scope.extend(held);
    }

    pub(super) fn close_scope(&mut self, outside: usize) {
        if self.open_scope() > outside {
            self.exit(outside, Way::End, Origin::Unwritten, false);
            self.region.holdings.in_scope.truncate(outside);
        }
    }

    pub(super) fn turn(&mut self, span: Span, truth: Option<bool>) {
        self.landmark(Landmark::Turn(Turn { span, truth }));
    }

    /// Goes on with only the first `outside` things held.
    pub(super) fn exit(&mut self, outside: usize, way: Way, origin: Origin, is_last: bool) {
        if !self.has_landmarks() {
            return;
        }
        let Holdings { in_scope, kept, .. } = &self.region.holdings;
        let is_lost = |held: &HeldId| is_last || way != Way::Return || !kept.contains(held);
        let held: SmallVec<_> = in_scope[outside..]
            .iter()
            .copied()
            .filter(is_lost)
            .collect();
        let was_unwinding = self.is_unwinding;
        self.is_unwinding |= matches!(way, Way::Throw(Thrown::Unchecked | Thrown::Remote));
        self.landmark(Landmark::Exit(Exit {
            held,
            way,
            origin,
            is_last,
        }));
        self.is_unwinding = was_unwinding;
    }

    fn landmark(&mut self, landmark: Landmark) {
        if self.has_landmarks() && self.is_reachable() {
            let node = self.node();
            self.merge(node);
            if let Some(landmarks) = &mut self.graph.landmarks {
                landmarks.at.insert(node, landmark);
            }
        }
    }
}
