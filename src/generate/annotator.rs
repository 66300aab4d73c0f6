//! The edits that write a grade into a source. Each gives nothing where it could not be sure of compiling.

use crate::algebra::Grade;
use crate::finding::Edit;
use crate::model::{ClassId, MethodId, Program, Role, Scope, reads};
use crate::rules::Rules;
use crate::source::{FileId, Location, Span};
use crate::syntax::lexer::{Token, TokenKind, tokens, tokens_in};
use crate::syntax::tree::{Flags, Placement, TypeKind, TypeRef};
use std::sync::{Arc, OnceLock};

pub struct Annotator<'a> {
    rules: Rules<'a>,
    program: &'a Program,
    aliases: Aliases,
}

/// Finding them takes a look at every class, so annotators of one program can share them.
#[derive(Clone, Default)]
pub struct Aliases(Arc<OnceLock<Vec<(ClassId, Grade)>>>);

/// An annotation that gives a grade.
pub struct Spelling {
    pub class: ClassId,
    /// With its parentheses, if it has any.
    pub argument: String,
}

impl<'a> Annotator<'a> {
    pub fn new(rules: Rules<'a>, aliases: Aliases) -> Self {
        Annotator {
            rules,
            program: rules.program,
            aliases,
        }
    }

    pub fn spelling(&self, grade: Grade) -> Option<Spelling> {
        let ours = |name: &str, argument: String| {
            Some(Spelling {
                class: self.program.class_named(name)?,
                argument,
            })
        };
        match grade {
            Grade::ONE => ours("gradus.Once", String::new()),
            Grade::Nat(count) => ours("gradus.Uses", format!("({count})")),
            Grade::Poly(1) | Grade::POLY_COPIES => ours("gradus.Poly", String::new()),
            Grade::User(..) if let Some(class) = self.alias_of(grade) => Some(Spelling {
                class,
                argument: String::new(),
            }),
            Grade::User(..) => {
                let index = self
                    .rules
                    .grades
                    .values
                    .iter()
                    .position(|&value| value == grade)?;
                let expression = self
                    .program
                    .grade_expressions()
                    .get(index)
                    .filter(|found| !found.is_private)?;
                let text = expression
                    .qualified
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace(['\n', '\r'], " ");
                ours("gradus.Graded", format!("(\"{text}\")"))
            }
            _ => None,
        }
    }

    /// The user's own come first.
    pub fn alias_of(&self, grade: Grade) -> Option<ClassId> {
        let aliases = self.aliases.0.get_or_init(|| {
            let (program, grades) = (self.program, self.rules.grades);
            // Nearly every class would otherwise count as read by each finding.
            let mut aliases = reads::noted(|| Vec::from_iter(program.aliases())).0;
            aliases.sort_by_key(|&(class, _)| {
                (
                    !program.class(class).is_source(),
                    program.class(class).binary_name.as_str(),
                )
            });
            aliases
                .into_iter()
                .map(|(class, mark)| (class, grades.of(mark)))
                .collect()
        });
        aliases
            .iter()
            .find(|&&(_, own)| own == grade)
            .map(|&(class, _)| class)
    }

    /// Annotates a written type, or the type argument or the elements that `path` leads to.
    pub fn grading(
        &self,
        file: FileId,
        ty: &TypeRef,
        path: &[usize],
        spelling: &Spelling,
    ) -> Option<Vec<Edit>> {
        let ty = written_slot(ty, path)?;
        if self.program.first_mark(file, &ty.annotations).is_some() {
            return None;
        }
        let (anchor, is_brackets) = annotated_token(self.program.file(file).text(), ty)?;
        let mut edits = self.annotating(file.at(anchor), spelling)?;
        if is_brackets {
            edits.last_mut()?.text.insert(0, ' ');
        }
        Some(edits)
    }

