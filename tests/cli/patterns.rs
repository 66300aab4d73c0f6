//! Grades that are given by name, with `--grade` and `[grades]`.

use crate::support::Project;

const USER: &str = "package a;
class User {
  java.lang.String name = \"x, y\", password, hint;
  char[] pin;
  @gradus.std.Public String open;
  record Key(String text) {}
  String token() { return \"t\"; }
  void login(String who, String word) {
    System.out.println(who + name + hint + open);
    System.out.println(word);
  }
  void a() { System.out.println(password); }
  void b() { System.out.println(pin[0]); }
  void c(Key key) { System.out.println(key.text()); }
  void d() { System.out.println(token()); }
}";

fn lines(project: &Project, arguments: &[&str]) -> Vec<u64> {
    let found = project.check(arguments).diagnostics();
    let lines = found.iter().map(|found| found["line"].as_u64().unwrap());
    lines.collect()
}

#[test]
fn each_kind_of_declaration_is_graded_and_no_neighbour() {
    let settings = "[grades]\na.User.password = '@Private'\n'**.pin' = '@gradus.std.Private'
'a.*.Key.*' = '@Secret'\n'a.User.open' = '@Private'\n'a.User.hint' = '@Private'";
    let alias =
        "package b; @gradus.Graded(\"gradus.std.Privacy.PRIVATE\") public @interface Secret {}";
    let project = Project::with(&[
        (
            "User.java",
            &format!("\u{feff}{}", USER.replace('\n', "\r\n")),
        ),
        ("Secret.java", alias),
        ("gradus.toml", settings),
    ]);
    let flags = [
        "--grade=a.User.login(word)=@Private",
        "--grade=a.User.token()=@Private",
        "--grade=a.User.hint=@Public",
    ];
    // The record's own `toString` and `hashCode` show its component.
    assert_eq!(lines(&project, &flags), [6, 6, 10, 12, 13, 14, 15]);
}

#[test]
fn a_grade_that_would_do_nothing_is_reported() {
    let project = Project::with(&[("User.java", USER)]);
    for pattern in ["a.User.pasword", "User.pin", "a.User.login", "a.User.pin()"] {
        let run = project.check(&["--grade", &format!("{pattern}=@Once")]);
        assert_eq!(run.exited(1).findings(), ["the settings:1 unmatched-grade"]);
    }
    let run = project.check(&["--grade=a.B.c=@Once", "--unmatched-grades=warn"]);
    assert_eq!(run.succeeded().findings().len(), 1);
    for (grade, cause) in [
        ("a.User.pin", "PATTERN=GRADE"),
        ("a..pin=@Once", "is no pattern"),
        ("a.User.pin=", "one annotation"),
        ("a.User.pin=@Once int other;", "one annotation"),
        ("a.User.pin=@Once /*", "one annotation"),
        ("a.User.pin=@Graded(\"\\u0022\")", "escape"),
        ("a.User.pin=@java.lang.Deprecated", "not a grade"),
        ("a.User.pin=@Privat", "not a grade"),
        ("a.User.pin=@Uses", "takes a count"),
        ("**.pin=@Uses(2)", "disagree about `a.User.pin`"),
    ] {
        let run = project.check(&["--grade=a.User.p*n=@Once", "--grade", grade]);
        run.exited(2).says(cause);
    }
}

#[test]
fn inference_follows_them_and_does_not_write_them() {
    let source = "class A {
  String password, copy;
  String get() { return password; }
  void keep() { copy = password; }
  void show() { System.out.println(get()); }
}";
    let project = Project::with(&[("A.java", source)]);
    let grade = "--grade=A.password=@Private";
    assert_eq!(lines(&project, &[grade, "--infer"]), [4, 5]);
    project.gradus(&["infer", "--write", grade]).exited(1);
    let written = std::fs::read_to_string(project.path("A.java")).unwrap();
    let expected = source.replace("String get", "@Private String get");
    assert_eq!(written, format!("import gradus.std.Private;\n{expected}"));
}

#[test]
fn they_reach_lomboks_members_and_later_modules() {
    let account = "package a; public class Account { public String key; }";
    let client = "class Client {
  @lombok.Getter String word;
  void own() { System.out.println(getWord()); }
  void other(a.Account account) { System.out.println(account.key); }
}";
    let project = Project::with(&[("a/Account.java", account), ("b/Client.java", client)]);
    project.javac("classes", "", &["a/Account.java"]);
    let export = ["a", "--grade=**.key=@Private", "--export=classes"];
    project.check(&export).succeeded();
    let later = ["b", "--grade=Client.word=@Private", "--classpath=classes"];
    assert_eq!(lines(&project, &later), [3, 4]);
}

#[test]
fn a_class_and_its_receivers_are_graded_only_by_patterns_that_say_so() {
    let lease = "package a;
/** Pooled. */ public final class Lease<T> {
  boolean isLate(int grace) { return grace < 0; }
  void renew(Lease<T> this) {}
  void close() {}
  static void fine() { var lease = new Lease<String>(); if (lease.isLate(1)) lease.renew(); lease.close(); }
  static void open() { new Lease<String>().renew(); }
  static void twice(Lease<String> lease) { lease.close(); lease.close(); }
}";
    let settings = "[grades]\n'class a.Lease' = '@Linear'\n'a.Lease.*(this)' = '@Borrowed'
'a.Lease.close.this' = '@Linear'\n'**.grace' = '@Public'";
    let project = Project::with(&[("Lease.java", lease), ("gradus.toml", settings)]);
    assert_eq!(
        project.check(&[]).findings(),
        ["Lease.java:7 unused", "Lease.java:8 overuse"]
    );
    for pattern in [
        "a.Lease",
        "**.close.*",
        "class a.Lease.close",
        "a.Lease.fine(this)",
    ] {
        let run = project.check(&["--no-config", "--grade", &format!("{pattern}=@Linear")]);
        assert_eq!(run.findings(), ["the settings:1 unmatched-grade"]);
    }
}
