//! Which parts must be checked again when a declaration's grade changes.

use super::bodies::Bodies;
use super::flows::Checked;
use super::holders::Holders;
use crate::model::reads::Read;
use crate::model::{ClassId, Declared, Member, MethodId, Part, Program, Role};
use crate::rules::generated_accessors;
use crate::source::FileId;
use crate::syntax::tree::{CONSTRUCTOR, Flags, Name};
use crate::workspace::Workspace;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::Arc;

/// Fewer changes than this are not worth another thread.
const SHARE: usize = 16;

#[derive(Default)]
pub struct Parts {
    /// By the index of each file, its place in the order of their names.
    file_ranks: Vec<usize>,
    holders: Option<Holders>,
    readers: FxHashMap<(ClassId, Name), Vec<Part>>,
    /// With a digest of what each read the last time.
    checked: FxHashMap<Part, u64>,
    /// The words whose holders, in that file or in all, have all been checked.
    all_read: FxHashSet<(Name, Option<FileId>)>,
    /// A remembered summary does not tell what it read.
    leaning: FxHashSet<Part>,
    bodies: Arc<Bodies>,
}

/// A declaration whose grade has changed.
pub struct Change {
    pub at: Declared,
    /// Those whose signatures follow it.
    pub classes: Vec<ClassId>,
    /// The name of those signatures, unless members are derived from others.
    pub only_name: Option<Name>,
    pub effect: Effect,
}

/// What a change means for the code that uses the declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// Nothing, unless that code passes it a graded value.
    Admits,
    /// A container that is passed to it must hold the same grade.
    Constrains,
    /// That code gets a restricted value.
    Supplies,
}

#[derive(Default)]
pub struct Concerned {
    pub reached: Vec<Part>,
    pub calling: Vec<Part>,
}

pub fn touching_grades(workspace: &Workspace) -> Vec<Part> {
    let (program, relevance) = (&workspace.program, workspace.relevance());
    let of_file = |file: FileId| {
        let is_relevant = relevance.of_file(program, file);
        members_in(program, file)
            .filter(move |&member| is_relevant(member))
            .map(Part::Member)
    };
    checked_files(program)
        .into_par_iter()
        .flat_map_iter(of_file)
        .collect()
}

pub fn checked_files(program: &Program) -> Vec<FileId> {
    program
        .inputs
        .with_role(Role::Checked)
        .filter(|&file| program.is_parsed(file))
        .collect()
}

pub fn members_in(program: &Program, file: FileId) -> impl Iterator<Item = Member> {
    program
        .named_classes_in(file)
        .flat_map(|class| program.members_with_code(class))
}

impl Parts {
    pub fn new(program: &Program, bodies: Arc<Bodies>) -> Parts {
        Parts {
            file_ranks: file_ranks(program),
            bodies,
            ..Parts::default()
        }
    }

    pub fn note(&mut self, part: Part, checked: &Checked) {
        self.leaning
            .extend(checked.asked.has_counted_summary().then_some(part));
        let digests = checked
            .reads
            .iter()
            .map(|read| FxBuildHasher.hash_one(read));
        let digest = digests.fold(0, u64::wrapping_add);
        if self.checked.insert(part, digest) == Some(digest) {
            return;
        }
        for &read in &checked.reads {
            if let Read::Named(class, name) = read {
                self.readers.entry((class, name)).or_default().push(part);
            }
        }
    }

    /// The code that has been checked touches no grade any more, unless it is checked again.
    pub fn forget_checks(&mut self) {
        self.readers.clear();
        self.checked.clear();
        self.all_read.clear();
        self.leaning.clear();
    }

    pub fn concerned_by(
        &mut self,
        workspace: &Workspace,
        changes: &[Change],
        with_unread: bool,
    ) -> Concerned {
        let (program, mut concerned) = (&workspace.program, Concerned::default());
        let mut names: FxHashMap<(ClassId, Name), Effect> = FxHashMap::default();
        let look_up = |change| {
            (
                names_showing(program, change),
                self.declaring(program, change),
            )
        };
        let found: Vec<_> = changes
            .par_iter()
            .with_min_len(SHARE)
            .map(look_up)
            .collect();
        for (change, (showing, declaring)) in changes.iter().zip(found) {
            for (name, effect) in showing {
                for &class in &change.classes {
                    let known = names.entry((class, name)).or_insert(effect);
                    *known = effect.max(*known);
                }
            }
            let is_result = matches!(change.at, Declared::Result(_));
            let own = if is_result {
                &mut concerned.calling
            } else {
                &mut concerned.reached
            };
            own.extend(declaring);
        }
        // Many classes may have a member of one name, and its holders are the same for each.
        let mut searched = FxHashSet::default();
        for ((class, name), effect) in names {
            let users = if effect == Effect::Supplies {
                &mut concerned.reached
            } else {
                &mut concerned.calling
            };
            users.extend(self.readers.get(&(class, name)).into_iter().flatten());
            // A constructor is called by the name of its class, or by a subclass's constructor.
            let word = if name == CONSTRUCTOR {
                program.class(class).name
            } else {
                name
            };
            if effect == Effect::Admits || !with_unread {
                continue;
            }
            let file = only_file_using(program, class, name);
            if searched.insert((word, file, effect)) {
                users.extend(self.unread_holding(program, word, file));
            }
        }
        rayon::join(
            || self.put_in_order(program, &mut concerned.reached),
            || self.put_in_order(program, &mut concerned.calling),
        );
        concerned
    }

