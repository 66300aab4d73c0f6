//! Members that are in no source or jar that we have: generated ones, and those of missing classes.
//! Where one may carry a grade past the checks, that is reported rather than guessed at.

use super::Pass;
use super::violation::ViolationKind;
use crate::diagnostic::Place;
use crate::model::body::{ExprKind, Unresolved};
use crate::model::{ClassId, FieldId, Mark, MethodId, Program, Type};
use crate::source::{FileId, Span};
use crate::syntax::lexer::tokens;
use crate::syntax::tree::{Flags, Name};
use rustc_hash::FxHashMap;

/// The fields in files that use Lombok, by the names of the members that it may generate for them.
pub type GeneratedMembers = FxHashMap<Name, Vec<FieldId>>;

/// Tools such as Lombok expose a field through methods that are in no source.
pub fn generated_accessors(field: Name) -> impl Iterator<Item = Name> {
    let mut letters = field.chars();
    let property: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    ["get", "is", "set", "with"].map(|prefix| Name::from(&format!("{prefix}{property}"))).into_iter().chain([field])
}

impl Pass<'_, '_> {
    /// A graded member that the unresolved name may stand for.
    pub fn graded_namesake(&self, unresolved: &Unresolved) -> Option<Place> {
        let (program, name) = (self.program, unresolved.name.name);
        // A lambda takes the grades of its interface, which is then unknown too.
        let has_closure = unresolved.operands.iter().any(|operand| matches!(operand.kind, ExprKind::Closure(_)));
        let grades_closure = |ty: &Type| {
            let function = || program.functional_method(ty.element().unwrap_or(ty).class()?);
            has_closure && function().is_some_and(|method| program.contract(method).has_marks())
        };
        let is_graded = |&&method: &&MethodId| {
            let contract = program.contract(method);
            contract.has_marks() || contract.parameters.iter().any(grades_closure)
        };
        if let Some(&method) = unresolved.candidates.iter().find(is_graded) {
            return Some(program.method_place(method));
        }
        let owner = program.upper_bound(&unresolved.owner).class();
        let generated = self.checker.generated.get_or_init(|| generated_members(program)).get(&name);
        let is_meant = |field: &FieldId| {
            let (ty, is_constructor) = (program.field_type(*field), name == program.class(field.class).name);
            owner.is_none_or(|owner| program.is_subclass(owner, field.class))
                && (grades_closure(ty) || (ty.has_marks() && !is_constructor && unresolved.candidates.is_empty()))
        };
        if let Some(field) = generated.into_iter().flatten().copied().find(is_meant) {
            return Some(program.field_place(field));
        }
        if !unresolved.candidates.is_empty() {
            return None;
        }
        let ancestors = owner.into_iter().flat_map(|class| program.ancestors(class).into_owned());
        let exposed = ancestors.into_iter().find_map(|ancestor| graded_field_behind(program, ancestor, name));
        exposed
            .map(|field| program.field_place(field))
            .or_else(|| self.checker.relevance.graded_namesake(program, name))
    }

    /// Reports the inherited methods that unseen code implements for this class, where grades matter to that.
    pub fn unseen_implementations(&mut self, class: ClassId, span: Span) {
        let (program, has_lombok) = (self.program, uses_lombok(self.program, self.file));
        if program.class(class).kind.is_interface() || !(has_lombok || program.has_unknown_ancestor(class)) {
            return;
        }
        for &ancestor in &program.ancestors(class)[1..] {
            let view = program.as_super(&program.own_type(class), ancestor).unwrap_or_default();
            for wanted in program.methods(ancestor).filter(|&method| program.method(method).has_receiver()) {
                let name = program.method(wanted).name;
                let visible = program.visible_methods(class, name);
                let found = visible.iter().filter(|&&found| program.same_parameters(class, found, wanted));
                let found: Vec<MethodId> = found.copied().collect();
                if found.iter().any(|method| method.class == class) {
                    continue;
                }
                let contract = program.contract(wanted).map_types(|ty| program.seen_from(&view, ty));
                let is_getter = has_lombok && contract.parameters.is_empty() && !contract.result.is_void();
                let is_abstract = |flags: Flags| flags.has(Flags::ABSTRACT);
                if let Some(field) = graded_field_behind(program, class, name).filter(|_| is_getter) {
                    if !self.field_supplies(field, &contract.result) {
                        let namesake = program.field_place(field);
                        self.report(span, ViolationKind::UnresolvedNamesake { name, namesake });
                    }
                } else if !is_abstract(program.class(class).flags)
                    && found.iter().all(|&method| is_abstract(program.method(method).flags))
                    && (contract
                        .parameters
                        .iter()
                        .map(Type::mark)
                        .chain([contract.receiver])
                        .any(|mark| self.restricts(mark))
                        || contract.types().any(|ty| !self.contents(ty).is_empty()))
                {
                    self.report(span, ViolationKind::UnknownImplementation(wanted));
                }
            }
        }
    }

