//! Stage two: checks declarations, lowers bodies to flow graphs of demands, and solves them.
//! It does no I/O and words nothing; what it finds are [`Violation`]s.

mod called_once;
mod conversions;
mod declarations;
mod flow;
mod generics;
mod grades;
mod heirs;
mod inherited;
mod overrides;
#[cfg(test)]
mod properties;
mod relevance;
mod solver;
mod storing;
mod summaries;
mod unseen;
pub mod violation;

pub use grades::Grades;
pub use summaries::Subject;

use crate::algebra::{Algebra, Grade};
use crate::diagnostic::{Code, Place};
use crate::model::body::{Body, Member, Settings};
use crate::model::{ClassId, FieldId, Mark, MarkValue, MethodId, Program, Role};
use crate::source::{FileId, Span};
use parking_lot::RwLock;
use relevance::Relevance;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use std::sync::{Arc, OnceLock};
use violation::{Violation, ViolationKind, Written};

pub struct Checker<'c, 'a> {
    pub program: &'c Program<'a>,
    pub grades: &'c Grades,
    pub algebra: &'c Algebra,
    is_strict: bool,
    /// Classes that define grades. `--strict` asks no grades of them.
    grade_code: &'c FxHashSet<ClassId>,
    relevance: Relevance,
    suppressions: Vec<OnceLock<Vec<Suppression>>>,
    storing: Memo<MethodId, Option<Arc<storing::Stores>>>,
    summaries: Memo<Subject, Arc<summaries::Summary>>,
    heirs: heirs::Heirs,
    called_once: Memo<ClassId, Arc<[MethodId]>>,
    generated: OnceLock<unseen::GeneratedMembers>,
}

/// A declaration, and the one code that is silenced in it if not all are.
type Suppression = (Span, Option<String>);

/// One pass over some declarations and bodies, and what it found.
pub struct Pass<'c, 'a> {
    checker: &'c Checker<'c, 'a>,
    program: &'c Program<'a>,
    file: FileId,
    settings: Settings,
    violations: Vec<Violation>,
    /// What has been gathered, if this pass makes a summary.
    trial: Option<summaries::Trial>,
}

struct Memo<K, V>(RwLock<FxHashMap<K, V>>);

impl<'c, 'a> Checker<'c, 'a> {
    pub fn new(
        program: &'c Program<'a>,
        grades: &'c Grades,
        is_strict: bool,
        skips_bodies: bool,
        grade_code: &'c FxHashSet<ClassId>,
    ) -> Self {
        Checker {
            program,
            grades,
            algebra: &grades.algebra,
            is_strict,
            grade_code,
            relevance: Relevance::new(program, is_strict || !skips_bodies),
            suppressions: program.inputs.ids().map(|_| OnceLock::new()).collect(),
            storing: Memo(RwLock::default()),
            summaries: Memo(RwLock::default()),
            heirs: heirs::Heirs::default(),
            called_once: Memo(RwLock::default()),
            generated: OnceLock::new(),
        }
    }

    pub fn check_file(&self, file: FileId) -> Vec<Violation> {
        let program = self.program;
        let mut pass = Pass::new(self, file, Settings::default());
        if !program.inputs.roles[file.index()].is_stub() && !self.relevance.is_nothing() {
            let marks: Vec<u32> = self.relevance.offsets_of_marks(program, file);
            for class in program.classes_in(file).filter(|&class| !program.is_local(class)) {
                let members = program.members_with_code(class).into_iter();
                members
                    .filter(|&member| self.relevance.includes(program, member, &marks))
                    .for_each(|member| pass.member(member));
            }
            // After the bodies, which settle the supertypes of anonymous classes.
            program.classes_in(file).for_each(|class| pass.class(class));
        }
        pass.report_misplaced();
        pass.finish()
    }

    pub fn is_suppressed(&self, code: Code, place: &Place) -> bool {
        let Place::Source(location) = place else { return false };
        let suppressions =
            self.suppressions[location.file.index()].get_or_init(|| self.program.suppressions(location.file));
        suppressions.iter().any(|(span, only)| {
            span.contains(location.span.start) && only.as_ref().is_none_or(|only| only == code.name())
        })
    }

    /// The grade of ungraded positions.
    fn top(&self) -> Grade {
        if self.is_strict { Grade::Triv } else { Grade::Top }
    }

    fn grade_or_top(&self, mark: Option<Mark>) -> Grade {
        mark.map_or(self.top(), |mark| self.grades.of(mark))
    }

    /// The grade of a position that `--strict` wants graded. One reported as missing causes no more errors.
    fn required_grade(&self, mark: Option<Mark>, class: ClassId, place: impl FnOnce() -> Place) -> Grade {
        let is_reported = || {
            let place = place();
            matches!(&place, Place::Source(location) if self.program.inputs.roles[location.file.index()] == Role::Checked)
                && !self.is_suppressed(Code::MissingGrade, &place)
        };
        if mark.is_none() && self.needs_grades(class) && is_reported() { Grade::Error } else { self.grade_or_top(mark) }
    }

    /// The grade of a receiver, parameter or result of `method`.
    fn signature_grade(&self, mark: Option<Mark>, method: MethodId) -> Grade {
        match self.program.method(method).implicit {
            Some(_) => self.grade_or_top(mark),
            None => self.required_grade(mark, method.class, || self.program.method_place(method)),
        }
    }

    fn field_grade(&self, field: FieldId) -> Grade {
        self.required_grade(self.program.field_type(field).mark(), field.class, || self.program.field_place(field))
    }

    fn written(&self, mark: Option<Mark>) -> Written {
        match mark {
            Some(Mark { value: MarkValue::Borrowed, .. }) => Written::Borrowed,
            _ => Written::Grade(self.grade_or_top(mark)),
        }
    }

    fn needs_grades(&self, class: ClassId) -> bool {
        self.is_strict
            && self.program.class(class).is_source()
            && !self.program.nesting(class).any(|class| self.grade_code.contains(&class))
    }
}

impl<'c, 'a> Pass<'c, 'a> {
    fn new(checker: &'c Checker<'c, 'a>, file: FileId, settings: Settings) -> Self {
        Pass { checker, program: checker.program, file, settings, violations: Vec::new(), trial: None }
    }

    fn member(&mut self, member: Member) {
        if let Some(body) = self.program.body(member, self.settings) {
            self.body(&body);
        }
    }

    fn body(&mut self, body: &Body) {
        body.graded_types.iter().for_each(|(span, ty)| self.check_type(*span, ty));
        match flow::lower(self, body) {
            Some(graph) if self.trial.is_some() => self.summarise(body, &graph),
            Some(graph) => solver::solve(self, body, &graph),
            None => self.report(body.root.span, ViolationKind::TooLarge),
        }
    }

    fn report(&mut self, span: Span, kind: ViolationKind) {
        self.violations.push(Violation { location: self.file.at(span), kind, implicit: None });
    }

    fn finish(mut self) -> Vec<Violation> {
        self.violations.retain(|violation| !self.checker.is_suppressed(violation.code(), &violation.location.into()));
        self.violations
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    /// Computes without the lock, so a computation may ask for other keys.
    fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let known = self.0.read().get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = compute();
            self.0.write().entry(key).or_insert(value).clone()
        })
    }
}
