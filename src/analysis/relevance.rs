//! Tells, from names alone, which code provably touches no grade and need not be parsed or resolved.
//! Any doubt counts as touching. This is only for speed, and no rule may ask it.

use super::exposers::Exposers;
use super::words::Words;
use crate::jvm::Cache;
use crate::model::library::Entry;
use crate::model::library::class_file::CompiledAnnotation;
use crate::model::library::signatures::{StoredClass, StoredMethod};
use crate::model::{ClassId, Member, Part, Program};
use crate::rules::generated_accessors;
use crate::source::{FileId, Span};
use crate::stage_one::survey;
use crate::syntax::lexer::{TokenKind, tokens_in};
use crate::syntax::tree::{CONSTRUCTOR, ClassKind, Name};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Java calls these without naming them.
const IMPLICIT_CALLS: [&str; 6] = [
    "toString", "hashCode", "iterator", "hasNext", "next", "close",
];

/// With less source than this for each library class, resolving it all is quicker than a look at the libraries.
const MIN_BYTES_FOR_A_CLASS: usize = 10;

#[derive(Default)]
pub struct Relevance {
    is_everything: bool,
    /// A lambda can reach a graded method without naming it.
    has_graded_interface: bool,
    /// Members with a grade anywhere in their text, by name. A constructor goes by its class's name.
    holders: FxHashSet<&'static str>,
    /// The holders, the names that generated accessors of graded fields would have, and the exposers.
    touching: Words,
    /// Nothing if any code may expose.
    exposers: Option<Exposers>,
}

impl Relevance {
    pub fn everything() -> Relevance {
        Relevance {
            is_everything: true,
            ..Relevance::default()
        }
    }

    /// Inference asks nothing about exposure.
    pub fn all_flows() -> Relevance {
        Relevance {
            exposers: Some(Exposers::default()),
            ..Relevance::everything()
        }
    }

    pub fn new(program: &Program, cache: &Cache) -> Relevance {
        let mut relevance = Relevance::default();
        relevance.add_libraries(program, cache);
        for file in program.inputs.ids() {
            if !relevance.is_everything && program.marks_in(file).next().is_some() {
                program
                    .classes_in(file)
                    .for_each(|class| relevance.add_source_class(program, class));
            }
        }
        // A record pattern calls accessors, which may inherit their grades, and names only the record.
        for (_, record) in program
            .source_classes()
            .filter_map(|class| program.class(class).source())
        {
            if record
                .components
                .iter()
                .any(|component| relevance.holders.contains(component.name.name.as_str()))
            {
                relevance.holders.insert(record.name.as_str());
            }
        }

        if !relevance.is_nothing() {
            let exposers = Exposers::new(program);
            let exposing = exposers.names.iter().map(Name::as_str);
            for name in relevance.holders.iter().copied().chain(exposing) {
                relevance.touching.insert(name);
            }
            relevance.exposers = Some(exposers);
        }
        relevance
    }

    /// Whether the program has no grades at all.
    pub fn is_nothing(&self) -> bool {
        !self.is_everything && self.holders.is_empty()
    }

    /// Whether a member of this name may have grades, its own or inherited.
    pub fn includes_name(&self, name: Name) -> bool {
        self.is_everything || self.holders.contains(name.as_str())
    }

    pub fn may_expose_in_header(&self, program: &Program, part: Part) -> bool {
        let exposers = self.exposers.as_ref();
        !self.is_nothing()
            && exposers.is_none_or(|exposers| exposers.may_expose_in_header(program, part))
    }

    /// A test for the members of one file.
    pub fn of_file(&self, program: &Program, file: FileId) -> impl Fn(Member) -> bool {
        let text = program.file(file).text();
        let may_name_any =
            self.is_everything || self.has_graded_interface || self.touching.may_be_in(text);
        move |member| {
            if self.is_everything || self.is_nothing() {
                return self.is_everything;
            }
            let span = program.member_span(member);
            has_mark(program, file, span)
                || self.has_graded_signature(program, member)
                || (may_name_any && self.names_a_holder(text, span))
                || self
                    .exposers
                    .as_ref()
                    .is_some_and(|exposers| exposers.may_expose_in_body(program, member))
        }
    }

    fn has_graded_signature(&self, program: &Program, member: Member) -> bool {
        let is_graded = |class: ClassId| self.includes_name(program.class(class).name);
        let class = member.class();
        match member {
            Member::Method(method) if program.method(method).is_constructor() => {
                is_graded(class) || program.superclass(class).is_some_and(is_graded)
            }
            Member::Method(method) => {
                let method = program.method(method);
                self.includes_name(method.name) || (method.implicit.is_some() && is_graded(class))
            }
            Member::Field(_) | Member::Initializer(..) => is_graded(class),
        }
    }

    fn names_a_holder(&self, text: &str, span: Span) -> bool {
        tokens_in(text, span).any(|token| match token.kind {
            // javac drops invisible characters from a name.
            TokenKind::Word => self.touching.contains(token.text) || !token.text.is_ascii(),
            _ => {
                let rest = &text[token.span.start as usize..];
                self.has_graded_interface && (rest.starts_with("->") || rest.starts_with("::"))
            }
        })
    }

