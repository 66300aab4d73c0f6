//! Resolves `instanceof`, patterns and switches, and the scopes of pattern variables.

use super::resolver::Resolver;
use super::*;
use crate::model::Substitution;
use crate::syntax::tree::{self, Literal, Pattern};

impl<'a> Resolver<'a> {
    pub fn test(&mut self, subject: &'a tree::Expr, pattern: &'a Pattern) -> ExprKind {
        let subject = self.expression(subject, None);
        let holder = self.temporary(subject.span, subject.ty.bare().clone());
        let mut matched = Match::default();
        self.pattern(pattern, holder, &mut matched);
        ExprKind::Test(Box::new((
            subject,
            (!matched.steps.is_empty()).then_some(holder),
            matched,
        )))
    }

    /// Brings into scope the pattern variables that have matched when `condition` has this value.
    pub fn bind_when(&mut self, condition: &Expr, truth: bool) {
        match &condition.kind {
            ExprKind::Test(test) if truth => self.bind_all(&test.2.bindings),
            ExprKind::Not(operand) => self.bind_when(operand, !truth),
            ExprKind::ShortCircuit { stops_at, operands } if *stops_at != truth => operands
                .iter()
                .for_each(|operand| self.bind_when(operand, truth)),
            _ => {}
        }
    }

    pub fn switch(&mut self, switch: &'a tree::Switch, is_expression: bool) -> Box<Switch> {
        let selector = self.expression(&switch.selector, None);
        let holder = self.temporary(selector.span, selector.ty.bare().clone());
        if is_expression {
            self.yields.push(Vec::new());
        }
        let cases: Vec<Case> = self.scoped(|this| {
            switch
                .cases
                .iter()
                .map(|case| this.case(case, holder, is_expression))
                .collect()
        });
        let results = if is_expression {
            self.yields.pop().unwrap_or_default()
        } else {
            Vec::new()
        };
        let has_patterns = switch.cases.iter().any(|case| !case.patterns.is_empty());
        let subject = cases
            .iter()
            .any(|case| !case.matched.steps.is_empty())
            .then_some(holder);
        Box::new(Switch {
            selector,
            subject,
            has_patterns,
            is_exhaustive: is_expression || has_patterns,
            cases,
            results,
        })
    }

    pub fn yield_statement(&mut self, value: &'a tree::Expr) -> Stmt {
        let value = self.open_alternative(value);
        let Some(results) = self.yields.last_mut() else {
            return Stmt::Expr(value);
        };
        results.push(value);
        Stmt::Yield(results.len() - 1)
    }

