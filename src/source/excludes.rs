//! Patterns for files whose findings are unwanted.
//!
//! Folders above what is checked take no part, or `test` would exclude a whole project that is kept under `/test`.

use anyhow::{Context, Result};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use std::path::{Component, Path, PathBuf};

pub struct Excludes {
    at_any_depth: GlobSet,
    /// The patterns that spell out a path, from the current folder or from the top.
    spelled_out: GlobSet,
    /// The folders that are checked.
    roots: Vec<PathBuf>,
    /// The folder of the settings file, if the patterns come from there.
    settings: Option<PathBuf>,
    current: PathBuf,
}

impl Excludes {
    /// A pattern for a folder matches all that is in it.
    pub fn new(
        patterns: &[String],
        paths: &[PathBuf],
        settings: Option<&Path>,
    ) -> Result<Excludes> {
        let (mut at_any_depth, mut spelled_out) = (GlobSetBuilder::new(), GlobSetBuilder::new());
        for pattern in patterns {
            let add = |set: &mut GlobSetBuilder, path: &str| {
                for glob in [path.to_owned(), format!("{path}/**")] {
                    let glob = GlobBuilder::new(&glob).literal_separator(true).build();
                    set.add(glob.with_context(|| format!("bad exclude pattern `{pattern}`"))?);
                }
                anyhow::Ok(())
            };
            let path = pattern
                .trim_start_matches("./")
                .trim_end_matches('/')
                .trim_end_matches("/**");
            let is_absolute = Path::new(path).is_absolute();
            if !is_absolute {
                add(&mut at_any_depth, &format!("**/{path}"))?;
            }
            if is_absolute || (settings.is_none() && !path.starts_with("**")) {
                add(&mut spelled_out, path)?;
            }
        }
        let roots = paths
            .iter()
            .filter(|path| !patterns.is_empty() && path.is_dir());
        Ok(Excludes {
            at_any_depth: at_any_depth.build()?,
            spelled_out: spelled_out.build()?,
            roots: roots.map(std::path::absolute).collect::<Result<_, _>>()?,
            settings: settings.map(Path::to_owned),
            current: std::env::current_dir()?,
        })
    }

    pub fn matches(&self, file: &Path) -> bool {
        if self.at_any_depth.is_empty() && self.spelled_out.is_empty() {
            return false;
        }
        let file = self.current.join(file);
        let outermost_root = self.roots.iter().filter(|root| is_below(&file, root)).min();
        let is_spelled_out = |path: &Path| {
            let from_here = path
                .strip_prefix(&self.current)
                .ok()
                .filter(|inside| !inside.as_os_str().is_empty());
            from_here
                .into_iter()
                .chain([path])
                .any(|spelling| self.spelled_out.is_match(spelling))
        };
        let names_folder_above = || {
            outermost_root
                .and_then(|root| root.parent())
                .is_some_and(is_spelled_out)
        };
        self.at_any_depth
            .is_match(self.visible_part(&file, outermost_root))
            || (is_spelled_out(&file) && !names_folder_above())
    }

    /// A file that is named on its own, as the build plugins do, has the current folder for its root.
    fn visible_part(&self, file: &Path, root: Option<&PathBuf>) -> PathBuf {
        let below_settings = self
            .settings
            .as_deref()
            .and_then(|folder| below(file, folder));
        below_settings
            .or_else(|| below(file, root.unwrap_or(&self.current)))
            .unwrap_or_else(|| file.file_name().unwrap_or_default().into())
    }
}

fn is_below(file: &Path, folder: &Path) -> bool {
    file.strip_prefix(folder)
        .is_ok_and(|rest| !rest.components().any(|part| part == Component::ParentDir))
}

/// Links and `..` are followed only if the paths do not agree as they are written.
fn below(file: &Path, folder: &Path) -> Option<PathBuf> {
    if is_below(file, folder) {
        return file.strip_prefix(folder).ok().map(Path::to_owned);
    }
    let parent = file.parent()?.canonicalize().ok()?;
    Some(
        parent
            .strip_prefix(folder.canonicalize().ok()?)
            .ok()?
            .join(file.file_name()?),
    )
}
