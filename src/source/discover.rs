//! Walks files and folders for sources, leaving out build output.

use anyhow::{Context, Result, anyhow};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

#[derive(Default)]
pub struct Discovered {
    pub files: Vec<PathBuf>,
    /// Folders and links that could not be followed, each with the reason.
    pub unreadable: Vec<(PathBuf, String)>,
    empty_folders: Vec<PathBuf>,
}

const BUILD_FILES: [&str; 7] = [
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "settings.gradle",
    "settings.gradle.kts",
    "build.xml",
    "Cargo.toml",
];
const BUILD_FOLDERS: [&str; 3] = ["target", "build", "out"];
const BUILD_PRODUCTS: [&str; 6] = [
    "classes",
    "generated-sources",
    "generated-test-sources",
    "generated",
    "maven-status",
    "CACHEDIR.TAG",
];

impl Discovered {
    /// A path with nothing in it is most likely a slip.
    pub fn refuse_empty_folders(&self, extensions: &[&str]) -> Result<()> {
        self.empty_folders
            .first()
            .map_or(Ok(()), |folder| Err(holds_nothing(folder, extensions)))
    }
}

/// Lists each file once, in a stable order. `is_packaged` tells whether a file declares that it
/// belongs in a folder of the given name, which shows that the folder is not build output.
pub fn discover(
    roots: &[PathBuf],
    extensions: &[&str],
    is_packaged: fn(&Path, &str) -> bool,
) -> Result<Discovered> {
    let mut found = Discovered::default();
    let mut seen = FxHashSet::default();
    let wanted = |path: &Path| {
        path.extension()
            .is_some_and(|actual| extensions.iter().any(|known| actual == *known))
    };
    for root in roots {
        let metadata = root
            .metadata()
            .with_context(|| format!("cannot read `{}`", root.display()))?;
        let mut files = Vec::new();
        if metadata.is_dir() {
            walk(
                root,
                &wanted,
                is_packaged,
                &mut files,
                &mut found.unreadable,
            );
        } else if wanted(root) {
            files.push(root.clone());
        } else {
            return Err(holds_nothing(root, extensions));
        }
        if files.is_empty() && found.unreadable.is_empty() {
            found.empty_folders.push(root.clone());
        }
        for file in files {
            if seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())) {
                found.files.push(without_dot(&file));
            }
        }
    }
    Ok(found)
}

fn holds_nothing(path: &Path, extensions: &[&str]) -> anyhow::Error {
    anyhow!(
        "`{}` holds no .{} file",
        path.display(),
        extensions.join(" or .")
    )
}

fn walk(
    root: &Path,
    wanted: &dyn Fn(&Path) -> bool,
    is_packaged: fn(&Path, &str) -> bool,
    files: &mut Vec<PathBuf>,
    unreadable: &mut Vec<(PathBuf, String)>,
) {
    let mut visited = FxHashSet::default();
    let mut output_folder: Option<PathBuf> = None;
    let mut entries = WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let path = error.path().unwrap_or(root);
                if error.loop_ancestor().is_none()
                    && (wanted(path) || path.is_dir())
                    && !is_hidden(path)
                {
                    unreadable.push((
                        without_dot(path),
                        error
                            .io_error()
                            .map_or(error.to_string(), ToString::to_string),
                    ));
                }
                continue;
            }
        };
        let path = entry.path();
        output_folder.take_if(|folder| !path.starts_with(folder));
        if entry.file_type().is_dir() {
            let is_new = visited.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
            if entry.depth() > 0
                && (!is_new || is_hidden(path) || entry.file_name() == "node_modules")
            {
                entries.skip_current_dir();
            } else if entry.depth() > 0 && output_folder.is_none() && looks_like_output(path) {
                output_folder = Some(path.to_owned());
            }
        } else if wanted(path) && !is_hidden(path) {
            let in_output = output_folder
                .as_deref()
                .and_then(Path::parent)
                .and_then(|parent| path.strip_prefix(parent).ok());
            let folders = in_output
                .and_then(Path::parent)
                .map(|folders| folders.to_string_lossy().replace('\\', "/"));
            if folders.is_none_or(|folders| is_packaged(path, &folders)) {
                files.push(path.to_owned());
            }
        }
    }
}

fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn looks_like_output(folder: &Path) -> bool {
    folder
        .file_name()
        .is_some_and(|name| BUILD_FOLDERS.iter().any(|known| name == *known))
        && !folder.join("src").is_dir()
        && (BUILD_FILES
            .iter()
            .any(|file| folder.with_file_name(file).exists())
            || BUILD_PRODUCTS
                .iter()
                .any(|product| folder.join(product).exists()))
}
