//! Reads resolved Java as a class table of the calculus, and refuses all other Java.

mod terms;

use super::*;
use crate::model::{ClassId, Mark, MarkValue, Member, MethodId, Program, Type};
use crate::resolve::{self, CallKind, Expr, ExprKind, Settings, Stmt};
use crate::rules::Rules;
use crate::source::Place;
use crate::syntax::tree::{CONSTRUCTOR, Flags};

pub struct Lowering<'l> {
    rules: &'l Rules<'l>,
    program: &'l Program,
    pub table: Table,
    methods: FxHashMap<MethodId, MethodIndex>,
    constructors: FxHashMap<MethodId, ConstructorIndex>,
    /// The class of each constructor.
    created: IndexVec<ConstructorIndex, ClassId>,
    /// Each method that is called, with one of the calls.
    called: Vec<(MethodId, Location)>,
}

/// Java that is outside the calculus.
#[derive(Debug)]
pub struct Refusal {
    pub at: Location,
    /// A noun phrase.
    pub what: String,
}

type Lowered<T> = Result<T, Refusal>;

impl<'l> Lowering<'l> {
    pub fn new(rules: &'l Rules<'l>) -> Self {
        let (table, methods, constructors, created, called) = Default::default();
        Lowering {
            rules,
            program: rules.program,
            table,
            methods,
            constructors,
            created,
            called,
        }
    }

    /// Reads all that a call of `entry` can reach, and gives a method that makes that call.
    pub fn program(&mut self, entry: MethodId, at: Location) -> Lowered<MethodIndex> {
        let program = self.program;
        let mut operands = Vec::new();
        if program.method(entry).has_receiver() {
            let mut constructors = program.declared_methods(entry.class, CONSTRUCTOR.into());
            let plain = constructors.find(|&constructor| program.method(constructor).arity == 0);
            let Some(plain) = plain.filter(|_| !program.class(entry.class).is_abstract()) else {
                return refuse(
                    at,
                    "an entry whose receiver cannot be made without arguments",
                );
            };
            let receiver = Term::New(self.constructor(plain, at)?, Vec::new());
            operands.push(self.add(receiver, at));
        }
        let call = self.call(entry, operands, at)?;
        let body = Some(self.add(call, at));
        let called = &self.table.methods[self.methods[&entry]];
        let start = self.table.methods.push(Method {
            title: called.title.clone(),
            variables: IndexVec::new(),
            has_receiver: false,
            settles_receiver: false,
            owed_fields: Vec::new(),
            arity: 0,
            body,
            ..*called
        });
        self.link().map(|()| start)
    }

    /// Reads one method, and the signatures of those that it calls.
    pub fn method(&mut self, id: MethodId, at: Location) -> Lowered<MethodIndex> {
        let method = self.signature(id, at)?;
        if self.table.methods[method].body.is_some() {
            return Ok(method);
        }
        let Some(body) = resolve::body(self.program, Member::Method(id), Settings::default())
        else {
            let title = &self.table.methods[method].title;
            return refuse(at, format!("the library method `{title}`"));
        };
        self.table.methods[method].body = Some(self.body(method, &body)?);
        Ok(method)
    }

    /// Pairs each call with each class that is created, until that brings no more of either.
    fn link(&mut self) -> Lowered<()> {
        let program = self.program;
        let mut paired: Vec<usize> = Vec::new();
        while paired.len() < self.called.len()
            || paired.iter().any(|&count| count < self.created.len())
        {
            paired.resize(self.called.len(), 0);
            for (index, count) in paired.iter_mut().enumerate() {
                let (called, at) = self.called[index];
                if program.method(called).is_static() {
                    self.method(called, at)?;
                }
                let unpaired = *count..self.created.len();
                *count = unpaired.end;
                for constructor in unpaired.map(ConstructorIndex::new) {
                    if let Some(target) = self.target(self.created[constructor], called) {
                        let target = self.method(target, at)?;
                        self.table
                            .dispatch
                            .insert((constructor, self.methods[&called]), target);
                    }
                }
            }
        }
        Ok(())
    }

