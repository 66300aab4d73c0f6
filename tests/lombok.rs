//! Lombok and other annotation processors, against the real tools. `src/generate/lombok/tests.rs` compares
//! the members, and `fixtures/lombok` has the verdicts.

mod support;

use std::collections::BTreeSet;
use std::fs;
use support::{Project, Run, jars, jdk, root};

const IMPORTS: &str = "import gradus.*; import gradus.std.*; import java.util.*; import lombok.*; import lombok.experimental.*;";

fn with_imports(package: &str, code: &str) -> String {
    format!("package {package}; {IMPORTS}\n{code}")
}

/// The findings that the `//~` marks in a text ask for.
fn marked(file: &str, text: &str) -> Vec<String> {
    let finding = |(line, number): (&str, u32)| {
        Some(format!("{file}:{number} {}", line.split_once("//~ ")?.1))
    };
    text.lines().zip(1..).filter_map(finding).collect()
}

#[test]
fn the_classes_that_are_reported_are_those_that_give_the_secret_away() {
    let fixture = |name| fs::read_to_string(root().join("fixtures/lombok").join(name)).unwrap();
    let text = fixture("Showing.java");
    let project = Project::with(&[
        ("Showing.java", &text),
        ("Probe.java", &fixture("support/Probe.java")),
    ]);
    project.javac("classes", &jars("lombok"), &["Showing.java", "Probe.java"]);
    let class_on = |line: &str| Some(line.split_once("class ")?.1.split(' ').next()?.to_owned());
    let classes = text
        .lines()
        .filter_map(class_on)
        .map(|name| format!("showing.{name}"));
    let mut java = project.program(jdk(17).join("bin/java"));
    let probed = Run::of(java.args(["-cp", "classes", "support.Probe"]).args(classes));
    let given_away: BTreeSet<String> = probed
        .succeeded()
        .stdout
        .lines()
        .map(String::from)
        .collect();

    let lines: Vec<&str> = text.lines().collect();
    let describe = |found: &serde_json::Value| {
        let class = class_on(lines[found["line"].as_u64().unwrap() as usize - 1]).unwrap();
        format!("{class} {}", found["severity"].as_str().unwrap())
    };
    let reported = project.check(&["Showing.java"]).diagnostics();
    assert_eq!(
        BTreeSet::from_iter(reported.iter().map(describe)),
        given_away
    );
    assert!(given_away.len() > 20);
}

#[test]
fn neither_the_jar_nor_skipping_changes_a_finding() {
    let project = Project::new();
    let folder = root().join("fixtures/lombok").display().to_string();
    // Not JSON, which has an edit only if the annotation to add is on the classpath.
    let check = |more: &[&str]| {
        project.gradus(&[&["check", "--format", "concise", &folder], more].concat())
    };
    let web = jars("web");
    let without = check(&["--classpath", &web]);
    let both = format!("{web}:{}", jars("lombok"));
    assert_eq!(without, check(&["--classpath", &both, "--no-skipping"]));
    without.exited(1);
}

#[test]
fn the_fixtures_are_silent_without_their_grades() {
    let project = Project::new();
    for entry in walkdir::WalkDir::new(root().join("fixtures/lombok")) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let text = fs::read_to_string(&path).unwrap();
            let ungraded = ["@Private", "@Public", "@Once"]
                .iter()
                .fold(text, |text, grade| text.replace(grade, ""));
            project.write(
                path.strip_prefix(root()).unwrap().to_str().unwrap(),
                ungraded,
            );
        }
    }
    let run = project.check(&["fixtures", "--no-skipping"]);
    assert_eq!(run.succeeded().findings(), [""; 0]);
}

const MODEL: &str = "public class Model {
  @Getter @Setter @With @NoArgsConstructor @AllArgsConstructor(staticName = \"of\") public static class Account { String name; @Private String pin; }
  @Getter @Setter @Accessors(fluent = true) public static class Fluent { String name; List<@Private String> pins; }
  @Builder @Getter public static class Form { String name; @Private String pin; @Singular List<@Private String> codes; }
  @SuperBuilder @Getter public static class Person { String name; @Private String pin; }
  @Getter @RequiredArgsConstructor public static class Stall { final @Once Object ticket; }
  public interface Safe { @Private String pin(); }
  public static class Front { @lombok.experimental.Delegate Safe safe; }
  @SneakyThrows public static void send(@Once Object ticket) { throw new java.io.IOException(); }
  public static void mayFail() throws java.io.IOException {}
  public static void spend(@Once Object ticket) {}
  public static void store(@Private Object secret) {}
  public static void show(Object anything) {}
}";

