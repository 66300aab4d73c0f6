//! Members that are in no source or jar that we have: generated ones, and those of missing classes.
//! Where one may carry a grade past the checks, that is reported rather than guessed at.

use super::Pass;
use super::violation::ViolationKind;
use crate::finding::Code;
use crate::model::{ClassId, FieldId, Mark, MethodId, Program, Type};
use crate::resolve::{ExprKind, Unresolved};
use crate::source::{Location, Place, Span};
use crate::syntax::tree::{AnnotationIndex, CONSTRUCTOR, Flags, Identifier, Name};

const ACCESSOR_PREFIXES: [&str; 4] = ["get", "is", "set", "with"];

/// What is wrong with code that Lombok generates.
#[derive(Clone, Debug)]
pub enum Generated {
    /// A `toString()` or a `hashCode()` gives away what it reads at these places.
    Shows {
        method: MethodId,
        places: Vec<Location>,
    },
    /// This annotation is not modelled, and touches a grade.
    Unmodelled(Location),
    /// The methods that are delegated to this graded member cannot all be seen.
    UnknownDelegate(Name),
    /// Why the output for a class with grades is not known.
    InDoubt(String),
}

impl Generated {
    pub fn code(&self) -> Code {
        match self {
            Generated::Shows { .. } => Code::GradeMismatch,
            Generated::UnknownDelegate(_) => Code::Unresolved,
            Generated::Unmodelled(_) | Generated::InDoubt(_) => Code::Unsupported,
        }
    }
}

/// The names under which a tool that we do not know may expose a field.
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
        if !unresolved.candidates.is_empty() {
            return None;
        }
        let owner = program.upper_bound(&unresolved.owner).class();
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
        let program = self.program;
        let has_unseen_code = self.may_differ_from_lombok() || program.has_unknown_ancestor(class);
        if program.class(class).kind.is_interface() || !has_unseen_code {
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
                let is_abstract = |flags: Flags| flags.has(Flags::ABSTRACT);
                if !is_abstract(program.class(class).flags)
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

    /// Reports what Lombok does to the class's graded members, if we cannot tell what that is.
    pub fn unmodelled_annotations(&mut self, class: ClassId) {
        let (program, unit) = (self.program, self.program.unit(self.file));
        let Some((_, written)) = program.class(class).source() else {
            return;
        };
        if !self.may_differ_from_lombok() || unit.generated.contains(written.name_span.start) {
            return;
        }
        let is_graded_class = program.class_mark(class).is_some();
        let mut has_grades = is_graded_class;
        for field in program.fields(class) {
            let ty = program.field_type(field);
            if let Some((_, field)) = program
                .field_declaration(field)
                .filter(|_| is_graded_class || ty.has_marks())
            {
                has_grades = true;
                self.refuse_unmodelled(field.ty.leading_annotations());
                self.refuse_unknown_delegate(field.ty.leading_annotations(), field.name, ty);
            }
        }
        for method in program.methods(class) {
            let signature = program.signature(method);
            if let Some((_, method)) = program
                .method_declaration(method)
                .filter(|_| signature.has_marks())
            {
                let on_method = method.result.leading_annotations();
                let on_parameters = method
                    .parameters
                    .iter()
                    .map(|each| each.ty.leading_annotations());
                on_parameters
                    .chain([on_method])
                    .for_each(|among| self.refuse_unmodelled(among));
                self.refuse_unknown_delegate(on_method, method.name, &signature.result);
            }
        }
        if has_grades {
            self.refuse_unmodelled(&written.annotations);
            if let Some(cause) = unit.generated.doubt.clone() {
                self.report(
                    written.name_span,
                    ViolationKind::Generated(Generated::InDoubt(cause)),
                );
            }
        }
    }

    /// Whether Lombok may generate something in this file that we have not.
    fn may_differ_from_lombok(&self) -> bool {
        let generated = &self.program.unit(self.file).generated;
        generated.has_delegates || generated.has_unknown_annotations || generated.doubt.is_some()
    }

    /// `@ExtensionMethod`, `@Helper` and `@WithBy` are reported in the code that they change or add.
    fn refuse_unmodelled(&mut self, among: &[AnnotationIndex]) {
        let unit = self.program.unit(self.file);
        for annotation in among.iter().map(|&index| &unit.annotations[index]) {
            if unit.is_unknown_to_lombok(&annotation.path) {
                let generated = Generated::Unmodelled(self.file.at(annotation.span));
                self.report(annotation.span, ViolationKind::Generated(generated));
            }
        }
    }

    fn refuse_unknown_delegate(
        &mut self,
        among: &[AnnotationIndex],
        holder: Identifier,
        ty: &Type,
    ) {
        let (program, unit) = (self.program, self.program.unit(self.file));
        let is_unknown = || {
            let class = program.upper_bound(ty).class();
            class.is_none_or(|class| program.has_unknown_ancestor(class))
        };
        if unit.lombok_annotation(among, "Delegate").is_some() && is_unknown() {
            self.report(
                holder.span,
                ViolationKind::Generated(Generated::UnknownDelegate(holder.name)),
            );
        }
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
