//! Shrinks a file to what decides its shape before tree-sitter, whose time goes by the byte and the
//! token, sees it. Comments and most spaces go, a string becomes one character literal, and an
//! identifier or a whole dotted name becomes one letter. Lowering reads the real text.

use super::MAX_NESTING;
use super::lexer::{Token, TokenKind};
use super::tree::SyntaxError;
use crate::source::Span;
use std::ops::Range;

/// The rest of a longer name stays as it is, where the limit on nesting sees it.
const MAX_NAME_PARTS: usize = 32;

pub struct Skeleton {
    pub bytes: Vec<u8>,
    /// For each byte, the text that it stands for.
    origins: Vec<Span>,
}

impl Skeleton {
    pub fn of<'t>(tokens: impl Iterator<Item = Token<'t>>) -> Result<Skeleton, SyntaxError> {
        let mut skeleton = Skeleton {
            bytes: Vec::with_capacity(4096),
            origins: Vec::with_capacity(4096),
        };
        let mut previous = Token {
            kind: TokenKind::Symbol,
            text: ";",
            span: Span::default(),
        };
        // How many parts the name at the end has, not counting a dot that may have followed it.
        let (mut parts, mut depth, mut is_in_package) = (0, 0usize, false);
        for token in tokens {
            let is_name =
                token.kind == TokenKind::Word && token.text.is_ascii() && !is_keyword(token.text);
            let follows_dot = previous.text == ".";
            match token.text.as_bytes() {
                _ if token.kind == TokenKind::Unclosed => {
                    return Err(SyntaxError::invalid(
                        Span {
                            end: token.span.start + 1,
                            ..token.span
                        },
                        "this comment or quotation is never closed",
                    ));
                }
                b"(" | b"[" | b"{" if depth == MAX_NESTING => {
                    return Err(SyntaxError::too_deep(token.span));
                }
                b"(" | b"[" | b"{" => depth += 1,
                b")" | b"]" | b"}" => depth = depth.saturating_sub(1),
                b"package" => is_in_package = true,
                // Without a dot, `@A package Z;` may be read as a variable of the type `package`.
                b";" if std::mem::take(&mut is_in_package) => skeleton.push(
                    ".Z",
                    Span {
                        start: previous.span.end,
                        ..previous.span
                    },
                ),
                _ => {}
            }
            if is_name && follows_dot && (1..MAX_NAME_PARTS).contains(&parts) {
                skeleton.bytes.pop();
                skeleton.origins.pop();
                skeleton
                    .origins
                    .last_mut()
                    .into_iter()
                    .for_each(|name| name.end = token.span.end);
                parts += 1;
            } else {
                let is_string = token.text.starts_with('"') && !token.text.contains("\\{");
                if would_join(&previous, &token) {
                    skeleton.push(
                        " ",
                        Span {
                            start: previous.span.end,
                            end: token.span.start,
                        },
                    );
                }
                skeleton.push(
                    if is_name {
                        "Z"
                    } else if is_string {
                        "'s'"
                    } else {
                        token.text
                    },
                    token.span,
                );
                parts = if token.text == "." && !follows_dot {
                    parts
                } else {
                    usize::from(is_name && !follows_dot)
                };
            }
            previous = token;
        }
        Ok(skeleton)
    }

    pub fn original(&self, range: Range<usize>) -> Span {
        let end = self
            .origins
            .get(range.end.saturating_sub(1))
            .or(self.origins.last())
            .map_or(0, |last| last.end);
        Span {
            start: self
                .origins
                .get(range.start)
                .map_or(end, |first| first.start.min(end)),
            end,
        }
    }

    fn push(&mut self, text: &str, origin: Span) {
        for &byte in text.as_bytes() {
            self.bytes.push(byte);
            self.origins.push(origin);
        }
    }
}

/// Whether two tokens that stand apart would read as one without a space.
fn would_join(left: &Token, right: &Token) -> bool {
    let is_bracket = |token: &Token| {
        matches!(
            token.text.as_bytes(),
            [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';']
        )
    };
    left.span.end < right.span.start
        && !is_bracket(left)
        && !is_bracket(right)
        && !matches!(
            (left.kind, right.kind),
            (TokenKind::Word, TokenKind::Symbol) | (TokenKind::Symbol, TokenKind::Word)
        )
}

/// Contextual keywords too: the grammar decides what they are.
#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(word,
        "_" | "abstract" | "assert" | "boolean" | "break" | "byte" | "case" | "catch" | "char" | "class" | "continue"
        | "default" | "do" | "double" | "else" | "enum" | "exports" | "extends" | "false" | "final" | "finally" | "float"
        | "for" | "if" | "implements" | "import" | "instanceof" | "int" | "interface" | "long" | "module" | "native"
        | "new" | "non" | "null" | "open" | "opens" | "package" | "permits" | "private" | "protected" | "provides"
        | "public" | "record" | "requires" | "return" | "sealed" | "short" | "static" | "strictfp" | "super" | "switch"
        | "synchronized" | "this" | "throw" | "throws" | "to" | "transient" | "transitive" | "true" | "try" | "uses"
        | "void" | "volatile" | "when" | "while" | "with" | "yield")
}
