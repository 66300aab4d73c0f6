//! The Maven plugin checks what the compiler plugin compiles, in the language that it compiles.

use crate::example::{Example, SIGNATURES, preview_source};
use crate::maven::{configure, maven};
use crate::support::{Run, actual_version};
use std::fs;

const LATER: &str = "has not run yet";

fn roots(folders: &[&str]) -> String {
    let root =
        |folder| format!("<compileSourceRoot>${{project.basedir}}/{folder}</compileSourceRoot>");
    format!(
        "<compileSourceRoots>{}</compileSourceRoots>",
        folders.iter().map(root).collect::<String>()
    )
}

fn execution(id: &str, goal: &str, settings: &str) -> String {
    format!(
        "<execution><id>{id}</id><goals><goal>{goal}</goal></goals><configuration>{settings}</configuration></execution>"
    )
}

fn configure_compiler(example: &Example, settings: &str, executions: &[String]) {
    let settings = format!(
        "<configuration>{settings}</configuration><executions>{}</executions>",
        executions.concat()
    );
    configure(example, "grades", "maven-compiler-plugin", &settings);
}

fn in_grades(example: &Example, goals: &[&str]) -> Run {
    maven(example, &[&["--projects", "grades"], goals].concat())
}

#[test]
fn the_roots_of_the_plugin_and_of_each_execution_are_checked() {
    let example = Example::copy("maven");
    let switched_off = execution("off", "compile", &roots(&["off"]))
        .replace("<goals>", "<phase>none</phase><goals>");
    let executions = [
        execution("more", "compile", &roots(&["more"])),
        switched_off,
        execution("default-testCompile", "testCompile", &roots(&["tests"])),
        execution(
            "more-tests",
            "testCompile",
            "<compileSourceRoots>${project.testCompileSourceRoots}</compileSourceRoots>",
        ),
    ];
    configure_compiler(&example, &roots(&["src/main/java", "shared"]), &executions);
    let main = ["grades/shared/Shared.java", "grades/more/More.java"];
    let tests = [
        "grades/tests/First.java",
        "grades/src/test/java/Second.java",
    ];
    example.plant_faulty_class("grades/off/Off.java");
    let [in_main, in_tests] =
        [main, tests].map(|files| files.map(|file| example.plant_faulty_class(file)));

    let run = in_grades(&example, &["test-compile"]);
    run.exited(1)
        .says(&in_main[0])
        .says(&in_main[1])
        .says("2 errors")
        .says(&format!("`more` {LATER}"));
    for file in main {
        example.replace(file, "twice(s); ", "");
    }
    in_grades(&example, &["test-compile"])
        .exited(1)
        .says(&in_tests[0])
        .says(&in_tests[1])
        .says("2 errors");
    let signatures =
        fs::read_to_string(example.path("grades/target/classes").join(SIGNATURES)).unwrap();
    assert!(
        ["\"Shared\"", "\"More\"", "Clearance"]
            .iter()
            .all(|class| signatures.contains(class)),
        "{signatures}"
    );

    // The compiler agrees about what the sources are.
    in_grades(&example, &["test-compile", "-Dgradus.skip"]).succeeded();
    let is_compiled = |class| {
        example
            .path(&format!("grades/target/{class}.class"))
            .exists()
    };
    assert!(
        [
            "classes/Shared",
            "classes/More",
            "test-classes/First",
            "test-classes/Second"
        ]
        .into_iter()
        .all(is_compiled)
    );
    assert!(!is_compiled("classes/Off"));
}

