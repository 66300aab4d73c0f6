//! What the shape of a statement alone tells: whether it can complete, and how it returns.

use crate::syntax::tree::{Expr, ExprKind, Name, Stmt};

/// Java's "can complete normally". `is_true` tells whether a condition is constantly true.
pub fn can_complete(statement: &Stmt, is_true: &dyn Fn(&Expr) -> bool) -> bool {
    let all = |statements: &[Stmt]| can_all_complete(statements, is_true);
    match statement {
        Stmt::Break(..)
        | Stmt::Continue(..)
        | Stmt::Yield(_)
        | Stmt::Return(..)
        | Stmt::Throw(_) => false,
        Stmt::Block(body) | Stmt::Synchronized(_, body) => all(body),
        Stmt::If(parts) => {
            can_complete(&parts.1, is_true)
                || parts
                    .2
                    .as_ref()
                    .is_none_or(|otherwise| can_complete(otherwise, is_true))
        }
        Stmt::Loop(parts) => {
            let reaches_test = parts.tests_first
                || can_complete(&parts.body, is_true)
                || any(&parts.body, &|inner| matches!(inner, Stmt::Continue(..)));
            (reaches_test
                && parts
                    .condition
                    .as_ref()
                    .is_some_and(|condition| !is_true(condition)))
                || breaks(&parts.body, None)
        }
        Stmt::Labelled(label, body) => can_complete(body, is_true) || breaks(body, Some(*label)),
        Stmt::Switch(switch) => {
            let cases = &switch.cases;
            !cases
                .iter()
                .any(|case| case.is_default || !case.patterns.is_empty())
                || cases.last().is_none_or(|last| all(&last.body))
                || cases.iter().any(|case| {
                    (case.is_rule && all(&case.body))
                        || case.body.iter().any(|inner| breaks(inner, None))
                })
        }
        Stmt::Try(parts) => {
            (all(&parts.body) || parts.catches.iter().any(|(_, body)| all(body)))
                && parts.finally.as_deref().is_none_or(all)
        }
        _ => true,
    }
}

pub fn can_all_complete(statements: &[Stmt], is_true: &dyn Fn(&Expr) -> bool) -> bool {
    statements
        .last()
        .is_none_or(|last| can_complete(last, is_true))
}

/// Whether a `break` in `statement` leaves the statement around it that has this label.
pub fn breaks(statement: &Stmt, label: Option<Name>) -> bool {
    match statement {
        Stmt::Break(target, _) => *target == label,
        Stmt::Loop(_) | Stmt::ForEach(_) | Stmt::Switch(_) if label.is_none() => false,
        _ => children(statement)
            .into_iter()
            .any(|child| breaks(child, label)),
    }
}

pub fn any(statement: &Stmt, test: &dyn Fn(&Stmt) -> bool) -> bool {
    test(statement)
        || children(statement)
            .into_iter()
            .any(|child| any(child, test))
}

/// Whether the expression may stand as a statement.
pub fn is_statement(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Call(_) | ExprKind::New(_) | ExprKind::Assign(..) | ExprKind::Update(_)
    )
}

fn children(statement: &Stmt) -> Vec<&Stmt> {
    match statement {
        Stmt::Block(body) | Stmt::Synchronized(_, body) => body.iter().collect(),
        Stmt::If(parts) => [&parts.1].into_iter().chain(&parts.2).collect(),
        Stmt::Loop(parts) => vec![&parts.body],
        Stmt::ForEach(parts) => vec![&parts.2],
        Stmt::Labelled(_, body) => vec![body],
        Stmt::Switch(switch) => switch.cases.iter().flat_map(|case| &case.body).collect(),
        Stmt::Try(parts) => parts
            .body
            .iter()
            .chain(parts.catches.iter().flat_map(|(_, body)| body))
            .chain(parts.finally.iter().flatten())
            .collect(),
        _ => Vec::new(),
    }
}
