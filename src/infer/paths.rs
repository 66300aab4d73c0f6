//! The way from a written grade to a finding, through the positions that were inferred.

use super::flows::Flow;
use super::places::Position;
use super::positions::Positions;
use crate::finding::PathStep;
use crate::model::{Declared, Mark, Program};
use crate::source::{FileId, Location};
use rustc_hash::{FxHashMap, FxHashSet};

/// By where each finding starts in the text as the user wrote it.
#[derive(Default)]
pub struct Paths(FxHashMap<(FileId, usize), Vec<PathStep>>);

impl Paths {
    pub(super) fn new<'f>(
        program: &Program,
        positions: &Positions,
        flows: impl Iterator<Item = &'f Flow>,
    ) -> Paths {
        let mut paths = FxHashMap::default();
        for flow in flows.filter(|flow| flow.supply.is_some()) {
            let mut steps = way_to(program, positions, flow);
            if steps.len() > 1 {
                steps.push(step(
                    program,
                    flow.sink.unwrap_or(flow.location),
                    "here".into(),
                ));
                let start = step(program, flow.location, String::new());
                paths
                    .entry((start.file, start.range.start))
                    .or_insert(steps);
            }
        }
        Paths(paths)
    }

    pub fn of(&self, file: FileId, offset: usize) -> &[PathStep] {
        self.0.get(&(file, offset)).map_or(&[], |steps| steps)
    }
}

/// Waves spread one call at a time, so the first flow into each position lies on a shortest path.
fn way_to<'p>(program: &Program, positions: &'p Positions, mut flow: &'p Flow) -> Vec<PathStep> {
    let (mut steps, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(&mark) = flow.sources.first() {
        let mut inferred = positions
            .behind(mark)
            .filter(|(_, state)| state.cause.is_some());
        let Some((position, state)) = inferred.find(|(position, _)| seen.insert(position)) else {
            steps.extend(
                written_step(program, mark).filter(|_| positions.behind(mark).next().is_none()),
            );
            break;
        };
        steps.extend(
            position
                .location(program)
                .map(|location| step(program, location, describe(program, position))),
        );
        let Some(cause) = &state.cause else { break };
        flow = cause;
    }
    steps.reverse();
    steps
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
