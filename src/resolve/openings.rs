//! The places in a body whose grade is not written and may be inferred: the type arguments and
//! elements of locals and new objects, and what accumulators hold. Here they only get the grades that
//! are proposed for them, which the rules then judge like written ones.

use super::resolver::Resolver;
use super::*;
use crate::model::{ClassTrait, GradeToken, Opening};
use rustc_hash::FxHashMap;

pub struct Proposals {
    pub grades: FxHashMap<Opening, GradeToken>,
    /// For the openings that are not listed.
    pub otherwise: GradeToken,
}

impl Resolver<'_> {
    pub fn open_local(&mut self, variable: VariableId) {
        if self.proposals.is_some() {
            let Variable { ty, span, .. } = &self.variables[variable];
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
            let token = proposals
                .grades
                .get(&opening)
                .unwrap_or(&proposals.otherwise);
            let proposed = Mark::unplaced(MarkValue::Proposed(opening, *token));
            match slot {
                Type::Inferred(_) => slot.clone(),
                _ => self
                    .with_proposals(slot, proposals, next)
                    .graded(slot.mark().or(Some(proposed))),
            }
        })
    }
}
