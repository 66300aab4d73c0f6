//! The type of a call: its declared result, with the grades inside it that the call itself gives.

use super::resolver::Resolver;
use super::unfinished::Site;
use super::*;
use crate::model::{FunctionResult, ParameterUse, ResultOrigin, Signature};
use crate::syntax::tree::Variance;

impl Resolver<'_> {
    pub fn result_type(
        &mut self,
        site: &Site,
        method: MethodId,
        signature: &Signature,
        arguments: &[Expr],
    ) -> Type {
        let program = self.program;
        let result = match site.kind {
            CallKind::Delegate => return Type::Void,
            CallKind::New(class) if class != method.class => return site.owner.clone(),
            CallKind::New(_) => site.owner.clone(),
            CallKind::Method if site.name.name == "getClass" && arguments.is_empty() => {
                let argument = Type::wildcard(Variance::Extends, &program.erasure(&site.owner));
                return Type::Class(program.known.class, [argument].into_iter().collect());
            }
            CallKind::Method if !signature.result.has_mark(MarkValue::Poly) => {
                signature.result.clone()
            }
            CallKind::Method if signature.result.element().is_some() => {
                array_result(signature, arguments)
            }
            CallKind::Method => self.container_result(site, signature, arguments),
        };
        self.feed_functions(site, signature, arguments);
        match signature.origin {
            ResultOrigin::Fresh if result.slots().is_empty() => {
                self.may_have_openings = true;
                self.opened(&result, site.name.span)
            }
            ResultOrigin::Receiver => self.view_of_accumulator(&site.owner, result),
            _ => result,
        }
    }

    /// The `@Poly` type arguments share one grade, from the target or else from the operands.
    fn container_result(&mut self, site: &Site, signature: &Signature, arguments: &[Expr]) -> Type {
        let mut shared: Option<Type> = None;
        let result = signature.result.map_slots(&mut |_, slot| {
            slot.map(&mut |part| {
                part.mark().filter(|mark| mark.value == MarkValue::Poly)?;
                let unknown = self
                    .inference
                    .with_unknown_grade(part.bare(), shared.as_ref());
                shared.get_or_insert_with(|| unknown.clone());
                Some(unknown)
            })
        });
        if let Some(shared) = shared {
            let poly = arguments.iter().zip(&signature.parameters);
            let poly = poly.filter(|(_, parameter)| parameter.has_mark(MarkValue::Poly));
            let receiver = site
                .receiver
                .iter()
                .filter(|_| signature.receiver.is_some());
            for operand in receiver.chain(poly.map(|(argument, _)| argument)) {
                let contents = operand.ty.slots().iter().cloned();
                for source in contents.chain([self.apparent_type(operand)]) {
                    self.inference.add_source(&shared, source);
                }
            }
            for (index, argument) in arguments.iter().enumerate() {
                if let ParameterUse::Runs {
                    result: FunctionResult::Yielded,
                    ..
                } = signature.use_of(index)
                    && let Some(context) = self.context_of(argument)
                {
                    context.yields_to = Some(shared.clone());
                }
            }
        }
        result.without(MarkValue::Poly)
    }

    fn feed_functions(&mut self, site: &Site, signature: &Signature, arguments: &[Expr]) {
        for (index, argument) in arguments.iter().enumerate() {
            if let ParameterUse::Runs { is_fed: true, .. } = signature.use_of(index) {
                let fed = site
                    .receiver
                    .as_ref()
                    .map(|receiver| self.apparent_type(receiver));
                if let Some(context) = self.context_of(argument) {
                    context.fed = fed;
                }
            }
        }
    }

    fn view_of_accumulator(&self, owner: &Type, result: Type) -> Type {
        let Some(held) = self.program.held_by(owner) else {
            return result;
        };
        let view = match result.bare() {
            Type::Array(element) => Type::array((**element).clone().graded(held.mark())),
            Type::Class(class, _) => Type::Class(*class, [held.clone()].into_iter().collect()),
            _ => return result,
        };
        view.graded(result.mark())
    }
}

/// A copy of an array has the grade of the original's elements.
fn array_result(signature: &Signature, arguments: &[Expr]) -> Type {
    let is_poly = |ty: &Type| {
        ty.element()
            .is_some_and(|element| element.has_mark(MarkValue::Poly))
    };
    let mut operands = arguments.iter().zip(&signature.parameters);
    let original = operands.find(|(_, parameter)| is_poly(parameter) && is_poly(&signature.result));
    let mark = original.and_then(|(argument, _)| argument.ty.element()?.mark());
    // The elements of a `@Poly` parameter cannot be written, and those of its copy can.
    let mark = mark.filter(|mark| mark.value != MarkValue::Poly);
    let result = signature.result.without(MarkValue::Poly);
    match result.element() {
        Some(element) => Type::array(element.clone().graded(mark)),
        None => result,
    }
}
