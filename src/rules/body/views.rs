//! Seeing a value as another type must lose neither the grades inside it nor what its methods need.

use super::*;

impl<'f> Typing<'f, '_> {
    /// Checks that a value keeps the grades inside its type when it becomes a `target`.
    pub fn convert(&mut self, expr: &Expr, target: &Type) {
        self.convert_as(expr, target, Passage::default());
    }

    pub fn convert_as(&mut self, expr: &Expr, target: &Type, passage: Passage) {
        match &expr.kind {
            ExprKind::Closure(_) => {}
            ExprKind::Conditional(_) | ExprKind::Switch(_) => {
                expr.alternatives()
                    .iter()
                    .for_each(|each| self.convert_as(each, target, passage));
            }
            _ => {
                let (actual, target) = (self.body.resolve(&expr.ty), self.body.resolve(target));
                if self.pass.keeps_as_a_whole(&actual, &target) {
                    return;
                }
                let mut lenient = self.pass.lenient_target(&actual, &target, passage);
                if let Some(grade) = self
                    .pass
                    .contents(&lenient)
                    .first()
                    .copied()
                    .filter(|_| self.is_fresh(expr))
                    && self
                        .pass
                        .exact_difference(&actual, &lenient, passage)
                        .is_some()
                {
                    lenient = self.pass.lenient_target(
                        &actual,
                        &target,
                        Passage {
                            is_fresh: true,
                            ..passage
                        },
                    );
                    self.rely_on_freshness(expr, grade);
                }
                self.convert_exactly(&actual, &lenient, passage, expr.span);
            }
        }
    }

    /// The demand on a value that meets `demand` when it is seen as a `target`.
    pub fn seen_as(&mut self, value: &Expr, target: &Type, demand: DemandId) -> DemandId {
        let ty = match &value.kind {
            ExprKind::Conditional(_) | ExprKind::Switch(_) => {
                return value
                    .alternatives()
                    .iter()
                    .fold(demand, |demand, each| self.seen_as(each, target, demand));
            }
            ExprKind::Call(call) if let CallKind::New(class) = call.kind => Type::raw(class),
            _ => self.body.resolve(&value.ty),
        };
        self.hiding_receivers(&ty, target, demand, value.span)
    }

    /// Nothing was paid when an object went into a type variable, and a wildcard or another variable may now bound it.
    pub fn out_of_variable(
        &mut self,
        declared: &Type,
        seen: &Type,
        demand: DemandId,
        span: Span,
    ) -> DemandId {
        match (declared.bare(), seen.bare()) {
            (Type::Variable(_), Type::Variable(_) | Type::Captured(_)) => {
                self.hiding_receivers(declared, seen, demand, span)
            }
            _ => demand,
        }
    }

    fn hiding_receivers(
        &mut self,
        from: &Type,
        to: &Type,
        demand: DemandId,
        span: Span,
    ) -> DemandId {
        if matches!(
            self.graph.demands[demand],
            Demand::Fixed {
                grade: Grade::Top | Grade::Triv,
                ..
            }
        ) {
            return demand;
        }
        let methods = self
            .pass
            .rules
            .hidden_receivers(from, &self.body.resolve(to));
        methods.into_iter().fold(demand, |of, method| {
            let otherwise = self.unrestricted(Reason::CalledOnce(method), span);
            self.demand(Demand::CalledOnce {
                of,
                subject: Subject::Receiver(method),
                otherwise,
            })
        })
    }

    pub fn convert_type(&mut self, actual: &Type, target: &Type, span: Span) {
        let passage = Passage::default();
        self.convert_exactly(
            actual,
            &self.pass.lenient_target(actual, target, passage),
            passage,
            span,
        );
    }

    fn convert_exactly(&mut self, actual: &Type, target: &Type, passage: Passage, span: Span) {
        if let Some((from, to)) = self.pass.exact_difference(actual, target, passage) {
            self.pass.wish_alike(actual, target);
            let is_unresolved = actual.is_unknown() || target.is_unknown();
            let kind = match (from, to, passage.reason) {
                (Some(grade), None, reason)
                    if !is_unresolved && self.pass.program.held_by(actual).is_some() =>
                {
                    ViolationKind::Escaped { grade, reason }
                }
                (Some(grade), None, Some(reason)) if !is_unresolved => {
                    let has_it = |slot: &Type| self.pass.rules.grades.of_slot(slot.mark()) == from;
                    let seen = self.pass.aligned(actual, target).map(|(seen, _)| seen);
                    ViolationKind::Dropped {
                        grade,
                        slot: seen.and_then(|seen| seen.slots().iter().position(has_it)),
                        reason,
                    }
                }
                _ => ViolationKind::Conversion {
                    from,
                    to,
                    reason: passage.reason,
                    is_unresolved,
                },
            };
            self.pass.report(span, kind);
            let implicit = self.implicit();
            self.pass
                .violations
                .last_mut()
                .into_iter()
                .for_each(|violation| violation.implicit = implicit);
        }
    }
}
