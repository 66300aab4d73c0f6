//! Statements as edges: branches, loops, switches, jumps and `finally`.

use super::builder::{Departure, Frame, Jump, Waiting};
use super::conditions::{branch, matched};
use super::holding::with_flight;
use super::landmarks::Origin;
use super::throws::Thrown;
use super::{MAX_NODES, NodeId, Visitor};
use crate::resolve::{Expr, Loop, Stmt, Switch, Try};
use crate::source::Span;
use crate::syntax::tree::Name;

/// Statements with a scope of their own.
pub fn block<'b, V: Visitor<'b>>(visitor: &mut V, statements: &'b [Stmt]) {
    let outside = visitor.builder().open_scope();
    sequence(visitor, statements);
    visitor.builder().close_scope(outside);
}

/// Statements whose variables stay in scope.
pub fn sequence<'b, V: Visitor<'b>>(visitor: &mut V, statements: &'b [Stmt]) {
    for each in statements {
        statement(visitor, each, Vec::new());
    }
}

/// `ask` is for the value of a switch expression.
pub fn switch<'b, V: Visitor<'b>>(visitor: &mut V, switch: &'b Switch, ask: Option<V::Ask>) {
    let outside = visitor.builder().open_scope();
    let deciding = visitor.deciding(switch.selector.span, None);
    if switch.has_patterns {
        visitor.subject(&switch.selector, switch.subject, deciding);
    } else {
        visitor.value(&switch.selector, deciding);
    }
    let builder = visitor.builder();
    match switch.selector.ty.primitive() {
        Some(_) => builder.may_throw_remotely(),
        None => builder.may_throw(switch.selector.span),
    }
    let exit = builder.node();
    let flight = builder.flight().or_else(|| builder.new_flight(None));
    builder.push(match ask {
        Some(ask) => Frame::SwitchExpression {
            exit,
            results: &switch.results,
            ask,
            flight,
        },
        None => Frame::Switch { exit },
    });
    let inside = builder.open_scope();
    with_flight(visitor, None, |visitor| {
        let bodies = case_tests(visitor, switch, exit);
        for (case, body) in switch.cases.iter().zip(bodies) {
            visitor.builder().merge(body);
            sequence(visitor, &case.body);
        }
    });
    let builder = visitor.builder();
    builder.close_scope(inside);
    builder.pop();
    builder.merge(exit);
    builder.close_scope(outside);
}

/// Gives the node at which each case's body starts.
fn case_tests<'b, V: Visitor<'b>>(
    visitor: &mut V,
    switch: &'b Switch,
    exit: NodeId,
) -> Vec<NodeId> {
    let bodies: Vec<NodeId> = switch
        .cases
        .iter()
        .map(|_| visitor.builder().node())
        .collect();
    for (case, &body) in switch
        .cases
        .iter()
        .zip(&bodies)
        .filter(|(case, _)| !case.is_default)
    {
        let next = visitor.builder().node();
        matched(visitor, &case.matched, next);
        if let Some(guard) = &case.guard {
            let failed = branch(visitor, guard);
            visitor.builder().forward(failed, next);
        }
        if case.is_for_null {
            visitor.found_null(&switch.selector, switch.subject);
        }
        visitor.builder().turn(switch.selector.span, None);
        visitor.builder().link(body);
        visitor.builder().resume(next);
    }
    let builder = visitor.builder();
    builder.turn(switch.selector.span, None);
    match switch.cases.iter().position(|case| case.is_default) {
        Some(default) => builder.link(bodies[default]),
        None if switch.is_exhaustive => builder.may_throw_remotely(),
        None => builder.link(exit),
    }
    builder.stop();
    bodies
}

