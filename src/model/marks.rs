//! The grades that annotations stand for, and whether each has taken effect.

use super::annotations::Collector;
use super::constants::Constant;
use super::expressions::{ExpressionTable, GradeExpression};

use super::*;
use crate::syntax::tree::AnnotationIndex;
use index_vec::IndexVec;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub(super) struct Marks {
    pub files: Vec<FileMarks>,
    pub table: ExpressionTable,
    /// For each annotation type that has been met, the grade that it is an alias of.
    pub aliases: FxHashMap<ClassId, Option<MarkValue>>,
    /// For each library entry, the grades in its exported signatures.
    pub stored: Vec<Vec<MarkValue>>,
    /// Spares most programs a search of the ancestors at every mention of a class.
    pub may_grade_classes: bool,
}

#[derive(Default)]
pub(super) struct FileMarks {
    /// Something for each annotation that is a grade.
    pub written: IndexVec<AnnotationIndex, Option<Written>>,
    /// Those annotations, in the order of the text.
    pub sorted: Vec<AnnotationIndex>,
    pub suppressions: Vec<AnnotationIndex>,
    pub problems: Vec<Problem>,
}

pub(super) struct Written {
    pub value: MarkValue,
    pub is_honoured: AtomicBool,
}

/// A grade annotation.
pub struct WrittenMark<'p> {
    pub annotation: &'p tree::Annotation,
    pub value: MarkValue,
    /// Some position has taken it, so far.
    pub is_honoured: bool,
}

impl Marks {
    pub fn collect(program: &Program) -> Marks {
        let mut marks = Marks {
            may_grade_classes: !program.library.classpath().is_empty(),
            ..Marks::default()
        };
        let mut collector = Collector {
            program,
            marks: &mut marks,
        };
        collector.exports();
        collector.files(&program.inputs.ids().collect::<Vec<_>>());
        marks
    }

    /// Tells whether the program has the same grade expressions as before.
    pub fn collect_again(&mut self, program: &Program, file: FileId) -> bool {
        let count = self.table.all().len();
        self.table.forget_sites_in(file);
        Collector {
            program,
            marks: self,
        }
        .files(&[file]);
        self.table.all().len() == count
            && self
                .table
                .all()
                .iter()
                .all(|expression| !expression.sites.is_empty())
    }

    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.files.iter().flat_map(|file| &file.problems)
    }
}

impl Program {
    pub fn grade_expressions(&self) -> &[GradeExpression] {
        self.marks.table.all()
    }

    /// The annotation types that stand for a grade, among those that the program declares or uses.
    pub fn aliases(&self) -> impl Iterator<Item = (ClassId, Mark)> {
        let used = self
            .marks
            .aliases
            .iter()
            .filter(|(class, _)| !self.class(**class).is_source());
        let used = used.filter_map(|(&class, value)| Some((class, Mark::unplaced((*value)?))));
        let declared = self
            .source_classes()
            .filter(|&class| self.class(class).kind == ClassKind::Annotation);
        declared
            .filter_map(|class| Some((class, self.own_class_mark(class)?)))
            .chain(used)
    }

