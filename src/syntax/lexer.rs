//! A forgiving scanner for jobs that need words but no tree. It never fails.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier or a keyword.
    Word,
    Number,
    /// A string, a text block or a character.
    Quoted,
    /// One character; `->` and `==` are two tokens each.
    Symbol,
    /// A comment or a quotation that never ends.
    Unclosed,
}

/// The tokens of `text`, without comments and white space.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    tokens_in(text, Span::new(0, text.len()))
}

pub fn tokens_in(text: &str, span: Span) -> impl Iterator<Item = Token<'_>> + Clone {
    Tokens {
        text: text.get(..span.end as usize).unwrap_or(text),
        at: span.start as usize,
    }
}

#[derive(Clone)]
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    // Every byte of every source passes here, often twice.
    #[inline(always)]
    fn next(&mut self) -> Option<Token<'a>> {
        let (bytes, mut start) = (self.text.as_bytes(), self.at);
        let (kind, end) = loop {
            start = run_end(bytes, start, |byte| {
                matches!(byte, b' ' | b'\n' | b'\t' | b'\r' | 0x0C)
            });
            match *bytes.get(start)? {
                b'0'..=b'9' => {
                    let belongs = |byte| is_word(byte) || byte == b'.';
                    break (TokenKind::Number, run_end(bytes, start, belongs));
                }
                byte if is_word(byte) => break (TokenKind::Word, run_end(bytes, start, is_word)),
                b'/' if matches!(bytes.get(start + 1), Some(b'/' | b'*')) => {
                    match comment_end(bytes, start) {
                        Some(end) => start = end,
                        None => break (TokenKind::Unclosed, bytes.len()),
                    }
                }
                b'"' | b'\'' => break quoted(bytes, start),
                _ => break (TokenKind::Symbol, start + 1),
            }
        };
        self.at = end;
        Some(Token {
            kind,
            text: self.text.get(start..end)?,
            span: Span::new(start, end),
        })
    }
}

#[inline]
fn is_word(byte: u8) -> bool {
    const IS_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
            byte += 1;
        }
        table
    };
    IS_WORD[usize::from(byte)]
}

#[inline]
fn run_end(bytes: &[u8], mut at: usize, belongs: impl Fn(u8) -> bool) -> usize {
    while bytes.get(at).is_some_and(|&byte| belongs(byte)) {
        at += 1;
    }
    at
}

fn comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    let body = &bytes[start + 2..];
    let length = if bytes[start + 1] == b'/' {
        memchr::memchr(b'\n', body).unwrap_or(body.len())
    } else {
        memchr::memchr_iter(b'/', body).find(|&slash| body[..slash].ends_with(b"*"))? + 1
    };
    Some(start + 2 + length)
}

fn quoted(bytes: &[u8], start: usize) -> (TokenKind, usize) {
    let quote = if bytes[start..].starts_with(b"\"\"\"") {
        &bytes[start..start + 3]
    } else {
        &bytes[start..=start]
    };
    let mut at = start + quote.len();
    while at < bytes.len() && (quote.len() == 3 || bytes[at] != b'\n') {
        if bytes[at] == quote[0] && bytes[at..].starts_with(quote) {
            return (TokenKind::Quoted, at + quote.len());
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (TokenKind::Unclosed, at.min(bytes.len()))
}
