//! Summaries that tell whether code keeps what a signature promises: to use a value once, or to make a
//! fresh result.

use super::local_grades;
use super::summaries::Summariser;
use crate::model::{Member, MethodId};
use crate::resolve::{self, Settings};
use crate::rules::{Pass, Subject, Trial};
use crate::source::FileId;

impl Summariser<'_> {
    /// A method copies its `@Poly` values if something fails that would check if they could be copied.
    pub fn try_copies(&mut self, method: MethodId, file: FileId) {
        let program = self.rules.program;
        let root = program.root_of(Member::Method(method));
        let deferred = resolve::deferred_statements(program, root);
        let in_trial_of = |subject| {
            let mut pass = Pass::new(self.rules, file, Settings::default());
            pass.trial = Some(Trial::new(subject));
            pass
        };
        let mut counting = in_trial_of(Subject::Poly(method));
        if let Some(body) = resolve::parsed_body(program, root, &deferred, counting.settings, None)
        {
            counting.body(&body);
        }
        local_grades::solve(&mut counting);
        let mut found = counting.violations;
        found.retain(|found| !self.is_excused(found.location, found.code(), found.implicit));
        if !found.is_empty() {
            // Any other trial lets the method copy, and asks no summary.
            let copying = in_trial_of(Subject::ContentsInMethod(method));
            let attempt = local_grades::best_attempt(&copying, root, &deferred);
            let in_any_case = attempt
                .map(|attempt| attempt.violations)
                .unwrap_or_default();
            found.retain(|found| {
                in_any_case
                    .iter()
                    .all(|other| other.location != found.location)
            });
        }
        self.excess = found
            .iter()
            .map(|found| found.location)
            .min()
            .map(Into::into);
        self.assumed
            .extend(counting.trial.into_iter().flat_map(|trial| trial.assumed));
    }

    pub fn try_uses(&mut self, method: MethodId, parameter: Option<usize>) {
        let program = self.rules.program;
        if parameter.is_none() {
            // Only a constructor with a grade makes a restricted object, whose methods take it as unrestricted.
            let heirs = self.rules.heirs(method.class).into_iter();
            let mut methods = heirs.flat_map(|heir| program.methods(heir));
            let graded = methods.find(|&own| {
                program.method(own).is_constructor()
                    && program.signature(own).result.mark().is_some()
            });
            self.excess = graded.map(|constructor| program.method_place(constructor));
            return;
        }
        let overrides = self.overrides_in_sources(method).into_iter();
        let overrides = overrides.map(|found| program.root_of(Member::Method(found)));
        for member in Vec::from_iter(overrides.chain(self.members_with_closures_for(method))) {
            if let Some((file, _)) = program.class(member.class()).source() {
                self.try_with(Subject::UsedOnce(method, parameter), file, |pass, code| {
                    code(pass, member)
                });
            }
        }
    }

    /// Each override is then tried with contents of an unknown grade in its result, which no container
    /// from elsewhere can have.
    pub fn try_makers(&mut self, method: MethodId) {
        let program = self.rules.program;
        self.assumed.extend(
            self.overrides_in_sources(method)
                .into_iter()
                .map(Subject::Fresh),
        );
        let closure = self.members_with_closures_for(method).into_iter().next();
        self.excess = closure
            .and_then(|member| program.part_location(crate::model::Part::Member(member)))
            .map(Into::into);
    }

    fn overrides_in_sources(&self, method: MethodId) -> Vec<MethodId> {
        let (program, mut found) = (self.rules.program, Vec::new());
        for heir in self.rules.heirs(method.class) {
            let own = program.implementation(heir, method);
            found.extend(
                own.filter(|own| program.class(own.class).is_source() && !found.contains(own)),
            );
        }
        found
    }

    /// The members with a lambda or a method reference that implements the method.
    fn members_with_closures_for(&self, method: MethodId) -> Vec<Member> {
        let program = self.rules.program;
        let is_it = |own: MethodId| own == method || program.overridden(own).contains(&method);
        let mut interfaces = [method.class]
            .into_iter()
            .chain(self.rules.heirs(method.class));
        if !interfaces.any(|class| program.functional_method(class).is_some_and(is_it)) {
            return Vec::new();
        }
        let mut members: Vec<Member> = program.all_members_holding("->").collect();
        members.extend(program.all_members_holding("::"));
        members.retain(|&member| {
            let closures =
                resolve::body(program, member, Settings::default()).map(|body| body.closures);
            closures
                .iter()
                .flatten()
                .any(|closure| closure.implements.is_some_and(|(_, own)| is_it(own)))
        });
        members
    }
}
