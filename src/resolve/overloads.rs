//! Chooses among overloads in javac's three phases. Where the choice is in doubt it makes none.

use super::resolver::Resolver;
use super::unfinished::{Candidate, Choice, parameter_at};
use super::*;
use crate::model::{Signature, Substitution};
use crate::syntax::tree::Flags;
use std::borrow::Cow;

/// A signature with the receiver's arguments and the call's type arguments put in.
pub struct Instance<'a> {
    pub signature: Cow<'a, Signature>,
    pub type_arguments: Vec<Type>,
}

#[derive(Clone, Copy)]
struct Phase {
    is_loose: bool,
    is_spread: bool,
    /// Makes up for gaps in our inference, since the code is known to compile.
    is_erased: bool,
}

impl<'a> Resolver<'a> {
    /// On failure, gives the candidates that it could not tell apart, if any.
    pub fn choose(
        &mut self,
        candidates: Vec<Candidate>,
        explicit: &[Type],
        arguments: &[Expr],
    ) -> Result<Choice, Vec<Candidate>> {
        let choice = self.choose_accessible(self.accessible(candidates), explicit, arguments);
        let Err(tied) = &choice else { return choice };
        // The type of a nested call may hang on its own lambdas.
        let open = arguments
            .iter()
            .filter(|argument| !tied.is_empty() && argument.ty.is_open());
        match open
            .filter(|argument| self.resolve_pending_in(argument.span))
            .count()
        {
            0 => choice,
            _ => self.choose_accessible(tied.clone(), explicit, arguments),
        }
    }

    pub fn accessible(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        candidates.retain(|candidate| {
            self.can_access(
                self.program.method(candidate.method).flags,
                candidate.method.class,
            )
        });
        candidates
    }

    pub fn choose_accessible(
        &mut self,
        mut candidates: Vec<Candidate>,
        explicit: &[Type],
        arguments: &[Expr],
    ) -> Result<Choice, Vec<Candidate>> {
        let program = self.program;
        let fits = |method: MethodId, is_spread: bool| {
            let method = program.method(method);
            if is_spread {
                method.flags.has(Flags::VARARGS) && method.arity <= arguments.len() + 1
            } else {
                method.arity == arguments.len()
            }
        };
        candidates.retain(|&Candidate { method, .. }| fits(method, false) || fits(method, true));
        for is_erased in [false, true] {
            for (is_loose, is_spread) in [(false, false), (true, false), (true, true)] {
                let phase = Phase {
                    is_loose,
                    is_spread,
                    is_erased,
                };
                self.inference.is_uncertain = false;
                let mut applicable: Vec<&Candidate> = candidates
                    .iter()
                    .filter(|candidate| {
                        fits(candidate.method, is_spread)
                            && self.is_applicable(candidate, explicit, arguments, phase)
                    })
                    .collect();
                if applicable.is_empty() {
                    continue;
                }
                if self.inference.is_uncertain && candidates.len() > 1 {
                    let widest = |is_spread| Phase {
                        is_loose: true,
                        is_spread,
                        is_erased: true,
                    };
                    let is_possible = |candidate: &&Candidate| {
                        [false, true].into_iter().any(|is_spread| {
                            fits(candidate.method, is_spread)
                                && self.is_applicable(
                                    candidate,
                                    explicit,
                                    arguments,
                                    widest(is_spread),
                                )
                        })
                    };
                    let possible: Vec<Candidate> =
                        candidates.iter().filter(is_possible).cloned().collect();
                    if possible.len() > 1 {
                        return Err(possible);
                    }
                }
                if applicable.len() > 1 {
                    let fitting: Vec<&Candidate> = applicable
                        .iter()
                        .copied()
                        .filter(|candidate| self.results_fit(candidate, arguments, is_spread))
                        .collect();
                    applicable = if fitting.is_empty() {
                        applicable
                    } else {
                        fitting
                    };
                }
                let is_best = |own: &&&Candidate| {
                    applicable.iter().all(|other| {
                        own.method == other.method
                            || self.is_more_specific(own, other, arguments, is_spread)
                    })
                };
                return match applicable.iter().find(is_best) {
                    Some(&best) => Ok(Choice {
                        candidate: best.clone(),
                        is_spread,
                    }),
                    None => Err(applicable.into_iter().cloned().collect()),
                };
            }
        }
        Err(Vec::new())
    }

