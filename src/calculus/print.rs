//! Writes terms, values and environments as text, without recursion.

use super::machine::{Activation, Focus, Resource, Step, Value};
use super::*;
use crate::algebra::{Algebra, Kind};

/// Values share their parts, so a short run can make one whose text would fill any disk.
const MAX_VALUE_BYTES: usize = 4 << 20;
const MAX_STEP_BYTES: usize = 4 << 10;
/// A step shows this many of the terms around its redex.
const MAX_FRAMES: usize = 40;

pub struct Printer<'p> {
    table: &'p Table,
    algebra: &'p Algebra,
    has_annotations: bool,
    names: FxHashMap<Grade, String>,
}

enum Piece {
    Text(String),
    Term(NodeIndex, Activation),
    Value(Value),
    /// The frame at this depth, or past the last one the focus.
    Context(usize),
}

impl<'p> Printer<'p> {
    pub fn new(table: &'p Table, algebra: &'p Algebra, has_annotations: bool) -> Self {
        Printer {
            table,
            algebra,
            has_annotations,
            names: FxHashMap::default(),
        }
    }

    /// The signature, then the body on a line of its own.
    pub fn method(&mut self, index: MethodIndex) -> String {
        let method = &self.table.methods[index];
        let mut parameters = method.variables.raw[..method.arity]
            .iter()
            .map(|variable| (variable, variable.grade));
        let receiver = method.has_receiver.then(|| parameters.next()).flatten();
        let receiver = receiver.map_or(String::new(), |(_, grade)| {
            format!(" [{}]", self.name(grade.unwrap_or(Grade::Top)))
        });
        let parameters: Vec<String> = parameters
            .map(|(variable, grade)| {
                format!(
                    "{}[{}] {}",
                    variable.class,
                    self.name(grade.unwrap_or(Grade::Top)),
                    variable.name
                )
            })
            .collect();
        let body = method.body.map(|body| {
            Piece::Term(
                body,
                Activation {
                    method: index,
                    number: 0,
                },
            )
        });
        let (body, _) = self.write(None, body.into_iter().collect(), usize::MAX);
        let result = format!("{}[{}]", method.result_class, self.name(method.result));
        format!(
            "{result} {}({}){receiver}\n  {body}",
            method.title,
            parameters.join(", ")
        )
    }

    pub fn value(&mut self, machine: &Machine, value: Value) -> String {
        self.write(Some(machine), vec![Piece::Value(value)], MAX_VALUE_BYTES)
            .0
    }

    /// The whole term; and what is left of its variables, and of the one that the step used.
    pub fn configuration(
        &mut self,
        machine: &Machine,
        step: Option<&Step>,
    ) -> (String, Vec<String>) {
        let first = machine.context.len().saturating_sub(MAX_FRAMES);
        let (term, mut variables) =
            self.write(Some(machine), vec![Piece::Context(first)], MAX_STEP_BYTES);
        variables.extend(step.and_then(|step| step.used));
        variables.sort_by_key(|(activation, slot)| (activation.number, *slot));
        variables.dedup();
        let describe = |key: (Activation, Slot)| {
            let left = self.left(machine.environment.get(&key)?);
            Some(format!("{}: {left}", self.variable(Some(machine), key)))
        };
        (
            if first > 0 {
                format!("... {term} ...")
            } else {
                term
            },
            variables.into_iter().filter_map(describe).collect(),
        )
    }

    /// The greatest grades that can still be added to what was spent, where they can be found.
    fn left(&mut self, &Resource { allowed, spent, .. }: &Resource) -> String {
        let algebra = self.algebra;
        let fits = |rest: &Grade| algebra.leq(algebra.sum(spent, *rest), allowed);
        if fits(&allowed) {
            return self.name(allowed);
        } else if let Some((allowed, spent)) = algebra.count(allowed).zip(algebra.count(spent)) {
            return (allowed - spent).to_string();
        }
        let (mut rests, mut is_complete) = (Vec::new(), false);
        if let Some(kind) = algebra.kind_with_debts(allowed) {
            rests.push(algebra.zero(kind));
        } else if let Some(Kind::User(kind)) = allowed.kind() {
            let elements = algebra.elements(kind);
            rests.extend(
                elements
                    .grades
                    .iter()
                    .copied()
                    .filter(|&rest| algebra.leq(rest, allowed))
                    .filter(fits),
            );
            is_complete = elements.is_complete;
        }
        // Among only some grades, the greatest that fits may be far from all that is left.
        rests.retain(|&rest| is_complete || algebra.sum(spent, rest) == allowed);
        if rests.is_empty() {
            return format!("{} less {}", self.name(allowed), self.name(spent));
        }
        let is_greatest = |rest: &&Grade| {
            rests
                .iter()
                .all(|other| other == *rest || !algebra.leq(**rest, *other))
        };
        rests
            .iter()
            .filter(is_greatest)
            .map(|&rest| self.name(rest))
            .collect::<Vec<_>>()
            .join(" or ")
    }

