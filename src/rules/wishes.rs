//! Where a body that was given proposed grades would like others. No verdict depends on this.

use super::Pass;
use crate::algebra::Grade;
use crate::model::{Mark, Opening, Type};
use crate::source::Span;

#[derive(Default)]
pub struct Wishes {
    /// The two sides of each place where a conversion failed.
    pub alike: Vec<(Contents, Contents)>,
    /// Those that must stay unrestricted.
    pub unrestricted: Vec<Opening>,
    /// The positions that demand an opening's grade, each by the span of its demand.
    pub sinks: Vec<(Span, Opening)>,
    /// The expressions whose operands end up in an opening, unless the whole result takes their grade.
    pub containers: Vec<(Span, Opening)>,
}

/// A type argument or an element.
#[derive(Clone, Copy)]
pub struct Contents {
    pub opening: Option<Opening>,
    /// Nothing if it is unrestricted.
    pub grade: Option<Grade>,
}

impl Pass<'_> {
    pub(super) fn wish_alike(&mut self, from: &Type, to: &Type) {
        let Some((from, to)) = self.aligned(from, to) else {
            return;
        };
        for index in 0..from.slots().len().max(to.slots().len()) {
            let [from, to] =
                [&from, &to].map(|ty| ty.slots().get(index).cloned().unwrap_or_default());
            let sides = [&from, &to].map(|slot| Contents {
                opening: slot.mark().and_then(Mark::opening),
                grade: self.rules.grades.of_slot(slot.mark()),
            });
            if sides[0].grade != sides[1].grade {
                self.wishes.alike.push(sides.into());
            }
            self.wish_alike(&from, &to);
        }
    }
}
