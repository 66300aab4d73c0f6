//! Operations on types that need the class table: erasure, capture, supertypes, upper bounds.

use super::*;
use crate::syntax::tree::Variance;

/// Bounds may be cyclic in code that javac would reject.
const MAX_BOUND_DEPTH: usize = 32;

impl Program {
    /// The class and array types that a value of this type is known to have.
    pub fn upper_bounds(&self, ty: &Type) -> Vec<Type> {
        let mut found = Vec::with_capacity(1);
        self.collect_bounds(ty, 0, &mut found);
        found
    }

    pub fn upper_bound(&self, ty: &Type) -> Type {
        match ty.bare() {
            plain @ (Type::Class(..) | Type::Array(_) | Type::Primitive(_)) => plain.clone(),
            _ => self.upper_bounds(ty).into_iter().next().unwrap_or_default(),
        }
    }

    /// The erasure, with no grade.
    pub fn erasure(&self, ty: &Type) -> Type {
        match self.upper_bound(ty) {
            Type::Class(class, _) => Type::raw(class),
            Type::Array(element) => Type::array(self.erasure(&element)),
            other => other,
        }
    }

    /// `java.lang.String[]`, `int`; a question mark for an unknown type.
    pub fn erased_name(&self, ty: &Type) -> String {
        match self.upper_bound(ty) {
            Type::Class(class, _) => self.class(class).binary_name.to_string(),
            Type::Array(element) => self.erased_name(&element) + "[]",
            Type::Primitive(primitive) => primitive.keyword().into(),
            _ => "?".into(),
        }
    }

    pub fn is_raw(&self, ty: &Type) -> bool {
        matches!(ty.bare(), Type::Class(class, arguments) if arguments.is_empty() && !self.type_variables(*class).is_empty())
    }

