//! Chooses the kinds that take part in a run, and reports what keeps them from being a direct
//! refinement.

use super::GradeClasses;
use crate::algebra::{Grade, Hom, KindId, Refinement, RefinementError};
use crate::finding::{Code, Diagnostic};
use crate::model::Program;

/// Kinds that an error involves are left out, and their grades among `values` become `Error`.
pub fn connect(
    program: &Program,
    classes: &GradeClasses,
    values: &mut [Grade],
    wants_all: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Refinement {
    let is_standard = |hom: &Hom| {
        program
            .class(classes.homs[hom.number as usize].class)
            .package
            == "gradus.std"
    };
    let mut homs: Vec<Hom> = classes.homs.iter().map(|hom| hom.hom).collect();
    // An unused standard kind stays out, or its homomorphisms could clash with a user's own
    // product.
    let mut kinds: Vec<KindId> = (0..classes.kinds.len() as u16).map(KindId).collect();
    let is_named = |kind: KindId| {
        wants_all
            || !classes.kinds[kind.index()].is_standard
            || values
                .iter()
                .any(|value| matches!(value, Grade::User(own, _) if *own == kind))
            || homs
                .iter()
                .any(|hom| !is_standard(hom) && [hom.from, hom.to].contains(&kind))
    };
    kinds.retain(|&kind| {
        classes.kinds[kind.index()].factory.is_some()
            && (is_named(kind) || homs.iter().any(|hom| hom.to == kind && is_named(hom.from)))
    });
    let mut broken: Vec<Hom> = classes
        .homs
        .iter()
        .filter(|hom| !hom.is_usable)
        .map(|hom| hom.hom)
        .collect();
    loop {
        kinds.retain(|kind| !broken.iter().any(|hom| [hom.from, hom.to].contains(kind)));
        homs.retain(|hom| kinds.contains(&hom.from) && kinds.contains(&hom.to));
        match Refinement::new(&kinds, &homs) {
            Ok(refinement) => {
                values
                    .iter_mut()
                    .filter(|value| matches!(value, Grade::User(kind, _) if !kinds.contains(kind)))
                    .for_each(|value| *value = Grade::Error);
                return refinement;
            }
            Err(error) => {
                diagnostics.push(describe(program, classes, &error));
                broken = error.homs();
            }
        }
    }
}

fn describe(program: &Program, classes: &GradeClasses, error: &RefinementError) -> Diagnostic {
    let kind = |kind: KindId| {
        format!(
            "`{}`",
            program.display_name(classes.kinds[kind.index()].class)
        )
    };
    let class = |hom: &Hom| classes.homs[hom.number as usize].class;
    let through = |homs: &[Hom]| {
        homs.iter()
            .map(|hom| format!("`{}`", program.display_name(class(hom))))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (start, end) = (
        |path: &[Hom]| path.first().map(|hom| kind(hom.from)).unwrap_or_default(),
        |path: &[Hom]| path.last().map(|hom| kind(hom.to)).unwrap_or_default(),
    );
    let mut homs = error.homs();
    let (message, help) = match error {
        RefinementError::Cycle(cycle) => (
            format!(
                "{} refines itself, through {}",
                start(cycle),
                through(cycle)
            ),
            "remove one of these homomorphisms",
        ),
        RefinementError::TwoPaths(first, second) => (
            format!(
                "{} refines {} in two ways: through {}, and through {}",
                start(first),
                end(first),
                through(first),
                through(second)
            ),
            "remove a homomorphism, so that one path is left",
        ),
        RefinementError::NoLeastAncestor([left, right]) => (
            format!(
                "{} and {} both refine {} and {}, and neither of those refines the other (see {})",
                start(&left[0]),
                start(&right[0]),
                end(&left[0]),
                end(&left[1]),
                through(&homs)
            ),
            "let one of the two refine the other, or let both refine one kind that refines the two ancestors",
        ),
    };
    homs.sort_by_key(|hom| hom.number);
    let places: Vec<_> = homs
        .iter()
        .map(|hom| {
            (
                program.class(class(hom)).place(),
                format!("{} to {}", kind(hom.from), kind(hom.to)),
            )
        })
        .collect();
    let (place, label) = places[places.len() - 1].clone();
    let diagnostic = Diagnostic::error(Code::BadRefinement, place, message)
        .label(label)
        .help(help);
    places
        .into_iter()
        .fold(diagnostic, |diagnostic, (place, label)| {
            diagnostic.related(place, label)
        })
}
