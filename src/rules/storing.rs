//! Recognises constructors that only store their arguments, for which `new` follows the paper's rule.

use super::Rules;
use crate::model::Member;
use crate::model::{FieldId, MethodId};
use crate::resolve::{self, Body, CallKind, Expr, ExprKind, Settings, Stmt, VariableId};
use crate::syntax::tree::Flags;
use std::sync::Arc;

/// For each parameter, the field that it goes into, if it goes nowhere else.
pub type Stores = Vec<Option<FieldId>>;

/// Counts the mentions of variables that a storing constructor is allowed.
struct Survey<'s> {
    rules: &'s Rules<'s>,
    body: &'s Body,
    harmless: Vec<VariableId>,
    stored: Vec<(VariableId, FieldId)>,
    delegate: Option<MethodId>,
    is_storing: bool,
}

impl Rules<'_> {
    pub fn stores(&self, constructor: MethodId) -> Option<Arc<Stores>> {
        self.queries.stores(constructor)
    }

    /// Gives nothing if the constructor, or an initialiser that it runs, does more with `this`.
    pub fn find_stores(&self, constructor: MethodId) -> Option<Stores> {
        if self.program.class(constructor.class).is_source() {
            self.survey_constructor(constructor)
        } else {
            self.exported_stores(constructor)
        }
    }

    fn exported_stores(&self, constructor: MethodId) -> Option<Stores> {
        let program = self.program;
        if [program.known.object, program.known.record].contains(&constructor.class) {
            return Some(Vec::new());
        }
        let field = |name: &Option<String>| {
            let (class, field) = name.as_ref()?.split_once('#')?;
            program.declared_field(program.class_named(class)?, field.into())
        };
        Some(
            program
                .stored_method(constructor)?
                .stores
                .as_ref()?
                .iter()
                .map(field)
                .collect(),
        )
    }

    fn survey_constructor(&self, constructor: MethodId) -> Option<Stores> {
        let program = self.program;
        let body = resolve::body(program, Member::Method(constructor), Settings::default())?;
        let survey = Survey::of(self, &body)?;
        if survey
            .delegate
            .is_none_or(|delegate| delegate.class != constructor.class)
        {
            let members = program.members_with_code(constructor.class).into_iter();
            for initializer in members.filter(|member| !matches!(member, Member::Method(_))) {
                Survey::of(
                    self,
                    &resolve::body(program, initializer, Settings::default())?,
                )?;
            }
        }
        let grade = |mark: Option<_>| mark.map(|mark| self.grades.of(mark));
        let field_of = |&parameter: &VariableId| {
            let variable = body.variable(parameter);
            let (_, field) = *survey
                .stored
                .iter()
                .find(|(stored, _)| *stored == parameter)?;
            let is_alike = variable.ty.mark().is_none()
                || grade(variable.ty.mark()) == grade(program.field_type(field).mark());
            (is_alike && survey.other_mentions(parameter) == 1).then_some(field)
        };
        Some(body.root.parameters.iter().map(field_of).collect())
    }
}

impl<'s> Survey<'s> {
    fn of(rules: &'s Rules<'s>, body: &'s Body) -> Option<Self> {
        let mut survey = Survey {
            rules,
            body,
            harmless: Vec::new(),
            stored: Vec::new(),
            delegate: None,
            is_storing: true,
        };
        if let Some(this) = body.root.this {
            body.root
                .body
                .iter()
                .for_each(|statement| survey.statement(statement));
            survey.is_storing &= survey.other_mentions(this) == 0;
        }
        survey.is_storing.then_some(survey)
    }

    fn other_mentions(&self, variable: VariableId) -> usize {
        self.body.variable(variable).mentions as usize
            - self
                .harmless
                .iter()
                .filter(|&&known| known == variable)
                .count()
    }

    /// A store in a loop may happen many times, so there only `this` is excused.
    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Block(statements) | Stmt::Sequence(statements) => {
                statements.iter().for_each(|inner| self.statement(inner))
            }
            Stmt::If(condition, branches) => {
                self.null_tests(condition);
                branches.iter().for_each(|branch| self.statement(branch));
            }
            Stmt::Labelled(_, body) => self.statement(body),
            Stmt::Switch(switch) => switch
                .cases
                .iter()
                .flat_map(|case| &case.body)
                .for_each(|inner| self.statement(inner)),
            Stmt::Try(parts) => {
                let caught = parts.catches.iter().flat_map(|catch| &catch.body);
                parts
                    .body
                    .iter()
                    .chain(caught)
                    .chain(parts.finally.iter().flatten())
                    .for_each(|inner| self.statement(inner));
            }
            Stmt::Loop(parts) => {
                let stored = self.stored.len();
                self.statement(&parts.body);
                self.stored.truncate(stored);
            }
            Stmt::Expr(expr) => self.effect(expr),
            _ => {}
        }
    }

    fn effect(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Assign(parts) => {
                if let ExprKind::Field(Some(receiver), field) = &parts[0].kind
                    && let Some(this) =
                        variable(receiver).filter(|&this| Some(this) == self.body.root.this)
                {
                    self.harmless.push(this);
                    let is_own = !self.rules.program.field(*field).flags.has(Flags::STATIC);
                    self.stored.extend(
                        variable(&parts[1])
                            .filter(|_| is_own)
                            .map(|value| (value, *field)),
                    );
                }
            }
            ExprKind::Call(call) if call.kind == CallKind::Delegate => {
                self.delegate = Some(call.method);
                let stores = self.rules.stores(call.method);
                self.is_storing &= stores.is_some();
                let passed = call
                    .arguments
                    .iter()
                    .zip(stores.iter().flat_map(|stores| stores.iter()));
                self.stored
                    .extend(passed.filter_map(|(argument, field)| variable(argument).zip(*field)));
            }
            ExprKind::Call(call) if self.rules.program.signature(call.method).is_null_check() => {
                self.excuse(&call.arguments[0])
            }
            ExprKind::Unresolved(_) => self.is_storing = false,
            _ => {}
        }
    }

    fn null_tests(&mut self, condition: &Expr) {
        match &condition.kind {
            ExprKind::Identity { operands, .. } if operands.iter().any(Expr::is_null) => {
                operands.iter().for_each(|operand| self.excuse(operand))
            }
            ExprKind::Not(operand) => self.null_tests(operand),
            ExprKind::ShortCircuit { operands, .. } => {
                operands.iter().for_each(|operand| self.null_tests(operand))
            }
            _ => {}
        }
    }

    fn excuse(&mut self, expr: &Expr) {
        self.harmless
            .extend(variable(expr).filter(|&variable| Some(variable) != self.body.root.this));
    }
}

fn variable(expr: &Expr) -> Option<VariableId> {
    if let ExprKind::Variable(variable) = expr.kind {
        Some(variable)
    } else {
        None
    }
}
