//! Summaries: the least that some code demands of a value whose grade its declaration leaves open.
//! Each assumes the best of the other summaries that it leans on, so none waits for another.

use super::local_grades;
use crate::algebra::Grade;
use crate::finding;
use crate::model::{AnchoredPlace, ClassId, Implicit, Member, MethodId, TypeVariable};
use crate::resolve::{self, Settings};
use crate::rules::demands::Demands;
use crate::rules::violation::Violation;
use crate::rules::{Pass, Rules, Subject, Trial};
use crate::solver::{self, Asked};
use crate::source::{FileId, Location, Place};
use crate::syntax::tree::Flags;

#[derive(Default, Hash)]
pub struct Summary {
    /// The first place that demands more than the subject has.
    pub excess: Option<AnchoredPlace>,
    pub assumed: Vec<Subject>,
}

pub(super) struct Summariser<'r> {
    pub rules: Rules<'r>,
    pub excess: Option<Place>,
    pub assumed: Vec<Subject>,
}

/// Checks a member's code in a trial.
pub(super) type Code<'c> = &'c dyn Fn(&mut Pass, Member);

pub fn summary(rules: Rules, subject: Subject) -> Summary {
    let mut summariser = Summariser {
        rules,
        excess: None,
        assumed: Vec::new(),
    };
    summariser.summarise(subject);
    let excess = summariser
        .excess
        .map(|place| rules.program.anchor_place(place));
    Summary {
        excess,
        assumed: summariser.assumed,
    }
}

