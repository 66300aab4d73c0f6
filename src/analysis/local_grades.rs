//! Infers the grades of what local containers and accumulators hold. It only proposes them: the body is
//! resolved again with them in place, and the ordinary rules judge it.

use crate::algebra::{Algebra, Grade};
use crate::model::{Member, Opening};
use crate::resolve::{self, Body, OpenDeclarations, Proposals, Settings};
use crate::rules::violation::{Step, Violation};
use crate::rules::{Contents, Pass, Rules, Wishes};
use crate::solver;
use crate::source::Span;
use crate::stage_one::Grades;
use crate::syntax::tree::Stmt;
use rustc_hash::FxHashMap;

/// A grade travels through at least one container in each round.
const MAX_ROUNDS: usize = 64;

/// A body, and what is wrong with it.
pub struct Attempt {
    pub body: Body,
    pub violations: Vec<Violation>,
    wishes: Wishes,
}

struct Search<'a> {
    algebra: &'a Algebra,
    /// The openings that are not unrestricted.
    grades: FxHashMap<Opening, Grade>,
    /// Those that hold what came from elsewhere, and have its grade or none.
    pinned: FxHashMap<Opening, Option<Grade>>,
    has_changed: bool,
}

/// The body as written if that checks, and otherwise with the grades that its containers seem to need.
pub fn best_attempt(pass: &Pass, member: Member, deferred: &[Stmt]) -> Option<Attempt> {
    let as_written = attempt(pass, member, deferred, None)?;
    if as_written.violations.is_empty()
        || !as_written.body.may_have_openings
        || pass.rules.is_strict
    {
        return Some(as_written);
    }
    Some(search(pass, member, deferred, None).map_or(as_written, |(tried, _)| tried))
}

/// The grades that the body seems to need inside the types of declarations, as well as of its locals.
pub fn wanted_grades(
    rules: Rules,
    member: Member,
    deferred: &[Stmt],
    declarations: OpenDeclarations,
) -> Vec<(Opening, Grade)> {
    let found = rules
        .program
        .class(member.class())
        .source()
        .and_then(|(file, _)| {
            search(
                &Pass::new(rules, file, Settings::default()),
                member,
                deferred,
                Some(declarations),
            )
        });
    found
        .map(|(_, grades)| grades.into_iter().collect())
        .unwrap_or_default()
}

/// Gives nothing if no opening needs a grade.
fn search(
    pass: &Pass,
    member: Member,
    deferred: &[Stmt],
    declarations: Option<OpenDeclarations>,
) -> Option<(Attempt, FxHashMap<Opening, Grade>)> {
    let mut search = Search {
        algebra: pass.rules.algebra,
        grades: FxHashMap::default(),
        pinned: FxHashMap::default(),
        has_changed: false,
    };
    for _ in 0..MAX_ROUNDS {
        let tried = attempt(
            pass,
            member,
            deferred,
            Some(&search.proposals(declarations)?),
        )?;
        if tried.violations.is_empty() || !search.revise(&tried) {
            return (tried.violations.is_empty() || !search.grades.is_empty())
                .then_some((tried, search.grades));
        }
    }
    None
}

fn attempt(
    like: &Pass,
    member: Member,
    deferred: &[Stmt],
    proposals: Option<&Proposals>,
) -> Option<Attempt> {
    let mut pass = like.scratch();
    let body = resolve::parsed_body(
        pass.rules.program,
        member,
        deferred,
        pass.settings,
        proposals,
    )?;
    pass.body(&body);
    solve(&mut pass);
    Some(Attempt {
        body,
        violations: pass.violations,
        wishes: pass.wishes,
    })
}

/// Adds the violations of the pass's bodies to its own.
pub fn solve(pass: &mut Pass) {
    let algebra = pass.rules.algebra;
    for body in std::mem::take(&mut pass.bodies) {
        let mut fails = |subject, grade| pass.failure_of(subject, grade).is_some();
        let found = solver::solve(&body, algebra, &mut fails);
        pass.violations.extend(found);
    }
}