#[test]
fn each_version_of_a_multi_release_jar_is_checked_on_its_own() {
    let example = Example::copy("maven");
    let version = |release: u32| {
        let settings =
            format!("<release>{release}</release><multiReleaseOutput>true</multiReleaseOutput>");
        execution(
            &format!("java{release}"),
            "compile",
            &(roots(&[&format!("java{release}")]) + &settings),
        )
    };
    configure_compiler(
        &example,
        "<release>16</release>",
        &[version(16), version(17)],
    );
    example.write("grades/src/main/java/Till.java", "class Till {}");
    example.write(
        "grades/java16/Till.java",
        "class Till { static void count(@gradus.Uses(2) String s) {} }",
    );
    example.write(
        "grades/java17/Shop.java",
        "class Shop { void buy(@gradus.Uses(2) String s) { Till.count(s); } }",
    );
    in_grades(&example, &["compile", "-Dgradus.skip"]).succeeded();
    let place = example.replace("grades/java17/Shop.java", "Uses(2)", "Once");
    in_grades(&example, &["compile"])
        .exited(1)
        .says(&place)
        .says("error[overuse]")
        .says("1 error");
    assert_eq!(
        example.language_in("grades/target/gradus/classes-2/check.args"),
        "--release=17 --enable-preview=false"
    );
    assert!(
        !example
            .path("grades/target/classes/META-INF/versions/16")
            .join(SIGNATURES)
            .exists()
    );
}

#[test]
fn a_check_without_a_build_takes_the_last_generated_sources_and_says_so() {
    let example = Example::copy("maven");
    in_grades(&example, &["gradus:check"])
        .succeeded()
        .says(LATER)
        .says("mvn compile gradus:check");

    // As with a root that a plugin adds, only the build that compiled this one knew of it.
    configure_compiler(&example, &roots(&["src/main/java", "${added}"]), &[]);
    example.write("grades/target/made/Made.java", "class Made {}");
    let built = in_grades(
        &example,
        &["compile", "gradus:check", "-Dadded=target/made"],
    );
    assert!(
        !built.succeeded().stdout.contains(LATER),
        "{}",
        built.stdout
    );
    let added = example.plant_faulty_class("grades/target/made/Made.java");
    let processed =
        example.plant_faulty_class("grades/target/generated-sources/annotations/Processed.java");
    in_grades(&example, &["gradus:check", "-Dadded=absent"])
        .exited(1)
        .says(&added)
        .says(&processed)
        .says(LATER);
}

#[test]
fn the_compilers_release_and_preview_features_are_used() {
    let example = Example::copy("maven");
    let version = actual_version(17);
    example.replace(
        "pom.xml",
        "<maven.compiler.release>17</maven.compiler.release>",
        "",
    );
    let apart = |id: &str, settings: &str| {
        example.write(&format!("grades/{id}/Plain.java"), "class Plain {}");
        execution(
            id,
            "compile",
            &format!(
                "{}<outputDirectory>target/{id}</outputDirectory>{settings}",
                roots(&[id])
            ),
        )
    };
    let preview = "<compilerArgs><arg>--enable-preview</arg></compilerArgs>";
    let executions = [
        apart("source", "<source>1.8</source><target>1.8</target>"),
        apart(
            "arguments",
            "<compilerArgs><arg>-source</arg><arg>11</arg></compilerArgs>",
        ),
        apart(
            "setting",
            &format!("<release>{version}</release><enablePreview>true</enablePreview>"),
        ),
        execution(
            "default-testCompile",
            "testCompile",
            &format!("<testRelease>{version}</testRelease>{preview}"),
        ),
    ];
    configure_compiler(&example, "", &executions);
    example.write("grades/src/test/java/Preview.java", preview_source(version));
    let run = in_grades(
        &example,
        &[
            "test-compile",
            "-Dmaven.compiler.source=16",
            "-Dmaven.compiler.target=16",
        ],
    );
    run.exited(1)
        .says("Preview.java:2:")
        .says("error[overuse]")
        .says("1 error");
    for (folder, release, has_preview) in [
        ("classes", 16, false),
        ("classes-1", 8, false),
        ("classes-2", 11, false),
        ("classes-3", version, true),
    ] {
        let language = example.language_in(&format!("grades/target/gradus/{folder}/check.args"));
        assert_eq!(
            language,
            format!("--release={release} --enable-preview={has_preview}")
        );
    }
    assert!(
        example
            .path("grades/target/source")
            .join(SIGNATURES)
            .exists()
    );
}