    /// What an accumulator holds, if a body has given it a type argument for that.
    pub fn held_by<'t>(&self, ty: &'t Type) -> Option<&'t Type> {
        ty.parts().get(self.type_variables(ty.class()?).len())
    }

    /// The primitive that the type is or unboxes to.
    pub fn unboxed(&self, ty: &Type) -> Option<Primitive> {
        ty.primitive()
            .or_else(|| self.known.unboxed(self.upper_bound(ty).class()?))
    }

    pub fn boxed(&self, ty: &Type) -> Type {
        ty.primitive().map_or_else(
            || ty.bare().clone(),
            |primitive| Type::raw(self.known.boxed(primitive)),
        )
    }

    /// A primitive, a box, a string or null: using it runs none of the user's code.
    pub fn is_plain_value(&self, ty: &Type) -> bool {
        *ty.bare() == Type::Null
            || self.unboxed(ty).is_some()
            || self.upper_bound(ty).class() == Some(self.known.string)
    }

    /// The type seen as its ancestor `ancestor`.
    pub fn as_super(&self, ty: &Type, ancestor: ClassId) -> Option<Type> {
        match ty.bare() {
            Type::Class(class, _) if *class == ancestor => Some(ty.bare().clone()),
            Type::Class(class, _) if self.type_variables(ancestor).is_empty() => self
                .is_subclass(*class, ancestor)
                .then(|| Type::raw(ancestor)),
            Type::Class(class, _) => self
                .views(*class)
                .iter()
                .find(|view| view.class() == Some(ancestor))
                .map(|view| self.seen_from(ty, view)),
            Type::Array(_) => [
                self.known.object,
                self.known.cloneable,
                self.known.serializable,
            ]
            .contains(&ancestor)
            .then(|| Type::raw(ancestor)),
            Type::Variable(_) | Type::Captured(_) | Type::Intersection(_) | Type::Wildcard(_) => {
                self.upper_bounds(ty)
                    .iter()
                    .find_map(|bound| self.as_super(bound, ancestor))
            }
            _ => None,
        }
    }

    /// A type from the declaration of `owner`'s class, as it is in `owner`.
    pub fn seen_from(&self, owner: &Type, member: &Type) -> Type {
        // Erasing would lose grades that the member has whatever the arguments are.
        if self.is_raw(owner) && !member.has_inner_marks() {
            return self.erasure(member).graded(member.mark());
        }
        self.substitution(owner).apply(member)
    }

    pub fn substitution(&self, owner: &Type) -> Substitution {
        let Type::Class(class, arguments) = owner.bare() else {
            return Substitution::default();
        };
        let argument = |(index, &variable): (usize, &TypeVariable)| {
            (
                variable,
                arguments
                    .get(index)
                    .cloned()
                    .unwrap_or_else(|| self.erasure(&Type::Variable(variable))),
            )
        };
        Substitution(
            self.type_variables(*class)
                .iter()
                .enumerate()
                .map(argument)
                .collect(),
        )
    }

    /// Replaces wildcard arguments by what is known of the types behind them.
    pub fn capture(&self, ty: &Type) -> Type {
        let Type::Class(class, arguments) = ty.bare() else {
            return ty.bare().clone();
        };
        if !arguments
            .iter()
            .any(|argument| matches!(argument.bare(), Type::Wildcard(_)))
        {
            return ty.bare().clone();
        }
        let substitution = self.substitution(ty);
        let capture = |(argument, &variable): (&Type, &TypeVariable)| {
            let Type::Wildcard(wildcard) = argument.bare() else {
                return argument.clone();
            };
            let declared = substitution.apply(&self.bound(variable)).bare().clone();
            let bounds = match wildcard {
                Some((Variance::Extends, upper)) => match declared.class() {
                    Some(class) if self.as_super(upper, class).is_none() && !upper.is_open() => {
                        let is_narrower = upper
                            .class()
                            .is_some_and(|upper| self.is_subclass(class, upper));
                        [
                            if is_narrower {
                                declared
                            } else {
                                Type::Intersection([(**upper).clone(), declared].into())
                            },
                            Type::Null,
                        ]
                    }
                    _ => [(**upper).clone(), Type::Null],
                },
                Some((Variance::Super, lower)) => [declared, (**lower).clone()],
                None => [declared, Type::Null],
            };
            Type::Captured(Arc::new(bounds)).graded(argument.mark())
        };
        Type::Class(
            *class,
            arguments
                .iter()
                .zip(self.type_variables(*class))
                .map(capture)
                .collect(),
        )
    }

    /// A close common supertype of reference types.
    pub fn least_upper_bound(&self, types: &[Type]) -> Type {
        self.upper_bound_within(types, 2)
    }

    /// Gives the type its class's grade, if it has none of its own.
    pub fn mention(&self, ty: Type) -> Type {
        let mark = ty.mark().or_else(|| self.class_mark(ty.class()?));
        ty.graded(mark)
    }

    fn upper_bound_within(&self, types: &[Type], depth: usize) -> Type {
        let types: Vec<&Type> = types
            .iter()
            .map(Type::bare)
            .filter(|ty| **ty != Type::Null)
            .collect();
        let Some((&first, others)) = types.split_first() else {
            return Type::Null;
        };
        if others.iter().all(|&other| other == first) {
            return first.clone();
        }
        if types.iter().any(|ty| ty.is_unknown()) {
            return Type::Unknown;
        }
        if let Some(&variable) = types
            .iter()
            .find(|&&candidate| types.iter().all(|ty| self.is_bounded_by(ty, candidate, 0)))
        {
            return variable.clone();
        }
        // Arrays of one primitive may still differ in the grade of their elements.
        let primitive = |ty: &Type| ty.element()?.primitive();
        if primitive(first).is_some()
            && others
                .iter()
                .all(|other| primitive(other) == primitive(first))
        {
            return (*types
                .iter()
                .find(|ty| ty.has_inner_marks())
                .unwrap_or(&first))
            .clone();
        }
        let elements: Option<Vec<Type>> = types
            .iter()
            .map(|ty| {
                ty.element()
                    .filter(|element| element.primitive().is_none())
                    .cloned()
            })
            .collect();
        if let Some(elements) = elements {
            return Type::array(
                self.upper_bound_within(&elements, depth)
                    .graded(elements[0].mark()),
            );
        }
        let bounds = self.upper_bounds(first);
        let candidates = bounds
            .iter()
            .filter_map(Type::class)
            .flat_map(|class| self.ancestors(class).into_owned());
        let common: Vec<ClassId> = candidates
            .filter(|&class| {
                others
                    .iter()
                    .all(|other| self.as_super(other, class).is_some())
            })
            .collect();
        let is_minimal = |&&class: &&ClassId| {
            !common
                .iter()
                .any(|&other| other != class && self.is_subclass(other, class))
        };
        let merged = |&class: &ClassId| {
            let views: Vec<Type> = types
                .iter()
                .filter_map(|ty| self.as_super(ty, class))
                .collect();
            let argument = |index: usize| {
                let arguments: Vec<Type> = views
                    .iter()
                    .map(|view| view.parts().get(index).cloned())
                    .collect::<Option<_>>()?;
                let merged = match arguments
                    .iter()
                    .all(|argument| argument.bare() == arguments[0].bare())
                {
                    true => arguments[0].clone(),
                    false if depth == 0 => Type::Wildcard(None),
                    false => Type::wildcard(
                        Variance::Extends,
                        &self.upper_bound_within(&arguments, depth - 1),
                    ),
                };
                Some(merged.graded(arguments[0].mark()))
            };
            Type::Class(
                class,
                (0..views.first().map_or(0, |view| view.parts().len()))
                    .map(argument)
                    .collect::<Option<_>>()
                    .unwrap_or_default(),
            )
        };
        let mut parts: Vec<Type> = common.iter().filter(is_minimal).map(merged).collect();
        match parts.len() {
            0 => Type::raw(self.known.object),
            1 => parts.remove(0),
            _ => Type::Intersection(parts.into()),
        }
    }

    fn is_bounded_by(&self, ty: &Type, bound: &Type, depth: usize) -> bool {
        ty.bare() == bound
            || depth < MAX_BOUND_DEPTH
                && match ty.bare() {
                    Type::Variable(variable) => {
                        self.is_bounded_by(&self.bound(*variable), bound, depth + 1)
                    }
                    Type::Captured(bounds) => self.is_bounded_by(&bounds[0], bound, depth + 1),
                    _ => false,
                }
    }

    fn collect_bounds(&self, ty: &Type, depth: usize, found: &mut Vec<Type>) {
        match ty.bare() {
            _ if depth > MAX_BOUND_DEPTH || found.len() > MAX_BOUND_DEPTH => {
                found.push(Type::Unknown)
            }
            Type::Variable(variable) => {
                self.collect_bounds(&self.bound(*variable), depth + 1, found)
            }
            Type::Captured(bounds) => self.collect_bounds(&bounds[0], depth + 1, found),
            Type::Wildcard(Some((Variance::Extends, bound))) => {
                self.collect_bounds(bound, depth + 1, found)
            }
            Type::Wildcard(_) => found.push(Type::raw(self.known.object)),
            Type::Intersection(parts) => parts
                .iter()
                .for_each(|part| self.collect_bounds(part, depth + 1, found)),
            other => found.push(other.clone()),
        }
    }
}