    fn add_field(&mut self, name: Name) {
        self.is_everything |= IMPLICIT_CALLS.contains(&name.as_str());
        self.holders.insert(name.as_str());
        generated_accessors(name).for_each(|name| _ = self.touching.insert(name.as_str()));
    }

    fn add_method(
        &mut self,
        program: &Program,
        class: ClassId,
        name: Name,
        surely_has_parameters: bool,
    ) {
        self.is_everything |= !surely_has_parameters && IMPLICIT_CALLS.contains(&name.as_str());
        let class = program.class(class);
        self.holders.insert(
            if name == CONSTRUCTOR {
                class.name
            } else {
                name
            }
            .as_str(),
        );
        self.has_graded_interface |= class.kind.is_interface();
    }

    fn add_source_class(&mut self, program: &Program, class: ClassId) {
        let Some((file, declaration)) = program.class(class).source() else {
            return;
        };
        let has_mark = |span: Span| has_mark(program, file, span);
        // A graded class grades signatures in which no annotation stands, and so does a graded supertype.
        self.is_everything |= (declaration.kind != ClassKind::Annotation
            && program.own_class_mark(class).is_some())
            || declaration
                .supertypes
                .iter()
                .any(|supertype| has_mark(supertype.span));
        let in_components = !declaration.components.is_empty() && has_mark(declaration.header());
        if in_components
            || declaration
                .initializers
                .iter()
                .any(|initializer| has_mark(initializer.span))
        {
            self.holders.insert(declaration.name.as_str());
        }
        let fields = declaration
            .fields
            .iter()
            .filter(|field| has_mark(field.span))
            .map(|field| &field.variable);
        for field in fields.chain(declaration.components.iter().filter(|_| in_components)) {
            self.add_field(field.name.name);
        }
        // A stub may call an interface a class.
        let stubbed = program
            .role(file)
            .is_stub()
            .then(|| program.class_named(&program.class(class).binary_name));
        for method in declaration
            .methods
            .iter()
            .filter(|method| has_mark(method.span))
        {
            self.add_method(
                program,
                stubbed.flatten().unwrap_or(class),
                method.name.name,
                !method.parameters.is_empty(),
            );
        }
    }

    fn add_libraries(&mut self, program: &Program, cache: &Cache) {
        let entries = program.library.classpath();
        let source_bytes: usize = program
            .inputs
            .sources()
            .map(|file| program.file(file).text().len())
            .sum();
        let classes: usize = entries.iter().map(|entry| entry.classes.len()).sum();
        if source_bytes < classes * MIN_BYTES_FOR_A_CLASS {
            self.is_everything = true;
            return;
        }
        let surveys: Vec<_> = entries
            .par_iter()
            .map(|entry| survey(entry, cache))
            .collect();
        for (entry, survey) in entries.iter().zip(surveys) {
            // A class that cannot be read is reported if any body uses it.
            self.is_everything |= !survey.corrupt.is_empty();
            for (name, stored) in entry.signatures.iter().flat_map(|export| &export.classes) {
                if let Some(class) = program.class_named(name) {
                    self.add_exported_class(program, class, stored);
                }
            }
            if !self.is_everything && program.has_grade(survey.annotations.iter()) {
                self.add_annotated_classes(program, entry);
            }
        }
    }

    fn add_exported_class(&mut self, program: &Program, class: ClassId, stored: &StoredClass) {
        let is_graded =
            stored.grade.is_some() && program.class(class).kind != ClassKind::Annotation;
        self.is_everything |= is_graded || !stored.supertypes.is_empty();
        stored
            .fields
            .keys()
            .for_each(|field| self.add_field(field.into()));
        let has_grades = |method: &StoredMethod| {
            method.receiver.is_some() || !method.parameters.is_empty() || !method.result.is_empty()
        };
        for (key, _) in stored
            .methods
            .iter()
            .filter(|(_, method)| has_grades(method))
        {
            self.add_method(
                program,
                class,
                key.split('(').next().unwrap_or_default().into(),
                false,
            );
        }
        // Its constructor and its patterns reach a field without naming it.
        if !stored.fields.is_empty() {
            self.holders.insert(program.class(class).name.as_str());
        }
    }

    /// The class files may have grades that no export covers.
    fn add_annotated_classes(&mut self, program: &Program, entry: &Entry) {
        for class in entry
            .classes
            .iter()
            .filter_map(|name| program.class_named(&name.replace('/', ".")))
        {
            let Some(compiled) = program.class(class).compiled() else {
                continue;
            };
            let has_grade = |annotations: &[CompiledAnnotation]| {
                program.has_grade(annotations.iter().map(|annotation| &annotation.class))
            };
            self.is_everything |=
                compiled.kind != ClassKind::Annotation && has_grade(&compiled.annotations);
            for field in compiled
                .fields
                .iter()
                .filter(|field| has_grade(&field.annotations))
            {
                self.add_field(field.name);
                self.holders.insert(program.class(class).name.as_str());
            }
            for method in compiled
                .methods
                .iter()
                .filter(|method| has_grade(&method.annotations))
            {
                self.add_method(program, class, method.name, false);
            }
        }
    }
}

fn has_mark(program: &Program, file: FileId, span: Span) -> bool {
    program.marks_within(file.at(span)).next().is_some()
}
