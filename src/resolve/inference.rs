//! Subtyping with unknowns: enough of Java's inference to pick the overloads that javac picks.
//! It assumes that the code compiles, so where it is in doubt it says yes.

use crate::model::{Mark, Program, Substitution, Type, TypeVariable};
use crate::syntax::tree::Variance;

/// Subtyping in Java may not terminate, so each question gets this many steps.
const FUEL: u32 = 400;

pub struct Inference<'p> {
    program: &'p Program,
    unknowns: Vec<Unknown>,
    /// Each change, with the unknown that it was made to, so that a failed attempt can be undone.
    trail: Vec<(u32, Change)>,
    fuel: u32,
    is_incorporating: bool,
    /// Some answer rested on a type that could not be resolved.
    pub is_uncertain: bool,
}

#[derive(Clone, Copy)]
pub struct Snapshot {
    pub unknowns: usize,
    trail: usize,
}

#[derive(Default)]
struct Unknown {
    equal: Option<Type>,
    lower: Vec<Type>,
    upper: Vec<Type>,
    /// Type arguments that must have the same grade as this one.
    peers: Vec<Type>,
    /// Values that flow into it, whose grade it takes if no peer decides.
    sources: Vec<Type>,
    takes_sources: bool,
    is_being_solved: bool,
    solution: Option<Type>,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Equal,
    Lower,
    Upper,
    Peer,
}

impl<'p> Inference<'p> {
    pub fn new(program: &'p Program) -> Self {
        Inference {
            program,
            unknowns: Vec::new(),
            trail: Vec::new(),
            fuel: 0,
            is_incorporating: false,
            is_uncertain: false,
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            unknowns: self.unknowns.len(),
            trail: self.trail.len(),
        }
    }

    pub fn roll_back(&mut self, snapshot: Snapshot) {
        for (index, change) in self.trail.drain(snapshot.trail..).rev() {
            let unknown = &mut self.unknowns[index as usize];
            match change {
                Change::Equal => unknown.equal.take(),
                Change::Lower => unknown.lower.pop(),
                Change::Upper => unknown.upper.pop(),
                Change::Peer => unknown.peers.pop(),
            };
        }
        self.unknowns.truncate(snapshot.unknowns);
    }

    /// Adds an unknown for each variable to `substitution`, within the variable's bound.
    pub fn open(&mut self, variables: &[TypeVariable], substitution: &mut Substitution) {
        let first = self.unknowns.len() as u32;
        for (&variable, index) in variables.iter().zip(first..) {
            self.unknowns.push(Unknown::default());
            substitution.0.push((variable, Type::Inferred(index)));
        }
        for (&variable, index) in variables.iter().zip(first..) {
            let bound = self.program.bound(variable);
            if bound.class() != Some(self.program.known.object) {
                self.is_subtype(&Type::Inferred(index), &substitution.apply(&bound));
            }
        }
    }

    /// The type as an unknown, whose grade alone is open, and is that of `like`.
    pub fn with_unknown_grade(&mut self, ty: &Type, like: Option<&Type>) -> Type {
        let unknown = match ty {
            Type::Inferred(_) => ty.clone(),
            _ => {
                self.unknowns.push(Unknown {
                    equal: Some(ty.clone()),
                    ..Unknown::default()
                });
                Type::Inferred(self.unknowns.len() as u32 - 1)
            }
        };
        self.take_sources(&unknown);
        like.into_iter()
            .for_each(|like| self.link_grades(&unknown, like));
        unknown
    }

    /// Lets the unknown take its grade from the values that flow into it.
    pub fn take_sources(&mut self, unknown: &Type) {
        if let Type::Inferred(index) = unknown {
            self.unknowns[*index as usize].takes_sources = true;
        }
    }

    pub fn add_source(&mut self, unknown: &Type, source: Type) {
        if let Type::Inferred(index) = unknown {
            self.unknowns[*index as usize].sources.push(source);
        }
    }

