//! Collects changes to a text in any order, and applies them in one pass.

use crate::source::{Rewriter, SourceMap, Span};

#[derive(Default)]
pub struct Edits(Vec<Edit>);

struct Edit {
    /// Empty for an insertion.
    replaced: Span,
    side: Side,
    blamed: Span,
    content: Content,
}

/// The order of edits at one offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    Keyword,
    Before,
    Instead,
}

enum Content {
    Text(String),
    /// An annotation for the expression in the blamed brackets.
    Grade,
}

/// The text as it stands between the quotes of a Java string.
pub fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\r', "\\r")
}

impl Edits {
    pub fn before(&mut self, token: Span, text: &str) {
        self.insert(token.start, Side::Before, token, Content::Text(text.into()));
    }

    /// Goes before all else that is put before the token.
    pub fn keyword(&mut self, token: Span, text: &str) {
        self.insert(
            token.start,
            Side::Keyword,
            token,
            Content::Text(text.into()),
        );
    }

    pub fn after(&mut self, token: Span, text: &str) {
        self.insert(token.end, Side::After, token, Content::Text(text.into()));
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        self.0.push(Edit {
            replaced: span,
            side: Side::Instead,
            blamed: span,
            content: Content::Text(text.into()),
        });
    }

    /// Turns the grade in `brackets` into an annotation at `offset`, followed by `rest`.
    pub fn move_grade(&mut self, brackets: Span, offset: u32, rest: &str) {
        self.grade(brackets, offset, Side::Before, rest);
    }

    /// The same, but ahead of the other grades that are moved there.
    pub fn prepend_grade(&mut self, brackets: Span, offset: u32, rest: &str) {
        self.grade(brackets, offset, Side::After, rest);
    }

    pub fn apply(mut self, text: &str) -> Option<(String, SourceMap)> {
        if self.0.is_empty() {
            return None;
        }
        self.0.sort_by_key(|edit| (edit.replaced.start, edit.side));
        let (mut out, mut copied) = (Rewriter::new(text), 0);
        for Edit {
            replaced,
            blamed,
            content,
            ..
        } in self.0
        {
            out.copy(Span {
                start: copied,
                end: replaced.start.max(copied),
            });
            copied = copied.max(replaced.end);
            match content {
                Content::Text(new)
                    if new == " " && !replaced.range().is_empty() && is_spaced(text, replaced) => {}
                Content::Text(new) => out.insert(&new, blamed),
                Content::Grade => write_grade(text, blamed, &mut out),
            }
        }
        out.copy(Span {
            start: copied,
            end: text.len() as u32,
        });
        Some(out.finish())
    }

    fn grade(&mut self, brackets: Span, offset: u32, side: Side, rest: &str) {
        self.insert(offset, side, brackets, Content::Grade);
        self.insert(offset, side, brackets, Content::Text(rest.into()));
        self.replace(brackets, " ");
    }

    fn insert(&mut self, offset: u32, side: Side, blamed: Span, content: Content) {
        self.0.push(Edit {
            replaced: Span {
                start: offset,
                end: offset,
            },
            side,
            blamed,
            content,
        });
    }
}

/// Whether the words around `span` stay apart without it.
fn is_spaced(text: &str, span: Span) -> bool {
    text[span.end as usize..].starts_with([' ', '\n', '>', ',', '[', '.', '{', ';'])
}

/// Copies all but the escapes, so that an error inside the expression keeps its column.
fn write_grade(text: &str, brackets: Span, out: &mut Rewriter) {
    let (start, end) = (brackets.start as usize + 1, brackets.end as usize - 1);
    out.insert("@gradus.Graded(\"", brackets);
    let mut copied = start;
    for (offset, special) in text[start..end].match_indices(['"', '\\', '\n', '\r']) {
        out.copy(Span::new(copied, start + offset));
        copied = start + offset + 1;
        out.insert(&escaped(special), Span::new(copied - 1, copied));
    }
    out.copy(Span::new(copied, end));
    out.insert("\")", brackets);
}
