//! `gradus check --watch`.

use crate::client::PATIENCE;
use crate::findings::{CROWD, gate};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc::channel;

#[test]
fn each_change_gives_the_report_of_a_fresh_check() {
    let project = gate();
    let mut watching = project
        .command(&["check", "--watch", "--format", "json"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (out, (sender, reports)) = (BufReader::new(watching.stdout.take().unwrap()), channel());
    std::thread::spawn(move || out.lines().try_for_each(|line| sender.send(line.unwrap())));
    let mut seen = Vec::new();
    let changes = [
        ("notes.txt", ""),
        ("more/Mob.java", &CROWD.replace("Crowd", "Mob")),
        ("gradus.toml", "exclude = ['Crowd.java']"),
        ("Gate.java", "class Gate {"),
    ];
    for (name, text) in changes {
        project.write(name, text);
        let fresh = project.check(&[]).stdout.trim().to_owned();
        assert!(!seen.contains(&fresh));
        seen.extend(
            std::iter::from_fn(|| reports.recv_timeout(PATIENCE / 4).ok())
                .find(|report| *report == fresh),
        );
    }
    watching.kill().unwrap();
    watching.wait().unwrap();
    assert_eq!(seen.len(), changes.len());
    project
        .gradus(&["check", "--watch", "--export", "out"])
        .exited(2);
}
