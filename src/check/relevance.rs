//! Tells, from names alone, which code provably touches no grade and need not be resolved.
//! Any doubt counts as touching.

use super::unseen::generated_accessors;
use crate::diagnostic::Place;
use crate::model::body::Member;
use crate::model::{ClassId, Program, Role};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{TokenKind, tokens_in};
use crate::syntax::tree::{CONSTRUCTOR, ClassKind, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

/// Java calls these without naming them.
const IMPLICIT_CALLS: [&str; 6] = ["toString", "hashCode", "iterator", "hasNext", "next", "close"];

#[derive(Default)]
pub struct Relevance {
    is_everything: bool,
    /// A lambda can reach a graded method without naming it.
    has_graded_interface: bool,

    /// Members with a grade anywhere in their text, by name. A constructor goes by its class's name.
    holders: FxHashSet<&'static str>,
    namesakes: OnceLock<FxHashMap<Name, Place>>,
    /// The names that generated accessors of graded fields would have.
    generated: FxHashSet<&'static str>,
}

impl Relevance {
    pub fn new(program: &Program, is_everything: bool) -> Relevance {
        // The names of a library's graded members are not known until they are used.
        let has_libraries = !program.library.classpath().is_empty() || program.inputs.roles.contains(&Role::Stub);
        let mut relevance = Relevance { is_everything: is_everything || has_libraries, ..Relevance::default() };
        for file in program.inputs.ids().filter(|file| program.inputs.roles[file.index()] != Role::BuiltInStub) {
            let marks = relevance.offsets_of_marks(program, file);
            if !marks.is_empty() {
                program.classes_in(file).for_each(|class| relevance.add_class(program, class, &marks));
            }
        }
        // A record pattern calls accessors, which may inherit their grades, and names only the record.
        for (_, record) in program.source_classes().filter_map(|class| program.class(class).source()) {
            if record.components.iter().any(|component| relevance.holders.contains(component.name.name.as_str())) {
                relevance.holders.insert(record.name.as_str());
            }
        }

        relevance
    }

    /// Whether the program has no grades at all.
    pub fn is_nothing(&self) -> bool {
        !self.is_everything && self.holders.is_empty()
    }

    pub fn offsets_of_marks(&self, program: &Program, file: FileId) -> Vec<u32> {
        let mut offsets: Vec<u32> = program.marks_in(file).map(|(annotation, ..)| annotation.span.start).collect();
        offsets.sort_unstable();
        offsets
    }

    /// Whether a method of this name may have grades, its own or inherited.
    pub fn includes_name(&self, name: Name) -> bool {
        self.is_everything || self.holders.contains(name.as_str())
    }

    pub fn includes(&self, program: &Program, member: Member, marks: &[u32]) -> bool {
        let (class, span) = (member.class(), program.member_span(member));
        if self.is_everything || has_mark(marks, span) {
            return true;
        }
        let is_graded = |class: ClassId| self.includes_name(program.class(class).name);
        let is_included = match member {
            Member::Method(method) if program.method(method).is_constructor() => {
                is_graded(class) || program.superclass(class).is_some_and(is_graded)
            }
            Member::Method(method) => {
                self.includes_name(program.method(method).name)
                    || (program.method(method).implicit.is_some() && is_graded(class))
            }
            Member::Field(_) | Member::Initializer(..) => is_graded(class),
        };
        let text = program.class(class).source().map_or("", |(file, _)| program.file(file).text());
        is_included
            || tokens_in(text, span).any(|token| match token.kind {
                TokenKind::Word => {
                    self.holders.contains(token.text) || self.generated.contains(token.text) || !token.text.is_ascii()
                }
                _ => {
                    self.has_graded_interface
                        && ["->", "::"].iter().any(|arrow| text[token.span.start as usize..].starts_with(arrow))
                }
            })
    }

    /// A graded member of this name in the sources, the user's stubs or the exported signatures.
    pub fn graded_namesake(&self, program: &Program, name: Name) -> Option<Place> {
        self.namesakes.get_or_init(|| self.graded_members(program)).get(&name).cloned()
    }

    fn graded_members(&self, program: &Program) -> FxHashMap<Name, Place> {
        let files = program.inputs.ids().filter(|file| program.inputs.roles[file.index()] != Role::BuiltInStub);
        let written = files.flat_map(|file| program.classes_in(file));
        let exports = program.library.classpath().iter().flat_map(|entry| &entry.signatures);
        let exported =
            exports.flat_map(|signatures| signatures.classes.keys()).filter_map(|name| program.class_named(name));
        let mut members = FxHashMap::default();
        for class in written.chain(exported).filter(|&class| !program.is_local(class)) {
            for field in program.fields(class).filter(|&field| program.field_type(field).has_marks()) {
                members.entry(program.field(field).name).or_insert_with(|| program.field_place(field));
            }
            for method in program.methods(class).filter(|&method| program.declared_signature(method).has_marks()) {
                let name = if program.method(method).is_constructor() {
                    program.class(class).name
                } else {
                    program.method(method).name
                };
                members.entry(name).or_insert_with(|| program.method_place(method));
            }
        }
        members
    }

    fn add_class(&mut self, program: &Program, class: ClassId, marks: &[u32]) {
        let Some((_, declaration)) = program.class(class).source() else { return };
        let mut add = |name: Name| _ = self.holders.insert(name.as_str());
        let is_graded = declaration.kind != ClassKind::Annotation && program.own_class_mark(class).is_some();
        let in_components = declaration
            .components
            .iter()
            .any(|component| has_mark(marks, Span { start: declaration.name_span.end, end: component.name.span.end }));
        if is_graded
            || in_components
            || declaration.initializers.iter().any(|initializer| has_mark(marks, initializer.span))
        {
            add(declaration.name);
        }
        for field in program.fields(class) {
            if declaration
                .fields
                .get(field.index as usize)
                .map_or(in_components, |written| has_mark(marks, written.span))
            {
                add(program.field(field).name);
                self.generated.extend(generated_accessors(program.field(field).name).map(|name| name.as_str()));
            }
        }
        for written in declaration.methods.iter().filter(|written| has_mark(marks, written.span)) {
            add(if written.name.name == CONSTRUCTOR { declaration.name } else { written.name.name });
            self.has_graded_interface |= declaration.kind.is_interface();
        }
        // A graded class grades signatures in which no annotation stands.
        self.is_everything |= is_graded || IMPLICIT_CALLS.iter().any(|name| self.holders.contains(name));
        self.is_everything |= declaration.supertypes.iter().any(|supertype| has_mark(marks, supertype.span));
    }
}

fn has_mark(sorted_offsets: &[u32], span: Span) -> bool {
    sorted_offsets
        .get(sorted_offsets.partition_point(|&offset| offset < span.start))
        .is_some_and(|&offset| offset < span.end)
}
