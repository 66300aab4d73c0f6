//! Tries the laws of the program's kinds and homomorphisms, and reports where they fail.

use super::StageOne;
use crate::algebra::{
    Call, Counterexample, Domain, Effort, Extent, Grade, Hom, Kind, KindId, Trial, ZERO_IS_LEAST,
};
use crate::finding::{Code, Diagnostic, Severity};
use crate::jvm::Cache;
use crate::model::{ClassId, Program};
use crate::source::Place;
use crate::syntax::tree::{ClassKind, Flags};

pub struct Verdict {
    pub extent: Extent,
    /// How many grades it was tried on.
    pub grades: usize,
    pub counterexamples: Vec<Counterexample>,
}

#[derive(Clone, Copy)]
pub enum Subject {
    Kind(KindId),
    Hom(Hom),
}

impl Subject {
    pub fn depends_on(self, call: Call) -> bool {
        match (self, call) {
            (Subject::Hom(hom), Call::Apply(applied, _)) => hom == applied,
            (Subject::Kind(_), Call::Apply(..)) => false,
            (Subject::Hom(hom), _) => [hom.from, hom.to].contains(&call.kind()),
            (Subject::Kind(kind), _) => kind == call.kind(),
        }
    }
}

impl StageOne {
    /// The kinds that take part, then the homomorphisms between them.
    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        let refinement = self.grades.algebra.refinement();
        refinement
            .kinds()
            .map(Subject::Kind)
            .chain(refinement.homs().iter().copied().map(Subject::Hom))
    }

    pub fn class_of(&self, subject: Subject) -> ClassId {
        match subject {
            Subject::Kind(kind) => self.classes.kinds[kind.index()].class,
            Subject::Hom(hom) => self.classes.homs[hom.number as usize].class,
        }
    }

    pub fn try_laws(
        &self,
        program: &Program,
        subject: Subject,
        found: &[Grade],
        effort: Effort,
        seed: u64,
    ) -> Verdict {
        let algebra = &self.grades.algebra;
        let (kind, hom) = match subject {
            Subject::Kind(kind) => (kind, None),
            Subject::Hom(hom) => (hom.from, Some(hom)),
        };
        let domain = algebra.domain(kind, found, effort, seed);
        let counterexamples = match self
            .equal_constants(program, &domain)
            .filter(|_| hom.is_none())
        {
            Some(counterexample) => vec![counterexample],
            None => Trial {
                algebra,
                domain: &domain,
                hom,
                trials: effort.trials,
                seed,
            }
            .counterexamples(),
        };
        Verdict {
            extent: domain.extent,
            grades: domain.grades.len(),
            counterexamples,
        }
    }

    /// The bounded trial of every check. The standard kinds are tried by our own tests instead.
    pub fn law_warnings(&self, program: &Program, cache: &Cache) -> Vec<Diagnostic> {
        let subjects: Vec<Subject> = self
            .subjects()
            .filter(|&subject| program.class(self.class_of(subject)).package != "gradus.std")
            .collect();
        if subjects.is_empty() {
            return Vec::new();
        }
        let key = self.key.clone().with("laws");
        let known = cache
            .get(&key)
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let found: Vec<Vec<Counterexample>> = known.unwrap_or_else(|| {
            let tried = |&subject| {
                self.try_laws(program, subject, &[], Effort::BOUNDED, 0)
                    .counterexamples
            };
            let found: Vec<_> = subjects.iter().map(tried).collect();
            // Failing grade code must be met again by the next run, to be reported again.
            if let (Ok(bytes), []) = (
                serde_json::to_vec(&found),
                &self.grades.algebra.failures()[..],
            ) {
                cache.put(&key, &bytes);
            }
            found
        });
        let warnings = subjects.into_iter().zip(&found).flat_map(|(subject, all)| {
            all.iter().map(move |counterexample| Diagnostic {
                severity: Severity::Warning,
                ..self
                    .violation(program, subject, counterexample)
                    .help("`gradus laws` tries more grades")
            })
        });
        warnings.collect()
    }

    pub fn violation(
        &self,
        program: &Program,
        subject: Subject,
        counterexample: &Counterexample,
    ) -> Diagnostic {
        let Counterexample {
            law,
            method,
            formula,
            working,
        } = counterexample;
        let message = format!(
            "`{}` breaks the law that {law}",
            program.display_name(self.class_of(subject))
        );
        let diagnostic = Diagnostic::error(
            Code::LawViolation,
            self.blamed(program, subject, method),
            message,
        );
        let is_into_debts = |hom: Hom| self.grades.algebra.has_debts(Kind::User(hom.to));
        let hint = match subject {
            Subject::Kind(_) if law == ZERO_IS_LEAST.name => {
                Some("if such values must be used, let the factory's `isZeroLeast()` return false")
            }
            Subject::Hom(hom) if is_into_debts(hom) => Some(
                "zero is not least in its target, so a grade that may be dropped must map to one that may",
            ),
            _ => None,
        };
        let notes = working.iter().map(String::as_str).chain(hint);
        notes.fold(
            diagnostic.label(format!("must hold: {formula}")),
            Diagnostic::note,
        )
    }

    fn blamed(&self, program: &Program, subject: Subject, method: &str) -> Place {
        let factory = match subject {
            Subject::Kind(kind) => self.classes.kinds[kind.index()].factory,
            Subject::Hom(_) => None,
        };
        let classes = [Some(self.class_of(subject)), factory]
            .into_iter()
            .flatten();
        let mut declared = classes.flat_map(|class| program.declared_methods(class, method.into()));
        declared.next().map_or_else(
            || program.class(self.class_of(subject)).place(),
            |found| program.method_place(found),
        )
    }

    /// Grades that are each below the other count as one, so only an enum can show that its order
    /// is no partial order.
    fn equal_constants(&self, program: &Program, domain: &Domain) -> Option<Counterexample> {
        let class = self.class_of(Subject::Kind(domain.kind));
        let listed = self.grades.algebra.listed(domain.kind);
        if program.class(class).kind != ClassKind::Enum || listed.len() == domain.listed.len() {
            return None;
        }
        let earlier = |second: usize| {
            Some((
                listed[..second]
                    .iter()
                    .position(|&grade| grade == listed[second])?,
                second,
            ))
        };
        let (first, second) = (0..listed.len()).find_map(earlier)?;
        let constants = program.fields(class).map(|field| program.field(field));
        let names: Vec<String> = constants
            .filter(|field| field.flags.has(Flags::ENUM))
            .map(|field| format!("{}.{}", program.class(class).name, field.name))
            .collect();
        let (first, second) = (names.get(first)?, names.get(second)?);
        Some(Counterexample {
            law: "the order is antisymmetric".into(),
            method: "leq".into(),
            formula: "if r <= s and s <= r then r = s".into(),
            working: vec![
                format!("r = {first}, s = {second}"),
                format!("but {first} is not {second}"),
            ],
        })
    }
}