    /// Opens an unknown for each of the method's type parameters, unless `explicit` gives them all.
    pub fn instantiate(&mut self, candidate: &Candidate, explicit: &[Type]) -> Instance<'a> {
        let program = self.program;
        let signature = self.signature(candidate.method);
        let mut substitution = candidate
            .view
            .as_ref()
            .map(|view| program.substitution(view))
            .unwrap_or_default();
        if candidate
            .view
            .as_ref()
            .is_some_and(|view| program.is_raw(view))
        {
            let erase = |ty: &Type| match ty.has_inner_marks() {
                true => substitution.apply(ty),
                false => program.erasure(ty).graded(ty.mark()),
            };
            return Instance {
                signature: Cow::Owned(signature.map_types(erase)),
                type_arguments: Vec::new(),
            };
        }
        if substitution.0.is_empty()
            && signature.bounds.is_empty()
            && self.settings.opaque.is_none()
        {
            return Instance {
                signature,
                type_arguments: Vec::new(),
            };
        }
        let variables: Vec<TypeVariable> = (0..signature.bounds.len())
            .map(|index| candidate.method.type_variable(index))
            .collect();
        match explicit.len() == variables.len() {
            true => substitution
                .0
                .extend(variables.iter().copied().zip(explicit.iter().cloned())),
            false => self.inference.open(&variables, &mut substitution),
        }
        let type_arguments = variables
            .iter()
            .filter_map(|&variable| substitution.get(variable).cloned())
            .collect();
        Instance {
            signature: Cow::Owned(
                signature.map_types(|ty| self.settings.apply(&substitution.apply(ty))),
            ),
            type_arguments,
        }
    }

    fn is_applicable(
        &mut self,
        candidate: &Candidate,
        explicit: &[Type],
        arguments: &[Expr],
        phase: Phase,
    ) -> bool {
        let snapshot = self.inference.snapshot();
        let signature = match phase.is_erased {
            true => Cow::Owned(
                self.program
                    .signature(candidate.method)
                    .map_types(|ty| self.program.erasure(ty)),
            ),
            false => self.instantiate(candidate, explicit).signature,
        };
        let is_applicable = arguments.iter().enumerate().all(|(index, argument)| {
            self.accepts(
                argument,
                parameter_at(&signature, index, phase.is_spread),
                phase,
            )
        });
        self.inference.roll_back(snapshot);
        is_applicable
    }

    fn accepts(&mut self, argument: &Expr, parameter: &Type, phase: Phase) -> bool {
        match &argument.kind {
            ExprKind::Closure(index) => self.may_implement(*index, parameter, phase.is_erased),
            ExprKind::Conditional(_) | ExprKind::Switch(_)
                if self.program.unboxed(&argument.ty).is_none() =>
            {
                argument
                    .alternatives()
                    .iter()
                    .all(|alternative| self.accepts(alternative, parameter, phase))
            }
            _ if phase.is_erased => {
                let ty = self.inference.approximate(&argument.ty).unwrap_or_default();
                self.inference.is_compatible(&ty, parameter, phase.is_loose)
            }
            _ => self
                .inference
                .is_compatible(&argument.ty, parameter, phase.is_loose),
        }
    }

    /// Whether each lambda with known parameter types returns what the candidate wants.
    fn results_fit(&mut self, candidate: &Candidate, arguments: &[Expr], is_spread: bool) -> bool {
        arguments.iter().enumerate().all(|(index, argument)| {
            let Some(returned) = self.preview(argument) else {
                return true;
            };
            let snapshot = self.inference.snapshot();
            let signature = self.instantiate(candidate, &[]).signature;
            let wanted = self
                .function_type(parameter_at(&signature, index, is_spread))
                .map(|function| function.signature.result);
            let fits = wanted.is_none_or(|wanted| {
                wanted.is_void() || self.inference.is_compatible(&returned, &wanted, true)
            });
            self.inference.roll_back(snapshot);
            fits
        })
    }

    fn is_more_specific(
        &mut self,
        own: &Candidate,
        other: &Candidate,
        arguments: &[Expr],
        is_spread: bool,
    ) -> bool {
        let previews: Vec<Option<Type>> = arguments
            .iter()
            .map(|argument| self.preview(argument))
            .collect();
        let snapshot = self.inference.snapshot();
        let substitution = own
            .view
            .as_ref()
            .map_or_else(Substitution::default, |view| {
                self.program.substitution(view)
            });
        let narrow = self
            .program
            .signature(own.method)
            .map_types(|ty| substitution.apply(ty));
        let wide = self.instantiate(other, &[]).signature;
        let count = arguments
            .len()
            .max(narrow.parameters.len())
            .max(wide.parameters.len());
        let holds = (0..count).all(|index| {
            let (narrow, wide) = (
                parameter_at(&narrow, index, is_spread),
                parameter_at(&wide, index, is_spread),
            );
            let is_related = narrow
                .class()
                .zip(wide.class())
                .is_none_or(|(narrow, wide)| {
                    self.program.is_subclass(narrow, wide) || self.program.is_subclass(wide, narrow)
                });
            match previews.get(index) {
                Some(Some(returned)) if !is_related => {
                    self.is_better_function(narrow, wide, returned)
                }
                _ => self.inference.is_compatible(narrow, wide, false),
            }
        });
        self.inference.roll_back(snapshot);
        holds
    }

    fn is_better_function(&mut self, own: &Type, other: &Type, returned: &Type) -> bool {
        let (Some(own), Some(other)) = (self.function_type(own), self.function_type(other)) else {
            return false;
        };
        let (own, other) = (own.signature.result, other.signature.result);
        match (own.primitive().is_some(), other.primitive().is_some()) {
            _ if own.is_void() || other.is_void() => other.is_void(),
            (is_primitive, other) if is_primitive != other => {
                is_primitive == returned.primitive().is_some()
            }
            _ => self.inference.is_compatible(&own, &other, false),
        }
    }
}
