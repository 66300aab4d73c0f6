//! The cache saves compiling, and never changes a verdict.

use crate::support::{Project, Run, jdk};
use crate::{THRICE, counter, limits};
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Stdio;

fn project() -> Project {
    Project::with(&[
        ("src/Count.java", &counter("")),
        ("src/Limits.java", &limits(2)),
        ("src/Thrice.java", THRICE),
    ])
}

fn entries(project: &Project) -> BTreeSet<PathBuf> {
    fs::read_dir(project.path(".cache/stage-one"))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect()
}

/// Also tells whether the JVM loaded javac.
fn check_and_watch(project: &Project) -> (Run, bool) {
    let run = Run::of(project.command(&["check", "src"]).env(
        "GRADUS_JAVA_OPTS",
        "-Xlog:class+load:file=loaded.log::filecount=0",
    ));
    (
        run,
        fs::read_to_string(project.path("loaded.log"))
            .unwrap()
            .contains("com.sun.tools.javac.main.JavaCompiler"),
    )
}

#[test]
fn editing_graded_code_or_comments_compiles_nothing() {
    let project = project();
    assert!(check_and_watch(&project).1);
    project.write(
        "src/Thrice.java",
        THRICE.replace(
            "  void go(",
            "  // New.\n  void more(@gradus.Once Object o) { use(o); use(o); }\n  void go(",
        ),
    );
    project.write(
        "src/Count.java",
        format!("// A comment.\n{}", counter("/* another */")),
    );
    let (run, has_compiled) = check_and_watch(&project);
    run.exited(1).says("Thrice.java:4");
    assert!(!has_compiled);
}

#[test]
fn counting_alone_starts_no_jvm() {
    let project = Project::with(&[("Twice.java", crate::TWICE)]);
    Run::of(
        project
            .command(&["check"])
            .env("GRADUS_JAVA_OPTS", "-XX:NoSuchOption"),
    )
    .exited(1)
    .says("overuse");
}

#[test]
fn an_edited_grade_class_constant_or_helper_is_seen() {
    let project = project();
    project.check(&["src"]).succeeded();
    project.write("src/Limits.java", limits(3));
    project.check(&["src"]).exited(1);
    project.write("src/Count.java", counter("").replace("Limits.MOST", "2"));
    project.check(&["src"]).succeeded();
    project.write("src/Count.java", counter(""));
    for (most, status) in [(2, 0), (3, 1)] {
        project.write(
            "src/Limits.java",
            "class Limits { static final int MOST = Helper.most(); }",
        );
        project.write(
            "src/Helper.java",
            format!("class Helper {{ static int most() {{ return {most}; }} }}"),
        );
        project.check(&["src"]).exited(status);
    }
}

#[test]
fn a_changed_jar_or_class_folder_is_seen() {
    let project = project();
    fs::remove_file(project.path("src/Limits.java")).unwrap();
    for (most, status) in [(2, 0), (3, 1)] {
        // javac copies the constant into the grade class, so a stale entry would keep the old one.
        project.write("Limits.java", limits(most));
        project.javac("classes", "", &["Limits.java"]);
        project.jar("limits.jar", "classes");
        fs::File::open(project.path("limits.jar"))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
        project.check(&["src", "-cp", "limits.jar"]).exited(status);
        project.check(&["src", "-cp", "classes"]).exited(status);
    }
}

#[test]
fn classes_from_a_newer_jdk_are_not_given_to_an_older_one() {
    let project = project();
    for version in [25, 17, 25] {
        Run::of(
            project
                .command(&["check", "src"])
                .env("JAVA_HOME", jdk(version)),
        )
        .succeeded();
    }
}

#[test]
fn damaged_entries_and_half_written_ones_are_ignored() {
    let project = project();
    let clean = project.check(&["src"]);
    let damages: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes.truncate(bytes.len() / 2),
        Vec::clear,
        |bytes| *bytes.last_mut().unwrap() ^= 1,
    ];
    for damage in damages {
        assert!(!entries(&project).is_empty());
        for entry in entries(&project) {
            let mut bytes = fs::read(&entry).unwrap();
            damage(&mut bytes);
            fs::write(entry, bytes).unwrap();
        }
        assert_eq!(project.check(&["src"]), clean);
    }
}

