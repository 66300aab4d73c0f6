//! The grade that each position has so far, and how a flow changes it.

use super::flows::{Flow, Remedy, is_of_class_variable};
use super::parts::Change;
use super::places::{Places, Position};
use crate::algebra::Grade;
use crate::model::{Anchored, Declared, Mark, MarkValue, MethodId};
use crate::rules::violation::Written;

use crate::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// A count that has grown this often is taken to grow round a cycle of calls.
const MAX_RECOUNTS: usize = 64;
const POLY: Written = Written::Grade(Grade::Poly(1));

#[derive(Default)]
pub struct Positions {
    /// In the order in which values reached them.
    states: Vec<(Position, State)>,
    numbers: FxHashMap<Position, usize>,
    by_site: FxHashMap<Anchored, Vec<usize>>,
    /// Those that the model does not know of yet.
    changed: FxHashSet<usize>,
    has_changed: bool,
    has_given_up: bool,
}

#[derive(Default)]
pub struct State {
    pub grade: Option<Written>,
    /// The first flow that reached it.
    pub cause: Option<Box<Flow>>,
    stage: Stage,
    recounts: usize,
    /// Some value that is not counted has reached it.
    has_copyable: bool,
}

/// The first thing that a position may still be.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Borrowed,
    Poly,
    Grade,
    Ungraded,
}

impl Positions {
    pub fn graded(&self) -> impl Iterator<Item = (&Position, Written)> {
        self.states
            .iter()
            .filter_map(|(position, state)| Some((position, state.grade?)))
    }

    /// The inferred positions that the mark may be of.
    pub fn behind(&self, mark: Mark) -> impl Iterator<Item = &(Position, State)> {
        self.numbers_behind(mark)
            .into_iter()
            .map(|number| &self.states[number])
    }

    pub fn follow(&mut self, places: &Places, flow: &Flow) {
        // All that is read from `this` would be restricted, and through fields the whole program soon is.
        let of_receiver = self.receiver_behind(flow);
        let is_kept_in = |target: &&Position| {
            of_receiver.is_none() || (target.at.method().is_some() && target.path.is_empty())
        };
        if let Some((target, supply)) = flow.target.as_ref().filter(is_kept_in).zip(flow.supply)
            && self.admit(places, target, supply, flow)
        {
            return;
        }
        if let Some(number) = of_receiver.filter(|&number| {
            self.states[number].1.grade == flow.supply
                && self.states[number].1.has_copyable
                && flow.supply != Some(POLY)
        }) {
            return self.give_up(number);
        }
        let is_open = matches!(
            flow.supply,
            Some(Written::Borrowed | Written::Grade(Grade::Poly(_)))
        );
        match &flow.remedy {
            Remedy::Nothing => {}
            Remedy::MoveOn if is_open => self.move_on(&flow.sources),
            // What is read from a `@Poly` object has no grade of that kind.
            Remedy::MoveOn => self.move_on(&flow.sources[..flow.sources.len().min(1)]),
            Remedy::StopCopying(marks) => self.move_on(marks),
            Remedy::Recount(total, results) => self.recount(places, flow, *total, results),
        }
    }

    /// Tells the model what has changed since the last time.
    pub fn store(&mut self, workspace: &mut Workspace) -> Vec<Change> {
        let mut numbers = Vec::from_iter(self.changed.drain());
        numbers.sort_unstable();
        self.has_changed |= !numbers.is_empty();
        workspace.forget_answers();
        let change = |number: usize| {
            let (position, state) = &self.states[number];
            let program = &workspace.program;
            let value = state
                .grade
                .and_then(|grade| mark_value(&workspace.stage_one.grades.values, grade));
            let site = position
                .location(program)
                .map(|location| program.anchor(location));
            let mut marks = program.inferred_marks(position.at).to_vec();
            marks.retain(|(path, _)| *path != position.path);
            marks.extend(value.map(|value| {
                (
                    position.path.clone(),
                    Mark {
                        value,
                        site,
                        is_of_class: false,
                    },
                )
            }));
            (
                position.at,
                workspace.program.set_inferred_marks(position.at, marks),
            )
        };
        numbers.into_iter().map(change).collect()
    }

