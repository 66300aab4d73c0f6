//! The paper's typing rules as a search through every grade, on terms of its five constructs.

use crate::grades::{Grade, all};
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::{BTreeMap, BTreeSet};

/// No receiver in these programs needs a larger count.
const LARGEST_COUNT: u32 = 18;
const CLASSES: usize = 40;

/// Every class has fields `f0` and `f1` of type `Object`, a storing constructor, and a method `m`.
#[derive(Clone, Debug)]
struct Class {
    fields: [Grade; 2],
    receiver: Grade,
    parameter: Grade,
    result: Grade,
}

#[derive(Clone, Debug)]
enum Term {
    Variable(usize),
    Fresh,
    Field(usize, Box<Term>, usize),
    New(usize, Box<[Term; 2]>),
    Call(usize, Box<[Term; 2]>),
    Block(Grade, Box<[Term; 2]>),
}

/// What each variable in scope has spent.
type Context = Vec<Grade>;

struct Search<'s> {
    classes: &'s [Class],
    universe: Vec<Grade>,
    known: BTreeMap<(*const Term, Grade), BTreeSet<Context>>,
}

impl Search<'_> {
    /// Every context within `budgets` in which the term has a grade of at least `demand`.
    fn contexts(&mut self, term: &Term, demand: Grade, budgets: &[Grade]) -> BTreeSet<Context> {
        if let Some(known) = self.known.get(&(term as *const Term, demand)) {
            return known.clone();
        }
        let (nothing, universe) = (vec![Grade::Nat(0); budgets.len()], self.universe.clone());
        let found: BTreeSet<Context> = match term {
            Term::Fresh => [nothing].into(),
            Term::Variable(index) => {
                let (index, budget) = (index % budgets.len(), budgets[index % budgets.len()]);
                let costs = universe.into_iter().filter(|cost| {
                    cost.has_kind_of(budget)
                        && !cost.is_zero()
                        && demand.leq(*cost)
                        && cost.leq(budget)
                });
                costs
                    .map(|cost| [&nothing[..index], &[cost], &nothing[index + 1..]].concat())
                    .collect()
            }
            Term::Field(class, receiver, field) => {
                let grade = self.classes[*class].fields[*field];
                let receivers = universe
                    .into_iter()
                    .filter(|receiver| demand.leq(receiver.mult(grade)));
                receivers
                    .flat_map(|grade| self.contexts(receiver, grade, budgets))
                    .collect()
            }
            Term::New(class, arguments) => self.both(
                arguments,
                self.classes[*class].fields.map(|field| demand.mult(field)),
                budgets,
            ),
            Term::Call(class, operands) => {
                let Class {
                    receiver,
                    parameter,
                    result,
                    ..
                } = self.classes[*class];
                if demand.leq(result) {
                    self.both(operands, [receiver, parameter], budgets)
                } else {
                    BTreeSet::new()
                }
            }
            Term::Block(grade, parts) => {
                let inner = self.contexts(&parts[1], demand, &[budgets, &[*grade]].concat());
                let body = inner
                    .into_iter()
                    .map(|context| context[..budgets.len()].to_vec())
                    .collect();
                add(&self.contexts(&parts[0], *grade, budgets), &body, budgets)
            }
        };
        self.known.entry((term, demand)).or_insert(found).clone()
    }

    fn both(
        &mut self,
        terms: &[Term; 2],
        demands: [Grade; 2],
        budgets: &[Grade],
    ) -> BTreeSet<Context> {
        add(
            &self.contexts(&terms[0], demands[0], budgets),
            &self.contexts(&terms[1], demands[1], budgets),
            budgets,
        )
    }
}

fn add(
    left: &BTreeSet<Context>,
    right: &BTreeSet<Context>,
    budgets: &[Grade],
) -> BTreeSet<Context> {
    let sums = left.iter().flat_map(|left| {
        right.iter().map(move |right| {
            left.iter()
                .zip(right)
                .map(|(a, b)| a.sum(*b))
                .collect::<Context>()
        })
    });
    sums.filter(|context| {
        context
            .iter()
            .zip(budgets)
            .all(|(spent, budget)| spent.leq(*budget))
    })
    .collect()
}

