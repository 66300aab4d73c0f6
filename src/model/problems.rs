//! What is wrong with the declarations or the classpath, as data.

use super::library::signatures::ExportFault;
use super::{ClassId, Origin, Program};
use crate::source::Place;
use crate::syntax::tree::Name;

#[derive(Clone, Debug)]
pub struct Problem {
    pub place: Place,
    pub kind: ProblemKind,
}

#[derive(Clone, Debug)]
pub enum ProblemKind {
    Duplicate {
        class: ClassId,
        first: ClassId,
    },
    CyclicInheritance(ClassId),
    NegativeCount(i32),
    CountIsNoConstant,
    ExpressionIsNoConstant,
    /// An annotation that looks like a grade resolves to nothing.
    UnknownGrade {
        name: Name,
        is_alias: bool,
    },
    /// So does one that could be an alias, in a file that uses grades.
    UnknownAnnotation(Name),
    /// A stub matches nothing.
    UnusedStub {
        stub: ClassId,
        cause: Unmatched,
    },
    MissingJar,
    UnreadableEntry {
        cause: String,
    },
    CorruptClass {
        class: String,
        cause: String,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Unmatched {
    InSources,
    NotOnClasspath,
    Field,
    Method,
}

impl Program {
    /// The problems of the sources' declarations and annotations.
    pub fn problems(&self) -> Vec<Problem> {
        let at = |class: ClassId, kind| Problem {
            place: self.class(class).place(),
            kind,
        };
        let duplicates = self
            .duplicates
            .iter()
            .map(|&(class, first)| at(class, ProblemKind::Duplicate { class, first }));
        let cyclic = self.files.iter().flat_map(|file| &file.cyclic);
        let cyclic = cyclic.map(|&class| at(class, ProblemKind::CyclicInheritance(class)));
        duplicates
            .chain(cyclic)
            .chain(self.marks.problems().cloned())
            .collect()
    }

    /// For a library class, its jar, and why that has no export to use if it has none.
    pub fn export_of(&self, class: ClassId) -> Option<(&std::path::Path, Option<&ExportFault>)> {
        let Origin::Compiled(_, Some(entry)) = &self.class(class).origin else {
            return None;
        };
        Some((&entry.path, entry.signatures.as_ref().err()))
    }
}
