//! A shortest known route from a written grade to each position.

use super::positions::{PositionId, Positions, WayIn};
use index_vec::{IndexVec, index_vec};
use std::collections::BTreeSet;

pub struct Routes<'p> {
    /// The last step to each position, and the number of steps.
    steps: IndexVec<PositionId, Option<(&'p WayIn, usize)>>,
    /// The nearest come first.
    pub order: Vec<PositionId>,
}

impl<'p> Routes<'p> {
    pub fn new(positions: &'p Positions) -> Self {
        let count = positions.ids().count();
        let mut routes = Routes {
            steps: index_vec![None; count],
            order: Vec::new(),
        };
        let mut ways_out: IndexVec<PositionId, Vec<(PositionId, &WayIn)>> =
            index_vec![Vec::new(); count];
        let (mut from_written, mut from_unknown) = (Vec::new(), Vec::new());
        for id in positions.ids() {
            for way in &positions.state(id).ways_in {
                match way.from {
                    Some(from) => ways_out[from].push((id, way)),
                    None if way.flow.sources.is_empty() => from_unknown.push((id, way)),
                    None => from_written.push((id, way)),
                }
            }
        }
        let mut next = 0;
        for starts in [from_written, from_unknown] {
            routes.reach(&starts, 1);
            while let Some(&from) = routes.order.get(next) {
                routes.reach(&ways_out[from], routes.distance(from) + 1);
                next += 1;
            }
        }
        routes
    }

    pub fn way_in(&self, id: PositionId) -> Option<&'p WayIn> {
        self.steps[id].map(|(way, _)| way)
    }

    pub fn before(&self, id: PositionId) -> Option<PositionId> {
        self.way_in(id)?.from
    }

    /// The position, and those before it.
    pub fn back_from(&self, id: PositionId) -> impl Iterator<Item = PositionId> {
        std::iter::successors(Some(id), |&id| self.before(id))
    }

    pub fn distance(&self, id: PositionId) -> usize {
        self.steps[id].map_or(0, |(_, distance)| distance)
    }

    pub fn leading_to(
        &self,
        ends: impl Iterator<Item = PositionId>,
    ) -> impl Iterator<Item = PositionId> {
        let mut seen = BTreeSet::new();
        for end in ends {
            self.back_from(end).all(|id| seen.insert(id));
        }
        seen.into_iter()
    }

    fn reach(&mut self, ways: &[(PositionId, &'p WayIn)], distance: usize) {
        for &(id, way) in ways {
            if self.steps[id].is_none() {
                self.steps[id] = Some((way, distance));
                self.order.push(id);
            }
        }
    }
}
