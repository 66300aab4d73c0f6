//! Large input is checked, and input past a limit is refused, all within a cap on memory and processor time.

use crate::TWICE;
use crate::support::{GRADUS, Project, Run, root};

const HEADER: &str = "import gradus.*; import gradus.std.*; class Big { void use(@Once Object o) {} void keep(@Private Object o) {}\n";

/// The data limit counts thread stacks and the JVM's heap, though little of them is touched.
fn capped(project: &Project) -> Run {
    let script =
        "ulimit -t 60; ulimit -d 4000000; exec \"$0\" check --format json --grade-timeout 60";
    Run::of(
        project
            .program("sh")
            .args(["-c", script, GRADUS])
            .env("RAYON_NUM_THREADS", "2"),
    )
}

fn findings(members: &str) -> Vec<String> {
    let support =
        |name| std::fs::read_to_string(root().join("fixtures/support").join(name)).unwrap();
    let project = Project::with(&[("Big.java", &format!("{HEADER}{members}}}"))]);
    for kind in ["Rank", "Costs"]
        .into_iter()
        .filter(|kind| members.contains(kind))
    {
        project.write(&format!("{kind}.java"), support(format!("{kind}.java")));
    }
    capped(&project).findings()
}

#[test]
fn a_concatenation_of_twenty_thousand_terms_is_checked() {
    let terms = "\"x\" + ".repeat(20_000);
    assert_eq!(
        findings(&format!(
            "void a(@Private String s) {{ keep({terms}s); }}\n String b(@Private String s) {{ return s + {terms}1; }}"
        )),
        ["Big.java:3 overuse"]
    );
}

#[test]
fn long_chains_of_calls_and_of_else_are_checked() {
    let calls = format!(
        "String a(@Private String s) {{ return s{}; }}",
        ".trim()".repeat(3_000)
    );
    let branches = format!(
        "void b(@Once Object o, int n) {{ {} use(o); }}",
        "if (n == 1) use(o); else ".repeat(3_000)
    );
    let nested = format!(
        "void c(@Once Object o) {{ use({}o{}); }}",
        "(Object) (".repeat(4_000),
        ")".repeat(4_000)
    );
    assert_eq!(
        findings(&[calls, branches, nested].join("\n")),
        ["Big.java:2 overuse"]
    );
}

#[test]
fn a_thousand_branches_need_no_path_to_be_listed() {
    let method = |name, grade, branch: &str| {
        format!(
            "void {name}(@Graded(\"{grade}\") Object given, boolean c) {{ Object o = given; {} }}\n",
            branch.repeat(1_000)
        )
    };
    let ranked = "if (c) left(o); else right(o);";
    let members = [
        "void left(@Graded(\"Rank.LEFT\") Object o) {} void right(@Graded(\"Rank.RIGHT\") Object o) {}\n".to_owned(),
        method("a", "Nat.of(1000)", "if (c) use(o); else use(o);"),
        method("b", "Nat.of(999)", "if (c) use(o);"),
        method("d", "Rank.HIGH", ranked),
        method("e", "Rank.LEFT", ranked),
    ];
    assert_eq!(
        findings(&members.concat()),
        ["Big.java:4 overuse", "Big.java:6 overuse"]
    );
}

#[test]
fn a_search_that_is_cut_short_rejects_and_says_so() {
    let costs = std::fs::read_to_string(root().join("fixtures/support/Costs.java")).unwrap();
    let sinks = "void r(@Graded(\"new Costs(1, 0)\") Object o) {} void w(@Graded(\"new Costs(0, 1)\") Object o) {}";
    let method = format!(
        "void go(@Graded(\"new Costs(5000, 5000)\") Object o, boolean c) {{ {} }}",
        "if (c) r(o); else w(o);".repeat(1_000)
    );
    let project = Project::with(&[
        ("Costs.java", &costs),
        ("Big.java", &format!("{HEADER}{sinks}{method}}}")),
    ]);
    assert!(
        capped(&project)
            .exited(1)
            .says("cut short")
            .findings()
            .iter()
            .all(|found| found == "Big.java:2 overuse")
    );
}

