//! The values of literals.

use super::escapes::code_unit;
use crate::source::{Rewriter, SourceMap, Span};

/// The value of the string, text block or character at `span`, with a map back into `text`.
/// A text block keeps its indentation, which means nothing in a grade expression.
pub fn unquote(text: &str, span: Span) -> (String, SourceMap) {
    let mut out = Rewriter::new(text);
    let quote = if text
        .get(span.range())
        .is_some_and(|literal| literal.starts_with("\"\"\""))
    {
        3
    } else {
        1
    };
    let (mut at, end) = (
        span.start as usize + quote,
        (span.end as usize).saturating_sub(quote),
    );
    while let Some(backslash) = text
        .get(at..end)
        .and_then(|rest| rest.find('\\'))
        .map(|found| at + found)
    {
        out.copy(Span::new(at, backslash));
        let (character, next) = escape(text, backslash);
        out.insert(
            &character.map(String::from).unwrap_or_default(),
            Span::new(backslash, next),
        );
        at = next;
    }
    out.copy(Span::new(at, end));
    out.finish()
}

/// The value of an integer literal, wrapped as Java wraps hexadecimal ones.
pub fn integer(literal: &str) -> Option<i64> {
    let digits = literal.trim_end_matches(['l', 'L']);
    let is_long = digits.len() < literal.len();
    let digits = digits.replace('_', "").to_ascii_lowercase();
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        [b'0', _, ..] => (&digits[1..], 8),
        _ => (&digits[..], 10),
    };
    let value = u64::from_str_radix(digits, radix).ok()? as i64;
    Some(if is_long || radix == 10 {
        value
    } else {
        (value as i32).into()
    })
}

fn escape(text: &str, backslash: usize) -> (Option<char>, usize) {
    if let Some((unit, end)) = code_unit(text.as_bytes(), backslash) {
        return (char::from_u32(unit.into()), end);
    }
    let rest = &text[backslash + 1..];
    let most = if rest.starts_with(['0', '1', '2', '3']) {
        3
    } else {
        2
    };
    let octal = rest
        .bytes()
        .take(most)
        .take_while(|digit| (b'0'..=b'7').contains(digit))
        .count();
    if let Ok(code) = u8::from_str_radix(&rest[..octal], 8) {
        return (Some(code.into()), backslash + 1 + octal);
    }
    let letter = rest.chars().next().unwrap_or('\\');
    let character = match letter {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'f' => Some('\x0C'),
        'b' => Some('\x08'),
        's' => Some(' '),
        '\n' => None,
        other => Some(other),
    };
    (character, backslash + 1 + letter.len_utf8())
}
