//! All that javac reads from a classpath: manifests, archives of any name, versions and modules.

use crate::support::{Project, Run, jdk};
use crate::{THRICE, counter, limits};
use std::fs;
use std::io::Write;

const CLIENT: &str = "class Client { void go(@gradus.Once Object o) { desk.Desk.use(o); } }";

fn desk(grade: &str) -> String {
    format!("package desk; public class Desk {{ public static void use({grade} Object o) {{}} }}")
}

/// Compiles sources into `classes`, and with `exports` writes their signatures there.
fn build(project: &Project, classes: &str, sources: &[(&str, &str)], exports: bool) {
    let files: Vec<String> = sources
        .iter()
        .map(|(name, _)| format!("sources/{classes}/{name}"))
        .collect();
    files
        .iter()
        .zip(sources)
        .for_each(|(file, (_, text))| project.write(file, text));
    project.javac(
        classes,
        "base",
        &files.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    if exports {
        project
            .check(&[&format!("sources/{classes}"), "--export", classes])
            .succeeded();
    }
}

/// Takes the manifest as it is, which the `jar` tool does not. Each folder goes under its prefix.
fn archive(project: &Project, name: &str, manifest: &str, folders: &[(&str, &str)]) {
    let mut jar = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| {
        jar.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        jar.write_all(bytes).unwrap();
    };
    add(
        "META-INF/MANIFEST.MF",
        format!("Manifest-Version: 1.0\r\n{manifest}\r\n\r\n").as_bytes(),
    );
    for (prefix, folder) in folders {
        let folder = project.path(folder);
        for file in walkdir::WalkDir::new(&folder)
            .into_iter()
            .flatten()
            .filter(|file| file.path().is_file())
        {
            let inside = file.path().strip_prefix(&folder).unwrap().display();
            add(
                &format!("{prefix}{inside}"),
                &fs::read(file.path()).unwrap(),
            );
        }
    }
    project.write(name, jar.finish().unwrap().into_inner());
}

#[test]
fn a_manifest_adds_its_class_path_straight_after_its_jar() {
    let project = Project::with(&[
        ("src/Client.java", CLIENT),
        ("src/Thrice.java", THRICE),
        ("lib/bad.jar", "PK"),
    ]);
    build(
        &project,
        "once",
        &[("Desk.java", &desk("@gradus.Once"))],
        true,
    );
    build(
        &project,
        "twice",
        &[("Desk.java", &desk("@gradus.Uses(2)"))],
        true,
    );
    build(
        &project,
        "kinds",
        &[("Count.java", &counter("")), ("Limits.java", &limits(3))],
        false,
    );
    archive(&project, "my lib/é.jar", "", &[("", "twice")]);
    archive(
        &project,
        "lib/first.jar",
        "Class-Path: absent.jar first.jar deep/sec\r\n ond.jar",
        &[],
    );
    let absolute = format!("file:{}", project.path("kinds").display());
    let references = format!("Class-Path: ../first.jar ../../my%20lib/%C3%A9.jar\r\n  {absolute}");
    archive(&project, "lib/deep/second.jar", &references, &[]);

    let check = |classpath| {
        project
            .check(&["src", "--javac", "-cp", classpath])
            .findings()
    };
    assert_eq!(
        check("lib/first.jar:once"),
        ["src/Client.java:1 overuse", "src/Thrice.java:3 overuse"]
    );
    assert_eq!(check("once:lib/first.jar"), ["src/Thrice.java:3 overuse"]);
    archive(&project, "lib/third.jar", "Class-Path: bad.jar", &[]);
    let damaged = project.check(&["src/Client.java", "-cp", "once:lib/third.jar"]);
    assert_eq!(damaged.findings(), ["lib/bad.jar:1 unreadable"]);
}

#[test]
fn an_archive_may_have_any_name_and_an_empty_entry_is_the_current_folder() {
    let project = Project::with(&[
        ("src/Client.java", CLIENT),
        ("src/Thrice.java", THRICE),
        ("a.pom", "<project/>"),
    ]);
    build(
        &project,
        "desk",
        &[("Desk.java", &desk("@gradus.Once"))],
        true,
    );
    build(
        &project,
        "kinds",
        &[("Count.java", &counter("")), ("Limits.java", &limits(3))],
        false,
    );
    archive(&project, "desk.war", "", &[("", "desk")]);
    archive(&project, "0a1b2c", "", &[("", "kinds")]);
    assert_eq!(
        project
            .check(&["src", "-cp", "a.pom:desk.war:0a1b2c"])
            .findings(),
        ["src/Thrice.java:3 overuse"]
    );
    let mut in_classes = project.command(&["check", "../src/Client.java", "-cp", "../a.pom:"]);
    Run::of(in_classes.current_dir(project.path("desk"))).succeeded();
}

#[test]
fn the_release_chooses_the_classes_and_the_export_of_a_multi_release_jar() {
    let project = Project::with(&[("Client.java", CLIENT)]);
    build(
        &project,
        "base",
        &[("Desk.java", &desk("@gradus.Once"))],
        true,
    );
    build(
        &project,
        "alike",
        &[(
            "Desk.java",
            &desk("@gradus.Once").replace("{}", "{ new Object(); }"),
        )],
        false,
    );
    build(
        &project,
        "changed",
        &[("Desk.java", &desk("@gradus.Uses(2)"))],
        false,
    );
    build(
        &project,
        "exported",
        &[("Desk.java", &desk("@gradus.Uses(2)"))],
        true,
    );
    let versions = [
        ("", "base"),
        ("META-INF/versions/9/", "alike"),
        ("META-INF/versions/11/", "changed"),
        ("META-INF/versions/17/", "exported"),
        ("META-INF/versions/99/", "base"),
    ];
    archive(&project, "desk.jar", "Multi-Release: true", &versions);
    let check = |release| project.check(&["Client.java", "-cp", "desk.jar", "--release", release]);
    check("8").succeeded();
    check("10").succeeded();
    assert_eq!(
        check("11").says("do not match").findings()[0],
        "Client.java:1 unresolved"
    );
    assert_eq!(check("17").findings(), ["Client.java:1 overuse"]);
    assert_eq!(
        project
            .check(&["Client.java", "-cp", "desk.jar"])
            .findings(),
        ["Client.java:1 overuse"]
    );
    archive(&project, "desk.jar", "Multi-Release: false", &versions);
    check("17").succeeded();
}

#[test]
fn the_release_chooses_the_grade_classes_of_a_multi_release_jar() {
    let project = Project::with(&[("Thrice.java", THRICE)]);
    build(&project, "base", &[("Other.java", "class Other {}")], true);
    for (classes, most) in [("lenient", 2), ("exact", 3)] {
        build(
            &project,
            classes,
            &[("Count.java", &counter("")), ("Limits.java", &limits(most))],
            false,
        );
    }
    let versions = [
        ("", "base"),
        ("META-INF/versions/17/", "lenient"),
        ("META-INF/versions/21/", "exact"),
    ];
    archive(&project, "my kinds.jar", "Multi-Release: true", &versions);
    let check = |release| {
        let mut command = project.command(&[
            "check",
            "Thrice.java",
            "-cp",
            "my kinds.jar",
            "--release",
            release,
        ]);
        Run::of(command.env("JAVA_HOME", jdk(25)))
    };
    check("17").succeeded();
    check("21").exited(1).says("error[overuse]");
}

#[test]
fn a_module_of_a_library_or_of_the_sources_can_be_imported() {
    let project = Project::new();
    let library = "package desk; public class Desk { public static final int MOST = 1;
        public static void use(@gradus.Uses(2) Object o) {} }";
    build(&project, "classes", &[("Desk.java", library)], true);
    archive(&project, "front-desk-1.0.jar", "", &[("", "classes")]);
    archive(
        &project,
        "named.jar",
        "Automatic-Module-Name: com.named",
        &[("", "classes")],
    );
    archive(&project, "other.jar", "", &[]);
    let compile_module = |name: &str, declaration: &str, more: &[&str]| {
        let file = format!("modules/{name}/module-info.java");
        project.write(&file, declaration);
        let mut javac = project.tool(17, "javac");
        Run::of(
            javac
                .args(["-d", name, "-p", ".runtime/gradus.jar:explicit", &file])
                .args(more),
        )
        .succeeded();
    };
    let source = "sources/classes/Desk.java";
    compile_module(
        "explicit",
        "module explicit { requires gradus; exports desk; }",
        &[source],
    );
    compile_module("all", "module all { requires transitive explicit; }", &[]);
    compile_module("closed", "module closed { requires explicit; }", &[]);
    archive(
        &project,
        "x.jar",
        "Multi-Release: true",
        &[("", "classes"), ("META-INF/versions/9/", "explicit")],
    );

    let check = |module: &str, arguments: &[&str]| {
        let client = format!(
            "import module {module}; import gradus.*;
class Client {{ void go(@Graded(\"Nat.of(Desk.MOST)\") Object o) {{ Desk.use(o); }}
  int wrong = \"\"; }}"
        );
        project.write("Client.java", client);
        let mut command = project.command(&["check", "--format", "json", "Client.java"]);
        Run::of(command.args(arguments).env("JAVA_HOME", jdk(25))).findings()
    };
    for (module, classpath) in [
        ("front.desk", "front-desk-1.0.jar"),
        ("com.named", "named.jar"),
        ("other", "other.jar:named.jar"),
        ("explicit", "x.jar"),
    ] {
        assert_eq!(
            check(module, &["-cp", classpath]),
            ["Client.java:2 overuse"],
            "{module}"
        );
    }
    assert_eq!(
        check("all", &["-cp", "all:x.jar", "--javac"]),
        ["Client.java:2 overuse", "Client.java:3 java"]
    );
    assert_eq!(
        check("gradus", &["-cp", "named.jar"]),
        ["Client.java:2 overuse"]
    );
    assert_eq!(
        check("all", &["modules", source]),
        ["Client.java:2 overuse"]
    );
    for (module, classpath) in [("closed", "closed:x.jar"), ("named", "named.jar")] {
        assert!(
            check(module, &["-cp", classpath]).contains(&"Client.java:2 bad-grade".to_owned()),
            "{module}"
        );
    }
}

#[test]
fn a_kind_is_found_through_a_chain_of_jars_and_sources() {
    let counted = "public interface Counted<T extends Counted<T>> extends gradus.Grade<T> {}
        interface Making<T extends Counted<T>> extends gradus.GradeFactory<T> {}";
    let middle = "interface Middle<T extends Middle<T>> extends Counted<T> {}";
    let count = counter("")
        .replace("Grade<Count>", "Middle<Count>")
        .replace("GradeFactory<Count>", "Making<Count>");
    let project = Project::with(&[("Thrice.java", THRICE), ("Counted.java", counted)]);
    project.write("Middle.java", middle);
    project.write("Count.java", count);
    project.write("Limits.java", limits(3));
    project.javac("first", "", &["Counted.java"]);
    project.javac("second", "first", &["Middle.java"]);
    project.javac("third", "first:second", &["Count.java", "Limits.java"]);
    for name in ["first", "second", "third"] {
        archive(&project, &format!("{name}.jar"), "", &[("", name)]);
    }
    let check = |arguments: &[&str]| project.check(arguments).findings();
    assert_eq!(
        check(&["Thrice.java", "-cp", "third.jar:second.jar:first.jar"]),
        ["Thrice.java:3 overuse"]
    );
    assert_eq!(
        check(&["Thrice.java", "Counted.java", "-cp", "third.jar:second.jar"]),
        ["Thrice.java:3 overuse"]
    );
}

#[test]
fn a_jar_may_be_stored_or_follow_a_script_but_not_be_damaged() {
    let project = Project::with(&[("Client.java", CLIENT)]);
    let sources = [("Desk.java", &*desk("@gradus.Uses(2)"))];
    build(&project, "desk", &sources, true);
    let mut tool = project.tool(17, "jar");
    Run::of(tool.args(["cf0", "desk.jar", "-C", "desk", "."])).succeeded();
    let stored = fs::read(project.path("desk.jar")).unwrap();
    let check = |bytes: &[u8]| {
        project.write("desk.jar", bytes);
        project
            .check(&["Client.java", "-cp", "desk.jar"])
            .findings()
    };
    assert_eq!(check(&stored), ["Client.java:1 overuse"]);
    let launchable = [&b"#!/bin/sh\nexec java -jar \"$0\"\n"[..], &stored].concat();
    assert_eq!(check(&launchable), ["Client.java:1 overuse"]);

    // The name of the source in the class file, which only the checksum guards, and the last record of the list.
    for sign in [&b"Desk.java"[..], b"PK\x01\x02"] {
        let mut damaged = stored.clone();
        let at = stored.windows(sign.len()).rposition(|bytes| bytes == sign);
        damaged[at.unwrap() + 3] ^= 1;
        assert!(check(&damaged).contains(&"desk.jar:1 unreadable".to_owned()));
    }
}
