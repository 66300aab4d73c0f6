//! Lowers statements, switches and patterns.

use super::*;

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: Option<Node>) -> Vec<Stmt> {
        let Some(block) = block else {
            return Vec::new();
        };
        let mut statements = Vec::with_capacity(block.children().count());
        statements.extend(
            block
                .children()
                .map(|node| self.statement(node, block.span().end)),
        );
        statements
    }

    pub(super) fn switch(&mut self, node: Node) -> Box<Switch> {
        let selector = self.child_expression(node, Role::Condition);
        let mut cases: Vec<Case> = Vec::new();
        for group in node.inside(Role::Body) {
            for child in group.children() {
                if child.kind() == Kind::SwitchLabel {
                    cases.push(Case {
                        is_rule: group.kind() == Kind::SwitchRule,
                        ..self.label(child)
                    });
                } else if let Some(case) = cases.last_mut() {
                    case.body.push(match child.first() {
                        Some(value)
                            if case.is_rule && child.kind() == Kind::ExpressionStatement =>
                        {
                            Stmt::Expr(self.expression(value))
                        }
                        _ => self.statement(child, group.span().end),
                    });
                }
            }
        }
        Box::new(Switch { selector, cases })
    }

    pub(super) fn pattern(&mut self, node: Node) -> Pattern {
        match (node.kind(), node.first()) {
            (Kind::Pattern, Some(inner)) => self.pattern(inner),
            (Kind::RecordPattern, Some(ty)) => {
                let components = node
                    .find(Kind::RecordPatternBody)
                    .into_iter()
                    .flat_map(Node::children);
                Pattern::Record(
                    self.type_ref(ty),
                    components
                        .map(|component| self.pattern(component))
                        .collect(),
                )
            }
            (Kind::RecordPatternComponent, Some(only))
                if only.kind() == Kind::UnderscorePattern =>
            {
                Pattern::Any
            }
            _ => Pattern::Binding(self.variable(node)),
        }
    }

    fn label(&mut self, node: Node) -> Case {
        let mut case = Case {
            is_default: node.first().is_none(),
            ..Case::default()
        };
        for child in node.children() {
            match child.kind() {
                Kind::Pattern => case.patterns.push(self.pattern(child)),
                Kind::Guard => case.guard = Some(self.first_expression(child)),
                Kind::Identifier if self.text(child) == "default" => case.is_default = true,
                _ => {
                    let constant = self.expression(child);
                    match as_record_pattern(&constant) {
                        Some(pattern) => case.patterns.push(pattern),
                        None => case.constants.push(constant),
                    }
                }
            }
        }
        case
    }

    fn statement(&mut self, node: Node, scope_end: u32) -> Stmt {
        let label = |this: &mut Self| {
            node.first()
                .map(|label| this.identifier(Some(label), label.span()).name)
        };
        match node.kind() {
            Kind::Block => Stmt::Block(self.block(Some(node))),
            Kind::ExpressionStatement => match node.first() {
                Some(inner) if inner.kind() == Kind::SwitchExpression => {
                    Stmt::Switch(self.switch(inner))
                }
                _ => Stmt::Expr(self.first_expression(node)),
            },
            Kind::LocalVariableDeclaration => Stmt::Locals(self.declarators(node)),
            Kind::IfStatement => {
                let condition = self.child_expression(node, Role::Condition);
                let then = self.child_statement(node, Role::Consequence);
                let otherwise = node
                    .get(Role::Alternative)
                    .map(|branch| self.statement(branch, scope_end));
                Stmt::If(Box::new((condition, then, otherwise)))
            }
            Kind::WhileStatement | Kind::DoStatement | Kind::ForStatement => {
                self.loop_statement(node)
            }
            Kind::EnhancedForStatement => {
                let (variable, source) = (
                    self.variable(node),
                    self.child_expression(node, Role::Value),
                );
                Stmt::ForEach(Box::new((
                    variable,
                    source,
                    self.child_statement(node, Role::Body),
                )))
            }
            Kind::SwitchExpression => Stmt::Switch(self.switch(node)),
            Kind::LabeledStatement => {
                let body = node
                    .children()
                    .nth(1)
                    .map_or(Stmt::Empty, |body| self.statement(body, scope_end));
                Stmt::Labelled(label(self).unwrap_or_default(), Box::new(body))
            }
            Kind::BreakStatement => Stmt::Break(label(self), node.span()),
            Kind::ContinueStatement => Stmt::Continue(label(self), node.span()),
            Kind::YieldStatement => Stmt::Yield(self.first_expression(node)),
            Kind::ReturnStatement => Stmt::Return(
                node.first().map(|value| self.expression(value)),
                node.span(),
            ),
            Kind::ThrowStatement => Stmt::Throw(self.first_expression(node)),
            Kind::TryStatement | Kind::TryWithResourcesStatement => self.try_statement(node),
            Kind::SynchronizedStatement => Stmt::Synchronized(
                self.first_expression(node),
                self.block(node.get(Role::Body)),
            ),
            Kind::AssertStatement => {
                let condition = self.first_expression(node);
                Stmt::Assert(Box::new((
                    condition,
                    node.children()
                        .nth(1)
                        .map(|message| self.expression(message)),
                )))
            }
            Kind::ExplicitConstructorInvocation => Stmt::Delegate(Box::new(Call {
                receiver: node.get(Role::Object).map(|outer| self.expression(outer)),
                name: self.identifier(node.get(Role::Constructor), node.span()),
                type_arguments: self.type_arguments(node),
                arguments: self.arguments(node),
            })),
            _ => {
                let scope = Span {
                    start: node.span().start,
                    end: scope_end,
                };
                self.class_declaration(node, Placement::Local { scope })
                    .map(Stmt::Class)
                    .unwrap_or_else(|| {
                        self.invalid(node.span(), "expected a statement");
                        Stmt::Empty
                    })
            }
        }
    }

    fn child_statement(&mut self, node: Node, role: Role) -> Stmt {
        node.get(role)
            .map_or(Stmt::Empty, |child| self.statement(child, child.span().end))
    }

    fn loop_statement(&mut self, node: Node) -> Stmt {
        let setup = |init: Node| match init.kind() {
            Kind::LocalVariableDeclaration => Stmt::Locals(self.declarators(init)),
            _ => Stmt::Expr(self.expression(init)),
        };
        Stmt::Loop(Box::new(Loop {
            setup: node.all(Role::Init).map(setup).collect(),
            condition: node
                .get(Role::Condition)
                .map(|condition| self.expression(condition)),
            updates: node
                .all(Role::Update)
                .map(|update| self.expression(update))
                .collect(),
            body: self.child_statement(node, Role::Body),
            tests_first: node.kind() != Kind::DoStatement,
        }))
    }

    fn try_statement(&mut self, node: Node) -> Stmt {
        let resource = |resource: Node| match resource.get(Role::Value) {
            Some(value) => (Some(self.variable(resource)), self.expression(value)),
            None => (None, self.first_expression(resource)),
        };
        let resources = node.inside(Role::Resources).map(resource).collect();
        let body = self.block(node.get(Role::Body));
        let catch = |clause: Node| {
            let parameter = clause.find(Kind::CatchFormalParameter)?;
            Some((self.variable(parameter), self.block(clause.get(Role::Body))))
        };
        let catches = node
            .children()
            .filter(|child| child.kind() == Kind::CatchClause)
            .filter_map(catch)
            .collect();
        let finally = node
            .find(Kind::FinallyClause)
            .map(|clause| self.block(clause.first()));
        Stmt::Try(Box::new(Try {
            resources,
            body,
            catches,
            finally,
        }))
    }
}

/// The grammar may read `case Empty()` as a call.
fn as_record_pattern(label: &Expr) -> Option<Pattern> {
    let ExprKind::Call(call) = &label.kind else {
        return None;
    };
    let mut path = call
        .receiver
        .as_ref()
        .map_or(Some(Vec::new()), Expr::path)?;
    path.push(call.name.name);
    let segments = path
        .into_iter()
        .map(|name| Segment {
            name,
            arguments: None,
        })
        .collect();
    let components = call
        .arguments
        .iter()
        .map(|inner| as_record_pattern(inner).unwrap_or(Pattern::Any))
        .collect();
    Some(Pattern::Record(
        TypeRef::plain(label.span, TypeKind::Named(segments)),
        components,
    ))
}
