//! A secret that is put into something the whole program shares, such as a table of names, makes all
//! that is read from there secret. One finding where it goes in says more than thousands behind it.

use super::positions::{PositionId, Positions};
use super::routes::Routes;
use index_vec::{IndexVec, index_vec};

/// A flood has more findings than this behind one position, and more inferred positions than that.
pub const FLOOD_FINDINGS: usize = 25;
pub const FLOOD_POSITIONS: usize = 100;

#[derive(Default)]
pub struct Watch {
    /// Looking takes a pass over all positions, so it waits until the leaks have grown.
    looked_at: usize,
}

#[derive(Clone, Copy, Default)]
struct Behind {
    leaks: usize,
    positions: usize,
    /// The next position that has the most leaks behind it.
    heaviest: Option<PositionId>,
}

impl Watch {
    /// The parameter through which a flood comes in. Each leak is given by the position that it is from.
    pub fn inlet(
        &mut self,
        positions: &Positions,
        leaks: impl Iterator<Item = PositionId>,
    ) -> Option<PositionId> {
        let leaks = Vec::from_iter(leaks);
        if leaks.len() <= FLOOD_FINDINGS.max(self.looked_at + self.looked_at / 8) {
            return None;
        }
        self.looked_at = leaks.len();
        let routes = Routes::new(positions);
        let behind = weigh(positions, &routes, &leaks);
        let is_flooded = |&&id: &&PositionId| {
            behind[id].leaks > FLOOD_FINDINGS && behind[id].positions > FLOOD_POSITIONS
        };
        routes
            .order
            .iter()
            .rev()
            .filter(is_flooded)
            .find_map(|&top| {
                let holds_most = |&id: &PositionId| 4 * behind[id].leaks >= 3 * behind[top].leaks;
                let stem =
                    std::iter::successors(Some(top), |&id| behind[id].heaviest.filter(holds_most));
                let is_given = |&id: &PositionId| positions.position(id).is_given();
                let back = routes.back_from(stem.last()?);
                let open = back.take_while(|&id| !positions.state(id).is_settled);
                // Fields and results are what other code shares.
                open.skip_while(is_given).find(is_given)
            })
    }
}

fn weigh(
    positions: &Positions,
    routes: &Routes,
    leaks: &[PositionId],
) -> IndexVec<PositionId, Behind> {
    let mut behind: IndexVec<PositionId, Behind> =
        index_vec![Behind::default(); positions.ids().count()];
    leaks.iter().for_each(|&id| behind[id].leaks += 1);
    for &id in routes.order.iter().rev() {
        let (Some(before), own) = (routes.before(id), behind[id]) else {
            continue;
        };
        behind[before].leaks += own.leaks;
        behind[before].positions += own.positions + 1;
        if behind[before]
            .heaviest
            .is_none_or(|other| behind[other].leaks <= own.leaks)
        {
            behind[before].heaviest = Some(id);
        }
    }
    behind
}