/// `labels` are those of a loop that is this statement, or ends it.
fn statement<'b, V: Visitor<'b>>(visitor: &mut V, written: &'b Stmt, labels: Vec<Name>) {
    let builder = visitor.builder();
    let is_dead = !builder.is_reachable() && !matches!(written, Stmt::Class(_));
    if is_dead || builder.graph.next_node().index() > MAX_NODES {
        return;
    }
    match written {
        Stmt::Block(statements) => {
            let outside = builder.open_scope();
            ending_in_loop(visitor, statements, labels);
            visitor.builder().close_scope(outside);
        }
        Stmt::Sequence(statements) => ending_in_loop(visitor, statements, labels),
        Stmt::If(condition, branches) => if_statement(visitor, condition, branches),
        Stmt::Loop(parts) => loop_statement(visitor, parts, labels),
        Stmt::Switch(parts) => switch(visitor, parts, None),
        Stmt::Try(parts) => try_statement(visitor, parts),
        Stmt::Labelled(label, body) => labelled(visitor, *label, body, labels),
        Stmt::Break(wanted, span) => jump_to(visitor, *span, |frame| match (frame, wanted) {
            (Frame::Loop { exit, .. } | Frame::Switch { exit }, None) => Some(*exit),
            (Frame::Labelled { label, exit }, Some(wanted)) if label == wanted => Some(*exit),
            _ => None,
        }),
        Stmt::Continue(wanted, span) => jump_to(visitor, *span, |frame| match frame {
            Frame::Loop { labels, next, .. }
                if wanted.is_none_or(|wanted| labels.contains(&wanted)) =>
            {
                Some(*next)
            }
            _ => None,
        }),
        Stmt::Yield(index) => yield_statement(visitor, *index),
        Stmt::Return(value, span) => {
            let flight = builder.new_flight(None);
            if let Some(value) = value {
                with_flight(visitor, flight, |visitor| visitor.returned(value));
            }
            visitor.builder().jump(Departure {
                carried: Vec::from_iter(flight),
                ..Departure::new(Jump::Return, Origin::At(*span))
            });
        }
        Stmt::Throw(value) => {
            visitor.thrown(value);
            let builder = visitor.builder();
            // The value may be null.
            builder.may_throw_remotely();
            let thrown = match Thrown::of_type(builder.program, &builder.body.resolve(&value.ty)) {
                // It ends a path whatever it is.
                Thrown::Unknown if builder.has_landmarks() => {
                    Thrown::Class(builder.program.known.object)
                }
                known => known,
            };
            builder.jump(Departure::new(Jump::Throw(thrown), Origin::At(value.span)));
        }
        Stmt::FailAssertion(message) => {
            visitor.thrown(message);
            visitor.builder().may_throw(message.span);
            visitor.builder().stop();
        }
        Stmt::Expr(_)
        | Stmt::Declare(..)
        | Stmt::Alias(..)
        | Stmt::Destructure(..)
        | Stmt::Observe(_)
        | Stmt::Class(_) => visitor.simple_statement(written),
    }
}

fn ending_in_loop<'b, V: Visitor<'b>>(visitor: &mut V, statements: &'b [Stmt], labels: Vec<Name>) {
    if let Some((last, others)) = statements.split_last() {
        sequence(visitor, others);
        statement(visitor, last, labels);
    }
}

fn if_statement<'b, V: Visitor<'b>>(visitor: &mut V, condition: &'b Expr, branches: &'b [Stmt; 2]) {
    let otherwise = branch(visitor, condition);
    let join = visitor.builder().node();
    statement(visitor, &branches[0], Vec::new());
    visitor.builder().link(join);
    visitor.builder().resume(otherwise);
    statement(visitor, &branches[1], Vec::new());
    visitor.builder().merge(join);
}

fn labelled<'b, V: Visitor<'b>>(
    visitor: &mut V,
    label: Name,
    body: &'b Stmt,
    mut labels: Vec<Name>,
) {
    let exit = visitor.builder().node();
    visitor.builder().push(Frame::Labelled { label, exit });
    labels.push(label);
    statement(visitor, body, labels);
    visitor.builder().pop();
    visitor.builder().merge(exit);
}

