//! The grade that each position has so far, and how a flow changes it.

use super::choices::choice;
use super::flows::{Flow, Remedy, is_of_class_variable};
use super::parts::{Change, Effect};
use super::places::{Places, Position};
use crate::algebra::Grade;
use crate::model::{Anchored, Declared, Mark, MarkValue, MethodId};
use crate::rules::violation::Written;
use crate::workspace::Workspace;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A count that has grown this often is taken to grow round a cycle of calls.
const MAX_RECOUNTS: usize = 64;
pub const POLY: Written = Written::Grade(Grade::Poly(1));

index_vec::define_index_type! {
    /// In the order in which values reached them.
    pub struct PositionId = u32;
}

#[derive(Default)]
pub struct Positions {
    positions: IndexVec<PositionId, Position>,
    states: IndexVec<PositionId, State>,
    sites: IndexVec<PositionId, Option<Anchored>>,
    ids: FxHashMap<Position, PositionId>,
    by_site: FxHashMap<Anchored, Vec<PositionId>>,
    /// Those that the model does not know of yet.
    changed: BTreeSet<PositionId>,
    /// Flows into positions that have moved on, which must be admitted anew.
    displaced: Vec<Arc<Flow>>,
    has_changed: bool,
    has_given_up: bool,
}

#[derive(Default)]
pub struct State {
    pub grade: Option<Written>,
    pub ways_in: Vec<WayIn>,
    /// It counts as written.
    pub is_settled: bool,
    /// It was given up because a flood came through it.
    pub is_held_back: bool,
    stage: Stage,
    recounts: usize,
    /// Some value that is not counted has reached it.
    has_copyable: bool,
}

pub struct WayIn {
    pub from: Option<PositionId>,
    pub flow: Arc<Flow>,
}

/// The first thing that a position may still be.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Borrowed,
    Poly,
    Grade,
    Ungraded,
}

impl Positions {
    pub fn ids(&self) -> impl Iterator<Item = PositionId> + use<> {
        self.states.indices()
    }

    pub fn position(&self, id: PositionId) -> &Position {
        &self.positions[id]
    }

    pub fn state(&self, id: PositionId) -> &State {
        &self.states[id]
    }

    pub fn state_of(&self, position: &Position) -> Option<&State> {
        self.ids.get(position).map(|&id| &self.states[id])
    }

    pub fn graded(&self) -> impl Iterator<Item = (&Position, Written)> {
        self.ids()
            .filter_map(|id| Some((&self.positions[id], self.states[id].grade?)))
    }

    /// The inferred position that the value comes from, if it is not from a written grade.
    pub fn source_of(&self, flow: &Flow) -> Option<PositionId> {
        self.behind(*flow.sources.first()?)
            .into_iter()
            .find(|&id| !self.states[id].ways_in.is_empty())
    }

    /// Tells whether the flow's target admits it now.
    pub fn follow(&mut self, places: &Places, flow: &Arc<Flow>) -> bool {
        if self.admit(places, flow) {
            return true;
        }
        self.apply_remedy(places, flow);
        // This spares their callers a check. A count may be out of date, so it waits for one.
        while let Some(flow) = self.displaced.pop() {
            if !self.admit(places, &flow) && flow.is_open() {
                self.apply_remedy(places, &flow);
            }
        }
        false
    }

    pub fn note_way_in(&mut self, places: &Places, flow: &Arc<Flow>) {
        let (from, homes) = (
            self.source_of(flow),
            self.homes(places, flow).unwrap_or_default(),
        );
        for &id in homes.iter().filter_map(|home| self.ids.get(home)) {
            if self.states[id].grade.is_some() {
                self.states[id].ways_in.push(WayIn {
                    from,
                    flow: flow.clone(),
                });
            }
        }
    }

    /// Tells the model what has changed since the last time.
    pub fn store(&mut self, workspace: &mut Workspace) -> Vec<Change> {
        self.has_changed |= !self.changed.is_empty();
        let changed = std::mem::take(&mut self.changed).into_iter();
        put_in_model(
            workspace,
            changed.map(|id| (&self.positions[id], self.sites[id], self.states[id].grade)),
        )
    }

