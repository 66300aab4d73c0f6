//! The Gradle plugin, in real builds of `examples/gradle`.

use crate::example::{Example, MAIN, VENUE, path_with, preview_source};
use crate::installation::{INSTALLATION, QUICK_JVM, VERSION, copy_tree};
use crate::support::{Run, actual_version, jdk};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;

const LIBRARY_JAR: &str = "library/build/libs/library-1.0.jar";

fn command(example: &Example, repository: &Path, arguments: &[&str]) -> Command {
    let home = INSTALLATION.folder.join("gradle-home");
    let mut command = example.program("gradle");
    // The daemon outlives each test's folder, and then stops by itself.
    command
        .env("GRADLE_USER_HOME", &home)
        .env("GRADUS_CACHE_DIR", home.join("gradus"))
        .env("GRADLE_OPTS", QUICK_JVM);
    command.args([
        "--offline",
        "--console=plain",
        "-Dorg.gradle.daemon.idletimeout=15000",
    ]);
    command
        .arg(format!("-Dorg.gradle.jvmargs={QUICK_JVM}"))
        .arg(format!("-Dmaven.repo.local={}", repository.display()));
    command.args(arguments);
    command
}

/// One at a time, so that all builds share one warm daemon.
fn gradle(example: &Example, arguments: &[&str]) -> Run {
    static DAEMON: Mutex<()> = Mutex::new(());
    let mut command = command(example, &INSTALLATION.repository, arguments);
    let _turn = DAEMON
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner());
    Run::of(&mut command)
}

pub fn configure(example: &Example, project: &str, script: &str) {
    let file = format!("{project}/build.gradle");
    example.write(
        &file,
        fs::read_to_string(example.path(&file)).unwrap_or_default() + script + "\n",
    );
}

#[test]
fn a_clean_build_passes_and_is_then_up_to_date_and_cached() {
    let example = Example::copy("gradle");
    gradle(&example, &["build", "--build-cache"])
        .succeeded()
        .says(":application:gradusMain\n");
    assert!(example.has_signatures(LIBRARY_JAR));
    example.assert_application_runs("build/libs");
    example.assert_editor_follows_the_build();

    let again = gradle(&example, &["build"]);
    again.succeeded().says(":application:gradusMain UP-TO-DATE");
    assert!(!again.stdout.contains("executed"), "{}", again.stdout);

    let elsewhere = Example::copy("gradle");
    gradle(&elsewhere, &["build", "--build-cache"])
        .succeeded()
        .says(":library:gradusMain FROM-CACHE");
    assert!(elsewhere.has_signatures(LIBRARY_JAR));
}

#[test]
fn a_fault_across_projects_fails_unless_skipped() {
    let example = Example::copy("gradle");
    let (overuse, leak) = (example.plant_overuse(), example.plant_leak());
    gradle(&example, &["check"])
        .exited(1)
        .says("error[overuse]")
        .says(&overuse)
        .says("error[grade-mismatch]")
        .says(&leak);
    gradle(
        &example,
        &["build", "-Pgradus.skip", "-Pgradus.executable=absent"],
    )
    .succeeded()
    .says(":application:gradusMain SKIPPED");
}

#[test]
fn a_changed_grade_upstream_is_checked_downstream() {
    let example = Example::copy("gradle");
    gradle(&example, &[":application:check"]).succeeded();
    example.replace(VENUE, "admit(@Once Ticket", "admit(@gradus.Uses(2) Ticket");
    gradle(&example, &[":application:check"])
        .exited(1)
        .says("Main.java")
        .says("error[overuse]");
}

#[test]
fn tests_are_bound_by_the_grades_of_their_project() {
    let example = Example::copy("gradle");
    let place = example.plant_leak_in_tests();
    gradle(&example, &["check", "-Pgradus.format=concise"])
        .exited(1)
        .says(&place)
        .says(": error[grade-mismatch]");
}

#[test]
fn signatures_do_not_outlive_the_classes_they_describe() {
    let example = Example::copy("gradle");
    gradle(&example, &[":library:jar"]).succeeded();
    assert!(example.has_signatures(LIBRARY_JAR));
    example.replace(VENUE, "admit(@Once Ticket", "admit(@gradus.Uses(2) Ticket");
    gradle(&example, &["check", "-x", ":library:gradusMain"])
        .exited(1)
        .says("Main.java")
        .says("no exported signatures");
    assert!(!example.has_signatures(LIBRARY_JAR));
}

