//! The export, stubs and settings under `tests/released`, which every later release must read whole.
//! If one of these fails, mend Gradus and leave the files as they are.

mod support;

use std::fs;
use std::path::PathBuf;
use support::{Project, root};
use walkdir::WalkDir;

const SIGNATURES: &str = "META-INF/gradus/signatures.json";

fn released(path: &str) -> PathBuf {
    root().join("tests/released/c86bcc7").join(path)
}

/// The stored project, with its libraries compiled. The export is the stored one, never a new one.
fn project() -> Project {
    let project = Project::new();
    let files = WalkDir::new(released("project"))
        .into_iter()
        .map(Result::unwrap);
    for file in files.filter(|entry| entry.file_type().is_file()) {
        let name = file.path().strip_prefix(released("project")).unwrap();
        project.write(name.to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    project.javac(
        "classes",
        "",
        &[released("library/Post.java").to_str().unwrap()],
    );
    project.write(
        &format!("classes/{SIGNATURES}"),
        fs::read(released("signatures.json")).unwrap(),
    );
    project.javac(
        "lib/vendor",
        "",
        &[released("vendor/Vendor.java").to_str().unwrap()],
    );
    project.jar("lib/vendor.jar", "lib/vendor");
    project
}

/// The findings that `//~` marks in these files of `src`.
fn marks(project: &Project, classes: &[&str]) -> Vec<String> {
    let mut marks = Vec::new();
    for file in classes.iter().map(|class| format!("src/{class}.java")) {
        let bytes = fs::read(project.path(&file)).unwrap();
        for (line, number) in String::from_utf8_lossy(&bytes).lines().zip(1..) {
            marks.extend(
                line.split_once("//~ ")
                    .map(|(_, code)| format!("{file}:{number} {code}")),
            );
        }
    }
    marks
}

#[test]
fn the_export_binds_its_client() {
    let project = project();
    let run = project.check(&["--no-config", "src/UsesExport.java", "-cp", "classes"]);
    assert_eq!(run.exited(1).findings(), marks(&project, &["UsesExport"]));
}

#[test]
fn the_stubs_bind_their_client() {
    let project = project();
    let run = project.check(&[
        "--no-config",
        "src/UsesStubs.java",
        "-cp",
        "lib/vendor.jar",
        "--stubs",
        "stubs",
    ]);
    assert_eq!(run.exited(1).findings(), marks(&project, &["UsesStubs"]));
}

#[test]
fn every_setting_has_its_effect() {
    let project = project();
    // paths, exclude, classpath, stubs, javac, format and encoding
    let run = project.gradus(&["check"]);
    assert_eq!(
        run.exited(1).findings(),
        marks(&project, &["Greek", "NotJava", "UsesExport", "UsesStubs"])
    );
    run.says("`α` is used 2 times");
    assert!(
        !project.path(".cache").exists(),
        "`cache = false` was ignored"
    );

    project.write(
        "clean/Clean.java",
        "class Clean { void use(@gradus.Once Object o) {} }",
    );
    project.gradus(&["check", "clean"]).succeeded();
    assert!(
        project.path("exported").join(SIGNATURES).exists(),
        "`export` was ignored"
    );

    // deny-warnings
    project.write("stubs/absent.stub", "package absent; class Absent {}");
    assert_eq!(
        project.gradus(&["check", "clean"]).exited(1).findings(),
        ["stubs/absent.stub:1 unused-stub"]
    );

    // strict
    project
        .gradus(&["check", "other"])
        .exited(1)
        .says("other/Outside.java:1:22: error[missing-grade]");
}

#[test]
fn the_grade_timeout_is_kept() {
    let project = project();
    let slow = "class Slow {
      static gradus.Nat never() { while (true) java.util.concurrent.locks.LockSupport.park(); }
      @gradus.Graded(\"never()\") Object field;
    }";
    project.write("slow/Slow.java", slow);
    project
        .gradus(&["check", "slow"])
        .exited(1)
        .says("did not finish within 7.5 s");
}
