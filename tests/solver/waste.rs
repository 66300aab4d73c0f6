//! Owed values, against running the program abstractly along every path.

use proptest::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
enum Statement {
    Use,
    MayUse,
    Quiet,
    Risky,
    Refill,
    Jump(Exit),
    Both(Box<[Statement; 2]>),
    If(Box<[Statement; 2]>),
    IfNull(Box<[Statement; 2]>),
    While(Box<Statement>),
    DoWhile(Box<Statement>),
    /// Takes the checked exception, or else runtime exceptions.
    Catch(bool, Box<[Statement; 2]>),
    Finally(Box<[Statement; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Normal,
    Break,
    Continue,
    Return,
    /// A runtime exception from a `throw`.
    Throw,
    Checked,
    Unchecked,
    /// An error of the JVM, on a path that is only held to the upper bound.
    Remote,
    Overspent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    spent: u32,
    owes: bool,
    has_wasted: bool,
}

/// With no upper bound for a value that may be used any number of times.
#[derive(Clone, Copy, Debug)]
struct Bounds(u32, Option<u32>);

type Outcomes = BTreeSet<(Exit, State)>;

const FRESH: State = State {
    spent: 0,
    owes: true,
    has_wasted: false,
};

impl State {
    fn wastes(self, Bounds(least, _): Bounds) -> bool {
        self.has_wasted || (self.owes && self.spent < least)
    }

    fn used(self, Bounds(least, most): Bounds) -> Outcomes {
        match most {
            Some(most) if self.spent == most => [(Exit::Overspent, FRESH)].into(),
            _ => State {
                spent: most.unwrap_or(least).min(self.spent + 1),
                ..self
            }
            .called(),
        }
    }

    fn called(self) -> Outcomes {
        [(Exit::Normal, self), (Exit::Unchecked, self)].into()
    }

    /// What it wasted before is found on the path where nothing is thrown.
    fn after_remote(self) -> State {
        State {
            owes: false,
            has_wasted: false,
            ..self
        }
    }
}

fn outcomes(statement: &Statement, state: State, bounds: Bounds) -> Outcomes {
    let run = |statement, state| outcomes(statement, state, bounds);
    let guarded = |body| run(body, state).into_iter().chain([(Exit::Remote, state)]);
    let only = |exit, state| Outcomes::from([(exit, state)]);
    match statement {
        Statement::Use => state.used(bounds),
        Statement::MayUse => &state.used(bounds) | &state.called(),
        Statement::Quiet => state.called(),
        Statement::Risky => &state.called() | &only(Exit::Checked, state),
        Statement::Refill => {
            let refilled = State {
                has_wasted: state.wastes(bounds),
                ..FRESH
            };
            [(Exit::Normal, refilled), (Exit::Unchecked, state)].into()
        }
        Statement::Jump(Exit::Throw) => [(Exit::Throw, state), (Exit::Unchecked, state)].into(),
        Statement::Jump(exit) => only(*exit, state),
        Statement::Both(parts) => {
            let then = |(exit, state)| {
                if exit == Exit::Normal {
                    run(&parts[1], state)
                } else {
                    only(exit, state)
                }
            };
            run(&parts[0], state).into_iter().flat_map(then).collect()
        }
        Statement::If(parts) => &run(&parts[0], state) | &run(&parts[1], state),
        Statement::IfNull(parts) => {
            &run(
                &parts[0],
                State {
                    owes: false,
                    ..state
                },
            ) | &run(&parts[1], state)
        }
        Statement::While(body) => &rounds(body, state, bounds) | &only(Exit::Normal, state),
        Statement::DoWhile(body) => rounds(body, state, bounds),
        Statement::Catch(is_checked, parts) => {
            let handle = |(exit, state): (Exit, State)| match (exit, is_checked) {
                (Exit::Checked, true) | (Exit::Throw, false) => run(&parts[1], state),
                (Exit::Unchecked, false) => &run(&parts[1], state) | &only(exit, state),
                (Exit::Remote, false) => &run(&parts[1], state.after_remote()) | &only(exit, state),
                _ => only(exit, state),
            };
            // Every clause is checked, even one that nothing is known to throw to.
            let entered = run(&parts[1], state.after_remote());
            guarded(&parts[0]).flat_map(handle).chain(entered).collect()
        }
        Statement::Finally(parts) => {
            let after = |(exit, state): (Exit, State)| {
                let state = if exit == Exit::Remote {
                    state.after_remote()
                } else {
                    state
                };
                let last = move |own| {
                    if own == Exit::Normal || exit == Exit::Overspent {
                        exit
                    } else {
                        own
                    }
                };
                run(&parts[1], state)
                    .into_iter()
                    .map(move |(own, state)| (last(own), state))
            };
            guarded(&parts[0]).flat_map(after).collect()
        }
    }
}

/// One round of a loop, and any number more.
fn rounds(body: &Statement, state: State, bounds: Bounds) -> Outcomes {
    let (mut starts, mut seen, mut ends) = (vec![state], BTreeSet::from([state]), Outcomes::new());
    while let Some(start) = starts.pop() {
        for (exit, state) in outcomes(body, start, bounds) {
            let goes_on = matches!(exit, Exit::Normal | Exit::Continue);
            starts.extend((goes_on && seen.insert(state)).then_some(state));
            ends.insert((
                if goes_on || exit == Exit::Break {
                    Exit::Normal
                } else {
                    exit
                },
                state,
            ));
        }
    }
    ends
}

fn java(statement: &Statement) -> String {
    let two = |before: &str, parts: &[Statement; 2], between: &str| {
        format!(
            "{before} {{ {} }} {between} {{ {} }}",
            java(&parts[0]),
            java(&parts[1])
        )
    };
    match statement {
        Statement::Use => "use(t);".into(),
        Statement::MayUse => "mayUse(t);".into(),
        Statement::Quiet => "quiet();".into(),
        Statement::Risky => "risky();".into(),
        Statement::Refill => "t = fresh();".into(),
        Statement::Jump(Exit::Throw) => "throw new IllegalStateException();".into(),
        Statement::Jump(exit) => format!("{exit:?};").to_lowercase(),
        Statement::Both(parts) => two("", parts, ""),
        Statement::If(parts) => two("if (c)", parts, "else"),
        Statement::IfNull(parts) => two("if (t == null)", parts, "else"),
        Statement::While(body) => format!("while (c) {{ {} }}", java(body)),
        Statement::DoWhile(body) => format!("do {{ {} }} while (c);", java(body)),
        Statement::Catch(true, parts) => two("try", parts, "catch (IOException e)"),
        Statement::Catch(false, parts) => two("try", parts, "catch (RuntimeException e)"),
        Statement::Finally(parts) => two("try", parts, "finally"),
    }
}

fn statements() -> impl Strategy<Value = Statement> {
    let jumps = &[Exit::Break, Exit::Continue, Exit::Return, Exit::Throw][..];
    let simple = prop_oneof![
        12 => Just(Statement::Use),
        1 => Just(Statement::MayUse),
        2 => Just(Statement::Quiet),
        2 => Just(Statement::Risky),
        2 => Just(Statement::Refill),
        3 => proptest::sample::select(jumps).prop_map(Statement::Jump),
    ];
    simple.prop_recursive(3, 16, 2, |statement| {
        let pair = || [statement.clone(), statement.clone()].prop_map(Box::new);
        prop_oneof![
            4 => pair().prop_map(Statement::Both),
            2 => pair().prop_map(Statement::If),
            1 => pair().prop_map(Statement::IfNull),
            1 => statement.clone().prop_map(|body| Statement::While(Box::new(body))),
            1 => statement.clone().prop_map(|body| Statement::DoWhile(Box::new(body))),
            2 => (any::<bool>(), pair()).prop_map(|(is_checked, parts)| Statement::Catch(is_checked, parts)),
            2 => pair().prop_map(Statement::Finally),
        ]
    })
}

const BOUNDS: [Bounds; 5] = [
    Bounds(1, Some(1)),
    Bounds(1, None),
    Bounds(2, None),
    Bounds(1, Some(3)),
    Bounds(0, Some(2)),
];

fn annotation(Bounds(least, most): Bounds) -> String {
    let most = most.map_or("Interval.UNBOUNDED".into(), |most| most.to_string());
    format!("@Graded(\"Interval.of({least}, {most})\")")
}

/// `declare` gives `t` its grade, as a parameter or as a local inferred from one.
fn compare(declare: fn(String) -> String) {
    let method = |(index, (body, choice)): (usize, (Statement, usize))| {
        let bounds = BOUNDS[choice];
        let text = format!(
            "void m{index}(boolean c, {} do {{ {} }} while (false); }}",
            declare(annotation(bounds)),
            java(&body).replace("fresh()", &format!("fresh{choice}()"))
        );
        let is_fine = |&(exit, state): &(Exit, State)| match exit {
            Exit::Overspent => false,
            Exit::Unchecked | Exit::Remote => true,
            _ => !state.wastes(bounds),
        };
        (text, outcomes(&body, FRESH, bounds).iter().all(is_fine))
    };
    let programs = crate::sample((statements(), 0..BOUNDS.len()), 3000);
    let methods = Vec::from_iter(programs.into_iter().enumerate().map(method));
    let makers = BOUNDS.iter().enumerate();
    let makers = makers
        .map(|(choice, &bounds)| format!("native {} Object fresh{choice}();", annotation(bounds)));
    let header = format!(
        "import gradus.*; import gradus.std.*; import java.io.IOException; class Random {{ {}
        native void use(@Linear Object o); native void mayUse(@Once Object o);
        native void quiet(); native void risky() throws IOException;",
        String::from_iter(makers)
    );
    crate::assert_verdicts(&header, &methods, false);
}

#[test]
fn an_owed_variable_passes_just_when_no_path_wastes_or_overspends_it() {
    compare(|grade| format!("{grade} Object t) throws IOException {{"));
}

#[test]
fn so_does_an_inferred_local() {
    compare(|grade| format!("{grade} Object given) throws IOException {{ Object t = given;"));
}
