//! Java types, with the grades written on them. What a grade means is not known here.

use super::{Anchored, ClassId, MethodId};
use crate::syntax::tree::{Primitive, Variance};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type {
    /// It could not be resolved.
    #[default]
    Unknown,
    Void,
    Null,
    Primitive(Primitive),
    /// An inner class has its outer class's arguments before its own. A raw type has none.
    Class(ClassId, Arguments),
    Array(Arc<Type>),
    Variable(TypeVariable),
    /// The grade of the bound is kept outside the wildcard.
    Wildcard(Option<(Variance, Arc<Type>)>),
    /// A wildcard seen from inside a member: its upper bound, and its lower bound or `Null`.
    Captured(Arc<[Type; 2]>),
    Intersection(Arc<[Type]>),
    /// A type that inference is still looking for.
    Inferred(u32),
    Graded(Arc<(Mark, Type)>),
}

/// Type arguments. Most classes have none, and then there is no count to share between threads.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arguments(Option<Arc<[Type]>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeVariable {
    pub class: ClassId,
    pub method: Option<u32>,
    pub index: u16,
}

/// A grade as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    pub value: MarkValue,
    /// The annotation, if it is in a source or a stub.
    pub site: Option<Anchored>,
    /// It is the grade of the class that the type mentions.
    pub is_of_class: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MarkValue {
    Count(u32),
    /// An index among the program's grade expressions.
    Expression(u32),
    Poly,
    /// The `@Poly` grade on the elements of an array that the method is to return.
    PolyContents,
    Borrowed,
    /// A grade that is being tried in a place that has none written.
    Proposed(Opening, GradeToken),
    /// Put on a type variable to learn whether it accepts graded arguments.
    Opaque,
    /// This library class has grades, but no exported signatures that we can read.
    Unreadable(ClassId),
    /// Already reported.
    Invalid,
}

/// An ungraded type argument or element in a body, or what an accumulator holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opening {
    /// Where its variable or its expression stands.
    pub offset: u32,
    /// Its number among the openings there.
    pub index: u16,
}

/// A grade, in a form that means nothing here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GradeToken(pub u16, pub u32);

/// Type variables and what they stand for.
#[derive(Clone, Debug, Default)]
pub struct Substitution(pub Vec<(TypeVariable, Type)>);

impl Mark {
    pub fn opening(self) -> Option<Opening> {
        match self.value {
            MarkValue::Proposed(opening, _) => Some(opening),
            _ => None,
        }
    }

    pub fn unplaced(value: MarkValue) -> Mark {
        Mark {
            value,
            site: None,
            is_of_class: false,
        }
    }
}

impl TypeVariable {
    pub fn method(self) -> Option<MethodId> {
        self.method.map(|index| MethodId {
            class: self.class,
            index,
        })
    }
}

impl std::ops::Deref for Arguments {
    type Target = [Type];

    fn deref(&self) -> &[Type] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl FromIterator<Type> for Arguments {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> Arguments {
        let mut types = types.into_iter().peekable();
        Arguments(types.peek().is_some().then(|| types.collect()))
    }
}

impl Type {
    pub const BOOLEAN: Type = Type::Primitive(Primitive::Boolean);
    pub const INT: Type = Type::Primitive(Primitive::Int);

    pub fn raw(class: ClassId) -> Type {
        Type::Class(class, Arguments::default())
    }

    pub fn array(element: Type) -> Type {
        Type::Array(Arc::new(element))
    }

    pub fn wildcard(variance: Variance, bound: &Type) -> Type {
        match bound.bare() {
            Type::Wildcard(Some((inner, _))) if *inner != variance => Type::Wildcard(None),
            wildcard @ Type::Wildcard(_) => wildcard.clone(),
            bare => Type::Wildcard(Some((variance, Arc::new(bare.clone())))),
        }
        .graded(bound.mark())
    }

    /// Replaces the outermost grade, if `mark` is one.
    pub fn graded(self, mark: Option<Mark>) -> Type {
        match mark {
            Some(mark) => Type::Graded(Arc::new((mark, self.bare().clone()))),
            None => self,
        }
    }

    /// Grades the type argument or the elements that the steps lead to.
    pub fn graded_at(&self, steps: &[usize], mark: Option<Mark>) -> Type {
        let Some((&step, rest)) = steps.split_first() else {
            return self.clone().graded(mark);
        };
        self.map_slots(&mut |index, slot| {
            if index == step {
                slot.graded_at(rest, mark)
            } else {
                slot.clone()
            }
        })
    }

    pub fn slot_at(&self, steps: &[usize]) -> Option<&Type> {
        steps
            .iter()
            .try_fold(self, |ty, &step| ty.slots().get(step))
    }

    pub fn mark(&self) -> Option<Mark> {
        match self {
            Type::Graded(graded) => Some(graded.0),
            _ => None,
        }
    }

    /// Without the outermost grade.
    pub fn bare(&self) -> &Type {
        match self {
            Type::Graded(graded) => &graded.1,
            _ => self,
        }
    }

