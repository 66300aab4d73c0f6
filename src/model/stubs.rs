//! Reads what a stub says of a library class: the user's stubs, and then our own.

use super::behaviour::*;
use super::built_in_stubs::BuiltInStub;
use super::constants::Constant;
use super::signatures::own_bounds;
use super::*;
use crate::source::Span;
use crate::syntax::literal;
use crate::syntax::tree::{Annotation, AnnotationIndex, TypeKind, TypeRef};

const MARKS: &str = "gradus.stub";

/// One class in a stub.
#[derive(Clone, Copy)]
pub(super) struct Stub<'p> {
    program: &'p Program,
    home: Home<'p>,
    unit: &'p Unit,
    pub class: &'p tree::Class,
}

#[derive(Clone, Copy)]
enum Home<'p> {
    File(FileId),
    /// Its marks are known by their simple names.
    BuiltIn(&'p SourceFile),
}

impl Program {
    pub fn has_trait(&self, class: ClassId, wanted: ClassTrait) -> bool {
        let mark = match wanted {
            ClassTrait::Accumulator => "Accumulator",
            ClassTrait::Immutable => "Immutable",
        };
        self.stubs_of(class)
            .any(|stub| stub.has(&stub.class.annotations, mark))
    }

    /// What a stub says this annotation does to the result of a method.
    pub fn exposure_by(&self, annotation: ClassId) -> Option<Exposure> {
        self.stubs_of(annotation).find_map(|stub| {
            let mark = stub.find(&stub.class.annotations, "Exposed")?;
            let with = mark.values("with").unwrap_or_default().iter();
            Some(Exposure {
                view: view_of(mark),
                with: with.filter_map(|name| stub.text_of(name)).collect(),
            })
        })
    }

    /// One of these names stands in any call that has an argument read by reflection.
    pub fn exposing_names(&self) -> Vec<Name> {
        let users = self
            .inputs
            .with_role(Role::Stub)
            .flat_map(|file| self.classes_in(file));
        let users = users
            .filter_map(|id| self.users_stub(id))
            .flat_map(Stub::exposers);
        let is_present = |stub: &&BuiltInStub| {
            self.class_named(&format!("{}.{}", stub.package, stub.name))
                .is_some()
        };
        let ours = BuiltInStub::mentioning("@Exposed")
            .filter(|stub| !stub.text.contains("@interface"))
            .filter(is_present);
        let ours = ours.flat_map(|stub| self.exposers_in(stub));
        users.chain(ours).map(|(name, _)| name).collect()
    }

    pub(super) fn exposers_in(
        &self,
        stub: &'static BuiltInStub,
    ) -> impl Iterator<Item = (Name, View)> {
        self.built_in_classes(stub).flat_map(Stub::exposers)
    }

    /// Whether a stub of the user's own describes the class.
    pub fn is_stubbed_by_user(&self, class: ClassId) -> bool {
        self.stubs.contains_key(&self.class(class).binary_name)
    }

    /// Applies every stub of the user's, and gives those that match nothing.
    pub fn unmatched_stubs(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        for file in self.inputs.with_role(Role::Stub) {
            for stub in self.classes_in(file) {
                for (cause, name, whole) in self.unmatched_in(stub) {
                    problems.push(Problem {
                        place: file.at(name).into(),
                        kind: ProblemKind::UnusedStub { stub, cause },
                    });
                    self.excuse(file, whole);
                }
            }
        }
        problems
    }

    pub(super) fn stubs_of(&self, id: ClassId) -> impl Iterator<Item = Stub<'_>> {
        let class = self.class(id);
        let users = self.stubs.get(&class.binary_name).into_iter().flatten();
        let ours = class.built_in.into_iter();
        let ours = ours.flat_map(|stub| self.built_in_classes(stub));
        let is_this = move |stub: &Stub| {
            let outer = stub
                .class
                .enclosing
                .map(|outer| stub.unit.classes[outer].name);
            stub.class.name == class.name
                && outer == class.outer.map(|outer| self.class(outer).name)
        };
        users
            .filter_map(|&stub| self.users_stub(stub))
            .chain(ours.filter(is_this))
    }

    fn users_stub(&self, stub: ClassId) -> Option<Stub<'_>> {
        let (file, class) = self.class(stub).source()?;
        Some(Stub {
            program: self,
            home: Home::File(file),
            unit: self.unit(file),
            class,
        })
    }

    fn built_in_classes(&self, stub: &'static BuiltInStub) -> impl Iterator<Item = Stub<'_>> {
        let (file, unit) = stub.parsed();
        let stub = move |class| Stub {
            program: self,
            home: Home::BuiltIn(file),
            unit,
            class,
        };
        unit.classes.iter().map(stub)
    }

    /// Each with its name and its whole declaration.
    fn unmatched_in(&self, id: ClassId) -> Vec<(Unmatched, Span, Span)> {
        let Some(stub) = self.users_stub(id) else {
            return Vec::new();
        };
        let whole = |cause| vec![(cause, stub.class.name_span, stub.class.span)];
        let class = match self.class_named(&self.class(id).binary_name) {
            Some(class) if self.class(class).is_source() => return whole(Unmatched::InSources),
            Some(class) => class,
            None => return whole(Unmatched::NotOnClasspath),
        };
        self.supertypes(class);
        let mut unmatched = Vec::new();
        for field in &stub.class.fields {
            match self.declared_field(class, field.variable.name.name) {
                Some(found) => _ = self.field_type(found),
                None => unmatched.push((Unmatched::Field, field.variable.name.span, field.span)),
            }
        }
        for method in &stub.class.methods {
            let mut namesakes = self.declared_methods(class, method.name.name);
            if !namesakes.any(|id| stub.matches(method, id, self.declared_signature(id))) {
                unmatched.push((Unmatched::Method, method.name.span, method.span));
            }
        }
        unmatched
    }

    /// Grades in a stub that was reported as unmatched need no report of their own.
    fn excuse(&self, file: FileId, span: Span) {
        for (index, annotation) in self.unit(file).annotations.iter_enumerated() {
            if span.contains(annotation.span.start) {
                self.honour(file, &[index]);
            }
        }
    }
}

