//! `make test` on a machine with one JDK.

use crate::support::{Project, Run, actual_version, jdk, root};
use std::env;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

fn write_program(machine: &Project, path: &str, script: &str) {
    machine.write(path, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(machine.path(path), fs::Permissions::from_mode(0o755)).unwrap();
}

/// A machine whose one JDK is on PATH, with a Cargo that only repeats its arguments.
fn machine(version: u32) -> Project {
    let machine = Project::with(&[("jdk/release", &format!("JAVA_VERSION=\"{version}.0.1\"\n"))]);
    write_program(&machine, "jdk/bin/javac", "");
    write_program(
        &machine,
        "jdk/bin/cargo",
        "echo \"cargo $*\"; exit ${CARGO_STATUS:-0}",
    );
    write_program(
        &machine,
        "jdk/bin/gradle",
        "grep -q '\"21' \"$JAVA_HOME/release\"",
    );
    machine
}

fn on(machine: &Project, mut command: Command) -> Command {
    for variable in [
        "JAVA_HOME",
        "JAVA17_HOME",
        "JAVA25_HOME",
        "GRADUS_REQUIRE_JDKS",
    ] {
        command.env_remove(variable);
    }
    command.env("GRADUS_JDK_FOLDER", machine.path("absent"));
    command.env(
        "PATH",
        format!(
            "{}:{}",
            machine.path("jdk/bin").display(),
            env::var("PATH").unwrap()
        ),
    );
    command
}

#[test]
fn the_script_says_what_it_did_not_try_and_fails_only_if_both_jdks_are_required() {
    for (version, absent, runs_gradle) in [
        (17, &[25][..], true),
        (21, &[17, 25], true),
        (25, &[17], false),
    ] {
        let machine = machine(version);
        let script = || on(&machine, Command::new(root().join("scripts/test.sh")));
        let run = Run::of(&mut script());
        run.succeeded().says("cargo test --locked");
        for wanted in [17, 25] {
            assert_eq!(
                run.stderr.contains(&format!("NOT TRIED: JDK {wanted}")),
                absent.contains(&wanted),
                "{run:?}"
            );
        }
        assert_eq!(
            run.stdout.contains("--skip gradle::"),
            !runs_gradle,
            "{run:?}"
        );
        for skipped in run.stdout.split("--skip ").skip(1) {
            run.says(&format!("NOT TRIED: the tests `{}`", skipped.trim()));
        }

        Run::of(script().env("CARGO_STATUS", "101"))
            .exited(101)
            .says("NOT TRIED");
        let required = Run::of(script().env("GRADUS_REQUIRE_JDKS", "1"));
        assert_eq!(
            required
                .exited(1)
                .says(&format!("the tests need JDK {}", absent[0]))
                .stdout,
            ""
        );
    }
    assert!(
        fs::read_to_string(root().join(".ci/run"))
            .unwrap()
            .contains("GRADUS_REQUIRE_JDKS=1 make test")
    );
}

#[test]
fn each_wanted_jdk_has_a_compiler_of_17_or_later() {
    for version in [17, 25] {
        assert!(jdk(version).join("bin/javac").is_file() && actual_version(version) >= 17);
    }
}

#[test]
fn a_stand_in_is_announced_even_by_a_passing_test() {
    let machine = machine(21);
    let mut test = on(&machine, Command::new(env::current_exe().unwrap()));
    test.arg("each_wanted_jdk_has_a_compiler");
    Run::of(&mut test)
        .succeeded()
        .says("1 passed")
        .says("JDK 17 was NOT TRIED")
        .says("JDK 25 was NOT TRIED");
    Run::of(test.env("GRADUS_REQUIRE_JDKS", "1"))
        .exited(101)
        .says("the tests need JDK 17");
}
