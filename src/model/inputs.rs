//! The parsed files that a program is made of.

use crate::source::{FileId, SourceFile};
use crate::syntax::tree::{SyntaxError, Unit};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Checked,
    /// Its declarations count, but its findings are unwanted.
    Excluded,
    Stub,
    /// Empty, and kept only so that the other files keep their ids.
    Removed,
}

#[derive(Clone)]
pub struct Input {
    pub file: Arc<SourceFile>,
    pub unit: Arc<Unit>,
    pub role: Role,
    /// It is written in the paper's notation, or with its brackets.
    pub is_translated: bool,
    /// An error for each member that was left out, so that the others could be read.
    pub gaps: Arc<[SyntaxError]>,
}

#[derive(Clone, Default)]
pub struct Inputs(Vec<Input>);

impl Role {
    pub fn is_stub(self) -> bool {
        self == Role::Stub
    }
}

impl Input {
    pub fn has_syntax_errors(&self) -> bool {
        !self.unit.errors.is_empty() || !self.gaps.is_empty()
    }
}

impl Inputs {
    pub fn push(&mut self, input: Input) -> FileId {
        self.0.push(input);
        FileId(self.0.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Input> {
        self.0.iter()
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.0.len() as u32).map(FileId)
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = FileId> {
        self.ids().filter(move |&file| self[file].role == role)
    }

    /// The checked and the excluded files.
    pub fn sources(&self) -> impl Iterator<Item = FileId> {
        self.ids()
            .filter(|&file| matches!(self[file].role, Role::Checked | Role::Excluded))
    }

    pub fn files(&self) -> Vec<Arc<SourceFile>> {
        self.iter().map(|input| input.file.clone()).collect()
    }
}

impl std::ops::Index<FileId> for Inputs {
    type Output = Input;

    fn index(&self, file: FileId) -> &Input {
        &self.0[file.index()]
    }
}

impl std::ops::IndexMut<FileId> for Inputs {
    fn index_mut(&mut self, file: FileId) -> &mut Input {
        &mut self.0[file.index()]
    }
}
