//! Restates the violations that Lombok causes in the terms of what the user wrote.

use crate::finding::Code;
use crate::model::{MethodId, Program};
use crate::rules::violation::{Generated, Violation, ViolationKind};
use crate::source::{Location, Place, Span};
use crate::syntax::generated::Purpose;
use crate::syntax::tree::Placement;

/// All that one `toString()` or `hashCode()` shows becomes one violation, at the class.
pub fn restated(program: &Program, violations: Vec<Violation>) -> Vec<Violation> {
    let (mut kept, mut shown) = (Vec::new(), Vec::<(MethodId, Vec<Location>)>::new());
    for violation in violations {
        let Some(method) = showing_method(program, &violation) else {
            kept.push(match unmodelled_cause(program, &violation) {
                Some(annotation) => Violation {
                    kind: ViolationKind::Generated(Generated::Unmodelled(annotation)),
                    implicit: None,
                    ..violation
                },
                None => violation,
            });
            continue;
        };
        match shown.iter_mut().find(|(known, _)| *known == method) {
            Some((_, places)) => places.push(violation.location),
            None => shown.push((method, vec![violation.location])),
        }
    }
    kept.extend(
        shown
            .into_iter()
            .map(|(method, places)| at_class(program, method, places)),
    );
    kept
}

fn showing_method(program: &Program, violation: &Violation) -> Option<MethodId> {
    let method = program.generated_method_at(violation.location)?;
    let purpose = program.purpose(method)?;
    let is_about_a_value = !matches!(
        violation.kind,
        ViolationKind::UnresolvedNamesake { .. }
            | ViolationKind::Unreadable(_)
            | ViolationKind::BadOverride { .. }
    );
    (is_about_a_value && (purpose == Purpose::ToString || purpose.only_warns())).then_some(method)
}

fn at_class(program: &Program, method: MethodId, mut places: Vec<Location>) -> Violation {
    places.sort();
    let class = match program.purpose(method) {
        Some(Purpose::BuilderToString) => program.class(method.class).outer,
        _ => None,
    };
    let location = match program.class(class.unwrap_or(method.class)).place() {
        Place::Source(location) => location,
        Place::Outside(_) => places[0],
    };
    Violation {
        location,
        kind: ViolationKind::Generated(Generated::Shows { method, places }),
        implicit: None,
    }
}

/// The calls that `@ExtensionMethod` and `@Helper` redirect are left unresolved, and no jar would mend
/// that. Nor can the user grade the function that `@WithBy` takes.
fn unmodelled_cause(program: &Program, violation: &Violation) -> Option<Location> {
    let Location { file, span } = violation.location;
    let unit = program.unit(file);
    // The first piece of such a method is blamed on its annotation.
    if let Some(member) = unit.generated.member_at(span.start)
        && member.purpose == Purpose::WithBy
    {
        let start = member.span.start;
        return Some(file.at(Span {
            start,
            end: start + 1,
        }));
    }
    if !unit.generated.redirects_calls || violation.code() != Code::Unresolved {
        return None;
    }
    let cause = unit.classes.iter().find_map(|class| {
        let within = |name, reach: Span| {
            let found = unit.lombok_annotation(&class.annotations, name);
            found.filter(|_| reach.contains(span.start))
        };
        within("ExtensionMethod", class.span).or_else(|| match class.placement {
            Placement::Local { scope } => within("Helper", scope),
            _ => None,
        })
    });
    cause.map(|annotation| file.at(annotation.span))
}
