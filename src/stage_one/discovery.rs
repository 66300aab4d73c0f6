//! Finds grades that the program never names: constants, and what constructors make of other
//! grades.

use super::StageOne;
use crate::algebra::Grade;
use crate::jvm::{Cache, CompiledClasses, JavaUnit, Value};
use crate::model::Program;
use crate::syntax::notation::escaped;
use anyhow::{Result, bail};

const CLASS: &str = "Gradus$Discovery";
const TEMPLATE: &str = include_str!("Discovery.java");

impl StageOne {
    /// It needs javac, which is too slow for every check. Call it once.
    pub fn discover_grades(&self, program: &Program, cache: &Cache) -> Result<Vec<Grade>> {
        let algebra = &self.grades.algebra;
        let is_wanted = algebra
            .refinement()
            .kinds()
            .any(|kind| algebra.listed(kind).is_empty());
        let Some(session) = self.session.as_ref().filter(|_| is_wanted) else {
            return Ok(Vec::new());
        };
        let kinds = || self.classes.kinds.iter().map(|kind| kind.class);
        let subclasses = super::classes::in_sources(program)
            .into_iter()
            .filter(|&class| kinds().any(|kind| kind != class && program.is_subclass(class, kind)));
        let quoted = |class| format!("\"{}\"", escaped(&program.class(class).binary_name));
        let text = TEMPLATE.replace(
            "/* classes */",
            &kinds()
                .chain(subclasses)
                .map(quoted)
                .collect::<Vec<_>>()
                .join(", "),
        );

        let key = self.key.clone().with(&text);
        let classes = match cache.get(&key) {
            Some(bytes) => CompiledClasses(bytes),
            None => {
                let (errors, classes) = session.compile_own(JavaUnit {
                    stem: CLASS,
                    text: &text,
                })?;
                if let Some(error) = errors.first() {
                    bail!("cannot compile the search for grades: {}", error.message);
                }
                cache.put(&key, &classes.0);
                classes
            }
        };
        session.define(&classes)?;
        let count = match session.call_method(CLASS, "count") {
            Ok(Value::Nat(count)) => usize::try_from(count)?,
            Ok(_) => 0,
            Err(trouble) => bail!(
                "making grades from their constructors {}; give the factory an `elements()` method",
                trouble.cause()
            ),
        };
        // One that cannot even be compared was no grade.
        let next = |_| match session.call_method(CLASS, "next") {
            Ok(Value::User(kind, number)) => Some(Grade::User(kind, number)),
            _ => None,
        };
        Ok((0..count).filter_map(next).collect())
    }
}
