//! Shrinks a file to what decides its shape before tree-sitter, whose time goes by the byte and the
//! token, sees it. Comments and most spaces go, a string becomes one character literal, and an
//! identifier or a whole dotted name becomes one letter. Lowering reads the real text.

use super::MAX_NESTING;
use super::flat::FlatTree;
use super::lexer::{Token, TokenKind};
use super::parser::{self, Shown};
use super::tree::SyntaxError;
use crate::source::Span;
use std::ops::Range;

/// The rest of a longer name stays as it is, where the limit on nesting sees it.
const MAX_NAME_PARTS: usize = 32;

pub struct Skeleton {
    pub bytes: Vec<u8>,
    /// For each byte, the text that it stands for.
    origins: Vec<Span>,
    /// Where the parentheses, braces and semicolons are.
    pub delimiters: Vec<u32>,
}

/// What matters of a token to the one after it.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    /// Or a comma or a semicolon. It never joins another token.
    Bracket,
    Dot,
    Operator,
    Word,
    Literal,
}

impl Skeleton {
    pub fn of<'t>(tokens: impl Iterator<Item = Token<'t>>) -> Result<Skeleton, SyntaxError> {
        let mut skeleton = Skeleton {
            bytes: Vec::with_capacity(4096),
            origins: Vec::with_capacity(4096),
            delimiters: Vec::with_capacity(1024),
        };
        let (mut previous, mut end) = (Sort::Bracket, 0);
        // How many parts the name at the end has, not counting a dot that may have followed it.
        let (mut parts, mut depth, mut is_in_package) = (0, 0usize, false);
        for token in tokens {
            let (sort, span) = (Sort::of(&token)?, token.span);
            let is_name = sort == Sort::Word && token.text.is_ascii() && !is_keyword(token.text);
            let follows_dot = previous == Sort::Dot;
            if is_name && follows_dot && (1..MAX_NAME_PARTS).contains(&parts) {
                skeleton.extend_name(span.end);
                (previous, end, parts) = (sort, span.end, parts + 1);
                continue;
            }
            if end < span.start && would_join(previous, sort) {
                skeleton.push(b' ', Span::new(end as usize, span.start as usize));
            }
            match *token.text.as_bytes() {
                _ if is_name => skeleton.push(b'Z', span),
                [byte] if sort == Sort::Bracket => {
                    match byte {
                        b'(' | b'[' | b'{' if depth == MAX_NESTING => {
                            return Err(SyntaxError::too_deep(span));
                        }
                        b'(' | b'[' | b'{' => depth += 1,
                        b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                        // Without a dot, `@A package Z;` may be read as a variable of the type `package`.
                        b';' if std::mem::take(&mut is_in_package) => {
                            skeleton.push_all(".Z", Span { start: end, end });
                        }
                        _ => {}
                    }
                    if !matches!(byte, b'[' | b']' | b',') {
                        skeleton.delimiters.push(skeleton.bytes.len() as u32);
                    }
                    skeleton.push(byte, span);
                }
                _ => {
                    is_in_package |= token.text == "package";
                    skeleton.push_all(stand_in(token.text), span);
                }
            }
            if sort != Sort::Dot || follows_dot {
                parts = usize::from(is_name && !follows_dot);
            }
            (previous, end) = (sort, span.end);
        }
        Ok(skeleton)
    }

    /// The skeleton must be that of `text`.
    pub fn parse_whole(&self, text: &str) -> Result<FlatTree, SyntaxError> {
        parser::parse(&Shown {
            bytes: &self.bytes,
            original: &|range| self.original(range),
            text,
        })
    }

    #[inline]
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

    /// Takes back the dot at the end.
    fn extend_name(&mut self, end: u32) {
        self.bytes.pop();
        self.origins.pop();
        if let Some(name) = self.origins.last_mut() {
            name.end = end;
        }
    }

    #[inline]
    fn push(&mut self, byte: u8, origin: Span) {
        self.bytes.push(byte);
        self.origins.push(origin);
    }

    #[inline]
    fn push_all(&mut self, text: &str, origin: Span) {
        text.bytes().for_each(|byte| self.push(byte, origin));
    }
}

impl Sort {
    #[inline]
    fn of(token: &Token) -> Result<Sort, SyntaxError> {
        Ok(match (token.kind, token.text.as_bytes()) {
            (TokenKind::Word, _) => Sort::Word,
            (TokenKind::Number | TokenKind::Quoted, _) => Sort::Literal,
            (TokenKind::Symbol, [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';']) => {
                Sort::Bracket
            }
            (TokenKind::Symbol, b".") => Sort::Dot,
            (TokenKind::Symbol, _) => Sort::Operator,
            (TokenKind::Unclosed, _) => {
                let start = token.span.start;
                return Err(SyntaxError::invalid(
                    Span::new(start as usize, start as usize + 1),
                    "this comment or quotation is never closed",
                ));
            }
        })
    }
}

/// Whether two tokens that stand apart would read as one without a space.
fn would_join(left: Sort, right: Sort) -> bool {
    !matches!(
        (left, right),
        (Sort::Bracket, _)
            | (_, Sort::Bracket)
            | (Sort::Word, Sort::Dot | Sort::Operator)
            | (Sort::Dot | Sort::Operator, Sort::Word)
    )
}

/// Literals of one sort look alike, so that more pieces do.
#[inline]
fn stand_in(token: &str) -> &str {
    match token.as_bytes() {
        [b'"', ..] if !token.contains("\\{") => "'s'",
        [b'\'', b' '..=b'~', b'\''] => "'s'",
        [b'0'] => "1",
        [b'1'..=b'9', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => "1",
        _ => token,
    }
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