    fn target(&self, class: ClassId, called: MethodId) -> Option<MethodId> {
        let (program, method) = (self.program, self.program.method(called));
        if method.is_static() || !program.is_subclass(class, called.class) {
            return None;
        }
        let visible = program.visible_methods(class, method.name);
        let overrides = |&own: &MethodId| {
            program.overridden(own).contains(&called)
                || (method.flags.has(Flags::PUBLIC)
                    || program.class(called.class).kind.is_interface())
                    && program.same_parameters(class, own, called)
        };
        Some(visible.iter().copied().find(overrides).unwrap_or(called))
    }

    fn signature(&mut self, id: MethodId, at: Location) -> Lowered<MethodIndex> {
        if let Some(&known) = self.methods.get(&id) {
            return Ok(known);
        }
        let program = self.program;
        let method = program.method(id);
        let signature = program.signature(id);
        let receiver = method
            .has_receiver()
            .then(|| Type::raw(id.class).graded(signature.receiver));
        let variable = |ty: &Type| {
            let (class, grade) = self.graded_class(ty, at)?;
            Ok(Variable {
                name: Name::default(),
                class,
                grade: grade.or(Some(Grade::Top)),
                at,
            })
        };
        let mut variables = receiver
            .iter()
            .chain(&signature.parameters)
            .map(variable)
            .collect::<Lowered<IndexVec<Slot, _>>>()?;
        let (arity, mut owed_fields) = (variables.len(), Vec::new());
        for field in self
            .rules
            .owed_fields(id.class)
            .into_iter()
            .filter(|_| receiver.is_some())
        {
            let mut own = variable(program.field_type(field))?;
            let grade = self.field_grade(field, at)?;
            own.name = program.field(field).name;
            own.grade = variables[0]
                .grade
                .map(|this| self.rules.algebra.mult(this, grade));
            if let Place::Source(name) = program.method_place(id) {
                own.at = name;
            }
            owed_fields.push((variables.push(own), field, grade));
        }
        let (result_class, result) = self.graded_class(&signature.result, at)?;
        let index = self.table.methods.push(Method {
            title: format!("{}.{}", program.display_name(id.class), method.name),
            name: method.name,
            arity,
            settles_receiver: receiver.is_some() && self.rules.is_owed_class(id.class),
            owed_fields,
            variables,
            has_receiver: receiver.is_some(),
            result_class,
            result: result.unwrap_or(Grade::Top),
            body: None,
            fault: None,
        });
        self.methods.insert(id, index);
        Ok(index)
    }

    fn graded_class(&self, ty: &Type, at: Location) -> Lowered<(Name, Option<Grade>)> {
        match ty.bare() {
            Type::Class(class, _) if ty.parts().is_empty() => Ok((
                self.program.class(*class).name,
                ty.mark().map(|mark| self.grade(mark, at)).transpose()?,
            )),
            Type::Class(..) | Type::Variable(_) => refuse(at, "a generic type"),
            Type::Void => refuse(at, "a method without a result"),
            Type::Primitive(primitive) => refuse(at, format!("the type `{}`", primitive.keyword())),
            Type::Array(_) => refuse(at, "an array"),
            _ => refuse(at, "a type that cannot be resolved"),
        }
    }

    fn field_grade(&self, field: FieldId, at: Location) -> Lowered<Grade> {
        let (_, grade) = self.graded_class(self.program.field_type(field), at)?;
        Ok(grade.unwrap_or(Grade::Top))
    }

    fn grade(&self, mark: Mark, at: Location) -> Lowered<Grade> {
        match mark.value {
            MarkValue::Count(_) | MarkValue::Expression(_) => Ok(self.rules.grades.of(mark)),
            MarkValue::Poly => refuse(at, "`@Poly`"),
            MarkValue::Borrowed => refuse(at, "`@Borrowed`"),
            _ => refuse(at, "a grade that cannot be read"),
        }
    }

