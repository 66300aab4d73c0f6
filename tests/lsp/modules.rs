//! The modules of a build. `tests/builds` has the records that real builds write.

use crate::client::Client;
use crate::findings::{CROWD, GATE};
use crate::support::Project;

fn record(project: &Project, module: &str, classpath: &[&str], file: &str) {
    let entries = classpath
        .iter()
        .map(|entry| format!("\"--classpath={}\"\n", project.path(entry).display()));
    let [export, file] = ["target/classes", file].map(|name| {
        project
            .path(&format!("{module}/{name}"))
            .display()
            .to_string()
    });
    std::fs::create_dir_all(&export).unwrap();
    let arguments = format!(
        "\"--no-config\"\n\"--export={export}\"\n{}\"{file}\"\n",
        String::from_iter(entries)
    );
    project.write(
        &format!("{module}/target/gradus/classes/check.args"),
        arguments,
    );
}

#[test]
fn a_build_that_has_not_run_is_named_and_then_followed() {
    let project = Project::with(&[
        ("pom.xml", ""),
        ("core/src/Gate.java", GATE),
        ("app/src/Crowd.java", CROWD),
        ("notes/Gate.java", GATE),
    ]);
    let mut client = Client::trusting(&project);
    assert_eq!(
        client.findings(),
        ["app/src/Crowd.java:5 overuse", "notes/Gate.java:1 java"]
    );
    let advice = client.sent("window/showMessage")[0]["params"]["message"].to_string();
    assert!(advice.contains("`gradus init`") && advice.contains("`mvn test-compile`"));

    record(&project, "app", &["core/target/classes"], "src/Crowd.java");
    record(&project, "core", &[], "src/Gate.java");
    client.awaits(&["app/src/Crowd.java:5 overuse"]);
    client.open("core/src/Gate.java");
    client.replace("core/src/Gate.java", "@gradus.Once", "@gradus.Borrowed");
    assert_eq!(client.findings(), [""; 0]);
    project.write(
        "core/src/Mob.java",
        CROWD.replace("Crowd", "Mob").replace("Gate.admit", "enter"),
    );
    client.awaits(&["core/src/Mob.java:5 overuse"]);
}

#[test]
fn what_is_inferred_in_one_module_binds_the_next() {
    let vault = "package core;\npublic class Vault { private String pin; public String pin() { return pin; } }";
    let user = "class User { void show(core.Vault vault) { System.out.println(vault.pin()); } }";
    let project = Project::with(&[
        ("core/src/core/Vault.java", vault),
        ("app/src/User.java", user),
        ("gradus.toml", "infer = true"),
    ]);
    record(&project, "app", &["core/target/classes"], "src/User.java");
    record(&project, "core", &[], "src/core/Vault.java");
    let mut client = Client::trusting(&project);
    client.open("core/src/core/Vault.java");
    assert_eq!(client.findings(), [""; 0]);
    client.replace(
        "core/src/core/Vault.java",
        "private String",
        "private @gradus.std.Private String",
    );
    assert_eq!(client.findings(), ["app/src/User.java:1 grade-mismatch"]);
}