#[test]
fn a_search_that_was_cut_short_says_so_each_time_its_result_is_used() {
    let costs = std::fs::read_to_string(root().join("fixtures/support/Costs.java")).unwrap();
    let sinks = "void r(@Graded(\"new Costs(1, 0)\") Object o) {} void w(@Graded(\"new Costs(0, 1)\") Object o) {}";
    let source = "@Graded(\"new Costs(5000, 5000)\") Object make() { return null; }";
    let uses = "if (c) r(o); else w(o);".repeat(100);
    let method = format!("void go(boolean c) {{ Object o = c ? make() : make(); {uses} }}");
    let project = Project::with(&[
        ("Costs.java", &costs),
        ("Big.java", &format!("{HEADER}{sinks}{source}{method}}}")),
    ]);
    let found = capped(&project).diagnostics();
    let is_called_so: Vec<bool> = found
        .iter()
        .map(|found| found["notes"].to_string().contains("cut short"))
        .collect();
    assert_eq!(is_called_so, [true, true]);
}

#[test]
fn thousands_of_locals_and_nested_lambdas_are_followed() {
    let aliases: String = (1..3_000)
        .map(|n| format!("Object v{n} = v{};", n - 1))
        .collect();
    let lambdas = format!(
        "{}use(o){}",
        "java.util.Optional.of(1).map(x -> run(() -> ".repeat(40),
        "))".repeat(40)
    );
    let overloads = "int run(Runnable r) { return 0; } int run(java.util.concurrent.Callable<?> c) { return 0; }";
    let members = format!(
        "void a(@Once Object v0) {{ {aliases} use(v2999); use(v2999); }}\n{overloads} void b(@Once Object o) {{ {lambdas}; }}"
    );
    assert_eq!(
        findings(&members),
        ["Big.java:2 overuse", "Big.java:3 overuse"]
    );
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for value in [
        format!("{}1{}", "(".repeat(500_000), ")".repeat(500_000)),
        format!("{}true", "!".repeat(50_000)),
        format!("a{}", ".b".repeat(50_000)),
    ] {
        let project = Project::with(&[
            (
                "Deep.java",
                &format!("class Deep {{ Object o = {value}; }}"),
            ),
            ("Twice.java", TWICE),
        ]);
        assert_eq!(
            capped(&project).says("limit of 10000").findings(),
            ["Deep.java:1 unsupported", "Twice.java:3 overuse"]
        );
    }
}

#[test]
fn finally_blocks_that_multiply_are_refused() {
    let body = format!(
        "{}use(o);{}",
        "try { if (c) return; go(null, c); } finally { ".repeat(40),
        "}".repeat(40)
    );
    assert_eq!(
        findings(&format!("void go(@Once Object o, boolean c) {{ {body} }}")),
        ["Big.java:2 unsupported"]
    );
}

#[test]
fn a_serialiser_is_followed_through_types_that_multiply_or_nest_deeply() {
    let grown = ["Web<A, B>", "Web<B, A>", "Box<A>", "Box<B>", "A[]", "B[]"]
        .iter()
        .enumerate();
    let fields =
        String::from_iter(grown.map(|(n, ty)| format!("Web<{ty}, A> a{n}; Web<B, {ty}> b{n}; ")));
    let deep = |inner: &str| format!("{}{inner}{}", "Box<".repeat(12), ">".repeat(12));
    let types = [
        "Web<String, Long>".into(),
        deep("Web<String, Long>"),
        "Web<String, Pin>".into(),
        deep("Pin"),
        deep("Keyed<String>"),
        format!("Keyed<{}>", deep("String")),
    ];
    let mut members = vec![format!(
        "interface S extends java.io.Serializable {{}} static class Pin implements S {{ @Private String pin; }} \
         static class Box<T> implements S {{ T item; }} static class Keyed<T> implements S {{ Pin key; }} \
         static class Web<A, B> implements S {{ A first; {fields} }}"
    )];
    members.extend(types.iter().enumerate().map(|(n, ty)| {
        format!("void go{n}(java.io.ObjectOutputStream out, {ty} it) throws Exception {{ out.writeObject(it); }}")
    }));
    assert_eq!(
        findings(&members.join("\n")),
        [5, 6, 7, 8].map(|line| format!("Big.java:{line} exposed"))
    );
}

