//! Guesses the grades of values, so that type arguments can be inferred from them.

use super::resolver::Resolver;
use super::*;

impl Resolver<'_> {
    /// Notes the grade that an ungraded local seems to have, for inferring type arguments from it.
    pub fn remember_source(&mut self, target: &Expr, value: &Expr) {
        if let ExprKind::Variable(variable) = target.kind {
            let apparent = self.apparent_type(value);
            if apparent.mark().is_some() || self.facts.contains_key(&variable) {
                self.facts.entry(variable).or_default().1 = apparent;
            }
        }
    }

    pub fn note_fed(&mut self, parameters: &[VariableId]) {
        if let Some(fed) = self.context.fed.clone() {
            self.facts.extend(
                parameters
                    .iter()
                    .map(|&parameter| (parameter, (None, fed.clone()))),
            );
        }
    }

    pub fn note_yielded(&mut self, value: &Expr) {
        if let Some(unknown) = &self.context.yields_to {
            self.inference
                .add_source(unknown, self.apparent_type(value));
        }
    }

    /// A type with the grade that the value seems to have. It is only a hint: the checker verifies it.
    pub fn apparent_type(&self, expr: &Expr) -> Type {
        let first_graded = |operands: &mut dyn Iterator<Item = &Expr>| {
            operands
                .map(|operand| self.apparent_type(operand))
                .find(|ty| ty.mark().is_some_and(|mark| self.may_restrict(mark)))
        };
        let from_parts = match &expr.kind {
            _ if matches!(expr.ty, Type::Graded(_) | Type::Inferred(_)) => None,
            ExprKind::Variable(variable) => {
                self.facts.get(variable).map(|(_, given)| given.clone())
            }
            ExprKind::Field(Some(operand), _)
            | ExprKind::Cast(operand)
            | ExprKind::Not(operand)
            | ExprKind::Length(operand) => Some(self.apparent_type(operand)),
            ExprKind::Index(operands) | ExprKind::Identity { operands, .. } => {
                first_graded(&mut operands.iter())
            }
            ExprKind::Operator(operands)
            | ExprKind::ShortCircuit { operands, .. }
            | ExprKind::NewArray {
                elements: operands, ..
            } => first_graded(&mut operands.iter()),
            ExprKind::Call(call) if self.program.signature(call.method).is_poly() => {
                let operands = || call.receiver.iter().chain(&call.arguments);
                let mut contents = operands().flat_map(|operand| operand.ty.slots());
                first_graded(&mut operands()).or_else(|| {
                    contents
                        .find(|slot| slot.mark().is_some_and(|mark| self.may_restrict(mark)))
                        .cloned()
                })
            }
            ExprKind::Call(call) if call.kind != CallKind::Method => {
                Some(self.program.signature(call.method).result.clone())
            }
            _ => first_graded(&mut expr.alternatives().iter()),
        };
        from_parts.unwrap_or_else(|| expr.ty.clone())
    }

    /// Most proposed grades are unrestricted.
    fn may_restrict(&self, mark: Mark) -> bool {
        let order = self.program.order();
        mark.opening().is_none() || order.is_some_and(|order| order.suits_type_argument(mark))
    }
}
