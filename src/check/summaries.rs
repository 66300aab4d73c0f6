//! Summaries: the least that some code demands of a value whose grade its declaration leaves open.
//! Each assumes the best of the other summaries that it leans on, so none waits for another.

use super::flow::graph::Graph;
use super::solver::{self, Asked};
use super::violation::Violation;
use super::{Checker, Pass};
use crate::algebra::Grade;
use crate::diagnostic::{Code, Place};
use crate::model::body::{Body, Member, Settings};
use crate::model::{ClassId, Implicit, MethodId, TypeVariable};
use crate::source::{FileId, Location};
use crate::syntax::tree::Flags;
use std::sync::Arc;

/// What a summary is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The values of a type variable. They may be copied, and go only where the variable's values go.
    Variable(TypeVariable),
    /// Graded contents that a subclass gives to `this`, in a method that it may override.
    ContentsInMethod(MethodId),
    /// The same, in all the other code of the class.
    ContentsInClass(ClassId),
    /// `this`, which may be used once.
    Receiver(MethodId),
}

#[derive(Default)]
pub struct Summary {
    /// The first place that demands more than the subject has.
    excess: Option<Place>,
    assumed: Vec<Subject>,
}

/// A summary in the making.
pub struct Trial {
    pub subject: Subject,
    excesses: Vec<Location>,
    assumed: Vec<Subject>,
}

impl Checker<'_, '_> {
    /// Where too much is demanded of the subject, or of one that it is passed to.
    pub fn failure_of(&self, subject: Subject) -> Option<Place> {
        let (mut reached, mut next) = (vec![subject], 0);
        while let Some(&subject) = reached.get(next) {
            let summary = self.summaries.get(subject, || Arc::new(self.summarise(subject)));
            if summary.excess.is_some() {
                return summary.excess.clone();
            }
            for &assumed in &summary.assumed {
                if !reached.contains(&assumed) {
                    reached.push(assumed);
                }
            }
            next += 1;
        }
        None
    }

    pub fn is_overridable(&self, id: MethodId) -> bool {
        let method = self.program.method(id);
        method.has_receiver() && !method.flags.has(Flags::PRIVATE | Flags::ABSTRACT)
    }

    fn summarise(&self, subject: Subject) -> Summary {
        let program = self.program;
        let mut summary = Summary::default();
        match program.class(subject.class()).source() {
            Some((file, _)) => self.try_code(subject, file, &mut summary),
            None => {
                summary.excess = self.is_exported_as_failing(subject).then(|| program.class(subject.class()).place())
            }
        }
        match subject {
            Subject::Variable(variable) if variable.method.is_some() => {
                self.try_implementations(variable, &mut summary)
            }
            Subject::Variable(variable) => self.try_heirs(variable, &mut summary),
            _ => {}
        }
        summary
    }

    /// A library with no export is trusted, and so is an export in a format that had no such key.
    fn is_exported_as_failing(&self, subject: Subject) -> bool {
        let program = self.program;
        let class = program.stored_class(subject.class()).map(|(stored, _)| stored);
        match subject {
            Subject::Variable(variable) => {
                let flags = match variable.method() {
                    Some(method) => program.stored_method(method).map(|stored| &stored.opaque),
                    None => class.map(|stored| &stored.opaque),
                };
                flags.and_then(|flags| flags.get(usize::from(variable.index))) == Some(&false)
            }
            Subject::ContentsInMethod(method) => program.stored_method(method).is_some_and(|stored| stored.shares_this),
            Subject::ContentsInClass(_) => class.is_some_and(|stored| stored.shares_this),
            // A library's method that a checked class inherits can do anything with it.
            Subject::Receiver(method) => {
                !program.class(method.class).is_checked()
                    || program.stored_method(method).is_some_and(|stored| stored.reuses_this)
            }
        }
    }

    fn try_code(&self, subject: Subject, file: FileId, summary: &mut Summary) {
        let program = self.program;
        let (members, classes) = self.scope_of(subject, file);
        self.try_with(subject, file, summary, |pass| {
            members.iter().for_each(|&member| pass.member(member));
            if let Subject::Variable(variable) = subject {
                variable.method().into_iter().for_each(|method| pass.method(method));
                classes.iter().for_each(|&class| pass.class(class));
            }
        });
        // An override that is not generic sees only the erasure, and may do anything with it.
        if let Subject::Variable(variable) = subject
            && let Some(method) = variable.method()
            && program.signature(method).bounds.len() <= variable.index.into()
        {
            summary.excess = Some(program.method_place(method));
        }
    }

