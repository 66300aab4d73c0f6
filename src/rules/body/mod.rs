//! Finds what a resolved body demands. Demands travel down from each position to its operands.

mod calls;
mod closures;
mod containers;
mod exposed;
mod expressions;
mod library;
mod owed;
mod paper;
mod poly;
mod statements;
mod variables;
mod views;

use super::conversions::Passage;
use super::demands::*;
use super::exposure::Reader;
use super::violation::{Position, Reason, Source, ViolationKind};
use super::{Cost, Pass, Subject};
use crate::algebra::Grade;
use crate::flow::{self, Builder, NodeId};
use crate::model::{ClassId, Mark, MarkValue, Member, MethodId, Type, View};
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
        asked: Vec::new(),
        assigned: FxHashMap::default(),
    };
    let mut typing = Typing {
        builder: Builder::new(pass.program, body, pass.rules.algebra.may_owe()),
        pass,
        body,
        graph,
        bindings: index_vec![Binding::Undeclared; body.variables.len()],
        depths: index_vec![0; body.variables.len()],
        region: Region::default(),
        classes: FxHashMap::default(),
        owed_fields: FxHashMap::default(),
        super_call: None,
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
    /// The depth of the region that declares each variable.
    depths: IndexVec<VariableId, u32>,
    region: Region,
    /// What each local class captures, to be paid at each `new`.
    classes: FxHashMap<ClassId, Vec<closures::Capture>>,
    /// For each `this` that has some.
    owed_fields: FxHashMap<VariableId, Vec<owed::OwedField>>,
    /// The method whose receiver, `super`, is being lowered.
    super_call: Option<MethodId>,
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
    /// How many regions are around it, and itself.
    depth: u32,
    /// The grade of `@Poly` values, with the depth of the region whose grade that is.
    poly: Option<(Grade, u32)>,
    /// For a method whose result a framework writes out.
    handler: Option<(MethodId, Reader, View)>,
    /// For a function that a stub describes, what is demanded of its result.
    result_demand: Option<DemandId>,
    /// For one that is fed, the demand that gathers those on its parameters.
    fed: Option<DemandId>,
    /// In a constructor or an initialiser, `this` and its grade.
    construction: Option<(VariableId, Grade)>,
}

/// A demand, and what meeting it costs.
#[derive(Clone, Copy)]
struct Ask {
    demand: DemandId,
    cost: Cost,
}

impl Ask {
    fn spending(demand: DemandId) -> Ask {
        Ask {
            demand,
            cost: Cost::Use,
        }
    }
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
            // A method may copy its `@Poly` values, since its summary then tells the callers.
            let subject = self.pass.trial.as_ref().map(|trial| trial.subject);
            let poly = method
                .filter(|&method| program.signature(method).is_poly())
                .map(|method| {
                    if subject == Some(Subject::Poly(method)) {
                        Grade::Poly(1)
                    } else {
                        Grade::POLY_COPIES
                    }
                });
            let grade =
                grade.map(|grade| poly.filter(|_| grade == Grade::Poly(1)).unwrap_or(grade));
            let region = Region {
                class: Some(member.class()),
                method,
                handler: method.and_then(|method| {
                    self.pass
                        .handler(method)
                        .map(|(reader, view)| (method, reader, view))
                }),
                poly: poly.map(|poly| (poly, self.region.depth + 1)),
                construction: callable.this.zip(grade),
                ..Region::default()
            };
            self.callable(callable, region, entry);
        }
    }

    fn callable(&mut self, callable: &'f Callable, region: Region, entry: Option<NodeId>) {
        let after_return = region.construction.map(|_| self.builder.node());
        let outer_flow = self.builder.enter(region.method, entry, after_return);
        let inner = Region {
            result: self.body.resolve(&callable.result),
            depth: self.region.depth + 1,
            ..region
        };
        let outer = std::mem::replace(&mut self.region, inner);
        self.bind_parameters(callable);
        self.bind_this(callable);
        flow::block(self, &callable.body);
        if let Some(((this, grade), exit)) = self.region.construction.zip(after_return) {
            self.builder.merge(exit);
            let demand = self.fixed(grade, Reason::Constructed, callable.span);
            self.variable(this, Ask::spending(demand), callable.span);
        }
        self.builder.leave(outer_flow, self.end_of(callable));
        self.region = outer;
    }

    /// Only landmarks need it.
    fn end_of(&self, callable: &Callable) -> Span {
        let is_written = self.builder.has_landmarks() && self.implicit().is_none();
        let whole = match callable.member {
            _ if !is_written => return callable.span,
            Some(member) => self.pass.program.member_span(member),
            None => callable.span,
        };
        let text = self.pass.program.text(self.body.file.at(whole));
        match text.ends_with('}') {
            true => Span {
                start: whole.end - 1,
                ..whole
            },
            false => callable.span,
        }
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
