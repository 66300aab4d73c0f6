//! Checks one part, and restates what fails as flows from one position to another.

use super::origins::{likely_sources, marks_of};
use super::places::{Places, Position};
use super::questions::{Asked, Watched};
use crate::algebra::Grade;
use crate::analysis::{self, Code, Relevance};
use crate::model::reads::{self, Read};
use crate::model::{Declared, Mark, MarkValue, Member, MethodId, Opening, Part, Program, Type};
use crate::rules::Rules;
use crate::rules::violation::{
    self, Cause, Conflict, Debtor, Overuse, Reason, Source, Step, Violation, ViolationKind, Written,
};
use crate::source::Location;
use crate::syntax::tree::{Flags, Stmt};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::sync::Arc;

pub struct Checked {
    pub flows: Vec<Arc<Flow>>,
    pub reads: FxHashSet<Read>,
    pub asked: Asked,
}

/// A value that gets somewhere that does not admit it.
#[derive(Clone)]
pub struct Flow {
    pub location: Location,
    /// Where it is demanded, if that is elsewhere.
    pub sink: Option<Location>,
    /// The marks that it may have its grade from.
    pub sources: Vec<Mark>,
    pub supply: Option<Written>,
    pub target: Option<Position>,
    pub remedy: Remedy,
}

/// What to change if the target cannot.
#[derive(Clone)]
pub enum Remedy {
    Nothing,
    /// The source is to be something else than `@Borrowed` or `@Poly`.
    MoveOn,
    /// The source is borrowed, and meets a demand that `@Poly` would not meet either.
    TakeGrade,
    /// The source's uses add up to this, or to no grade of its kind. Results among them may supply less.
    Recount(Option<Grade>, Vec<(MethodId, Grade)>),
    /// The source is owed, and its uses add up to just this on every path.
    OweLess(Grade),
    /// A callee's `@Poly` copies a value that cannot be copied, or may drop one that is owed.
    StopCopying(Vec<Mark>),
    /// A container of ungraded values is passed to this parameter. If nothing else helps, its contents stay
    /// ungraded, so that the finding is at the secret and not at code that has none.
    Withdraw(Declared),
}

impl Flow {
    /// Whether the value is borrowed or `@Poly`, and so has no grade of its own.
    pub fn is_open(&self) -> bool {
        matches!(
            self.supply,
            Some(Written::Borrowed | Written::Grade(Grade::Poly(_)))
        )
    }
}

pub fn check(places: &Places, part: Part) -> Checked {
    let rules = places.rules;
    let watched = Watched::new(rules.queries);
    let (rules, program) = (rules.asking(&watched), rules.program);
    let (mut flows, reads) = reads::noted(|| {
        let Some((file, _)) = part.class().and_then(|class| program.class(class).source()) else {
            return Vec::new();
        };
        let member = match part {
            Part::Member(member) => Some(member).filter(|&member| program.has_code(member)),
            _ => None,
        };
        let statements = member.map(|member| places.bodies.statements(program, member));
        let code = statements
            .as_ref()
            .map_or(Code::Skip, |statements| Code::Check(statements));
        let violations =
            analysis::check_part(rules, &Relevance::all_flows(), file, part, code).violations;
        let mut flows = Vec::from_iter(
            violations
                .iter()
                .map(|violation| flow_of(places, violation)),
        );
        if let Some((member, statements)) = member.zip(statements.as_ref())
            && let Some(first) = flows
                .iter()
                .find(|flow| may_want_contents(places, flow))
                .cloned()
        {
            let wanted = wanted_contents(rules, places, member, statements).into_iter();
            flows.extend(wanted.map(|(position, grade)| Flow {
                supply: Some(Written::Grade(grade)),
                target: Some(position),
                remedy: Remedy::Nothing,
                ..first.clone()
            }));
        }
        flows
    });
    for flow in flows.iter_mut().filter(|flow| flow.sources.is_empty()) {
        if let (Part::Member(member), Some(Written::Grade(grade))) = (part, flow.supply) {
            flow.sources = likely_sources(places, member, &reads, flow.location, grade);
        }
    }
    Checked {
        flows: flows.into_iter().map(Arc::new).collect(),
        reads,
        asked: watched.into_asked(),
    }
}

