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
    let text = text.get(..span.end as usize).unwrap_or(text);
    let bytes = text.as_bytes();
    let mut at = span.start as usize;
    std::iter::from_fn(move || {
        loop {
            let start = at;
            let (kind, end) = match *bytes.get(start)? {
                b' ' | b'\n' | b'\t' | b'\r' | 0x0C => (None, start + 1),
                b'/' if bytes.get(start + 1) == Some(&b'/') => (
                    None,
                    text[start..]
                        .find('\n')
                        .map_or(text.len(), |length| start + length),
                ),
                b'/' if bytes.get(start + 1) == Some(&b'*') => match comment_end(text, start) {
                    Some(end) => (None, end),
                    None => (Some(TokenKind::Unclosed), text.len()),
                },
                b'"' | b'\'' => quoted(bytes, start),
                b'0'..=b'9' => (
                    Some(TokenKind::Number),
                    run_end(bytes, start, |byte| is_word(byte) || byte == b'.'),
                ),
                byte if is_word(byte) => (Some(TokenKind::Word), run_end(bytes, start, is_word)),
                _ => (Some(TokenKind::Symbol), start + 1),
            };
            at = end;
            if let Some(kind) = kind {
                return Some(Token {
                    kind,
                    text: text.get(start..end)?,
                    span: Span::new(start, end),
                });
            }
        }
    })
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

fn run_end(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start
        + bytes[start..]
            .iter()
            .take_while(|&&byte| belongs(byte))
            .count()
}

fn comment_end(text: &str, start: usize) -> Option<usize> {
    let body = text.get(start + 2..)?;
    let (slash, _) = body
        .match_indices('/')
        .find(|&(slash, _)| body[..slash].ends_with('*'))?;
    Some(start + 2 + slash + 1)
}

fn quoted(bytes: &[u8], start: usize) -> (Option<TokenKind>, usize) {
    let quote = if bytes[start..].starts_with(b"\"\"\"") {
        &bytes[start..start + 3]
    } else {
        &bytes[start..=start]
    };
    let mut at = start + quote.len();
    while at < bytes.len() && (quote.len() == 3 || bytes[at] != b'\n') {
        if bytes[at..].starts_with(quote) {
            return (Some(TokenKind::Quoted), at + quote.len());
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (Some(TokenKind::Unclosed), at.min(bytes.len()))
}
