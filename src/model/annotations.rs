//! Decides which annotations are grades, follows aliases, and lists the distinct grade expressions.

use super::constants::Constant;
use super::library::signatures::StoredGrade;
use super::marks::{FileMarks, Marks, Written};
use super::*;
use crate::syntax::lombok::is_in_lombok;
use crate::syntax::tree::AnnotationIndex;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::atomic::Ordering;

const BUILT_IN_NAMES: [&str; 7] = [
    "Graded", "Uses", "Once", "Poly", "Borrowed", "Private", "Public",
];

pub(super) struct Collector<'p> {
    pub program: &'p Program,
    pub marks: &'p mut Marks,
}

/// For each annotation of a file, its class.
type Classes = IndexVec<AnnotationIndex, Option<ClassId>>;

impl Collector<'_> {
    pub fn exports(&mut self) {
        for entry in &self.program.library.entries {
            let grades = entry
                .signatures
                .iter()
                .flat_map(|signatures| &signatures.grades);
            let stored = grades
                .map(|grade| self.stored_grade(grade, entry))
                .collect();
            self.marks.stored.push(stored);
        }
    }

    pub fn files(&mut self, files: &[FileId]) {
        let program = self.program;
        let resolve = |&file: &FileId| {
            program
                .unit(file)
                .annotations
                .indices()
                .map(|index| class_of(program, file, index))
                .collect()
        };
        let classes: Vec<Classes> = files.par_iter().map(resolve).collect();
        self.marks
            .files
            .resize_with(program.files.len(), FileMarks::default);
        for (&file, classes) in files.iter().zip(&classes) {
            self.marks.files[file.index()] = self.file(file, classes);
        }
        // Only now are all the aliases known.
        for (&file, classes) in files.iter().zip(&classes) {
            let unknown = self.unknown_annotations(file, classes);
            self.marks.files[file.index()].problems.extend(unknown);
        }
    }

    fn file(&mut self, file: FileId, classes: &Classes) -> FileMarks {
        let (program, mut marks) = (self.program, FileMarks::default());
        let unit = program.unit(file);
        marks.written.raw.reserve_exact(classes.len());
        for (index, &class) in classes.iter_enumerated() {
            let value = class
                .and_then(|class| self.value(file, index, class))
                .map(|value| {
                    value.unwrap_or_else(|kind| {
                        marks.problems.push(Problem {
                            place: file.at(unit.annotations[index].span).into(),
                            kind,
                        });
                        MarkValue::Invalid
                    })
                });
            marks.sorted.extend(value.map(|_| index));
            marks.written.push(value.map(|value| Written {
                value,
                is_honoured: false.into(),
            }));
            if value.is_none()
                && class.is_some_and(|class| {
                    program.class(class).binary_name == "java.lang.SuppressWarnings"
                })
            {
                marks.suppressions.push(index);
            }
        }
        marks
            .sorted
            .sort_by_key(|&index| unit.annotations[index].span.start);
        for class in &unit.classes {
            if let Some(first) = class
                .annotations
                .iter()
                .find_map(|&index| marks.written[index].as_ref())
            {
                first.is_honoured.store(true, Ordering::Relaxed);
                self.marks.may_grade_classes |= class.kind != ClassKind::Annotation;
            }
        }
        marks
    }

    /// Nothing if the annotation, of this class, is no grade.
    fn value(
        &mut self,
        file: FileId,
        index: AnnotationIndex,
        class: ClassId,
    ) -> Option<Result<MarkValue, ProblemKind>> {
        let program = self.program;
        let is_count = match program.class(class).binary_name.as_str() {
            "gradus.Uses" => true,
            "gradus.Graded" => false,
            _ => return self.alias(class).map(Ok),
        };
        let annotation = &program.unit(file).annotations[index];
        let scope = program.annotation_scope(file, annotation);
        Some(
            match annotation
                .element("value")
                .map(|value| (value, program.constant(value, scope, &|_| None)))
            {
                Some((_, Some(Constant::Int(count @ 0..)))) if is_count => {
                    Ok(MarkValue::Count(count as u32))
                }
                Some((_, Some(Constant::Int(count)))) if is_count => {
                    Err(ProblemKind::NegativeCount(count))
                }
                Some((value, Some(Constant::Text(text)))) if !is_count => {
                    Ok(self.marks.table.written(program, text, value, scope))
                }
                _ if is_count => Err(ProblemKind::CountIsNoConstant),
                _ => Err(ProblemKind::ExpressionIsNoConstant),
            },
        )
    }

    fn alias(&mut self, id: ClassId) -> Option<MarkValue> {
        if let Some(&known) = self.marks.aliases.get(&id) {
            return known;
        }
        // Annotation types may annotate each other, or themselves.
        self.marks.aliases.insert(id, None);
        let program = self.program;
        let class = program.class(id);
        let value = match &class.origin {
            _ if class.binary_name == "gradus.Poly" => Some(MarkValue::Poly),
            _ if class.binary_name == "gradus.Borrowed" => Some(MarkValue::Borrowed),
            Origin::Source(file, declaration) => {
                let value = |&index: &AnnotationIndex| {
                    self.value(*file, index, class_of(program, *file, index)?)
                };
                declaration
                    .annotations
                    .iter()
                    .find_map(value)
                    .map(|value| value.unwrap_or(MarkValue::Invalid))
            }
            Origin::Compiled(compiled, Some(entry)) => {
                self.exported_alias(id, entry).or_else(|| {
                    compiled.annotations.iter().find_map(|annotation| {
                        match (annotation.class.as_str(), &annotation.value) {
                            ("gradus/Graded", Some(Constant::Text(text))) => {
                                Some(self.marks.table.stored(
                                    program,
                                    text,
                                    &class.package,
                                    class.place(),
                                ))
                            }
                            ("gradus/Uses", Some(Constant::Int(count @ 0..))) => {
                                Some(MarkValue::Count(*count as u32))
                            }
                            ("gradus/Graded" | "gradus/Uses", _) => Some(MarkValue::Unreadable(id)),
                            (other, _) => {
                                self.alias(program.class_named(&other.replace('/', "."))?)
                            }
                        }
                    })
                })
            }
            Origin::Compiled(_, None) => None,
        };
        self.marks.aliases.insert(id, value);
        value
    }

    fn exported_alias(&self, class: ClassId, entry: &Entry) -> Option<MarkValue> {
        let index = self
            .program
            .library
            .entries
            .iter()
            .position(|known| std::ptr::eq(&**known, entry))?;
        self.marks.stored[index]
            .get(self.program.stored_class(class)?.0.grade?)
            .copied()
    }

    fn stored_grade(&mut self, grade: &StoredGrade, entry: &Entry) -> MarkValue {
        match grade {
            StoredGrade::Count(count) => MarkValue::Count(*count),
            StoredGrade::Expression { text, package } => self.marks.table.stored(
                self.program,
                text,
                package,
                Place::Outside(entry.path.display().to_string()),
            ),
            StoredGrade::Poly => MarkValue::Poly,
            StoredGrade::Borrowed => MarkValue::Borrowed,
        }
    }

    /// An annotation that looks like a grade but resolves to nothing would otherwise check nothing.
    fn unknown_annotations(&self, file: FileId, classes: &Classes) -> Vec<Problem> {
        let (program, mut problems) = (self.program, Vec::new());
        if classes.iter().all(Option::is_some) {
            return problems;
        }
        let unit = program.unit(file);
        let uses_gradus = unit.imports.iter().any(|import| import.path[0] == "gradus");
        let may_come_from_elsewhere = unit.imports.iter().any(|import| {
            import.on_demand && !is_in_lombok(&import.path) && !program.resolves(import)
        });
        for (annotation, _) in unit
            .annotations
            .iter()
            .zip(classes)
            .filter(|(found, class)| class.is_none() && !unit.needs_no_class(found))
        {
            let (first, name) = (
                annotation.path[0],
                annotation.path[annotation.path.len() - 1],
            );
            let import = unit
                .imports
                .iter()
                .find(|import| !import.on_demand && import.path.last() == Some(&first));
            let is_ours =
                first == "gradus" || import.is_some_and(|import| import.path[0] == "gradus");
            let is_alias = self
                .marks
                .aliases
                .iter()
                .any(|(&class, value)| value.is_some() && program.class(class).name == name);
            let looks_like_grade = is_alias || BUILT_IN_NAMES.contains(&name.as_str());
            let is_homeless = annotation.path.len() == 1 && import.is_none();
            let place = file.at(annotation.span).into();
            if is_ours
                || (is_homeless && looks_like_grade && (uses_gradus || !may_come_from_elsewhere))
            {
                problems.push(Problem {
                    place,
                    kind: ProblemKind::UnknownGrade { name, is_alias },
                });
            } else if is_homeless && uses_gradus && !may_come_from_elsewhere {
                problems.push(Problem {
                    place,
                    kind: ProblemKind::UnknownAnnotation(name),
                });
            }
        }
        problems
    }
}

fn class_of(program: &Program, file: FileId, index: AnnotationIndex) -> Option<ClassId> {
    let annotation = &program.unit(file).annotations[index];
    program.class_by_path(&annotation.path, program.annotation_scope(file, annotation))
}
