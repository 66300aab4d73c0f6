//! Finds what to check in a folder that an editor has opened: what the build plugins have recorded for
//! each module, or else what `gradus.toml` says.

use super::settings::Settings;
use super::{Arguments, Command, argument_files};
use crate::driver::Needs;
use crate::live::{Build, Plan, RECORD_FILE, SETTINGS_FILE};
use crate::source::paths;
use crate::syntax;
use anyhow::{Context, Result, bail};
use clap::Parser;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

const MAX_DEPTH: usize = 6;
const HOLD_NO_MODULES: [&str; 5] = ["src", "target", "build", "out", "node_modules"];

/// For each build tool: its output folder, where in it the records lie, and that of the main sources.
const RECORDS: [(&str, &str, &str); 2] = [
    ("target", "gradus", "classes"),
    ("build", "tmp", "gradusMain"),
];

/// For each build file, the command that runs the plugin.
const BUILDS: [(&str, &str); 5] = [
    ("pom.xml", "mvn test-compile"),
    ("build.gradle", "gradle check"),
    ("build.gradle.kts", "gradle check"),
    ("settings.gradle", "gradle check"),
    ("settings.gradle.kts", "gradle check"),
];

pub fn plans_in(root: &Path) -> Vec<Plan> {
    let may_hold_modules = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || (entry.file_type().is_dir()
                && !name.starts_with('.')
                && !HOLD_NO_MODULES.contains(&&*name))
    };
    let walk = WalkDir::new(root)
        .max_depth(MAX_DEPTH)
        .sort_by_file_name()
        .into_iter();
    let folders = Vec::from_iter(
        walk.filter_entry(may_hold_modules)
            .flatten()
            .map(DirEntry::into_path),
    );
    let recorded = Vec::from_iter(folders.iter().flat_map(|folder| recorded_in(folder)));
    if !recorded.is_empty() {
        return recorded;
    }
    let with_settings = Vec::from_iter(
        folders
            .iter()
            .filter(|folder| folder.join(SETTINGS_FILE).is_file()),
    );
    if with_settings.is_empty() || settings_file(root).is_some() {
        return vec![from_settings(root)];
    }
    with_settings
        .into_iter()
        .map(|folder| from_settings(folder))
        .collect()
}

fn recorded_in(folder: &Path) -> Vec<Plan> {
    let mut plans = Vec::new();
    for (output, records, main) in RECORDS {
        let output = folder.join(output);
        let homes = BTreeSet::from_iter(
            output
                .join(records)
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|home| home.path()),
        );
        for home in homes
            .into_iter()
            .filter(|home| home.join(RECORD_FILE).is_file())
        {
            let record = home.join(RECORD_FILE);
            let settings =
                from_record(folder, &record).with_context(|| format!("in `{}`", record.display()));
            let export = settings
                .as_ref()
                .ok()
                .and_then(|settings| settings.options.export.clone());
            let build = Build {
                output: output.clone(),
                export,
                is_main: home.ends_with(main),
            };
            plans.push(Plan {
                origin: Some(record),
                build: Some(build),
                ..plan(folder, settings)
            });
        }
    }
    plans
}

fn from_record(folder: &Path, record: &Path) -> Result<Settings> {
    let mut file = OsString::from("@");
    file.push(record);
    let mut arguments = argument_files::expand([file].into_iter())?;
    // A settings file may have come or gone since.
    arguments.retain(|argument| {
        argument != "--no-config" && !argument.to_string_lossy().starts_with("--config=")
    });
    let mut settings = settled(folder, arguments)?;
    settings.request.paths = source_roots(&settings.request.paths);
    settings.request.base.get_or_insert_with(|| folder.into());
    // The build names its folders as it likes, but modules are matched by them.
    for entry in settings
        .options
        .classpath
        .iter_mut()
        .chain(&mut settings.options.export)
    {
        *entry = paths::identity(entry);
    }
    Ok(settings)
}

fn from_settings(folder: &Path) -> Plan {
    let mut settings = settled(folder, Vec::new());
    let mut advice = None;
    if let Ok(Settings {
        request, options, ..
    }) = &mut settings
    {
        if request.paths.is_empty() {
            request.paths.push(folder.into());
        }
        let build = BUILDS
            .iter()
            .find(|(file, _)| options.classpath.is_empty() && folder.join(file).is_file());
        advice = build.map(|(_, command)| format!(
            "Gradus has no classpath for `{}` yet, so it knows none of its libraries. Run `gradus init` there, or `{command}` if the build has the Gradus plugin.",
            folder.display()
        ));
    }
    Plan {
        origin: settings_file(folder),
        advice,
        ..plan(folder, settings)
    }
}

fn plan(folder: &Path, settings: Result<Settings>) -> Plan {
    let check = settings.map(
        |Settings {
             mut request,
             options,
             ..
         }| {
            request.needs = Needs::Nothing;
            (request, options)
        },
    );
    Plan {
        folder: folder.into(),
        origin: None,
        settings_file: settings_file(folder),
        check: check.map_err(|error| format!("{error:#}")),
        build: None,
        advice: None,
    }
}

fn settled(folder: &Path, arguments: Vec<OsString>) -> Result<Settings> {
    let config = settings_file(folder).map_or(vec!["--no-config".into()], |file| {
        vec!["--config".into(), file.into()]
    });
    let line = [vec!["gradus".into(), "check".into()], config, arguments].concat();
    match Arguments::try_parse_from(line)?.command {
        Command::Check(check) => check.settle(),
        _ => bail!("it is not a check"),
    }
}

fn settings_file(folder: &Path) -> Option<PathBuf> {
    folder
        .ancestors()
        .map(|folder| folder.join(SETTINGS_FILE))
        .find(|file| file.is_file())
}

/// A record lists files. Their roots also hold those that are written later.
fn source_roots(files: &[PathBuf]) -> Vec<PathBuf> {
    let mut by_folder: BTreeMap<&Path, Option<&Path>> = BTreeMap::new();
    for (file, folder) in files.iter().filter_map(|file| Some((file, file.parent()?))) {
        let root = by_folder.entry(folder).or_default();
        *root = root.or_else(|| {
            let package = PathBuf::from_iter(syntax::package_of(file)?);
            folder.ancestors().nth(if folder.ends_with(&package) {
                package.iter().count()
            } else {
                0
            })
        });
    }
    let usual = |folder: &'_ Path| {
        folder
            .ancestors()
            .find(|root| root.ends_with("java") && root.is_dir())
            .map(Path::to_owned)
    };
    let roots = BTreeSet::from_iter(
        by_folder
            .into_iter()
            .filter_map(|(folder, root)| root.map(Path::to_owned).or_else(|| usual(folder))),
    );
    let is_outermost =
        |root: &&PathBuf| !root.ancestors().skip(1).any(|outer| roots.contains(outer));
    roots.iter().filter(is_outermost).cloned().collect()
}