    /// Puts an annotation before the location, with an import if it needs one. Its own edit comes last.
    pub fn annotating(
        &self,
        location: Location,
        Spelling { class, argument }: &Spelling,
    ) -> Option<Vec<Edit>> {
        let (program, file) = (self.program, location.file);
        let is_visible = |class| {
            let class = program.class(class);
            class.flags.has(Flags::PUBLIC)
                || (class.package == program.unit(file).package && !class.flags.has(Flags::PRIVATE))
        };
        if !self.is_editable(location) || !program.nesting(*class).all(is_visible) {
            return None;
        }
        // A nested annotation is known by its outer class, as in `ToString.Exclude`.
        let (outermost, mut name) = (program.outermost(*class), program.display_name(*class));
        let offset = location.span.start;
        let scope = Scope {
            file,
            class: program.part_at(file, offset).class(),
            offset,
        };
        let mut edits = Vec::new();
        match program.class_by_path(&[program.class(outermost).name], scope) {
            Some(found) if found == outermost => {}
            Some(_) => name = program.canonical_name(*class),
            None => edits.push(self.import(file, outermost)),
        }
        edits.push(Edit {
            location,
            replaces: false,
            text: format!("@{name}{argument} "),
        });
        Some(edits)
    }

    pub fn is_editable(&self, location: Location) -> bool {
        let input = &self.program.inputs[location.file];
        input.role == Role::Checked
            && !input.is_translated
            && !input.file.is_replaced(location.span)
            && !self.program.is_generated(location)
    }

    fn import(&self, file: FileId, class: ClassId) -> Edit {
        let (unit, name) = (self.program.unit(file), self.program.canonical_name(class));
        let after_package =
            || tokens(self.program.file(file).text()).find(|token| token.text == ";");
        let (offset, text) = match unit.imports.first() {
            Some(first) => (first.span.start, format!("import {name};\n")),
            None if !unit.package.is_empty()
                && let Some(end) = after_package() =>
            {
                (end.span.end, format!("\n\nimport {name};"))
            }
            None => (0, format!("import {name};\n")),
        };
        Edit {
            location: file.at(Span {
                start: offset,
                end: offset,
            }),
            replaces: false,
            text,
        }
    }
}

/// The type itself, or a wildcard's bound.
pub fn written_slot<'t>(ty: &'t TypeRef, path: &[usize]) -> Option<&'t TypeRef> {
    match (&ty.kind, path) {
        (TypeKind::Wildcard(Some((_, bound))), _) => written_slot(bound, path),
        (_, []) => Some(ty),
        (TypeKind::Array(element), [0, rest @ ..]) => written_slot(element, rest),
        (TypeKind::Named(segments), [index, rest @ ..]) => {
            written_slot(segments.last()?.arguments.as_ref()?.get(*index)?, rest)
        }
        _ => None,
    }
}

/// javac wants a type annotation before the last name of a type, or before an array's first brackets.
pub fn annotated_token(text: &str, ty: &TypeRef) -> Option<(Span, bool)> {
    let mut depth = 0;
    let outer = tokens_in(text, ty.span).filter(|token: &Token| {
        depth += token.text.matches(['<', '(']).count() * usize::from(token.text.len() <= 3);
        let is_outer = depth == 0;
        depth = depth.saturating_sub(
            token.text.matches(['>', ')']).count() * usize::from(token.text.len() <= 3),
        );
        is_outer
    });
    let outer: Vec<Token> = outer.collect();
    match &ty.kind {
        TypeKind::Array(_) => Some((
            outer
                .iter()
                .find(|token| matches!(token.text, "[" | "..."))?
                .span,
            true,
        )),
        TypeKind::Named(_) | TypeKind::Primitive(_) => Some((
            outer
                .iter()
                .rfind(|token| token.kind == TokenKind::Word)?
                .span,
            false,
        )),
        _ => None,
    }
}

/// For a method with no written receiver, the token before which one would stand, and its text.
pub fn receiver_to_add(program: &Program, method: MethodId) -> Option<(Location, String)> {
    let (file, written) = program.method_declaration(method)?;
    let (_, class) = program.class(method.class).source()?;
    if class.name.is_empty() || class.placement == Placement::Implicit {
        return None;
    }
    let after_name = Span {
        start: written.name.span.end,
        ..written.span
    };
    let next = tokens_in(program.file(file).text(), after_name).nth(1)?;
    let variables = Vec::from_iter(
        class
            .type_parameters
            .iter()
            .map(|each| each.name.name.as_str()),
    );
    let arguments = match variables.is_empty() {
        true => String::new(),
        false => format!("<{}>", variables.join(", ")),
    };
    let comma = if written.parameters.is_empty() {
        ""
    } else {
        ", "
    };
    Some((
        file.at(next.span),
        format!("{}{arguments} this{comma}", class.name),
    ))
}
