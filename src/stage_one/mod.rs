//! Stage one: finds the grade classes, compiles what they and the grade expressions reach, loads
//! it in the JVM, and builds the algebra. A program that only counts needs none of that.

mod classes;
mod compile;
mod discovery;
mod failures;
mod grades;
mod laws;
mod reach;
mod refinement;
mod slices;
mod survey;
mod trust;

pub use classes::GradeClasses;
pub use grades::Grades;
pub use laws::{Subject, Verdict};
pub use survey::survey;

use crate::algebra::{Algebra, Grade, GradeCode, KindId};

use crate::finding::{Code, Diagnostic};
use crate::jvm::{Cache, Jdk, Key, Session, Trouble, Value};
use crate::model::expressions::GradeExpression;
use crate::model::{ClassId, Program};
use crate::source::FileId;
use crate::syntax::tree::Name;
use anyhow::Result;
use compile::Source;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub struct Environment<'e> {
    pub jdk: &'e Jdk,
    pub classpath: &'e [PathBuf],
    pub cache: &'e Cache,
    pub timeout: Duration,
    /// Loads the standard kinds even if the program names none of them.
    pub wants_all_kinds: bool,
    /// Otherwise no code runs but our own.
    pub is_trusted: bool,
}

pub struct StageOne {
    pub grades: Arc<Grades>,
    pub classes: GradeClasses,
    /// The source classes that define grades or that their code is built from.
    pub grade_code: FxHashSet<ClassId>,
    /// The files that have given code to it, and every name that it mentions.
    pub files: FxHashSet<FileId>,
    pub words: FxHashSet<Name>,
    /// Changes whenever the grade code, the grade expressions, the classpath or the JDK do.
    pub key: Key,
    pub diagnostics: Vec<Diagnostic>,
    session: Option<Arc<Session>>,
    is_trusted: bool,
}

pub fn run(program: &Program, environment: &Environment) -> Result<StageOne> {
    let expressions = program.grade_expressions();
    let roots = if environment.is_trusted {
        classes::in_sources(program)
    } else {
        Vec::new()
    };
    let mut stage = StageOne {
        grades: Arc::new(Grades {
            algebra: Algebra::new(None, Vec::new()),
            values: vec![Grade::Error; expressions.len()],
        }),
        classes: GradeClasses::default(),
        grade_code: FxHashSet::default(),
        files: FxHashSet::default(),
        words: FxHashSet::default(),
        key: Key::new("stage one").with(environment.jdk.identity()),
        diagnostics: Vec::new(),
        session: None,
        is_trusted: environment.is_trusted,
    };
    if roots.is_empty() && expressions.is_empty() && !environment.wants_all_kinds {
        return Ok(stage);
    }
    let fingerprints: Vec<&[u8]> = program
        .library
        .classpath()
        .par_iter()
        .map(|entry| entry.fingerprint())
        .collect();
    stage.key = fingerprints.iter().fold(stage.key, Key::with);
    let libraries = environment.is_trusted.then_some(environment.cache);
    stage.classes = GradeClasses::find(program, &roots, libraries, &mut stage.diagnostics);
    let session = Arc::new(Session::open(
        environment.jdk,
        if environment.is_trusted {
            environment.classpath
        } else {
            &[]
        },
        environment.timeout,
    )?);
    if let Some(sources) = compile::load(program, &roots, &session, environment.cache, &mut stage)?
    {
        session.identify(&stage.key);
        stage.register(program, &session);
        let names = stage
            .classes
            .kinds
            .iter()
            .map(|kind| program.display_name(kind.class))
            .collect();
        let mut algebra = Algebra::new(Some(session.clone() as Arc<dyn GradeCode>), names);
        let evaluate =
            |(expression, source)| stage.evaluate(program, &session, &algebra, expression, source);
        let mut values: Vec<Grade> = expressions.iter().zip(&sources).map(evaluate).collect();
        let refinement = refinement::connect(
            program,
            &stage.classes,
            &mut values,
            environment.wants_all_kinds,
            &mut stage.diagnostics,
        );
        algebra.connect(refinement, values.clone());
        stage.key = expressions
            .iter()
            .fold(stage.key, |key, expression| key.with(&expression.qualified));
        stage.grades = Arc::new(Grades { algebra, values });
        stage.session = Some(session);
    }
    Ok(stage)
}

impl StageOne {
    /// Creates each factory and homomorphism. One that fails is left out.
    fn register(&mut self, program: &Program, session: &Session) {
        let name = |class: ClassId| program.class(class).binary_name;
        let mut is_created = |class: ClassId, code, outcome: Result<(), Trouble>| {
            let (place, shown) = (program.class(class).place(), program.display_name(class));
            self.diagnostics
                .extend(outcome.as_ref().err().map(|trouble| {
                    match trouble {
                        Trouble::Refused(cause) => Diagnostic::error(
                            code,
                            place,
                            format!("`{shown}` {cause}, so Gradus cannot create it"),
                        )
                        .help("give it one; if it is nested, make it `static`"),
                        Trouble::Fault(fault) => Diagnostic::error(
                            Code::GradeFailure,
                            place,
                            format!("creating `{shown}` or its kind {}", fault.cause),
                        ),
                    }
                }));
            outcome.is_ok()
        };
        for (kind, id) in self.classes.kinds.iter_mut().zip(0..) {
            kind.factory = kind.factory.filter(|&factory| {
                is_created(
                    factory,
                    Code::BadFactory,
                    session.add_kind(KindId(id), &name(kind.class), &name(factory)),
                )
            });
        }
        for hom in &mut self.classes.homs {
            hom.is_usable = is_created(
                hom.class,
                Code::BadRefinement,
                session.add_hom(hom.hom.number, &name(hom.class)),
            );
        }
    }

    fn evaluate(
        &mut self,
        program: &Program,
        session: &Session,
        algebra: &Algebra,
        expression: &GradeExpression,
        source: &Source,
    ) -> Grade {
        let value = match source {
            Source::Field(field) => session.read_field(
                &program.class(field.class).binary_name,
                &program.field(*field).name,
            ),
            Source::Method { class, name } => session.call_method(class, name),
            Source::Broken => return Grade::Error,
        };
        let text = &expression.text;
        let (code, message) = match value {
            Ok(Value::Nat(count)) => return algebra.natural(count),
            Ok(Value::Triv) => return Grade::Triv,
            Ok(Value::User(kind, number)) => return Grade::User(kind, number),
            // Its kind has been reported.
            Ok(Value::Stray(_))
                if self.classes.kinds.iter().any(|kind| kind.factory.is_none())
                    || self.classes.is_past_limit =>
            {
                return Grade::Error;
            }
            Ok(Value::Stray(class)) => (
                Code::BadGrade,
                format!(
                    "`{text}` is a `{class}`, which belongs to no kind: a kind `K` implements `Grade<K>`"
                ),
            ),
            Ok(Value::Other(class)) => (
                Code::BadGrade,
                format!("`{text}` is not a grade: it is a `{class}`"),
            ),
            Err(trouble) => (
                Code::GradeFailure,
                format!("the grade expression `{text}` {}", trouble.cause()),
            ),
        };
        self.diagnostics.extend(
            expression
                .sites
                .iter()
                .map(|site| Diagnostic::error(code, site.place.clone(), &message)),
        );
        Grade::Error
    }
}
