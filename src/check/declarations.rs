//! Checks the grades on classes, fields and signatures: that each may stand where it does, and under
//! `--strict` that none is missing.

use super::Pass;
use super::violation::{Misplacement, Position, ViolationKind};
use crate::diagnostic::Place;
use crate::model::{ClassId, FieldId, Mark, MarkValue, MethodId, Type};
use crate::source::Span;
use crate::syntax::tree::{ClassKind, Flags, Name};

impl Pass<'_, '_> {
    pub fn class(&mut self, class: ClassId) {
        let (program, relevance) = (self.program, &self.checker.relevance);
        let Some((_, declaration)) = program.class(class).source() else { return };
        if declaration.kind == ClassKind::Annotation {
            return;
        }
        self.refuse_modifier(program.own_class_mark(class), &[]);
        self.require_readable(declaration.name_span, program.class_mark(class));
        // The grades that an anonymous class infers for its supertype have no name to be found by.
        let is_whole = self.settings.opaque.is_some() || !program.inherited_marks(class).is_empty();
        let is_included = |name| is_whole || relevance.includes_name(name);
        for supertype in program.supertypes(class) {
            self.check_type(declaration.name_span, &self.settings.apply(&supertype));
        }
        self.inherited_code(class, declaration.name_span);
        for field in program.fields(class).filter(|&field| is_included(program.field(field).name)) {
            self.field(field);
        }
        for method in program.methods(class) {
            if is_included(if program.method(method).is_constructor() {
                declaration.name
            } else {
                program.method(method).name
            }) {
                self.method(method);
            }
        }
        self.inherited_implementations(class, declaration.name_span, &is_included);
        self.unseen_implementations(class, declaration.name_span);
        self.generated_to_string(class);
    }

    pub fn method(&mut self, id: MethodId) {
        let (program, checker) = (self.program, self.checker);
        let (method, declared) = (program.method(id), program.declared_signature(id));
        let Place::Source(name) = program.method_place(id) else { return };
        self.overrides_of(id, name.span);
        let Some((_, written)) = program.method_declaration(id) else { return };
        let needs_grades = checker.needs_grades(id.class) && !(method.is_static() && self.is_grade(&declared.result));
        let stores = (needs_grades && method.is_constructor()).then(|| checker.stores(id)).flatten();
        // A result alone may be `@Poly` or not; parameters then follow it.
        let on_parameter: &[MarkValue] = if method.is_constructor() && !declared.result.has_mark(MarkValue::Poly) {
            &[MarkValue::Borrowed]
        } else {
            &[MarkValue::Borrowed, MarkValue::Poly]
        };
        for (index, (parameter, ty)) in written.parameters.iter().zip(&declared.parameters).enumerate() {
            self.declared(parameter.name.span, ty, on_parameter);
            let is_stored = stores.as_ref().is_some_and(|stores| stores[index].is_some());
            self.require(
                needs_grades && !is_stored,
                ty.mark(),
                parameter.name.span,
                Position::Parameter(index),
                parameter.name.name,
            );
        }
        self.refuse_modifier(declared.receiver, on_parameter);
        self.require(
            needs_grades && method.has_receiver(),
            declared.receiver,
            name.span,
            Position::Receiver,
            method.name,
        );
        self.declared(name.span, &declared.result, &[MarkValue::Poly]);
        self.require(
            needs_grades && !declared.result.is_void(),
            declared.result.mark(),
            name.span,
            Position::Result,
            method.name,
        );
    }

    /// Every grade annotation that took no effect. This is what keeps a position from being silently ignored.
    pub fn report_misplaced(&mut self) {
        for (annotation, ..) in self
            .program
            .marks_in(self.file)
            .filter(|&(_, value, is_honoured)| !is_honoured && value != MarkValue::Invalid)
        {
            self.report(annotation.span, ViolationKind::Misplaced(Misplacement::Ignored));
        }
    }

    /// Reports `@Poly` or `@Borrowed` unless it is among `allowed`.
    pub fn refuse_modifier(&mut self, mark: Option<Mark>, allowed: &[MarkValue]) {
        let Some(Mark { value: value @ (MarkValue::Poly | MarkValue::Borrowed), site: Some(site), is_of_class: false }) =
            mark
        else {
            return;
        };
        if site.file == self.file && !allowed.contains(&value) {
            self.report(site.span, ViolationKind::Misplaced(Misplacement::Modifier(value)));
        } else if site.file == self.file && value == MarkValue::Borrowed && self.checker.is_strict {
            self.report(site.span, ViolationKind::Misplaced(Misplacement::BorrowedInStrictMode));
        }
    }

    pub fn require_readable(&mut self, span: Span, mark: Option<Mark>) {
        if let Some(MarkValue::Unreadable(class)) = mark.map(|mark| mark.value) {
            self.report(span, ViolationKind::Unreadable(class));
        }
    }

    pub fn require(&mut self, is_needed: bool, mark: Option<Mark>, span: Span, position: Position, name: Name) {
        if is_needed && mark.is_none() {
            self.report(span, ViolationKind::Missing(position, name));
        }
    }

    fn field(&mut self, id: FieldId) {
        let (field, ty) = (self.program.field(id), self.program.field_type(id));
        let Place::Source(name) = self.program.field_place(id) else { return };
        self.declared(name.span, ty, &[]);
        let is_exempt = || field.flags.has(Flags::ENUM) || (field.flags.has(Flags::STATIC) && self.is_grade(ty));
        self.require(
            self.checker.needs_grades(id.class) && !is_exempt(),
            ty.mark(),
            name.span,
            Position::Field,
            field.name,
        );
    }

    fn declared(&mut self, span: Span, ty: &Type, allowed: &[MarkValue]) {
        self.refuse_modifier(ty.mark(), allowed);
        self.require_readable(span, ty.mark());
        self.check_type(span, &self.settings.apply(ty));
    }

    fn is_grade(&self, ty: &Type) -> bool {
        self.program.class_named("gradus.Grade").is_some_and(|grade| self.program.as_super(ty, grade).is_some())
    }
}
