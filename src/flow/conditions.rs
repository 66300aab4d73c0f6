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
            let failed = visitor.builder().node();
            matched(visitor, &test.2, failed);
            aside(visitor, Some(failed), otherwise, |visitor| {
                visitor.builder().turn(expr.span, Some(false));
                if !test.2.is_partial && !test.2.has_calls {
                    visitor.found_null(&test.0, test.1);
                }
            });
            visitor.builder().turn(expr.span, Some(true));
        }
        _ => {
            visitor.truth(expr, ask);
            if expr.truth != Some(true) {
                aside(visitor, None, otherwise, |visitor| {
                    decided(visitor, expr, false)
                });
            }
            if expr.truth == Some(false) {
                visitor.builder().stop();
            }
            decided(visitor, expr, true);
        }
    }
    otherwise
}

/// Leads from `start`, or else from here, through `steps` to `target`, and stays here.
fn aside<'b, V: Visitor<'b>>(
    visitor: &mut V,
    start: Option<NodeId>,
    target: NodeId,
    steps: impl FnOnce(&mut V),
) {
    let here = visitor.builder().region.at;
    if let Some(start) = start {
        visitor.builder().resume(start);
    }
    steps(visitor);
    visitor.builder().link(target);
    visitor.builder().region.at = here;
}

fn decided<'b, V: Visitor<'b>>(visitor: &mut V, test: &'b Expr, truth: bool) {
    if test.truth.is_none() {
        visitor.builder().turn(test.span, Some(truth));
    }
    if let ExprKind::Identity { is_equal, operands } = &test.kind
        && *is_equal == truth
        && let Some(null) = operands.iter().position(Expr::is_null)
    {
        visitor.found_null(&operands[1 - null], None);
    }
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
