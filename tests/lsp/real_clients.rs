//! Clients that we did not write show a finding, apply its fix, and see it go.

use crate::support::{GRADUS, Project, Run, root};
use std::path::Path;
use std::process::Command;

const USER: &str = "class User {\n  @gradus.std.Private String pin;\n  /* é😀 */ String pin() { return pin; }\n}\n";

fn client(project: &Project, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let path = format!(
        "{}:{}",
        Path::new(GRADUS).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut command = project.program(program);
    command
        .env("PATH", path)
        .env("HOME", project.path(".home"))
        .env("XDG_CONFIG_HOME", project.path(".config"));
    command
}

#[test]
fn neovim_with_the_documented_settings() {
    let project = Project::with(&[("src/User.java", USER), ("gradus.toml", "")]);
    let [settings, script] =
        ["editors/neovim/gradus.lua", "tests/lsp/clients/neovim.lua"].map(|name| root().join(name));
    let mut neovim = client(&project, "nvim");
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(settings)
        .arg("src/User.java")
        .arg("-S")
        .arg(script);
    Run::of(&mut neovim).succeeded();
    assert!(
        std::fs::read_to_string(project.path("src/User.java"))
            .unwrap()
            .contains("😀 */ @Private String pin()")
    );
}

#[test]
fn pytest_lsp_as_vs_code_and_as_emacs() {
    Run::of(&mut Command::new(root().join("scripts/python_tools.sh"))).succeeded();
    let project = Project::with(&[("User.java", USER)]);
    let mut pytest = client(&project, root().join("target/python-tools/bin/pytest"));
    pytest
        .args([
            "-q",
            "-p",
            "no:cacheprovider",
            "-W",
            "error::pytest_lsp.LspSpecificationWarning",
        ])
        .arg(root().join("tests/lsp/clients/test_profiles.py"));
    Run::of(&mut pytest).succeeded().says("2 passed");
}
