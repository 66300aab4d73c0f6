//! The summary that tells whether generic code hands the values of a type variable to reflection.

use super::summaries::Summariser;

use crate::model::{Member, TypeVariable, View};
use crate::resolve::Settings;
use crate::rules::{Pass, Subject, Trial};

impl Summariser<'_> {
    pub fn try_exposure(&mut self, variable: TypeVariable, view: Option<View>) {
        let (program, subject) = (self.rules.program, Subject::Exposed(variable, view));
        if let Some(method) = variable.method() {
            let heirs = self.rules.heirs(method.class).into_iter();
            let overrides = heirs.filter_map(|heir| program.implementation(heir, method));
            let generic = overrides.filter(|&found| {
                program.signature(found).bounds.len() > usize::from(variable.index)
            });
            self.assumed.extend(
                generic.map(|found| {
                    Subject::Exposed(found.type_variable(variable.index.into()), view)
                }),
            );
        }
        let Some((file, _)) = program.class(variable.class).source() else {
            let exported = match variable.method() {
                Some(method) => program.stored_method(method).map(|stored| &stored.exposes),
                None => program
                    .stored_class(variable.class)
                    .map(|(stored, _)| &stored.exposes),
            };
            let mut views = exported
                .and_then(|all| all.get(usize::from(variable.index)))
                .into_iter()
                .flatten();
            let is_exposed = views.any(|name| view.is_none_or(|view| view.name() == name));
            self.excess = is_exposed.then(|| program.class(variable.class).place());
            return;
        };
        let (members, classes) = self.scope_of(subject);
        let mut pass = Pass::new(self.rules, file, Settings::default());
        pass.trial = Some(Trial::new(subject));
        members.iter().for_each(|&member| pass.member(member));
        variable
            .method()
            .into_iter()
            .for_each(|method| pass.exposure_in_header(Member::Method(method)));
        for class in classes {
            pass.exposure_in_class(class);
            program
                .all_members(class)
                .for_each(|member| pass.exposure_in_header(member));
        }
        if let Some(trial) = pass.trial {
            self.excess = trial.exposed_at.map(|span| file.at(span).into());
            self.assumed.extend(trial.assumed);
        }
    }
}
