//! Grades inside types. No conversion may drop, add or change one, since the other view could then
//! read or write the elements at the wrong grade.

use super::Pass;
use crate::algebra::Grade;
use crate::model::{ClassId, Mark, Type};

/// The grade before and after; nothing stands for no grade.
pub type Difference = (Option<Grade>, Option<Grade>);

/// Recursive bounds such as `T extends Comparable<T>` would otherwise be followed for ever.
const MAX_DEPTH: usize = 12;

impl Pass<'_> {
    /// The restricting grades that a value of this type holds inside.
    pub fn contents(&self, ty: &Type) -> Vec<Grade> {
        let mut marks = Vec::new();
        self.collect_contents(ty, &mut marks);
        let mut grades = Vec::new();
        for grade in marks
            .into_iter()
            .filter_map(|mark| self.rules.grades.of_slot(Some(mark)))
        {
            if !grades.contains(&grade) {
                grades.push(grade);
            }
        }
        grades
    }

    pub fn difference(&self, from: &Type, to: &Type) -> Option<Difference> {
        self.difference_within(from, to, 0)
    }

    fn difference_within(&self, from: &Type, to: &Type, depth: usize) -> Option<Difference> {
        let (from, to) = (self.core(from), self.core(to));
        let (held, wanted) = (self.contents(&from), self.contents(&to));
        if (held.is_empty() && wanted.is_empty())
            || from == to
            || from == Type::Null
            || held
                .iter()
                .chain(&wanted)
                .any(|&grade| grade == Grade::Error)
        {
            return None;
        }
        let (dropped, added) = (
            held.iter().find(|grade| !wanted.contains(grade)),
            wanted.iter().find(|grade| !held.contains(grade)),
        );
        if dropped.is_some() || added.is_some() || depth > MAX_DEPTH {
            return dropped
                .or(added)
                .map(|_| (dropped.copied(), added.copied()));
        }
        let program = self.program;
        let view = |ty: &Type, class| {
            program
                .as_super(ty, class)
                .map(|view| self.settings.apply(&view))
        };
        let slots = |from: &Type, to: &Type| {
            let slot = |ty: &Type, index: usize| ty.slots().get(index).cloned().unwrap_or_default();
            (0..from.slots().len().max(to.slots().len()))
                .find_map(|index| self.slot_difference(&slot(from, index), &slot(to, index), depth))
        };
        match (&from, &to) {
            (Type::Array(_), Type::Array(_)) => slots(&from, &to),
            (_, Type::Intersection(parts)) => parts
                .iter()
                .filter(|part| !self.contents(part).is_empty())
                .find_map(|part| self.difference_within(&from, part, depth + 1)),
            (_, Type::Class(class, _)) if let Some(seen) = view(&from, *class) => {
                slots(&seen, &to).or_else(|| Some((Some(self.hidden_from(&from, *class)?), None)))
            }
            (Type::Class(class, _), _) if let Some(seen) = view(&to, *class) => {
                slots(&from, &seen).or_else(|| Some((None, Some(self.hidden_from(&to, *class)?))))
            }
            _ => Some((held.first().copied(), None)),
        }
    }

    fn slot_difference(&self, from: &Type, to: &Type, depth: usize) -> Option<Difference> {
        let grades = (
            self.rules.grades.of_slot(from.mark()),
            self.rules.grades.of_slot(to.mark()),
        );
        if grades.0 == grades.1 {
            self.difference_within(from, to, depth + 1)
        } else {
            Some(grades)
        }
    }

    /// The grade of an argument of `ty` that its ancestor has no place for.
    fn hidden_from(&self, ty: &Type, ancestor: ClassId) -> Option<Grade> {
        let class = ty.class()?;
        let view = self
            .program
            .as_super(&self.program.own_type(class), ancestor)?;
        let mut hidden = self
            .program
            .type_variables(class)
            .iter()
            .zip(ty.slots())
            .filter(|(variable, _)| !view.mentions(**variable));
        hidden.find_map(|(_, argument)| self.restriction(argument))
    }

    /// A grade on or in a type argument.
    pub fn restriction(&self, argument: &Type) -> Option<Grade> {
        self.rules
            .grades
            .of_slot(argument.mark())
            .into_iter()
            .chain(self.contents(argument))
            .find(|&grade| grade != Grade::Error)
    }

    /// The type whose contents count: a wildcard's bound, in whichever direction.
    fn core(&self, ty: &Type) -> Type {
        match ty.bare() {
            Type::Wildcard(Some((_, bound))) => self.core(bound),
            Type::Captured(bounds) => self.core(&bounds[usize::from(bounds[1] != Type::Null)]),
            Type::Variable(variable) => {
                let bound = self.program.upper_bound(ty);
                if bound.has_inner_marks() {
                    bound
                } else {
                    Type::Variable(*variable)
                }
            }
            bare => bare.clone(),
        }
    }

    fn collect_contents(&self, ty: &Type, marks: &mut Vec<Mark>) {
        if let Some(class) = ty.class() {
            marks.extend(self.program.inherited_marks(class).iter());
        }
        if let (Some(opaque), Some(class)) = (self.settings.opaque, ty.class())
            && self.program.class(class).is_in_body()
            && self
                .program
                .views(class)
                .iter()
                .any(|view| view.mentions(opaque))
        {
            marks.push(Mark::unplaced(crate::model::MarkValue::Opaque));
        }
        for part in ty.parts() {
            marks.extend(part.mark());
            self.collect_contents(part, marks);
        }
    }
}
