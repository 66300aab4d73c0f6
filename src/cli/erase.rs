//! `gradus erase`.

use super::settings::Project;
use super::{Console, Status};
use crate::driver::{self};
use crate::generate::erase::Erased;
use anyhow::{Context, Result, bail};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    project: Project,
    /// Write a file for each top-level class under DIR, in package folders, instead of printing
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Keep the grades, as annotations
    #[arg(long)]
    keep_grades: bool,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let settings = arguments.project.settle()?;
    let (erased, report) =
        driver::erase(settings.request, &settings.options, arguments.keep_grades)?;
    if console.complain(&report)? == Status::Failed {
        return Ok(Status::Failed);
    }
    match &arguments.output {
        Some(folder) => write(&erased, folder)?,
        None => {
            for file in &erased {
                // javac reads `\u` even in a comment.
                let name = file
                    .source
                    .replace('\\', "/")
                    .replace(char::is_control, " ");
                let heading = if erased.len() > 1 {
                    format!("// {name}\n")
                } else {
                    String::new()
                };
                console.print(|out| writeln!(out, "{heading}{}", file.text.trim_end()))?;
            }
        }
    }
    Ok(Status::Passed)
}

fn write(erased: &[Erased], folder: &Path) -> Result<()> {
    let sources: FxHashSet<PathBuf> = erased
        .iter()
        .filter_map(|file| Path::new(&file.source).canonicalize().ok())
        .collect();
    let files = || {
        erased
            .iter()
            .flat_map(|file| &file.files)
            .map(|(path, text)| (folder.join(path), text))
    };
    if let Some((path, _)) = files().find(|(path, _)| {
        path.canonicalize()
            .is_ok_and(|path| sources.contains(&path))
    }) {
        bail!(
            "the output would overwrite the source `{}`; give `--output` a folder outside the paths",
            path.display()
        );
    }
    for (path, text) in files() {
        // An unchanged file keeps its date, so that builds need not compile it again.
        if std::fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            continue;
        }
        let written = path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| std::fs::write(&path, text));
        written.with_context(|| format!("cannot write `{}`", path.display()))?;
    }
    Ok(())
}
