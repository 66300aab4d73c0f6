//! Tries the laws on a domain, and works out the smallest counterexample to each that fails.

use super::axioms::{self, Claim, Law, Term, VARIABLES};
use super::domain::{Domain, Extent};
use super::{Algebra, Call, Grade, Hom, Kind, KindId};
use crate::random::Random;
use serde::{Deserialize, Serialize};

/// All in words, so that it can be kept between runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counterexample {
    pub law: String,
    pub method: String,
    pub formula: String,
    /// The values of the variables, then each side worked out, then what is wrong.
    pub working: Vec<String>,
}

pub struct Trial<'t> {
    pub algebra: &'t Algebra,
    pub domain: &'t Domain,
    /// The homomorphism to try, from the domain's kind; without one, the kind itself is tried.
    pub hom: Option<Hom>,
    /// Choices of operands for each law, if the domain is a sample.
    pub trials: usize,
    pub seed: u64,
}

/// Positions in the domain.
type Choice = [usize; 3];
type Value = (KindId, u32);

impl Trial<'_> {
    pub fn counterexamples(&self) -> Vec<Counterexample> {
        let failing = |laws: &[Law]| -> Vec<Counterexample> {
            laws.iter()
                .filter_map(|law| Some(self.work_out(law, self.smallest_failure(law)?)))
                .collect()
        };
        if self.hom.is_some() {
            return failing(axioms::OF_HOMOMORPHISM);
        }
        let of_order = failing(axioms::OF_ORDER);
        if !of_order.is_empty() {
            return of_order;
        }
        let of_zero = match self.algebra.has_debts(Kind::User(self.domain.kind)) {
            true => axioms::UNRESTRICTED_OWES_NOTHING,
            false => axioms::ZERO_IS_LEAST,
        };
        [&[of_zero], axioms::OF_KIND, axioms::OF_FACTORY]
            .map(failing)
            .concat()
    }

    fn smallest_failure(&self, law: &Law) -> Option<Choice> {
        let size = self.domain.grades.len();
        let fails = |choice: &Choice| self.fails(law, *choice);
        if self.domain.extent != Extent::Sampled || size.pow(law.arity as u32) <= self.trials {
            return choices(size, law.arity).find(fails);
        }
        let mut random = Random(self.seed);
        let mut draw = |position: usize| {
            if position < law.arity {
                random.below(size)
            } else {
                0
            }
        };
        let drawn = std::iter::repeat_with(|| [draw(0), draw(1), draw(2)]);
        choices(size, law.arity)
            .take(self.trials / 4)
            .chain(drawn)
            .take(self.trials)
            .find(fails)
            .map(|mut choice| {
                while let Some(smaller) = shrunk(choice).find(fails) {
                    choice = smaller;
                }
                choice
            })
    }

    /// A law says nothing where a method fails, which is reported as such, or gives no answer.
    fn fails(&self, law: &Law, choice: Choice) -> bool {
        law.premises
            .iter()
            .all(|premise| self.holds(premise, choice) == Some(true))
            && self.holds(&law.claim, choice) == Some(false)
    }

    fn holds(&self, claim: &Claim, choice: Choice) -> Option<bool> {
        let at_most = |(kind, low): Value, (_, high): Value| {
            Some(self.call(Call::Leq(kind, low, high))? == 1)
        };
        match claim {
            Claim::Equal(left, right) => {
                Some(self.value(left, choice)? == self.value(right, choice)?)
            }
            Claim::AtMost(left, right) => {
                at_most(self.value(left, choice)?, self.value(right, choice)?)
            }
            Claim::Listed(_) if self.domain.listed.is_empty() => None,
            Claim::Listed(term) => Some(self.domain.listed.contains(&self.value(term, choice)?.1)),
        }
    }

    fn value(&self, term: &Term, choice: Choice) -> Option<Value> {
        let own = self.domain.kind;
        let binary = |call: fn(KindId, u32, u32) -> Call, left, right| {
            let (kind, left) = self.value(left, choice)?;
            Some(call(kind, left, self.value(right, choice)?.1))
        };
        let call = match *term {
            Term::Variable(index) => return Some((own, self.domain.grades[choice[index]])),
            Term::Image(operand) => {
                let hom = self.hom?;
                return Some((
                    hom.to,
                    self.call(Call::Apply(hom, self.value(operand, choice)?.1))?,
                ));
            }
            Term::Zero => Call::Zero(own),
            Term::One => Call::One(own),
            Term::Unrestricted => Call::Unrestricted(own),
            Term::TargetZero => Call::Zero(self.hom?.to),
            Term::TargetOne => Call::One(self.hom?.to),
            Term::Sum(left, right) => binary(Call::Sum, left, right)?,
            Term::Product(left, right) => binary(Call::Mult, left, right)?,
            Term::Quotient(left, right) => binary(Call::Divide, left, right)?,
        };
        Some((call.kind(), self.call(call)?))
    }

    fn call(&self, call: Call) -> Option<u32> {
        if call.kind() == self.domain.kind {
            self.algebra.attempt(call, &self.domain.given)
        } else {
            self.algebra.memo.probe(call)
        }
    }

    fn work_out(&self, law: &Law, choice: Choice) -> Counterexample {
        let name = |term: &Term| {
            self.value(term, choice)
                .map_or("?".into(), |(kind, number)| {
                    self.algebra.name(Grade::User(kind, number))
                })
        };
        let variables = (0..law.arity)
            .map(|index| format!("{} = {}", VARIABLES[index], name(&Term::Variable(index))));
        let mut working =
            Vec::from_iter((law.arity > 0).then(|| variables.collect::<Vec<_>>().join(", ")));
        for term in law
            .premises
            .iter()
            .chain([&law.claim])
            .flat_map(Claim::terms)
        {
            let operands: Vec<String> = term.operands().into_iter().map(name).collect();
            let mut stages = vec![term.to_string(), term.applied_to(&operands), name(term)];
            stages.dedup();
            if !matches!(term, Term::Variable(_)) && stages.len() > 1 {
                working.push(stages.join(" = "));
            }
        }
        working.push(match &law.claim {
            Claim::Equal(left, right) => format!("but {} is not {}", name(left), name(right)),
            Claim::AtMost(left, right) => format!("but {} <= {} is false", name(left), name(right)),
            Claim::Listed(term) => format!("but {} is not listed", name(term)),
        });
        Counterexample {
            law: law.name.into(),
            method: law.method.into(),
            formula: law.formula(),
            working,
        }
    }
}

