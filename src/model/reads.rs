//! Notes what a computation reads of the program, so that an edit can tell whom it concerns.

use super::{ClassId, Member, Program};
use crate::source::FileId;
use crate::syntax::tree::Name;
use rustc_hash::FxHashSet;
use std::cell::RefCell;

/// One fact about the program. A cache in the model may hide the reads behind its answer, so each
/// of these stands for the whole answer, inherited parts included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Read {
    /// The header: kind, supertypes, type parameters, grade and member classes.
    Class(ClassId),
    /// The fields and methods of this name, with their signatures.
    Named(ClassId, Name),
    /// Which members there are.
    Members(ClassId),
    /// The one abstract method of an interface.
    Functional(ClassId),
    /// Which classes are written inside it.
    Inside(ClassId),
    /// The whole text of a member.
    Code(Member),
    /// The package, the imports, the role, and whether it parses.
    File(FileId),
    /// Which members hold a method reference, and which a lambda.
    Closures(FileId),
    TypeName(FileId, Name),
    BinaryName(Name),
    /// Which files there are.
    Files,
    Heirs(ClassId),
    Declarers(Name),
}

/// Room for this many spares most computations the growing of their set.
const USUAL_COUNT: usize = 14;

thread_local! {
    static READS: RefCell<Option<Reads>> = const { RefCell::new(None) };
}

/// Puts the outer computation's reads back, even after a panic.
struct Outer(Option<Reads>);

#[derive(Default)]
struct Reads {
    all: FxHashSet<Read>,
    last: Option<Read>,
}

#[derive(Clone, Copy, Default)]
pub enum Noting {
    #[default]
    Nothing,
    /// Only [`Read::Named`], of classes in the sources.
    Names,
    Everything,
}

/// Runs `work`, and gives what it read. That is not added to the reads of any computation around it.
pub fn noted<T>(work: impl FnOnce() -> T) -> (T, FxHashSet<Read>) {
    let _outer = Outer(READS.replace(Some(Reads::default())));
    let outcome = work();
    (outcome, READS.take().unwrap_or_default().all)
}

impl Drop for Outer {
    fn drop(&mut self) {
        READS.set(self.0.take());
    }
}

impl Program {
    /// Until then, a program that is checked only once pays nothing for it.
    pub fn start_noting(&mut self, noting: Noting) {
        self.noting = noting;
    }

    #[inline(always)]
    pub fn note(&self, read: Read) {
        let is_wanted = match self.noting {
            Noting::Nothing => false,
            Noting::Names => {
                matches!(read, Read::Named(class, _) if self.classes[class.0 as usize].is_source())
            }
            Noting::Everything => true,
        };
        if is_wanted {
            add(read)
        }
    }
}

/// The same read often comes many times in a row.
fn add(read: Read) {
    READS.with_borrow_mut(|reads| {
        if let Some(reads) = reads.as_mut().filter(|reads| reads.last != Some(read)) {
            if reads.last.replace(read).is_none() {
                reads.all.reserve(USUAL_COUNT);
            }
            reads.all.insert(read);
        }
    });
}
