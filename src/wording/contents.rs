//! Words for the grades inside types: conversions that lose them, and generic code that lets them out.

use super::destinations::Arrival;
use super::*;
use crate::model::{ClassId, Member};

impl Wording<'_> {
    pub(super) fn conversion(
        &self,
        violation: &Violation,
        from: Option<Grade>,
        to: Option<Grade>,
        is_unresolved: bool,
    ) -> Diagnostic {
        let [from, to] = [from, to].map(|grade| grade.map(|grade| self.name(grade)));
        let (change, help) = match (from, to) {
            (Some(from), Some(to)) if from == to => (
                "lets the elements of a `@Poly` parameter be written".into(),
                "copy the array first",
            ),
            (Some(from), Some(to)) => (
                format!("changes the grade of the contents from {from} to {to}"),
                "write the same grade in both types",
            ),
            (Some(from), None) => (
                format!("drops the grade {from} of the contents"),
                "write that grade in the other type too",
            ),
            (_, to) => (
                format!(
                    "adds the grade {} to contents that lack it",
                    to.unwrap_or_default()
                ),
                "pass a copy, or grade the contents where the value comes from; a list that is only read can be `? extends`",
            ),
        };
        let (subject, help) = match is_unresolved {
            true => (
                "a conversion with a type that cannot be resolved",
                demands::RESOLVE,
            ),
            false => ("this conversion", help),
        };
        error(violation, format!("{subject} {change}"))
            .label("the two views could read and write the same elements at different grades")
            .help(help)
    }

    pub(super) fn dropped(&self, violation: &Violation, arrival: Arrival) -> Diagnostic {
        let grade = self.name(arrival.grade);
        let text = self.program.text(violation.location);
        let is_short = text.len() <= MAX_QUOTED
            && !text.contains(['\n', '\r'])
            && !self.program.is_generated(violation.location);
        let value = if is_short {
            format!("`{text}`")
        } else {
            "this value".into()
        };
        let arrives = self
            .arrives(arrival.reason)
            .replace("has no grade", "has no grade on its contents");
        let diagnostic = error(
            violation,
            format!("{value} has {grade} contents, and {arrives}"),
        )
        .label("the grade is lost here");
        match arrival.reason {
            Reason::Argument(method, _) if !self.program.class(method.class).is_source() => self
                .with_way_in(
                    diagnostic,
                    Arrival {
                        slot: arrival.slot.or(Some(0)),
                        ..arrival
                    },
                ),
            _ if arrival.slot.is_none() => diagnostic.help(
                "give that position a type with the same grades inside it, or leave the value out",
            ),
            _ => self.with_way_in(diagnostic, arrival),
        }
    }

    pub(super) fn escaped(
        &self,
        violation: &Violation,
        grade: Grade,
        reason: Option<Reason>,
    ) -> Diagnostic {
        let arrives = reason.map_or("is seen as another type".into(), |reason| {
            self.arrives(reason)
        });
        error(
            violation,
            format!("this holds {} contents, and {arrives}", self.name(grade)),
        )
        .label("the grade is lost here")
        .help("keep a builder or a buffer in the locals of one method, and hand on what it makes")
    }

    pub(super) fn leaky_generic(
        &self,
        violation: &Violation,
        variable: TypeVariable,
        grade: Grade,
        leak: &Place,
    ) -> Diagnostic {
        let (owner, name) = (
            self.owner_of(variable),
            self.program.type_variable_name(variable),
        );
        error(
            violation,
            format!(
                "{owner} cannot take an argument of grade {} for `{name}`",
                self.name(grade)
            ),
        )
        .label("instantiated here")
        .related(
            leak.clone(),
            format!("this uses a value of type `{name}` as if it were unrestricted"),
        )
        .help(format!(
            "let values of type `{name}` go only into positions of that type"
        ))
    }

    pub(super) fn inherited_leak(
        &self,
        violation: &Violation,
        class: ClassId,
        grade: Grade,
        leak: &Place,
    ) -> Diagnostic {
        let (class, grade) = (self.program.display_name(class), self.name(grade));
        error(
            violation,
            format!(
                "`{class}` has contents of grade {grade}, which code that it inherits may expose"
            ),
        )
        .related(leak.clone(), "this does not know of that grade")
        .help("override that method, or give its class a type parameter for the contents")
    }

    pub(super) fn not_fresh(
        &self,
        violation: &Violation,
        method: MethodId,
        leak: &Place,
    ) -> Diagnostic {
        let method = self.member(Member::Method(method));
        error(violation, format!("the result of {method} is given a grade as if it were new, but an override may share it"))
            .related(leak.clone(), "other code may refer to this")
            .help("copy the result, or make the override return a copy")
    }

    pub(super) fn undescribed(
        &self,
        violation: &Violation,
        method: MethodId,
        grade: Grade,
    ) -> Diagnostic {
        let diagnostic = error(
            violation,
            format!(
                "{} may do anything with the {} contents of its receiver",
                self.member(Member::Method(method)),
                self.name(grade)
            ),
        );
        self.with_way_in(
            diagnostic,
            Arrival {
                grade,
                reason: Reason::Receiver(method),
                slot: Some(0),
            },
        )
    }

    pub(super) fn owner_of(&self, variable: TypeVariable) -> String {
        match variable.method() {
            Some(method) => self.method(method),
            None => format!("`{}`", self.program.display_name(variable.class)),
        }
    }
}

/// A longer expression is not repeated in a message.
const MAX_QUOTED: usize = 40;
