//! Statements as edges: branches, loops, switches, jumps and `finally`.

use super::*;
use crate::model::FieldId;
use crate::model::body::{Loop, Match, Stmt, Switch, Try};
use crate::syntax::tree::Name;

/// A statement that the current position is inside of, and that jumps may concern.
pub enum Frame<'f> {
    Loop {
        labels: Vec<Name>,
        exit: NodeId,
        next: NodeId,
    },
    Labelled {
        label: Name,
        exit: NodeId,
    },
    Switch {
        exit: NodeId,
    },
    SwitchExpression {
        exit: NodeId,
        results: &'f [Expr],
        ask: Ask,
    },
    Catch {
        entry: NodeId,
    },
    /// The jumps that must run the `finally` block first, each with where they gather.
    Finally {
        waiting: Vec<(Jump, NodeId)>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Throw,
    Return,
    /// To a node of the frame at this depth.
    To(usize, NodeId),
}

impl<'f> Flow<'f, '_, '_> {
    pub fn block(&mut self, statements: &'f [Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement, Vec::new()));
    }

    /// Lowers a condition, and goes on where it is true. Gives the node at which it is false.
    pub fn branch(&mut self, condition: &'f Expr) -> NodeId {
        let demand = self.demand(Demand::NonZero { reason: Reason::Condition, span: condition.span });
        self.condition(condition, demand)
    }

    /// `ask` is for the value of a switch expression.
    pub fn switch(&mut self, switch: &'f Switch, ask: Option<Ask>) {
        let demand = self.demand(Demand::NonZero { reason: Reason::Condition, span: switch.selector.span });
        match switch.has_patterns {
            true => self.test_subject(&switch.selector, switch.subject, demand),
            false => self.value(&switch.selector, demand),
        }
        self.may_throw();
        let exit = self.node();
        self.region.frames.push(ask.map_or(Frame::Switch { exit }, |ask| Frame::SwitchExpression {
            exit,
            results: &switch.results,
            ask,
        }));
        let bodies: Vec<NodeId> = switch.cases.iter().map(|_| self.node()).collect();
        for (case, &body) in switch.cases.iter().zip(&bodies).filter(|(case, _)| !case.is_default) {
            let next = self.node();
            self.matched(&case.matched, next);
            if let Some(guard) = &case.guard {
                let failed = self.branch(guard);
                self.forward(failed, next);
            }
            self.link(body);
            self.resume(next);
        }
        match switch.cases.iter().position(|case| case.is_default) {
            Some(default) => self.link(bodies[default]),
            None if switch.is_exhaustive => self.may_throw(),
            None => self.link(exit),
        }
        self.region.at = None;
        for (case, &body) in switch.cases.iter().zip(&bodies) {
            self.merge(body);
            self.block(&case.body);
        }
        self.region.frames.pop();
        self.merge(exit);
    }

    /// Observes the subject of a type test, and keeps it in `holder` if a pattern needs it.
    pub fn test_subject(&mut self, subject: &'f Expr, holder: Option<VariableId>, demand: DemandId) {
        let ask = self.observation(demand);
        match holder {
            Some(holder) => {
                self.alias(holder, subject);
                self.access(holder, ask, subject.span);
            }
            None => self.lower(subject, ask),
        }
    }

    /// Goes on where the pattern has matched, and leads to `failed` where it has not.
    pub fn matched(&mut self, matched: &'f Match, failed: NodeId) {
        self.link(failed);
        self.block(&matched.steps);
        if matched.has_calls {
            self.link(failed);
        }
    }

    pub fn jump(&mut self, jump: Jump) {
        let outermost = if let Jump::To(depth, _) = jump { depth + 1 } else { 0 };
        let fresh = self.graph.nodes.len();
        let stop = self.region.frames[outermost..].iter_mut().rev().find_map(|frame| match frame {
            Frame::Catch { entry } if jump == Jump::Throw => Some(*entry),
            Frame::Finally { waiting } => {
                Some(waiting.iter().find(|(known, _)| *known == jump).map(|&(_, node)| node).unwrap_or_else(|| {
                    waiting.push((jump, fresh));
                    fresh
                }))
            }
            _ => None,
        });
        if stop == Some(fresh) {
            self.node();
        }
        match (stop, jump) {
            (Some(target), _) | (None, Jump::To(_, target)) => self.link(target),
            (None, Jump::Return) => self.region.exit.into_iter().for_each(|exit| self.link(exit)),
            (None, Jump::Throw) => {}
        }
        self.region.at = None;
    }

