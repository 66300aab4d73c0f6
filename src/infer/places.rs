//! Which positions may be inferred, and where their annotations would stand.

use super::bodies::Bodies;
use crate::algebra::Grade;
use crate::finding::Edit;
use crate::generate::annotator::{Aliases, Annotator, Spelling, receiver_to_add, written_slot};
use crate::model::{Declared, MethodId, Program, Type};
use crate::rules::Rules;
use crate::rules::violation::Written;
use crate::source::{Location, Place, Span};
use crate::syntax::tree::Flags;

/// A declaration's own grade, or that of a type argument or the elements in its type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub at: Declared,
    pub path: Vec<usize>,
}

pub struct Places<'p> {
    pub rules: Rules<'p>,
    pub program: &'p Program,
    annotator: Annotator<'p>,
    pub bodies: &'p Bodies,
}

impl Position {
    pub fn own(at: Declared) -> Position {
        Position {
            at,
            path: Vec::new(),
        }
    }

    /// Whether callers give the value, rather than get it.
    pub fn is_given(&self) -> bool {
        matches!(self.at, Declared::Parameter(..) | Declared::Receiver(_))
    }

    /// Its name. No two declarations have the same, so it also tells whose an inferred mark is.
    pub fn location(&self, program: &Program) -> Option<Location> {
        let place = match self.at {
            Declared::Field(field) => program.field_place(field),
            Declared::Result(method)
            | Declared::Receiver(method)
            | Declared::Parameter(method, _) => program.method_place(method),
        };
        let Place::Source(name) = place else {
            return None;
        };
        Some(name.file.at(match self.at {
            Declared::Parameter(method, index) => {
                program.written_parameters(method).get(index)?.name.span
            }
            Declared::Receiver(_) => Span {
                end: name.span.end + 1,
                ..name.span
            },
            _ => name.span,
        }))
    }
}

impl<'p> Places<'p> {
    pub fn new(rules: Rules<'p>, bodies: &'p Bodies, aliases: &Aliases) -> Self {
        Places {
            rules,
            program: rules.program,
            annotator: Annotator::new(rules, aliases.clone()),
            bodies,
        }
    }

    /// The positions that must take a grade for this one to have it. Overrides inherit, and may demand
    /// less by themselves, but cannot supply less or differ in their contents.
    pub fn homes(&self, position: &Position) -> Option<Vec<Position>> {
        let program = self.program;
        // A generated getter that overrides a method shows a field, but must not supply less than that method.
        let is_inherited = matches!(position.at, Declared::Result(method) if !program.overridden(method).is_empty());
        let at = if is_inherited {
            position.at
        } else {
            program.written_for(position.at)?
        };
        let there = |at| Position {
            at,
            path: position.path.clone(),
        };
        let Some(method) = at.method() else {
            return Some(vec![there(at)]);
        };
        let overridden = program.overridden(method);
        let is_fixed = overridden
            .iter()
            .any(|other| !program.class(other.class).is_source())
            || program.method(method).flags.has(Flags::NATIVE)
            || !self.is_implemented(method)
            || (matches!(at, Declared::Result(_)) && program.handler_view(method).is_some());
        let is_shared = matches!(at, Declared::Result(_)) || !position.path.is_empty();
        let roots = overridden
            .iter()
            .filter(|&&other| program.overridden(other).is_empty());
        match () {
            () if is_fixed => None,
            () if is_shared && !overridden.is_empty() => {
                Some(roots.map(|&root| there(at.in_method(root))).collect())
            }
            () => Some(vec![there(at)]),
        }
    }

    /// Nothing if the position has a grade already, or the annotation cannot be written there.
    pub fn edits(&self, position: &Position, written: Written) -> Option<Vec<Edit>> {
        let spelling = match written {
            Written::Grade(grade) => self.annotator.spelling(grade)?,
            Written::Borrowed => Spelling {
                class: self.program.class_named("gradus.Borrowed")?,
                argument: String::new(),
            },
        };
        let ty = self.program.type_at(position.at);
        if ty
            .slot_at(&position.path)?
            .mark()
            .is_some_and(|mark| mark.is_of_class)
            || !self.is_written_out(position, &ty)
        {
            return None;
        }
        match (self.program.written_type_at(position.at), position.at) {
            (Some((file, ty)), _) => self.annotator.grading(file, ty, &position.path, &spelling),
            (None, Declared::Receiver(method)) => self.receiver(method, &spelling),
            (None, _) => None,
        }
    }

    /// Whether a type argument or an element there could take some grade.
    pub fn is_open(&self, position: &Position) -> bool {
        let is_open = |home: &Position| self.edits(home, Written::Grade(Grade::ONE)).is_some();
        self.homes(position)
            .is_some_and(|homes| homes.iter().all(is_open))
    }

    /// An inner class's type has arguments that are not written.
    fn is_written_out(&self, position: &Position, ty: &Type) -> bool {
        let Some((_, written)) = self.program.written_type_at(position.at) else {
            return position.path.is_empty();
        };
        (0..position.path.len()).all(|depth| {
            let count = ty
                .slot_at(&position.path[..depth])
                .map_or(0, |around| around.slots().len());
            let last = [&position.path[..depth], &[count.saturating_sub(1)]].concat();
            written_slot(written, &last).is_some()
        })
    }

    fn receiver(&self, method: MethodId, spelling: &Spelling) -> Option<Vec<Edit>> {
        let (anchor, rest) = receiver_to_add(self.program, method)?;
        let mut edits = self.annotator.annotating(anchor, spelling)?;
        edits.last_mut()?.text += &rest;
        Some(edits)
    }

    /// A framework may implement one that the sources do not.
    fn is_implemented(&self, method: MethodId) -> bool {
        let program = self.program;
        let has_body = |method: MethodId| {
            !program.method(method).flags.has(Flags::ABSTRACT)
                && program.class(method.class).is_source()
        };
        has_body(method)
            || self
                .rules
                .heirs(method.class)
                .into_iter()
                .any(|heir| program.implementation(heir, method).is_some_and(has_body))
            || !self.bodies.closures_for(program, method).is_empty()
    }
}
