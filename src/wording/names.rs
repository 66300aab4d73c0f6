//! What grades and declarations are called, in the words that the user would write.

use super::*;
use crate::generate::annotator::Spelling;
use crate::model::Member;

impl Wording<'_> {
    /// A count is a number, and another grade its alias if it has one.
    pub fn name(&self, grade: Grade) -> String {
        match self
            .annotator
            .alias_of(grade)
            .filter(|_| matches!(grade, Grade::User(..)))
        {
            Some(alias) => format!("`@{}`", self.program.class(alias).name),
            None if matches!(grade, Grade::Poly(1) | Grade::POLY_COPIES) => "`@Poly`".into(),
            None => self.algebra.name(grade),
        }
    }

    /// As in "mark it …".
    pub fn annotation(&self, grade: Grade) -> String {
        match self.annotator.spelling(grade) {
            Some(Spelling { class, argument }) => {
                format!("`@{}{argument}`", self.program.class(class).name)
            }
            None => format!("with the grade {}", self.name(grade)),
        }
    }

    pub(super) fn method(&self, method: MethodId) -> String {
        match self.program.method(method).is_constructor() {
            true => format!(
                "the constructor of `{}`",
                self.program.display_name(method.class)
            ),
            false => format!("`{}`", self.program.method(method).name),
        }
    }

    /// With its class.
    pub(super) fn member(&self, member: Member) -> String {
        let class = self.program.display_name(member.class());
        match member {
            Member::Method(method) if self.program.method(method).is_constructor() => {
                format!("`new {class}`")
            }
            _ => format!("`{class}.{}`", self.program.member_name(member)),
        }
    }

    pub(super) fn field(&self, field: Option<FieldId>) -> String {
        field.map_or("an array".into(), |field| {
            format!("the field `{}`", self.program.field(field).name)
        })
    }
}