    /// Method invocation conversion, which boxes and unboxes only if `is_loose`.
    pub fn is_compatible(&mut self, from: &Type, to: &Type, is_loose: bool) -> bool {
        match (from.primitive(), to.primitive()) {
            _ if from.is_void() => false,
            _ if from.is_unknown() || to.is_unknown() => self.is_subtype(from, to),
            (Some(from), Some(to)) => from.widens_to(to),
            (None, None) => self.is_subtype(from, to),
            _ if !is_loose => false,
            (Some(_), None) => self.is_subtype(&self.program.boxed(from), to),
            (None, Some(primitive)) => match self.approximate(from) {
                Some(known) if known.is_unknown() => self.is_subtype(&known, to),
                Some(known) => self
                    .program
                    .unboxed(&known)
                    .is_some_and(|from| from.widens_to(primitive)),
                None => self.is_subtype(&self.program.boxed(to), from),
            },
        }
    }

    pub fn is_subtype(&mut self, sub: &Type, sup: &Type) -> bool {
        self.fuel = FUEL;
        self.subtype(sub, sup)
    }

    pub fn is_same(&mut self, left: &Type, right: &Type) -> bool {
        self.fuel = FUEL;
        self.link_grades(left, right);
        self.same(left, right)
    }

    /// What the type is if it is known, or the best guess so far for an unknown.
    pub fn approximate(&self, ty: &Type) -> Option<Type> {
        match self.head(ty) {
            Type::Inferred(index) => self.unknowns[index as usize]
                .lower
                .iter()
                .map(|bound| self.head(bound))
                .find(is_closed_head),
            known => Some(known),
        }
    }

    /// Whether every unknown in the type has a bound to be solved from.
    pub fn is_ready(&self, ty: &Type) -> bool {
        self.is_ready_within(ty, 4)
    }

    /// Decides the unknowns in the type.
    pub fn solve(&mut self, ty: &Type) -> Type {
        if !ty.is_open() {
            return ty.clone();
        }
        ty.map(&mut |part| {
            if let Type::Inferred(index) = part {
                Some(self.solve_unknown(*index))
            } else {
                None
            }
        })
    }

    /// Decides the unknowns made since the snapshot. Those with a lower bound go first.
    pub fn solve_since(&mut self, snapshot: Snapshot) {
        for needs_bound in [true, false] {
            for index in snapshot.unknowns as u32..self.unknowns.len() as u32 {
                if !needs_bound || self.approximate(&Type::Inferred(index)).is_some() {
                    self.solve_unknown(index);
                }
            }
        }
    }

    pub fn into_solutions(mut self) -> Vec<Type> {
        (0..self.unknowns.len() as u32)
            .map(|index| self.solve_unknown(index))
            .collect()
    }

    /// The type without its grade, with an unknown replaced by what it equals.
    pub fn head(&self, ty: &Type) -> Type {
        let mut ty = ty.bare();
        while let Type::Inferred(index) = ty
            && let Some(equal) = self
                .unknowns
                .get(*index as usize)
                .and_then(|unknown| unknown.solution.as_ref().or(unknown.equal.as_ref()))
        {
            ty = equal.bare();
        }
        ty.clone()
    }

    fn is_ready_within(&self, ty: &Type, depth: usize) -> bool {
        let is_waiting = |part: &Type| {
            matches!(part, Type::Inferred(_))
                && self
                    .approximate(part)
                    .is_none_or(|known| depth > 0 && !self.is_ready_within(&known, depth - 1))
        };
        !ty.any(&is_waiting)
    }