fn java(term: &Term, scope: &[String], locals: &mut usize) -> String {
    let mut inner = |term| java(term, scope, locals);
    match term {
        Term::Variable(index) => scope[index % scope.len()].clone(),
        Term::Fresh => "new Object()".into(),
        Term::Field(class, receiver, field) => {
            format!("((C{class}) (Object) {}).f{field}", inner(receiver))
        }
        Term::New(class, arguments) => format!(
            "new C{class}({}, {})",
            inner(&arguments[0]),
            inner(&arguments[1])
        ),
        Term::Call(class, operands) => {
            format!(
                "((C{class}) (Object) {}).m({})",
                inner(&operands[0]),
                inner(&operands[1])
            )
        }
        Term::Block(grade, parts) => {
            let value = inner(&parts[0]);
            *locals += 1;
            let name = format!("v{locals}");
            let body = java(
                &parts[1],
                &[scope, std::slice::from_ref(&name)].concat(),
                locals,
            );
            format!(
                "(switch (0) {{ default -> {{ {} Object {name} = {value}; yield {body}; }} }})",
                grade.annotation()
            )
        }
    }
}

/// `palette` holds the grades that the programs name.
fn compare(palette: Vec<Grade>, budgets: Vec<Grade>, count: usize) {
    let grade = || select(palette.clone());
    let class = (
        [grade(), grade()],
        grade(),
        grade(),
        select(budgets.clone()),
    );
    let classes = crate::sample(
        class.prop_map(|(fields, receiver, parameter, result)| Class {
            fields,
            receiver,
            parameter,
            result,
        }),
        CLASSES,
    );
    let local = select(palette.clone());
    let term = prop_oneof![5 => (0..6usize).prop_map(Term::Variable), 1 => Just(Term::Fresh)].prop_recursive(3, 16, 2, move |term| {
        let pair = || [term.clone(), term.clone()].prop_map(Box::new);
        prop_oneof![
            3 => (0..CLASSES, term.clone(), 0..2usize).prop_map(|(class, receiver, field)| Term::Field(class, Box::new(receiver), field)),
            3 => (0..CLASSES, pair(), 0..2usize).prop_map(|(class, arguments, field)| Term::Field(class, Box::new(Term::New(class, arguments)), field)),
            2 => (0..CLASSES, pair()).prop_map(|(class, arguments)| Term::New(class, arguments)),
            1 => (0..CLASSES, pair()).prop_map(|(class, operands)| Term::Call(class, operands)),
            1 => (local.clone(), pair()).prop_map(|(grade, parts)| Term::Block(grade, parts)),
        ]
    });
    let method = |(index, (term, budgets, result)): (usize, (Term, [Grade; 2], Grade))| {
        let mut search = Search {
            classes: &classes,
            universe: all(LARGEST_COUNT),
            known: BTreeMap::new(),
        };
        let [x, y, returned] = [budgets[0], budgets[1], result].map(Grade::annotation);
        let body = java(&term, &["x".into(), "y".into()], &mut 0);
        (
            format!(
                "static {returned} Object m{index}({x} Object x, {y} Object y) {{ return {body}; }}"
            ),
            !search.contexts(&term, result, &budgets).is_empty(),
        )
    };
    let methods: Vec<_> = crate::sample(
        (term, [select(budgets.clone()), select(budgets)], grade()),
        count,
    )
    .into_iter()
    .enumerate()
    .map(method)
    .collect();
    let declare = |(index, class): (usize, &Class)| {
        let [f0, f1, this, parameter, result] = [
            class.fields[0],
            class.fields[1],
            class.receiver,
            class.parameter,
            class.result,
        ]
        .map(Grade::annotation);
        format!(
            "class C{index} {{ {f0} Object f0; {f1} Object f1; C{index}(Object a, Object b) {{ f0 = a; f1 = b; }}
             {result} Object m({this} C{index} this, {parameter} Object p) {{ return new Object(); }} }}"
        )
    };
    let declarations: String = classes.iter().enumerate().map(declare).collect();
    crate::assert_verdicts(
        &format!("import gradus.*; import gradus.std.*; {declarations} class Random {{"),
        &methods,
        true,
    );
}

#[test]
fn counts_agree_with_the_rules() {
    compare(
        [0, 1, 1, 2, 2].map(Grade::Nat).into(),
        (0..=6).map(Grade::Nat).collect(),
        800,
    );
}

#[test]
fn incomparable_grades_agree_with_the_rules() {
    let ranks: Vec<Grade> = [0, 1, 3, 5, 7].map(Grade::Rank).into();
    compare(
        [&ranks[..], &[Grade::Nat(1), Grade::Privacy(1)]].concat(),
        [&ranks[..], &[Grade::Privacy(1), Grade::Privacy(2)]].concat(),
        800,
    );
}

#[test]
fn all_kinds_together_agree_with_the_rules() {
    let coarse = [
        Grade::Affinity(1),
        Grade::Affinity(2),
        Grade::Privacy(1),
        Grade::Privacy(2),
        Grade::Triv,
    ];
    compare(
        [all(2), [0, 1, 1, 1, 2].map(Grade::Nat).into()].concat(),
        [&all(3)[..], &coarse, &coarse, &coarse].concat(),
        2000,
    );
}
