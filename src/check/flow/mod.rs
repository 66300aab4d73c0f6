//! Lowers a resolved body to its flow graph. Demands travel down from each position to its operands.

mod calls;
mod closures;
mod expressions;
pub mod graph;
mod library;
mod statements;

use super::violation::{Position, Reason, Source, ViolationKind};
use super::{Pass, Subject};
use crate::algebra::Grade;
use crate::model::body::{Body, CallKind, Callable, Expr, ExprKind, Member, VariableId};
use crate::model::{ClassId, Mark, MarkValue, MethodId, Type};
use crate::source::Span;
use graph::*;
use rustc_hash::FxHashMap;
use statements::{Frame, Jump};

/// Each `finally` is copied once for every way into it, so nested ones can multiply past any use.
pub const MAX_NODES: usize = 2_000_000;

/// Gives nothing if the graph would be too large.
pub fn lower(pass: &mut Pass, body: &Body) -> Option<Graph> {
    let bindings = vec![Binding::Undeclared; body.variables.len()];
    let mut flow = Flow {
        pass,
        body,
        graph: Graph::default(),
        bindings,
        region: Region::default(),
        classes: FxHashMap::default(),
    };
    flow.member(&body.root, None);
    (flow.graph.nodes.len() <= MAX_NODES).then_some(flow.graph)
}

struct Flow<'f, 'c, 'a> {
    pass: &'f mut Pass<'c, 'a>,
    body: &'f Body,
    graph: Graph,
    bindings: Vec<Binding>,
    region: Region<'f>,
    /// What each local class captures, to be paid at each `new`.
    classes: FxHashMap<ClassId, Vec<closures::Capture>>,
}

#[derive(Clone, Copy)]
enum Binding {
    Undeclared,
    Unrestricted,
    Slot(SlotId),
}

/// The method, lambda or initialiser being lowered.
#[derive(Default)]
struct Region<'f> {
    /// Nothing where the code cannot be reached.
    at: Option<NodeId>,
    frames: Vec<Frame<'f>>,
    result: Type,
    class: Option<ClassId>,
    /// The method that it is or implements.
    method: Option<MethodId>,
    is_poly: bool,
    /// In a constructor or an initialiser, `this` and its grade.
    construction: Option<(VariableId, Grade)>,
    /// Where a constructor returns, and so spends `this`.
    exit: Option<NodeId>,
}

/// A demand, and whether meeting it spends anything.
#[derive(Clone, Copy)]
struct Ask {
    demand: DemandId,
    spends: bool,
}

impl<'f> Flow<'f, '_, '_> {
    /// Lowers a member of a class. An initialiser is checked for each grade that it can construct.
    fn member(&mut self, callable: &'f Callable, entry: Option<NodeId>) {
        let (checker, program) = (self.pass.checker, self.pass.program);
        let Some(member) = callable.member else { return };
        let constructed = |constructor| checker.grade_or_top(program.signature(constructor).result.mark());
        let mut grades: Vec<Option<Grade>> = Vec::new();
        match member {
            Member::Method(method) => grades.push(program.method(method).is_constructor().then(|| constructed(method))),
            _ if callable.this.is_none() => grades.push(None),
            _ => {
                // An anonymous class has no constructor of its own, and `new` then covers this grade.
                let constructors =
                    program.methods(member.class()).filter(|&method| program.method(method).is_constructor());
                for grade in constructors.map(constructed).map(Some) {
                    if !grades.contains(&grade) {
                        grades.push(grade);
                    }
                }
                if grades.is_empty() {
                    grades.push(Some(checker.grade_or_top(program.class_mark(member.class()))));
                }
            }
        }
        let method = if let Member::Method(method) = member { Some(method) } else { None };
        for grade in grades {
            let is_poly = method.is_some_and(|method| program.signature(method).is_poly());
            let region = Region {
                class: Some(member.class()),
                method,
                is_poly,
                construction: callable.this.zip(grade),
                ..Region::default()
            };
            self.callable(callable, region, entry);
        }
    }

