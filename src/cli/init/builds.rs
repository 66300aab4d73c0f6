//! Finds the main sources of the project in the current folder, and asks its build for the classpath.

use crate::cli::tell;
use crate::driver::has_sources;
use crate::source::paths;
use anyhow::{Context, Result, bail};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use walkdir::WalkDir;

const GRADLE_FILES: [&str; 4] = [
    "settings.gradle",
    "settings.gradle.kts",
    "build.gradle",
    "build.gradle.kts",
];
const SKIPPED_FOLDERS: [&str; 5] = ["target", "build", "buildSrc", "node_modules", "src"];
const MAVEN_GOAL: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
const GRADLE_SCRIPT: &str = include_str!("describe.gradle");

#[derive(Default)]
pub struct Layout {
    pub sources: Vec<PathBuf>,
    pub classpath: Vec<PathBuf>,
    /// Why the build gave no classpath.
    pub failure: Option<String>,
}

impl Layout {
    pub fn find(runs_build: bool) -> Result<Layout> {
        let root = paths::canonical(Path::new("."))?;
        let has = |name: &&str| root.join(name).is_file();
        let asked = match () {
            () if runs_build && has(&"pom.xml") => ask_maven(),
            () if runs_build && GRADLE_FILES.iter().any(has) => ask_gradle(),
            () => Ok(Layout::default()),
        };
        let mut layout = asked.unwrap_or_else(|cause| Layout {
            failure: Some(format!("{cause:#}")),
            ..Layout::default()
        });
        if layout.sources.is_empty() {
            layout.sources = usual_sources(&root);
        }
        let relative = |path: &PathBuf| {
            let path = paths::canonical(path).ok()?;
            Some(Path::new(".").join(path.strip_prefix(&root).unwrap_or(&path)))
        };
        let sources = layout.sources.iter().filter_map(relative);
        let sources = BTreeSet::from_iter(sources.filter(|folder| has_sources(folder)));
        layout.sources = Vec::from_iter(sources.iter().map(|folder| without_dot(folder)));
        if layout.sources.is_empty() {
            if !has_sources(&root) {
                bail!("there are no Java sources in `{}`", root.display());
            }
            layout.sources.push(".".into());
        }
        // The project's own modules are among the sources.
        let is_output = |jar: &PathBuf| {
            jar.is_relative() && jar.iter().any(|part| part == "target" || part == "build")
        };
        let mut seen = BTreeSet::new();
        let jars = layout.classpath.iter().filter_map(relative);
        let jars = jars.filter(|jar| !is_output(jar) && seen.insert(jar.clone()));
        layout.classpath = jars.map(|jar| without_dot(&jar)).collect();
        Ok(layout)
    }
}

fn without_dot(path: &Path) -> PathBuf {
    let rest = path.strip_prefix(".").ok();
    rest.filter(|rest| !rest.as_os_str().is_empty())
        .unwrap_or(path)
        .into()
}

/// In each module, the folder that its POM names, or else `src/main/java`.
fn usual_sources(root: &Path) -> Vec<PathBuf> {
    let may_be_module = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_skipped = name.starts_with('.') || SKIPPED_FOLDERS.contains(&&*name);
        entry.depth() == 0 || (entry.file_type().is_dir() && !is_skipped)
    };
    let modules = WalkDir::new(root).into_iter().filter_entry(may_be_module);
    let in_module = |module: walkdir::DirEntry| {
        let named = named_sources(module.path());
        named
            .into_iter()
            .chain([module.path().join("src/main/java")])
    };
    modules.flatten().flat_map(in_module).collect()
}

fn named_sources(module: &Path) -> Option<PathBuf> {
    let bytes = fs::read(module.join("pom.xml")).ok()?;
    let pom = String::from_utf8_lossy(&bytes);
    let (_, rest) = pom.split_once("<sourceDirectory>")?;
    let folder = rest.split_once('<')?.0.trim();
    let mut prefixes = ["${project.basedir}/", "${basedir}/"].into_iter();
    let inside = prefixes.find_map(|prefix| folder.strip_prefix(prefix));
    Some(module.join(inside.unwrap_or(folder)))
}

fn ask_maven() -> Result<Layout> {
    let scratch = tempfile::tempdir()?;
    let mut output = OsString::from("-Dmdep.outputFile=");
    output.push(
        scratch
            .path()
            .join("${project.groupId}.${project.artifactId}"),
    );
    let ask = |before: &[&str]| {
        let rest = [
            "--batch-mode",
            "-Dmdep.includeScope=compile",
            "-DoutputEncoding=UTF-8",
            MAVEN_GOAL,
        ];
        let arguments = before.iter().chain(&rest).map(OsString::from);
        run(
            "mvnw",
            "mvn",
            &Vec::from_iter(arguments.chain([output.clone()])),
        )
    };
    // Maven finds a sibling module only once that has been through the phase `compile`.
    ask(&[]).or_else(|_| ask(&["-Dmaven.main.skip", "-Dgradus.skip", "compile"]))?;
    let mut layout = Layout::default();
    for list in WalkDir::new(scratch.path())
        .min_depth(1)
        .sort_by_file_name()
    {
        let text = fs::read_to_string(list?.path())?;
        let entries = std::env::split_paths(text.trim());
        layout.classpath.extend(entries.filter(|jar| jar.is_file()));
    }
    Ok(layout)
}

fn ask_gradle() -> Result<Layout> {
    let scratch = tempfile::tempdir()?;
    let script = scratch.path().join("describe.gradle");
    fs::write(&script, GRADLE_SCRIPT)?;
    let flags = [
        "gradusDescribe",
        "--quiet",
        "--no-daemon",
        "-Dorg.gradle.configuration-cache=false",
        "--init-script",
    ];
    let arguments = flags.iter().map(OsString::from).chain([script.into()]);
    let output = run("gradlew", "gradle", &Vec::from_iter(arguments))?;
    let listed = |prefix: &str| {
        let paths = output.lines().filter_map(|line| line.strip_prefix(prefix));
        let decoded =
            paths.map(|path| percent_encoding::percent_decode_str(path).decode_utf8_lossy());
        decoded.map(|path| PathBuf::from(&*path)).collect()
    };
    Ok(Layout {
        sources: listed("gradus-source "),
        classpath: listed("gradus-classpath "),
        failure: None,
    })
}

/// Runs the project's wrapper, or the installed tool if that cannot be started. Gives what it printed.
fn run(wrapper: &str, tool: &str, arguments: &[OsString]) -> Result<String> {
    let suffix = match (cfg!(windows), tool) {
        (false, _) => "",
        (true, "mvn") => ".cmd",
        (true, _) => ".bat",
    };
    tell(format_args!("Asking `{tool}` for the classpath…"));
    let start = |program: String| {
        Command::new(program)
            .args(arguments)
            .stdin(Stdio::null())
            .output()
    };
    let output = start(format!("./{wrapper}{suffix}"))
        .or_else(|_| start(format!("{tool}{suffix}")))
        .with_context(|| format!("cannot run `{tool}`"))?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    if !output.status.success() {
        let errors = printed.lines().filter(|line| line.contains("ERROR"));
        let complaints = String::from_utf8_lossy(&output.stderr);
        let lines = errors
            .chain(complaints.lines())
            .filter(|line| !line.trim().is_empty());
        bail!(
            "`{tool}` failed:\n{}",
            Vec::from_iter(lines.take(8)).join("\n")
        );
    }
    Ok(printed)
}
