//! The ways to type a term at one grade: each is what it uses of every variable, and the choices
//! that it made.

use super::{Node, NodeIndex, Slot, Term};
use crate::algebra::{Algebra, Grade};
use crate::source::Location;
use index_vec::IndexVec;

/// Past this many, none of which is better than another, the rest are dropped.
const MAX_WAYS: usize = 256;

#[derive(Clone, Default)]
pub struct Way {
    /// In the order of the accounts.
    uses: Vec<(Account, Grade)>,
    /// How many typing rules it breaks, and where it breaks the first.
    faults: usize,
    pub fault: Option<Location>,
    choices: Option<ChoiceIndex>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Account {
    /// The sum of a variable's uses.
    Spent(Slot),
    /// The most that an observation requires of an inferred local.
    Observed(Slot),
}

pub enum Choice {
    Annotation(NodeIndex, Grade),
    Cost(NodeIndex, Grade),
    Both(ChoiceIndex, ChoiceIndex),
}

index_vec::define_index_type! { pub struct ChoiceIndex = u32; }

/// The operations on the ways of one method.
pub struct Ways<'w> {
    algebra: &'w Algebra,
    /// The declared grade of each variable.
    allowed: IndexVec<Slot, Option<Grade>>,
    choices: IndexVec<ChoiceIndex, Choice>,
}

impl Way {
    pub fn using(account: Account, grade: Grade) -> Way {
        Way {
            uses: vec![(account, grade)],
            ..Way::default()
        }
    }

    pub fn faulty(self, at: Location) -> Way {
        Way {
            faults: self.faults + 1,
            fault: self.fault.or(Some(at)),
            ..self
        }
    }

    /// Closes the account.
    pub fn take(&mut self, account: Account) -> Grade {
        self.position(account)
            .map_or(Grade::ZERO, |index| self.uses.remove(index).1)
    }

    fn position(&self, account: Account) -> Result<usize, usize> {
        self.uses
            .binary_search_by_key(&account, |&(known, _)| known)
    }
}

impl<'w> Ways<'w> {
    pub fn new(algebra: &'w Algebra, allowed: IndexVec<Slot, Option<Grade>>) -> Self {
        Ways {
            algebra,
            allowed,
            choices: IndexVec::new(),
        }
    }

    pub fn choosing(&mut self, way: Way, choice: Choice) -> Way {
        let choice = Some(self.choices.push(choice));
        Way {
            choices: self.join(way.choices, choice),
            ..way
        }
    }

    /// The ways to type two terms together; `at` is the second.
    pub fn both(&mut self, left: &[Way], right: &[Way], at: Location) -> Vec<Way> {
        let pairs = left
            .iter()
            .flat_map(|left| right.iter().map(move |right| (left, right)));
        let sums = pairs
            .map(|(left, right)| self.sum(left, right, at))
            .collect();
        self.best(sums)
    }

    /// Keeps those that break the fewest rules, and among them those that use the least.
    pub fn best(&self, ways: Vec<Way>) -> Vec<Way> {
        let fewest = ways.iter().map(|way| way.faults).min();
        let mut kept: Vec<Way> = Vec::new();
        for way in ways.into_iter().filter(|way| Some(way.faults) == fewest) {
            if !kept.iter().any(|known| self.uses_no_more(known, &way)) {
                kept.retain(|known| !self.uses_no_more(&way, known));
                kept.extend((kept.len() < MAX_WAYS).then_some(way));
            }
        }
        kept
    }

    /// A grade above both, which is one of them if it can be.
    pub fn above(&self, left: Grade, right: Grade) -> Grade {
        match (
            self.algebra.fits(right, left),
            self.algebra.fits(left, right),
        ) {
            (true, _) => left,
            (_, true) => right,
            _ => self.algebra.sum(left, right),
        }
    }

    pub fn annotate(&self, way: &Way, nodes: &mut IndexVec<NodeIndex, Node>) {
        let mut pending = Vec::from_iter(way.choices);
        while let Some(choice) = pending.pop() {
            match self.choices[choice] {
                Choice::Both(left, right) => pending.extend([left, right]),
                Choice::Annotation(node, grade) => nodes[node].grade = grade,
                Choice::Cost(node, grade) => {
                    if let Term::Variable { cost, .. } = &mut nodes[node].term {
                        *cost = grade;
                    }
                }
            }
        }
    }

    fn sum(&mut self, left: &Way, right: &Way, at: Location) -> Way {
        let mut way = Way {
            uses: left.uses.clone(),
            faults: left.faults + right.faults,
            fault: left.fault.or(right.fault),
            choices: self.join(left.choices, right.choices),
        };
        for &(account, grade) in &right.uses {
            match (way.position(account), account) {
                (Err(index), _) => way.uses.insert(index, (account, grade)),
                (Ok(index), Account::Observed(_)) => {
                    way.uses[index].1 = self.above(way.uses[index].1, grade)
                }
                (Ok(index), Account::Spent(slot)) => {
                    let total = self.algebra.sum(way.uses[index].1, grade);
                    let fits =
                        self.allowed[slot].is_none_or(|allowed| self.algebra.fits(total, allowed));
                    // A variable is overused once, however often it is used after that.
                    way.uses[index].1 = if fits { total } else { Grade::Error };
                    way = if fits { way } else { way.faulty(at) };
                }
            }
        }
        way
    }

    fn uses_no_more(&self, less: &Way, more: &Way) -> bool {
        less.uses.iter().all(|&(account, grade)| {
            let other = more
                .position(account)
                .map_or(Grade::ZERO, |index| more.uses[index].1);
            (grade != Grade::Top || other == Grade::Top) && self.algebra.leq(grade, other)
        })
    }

    fn join(
        &mut self,
        left: Option<ChoiceIndex>,
        right: Option<ChoiceIndex>,
    ) -> Option<ChoiceIndex> {
        match (left, right) {
            (Some(left), Some(right)) => Some(self.choices.push(Choice::Both(left, right))),
            _ => left.or(right),
        }
    }
}
