//! `gradus init`.

mod builds;
mod credentials;

use super::settings::FILE_NAME;
use super::{Console, Status, tell};
use crate::driver::{self, Options, Request};
use anyhow::{Context, Result, bail};
use builds::Layout;
use credentials::Proposals;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// Do not run Maven or Gradle, and leave the classpath out
    #[arg(long)]
    no_build: bool,
    /// The JDK to use [default: JAVA_HOME, then PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    if Path::new(FILE_NAME).symlink_metadata().is_ok() {
        bail!("`{FILE_NAME}` exists already, and is left alone; to start again, move it away");
    }
    let layout = Layout::find(!arguments.no_build)?;
    let request = Request {
        paths: layout.sources.clone(),
        ..Request::default()
    };
    let options = Options {
        java_home: arguments.java_home,
        ..Options::default()
    };
    let proposals = driver::with_declarations(request, &options, Proposals::for_program)?;
    create(&settings(&layout, &proposals))
        .with_context(|| format!("cannot write `{FILE_NAME}`"))?;
    console.print(|out| {
        writeln!(
            out,
            "Wrote {FILE_NAME}. Source folders: {}. Jars: {}. Declarations graded @Private: {}.",
            layout.sources.len(),
            layout.classpath.len(),
            proposals.likely.len()
        )?;
        if proposals.likely.is_empty() {
            writeln!(
                out,
                "Nothing is named like a credential. Add your secrets under [grades], then run:"
            )?;
        } else {
            writeln!(out, "Look over its [grades], then run:")?;
        }
        writeln!(out, "\n    gradus check")
    })?;
    if let Some(cause) = layout.failure {
        tell(format_args!(
            "warning: the classpath is left out, so add `classpath` to {FILE_NAME}: {cause}"
        ));
    }
    Ok(Status::Passed)
}

/// It leaves no half of a file, and replaces none that appeared meanwhile.
fn create(text: &str) -> std::io::Result<()> {
    let mut file = std::fs::File::create_new(FILE_NAME)?;
    file.write_all(text.as_bytes())
        .inspect_err(|_| _ = std::fs::remove_file(FILE_NAME))
}

fn settings(layout: &Layout, proposals: &Proposals) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let list = |paths: &[PathBuf]| {
        let line = |path: &PathBuf| format!("    {},\n", quoted(&path.to_string_lossy()));
        format!("[\n{}]", String::from_iter(paths.iter().map(line)))
    };
    let mut text = format!("paths = {}\ninfer = true\n", list(&layout.sources));
    if !layout.classpath.is_empty() {
        text += "\n# Where the build keeps its jars on this machine. The build plugins pass their own.\n";
        text += &format!("classpath = {}\n", list(&layout.classpath));
    }
    text += "\n# Chosen by their names. Delete those that hold no secret, and add those that are missing.\n";
    text += "[grades]\n";
    let entry = |pattern: &str| format!("{} = \"@gradus.std.Private\"\n", quoted(pattern));
    for pattern in &proposals.likely {
        text += &entry(pattern);
    }
    for pattern in &proposals.doubtful {
        text += &format!("# {}", entry(pattern));
    }
    if proposals.likely.is_empty() && proposals.doubtful.is_empty() {
        text += &format!("# {}", entry("com.acme.User.password"));
    }
    text
}
