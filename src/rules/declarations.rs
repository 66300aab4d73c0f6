//! Checks the grades on classes, fields and signatures: that each may stand where it does, and under
//! `--strict` that none is missing.

use super::Pass;
use super::violation::{Misplacement, Position, ViolationKind};
use crate::model::{ClassId, FieldId, Mark, MarkValue, Member, MethodId, Type, WrittenMark};
use crate::source::{Location, Place, Span};
use crate::syntax::tree::{ClassKind, Flags, Name};

impl Pass<'_> {
    /// The class and its members, without their bodies. Members whose names fail the test have no grades.
    pub fn class(&mut self, class: ClassId, is_included: &dyn Fn(Name) -> bool) {
        self.class_header(class, is_included);
        let fields = self.program.fields(class).map(Member::Field);
        for member in fields.chain(self.program.methods(class).map(Member::Method)) {
            if is_included(self.program.member_name(member)) {
                self.member_header(member);
            }
        }
    }

    pub fn class_header(&mut self, class: ClassId, is_included: &dyn Fn(Name) -> bool) {
        let program = self.program;
        let Some((_, declaration)) = program.class(class).source() else {
            return;
        };
        if declaration.kind == ClassKind::Annotation {
            return;
        }
        let span = declaration.name_span;
        self.refuse_modifier(program.own_class_mark(class), &[]);
        self.require_readable(span, program.class_mark(class));
        for supertype in program.supertypes(class) {
            self.check_type(span, &self.settings.apply(&supertype));
        }
        for &variable in program
            .type_variables(class)
            .iter()
            .filter(|variable| variable.class == class)
        {
            self.check_type(span, &program.bound(variable));
        }
        self.inherited_code(class, span);
        self.inherited_implementations(class, span, is_included);
        self.unseen_implementations(class, span);
        self.require_overrides(class, span);
        self.unmodelled_annotations(class);
    }

    pub fn member_header(&mut self, member: Member) {
        match member {
            _ if self.program.class(member.class()).kind == ClassKind::Annotation => {}
            Member::Method(method) => self.method(method),
            Member::Field(field) => self.field(field),
            Member::Initializer(..) => {}
        }
    }

    pub fn method(&mut self, id: MethodId) {
        let (program, rules) = (self.program, self.rules);
        let (method, declared) = (program.method(id), program.declared_signature(id));
        let Place::Source(name) = program.method_place(id) else {
            return;
        };
        self.overrides_of(id, name.span);
        let Some((_, written)) = program.method_declaration(id) else {
            return;
        };
        if self.repeats_its_model(name) {
            return;
        }
        let needs_grades = rules.needs_grades(id.class)
            && !(method.is_static() && self.is_grade(&declared.result));
        let stores = (needs_grades && method.is_constructor())
            .then(|| rules.stores(id))
            .flatten();
        let on_parameter = &[MarkValue::Borrowed, MarkValue::Poly];
        for (index, (parameter, ty)) in written
            .parameters
            .iter()
            .zip(&declared.parameters)
            .enumerate()
        {
            self.declared(parameter.name.span, ty, on_parameter);
            let is_stored = stores
                .as_ref()
                .is_some_and(|stores| stores[index].is_some());
            self.require(
                needs_grades && !is_stored,
                ty.mark(),
                parameter.name.span,
                Position::Parameter(index),
                parameter.name.name,
            );
        }
        declared
            .bounds
            .iter()
            .for_each(|bound| self.check_type(name.span, bound));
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
    pub fn report_misplaced(&mut self, marks: &[WrittenMark]) {
        for mark in marks
            .iter()
            .filter(|mark| !mark.is_honoured && mark.value != MarkValue::Invalid)
        {
            self.report(
                mark.annotation.span,
                ViolationKind::Misplaced(Misplacement::Ignored),
            );
        }
    }

    /// Reports `@Poly` or `@Borrowed` unless it is among `allowed`.
    pub fn refuse_modifier(&mut self, mark: Option<Mark>, allowed: &[MarkValue]) {
        let Some(Mark {
            value: value @ (MarkValue::Poly | MarkValue::Borrowed),
            site: Some(site),
            is_of_class: false,
        }) = mark
        else {
            return;
        };
        let site = self.program.locate(site);
        if site.file == self.file && !allowed.contains(&value) {
            self.report(
                site.span,
                ViolationKind::Misplaced(Misplacement::Modifier(value)),
            );
        } else if site.file == self.file && value == MarkValue::Borrowed && self.rules.is_strict {
            self.report(
                site.span,
                ViolationKind::Misplaced(Misplacement::BorrowedInStrictMode),
            );
        }
    }

    pub fn require_readable(&mut self, span: Span, mark: Option<Mark>) {
        if let Some(MarkValue::Unreadable(class)) = mark.map(|mark| mark.value) {
            self.report(span, ViolationKind::Unreadable(class));
        }
    }

    pub fn require(
        &mut self,
        is_needed: bool,
        mark: Option<Mark>,
        span: Span,
        position: Position,
        name: Name,
    ) {
        if is_needed && mark.is_none() {
            self.report(span, ViolationKind::Missing(position, name));
        }
    }

    fn field(&mut self, id: FieldId) {
        let (field, ty) = (self.program.field(id), self.program.field_type(id));
        let Place::Source(name) = self.program.field_place(id) else {
            return;
        };
        if self.repeats_its_model(name) {
            return;
        }
        self.declared(name.span, ty, &[]);
        if let Some(misplacement) = self.rules.misplacement(id) {
            self.report(name.span, ViolationKind::Misplaced(misplacement));
        }
        let is_exempt = || {
            field.flags.has(Flags::ENUM) || (field.flags.has(Flags::STATIC) && self.is_grade(ty))
        };
        self.require(
            self.rules.needs_grades(id.class) && !is_exempt(),
            ty.mark(),
            name.span,
            Position::Field,
            field.name,
        );
    }

    /// The types of a generated member are judged where the user wrote them. A trial needs them all.
    fn repeats_its_model(&self, name: Location) -> bool {
        self.trial.is_none() && self.program.is_generated(name)
    }

    fn declared(&mut self, span: Span, ty: &Type, allowed: &[MarkValue]) {
        self.refuse_modifier(ty.mark(), allowed);
        self.require_readable(span, ty.mark());
        // The elements of an array may be `@Poly` wherever the array may.
        let checked = match ty.element() {
            Some(element)
                if allowed.contains(&MarkValue::Poly)
                    && element
                        .mark()
                        .is_some_and(|mark| mark.value == MarkValue::Poly) =>
            {
                Type::array(element.bare().clone())
            }
            _ => ty.clone(),
        };
        self.check_type(span, &self.settings.apply(&checked));
    }

    fn is_grade(&self, ty: &Type) -> bool {
        self.program
            .class_named("gradus.Grade")
            .is_some_and(|grade| self.program.as_super(ty, grade).is_some())
    }
}