    pub fn has_changed_since_asked(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// Each keeps its stage, so that this too comes to an end.
    pub fn start_again_if_any_was_given_up(&mut self) -> bool {
        if !std::mem::take(&mut self.has_given_up) {
            return false;
        }
        for (number, (_, state)) in self.states.iter_mut().enumerate() {
            self.changed.extend(state.grade.take().map(|_| number));
            (state.cause, state.recounts) = (None, 0);
        }
        true
    }

    fn receiver_behind(&self, flow: &Flow) -> Option<usize> {
        let numbers = self.numbers_behind(*flow.sources.first()?);
        numbers
            .into_iter()
            .find(|&number| matches!(self.states[number].0.at, Declared::Receiver(_)))
    }

    fn give_up(&mut self, number: usize) {
        (self.states[number].1.stage, self.has_given_up) = (Stage::Ungraded, true);
        self.set(number, None);
    }

    /// Tells whether the target now differs from what the flow was checked against.
    fn admit(&mut self, places: &Places, target: &Position, supply: Written, flow: &Flow) -> bool {
        let program = places.program;
        let Some(mut homes) = places.homes(target) else {
            return false;
        };
        if program
            .type_at(target.at)
            .slot_at(&target.path)
            .is_none_or(is_of_class_variable)
        {
            return false;
        }
        // A result is `@Poly` where the parameters are.
        if let (Declared::Result(method), Written::Grade(Grade::Poly(_))) = (target.at, supply) {
            let mut family = [method]
                .into_iter()
                .chain(program.overridden(method).iter().copied());
            let Some(owner) = family.rfind(|&method| program.declared_signature(method).is_poly())
            else {
                return false;
            };
            homes = vec![Position {
                at: Declared::Result(owner),
                ..target.clone()
            }];
        }
        // An override may have a grade of its own from earlier.
        if !homes.contains(target)
            && self
                .numbers
                .get(target)
                .is_some_and(|&number| self.states[number].1.grade.is_some())
        {
            homes.push(target.clone());
        }
        let is_copyable = match supply {
            Written::Grade(Grade::Poly(_)) => {
                let mut sources = flow
                    .sources
                    .iter()
                    .flat_map(|&mark| self.behind(mark))
                    .peekable();
                sources.peek().is_none() || sources.any(|(_, state)| state.has_copyable)
            }
            Written::Grade(grade) => places.rules.algebra.is_copyable(grade),
            Written::Borrowed => false,
        };
        // A loan serves a count better than `@Poly` does, so it is the source that moves on.
        let is_loan = |home: &Position| {
            self.numbers
                .get(home)
                .is_some_and(|&number| self.states[number].1.grade == Some(Written::Borrowed))
        };
        if matches!(supply, Written::Grade(Grade::Poly(_)))
            && !is_copyable
            && homes.iter().any(is_loan)
        {
            return false;
        }
        let choices: Option<Vec<Written>> = homes
            .iter()
            .map(|home| self.choice(places, home, supply))
            .collect();
        let mut is_new = false;
        for (home, grade) in homes.into_iter().zip(choices.unwrap_or_default()) {
            let number = self.number_of(places, home);
            self.states[number]
                .1
                .cause
                .get_or_insert_with(|| Box::new(flow.clone()));
            self.states[number].1.has_copyable |= is_copyable;
            self.set(number, Some(grade));
            is_new |= self.changed.contains(&number);
        }
        is_new
    }

    /// What the position must be to admit this value, and those before it.
    fn choice(&self, places: &Places, position: &Position, supply: Written) -> Option<Written> {
        let (program, algebra) = (places.program, places.rules.algebra);
        let state = self
            .numbers
            .get(position)
            .map(|&number| &self.states[number].1);
        let (current, stage) =
            state.map_or((None, Stage::Borrowed), |state| (state.grade, state.stage));
        let is_given = matches!(position.at, Declared::Parameter(..) | Declared::Receiver(_));
        let is_array = position.path == [0] && program.type_at(position.at).element().is_some();
        let may_be_poly = stage <= Stage::Poly && (position.path.is_empty() || is_array);
        let may_borrow = stage == Stage::Borrowed
            && is_given
            && position.path.is_empty()
            && current.is_none_or(|own| own == Written::Borrowed);
        let choice = match supply {
            Written::Borrowed => may_borrow.then_some(Written::Borrowed)?,
            Written::Grade(Grade::Poly(_)) => {
                (may_be_poly && position.at.method().is_some()).then_some(POLY)?
            }
            Written::Grade(grade)
                if grade.is_symbolic()
                    || algebra.is_zero(grade)
                    || algebra.is_unrestricted(grade)
                    || stage == Stage::Ungraded =>
            {
                return None;
            }
            Written::Grade(grade)
                if may_borrow
                    && algebra.is_unrestricted(algebra.supply_through(grade, Grade::Top)) =>
            {
                Written::Borrowed
            }
            Written::Grade(_) if is_given && may_be_poly => POLY,
            Written::Grade(grade) => Written::Grade(match current {
                _ if !algebra.is_copyable(grade)
                    && (position.at.method().is_none() || !position.path.is_empty()) =>
                {
                    return None;
                }
                Some(Written::Grade(own)) if !own.is_symbolic() => {
                    below_both(places, own, grade, is_given)?
                }
                // Its own uses then raise it to what they need.
                _ if is_given && matches!(grade, Grade::Nat(_) | Grade::LargeNat(_)) => Grade::ONE,
                _ => grade,
            }),
        };
        (current == Some(choice) || places.edits(position, choice).is_some()).then_some(choice)
    }

    fn move_on(&mut self, marks: &[Mark]) {
        let is_given = |position: &Position| !matches!(position.at, Declared::Result(_));
        for &mark in marks {
            let (grade, next) = match mark.value {
                MarkValue::Borrowed => (Written::Borrowed, Stage::Poly),
                MarkValue::Poly => (POLY, Stage::Grade),
                _ => continue,
            };
            for number in self.numbers_behind(mark) {
                let (position, state) = &mut self.states[number];
                if state.grade == Some(grade) && is_given(position) {
                    state.stage = next;
                    let method = position.at.method();
                    self.set(number, None);
                    method
                        .into_iter()
                        .for_each(|method| self.drop_poly_result(method));
                }
            }
        }
    }

    /// The parameters that are still `@Poly` bring it back if they need it.
    fn drop_poly_result(&mut self, method: MethodId) {
        for path in [vec![], vec![0]] {
            let number = self
                .numbers
                .get(&Position {
                    at: Declared::Result(method),
                    path,
                })
                .copied();
            if let Some(number) = number.filter(|&number| self.states[number].1.grade == Some(POLY))
            {
                self.set(number, None);
            }
        }
    }

    fn recount(
        &mut self,
        places: &Places,
        flow: &Flow,
        total: Option<Grade>,
        results: &[(MethodId, Grade)],
    ) {
        let algebra = places.rules.algebra;
        let Some(&mark) = flow.sources.first() else {
            return;
        };
        let budget = places.rules.grades.of(mark);
        if algebra.is_copyable(budget) {
            return;
        }
        // A result gets what the other uses leave over.
        for &(method, cost) in results {
            let number = self
                .numbers
                .get(&Position::own(Declared::Result(method)))
                .copied();
            if let (
                Some(number),
                Some(Grade::Nat(total)),
                Grade::Nat(budget),
                Grade::Nat(cost @ 2..),
            ) = (number, total, budget, cost)
                && self.states[number].1.grade == Some(Written::Grade(Grade::Nat(cost)))
            {
                let rest = cost
                    .saturating_sub(total.saturating_sub(budget).max(1))
                    .max(1);
                return self.set(number, Some(Written::Grade(Grade::Nat(rest))));
            }
        }
        for number in self.numbers_behind(mark) {
            let (position, state) = &mut self.states[number];
            if state.grade != Some(Written::Grade(budget)) || !position.path.is_empty() {
                continue;
            }
            state.recounts += 1;
            let is_possible = |&total: &Grade| {
                total != budget
                    && algebra.leq(budget, total)
                    && !algebra.is_unrestricted(total)
                    && places.edits(position, Written::Grade(total)).is_some()
            };
            let total = total
                .filter(is_possible)
                .filter(|_| state.recounts < MAX_RECOUNTS);
            match total {
                Some(total) => self.set(number, Some(Written::Grade(total))),
                None => self.give_up(number),
            }
        }
    }

    fn set(&mut self, number: usize, grade: Option<Written>) {
        let state = &mut self.states[number].1;
        let reached = match grade {
            None | Some(Written::Borrowed) => Stage::Borrowed,
            Some(POLY) => Stage::Poly,
            Some(_) => Stage::Grade,
        };
        state.stage = state.stage.max(reached);
        if std::mem::replace(&mut state.grade, grade) != grade {
            self.changed.insert(number);
        }
    }

    fn number_of(&mut self, places: &Places, position: Position) -> usize {
        if let Some(&number) = self.numbers.get(&position) {
            return number;
        }
        let number = self.states.len();
        if let Some(location) = position.location(places.program) {
            self.by_site
                .entry(places.program.anchor(location))
                .or_default()
                .push(number);
        }
        self.numbers.insert(position.clone(), number);
        self.states.push((position, State::default()));
        number
    }

    fn numbers_behind(&self, mark: Mark) -> Vec<usize> {
        mark.site
            .and_then(|site| self.by_site.get(&site))
            .cloned()
            .unwrap_or_default()
    }
}

/// A count that a body needs is not lowered for a caller that has less.
fn below_both(places: &Places, own: Grade, supply: Grade, is_given: bool) -> Option<Grade> {
    let algebra = places.rules.algebra;
    if is_given && !algebra.is_copyable(own) {
        return Some(own);
    }
    let is_below = |&grade: &Grade| {
        algebra.leq(grade, own)
            && algebra.leq(grade, supply)
            && !algebra.is_zero(grade)
            && algebra.is_copyable(grade) == algebra.is_copyable(own)
    };
    [own, supply, algebra.mult(own, supply)]
        .into_iter()
        .find(is_below)
}

fn mark_value(expressions: &[Grade], written: Written) -> Option<MarkValue> {
    Some(match written {
        Written::Borrowed => MarkValue::Borrowed,
        Written::Grade(Grade::Poly(_)) => MarkValue::Poly,
        Written::Grade(Grade::Nat(count)) => MarkValue::Count(count),
        Written::Grade(grade) => {
            MarkValue::Expression(expressions.iter().position(|&value| value == grade)? as u32)
        }
    })
}
