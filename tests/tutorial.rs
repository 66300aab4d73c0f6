//! Follows `docs/tutorial.md` in an empty folder.
//!
//! A `java` block whose first line is `// NAME` is that file. A `diff` block changes the file that
//! its first line names. In a `console` block, each `$` line is run and must print the lines after it.

mod support;

use std::path::Path;
use support::{GRADUS, Project, Run};

#[test]
fn every_command_prints_what_the_tutorial_shows() {
    let project = Project::new();
    let path = format!(
        "{}:{}",
        Path::new(GRADUS).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut commands = 0;
    for block in include_str!("../docs/tutorial.md")
        .split("```")
        .skip(1)
        .step_by(2)
    {
        let (language, body) = block.split_once('\n').unwrap();
        let (first, rest) = body.split_once('\n').unwrap();
        match language {
            "java" => project.write(first.strip_prefix("// ").unwrap(), body),
            "diff" => {
                let name = first.strip_prefix("--- ").unwrap();
                let side = |sign| {
                    String::from_iter(rest.lines().filter_map(|line| line.strip_prefix(sign)))
                };
                let text = std::fs::read_to_string(project.path(name)).unwrap();
                assert_eq!(text.matches(&side('-')).count(), 1, "{body}");
                project.write(name, text.replace(&side('-'), &side('+')));
            }
            "console" => {
                for exchange in format!("\n{body}").split("\n$ ").skip(1) {
                    let (command, shown) = exchange.split_once('\n').unwrap();
                    let run = Run::of(
                        project
                            .program("sh")
                            .args(["-c", &format!("{command} 2>&1")])
                            .env("PATH", &path),
                    );
                    assert_eq!(run.stdout.trim_end(), shown.trim_end(), "from `{command}`");
                    run.exited(shown.contains("error[").into());
                    commands += 1;
                }
            }
            other => panic!("a block of `{other}` would go untested"),
        }
    }
    assert!(commands > 0);
}