    fn subtype(&mut self, sub: &Type, sup: &Type) -> bool {
        let (sub, sup) = (self.head(sub), self.head(sup));
        if sub == sup && !sub.is_unknown() || self.is_spent() {
            return true;
        }
        let program = self.program;
        match (&sub, &sup) {
            (Type::Null, _) => sup.primitive().is_none(),
            (Type::Inferred(lower), Type::Inferred(upper)) => {
                self.add_bound(*lower, Change::Upper, &sup)
                    && self.add_bound(*upper, Change::Lower, &sub)
            }
            (Type::Primitive(_) | Type::Void, Type::Inferred(_))
            | (Type::Inferred(_), Type::Primitive(_) | Type::Null) => false,
            (_, Type::Inferred(index)) => self.add_bound(*index, Change::Lower, &sub),
            (Type::Inferred(index), _) => self.add_bound(*index, Change::Upper, &sup),
            (_, Type::Class(class, _)) if *class == program.known.object && !sub.is_unknown() => {
                sub.primitive().is_none()
            }
            (Type::Unknown, _) | (_, Type::Unknown) => self.doubt(),
            (_, Type::Intersection(parts)) => parts.iter().all(|part| self.subtype(&sub, part)),
            (_, Type::Wildcard(bound)) => bound
                .as_ref()
                .is_none_or(|(_, bound)| self.subtype(&sub, bound)),
            (Type::Captured(_), Type::Captured(bounds)) if bounds[1] == Type::Null => {
                self.subtype(&sub, &bounds[0])
            }
            (_, Type::Captured(bounds))
                if bounds[1] != Type::Null
                    && self.attempt(|this| this.subtype(&sub, &bounds[1])) =>
            {
                true
            }
            (Type::Variable(variable), _) => self.subtype(&program.bound(*variable), &sup),
            (Type::Captured(bounds), _) => self.subtype(&bounds[0], &sup),
            (Type::Wildcard(_), _) => self.subtype(&program.upper_bound(&sub), &sup),
            (Type::Intersection(parts), _) => parts
                .iter()
                .any(|part| self.attempt(|this| this.subtype(part, &sup))),
            (Type::Array(sub), Type::Array(sup)) => {
                self.link_grades(sub, sup);
                if sub.primitive().or(sup.primitive()).is_some() {
                    sub.bare() == sup.bare()
                } else {
                    self.subtype(sub, sup)
                }
            }
            (_, Type::Class(class, arguments)) => match program.as_super(
                &if arguments.is_empty() {
                    sub.clone()
                } else {
                    program.capture(&sub)
                },
                *class,
            ) {
                Some(view) => view
                    .parts()
                    .iter()
                    .zip(arguments.iter())
                    .all(|(actual, formal)| self.contains(formal, actual)),
                None => {
                    sub.class()
                        .is_some_and(|class| program.has_unknown_ancestor(class))
                        && self.doubt()
                }
            },
            _ => false,
        }
    }

    fn contains(&mut self, formal: &Type, actual: &Type) -> bool {
        // What is only read may be less restricted, so it does not decide against a grade.
        if !formal.is_read_only()
            || matches!(actual, Type::Graded(_) | Type::Inferred(_))
            || actual.is_open()
        {
            self.link_grades(formal, actual);
        }
        match (formal.bare(), actual.bare()) {
            (Type::Wildcard(None), _) => true,
            (Type::Wildcard(Some((Variance::Extends, bound))), Type::Wildcard(_)) => {
                self.subtype(&self.program.upper_bound(actual), bound)
            }
            (Type::Wildcard(Some((Variance::Extends, bound))), _) => self.subtype(actual, bound),
            (Type::Wildcard(Some((Variance::Super, bound))), _) => self.subtype(bound, actual),
            _ => self.same(formal, actual),
        }
    }

    fn same(&mut self, left: &Type, right: &Type) -> bool {
        let (left, right) = (self.head(left), self.head(right));
        if left == right || self.is_spent() {
            return true;
        }
        match (&left, &right) {
            (Type::Inferred(index), other) | (other, Type::Inferred(index)) => {
                other.primitive().is_none() && self.add_bound(*index, Change::Equal, other)
            }
            (Type::Unknown, _) | (_, Type::Unknown) => self.doubt(),
            (Type::Class(own, _), Type::Class(other, _)) if own != other => false,
            (Type::Class(..), Type::Class(..))
            | (Type::Array(_), Type::Array(_))
            | (Type::Wildcard(_), Type::Wildcard(_)) => {
                left.parts().iter().zip(right.parts()).all(|(left, right)| {
                    self.link_grades(left, right);
                    self.same(left, right)
                })
            }
            // Captures have no identity here, and upper bounds are approximate.
            (Type::Captured(_) | Type::Wildcard(_), Type::Captured(_) | Type::Wildcard(_))
            | (Type::Intersection(_), _)
            | (_, Type::Intersection(_)) => true,
            _ => false,
        }
    }