    fn case(&mut self, case: &'a tree::Case, holder: VariableId, is_expression: bool) -> Case {
        let start = self.context.scope;
        let mut matched = Match::default();
        case.patterns
            .iter()
            .for_each(|pattern| self.pattern(pattern, holder, &mut matched));
        self.bind_all(&matched.bindings);
        let guard = case.guard.as_ref().map(|guard| self.condition(guard));
        guard.iter().for_each(|guard| self.bind_when(guard, true));
        let mut body = match &case.body[..] {
            [tree::Stmt::Expr(value)] if case.is_rule && is_expression => {
                vec![self.yield_statement(value)]
            }
            statements => statements
                .iter()
                .map(|statement| self.statement(statement))
                .collect(),
        };
        // The locals of a statement group stay in scope for the later groups; pattern variables do not.
        self.context.scope = start;
        for (written, resolved) in case.body.iter().zip(&body) {
            if let (tree::Stmt::Locals(_), Stmt::Sequence(declarations)) = (written, resolved) {
                let declared = declarations.iter().filter_map(|declaration| {
                    if let Stmt::Declare(variable, _) = declaration {
                        Some(*variable)
                    } else {
                        None
                    }
                });
                self.bind_all(&declared.collect::<Vec<_>>());
            }
        }
        if case.is_rule && !is_expression {
            body.push(Stmt::Break(None, Span::default()));
        }
        Case {
            matched,
            guard,
            is_default: case.is_default,
            is_for_null: case.patterns.is_empty()
                && !case.is_default
                && matches!(&case.constants[..], [only] if matches!(only.kind, tree::ExprKind::Literal(Literal::Null))),
            body,
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern, subject: VariableId, matched: &mut Match) {
        let (given, span) = (
            self.variables[subject].ty.clone(),
            self.variables[subject].span,
        );
        match pattern {
            Pattern::Any => matched.is_partial = true,
            Pattern::Binding(written) if written.name.name == "_" => matched.is_partial = true,
            Pattern::Binding(written) => {
                let binding = self.local(written, &given);
                let ty = self.variables[binding].ty.bare().clone();
                matched.is_partial |= !self.is_always(&given, &ty);
                let value = self.narrowed(subject, ty, span);
                matched.steps.push(Stmt::Alias(binding, value));
                matched.bindings.push(binding);
            }
            Pattern::Record(written, components) => {
                let ty = self.written(written, Program::used_type);
                let ty = if self.program.is_raw(&ty) {
                    self.infer_record(&ty, &given)
                } else {
                    ty
                };
                matched.is_partial |= !self.is_always(&given, &ty);
                self.record_pattern(&ty, components, subject, written.span, matched);
            }
        }
    }

    fn record_pattern(
        &mut self,
        ty: &Type,
        components: &'a [Pattern],
        subject: VariableId,
        written: Span,
        matched: &mut Match,
    ) {
        let (program, span) = (self.program, self.variables[subject].span);
        let mut fields = ty
            .class()
            .into_iter()
            .flat_map(|class| program.instance_fields(class));
        let (mut reads, mut calls, mut nested) = (Vec::new(), Vec::new(), Match::default());
        for component in components {
            let field = fields.next();
            let accessor = field.and_then(|field| {
                program
                    .declared_methods(field.class, program.field(field).name)
                    .find(|&method| program.method(method).arity == 0)
            });
            let part = match accessor.and_then(|accessor| program.accessed_field(accessor)) {
                Some(field) => {
                    self.temporary(span, self.field_type(Some(ty), field).bare().clone())
                }
                None => {
                    let name = field.map_or_else(
                        || program.text(self.file.at(written)).into(),
                        |field| program.field(field).name,
                    );
                    let record = self.narrowed(subject, ty.clone(), span);
                    let call = self.implicit_call(record, name);
                    let part = self.temporary(span, call.ty.bare().clone());
                    calls.push(Stmt::Declare(part, Some(call)));
                    part
                }
            };
            // A record pattern does not match a component that is null.
            nested.is_partial |= matches!(component, Pattern::Record(..));
            let steps = nested.steps.len();
            self.pattern(component, part, &mut nested);
            reads.extend(
                accessor
                    .and_then(|accessor| program.accessed_field(accessor))
                    .filter(|_| nested.steps.len() > steps)
                    .map(|field| (field, part)),
            );
        }
        if !reads.is_empty() {
            matched.steps.push(Stmt::Destructure(
                self.narrowed(subject, ty.clone(), span),
                reads,
            ));
        }
        matched.is_partial |= nested.is_partial;
        matched.has_calls |= nested.has_calls || !calls.is_empty();
        matched.steps.extend(calls.into_iter().chain(nested.steps));
        matched.bindings.extend(nested.bindings);
    }

    fn is_always(&self, given: &Type, tested: &Type) -> bool {
        let classes = self.program.erasure(given).class().zip(tested.class());
        given.bare() == tested
            || classes.is_some_and(|(given, tested)| self.program.is_subclass(given, tested))
    }

    fn narrowed(&mut self, subject: VariableId, ty: Type, span: Span) -> Expr {
        Expr::new(
            span,
            ty,
            ExprKind::Cast(Box::new(self.mention(subject, span))),
        )
    }

    /// A record pattern takes its type arguments from what it is matched against.
    fn infer_record(&mut self, raw: &Type, given: &Type) -> Type {
        let program = self.program;
        let Some(class) = raw.class() else {
            return Type::Unknown;
        };
        let mut substitution = Substitution::default();
        self.inference
            .open(program.type_variables(class), &mut substitution);
        let record = substitution.apply(&program.own_type(class));
        let given = program.capture(&program.upper_bound(given));
        if let Some(view) = given
            .class()
            .and_then(|class| program.as_super(&record, class))
        {
            self.inference.is_same(&view, &given);
        }
        self.inference.solve(&record)
    }
}
