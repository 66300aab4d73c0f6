//! `gradus init`, where it runs no build. The rest is in `tests/builds/`.

use crate::support::{Project, Run, jdk};
use std::fs;

const USER: &str = "package a;
class User {
  static final String PASSWORD = \"password\";
  String db_password, name, token;
  boolean hasPassword;
  String describe() { return name + db_password; }
  void show() { System.out.println(describe() + PASSWORD + token); }
  void login(char[] apiKey) {}
  interface Remote { void send(String password); }
}";

#[test]
fn two_commands_lead_to_the_first_finding() {
    let project = Project::with(&[
        ("pom.xml", "<project/>"),
        ("it's \"core\"/src/main/java/a/User.java", USER),
        (
            "it's \"core\"/src/test/java/T.java",
            "class T { String password; }",
        ),
    ]);
    let init = project.gradus(&["init", "--no-build"]);
    init.succeeded().says("gradus check");
    let written = fs::read_to_string(project.path("gradus.toml")).unwrap();
    let settings: toml::Table = toml::from_str(&written).unwrap();
    assert_eq!(
        Vec::from_iter(settings["grades"].as_table().unwrap().keys()),
        ["a.User.db_password", "a.User.login(apiKey)"]
    );
    assert!(written.contains("# \"a.User.token\""), "{written}");
    assert_eq!(
        project.check(&[]).exited(1).findings(),
        ["it's \"core\"/src/main/java/a/User.java:7 grade-mismatch"]
    );

    project.write("gradus.toml", "# mine");
    project.gradus(&["init"]).exited(2).says("exists already");
    assert_eq!(fs::read(project.path("gradus.toml")).unwrap(), b"# mine");
}

#[test]
fn what_is_missing_is_named() {
    let project = Project::with(&[("pom.xml", "<project/>")]);
    let init = || {
        let mut command = project.command(&["init"]);
        Run::of(
            command
                .env("PATH", project.path("none"))
                .env("JAVA_HOME", jdk(17)),
        )
    };
    init().exited(2).says("no Java sources");
    assert!(!project.path("gradus.toml").exists());
    project.write("A.java", "class A {}");
    init()
        .succeeded()
        .says("cannot run `mvn`")
        .says("Nothing is named like a credential");
    project.check(&[]).succeeded();
}
