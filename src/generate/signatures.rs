//! `--export`: writes what other modules need to know of this one and cannot read from its class files.

use crate::algebra::Grade;
use crate::finding::{Code, Diagnostic};
use crate::model::library::signatures::{
    FORMAT, PATH, Signatures, StoredClass, StoredGrade, StoredMethod, StoredType,
};
use crate::model::{ClassId, FieldId, Mark, MarkValue, MethodId, Type, TypeVariable, View};
use crate::rules::{Rules, Subject};
use crate::stage_one::GradeClasses;
use crate::syntax::tree::{ClassKind, Flags};
use anyhow::{Context, Result};
use std::fs;
use std::path::Path;

struct Exporter<'e> {
    rules: Rules<'e>,
    grades: Vec<StoredGrade>,
    problems: Vec<Diagnostic>,
}

/// The signatures, and the grades among them that cannot be exported.
pub fn of(rules: Rules, classes: &GradeClasses) -> (Signatures, Vec<Diagnostic>) {
    let program = rules.program;
    let name = |class: ClassId| program.class(class).binary_name.to_string();
    let mut exporter = Exporter {
        rules,
        grades: Vec::new(),
        problems: Vec::new(),
    };
    let named = program.source_classes().filter(|&class| {
        !program.is_local(class) && !program.class(program.outermost(class)).name.is_empty()
    });
    let stored = named
        .map(|class| (name(class), exporter.class(class)))
        .filter(|(_, class)| *class != StoredClass::default())
        .collect();
    let of_kinds = classes
        .kinds
        .iter()
        .flat_map(|kind| [Some(kind.class), kind.factory])
        .flatten();
    let grade_classes = of_kinds
        .chain(classes.homs.iter().map(|hom| hom.class))
        .filter(|&class| program.class(class).is_source())
        .map(name)
        .collect();
    let Exporter {
        grades, problems, ..
    } = exporter;
    (
        Signatures {
            format: FORMAT,
            grade_classes,
            grades,
            classes: stored,
        },
        problems,
    )
}

pub fn write(signatures: &Signatures, folder: &Path) -> Result<()> {
    let text = serde_json::to_string_pretty(signatures)? + "\n";
    let path = folder.join(PATH);
    // An unchanged file keeps its date, so that builds see nothing to redo.
    if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&path, text))
        .with_context(|| format!("cannot write `{}`", path.display()))
}