    fn callable(&mut self, callable: &'f Callable, region: Region<'f>, entry: Option<NodeId>) {
        let (checker, start) = (self.pass.checker, self.node());
        self.graph.nodes[start].predecessors.extend(entry);
        let exit = region.construction.map(|_| self.node());
        let inner = Region { at: Some(start), exit, result: self.body.resolve(&callable.result), ..region };
        let outer = std::mem::replace(&mut self.region, inner);
        let is_graded = |parameter: &VariableId| self.body.variable(*parameter).ty.mark().is_some();
        let constructor = self
            .region
            .method
            .filter(|_| self.region.construction.is_some() && callable.parameters.iter().any(is_graded));
        let stores = constructor.and_then(|constructor| checker.stores(constructor));
        for (index, &parameter) in callable.parameters.iter().enumerate() {
            // What is stored was demanded of the caller, at the grade of the object.
            match stores.as_ref().is_some_and(|stores| stores[index].is_some()) {
                true => self.bindings[parameter.0 as usize] = Binding::Unrestricted,
                false => self.declare(parameter),
            }
        }
        let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
        let is_asked = matches!((subject, callable.member), (Some(Subject::Receiver(asked)), Some(Member::Method(own))) if asked == own);
        match self.region.construction {
            Some((this, grade)) => self.bind(this, Some(Budget::Declared(grade))),
            None if is_asked => {
                self.graph.asked = callable.this.map(|_| self.graph.slots.len());
                callable.this.into_iter().for_each(|this| self.bind(this, Some(Budget::Inferred)));
            }
            None => callable.this.into_iter().for_each(|this| self.declare(this)),
        }
        self.block(&callable.body);
        if let Some(((this, grade), exit)) = self.region.construction.zip(self.region.exit) {
            self.merge(exit);
            let demand = self.fixed(grade, Reason::Constructed, callable.span);
            self.access(this, Ask { demand, spends: true }, callable.span);
        }
        self.region = outer;
    }

    fn declare(&mut self, id: VariableId) {
        let variable = self.body.variable(id);
        let mark = self.body.resolve(&variable.ty).mark();
        if variable.is_written {
            let allowed = [(MarkValue::Poly, self.region.is_poly), (MarkValue::Borrowed, variable.is_parameter)];
            self.pass.refuse_modifier(
                mark,
                &allowed.iter().filter(|(_, is_allowed)| *is_allowed).map(|(value, _)| *value).collect::<Vec<_>>(),
            );
            self.pass.require_readable(variable.span, mark);
            let needs_grade = self.region.class.is_some_and(|class| self.pass.checker.needs_grades(class));
            self.pass.require(needs_grade, mark, variable.span, Position::Local, variable.name);
        }
        let budget = match mark {
            Some(Mark { value: MarkValue::Borrowed, .. }) if variable.is_parameter => Some(Budget::Borrowed),
            Some(mark) => Some(Budget::Declared(self.pass.checker.grades.of(mark))),
            None => (!variable.is_parameter).then_some(Budget::Inferred),
        };
        self.bind(id, budget);
    }

    fn bind(&mut self, variable: VariableId, budget: Option<Budget>) {
        self.bindings[variable.0 as usize] = match budget {
            None | Some(Budget::Declared(Grade::Top | Grade::Triv | Grade::Error)) => Binding::Unrestricted,
            Some(budget) => {
                self.graph.slots.push(Slot { variable, budget, age: self.graph.nodes.len(), accesses: Vec::new() });
                self.emit(Event::Define(self.graph.slots.len() - 1));
                Binding::Slot(self.graph.slots.len() - 1)
            }
        };
    }

    fn slot(&mut self, variable: VariableId) -> Option<SlotId> {
        // A switch can jump over a declaration.
        if matches!(self.bindings[variable.0 as usize], Binding::Undeclared) {
            self.declare(variable);
        }
        if let Binding::Slot(slot) = self.bindings[variable.0 as usize] { Some(slot) } else { None }
    }

    fn access(&mut self, variable: VariableId, ask: Ask, span: Span) {
        if let Some(slot) = self.slot(variable) {
            self.access_slot(slot, ask, span);
        }
    }

    fn access_slot(&mut self, slot: SlotId, Ask { demand, spends }: Ask, span: Span) {
        let node = self.emit(Event::Access(Access { slot, demand, spends, span, implicit: self.implicit() }));
        self.graph.slots[slot].accesses.extend(node);
    }

    /// Starts to give a variable a value. Gives the demand on the value, and the node to attach after it.
    fn definition(&mut self, variable: VariableId, span: Span) -> (DemandId, Option<NodeId>) {
        let declared = self.body.variable(variable);
        let reason = Reason::Variable(declared.name);
        let Some(slot) = self.slot(variable) else {
            let grade = self.pass.checker.grade_or_top(self.body.resolve(&declared.ty).mark());
            return (self.fixed(grade, reason, span), None);
        };
        let definition = self.node();
        self.graph.nodes[definition].event = Event::Define(slot);
        let demand = match self.graph.slots[slot].budget {
            Budget::Inferred => self.demand(Demand::Local { slot, definition }),
            Budget::Declared(grade) => self.fixed(grade, reason, span),
            Budget::Borrowed => self.fixed(self.pass.checker.top(), reason, span),
        };
        (demand, Some(definition))
    }

    fn supply(&mut self, grade: Grade, demand: DemandId, source: Source, span: Span) {
        if !matches!(grade, Grade::Top | Grade::Triv | Grade::Error) && self.region.at.is_some() {
            self.graph.supplies.push(Supply { grade, demand, source, span, implicit: self.implicit() });
        }
    }

