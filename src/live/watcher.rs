//! Tells of changes to files, as the operating system reports them.

use crate::source::paths;
use anyhow::{Context, Result};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A save or a checkout is several events, so a check waits until none has come for this long.
pub const QUIET_TIME: Duration = Duration::from_millis(50);

/// Tools write there all the time, and nothing in them is ever checked.
const IGNORED_FOLDERS: [&str; 4] = [".git", ".gradle", ".idea", "node_modules"];

pub enum FileEvent {
    Changed(PathBuf),
    /// Events were lost, so anything may have changed.
    Overflow,
}

pub struct Watcher {
    inner: RecommendedWatcher,
    /// Each folder, with whether those inside it are watched too.
    folders: BTreeMap<PathBuf, bool>,
}

impl Watcher {
    pub fn new(tell: impl Fn(FileEvent) + Send + 'static) -> Result<Watcher> {
        let is_ignored = |path: &Path| {
            path.iter()
                .any(|part| IGNORED_FOLDERS.iter().any(|name| part == *name))
                && path.extension().is_none_or(|end| end != "jar")
        };
        let handler = move |event: notify::Result<notify::Event>| match event {
            Ok(event) if event.need_rescan() => tell(FileEvent::Overflow),
            Ok(event) if !matches!(event.kind, EventKind::Access(_)) => {
                let changed = event.paths.iter().filter(|path| !is_ignored(path));
                changed.for_each(|path| tell(FileEvent::Changed(paths::identity(path))));
            }
            _ => {}
        };
        Ok(Watcher {
            inner: notify::recommended_watcher(handler).context("cannot watch files")?,
            folders: BTreeMap::new(),
        })
    }

    /// A file is watched through its folder, since saving may replace it. So is what does not exist yet.
    pub fn watch(&mut self, wanted: &[PathBuf]) -> Result<()> {
        let mut folders: BTreeMap<PathBuf, bool> = BTreeMap::new();
        for path in wanted {
            if let Some(folder) = path.ancestors().find(|folder| folder.is_dir()) {
                *folders.entry(folder.into()).or_default() |= folder == path;
            }
        }
        let all = folders.clone();
        folders.retain(|folder, _| {
            !folder
                .ancestors()
                .skip(1)
                .any(|outer| all.get(outer) == Some(&true))
        });
        let old = std::mem::replace(&mut self.folders, folders);
        for (folder, _) in old
            .iter()
            .filter(|(folder, is_deep)| self.folders.get(*folder) != Some(is_deep))
        {
            // It may be gone, and its watch with it.
            let _ = self.inner.unwatch(folder);
        }
        let mut outcome = Ok(());
        for (folder, is_deep) in self
            .folders
            .iter()
            .filter(|(folder, is_deep)| old.get(*folder) != Some(is_deep))
        {
            let mode = if *is_deep {
                RecursiveMode::Recursive
            } else {
                RecursiveMode::NonRecursive
            };
            outcome = outcome.and(
                self.inner
                    .watch(folder, mode)
                    .with_context(|| format!("cannot watch `{}`", folder.display())),
            );
        }
        outcome
    }
}
