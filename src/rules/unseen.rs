//! Members that are in no source or jar that we have: generated ones, and those of missing classes.
//! Where one may carry a grade past the checks, that is reported rather than guessed at.

use super::Pass;
use super::violation::ViolationKind;
use crate::finding::Code;
use crate::model::{ClassId, FieldId, Mark, MethodId, Program, Type};
use crate::resolve::{ExprKind, Unresolved};
use crate::source::Place;
use crate::source::Span;
use crate::syntax::lexer::tokens;
use crate::syntax::tree::{CONSTRUCTOR, Flags, Name};

const ACCESSOR_PREFIXES: [&str; 4] = ["get", "is", "set", "with"];

/// What is wrong with code that a tool generates.
#[derive(Clone, Debug)]
pub enum Generated {
    /// Lombok is asked for a `toString()` that would print this restricted field.
    ToString(FieldId),
}

impl Generated {
    pub fn code(&self) -> Code {
        Code::Unresolved
    }
}

/// Tools such as Lombok expose a field through methods that are in no source.
pub fn generated_accessors(field: Name) -> impl Iterator<Item = Name> {
    let mut letters = field.chars();
    let property: String = letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect();
    ACCESSOR_PREFIXES
        .map(|prefix| Name::from(&format!("{prefix}{property}")))
        .into_iter()
        .chain([field])
}