fn flow_of(places: &Places, violation: &Violation) -> Flow {
    let program = places.program;
    let mut flow = Flow {
        location: violation.location,
        sink: violation
            .cause()
            .and_then(|cause| Some(violation.location.file.at(cause.sink.as_ref()?.span))),
        sources: Vec::new(),
        supply: None,
        target: None,
        remedy: Remedy::MoveOn,
    };
    if let Some((cause, sink)) = violation
        .cause()
        .and_then(|cause| Some((cause, cause.sink.as_ref()?)))
    {
        flow.supply = Some(Written::Grade(sink.supply));
        // An array that a library makes of a container's contents is new, and holds them as its elements.
        let is_contents = matches!(
            violation.kind,
            ViolationKind::Undersupply {
                source: Source::Contents(_),
                ..
            }
        );
        flow.target = target_of(places, cause, sink.reason, is_contents);
    }
    let mut own_grade = None;
    match &violation.kind {
        ViolationKind::Overuse(overuse) => {
            flow.sources.extend(overuse.mark);
            own_grade = Some(overuse.budget);
            if !overuse.budget.is_symbolic() {
                flow.remedy = recount(overuse);
            }
        }
        ViolationKind::Unused(unused) => {
            flow.supply = Some(Written::Grade(unused.owed));
            flow.sources.extend(match unused.debtor {
                Debtor::Variable { mark, .. } => mark,
                Debtor::Value(source) => mark_of(program, source),
            });
            flow.remedy = match violation.cause().and_then(copier) {
                Some(method) => Remedy::StopCopying(marks_of(places, method)),
                None if unused.is_on_all_paths && places.rules.algebra.is_owed(unused.paid) => {
                    Remedy::OweLess(unused.paid)
                }
                None => Remedy::Nothing,
            };
            flow.target = flow
                .target
                .filter(|_| matches!(flow.remedy, Remedy::Nothing));
        }
        ViolationKind::SpentLoan { mark, .. } => {
            flow.sources.extend(*mark);
            flow.supply = Some(Written::Borrowed);
            let is_direct = violation
                .cause()
                .is_some_and(|cause| cause.steps.is_empty());
            flow.target = flow.target.filter(|_| is_direct);
            let demanded = violation
                .cause()
                .and_then(|cause| cause.sink.as_ref()?.grade);
            if is_direct
                && demanded.is_some_and(|grade| {
                    !grade.is_symbolic() && !places.rules.algebra.is_unrestricted(grade)
                })
            {
                flow.remedy = Remedy::TakeGrade;
            }
        }
        ViolationKind::Undersupply { source, supply, .. } => {
            own_grade = Some(*supply);
            flow.sources.extend(mark_of(program, *source));
        }
        &ViolationKind::Dropped {
            grade,
            slot,
            reason,
        } => {
            flow.supply = Some(Written::Grade(grade));
            // An `Object` can only hold an array of secrets by being secret itself.
            flow.target = declared_by(reason).and_then(|at| match program.type_at(at).slots() {
                [] => Some(Position::own(at)),
                _ => Some(Position {
                    at,
                    path: vec![slot?],
                }),
            });
        }
        &ViolationKind::BadOverride {
            method,
            overridden,
            position,
            conflict,
        } => {
            return override_flow(places, flow, method, overridden, position, conflict);
        }
        &ViolationKind::Conversion {
            from, to, reason, ..
        } => {
            flow.supply = from.or(to).map(Written::Grade);
            if let (None, Some(Reason::Argument(method, index))) = (from, reason) {
                flow.remedy = Remedy::Withdraw(Declared::Parameter(method, index));
            }
        }
        &(ViolationKind::LeakyGeneric { grade, .. }
        | ViolationKind::Escaped { grade, .. }
        | ViolationKind::Undescribed { grade, .. }) => {
            // Only a grade of its own could come of that.
            flow.supply = grade.is_symbolic().then_some(Written::Grade(grade));
        }
        _ => {}
    }
    if let Some(method) = violation.cause().and_then(copier).filter(|_| {
        own_grade
            .is_some_and(|grade| !places.rules.algebra.is_copyable(grade) && !grade.is_symbolic())
    }) {
        flow.remedy = Remedy::StopCopying(marks_of(places, method));
        flow.target = None;
    }
    flow
}

fn mark_of(program: &Program, source: Source) -> Option<Mark> {
    match source {
        Source::Field(field) => program.field_type(field).mark(),
        Source::Result(method) => program.signature(method).result.mark(),
        _ => None,
    }
}

/// The position that demands, and an array's elements if the value is one of them.
fn target_of(
    places: &Places,
    cause: &Cause,
    reason: Reason,
    mut is_element: bool,
) -> Option<Position> {
    let mut stored = None;
    for step in &cause.steps {
        match *step {
            Step::Stored {
                field: Some(field), ..
            } => {
                stored = Some(Declared::Field(field));
                break;
            }
            Step::Stored { field: None, .. } => is_element = true,
            _ => {}
        }
    }
    let at = stored.or(declared_by(reason))?;
    let is_spread = matches!(at, Declared::Parameter(method, index)
        if places.program.written_parameters(method).get(index).is_some_and(|written| written.flags.has(Flags::VARARGS)));
    // If its elements have a grade, what is left to fail is its length.
    let is_array = places.program.type_at(at).element().is_some_and(|element| {
        is_spread
            || element
                .mark()
                .is_none_or(|mark| mark.value == MarkValue::Poly)
    });
    Some(Position {
        at,
        path: if is_array && (is_element || is_spread) {
            vec![0]
        } else {
            Vec::new()
        },
    })
}