#[test]
fn stubs_and_excludes_are_inputs() {
    let example = Example::copy("gradle");
    let stub = "application/stubs/till.stub";
    let place = example.plant_fault_that_needs_a_stub(stub);
    example.replace(stub, "Uses(2)", "Uses(1)");
    let excluded = "class Old { void twice(@gradus.Once String s) { twice(s); twice(s); } }";
    example.write("application/src/main/java/Old.java", excluded);
    example.plant_faulty_class("application/src/main/java/legacy/Older.java");
    // A project whose files are all excluded still exports. `caf*` names only a folder above the project.
    configure(&example, "library", "gradus.excludes = ['*.java']");
    let excludes = "[\"${'Old'}.java\", 'src/main/java/legacy', 'caf*']";
    configure(
        &example,
        "application",
        &format!("gradus {{ stubs = ['stubs']; excludes = {excludes} }}"),
    );
    gradle(&example, &[":application:check"]).succeeded();
    example.replace(stub, "Uses(1)", "Uses(2)");
    gradle(&example, &[":application:check"])
        .exited(1)
        .says(&place)
        .says("error[overuse]");
}

#[test]
fn gradus_toml_and_its_stubs_are_never_stale() {
    let example = Example::copy("gradle");
    let check = |more: &[&str]| gradle(&example, &[&[":grades:check"], more].concat());
    check(&[]).succeeded();
    example.write("gradus.toml", "strikt = true\n");
    check(&[]).exited(1).says("unknown key `strikt`");

    example.write("gradus.toml", "stubs = [\"string.stub\"]\n");
    example.write("string.stub", "package java.lang;\nclass String {}\n");
    check(&["-Pgradus.failOnWarning"]).succeeded();
    example.replace(
        "string.stub",
        "{}",
        "{ void absent(@gradus.Once String s); }",
    );
    check(&["-Pgradus.failOnWarning"])
        .exited(1)
        .says("warning[unused-stub]");
    check(&[]).succeeded().says("warning[unused-stub]");
}

#[test]
fn strict_is_a_setting_and_a_property() {
    let example = Example::copy("gradle");
    configure(&example, "library", "gradus.strict = true");
    gradle(&example, &[":library:check"])
        .exited(1)
        .says("error[missing-grade]");
    gradle(&example, &[":library:check", "-Pgradus.strict=false"]).succeeded();
    gradle(&example, &[":library:check", "-Pgradus.strict=no"])
        .exited(1)
        .says("`gradus.strict` must be true or false");
}

#[test]
fn any_source_set_is_checked_as_it_is_compiled() {
    let example = Example::copy("gradle");
    example.add_generating_processor();
    example.write(
        "library/src/extra/java/Latin.java",
        b"class Latin { int caf\xe9; }",
    );
    let script = format!(
        "sourceSets {{ extra }}
        dependencies {{ extraImplementation project(':grades'), 'gradus:gradus-runtime:{VERSION}' }}
        compileExtraJava.options.with {{
          encoding = 'ISO-8859-1'
          fork = true
          forkOptions.javaHome = new File('{}')
          annotationProcessorPath = sourceSets.extra.compileClasspath
          annotationProcessorGeneratedSourcesDirectory = file('build/made')
          compilerArgs += ['-processor', 'Generator']
        }}",
        jdk(25).display()
    );
    configure(&example, "library", &script);
    let run = gradle(&example, &[":library:check"]);
    run.exited(1)
        .says(&example.place("library/build/made/Generated.java", 1))
        .says("1 error");
    let arguments = example.read("library/build/tmp/gradusExtra/check.args");
    assert!(
        arguments.contains(&format!("--java-home={}", jdk(25).display())),
        "{arguments}"
    );
}

#[test]
fn an_explicit_binary_must_have_the_plugins_version() {
    let example = Example::copy("gradle");
    example.other_release();
    configure(&example, "grades", "gradus.executable = '../other/gradus'");
    gradle(&example, &[":grades:check"])
        .exited(1)
        .says(&format!(
            "`gradus 0.0.1`, but this plugin needs `gradus {VERSION}`"
        ));
}

#[test]
fn path_is_tried_when_the_repositories_have_no_binary() {
    let example = Example::copy("gradle");
    let repository = example.path("repository");
    copy_tree(
        &INSTALLATION.repository.join("gradus"),
        &repository.join("gradus"),
    );
    fs::remove_dir_all(repository.join("gradus/gradus")).unwrap();
    // A daemon would keep the PATH that it was started with.
    let check = |folder| {
        Run::of(
            command(&example, &repository, &[":grades:check", "--no-daemon"])
                .env("PATH", path_with(folder)),
        )
    };
    check(None)
        .exited(1)
        .says("not on PATH, and gradus:gradus:")
        .says("make install");
    check(INSTALLATION.binary().parent())
        .succeeded()
        .says(":grades:gradusMain\n");
}

