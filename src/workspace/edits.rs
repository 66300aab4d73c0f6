//! Takes in a changed text, and forgets what read something that has changed with it.
//! How far to look depends on what changed: bodies, signatures, or the headers of classes.

use super::memos::Group;
use super::queries::Query;
use super::{Workspace, files, fingerprints, in_pool, run_stage_one};
use crate::generate::constructors;
use crate::model::reads::Read;
use crate::model::{ClassId, Part, Program, Role};
use crate::source::{FileId, SourceFile};
use crate::syntax;
use crate::syntax::tree::{Flags, Name, Placement};
use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// What a file shows to the rest of the program.
struct Shape {
    /// Its imports, and the headers of its named classes.
    headers: u64,
    members: FxHashSet<MemberShape>,
    classes: Vec<ClassId>,
    /// The headers of its local classes.
    locals: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct MemberShape {
    class: ClassId,
    name: Name,
    /// Among its namesakes, which decides its id.
    position: usize,
    text: u64,
    may_be_constant: bool,
}

impl Workspace {
    pub fn set_text(&mut self, file: FileId, role: Role, text: SourceFile) -> Result<()> {
        in_pool(|| self.replace(file, role, text))
    }

    /// Call it after changing in the model each class's signatures of that name, or all of them.
    pub fn after_signatures_changed(&mut self, signatures: &FxHashSet<(ClassId, Option<Name>)>) {
        let mut reads = Vec::new();
        for &(class, name) in signatures {
            match name {
                Some(name) => reads.extend(self.memos.as_it_was(Read::Named(class, name))),
                None => reads.extend(self.memos.reads_in(&[Group::Class(class)])),
            }
        }
        self.compare_reads(reads);
    }
}

impl Workspace {
    /// For files whose deferred bodies turned out to hold an error, or the paper's brackets.
    pub(super) fn parse_whole(&mut self, files: &[FileId]) -> Result<()> {
        for &file in files {
            self.parse(
                file,
                self.program.role(file),
                self.program.file(file).fresh(),
            );
        }
        self.after_headers_changed()
    }

    fn replace(&mut self, file: FileId, role: Role, text: SourceFile) -> Result<()> {
        let before = Shape::of(&self.program, file);
        let is_special = self.program.role(file) == Role::Removed
            || role.is_stub()
            || syntax::is_paper_notation(&text)
            || text.name.ends_with("module-info.java");
        self.parse(file, role, text);
        let after = Shape::of(&self.program, file);
        let changed: Vec<&MemberShape> = before
            .members
            .symmetric_difference(&after.members)
            .collect();
        let may_change_grades = self.stage_one.files.contains(&file)
            || self.has_grade_trouble()
            || changed.iter().any(|member| member.may_be_constant || self.stage_one.words.contains(&member.name))
            // Implicit constructors are written out from the fields and constructors of superclasses.
            || (!changed.is_empty() && self.has_paper_notation())
            // Delegating methods are written out from those of other classes, and parsing left this file without.
            || self.program.unit(file).generated.has_delegates
            || (!changed.is_empty() && !files::with_delegates(&self.program.inputs).is_empty());
        if is_special
            || before.headers != after.headers
            || may_change_grades
            || !self.memos.notes_reads
            || !self.program.link_file(file)
        {
            return self.after_headers_changed();
        }
        let mut groups: Vec<Group> = before
            .classes
            .iter()
            .chain(&after.classes)
            .map(|&class| Group::Class(class))
            .collect();
        groups.push(Group::File(file));
        if before.locals != after.locals {
            self.program.forget_heirs();
            groups.push(Group::Heirs);
        }
        if !changed.is_empty() {
            let mut classes: FxHashSet<ClassId> =
                changed.iter().map(|member| member.class).collect();
            // A builder's text stays the same when the grades that it takes from the class around it change.
            if !self.program.unit(file).generated.members.is_empty() {
                classes.extend(&after.classes);
            }
            groups.extend(self.forget_inherited(classes));
        }
        self.compare(groups);
        Ok(())
    }

    fn parse(&mut self, file: FileId, role: Role, text: SourceFile) {
        let (input, crash) = files::Parser::default().parse(text, role);
        self.crashes.remove(&file);
        self.crashes.extend(crash.map(|crash| (file, crash)));
        self.program.replace(file, input);
        self.memos.forget_file(file);
    }

    /// Subclasses inherit signatures, and their grades.
    fn forget_inherited(&mut self, changed: FxHashSet<ClassId>) -> Vec<Group> {
        let program = &mut self.program;
        program.forget_declarers();
        let is_heir = |&class: &ClassId| {
            program.awaits_inference(class)
                || program
                    .ancestors(class)
                    .iter()
                    .any(|ancestor| changed.contains(ancestor))
        };
        let heirs: Vec<ClassId> = program.all_classes().filter(is_heir).collect();
        heirs
            .iter()
            .for_each(|&heir| program.forget_signatures(heir));
        heirs
            .into_iter()
            .map(Group::Class)
            .chain([Group::Declarers])
            .collect()
    }

