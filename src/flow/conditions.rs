//! Conditions as edges: `!`, `&&`, `||`, `?:` and patterns.

use super::statements::sequence;
use super::{NodeId, Visitor};
use crate::resolve::{Expr, ExprKind, Match};

/// Goes on where the condition is true. Gives the node at which it is false.
pub fn condition<'b, V: Visitor<'b>>(visitor: &mut V, expr: &'b Expr, ask: V::Ask) -> NodeId {
    let otherwise = visitor.builder().node();
    match &expr.kind {
        ExprKind::Not(operand) => {
            let then = condition(visitor, operand, ask);
            visitor.builder().link(otherwise);
            visitor.builder().resume(then);
        }
        ExprKind::ShortCircuit { stops_at, operands } => {
            let ask = visitor.deciding(expr.span, Some(ask));
            short_circuit(visitor, operands, *stops_at, ask, otherwise);
        }
        ExprKind::Conditional(parts) => {
            choice(visitor, parts, |visitor, part| {
                let failed = condition(visitor, part, ask);
                visitor.builder().forward(failed, otherwise);
            });
        }
        ExprKind::Test(test) => {
            visitor.subject(&test.0, test.1, ask);
            matched(visitor, &test.2, otherwise);
        }
        _ => {
            visitor.truth(expr, ask);
            if expr.truth != Some(true) {
                visitor.builder().link(otherwise);
            }
            if expr.truth == Some(false) {
                visitor.builder().stop();
            }
        }
    }
    otherwise
}

/// `c ? a : b`, with `each` visiting `a` and `b`.
pub fn choice<'b, V: Visitor<'b>>(
    visitor: &mut V,
    parts: &'b [Expr; 3],
    mut each: impl FnMut(&mut V, &'b Expr),
) {
    let otherwise = branch(visitor, &parts[0]);
    let join = visitor.builder().node();
    each(visitor, &parts[1]);
    visitor.builder().link(join);
    visitor.builder().resume(otherwise);
    each(visitor, &parts[2]);
    visitor.builder().merge(join);
}

/// A [`condition`] whose value serves only to choose the way.
pub(super) fn branch<'b, V: Visitor<'b>>(visitor: &mut V, expr: &'b Expr) -> NodeId {
    let ask = visitor.deciding(expr.span, None);
    condition(visitor, expr, ask)
}

/// Goes on where the pattern has matched, and leads to `failed` where it has not.
pub(super) fn matched<'b, V: Visitor<'b>>(visitor: &mut V, matched: &'b Match, failed: NodeId) {
    visitor.builder().link(failed);
    sequence(visitor, &matched.steps);
    if matched.has_calls {
        visitor.builder().link(failed);
    }
}

fn short_circuit<'b, V: Visitor<'b>>(
    visitor: &mut V,
    operands: &'b [Expr],
    stops_at: bool,
    ask: V::Ask,
    otherwise: NodeId,
) {
    let then = visitor.builder().node();
    for operand in operands {
        let failed = condition(visitor, operand, ask);
        let builder = visitor.builder();
        if stops_at {
            builder.link(then);
            builder.resume(failed);
        } else {
            builder.forward(failed, otherwise);
        }
    }
    visitor
        .builder()
        .link(if stops_at { otherwise } else { then });
    visitor.builder().resume(then);
}