    /// `labels` are those of a loop that is this statement, or ends it.
    fn statement(&mut self, statement: &'f Stmt, mut labels: Vec<Name>) {
        if self.graph.nodes.len() > MAX_NODES || (self.region.at.is_none() && !matches!(statement, Stmt::Class(_))) {
            return;
        }
        match statement {
            Stmt::Block(statements) => {
                if let Some((last, others)) = statements.split_last() {
                    self.block(others);
                    self.statement(last, labels);
                }
            }
            Stmt::Expr(expr) => {
                let demand = self.discarded(expr.span);
                self.value(expr, demand);
            }
            Stmt::Declare(variable, value) => self.declaration(*variable, value.as_ref()),
            Stmt::Alias(variable, value) => self.alias(*variable, value),
            Stmt::Destructure(record, parts) => self.destructure(record, parts),
            Stmt::Observe(expr) => {
                let demand = self.discarded(expr.span);
                self.observe(expr, demand);
                self.may_throw();
            }
            Stmt::Class(class) => self.local_class(*class),
            Stmt::If(condition, branches) => {
                let (otherwise, join) = (self.branch(condition), self.node());
                self.statement(&branches[0], Vec::new());
                self.link(join);
                self.resume(otherwise);
                self.statement(&branches[1], Vec::new());
                self.merge(join);
            }
            Stmt::Loop(parts) => self.loop_statement(parts, labels),
            Stmt::Switch(switch) => self.switch(switch, None),
            Stmt::Labelled(label, body) => {
                let exit = self.node();
                self.region.frames.push(Frame::Labelled { label: *label, exit });
                labels.push(*label);
                self.statement(body, labels);
                self.region.frames.pop();
                self.merge(exit);
            }
            Stmt::Break(wanted) => self.jump_to(|frame| match (frame, wanted) {
                (Frame::Loop { exit, .. } | Frame::Switch { exit }, None) => Some(*exit),
                (Frame::Labelled { label, exit }, Some(wanted)) if label == wanted => Some(*exit),
                _ => None,
            }),
            Stmt::Continue(wanted) => self.jump_to(|frame| match frame {
                Frame::Loop { labels, next, .. } if wanted.is_none_or(|wanted| labels.contains(&wanted)) => Some(*next),
                _ => None,
            }),
            Stmt::Yield(index) => self.yield_statement(*index),
            Stmt::Return(value) => {
                if let Some(value) = value {
                    let (checker, result) = (self.pass.checker, self.region.result.clone());
                    let grade = self.region.method.map_or(checker.grade_or_top(result.mark()), |method| {
                        checker.signature_grade(result.mark(), method)
                    });
                    let demand = self.fixed(grade, Reason::Result(self.region.method), value.span);
                    self.pass_to(value, &result, demand);
                }
                self.jump(Jump::Return);
            }
            Stmt::Throw(value) => {
                let demand = self.unrestricted(Reason::Thrown, value.span);
                self.pass_to(value, &Type::raw(self.pass.program.known.object), demand);
                self.jump(Jump::Throw);
            }
            Stmt::Try(parts) => self.try_statement(parts),
        }
    }

    /// A jump with no target is not Java. Going straight on keeps the rest of the body checked.
    fn jump_to(&mut self, target: impl Fn(&Frame) -> Option<NodeId>) {
        if let Some(jump) =
            self.region.frames.iter().enumerate().rev().find_map(|(depth, frame)| Some(Jump::To(depth, target(frame)?)))
        {
            self.jump(jump);
        }
    }

    fn yield_statement(&mut self, index: usize) {
        let innermost = self.region.frames.iter().rev().find_map(|frame| match frame {
            Frame::SwitchExpression { results, ask, .. } => Some((results.get(index)?, *ask)),
            _ => None,
        });
        if let Some((value, ask)) = innermost {
            self.lower(value, ask);
            self.jump_to(|frame| if let Frame::SwitchExpression { exit, .. } = frame { Some(*exit) } else { None });
        }
    }

