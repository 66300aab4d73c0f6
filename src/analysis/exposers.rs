//! Tells, from names alone, where reflection may read a value. Such code need name no graded member.

use super::words::Words;
use crate::model::{ClassId, Member, Part, Program};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{TokenKind, tokens_in};
use crate::syntax::tree::Name;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Exposers {
    /// The library methods that expose an argument, and the generic code that may lead to one.
    pub names: Vec<Name>,
    /// That generic code alone.
    generic: Words,
    with_handlers: FxHashSet<FileId>,
    /// The files that import a library which would expose, and is not there.
    with_missing: FxHashSet<FileId>,
}

impl Exposers {
    pub fn new(program: &Program) -> Exposers {
        let files: Vec<FileId> = program.inputs.sources().collect();
        let among = |test: &(dyn Fn(FileId) -> bool + Sync)| {
            files
                .par_iter()
                .copied()
                .filter(|&file| test(file))
                .collect()
        };
        let mut exposers = Exposers {
            with_handlers: among(&|file| program.may_declare_handlers(file)),
            with_missing: among(&|file| !program.missing_exposers(file).is_empty()),
            ..Exposers::default()
        };
        let mut new = program.exposing_names();
        exposers.names.clone_from(&new);
        new.extend(exposers.add_generic(exported_names(program)));
        // A generic handler may expose without naming anything.
        let mut unsearched: FxHashSet<FileId> = exposers
            .with_handlers
            .union(&exposers.with_missing)
            .copied()
            .collect();
        while !new.is_empty() {
            let mut words = Words::default();
            new.iter().for_each(|name| _ = words.insert(name.as_str()));
            let search = |&file: &FileId| {
                generic_code_in(
                    program,
                    file,
                    (!unsearched.contains(&file)).then_some(&words),
                )
            };
            let found: Vec<Name> = files.par_iter().flat_map_iter(search).collect();
            unsearched.clear();
            new = exposers.add_generic(found);
        }
        exposers
    }

    pub fn may_expose_in_body(&self, program: &Program, member: Member) -> bool {
        let class = member.class();
        let is_handler =
            || matches!(member, Member::Method(method) if program.handler_view(method).is_some());
        is_in(program, class, &self.with_missing)
            || (self.may_have_handlers(program, class)
                && (is_handler() || !program.classes_within(member).is_empty()))
    }

    pub fn may_expose_in_header(&self, program: &Program, part: Part) -> bool {
        let Some(class) = part.class() else {
            return false;
        };
        let names_generic_code = || {
            // A record's component stands in the header of its class.
            let location = program
                .part_location(part)
                .or_else(|| program.part_location(Part::Class(class)));
            location.is_some_and(|location| self.generic.may_be_in(program.text(location)))
        };
        (!self.generic.is_empty() && names_generic_code())
            || is_in(program, class, &self.with_missing)
            || self.may_have_handlers(program, class)
    }

    fn may_have_handlers(&self, program: &Program, class: ClassId) -> bool {
        let may_declare = |&ancestor: &ClassId| match program.class(ancestor).source() {
            Some((file, _)) => self.with_handlers.contains(&file),
            None => {
                !program.is_of_jdk(ancestor)
                    && !program.class(ancestor).package.starts_with("gradus")
            }
        };
        !program.library.classpath().is_empty() && program.ancestors(class).iter().any(may_declare)
    }

    /// Gives those that are new.
    fn add_generic(&mut self, mut names: Vec<Name>) -> Vec<Name> {
        names.retain(|name| self.generic.insert(name.as_str()));
        self.names.extend(&names);
        names
    }
}

fn is_in(program: &Program, class: ClassId, files: &FxHashSet<FileId>) -> bool {
    !files.is_empty()
        && program
            .class(class)
            .source()
            .is_some_and(|(file, _)| files.contains(&file))
}

/// The generic classes and methods whose text holds one of the words, or with none given all of them.
fn generic_code_in(program: &Program, file: FileId, words: Option<&Words>) -> Vec<Name> {
    let text = program.file(file).text();
    let holds_any = |span: Span| {
        words.is_none_or(|words| {
            words.may_be_in(&text[span.range()])
                && tokens_in(text, span).any(|token| {
                    token.kind == TokenKind::Word
                        && (words.contains(token.text) || !token.text.is_ascii())
                })
        })
    };
    let mut names = Vec::new();
    for class in &program.unit(file).classes {
        let is_generic = !class.type_parameters.is_empty();
        names.extend((is_generic && holds_any(class.span)).then_some(class.name));
        for method in class
            .methods
            .iter()
            .filter(|method| !method.type_parameters.is_empty() && holds_any(method.span))
        {
            names.push(if method.is_constructor() {
                class.name
            } else {
                method.name.name
            });
        }
    }
    names
}

fn exported_names(program: &Program) -> Vec<Name> {
    let mut names = Vec::new();
    for export in program
        .library
        .classpath()
        .iter()
        .flat_map(|entry| &entry.signatures)
    {
        for (class, stored) in &export.classes {
            let simple = class.rsplit(['.', '$']).next().unwrap_or_default();
            let methods = stored
                .methods
                .iter()
                .filter(|(_, method)| !method.exposes.is_empty());
            let methods = methods.filter_map(|(key, _)| key.split('(').next());
            names.extend(
                methods.map(|name| Name::from(if name.starts_with('<') { simple } else { name })),
            );
            names.extend((!stored.exposes.is_empty()).then(|| Name::from(simple)));
        }
    }
    names
}
