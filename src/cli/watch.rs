//! `gradus check --watch`.

use super::code_hosts::name_files_for;
use super::{Console, Status, check, tell};
use crate::live::{Plan, Project, QUIET_TIME, SETTINGS_FILE, Watcher};
use crate::report::Format;
use crate::workspace::Cancellation;
use anyhow::Result;
use std::path::PathBuf;
use std::sync::mpsc;

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub fn run(arguments: &check::Arguments, console: &mut Console) -> Result<Status> {
    let (sender, events) = mpsc::channel();
    let mut watcher = Watcher::new(move |event| _ = sender.send(event))?;
    let (mut project, mut format) = (Project::default(), Format::default());
    // A slip in the command ends it. One that is made later, in a file, can be put right.
    let mut settings_file = arguments.clone().settle()?.file;
    project.has_stale_plans = true;
    loop {
        if project.has_stale_plans {
            let settings = arguments
                .clone()
                .settle()
                .map(|settings| settings.or_current_folder());
            if let Ok(settings) = &settings {
                (format, settings_file) =
                    (settings.format.unwrap_or_default(), settings.file.clone());
            }
            project.follow(vec![Plan {
                folder: PathBuf::from("."),
                origin: None,
                settings_file: settings_file.clone().or(Some(SETTINGS_FILE.into())),
                check: settings
                    .map(|settings| (settings.request, settings.options))
                    .map_err(|error| format!("{error:#}")),
                build: None,
                advice: None,
            }]);
            watcher.watch(&project.watched())?;
        }
        if project.is_stale() {
            project.check(&Cancellation::default());
            show(&project, format, console)?;
        }
        project.notice(&events.recv()?);
        while let Ok(event) = events.recv_timeout(QUIET_TIME) {
            project.notice(&event);
        }
    }
}

fn show(project: &Project, format: Format, console: &mut Console) -> Result<()> {
    if console.has_colour && format == Format::Human {
        console.print(|out| write!(out, "{CLEAR_SCREEN}").and_then(|()| out.flush()))?;
    }
    for module in project.modules() {
        match &module.outcome {
            Some(Ok(report)) => {
                let (mut report, first_path) = (
                    report.copy(),
                    module
                        .live()
                        .and_then(|live| live.request.paths.first().cloned()),
                );
                name_files_for(format, &mut report, first_path);
                check::print(&report, format, console)?;
            }
            Some(Err(cause)) => tell(format_args!("error: {cause}")),
            None => {}
        }
    }
    // With no reader left there is nothing to wait for.
    Ok(std::io::Write::flush(&mut console.out)?)
}
