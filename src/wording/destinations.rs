//! Words for a restricted value that reaches an unrestricted position: which position, and what would let it in.

use super::*;
use crate::model::{Member, Type};
use crate::syntax::tree::Flags;

const SUPPRESS: &str =
    "if that is the point, as in a hash or a mask, mark the method `@SuppressWarnings(\"gradus\")`";

/// A value on its way to an ungraded position.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub grade: Grade,
    pub reason: Reason,
    /// The type argument or the elements that would take the grade, if the value itself does not.
    pub slot: Option<usize>,
}

impl Arrival {
    /// Nothing if the position has a grade.
    pub fn of(cause: &Cause) -> Option<Arrival> {
        let sink = cause
            .sink
            .as_ref()
            .filter(|sink| sink.grade == Some(Grade::Top))?;
        let mut arrival = Arrival {
            grade: sink.supply,
            reason: sink.reason,
            slot: None,
        };
        for step in &cause.steps {
            match *step {
                Step::Stored { grade, .. } if grade != Grade::Top => return None,
                Step::Stored {
                    field: Some(field), ..
                } => {
                    return Some(Arrival {
                        reason: Reason::Store(field),
                        ..arrival
                    });
                }
                // It is an element of a new array.
                Step::Stored { field: None, .. } => arrival.slot = Some(0),
                _ => {}
            }
        }
        Some(arrival)
    }
}