    /// Takes their grades out of the model, until the next `store`.
    pub fn hide(&mut self, ids: &[PositionId], workspace: &mut Workspace) -> Vec<Change> {
        self.changed.extend(ids);
        put_in_model(
            workspace,
            ids.iter().map(|&id| (&self.positions[id], None, None)),
        )
    }

    pub fn has_changed_since_asked(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// Gives up the grades inside the type of a declaration.
    pub fn withdraw_contents(&mut self, places: &Places, at: Declared) {
        let homes = places
            .homes(&Position { at, path: vec![0] })
            .into_iter()
            .flatten();
        for home in homes {
            for (path, _) in places
                .program
                .inferred_marks(home.at)
                .iter()
                .filter(|(path, _)| !path.is_empty())
            {
                let id = self
                    .ids
                    .get(&Position {
                        at: home.at,
                        path: path.clone(),
                    })
                    .copied();
                if let Some(id) = id.filter(|&id| !self.states[id].is_settled) {
                    self.give_up(id);
                }
            }
        }
    }

    pub fn hold_back(&mut self, id: PositionId) {
        self.states[id].is_held_back = true;
        self.give_up(id);
    }

    /// Those stay ungraded, so that this too comes to an end.
    pub fn start_again_if_any_was_given_up(&mut self) -> bool {
        if !std::mem::take(&mut self.has_given_up) {
            return false;
        }
        for (id, state) in self.states.iter_mut_enumerated() {
            if state.stage == Stage::Ungraded {
                state.ways_in.clear();
            } else if !state.is_settled {
                self.changed.extend(std::mem::take(state).grade.map(|_| id));
            }
        }
        true
    }

    /// Makes the grades count as written, and opens the other positions again. Tells whether any is new.
    pub fn settle(&mut self) -> bool {
        if !self
            .states
            .iter()
            .any(|state| state.grade.is_some() && !state.is_settled)
        {
            return false;
        }
        for state in &mut self.states {
            match state.grade {
                Some(_) => state.is_settled = true,
                None => *state = State::default(),
            }
        }
        true
    }

    fn apply_remedy(&mut self, places: &Places, flow: &Flow) {
        match &flow.remedy {
            Remedy::Nothing | Remedy::Withdraw(_) => {}
            Remedy::TakeGrade => self.move_on(&flow.sources, Stage::Grade),
            Remedy::MoveOn if flow.is_open() => self.move_on(&flow.sources, Stage::Poly),
            // What is read from a `@Poly` object has no grade of that kind.
            Remedy::MoveOn => self.move_on(&flow.sources[..flow.sources.len().min(1)], Stage::Poly),
            Remedy::StopCopying(marks) => self.move_on(marks, Stage::Poly),
            Remedy::OweLess(total) => self.owe_less(places, flow, *total),
            Remedy::Recount(total, results) => self.recount(places, flow, *total, results),
        }
    }

    /// The positions that must change for the flow's target to admit it.
    fn homes(&self, places: &Places, flow: &Flow) -> Option<Vec<Position>> {
        let (program, target) = (places.program, flow.target.as_ref()?);
        let mut homes = places.homes(target)?;
        if program
            .type_at(target.at)
            .slot_at(&target.path)
            .is_none_or(is_of_class_variable)
        {
            return None;
        }
        // A result is `@Poly` where the parameters are.
        if let (Declared::Result(method), Written::Grade(Grade::Poly(_))) =
            (target.at, flow.supply?)
        {
            let mut family = [method]
                .into_iter()
                .chain(program.overridden(method).iter().copied());
            let owner = family.rfind(|&method| program.declared_signature(method).is_poly())?;
            homes = vec![Position {
                at: Declared::Result(owner),
                ..target.clone()
            }];
        }
        // An override may have a grade of its own from earlier.
        if !homes.contains(target) && self.grade_of(target).is_some() {
            homes.push(target.clone());
        }
        Some(homes)
    }

    /// Tells whether the target now differs from what the flow was checked against.
    fn admit(&mut self, places: &Places, flow: &Arc<Flow>) -> bool {
        let Some((supply, homes)) = flow.supply.zip(self.homes(places, flow)) else {
            return false;
        };
        let is_copyable = self.is_copyable(places, flow, supply);
        // A loan serves a count better than `@Poly` does, so it is the source that moves on.
        let is_loan = |home: &Position| self.grade_of(home) == Some(Written::Borrowed);
        if matches!(supply, Written::Grade(Grade::Poly(_)))
            && !is_copyable
            && homes.iter().any(is_loan)
        {
            return false;
        }
        let choose = |home: &Position| match self.state_of(home) {
            Some(state) => choice(places, home, state.grade, state.stage, supply)
                .filter(|&grade| !state.is_settled || state.grade == Some(grade)),
            None => choice(places, home, None, Stage::default(), supply),
        };
        let choices: Option<Vec<Written>> = homes.iter().map(choose).collect();
        let (from, mut is_new) = (self.source_of(flow), false);
        for (home, grade) in homes.into_iter().zip(choices.unwrap_or_default()) {
            let id = self.id_of(places, home);
            self.set(id, Some(grade));
            self.states[id].has_copyable |= is_copyable;
            if self.changed.contains(&id) {
                self.states[id].ways_in.push(WayIn {
                    from,
                    flow: flow.clone(),
                });
                is_new = true;
            }
        }
        is_new
    }

    fn is_copyable(&self, places: &Places, flow: &Flow, supply: Written) -> bool {
        match supply {
            Written::Grade(Grade::Poly(_)) => {
                let mut sources = flow
                    .sources
                    .iter()
                    .flat_map(|&mark| self.behind(mark))
                    .peekable();
                sources.peek().is_none()
                    || sources.any(|id| self.states[id].has_copyable || self.states[id].is_settled)
            }
            Written::Grade(grade) => places.rules.algebra.suits_contents(grade),
            Written::Borrowed => false,
        }
    }

    fn move_on(&mut self, marks: &[Mark], after_a_loan: Stage) {
        for &mark in marks {
            let (grade, next) = match mark.value {
                MarkValue::Borrowed => (Written::Borrowed, after_a_loan),
                MarkValue::Poly => (POLY, Stage::Grade),
                _ => continue,
            };
            for id in self.behind(mark) {
                let Some(method) = self.positions[id].at.method() else {
                    continue;
                };
                if !self.positions[id].is_given() || !self.may_leave(id, grade) {
                    continue;
                }
                let state = &mut self.states[id];
                state.stage = next;
                self.displaced
                    .extend(state.ways_in.iter().rev().map(|way| way.flow.clone()));
                self.set(id, None);
                self.drop_poly_result(method);
            }
        }
    }

    /// The parameters that are still `@Poly` bring it back if they need it.
    fn drop_poly_result(&mut self, method: MethodId) {
        for path in [vec![], vec![0]] {
            let id = self
                .ids
                .get(&Position {
                    at: Declared::Result(method),
                    path,
                })
                .copied();
            if let Some(id) = id.filter(|&id| self.may_leave(id, POLY)) {
                self.set(id, None);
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
            let id = self
                .ids
                .get(&Position::own(Declared::Result(method)))
                .copied();
            if let (Some(id), Some(Grade::Nat(total)), Grade::Nat(budget), Grade::Nat(cost @ 2..)) =
                (id, total, budget, cost)
                && self.may_leave(id, Written::Grade(Grade::Nat(cost)))
            {
                let rest = cost
                    .saturating_sub(total.saturating_sub(budget).max(1))
                    .max(1);
                return self.set(id, Some(Written::Grade(Grade::Nat(rest))));
            }
        }
        for id in self.behind(mark) {
            let position = &self.positions[id];
            if !self.may_leave(id, Written::Grade(budget)) || !position.path.is_empty() {
                continue;
            }
            self.states[id].recounts += 1;
            let is_possible = |&total: &Grade| {
                total != budget
                    && algebra.leq(budget, total)
                    && !algebra.is_unrestricted(total)
                    && places.edits(position, Written::Grade(total)).is_some()
            };
            match total
                .filter(is_possible)
                .filter(|_| self.states[id].recounts < MAX_RECOUNTS)
            {
                Some(total) => self.set(id, Some(Written::Grade(total))),
                None => self.give_up(id),
            }
        }
    }

    /// The caller may then pay the rest.
    fn owe_less(&mut self, places: &Places, flow: &Flow, total: Grade) {
        let (Some(&mark), Some(owed)) = (flow.sources.first(), flow.supply) else {
            return;
        };
        for id in self.behind(mark) {
            let position = &self.positions[id];
            if position.is_given()
                && self.may_leave(id, owed)
                && self.states[id].recounts < MAX_RECOUNTS
                && places.edits(position, Written::Grade(total)).is_some()
            {
                self.states[id].recounts += 1;
                self.set(id, Some(Written::Grade(total)));
            }
        }
    }

    fn may_leave(&self, id: PositionId, grade: Written) -> bool {
        self.states[id].grade == Some(grade) && !self.states[id].is_settled
    }

    fn give_up(&mut self, id: PositionId) {
        (self.states[id].stage, self.has_given_up) = (Stage::Ungraded, true);
        self.set(id, None);
    }

    fn set(&mut self, id: PositionId, grade: Option<Written>) {
        let state = &mut self.states[id];
        let reached = match grade {
            None | Some(Written::Borrowed) => Stage::Borrowed,
            Some(POLY) => Stage::Poly,
            Some(_) => Stage::Grade,
        };
        state.stage = state.stage.max(reached);
        if std::mem::replace(&mut state.grade, grade) != grade {
            self.changed.insert(id);
        }
    }

    fn grade_of(&self, position: &Position) -> Option<Written> {
        self.state_of(position)?.grade
    }

    fn id_of(&mut self, places: &Places, position: Position) -> PositionId {
        if let Some(&id) = self.ids.get(&position) {
            return id;
        }
        let id = self.states.push(State::default());
        let site = position
            .location(places.program)
            .map(|location| places.program.anchor(location));
        if let Some(site) = site {
            self.by_site.entry(site).or_default().push(id);
        }
        self.sites.push(site);
        self.ids.insert(position.clone(), id);
        self.positions.push(position)
    }

    /// The inferred positions that the mark may be of.
    fn behind(&self, mark: Mark) -> Vec<PositionId> {
        mark.site
            .and_then(|site| self.by_site.get(&site))
            .cloned()
            .unwrap_or_default()
    }
}

fn put_in_model<'p>(
    workspace: &mut Workspace,
    grades: impl Iterator<Item = (&'p Position, Option<Anchored>, Option<Written>)>,
) -> Vec<Change> {
    let change = |(position, site, grade): (&Position, Option<Anchored>, Option<Written>)| {
        let program = &workspace.program;
        let value = grade.and_then(|grade| mark_value(&workspace.stage_one.grades.values, grade));
        let (before, mut marks): (Vec<_>, Vec<_>) = program
            .inferred_marks(position.at)
            .iter()
            .cloned()
            .partition(|(path, _)| *path == position.path);
        let is_fixed = before
            .iter()
            .map(|(_, mark)| mark.value)
            .chain(value)
            .any(|value| value != MarkValue::Poly);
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
        let (classes, only_name) = workspace.program.set_inferred_marks(position.at, marks);
        Change {
            at: position.at,
            effect: match position.is_given() {
                true if position.path.is_empty() => Effect::Admits,
                true => Effect::Constrains,
                false if is_fixed => Effect::Supplies,
                false if position.path.is_empty() => Effect::Admits,
                false => Effect::Constrains,
            },
            classes,
            only_name,
        }
    };
    grades.map(change).collect()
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
