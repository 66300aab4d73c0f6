//! A slice of the JDK's own sources: no false alarms, and the same resolution as javac's.

use crate::support::{GRADUS, Project, Run, jdk, root};

#[test]
fn resolution_agrees_with_javac_and_finds_no_fault() {
    let project = Project::new();
    let mut script = project.program("python3");
    script
        .arg(root().join("scripts/compare_resolution.py"))
        .args(["--gradus", GRADUS, "java.net.http"])
        .env("JAVA25_HOME", jdk(25));
    Run::of(&mut script).succeeded().says("| java.net.http |");
}
