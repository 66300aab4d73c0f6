//! One pass over some declarations and bodies, and what it gathered.

use super::demands::Demands;
use super::violation::{Violation, ViolationKind};
use super::{Rules, Trial, Wishes, body};
use crate::model::{Member, Program};
use crate::resolve::{self, Body, Settings};
use crate::source::{FileId, Span};

pub struct Pass<'r> {
    pub rules: Rules<'r>,
    pub(super) program: &'r Program,
    pub(super) file: FileId,
    pub settings: Settings,
    pub violations: Vec<Violation>,
    /// The bodies that are still to be solved.
    pub bodies: Vec<Demands>,
    /// Something if this pass makes a summary.
    pub trial: Option<Trial>,
    /// What the bodies show about the grades that were proposed for them.
    pub wishes: Wishes,
}

impl<'r> Pass<'r> {
    pub fn new(rules: Rules<'r>, file: FileId, settings: Settings) -> Self {
        let (violations, bodies) = (Vec::new(), Vec::new());
        Pass {
            rules,
            program: rules.program,
            file,
            settings,
            violations,
            bodies,
            trial: None,
            wishes: Wishes::default(),
        }
    }

    /// An empty pass of the same sort, for code that may be tried more than once.
    pub fn scratch(&self) -> Self {
        let trial = self.trial.as_ref().map(|trial| Trial::new(trial.subject));
        Pass {
            trial,
            ..Pass::new(self.rules, self.file, self.settings)
        }
    }

    pub fn member(&mut self, member: Member) {
        if let Some(body) = resolve::body(self.program, member, self.settings) {
            self.body(&body);
        }
    }

    pub fn body(&mut self, body: &Body) {
        for (span, ty) in &body.graded_types {
            self.check_type(*span, ty);
        }
        match body::demands(self, body) {
            Some(demands) => self.bodies.push(demands),
            None => self.report(body.root.span, ViolationKind::TooLarge),
        }
    }

    pub(super) fn report(&mut self, span: Span, kind: ViolationKind) {
        self.violations.push(Violation {
            location: self.file.at(span),
            kind,
            implicit: None,
        });
    }
}
