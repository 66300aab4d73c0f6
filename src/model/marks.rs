//! Decides which annotations are grades, follows aliases, and lists the distinct grade expressions.

use super::constants::Constant;
use super::expressions::{ExpressionTable, GradeExpression};
use super::library::class_file::CompiledAnnotation;
use super::library::signatures::StoredGrade;
use super::*;
use crate::syntax::tree::{AnnotationIndex, ExprKind};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};

const BUILT_IN_NAMES: [&str; 7] = ["Graded", "Uses", "Once", "Poly", "Borrowed", "Private", "Public"];

#[derive(Default)]
pub(super) struct Marks {
    /// For each file, each annotation that is a grade.
    written: Vec<Vec<Option<Written>>>,
    expressions: Vec<GradeExpression>,
    /// For each library entry, the grades in its exported signatures.
    stored: Vec<Vec<MarkValue>>,
    /// Spares most programs a search of the ancestors at every mention of a class.
    may_grade_classes: bool,
}

struct Written {
    value: MarkValue,
    is_honoured: AtomicBool,
}

struct Collector<'p, 'a> {
    program: &'p Program<'a>,
    /// For each file, the class of each annotation.
    classes: Vec<Vec<Option<ClassId>>>,
    aliases: FxHashMap<ClassId, Option<MarkValue>>,
    table: ExpressionTable,
    stored: Vec<Vec<MarkValue>>,
}

impl Marks {
    pub fn collect(program: &Program) -> Marks {
        let files: Vec<FileId> = program.inputs.ids().collect();
        let resolve = |&file: &FileId| {
            let annotations = program.unit(file).annotations.iter();
            annotations
                .map(|annotation| program.class_by_path(&annotation.path, program.annotation_scope(file, annotation)))
                .collect()
        };
        let classes = files.par_iter().map(resolve).collect();
        let mut collector = Collector {
            program,
            classes,
            aliases: FxHashMap::default(),
            table: ExpressionTable::default(),
            stored: Vec::new(),
        };
        for entry in &program.library.entries {
            let stored = entry
                .signatures
                .iter()
                .flat_map(|signatures| &signatures.grades)
                .map(|grade| collector.stored_grade(grade, entry))
                .collect();
            collector.stored.push(stored);
        }
        let mut marks = Marks { may_grade_classes: !program.library.classpath().is_empty(), ..Marks::default() };
        for &file in &files {
            let indices = 0..program.unit(file).annotations.len() as AnnotationIndex;
            let written: Vec<_> = indices
                .map(|index| collector.written(file, index).map(|value| Written { value, is_honoured: false.into() }))
                .collect();
            for class in &program.unit(file).classes {
                if let Some(first) = class.annotations.iter().find_map(|&index| written[index as usize].as_ref()) {
                    first.is_honoured.store(true, Ordering::Relaxed);
                    marks.may_grade_classes |= class.kind != ClassKind::Annotation;
                }
            }
            marks.written.push(written);
        }
        files.iter().for_each(|&file| collector.report_unknown(file));
        Marks { expressions: collector.table.finish(), stored: collector.stored, ..marks }
    }
}

impl<'a> Program<'a> {
    pub fn grade_expressions(&self) -> &[GradeExpression] {
        &self.marks.expressions
    }

