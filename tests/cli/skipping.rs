//! Skipping a body loses no finding: not with libraries, and not with a warm or a damaged cache.

use crate::support::{Project, Run};
use std::fs;

const VAULT: &str = "package lib; import gradus.*; import gradus.std.*;
public class Vault {
  public @Private String key;
  public static @Once Object issue() { return new Object(); }
  public void take(@Once Object ticket) {}
  public interface Sink { void put(@Once Object ticket); }
  public record Sealed(@Private String text) {
    public String toString() { return null; }
    public int hashCode() { return 0; }
    public boolean equals(Object other) { return false; }
  }
}";

const PLAIN: &str = "package plain; public class Log { public static void write(Object line) {} }";

/// No grade is written here. Each line from the third reaches one of the library's in its own way.
const CLIENT: &str = "import lib.Vault; import plain.Log;
class Client {
  void field(Vault vault) { Log.write(vault.key); }
  void result() { Log.write(Vault.issue()); }
  Vault.Sink lambda() { return ticket -> Log.write(ticket); }
  class Heir extends Vault { public void take(Object ticket) { Log.write(ticket); } }
  void accessor(Vault.Sealed sealed) { Log.write(sealed.text()); }
  void unrelated(Object any) { Log.write(any); }
}";

/// With little source for each library class, nothing is skipped at all.
fn padded(text: &str) -> String {
    format!("{text}\n{}", "// More source.\n".repeat(100))
}

/// Checks with an empty cache, a warm one, and no skipping, which must all agree.
#[track_caller]
fn check_every_way(project: &Project, arguments: &[&str]) -> Run {
    let _ = fs::remove_dir_all(project.path(".cache"));
    let (cold, warm) = (project.check(arguments), project.check(arguments));
    assert_eq!(cold, warm);
    assert_eq!(
        cold,
        project.check(&[arguments, &["--no-skipping"]].concat())
    );
    cold
}

#[test]
fn grades_in_jars_and_exports_are_met_as_without_skipping() {
    let project = Project::with(&[
        ("lib/Vault.java", VAULT),
        ("plain/Log.java", PLAIN),
        ("src/Client.java", &padded(CLIENT)),
    ]);
    project.javac("plain-classes", "", &["plain/Log.java"]);
    project.jar("plain.jar", "plain-classes");
    project.javac("classes", "", &["lib/Vault.java"]);
    project.jar("unexported.jar", "classes");
    project.check(&["lib", "--export", "classes"]).succeeded();
    project.jar("exported.jar", "classes");

    let lines = |classpath: &str| {
        let run = check_every_way(&project, &["src", "-cp", classpath]);
        let line = |found: &serde_json::Value| found["line"].as_u64().unwrap();
        let mut lines: Vec<u64> = run.exited(1).diagnostics().iter().map(line).collect();
        lines.dedup();
        lines
    };
    assert_eq!(lines("plain.jar:exported.jar"), [3, 4, 5, 6, 7]);
    assert_eq!(lines("classes:plain.jar"), [3, 4, 5, 6, 7]);
    assert_eq!(lines("plain.jar:unexported.jar"), [3, 4, 5, 6, 7]);
}

fn with_body(body: &str) -> String {
    format!(
        "class Quiet {{\n  void graded(@gradus.Once Object o) {{}}\n  int skipped() {{ {body} }}\n}}"
    )
}

#[test]
fn a_syntax_error_in_a_skipped_body_is_reported_with_a_cold_and_a_warm_cache() {
    let project = Project::with(&[("Quiet.java", &with_body("return 1 +;"))]);
    let broken = check_every_way(&project, &[]);
    assert_eq!(broken.findings(), ["Quiet.java:3 syntax"]);

    // The cache now knows a text of the same name and length that has no error.
    project.write("Quiet.java", with_body("return 1+1;"));
    project.check(&[]).succeeded();
    project.write("Quiet.java", with_body("return 1 +;"));
    assert_eq!(project.check(&[]), broken);
}

#[test]
fn a_grade_inside_a_body_is_never_skipped() {
    let body = "@gradus.Once Object o = new Object(); graded(o); graded(o); return 1;";
    let project = Project::with(&[("Quiet.java", &with_body(body))]);
    let run = check_every_way(&project, &[]);
    assert_eq!(run.findings(), ["Quiet.java:3 overuse"]);
}

#[test]
fn a_damaged_cache_hides_no_syntax_error_and_no_library_grade() {
    let project = Project::with(&[
        ("lib/Vault.java", VAULT),
        ("plain/Log.java", PLAIN),
        ("src/Client.java", &padded(CLIENT)),
        ("src/Fine.java", "class Fine { int one() { return 1; } }"),
        ("src/Quiet.java", &with_body("return 1 +;")),
    ]);
    // Enough different declarations for their trees to be saved.
    let fields = (0..120).map(|count| format!("int{} a{count};", "[]".repeat(count)));
    project.write(
        "src/Varied.java",
        format!("class Varied {{ {} }}", String::from_iter(fields)),
    );
    project.javac("classes", "", &["lib/Vault.java", "plain/Log.java"]);
    project.jar("lib.jar", "classes");
    let check = || project.check(&["src", "-cp", "lib.jar"]);
    let sound = check();
    sound.says("\"syntax\"").says("\"unresolved\"");

    let entries = fs::read_dir(project.path(".cache/stage-one")).unwrap();
    let entries: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(
        entries.len() >= 3,
        "the jar, the clean files or the trees are not kept"
    );
    assert_eq!(check(), sound);
    let broken = blake3::hash(with_body("return 1 +;").as_bytes());
    type Damage<'d> = &'d dyn Fn(&mut Vec<u8>);
    let damages: [Damage; 3] = [
        &|bytes| bytes.truncate(bytes.len() - 1),
        &|bytes| bytes[32..].fill(0),
        // As if the file with the error were among the clean ones.
        &|bytes| bytes.extend(&broken.as_bytes()[..16]),
    ];
    for damage in damages {
        for entry in &entries {
            let mut bytes = fs::read(entry).unwrap();
            damage(&mut bytes);
            fs::write(entry, bytes).unwrap();
        }
        assert_eq!(check(), sound);
    }
}