    /// Records a bound, and checks it against the others.
    fn add_bound(&mut self, index: u32, change: Change, bound: &Type) -> bool {
        self.is_uncertain |= bound.is_unknown();
        let unknown = &mut self.unknowns[index as usize];
        let below = if change == Change::Lower {
            Vec::new()
        } else {
            unknown.lower.clone()
        };
        let above = if change == Change::Upper {
            Vec::new()
        } else {
            unknown.upper.clone()
        };
        match change {
            Change::Lower if !unknown.lower.contains(bound) => unknown.lower.push(bound.clone()),
            Change::Upper if !unknown.upper.contains(bound) => unknown.upper.push(bound.clone()),
            Change::Equal => unknown.equal = Some(bound.clone()),
            _ => return true,
        }
        self.trail.push((index, change));
        let was_incorporating = std::mem::replace(&mut self.is_incorporating, true);
        if change == Change::Upper {
            self.link_upper_bounds(index, bound);
        }
        let holds = below.iter().all(|lower| self.subtype(lower, bound))
            && above.iter().all(|upper| self.subtype(bound, upper))
            && (change != Change::Upper || self.can_share_subtype(index, bound));
        self.is_incorporating = was_incorporating;
        holds
    }

    /// Two upper bounds with a generic class in common have the same grades on its arguments.
    fn link_upper_bounds(&mut self, index: u32, bound: &Type) {
        let upper = &self.unknowns[index as usize].upper;
        if !upper.iter().any(Type::has_inner_marks) {
            return;
        }
        for other in upper.clone().iter().filter(|other| *other != bound) {
            let view = |ty: &Type, like: &Type| {
                Some((self.program.as_super(ty, like.class()?)?, like.clone()))
            };
            if let Some((left, right)) = view(bound, other).or_else(|| view(other, bound)) {
                left.slots()
                    .iter()
                    .zip(right.slots())
                    .for_each(|(left, right)| self.link_grades(left, right));
            }
        }
    }

    /// No type extends two unrelated classes.
    fn can_share_subtype(&self, index: u32, bound: &Type) -> bool {
        let program = self.program;
        let class = |ty: &Type| {
            ty.class().filter(|&class| {
                !program.class(class).kind.is_interface() && !program.has_unknown_ancestor(class)
            })
        };
        let mut others = self.unknowns[index as usize].upper.iter().filter_map(class);
        class(bound).is_none_or(|own| {
            others.all(|other| program.is_subclass(own, other) || program.is_subclass(other, own))
        })
    }

    /// Notes that two type arguments must have the same grade.
    fn link_grades(&mut self, left: &Type, right: &Type) {
        fn core(ty: &Type) -> &Type {
            if let Type::Wildcard(Some((_, bound))) = ty {
                bound
            } else {
                ty
            }
        }
        for (own, peer) in [(core(left), core(right)), (core(right), core(left))] {
            // A declared bound such as `Comparable<T>` says nothing about grades.
            let is_telling = matches!(peer, Type::Graded(_) | Type::Inferred(_))
                || !(self.is_incorporating || *peer == Type::Wildcard(None));
            if let Type::Inferred(index) = own
                && is_telling
            {
                self.unknowns[*index as usize].peers.push(peer.clone());
                self.trail.push((*index, Change::Peer));
            }
        }
    }

