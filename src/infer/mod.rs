//! Chooses grades for ungraded declarations. It only proposes annotations: the ordinary checker then
//! judges the annotated text, so nothing here can make a wrong program pass.
//!
//! It works in waves. Each checks the parts that a change may concern, and turns what fails into
//! changes. A position only moves on, from `@Borrowed` to `@Poly` to a grade, so the waves end.

mod annotations;
mod flows;
mod parts;
mod paths;
mod places;
mod positions;

pub use paths::Paths;

use crate::finding::Edit;
use crate::generate::annotator::Aliases;
use crate::model::Part;
use crate::workspace::Workspace;
use flows::Flow;
use parts::Parts;
use places::Places;
use positions::Positions;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub struct Inferred {
    pub edits: Vec<Edit>,
    pub annotations: usize,
    /// For the findings that remain.
    pub paths: Paths,
}

/// Leaves the workspace with the inferred grades in its model, and fit for nothing else.
pub fn infer(workspace: &mut Workspace) -> Inferred {
    let mut parts = Parts::new(workspace);
    let (mut positions, aliases) = (Positions::default(), Aliases::default());
    let mut remaining: FxHashMap<Part, Vec<Flow>> = FxHashMap::default();
    workspace.program.start_noting_reads();
    let mut wave = parts.first_wave();
    while !wave.is_empty() {
        while !wave.is_empty() {
            let places = Places::new(workspace.rules(), &parts, &aliases);
            let check = |&part: &Part| flows::check(workspace.rules(), &parts, &places, part);
            let checked: Vec<_> = wave.par_iter().map(check).collect();
            for outcome in &checked {
                outcome
                    .flows
                    .iter()
                    .for_each(|flow| positions.follow(&places, flow));
            }
            for (part, outcome) in wave.into_iter().zip(checked) {
                parts.note(part, outcome.reads, outcome.asked_summaries);
                remaining.insert(part, outcome.flows);
            }
            let changed = positions.store(workspace);
            wave = parts.concerned_by(workspace, &changed);
        }
        // What followed from a position that has been given up must go with it.
        if positions.start_again_if_any_was_given_up() {
            let changed = positions.store(workspace);
            wave = parts.concerned_by(workspace, &changed);
            wave.extend(parts.first_wave());
            parts.put_in_order(&workspace.program, &mut wave);
        } else if positions.has_changed_since_asked() {
            wave = parts.leaning_on_summaries(&workspace.program);
        }
    }
    let places = Places::new(workspace.rules(), &parts, &aliases);
    Inferred {
        edits: annotations::edits(&places, &positions),
        annotations: positions.graded().count(),
        paths: Paths::new(&workspace.program, &positions, remaining.values().flatten()),
    }
}
