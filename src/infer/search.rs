//! Checks waves of parts, and follows their flows until nothing changes.

use super::agenda::{Agenda, Urgency};
use super::bodies::Bodies;
use super::floods;
use super::flows::{Flow, Remedy};
use super::parts::{Change, Concerned, Parts};
use super::places::Places;
use super::positions::{PositionId, Positions};
use super::replays::Replays;
use super::routes::Routes;
use super::waves;
use crate::generate::annotator::Aliases;
use crate::model::Part;
use crate::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Search<'w> {
    workspace: &'w mut Workspace,
    bodies: Arc<Bodies>,
    parts: Parts,
    pub positions: Positions,
    aliases: Aliases,
    /// What was wrong with each part when it was last checked.
    failing: FxHashMap<Part, Vec<Arc<Flow>>>,
    /// Where those flows come from that no grade can mend.
    leaks: FxHashMap<Part, Vec<PositionId>>,
    /// Most searches never start again, and pay nothing for these.
    replays: Option<Replays>,
}

impl<'w> Search<'w> {
    pub fn new(workspace: &'w mut Workspace) -> Self {
        let bodies = Arc::new(Bodies::default());
        let parts = Parts::new(&workspace.program, bodies.clone());
        workspace.watch_signatures();
        Search {
            workspace,
            bodies,
            parts,
            positions: Positions::default(),
            aliases: Aliases::default(),
            failing: FxHashMap::default(),
            leaks: FxHashMap::default(),
            replays: None,
        }
    }

