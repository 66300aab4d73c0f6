//! Makes a stub file parse as Java, whose grammar wants a body on every constructor.

use super::lexer::{Token, tokens};
use crate::source::{Rewriter, SourceMap, Span};
use rustc_hash::FxHashSet;

pub fn with_constructor_bodies(text: &str) -> (String, SourceMap) {
    let tokens: Vec<Token> = tokens(text).collect();
    let mut classes = FxHashSet::default();
    let mut out = Rewriter::new(text);
    let mut copied = 0;
    let mut in_constructor = false;
    for window in tokens.windows(3) {
        match [window[0].text, window[1].text, window[2].text] {
            ["class" | "enum" | "record", name, _] => drop(classes.insert(name)),
            [before, name, "("] if classes.contains(name) && before != "new" => {
                in_constructor = true
            }
            [.., ";"] if in_constructor => {
                out.copy(Span {
                    start: copied,
                    end: window[2].span.start,
                });
                out.insert("{}", window[2].span);
                copied = window[2].span.end;
                in_constructor = false;
            }
            [_, ")", "{"] | [.., "}"] => in_constructor = false,
            _ => {}
        }
    }
    out.copy(Span {
        start: copied,
        end: text.len() as u32,
    });
    out.finish()
}
