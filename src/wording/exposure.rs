//! Words for what reflection reads: the path to the member, and the library's own way to hide it.

use super::*;
use crate::finding::Edit;
use crate::generate::annotator::Spelling;
use crate::model::{Member, View};
use crate::source::Location;
use crate::syntax::tree::ClassKind;

const JSON_IGNORE: &str = "com.fasterxml.jackson.annotation.JsonIgnore";
const TO_STRING_EXCLUDE: &str = "org.apache.commons.lang3.builder.ToStringExclude";

impl Wording<'_> {
    pub(super) fn exposed(
        &self,
        violation: &Violation,
        Exposure {
            reader,
            view,
            leaks,
        }: &Exposure,
    ) -> Diagnostic {
        let program = self.program;
        let values: Vec<String> = leaks.iter().map(|leak| self.leaked(leak)).collect();
        let (values, verb) = (
            values.join(" and "),
            if leaks.len() == 1 && !leaks[0].is_inside {
                "is"
            } else {
                "are"
            },
        );
        let message = match reader {
            Reader::Call(method) => format!(
                "{values} {verb} written out by {}",
                self.member(Member::Method(*method))
            ),
            Reader::Handler(method) => format!(
                "{values} {verb} written into the response of {}",
                self.member(Member::Method(*method))
            ),
            Reader::Variable(variable, _) => format!(
                "{values} {verb} written out by {}",
                self.owner_of(*variable)
            ),
            Reader::Missing(name) => {
                format!("cannot resolve `{name}`, which may write out {values}")
            }
        };
        let label = match view {
            View::Jackson => "its bean properties are read",
            _ => "its fields are read",
        };
        let mut diagnostic =
            Diagnostic::error(violation.code(), violation.location, message).label(label);
        for leak in leaks {
            if let Some(&member) = leak.path.last() {
                diagnostic = diagnostic.related(
                    self.place_of(member),
                    format!("this is {}", self.name(leak.grade)),
                );
            }
            if leak.path.len() > 1 {
                let path: Vec<String> = leak
                    .path
                    .iter()
                    .map(|&member| self.member(member))
                    .collect();
                diagnostic = diagnostic.note(format!("path: {}", path.join(" → ")));
            }
        }
        if let Reader::Variable(variable, place) = reader {
            let name = program.type_variable_name(*variable);
            diagnostic = diagnostic.related(
                place.clone(),
                format!("a value of type `{name}` is written out here"),
            );
        }
        let members: Option<Vec<Member>> =
            leaks.iter().map(|leak| leak.path.last().copied()).collect();
        match (reader, members) {
            (Reader::Missing(_), _) => diagnostic.help(demands::RESOLVE),
            (_, Some(members)) => self.with_hiding(diagnostic, *view, &members),
            (_, None) => diagnostic.help("leave it out; if sending it is the point, mark the method `@SuppressWarnings(\"gradus:exposed\")`"),
        }
    }

    fn leaked(&self, leak: &Leak) -> String {
        let grade = self.name(leak.grade);
        match leak.path.last() {
            Some(&member) if leak.is_inside => {
                format!("the {grade} contents of {}", self.member(member))
            }
            Some(&member) => format!("{grade} {}", self.member(member)),
            None if leak.is_inside => format!("{grade} contents"),
            None => format!("a {grade} value"),
        }
    }

    fn with_hiding(&self, diagnostic: Diagnostic, view: View, members: &[Member]) -> Diagnostic {
        let program = self.program;
        let names: Vec<String> = members
            .iter()
            .map(|&member| format!("`{}`", program.member_name(member)))
            .collect();
        let names = names.join(" and ");
        let start = |member: Member| match member {
            Member::Field(field) => self.start_of(field),
            _ => program.part_location(Part::Member(member)),
        };
        let annotating = |class: &str| {
            let spelling = Spelling {
                class: program.class_named(class)?,
                argument: String::new(),
            };
            edits::together(
                members
                    .iter()
                    .map(|&member| self.annotator.annotating(start(member)?, &spelling)),
            )
        };
        let is_in_record = members
            .iter()
            .any(|member| program.class(member.class()).kind == ClassKind::Record);
        match view {
            View::Jackson if members.iter().any(|&member| program.is_explicit_property(member)) => {
                diagnostic.help(format!("give {names} `@JsonProperty(access = WRITE_ONLY)`, or use a class without that member here"))
            }
            View::Jackson => diagnostic
                .fixed_by(format!("mark {names} `@JsonIgnore`"), annotating(JSON_IGNORE))
                .note("`@JsonProperty(access = WRITE_ONLY)` hides a member too, and still lets Jackson read it in"),
            View::Fields | View::AllFields => diagnostic.fixed_by(format!("mark {names} `@ToStringExclude`"), annotating(TO_STRING_EXCLUDE)),
            View::Gson | View::Serialization if is_in_record => {
                diagnostic.help(format!("a record's component cannot be `transient`, so use a class without {names} here"))
            }
            View::Gson | View::Serialization => {
                let transient = |location: Location| {
                    self.annotator.is_editable(location).then(|| vec![Edit { location, replaces: false, text: "transient ".into() }])
                };
                let edits = edits::together(members.iter().map(|&member| transient(start(member)?)));
                diagnostic.fixed_by(format!("make {names} `transient`"), edits)
            }
        }
    }

    fn place_of(&self, member: Member) -> Place {
        match member {
            Member::Field(field) => self.program.field_place(field),
            Member::Method(method) => self.program.method_place(method),
            Member::Initializer(class, _) => self.program.class(class).place(),
        }
    }
}