    /// Checks that a value keeps the grades inside its type when it becomes a `target`.
    fn convert(&mut self, expr: &Expr, target: &Type) {
        match &expr.kind {
            ExprKind::Closure(_) => {}
            ExprKind::Conditional(_) | ExprKind::Switch(_) => {
                expr.alternatives().iter().for_each(|alternative| self.convert(alternative, target))
            }
            _ => self.convert_type(&self.body.resolve(&expr.ty), &self.body.resolve(target), expr.span),
        }
    }

    /// The demand on a value that meets `demand` when it is seen as a `target`.
    fn seen_as(&mut self, value: &Expr, target: &Type, demand: DemandId) -> DemandId {
        let ty = match &value.kind {
            ExprKind::Conditional(_) | ExprKind::Switch(_) => {
                return value.alternatives().iter().fold(demand, |demand, each| self.seen_as(each, target, demand));
            }
            ExprKind::Call(call) if let CallKind::New(class) = call.kind => Type::raw(class),
            _ => self.body.resolve(&value.ty),
        };
        self.hiding_receivers(&ty, target, demand, value.span)
    }

    /// Nothing was paid when an object went into a type variable, and a wildcard or another variable may now bound it.
    fn out_of_variable(&mut self, declared: &Type, seen: &Type, demand: DemandId, span: Span) -> DemandId {
        match (declared.bare(), seen.bare()) {
            (Type::Variable(_), Type::Variable(_) | Type::Captured(_)) => {
                self.hiding_receivers(declared, seen, demand, span)
            }
            _ => demand,
        }
    }

    fn hiding_receivers(&mut self, from: &Type, to: &Type, demand: DemandId, span: Span) -> DemandId {
        if matches!(self.graph.demands[demand], Demand::Fixed { grade: Grade::Top | Grade::Triv, .. }) {
            return demand;
        }
        let methods = self.pass.checker.hidden_receivers(from, &self.body.resolve(to));
        methods.into_iter().fold(demand, |of, method| {
            let otherwise = self.unrestricted(Reason::CalledOnce(method), span);
            self.demand(Demand::CalledOnce { of, method, otherwise })
        })
    }

    fn convert_type(&mut self, actual: &Type, target: &Type, span: Span) {
        if let Some((from, to)) = self.pass.difference(actual, target) {
            self.pass.report(
                span,
                ViolationKind::Conversion { from, to, is_unresolved: actual.is_unknown() || target.is_unknown() },
            );
            let implicit = self.implicit();
            self.pass.violations.last_mut().into_iter().for_each(|violation| violation.implicit = implicit);
        }
    }

    fn implicit(&self) -> Option<MethodId> {
        self.region.method.filter(|&method| self.pass.program.method(method).implicit.is_some())
    }

    fn demand(&mut self, demand: Demand) -> DemandId {
        self.graph.demands.push(demand);
        self.graph.demands.len() - 1
    }

    fn fixed(&mut self, grade: Grade, reason: Reason, span: Span) -> DemandId {
        self.demand(Demand::Fixed { grade, reason, span })
    }

    fn unrestricted(&mut self, reason: Reason, span: Span) -> DemandId {
        self.fixed(self.pass.checker.top(), reason, span)
    }

    fn discarded(&mut self, span: Span) -> DemandId {
        self.fixed(Grade::ZERO, Reason::Discarded, span)
    }

    fn is_discarded(&self, demand: DemandId) -> bool {
        matches!(self.graph.demands[demand], Demand::Fixed { reason: Reason::Discarded, .. })
    }

    /// A node that nothing leads to yet.
    fn node(&mut self) -> NodeId {
        self.graph.nodes.push(Node::default());
        self.graph.nodes.len() - 1
    }

    fn emit(&mut self, event: Event) -> Option<NodeId> {
        self.graph.nodes.push(Node { event, predecessors: [self.region.at?].into_iter().collect() });
        self.region.at = Some(self.graph.nodes.len() - 1);
        self.region.at
    }

    /// Adds an edge from here, and stays here.
    fn link(&mut self, target: NodeId) {
        let predecessors = &mut self.graph.nodes[target].predecessors;
        predecessors.extend(self.region.at.filter(|at| predecessors.last() != Some(at)));
    }

    /// Goes on at `target`, which here and any number of other places lead to.
    fn merge(&mut self, target: NodeId) {
        self.link(target);
        self.resume(target);
    }

    /// Goes on at `target`, if anything leads there.
    fn resume(&mut self, target: NodeId) {
        self.region.at = (!self.graph.nodes[target].predecessors.is_empty()).then_some(target);
    }

    /// Leads from `from`, if anything leads there, to `target`.
    fn forward(&mut self, from: NodeId, target: NodeId) {
        if !self.graph.nodes[from].predecessors.is_empty() {
            self.graph.nodes[target].predecessors.push(from);
        }
    }

    fn may_throw(&mut self) {
        let at = self.region.at;
        self.jump(Jump::Throw);
        self.region.at = at;
    }
}
