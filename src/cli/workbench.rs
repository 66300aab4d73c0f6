//! What the commands that look at kinds, and not at graded code, have in common.

use super::settings::{Project, Settings};
use crate::driver::Request;
use anyhow::Result;

#[derive(clap::Args)]
pub struct Sources {
    #[command(flatten)]
    project: Project,
    /// Take in every standard kind, named or not; without a PATH, only those
    #[arg(long = "std")]
    has_standard_kinds: bool,
}

impl Sources {
    pub fn settle(self) -> Result<Settings> {
        let wants_all_kinds = self.has_standard_kinds;
        let is_standard_only = wants_all_kinds && self.project.paths.is_empty();
        let settings = self.project.settle()?;
        let paths = if is_standard_only {
            Vec::new()
        } else {
            settings.request.paths
        };
        Ok(Settings {
            request: Request {
                paths,
                wants_all_kinds,
                ..settings.request
            },
            ..settings
        })
    }
}
