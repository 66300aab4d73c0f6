//! `gradus.toml`, argument files, excludes, and which files a path stands for.

use crate::support::{Project, Run};
use crate::{CLEAN, TWICE};

#[test]
fn a_missing_or_empty_path_is_a_bad_invocation() {
    let project = Project::with(&[("notes/readme.txt", ""), ("Clean.java", CLEAN)]);
    project
        .gradus(&["check", "Clean.java", "nowhere"])
        .exited(2)
        .says("cannot read `nowhere`");
    project
        .gradus(&["check", "Clean.java", "notes"])
        .exited(2)
        .says("`notes` holds no .java");
    project.gradus(&["check", "notes/readme.txt"]).exited(2);
    project
        .gradus(&["check", "--grade-timeout", "-1"])
        .exited(2)
        .says("positive number");
    project
        .gradus(&["check", "--encoding", "klingon"])
        .exited(2)
        .says("unknown encoding `klingon`");
    project.gradus(&["check", "--no-such-flag"]).exited(2);
}

#[test]
fn the_nearest_settings_file_applies_and_flags_win() {
    let settings = "\u{FEFF}strict = true\r\nformat = \"json\"\r\nexclude = [\"old\"]\r\n";
    let project = Project::with(&[
        ("gradus.toml", settings),
        ("src/Clean.java", CLEAN),
        ("src/old/Twice.java", TWICE),
    ]);
    let in_src =
        |arguments: &[&str]| Run::of(project.command(arguments).current_dir(project.path("src")));
    assert_eq!(
        in_src(&["check"]).findings(),
        ["Clean.java:1 missing-grade"]
    );
    in_src(&["check", "--strict=false", "--format", "human"])
        .succeeded()
        .says("Checked 1 file");
    assert_eq!(
        in_src(&["check", "--strict=false", "--exclude", "Clean.java"]).findings(),
        ["old/Twice.java:3 overuse"]
    );
    in_src(&["check", "--no-config"])
        .exited(1)
        .says("error[overuse]");
}

#[test]
fn paths_in_the_settings_file_start_from_its_folder() {
    let project = Project::with(&[
        ("app/gradus.toml", "paths = [\"src\"]\nexport = \"out\""),
        ("app/src/Clean.java", CLEAN),
        ("app/other/Twice.java", TWICE),
    ]);
    project
        .gradus(&["check", "--config", "app/gradus.toml"])
        .succeeded();
    assert!(
        project
            .path("app/out/META-INF/gradus/signatures.json")
            .exists()
    );
}

#[test]
fn a_bad_settings_file_is_refused_with_its_cause() {
    let cases = [
        ("strcit = true", "did you mean `strict`?"),
        ("deny_warnings = true", "did you mean `deny-warnings`?"),
        ("zzz = 1", "the keys are"),
        ("strict = \"yes\"", "line 1"),
        ("strict =", "line 1"),
    ];
    for (settings, cause) in cases {
        Project::with(&[("gradus.toml", settings), ("Clean.java", CLEAN)])
            .gradus(&["check"])
            .exited(2)
            .says("gradus.toml")
            .says(cause);
    }
}

#[test]
fn an_excluded_file_still_binds_its_callers() {
    let caller = "class Caller { void go(Twice t, @gradus.Once Object o) { t.use(o); t.use(o); } }";
    let project = Project::with(&[("gen/Twice.java", TWICE), ("Caller.java", caller)]);
    assert_eq!(
        project.check(&["--exclude", "gen/**"]).findings(),
        ["Caller.java:1 overuse"]
    );
}

#[test]
fn a_pattern_never_matches_a_folder_above_what_is_checked() {
    let project = Project::with(&[
        ("test/project/src/Twice.java", TWICE),
        (
            "test/project/src/test/Old.java",
            &TWICE.replace("Twice", "Old"),
        ),
        ("elsewhere/notes.txt", ""),
    ]);
    let absolute = project.path("test/project");
    let assert_only_old_is_excluded = |folder: &str, arguments: &[&str]| {
        let mut command = project.command(&["check", "--format", "json"]);
        let found = Run::of(command.args(arguments).current_dir(project.path(folder))).findings();
        assert!(
            matches!(&found[..], [only] if only.ends_with("src/Twice.java:3 overuse")),
            "{arguments:?}: {found:?}"
        );
    };
    let ways = [
        ("elsewhere", absolute.to_str().unwrap()),
        ("elsewhere", "../test/project"),
        ("", "test/project"),
    ];
    for (folder, path) in ways {
        for pattern in ["**/test/**", "test", "test/**", "**/test/**/*.java"] {
            assert_only_old_is_excluded(folder, &[path, "--exclude", pattern]);
        }
    }
    assert_only_old_is_excluded("", &["test", "--exclude", "**/test/**"]);
    assert_only_old_is_excluded(
        "elsewhere",
        &["../test/project/src/Twice.java", "--exclude", "test"],
    );
    project.write("test/project/gradus.toml", "exclude = [\"**/test/**\"]");
    for (folder, path) in ways {
        assert_only_old_is_excluded(folder, &[path, &format!("{path}/src/test")]);
    }
}