/// A jump with no target is not Java. Going straight on keeps the rest of the body checked.
fn jump_to<'b, V: Visitor<'b>>(
    visitor: &mut V,
    span: Span,
    target: impl Fn(&Frame<'b, V::Ask>) -> Option<NodeId>,
) {
    if let Some((depth, node)) = visitor.builder().innermost(target) {
        // The `break` that ends a switch rule is not written.
        let origin = if span == Span::default() {
            Origin::Unwritten
        } else {
            Origin::At(span)
        };
        visitor
            .builder()
            .jump(Departure::new(Jump::To(depth, node), origin));
    }
}

fn yield_statement<'b, V: Visitor<'b>>(visitor: &mut V, index: usize) {
    let innermost = visitor.builder().innermost(|frame| match frame {
        Frame::SwitchExpression {
            exit,
            results,
            ask,
            flight,
        } => Some((results.get(index)?, *ask, *exit, *flight)),
        _ => None,
    });
    if let Some((depth, (value, ask, exit, flight))) = innermost {
        with_flight(visitor, flight, |visitor| visitor.value(value, ask));
        visitor.builder().jump(Departure {
            carried: Vec::from_iter(flight),
            ..Departure::new(Jump::To(depth, exit), Origin::At(value.span))
        });
    }
}

fn loop_statement<'b, V: Visitor<'b>>(visitor: &mut V, parts: &'b Loop, labels: Vec<Name>) {
    let [head, next, exit] = std::array::from_fn(|_| visitor.builder().node());
    let test = |visitor: &mut V| {
        let failed = branch(visitor, &parts.condition);
        visitor.builder().forward(failed, exit);
    };
    visitor.builder().merge(head);
    if parts.tests_first {
        test(visitor);
    }
    visitor.builder().push(Frame::Loop { labels, exit, next });
    statement(visitor, &parts.body, Vec::new());
    visitor.builder().pop();
    visitor.builder().merge(next);
    sequence(visitor, &parts.updates);
    if !parts.tests_first {
        test(visitor);
    }
    visitor.builder().link(head);
    visitor.builder().resume(exit);
}

fn try_statement<'b, V: Visitor<'b>>(visitor: &mut V, parts: &'b Try) {
    let builder = visitor.builder();
    let done = builder.node();
    if parts.finally.is_some() {
        builder.push(Frame::Finally {
            waiting: Vec::new(),
        });
    }
    let clauses: Vec<_> = parts
        .catches
        .iter()
        .map(|catch| (&catch.types[..], builder.node()))
        .collect();
    builder.push(Frame::Catch {
        clauses: clauses.clone(),
    });
    // So every clause is checked, even one that nothing is known to throw to.
    clauses
        .iter()
        .for_each(|&(_, entry)| builder.link_remotely(entry));
    builder.may_throw_remotely();
    block(visitor, &parts.body);
    visitor.builder().link(done);
    visitor.builder().pop();
    for (catch, (_, entry)) in parts.catches.iter().zip(clauses) {
        visitor.builder().resume(entry);
        let outside = visitor.builder().open_scope();
        visitor.caught(catch.parameter);
        sequence(visitor, &catch.body);
        visitor.builder().close_scope(outside);
        visitor.builder().link(done);
    }
    match &parts.finally {
        Some(finally) => finally_block(visitor, finally, parts.closes_resource, done),
        None => visitor.builder().resume(done),
    }
}

/// One copy for each way in, since each goes on somewhere else.
fn finally_block<'b, V: Visitor<'b>>(
    visitor: &mut V,
    finally: &'b [Stmt],
    closes_resource: bool,
    done: NodeId,
) {
    if let Some(Frame::Finally { waiting }) = visitor.builder().pop() {
        for each in waiting {
            finally_on_the_way(visitor, finally, closes_resource, each);
        }
    }
    visitor.builder().resume(done);
    block(visitor, finally);
}

fn finally_on_the_way<'b, V: Visitor<'b>>(
    visitor: &mut V,
    finally: &'b [Stmt],
    closes_resource: bool,
    Waiting {
        jumps,
        carried,
        node,
    }: Waiting,
) {
    let builder = visitor.builder();
    let (outside, was_unwinding) = (builder.open_scope(), builder.is_unwinding);
    let was_suppressing = builder.region.suppresses_throws;
    builder.is_unwinding |= jumps[0].0.is_unchecked();
    builder.region.suppresses_throws |= closes_resource && matches!(jumps[0].0, Jump::Throw(_));
    builder.resume(node);
    carried.iter().for_each(|&held| builder.hold(Some(held)));
    block(visitor, finally);
    let builder = visitor.builder();
    builder.land(outside);
    builder.region.suppresses_throws = was_suppressing;
    for (jump, origin) in jumps {
        builder.may_jump(Departure {
            carried: carried.clone(),
            ..Departure::new(jump, origin)
        });
    }
    builder.is_unwinding = was_unwinding;
}