impl Pass<'_> {
    /// A graded member that the unresolved name may stand for.
    pub fn graded_namesake(&self, unresolved: &Unresolved) -> Option<Place> {
        let (program, name) = (self.program, unresolved.name.name);
        // A lambda takes the grades of its interface, which is then unknown too.
        let has_closure = unresolved
            .operands
            .iter()
            .any(|operand| matches!(operand.kind, ExprKind::Closure(_)));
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
        let generated = fields_behind(program, name);
        let is_meant = |field: &FieldId| {
            let (ty, is_constructor) = (
                program.field_type(*field),
                name == program.class(field.class).name,
            );
            owner.is_none_or(|owner| program.is_subclass(owner, field.class))
                && (grades_closure(ty)
                    || (ty.has_marks() && !is_constructor && unresolved.candidates.is_empty()))
        };
        if let Some(field) = generated.into_iter().find(is_meant) {
            return Some(program.field_place(field));
        }
        if !unresolved.candidates.is_empty() {
            return None;
        }
        let ancestors = owner
            .into_iter()
            .flat_map(|class| program.ancestors(class).into_owned());
        let exposed = ancestors
            .into_iter()
            .find_map(|ancestor| graded_field_behind(program, ancestor, name));
        exposed
            .map(|field| program.field_place(field))
            .or_else(|| graded_member_named(program, name))
    }

    /// Reports the inherited methods that unseen code implements for this class, where grades matter to that.
    pub fn unseen_implementations(&mut self, class: ClassId, span: Span) {
        let (program, has_lombok) = (self.program, self.program.uses_lombok(self.file));
        if program.class(class).kind.is_interface()
            || !(has_lombok || program.has_unknown_ancestor(class))
        {
            return;
        }
        for &ancestor in &program.ancestors(class)[1..] {
            let view = program
                .as_super(&program.own_type(class), ancestor)
                .unwrap_or_default();
            for wanted in program
                .methods(ancestor)
                .filter(|&method| program.method(method).has_receiver())
            {
                let name = program.method(wanted).name;
                let visible = program.visible_methods(class, name);
                let found = visible
                    .iter()
                    .filter(|&&found| program.same_parameters(class, found, wanted));
                let found: Vec<MethodId> = found.copied().collect();
                if found.iter().any(|method| method.class == class) {
                    continue;
                }
                let contract = program
                    .contract(wanted)
                    .map_types(|ty| program.seen_from(&view, ty));
                let is_getter =
                    has_lombok && contract.parameters.is_empty() && !contract.result.is_void();
                let is_abstract = |flags: Flags| flags.has(Flags::ABSTRACT);
                if let Some(field) = graded_field_behind(program, class, name).filter(|_| is_getter)
                {
                    if !self.field_supplies(field, &contract.result) {
                        let namesake = program.field_place(field);
                        self.report(span, ViolationKind::UnresolvedNamesake { name, namesake });
                    }
                } else if !is_abstract(program.class(class).flags)
                    && found
                        .iter()
                        .all(|&method| is_abstract(program.method(method).flags))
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
        let Some((file, declaration)) = program
            .class(class)
            .source()
            .filter(|&(file, _)| program.uses_lombok(file))
        else {
            return;
        };
        let written_on = |span: Span, names: &[&str]| {
            let mut annotations = program
                .unit(file)
                .annotations
                .iter()
                .filter(|found| found.declaration == Some(span));
            let found = annotations.find(|found| {
                names.iter().any(|name| {
                    found
                        .path
                        .ends_with(&name.split('.').map(Name::from).collect::<Vec<_>>())
                })
            })?;
            Some(program.file(file).slice(found.span))
        };
        let request = written_on(declaration.span, &["ToString"])
            .or_else(|| written_on(declaration.span, &["Data", "Value"]));
        let is_written = program
            .declared_methods(class, "toString".into())
            .any(|method| program.method(method).arity == 0);
        let Some(request) = request.filter(|_| !is_written) else {
            return;
        };
        let has_word = |word: &str| tokens(request).any(|token| token.text == word);
        for field in program.instance_fields(class) {
            let Some(written) = program.written_field(field) else {
                continue;
            };
            let is_listed = has_word(&format!("\"{}\"", program.field(field).name));
            let is_printed = if has_word("onlyExplicitlyIncluded") || has_word("of") {
                is_listed || written_on(written.span, &["ToString.Include"]).is_some()
            } else {
                !is_listed && written_on(written.span, &["ToString.Exclude"]).is_none()
            };
            if is_printed && !self.field_supplies(field, &Type::raw(program.known.object)) {
                self.report(
                    written.variable.name.span,
                    ViolationKind::Generated(Generated::ToString(field)),
                );
            }
        }
    }

    fn field_supplies(&self, field: FieldId, result: &Type) -> bool {
        let rules = self.rules;
        let supplied = rules
            .algebra
            .supply_through(rules.top(), rules.field_grade(field));
        rules
            .algebra
            .leq(rules.grade_or_top(result.mark()), supplied)
            && self
                .difference(self.program.field_type(field), result)
                .is_none()
    }

    fn restricts(&self, mark: Option<Mark>) -> bool {
        !self.accepts_as_much(self.rules.written(None), self.rules.written(mark))
    }
}

fn graded_field_behind(program: &Program, class: ClassId, accessor: Name) -> Option<FieldId> {
    program.fields(class).find(|&field| {
        program.field_type(field).has_marks()
            && generated_accessors(program.field(field).name).any(|name| name == accessor)
    })
}

/// The fields in files that use Lombok for which it may generate a member of this name.
fn fields_behind(program: &Program, member: Name) -> Vec<FieldId> {
    let mut names = vec![member];
    for property in ACCESSOR_PREFIXES
        .iter()
        .filter_map(|prefix| member.strip_prefix(prefix))
    {
        let mut letters = property.chars();
        let lower: String = letters
            .next()
            .into_iter()
            .flat_map(char::to_lowercase)
            .chain(letters)
            .collect();
        names.extend([Name::from(property), Name::from(&lower)]);
    }
    let has_lombok = |&class: &ClassId| {
        program
            .class(class)
            .source()
            .is_some_and(|(file, _)| program.uses_lombok(file))
    };
    let mut fields = Vec::new();
    for class in names
        .into_iter()
        .flat_map(|name| program.declarers_of(name))
        .filter(has_lombok)
    {
        let is_behind = |&field: &FieldId| {
            program.class(class).name == member
                || generated_accessors(program.field(field).name).any(|name| name == member)
        };
        fields.extend(program.fields(class).filter(is_behind));
    }
    fields
}

/// A graded member of this name in the sources, the user's stubs or the exported signatures.
fn graded_member_named(program: &Program, name: Name) -> Option<Place> {
    program.declarers_of(name).into_iter().find_map(|class| {
        let field = program
            .declared_field(class, name)
            .filter(|&field| program.field_type(field).has_marks());
        let constructors = program
            .declared_methods(class, CONSTRUCTOR.into())
            .filter(|_| program.class(class).name == name);
        let mut methods = program.declared_methods(class, name).chain(constructors);
        let method = methods.find(|&method| program.declared_signature(method).has_marks());
        field
            .map(|field| program.field_place(field))
            .or(method.map(|method| program.method_place(method)))
    })
}
