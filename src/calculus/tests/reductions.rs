//! Reductions of the shapes, and with the outcomes, of those in section 3 of *Multi-graded
//! Featherweight Java*.
//! Their annotations are set here, since typing would not produce most of them.

use super::*;

const SOURCE: &str = "
import gradus.std.*;
class Seed {}
class Pod { Seed near; Seed far; }
class Terms {
  @Private int secret; @Public int open;
  static Pod repacked() { Seed s = new Seed(); Pod p = new Pod(s, s); new Pod(p.near, p.far) }
  static Pod wasted() { Seed s = new Seed(); Pod p = new Pod(s, s); new Pod(s, s) }
  static Seed renamed() { Seed first = new Seed(); Seed second = first; second }
  static Pod packed() { Seed s = new Seed(); new Pod(s, s) }
  static Seed near() { { Seed s = new Seed(); new Pod(s, s) }.near }
  static Seed far() { { Seed s = new Seed(); new Pod(s, s) }.far }
}";

const FULL_POD: &str = "new Pod(new Seed(), new Seed())";

struct Bench<'b, 'l>(&'b Loaded<'l>);

impl Bench<'_, '_> {
    /// Reduces the body at `grade`, with `annotations` in the order in which their brackets open.
    fn reduce(&self, method: &str, grade: Grade, annotations: &[Grade]) -> Run {
        let id = method_named(self.0, "Terms", method);
        let mut lowering = Lowering::new(&self.0.rules);
        let method = lowering.method(id, place_of(self.0, id)).unwrap();
        let mut table = lowering.table;
        table.methods[method].result = grade;
        let mut annotations = annotations.iter().copied();
        let body = table.methods[method].body.unwrap();
        annotate(&mut table, body, &mut annotations);
        assert_eq!(annotations.next(), None);
        let algebra = self.0.rules.algebra;
        assert!(
            run(&table, method, algebra, false).end.is_ok(),
            "the standard reduction never sticks here"
        );
        run(&table, method, algebra, true)
    }

    fn counting(&self, method: &str, annotations: &[u32]) -> Run {
        self.reduce(
            method,
            Grade::ONE,
            &Vec::from_iter(annotations.iter().copied().map(Grade::Nat)),
        )
    }

    fn grade_of(&self, field: &str) -> Grade {
        let program = self.0.program;
        let field = program
            .declared_field(program.class_named("Terms").unwrap(), field.into())
            .unwrap();
        self.0
            .rules
            .grades
            .of(program.field_type(field).mark().unwrap())
    }
}

fn annotate(table: &mut Table, node: NodeIndex, annotations: &mut dyn Iterator<Item = Grade>) {
    for operand in table.nodes[node].term.operands().to_vec() {
        table.nodes[operand].grade = annotations.next().unwrap();
        annotate(table, operand, annotations);
    }
    match &mut table.nodes[node].term {
        Term::Variable { access, .. } => *access = crate::rules::Cost::Use,
        &mut Term::Block { body, .. } => annotate(table, body, annotations),
        _ => {}
    }
}

fn on_bench(test: impl FnOnce(Bench) + Send) {
    load(vec![("Terms.gfj".into(), SOURCE.into())], false, |loaded| {
        test(Bench(loaded))
    });
}

fn ending(run: Run) -> String {
    match run.end {
        Ok(value) => value,
        Err(Stuck::Exhausted { name, .. }) => {
            format!("{name} ran out after {} steps", run.rules.len())
        }
        Err(Stuck::Unreadable { name, .. }) => {
            format!("{name} is unreadable after {} steps", run.rules.len())
        }
        Err(other) => panic!("{other:?}"),
    }
}

#[test]
fn counts_are_burnt_step_by_step() {
    on_bench(|bench| {
        let run = bench.counting("repacked", &[4, 2, 1, 1, 1, 1, 1, 1]);
        assert_eq!(
            run.rules,
            [
                "block",
                "var",
                "var",
                "block",
                "var",
                "field-access",
                "var",
                "field-access"
            ]
        );
        let left: Vec<String> = run
            .configurations
            .iter()
            .map(|(_, left)| left.join(" "))
            .collect();
        assert_eq!(
            left,
            ["s: 4", "s: 2", "s: 0", "p: 2", "p: 1", "p: 1", "p: 0", ""]
        );
        assert_eq!(ending(run), FULL_POD);

        // Two copies of the first field: from one copy of `p`, from both, and with enough of
        // everything.
        assert_eq!(
            ending(bench.counting("repacked", &[4, 2, 1, 1, 2, 1, 1, 1])),
            "near is unreadable after 5 steps"
        );
        assert_eq!(
            ending(bench.counting("repacked", &[4, 2, 1, 1, 2, 2, 1, 1])),
            "p ran out after 6 steps"
        );
        assert_eq!(
            ending(bench.counting("repacked", &[6, 3, 1, 1, 2, 2, 1, 1])),
            FULL_POD
        );
        assert_eq!(
            ending(bench.counting("repacked", &[5, 3, 1, 1, 2, 2, 1, 1])),
            "s ran out after 2 steps"
        );

        // A value that is made at grade 0 still burns what it is made of.
        let run = bench.counting("wasted", &[4, 0, 1, 1, 1, 1]);
        assert_eq!(run.configurations[2].1, ["s: 2"]);
        assert_eq!(ending(run), FULL_POD);
        assert_eq!(
            ending(bench.counting("wasted", &[3, 0, 1, 1, 1, 1])),
            "s ran out after 5 steps"
        );

        // A field graded 3 of an object graded 2 can be read at 6 and no more.
        let read_at =
            |grade| ending(bench.reduce("near", Grade::Nat(grade), &[2, 8, 3, 1].map(Grade::Nat)));
        assert_eq!(
            [read_at(6), read_at(7)],
            ["new Seed()", "near is unreadable after 3 steps"]
        );
    });
}

#[test]
fn privacy_can_be_raised_but_not_lowered() {
    on_bench(|bench| {
        let (private, public) = (bench.grade_of("secret"), bench.grade_of("open"));
        let run = bench.reduce("renamed", private, &[public, private]);
        assert_eq!(run.rules, ["block", "var", "block", "var"]);
        assert_eq!(ending(run), "new Seed()");
        assert_eq!(
            ending(bench.reduce("renamed", public, &[public, private])),
            "second ran out after 3 steps"
        );
        assert_eq!(
            ending(bench.reduce("renamed", private, &[private, public])),
            "first ran out after 1 steps"
        );

        for grade in [private, public] {
            assert_eq!(
                ending(bench.reduce("packed", grade, &[public, public, private])),
                FULL_POD
            );
            for (field, receiver) in [
                ("near", public),
                ("near", private),
                ("far", public),
                ("far", private),
            ] {
                let is_open = grade == private || (field, receiver) == ("near", public);
                let expected = if is_open {
                    "new Seed()".into()
                } else {
                    format!("{field} is unreadable after 3 steps")
                };
                assert_eq!(
                    ending(bench.reduce(field, grade, &[receiver, public, public, private])),
                    expected
                );
            }
        }
    });
}
