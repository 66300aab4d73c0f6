//! What one variable is given, and how much of that its uses spend.

use crate::algebra::{Grade, Kind};
use crate::model::{Mark, Member};
use crate::resolve::Settings;
use crate::rules::demands::{Budget, Demands, Slot};
use crate::rules::{Pass, Rules};
use crate::solver;
use crate::source::{FileId, Span};
use crate::syntax::tree::Name;

pub struct Spending {
    pub name: Name,
    /// The mention that was asked about.
    pub span: Span,
    pub mark: Option<Mark>,
    pub budget: Budget,
    /// Up to and including a use, or at the declaration in all. Nothing if there is no bound.
    pub spent: Option<Grade>,
    pub is_at_declaration: bool,
}

/// Nothing unless a variable that may be restricted is named at the offset.
pub fn spending_at(rules: Rules, file: FileId, member: Member, offset: u32) -> Option<Spending> {
    let mut pass = Pass::new(rules, file, Settings::default());
    pass.member(member);
    let mention = |graph: &Demands, slot: &Slot| {
        let uses = slot
            .accesses
            .iter()
            .filter_map(|&node| Some(graph.access(node)?.site.span));
        let is_it =
            |span: &Span| span.contains(offset) && rules.program.text(file.at(*span)) == slot.name;
        [slot.span].into_iter().chain(uses).find(is_it)
    };
    std::mem::take(&mut pass.bodies).iter().find_map(|graph| {
        let mut slots = graph.slots.iter_enumerated();
        let (id, slot, span) =
            slots.find_map(|(id, slot)| Some((id, slot, mention(graph, slot)?)))?;
        let kind = match slot.budget {
            Budget::Declared(grade) => grade.kind(),
            _ => Some(Kind::Nat),
        };
        let is_at_declaration = span == slot.span;
        let until = if is_at_declaration {
            u32::MAX
        } else {
            span.start
        };
        let mut fails = |subject, grade| pass.failure_of(subject, grade).is_some();
        let spent = kind.and_then(|kind| {
            solver::spent_until(graph, rules.algebra, &mut fails, (id, kind), until)
        });
        Some(Spending {
            name: slot.name,
            span,
            mark: slot.mark,
            budget: slot.budget,
            spent,
            is_at_declaration,
        })
    })
}
