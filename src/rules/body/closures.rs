//! Lambdas and local classes. Each body is a region, and its creator pays for what it captures.

use super::*;
use crate::resolve::{Closure, LocalClass};
use crate::rules::violation::{Conflict, Written};
use crate::syntax::tree::CONSTRUCTOR;

/// What the regions behind one entry ask of a variable from outside.
#[derive(Clone)]
pub struct Capture {
    slot: SlotId,
    entry: NodeId,
    spends: bool,
    span: Span,
    calls: Calls,
}

impl<'f> Typing<'f, '_> {
    /// `region` holds what a stub says of the function.
    pub fn closure(&mut self, closure: &'f Closure, demand: DemandId, region: Region) {
        let program = self.pass.program;
        flow::sequence(self, &closure.setup);
        let method = closure.implements.map(|(_, method)| method);
        if let Some((interface, method)) = closure.implements {
            self.pass.require_readable(
                closure.callable.span,
                program.signature(method).result.mark(),
            );
            self.pass
                .check_siblings(interface, method, closure.callable.span);
            self.check_header(closure, method);
        }
        let is_poly = method.is_some_and(|method| program.contract(method).is_poly());
        let entry = self.builder.node();
        let region = Region {
            class: self.region.class,
            method,
            poly: is_poly
                .then_some((Grade::Poly(1), self.region.depth + 1))
                .or(self.region.poly),
            ..region
        };
        self.callable(&closure.callable, region, Some(entry));
        let calls = match method {
            _ if is_poly => Calls::UnderOtherPoly,
            Some(method) => Calls::Bounded {
                closure: Some(demand),
                receivers: vec![self.cost_of_call(method)],
                is_sure: closure
                    .implements
                    .is_some_and(|(interface, _)| self.has_only_payers_of(interface, None)),
            },
            None => Calls::Unbounded,
        };
        let captures = self.captures(entry, entry, &calls);
        self.pay(captures, demand);
    }

    /// Lowers a local class where it is declared. If we cannot see every `new`, it is paid for here.
    pub fn local_class(&mut self, class: ClassId) {
        let Some(local) = self.body.classes.iter().find(|local| local.class == class) else {
            return;
        };
        let captures = self.class_captures(local);
        let is_extended =
            self.body.classes.iter().any(|other| {
                other.class != class && self.pass.program.is_subclass(other.class, class)
            });
        let has_static_code = local.members.iter().any(|member| member.this.is_none());
        if is_extended || has_static_code || self.classes.insert(class, Vec::new()).is_some() {
            let demand = self.unrestricted(Reason::Constructed, Span::default());
            let unbounded = captures.into_iter().map(|capture| Capture {
                calls: unbounded(&capture.calls),
                ..capture
            });
            self.pay(unbounded.collect(), demand);
        } else {
            self.classes.insert(class, captures);
        }
    }

    /// Pays for what an object of a local or anonymous class captures.
    pub fn instantiate_local(&mut self, class: ClassId, demand: DemandId) {
        let Some(local) = self.body.classes.iter().find(|local| local.class == class) else {
            return;
        };
        // Inside the class's own code the captures are not known yet. The entry tells its declaration.
        let captures = match self.pass.program.class(class).name.is_empty() {
            true => self.class_captures(local),
            false => self.classes.entry(class).or_default().clone(),
        };
        self.pay(captures, demand);
    }

    pub fn initializers_use_this(&self, class: ClassId) -> bool {
        let members = self
            .body
            .classes
            .iter()
            .filter(|local| local.class == class)
            .flat_map(|local| &local.members);
        members
            .filter(|member| !matches!(member.member, Some(Member::Method(_))))
            .any(|member| self.uses_this(member))
    }

    /// A field's initialiser mentions `this` once, to store into it.
    fn uses_this(&self, member: &Callable) -> bool {
        member.this.is_some_and(|this| {
            self.body.variable(this).mentions
                > u32::from(matches!(member.member, Some(Member::Field(_))))
        })
    }

    fn has_only_payers_of(&self, class: ClassId, owner: Option<ClassId>) -> bool {
        self.builder.has_landmarks() && self.pass.rules.inherited_payers(class, owner).is_empty()
    }

    /// The least that one call of the method costs its receiver.
    fn cost_of_call(&self, method: MethodId) -> Grade {
        let (rules, program) = (self.pass.rules, self.pass.program);
        let is_called_once = [method]
            .iter()
            .chain(program.overridden(method))
            .any(|&method| rules.is_called_once(method));
        match self.pass.rules.written(program.contract(method).receiver) {
            Written::Borrowed | Written::Grade(Grade::Poly(_)) => Grade::ZERO,
            Written::Grade(grade) if is_called_once && rules.algebra.leq(Grade::ONE, grade) => {
                Grade::ONE
            }
            Written::Grade(grade) => grade,
        }
    }

    fn class_captures(&mut self, local: &'f LocalClass) -> Vec<Capture> {
        let program = self.pass.program;
        // Code that has the object in hand, its own or a superclass's, can call it without limit.
        let constructors = program
            .superclass(local.class)
            .into_iter()
            .flat_map(|superclass| program.declared_methods(superclass, CONSTRUCTOR.into()));
        let is_bounded = constructors
            .into_iter()
            .all(|constructor| self.pass.rules.stores(constructor).is_some())
            && !program.has_unknown_ancestor(local.class)
            && local.members.iter().all(|member| {
                !self.uses_this(member)
                    && member
                        .member
                        .is_some_and(|member| member.class() == local.class)
            });
        let is_sure = self.has_only_payers_of(local.class, Some(local.class));
        let (methods, mut captures) = (self.builder.node(), Vec::<Capture>::new());
        for member in &local.members {
            let method = match member.member {
                Some(Member::Method(method)) if !program.method(method).is_constructor() => {
                    Some(method)
                }
                _ => None,
            };
            let first = self.builder.node();
            let entry = if method.is_some() { methods } else { first };
            self.member(member, Some(entry));
            let calls = match method {
                Some(method) if program.signature(method).is_poly() => Calls::UnderOtherPoly,
                Some(method) if is_bounded && member.this.is_some() => Calls::Bounded {
                    closure: None,
                    receivers: vec![self.cost_of_call(method)],
                    is_sure,
                },
                None if member
                    .member
                    .is_some_and(|member| member.class() == local.class) =>
                {
                    Calls::Once
                }
                _ => Calls::Unbounded,
            };
            // The methods share an entry, since each call runs just one of them.
            for capture in self
                .captures(first, entry, &calls)
                .into_iter()
                .filter(|capture| self.graph.slots[capture.slot].age <= methods)
            {
                match captures.iter_mut().find(|known| {
                    (known.slot, known.entry, known.spends)
                        == (capture.slot, capture.entry, capture.spends)
                }) {
                    Some(known) => known.calls = either(&known.calls, &capture.calls),
                    None => captures.push(capture),
                }
            }
        }
        captures
    }

    /// The variables older than `first` that the nodes from there on use or observe.
    fn captures(&self, first: NodeId, entry: NodeId, calls: &Calls) -> Vec<Capture> {
        let mut captures: Vec<Capture> = Vec::new();
        for event in self.builder.graph.events_from(first) {
            let &Event::Access(Access {
                slot,
                spends,
                site: Site { span, .. },
                ..
            }) = event
            else {
                continue;
            };
            if self.graph.slots[slot].age <= first
                && !captures
                    .iter()
                    .any(|known| (known.slot, known.spends) == (slot, spends))
            {
                captures.push(Capture {
                    slot,
                    entry,
                    spends,
                    span,
                    calls: calls.clone(),
                });
            }
        }
        captures
    }

    fn pay(&mut self, captures: Vec<Capture>, closure: DemandId) {
        for Capture {
            slot,
            entry,
            spends,
            span,
            mut calls,
        } in captures
        {
            if let Calls::Bounded { closure: own, .. } = &mut calls {
                *own = Some(closure);
            }
            let demand = self.demand(Demand::Captured {
                slot,
                entry,
                spends,
                calls,
            });
            self.access_slot(slot, demand, spends, span);
        }
    }

    /// A lambda's own grades on its parameters must accept what its interface passes.
    fn check_header(&mut self, closure: &Closure, method: MethodId) {
        for (index, (&parameter, supplied)) in closure
            .callable
            .parameters
            .iter()
            .zip(&closure.supplied)
            .enumerate()
        {
            let variable = self.body.variable(parameter);
            let (ty, supplied) = (self.body.resolve(&variable.ty), self.body.resolve(supplied));
            let (own, inherited) = (
                self.pass.rules.written(ty.mark()),
                self.pass.rules.written(supplied.mark()),
            );
            self.convert_type(&supplied, &ty, variable.span);
            if own != inherited && !self.pass.accepts_as_much(own, inherited) {
                let (position, conflict) = (
                    Position::Parameter(index),
                    Conflict::Grades { own, inherited },
                );
                self.pass.report(
                    variable.span,
                    ViolationKind::BadOverride {
                        method: None,
                        overridden: method,
                        position,
                        conflict,
                    },
                );
            }
        }
    }
}

fn unbounded(calls: &Calls) -> Calls {
    either(calls, &Calls::Unbounded)
}

fn either(left: &Calls, right: &Calls) -> Calls {
    match (left, right) {
        (Calls::UnderOtherPoly, _) | (_, Calls::UnderOtherPoly) => Calls::UnderOtherPoly,
        (
            Calls::Bounded {
                closure,
                receivers,
                is_sure,
            },
            Calls::Bounded {
                receivers: more, ..
            },
        ) => Calls::Bounded {
            closure: *closure,
            receivers: [&receivers[..], more].concat(),
            is_sure: *is_sure,
        },
        _ => Calls::Unbounded,
    }
}