    fn declaration(&mut self, variable: VariableId, value: Option<&'f Expr>) {
        self.declare(variable);
        if let Some(value) = value {
            let (demand, definition) = self.definition(variable, value.span);
            self.pass_to(value, &self.body.variable(variable).ty, demand);
            definition.into_iter().for_each(|definition| self.merge(definition));
        }
    }

    pub fn alias(&mut self, alias: VariableId, value: &'f Expr) {
        let inner = if let ExprKind::Cast(inner) = &value.kind { inner } else { value };
        let declared = self.body.variable(alias);
        let is_plain = declared.ty.mark().is_none()
            && value.ty.mark().is_none_or(|_| std::ptr::eq(inner, value))
            && !(declared.is_written && self.pass.checker.is_strict)
            && self.pass.checker.hidden_receivers(&inner.ty, &declared.ty).is_empty();
        match inner.kind {
            ExprKind::Variable(original)
                if is_plain && !declared.is_assigned && !self.body.variable(original).is_assigned =>
            {
                self.convert(inner, &declared.ty);
                self.bindings[alias.0 as usize] = self.slot(original).map_or(Binding::Unrestricted, Binding::Slot);
            }
            _ => self.declaration(alias, Some(value)),
        }
    }

    /// One grade of the record must serve every graded component; the others are only observed.
    fn destructure(&mut self, record: &'f Expr, parts: &[(FieldId, VariableId)]) {
        let (mut spent, mut observed, mut definitions) = (Vec::new(), Vec::new(), Vec::new());
        for &(field, part) in parts {
            self.declare(part);
            let (demand, definition) = self.definition(part, record.span);
            let ty = self.pass.settings.apply(
                &self.pass.program.seen_from(&self.body.resolve(&record.ty), self.pass.program.field_type(field)),
            );
            let ask = self.field_read(field, &ty, Ask { demand, spends: true }, record.span);
            if ask.spends { &mut spent } else { &mut observed }.push(ask.demand);
            definitions.extend(definition);
        }
        for (demands, spends) in
            [(observed, false), (spent, true)].into_iter().filter(|(demands, _)| !demands.is_empty())
        {
            let demand = self.demand(Demand::Each(demands));
            self.lower(record, Ask { demand, spends });
        }
        definitions.into_iter().for_each(|definition| self.merge(definition));
    }

    fn loop_statement(&mut self, parts: &'f Loop, labels: Vec<Name>) {
        let (head, next, exit) = (self.node(), self.node(), self.node());
        let test = |this: &mut Self| {
            let failed = this.branch(&parts.condition);
            this.forward(failed, exit);
        };
        self.merge(head);
        if parts.tests_first {
            test(self);
        }
        self.region.frames.push(Frame::Loop { labels, exit, next });
        self.statement(&parts.body, Vec::new());
        self.region.frames.pop();
        self.merge(next);
        self.block(&parts.updates);
        if !parts.tests_first {
            test(self);
        }
        self.link(head);
        self.resume(exit);
    }

    fn try_statement(&mut self, parts: &'f Try) {
        let (entry, done) = (self.node(), self.node());
        self.region.frames.extend(parts.finally.iter().map(|_| Frame::Finally { waiting: Vec::new() }));
        self.region.frames.push(Frame::Catch { entry });
        self.may_throw();
        self.block(&parts.body);
        self.link(done);
        self.region.frames.pop();
        for (parameter, body) in &parts.catches {
            self.resume(entry);
            self.declare(*parameter);
            self.block(body);
            self.link(done);
        }
        // No catch clause need match.
        self.resume(entry);
        self.jump(Jump::Throw);
        if let Some(finally) = &parts.finally {
            if let Some(Frame::Finally { waiting }) = self.region.frames.pop() {
                for (jump, gathered) in waiting {
                    self.resume(gathered);
                    self.block(finally);
                    self.jump(jump);
                }
            }
            self.resume(done);
            self.block(finally);
        } else {
            self.resume(done);
        }
    }
}