    /// The bodies and the classes in which the subject can be mentioned.
    fn scope_of(&self, subject: Subject, file: FileId) -> (Vec<Member>, Vec<ClassId>) {
        let (program, owner) = (self.program, subject.class());
        let span = subject.method().map(|method| program.member_span(Member::Method(method)));
        let is_inside = |&class: &ClassId| {
            let start = program.class(class).source().map_or(0, |(_, written)| written.name_span.start);
            program.nesting(class).any(|around| around == owner) && span.is_none_or(|span| span.contains(start))
        };
        let classes: Vec<ClassId> = program.classes_in(file).filter(is_inside).collect();
        let has_owner = |&&class: &&ClassId| {
            program.nesting(class).take_while(|&inner| inner != owner).all(|inner| program.class(inner).is_inner)
        };
        let is_tried_alone = |member: &Member| matches!((subject, *member), (Subject::ContentsInClass(_), Member::Method(method)) if method.class == owner && self.is_overridable(method));
        let members: Vec<Member> = match subject.method() {
            Some(method) => vec![Member::Method(method)],
            None => classes.iter().filter(has_owner).flat_map(|&class| program.members_with_code(class)).collect(),
        };
        let mut roots: Vec<Member> = members
            .into_iter()
            .filter(|member| !is_tried_alone(member))
            .map(|member| program.root_of(member))
            .collect();
        roots.dedup();
        (roots, classes)
    }

    /// A call of a generic method may reach any of its implementations.
    fn try_implementations(&self, variable: TypeVariable, summary: &mut Summary) {
        let program = self.program;
        let Some(method) = variable.method() else { return };
        let counterpart = |other: MethodId| other.type_variable(variable.index.into());
        for &heir in self.heirs(method.class) {
            let Some(found) = program.implementation(heir, method).filter(|&found| found != method) else { continue };
            let is_generic = program.signature(found).bounds.len() > variable.index.into();
            // As in a direct call, a library is trusted only with what it hands back.
            let is_trusted = program.class(found.class).is_checked()
                || !program.class(method.class).is_checked()
                || program.signature(found).result.mentions(counterpart(found));
            if is_generic && is_trusted {
                summary.assumed.push(Subject::Variable(counterpart(found)));
            } else if !program.method(found).flags.has(Flags::ABSTRACT) || found.class == heir {
                let place = if program.class(found.class).is_source() {
                    program.method_place(found)
                } else {
                    program.class(heir).place()
                };
                summary.excess.get_or_insert(place);
            }
        }
        for reference in self.references_to(method) {
            let Some((file, _)) = program.class(reference.member.class()).source() else { continue };
            self.try_with(Subject::Variable(counterpart(reference.method)), file, summary, |pass| {
                pass.member(reference.member)
            });
        }
    }

    /// A subclass may implement the class's methods with ones that it inherits from elsewhere.
    fn try_heirs(&self, variable: TypeVariable, summary: &mut Summary) {
        let (program, class) = (self.program, variable.class);
        let Some(position) = program.type_variables(class).iter().position(|&own| own == variable) else { return };
        for &heir in self.heirs(class).iter().filter(|_| program.class(class).is_checked()) {
            let Some((file, declaration)) = program.class(heir).source() else { continue };
            let view = program.as_super(&program.own_type(heir), class).unwrap_or_default();
            let Some(argument) = view.parts().get(position) else { continue };
            let mut pairs = self.inherited_implementations(heir, &|_| true);
            pairs.retain(|(_, wanted)| program.is_subclass(class, wanted.class));
            for &passed in
                program.type_variables(heir).iter().filter(|&&own| argument.mentions(own) && !pairs.is_empty())
            {
                self.try_with(Subject::Variable(passed), file, summary, |pass| {
                    for &(found, wanted) in &pairs {
                        pass.inherited_implementation(heir, found, wanted, declaration.name_span);
                    }
                });
            }
        }
    }