#[test]
fn a_pattern_may_spell_out_a_path() {
    let project = Project::with(&[("src/gen/Twice.java", TWICE), ("lib/Clean.java", CLEAN)]);
    let (absolute, file) = (project.path("src/gen"), project.path("src/gen/Twice.java"));
    for pattern in [
        "src/gen/**",
        "./src",
        "src/*/Twice.java",
        absolute.to_str().unwrap(),
    ] {
        for path in [".", "src", file.to_str().unwrap()] {
            project
                .gradus(&["check", path, "lib", "--exclude", pattern])
                .succeeded()
                .says("Checked 1 file");
        }
    }
}

#[test]
fn a_check_of_no_file_passes_only_when_allowed() {
    let project = Project::with(&[("src/Twice.java", TWICE), ("empty/notes.txt", "")]);
    let all_excluded = ["check", "src", "--exclude", "*.java", "--export", "classes"];
    project
        .gradus(&all_excluded)
        .exited(2)
        .says("every source is excluded by `*.java`")
        .says("--allow-empty");
    assert!(!project.path("classes").exists());
    Run::of(project.command(&all_excluded).arg("--allow-empty"))
        .succeeded()
        .says("Checked no files");
    assert!(
        project
            .path("classes/META-INF/gradus/signatures.json")
            .exists()
    );
    project
        .gradus(&["check", "--allow-empty", "empty"])
        .succeeded()
        .says("Checked no files");
    project
        .gradus(&["check", "--allow-empty", "empty", "src"])
        .exited(1);
    project
        .gradus(&["check", "--allow-empty", "absent"])
        .exited(2);
    project.write("gradus.toml", "allow-empty = true");
    project.gradus(&["check", "empty"]).succeeded();
    project
        .gradus(&["check", "empty", "--allow-empty=false"])
        .exited(2);
}

#[test]
fn argument_files_take_plain_lines_and_javacs_quoting() {
    let arguments = "\u{FEFF}# a comment\r\n--format json\r\nmy src/Twice.java\r\n\"odd \\\"name\\\".java\" 'Clean.java'\r\n";
    let project = Project::with(&[
        ("my src/Twice.java", TWICE),
        ("odd \"name\".java", ""),
        ("Clean.java", CLEAN),
        ("arguments", arguments),
        ("open", "\"a"),
    ]);
    assert_eq!(
        project
            .gradus(&["check", "@arguments"])
            .says("\"files\":3")
            .findings(),
        ["my src/Twice.java:3 overuse"]
    );
    project
        .gradus(&["check", "@absent"])
        .exited(2)
        .says("argument file `absent`");
    project
        .gradus(&["check", "@open"])
        .exited(2)
        .says("quote is not closed");
}

#[test]
fn build_output_is_skipped_but_packages_of_that_name_are_not() {
    let in_package = |package: &str| format!("package {package}; {TWICE}");
    let project = Project::with(&[
        ("pom.xml", ""),
        ("target/generated-sources/a/Twice.java", &in_package("a")),
        ("build/tmp/Twice.java", &in_package("b")),
        (".git/Twice.java", TWICE),
        ("build/Twice.java", &in_package("build")),
        ("src/c/target/Twice.java", &in_package("c.target")),
        (
            "src/d/build/generated/Twice.java",
            &in_package("d.build.generated"),
        ),
        ("out/src/e/Twice.java", &in_package("e")),
    ]);
    let checked = [
        "build",
        "out/src/e",
        "src/c/target",
        "src/d/build/generated",
    ];
    assert_eq!(
        project.check(&[]).findings(),
        checked.map(|folder| format!("{folder}/Twice.java:3 overuse"))
    );
    assert_eq!(
        project.check(&["target"]).findings(),
        ["target/generated-sources/a/Twice.java:3 overuse"]
    );
}

#[test]
fn javac_reports_plain_errors_only_when_asked() {
    let project = Project::with(&[("A.java", "class A {\n  String 𝒳 = \"𝒳\"; int n = \"\";\n}")]);
    project.check(&[]).succeeded();
    let found = &project.check(&["--javac"]).exited(1).diagnostics()[0];
    assert_eq!(
        (
            found["code"].as_str(),
            found["line"].as_u64(),
            found["column"].as_u64()
        ),
        (Some("java"), Some(2), Some(27))
    );
}