    fn after_headers_changed(&mut self) -> Result<()> {
        self.add_members_that_need_a_model()?;
        self.program.link_all()?;
        let (key, had_trouble) = (self.stage_one.key.digest(), self.has_grade_trouble());
        self.stage_one = run_stage_one(&mut self.program, &self.settings)?;
        self.unmatched_stubs = self.program.unmatched_stubs();
        // Every answer has read the algebra.
        if self.stage_one.key.digest() != key
            || had_trouble
            || self.has_grade_trouble()
            || !self.memos.notes_reads
        {
            self.memos.forget_all();
        }
        self.compare(self.memos.groups());
        Ok(())
    }

    /// The implicit constructors of the paper's notation, and the methods of `@Delegate`.
    fn add_members_that_need_a_model(&mut self) -> Result<()> {
        let is_paper = |&file: &FileId| syntax::is_paper_notation(self.program.file(file));
        let mut rewritten = files::with_delegates(&self.program.inputs);
        rewritten.extend(self.program.inputs.sources().filter(is_paper));
        for &file in &rewritten {
            self.parse(
                file,
                self.program.role(file),
                self.program.file(file).fresh(),
            );
        }
        let (mut inputs, library) = (self.program.inputs.clone(), &self.program.library);
        constructors::add_implicit(&mut inputs, library)?;
        files::Parser::default().add_delegating_methods(&mut inputs, library, &mut self.crashes)?;
        rewritten
            .into_iter()
            .for_each(|file| self.program.replace(file, inputs[file].clone()));
        Ok(())
    }

    fn has_paper_notation(&self) -> bool {
        self.program
            .inputs
            .iter()
            .any(|input| syntax::is_paper_notation(&input.file))
    }

    /// Such errors belong to no part, so only a fresh start can tell whether they still hold.
    fn has_grade_trouble(&self) -> bool {
        !self.stage_one.diagnostics.is_empty()
            || !self.stage_one.grades.algebra.failures().is_empty()
    }

    /// Forgets the answers that made a read in these groups which now gives something else.
    fn compare(&mut self, groups: Vec<Group>) {
        self.compare_reads(self.memos.reads_in(&groups));
    }

    fn compare_reads(&mut self, mut reads: Vec<(Read, u64)>) {
        while !reads.is_empty() {
            let program = &self.program;
            let changed = reads
                .into_par_iter()
                .filter(|&(read, before)| fingerprints::of(program, read) != before);
            let changed: Vec<Read> = changed.map(|(read, _)| read).collect();
            // A body that is to be resolved again may infer other supertypes for its anonymous classes.
            let members = self
                .memos
                .forget_readers(&changed)
                .into_iter()
                .filter_map(|query| match query {
                    Query::Findings(_, Part::Member(member)) => Some(member),
                    _ => None,
                });
            let is_inferred = |&class: &ClassId| {
                let placement = program
                    .class(class)
                    .source()
                    .map(|(_, written)| written.placement);
                matches!(
                    placement,
                    Some(Placement::Anonymous {
                        is_inferred: true,
                        ..
                    })
                )
            };
            let inferred: Vec<ClassId> = members
                .flat_map(|member| program.classes_within(member))
                .filter(is_inferred)
                .collect();
            inferred
                .iter()
                .for_each(|&class| self.program.forget_class(class));
            let groups = Vec::from_iter(inferred.into_iter().map(Group::Class));
            reads = self.memos.reads_in(&groups);
        }
    }
}

impl Shape {
    fn of(program: &Program, file: FileId) -> Shape {
        let header = |class: ClassId| {
            (
                class,
                program
                    .part_location(Part::Class(class))
                    .map(|header| program.text(header)),
            )
        };
        let (local, named): (Vec<ClassId>, Vec<ClassId>) = program
            .classes_in(file)
            .partition(|&class| program.is_local(class));
        let headers: Vec<_> = named.iter().copied().map(header).collect();
        Shape {
            headers: fingerprints::hash((fingerprints::of_file(program, file), headers)),
            members: named
                .iter()
                .flat_map(|&class| member_shapes(program, file, class))
                .collect(),
            locals: fingerprints::hash(local.iter().copied().map(header).collect::<Vec<_>>()),
            classes: [named, local].concat(),
        }
    }
}

fn member_shapes(program: &Program, file: FileId, class: ClassId) -> Vec<MemberShape> {
    let text = |span| fingerprints::hash(program.text(file.at(span)));
    let mut shapes = Vec::new();
    for id in program.fields(class) {
        let (field, Some(written)) = (program.field(id), program.written_field(id)) else {
            continue;
        };
        let may_be_constant = field.flags.has(Flags::FINAL)
            && written.initializer.is_some()
            && written.variable.ty.may_be_constant();
        let span = if may_be_constant {
            written.span
        } else {
            written.header()
        };
        shapes.push(MemberShape {
            class,
            name: field.name,
            position: 0,
            text: text(span),
            may_be_constant,
        });
    }
    for id in program.methods(class) {
        let Some((_, written)) = program.method_declaration(id) else {
            continue;
        };
        let name = written.name.name;
        let position = program
            .declared_methods(class, name)
            .take_while(|&other| other != id)
            .count();
        let text = fingerprints::hash((text(written.header()), written.body.is_some()));
        shapes.push(MemberShape {
            class,
            name,
            position,
            text,
            may_be_constant: false,
        });
    }
    shapes
}
