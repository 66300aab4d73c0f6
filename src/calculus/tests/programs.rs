//! Random programs of the calculus, and an evaluator for them that shares nothing with the machine.

use crate::random::Random;
use std::collections::BTreeMap;

/// Each class with its superclass, and the classes of the fields that it adds. `Q` is never a
/// static type.
const CLASSES: [(&str, Option<usize>, &[usize]); 4] = [
    ("A", None, &[]),
    ("P", None, &[A, A]),
    ("W", None, &[P, A]),
    ("Q", Some(P), &[A]),
];
const A: usize = 0;
const P: usize = 1;
const Q: usize = 3;
const STATIC_TYPES: usize = 3;

/// A Java expression, or nothing for an ungraded position.
pub type Written = &'static str;

pub struct Program {
    /// By class, the grades of its own fields.
    fields: Vec<Vec<Written>>,
    pub methods: Vec<Method>,
}

/// It calls only earlier methods, so every run ends.
pub struct Method {
    /// The receiver first.
    parameters: Vec<(usize, Written)>,
    result: (usize, Written),
    /// Its own, then perhaps that of an override in `Q`.
    bodies: Vec<Expression>,
    pub callees: Vec<usize>,
    /// A call of it on fresh objects.
    entry: Expression,
}

/// Which typing rule the text is bent to get around.
#[derive(Clone, Copy, PartialEq)]
pub enum Bent {
    Nothing,
    /// (t-new) and (t-field-access) forget the grade of the field.
    Fields,
    /// (t-block) forgets the grade of the local.
    Locals,
}

enum Expression {
    Variable(String),
    /// The class that declares it, and its position there.
    Field(Box<Expression>, usize, usize),
    New(usize, Vec<Expression>),
    Call(usize, Vec<Expression>),
    Block(String, (usize, Written), Box<[Expression; 2]>),
}

#[derive(Clone)]
struct Object(usize, Vec<Object>);

struct Generator<'g> {
    random: &'g mut Random,
    grades: &'g [Written],
    methods: Vec<Method>,
    scope: Vec<(String, usize)>,
    callees: Vec<usize>,
}

impl Program {
    pub fn random(random: &mut Random, grades: &[Written], size: usize) -> Program {
        let mut generator = Generator {
            random,
            grades,
            methods: Vec::new(),
            scope: Vec::new(),
            callees: Vec::new(),
        };
        let fields = CLASSES
            .iter()
            .map(|(.., fields)| fields.iter().map(|_| generator.grade()).collect())
            .collect();
        (0..size).for_each(|_| generator.method());
        Program {
            fields,
            methods: generator.methods,
        }
    }

    /// The lines of the text, each with the method that is on it, if one is.
    pub fn lines(&self, package: &str, bent: Bent) -> Vec<(String, Option<usize>)> {
        let mut lines = vec![(
            format!("package {package}; import gradus.std.*; import kinds.*;"),
            None,
        )];
        for (class, (name, parent, fields)) in CLASSES.iter().enumerate() {
            let extends = parent
                .map(|parent| format!("extends {}", CLASSES[parent].0))
                .unwrap_or_default();
            lines.push((format!("class {name} {extends} {{"), None));
            for (index, &ty) in fields.iter().enumerate() {
                let grade = if bent == Bent::Fields {
                    "Nat.of(1)"
                } else {
                    self.fields[class][index]
                };
                lines.push((format!("{} f{class}{index};", graded((ty, grade))), None));
            }
            for (number, method) in self.methods.iter().enumerate() {
                let (owner, receiver) = method.parameters[0];
                let Some(body) = method
                    .bodies
                    .get(usize::from(class == Q))
                    .filter(|_| class == owner || class == Q)
                else {
                    continue;
                };
                let parameters = (1..method.parameters.len())
                    .map(|at| format!("{} x{at}", graded(method.parameters[at])));
                let (result, parameters) = (
                    graded(method.result),
                    parameters.collect::<Vec<_>>().join(", "),
                );
                let text = format!(
                    "{result} m{number}({parameters}) {} {{ {} }}",
                    brackets(receiver),
                    body.text(bent)
                );
                lines.push((text, Some(number)));
            }
            lines.push(("}".into(), None));
        }
        lines.push(("class Main {".into(), None));
        for (number, Method { result, entry, .. }) in self.methods.iter().enumerate() {
            lines.push((
                format!(
                    "static {} e{number}() {{ {} }}",
                    graded(*result),
                    entry.text(bent)
                ),
                Some(number),
            ));
        }
        lines.push(("}".into(), None));
        lines
    }

    /// The rules that the standard reduction of `Main.e<number>()` applies, and its value.
    pub fn evaluate(&self, number: usize) -> (Vec<&'static str>, String) {
        let mut rules = vec!["invk"];
        let value = self.value(&self.methods[number].entry, &BTreeMap::new(), &mut rules);
        (rules, value.text())
    }

    fn value(
        &self,
        term: &Expression,
        scope: &BTreeMap<String, Object>,
        rules: &mut Vec<&'static str>,
    ) -> Object {
        let mut values = |terms: &[Expression]| {
            Vec::from_iter(terms.iter().map(|term| self.value(term, scope, rules)))
        };
        match term {
            Expression::Variable(name) => {
                rules.push("var");
                scope[name].clone()
            }
            Expression::Field(receiver, _, index) => {
                let object = self.value(receiver, scope, rules);
                rules.push("field-access");
                object.1[*index].clone()
            }
            Expression::New(class, arguments) => Object(*class, values(arguments)),
            Expression::Call(method, operands) => {
                let (operands, bodies) = (values(operands), &self.methods[*method].bodies);
                rules.push("invk");
                let body = &bodies[if operands[0].0 == Q {
                    bodies.len() - 1
                } else {
                    0
                }];
                self.value(
                    body,
                    &(0..).map(parameter_name).zip(operands).collect(),
                    rules,
                )
            }
            Expression::Block(name, _, parts) => {
                let mut inner = scope.clone();
                inner.insert(name.clone(), self.value(&parts[0], scope, rules));
                rules.push("block");
                self.value(&parts[1], &inner, rules)
            }
        }
    }
}