#[test]
fn a_project_without_source_sets_says_so_and_can_name_its_sources() {
    let example = Example::copy("gradle");
    example.replace("settings.gradle", "include ", "include 'phone', 'empty', ");
    example.replace(
        "build.gradle",
        "subprojects {",
        "configure(subprojects - project('phone') - project('empty')) {",
    );
    configure(&example, "empty", "apply plugin: 'gradus'");
    configure(
        &example,
        "phone",
        "apply plugin: 'gradus'\nrepositories { mavenLocal() }",
    );
    let main = "phone/src/main/java/Main.java";
    example.write(main, example.read(MAIN));
    gradle(&example, &[":empty:check"])
        .succeeded()
        .says("Gradus checked nothing in project ':empty'");
    gradle(&example, &[":phone:check"])
        .exited(1)
        .says("Gradus checked nothing in project ':phone'")
        .says("sources =");
    gradle(&example, &[":phone:check", "-Pgradus.skip"]).succeeded();

    let script = format!(
        "configurations {{ libraries }}
        dependencies {{ libraries project(':library'), project(':grades'), 'gradus:gradus-runtime:{VERSION}' }}
        gradus {{ sources = ['src/mian']; classpath = [configurations.libraries] }}"
    );
    configure(&example, "phone", &script);
    gradle(&example, &[":phone:check"])
        .exited(1)
        .says("hold no .java file");
    example.replace("phone/build.gradle", "'src/mian'", "'src/mian', 'src/main'");
    gradle(&example, &[":phone:check"])
        .succeeded()
        .says(":phone:gradusNamedSources\n")
        .says("mian`, named in");
    let place = example.replace(main, "// venue.tellStaff(", "venue.tellStaff(");
    gradle(&example, &[":phone:check"])
        .exited(1)
        .says(&place)
        .says("error[grade-mismatch]");
}

#[test]
fn java_that_no_source_set_compiles_is_named() {
    let example = Example::copy("gradle");
    example.plant_faulty_class("grades/src/main/groovy/Joint.java");
    configure(
        &example,
        "grades",
        "apply plugin: 'groovy'\ntask compileOther(type: JavaCompile)",
    );
    gradle(&example, &[":grades:gradusUncheckedSources"])
        .succeeded()
        .says("does not check the sources of `compileOther`")
        .says("Joint.java`, which no Java compile task");
}

#[test]
fn a_dependency_without_a_jar_delivers_its_grades() {
    let example = Example::copy("gradle");
    let check = || gradle(&example, &[":application:check", "-Pgradus.failOnWarning"]);
    // The jar that is left from before describes other grades.
    gradle(&example, &[":library:jar"]).succeeded();
    example.replace(VENUE, "admit(@Once Ticket", "admit(@gradus.Uses(2) Ticket");
    configure(&example, "library", "jar.enabled = false");
    check().exited(1).says("Main.java").says("error[overuse]");
    gradle(
        &example,
        &[
            ":application:check",
            "-x",
            ":library:gradusMain",
            "-x",
            ":library:jar",
        ],
    )
    .exited(1)
    .says("error[overuse]");

    fs::remove_file(example.path(LIBRARY_JAR)).unwrap();
    example.replace(VENUE, "admit(@gradus.Uses(2) Ticket", "admit(@Once Ticket");
    check().succeeded();

    let output = "evaluationDependsOn(':library').sourceSets.main.output";
    example.replace("application/build.gradle", "project(':library')", output);
    let place = example.plant_leak();
    check()
        .exited(1)
        .says(&place)
        .says("error[grade-mismatch]")
        .says("1 error");
}

#[test]
fn the_compilers_release_and_preview_features_are_used() {
    let example = Example::copy("gradle");
    let version = actual_version(17);
    example.write(
        "application/src/main/java/Preview.java",
        preview_source(version),
    );
    example.write("library/src/old/java/Old.java", "class Old {}");
    example.write("library/src/older/java/Older.java", "class Older {}");
    let script = "sourceSets { old; older }
        compileOldJava.options.compilerArgs += ['--release', \"${11}\"]
        compileOlderJava { sourceCompatibility = '1.8'; targetCompatibility = '1.8' }";
    configure(&example, "library", script);
    let script = format!(
        "compileJava.options.compilerArgs += ['--release', '{version}', '--enable-preview']"
    );
    configure(&example, "application", &script);
    let run = gradle(&example, &["check", "--continue"]);
    run.exited(1)
        .says("Preview.java:2:")
        .says("error[overuse]")
        .says("1 error");
    for (task, release) in [("gradusOld", 11), ("gradusOlder", 8)] {
        let language = example.language_in(&format!("library/build/tmp/{task}/check.args"));
        assert_eq!(
            language,
            format!("--release={release} --enable-preview=false")
        );
    }
}

#[test]
fn grades_inference_and_a_baseline_are_settings() {
    let example = Example::copy("gradle");
    let leak = example.plant_ungraded_leak("grades");
    example.write("grades/src/test/java/Test.java", "class Test {}");
    configure(
        &example,
        "grades",
        "gradus { infer = true; grades = ['Plain.word=@Private'] }",
    );
    gradle(&example, &[":grades:check"]).exited(1).says(&leak);
    example.record_baseline("grades", "build/tmp/gradusMain/check.args");
    let with_baseline = [":grades:check", "-Pgradus.baseline=known.json"];
    gradle(&example, &with_baseline).succeeded();
    example.write("grades/known.json", r#"{"version": 1, "findings": []}"#);
    gradle(&example, &with_baseline).exited(1).says(&leak);
}
