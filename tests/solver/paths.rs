//! Control flow, against running the program abstractly along every path.

use proptest::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
enum Statement {
    Use,
    Refill,
    Jump(Exit),
    Both(Box<[Statement; 2]>),
    If(Box<[Statement; 2]>),
    While(Box<Statement>),
    Catch(Box<[Statement; 2]>),
    Finally(Box<[Statement; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Normal,
    Break,
    Continue,
    Return,
    Throw,
    Overspent,
}

/// Each way in which the statement can end, with how much has been spent by then.
fn outcomes(statement: &Statement, spent: u32, budget: u32) -> BTreeSet<(Exit, u32)> {
    let run = |statement, spent| outcomes(statement, spent, budget);
    // Entering a `try` counts as a point where anything can be thrown.
    let guarded = |body| run(body, spent).into_iter().chain([(Exit::Throw, spent)]);
    match statement {
        Statement::Use if spent == budget => [(Exit::Overspent, 0)].into(),
        Statement::Use => [(Exit::Normal, spent + 1), (Exit::Throw, spent + 1)].into(),
        Statement::Refill => [(Exit::Normal, 0), (Exit::Throw, spent)].into(),
        Statement::Jump(exit) => [(*exit, spent)].into(),
        Statement::Both(parts) => run(&parts[0], spent)
            .into_iter()
            .flat_map(|(exit, spent)| {
                if exit == Exit::Normal {
                    run(&parts[1], spent)
                } else {
                    [(exit, spent)].into()
                }
            })
            .collect(),
        Statement::If(parts) => parts.iter().flat_map(|part| run(part, spent)).collect(),
        Statement::While(body) => {
            let (mut starts, mut ends) = (vec![spent], BTreeSet::new());
            let mut seen = BTreeSet::new();
            while let Some(start) = starts.pop() {
                ends.insert((Exit::Normal, start));
                for (exit, spent) in run(body, start)
                    .into_iter()
                    .filter(|&outcome| seen.insert(outcome))
                {
                    match exit {
                        Exit::Normal | Exit::Continue => starts.push(spent),
                        Exit::Break => _ = ends.insert((Exit::Normal, spent)),
                        _ => _ = ends.insert((exit, spent)),
                    }
                }
            }
            ends
        }
        Statement::Catch(parts) => {
            let handled = guarded(&parts[0])
                .filter(|(exit, _)| *exit == Exit::Throw)
                .flat_map(|(_, spent)| run(&parts[1], spent));
            handled.chain(guarded(&parts[0])).collect()
        }
        Statement::Finally(parts) => {
            let after = |(exit, spent)| {
                run(&parts[1], spent).into_iter().map(move |(own, spent)| {
                    (
                        if own == Exit::Normal || exit == Exit::Overspent {
                            exit
                        } else {
                            own
                        },
                        spent,
                    )
                })
            };
            guarded(&parts[0]).flat_map(after).collect()
        }
    }
}

fn java(statement: &Statement) -> String {
    match statement {
        Statement::Use => "use(t);".into(),
        Statement::Refill => "t = fresh();".into(),
        Statement::Jump(Exit::Throw) => "throw null;".into(),
        Statement::Jump(exit) => format!("{exit:?};").to_lowercase(),
        Statement::Both(parts) => format!("{} {}", java(&parts[0]), java(&parts[1])),
        Statement::If(parts) => format!(
            "if (c) {{ {} }} else {{ {} }}",
            java(&parts[0]),
            java(&parts[1])
        ),
        Statement::While(body) => format!("while (c) {{ {} }}", java(body)),
        Statement::Catch(parts) => format!(
            "try {{ {} }} catch (Error e) {{ {} }}",
            java(&parts[0]),
            java(&parts[1])
        ),
        Statement::Finally(parts) => format!(
            "try {{ {} }} finally {{ {} }}",
            java(&parts[0]),
            java(&parts[1])
        ),
    }
}

fn statements() -> impl Strategy<Value = Statement> {
    let jump =
        proptest::sample::select(&[Exit::Break, Exit::Continue, Exit::Return, Exit::Throw][..])
            .prop_map(Statement::Jump);
    prop_oneof![4 => Just(Statement::Use), 2 => Just(Statement::Refill), 3 => jump].prop_recursive(
        4,
        40,
        2,
        |statement| {
            let pair = || [statement.clone(), statement.clone()].prop_map(Box::new);
            prop_oneof![
                4 => pair().prop_map(Statement::Both),
                3 => pair().prop_map(Statement::If),
                1 => statement.clone().prop_map(|body| Statement::While(Box::new(body))),
                1 => pair().prop_map(Statement::Catch),
                1 => pair().prop_map(Statement::Finally),
            ]
        },
    )
}

/// `declare` gives `t` the budget, as a graded parameter or as a local inferred from one.
fn compare(declare: fn(u32) -> String) {
    let method = |(index, (body, budget)): (usize, (Statement, u32))| {
        // A loop that runs once gives `break` and `continue` somewhere to go.
        let text = format!(
            "void m{index}(boolean c, {} do {{ {} }} while (false); }}",
            declare(budget),
            java(&body)
        );
        let fits = outcomes(&body, 0, budget)
            .iter()
            .all(|(exit, _)| *exit != Exit::Overspent);
        (text.replace("fresh()", &format!("fresh{budget}()")), fits)
    };
    let methods: Vec<_> = crate::sample((statements(), 1..=2u32), 3000)
        .into_iter()
        .enumerate()
        .map(method)
        .collect();
    let header = "import gradus.*; class Random { void use(@Once Object o) {} @Once Object fresh1() { return null; } @Uses(2) Object fresh2() { return null; }";
    crate::assert_verdicts(header, &methods, false);
}

#[test]
fn a_graded_variable_fits_just_when_it_does_on_every_path() {
    compare(|budget| format!("@Uses({budget}) Object t) {{"));
}

#[test]
fn an_inferred_local_fits_just_when_it_does_on_every_path() {
    compare(|budget| format!("@Uses({budget}) Object given) {{ Object t = given;"));
}
