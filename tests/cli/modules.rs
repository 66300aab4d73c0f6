//! Grades across jars: exported signatures, jars that lack them, and jars that are damaged.

use crate::support::{Project, Run, root};
use crate::{THRICE, TWICE, counter, limits};
use std::fs;

const SIGNATURES: &str = "classes/META-INF/gradus/signatures.json";

/// The library of `fixtures/modules/support`, compiled into `classes`.
fn library() -> Project {
    let project = Project::new();
    let folder = root().join("fixtures/modules/support");
    for name in ["Bank.java", "Client.java"] {
        project.write(name, fs::read(folder.join(name)).unwrap());
    }
    project.javac("classes", "", &["Bank.java"]);
    project
}

fn assert_client_is_bound(project: &Project, classpath: &str) {
    let text = fs::read_to_string(project.path("Client.java")).unwrap();
    let marked = text.lines().zip(1..).filter_map(|(line, number)| {
        Some(format!(
            "Client.java:{number} {}",
            line.split_once("//~ ")?.1
        ))
    });
    assert_eq!(
        project.check(&["Client.java", "-cp", classpath]).findings(),
        marked.collect::<Vec<_>>()
    );
}

#[test]
fn a_library_binds_its_clients_as_its_sources_would() {
    let project = library();
    project
        .check(&["Bank.java", "--export", "classes"])
        .succeeded();
    project.write("lib é/notes.txt", "");
    project.jar("lib é/bank.jar", "classes");
    for classpath in ["classes", "lib é/bank.jar", "absent:lib é/*"] {
        assert_client_is_bound(&project, classpath);
    }
    assert_eq!(
        project.check(&["Client.java", "Bank.java"]).findings(),
        project.check(&["Client.java", "-cp", "classes"]).findings()
    );
    Run::of(
        project
            .command(&["check", "Client.java", "-cp", "lib é/bank.jar"])
            .env("LC_ALL", "C"),
    )
    .says("`@Gold` `o` is returned");
}

#[test]
fn what_a_library_does_with_this_binds_its_clients() {
    let base = "public class Base {
        public static class Loud { public void print() { System.out.println(this); } }
        public static class Quiet { public int size() { return 0; } }
        public static class Twice implements Runnable { public void run() { System.out.println(this); } }
        public static class Single implements Runnable { public void run() {} }
    }";
    let client = "import gradus.*; import gradus.std.*; class Client {
        static class A<X> extends Base.Loud { X x; } void a(A<@Private String> a) {}
        static class B<X> extends Base.Quiet { X x; } void b(B<@Private String> b) {}
        static class C<X> extends Base.Loud { X x; public void print() {} } void c(C<@Private String> c) {}
        @Once Runnable d(Base.@Once Twice job) { return job; }
        @Once Runnable e(Base.@Once Single job) { return job; }
    }";
    let project = Project::with(&[("Base.java", base), ("Client.java", client)]);
    project.javac("classes", "", &["Base.java"]);
    project
        .check(&["Base.java", "--export", "classes"])
        .succeeded();
    let expected = ["Client.java:2 grade-mismatch", "Client.java:5 overuse"];
    assert_eq!(
        project.check(&["Client.java", "-cp", "classes"]).findings(),
        expected
    );
}

#[test]
fn signatures_stored_in_format_1_still_open() {
    let project = library();
    project.write(
        SIGNATURES,
        fs::read(root().join("fixtures/modules/support/format-1.json")).unwrap(),
    );
    assert_client_is_bound(&project, "classes");
}

#[test]
fn grades_that_cannot_be_read_are_an_error_where_they_are_used() {
    let project = library();
    project.write("Uses.java", "class Uses {\n String plain(bank.Bank b) { return b.name; }\n Object method(bank.Bank b) { return b.issue(); }\n Object field(bank.Bank b) { return b.pin; }\n void type(bank.Bank.Card c) {}\n}");
    let expected = [
        "Uses.java:3 unresolved",
        "Uses.java:4 unresolved",
        "Uses.java:5 unresolved",
    ];
    assert_eq!(
        project
            .check(&["Uses.java", "-cp", "classes"])
            .says("no exported signatures")
            .findings(),
        expected
    );
    let stale = "{\"format\": 1, \"gradeClasses\": [], \"grades\": [], \"classes\": {}}";
    for (stored, cause) in [
        ("{\"format\": 99, \"new\": true}", "in format 99"),
        ("{\"format\": 1, \"gra", "damaged"),
        (stale, "do not match"),
    ] {
        project.write(SIGNATURES, stored);
        assert_eq!(
            project
                .check(&["Uses.java", "-cp", "classes"])
                .says(cause)
                .findings(),
            expected
        );
    }
}