    pub fn places(&self) -> Places<'_> {
        Places::new(self.workspace.rules(), &self.bodies, &self.aliases)
    }

    /// Tells whether a position had to be given up. What followed from it goes with it.
    pub fn run_from(&mut self, mut start: Vec<Part>) -> bool {
        self.parts.put_in_order(&self.workspace.program, &mut start);
        let mut has_given_up = false;
        loop {
            self.failing.clear();
            self.leaks.clear();
            // Parts that pass leave no trace, so it does not matter how many of them it starts from.
            self.follow(start, false);
            start = self.failing_parts();
            self.spread();
            if !self.positions.start_again_if_any_was_given_up() {
                return has_given_up;
            }
            has_given_up = true;
            self.replays.get_or_insert_default();
            self.store();
            self.parts.forget_checks();
        }
    }

    pub fn failing_parts(&self) -> Vec<Part> {
        let mut parts = Vec::from_iter(self.failing.keys().copied());
        self.parts.put_in_order(&self.workspace.program, &mut parts);
        parts
    }

    pub fn remaining(&self) -> Vec<&Flow> {
        let parts = self.failing_parts().into_iter();
        parts
            .flat_map(|part| &self.failing[&part])
            .map(Arc::as_ref)
            .collect()
    }

    /// A flow into a position that has its grade already does not fail, and so was never seen. Those on
    /// the findings' paths lose their grades for a moment, which shows every way into them.
    pub fn find_shortcuts(&mut self) {
        let routes = Routes::new(&self.positions);
        let ends = self
            .remaining()
            .into_iter()
            .filter_map(|flow| self.positions.source_of(flow));
        let mut by_distance: BTreeMap<usize, Vec<PositionId>> = BTreeMap::new();
        for id in routes
            .leading_to(ends)
            .filter(|&id| routes.distance(id) > 1)
        {
            by_distance.entry(routes.distance(id)).or_default().push(id);
        }
        for ids in by_distance.into_values() {
            let changes = self.hide(&ids);
            let Concerned {
                mut reached,
                calling,
            } = self.parts.concerned_by(self.workspace, &changes, false);
            reached.extend(calling);
            self.parts
                .put_in_order(&self.workspace.program, &mut reached);
            let flows = self.flows_in(&reached);
            self.store();
            let places = Places::new(self.workspace.rules(), &self.bodies, &self.aliases);
            flows
                .iter()
                .for_each(|flow| self.positions.note_way_in(&places, flow));
        }
    }

    /// That takes a while, and no one needs to wait for it.
    pub fn free(self) {
        let held = (self.bodies, self.parts, self.positions, self.replays);
        rayon::spawn(move || drop(held));
    }

    pub fn take_back(&mut self) {
        let all = Vec::from_iter(self.positions.ids());
        self.hide(&all);
    }

    fn store(&mut self) -> Vec<Change> {
        let changes = self.positions.store(self.workspace);
        self.take_in(changes)
    }

    fn hide(&mut self, ids: &[PositionId]) -> Vec<Change> {
        let changes = self.positions.hide(ids, self.workspace);
        self.take_in(changes)
    }

    fn take_in(&mut self, changes: Vec<Change>) -> Vec<Change> {
        let mut signatures = FxHashSet::default();
        for change in &changes {
            signatures.extend(
                change
                    .classes
                    .iter()
                    .map(|&class| (class, change.only_name)),
            );
        }
        self.workspace.after_signatures_changed(&signatures);
        if let Some(replays) = &mut self.replays {
            replays.after_signatures_changed(&signatures);
        }
        changes
    }

    fn spread(&mut self) {
        let (mut agenda, mut watch) = (Agenda::default(), floods::Watch::default());
        while let Some(wave) = self.next_wave(&mut agenda) {
            let has_new_leaks = self.follow(wave, true);
            let leaks = self.leaks.values().flatten().copied();
            if has_new_leaks && let Some(inlet) = watch.inlet(&self.positions, leaks) {
                return self.positions.hold_back(inlet);
            }
        }
        let places = Places::new(self.workspace.rules(), &self.bodies, &self.aliases);
        for flow in self.failing.values().flatten() {
            if let Remedy::Withdraw(at) = flow.remedy {
                self.positions.withdraw_contents(&places, at);
            }
        }
    }

    fn next_wave(&mut self, agenda: &mut Agenda) -> Option<Vec<Part>> {
        let changes = self.store();
        let concerned = self.parts.concerned_by(self.workspace, &changes, true);
        agenda.add(&concerned.reached, Urgency::Reached);
        agenda.add(&concerned.calling, Urgency::Calling);
        if agenda.is_empty() && self.positions.has_changed_since_asked() {
            agenda.add(
                &self.parts.leaning_on_summaries(&self.workspace.program),
                Urgency::Calling,
            );
        }
        agenda.next_wave()
    }

    /// Tells whether it met a flow that no grade can mend.
    fn follow(&mut self, wave: Vec<Part>, notes_passing: bool) -> bool {
        let places = Places::new(self.workspace.rules(), &self.bodies, &self.aliases);
        let mut has_leaks = false;
        waves::check(&places, self.replays.as_ref(), &wave, |part, checked| {
            if notes_passing || !checked.flows.is_empty() {
                self.parts.note(part, checked);
            }
            let mut leaks = Vec::new();
            for flow in &checked.flows {
                if !self.positions.follow(&places, flow) && !flow.is_open() {
                    leaks.extend(self.positions.source_of(flow));
                }
            }
            has_leaks |= !leaks.is_empty();
            keep_if_any(&mut self.leaks, part, leaks);
            keep_if_any(&mut self.failing, part, checked.flows.clone());
        });
        has_leaks
    }

    fn flows_in(&mut self, wave: &[Part]) -> Vec<Arc<Flow>> {
        let places = Places::new(self.workspace.rules(), &self.bodies, &self.aliases);
        let mut flows = Vec::new();
        waves::check(&places, self.replays.as_ref(), wave, |part, checked| {
            if !checked.flows.is_empty() {
                self.parts.note(part, checked);
            }
            flows.extend_from_slice(&checked.flows);
        });
        flows
    }
}

fn keep_if_any<T>(by_part: &mut FxHashMap<Part, Vec<T>>, part: Part, items: Vec<T>) {
    if items.is_empty() {
        by_part.remove(&part);
    } else {
        by_part.insert(part, items);
    }
}
