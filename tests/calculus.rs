//! `gradus run` and `gradus elaborate`. The reductions and the theorems are tested inside `src/calculus`.

mod support;

use support::Project;

const PODS: &str = "import gradus.std.*;
class Seed {}
class Pod { Seed[Nat.of(1)] near; Seed[Nat.of(2)] far; }
class Safe { Seed[Privacy.PRIVATE] inside; }
class Good {
  Seed[Nat.of(3)] main() [Nat.of(0)] { Seed[Nat.of(7)] s = new Seed(); Pod[Nat.of(2)] s = new Pod(s, s); s.far }
}";

const BAD: &str = "import gradus.std.*;
class Bad {
  static Pod[Nat.of(1)] greedy() { Seed[Nat.of(2)] s = new Seed(); new Pod(s, s) }
  static Seed[Privacy.PUBLIC] nosy() { Safe[Privacy.PUBLIC] safe = new Safe(new Seed()); safe.inside }
}";

#[test]
fn a_trace_shows_rules_terms_and_what_is_left() {
    let run =
        Project::with(&[("Pods.gfj", PODS)]).gradus(&["run", "--entry", "Good.main", "--trace"]);
    let expected = "0. start at 3
   [new Good()]_0.main()
1. (invk)
   {Seed s = [new Seed()]_7; {Pod s = [new Pod([s]_1, [s]_2)]_2; [s]_2.far}}
2. (block)
   {Pod s = [new Pod([s]_1, [s]_2)]_2; [s]_2.far}
   left: s: 7
3. (var) in (new-ctx)
   {Pod s = [new Pod([new Seed()]_1, [s]_2)]_2; [s]_2.far}
   left: s: 5
4. (var) in (new-ctx)
   {Pod s = [new Pod([new Seed()]_1, [new Seed()]_2)]_2; [s]_2.far}
   left: s: 1
5. (block)
   [s#2]_2.far
   left: s#2: 2
6. (var) in (field-access-ctx)
   [new Pod([new Seed()]_1, [new Seed()]_2)]_2.far
   left: s#2: 0
7. (field-access)
   new Seed()
new Seed()
";
    assert_eq!(run.succeeded().stdout, expected);
}

#[test]
fn elaboration_chooses_the_least_receiver() {
    let project = Project::with(&[
        ("Pods.gfj", PODS),
        ("Other.java", "class Other { int one() { return 1; } }"),
    ]);
    let run = project.gradus(&["elaborate"]);
    let body = "{Seed s = [new Seed()]_7; {Pod s = [new Pod([s]_1, [s]_2)]_2; [s]_2.far}}";
    assert_eq!(
        run.succeeded().stdout,
        format!("Seed[3] Good.main() [0]\n  {body}\n")
    );
    run.says("warning[unsupported]: the calculus does not have the type `int`");
    project.gradus(&["elaborate", "Other.java"]).exited(1);
    project.write("Bad.gfj", BAD);
    assert_eq!(project.gradus(&["elaborate"]).exited(1).stdout, "");
    project
        .gradus(&["elaborate", "--unchecked"])
        .succeeded()
        .says("// ill-typed\nPod[1] Bad.greedy()");
}

#[test]
fn an_ill_typed_program_is_refused_gets_stuck_or_runs_plainly() {
    let project = Project::with(&[("Pods.gfj", PODS), ("Bad.gfj", BAD)]);
    let run = |entry, flags: &[&str]| project.gradus(&[&["run", "--entry", entry], flags].concat());
    assert!(
        !run("Bad.greedy", &[])
            .exited(1)
            .says("error[overuse]")
            .stderr
            .contains("stuck")
    );
    run("Bad.greedy", &["--unchecked"])
        .exited(1)
        .says("stuck at step 4: the resource `s` ran out")
        .says("Bad.gfj:3:79");
    run("Bad.nosy", &["--unchecked"])
        .exited(1)
        .says("the field `inside` cannot be read");
    assert_eq!(
        run("Bad.greedy", &["--plain"]).succeeded().stdout,
        "new Pod(new Seed(), new Seed())\n"
    );
    run("Bad.nosy", &["--plain", "--trace"])
        .succeeded()
        .says("3. (var) in (field-access-ctx)\n   new Safe(new Seed()).inside\n4.");
}

#[test]
fn java_records_constructors_and_interfaces_run() {
    let text = "import gradus.*;
      interface Holder { @Once Object item(@Once Holder this); }
      record Cell(@Once Object item) implements Holder {}
      class Id {}
      class Base { final Id id; Base(Id id) { this.id = id; } }
      class Tagged extends Base {
        final @Once Holder holder;
        Tagged(Holder holder, Id id) { super(id); this.holder = holder; }
      }
      record Both(Id id, @Once Object item) {}
      class Main {
        static @Once Both open(@Once Tagged tagged) { var holder = tagged.holder; return new Both(tagged.id, holder.item()); }
        static @Once Both main() { return open(new Tagged(new Cell(new Object()), new Id())); }
      }";
    let run = Project::with(&[("Main.java", text)]).gradus(&["run", "--entry", "Main.main"]);
    assert_eq!(run.succeeded().stdout, "new Both(new Id(), new Object())\n");
}

#[test]
fn an_inferred_local_may_be_unrestricted() {
    let text = "import gradus.std.*;
      class Box { Object[Affinity.ONE] item;
        static Object[Privacy.PRIVATE] main() { Box[Nat.of(2)] box = new Box(new Object()); Object item = box.item; item }
      }";
    let run =
        Project::with(&[("Box.gfj", text)]).gradus(&["run", "--entry", "Box.main", "--trace"]);
    run.succeeded().says("[[box]_2.item]_unrestricted");
}

#[test]
fn a_use_at_zero_burns_what_leaves_enough_for_the_rest() {
    let text = "import gradus.std.*;
      class Key {}
      class Main {
        static final AffinityPrivacy USED = new AffinityPrivacy(Affinity.ONE, Privacy.ZERO);
        static final AffinityPrivacy BOTH = new AffinityPrivacy(Affinity.ONE, Privacy.PRIVATE);
        static Key[USED] main() { Key[BOTH] key = new Key(); Key[Nat.of(0)] wasted = key; key }
      }";
    let run =
        Project::with(&[("Main.gfj", text)]).gradus(&["run", "--entry", "Main.main", "--trace"]);
    run.succeeded().says("key: AffinityPrivacy(ZERO, PRIVATE)");
}

#[test]
fn fuel_ends_a_deep_recursion_and_a_huge_value_is_cut() {
    let doubling: String = (1..64)
        .map(|index| format!("Object v{index} = new Two(v{0}, v{0});", index - 1))
        .collect();
    let text = format!(
        "class Two {{ Object left; Object right;
           static Object down() {{ new Two(down(), down()) }}
           static Object wide() {{ Object v0 = new Object(); {doubling} v63 }}
         }}"
    );
    let project = Project::with(&[("Two.gfj", &text)]);
    project
        .gradus(&["run", "--entry", "Two.down"])
        .exited(1)
        .says("out of fuel after 1000000 steps");
    project
        .gradus(&["run", "--entry", "Two.down", "--fuel", "60", "--trace"])
        .exited(1)
        .says("60. (invk) in (new-ctx)\n   ... ");
    assert!(
        project
            .gradus(&["run", "--entry", "Two.wide"])
            .succeeded()
            .stdout
            .ends_with("...\n")
    );
}