#[test]
fn a_type_variable_is_found_behind_types_that_do_not_name_it() {
    let members = "interface S extends java.io.Serializable {} java.io.ObjectOutputStream out; \
        static class Pin implements S { @Private String pin; } static class Box<T> implements S { T item; } \
        static class Tag<T> implements S {} <V> void write(V it) throws Exception { out.writeObject(it); } \
        <T> void tagged(T it, Tag<T> tag) throws Exception { write(tag); out.writeObject(new Box<Tag<T>>()); } \
        <T> void local(T it, Tag<T> tag) throws Exception { class Own implements S { T kept; } \
          write(tag); out.writeObject(new Box<Box<Own>>()); }
        void fine(Pin pin) throws Exception { tagged(pin, null); }
        void leaks(Pin pin) throws Exception { local(pin, null); }";
    assert_eq!(findings(members), ["Big.java:4 exposed"]);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let project = Project::with(&[("Twice.java", TWICE)]);
    std::fs::File::create(project.path("Huge.java"))
        .unwrap()
        .set_len(50 << 30)
        .unwrap();
    assert_eq!(
        capped(&project).says("limit of 16 MiB").findings(),
        ["Huge.java:1 unreadable", "Twice.java:3 overuse"]
    );
}

#[test]
fn megabytes_that_are_not_java_are_refused() {
    let noise: String = (0..400_000u64)
        .map(|n| {
            [
                "class ", "} ", "< ", "a ", "= ", "if ", ". ", "@ ", "-> ", "1 ", ", ",
            ][(n * n / 7 % 11) as usize]
        })
        .collect();
    let run = capped(&Project::with(&[("Noise.java", &noise)]));
    assert!(
        run.exited(1)
            .findings()
            .iter()
            .all(|found| found == "Noise.java:1 syntax")
    );
}

#[test]
fn more_kinds_than_the_limit_are_refused() {
    let kind = |n| {
        format!(
            "enum K{n} implements Bit<K{n}> {{ OFF, ON; static class F extends Constants<K{n}> {{ F() {{ super(values()); }} }} }} "
        )
    };
    let bit = std::fs::read_to_string(root().join("fixtures/support/Bit.java")).unwrap();
    let project = Project::with(&[
        ("Bit.java", &bit),
        ("Kinds.java", &(0..5_000).map(kind).collect::<String>()),
    ]);
    assert_eq!(
        capped(&project).says("limit of 256").findings(),
        ["Kinds.java:1 unsupported"]
    );
}

#[test]
fn a_debt_is_followed_through_many_branches_and_locals() {
    let locals = String::from_iter((0..500).map(|n| format!("Object v{} = v{n}; ", n + 1)));
    // More sums than are kept apart.
    let branches = "if (n-- > 0) pay(o); ".repeat(300);
    let members = [
        format!("void a(@MustUse Object o, int n) {{ {branches} pay(o); }}"),
        format!("void b(@Linear Object v0) {{ {locals} pay(v500); }}"),
        format!("void c(@Linear Object v0, int n) {{ {locals} if (n > 0) pay(v500); }}"),
        format!("void d(@MustUse Object o, int n) {{ {branches} }}"),
        format!(
            "void e(@Graded(\"Interval.of(1, 300)\") Object o, int n) {{ {branches} pay(o); }}"
        ),
        "native void pay(@Linear Object o);".into(),
    ];
    assert_eq!(
        findings(&members.join("\n")),
        [
            "Big.java:4 unused",
            "Big.java:5 unused",
            "Big.java:6 overuse"
        ]
    );
}