const CLIENT: &str = "class Client extends model.Model {
  @SuperBuilder static class Employee extends Person { String desk; }
  static class Telling extends Account { @Override public void setPin(String pin) { show(pin); } } //~ overuse
  void kept(Account a, @Private String s) { a.setPin(s); store(a.withPin(s).getPin()); show(Account.of(\"n\", s).getName()); }
  void getter(Account a) { show(a.getPin()); } //~ grade-mismatch
  void setter(Account a, @Private String s) { a.setName(s); } //~ overuse
  void with(Account a, @Private String s) { a.withName(s); } //~ overuse
  void factory(@Private String s) { show(Account.of(s, s)); } //~ overuse
  void readOfPrivateOwner(@Private Account a) { store(a.getName()); }
  void fluent(Fluent f) { show(f.name(\"n\").pins().get(0)); } //~ grade-mismatch
  void built(@Private String s) { Form.builder().pin(s).code(s).build(); Employee.builder().desk(\"d\").pin(s).build(); }
  void step(@Private String s) { Form.builder().pin(s).name(s); } //~ overuse
  void inheritedStep(@Private String s) { Employee.builder().desk(\"d\").name(s); } //~ overuse
  void once(@Once Object ticket) { spend(new Stall(ticket).getTicket()); }
  void twice(@Once Stall s) { spend(s.getTicket()); spend(s.getTicket()); } //~ overuse
  void delegated(Front f) { show(f.pin()); } //~ grade-mismatch
  void retried(@Once Object t) { try { mayFail(); send(t); } catch (java.io.IOException e) { spend(t); } } //~ overuse
}";

#[test]
fn another_module_sees_the_grades_of_generated_members() {
    let (lombok, client) = (jars("lombok"), with_imports("client", CLIENT));
    let project = Project::with(&[
        ("model/Model.java", &with_imports("model", MODEL)),
        ("Client.java", &client),
    ]);
    project.javac("classes", &lombok, &["model/Model.java"]);
    let classpath = format!("classes:{lombok}");
    project.javac("client", &classpath, &["Client.java"]);

    // The class files have the grades of the fields, and do not say that the getters give them out.
    let unexported = project
        .check(&["Client.java", "-cp", &classpath])
        .findings();
    assert!(
        unexported.contains(&"Client.java:5 unresolved".into()),
        "{unexported:?}"
    );

    project.check(&["model", "--export", "classes"]).succeeded();
    let found = project
        .check(&["Client.java", "-cp", &classpath])
        .findings();
    assert_eq!(found, marked("Client.java", &client));
}

const MAPPED: &str = "
@Getter @Setter class User { String name; @Private String pin; }
@Getter @Setter class Stored { String name; @Private String pin; }
@Getter @Setter class Shown { String name; String pin; }
@org.mapstruct.Mapper interface Keeping { Stored store(User user); }
@org.mapstruct.Mapper interface Leaking { Shown show(User user); }
@com.google.auto.value.AutoValue abstract class Open { abstract String name(); }
@com.google.auto.value.AutoValue abstract class Login { abstract @Private String pin(); }
";

#[test]
fn the_output_of_other_processors_is_checked_as_source() {
    let text = with_imports("app", MAPPED);
    let project = Project::with(&[("src/app/User.java", &text)]);
    let classpath = format!("{}:{}", jars("lombok"), jars("processors"));
    project.javac("classes", &classpath, &["-s", "src", "src/app/User.java"]);
    let run = project.check(&["src", "-cp", &classpath]);
    let file = |found: &serde_json::Value| found["file"].as_str().unwrap().to_owned();
    let files = BTreeSet::from_iter(run.exited(1).diagnostics().iter().map(file));
    assert_eq!(
        Vec::from_iter(files),
        ["src/app/AutoValue_Login.java", "src/app/LeakingImpl.java"],
        "{}",
        run.stdout
    );
}

#[test]
fn settings_that_cannot_be_read_matter_only_to_classes_with_grades() {
    let code = "@Getter class Open { String name; }\n@Getter class Graded { @Private String pin; }";
    let project = Project::with(&[
        ("A.java", &with_imports("a", code)),
        ("lombok.config", "import missing.config"),
    ]);
    let run = project.check(&["A.java"]);
    assert_eq!(
        run.says("missing.config").findings(),
        ["A.java:3 unsupported"]
    );
}

#[test]
fn an_annotation_from_a_newer_lombok_is_unsupported_only_on_grades() {
    let code = "@lombok.experimental.Newer class Open { String name; }
@lombok.experimental.Newer class Graded { @Private String pin; }
class Field { @lombok.Newer @Private String pin; }";
    let project = Project::with(&[("A.java", &with_imports("a", code))]);
    let mut found = project.check(&["A.java"]).findings();
    found.retain(|finding| finding.ends_with("unsupported"));
    assert_eq!(found, ["A.java:3 unsupported", "A.java:4 unsupported"]);
}

#[test]
fn options_and_settings_never_become_code() {
    let code = r#"@Builder(builderMethodName = "a() {} /*", builderClassName = "*/ {", setterPrefix = ";") @lombok.extern.java.Log
@AllArgsConstructor(staticName = "of() {} } class B {") @Accessors(prefix = {"", "\""}) @Getter class A { @Singular("/*") List<String> tags; @Private String pin;
  void leak() { System.out.println(getPin()); } }"#;
    let config = "lombok.log.fieldName = x; } /*\nlombok.builder.className = * {";
    let project = Project::with(&[
        ("A.java", &with_imports("a", code)),
        ("lombok.config", config),
    ]);
    let found = project.check(&["A.java"]).findings();
    assert_eq!(
        found,
        ["A.java:3 grade-mismatch", "A.java:4 grade-mismatch"]
    );
}

#[test]
fn erasing_leaves_the_generated_members_to_lombok() {
    let project = Project::with(&[(
        "src/A.java",
        &with_imports("a", "@Data class A { final @Public String name; }"),
    )]);
    let run = project.gradus(&["erase", "src/A.java"]);
    run.succeeded().says("@Data class A { final String name; }");
}