    /// The declaration's own code, and that of its overrides and of what is generated from it.
    fn declaring(&self, program: &Program, Change { at, classes, .. }: &Change) -> Vec<Part> {
        let mut members = vec![at.member()];
        match at.method() {
            Some(method) => {
                let name = program.method(method).name;
                let heirs = classes[1..].iter().filter(|_| name != CONSTRUCTOR);
                members.extend(
                    heirs
                        .flat_map(|&class| program.declared_methods(class, name))
                        .map(Member::Method),
                );
                members.extend(self.bodies.closures_for(program, method));
            }
            None => {
                let is_derived = |&method: &MethodId| program.is_derived(method);
                let methods = classes.iter().flat_map(|&class| program.methods(class));
                members.extend(methods.filter(is_derived).map(Member::Method));
            }
        }
        let heirs = classes[1..]
            .iter()
            .map(|&class| part_of_class(program, class));
        members
            .into_iter()
            .map(|member| Part::Member(program.root_of(member)))
            .chain(heirs)
            .collect()
    }

    pub fn leaning_on_summaries(&self, program: &Program) -> Vec<Part> {
        let mut wave = Vec::from_iter(self.leaning.iter().copied());
        self.put_in_order(program, &mut wave);
        wave
    }

    /// By the name of the file and then by place, so that the order of the files does not matter.
    pub fn put_in_order(&self, program: &Program, wave: &mut Vec<Part>) {
        let mut seen = FxHashSet::default();
        let file_of = |part: Part| Some(program.class(part.class()?).source()?.0);
        let is_checked = |file| program.role(file) == Role::Checked && program.is_parsed(file);
        wave.retain(|&part| seen.insert(part) && file_of(part).is_some_and(is_checked));
        wave.par_sort_by_cached_key(|&part| {
            let place = match part {
                Part::Member(member @ Member::Method(method)) => {
                    (program.member_span(member).start, method.index + 1)
                }
                Part::Member(member @ Member::Field(field)) => {
                    (program.member_span(member).start, field.index + 1)
                }
                _ => (
                    program
                        .part_location(part)
                        .map_or(0, |location| location.span.start),
                    0,
                ),
            };
            (
                file_of(part).map(|file| self.file_ranks[file.index()]),
                place,
            )
        });
    }

    fn unread_holding(&mut self, program: &Program, word: Name, file: Option<FileId>) -> Vec<Part> {
        if self.all_read.contains(&(word, file)) {
            return Vec::new();
        }
        let holders = self.holders.get_or_insert_with(|| Holders::new(program));
        let parts = holders.of(&word, file).map(Part::Member);
        let unread = Vec::from_iter(parts.filter(|part| !self.checked.contains_key(part)));
        self.all_read
            .extend(unread.is_empty().then_some((word, file)));
        unread
    }
}

/// Its own file, unless the class declares something of this name that other files can see.
fn only_file_using(program: &Program, class: ClassId, name: Name) -> Option<FileId> {
    let field = program
        .declared_field(class, name)
        .map(|field| program.field(field).flags);
    let methods = program
        .declared_methods(class, name)
        .map(|method| program.method(method).flags);
    let is_private = methods.chain(field).all(|flags| flags.has(Flags::PRIVATE));
    program
        .class(class)
        .source()
        .filter(|_| is_private)
        .map(|(file, _)| file)
}

fn file_ranks(program: &Program) -> Vec<usize> {
    let mut names = Vec::from_iter(program.inputs.iter().map(|input| &input.file.name).zip(0..));
    names.sort_unstable();
    let mut ranks = vec![0; names.len()];
    names
        .into_iter()
        .enumerate()
        .for_each(|(rank, (_, index))| ranks[index] = rank);
    ranks
}

/// The names by which code can get at the declaration.
fn names_showing(program: &Program, &Change { at, effect, .. }: &Change) -> Vec<(Name, Effect)> {
    if let Some(method) = at.method() {
        return vec![(program.method(method).name, effect)];
    }
    let (name, class) = (program.member_name(at.member()), at.member().class());
    let holds_grades = program
        .inferred_marks(at)
        .iter()
        .any(|(path, _)| !path.is_empty());
    let is_derived = program
        .declared_methods(class, CONSTRUCTOR.into())
        .any(|method| program.is_derived(method));
    let on_constructors = if holds_grades && is_derived {
        Effect::Constrains
    } else {
        Effect::Admits
    };
    let accessors = generated_accessors(name).map(|name| (name, effect));
    accessors
        .chain([(CONSTRUCTOR.into(), on_constructors)])
        .collect()
}

fn part_of_class(program: &Program, class: ClassId) -> Part {
    program
        .member_around(class)
        .map_or(Part::Class(class), Part::Member)
}
