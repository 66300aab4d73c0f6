//! `gradus infer`.

use super::settings::Project;
use super::{Console, Status, tell};
use crate::driver::{self, Needs, Progress};
use crate::report::Format;
use crate::source::changes::{self, Change};
use crate::source::{Encoding, SourceFile};
use crate::syntax::lexer::tokens;
use anyhow::{Result, bail};
use std::io::IsTerminal;
use std::path::Path;

/// The folders in which Maven and Gradle put the output of generators.
const GENERATED_FOLDERS: [&str; 3] = ["generated-sources", "generated-test-sources", "generated"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    project: Project,
    /// Print the annotations as a unified diff (the default)
    #[arg(long, conflicts_with = "write")]
    diff: bool,
    /// Write the annotations into the files
    #[arg(long)]
    write: bool,
    /// How to print the findings that remain, on standard error [default: human]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let mut settings = arguments.project.settle()?;
    if settings.options.strict {
        bail!("`--strict` asks for every grade to be written, so nothing can be inferred under it");
    }
    (settings.options.infer, settings.options.export) = (true, None);
    if settings.request.needs == Needs::Sources {
        settings.request.needs = Needs::FileToCheck;
    }
    let encoding = settings
        .options
        .encoding
        .as_deref()
        .map(Encoding::named)
        .transpose()?
        .unwrap_or_default();
    let progress = Progress::new(std::io::stderr().is_terminal());
    let outcome = driver::check_annotated(settings.request, &settings.options, &progress);
    progress.finish();
    let (report, Some(annotated)) = outcome? else {
        bail!("inference did not run");
    };
    let (mut changed, mut left_alone) = (0, 0);
    for (_, file, changes) in annotated
        .files
        .iter()
        .filter(|(.., changes)| !changes.is_empty())
    {
        let outcome = match () {
            () if is_generated(file) => Err(anyhow::anyhow!("it is generated")),
            () if arguments.write => changes::save(file, changes, encoding),
            () => Ok(console.print(|out| out.write_all(diff(file, changes).as_bytes()))?),
        };
        match outcome {
            Ok(()) => changed += 1,
            Err(cause) => {
                left_alone += 1;
                tell(format_args!(
                    "warning: `{}` needs annotations, and is left alone: {cause:#}",
                    file.name
                ));
            }
        }
    }
    console.print(|out| out.flush())?;
    report
        .write(
            arguments.format.or(settings.format).unwrap_or_default(),
            false,
            &mut std::io::stderr().lock(),
        )
        .ok();
    let verb = if arguments.write {
        "changed"
    } else {
        "to change"
    };
    tell(format_args!(
        "Inferred grades: {}. Files {verb}: {changed}. {}",
        annotated.annotations,
        report.summary()
    ));
    Ok(if report.summary().errors + left_alone > 0 {
        Status::Failed
    } else {
        Status::Passed
    })
}

fn diff(file: &SourceFile, changes: &[Change]) -> String {
    let (new, _) = changes::changed(file.original(), changes);
    let name = file
        .name
        .strip_prefix("./")
        .unwrap_or(&file.name)
        .replace(['\n', '\r'], " ");
    similar::TextDiff::from_lines(file.original(), &new)
        .unified_diff()
        .header(&name, &name)
        .to_string()
}

/// It is in a generator's folder, has `@Generated` on its class, or opens by saying so.
fn is_generated(file: &SourceFile) -> bool {
    let folders = Vec::from_iter(
        Path::new(&file.name)
            .iter()
            .filter_map(|part| part.to_str()),
    );
    let is_in_folder = folders
        .windows(2)
        .any(|pair| ["target", "build"].contains(&pair[0]) && GENERATED_FOLDERS.contains(&pair[1]));
    let text = file.original();
    let opening = &text[..tokens(text)
        .next()
        .map_or(0, |first| first.span.start as usize)];
    let mut header = tokens(text)
        .take_while(|token| token.text != "{")
        .collect::<Vec<_>>();
    header.retain(|token| token.text == "Generated" || token.text == ";");
    is_in_folder
        || opening.contains("DO NOT EDIT")
        || header.last().is_some_and(|token| token.text == "Generated")
}