    fn call(&mut self, id: MethodId, operands: Vec<NodeIndex>, at: Location) -> Lowered<Term> {
        let method = self.signature(id, at)?;
        for (&operand, parameter) in operands.iter().zip(&self.table.methods[method].variables) {
            self.table.nodes[operand].grade = parameter.grade.unwrap_or(Grade::Top);
        }
        if self.called.iter().all(|(known, _)| *known != id) {
            self.called.push((id, at));
        }
        Ok(Term::Call(method, operands))
    }

    fn constructor(&mut self, id: MethodId, at: Location) -> Lowered<ConstructorIndex> {
        if let Some(&known) = self.constructors.get(&id) {
            return Ok(known);
        }
        let (program, class) = (self.program, self.program.class(id.class).name);
        let fields: Option<Vec<FieldId>> = self
            .rules
            .stores(id)
            .and_then(|stores| stores.iter().copied().collect());
        let ancestors = program.ancestors(id.class);
        let all: Vec<FieldId> = ancestors
            .iter()
            .flat_map(|&ancestor| program.instance_fields(ancestor))
            .collect();
        let is_complete = |fields: &Vec<FieldId>| {
            fields.len() == all.len() && all.iter().all(|id| fields.contains(id))
        };
        let Some(fields) = fields.filter(is_complete).filter(|_| self.only_stores(id)) else {
            return refuse(
                at,
                format!(
                    "a constructor of `{class}` that does not just store one argument in each field"
                ),
            );
        };
        let made = program.signature(id).result.mark();
        let debt = made
            .filter(|_| self.rules.is_owed(made))
            .map(|mark| self.rules.grades.of(mark));
        let index = self.table.constructors.push(Constructor {
            class,
            fields,
            debt,
        });
        self.created.push(id.class);
        self.constructors.insert(id, index);
        Ok(index)
    }

    /// A storing constructor may still test, print or throw, which no term can. Its delegations are
    /// known to end.
    fn only_stores(&self, constructor: MethodId) -> bool {
        let program = self.program;
        let Some(body) = resolve::body(program, Member::Method(constructor), Settings::default())
        else {
            return [program.known.object, program.known.record].contains(&constructor.class);
        };
        let is_variable = |expr: &Expr| matches!(expr.kind, ExprKind::Variable(_));
        let is_store = |statement: &Stmt| match statement {
            Stmt::Expr(Expr {
                kind: ExprKind::Assign(parts),
                ..
            }) => matches!(parts[0].kind, ExprKind::Field(..)) && is_variable(&parts[1]),
            Stmt::Expr(Expr {
                kind: ExprKind::Call(call),
                ..
            }) if call.kind == CallKind::Delegate => {
                call.arguments.iter().all(is_variable) && self.only_stores(call.method)
            }
            _ => false,
        };
        let runs_on_creation = |member: &Member| match *member {
            Member::Method(_) => false,
            Member::Field(field) => !program.field(field).flags.has(Flags::STATIC),
            Member::Initializer(..) => true,
        };
        flattened(&body.root.body).all(is_store)
            && !program
                .members_with_code(constructor.class)
                .iter()
                .any(runs_on_creation)
    }

    fn add(&mut self, term: Term, at: Location) -> NodeIndex {
        self.table.nodes.push(Node {
            term,
            grade: Grade::ONE,
            at,
        })
    }
}

fn refuse<T>(at: Location, what: impl Into<String>) -> Lowered<T> {
    Err(Refusal {
        at,
        what: what.into(),
    })
}

/// Names are resolved already, so the braces of statements no longer matter.
fn flattened(statements: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    let mut pending: Vec<&Stmt> = statements.iter().rev().collect();
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                Stmt::Block(inner) | Stmt::Sequence(inner) => pending.extend(inner.iter().rev()),
                statement => return Some(statement),
            }
        }
    })
}
