//! Finds the kinds, factories and homomorphisms, by their types, in the sources and on the classpath.

use super::survey::survey;
use crate::algebra::{Hom, KindId, MAX_KINDS};
use crate::finding::{Code, Diagnostic};
use crate::jvm::Cache;
use crate::model::library::Entry;
use crate::model::{ClassId, Program};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::Arc;

const ROLES: [&str; 3] = ["gradus.Grade", "gradus.GradeFactory", "gradus.GradeHom"];

/// A kind's place in the list is its `KindId`, and a homomorphism's is its number.
#[derive(Default)]
pub struct GradeClasses {
    pub kinds: Vec<KindClass>,
    pub homs: Vec<HomClass>,
    pub is_past_limit: bool,
}

pub struct KindClass {
    pub class: ClassId,
    /// Nothing if it has no usable one, which has been reported.
    pub factory: Option<ClassId>,
    /// It is from `gradus.std`.
    pub is_standard: bool,
}

pub struct HomClass {
    pub class: ClassId,
    pub hom: Hom,
    pub is_usable: bool,
}

/// The named source classes that implement one of the three interfaces.
pub fn in_sources(program: &Program) -> Vec<ClassId> {
    let roles = roles(program);
    let is_duplicate =
        |class| program.class_named(&program.class(class).binary_name) != Some(class);
    program
        .source_classes()
        .filter(|&class| {
            has_role(program, &roles, class) && !program.is_local(class) && !is_duplicate(class)
        })
        .collect()
}