/// Every choice of `arity` positions below `size`, those with the lowest greatest position first.
fn choices(size: usize, arity: usize) -> impl Iterator<Item = Choice> {
    let with_greatest = move |greatest: usize| {
        let upto = move |position: usize| 0..=if position < arity { greatest } else { 0 };
        upto(0)
            .flat_map(move |first| upto(1).map(move |second| (first, second)))
            .flat_map(move |(first, second)| {
                let lowest = if first.max(second) == greatest {
                    0
                } else {
                    greatest
                };
                (lowest..=*upto(2).end()).map(move |third| [first, second, third])
            })
    };
    (0..size).flat_map(with_greatest)
}

fn shrunk(choice: Choice) -> impl Iterator<Item = Choice> {
    let lowered = move |position: usize, lower| {
        std::array::from_fn(|at| if at == position { lower } else { choice[at] })
    };
    (0..choice.len())
        .flat_map(move |position| (0..choice[position]).map(move |lower| lowered(position, lower)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_comes_once_and_the_smallest_come_first() {
        for arity in 0..=3 {
            let all: Vec<Choice> = choices(5, arity).collect();
            assert_eq!(all.len(), 5usize.pow(arity as u32));
            assert_eq!(
                all.iter().collect::<std::collections::BTreeSet<_>>().len(),
                all.len()
            );
            assert!(all.is_sorted_by_key(|choice| choice.iter().max()));
        }
    }
}
