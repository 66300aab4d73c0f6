//! Guesses where a value has its grade from, when the violation does not say.

use super::places::Places;
use crate::algebra::Grade;
use crate::model::reads::Read;
use crate::model::{ClassId, Mark, Member, MethodId};
use crate::source::Location;
use crate::syntax::lexer::tokens;
use crate::syntax::tree::Name;
use rustc_hash::FxHashSet;

pub fn marks_of(places: &Places, method: MethodId) -> Vec<Mark> {
    let signature = places.program.signature(method);
    let mut marks = Vec::from_iter(signature.receiver);
    for ty in signature.types() {
        marks.extend(ty.mark());
        ty.inner_marks(&mut marks);
    }
    marks
}

/// A value that came out of a container has no mark of its own. It is then from a member that the
/// code names there, from the method's signature, or from a member that it names elsewhere.
pub fn likely_sources(
    places: &Places,
    member: Member,
    reads: &FxHashSet<Read>,
    location: Location,
    grade: Grade,
) -> Vec<Mark> {
    let program = places.program;
    let local = program
        .classes_within(member)
        .into_iter()
        .flat_map(|class| program.methods(class));
    let around = local.filter(|&method| {
        program
            .member_span(Member::Method(method))
            .contains(location.span.start)
    });
    let own = match member {
        Member::Method(method) => Some(method),
        _ => None,
    };
    let mut marks = Vec::new();
    let (here, elsewhere): (Vec<_>, Vec<_>) = {
        let words = Vec::from_iter(tokens(program.text(location)).map(|token| token.text));
        named_in_order(places, reads)
            .into_iter()
            .filter(|_| !grade.is_symbolic())
            .partition(|(_, name)| words.contains(&name.as_str()))
    };
    here.into_iter()
        .for_each(|named| add_marks_of(places, named, &mut marks));
    marks.extend(
        around
            .chain(own)
            .flat_map(|method| marks_of(places, method)),
    );
    elsewhere
        .into_iter()
        .for_each(|named| add_marks_of(places, named, &mut marks));
    let is_alike = |own: Grade| own == grade || (own.is_symbolic() && grade.is_symbolic());
    marks.retain(|&mark| is_alike(places.rules.grades.of(mark)));
    marks
}

fn named_in_order(places: &Places, reads: &FxHashSet<Read>) -> Vec<(ClassId, Name)> {
    let mut named = Vec::from_iter(reads.iter().filter_map(|read| match *read {
        Read::Named(class, name) => Some((class, name)),
        _ => None,
    }));
    named.sort_by_key(|&(class, name)| {
        (
            name.as_str(),
            places.program.class(class).name.as_str(),
            class,
        )
    });
    named
}

/// What it supplies, and what an array or a container that is passed to it must hold.
fn add_marks_of(places: &Places, (class, name): (ClassId, Name), marks: &mut Vec<Mark>) {
    let program = places.program;
    let fields = program
        .declared_field(class, name)
        .map(|field| program.field_type(field));
    let signatures = Vec::from_iter(
        program
            .declared_methods(class, name)
            .map(|method| program.signature(method)),
    );
    for ty in fields
        .into_iter()
        .chain(signatures.iter().map(|signature| &signature.result))
    {
        ty.inner_marks(marks);
        marks.extend(ty.mark());
    }
    signatures
        .iter()
        .flat_map(|signature| &signature.parameters)
        .for_each(|ty| ty.inner_marks(marks));
}
