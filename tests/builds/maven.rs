//! The Maven plugin, in real builds of `examples/maven`.

use crate::example::{Example, MAIN, SIGNATURES, VENUE, path_with};
use crate::installation::{INSTALLATION, QUICK_JVM, VERSION};
use crate::support::{Run, jdk};
use std::fs;
use std::io::read_to_string;
use std::process::Command;
use std::sync::{Mutex, Once};

fn command(example: &Example, arguments: &[&str]) -> Command {
    let mut command = example.program("mvn");
    command
        .env("MAVEN_OPTS", QUICK_JVM)
        // Most builds have the same grade code, which is then compiled once.
        .env("GRADUS_CACHE_DIR", INSTALLATION.folder.join("maven-cache"))
        .arg("--batch-mode")
        .args(arguments);
    command.arg(format!(
        "-Dmaven.repo.local={}",
        INSTALLATION.repository.display()
    ));
    command
}

/// One at a time, since Maven 3.8 does not lock its repository.
pub fn online(example: &Example, arguments: &[&str]) -> Run {
    static DOWNLOADING: Mutex<()> = Mutex::new(());
    let _turn = DOWNLOADING
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner());
    Run::of(&mut command(example, arguments))
}

fn offline(example: &Example, arguments: &[&str]) -> Command {
    static DOWNLOAD: Once = Once::new();
    DOWNLOAD.call_once(|| {
        online(&Example::copy("maven"), &["verify", "--projects", "grades"]).succeeded();
    });
    command(example, &[&["--offline"], arguments].concat())
}

pub fn maven(example: &Example, arguments: &[&str]) -> Run {
    Run::of(&mut offline(example, arguments))
}

pub fn configure(example: &Example, module: &str, plugin: &str, settings: &str) {
    let group = if plugin.starts_with("gradus") {
        "gradus"
    } else {
        "org.apache.maven.plugins"
    };
    let plugin = format!(
        "<plugin><groupId>{group}</groupId><artifactId>{plugin}</artifactId>{settings}</plugin>"
    );
    let build = format!("<build><plugins>{plugin}</plugins></build></project>");
    example.replace(&format!("{module}/pom.xml"), "</project>", &build);
}

pub fn configure_gradus(example: &Example, module: &str, settings: &str) {
    configure(
        example,
        module,
        "gradus-maven-plugin",
        &format!("<configuration>{settings}</configuration>"),
    );
}

#[track_caller]
fn assert_checked_with_jdk(example: &Example, module: &str, version: u32) {
    let arguments = example.read(&format!("{module}/target/gradus/classes/check.args"));
    let home = arguments
        .lines()
        .find_map(|line| line.trim_matches('"').strip_prefix("--java-home="))
        .unwrap();
    assert_eq!(
        fs::canonicalize(home).unwrap(),
        jdk(version).canonicalize().unwrap()
    );
}