fn declared_by(reason: Reason) -> Option<Declared> {
    match reason {
        Reason::Argument(method, index) | Reason::Lent(method, Some(index)) => {
            Some(Declared::Parameter(method, index))
        }
        Reason::Receiver(method) | Reason::Lent(method, None) => Some(Declared::Receiver(method)),
        Reason::Result(method) => method.map(Declared::Result),
        Reason::Store(field) => Some(Declared::Field(field)),
        _ => None,
    }
}

fn recount(overuse: &Overuse) -> Remedy {
    let results = overuse
        .uses
        .iter()
        .filter_map(|used| match used.cause.sink.as_ref()?.reason {
            Reason::Result(method) => Some((method?, used.cost?)),
            _ => None,
        });
    Remedy::Recount(
        overuse.total.filter(|_| !overuse.is_in_loop),
        results.collect(),
    )
}

fn copier(cause: &Cause) -> Option<MethodId> {
    cause.steps.iter().find_map(|step| match step {
        Step::Copied(method) => *method,
        _ => None,
    })
}

/// An inherited method may meet an interface that inference has graded, or the other way round.
fn override_flow(
    places: &Places,
    flow: Flow,
    method: Option<MethodId>,
    overridden: MethodId,
    position: violation::Position,
    conflict: Conflict,
) -> Flow {
    let sources = marks_of(places, overridden);
    let (Some(method), Conflict::Grades { own, inherited }) = (method, conflict) else {
        return Flow {
            sources,
            supply: Some(Written::Grade(Grade::Poly(1))),
            ..flow
        };
    };
    let (supply, at) = match position {
        violation::Position::Parameter(index) => (inherited, Declared::Parameter(method, index)),
        violation::Position::Receiver => (inherited, Declared::Receiver(method)),
        _ => (own, Declared::Result(overridden)),
    };
    let sources = match position {
        violation::Position::Result => marks_of(places, method),
        _ => Vec::from_iter(places.program.type_at(at.in_method(overridden)).mark()),
    };
    Flow {
        sources,
        supply: Some(supply),
        target: Some(Position::own(at)),
        ..flow
    }
}

fn may_want_contents(places: &Places, flow: &Flow) -> bool {
    let is_direct = |target: &Position| {
        let ty = places.program.type_at(target.at);
        places.homes(target).is_some()
            && ty
                .slot_at(&target.path)
                .is_some_and(|slot| !is_of_class_variable(slot))
    };
    matches!(flow.supply, Some(Written::Grade(grade @ Grade::User(..))) if places.rules.algebra.suits_contents(grade))
        && !flow.target.as_ref().is_some_and(is_direct)
}

/// Such a position has the grade of a type argument, which is inferred where that is written.
pub fn is_of_class_variable(ty: &Type) -> bool {
    matches!(ty.bare(), Type::Variable(variable) if variable.method.is_none())
}

/// Treats the contents of declarations as the checker treats those of locals.
fn wanted_contents(
    rules: Rules,
    places: &Places,
    member: Member,
    statements: &[Stmt],
) -> Vec<(Position, Grade)> {
    let opened: RefCell<Vec<Position>> = RefCell::default();
    let open = |at: Declared, ty: &Type, mark: &dyn Fn(Opening) -> Mark| {
        let mut ty = ty.clone();
        let is_in_sources = places.program.class(at.member().class()).is_source();
        for path in ungraded_slots(&ty).into_iter().filter(|_| is_in_sources) {
            let position = Position {
                at: places.program.written_for(at).unwrap_or(at),
                path,
            };
            let mut opened = opened.borrow_mut();
            let known = opened.iter().position(|known| *known == position);
            if known.is_none() && !places.is_open(&position) {
                continue;
            }
            // No local stands at such an offset.
            let offset = u32::MAX - known.unwrap_or(opened.len()) as u32;
            ty = ty.graded_at(&position.path, Some(mark(Opening { offset, index: 0 })));
            opened.extend(known.is_none().then_some(position));
        }
        ty
    };
    let mut wanted = analysis::wanted_grades(rules, member, statements, &open);
    wanted.sort_by_key(|(opening, _)| std::cmp::Reverse(opening.offset));
    let position_of = |opening: Opening| {
        opened
            .borrow()
            .get((u32::MAX - opening.offset) as usize)
            .cloned()
    };
    wanted
        .into_iter()
        .filter_map(|(opening, grade)| Some((position_of(opening)?, grade)))
        .collect()
}

fn ungraded_slots(ty: &Type) -> Vec<Vec<usize>> {
    let mut paths = Vec::new();
    for (index, slot) in ty.slots().iter().enumerate() {
        paths.extend(
            (slot.mark().is_none() && !matches!(slot, Type::Variable(_))).then(|| vec![index]),
        );
        paths.extend(
            ungraded_slots(slot)
                .into_iter()
                .map(|rest| [vec![index], rest].concat()),
        );
    }
    paths
}