impl<'p> Stub<'p> {
    /// The first grade among annotations that share a position, which has then taken effect.
    pub fn grade(self, among: &[AnnotationIndex]) -> Option<Mark> {
        if let Home::File(file) = self.home {
            return self.program.honour(file, among);
        }
        let value = |&index: &AnnotationIndex| match self.unit.annotations[index].path[0].as_str() {
            "Poly" => Some(MarkValue::Poly),
            "Borrowed" => Some(MarkValue::Borrowed),
            "Once" => Some(MarkValue::Count(1)),
            _ => None,
        };
        among.iter().find_map(value).map(Mark::unplaced)
    }

    /// The annotation or the methods that expose. A constructor goes by its class's name, and so does a
    /// static `toString`, which cannot be called without that.
    fn exposers(self) -> Vec<(Name, View)> {
        let own = self.find(&self.class.annotations, "Exposed");
        let mut found = Vec::from_iter(own.map(|mark| (self.class.name, view_of(mark))));
        for method in &self.class.methods {
            let is_by_class = method.is_constructor()
                || (method.name.name == "toString" && method.flags.has(Flags::STATIC));
            for parameter in &method.parameters {
                if let ParameterUse::Exposed(view) = self.use_of(&parameter.ty) {
                    found.push((
                        if is_by_class {
                            self.class.name
                        } else {
                            method.name.name
                        },
                        view,
                    ));
                }
            }
        }
        found
    }

    /// The signature with what the stub says of the method, if it lists it.
    pub fn signature(self, id: MethodId, plain: &Signature) -> Option<Signature> {
        let method = self.program.method(id);
        let mut listed = self.class.methods.iter();
        let stub =
            listed.find(|stub| stub.name.name == method.name && self.matches(stub, id, plain))?;
        let receiver = stub.receiver.as_ref().filter(|_| method.has_receiver());
        let says = |mark| self.has(stub.result.leading_annotations(), mark);
        let origins = [
            ("Fresh", ResultOrigin::Fresh),
            ("Copy", ResultOrigin::Copy),
            ("This", ResultOrigin::Receiver),
        ];
        let origin = origins.into_iter().find(|(mark, _)| says(mark));
        let parameters = stub.parameters.iter().zip(&plain.parameters);
        let mut signature = Signature {
            bounds: plain.bounds.clone(),
            receiver: receiver.and_then(|receiver| self.grade(&receiver.ty.annotations)),
            parameters: parameters
                .map(|(written, ty)| self.graded(&written.ty, ty))
                .collect(),
            result: if plain.result.is_void() && !method.is_constructor() {
                Type::Void
            } else {
                self.graded(&stub.result, &plain.result)
            },
            uses: stub
                .parameters
                .iter()
                .map(|each| self.use_of(&each.ty))
                .collect(),
            writes_receiver: receiver
                .is_some_and(|this| self.use_of(&this.ty) == ParameterUse::Writes),
            origin: origin.map(|(_, origin)| origin).unwrap_or_default(),
            is_freed: false,
            is_described: true,
            is_built_in: matches!(self.home, Home::BuiltIn(_)),
        };
        let has_graded_result = signature
            .result
            .mark()
            .is_some_and(|mark| mark.value != MarkValue::Poly);
        let is_plain = !signature.has_marks()
            && signature.origin == ResultOrigin::Unknown
            && !self.has(&self.class.annotations, "Accumulator");
        signature.is_freed = says("Free")
            || is_plain
            || (has_graded_result && signature.origin != ResultOrigin::Copy);
        Some(signature)
    }

    /// The type with the grades that the stub writes on it and in it.
    pub fn graded(self, written: &TypeRef, ty: &Type) -> Type {
        let inner = match &written.kind {
            TypeKind::Wildcard(Some((_, bound))) => self.graded(bound, ty),
            _ => self.graded_inside(written, ty),
        };
        inner.graded(self.grade(&written.annotations))
    }

