//! The modules of a project, each checked again when something that it reads changes.

mod module;
mod watcher;

pub use module::{Build, Module, Plan};
pub use watcher::{FileEvent, QUIET_TIME, Watcher};

use crate::driver::{Buffers, Sources};
use crate::source::FileId;
use crate::workspace::Cancellation;
use std::path::{Path, PathBuf};

pub const SETTINGS_FILE: &str = "gradus.toml";
/// What a build plugin leaves of each check.
pub const RECORD_FILE: &str = "check.args";

#[derive(Default)]
pub struct Project {
    /// Each comes after those that it depends on.
    modules: Vec<Module>,
    buffers: Buffers,
    /// Something has happened that calls for [`Project::follow`].
    pub has_stale_plans: bool,
}

impl Project {
    /// A module whose plan is the same keeps all that it knows.
    pub fn follow(&mut self, plans: Vec<Plan>) {
        let mut old = std::mem::take(&mut self.modules);
        for (plan, upstream) in in_order(plans) {
            let kept = old
                .iter()
                .position(|module| module.follows(&plan, &upstream));
            self.modules.push(kept.map_or_else(
                || Module::new(plan, upstream),
                |index| old.swap_remove(index),
            ));
        }
        self.has_stale_plans = false;
    }

    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// Paths are given as their [`crate::source::paths::identity`].
    pub fn find(&self, path: &Path) -> Option<(&Module, FileId)> {
        self.modules
            .iter()
            .find_map(|module| Some((module, module.live()?.file_id(path)?)))
    }

    pub fn buffer(&self, path: &Path) -> Option<&str> {
        self.buffers.get(path).map(String::as_str)
    }

    /// With no text, the file on disk counts again.
    pub fn set_buffer(&mut self, path: &Path, text: Option<String>) {
        match text {
            Some(text) => self.buffers.insert(path.into(), text),
            None => self.buffers.remove(path),
        };
        self.modules
            .iter_mut()
            .for_each(|module| module.notice(path, &self.buffers));
    }

    pub fn notice(&mut self, event: &FileEvent) {
        let FileEvent::Changed(path) = event else {
            self.has_stale_plans = true;
            return self.modules.iter_mut().for_each(Module::start_anew);
        };
        // What is in a new folder may have been written before the folder was watched.
        self.has_stale_plans |= path.ends_with(SETTINGS_FILE)
            || path.ends_with(RECORD_FILE)
            || path.extension().is_some_and(|extension| extension == "jar")
            || module::may_be_folder(path);
        self.modules
            .iter_mut()
            .for_each(|module| module.notice(path, &self.buffers));
    }

    pub fn is_stale(&self) -> bool {
        self.has_stale_plans || self.modules.iter().any(|module| module.is_stale)
    }

    /// Stops early if it is cancelled.
    pub fn check(&mut self, cancellation: &Cancellation) {
        for index in 0..self.modules.len() {
            let (earlier, rest) = self.modules.split_at_mut(index);
            let Some((module, later)) =
                rest.split_first_mut().filter(|(module, _)| module.is_stale)
            else {
                continue;
            };
            later
                .iter_mut()
                .for_each(|other| other.is_stale |= other.depends_on(module));
            let upstream = earlier.iter().filter(|other| module.depends_on(other));
            let sources: Vec<&Sources> = upstream
                .filter_map(|other| Some(other.live()?.sources()))
                .collect();
            module.check(&sources, &self.buffers, cancellation);
            if module.is_stale {
                return;
            }
        }
    }

    /// The files and folders whose changes matter.
    pub fn watched(&self) -> Vec<PathBuf> {
        self.modules.iter().flat_map(Module::watched).collect()
    }
}

/// Gives each plan with those that it depends on, and after them. A cycle is cut where it closes.
fn in_order(mut waiting: Vec<Plan>) -> Vec<(Plan, Vec<Plan>)> {
    let mut ordered: Vec<(Plan, Vec<Plan>)> = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |plan: &Plan| !waiting.iter().any(|other| plan.uses(other));
        let plan = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
        let upstream = ordered
            .iter()
            .map(|(other, _)| other)
            .filter(|other| plan.uses(other));
        let upstream = upstream.cloned().collect();
        ordered.push((plan, upstream));
    }
    ordered
}
