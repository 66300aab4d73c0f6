//! The graph of small bodies, seen by a visitor that only records calls.

use super::*;
use crate::driver::{Options, Progress, Request, with_program};
use crate::model::Member;
use crate::resolve::{self, Body, ExprKind};
use crate::syntax::tree::Name;

struct Calls<'b> {
    builder: Builder<'b, Name, ()>,
}

impl<'b> Visitor<'b> for Calls<'b> {
    type Event = Name;
    type Ask = ();

    fn builder(&mut self) -> &mut Builder<'b, Name, ()> {
        &mut self.builder
    }

    fn value(&mut self, expr: &'b Expr, (): ()) {
        if let ExprKind::Call(call) = &expr.kind {
            self.builder
                .emit(self.builder.program.method(call.method).name);
        }
        self.builder.may_throw_in(expr);
    }

    fn truth(&mut self, expr: &'b Expr, (): ()) {
        self.value(expr, ());
    }

    fn subject(&mut self, expr: &'b Expr, _: Option<VariableId>, (): ()) {
        self.value(expr, ());
    }

    fn deciding(&mut self, _: Span, _: Option<()>) {}

    fn found_null(&mut self, _: &'b Expr, _: Option<VariableId>) {}

    fn simple_statement(&mut self, statement: &'b Stmt) {
        match statement {
            Stmt::Expr(expr) => self.value(expr, ()),
            Stmt::Declare(..) => _ = self.builder.follow(),
            _ => {}
        }
    }

    fn returned(&mut self, _: &'b Expr) {}

    fn thrown(&mut self, _: &'b Expr) {}

    fn caught(&mut self, _: VariableId) {}
}

fn with_graph<T: Send>(
    statements: &str,
    look: impl FnOnce(&Builder<Name, ()>, &Body) -> T + Send,
) -> T {
    let text = format!(
        "import java.io.*; class A {{
            void m(boolean c) throws Exception {{ {statements} }}
            void quiet() {{}} void reads() throws IOException {{}} void finds() throws FileNotFoundException {{}}
            void a() {{}} void b() {{}} void d() {{}}
        }}"
    );
    let request = Request {
        texts: vec![("A.java".into(), text)],
        ..Request::default()
    };
    let work = |loaded: &mut crate::driver::Loaded| {
        let program = loaded.program;
        let method = program
            .declared_methods(program.class_named("A").unwrap(), "m".into())
            .next()
            .unwrap();
        let body = resolve::body(program, Member::Method(method), Default::default()).unwrap();
        let mut calls = Calls {
            builder: Builder::new(program, &body, true),
        };
        let outer = calls.builder.enter(Some(method), None, None);
        block(&mut calls, &body.root.body);
        calls.builder.leave(outer, Span::default());
        look(&calls.builder, &body)
    };
    with_program(request, &Options::default(), &Progress::new(false), work)
        .unwrap()
        .0
}

/// Each pair of calls that can run one straight after the other.
fn steps(statements: &str) -> Vec<String> {
    with_graph(statements, |builder, _| {
        let graph = &builder.graph;
        let mut steps = std::collections::BTreeSet::new();
        for (node, later) in graph
            .nodes
            .indices()
            .filter_map(|node| Some((node, graph.event(node)?)))
        {
            let mut waiting = graph.predecessors(node).to_vec();
            while let Some(before) = waiting.pop() {
                match graph.event(before) {
                    Some(earlier) => _ = steps.insert(format!("{earlier} {later}")),
                    None => waiting.extend(graph.predecessors(before)),
                }
            }
        }
        steps.into_iter().collect()
    })
}

/// How each path that counts leaves some variables behind, which go by their numbers.
fn exits(statements: &str) -> Vec<String> {
    with_graph(statements, |builder, _| {
        let graph = &builder.graph;
        let counted = graph.counted(graph.landmarks.as_ref().unwrap());
        let describe = |node: NodeId| {
            let exit = graph
                .exit(node)
                .filter(|exit| counted[node] && !exit.held.is_empty())?;
            let held = Vec::from_iter(exit.held.iter().map(|held| held.index().to_string()));
            let way = match exit.way {
                Way::Throw(Thrown::Class(class)) => builder.program.class(class).name.to_string(),
                other => format!("{other:?}"),
            };
            Some(format!("{way} {}", held.join(",")))
        };
        graph.nodes.indices().filter_map(describe).collect()
    })
}

#[test]
fn a_checked_exception_comes_only_from_calls_that_declare_it() {
    let found = steps(
        "try { reads(); quiet(); } catch (IOException e) { a(); } catch (RuntimeException e) { b(); }",
    );
    assert_eq!(found, ["quiet b", "reads a", "reads b", "reads quiet"]);
}

#[test]
fn a_clause_that_is_sure_to_take_an_exception_hides_the_later_ones() {
    let clauses = "catch (FileNotFoundException e) { a(); } catch (IOException e) { b(); }";
    assert_eq!(steps(&format!("try {{ finds(); }} {clauses}")), ["finds a"]);
    assert_eq!(
        steps(&format!("try {{ reads(); }} {clauses}")),
        ["reads a", "reads b"]
    );
}

#[test]
fn an_exception_keeps_its_type_through_finally() {
    let found = steps("try { try { reads(); } finally { d(); } } catch (IOException e) { a(); }");
    assert_eq!(found, ["d a", "reads d"]);
}

#[test]
fn each_way_out_of_a_scope_is_an_exit_for_its_variables() {
    let found = exits("int x; while (c) { int y; if (c) break; if (c) return; reads(); quiet(); }");
    assert_eq!(
        found,
        ["Jump 1", "Return 0,1", "IOException 0,1", "End 1", "End 0"]
    );
}

#[test]
fn an_unchecked_exception_is_an_exit_only_where_the_body_can_take_it() {
    assert_eq!(
        exits("int x; try { int y; quiet(); } catch (Error e) {}"),
        ["Throw(Unchecked) 1", "End 1", "End 0"]
    );
    assert_eq!(exits("try { int y; quiet(); } finally { a(); }"), ["End 0"]);
}
