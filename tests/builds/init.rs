//! `gradus init`, asking real builds for their classpath.

use crate::example::Example;
use crate::installation::{INSTALLATION, QUICK_JVM};
use crate::maven::online;
use crate::support::{GRADUS, Run};

const ACCOUNT: &str = "class Account { String password;
  void show() { System.out.println(password); } }";

/// The examples' only jar is the runtime.
#[track_caller]
fn assert_leads_to_the_leak(example: &Example, file: &str) {
    example.write(file, ACCOUNT);
    let repository = INSTALLATION.repository.display();
    let options = format!("{QUICK_JVM} -Dmaven.repo.local={repository}");
    let mut init = example.program(GRADUS);
    init.env("MAVEN_OPTS", &options)
        .env("GRADLE_OPTS", &options)
        .env("GRADLE_USER_HOME", INSTALLATION.folder.join("gradle-home"));
    Run::of(init.arg("init")).succeeded().says("Jars: 1.");
    assert!(example.read("gradus.toml").contains("gradus-runtime"));
    let check = Run::of(example.program(GRADUS).args(["check", "--format=json"]));
    assert_eq!(check.findings(), [format!("{file}:2 grade-mismatch")]);
}

#[test]
fn a_maven_project_whose_modules_were_never_installed() {
    let example = Example::copy("maven");
    // The plugins are downloaded in turn with the other tests.
    let goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
    online(
        &example,
        &[
            "compile",
            goal,
            "-Dmaven.main.skip",
            "-Dgradus.skip",
            "-pl",
            "grades",
        ],
    )
    .succeeded();
    assert_leads_to_the_leak(&example, "library/src/main/java/Account.java");
}

#[test]
fn a_gradle_project_with_its_own_source_folder() {
    let example = Example::copy("gradle");
    crate::gradle::configure(&example, "library", "sourceSets.main.java.srcDir 'more'");
    assert_leads_to_the_leak(&example, "library/more/Account.java");
}