    pub fn graded_inside(self, written: &TypeRef, ty: &Type) -> Type {
        let slots: &[TypeRef] = match &written.kind {
            TypeKind::Array(element) => std::slice::from_ref(element),
            TypeKind::Named(segments) => segments
                .last()
                .and_then(|last| last.arguments.as_deref())
                .unwrap_or_default(),
            _ => &[],
        };
        let outer = ty.slots().len().saturating_sub(slots.len());
        ty.map_slots(&mut |index, slot| match index
            .checked_sub(outer)
            .and_then(|index| slots.get(index))
        {
            Some(written) => self.graded(written, slot),
            None => slot.clone(),
        })
    }

    pub fn supertype(self, name: Name) -> Option<&'p TypeRef> {
        let mut written = self.class.supertypes.iter();
        written.find(|written| simple_name(written, &[]) == name.as_str())
    }

    /// Parameters are compared by their simple erased names, so a stub needs imports only for grades.
    fn matches(self, stub: &tree::Method, id: MethodId, signature: &Signature) -> bool {
        let program = self.program;
        let variables = stub
            .type_parameters
            .iter()
            .chain(&self.class.type_parameters);
        let variables: Vec<&tree::TypeParameter> = variables.collect();
        let is_same = |(written, actual): (&tree::Variable, &Type)| {
            let erased = program.erased_name(&own_bounds(actual, signature, id));
            let written = simple_name(&written.ty, &variables);
            let is_class_variable = matches!(actual.bare(), Type::Variable(variable)
                if variable.method.is_none() && program.type_variable_name(*variable) == written.as_str());
            erased.rsplit(['.', '$']).next() == written.rsplit(['.', '$']).next()
                || is_class_variable
        };
        stub.parameters.len() == signature.parameters.len()
            && stub
                .parameters
                .iter()
                .zip(&signature.parameters)
                .all(is_same)
    }

    fn use_of(self, written: &TypeRef) -> ParameterUse {
        let among = written.leading_annotations();
        let says = |mark| self.has(among, mark);
        let called = self.find(among, "Calls");
        let called = called.and_then(|mark| self.text_of(mark.element("value")?));
        let result = match () {
            () if says("Tested") => FunctionResult::Tested,
            () if says("Yields") => FunctionResult::Yielded,
            () => FunctionResult::AsDeclared,
        };
        match called {
            Some(method) if method == "equals" => ParameterUse::Compared,
            Some(method) => ParameterUse::Calls(method.into()),
            None if says("Compared") => ParameterUse::Compared,
            None if says("NullChecked") => ParameterUse::NullChecked,
            None if says("Writes") => ParameterUse::Writes,
            None if says("Hides") => ParameterUse::Hides,
            None if let Some(mark) = self.find(among, "Exposed") => {
                ParameterUse::Exposed(view_of(mark))
            }
            None if says("Fed") || result != FunctionResult::AsDeclared => ParameterUse::Runs {
                is_fed: says("Fed"),
                result,
            },
            None => ParameterUse::Reads,
        }
    }

    fn has(self, among: &[AnnotationIndex], mark: &str) -> bool {
        self.find(among, mark).is_some()
    }

    /// One of the annotations in `gradus.stub`.
    fn find(self, among: &[AnnotationIndex], mark: &str) -> Option<&'p Annotation> {
        let is_ours = |annotation: &Annotation| match self.home {
            Home::BuiltIn(_) => true,
            Home::File(file) => {
                let class = self
                    .program
                    .class_by_path(&annotation.path, outside_classes(file));
                class.is_some_and(|class| self.program.class(class).package == MARKS)
            }
        };
        let mut annotations = among.iter().map(|&index| &self.unit.annotations[index]);
        annotations
            .find(|found| found.path.last().is_some_and(|name| name == mark) && is_ours(found))
    }

    fn text_of(self, value: &tree::Expr) -> Option<String> {
        match self.home {
            Home::BuiltIn(file) => Some(literal::unquote(file.text(), value.span).0),
            Home::File(file) => {
                match self
                    .program
                    .constant(value, outside_classes(file), &|_| None)?
                {
                    Constant::Text(text) => Some(text),
                    _ => None,
                }
            }
        }
    }
}

/// No compiler sees a stub, so a view that does not exist is taken as the widest.
fn view_of(mark: &Annotation) -> View {
    let name = mark.element("value").and_then(|value| value.path()?.pop());
    name.and_then(|name| View::named(&name))
        .unwrap_or(View::AllFields)
}

fn outside_classes(file: FileId) -> Scope {
    Scope {
        file,
        class: None,
        offset: 0,
    }
}

fn simple_name(written: &TypeRef, variables: &[&tree::TypeParameter]) -> String {
    match &written.kind {
        TypeKind::Primitive(primitive) => primitive.keyword().into(),
        TypeKind::Array(element) => simple_name(element, variables) + "[]",
        TypeKind::Named(segments) => {
            let name = segments.last().map(|last| last.name).unwrap_or_default();
            let Some(index) = variables
                .iter()
                .position(|variable| variable.name.name == name)
            else {
                return name.to_string();
            };
            let others = [&variables[..index], &variables[index + 1..]].concat();
            variables[index]
                .bounds
                .first()
                .map_or("Object".into(), |bound| simple_name(bound, &others))
        }
        _ => String::new(),
    }
}
