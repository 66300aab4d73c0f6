//! The trees do not keep the ends of blocks, so those are looked up for the few findings that stand there.

use crate::model::Program;
use crate::rules::violation::{Manner, Violation, ViolationKind};
use crate::source::Span;
use crate::syntax::lexer::tokens_in;

pub fn move_to_braces(program: &Program, violations: &mut [Violation]) {
    for violation in violations
        .iter_mut()
        .filter(|found| found.implicit.is_none())
    {
        let ViolationKind::Unused(unused) = &violation.kind else {
            continue;
        };
        if unused
            .loss
            .as_ref()
            .is_some_and(|loss| loss.manner == Manner::EndOfBlock)
        {
            let location = &mut violation.location;
            let text = program.file(location.file).text();
            location.span = closing_brace(text, location.span).unwrap_or(location.span);
        }
    }
}

fn closing_brace(text: &str, inside: Span) -> Option<Span> {
    let rest = Span {
        end: text.len() as u32,
        ..inside
    };
    let mut depth = 0;
    let closing = tokens_in(text, rest).find(|token| {
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        depth < 0
    });
    closing.map(|token| token.span)
}
