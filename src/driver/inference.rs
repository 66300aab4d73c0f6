//! Turns the edits of inference into changes to the files as the user wrote them.

use crate::finding::Diagnostic;
use crate::infer::{Inferred, Paths};
use crate::model::{Program, Role};

use crate::source::changes::Change;
use crate::source::{Place, SourceFile};

use std::sync::Arc;

pub struct Annotated {
    /// Every file, in the workspace's order.
    pub files: Vec<(Role, Arc<SourceFile>, Vec<Change>)>,
    pub annotations: usize,
    paths: Paths,
}

impl Annotated {
    pub fn new(program: &Program, inferred: Inferred) -> Annotated {
        let inputs = program.inputs.iter();
        let mut files: Vec<_> = inputs
            .map(|input| (input.role, input.file.clone(), Vec::new()))
            .collect();
        for edit in inferred.edits {
            let (_, file, changes) = &mut files[edit.location.file.index()];
            let mut range = file.original_range(edit.location.span);
            if !edit.replaces {
                range.end = range.start;
            }
            changes.push(Change {
                range,
                text: edit.text,
            });
        }
        Annotated {
            files,
            annotations: inferred.annotations,
            paths: inferred.paths,
        }
    }

    /// With the annotations in place, in memory only.
    pub fn sources(&self) -> Vec<(Role, SourceFile)> {
        // A file on which the parser failed must be tried, and reported, again.
        let role = |role| {
            if role == Role::Removed {
                Role::Checked
            } else {
                role
            }
        };
        let files = self.files.iter();
        files
            .map(|(own, file, changes)| (role(*own), file.with_added(changes)))
            .collect()
    }

    pub fn add_paths(&self, program: &Program, diagnostics: &mut [Diagnostic]) {
        for diagnostic in diagnostics {
            if let Place::Source(at) = diagnostic.place {
                let start = program.file(at.file).original_range(at.span).start;
                self.paths.add_to(diagnostic, at.file, start);
            }
        }
    }
}