    /// The grade annotations of a file, in order.
    pub fn marks_in(&self, file: FileId) -> impl Iterator<Item = WrittenMark<'_>> {
        self.written_marks(file, &self.marks.files[file.index()].sorted)
    }

    /// Those that start inside the location. A generated member has those of its models.
    pub fn marks_within(&self, location: Location) -> impl Iterator<Item = WrittenMark<'_>> {
        let Location { file, span } = location;
        let member = self.unit(file).generated.member_at(span.start);
        let models = member.into_iter().flat_map(|member| member.models());
        let borrowed =
            models.flat_map(move |model| self.marks_written_within(file.at(model.declaration)));
        self.marks_written_within(location).chain(borrowed)
    }

    fn marks_written_within(
        &self,
        Location { file, span }: Location,
    ) -> impl Iterator<Item = WrittenMark<'_>> {
        let (sorted, annotations) = (
            &self.marks.files[file.index()].sorted,
            &self.unit(file).annotations,
        );
        let from = sorted.partition_point(|&index| annotations[index].span.start < span.start);
        self.written_marks(file, &sorted[from..])
            .take_while(move |mark| mark.annotation.span.start < span.end)
    }

    pub fn marks_of(&self, part: Part) -> Vec<WrittenMark<'_>> {
        let Some(location) = self.part_location(part) else {
            return Vec::new();
        };
        let is_own = |mark: &WrittenMark| match part {
            Part::File(_) => mark.annotation.class.is_none(),
            Part::Member(Member::Field(_)) => {
                self.part_at(location.file, mark.annotation.span.start) == part
            }
            _ => true,
        };
        let is_users =
            |mark: &WrittenMark| !self.is_generated(location.file.at(mark.annotation.span));
        let marks = self.marks_written_within(location);
        marks.filter(is_own).filter(is_users).collect()
    }

    fn written_marks(
        &self,
        file: FileId,
        indexes: &[AnnotationIndex],
    ) -> impl Iterator<Item = WrittenMark<'_>> {
        let (annotations, written) = (
            &self.unit(file).annotations,
            &self.marks.files[file.index()].written,
        );
        indexes.iter().filter_map(|&index| {
            let Written { value, is_honoured } = written[index].as_ref()?;
            let is_honoured = is_honoured.load(Ordering::Relaxed);
            Some(WrittenMark {
                annotation: &annotations[index],
                value: *value,
                is_honoured,
            })
        })
    }

    /// The first grade among annotations that share a position.
    pub fn first_mark(&self, file: FileId, annotations: &[AnnotationIndex]) -> Option<Mark> {
        self.first_written(file, annotations).map(|(mark, _)| mark)
    }

    /// The grade of every ungraded mention of the class: its own, or else its nearest ancestor's.
    pub fn class_mark(&self, class: ClassId) -> Option<Mark> {
        if !self.marks.may_grade_classes || self.class(class).kind == ClassKind::Annotation {
            return None;
        }
        let find = || {
            let mark = self
                .ancestors(class)
                .iter()
                .find_map(|&ancestor| self.own_class_mark(ancestor))?;
            Some(Mark {
                is_of_class: true,
                ..mark
            })
        };
        if self.awaits_inference(class) {
            find()
        } else {
            *hierarchy::cached(&self.class(class).hierarchy.class_mark, find)
        }
    }

    /// For an annotation type, the grade that it is an alias of.
    pub fn own_class_mark(&self, class: ClassId) -> Option<Mark> {
        match self.class(class).source() {
            Some((file, declaration)) => self.first_mark(file, &declaration.annotations),
            None => self.overlay_class(class),
        }
    }

    /// Whether a `@SuppressWarnings` around the location names `gradus`, or `gradus:` and this code.
    pub fn is_suppressed(&self, Location { file, span }: Location, code: &str) -> bool {
        // Any declaration around it could gain one.
        if let Part::Class(class)
        | Part::Member(
            Member::Field(FieldId { class, .. })
            | Member::Method(MethodId { class, .. })
            | Member::Initializer(class, _),
        ) = self.part_at(file, span.start)
        {
            self.outermost(class);
        }
        let annotations = self.marks.files[file.index()]
            .suppressions
            .iter()
            .map(|&index| &self.unit(file).annotations[index]);
        let mut around = annotations.filter(|annotation| {
            annotation
                .declaration
                .is_some_and(|whole| whole.contains(span.start))
        });
        around.any(|annotation| {
            let keys = annotation.values("value").unwrap_or_default();
            keys.iter().any(|key| {
                match self.constant(key, self.annotation_scope(file, annotation), &|_| None) {
                    Some(Constant::Text(key)) => {
                        key == "gradus" || key.strip_prefix("gradus:") == Some(code)
                    }
                    _ => false,
                }
            })
        })
    }

    /// Like [`Program::first_mark`], and notes that the grade has taken effect.
    pub fn honour(&self, file: FileId, annotations: &[AnnotationIndex]) -> Option<Mark> {
        let (mark, written) = self.first_written(file, annotations)?;
        written.is_honoured.store(true, Ordering::Relaxed);
        Some(mark)
    }

    pub(super) fn stored_mark(&self, entry: &Entry, grade: usize) -> Option<Mark> {
        let index = self
            .library
            .entries
            .iter()
            .position(|known| std::ptr::eq(&**known, entry))?;
        self.marks.stored[index]
            .get(grade)
            .map(|&value| Mark::unplaced(value))
    }

    /// Whether any of these annotation types, given by internal name, is a grade or an alias of one.
    pub fn has_grade<'n>(&self, annotations: impl Iterator<Item = &'n String>) -> bool {
        let class_of = |name: &String| self.class_named(&name.replace('/', "."));
        let mut pending: Vec<ClassId> = annotations.filter_map(class_of).collect();
        let mut next = 0;
        while let Some(&class) = pending.get(next) {
            match &self.class(class).origin {
                _ if self.class(class).package == "gradus" => return true,
                Origin::Source(..) if self.own_class_mark(class).is_some() => return true,
                Origin::Compiled(compiled, _) => {
                    for meta in compiled
                        .annotations
                        .iter()
                        .filter_map(|annotation| class_of(&annotation.class))
                    {
                        if !pending.contains(&meta) {
                            pending.push(meta);
                        }
                    }
                }
                Origin::Source(..) => {}
            }
            next += 1;
        }
        false
    }

    fn first_written(
        &self,
        file: FileId,
        annotations: &[AnnotationIndex],
    ) -> Option<(Mark, &Written)> {
        annotations.iter().find_map(|&index| {
            let written = self.marks.files[file.index()].written[index].as_ref()?;
            let site = Some(self.anchor(file.at(self.unit(file).annotations[index].span)));
            Some((
                Mark {
                    value: written.value,
                    site,
                    is_of_class: false,
                },
                written,
            ))
        })
    }

    pub(super) fn annotation_scope(&self, file: FileId, annotation: &tree::Annotation) -> Scope {
        Scope {
            file,
            class: annotation.class.map(|class| self.class_at(file, class)),
            offset: annotation.span.start,
        }
    }
}
