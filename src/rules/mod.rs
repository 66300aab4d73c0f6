//! What each declaration and construct demands and supplies. Declarations are judged here; a body
//! becomes [`demands::Demands`], for the solver. Nothing here searches, or words a message.

mod body;
mod called_once;
mod conversions;
mod cost;
mod debts;
mod declarations;
pub mod demands;
mod exposure;
mod generics;
mod heirs;
mod inherited;
mod overrides;
mod pass;
mod storing;
mod subject;
mod unseen;
pub mod violation;
mod wishes;

pub use cost::Cost;
pub use heirs::GenericReference;
pub use pass::Pass;
pub use storing::Stores;
pub use subject::{Subject, Trial};
pub use unseen::generated_accessors;
pub use wishes::{Contents, Wishes};

use crate::algebra::{Algebra, Grade};
use crate::finding::Code;
use crate::model::{ClassId, FieldId, Mark, MarkValue, MethodId, Program, Role, Shown, View};
use crate::source::Place;
use crate::stage_one::{Grades, StageOne};
use std::sync::Arc;
use violation::Written;

/// What the rules ask about other code than that at hand. The answers are worth remembering.
pub trait Queries: Sync {
    /// Where too much is demanded of the subject, or of one that it is passed to.
    fn failure_of(&self, subject: Subject) -> Option<Place>;

    /// As [`Rules::find_stores`].
    fn stores(&self, constructor: MethodId) -> Option<Arc<Stores>>;

    /// As [`Program::shown_members`].
    fn shown(&self, class: ClassId, view: View) -> Arc<[Shown]>;
    /// As [`Rules::find_generic_references`].
    fn generic_references(&self) -> Arc<[GenericReference]>;
}

/// The rules, for one program.
#[derive(Clone, Copy)]
pub struct Rules<'r> {
    pub program: &'r Program,
    pub grades: &'r Grades,
    pub algebra: &'r Algebra,
    pub queries: &'r dyn Queries,
    pub is_strict: bool,
    stage_one: &'r StageOne,
}

impl<'r> Rules<'r> {
    pub fn new(
        program: &'r Program,
        stage_one: &'r StageOne,
        queries: &'r dyn Queries,
        is_strict: bool,
    ) -> Self {
        let grades = &stage_one.grades;
        Rules {
            program,
            grades,
            algebra: &grades.algebra,
            queries,
            is_strict,
            stage_one,
        }
    }

    pub fn asking(self, queries: &'r dyn Queries) -> Self {
        Rules { queries, ..self }
    }

    pub fn is_suppressed(&self, code: Code, place: &Place) -> bool {
        matches!(place, Place::Source(location) if self.program.is_suppressed(*location, code.name()))
    }

    /// The grade of ungraded positions.
    pub fn top(&self) -> Grade {
        if self.is_strict {
            Grade::Triv
        } else {
            Grade::Top
        }
    }

    fn grade_or_top(&self, mark: Option<Mark>) -> Grade {
        mark.map_or(self.top(), |mark| self.grades.of(mark))
    }

    /// The grade of a position that `--strict` wants graded. One reported as missing causes no more errors.
    fn required_grade(
        &self,
        mark: Option<Mark>,
        class: ClassId,
        place: impl FnOnce() -> Place,
    ) -> Grade {
        let is_reported = || {
            let place = place();
            matches!(&place, Place::Source(location) if self.program.role(location.file) == Role::Checked)
                && !self.is_suppressed(Code::MissingGrade, &place)
        };
        if mark.is_none() && self.needs_grades(class) && is_reported() {
            Grade::Error
        } else {
            self.grade_or_top(mark)
        }
    }

    /// The grade of a receiver, parameter or result of `method`.
    fn signature_grade(&self, mark: Option<Mark>, method: MethodId) -> Grade {
        match self.program.method(method).implicit {
            Some(_) => self.grade_or_top(mark),
            None => self.required_grade(mark, method.class, || self.program.method_place(method)),
        }
    }

    fn field_grade(&self, field: FieldId) -> Grade {
        self.required_grade(self.program.field_type(field).mark(), field.class, || {
            self.program.field_place(field)
        })
    }

    fn written(&self, mark: Option<Mark>) -> Written {
        match mark {
            Some(Mark {
                value: MarkValue::Borrowed,
                ..
            }) => Written::Borrowed,
            _ => Written::Grade(self.grade_or_top(mark)),
        }
    }

    /// `--strict` asks no grades of the code that defines them.
    fn needs_grades(&self, class: ClassId) -> bool {
        self.is_strict
            && self.program.class(class).is_source()
            && !self
                .program
                .nesting(class)
                .any(|class| self.stage_one.grade_code.contains(&class))
    }
}