    /// Reports the restricted fields that a `toString()` from Lombok would print.
    pub fn generated_to_string(&mut self, class: ClassId) {
        let program = self.program;
        let Some((file, declaration)) = program.class(class).source().filter(|&(file, _)| uses_lombok(program, file))
        else {
            return;
        };
        let written_on = |span: Span, names: &[&str]| {
            let mut annotations = program.unit(file).annotations.iter().filter(|found| found.declaration == Some(span));
            let found = annotations.find(|found| {
                names.iter().any(|name| found.path.ends_with(&name.split('.').map(Name::from).collect::<Vec<_>>()))
            })?;
            Some(program.file(file).slice(found.span))
        };
        let request =
            written_on(declaration.span, &["ToString"]).or_else(|| written_on(declaration.span, &["Data", "Value"]));
        let is_written =
            program.declared_methods(class, "toString".into()).any(|method| program.method(method).arity == 0);
        let Some(request) = request.filter(|_| !is_written) else { return };
        let has_word = |word: &str| tokens(request).any(|token| token.text == word);
        for field in program.instance_fields(class) {
            let Some(written) = declaration.fields.get(field.index as usize) else { continue };
            let is_listed = has_word(&format!("\"{}\"", program.field(field).name));
            let is_printed = if has_word("onlyExplicitlyIncluded") || has_word("of") {
                is_listed || written_on(written.span, &["ToString.Include"]).is_some()
            } else {
                !is_listed && written_on(written.span, &["ToString.Exclude"]).is_none()
            };
            if is_printed && !self.field_supplies(field, &Type::raw(program.known.object)) {
                self.report(written.variable.name.span, ViolationKind::GeneratedToString(field));
            }
        }
    }

    fn field_supplies(&self, field: FieldId, result: &Type) -> bool {
        let checker = self.checker;
        let supplied = checker.algebra.supply_through(checker.top(), checker.field_grade(field));
        checker.algebra.leq(checker.grade_or_top(result.mark()), supplied)
            && self.difference(self.program.field_type(field), result).is_none()
    }

    fn restricts(&self, mark: Option<Mark>) -> bool {
        !self.accepts_as_much(self.checker.written(None), self.checker.written(mark))
    }
}

fn graded_field_behind(program: &Program, class: ClassId, accessor: Name) -> Option<FieldId> {
    program.fields(class).find(|&field| {
        program.field_type(field).has_marks()
            && generated_accessors(program.field(field).name).any(|name| name == accessor)
    })
}

fn uses_lombok(program: &Program, file: FileId) -> bool {
    let unit = program.unit(file);
    let paths = unit.imports.iter().map(|import| import.path.first());
    paths
        .chain(unit.annotations.iter().map(|annotation| annotation.path.first()))
        .flatten()
        .any(|name| name == "lombok")
}

fn generated_members(program: &Program) -> GeneratedMembers {
    let mut members = GeneratedMembers::default();
    let files = program.inputs.ids().filter(|&file| uses_lombok(program, file));
    for class in files.flat_map(|file| program.classes_in(file)).filter(|&class| !program.is_local(class)) {
        for field in program.fields(class) {
            for name in generated_accessors(program.field(field).name).chain([program.class(class).name]) {
                members.entry(name).or_default().push(field);
            }
        }
    }
    members
}