#[test]
fn a_run_killed_while_writing_leaves_nothing_harmful() {
    let project = project();
    let mut child = project
        .command(&["check", "src"])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while entries(&project).is_empty() {
        assert_eq!(
            child.try_wait().unwrap(),
            None,
            "the run ended and wrote nothing"
        );
    }
    child.kill().unwrap();
    child.wait().unwrap();
    project.write(".cache/stage-one/.tmpAbC123", "half an entry");
    project.check(&["src"]).succeeded();
    assert!(!check_and_watch(&project).1);
}

#[test]
fn a_large_project_gives_one_verdict_whether_or_not_javac_is_rehearsed() {
    let project = project();
    project.write("src/Limits.java", limits(3));
    for name in ["src/Long.java", "src/Longer.java"] {
        project.write(name, format!("/*{}*/", " ".repeat(9 << 20)));
    }
    let ((cold, has_compiled), (warm, has_compiled_again)) =
        (check_and_watch(&project), check_and_watch(&project));
    assert_eq!(cold.exited(1).says("overuse"), &warm);
    assert!(has_compiled && !has_compiled_again);
}

#[test]
fn eight_runs_at_once_agree() {
    let project = project();
    project.write("src/Limits.java", limits(3));
    let children: Vec<_> = (0..8)
        .map(|_| {
            project
                .command(&["check", "src", "--grade-timeout", "120"])
                .stdout(Stdio::piped())
                .spawn()
                .unwrap()
        })
        .collect();
    let runs: Vec<Run> = children
        .into_iter()
        .map(|child| child.wait_with_output().unwrap().into())
        .collect();
    let uncached = project.gradus(&["check", "src", "--no-cache"]);
    assert!(runs.iter().all(|run| run == uncached.exited(1)), "{runs:?}");
}

#[test]
fn a_folder_that_cannot_be_written_or_found_only_costs_time() {
    let project = project();
    // Even root can write neither in /proc nor below a file.
    for folder in [
        PathBuf::from("/proc/self"),
        project.path("src/Count.java/below"),
    ] {
        Run::of(
            project
                .command(&["check", "src"])
                .env("GRADUS_CACHE_DIR", folder),
        )
        .succeeded();
    }
    Run::of(
        project
            .command(&["check", "src"])
            .env_remove("GRADUS_CACHE_DIR")
            .env_remove("XDG_CACHE_HOME")
            .env_remove("HOME"),
    )
    .succeeded();
}

#[test]
fn it_is_in_the_users_cache_folder_and_private() {
    let project = project();
    project.check(&["src", "--no-cache"]).succeeded();
    assert!(!project.path(".cache").exists());
    Run::of(
        project
            .command(&["check", "src"])
            .env_remove("GRADUS_CACHE_DIR")
            .env("XDG_CACHE_HOME", project.path("xdg")),
    )
    .succeeded();
    assert_eq!(
        fs::metadata(project.path("xdg/gradus/stage-one"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o700
    );

    project.check(&["src"]).succeeded();
    fs::set_permissions(
        project.path(".cache/stage-one"),
        fs::Permissions::from_mode(0o777),
    )
    .unwrap();
    assert!(
        check_and_watch(&project).1,
        "entries that others could have planted were used"
    );
}

#[test]
fn old_entries_make_room() {
    let project = project();
    project.check(&["src"]).succeeded();
    for old in 0..10 {
        let file = fs::File::create(project.path(&format!(".cache/stage-one/old{old}"))).unwrap();
        file.set_len(10 << 20)
            .and_then(|()| file.set_modified(std::time::UNIX_EPOCH))
            .unwrap();
    }
    project.write("src/Limits.java", limits(3));
    project.check(&["src"]).exited(1);
    assert!(
        entries(&project)
            .iter()
            .map(|entry| entry.metadata().unwrap().len())
            .sum::<u64>()
            <= 64 << 20
    );
    assert!(!check_and_watch(&project).1);
}
