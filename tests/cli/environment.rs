//! Finding a JDK, and how a run ends when the world around it misbehaves.

use crate::support::{Project, Run, jdk, root};
use crate::{CLEAN, THRICE, TWICE, counter, limits};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

/// Needs the JVM, but not javac.
const LEAK: &str = "class Leak { Object go(@gradus.std.Private Object secret) { return secret; } }";

/// Makes `brew`, `usr` and `shims`, which lead to JDK 25 without being it.
fn add_indirect_homes(project: &Project) {
    for folder in [
        "brew/libexec/openjdk.jdk/Contents",
        "usr/bin",
        "usr/lib/modules",
    ] {
        fs::create_dir_all(project.path(folder)).unwrap();
    }
    symlink(
        jdk(25),
        project.path("brew/libexec/openjdk.jdk/Contents/Home"),
    )
    .unwrap();
    for tool in ["java", "javac"] {
        let (real, shim) = (jdk(25).join("bin").join(tool), format!("shims/bin/{tool}"));
        symlink(&real, project.path("usr/bin").join(tool)).unwrap();
        // macOS's would start itself for ever if JAVA_HOME named its folder.
        project.write(
            &shim,
            format!(
                "#!/bin/sh\n[ -z \"$JAVA_HOME\" ] && exec '{}' \"$@\"",
                real.display()
            ),
        );
        fs::set_permissions(project.path(&shim), fs::Permissions::from_mode(0o755)).unwrap();
    }
}

#[test]
fn a_home_may_wrap_the_jdk_or_link_to_its_tools() {
    let project = Project::with(&[("Leak.java", LEAK)]);
    add_indirect_homes(&project);
    for home in ["brew", "brew/libexec/openjdk.jdk", "usr", "shims"] {
        let mut command = project.command(&["check", "Leak.java", "--release", "25"]);
        Run::of(command.env("JAVA_HOME", project.path(home)).env("PATH", ""))
            .exited(1)
            .says("error[overuse]");
    }
}

#[test]
fn the_build_script_takes_such_homes_too() {
    let project = Project::with(&[("java-runtime/A.java", "class A {}")]);
    std::os::unix::fs::symlink(root().join("src"), project.path("src")).unwrap();
    add_indirect_homes(&project);
    let mut rustc = project.program("rustc");
    Run::of(
        rustc
            .current_dir(root())
            .args(["--edition", "2024", "build.rs", "-o"])
            .arg(project.path("script")),
    )
    .succeeded();
    for home in ["brew", "usr", "shims"] {
        let out = project.path(&format!("out-{home}"));
        let mut script = project.program(project.path("script"));
        Run::of(
            script
                .env("JAVA_HOME", project.path(home))
                .env("PATH", "")
                .env("OUT_DIR", &out),
        )
        .succeeded();
        assert!(out.join("classes/A.class").exists());
    }
}

#[test]
fn the_options_of_other_jvms_do_no_harm() {
    let project = Project::with(&[
        ("Leak.java", LEAK),
        ("options", "-XX:+UseParallelGC -Xms1100m"),
    ]);
    let options = [
        "-XX:+UseG1GC",
        "-Xms2g",
        "-Xmx32m -verbose:gc",
        "'-XX:+UseParallelGC'",
        "-XX:VMOptionsFile=options",
    ];
    let variables = ["JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"].into_iter();
    let cases = variables.flat_map(|variable| options.map(|options| (variable, options)));
    for (variable, options) in cases.chain([("GRADUS_JAVA_OPTS", "-XX:+UseG1GC -Xms2g")]) {
        for version in [17, 25] {
            let mut command = project.command(&["check", "--format", "json"]);
            let run = Run::of(
                command
                    .env(variable, options)
                    .env("JAVA_HOME", jdk(version)),
            );
            assert_eq!(
                run.findings(),
                ["Leak.java:1 overuse"],
                "{variable}={options} on JDK {version}"
            );
        }
    }
}

#[test]
fn a_jvm_that_cannot_start_is_a_bad_environment() {
    let project = Project::with(&[
        ("Leak.java", LEAK),
        ("Twice.java", &format!("{TWICE} // Not gradus.std.")),
    ]);
    let cases = [
        ("GRADUS_JAVA_OPTS", "-XX:NoSuchOption", "NoSuchOption"),
        ("GRADUS_JAVA_OPTS", "-Xmx1k", "Too small maximum heap"),
        (
            "JAVA_TOOL_OPTIONS",
            "-XX:+UseG1GC -XX:+UseParallelGC",
            "Multiple garbage collectors",
        ),
        ("_JAVA_OPTIONS", "-javaagent:absent.jar", "absent.jar"),
        ("_JAVA_OPTIONS", "--add-modules=absent", "absent not found"),
        ("JAVA_TOOL_OPTIONS", "-agentlib:jdwp=help", "Java Debugger"),
    ];
    for version in [17, 25] {
        let check = |file, variable, options| {
            Run::of(
                project
                    .command(&["check", file])
                    .env(variable, options)
                    .env("JAVA_HOME", jdk(version)),
            )
        };
        for (variable, options, cause) in cases {
            assert_eq!(
                check("Leak.java", variable, options)
                    .exited(2)
                    .says("cannot start the JVM")
                    .says(cause)
                    .stdout,
                ""
            );
        }
        // The comment gets the JVM started, but the check has no use for it.
        check("Twice.java", "_JAVA_OPTIONS", "-Xmx1k")
            .exited(1)
            .says("error[overuse]");
    }
}