    pub fn class(&self) -> Option<ClassId> {
        match self.bare() {
            Type::Class(class, _) => Some(*class),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Type> {
        match self.bare() {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        match self.bare() {
            Type::Primitive(primitive) => Some(*primitive),
            _ => None,
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.bare(), Type::Unknown)
    }

    pub fn is_void(&self) -> bool {
        matches!(self.bare(), Type::Void)
    }

    /// The types directly inside this one.
    pub fn parts(&self) -> &[Type] {
        match self.bare() {
            Type::Class(_, arguments) => arguments,
            Type::Array(part) | Type::Wildcard(Some((_, part))) => std::slice::from_ref(part),
            Type::Captured(bounds) => &bounds[..],
            Type::Intersection(parts) => parts,
            _ => &[],
        }
    }

    /// The places inside this type that can have a grade: type arguments, or an array's element.
    pub fn slots(&self) -> &[Type] {
        match self.bare() {
            Type::Wildcard(Some((_, bound))) => bound.slots(),
            Type::Class(..) | Type::Array(_) => self.parts(),
            _ => &[],
        }
    }

    /// Rebuilds the type with each of its [`Type::slots`] changed.
    pub fn map_slots(&self, change: &mut dyn FnMut(usize, &Type) -> Type) -> Type {
        match self.bare() {
            Type::Wildcard(Some((variance, bound))) => {
                Type::wildcard(*variance, &bound.map_slots(change))
            }
            Type::Class(class, arguments) => Type::Class(
                *class,
                arguments
                    .iter()
                    .enumerate()
                    .map(|(index, argument)| change(index, argument))
                    .collect(),
            ),
            Type::Array(element) => Type::array(change(0, element)),
            other => other.clone(),
        }
        .graded(self.mark())
    }

    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self)
            || (self.mark().is_some() && test(self.bare()))
            || self.parts().iter().any(|part| part.any(test))
    }

    pub fn has_marks(&self) -> bool {
        self.mark().is_some() || self.has_inner_marks()
    }

    pub fn has_inner_marks(&self) -> bool {
        self.parts().iter().any(Type::has_marks)
    }

    pub fn has_mark(&self, value: MarkValue) -> bool {
        self.any(&|part| part.mark().is_some_and(|mark| mark.value == value))
    }

    /// Adds the grades inside this type, but not its own, to `marks`.
    pub fn inner_marks(&self, marks: &mut Vec<Mark>) {
        for part in self.parts() {
            marks.extend(part.mark());
            part.inner_marks(marks);
        }
    }

    pub fn mentions(&self, variable: TypeVariable) -> bool {
        self.any(&|part| *part == Type::Variable(variable))
    }

    pub fn is_open(&self) -> bool {
        self.any(&|part| matches!(part, Type::Inferred(_)))
    }

    /// Replaces the parts for which `replace` has an answer. An outer grade hides a replacement's own.
    pub fn map(&self, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        if let Some(replaced) = replace(self) {
            return replaced;
        }
        match self {
            Type::Class(class, arguments) => Type::Class(
                *class,
                arguments.iter().map(|part| part.map(replace)).collect(),
            ),
            Type::Array(element) => Type::array(element.map(replace)),
            Type::Wildcard(Some((variance, bound))) => {
                Type::wildcard(*variance, &bound.map(replace))
            }
            Type::Captured(bounds) => {
                Type::Captured(Arc::new(bounds.each_ref().map(|bound| bound.map(replace))))
            }
            Type::Intersection(parts) => {
                Type::Intersection(parts.iter().map(|part| part.map(replace)).collect())
            }
            Type::Graded(graded) => graded.1.map(replace).graded(Some(graded.0)),
            other => other.clone(),
        }
    }

    pub fn without(&self, value: MarkValue) -> Type {
        self.without_marks(&|mark| mark.value == value)
    }

    pub fn without_marks(&self, is_dropped: &impl Fn(Mark) -> bool) -> Type {
        self.map(&mut |part| {
            part.mark()
                .filter(|&mark| is_dropped(mark))
                .map(|_| part.bare().without_marks(is_dropped))
        })
    }

    /// Whether it is `? extends`, or `?`, through which nothing can be put in.
    pub fn is_read_only(&self) -> bool {
        match self.bare() {
            Type::Wildcard(None | Some((Variance::Extends, _))) => true,
            Type::Captured(bounds) => bounds[1] == Type::Null,
            _ => false,
        }
    }

    /// Fills the ungraded places of this type with the grades at the same places of `model`.
    pub fn graded_like(&self, model: &Type) -> Type {
        let written = |ty: &Type| ty.mark().filter(|mark| !mark.is_of_class);
        let same_shape = self.slots().len() == model.slots().len() && self.class() == model.class();
        let inner = match same_shape {
            true => self.map_slots(&mut |index, slot| slot.graded_like(&model.slots()[index])),
            false => self.clone(),
        };
        inner.graded(
            written(self)
                .or(written(model))
                .or(self.mark())
                .or(model.mark()),
        )
    }
}

impl Substitution {
    pub fn apply(&self, ty: &Type) -> Type {
        if self.0.is_empty() {
            return ty.clone();
        }
        ty.map(&mut |part| match part {
            Type::Variable(variable) => self.get(*variable).cloned(),
            _ => None,
        })
    }

    pub fn get(&self, variable: TypeVariable) -> Option<&Type> {
        self.0
            .iter()
            .rev()
            .find(|(known, _)| *known == variable)
            .map(|(_, ty)| ty)
    }
}
