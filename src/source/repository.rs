//! The repository that sources lie in. Code hosts name files from its root.

use super::paths::canonical;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub struct Repository {
    root: PathBuf,
}

impl Repository {
    /// The one that holds `path`. GitHub's checkout has no `.git` on a runner without git.
    pub fn around(path: &Path) -> Option<Repository> {
        let path = canonical(path).ok()?;
        let workspace = || canonical(Path::new(&env::var_os("GITHUB_WORKSPACE")?)).ok();
        let root = path
            .ancestors()
            .find(|folder| is_root(folder))
            .map(Path::to_owned);
        Some(Repository {
            root: root.or_else(|| workspace().filter(|root| path.starts_with(root)))?,
        })
    }

    /// From the root and with `/`, or absolute for a file outside.
    pub fn name_of(&self, file: &Path) -> String {
        let as_written = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        let resolve = || {
            Some(
                canonical(as_written.parent()?)
                    .ok()?
                    .join(as_written.file_name()?),
            )
        };
        let resolved = resolve().unwrap_or(as_written);
        match resolved.strip_prefix(&self.root) {
            Ok(inside) if inside.as_os_str().is_empty() => ".".into(),
            Ok(inside) => inside
                .iter()
                .map(|part| part.to_string_lossy())
                .collect::<Vec<_>>()
                .join("/"),
            Err(_) => resolved.display().to_string(),
        }
    }
}

/// `.git` is a file in a linked work tree, and in a submodule, which belongs to the repository around it.
fn is_root(folder: &Path) -> bool {
    let marker = folder.join(".git");
    let is_submodule =
        |link: String| link.contains(".git/modules/") && !link.contains("/worktrees/");
    marker.is_dir() || (marker.is_file() && !fs::read_to_string(marker).is_ok_and(is_submodule))
}