    /// Runs `check` with the subject given its unknown grade.
    fn try_with(&self, subject: Subject, file: FileId, summary: &mut Summary, check: impl Fn(&mut Pass)) {
        let run = |settings| {
            let mut pass = Pass::new(self, file, settings);
            pass.trial = Some(Trial { subject, excesses: Vec::new(), assumed: Vec::new() });
            check(&mut pass);
            (pass.trial.take(), pass.finish())
        };
        let (Some(mut trial), mut violations) = run(subject.settings()) else { return };
        violations.retain(|violation| !self.is_hash_code(violation.implicit));
        if !violations.is_empty() {
            // What is wrong in any case is reported where it stands.
            let (_, ordinary) = run(Settings::default());
            violations.retain(|Violation { location, .. }| !ordinary.iter().any(|other| other.location == *location));
        }
        trial.excesses.extend(violations.iter().map(|violation| violation.location));
        if summary.excess.is_none() && self.program.unit(file).errors.is_empty() {
            summary.excess = trial.excesses.into_iter().min().map(Place::from);
        }
        summary.assumed.extend(trial.assumed);
    }

    /// A hash code gives little away, and is only ever a warning.
    fn is_hash_code(&self, implicit: Option<MethodId>) -> bool {
        implicit.is_some_and(|method| self.program.method(method).implicit == Some(Implicit::HashCode))
    }
}

impl Pass<'_, '_> {
    /// Where a subject of this grade fails. A trial only notes the question, since it may lead back.
    pub fn failure_of(&mut self, subject: Subject, grade: Grade) -> Option<Place> {
        let Some(trial) = &mut self.trial else { return self.checker.failure_of(subject) };
        let is_about_ours = match trial.subject {
            Subject::Receiver(_) => matches!(subject, Subject::Receiver(_)),
            _ => matches!(grade, Grade::Opaque(_)),
        };
        if is_about_ours {
            trial.assumed.push(subject);
        }
        None
    }

    /// Adds what one body demands of the subject to the trial.
    pub fn summarise(&mut self, body: &Body, graph: &Graph) {
        let checker = self.checker;
        let Some(subject) = self.trial.as_ref().map(|trial| trial.subject) else { return };
        let (asked, has) = match (subject, graph.asked) {
            (Subject::Receiver(_), Some(slot)) => (Asked::Slot(slot, Grade::ONE), Grade::ONE),
            (Subject::Receiver(_), None) => return,
            _ => (Asked::Sources(Grade::Opaque(true)), Grade::Opaque(true)),
        };
        for demand in solver::least_demands(self, body, graph, asked) {
            let location = body.file.at(demand.span);
            let is_excused =
                checker.is_hash_code(demand.implicit) || checker.is_suppressed(demand.code(), &location.into());
            if !is_excused && !demand.need.is_met_by(checker.algebra, has) {
                self.trial.iter_mut().for_each(|trial| trial.excesses.push(location));
            }
        }
    }

    fn inherited_implementation(
        &mut self,
        class: ClassId,
        found: MethodId,
        wanted: MethodId,
        span: crate::source::Span,
    ) {
        let (program, grade) = (self.program, Grade::Opaque(true));
        let own = self.settings.apply(&program.own_type(class));
        self.check_override(class, found, wanted, span);
        self.check_type(span, &program.as_super(&own, found.class).unwrap_or_default());
        if program.class(found.class).is_checked() && self.is_hidden_from(&own, found.class, grade) {
            self.failure_of(Subject::ContentsInMethod(found), grade);
        }
        if let Some(leak) = self.leak_in_library(&own, found, wanted, grade) {
            self.report(span, super::violation::ViolationKind::InheritedLeak { class, grade, leak });
        }
    }
}

impl solver::LeastDemand {
    fn code(&self) -> Code {
        if self.is_of_variable { Code::Overuse } else { Code::GradeMismatch }
    }
}

impl Subject {
    fn class(self) -> ClassId {
        match self {
            Subject::Variable(variable) => variable.class,
            Subject::ContentsInMethod(method) | Subject::Receiver(method) => method.class,
            Subject::ContentsInClass(class) => class,
        }
    }

    fn method(self) -> Option<MethodId> {
        match self {
            Subject::Variable(variable) => variable.method(),
            Subject::ContentsInMethod(method) | Subject::Receiver(method) => Some(method),
            Subject::ContentsInClass(_) => None,
        }
    }

    fn settings(self) -> Settings {
        match self {
            Subject::Variable(variable) => Settings { opaque: Some(variable), ..Settings::default() },
            Subject::Receiver(_) => Settings::default(),
            _ => Settings { holder: Some(self.class()), ..Settings::default() },
        }
    }
}