#[test]
fn without_a_jdk_it_says_what_to_install() {
    let project = Project::with(&[
        ("Clean.java", CLEAN),
        ("old/release", "JAVA_VERSION=\"11.0.2\""),
    ]);
    Run::of(
        project
            .command(&["check"])
            .env_remove("JAVA_HOME")
            .env("PATH", ""),
    )
    .exited(2)
    .says("no JDK found")
    .says("install a JDK");
    Run::of(project.command(&["check"]).env("JAVA_HOME", "absent"))
        .exited(2)
        .says("`absent` does not exist");
    project
        .gradus(&["check", "--java-home", "old"])
        .exited(2)
        .says("older than Java 17");
}

#[test]
fn a_runtime_alone_is_not_enough() {
    let project = Project::with(&[("Clean.java", CLEAN)]);
    Run::of(
        project
            .tool(25, "jlink")
            .args(["--add-modules", "java.base", "--output", "jre"]),
    )
    .succeeded();
    Run::of(
        project
            .command(&["check", "Clean.java"])
            .env_remove("JAVA_HOME")
            .env("PATH", project.path("jre/bin")),
    )
    .exited(2)
    .says("without a compiler");
}

#[test]
fn a_jdk_with_a_compressed_image_works() {
    let list = "import java.nio.file.Path; import java.util.List;
class Lists { void go(List<@gradus.std.Private String> secrets, Path file) {\n file.resolve(secrets.get(0)); } }";
    let project = Project::with(&[("src/Lists.java", list)]);
    for (version, mode) in [(17, "2"), (25, "1")] {
        let home = format!("jdk-{mode}");
        let mut jlink = project.tool(version, "jlink");
        Run::of(jlink.args([
            "--add-modules",
            "jdk.compiler",
            "--compress",
            mode,
            "--output",
            &home,
        ]))
        .succeeded();
        let linked = project.check(&["src", "--javac", "--java-home", &home]);
        assert_eq!(linked.findings(), ["src/Lists.java:3 grade-mismatch"]);
        assert_eq!(
            linked.stdout,
            project
                .check(&["src", "--java-home", jdk(version).to_str().unwrap()])
                .stdout
        );
    }
}

#[test]
fn the_jdk_is_found_on_the_path() {
    let project = Project::with(&[
        ("Count.java", &counter("")),
        (
            "Limits.java",
            "class Limits { static final int MOST = Runtime.version().feature() == 25 ? 2 : 3; }",
        ),
        ("Thrice.java", THRICE),
    ]);
    for (version, status) in [(17, 1), (25, 0)] {
        Run::of(
            project
                .command(&["check"])
                .env_remove("JAVA_HOME")
                .env("PATH", jdk(version).join("bin")),
        )
        .exited(status);
    }
}

#[test]
fn a_closed_pipe_keeps_the_verdict_and_prints_no_complaint() {
    let project = Project::with(&[("Twice.java", TWICE)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        Run::of(project.command(&["check"]).stdout(writer))
            .exited(1)
            .stderr,
        ""
    );
}

#[test]
fn a_full_disk_is_not_a_success() {
    let project = Project::with(&[("Clean.java", CLEAN)]);
    Run::of(
        project
            .command(&["check"])
            .stdout(std::fs::File::create("/dev/full").unwrap()),
    )
    .exited(2)
    .says("cannot write the output");
}

#[test]
fn ctrl_c_ends_a_run_that_is_inside_grade_code() {
    let hang = "try { new java.io.File(\"started\").createNewFile(); Thread.sleep(600_000); } catch (Exception e) {}";
    let project = Project::with(&[
        ("Count.java", &counter(hang)),
        ("Limits.java", &limits(2)),
        ("Thrice.java", THRICE),
    ]);
    // A shell makes its background jobs ignore the signal, and children would inherit that.
    let restore = "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])";
    let mut command = project.program("python3");
    command.args([
        "-c",
        restore,
        crate::support::GRADUS,
        "check",
        "--grade-timeout",
        "120",
    ]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while !project.path("started").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Run::of(
        project
            .program("sh")
            .args(["-c", &format!("kill -INT {}", child.id())]),
    )
    .succeeded();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (
            output.status.signal(),
            output.stdout.len(),
            output.stderr.len()
        ),
        (Some(2), 0, 0)
    );
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let project = Project::with(&[
        (
            "Count.java",
            &counter("if (n + other.n > 3) throw new Error(\"too big\");"),
        ),
        ("Limits.java", &limits(9)),
    ]);
    for file in 0..40 {
        project.write(
            &format!("p{file}/Twice.java"),
            format!("package p{file}; {TWICE}"),
        );
        project.write(
            &format!("T{file}.java"),
            THRICE
                .replace("Thrice", &format!("T{file}"))
                .replace("Count(2)", &format!("Count({})", file % 4)),
        );
    }
    let with_threads = |count| Run::of(project.command(&["check"]).env("RAYON_NUM_THREADS", count));
    let single = with_threads("1");
    single.exited(1).says("grade-failure").says("T1.java");
    assert_eq!(
        [with_threads("2"), with_threads("16")],
        [with_threads("1"), single]
    );
}