#[test]
fn other_java_and_bad_entries_are_refused_by_name() {
    let text =
        "class Loud { Object o; Loud(Object o) { System.out.println(); this.o = o; } Object get() { return o; } }
      class Base { Object get() { return this; } }
      class Main extends Base {
        Object literal() { return null; }
        Object cast() { return (Main) this; }
        Object loop() { while (true) {} }
        Object noisy() { return new Loud(this); }
        Object parent() { return super.get(); }
        Object library() { return toString(); }
        Object takes(Object o) { return o; }
      }";
    let project = Project::with(&[("Main.java", text)]);
    for (entry, status, message) in [
        ("Main.literal", 1, "does not have a literal"),
        ("Main.cast", 1, "does not have a cast"),
        ("Main.loop", 1, "does not have a loop"),
        (
            "Main.noisy",
            1,
            "a constructor of `Loud` that does not just store",
        ),
        ("Main.parent", 1, "a call through `super`"),
        ("Main.library", 1, "the library method `Object.toString`"),
        ("Loud.get", 1, "cannot be made without arguments"),
        ("Main.takes", 2, "takes parameters"),
        ("Main.litteral", 2, "did you mean `literal`?"),
        ("Mian.cast", 2, "did you mean `Main`?"),
        ("main", 2, "`Class.method`"),
    ] {
        project
            .gradus(&["run", "--entry", entry])
            .exited(status)
            .says(message);
    }
}

const DEBTS: &str = "import gradus.*; import gradus.std.*;
class Done {}
@Linear class Lease { Done end() { return new Done(); } }
class Both { final Done left, right; Both(Done left, Done right) { this.left = left; this.right = right; } }
@Linear class Two {
  final Lease first, second;
  Two(Lease first, Lease second) { this.first = first; this.second = second; }
  Both end() { return new Both(first.end(), second.end()); }
  Both endByAnother() { return end(); }
}
class Good {
  static Both main() { Lease a = new Lease(); var b = new Lease(); return new Two(a, b).endByAnother(); }
}";

#[test]
fn a_run_that_pays_every_debt_leaves_nothing() {
    let run = Project::with(&[("Debts.java", DEBTS)]).gradus(&["run", "--entry", "Good.main"]);
    assert_eq!(run.succeeded().stdout, "new Both(new Done(), new Done())\n");
    assert_eq!(run.stderr, "");
}

#[test]
fn a_run_ends_by_naming_what_is_left_unspent() {
    let offer = "static Done offer(@Once Object any) { return new Done(); } static Both main";
    for (changes, name) in [
        (&[("second.end()", "new Done()")][..], "second"),
        (&[("Two(a, b)", "Two(new Lease(), b)")], "a"),
        (&[("Two(a, b)", "Two(a, new Lease())")], "Lease"),
        (
            &[
                ("static Both main", offer),
                (
                    "return new Two(a,",
                    "Done d = offer(a); return new Two(new Lease(),",
                ),
            ],
            "a",
        ),
    ] {
        let text = changes
            .iter()
            .fold(DEBTS.to_owned(), |text, (old, new)| text.replace(old, new));
        let project = Project::with(&[("Debts.java", &text)]);
        let run = project.gradus(&["run", "--entry", "Good.main", "--unchecked"]);
        run.exited(1).says("new Both(").says(&format!(
            "error[unused]: the program ended with `{name}` left unspent"
        ));
        assert_eq!(run.stderr.matches("error[").count(), 1, "{run:?}");
    }
}
