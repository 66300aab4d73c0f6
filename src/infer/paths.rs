//! The way from a written grade to a finding, through the positions that were inferred.

use super::floods::{FLOOD_FINDINGS, FLOOD_POSITIONS};
use super::flows::Flow;
use super::places::{Places, Position};
use super::positions::Positions;
use super::routes::Routes;
use crate::finding::{Diagnostic, PathStep};
use crate::model::{Declared, Mark, Program};
use crate::source::{FileId, Location};
use rustc_hash::FxHashMap;

/// By where each finding starts in the text as the user wrote it.
#[derive(Default)]
pub struct Paths(FxHashMap<(FileId, usize), Path>);

struct Path {
    steps: Vec<PathStep>,
    /// Why inference did not go on.
    note: Option<String>,
}

impl Paths {
    pub(super) fn new(places: &Places, positions: &Positions, flows: &[&Flow]) -> Paths {
        let (program, routes, mut paths) =
            (places.program, Routes::new(positions), FxHashMap::default());
        for flow in flows.iter().filter(|flow| flow.supply.is_some()) {
            let mut steps = way_to(program, positions, &routes, flow);
            let note = flow
                .target
                .as_ref()
                .and_then(|target| why_held_back(places, positions, target));
            if !steps.is_empty() {
                steps.push(step(
                    program,
                    flow.sink.unwrap_or(flow.location),
                    "here".into(),
                ));
            }
            if !steps.is_empty() || note.is_some() {
                let start = step(program, flow.location, String::new());
                let path = paths
                    .entry((start.file, start.range.start))
                    .or_insert(Path { steps, note: None });
                path.note = path.note.take().or(note);
            }
        }
        Paths(paths)
    }

    pub fn add_to(&self, diagnostic: &mut Diagnostic, file: FileId, offset: usize) {
        if let Some(path) = self.0.get(&(file, offset)) {
            diagnostic.path = path.steps.clone();
            diagnostic.notes.extend(path.note.clone());
        }
    }
}

/// Nothing if no inferred position lies on it.
fn way_to(program: &Program, positions: &Positions, routes: &Routes, flow: &Flow) -> Vec<PathStep> {
    let mut ids = Vec::from_iter(
        positions
            .source_of(flow)
            .into_iter()
            .flat_map(|id| routes.back_from(id)),
    );
    ids.reverse();
    let written = ids
        .first()
        .and_then(|&id| routes.way_in(id)?.flow.sources.first());
    let inferred = ids.iter().filter_map(|&id| {
        let (position, way_in) = (positions.position(id), routes.way_in(id)?);
        let mut label = describe(program, position);
        // Of all the code that calls the method or sets the field, this is what passes the value.
        if !matches!(position.at, Declared::Result(_)) {
            label += &format!(
                " (from {})",
                line_of(program, way_in.flow.sink.unwrap_or(way_in.flow.location))
            );
        }
        Some(step(program, position.location(program)?, label))
    });
    written
        .and_then(|&mark| written_step(program, mark))
        .into_iter()
        .chain(inferred)
        .collect()
}

fn why_held_back(places: &Places, positions: &Positions, target: &Position) -> Option<String> {
    let is_held_back = |home: &Position| {
        positions
            .state_of(home)
            .is_some_and(|state| state.is_held_back)
    };
    let home = places.homes(target)?.into_iter().find(is_held_back)?;
    Some(format!(
        "inference stops here: a grade on {} would spread to over {FLOOD_POSITIONS} declarations and {FLOOD_FINDINGS} findings; write it to see them",
        describe(places.program, &home)
    ))
}

fn line_of(program: &Program, Location { file, span }: Location) -> String {
    let file = program.file(file);
    let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
    format!(
        "{name}:{}",
        file.line_and_column(file.original_range(span).start).0
    )
}

fn written_step(program: &Program, mark: Mark) -> Option<PathStep> {
    let location = program.locate(mark.site?);
    Some(step(
        program,
        location,
        format!("`{}`", program.text(location)),
    ))
}

fn describe(program: &Program, position: &Position) -> String {
    let name = program.member_name(position.at.member());
    let whole = match position.at {
        Declared::Field(_) => format!("`{name}`"),
        Declared::Result(_) => format!("result of `{name}`"),
        Declared::Receiver(_) => format!("receiver of `{name}`"),
        Declared::Parameter(method, index) => {
            let parameter = program
                .written_parameters(method)
                .get(index)
                .map(|written| written.name.name);
            format!("`{}` of `{name}`", parameter.unwrap_or_default())
        }
    };
    if position.path.is_empty() {
        whole
    } else {
        format!("contents of {whole}")
    }
}

fn step(program: &Program, Location { file, span }: Location, label: String) -> PathStep {
    PathStep {
        file,
        range: program.file(file).original_range(span),
        label,
    }
}
