//! The values in a body that reflection reads: arguments of serialisers, and what handlers return.

use super::*;
use crate::model::{ParameterUse, Signature, View};
use crate::resolve::{Call, Unresolved};
use crate::rules::exposure::Reader;
use crate::syntax::literal;
use crate::syntax::tree::Name;

impl<'f> Typing<'f, '_> {
    pub fn exposed_argument(
        &mut self,
        call: &'f Call,
        signature: &Signature,
        index: usize,
        view: View,
    ) {
        let mut hidden = Vec::new();
        for (argument, _) in call
            .arguments
            .iter()
            .zip(&signature.uses)
            .filter(|(_, used)| **used == ParameterUse::Hides)
        {
            self.add_literals(argument, &mut hidden);
        }
        let argument = &call.arguments[index];
        self.expose_value(argument, &Reader::Call(call.method), view, &hidden);
        let demand = self.unrestricted(Reason::Exposed(call.method), argument.span);
        self.spend(argument, demand);
    }

    /// Tells whether it was reported. A result's type that shows a leak is reported in the header.
    pub fn expose_returned(&mut self, value: &Expr) -> bool {
        let Some((method, reader, view)) = self.region.handler.clone() else {
            return false;
        };
        let (program, result) = (self.pass.program, &self.region.result);
        let says_nothing = |part: &Type| {
            part.class() == Some(program.known.object)
                || *part == Type::Wildcard(None)
                || program.is_raw(part)
        };
        let is_open = result.any(&says_nothing)
            || !self.pass.contents(&self.body.resolve(&value.ty)).is_empty();
        is_open
            && self
                .pass
                .result_leaks(&program.signature(method).result, view)
                .is_empty()
            && self.expose_value(value, &reader, view, &[])
    }

    pub fn expose_to_missing(&mut self, unresolved: &Unresolved) {
        let name = unresolved.name.name;
        let exposers = self.pass.program.missing_exposers(self.body.file);
        let Some(&(_, view)) = exposers.iter().find(|(known, _)| *known == name) else {
            return;
        };
        let mut operands = unresolved.operands.iter();
        operands.any(|operand| self.expose_value(operand, &Reader::Missing(name), view, &[]));
    }

    /// Looks through what only passes a value on, since that may have lost its type.
    fn expose_value(&mut self, value: &Expr, reader: &Reader, view: View, hidden: &[Name]) -> bool {
        let ty = self.body.resolve(&value.ty);
        let (parts, are_all): (Vec<&Expr>, bool) = match &value.kind {
            ExprKind::Conditional(_) | ExprKind::Switch(_) if !value.alternatives().is_empty() => {
                (value.alternatives().iter().collect(), true)
            }
            ExprKind::Cast(operand) => (vec![operand], false),
            ExprKind::NewArray { elements, .. } => (elements.iter().collect(), true),
            ExprKind::Call(call) => self.wrapped_by(call).unwrap_or_default(),
            _ => Default::default(),
        };
        // The common type of several parts may have subclasses that none of them is.
        let is_covered = are_all && self.pass.contents(&ty).is_empty();
        (!is_covered
            && self
                .pass
                .expose(value.span, &ty, reader.clone(), view, hidden))
            || parts
                .into_iter()
                .any(|part| self.expose_value(part, reader, view, hidden))
    }

    /// The arguments that become the contents of a generic result, and whether it holds no more.
    fn wrapped_by<'c>(&self, call: &'c Call) -> Option<(Vec<&'c Expr>, bool)> {
        let (program, method) = (self.pass.program, call.method);
        let signature = program.signature(method);
        let result = if call.kind == CallKind::Method {
            signature.result.clone()
        } else {
            program.own_type(method.class)
        };
        let is_wrapped = |parameter: &Type| {
            let value = parameter.element().unwrap_or(parameter);
            matches!(value.bare(), Type::Variable(variable) if result.mentions(*variable))
        };
        let arguments = call.arguments.iter().zip(&signature.parameters);
        let wrapped: Vec<&Expr> = arguments
            .filter(|(_, parameter)| is_wrapped(parameter))
            .map(|(argument, _)| argument)
            .collect();
        let has_other_source = |part: &Type| match part {
            Type::Variable(variable) => {
                let mut sources = signature
                    .parameters
                    .iter()
                    .filter(|parameter| parameter.mentions(*variable))
                    .peekable();
                (call.kind == CallKind::Method && variable.method.is_none())
                    || sources.peek().is_none()
                    || !sources.all(is_wrapped)
            }
            _ => false,
        };
        let is_plain =
            matches!(call.kind, CallKind::Method) || call.kind == CallKind::New(method.class);
        let are_all =
            is_plain && !program.class(method.class).is_checked() && !result.any(&has_other_source);
        (!wrapped.is_empty()).then_some((wrapped, are_all))
    }

    fn add_literals(&self, value: &Expr, names: &mut Vec<Name>) {
        let text = self.pass.program.file(self.body.file).text();
        match &value.kind {
            ExprKind::Free if text[value.span.range()].starts_with('"') => {
                names.push(literal::unquote(text, value.span).0.into())
            }
            ExprKind::NewArray { elements, .. } => elements
                .iter()
                .for_each(|each| self.add_literals(each, names)),
            _ => {}
        }
    }
}
