//! A workspace that follows a list of texts, with as few edits as it can.

use super::{Options, Progress, free};
use crate::model::Role;
use crate::source::{FileId, SourceFile};
use crate::workspace::{Manner, Workspace};
use anyhow::Result;
use std::sync::Arc;

/// Each edit may link the whole program again, so past this many a new start is quicker.
const MAX_EDITS: usize = 20;

/// Files as they are before any parsing.
pub type Sources = Vec<(Role, Arc<SourceFile>)>;

#[derive(Default)]
pub struct Mirror(Option<(Workspace, Sources)>);

impl Mirror {
    pub fn workspace(&self) -> Option<&Workspace> {
        self.0.as_ref().map(|(workspace, _)| workspace)
    }

    /// A file's id is its place in the list. After an error or a panic, it starts anew.
    pub fn follow(&mut self, sources: &Sources, options: &Options) -> Result<&mut Workspace> {
        let workspace = match self.0.take() {
            Some((mut workspace, before)) if let Some(edited) = edited(&before, sources) => {
                for index in edited {
                    let (role, text) = &sources[index];
                    workspace.set_text(FileId(index as u32), *role, text.fresh())?;
                }
                workspace
            }
            before => {
                before
                    .into_iter()
                    .for_each(|(workspace, _)| free(workspace));
                let files = sources.iter().map(|(role, text)| (*role, text.fresh()));
                Workspace::open(
                    files.collect(),
                    options.settings(Manner::Remembering, false)?,
                    &Progress::new(false),
                )?
            }
        };
        Ok(&mut self.0.insert((workspace, sources.clone())).0)
    }
}

/// Nothing if other files are there now: their order decides between two classes of one name.
fn edited(before: &Sources, after: &Sources) -> Option<Vec<usize>> {
    let mut edited = Vec::new();
    for (index, ((old_role, old), (role, new))) in before.iter().zip(after).enumerate() {
        if old_role != role || (!Arc::ptr_eq(old, new) && old.name != new.name) {
            return None;
        }
        edited.extend((!Arc::ptr_eq(old, new) && !old.has_same_text(new)).then_some(index));
    }
    (before.len() == after.len() && edited.len() <= MAX_EDITS).then_some(edited)
}
