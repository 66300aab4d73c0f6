//! The places in a body whose grade is not written and may be inferred: the type arguments and
//! elements of locals and new objects, and what accumulators hold. Here they only get the grades that
//! are proposed for them, which the rules then judge like written ones.

use super::resolver::Resolver;
use super::*;
use crate::model::{ClassTrait, Declared, GradeToken, Opening, Signature};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Gives a declaration's type with an opening in each place that may be inferred.
pub type OpenDeclarations<'o> = &'o dyn Fn(Declared, &Type, &dyn Fn(Opening) -> Mark) -> Type;

pub struct Proposals<'p> {
    pub declarations: Option<OpenDeclarations<'p>>,
    pub grades: FxHashMap<Opening, GradeToken>,
    /// For the openings that are not listed.
    pub otherwise: GradeToken,
}

impl Proposals<'_> {
    fn mark(&self, opening: Opening) -> Mark {
        let token = self.grades.get(&opening).unwrap_or(&self.otherwise);
        Mark::unplaced(MarkValue::Proposed(opening, *token))
    }
}

impl<'a> Resolver<'a> {
    pub fn declared(&self, at: Declared, ty: &'a Type) -> Cow<'a, Type> {
        match self.proposals {
            Some(
                proposals @ Proposals {
                    declarations: Some(open),
                    ..
                },
            ) => Cow::Owned(open(at, ty, &|opening| proposals.mark(opening))),
            _ => Cow::Borrowed(ty),
        }
    }

    pub fn signature(&self, method: MethodId) -> Cow<'a, Signature> {
        let signature = self.program.signature(method);
        if self
            .proposals
            .is_none_or(|proposals| proposals.declarations.is_none())
        {
            return Cow::Borrowed(signature);
        }
        let parameters = signature.parameters.iter().enumerate();
        let parameters = parameters.map(|(index, ty)| {
            self.declared(Declared::Parameter(method, index), ty)
                .into_owned()
        });
        Cow::Owned(Signature {
            parameters: parameters.collect(),
            result: self
                .declared(Declared::Result(method), &signature.result)
                .into_owned(),
            ..signature.clone()
        })
    }

    pub fn open_local(&mut self, variable: VariableId) {
        let Variable { ty, span, .. } = &self.variables[variable];
        self.may_have_openings |= !ty.slots().is_empty();
        if self.proposals.is_some() {
            self.variables[variable].ty = self.opened(ty, *span);
        }
    }

    /// An accumulator gets a type argument that its class does not declare, for what it holds.
    pub fn opened(&self, ty: &Type, span: Span) -> Type {
        let Some(proposals) = self.proposals else {
            return ty.clone();
        };
        let program = self.program;
        let ty = match ty.bare() {
            Type::Class(class, arguments)
                if arguments.is_empty()
                    && program.type_variables(*class).is_empty()
                    && program.has_trait(*class, ClassTrait::Accumulator) =>
            {
                let held = Type::raw(program.known.object);
                Type::Class(*class, [held].into_iter().collect()).graded(ty.mark())
            }
            _ => ty.clone(),
        };
        let mut next = Opening {
            offset: span.start,
            index: 0,
        };
        self.with_proposals(&ty, proposals, &mut next)
    }

    fn with_proposals(&self, ty: &Type, proposals: &Proposals, next: &mut Opening) -> Type {
        if ty.class() == Some(self.program.known.class) {
            return ty.clone();
        }
        ty.map_slots(&mut |_, slot| {
            let opening = *next;
            next.index = next.index.saturating_add(1);
            let proposed = proposals.mark(opening);
            match slot {
                Type::Inferred(_) => slot.clone(),
                _ => self
                    .with_proposals(slot, proposals, next)
                    .graded(slot.mark().or(Some(proposed))),
            }
        })
    }
}