impl Generator<'_> {
    fn grade(&mut self) -> Written {
        self.grades[self.random.below(self.grades.len())]
    }

    fn graded_type(&mut self) -> (usize, Written) {
        (self.random.below(STATIC_TYPES), self.grade())
    }

    fn method(&mut self) {
        let parameters: Vec<_> = (0..=self.random.below(3))
            .map(|_| self.graded_type())
            .collect();
        let result = self.graded_type();
        self.scope = parameters
            .iter()
            .enumerate()
            .map(|(index, (class, _))| (parameter_name(index), *class))
            .collect();
        let count = if parameters[0].0 == P {
            1 + self.random.below(2)
        } else {
            1
        };
        let bodies = (0..count).map(|_| self.expression(result.0, 3)).collect();
        self.scope.clear();
        let operands = parameters
            .iter()
            .map(|&(class, _)| self.creation(class, 0))
            .collect();
        let entry = Expression::Call(self.methods.len(), operands);
        self.methods.push(Method {
            parameters,
            result,
            bodies,
            callees: std::mem::take(&mut self.callees),
            entry,
        });
    }

    fn expression(&mut self, class: usize, depth: usize) -> Expression {
        let is_visible = |index: usize| {
            self.scope[index + 1..]
                .iter()
                .all(|later| later.0 != self.scope[index].0)
        };
        let variables = Vec::from_iter(
            (0..self.scope.len()).filter(|&at| self.scope[at].1 == class && is_visible(at)),
        );
        let methods = Vec::from_iter(
            (0..self.methods.len()).filter(|&method| self.methods[method].result.0 == class),
        );
        let owners = (0..STATIC_TYPES)
            .flat_map(|owner| (0..CLASSES[owner].2.len()).map(move |index| (owner, index)));
        let fields =
            Vec::from_iter(owners.filter(|&(owner, index)| CLASSES[owner].2[index] == class));
        match if depth == 0 { 0 } else { self.random.below(9) } {
            0 | 1 if !variables.is_empty() => Expression::Variable(
                self.scope[variables[self.random.below(variables.len())]]
                    .0
                    .clone(),
            ),
            2..=4 if !fields.is_empty() => {
                let (owner, index) = fields[self.random.below(fields.len())];
                Expression::Field(Box::new(self.expression(owner, depth - 1)), owner, index)
            }
            5 if !methods.is_empty() => {
                let method = methods[self.random.below(methods.len())];
                self.callees.push(method);
                let parameters = self.methods[method].parameters.clone();
                Expression::Call(
                    method,
                    parameters
                        .iter()
                        .map(|&(class, _)| self.expression(class, depth - 1))
                        .collect(),
                )
            }
            6 | 7 => {
                // Few names, so that some shadow others.
                let (name, ty) = (format!("x{}", 1 + self.random.below(4)), self.graded_type());
                let initialiser = self.expression(ty.0, depth - 1);
                self.scope.push((name.clone(), ty.0));
                let body = self.expression(class, depth - 1);
                self.scope.pop();
                Expression::Block(name, ty, Box::new([initialiser, body]))
            }
            _ => self.creation(class, depth.saturating_sub(1)),
        }
    }

    fn creation(&mut self, class: usize, depth: usize) -> Expression {
        let class = if class == P && self.random.below(3) == 0 {
            Q
        } else {
            class
        };
        let (_, parent, own) = CLASSES[class];
        let fields = parent
            .into_iter()
            .flat_map(|parent| CLASSES[parent].2)
            .chain(own);
        Expression::New(
            class,
            fields.map(|&field| self.expression(field, depth)).collect(),
        )
    }
}

impl Expression {
    fn text(&self, bent: Bent) -> String {
        let list = |terms: &[Expression]| {
            terms
                .iter()
                .map(|term| term.text(bent))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self {
            Expression::Variable(name) => name.clone(),
            Expression::Field(receiver, class, index) => {
                format!("{}.f{class}{index}", receiver.text(bent))
            }
            Expression::New(class, arguments) => {
                format!("new {}({})", CLASSES[*class].0, list(arguments))
            }
            Expression::Call(method, operands) => {
                format!(
                    "{}.m{method}({})",
                    list(&operands[..1]),
                    list(&operands[1..])
                )
            }
            Expression::Block(name, (class, grade), parts) => {
                let ty = graded((*class, if bent == Bent::Locals { "" } else { grade }));
                format!(
                    "{{ {ty} {name} = {}; {} }}",
                    parts[0].text(bent),
                    parts[1].text(bent)
                )
            }
        }
    }
}

impl Object {
    fn text(&self) -> String {
        format!(
            "new {}({})",
            CLASSES[self.0].0,
            self.1
                .iter()
                .map(Object::text)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }
}

fn parameter_name(index: usize) -> String {
    if index == 0 {
        "this".into()
    } else {
        format!("x{index}")
    }
}

fn graded((class, grade): (usize, Written)) -> String {
    format!("{}{}", CLASSES[class].0, brackets(grade))
}

fn brackets(grade: Written) -> String {
    if grade.is_empty() {
        String::new()
    } else {
        format!("[{grade}]")
    }
}
