//! Chooses grades for ungraded declarations. It only proposes annotations: the ordinary checker then
//! judges the annotated text, so nothing here can make a wrong program pass.
//!
//! It works in waves. Each checks parts that a change may concern, and turns what fails into changes.
//! A position only moves on, from `@Borrowed` to `@Poly` to a grade to none, so the waves end.

mod agenda;
mod annotations;
mod bodies;
mod choices;
mod floods;
mod flows;
mod holders;
mod origins;
mod parts;
mod paths;
mod places;
mod positions;
mod questions;
mod replays;
mod routes;
mod search;
mod waves;

pub use paths::Paths;

use crate::finding::Edit;
use crate::model::Part;
use crate::workspace::Workspace;
use search::Search;

pub struct Inferred {
    pub edits: Vec<Edit>,
    pub annotations: usize,
    /// For the findings that remain.
    pub paths: Paths,
}

/// Leaves the workspace with the inferred grades in its model, and fit for nothing else.
pub fn infer(workspace: &mut Workspace) -> Inferred {
    let start = parts::touching_grades(workspace);
    let mut search = Search::new(workspace);
    let inferred = complete(&mut search, start);
    search.free();
    inferred
}

/// Infers the same, given the parts that have findings, and leaves the workspace as it was.
pub fn infer_aside(workspace: &mut Workspace, failing: &[Part]) -> Inferred {
    let members = failing
        .iter()
        .copied()
        .filter(|part| matches!(part, Part::Member(_)));
    workspace.trying(|workspace| {
        let mut search = Search::new(workspace);
        let inferred = complete(&mut search, members.collect());
        search.take_back();
        inferred
    })
}

fn complete(search: &mut Search, mut start: Vec<Part>) -> Inferred {
    // A second run would take the grades as written and try again what was given up, so this one does.
    while search.run_from(start) && search.positions.settle() {
        start = search.failing_parts();
    }
    search.find_shortcuts();
    let places = search.places();
    Inferred {
        edits: annotations::edits(&places, &search.positions),
        annotations: search.positions.graded().count(),
        paths: Paths::new(&places, &search.positions, &search.remaining()),
    }
}