impl Summariser<'_> {
    fn summarise(&mut self, subject: Subject) {
        let program = self.rules.program;

        match subject {
            Subject::Exposed(variable, view) => return self.try_exposure(variable, view),
            Subject::UsedOnce(method, parameter) => return self.try_uses(method, parameter),
            Subject::Fresh(method) if !program.class(method.class).is_source() => {
                return self.try_makers(method);
            }
            _ => {}
        }
        match program.class(subject.class()).source() {
            Some((file, _)) if let Subject::Poly(method) = subject => self.try_copies(method, file),
            Some((file, _)) => self.try_code(subject, file),
            None => {
                self.excess = self
                    .is_exported_as_failing(subject)
                    .then(|| program.class(subject.class()).place())
            }
        }
        match subject {
            Subject::Variable(variable) if variable.method.is_some() => {
                self.try_implementations(variable)
            }
            Subject::Variable(variable) => self.try_heirs(variable),
            _ => {}
        }
    }

    /// A library with no export is trusted, and so is an export in a format that had no such key.
    fn is_exported_as_failing(&self, subject: Subject) -> bool {
        let program = self.rules.program;
        let class = program
            .stored_class(subject.class())
            .map(|(stored, _)| stored);
        match subject {
            Subject::Variable(variable) => {
                let flags = match variable.method() {
                    Some(method) => program.stored_method(method).map(|stored| &stored.opaque),
                    None => class.map(|stored| &stored.opaque),
                };
                flags.and_then(|flags| flags.get(usize::from(variable.index))) == Some(&false)
            }
            Subject::ContentsInMethod(method) => program
                .stored_method(method)
                .is_some_and(|stored| stored.shares_this),
            Subject::ContentsInClass(_) => class.is_some_and(|stored| stored.shares_this),
            Subject::Poly(method) => program
                .stored_method(method)
                .is_some_and(|stored| stored.copies),
            Subject::UsedOnce(..) | Subject::Fresh(_) | Subject::Exposed(..) => false,
            Subject::HandedOn(_) => true,
            // A library's method that a checked class inherits can do anything with it.
            Subject::Receiver(method) => {
                !program.class(method.class).is_checked()
                    || program
                        .stored_method(method)
                        .is_some_and(|stored| stored.reuses_this)
            }
        }
    }

    fn try_code(&mut self, subject: Subject, file: FileId) {
        let program = self.rules.program;
        let (members, classes) = self.scope_of(subject);
        self.try_with(subject, file, |pass, code| {
            members.iter().for_each(|&member| code(pass, member));
            if let Subject::Variable(variable) = subject {
                variable
                    .method()
                    .into_iter()
                    .for_each(|method| pass.method(method));
                classes
                    .iter()
                    .for_each(|&class| pass.class(class, &|_| true));
            }
        });
        // An override that is not generic sees only the erasure, and may do anything with it.
        if let Subject::Variable(variable) = subject
            && let Some(method) = variable.method()
            && program.signature(method).bounds.len() <= usize::from(variable.index)
        {
            self.excess = Some(program.method_place(method));
        }
    }

    /// The bodies and the classes in which the subject can be mentioned.
    pub fn scope_of(&self, subject: Subject) -> (Vec<Member>, Vec<ClassId>) {
        let (program, owner) = (self.rules.program, subject.class());
        let span = subject
            .method()
            .map(|method| program.member_span(Member::Method(method)));
        let is_inside = |&class: &ClassId| {
            let start = program
                .class(class)
                .source()
                .map_or(0, |(_, written)| written.name_span.start);
            program.nesting(class).any(|around| around == owner)
                && span.is_none_or(|span| span.contains(start))
        };
        let classes: Vec<ClassId> = match subject.method() {
            Some(method) => program.classes_within(program.root_of(Member::Method(method))),
            None => program.classes_inside(owner),
        };
        let classes: Vec<ClassId> = classes.into_iter().filter(is_inside).collect();
        let has_owner = |&&class: &&ClassId| {
            program
                .nesting(class)
                .take_while(|&inner| inner != owner)
                .all(|inner| program.class(inner).is_inner)
        };
        let is_tried_alone = |member: &Member| matches!((subject, *member), (Subject::ContentsInClass(_), Member::Method(method)) if method.class == owner && self.rules.is_overridable(method));
        let members: Vec<Member> = match subject.method() {
            Some(method) => vec![Member::Method(method)],
            None => classes
                .iter()
                .filter(has_owner)
                .flat_map(|&class| program.members_with_code(class))
                .collect(),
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
    fn try_implementations(&mut self, variable: TypeVariable) {
        let program = self.rules.program;
        let Some(method) = variable.method() else {
            return;
        };
        let counterpart = |other: MethodId| other.type_variable(variable.index.into());
        for heir in self.rules.heirs(method.class) {
            let Some(found) = program
                .implementation(heir, method)
                .filter(|&found| found != method)
            else {
                continue;
            };
            let is_generic = program.signature(found).bounds.len() > usize::from(variable.index);
            // As in a direct call, a library is trusted only with what it hands back.
            let is_trusted = program.class(found.class).is_checked()
                || !program.class(method.class).is_checked()
                || program.signature(found).result.mentions(counterpart(found));
            if is_generic && is_trusted {
                self.assumed.push(Subject::Variable(counterpart(found)));
            } else if !program.method(found).flags.has(Flags::ABSTRACT) || found.class == heir {
                let place = if program.class(found.class).is_source() {
                    program.method_place(found)
                } else {
                    program.class(heir).place()
                };
                self.excess.get_or_insert(place);
            }
        }
        for reference in self.rules.references_to(method) {
            let Some((file, _)) = program.class(reference.member.class()).source() else {
                continue;
            };
            self.try_with(
                Subject::Variable(counterpart(reference.method)),
                file,
                |pass, code| code(pass, reference.member),
            );
        }
    }

    /// A subclass may implement the class's methods with ones that it inherits from elsewhere.
    fn try_heirs(&mut self, variable: TypeVariable) {
        let (program, class) = (self.rules.program, variable.class);
        let Some(position) = program
            .type_variables(class)
            .iter()
            .position(|&own| own == variable)
        else {
            return;
        };
        for heir in self
            .rules
            .heirs(class)
            .into_iter()
            .filter(|_| program.class(class).is_checked())
        {
            let Some((file, declaration)) = program.class(heir).source() else {
                continue;
            };
            let view = program
                .as_super(&program.own_type(heir), class)
                .unwrap_or_default();
            let Some(argument) = view.parts().get(position) else {
                continue;
            };
            let mut pairs = self.rules.inherited_implementations(heir, &|_| true);
            pairs.retain(|(_, wanted)| program.is_subclass(class, wanted.class));
            for &passed in program
                .type_variables(heir)
                .iter()
                .filter(|&&own| argument.mentions(own) && !pairs.is_empty())
            {
                self.try_with(Subject::Variable(passed), file, |pass, _| {
                    for &(found, wanted) in &pairs {
                        pass.inherited_implementation(heir, found, wanted, declaration.name_span);
                    }
                });
            }
        }
    }

    /// Runs `check` with the subject given its unknown grade.
    pub fn try_with(&mut self, subject: Subject, file: FileId, check: impl Fn(&mut Pass, Code)) {
        let as_written = |pass: &mut Pass, member| pass.member(member);
        let mut outcome = self.trial(subject, file, &|pass| check(pass, &as_written));
        if outcome.0.is_some() {
            outcome = self.trial(subject, file, &|pass| check(pass, &with_local_grades));
        }
        if self.excess.is_none() && self.rules.program.is_parsed(file) {
            self.excess = outcome.0.map(Place::from);
        }
        self.assumed.extend(outcome.1);
    }

    /// The first excess, and the subjects that were assumed to have none.
    fn trial(
        &self,
        subject: Subject,
        file: FileId,
        check: &dyn Fn(&mut Pass),
    ) -> (Option<Location>, Vec<Subject>) {
        let run = |settings| {
            let mut pass = Pass::new(self.rules, file, settings);
            pass.trial = Some(Trial::new(subject));
            check(&mut pass);
            pass
        };
        let mut pass = run(subject.settings());
        let mut excesses = Vec::new();
        for body in std::mem::take(&mut pass.bodies) {
            excesses.extend(self.excesses_in(&body, subject, &mut pass));
        }
        pass.violations
            .retain(|found| !self.is_excused(found.location, found.code(), found.implicit));
        if !pass.violations.is_empty() {
            // What is wrong in any case is reported where it stands.
            let ordinary = run(Settings::default()).violations;
            let is_new = |found: &&Violation| {
                !ordinary
                    .iter()
                    .any(|other| other.location == found.location)
            };
            excesses.extend(
                pass.violations
                    .iter()
                    .filter(is_new)
                    .map(|found| found.location),
            );
        }
        let assumed = pass.trial.map(|trial| trial.assumed);
        (excesses.into_iter().min(), assumed.unwrap_or_default())
    }

    /// The places whose least demand on the subject is more than it has.
    fn excesses_in(&self, body: &Demands, subject: Subject, pass: &mut Pass) -> Vec<Location> {
        let allowed = match subject {
            Subject::HandedOn(_) => Grade::ZERO,
            _ => Grade::ONE,
        };
        let asked: Vec<Asked> = match subject.is_counted() {
            true => body
                .asked
                .iter()
                .map(|&slot| Asked::Slot(slot, allowed))
                .collect(),
            false => vec![Asked::Sources(Grade::Opaque(true))],
        };
        let algebra = self.rules.algebra;
        let mut fails = |subject, grade| pass.failure_of(subject, grade).is_some();
        let mut excesses = Vec::new();
        for asked in asked {
            for demand in solver::least_demands(body, algebra, &mut fails, asked) {
                let location = body.file.at(demand.site.span);
                let code = if demand.is_of_variable {
                    finding::Code::Overuse
                } else {
                    finding::Code::GradeMismatch
                };
                if !demand.need.is_met_by(algebra, asked.grade())
                    && !self.is_excused(location, code, demand.site.implicit)
                {
                    excesses.push(location);
                }
            }
        }
        excesses
    }

    /// A hash code gives little away, and is only ever a warning. The callers of a generic record's
    /// implicit methods answer for those.
    pub fn is_excused(
        &self,
        location: Location,
        code: finding::Code,
        implicit: Option<MethodId>,
    ) -> bool {
        let program = self.rules.program;
        let is_lenient = |method| {
            program.method(method).implicit == Some(Implicit::HashCode)
                || program.shows_type_arguments(method)
        };
        implicit.is_some_and(is_lenient) || self.rules.is_suppressed(code, &location.into())
    }
}

fn with_local_grades(pass: &mut Pass, member: Member) {
    let deferred = resolve::deferred_statements(pass.rules.program, member);
    if let Some(attempt) = local_grades::best_attempt(pass, member, &deferred) {
        pass.body(&attempt.body);
    }
}