impl Wording<'_> {
    /// Completes a sentence whose subject is the value.
    pub(super) fn arrives(&self, reason: Reason) -> String {
        let program = self.program;
        let method = |method| self.member(Member::Method(method));
        match reason {
            Reason::Argument(id, index)
                if let Some(parameter) = program.written_parameters(id).get(index) =>
            {
                format!(
                    "reaches the parameter `{}` of {}, which has no grade",
                    parameter.name.name,
                    method(id)
                )
            }
            Reason::Argument(id, _)
            | Reason::Lent(id, _)
            | Reason::UsedOnce(id)
            | Reason::CalledOnce(id) => {
                format!("reaches {}, which may do anything with it", method(id))
            }
            Reason::Receiver(id) if program.method(id).name == "toString" => {
                format!("is printed by {}, whose result has no grade", method(id))
            }
            Reason::Receiver(id) => format!(
                "is the receiver of {}, which may do anything with it",
                method(id)
            ),
            Reason::Result(Some(id)) if !program.method(id).flags.has(Flags::ABSTRACT) => {
                format!("is returned by {}, whose result has no grade", method(id))
            }
            Reason::Result(_) => "is returned by a function whose result has no grade".into(),
            Reason::Store(field) => format!(
                "is stored in {}, which has no grade",
                self.member(Member::Field(self.as_declared(field)))
            ),
            Reason::Element => "goes into a container that others may read".into(),
            Reason::Exposed(id) if program.class(id.class).is_source() => format!(
                "is returned by {}, and written into the response",
                method(id)
            ),
            Reason::Exposed(id) => format!("is written out by {}", method(id)),
            Reason::Thrown => "is thrown, and anyone may catch it".into(),
            Reason::Variable(name) => format!("is assigned to `{name}`, which has no grade"),
            Reason::OuterInstance => {
                "is kept by an inner object, which may do anything with it".into()
            }
            Reason::Constructed => "goes into an object whose constructor has no grade".into(),
            Reason::Unresolved(name) => format!("goes into `{name}`, which cannot be resolved"),
            Reason::Discarded | Reason::Condition | Reason::HandedOn(_) | Reason::TakenApart => {
                "is used".into()
            }
        }
    }

    pub(super) fn with_way_in(&self, diagnostic: Diagnostic, arrival: Arrival) -> Diagnostic {
        let (
            program,
            Arrival {
                grade,
                reason,
                slot,
            },
        ) = (self.program, arrival);
        let annotation = self.annotation(grade);
        let part = |ty: &Type| match slot.filter(|_| !ty.slots().is_empty()) {
            Some(_) if ty.element().is_some() => "the elements of ",
            Some(_) => "the type argument of ",
            None => "",
        };
        let slot_in = |ty: &Type| slot.filter(|_| !ty.slots().is_empty());
        let is_poly = matches!(grade, Grade::Poly(_));
        match reason {
            Reason::Argument(method, index) if let Some((file, _)) = program.class(method.class).source() => {
                let Some(parameter) = program.written_parameters(method).get(index) else {
                    return diagnostic;
                };
                let ty = &program.signature(method).parameters[index];
                let is_spread = parameter.flags.has(Flags::VARARGS);
                let title = format!("mark {}`{}` {annotation}", part(ty), parameter.name.name);
                if is_poly {
                    return diagnostic.help(title + ", and the result too if it depends on that");
                }
                let is_bound = slot.is_some() && !program.overridden(method).is_empty();
                let edits = self.grading(file, &parameter.ty, slot_in(ty).or(is_spread.then_some(0)), grade);
                diagnostic.fixed_by(title, edits.filter(|_| !is_bound && (self.algebra.is_copyable(grade) || !is_spread)))
            }
            Reason::Receiver(method) if program.class(method.class).is_source() => diagnostic.help(format!(
                "give {} a first parameter `{} this`, and mark that {annotation} or `@Borrowed`",
                self.method(method),
                program.class(method.class).name
            )),
            Reason::Receiver(method) if method.class == program.known.object => diagnostic.help("leave it out, or give it a narrower type, such as `String`, whose methods keep a grade"),
 Reason::Receiver(method) if !program.type_variables(method.class).is_empty() && self.algebra.is_copyable(grade) && !is_poly => {
                let class = program.class(method.class).name;
                diagnostic.help(format!("if its contents are what is restricted, grade those in its place: `{class}<{} …>`", annotation.trim_matches('`')))
            }
            Reason::Argument(method, index) => self.with_stub(diagnostic, method, Some(index), arrival),
            Reason::Receiver(method) => self.with_stub(diagnostic, method, None, arrival),
            Reason::Result(Some(method)) if let Some((file, written)) = program.method_declaration(method) => {
                let result = &program.signature(method).result;
                let overridden = program.overridden(method).last();
                match overridden {
                    Some(&first) if !program.class(first.class).is_source() => diagnostic.help(format!(
                        "leave it out of the result, which goes to any caller of {}; {SUPPRESS}",
                        self.member(Member::Method(first))
                    )),
                    Some(&first) => diagnostic.help(format!("mark {}the result of {} {annotation}", part(result), self.member(Member::Method(first)))),
                    None => {
                        let is_generic = matches!(result.bare(), Type::Variable(_)) && written.body.is_none();
                        let edits = self.grading(file, &written.result, slot_in(result), grade).filter(|_| !is_generic);
                        diagnostic.fixed_by(format!("mark {}the result of {} {annotation}", part(result), self.method(method)), edits)
                    }
                }
            }
            Reason::Result(_) => diagnostic.help(format!("return something else, or write {annotation} on the type argument that the function returns")),
            Reason::Store(_) | Reason::Element if self.algebra.is_owed(grade) => diagnostic.help("keep it in a local, or in a final field of an owed class"),
            Reason::Store(field) if self.algebra.is_copyable(grade) && !is_poly => {
                let field = self.as_declared(field);
                let ty = program.field_type(field);
                let declaration = program.field_declaration(field).filter(|_| self.start_of(field).is_some());
                let declaration = declaration.filter(|_| !matches!(ty.bare(), Type::Variable(_)));
                let edits = declaration.and_then(|(file, written)| self.grading(file, &written.ty, slot_in(ty), grade));
                diagnostic.fixed_by(format!("mark {}`{}` {annotation}", part(ty), program.field(field).name), edits)
            }
            Reason::Store(_) if is_poly => diagnostic.help("store it only in a constructor, and mark that `@Poly` too"),
 Reason::Element if is_poly => diagnostic.help("put it only into a container that this method makes and keeps to itself"),
 Reason::Store(field) => diagnostic.help(format!("store it in a constructor that has a grade, and give {} one", self.field(Some(field)))),
            Reason::Element if self.algebra.is_copyable(grade) => diagnostic.help(format!(
                "write {annotation} on the container's type argument or elements; a builder or a buffer must be made in this method, and stay in its locals"
            )),
            Reason::Element => diagnostic.help("a container may copy what it holds, so keep the value in a field or a local"),
            Reason::Exposed(_) => diagnostic.help("leave it out; if sending it is the point, mark the method `@SuppressWarnings(\"gradus:exposed\")`"),
            Reason::CalledOnce(method) => diagnostic.help(format!("make {} use `this` and its graded fields at most once", self.method(method))),
            Reason::UsedOnce(method) => diagnostic.help(format!("make each implementation of {} use it once, or call one that is known to", self.method(method))),
            Reason::Constructed => diagnostic.help("give this constructor a grade too"),
            Reason::Variable(name) => diagnostic.help(format!("use a new local in the place of `{name}`, or mark that {annotation}")),
            Reason::OuterInstance => diagnostic.help("make the inner class static"),
            Reason::Unresolved(_) => diagnostic.help(demands::RESOLVE),
            Reason::Thrown | Reason::Lent(_, _) | Reason::Discarded | Reason::Condition | Reason::HandedOn(_) | Reason::TakenApart => diagnostic.help(format!("leave the value out; {SUPPRESS}")),
        }
    }

    /// A result keeps the grade, so that the stub declassifies nothing.
    fn with_stub(
        &self,
        diagnostic: Diagnostic,
        id: MethodId,
        parameter: Option<usize>,
        arrival: Arrival,
    ) -> Diagnostic {
        let (program, method) = (self.program, self.program.method(id));
        let signature = program.signature(id);
        let has_result = !signature.result.is_void() || method.is_constructor();
        let spelled = self
            .annotator
            .spelling(arrival.grade)
            .filter(|_| !has_result && arrival.slot.is_none());
        let mark = spelled.map_or("@gradus.Poly ".into(), |found| {
            format!(
                "@{}{} ",
                program.canonical_name(found.class),
                found.argument
            )
        });
        // Neither `@Poly` nor silence pays a debt, and only a loan leaves it where it is.
        let (mark, of_result) = match self.algebra.is_owed(arrival.grade) {
            true => ("@gradus.Borrowed ".into(), String::new()),
            false => (mark.clone(), mark),
        };
        let simple = |ty: &Type| {
            program
                .erased_name(ty)
                .rsplit(['.', '$'])
                .next()
                .unwrap_or_default()
                .to_owned()
        };
        let class = program.class(id.class).name;
        let receiver = parameter.is_none().then(|| format!("{mark}{class} this"));
        let parameters = signature.parameters.iter().enumerate().map(|(index, ty)| {
            format!(
                "{}{} p{}",
                if parameter == Some(index) {
                    &mark[..]
                } else {
                    ""
                },
                simple(ty),
                index + 1
            )
        });
        let parameters = Vec::from_iter(receiver.into_iter().chain(parameters)).join(", ");
        let mut stub = match () {
            () if method.is_constructor() => format!("{of_result}{class}({parameters});"),
            // Nothing says that the array is new.
            () if let Some(element) = signature.result.element() => format!(
                "{} {of_result}[] {}({parameters});",
                simple(element),
                method.name
            ),
            () if has_result => format!(
                "{of_result}{} {}({parameters});",
                simple(&signature.result),
                method.name
            ),
            () => format!("void {}({parameters});", method.name),
        };
        for around in program.nesting(id.class) {
            stub = format!("class {} {{ {stub} }}", program.class(around).name);
        }
        let package = program.class(id.class).package;
        let header = if package.is_empty() {
            String::new()
        } else {
            format!("package {package}; ")
        };
        let stub = format!("{header}{stub}");
        Diagnostic { stub: Some(stub.clone()), ..diagnostic }.help(format!( "keep the value out of {}; if that neither keeps nor shows it, add this to a stub file: {stub}",
            self.member(Member::Method(id))
        ))
    }

    /// The field of the user's that a builder's field stands for.
    fn as_declared(&self, field: FieldId) -> FieldId {
        let program = self.program;
        let is_generated = matches!(program.field_place(field), Place::Source(location) if program.is_generated(location));
        let name = program.field(field).name.trim_end_matches("$value").into();
        let outer = program.class(field.class).outer.filter(|_| is_generated);
        outer
            .and_then(|outer| program.declared_field(outer, name))
            .unwrap_or(field)
    }
}