#[test]
fn a_library_whose_grade_classes_are_missing_says_to_add_them() {
    let library = "public class Desk { public static void use(@gradus.Graded(\"new Count(1)\") Object o) {} }";
    let project = Project::with(&[
        ("Count.java", &counter("")),
        ("Limits.java", &limits(3)),
        ("Desk.java", library),
        (
            "Client.java",
            "class Client { void go(Object o) { Desk.use(o); } }",
        ),
    ]);
    project.javac("classes", "", &["Desk.java"]);
    project.javac("grades", "", &["Count.java", "Limits.java"]);
    project
        .check(&["Desk.java", "-cp", "grades", "--export", "classes"])
        .succeeded();
    project
        .check(&["Client.java", "-cp", "classes"])
        .exited(1)
        .says("add the jar of its classes");
    project
        .check(&["Client.java", "-cp", "classes:grades"])
        .succeeded();
}

#[test]
fn nothing_is_exported_from_a_module_with_errors() {
    let project = Project::with(&[("Twice.java", TWICE)]);
    project.check(&["--export", "classes"]).exited(1);
    project.write("Twice.java", "class A { private static gradus.Nat two() { return gradus.Nat.of(2); } private static gradus.std.Real half() { return gradus.std.Real.of(0.5); }\n @gradus.Graded(\"two()\") int a;\n @gradus.Graded(\"half()\") int b; }");
    assert_eq!(
        project
            .check(&["--export", "classes"])
            .says("cannot be exported")
            .findings(),
        ["Twice.java:3 bad-grade"]
    );
    assert!(!project.path(SIGNATURES).exists());
}

#[test]
fn a_jar_of_grade_classes_alone_is_a_library() {
    let alias = "@gradus.Graded(\"new Count(1)\") @java.lang.annotation.Target(java.lang.annotation.ElementType.TYPE_USE) @interface Single {}";
    let client = "class Client { void use(@Single Object o) {}\n void go(@Single Object o) { use(o); use(o); } }";
    let project = Project::with(&[
        ("Count.java", &counter("")),
        ("Limits.java", &limits(3)),
        ("Single.java", alias),
        ("src/Thrice.java", THRICE),
        ("src/Client.java", client),
    ]);
    project.javac("classes", "", &["Count.java", "Limits.java", "Single.java"]);
    project.jar("grades.jar", "classes");
    assert_eq!(
        project.check(&["src", "-cp", "grades.jar"]).findings(),
        ["src/Client.java:2 overuse", "src/Thrice.java:3 overuse"]
    );
}

#[test]
fn a_corrupt_jar_or_class_file_is_named() {
    let project = Project::with(&[
        ("Limits.java", &limits(2)),
        ("src/A.java", "class A extends Limits {}"),
        ("bad.jar", "PK not really"),
    ]);
    assert_eq!(
        project
            .check(&["src", "-cp", "bad.jar"])
            .exited(1)
            .findings(),
        ["bad.jar:1 unreadable"]
    );
    project
        .check(&["src", "-cp", "absent.jar"])
        .succeeded()
        .says("does not exist");
    project.javac("classes", "", &["Limits.java"]);
    let bytes = fs::read(project.path("classes/Limits.class")).unwrap();
    project.write("classes/Limits.class", &bytes[..bytes.len() / 2]);
    assert_eq!(
        project
            .check(&["src", "-cp", "classes"])
            .exited(1)
            .says("Limits.class")
            .findings(),
        ["classes:1 unreadable"]
    );
}

#[test]
fn debts_cross_modules() {
    let holder = "@gradus.std.Linear class Holder { final Lease lease; Holder(Lease lease) { this.lease = lease; } void end() { lease.keep(); } }";
    let client = "class Client {
      void fine() { new Holder(Lease.take()).end(); Coin.spend(Coin.mint()); }
      void dropped() { Coin.find(); }
      void held() { new Holder(Lease.take()); }
      void opened(Holder holder) { holder.lease.keep(); }
      static class Heir extends Lease { final Lease more = Lease.take(); }
    }";
    let project = Project::with(&[
        (
            "lib/Lease.java",
            include_str!("../../fixtures/debts/support/Lease.java"),
        ),
        ("lib/Holder.java", holder),
        ("Client.java", client),
    ]);
    project.javac("classes", "", &["lib/Lease.java", "lib/Holder.java"]);
    project.check(&["lib", "--export", "classes"]).succeeded();
    let found = project.check(&["Client.java", "-cp", "classes"]).findings();
    let expected = [
        "3 unused",
        "4 unused",
        "4 unused",
        "5 grade-mismatch",
        "6 bad-override",
    ];
    assert_eq!(found, expected.map(|each| format!("Client.java:{each}")));
    assert_eq!(found, project.check(&["Client.java", "lib"]).findings());
}