    fn grade_of(&self, index: u32, depth: usize) -> Option<Mark> {
        let mut linked = vec![index];
        let (mut next, mut is_plain, mut unrestricted) = (0, false, None);
        let order = self.program.order();
        while let Some(unknown) = linked
            .get(next)
            .map(|&index| &self.unknowns[index as usize])
        {
            for peer in unknown.solution.iter().chain(&unknown.peers) {
                match peer {
                    Type::Graded(graded)
                        if graded.0.opening().is_some()
                            && order.is_some_and(|order| !order.suits_type_argument(graded.0)) =>
                    {
                        unrestricted.get_or_insert(graded.0);
                    }
                    Type::Graded(graded) => return Some(graded.0),
                    Type::Inferred(other) if !linked.contains(other) => linked.push(*other),
                    Type::Inferred(_) => {}
                    _ => is_plain = true,
                }
            }
            next += 1;
        }
        let unknowns = linked
            .iter()
            .map(|&index| &self.unknowns[index as usize])
            .filter(|unknown| unknown.takes_sources && !is_plain);
        let marks =
            unknowns
                .flat_map(|unknown| &unknown.sources)
                .filter_map(|source| match source {
                    Type::Inferred(other) => self.grade_of(*other, depth.checked_sub(1)?),
                    known => known.mark(),
                });
        let order = order?;
        let least = marks
            .filter(|&mark| order.suits_type_argument(mark))
            .reduce(|least, mark| {
                if order.meets(Some(mark), Some(least)) {
                    mark
                } else {
                    least
                }
            });
        // A restricted source shows where a proposal must change.
        least.or(unrestricted)
    }

    fn solve_unknown(&mut self, index: u32) -> Type {
        let object = Type::raw(self.program.known.object);
        let Some(unknown) = self.unknowns.get_mut(index as usize) else {
            return Type::Unknown;
        };
        if let Some(solution) = &unknown.solution {
            return solution.clone();
        }
        if std::mem::replace(&mut unknown.is_being_solved, true) {
            return Type::Wildcard(None);
        }
        let (equal, lower, upper) = (
            unknown.equal.clone(),
            unknown.lower.clone(),
            unknown.upper.clone(),
        );
        let ty = match &equal {
            Some(equal) => self.solve(equal).bare().clone(),
            None => match self.solve_bounds(&lower) {
                lower if lower.is_empty() => {
                    greatest_lower_bound(self.program, self.solve_bounds(&upper)).unwrap_or(object)
                }
                lower => self.program.least_upper_bound(&lower),
            },
        };
        if self.unknowns[index as usize].equal.is_none() {
            self.fuel = FUEL;
            self.add_bound(index, Change::Equal, &ty);
        }
        let solution = ty.graded(self.grade_of(index, 8));
        self.unknowns[index as usize]
            .solution
            .insert(solution)
            .clone()
    }

    /// The bounds that are more than another unknown, solved.
    fn solve_bounds(&mut self, bounds: &[Type]) -> Vec<Type> {
        let heads: Vec<Type> = bounds
            .iter()
            .map(|bound| self.head(bound))
            .filter(is_closed_head)
            .collect();
        heads.iter().map(|bound| self.solve(bound)).collect()
    }

    fn attempt(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let snapshot = self.snapshot();
        test(self) || {
            self.roll_back(snapshot);
            false
        }
    }

    fn is_spent(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel == 0 && self.doubt()
    }

    fn doubt(&mut self) -> bool {
        self.is_uncertain = true;
        true
    }
}

fn is_closed_head(ty: &Type) -> bool {
    !matches!(ty, Type::Inferred(_))
}

fn greatest_lower_bound(program: &Program, bounds: Vec<Type>) -> Option<Type> {
    let mut kept: Vec<Type> = Vec::new();
    let implies = |narrow: &Type, wide: &Type| {
        narrow == wide
            || wide
                .class()
                .is_some_and(|wide| program.as_super(narrow, wide).is_some())
    };
    for bound in bounds {
        if !kept.iter().any(|known| implies(known, &bound)) {
            kept.retain(|known| !implies(&bound, known));
            kept.push(bound);
        }
    }
    if kept.len() > 1 {
        Some(Type::Intersection(kept.into()))
    } else {
        kept.pop()
    }
}