    /// Gives the variables that occur too.
    fn write(
        &mut self,
        machine: Option<&Machine>,
        mut pending: Vec<Piece>,
        most: usize,
    ) -> (String, Vec<(Activation, Slot)>) {
        let (mut text, mut variables) = (String::new(), Vec::new());
        let table = self.table;
        while let Some(piece) = pending.pop() {
            if text.len() > most {
                return (text + "...", variables);
            }
            let pieces = match (piece, machine) {
                (Piece::Text(part), _) => {
                    text += &part;
                    continue;
                }
                (Piece::Term(node, activation), _) => {
                    if let Term::Variable { slot, .. } = table.nodes[node].term {
                        variables.push((activation, slot));
                    }
                    self.pieces(machine, node, activation, &[], None)
                }
                (Piece::Value(value), Some(machine)) => {
                    let object = &machine.objects[value];
                    // A value has no variables, so any activation will do.
                    let unused = Activation {
                        method: MethodIndex::new(0),
                        number: 0,
                    };
                    self.pieces(None, object.node, unused, &object.fields, None)
                }
                (Piece::Context(depth), Some(own)) => match (own.context.get(depth), own.focus) {
                    (Some(frame), _) => {
                        let hole = Some(Piece::Context(depth + 1));
                        self.pieces(
                            machine,
                            frame.redex.node,
                            frame.redex.activation,
                            &frame.done,
                            hole,
                        )
                    }
                    (None, Focus::Term(redex)) => vec![Piece::Term(redex.node, redex.activation)],
                    (None, Focus::Value(value)) => vec![Piece::Value(value)],
                },
                (Piece::Value(_) | Piece::Context(_), None) => Vec::new(),
            };
            pending.extend(pieces.into_iter().rev());
        }
        (text, variables)
    }

    /// One level of a term whose first operands are `done`, and whose next is `hole`.
    fn pieces(
        &mut self,
        machine: Option<&Machine>,
        node: NodeIndex,
        activation: Activation,
        done: &[Value],
        mut hole: Option<Piece>,
    ) -> Vec<Piece> {
        let (table, text) = (self.table, |text: &str| Piece::Text(text.into()));
        let term = &table.nodes[node].term;
        let mut operands: Vec<Vec<Piece>> = Vec::new();
        for (index, &operand) in term.operands().iter().enumerate() {
            let piece = done
                .get(index)
                .map(|&value| Piece::Value(value))
                .or_else(|| hole.take());
            operands.push(self.annotated(
                piece.unwrap_or(Piece::Term(operand, activation)),
                table.nodes[operand].grade,
            ));
        }
        let mut operands = operands.into_iter();
        let mut pieces = match term {
            Term::Variable { slot, .. } => {
                return vec![Piece::Text(self.variable(machine, (activation, *slot)))];
            }
            Term::Field { name, .. } => {
                return operands.flatten().chain([text("."), text(name)]).collect();
            }
            Term::Block { slots, body, .. } => {
                let mut pieces = Vec::new();
                for (&slot, initialiser) in slots.iter().zip(operands).skip(done.len()) {
                    let Variable { class, name, .. } =
                        table.methods[activation.method].variables[slot];
                    pieces.extend(
                        [text(&format!("{{{class} {name} = "))]
                            .into_iter()
                            .chain(initialiser)
                            .chain([text("; ")]),
                    );
                }
                pieces.extend([
                    Piece::Term(*body, activation),
                    text(&"}".repeat(slots.len() - done.len())),
                ]);
                return pieces;
            }
            Term::New(constructor, _) => {
                vec![text("new "), text(&table.constructors[*constructor].class)]
            }
            Term::Call(method, _) if table.methods[*method].has_receiver => operands
                .next()
                .into_iter()
                .flatten()
                .chain([text("."), text(&table.methods[*method].name)])
                .collect(),
            Term::Call(method, _) => vec![text(&table.methods[*method].title)],
        };
        pieces.push(text("("));
        for (index, operand) in operands.enumerate() {
            pieces.extend((index > 0).then(|| text(", ")).into_iter().chain(operand));
        }
        pieces.push(text(")"));
        pieces
    }

    fn annotated(&mut self, piece: Piece, grade: Grade) -> Vec<Piece> {
        if !self.has_annotations {
            return vec![piece];
        }
        let name = self.name(grade);
        let end = if name.chars().all(char::is_alphanumeric) {
            format!("]_{name}")
        } else {
            format!("]_{{{name}}}")
        };
        vec![Piece::Text("[".into()), piece, Piece::Text(end)]
    }

    /// A name that has been bound before gets a number, as the rules ask for a fresh one.
    fn variable(
        &self,
        machine: Option<&Machine>,
        (activation, slot): (Activation, Slot),
    ) -> String {
        let name = self.table.methods[activation.method].variables[slot].name;
        match machine.and_then(|machine| machine.environment.get(&(activation, slot))) {
            Some(resource) if resource.serial > 1 => format!("{name}#{}", resource.serial),
            _ => name.to_string(),
        }
    }

    fn name(&mut self, grade: Grade) -> String {
        self.names
            .entry(grade)
            .or_insert_with(|| self.algebra.name(grade).replace(char::is_control, " "))
            .clone()
    }
}
