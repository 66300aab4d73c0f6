//! Finds what a resolved body demands. Demands travel down from each position to its operands.

mod calls;
mod closures;
mod expressions;
mod library;
mod paper;
mod statements;
mod variables;
mod views;

use super::demands::*;
use super::violation::{Position, Reason, Source, ViolationKind};
use super::{Pass, Subject};
use crate::algebra::Grade;
use crate::flow::{self, Builder, NodeId};
use crate::model::{ClassId, Mark, MarkValue, Member, MethodId, Type};
use crate::resolve::{Body, CallKind, Callable, Expr, ExprKind, VariableId};
use crate::source::Span;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

/// Gives nothing if the graph would be too large.
pub fn demands<'f>(pass: &'f mut Pass, body: &'f Body) -> Option<Demands> {
    let graph = Demands {
        file: body.file,
        top: pass.rules.top(),
        flow: flow::Graph::default(),
        demands: IndexVec::new(),
        slots: IndexVec::new(),
        supplies: Vec::new(),
        objects: IndexVec::new(),
        asked: None,
    };
    let mut typing = Typing {
        builder: Builder::new(pass.program, body),
        pass,
        body,
        graph,
        bindings: index_vec![Binding::Undeclared; body.variables.len()],
        region: Region::default(),
        classes: FxHashMap::default(),
    };
    typing.member(&body.root, None);
    let flow = typing.builder.graph;
    (flow.next_node().index() <= flow::MAX_NODES).then_some(Demands {
        flow,
        ..typing.graph
    })
}

struct Typing<'f, 'r> {
    pass: &'f mut Pass<'r>,
    body: &'f Body,
    builder: Builder<'f, Event, Ask>,
    /// All but the control flow, which is in `builder` until the end.
    graph: Demands,
    bindings: IndexVec<VariableId, Binding>,
    region: Region,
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
struct Region {
    result: Type,
    class: Option<ClassId>,
    /// The method that it is or implements.
    method: Option<MethodId>,
    is_poly: bool,
    /// In a constructor or an initialiser, `this` and its grade.
    construction: Option<(VariableId, Grade)>,
}

/// A demand, and whether meeting it spends anything.
#[derive(Clone, Copy)]
struct Ask {
    demand: DemandId,
    spends: bool,
}

impl<'f> Typing<'f, '_> {
    /// Lowers a member of a class. An initialiser is checked for each grade that it can construct.
    fn member(&mut self, callable: &'f Callable, entry: Option<NodeId>) {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let Some(member) = callable.member else {
            return;
        };
        let constructed =
            |constructor| rules.grade_or_top(program.signature(constructor).result.mark());
        let mut grades: Vec<Option<Grade>> = Vec::new();
        match member {
            Member::Method(method) => grades.push(
                program
                    .method(method)
                    .is_constructor()
                    .then(|| constructed(method)),
            ),
            _ if callable.this.is_none() => grades.push(None),
            _ => {
                // An anonymous class has no constructor of its own, and `new` then covers this grade.
                let constructors = program
                    .methods(member.class())
                    .filter(|&method| program.method(method).is_constructor());
                for grade in constructors.map(constructed).map(Some) {
                    if !grades.contains(&grade) {
                        grades.push(grade);
                    }
                }
                if grades.is_empty() {
                    grades.push(Some(rules.grade_or_top(program.class_mark(member.class()))));
                }
            }
        }
        let method = if let Member::Method(method) = member {
            Some(method)
        } else {
            None
        };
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

    fn callable(&mut self, callable: &'f Callable, region: Region, entry: Option<NodeId>) {
        let rules = self.pass.rules;
        let after_return = region.construction.map(|_| self.builder.node());
        let outer_flow = self.builder.enter(entry, after_return);
        let inner = Region {
            result: self.body.resolve(&callable.result),
            ..region
        };
        let outer = std::mem::replace(&mut self.region, inner);
        let is_graded = |parameter: &VariableId| self.body.variable(*parameter).ty.mark().is_some();
        let constructor = self.region.method.filter(|_| {
            self.region.construction.is_some() && callable.parameters.iter().any(is_graded)
        });
        let stores = constructor.and_then(|constructor| rules.stores(constructor));
        for (index, &parameter) in callable.parameters.iter().enumerate() {
            // What is stored was demanded of the caller, at the grade of the object.
            match stores
                .as_ref()
                .is_some_and(|stores| stores[index].is_some())
            {
                true => self.bindings[parameter] = Binding::Unrestricted,
                false => self.declare(parameter),
            }
        }
        let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
        let is_asked = matches!((subject, callable.member), (Some(Subject::Receiver(asked)), Some(Member::Method(own))) if asked == own);
        match self.region.construction {
            Some((this, grade)) => self.bind(this, Some(Budget::Declared(grade))),
            None if is_asked => {
                self.graph.asked = callable.this.map(|_| self.graph.slots.next_idx());
                callable
                    .this
                    .into_iter()
                    .for_each(|this| self.bind(this, Some(Budget::Inferred)));
            }
            None => callable
                .this
                .into_iter()
                .for_each(|this| self.declare(this)),
        }
        flow::block(self, &callable.body);
        if let Some(((this, grade), exit)) = self.region.construction.zip(after_return) {
            self.builder.merge(exit);
            let demand = self.fixed(grade, Reason::Constructed, callable.span);
            self.variable(
                this,
                Ask {
                    demand,
                    spends: true,
                },
                callable.span,
            );
        }
        self.builder.leave(outer_flow);
        self.region = outer;
    }

    fn site(&self, span: Span) -> Site {
        Site {
            span,
            implicit: self.implicit(),
        }
    }

    fn implicit(&self) -> Option<MethodId> {
        self.region
            .method
            .filter(|&method| self.pass.program.method(method).implicit.is_some())
    }

    fn demand(&mut self, demand: Demand) -> DemandId {
        self.graph.demands.push(demand)
    }

    fn fixed(&mut self, grade: Grade, reason: Reason, span: Span) -> DemandId {
        self.demand(Demand::Fixed {
            grade,
            reason,
            span,
        })
    }

    fn unrestricted(&mut self, reason: Reason, span: Span) -> DemandId {
        self.fixed(self.pass.rules.top(), reason, span)
    }

    fn discarded(&mut self, span: Span) -> DemandId {
        self.fixed(Grade::ZERO, Reason::Discarded, span)
    }

    fn is_discarded(&self, demand: DemandId) -> bool {
        matches!(
            self.graph.demands[demand],
            Demand::Fixed {
                reason: Reason::Discarded,
                ..
            }
        )
    }
}
