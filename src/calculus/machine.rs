//! Both reductions, a step at a time. The context of the redex is a list on the heap, so no program
//! is too deep.
//!
//! Rule (var) may burn any amount that is enough. We burn the least, and keep the sum of what was
//! burnt instead of what is left: a use is possible while that sum stays within the variable's
//! grade.

use super::*;
use crate::algebra::Algebra;
use crate::rules::Cost;

pub struct Machine<'m> {
    pub(super) table: &'m Table,
    /// Nothing in the standard reduction.
    pub(super) algebra: Option<&'m Algebra>,
    pub(super) focus: Focus,
    /// The terms around the focus, the outermost first.
    pub(super) context: Vec<Frame>,
    pub(super) objects: IndexVec<Value, Object>,
    pub(super) environment: FxHashMap<(Activation, Slot), Resource>,
    /// How many variables of each name there have been.
    names: FxHashMap<Name, usize>,
    calls: usize,
    /// Owed results and objects that went where they may be dropped.
    pub(super) dropped: Vec<Leftover>,
}

pub enum Outcome {
    Step(Step),
    Value(Value),
    Stuck(Stuck),
}

pub struct Step {
    pub rule: &'static str,
    /// The contextual rule directly around it, if any.
    pub within: Option<&'static str>,
    /// The variable that it used.
    pub(super) used: Option<(Activation, Slot)>,
}

#[derive(Debug, PartialEq)]
pub enum Stuck {
    Exhausted {
        at: Location,
        declared: Location,
        name: Name,
        allowed: Grade,
        spent: Grade,
        needed: Grade,
    },
    Unreadable {
        at: Location,
        name: Name,
        receiver: Grade,
        field: Grade,
        needed: Grade,
    },
    /// The program is wrong as plain Java.
    NoSuchMember {
        at: Location,
        class: Name,
        name: Name,
    },
}

index_vec::define_index_type! {
    /// An object, by its position. Objects share their parts, so using a variable copies nothing.
    pub struct Value = usize;
}

pub(super) struct Object {
    /// The `new` that made it, which has its class and annotations.
    pub node: NodeIndex,
    pub fields: Vec<Value>,
}

#[derive(Clone, Copy)]
pub(super) enum Focus {
    Term(Redex),
    Value(Value),
}

#[derive(Clone, Copy)]
pub(super) struct Redex {
    pub node: NodeIndex,
    pub activation: Activation,
    pub grade: Grade,
    /// Its value goes where it must be used.
    pub is_owed: bool,
}

/// One call of a method, whose variables are fresh.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Activation {
    pub method: MethodIndex,
    pub number: usize,
}

pub(super) struct Frame {
    pub redex: Redex,
    /// The operands that are values already. For a block, those that have been bound.
    pub done: Vec<Value>,
}

pub(super) struct Resource {
    value: Value,
    /// Tells it from earlier variables of its name, from 1.
    pub serial: usize,
    pub allowed: Grade,
    pub spent: Grade,
    /// The part of `spent` that went where it must be used.
    pub paid: Grade,
}

