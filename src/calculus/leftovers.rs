//! The debts that a run has left unpaid. Neither reduction is ever stuck on one.

use super::machine::{Machine, Redex};
use super::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leftover {
    /// The declaration of a variable, or the call or `new` that gave a value.
    pub at: Location,
    pub name: Name,
    pub owed: Grade,
    pub paid: Grade,
}

impl Machine<'_> {
    /// One for each place, in the order of the text.
    pub fn leftovers(&self) -> Vec<Leftover> {
        let of_variables = self
            .environment
            .iter()
            .filter_map(|(&(activation, slot), resource)| {
                let method = &self.table.methods[activation.method];
                let Variable { name, at, .. } = method.variables[slot];
                let is_settled = slot == 0 && method.settles_receiver;
                let found = self.leftover(at, name, resource.allowed, resource.paid)?;
                (!is_settled).then_some((activation.number, found))
            });
        let of_values = self.dropped.iter().map(|&found| (0, found));
        let mut all = Vec::from_iter(of_variables.chain(of_values));
        all.sort_by_key(|&(call, found)| (found.at, found.name.as_str(), call));
        all.dedup_by_key(|(_, found)| (found.at, found.name));
        all.into_iter().map(|(_, found)| found).collect()
    }

    /// The redex gives a value with this grade.
    pub(super) fn note_if_dropped(&mut self, redex: Redex, name: Name, grade: Option<Grade>) {
        let paid = if redex.is_owed {
            redex.grade
        } else {
            Grade::ZERO
        };
        let at = self.table.nodes[redex.node].at;
        let found = grade.and_then(|grade| self.leftover(at, name, grade, paid));
        self.dropped
            .extend(found.filter(|found| !self.dropped.contains(found)));
    }

    fn leftover(&self, at: Location, name: Name, owed: Grade, paid: Grade) -> Option<Leftover> {
        let algebra = self.algebra?;
        let is_short =
            algebra.is_owed(owed) && algebra.fits(paid, owed) && !algebra.leq(paid, owed);
        is_short.then_some(Leftover {
            at,
            name,
            owed,
            paid,
        })
    }
}
