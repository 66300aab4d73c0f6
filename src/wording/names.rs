//! What grades and declarations are called, in the words that the user would write.

use super::*;
use crate::model::{ClassId, Member};

/// An annotation that gives a grade.
pub struct Spelling {
    pub class: ClassId,
    /// With its parentheses, if it has any.
    pub argument: String,
}

impl Wording<'_> {
    /// A count is a number, and another grade its alias if it has one.
    pub(super) fn name(&self, grade: Grade) -> String {
        match self
            .alias_of(grade)
            .filter(|_| matches!(grade, Grade::User(..)))
        {
            Some(alias) => format!("`@{}`", self.program.class(alias).name),
            None if matches!(grade, Grade::Poly(1) | Grade::POLY_COPIES) => "`@Poly`".into(),
            None => self.algebra.name(grade),
        }
    }

    pub(super) fn spelling(&self, grade: Grade) -> Option<Spelling> {
        let ours = |name: &str, argument: String| {
            Some(Spelling {
                class: self.program.class_named(name)?,
                argument,
            })
        };
        match grade {
            Grade::ONE => ours("gradus.Once", String::new()),
            Grade::Nat(count) => ours("gradus.Uses", format!("({count})")),
            Grade::Poly(1) | Grade::POLY_COPIES => ours("gradus.Poly", String::new()),
            Grade::User(..) if let Some(class) = self.alias_of(grade) => Some(Spelling {
                class,
                argument: String::new(),
            }),
            Grade::User(..) => {
                let index = self
                    .rules
                    .grades
                    .values
                    .iter()
                    .position(|&value| value == grade)?;
                let expression = self
                    .program
                    .grade_expressions()
                    .get(index)
                    .filter(|found| !found.is_private)?;
                let text = expression
                    .qualified
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace(['\n', '\r'], " ");
                ours("gradus.Graded", format!("(\"{text}\")"))
            }
            _ => None,
        }
    }

    /// As in "mark it …".
    pub(super) fn annotation(&self, grade: Grade) -> String {
        match self.spelling(grade) {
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

    /// The user's own come first.
    fn alias_of(&self, grade: Grade) -> Option<ClassId> {
        let aliases = self.aliases.get_or_init(|| {
            let (program, grades) = (self.program, self.rules.grades);
            // Nearly every class would otherwise count as read by each finding.
            let mut aliases = reads::noted(|| Vec::from_iter(program.aliases())).0;
            aliases.sort_by_key(|&(class, _)| {
                (
                    !program.class(class).is_source(),
                    program.class(class).binary_name.as_str(),
                )
            });
            aliases
                .into_iter()
                .map(|(class, mark)| (class, grades.of(mark)))
                .collect()
        });
        aliases
            .iter()
            .find(|&&(_, own)| own == grade)
            .map(|&(class, _)| class)
    }
}