impl GradeClasses {
    /// Without a cache to survey them with, the libraries are left alone.
    pub fn find(
        program: &Program,
        in_sources: &[ClassId],
        cache: Option<&Cache>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> GradeClasses {
        let roles = roles(program);
        let mut classes = in_libraries(program, &roles, in_sources, cache);
        classes.extend(in_sources);
        let arguments = |class: ClassId, role: usize| -> Option<Vec<ClassId>> {
            program
                .as_super(&program.own_type(class), *roles.get(role)?)?
                .parts()
                .iter()
                .map(|argument| argument.class())
                .collect()
        };
        let concrete = || {
            classes
                .iter()
                .copied()
                .filter(|&class| !program.class(class).is_abstract())
        };
        let is_predefined = |class: ClassId| program.class(class).package == "gradus";
        let name = |class| program.display_name(class);
        let mut found = GradeClasses::default();

        let kinds: Vec<ClassId> = classes
            .iter()
            .copied()
            .filter(|&class| arguments(class, 0) == Some(vec![class]))
            .collect();
        if let Some(&excess) = kinds
            .iter()
            .filter(|&&class| !is_predefined(class))
            .nth(MAX_KINDS)
        {
            let message = format!(
                "the program has more kinds than the limit of {MAX_KINDS}, the standard ones included"
            );
            diagnostics.push(Diagnostic::error(
                Code::Unsupported,
                program.class(excess).place(),
                message,
            ));
            return GradeClasses {
                is_past_limit: true,
                ..found
            };
        }
        for class in kinds {
            let place = program.class(class).place();
            let factories: Vec<ClassId> = concrete()
                .filter(|&factory| arguments(factory, 1) == Some(vec![class]))
                .collect();
            match factories[..] {
                [] => diagnostics.push(
                    Diagnostic::error(
                        Code::BadFactory,
                        place.clone(),
                        format!("the kind `{}` has no factory", name(class)),
                    )
                    .help(format!(
                        "add a named class that implements `GradeFactory<{}>`, with `zero()` and `one()`",
                        name(class)
                    )),
                ),
                [_] => {}
                [first, second, ..] => {
                    let message = format!(
                        "the kind `{}` has two factories, `{}` and `{}`",
                        name(class),
                        name(first),
                        name(second)
                    );
                    let problem = Diagnostic::error(Code::BadFactory, program.class(second).place(), message);
                    diagnostics.push(
                        problem
                            .related(program.class(first).place(), "the other factory")
                            .help("keep one, or make the other abstract"),
                    );
                }
            }
            if !is_predefined(class) {
                let factory = factories.first().copied().filter(|_| factories.len() == 1);
                found.kinds.push(KindClass {
                    class,
                    factory,
                    is_standard: program.class(class).package == "gradus.std",
                });
            }
        }

        for (class, ends) in concrete().filter_map(|class| Some((class, arguments(class, 2)?))) {
            let place = program.class(class).place();
            let kind = |end: &ClassId| {
                found
                    .kinds
                    .iter()
                    .position(|kind| kind.class == *end)
                    .map(|index| KindId(index as u16))
            };
            match (
                ends.iter().find(|&&end| is_predefined(end)),
                ends.first().and_then(kind).zip(ends.last().and_then(kind)),
            ) {
                (Some(&end), _) => diagnostics.push(
                    Diagnostic::error(
                        Code::BadRefinement,
                        place,
                        format!("`{}` is a homomorphism from or to `{}`", name(class), name(end)),
                    )
                    .help("remove it: `Nat` already refines every kind, and every kind refines `Triv`"),
                ),
                (None, Some((from, to))) => found.homs.push(HomClass {
                    class,
                    hom: Hom { number: found.homs.len() as u32, from, to },
                    is_usable: false,
                }),

                (None, None) => diagnostics.push(Diagnostic::error(
                    Code::BadRefinement,
                    place,
                    format!("`{}` does not go from one kind to another", name(class)),
                )),
            }
        }
        found
    }
}

fn roles(program: &Program) -> Vec<ClassId> {
    ROLES
        .iter()
        .filter_map(|role| program.class_named(role))
        .collect()
}

fn has_role(program: &Program, roles: &[ClassId], class: ClassId) -> bool {
    program.ancestors(class)[1..]
        .iter()
        .any(|ancestor| roles.contains(ancestor))
}

fn in_libraries(
    program: &Program,
    roles: &[ClassId],
    in_sources: &[ClassId],
    cache: Option<&Cache>,
) -> Vec<ClassId> {
    let load = |name: &str| program.class_named(&name.replace('/', "."));
    let related = cache.map_or(Vec::new(), |cache| {
        related_entries(program, roles, in_sources, cache)
    });
    let candidates = related.iter().flat_map(|entry| match &entry.signatures {
        Ok(signatures) => Vec::from_iter(&signatures.grade_classes),
        Err(_) => Vec::from_iter(&entry.classes),
    });
    let mut classes = Vec::new();
    let of_runtime = program.library.entries[0].classes.iter();
    for class in of_runtime.chain(candidates).filter_map(|name| load(name)) {
        // The names of local and anonymous classes go on with a digit after the `$`.
        let is_named = !program
            .class(class)
            .binary_name
            .split('$')
            .any(|part| part.starts_with(|letter: char| letter.is_ascii_digit()));
        if is_named
            && !program.class(class).is_source()
            && has_role(program, roles, class)
            && !classes.contains(&class)
        {
            classes.push(class);
        }
    }
    classes
}

/// The entries of the classpath that have an export, or a class that extends a grade class.
fn related_entries<'p>(
    program: &'p Program,
    roles: &[ClassId],
    in_sources: &[ClassId],
    cache: &Cache,
) -> Vec<&'p Arc<Entry>> {
    let library = &program.library;
    let unexported = library
        .classpath()
        .par_iter()
        .filter(|entry| entry.signatures.is_err());
    let mut unrelated: Vec<_> = unexported
        .map(|entry| (entry, survey(entry, cache)))
        .collect();
    for (entry, survey) in &unrelated {
        for (class, cause) in &survey.corrupt {
            library.report_corrupt(Some(entry), class, cause);
        }
    }
    let internal_name = |&class: &ClassId| program.class(class).binary_name.replace('.', "/");
    let in_sources: FxHashSet<String> = in_sources.iter().map(internal_name).collect();
    loop {
        let passed_over: FxHashSet<_> = unrelated
            .iter()
            .map(|(entry, _)| Arc::as_ptr(entry))
            .collect();
        let is_related = |entry: &Arc<Entry>| !passed_over.contains(&Arc::as_ptr(entry));
        // Jars extend thousands of each other's classes, so only those of a related entry are read.
        let is_grade_class = |name: &String| {
            let load = || program.class_named(&name.replace('/', "."));
            let has_any_role = |class| roles.contains(&class) || has_role(program, roles, class);
            in_sources.contains(name)
                || (library.entry_of(name).is_some_and(is_related)
                    && load().is_some_and(has_any_role))
        };
        unrelated.retain(|(_, survey)| !survey.supertypes.iter().any(is_grade_class));
        if unrelated.len() == passed_over.len() {
            return library
                .classpath()
                .iter()
                .filter(|entry| is_related(entry))
                .collect();
        }
    }
}