    /// The grade annotations of a file, each with whether it has taken effect so far.
    pub fn marks_in(&self, file: FileId) -> impl Iterator<Item = (&'a tree::Annotation, MarkValue, bool)> {
        let annotations = self.unit(file).annotations.iter().zip(&self.marks.written[file.index()]);
        annotations.filter_map(|(annotation, written)| {
            written.as_ref().map(|written| (annotation, written.value, written.is_honoured.load(Ordering::Relaxed)))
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
        let mark = self.ancestors(class).iter().find_map(|&ancestor| self.own_class_mark(ancestor))?;
        Some(Mark { is_of_class: true, ..mark })
    }

    /// For an annotation type, the grade that it is an alias of.
    pub fn own_class_mark(&self, class: ClassId) -> Option<Mark> {
        match self.class(class).source() {
            Some((file, declaration)) => self.first_mark(file, &declaration.annotations),
            None => self.overlay_class(class),
        }
    }

    /// The declarations of a file that `@SuppressWarnings` silences, each with what follows `gradus`.
    pub fn suppressions(&self, file: FileId) -> Vec<(crate::source::Span, Option<String>)> {
        let mut found = Vec::new();
        for annotation in self
            .unit(file)
            .annotations
            .iter()
            .filter(|annotation| annotation.path.last().is_some_and(|name| name == "SuppressWarnings"))
        {
            let scope = self.annotation_scope(file, annotation);
            let class = self.class_by_path(&annotation.path, scope).map(|class| self.class(class).binary_name);
            let (Some(value), Some(declaration), Some("java.lang.SuppressWarnings")) =
                (&annotation.value, annotation.declaration, class.as_deref())
            else {
                continue;
            };
            let keys =
                if let ExprKind::ArrayInitializer(keys) = &value.kind { keys } else { std::slice::from_ref(&**value) };
            for key in keys {
                match self.constant(key, scope, &|_| None) {
                    Some(Constant::Text(key)) if key == "gradus" => found.push((declaration, None)),
                    Some(Constant::Text(key)) => {
                        found.extend(key.strip_prefix("gradus:").map(|code| (declaration, Some(code.to_owned()))))
                    }
                    _ => {}
                }
            }
        }
        found
    }

    /// Like [`Program::first_mark`], and notes that the grade has taken effect.
    pub(super) fn honour(&self, file: FileId, annotations: &[AnnotationIndex]) -> Option<Mark> {
        let (mark, written) = self.first_written(file, annotations)?;
        written.is_honoured.store(true, Ordering::Relaxed);
        Some(mark)
    }

    pub(super) fn stored_mark(&self, entry: &Entry, grade: usize) -> Option<Mark> {
        let index = self.library.entries.iter().position(|known| std::ptr::eq(known, entry))?;
        self.marks.stored[index].get(grade).map(|&value| Mark::unplaced(value))
    }

    /// Whether any of a class file's annotations is a grade or an alias of one.
    pub(super) fn has_grade(&self, annotations: &[CompiledAnnotation]) -> bool {
        let mut pending: Vec<ClassId> = Vec::new();
        let add = |pending: &mut Vec<ClassId>, annotations: &[CompiledAnnotation]| {
            for class in
                annotations.iter().filter_map(|annotation| self.class_named(&annotation.class.replace('/', ".")))
            {
                if !pending.contains(&class) {
                    pending.push(class);
                }
            }
        };
        add(&mut pending, annotations);
        let mut next = 0;
        while let Some(&class) = pending.get(next) {
            match &self.class(class).origin {
                _ if self.class(class).package == "gradus" => return true,
                Origin::Source(..) if self.own_class_mark(class).is_some() => return true,
                Origin::Compiled(compiled, _) => add(&mut pending, &compiled.annotations),
                Origin::Source(..) => {}
            }
            next += 1;
        }
        false
    }

    fn first_written(&self, file: FileId, annotations: &[AnnotationIndex]) -> Option<(Mark, &Written)> {
        annotations.iter().find_map(|&index| {
            let written = self.marks.written[file.index()][index as usize].as_ref()?;
            let site = Some(file.at(self.unit(file).annotations[index as usize].span));
            Some((Mark { value: written.value, site, is_of_class: false }, written))
        })
    }

    fn annotation_scope(&self, file: FileId, annotation: &tree::Annotation) -> Scope {
        Scope { file, class: annotation.class.map(|class| self.class_at(file, class)), offset: annotation.span.start }
    }
}

impl Collector<'_, '_> {
    fn written(&mut self, file: FileId, index: AnnotationIndex) -> Option<MarkValue> {
        let program = self.program;
        let class = self.classes[file.index()][index as usize]?;
        if !matches!(program.class(class).binary_name.as_str(), "gradus.Graded" | "gradus.Uses") {
            return self.alias(class);
        }
        let annotation = &program.unit(file).annotations[index as usize];
        let scope = program.annotation_scope(file, annotation);
        let is_count = program.class(class).name == "Uses";
        let problem = match annotation.value.as_ref().map(|value| (value, program.constant(value, scope, &|_| None))) {
            Some((_, Some(Constant::Int(count @ 0..)))) if is_count => return Some(MarkValue::Count(count as u32)),
            Some((_, Some(Constant::Int(count)))) if is_count => format!("a value cannot be used {count} times"),
            Some((value, Some(Constant::Text(text)))) if !is_count => {
                return Some(self.table.written(program, text, value, scope));
            }
            _ if is_count => "`@Uses` needs an `int` constant: a literal or a `static final` field".into(),
            _ => "`@Graded` needs a constant string that holds a Java expression".into(),
        };
        program.report(Diagnostic::error(Code::BadGrade, file.at(annotation.span), problem));
        Some(MarkValue::Invalid)
    }

    fn alias(&mut self, id: ClassId) -> Option<MarkValue> {
        if let Some(&known) = self.aliases.get(&id) {
            return known;
        }
        // Annotation types may annotate each other, or themselves.
        self.aliases.insert(id, None);
        let program = self.program;
        let class = program.class(id);
        let value = match &class.origin {
            _ if class.binary_name == "gradus.Poly" => Some(MarkValue::Poly),
            _ if class.binary_name == "gradus.Borrowed" => Some(MarkValue::Borrowed),
            Origin::Source(file, declaration) => {
                declaration.annotations.iter().find_map(|&index| self.written(*file, index))
            }
            Origin::Compiled(compiled, Some(entry)) => self.exported_alias(id, entry).or_else(|| {
                compiled.annotations.iter().find_map(|annotation| {
                    match (annotation.class.as_str(), &annotation.value) {
                        ("gradus/Graded", Some(Constant::Text(text))) => {
                            Some(self.table.stored(program, text, &class.package, class.place()))
                        }
                        ("gradus/Uses", Some(Constant::Int(count @ 0..))) => Some(MarkValue::Count(*count as u32)),
                        ("gradus/Graded" | "gradus/Uses", _) => Some(MarkValue::Unreadable(id)),
                        (other, _) => self.alias(program.class_named(&other.replace('/', "."))?),
                    }
                })
            }),
            Origin::Compiled(_, None) => None,
        };
        self.aliases.insert(id, value);
        value
    }

    fn exported_alias(&self, class: ClassId, entry: &Entry) -> Option<MarkValue> {
        let index = self.program.library.entries.iter().position(|known| std::ptr::eq(known, entry))?;
        self.stored[index].get(self.program.stored_class(class)?.0.grade?).copied()
    }

    fn stored_grade(&mut self, grade: &StoredGrade, entry: &Entry) -> MarkValue {
        match grade {
            StoredGrade::Count(count) => MarkValue::Count(*count),
            StoredGrade::Expression { text, package } => {
                self.table.stored(self.program, text, package, Place::Outside(entry.path.display().to_string()))
            }
            StoredGrade::Poly => MarkValue::Poly,
            StoredGrade::Borrowed => MarkValue::Borrowed,
        }
    }

    /// An annotation that looks like a grade but resolves to nothing would otherwise check nothing.
    fn report_unknown(&mut self, file: FileId) {
        let program = self.program;
        let unit = program.unit(file);
        let unknown =
            unit.annotations.iter().zip(self.classes[file.index()].clone()).filter(|(_, class)| class.is_none());
        let unknown: Vec<&tree::Annotation> = unknown.map(|(annotation, _)| annotation).collect();
        if unknown.is_empty() {
            return;
        }
        let uses_gradus = unit.imports.iter().any(|import| import.path[0] == "gradus");
        let may_come_from_elsewhere = unit.imports.iter().any(|import| import.on_demand && !program.resolves(import));
        for annotation in unknown {
            let (first, name) = (annotation.path[0], annotation.path[annotation.path.len() - 1]);
            let import = unit.imports.iter().find(|import| !import.on_demand && import.path.last() == Some(&first));
            let is_ours = first == "gradus" || import.is_some_and(|import| import.path[0] == "gradus");
            let is_alias =
                self.aliases.iter().any(|(&class, value)| value.is_some() && program.class(class).name == name);
            let looks_like_grade = is_alias || BUILT_IN_NAMES.contains(&name.as_str());
            let is_homeless = annotation.path.len() == 1 && import.is_none();
            let (place, message) = (file.at(annotation.span), format!("cannot find the annotation `@{name}`"));
            if is_ours || (is_homeless && looks_like_grade && (uses_gradus || !may_come_from_elsewhere)) {
                let help = "import it: `gradus.*` has `@Graded`, `@Uses`, `@Once`, `@Poly` and `@Borrowed`, and `gradus.std.*` has `@Private` and `@Public`";
                program.report(
                    Diagnostic::error(Code::Unresolved, place, message)
                        .label("so its grade would go unchecked")
                        .help(if is_alias { "import it" } else { help }),
                );
            } else if is_homeless && uses_gradus && !may_come_from_elsewhere {
                let warning = Diagnostic::warning(Code::Unresolved, place, message)
                    .label("if this is a grade, it goes unchecked");
                program.report(warning.help("add the file that declares it to the paths, or its jar to `--classpath`"));
            }
        }
    }
}
