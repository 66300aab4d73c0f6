//! The code by which a finding is recognised, as tokens, so that layout and comments do not count.

use crate::syntax::lexer::{Token, TokenKind};
use std::collections::BTreeSet;
use std::ops::Range;

/// The position of the token at an offset, or of the next.
pub fn position(words: &[Token], offset: usize) -> usize {
    words.partition_point(|word| word.span.end as usize <= offset)
}

/// The `if (…)` before a statement is left out, so that adding braces changes nothing.
pub fn statement_around(words: &[Token], at: usize) -> Range<usize> {
    let is_end = |word: &Token| matches!(word.text, ";" | "{" | "}" | "else" | "do");
    let mut start = words[..at]
        .iter()
        .rposition(is_end)
        .map_or(0, |end| end + 1);
    while start < at && matches!(words[start].text, "if" | "while" | "for") {
        let mut depth = 0;
        let closing = words[start..at].iter().position(|word| {
            depth += i32::from(word.text == "(") - i32::from(word.text == ")");
            depth == 0 && word.text == ")"
        });
        let Some(closing) = closing else { break };
        start += closing + 1;
    }
    start..at + words[at..].iter().take_while(|word| !is_end(word)).count()
}

pub fn text_of(words: &[Token]) -> String {
    let (mut text, mut follows_word) = (String::new(), false);
    for word in words {
        let is_word = word.kind != TokenKind::Symbol;
        if (is_word && follows_word) || text.ends_with(',') {
            text.push(' ');
        }
        // A text block's indentation is layout too.
        text.extend(word.text.lines().map(str::trim_start));
        follows_word = is_word;
    }
    text
}

/// The other statements of a member that use the locals which the statement at `at` fills, directly or
/// not. A value that goes into a local is one finding however often that leaks, so these tell a second leak.
pub fn onward_uses(words: &[Token], member: Range<usize>, at: usize) -> Vec<Range<usize>> {
    let locals = BTreeSet::from_iter(assigned(&words[member.clone()]));
    let filled = |statement: &Range<usize>| {
        let statement = &words[statement.clone()];
        let receiver = statement.first().map(|word| word.text);
        assigned(statement).chain(receiver.filter(|name| locals.contains(name)))
    };
    let own = statement_around(words, at);
    let (mut pending, mut followed) = (Vec::from_iter(filled(&own)), BTreeSet::new());
    let mut found = BTreeSet::new();
    while let Some(local) = pending.pop() {
        if !followed.insert(local) {
            continue;
        }
        for mention in member.clone().filter(|&at| words[at].text == local) {
            let statement = statement_around(words, mention);
            if statement != own && found.insert((statement.start, statement.end)) {
                pending.extend(filled(&statement));
            }
        }
    }
    found.into_iter().map(|(start, end)| start..end).collect()
}

/// The names before `=`, `+=` and the `:` of a loop.
fn assigned<'t>(words: &[Token<'t>]) -> impl Iterator<Item = &'t str> {
    words.windows(3).filter_map(|three| {
        let is_assigned = match (three[1].text, three[2].text) {
            ("=", "=") | (":", ":") => false,
            ("=" | ":", _) | ("+", "=") => true,
            _ => false,
        };
        (is_assigned && three[0].kind == TokenKind::Word).then_some(three[0].text)
    })
}