impl Exporter<'_> {
    fn class(&mut self, class: ClassId) -> StoredClass {
        let program = self.rules.program;
        let mut stored = StoredClass {
            grade: self.grade(program.own_class_mark(class)),
            ..StoredClass::default()
        };
        stored.opaque = self.opaque(
            program
                .type_variables(class)
                .iter()
                .copied()
                .filter(|variable| variable.class == class),
        );
        let own = program
            .type_variables(class)
            .iter()
            .filter(|variable| variable.class == class);
        stored.exposes = self.exposes(own.clone().copied());
        stored.bounds = self.bounds(&Vec::from_iter(
            own.map(|&variable| program.bound(variable)),
        ));
        stored.writes_own_fields = program.writes_its_own_fields(class);
        stored.shares_this = self.shares_this(Subject::ContentsInClass(class), class);
        for supertype in program.supertypes(class) {
            stored
                .supertypes
                .insert(program.erased_name(&supertype), self.ty(&supertype));
        }
        for field in program.fields(class) {
            stored.fields.insert(
                program.field(field).name.to_string(),
                self.ty(program.field_type(field)),
            );
        }
        for method in program
            .methods(class)
            .filter(|&method| !program.method(method).flags.has(Flags::PRIVATE))
        {
            stored
                .methods
                .insert(program.method_key(method), self.method(method));
        }
        stored.supertypes.retain(|_, ty| !ty.is_empty());
        stored.fields.retain(|_, ty| !ty.is_empty());
        stored
            .methods
            .retain(|_, method| *method != StoredMethod::default());
        stored
    }

    fn method(&mut self, method: MethodId) -> StoredMethod {
        let (program, rules) = (self.rules.program, self.rules);
        let signature = program.signature(method);
        let mut parameters: Vec<StoredType> = signature
            .parameters
            .iter()
            .map(|parameter| self.ty(parameter))
            .collect();
        while parameters.pop_if(|last| last.is_empty()).is_some() {}
        let field_name = |field: FieldId| {
            format!(
                "{}#{}",
                program.class(field.class).binary_name,
                program.field(field).name
            )
        };
        let stores = program
            .method(method)
            .is_constructor()
            .then(|| self.rules.stores(method))
            .flatten();
        let simple_name = |field: FieldId| program.field(field).name.to_string();
        let (read, is_lomboks) = (
            program.accessed_field(method),
            program.purpose(method).is_some(),
        );
        StoredMethod {
            receiver: self.grade(signature.receiver),
            parameters,
            result: self.ty(&signature.result),
            opaque: self
                .opaque((0..signature.bounds.len()).map(|index| method.type_variable(index))),
            bounds: self.bounds(&signature.bounds),
            exposes: self
                .exposes((0..signature.bounds.len()).map(|index| method.type_variable(index))),
            shows_arguments: program.shows_type_arguments(method),
            copies: signature.is_poly()
                && rules.queries.failure_of(Subject::Poly(method)).is_some(),
            stores: stores.map(|stores| stores.iter().map(|field| field.map(field_name)).collect()),
            reads_field: read.is_some() && !is_lomboks,
            gets: read.filter(|_| is_lomboks).map(simple_name),
            sets: program.assigned_field(method).map(simple_name),
            throws: Vec::from_iter(
                program
                    .sneakily_thrown(method)
                    .iter()
                    .map(|ty| program.erased_name(ty)),
            ),
            shares_this: rules.is_overridable(method)
                && self.shares_this(Subject::ContentsInMethod(method), method.class),
            reuses_this: rules.may_be_called_once(method)
                && rules
                    .queries
                    .failure_of(Subject::Receiver(method))
                    .is_some(),
        }
    }

    /// Only a subclass can add contents.
    fn shares_this(&self, subject: Subject, id: ClassId) -> bool {
        let class = self.rules.program.class(id);
        let is_open = matches!(class.kind, ClassKind::Class | ClassKind::Interface)
            && !class.flags.has(Flags::FINAL);
        is_open && self.rules.queries.failure_of(subject).is_some()
    }

    fn opaque(&self, variables: impl Iterator<Item = TypeVariable>) -> Vec<bool> {
        variables
            .map(|variable| {
                self.rules
                    .queries
                    .failure_of(Subject::Variable(variable))
                    .is_none()
            })
            .collect()
    }

    fn exposes(&self, variables: impl Iterator<Item = TypeVariable>) -> Vec<Vec<String>> {
        let is_read = |variable, view| {
            self.rules
                .queries
                .failure_of(Subject::Exposed(variable, view))
                .is_some()
        };
        let views_of = |variable| {
            let views = View::ALL
                .into_iter()
                .filter(|&view| is_read(variable, None) && is_read(variable, Some(view)));
            views.map(|view| view.name().to_owned()).collect()
        };
        let mut views: Vec<Vec<String>> = variables.map(views_of).collect();
        while views.pop_if(|last| last.is_empty()).is_some() {}
        views
    }

    fn bounds(&mut self, bounds: &[Type]) -> Vec<StoredType> {
        let mut stored: Vec<StoredType> = bounds.iter().map(|bound| self.ty(bound)).collect();
        while stored.pop_if(|last| last.is_empty()).is_some() {}
        stored
    }

    fn ty(&mut self, ty: &Type) -> StoredType {
        let mut stored: StoredType = self
            .grade(ty.mark())
            .map(|grade| (String::new(), grade))
            .into_iter()
            .collect();
        for (index, slot) in ty.slots().iter().enumerate() {
            stored.extend(
                self.ty(slot)
                    .into_iter()
                    .map(|(place, grade)| (format!("/{index}{place}"), grade)),
            );
        }
        stored
    }

    /// The reader works out the grades that classes give to their mentions.
    fn grade(&mut self, mark: Option<Mark>) -> Option<usize> {
        let mark = mark.filter(|mark| !mark.is_of_class)?;
        let stored = match (mark.value, self.rules.grades.of(mark)) {
            (MarkValue::Borrowed, _) => StoredGrade::Borrowed,
            (MarkValue::Poly, _) => StoredGrade::Poly,
            (_, Grade::Nat(count)) => StoredGrade::Count(count),
            (MarkValue::Expression(index), _) => {
                let expression = &self.rules.program.grade_expressions()[index as usize];
                if let Some(site) = expression
                    .sites
                    .first()
                    .filter(|_| expression.is_private && expression.field.is_none())
                {
                    let problem = Diagnostic::error(
                        Code::BadGrade,
                        site.place.clone(),
                        "this grade cannot be exported, because it names something private",
                    );
                    self.problems.push(problem.help(
                        "keep the grade in a static field and name that, or drop the `private`",
                    ));
                }
                StoredGrade::Expression {
                    text: expression.qualified.clone(),
                    package: expression.package.to_string(),
                }
            }
            _ => return None,
        };
        Some(
            self.grades
                .iter()
                .position(|known| *known == stored)
                .unwrap_or_else(|| {
                    self.grades.push(stored);
                    self.grades.len() - 1
                }),
        )
    }
}