impl<'m> Machine<'m> {
    /// Starts on the body of a method without parameters, at its result's grade. Without an
    /// algebra, grades are ignored.
    pub fn new(
        table: &'m Table,
        start: MethodIndex,
        algebra: Option<&'m Algebra>,
    ) -> Option<Machine<'m>> {
        let method = &table.methods[start];
        let activation = Activation {
            method: start,
            number: 0,
        };
        let focus = Focus::Term(Redex {
            node: method.body?,
            activation,
            grade: method.result,
            is_owed: true,
        });
        let (context, objects, environment, names) = Default::default();
        Some(Machine {
            table,
            algebra,
            focus,
            context,
            objects,
            environment,
            names,
            calls: 0,
            dropped: Vec::new(),
        })
    }

    /// After an outcome that is no step, the machine must not be stepped again.
    pub fn step(&mut self) -> Outcome {
        loop {
            let applied = match self.focus {
                Focus::Term(redex) => match self.table.nodes[redex.node].term {
                    Term::Variable { slot, cost, access } => {
                        self.variable(redex, slot, cost, access)
                    }
                    _ => self.resume(Frame {
                        redex,
                        done: Vec::new(),
                    }),
                },
                Focus::Value(value) => match self.context.pop() {
                    Some(frame) => self.receive(frame, value),
                    None => return Outcome::Value(value),
                },
            };
            match applied {
                Ok(None) => {}
                Ok(Some(step)) => return Outcome::Step(step),
                Err(stuck) => return Outcome::Stuck(*stuck),
            }
        }
    }

    fn variable(&mut self, redex: Redex, slot: Slot, typed_cost: Grade, access: Cost) -> Applied {
        let fields = &self.table.methods[redex.activation.method].owed_fields;
        // Handing `this` on uses all its owed fields.
        if let Some(algebra) = self
            .algebra
            .filter(|_| slot == 0 && access.spends(typed_cost))
        {
            for &(field, _, own) in fields {
                let grade = algebra.mult(redex.grade, own);
                self.burn(Redex { grade, ..redex }, field, own, access)?;
            }
        }
        self.focus = Focus::Value(self.burn(redex, slot, typed_cost, access)?);
        Ok(Some(Step {
            used: Some((redex.activation, slot)),
            ..self.applied("var")
        }))
    }

    fn burn(
        &mut self,
        redex: Redex,
        slot: Slot,
        typed_cost: Grade,
        access: Cost,
    ) -> Result<Value, Box<Stuck>> {
        let (key, is_observed) = ((redex.activation, slot), !access.spends(typed_cost));
        let variable = &self.table.methods[redex.activation.method].variables[slot];
        let Some(resource) = self.environment.get_mut(&key) else {
            unreachable!("lowering binds every variable")
        };
        if let Some(algebra) = self.algebra {
            let Resource { allowed, spent, .. } = *resource;
            let least = allowed
                .kind()
                .and_then(|kind| algebra.coerce(redex.grade, kind))
                .unwrap_or(redex.grade);
            let needed = if algebra.is_zero(least) {
                typed_cost
            } else {
                least
            };
            let total = if is_observed {
                needed
            } else {
                algebra.sum(spent, needed)
            };
            if !(algebra.fits(redex.grade, needed) && algebra.fits(total, allowed)) {
                let (at, name, declared) =
                    (self.table.nodes[redex.node].at, variable.name, variable.at);
                return Err(Box::new(Stuck::Exhausted {
                    at,
                    declared,
                    name,
                    allowed,
                    spent,
                    needed,
                }));
            }
            resource.spent = if is_observed { spent } else { total };
            if redex.is_owed && !is_observed {
                resource.paid = algebra.sum(resource.paid, needed);
            }
        }
        Ok(resource.value)
    }

    fn receive(&mut self, mut frame: Frame, value: Value) -> Applied {
        let index = frame.done.len();
        frame.done.push(value);
        let Term::Block {
            slots,
            initialisers,
            ..
        } = &self.table.nodes[frame.redex.node].term
        else {
            return self.resume(frame);
        };
        let step = self.applied("block");
        self.bind(
            frame.redex.activation,
            slots[index],
            value,
            self.table.nodes[initialisers[index]].grade,
        );
        self.resume(frame).map(|_| Some(step))
    }

    /// Goes on to the frame's next operand, or else reduces the frame's own term.
    fn resume(&mut self, frame: Frame) -> Applied {
        let (table, redex) = (self.table, frame.redex);
        let node = &table.nodes[redex.node];
        if let Some(&operand) = node.term.operands().get(frame.done.len()) {
            let grade = match (&node.term, self.algebra) {
                (Term::New(..), Some(algebra)) => {
                    algebra.mult(redex.grade, table.nodes[operand].grade)
                }
                _ => table.nodes[operand].grade,
            };
            let own = table.nodes[operand].grade;
            let is_owed = self.algebra.is_some_and(|algebra| algebra.is_owed(own))
                && (redex.is_owed || !matches!(node.term, Term::New(..)));
            self.context.push(frame);
            self.focus = Focus::Term(Redex {
                node: operand,
                grade,
                is_owed,
                ..redex
            });
            return Ok(None);
        }
        match node.term {
            Term::Field {
                receiver, id, name, ..
            } => return self.field(redex, frame.done[0], receiver, id, name),
            Term::Call(method, ref operands) => {
                return self.invoke(redex, method, operands, &frame.done);
            }
            Term::Block { body, .. } => {
                self.focus = Focus::Term(Redex {
                    node: body,
                    ..redex
                })
            }
            Term::New(..) | Term::Variable { .. } => {
                if let Term::New(constructor, _) = node.term {
                    let Constructor { class, debt, .. } = table.constructors[constructor];
                    self.note_if_dropped(redex, class, debt);
                }
                let object = Object {
                    node: redex.node,
                    fields: frame.done,
                };
                self.focus = Focus::Value(self.objects.push(object));
            }
        }
        Ok(None)
    }

    fn field(
        &mut self,
        redex: Redex,
        object: Value,
        receiver: NodeIndex,
        id: FieldId,
        name: Name,
    ) -> Applied {
        let table = self.table;
        let (constructor, arguments) = self.creation(object);
        let fields = &table.constructors[constructor].fields;
        let Some(index) = fields.iter().position(|&own| own == id) else {
            return Err(self.no_such_member(redex, object, name));
        };
        let receiver = table.nodes[receiver].grade;
        let field = table.nodes[arguments[index]].grade;
        if self
            .algebra
            .is_some_and(|algebra| !algebra.fits(redex.grade, algebra.mult(receiver, field)))
        {
            let at = table.nodes[redex.node].at;
            return Err(Box::new(Stuck::Unreadable {
                at,
                name,
                receiver,
                field,
                needed: redex.grade,
            }));
        }
        self.focus = Focus::Value(self.objects[object].fields[index]);
        Ok(Some(self.applied("field-access")))
    }

    fn invoke(
        &mut self,
        redex: Redex,
        called: MethodIndex,
        operands: &[NodeIndex],
        values: &[Value],
    ) -> Applied {
        let table = self.table;
        let target = if table.methods[called].has_receiver {
            let (constructor, _) = self.creation(values[0]);
            table.dispatch.get(&(constructor, called)).copied()
        } else {
            Some(called)
        };
        let Some((method, body)) =
            target.and_then(|target| Some((target, table.methods[target].body?)))
        else {
            return Err(self.no_such_member(redex, values[0], table.methods[called].name));
        };
        self.calls += 1;
        let activation = Activation {
            method,
            number: self.calls,
        };
        for (slot, (&operand, &value)) in operands.iter().zip(values).enumerate() {
            self.bind(
                activation,
                Slot::new(slot),
                value,
                table.nodes[operand].grade,
            );
        }
        for &(slot, field, _) in &table.methods[method].owed_fields {
            let fields = &table.constructors[self.creation(values[0]).0].fields;
            let Some(index) = fields.iter().position(|&own| own == field) else {
                return Err(self.no_such_member(
                    redex,
                    values[0],
                    table.methods[method].variables[slot].name,
                ));
            };
            let grade = table.methods[method].variables[slot]
                .grade
                .unwrap_or(Grade::Top);
            self.bind(
                activation,
                slot,
                self.objects[values[0]].fields[index],
                grade,
            );
        }
        // A step at one grade is a step at every lower one, so a well-typed body may go as it was
        // typed.
        let Method {
            name,
            result,
            fault,
            ..
        } = table.methods[method];
        self.note_if_dropped(redex, name, Some(result));
        let is_as_typed = fault.is_none()
            && self
                .algebra
                .is_some_and(|algebra| algebra.fits(redex.grade, result));
        self.focus = Focus::Term(Redex {
            node: body,
            activation,
            grade: if is_as_typed { result } else { redex.grade },
            is_owed: self.algebra.is_some_and(|algebra| algebra.is_owed(result)),
        });
        Ok(Some(self.applied("invk")))
    }

    fn bind(&mut self, activation: Activation, slot: Slot, value: Value, allowed: Grade) {
        let name = self.table.methods[activation.method].variables[slot].name;
        let serial = self.names.entry(name).or_default();
        *serial += 1;
        let resource = Resource {
            value,
            serial: *serial,
            allowed,
            spent: Grade::ZERO,
            paid: Grade::ZERO,
        };
        self.environment.insert((activation, slot), resource);
    }

    fn applied(&self, rule: &'static str) -> Step {
        let within = self.context.last().map(|frame| self.contextual_rule(frame));
        Step {
            rule,
            within,
            used: None,
        }
    }

    fn contextual_rule(&self, frame: &Frame) -> &'static str {
        match self.table.nodes[frame.redex.node].term {
            Term::Field { .. } => "field-access-ctx",
            Term::Call(method, _)
                if frame.done.is_empty() && self.table.methods[method].has_receiver =>
            {
                "invk-rcv-ctx"
            }
            Term::Call(..) => "invk-arg-ctx",
            Term::Block { .. } => "block-ctx",
            Term::New(..) | Term::Variable { .. } => "new-ctx",
        }
    }

    fn creation(&self, object: Value) -> (ConstructorIndex, &'m [NodeIndex]) {
        match &self.table.nodes[self.objects[object].node].term {
            Term::New(constructor, arguments) => (*constructor, arguments),
            _ => unreachable!("only `new` makes objects"),
        }
    }

    fn no_such_member(&self, redex: Redex, object: Value, name: Name) -> Box<Stuck> {
        let class = self.table.constructors[self.creation(object).0].class;
        Box::new(Stuck::NoSuchMember {
            at: self.table.nodes[redex.node].at,
            class,
            name,
        })
    }
}

/// The step that was taken, or nothing if only the focus moved.
type Applied = Result<Option<Step>, Box<Stuck>>;
