//! Grade code that goes wrong, in each way and on each JDK.

use crate::support::{Project, Run, jdk};
use crate::{THRICE, TWICE, counter, limits};

fn check_with(statement: &str, version: u32, timeout: &str) -> Run {
    let project = Project::with(&[
        ("Count.java", &counter(statement)),
        ("Limits.java", &limits(3)),
        ("Thrice.java", THRICE),
        ("Twice.java", TWICE),
    ]);
    Run::of(
        project
            .command(&["check", "--format", "json", "--grade-timeout", timeout])
            .env("JAVA_HOME", jdk(version))
            .env("GRADUS_JAVA_OPTS", "-Xmx128m"),
    )
}

fn assert_failure(statement: &str, cause: &str, timeout: &str) {
    for version in [17, 25] {
        let run = check_with(
            &format!("if (n == 1 && other.n == 1) {{ {statement} }}"),
            version,
            timeout,
        );
        assert_eq!(
            run.exited(1).findings(),
            ["Count.java:4 grade-failure", "Twice.java:3 overuse"],
            "JDK {version}"
        );
        run.says(&format!(
            "`Count.sum`, given Count[n=1] and Count[n=1], {cause}"
        ));
    }
}

#[test]
fn an_exception() {
    assert_failure(
        "throw new IllegalStateException(\"no sums\");",
        "threw java.lang.IllegalStateException: no sums",
        "60",
    );
}

#[test]
fn a_null() {
    assert_failure("return null;", "returned null", "60");
}

#[test]
fn an_endless_loop() {
    assert_failure(
        "while (n > 0) java.util.concurrent.locks.LockSupport.parkNanos(1);",
        "did not finish within 4 s",
        "4",
    );
}

#[test]
fn a_stack_overflow() {
    assert_failure("return sum(other);", "overflowed the stack", "60");
}

#[test]
fn an_exhausted_heap() {
    assert_failure(
        "var all = new java.util.ArrayList<long[]>(); while (n > 0) all.add(new long[1 << 16]);",
        "ran out of memory",
        "60",
    );
}

#[test]
fn a_call_of_exit() {
    assert_failure("System.exit(0);", "called `System.exit`", "60");
}

#[test]
fn a_halt_is_never_a_success() {
    for version in [17, 25] {
        check_with("Runtime.getRuntime().halt(0);", version, "60")
            .exited(1)
            .says("grade code ended the JVM");
    }
}

#[test]
fn what_it_prints_stays_off_stdout() {
    let print = "System.out.println(\"noise\"); new java.io.PrintStream(new java.io.FileOutputStream(java.io.FileDescriptor.out)).println(\"noise\");";
    let run = check_with(print, 17, "60");
    assert_eq!(
        run.findings(),
        ["Thrice.java:3 overuse", "Twice.java:3 overuse"]
    );
    assert!(!run.stdout.contains("noise"));
}

#[test]
fn a_failing_homomorphism_is_named() {
    let hom = "class Down implements gradus.GradeHom<Count, gradus.std.Affinity> { public gradus.std.Affinity apply(Count c) { return null; } }";
    let user = "class User { @gradus.Graded(\"new Count(1)\") Object go(@gradus.Graded(\"gradus.std.Affinity.ONE\") Object o) { return o; } }";
    let project = Project::with(&[
        ("Count.java", &counter("")),
        ("Limits.java", &limits(2)),
        ("Down.java", hom),
        ("User.java", user),
    ]);
    assert_eq!(
        project
            .check(&[])
            .exited(1)
            .says("`Down.apply`, given Count[n=")
            .findings(),
        ["Down.java:1 grade-failure"]
    );
}

#[test]
fn javacs_error_points_inside_the_string() {
    let line = r#"class A { void go(@gradus.Graded("gradus.Nat.of(\"\u00e9\t\".length() + missing)") Object o) {} }"#;
    let found = &Project::with(&[("A.java", line)])
        .check(&[])
        .exited(1)
        .diagnostics()[0];
    assert_eq!(
        (found["code"].as_str(), found["column"].as_u64()),
        (
            Some("bad-grade"),
            Some(line.find("missing").unwrap() as u64 + 1)
        )
    );
}

#[test]
fn javac_plugins_on_the_classpath_are_not_started() {
    let project = Project::with(&[
        ("Count.java", &counter("")),
        ("Limits.java", &limits(2)),
        ("Thrice.java", THRICE),
        (
            "plugin/META-INF/services/com.sun.source.util.Plugin",
            "NoSuchPlugin",
        ),
    ]);
    project.javac("plugin", "", &["Limits.java"]);
    project.check(&["--classpath", "plugin"]).succeeded();
}