impl Search<'_> {
    fn proposals<'p>(&self, declarations: Option<OpenDeclarations<'p>>) -> Option<Proposals<'p>> {
        let grades = self.grades.iter();
        let tokens = grades.filter_map(|(&opening, &grade)| Some((opening, Grades::token(grade)?)));
        Some(Proposals {
            declarations,
            grades: tokens.collect(),
            otherwise: Grades::token(Grade::Top)?,
        })
    }

    /// Tells whether there is anything new to try.
    fn revise(
        &mut self,
        Attempt {
            violations, wishes, ..
        }: &Attempt,
    ) -> bool {
        let pins = self.pinned.len();
        self.has_changed = false;
        for &opening in &wishes.unrestricted {
            self.pinned.entry(opening).or_insert(None);
        }
        wishes
            .alike
            .iter()
            .for_each(|&(from, to)| self.make_alike(from, to));
        for (opening, grade) in violations.iter().filter_map(|found| blamed(found, wishes)) {
            self.restrict(opening, grade);
        }
        // What followed from a grade that cannot be had must go too.
        if self.pinned.len() > pins {
            let pinned = self.pinned.iter();
            self.grades = pinned
                .filter_map(|(&opening, &grade)| Some((opening, grade?)))
                .collect();
            return true;
        }
        self.has_changed
    }

    fn make_alike(&mut self, from: Contents, to: Contents) {
        let free = |side: Contents| {
            side.opening
                .filter(|opening| !self.pinned.contains_key(opening))
        };
        let (source, target) = (free(from), free(to));
        let is_more_restricted = |own: Option<Grade>, other: Option<Grade>| {
            own.is_some_and(|own| self.algebra.leq(own, other.unwrap_or(Grade::Top)))
        };
        if let (None, Some(target)) = (source, target)
            && !is_more_restricted(from.grade, to.grade)
        {
            self.pinned.insert(target, from.grade);
            return;
        }
        for (opening, grade) in [source.zip(to.grade), target.zip(from.grade)]
            .into_iter()
            .flatten()
        {
            self.restrict(opening, grade);
        }
    }

    /// Lowers the opening's grade until a value of this grade can go in.
    fn restrict(&mut self, opening: Opening, supply: Grade) {
        let algebra = self.algebra;
        let current = self.grades.get(&opening).copied().unwrap_or(Grade::Top);
        if self.pinned.contains_key(&opening) || algebra.leq(current, supply) {
            return;
        }
        // In a lattice, the product of two grades is the greatest below both.
        let suits = |&grade: &Grade| {
            algebra.leq(grade, current)
                && algebra.leq(grade, supply)
                && algebra.suits_contents(grade)
                && !algebra.is_zero(grade)
                && Grades::token(grade).is_some()
        };
        if let Some(grade) = [supply, algebra.mult(current, supply)]
            .into_iter()
            .find(suits)
        {
            self.grades.insert(opening, grade);
            self.has_changed = true;
        }
    }
}

/// The opening that a value could not get into, and the grade that the value had.
fn blamed(violation: &Violation, wishes: &Wishes) -> Option<(Opening, Grade)> {
    let cause = violation.cause()?;
    let sink = cause.sink.as_ref()?;
    let at_sink = wishes.sinks.iter().find(|(span, _)| *span == sink.span);
    let on_the_way = || {
        let of_locals = cause.steps.iter().flat_map(|step| match step {
            Step::Local { uses, .. } => &uses[..],
            _ => &[],
        });
        let innermost_around = |place: &Span| {
            let around = wishes
                .containers
                .iter()
                .filter(|(span, _)| span.contains(place.start));
            around.min_by_key(|(span, _)| span.range().len())
        };
        [&violation.location.span]
            .into_iter()
            .chain(of_locals)
            .find_map(innermost_around)
    };
    at_sink
        .or_else(on_the_way)
        .map(|&(_, opening)| (opening, sink.supply))
}
