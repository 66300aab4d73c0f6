//! Grades inside types. No conversion may drop, add or change one, since the other view could then
//! read or write the elements at the wrong grade. The exceptions are in [`Pass::lenient_target`].

use super::Pass;
use super::violation::Reason;
use crate::algebra::Grade;
use crate::model::{ClassId, ClassTrait, Mark, Type};
use crate::syntax::tree::Variance;

/// The grade before and after; nothing stands for no grade.
pub type Difference = (Option<Grade>, Option<Grade>);

/// What is known about a conversion.
#[derive(Clone, Copy, Default)]
pub struct Passage {
    /// Where the value goes.
    pub reason: Option<Reason>,
    /// Nothing else refers to the value.
    pub is_fresh: bool,
    /// A library takes it, and is trusted only to put things into a `? super`.
    pub is_to_library: bool,
    pub is_cast: bool,
}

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
        let passage = Passage::default();
        self.exact_difference(from, &self.lenient_target(from, to, passage), passage)
    }

    pub fn exact_difference(&self, from: &Type, to: &Type, passage: Passage) -> Option<Difference> {
        let found = self.difference_within(from, to, 0);
        found.or_else(|| {
            passage
                .is_cast
                .then(|| self.made_writable(from, to, 0))
                .flatten()
        })
    }

    /// The target, with the value's own grade wherever the two may differ. One level deep, contents
    /// may be taken as more restricted if nothing can be put in through one view and read through the other.
    pub fn lenient_target(&self, from: &Type, to: &Type, passage: Passage) -> Type {
        if !to.has_inner_marks() && !passage.is_to_library {
            return to.clone();
        }
        let Some((own, _)) = self
            .aligned(from, to)
            .filter(|(_, seen)| seen.class() == to.class())
        else {
            return to.clone();
        };
        let is_immutable = || {
            let class = self.core(from).class();
            class.is_some_and(|class| self.program.has_trait(class, ClassTrait::Immutable))
        };
        let algebra = self.rules.algebra;
        to.map_slots(&mut |index, slot| {
            let given = own.slots().get(index).and_then(Type::mark);
            let (held, wanted) = (self.read_grade(given), self.read_grade(slot.mark()));
            let takes_only = matches!(slot.bare(), Type::Wildcard(Some((Variance::Super, _))));
            let may_differ = if algebra.leq(wanted, held) {
                slot.is_read_only() || passage.is_fresh || is_immutable()
            } else {
                takes_only && passage.is_to_library && algebra.leq(held, wanted)
            };
            if may_differ {
                slot.bare().clone().graded(given)
            } else {
                slot.clone()
            }
        })
    }

    /// An array may become an `Object` whose own grade lets no more be read than its elements do.
    pub fn keeps_as_a_whole(&self, from: &Type, to: &Type) -> bool {
        let (rules, algebra) = (self.rules, self.rules.algebra);
        let Some(element) = from
            .element()
            .filter(|element| self.program.is_plain_value(element))
        else {
            return false;
        };
        let (Some(held), Some(whole @ Grade::User(..))) = (
            rules.grades.of_slot(element.mark()),
            rules.grades.of_slot(to.mark()),
        ) else {
            return false;
        };
        let read = algebra.supply_through(algebra.supply_through(Grade::Top, whole), Grade::Top);
        to.class() == Some(self.program.known.object)
            && read != Grade::Top
            && algebra.leq(read, held)
    }

    /// What a type argument or an element with this mark supplies.
    pub fn read_grade(&self, mark: Option<Mark>) -> Grade {
        match self.rules.grades.of_slot(mark) {
            Some(Grade::Poly(_)) => Grade::POLY_COPIES,
            grade => grade.unwrap_or(Grade::Top),
        }
    }

    /// What it demands. Behind `? extends` or a `@Poly` array there may be an unrestricted container.
    pub fn write_grade(&self, slot: &Type) -> Grade {
        match self.rules.grade_or_top(slot.mark()) {
            Grade::Poly(1) => self.rules.top(),
            _ if slot.is_read_only() => self.rules.top(),
            grade => grade,
        }
    }

    /// The two types as arrays, or as the class that is the other's ancestor.
    pub fn aligned(&self, from: &Type, to: &Type) -> Option<(Type, Type)> {
        let (from, to) = (self.core(from), self.core(to));
        let view = |ty: &Type, like: &Type| {
            Some(
                self.settings
                    .apply(&self.program.as_super(ty, like.class()?)?),
            )
        };
        match (&from, &to) {
            (Type::Array(_), Type::Array(_)) => Some((from, to)),
            _ if let Some(seen) = view(&from, &to) => Some((seen, to)),
            _ => view(&to, &from).map(|seen| (from, seen)),
        }
    }

    /// A cast could otherwise open for writing what was only ever seen through `? extends`.
    fn made_writable(&self, from: &Type, to: &Type, depth: usize) -> Option<Difference> {
        let (from, to) = self
            .aligned(from, to)
            .filter(|_| depth <= MAX_DEPTH && to.has_inner_marks())?;
        from.slots().iter().zip(to.slots()).find_map(|(from, to)| {
            match self.rules.grades.of_slot(to.mark()) {
                Some(grade) if from.is_read_only() && !to.is_read_only() => {
                    Some((None, Some(grade)))
                }
                _ => self.made_writable(from, to, depth + 1),
            }
        })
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
        if let Type::Variable(variable) = ty.bare() {
            self.program.bound(*variable).inner_marks(marks);
        }
        for part in ty.parts() {
            marks.extend(part.mark());
            self.collect_contents(part, marks);
        }
    }
}
