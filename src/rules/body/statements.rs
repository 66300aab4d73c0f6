//! What statements demand. `flow` walks the branches and jumps, and calls back for the rest.

use super::*;
use crate::flow::Visitor;
use crate::model::FieldId;
use crate::resolve::Stmt;

impl<'f> Visitor<'f> for Typing<'f, '_> {
    type Event = Event;
    type Ask = Ask;

    fn builder(&mut self) -> &mut Builder<'f, Event, Ask> {
        &mut self.builder
    }

    fn value(&mut self, expr: &'f Expr, ask: Ask) {
        self.expression(expr, ask);
    }

    fn truth(&mut self, expr: &'f Expr, ask: Ask) {
        flow::with_flight(self, None, |this| {
            this.pass_to(expr, &Type::BOOLEAN, ask.demand)
        });
    }

    fn subject(&mut self, expr: &'f Expr, holder: Option<VariableId>, ask: Ask) {
        let observation = self.observation(ask.demand);
        match holder {
            Some(holder) => {
                self.alias(holder, expr);
                self.variable(holder, observation, expr.span);
            }
            None => self.expression(expr, observation),
        }
    }

    /// What decides a branch is used, even if its value is thrown away.
    fn deciding(&mut self, span: Span, also: Option<Ask>) -> Ask {
        if let Some(ask) =
            also.filter(|ask| matches!(self.graph.demands[ask.demand], Demand::NonZero { .. }))
        {
            return ask;
        }
        let non_zero = self.demand(Demand::NonZero {
            reason: Reason::Condition,
            span,
        });
        let demand = match also {
            Some(ask) => self.demand(Demand::Each(vec![ask.demand, non_zero])),
            None => non_zero,
        };
        Ask::spending(demand)
    }

    fn found_null(&mut self, expr: &'f Expr, holder: Option<VariableId>) {
        self.release_value(expr);
        holder
            .into_iter()
            .for_each(|holder| self.release_variable(holder));
    }

    fn simple_statement(&mut self, statement: &'f Stmt) {
        match statement {
            Stmt::Expr(expr) => {
                let demand = self.discarded(expr.span);
                self.spend(expr, demand);
            }
            Stmt::Declare(variable, value) => self.declaration(*variable, value.as_ref()),
            Stmt::Alias(variable, value) => self.alias(*variable, value),
            Stmt::Destructure(record, parts) => self.destructure(record, parts),
            Stmt::Observe(expr) => {
                let demand = self.discarded(expr.span);
                self.observe(expr, demand);
                self.builder.may_throw(expr.span);
            }
            Stmt::Class(class) => self.local_class(*class),
            _ => {}
        }
    }

    fn returned(&mut self, value: &'f Expr) {
        let (rules, result) = (self.pass.rules, self.region.result.clone());
        let grade = match self.region.method {
            Some(method) => rules.signature_grade(result.mark(), method),
            None => rules.grade_or_top(result.mark()),
        };
        // Where the values may be copied, the callees' summaries then need not be asked.
        let grade = self
            .region
            .poly
            .filter(|_| grade == Grade::Poly(1))
            .map_or(grade, |(poly, _)| poly);
        self.note_sink(result.mark(), value.span);
        let demand = match self.region.result_demand {
            Some(demand) => demand,
            None if let Some((handler, Reader::Handler(_), _)) = self.region.handler
                && grade == rules.top() =>
            {
                self.fixed(grade, Reason::Exposed(handler), value.span)
            }
            None => self.fixed(grade, Reason::Result(self.region.method), value.span),
        };
        if self.expose_returned(value) {
            self.spend(value, demand)
        } else {
            self.pass_to(value, &result, demand)
        }
    }

    fn thrown(&mut self, value: &'f Expr) {
        let demand = self.unrestricted(Reason::Thrown, value.span);
        self.pass_to(value, &Type::raw(self.pass.program.known.object), demand);
    }

    fn caught(&mut self, parameter: VariableId) {
        self.declare(parameter);
    }
}

impl<'f> Typing<'f, '_> {
    fn alias(&mut self, alias: VariableId, value: &'f Expr) {
        let inner = if let ExprKind::Cast(inner) = &value.kind {
            inner
        } else {
            value
        };
        let declared = self.body.variable(alias);
        let is_plain = declared.ty.mark().is_none()
            && value.ty.mark().is_none_or(|_| std::ptr::eq(inner, value))
            && !(declared.is_written && self.pass.rules.is_strict)
            && self
                .pass
                .rules
                .hidden_receivers(&inner.ty, &declared.ty)
                .is_empty();
        match inner.kind {
            ExprKind::Variable(original)
                if is_plain
                    && !declared.is_assigned
                    && !self.body.variable(original).is_assigned =>
            {
                let is_cast = !std::ptr::eq(inner, value);
                self.convert_as(
                    inner,
                    &declared.ty,
                    Passage {
                        is_cast,
                        ..Passage::default()
                    },
                );
                self.check_capture(original, inner.span);
                self.depths[alias] = self.region.depth;
                if let Some(fields) = self.owed_fields.get(&original) {
                    self.owed_fields.insert(alias, fields.clone());
                }
                self.bindings[alias] = self
                    .slot(original)
                    .map_or(Binding::Unrestricted, Binding::Slot);
            }
            _ => self.declaration(alias, Some(value)),
        }
    }

    /// One grade of the record must serve every graded component; the others are only observed.
    fn destructure(&mut self, record: &'f Expr, parts: &[(FieldId, VariableId)]) {
        let (mut asks, mut definitions, mut bound) = (Vec::new(), Vec::new(), Vec::new());
        for &(field, part) in parts {
            self.declare(part);
            let (demand, definition) = self.definition(part, record.span);
            let ty = self.pass.settings.apply(&self.pass.program.seen_from(
                &self.body.resolve(&record.ty),
                self.pass.program.field_type(field),
            ));
            if !self.pass.rules.is_owed_field(field) {
                asks.push(self.field_read(field, &ty, Ask::spending(demand), record.span));
            }
            bound.push((field, demand));
            definitions.extend(definition);
        }
        if let Some(one) = self.take_apart(record, &bound) {
            // That one use must serve the other graded components too.
            for read in asks.iter().filter(|read| read.cost != Cost::Observation) {
                self.supply_or_cap(one, read.demand, Source::Value, record.span, true);
            }
            asks.retain(|read| read.cost == Cost::Observation);
            asks.push(Ask::spending(self.fixed(
                one,
                Reason::TakenApart,
                record.span,
            )));
        }
        for cost in [Cost::Observation, Cost::UseUnlessCounted, Cost::Use] {
            let alike = asks.iter().filter(|ask| ask.cost == cost);
            let demands: Vec<DemandId> = alike.map(|ask| ask.demand).collect();
            if !demands.is_empty() {
                let demand = self.demand(Demand::Each(demands));
                self.expression(record, Ask { demand, cost });
            }
        }
        definitions
            .into_iter()
            .for_each(|definition| self.builder.merge(definition));
    }
}