#[test]
fn a_clean_build_passes_in_parallel_and_its_application_needs_no_gradus() {
    let example = Example::copy("maven");
    let run = maven(&example, &["verify", "--threads", "2"]);
    assert!(
        !run.succeeded().stdout.contains("[WARNING]"),
        "{}",
        run.stdout
    );
    assert_checked_with_jdk(&example, "application", 17);
    assert!(example.has_signatures("library/target/library-1.0.jar"));
    example.assert_application_runs("target");
    example.assert_editor_follows_the_build();

    let date = || {
        fs::metadata(example.path("library/target/library-1.0.jar"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let first = date();
    maven(&example, &["verify"]).succeeded();
    assert_eq!(date(), first, "an unchanged module was packaged again");
}

#[test]
fn a_clean_build_passes_on_jdk_25() {
    let example = Example::copy("maven");
    Run::of(offline(&example, &["verify"]).env("JAVA_HOME", jdk(25))).succeeded();
    assert_checked_with_jdk(&example, "application", 25);
}

#[test]
fn a_fault_across_modules_fails_on_jdk_17_and_25() {
    for (version, phase) in [(17, "compile"), (25, "verify")] {
        let example = Example::copy("maven");
        let (overuse, leak) = (example.plant_overuse(), example.plant_leak());
        let run = Run::of(offline(&example, &[phase]).env("JAVA_HOME", jdk(version)));
        run.exited(1)
            .says("[ERROR] error[overuse]")
            .says(&overuse)
            .says("[ERROR] error[grade-mismatch]")
            .says(&leak);
        assert_checked_with_jdk(&example, "application", version);
    }
}

#[test]
fn tests_are_bound_by_the_grades_of_their_module() {
    let example = Example::copy("maven");
    let place = example.plant_leak_in_tests();
    maven(&example, &["test", "-Dgradus.format=concise"])
        .exited(1)
        .says(&format!("[ERROR] {place}"))
        .says("error[grade-mismatch]");
    maven(&example, &["test", "-Dmaven.test.skip"]).succeeded();
}

#[test]
fn skip_passes_a_fault_and_needs_no_binary() {
    let example = Example::copy("maven");
    example.plant_overuse();
    example.plant_leak_in_tests();
    maven(
        &example,
        &["verify", "-Dgradus.skip", "-Dgradus.executable=absent"],
    )
    .succeeded()
    .says("Skipping the Gradus check");
}

#[test]
fn a_skipped_or_failed_module_keeps_no_signatures() {
    let example = Example::copy("maven");
    let signatures = example.path("library/target/classes").join(SIGNATURES);
    maven(&example, &["package"]).succeeded();
    let venue = example.read(VENUE);

    example.replace(VENUE, "staffNote = note;", "staffNote = vaultCode;");
    maven(&example, &["compile"]).exited(1).says("Venue.java");
    assert!(!signatures.exists());
    example.write(VENUE, venue);
    maven(&example, &["package"]).succeeded();
    assert!(signatures.exists());

    configure_gradus(&example, "library", "<skip>true</skip>");
    maven(&example, &["package"])
        .exited(1)
        .says("Main.java")
        .says("no exported signatures");
    assert!(!example.has_signatures("library/target/library-1.0.jar"));
}

#[test]
fn stubs_and_excludes_reach_the_checker() {
    let example = Example::copy("maven");
    let stubbed = example.plant_fault_that_needs_a_stub("application/my \"stubs\"/till.stub");
    let excluded = "class Old { void twice(@gradus.Once String s) { twice(s); twice(s); } }";
    example.write("application/src/main/java/-old/Old.java", excluded);
    example.write(
        "application/src/main/java/Older.java",
        excluded.replace("Old", "Older"),
    );
    // A module whose files are all excluded still exports. `café*` names only a folder above the module.
    let leak = example.plant_leak();
    configure_gradus(
        &example,
        "library",
        "<excludes><exclude>*.java</exclude></excludes>",
    );
    configure_gradus(
        &example,
        "application",
        "<stubs><stub>my \"stubs\"</stub></stubs>
        <excludes><exclude>-old</exclude><exclude>src/main/java/Older.java</exclude><exclude>café*</exclude></excludes>",
    );
    let run = maven(&example, &["compile"]);
    run.exited(1)
        .says(&stubbed)
        .says("error[overuse]")
        .says(&leak)
        .says("error[grade-mismatch]")
        .says("2 errors");
    assert!(!run.stdout.contains("Old.java"), "{}", run.stdout);
}

#[test]
fn warnings_fail_only_on_request() {
    let example = Example::copy("maven");
    example.write(
        "grades/unused.stub",
        "package java.lang;\nclass String { void absent(@gradus.Once String s); }\n",
    );
    configure_gradus(
        &example,
        "grades",
        "<stubs><stub>unused.stub</stub></stubs>",
    );
    maven(&example, &["compile", "-pl", "grades"])
        .succeeded()
        .says("[WARNING] warning[unused-stub]");
    maven(
        &example,
        &["compile", "-pl", "grades", "-Dgradus.failOnWarning"],
    )
    .exited(1)
    .says("warning[unused-stub]");
}

#[test]
fn the_plugins_settings_win_over_gradus_toml() {
    let example = Example::copy("maven");
    example.write("gradus.toml", "strict = true\n");
    maven(&example, &["compile"])
        .exited(1)
        .says("error[missing-grade]");
    maven(&example, &["compile", "-Dgradus.strict=false"]).succeeded();
}

#[test]
fn bad_settings_are_named() {
    let example = Example::copy("maven");
    maven(&example, &["gradus:check", "-Dgradus.format=sarif"])
        .exited(1)
        .says("`human` or `concise`, not `sarif`");
    example.write("gradus.toml", "strikt = true\n");
    maven(&example, &["gradus:check"])
        .exited(1)
        .says("unknown key `strikt`");
}

#[test]
fn the_compilers_encoding_and_toolchain_are_used() {
    let example = Example::copy("maven");
    let toolchain = format!(
        "<type>jdk</type><provides><version>25</version></provides><configuration><jdkHome>{}</jdkHome></configuration>",
        jdk(25).display()
    );
    example.write(
        "toolchains.xml",
        format!("<toolchains><toolchain>{toolchain}</toolchain></toolchains>"),
    );
    let compiler =
        "<encoding>ISO-8859-1</encoding><jdkToolchain><version>25</version></jdkToolchain>";
    configure(
        &example,
        "grades",
        "maven-compiler-plugin",
        &format!("<configuration>{compiler}</configuration>"),
    );
    example.write(
        "grades/src/main/java/Latin.java",
        b"class Latin { int caf\xe9; }",
    );
    let execution =
        "<executions><execution><goals><goal>toolchain</goal></goals></execution></executions>";
    let wanted =
        "<configuration><toolchains><jdk><version>25</version></jdk></toolchains></configuration>";
    configure(
        &example,
        "library",
        "maven-toolchains-plugin",
        &format!("<version>3.2.0</version>{execution}{wanted}"),
    );

    online(&example, &["compile", "--toolchains", "toolchains.xml"]).succeeded();
    for (module, version) in [("grades", 25), ("library", 25), ("application", 17)] {
        assert_checked_with_jdk(&example, module, version);
    }
}

#[test]
fn generated_sources_are_checked() {
    let example = Example::copy("maven");
    example.add_generating_processor();
    let compiler = "<annotationProcessors><processor>Generator</processor></annotationProcessors>";
    configure(
        &example,
        "library",
        "maven-compiler-plugin",
        &format!("<configuration>{compiler}</configuration>"),
    );
    let place = example.place(
        "library/target/generated-sources/annotations/Generated.java",
        1,
    );
    maven(&example, &["compile"])
        .exited(1)
        .says(&place)
        .says("error[overuse]");
}

#[test]
fn path_is_tried_when_the_repositories_have_no_binary() {
    let example = Example::copy("maven");
    let check = |processor: &str, folder| {
        let arguments = [
            "gradus:check",
            "-pl",
            "grades",
            &format!("-Dos.arch={processor}"),
        ];
        Run::of(offline(&example, &arguments).env("PATH", path_with(folder)))
    };
    let other_processor = if cfg!(target_arch = "x86_64") {
        "aarch64"
    } else {
        "amd64"
    };
    let (installed, other_release) = (INSTALLATION.binary(), example.other_release());
    check(other_processor, installed.parent())
        .succeeded()
        .says("no errors");
    check(other_processor, None)
        .exited(1)
        .says("not on PATH, and gradus:gradus:exe:")
        .says("make install");
    check("sparc", None)
        .exited(1)
        .says("no artifact for the platform")
        .says("on sparc")
        .says("`executable`");
    check("sparc", Some(&other_release))
        .exited(1)
        .says("found on PATH")
        .says("`gradus 0.0.1`");
}

#[test]
fn the_artifact_wins_over_path_and_an_explicit_binary_over_both() {
    let example = Example::copy("maven");
    let other_release = example.other_release();
    let mut check = offline(&example, &["gradus:check", "-pl", "grades"]);
    Run::of(check.env("PATH", path_with(Some(&other_release))))
        .succeeded()
        .says("no errors");
    Run::of(check.arg(format!(
        "-Dgradus.executable={}",
        other_release.join("gradus").display()
    )))
    .exited(1)
    .says(&format!(
        "with `gradus 0.0.1`, but this plugin needs `gradus {VERSION}`"
    ));
}

#[test]
fn the_papers_notation_is_built_and_checked_where_it_is_written() {
    let example = Example::copy("maven");
    let erase = "<executions><execution><id>erase</id><goals><goal>erase</goal></goals></execution></executions>";
    configure(&example, "library", "gradus-maven-plugin", erase);
    let (stamp, old) = (
        "library/src/main/gfj/Stamp.gfj",
        "library/src/main/gfj/Old.gfj",
    );
    let class = "public class Stamp {\n  public static Ticket[Nat.of(1)] stamp(Ticket[Nat.of(1)] ticket) { ticket }\n}\n";
    example.write(stamp, format!("package example.library;\n{class}"));
    example.write(
        old,
        b"package example.library;\nclass Old { int caf\xe9; }\n",
    );
    example.replace(
        "library/pom.xml",
        "<build>",
        "<properties><encoding>ISO-8859-1</encoding></properties><build>",
    );
    example.write("library/gradus.toml", "exclude = [\"Old.gfj\"]\n");
    example.replace(
        MAIN,
        "venue.admit(ticket);",
        "venue.admit(example.library.Stamp.stamp(ticket));",
    );
    maven(&example, &["package"]).succeeded();
    example.assert_application_runs("target");
    let erased = example.path("library/target/generated-sources/gradus/example/library/Old.java");
    assert!(erased.exists());

    fs::remove_file(example.path(old)).unwrap();
    let downstream = example.replace(
        MAIN,
        "// venue.admit(ticket);",
        "example.library.Stamp.stamp(ticket);",
    );
    maven(&example, &["compile"])
        .exited(1)
        .says(&downstream)
        .says("error[overuse]");
    assert!(!erased.exists());

    let original = example.replace(stamp, "{ ticket }", "{ stamp(ticket); return ticket; }");
    maven(&example, &["compile"])
        .exited(1)
        .says(&original)
        .says("error[overuse]");
}

#[test]
fn eclipse_is_told_what_to_do_with_every_goal() {
    let jar = format!("gradus/gradus-maven-plugin/{VERSION}/gradus-maven-plugin-{VERSION}.jar");
    let mut archive =
        zip::ZipArchive::new(fs::File::open(INSTALLATION.repository.join(jar)).unwrap()).unwrap();
    let mut goals = |file: &str| {
        let text = read_to_string(archive.by_name(file).unwrap()).unwrap();
        let mut goals: Vec<String> = text
            .split("<goal>")
            .skip(1)
            .map(|rest| rest.split_once('<').unwrap().0.into())
            .collect();
        goals.sort();
        goals
    };
    let declared = goals("META-INF/maven/plugin.xml");
    assert!(declared.contains(&"check".into()));
    assert_eq!(
        goals("META-INF/m2e/lifecycle-mapping-metadata.xml"),
        declared
    );
}

#[test]
fn grades_inference_and_a_baseline_are_settings() {
    let example = Example::copy("maven");
    let leak = example.plant_ungraded_leak("grades");
    example.write("grades/src/test/java/Test.java", "class Test {}");
    let settings = "<infer>true</infer><grades><grade>Plain.word=@Private</grade></grades>";
    configure_gradus(&example, "grades", settings);
    maven(&example, &["compile", "-pl", "grades"])
        .exited(1)
        .says(&leak);
    example.record_baseline("grades", "target/gradus/classes/check.args");
    maven(
        &example,
        &[
            "verify",
            "-pl",
            "grades",
            "-DskipTests",
            "-Dgradus.baseline=known.json",
        ],
    )
    .succeeded()
    .says("1 finding in the baseline");
}
